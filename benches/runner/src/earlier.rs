//! Racing an earlier commit. Each of dsplit's contestants is followed by the same one from that commit's programs.

use crate::measure::{Figures, distance};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

/// The shortest time of each contestant today, and at the earlier commit if it ran the same problem there.
static BEST: Mutex<BTreeMap<String, (f64, Option<f64>)>> = Mutex::new(BTreeMap::new());

/// The folder into which `benches/compare` has built the earlier programs.
fn folder() -> Option<PathBuf> {
    std::env::var_os("DSPLIT_EARLIER").map(PathBuf::from)
}

/// Runs the earlier form of a `command` that has just given these figures, if the command is one of dsplit's.
pub fn race(command: &Command, today: &Figures) {
    let (program, own) =
        (Path::new(command.get_program()), std::env::current_exe().expect("a path"));
    let (Some(folder), Some(name), true) =
        (folder(), program.file_name(), program.parent() == own.parent())
    else {
        return;
    };
    let arguments =
        Vec::from_iter(command.get_args().map(|argument| argument.to_str().expect("plain text")));
    let variables = || command.get_envs().filter_map(|(key, value)| Some((key, value?)));
    let run = |arguments: &[&str]| {
        Figures::if_known(Command::new(folder.join(name)).args(arguments).envs(variables()))
    };
    // Before a simulation could be made smaller, it had no last argument for that.
    let earlier = run(&arguments).or_else(|| run(arguments.strip_suffix(&["1"])?));
    let agrees = |earlier: &Figures| {
        earlier.samples.len() == today.samples.len()
            && distance(&earlier.samples, &today.samples) < 1e-4
    };
    let threads =
        String::from_iter(variables().map(|(_, count)| format!(" on {}", count.display())));
    let mut best = BEST.lock().expect("no panic");
    let (ours, theirs) = best
        .entry(arguments.join(" ").replace("--child ", "") + &threads)
        .or_insert((f64::INFINITY, None));
    *ours = ours.min(today.seconds);
    *theirs = earlier
        .filter(agrees)
        .map(|earlier| earlier.seconds)
        .into_iter()
        .chain(*theirs)
        .reduce(f64::min);
}

/// Prints the race, and adds it to a case's summary. A ratio is the earlier time over today's.
pub fn report(summary: &mut Value) {
    if folder().is_none() {
        return;
    }
    println!(
        "{:<50}{:>12}{:>12}{:>8}",
        "against the earlier commit", "today, ms", "then, ms", "ratio"
    );
    let row = |(name, &(today, then)): (&String, &(f64, Option<f64>))| {
        match then {
            Some(then) => {
                println!("{name:<50}{:>12.3}{:>12.3}{:>8.2}", 1e3 * today, 1e3 * then, then / today)
            }
            None => println!("{name:<50}{:>12.3}  it did not have this problem", 1e3 * today),
        }
        json!({"name": name, "seconds": today, "earlier_seconds": then, "ratio": then.map(|then| then / today)})
    };
    summary["earlier"] = BEST.lock().expect("no panic").iter().map(row).collect();
}
