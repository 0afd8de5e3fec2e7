//! Simulations of several fields against solvers written by hand, odeint and Devito, all with `CarpenterKennedy4`.

mod ours;
pub mod solvers;
mod species;
mod waves;

use crate::measure::{Figures, best_within, distance};
use serde_json::{Value, json};
use std::process::Command;

pub const NAMES: [&str; 5] = ["euler", "shallow-water", "acoustics", "maxwell", "navier-stokes"];
const STEPS: usize = 5;

/// How a case is timed: `count` samples of `steps` steps, on a state of 200 MB over `smaller`.
#[derive(Clone, Copy)]
pub struct Sampling {
    count: usize,
    steps: usize,
    smaller: usize,
}

impl Sampling {
    /// A small state takes several steps to a sample, as it would between two outputs. So do kicks and drifts, whose steps are cheap.
    pub fn of(name: &str, smaller: usize) -> Self {
        match name {
            "leapfrog" | "yee" | "seismic" => {
                Self { count: 3, steps: if smaller > 8 { 128 } else { 32 }, smaller }
            }
            _ => Self { count: STEPS, steps: smaller.div_ceil(4).min(20), smaller },
        }
    }
}

pub fn run(name: &str, one_kernel: bool, smaller: usize) -> Option<()> {
    ours::run(name, one_kernel, Sampling::of(name, smaller))
}

/// The fields are of size 1, and the steps move them by a hundredth or more.
fn difference(name: &str, who: &str, figures: &Figures, by_hand: &Figures) -> f64 {
    let difference = distance(&figures.samples, &by_hand.samples);
    let allowed = match name {
        "acoustics" => 2e-5,
        // Two levels of `f32` gather rounding with the square of the steps.
        "leapfrog" | "seismic" => 2e-3,
        _ => 1e-9,
    };
    assert!(difference < allowed, "{who} disagrees with the solver by hand by {difference:e}");
    difference
}

/// Ours and the solver by hand, in turn for so many seconds.
pub fn race(tools: &str, name: &str, smaller: usize, seconds: f64) -> [Figures; 2] {
    let Sampling { count, steps, .. } = Sampling::of(name, smaller);
    let mut by_hand = Command::new(format!("{tools}/native/release/baselines"));
    by_hand.arg(name).args([count, steps, smaller].map(|number| number.to_string()));
    let by_hand = std::cell::RefCell::new(by_hand);
    let ours = || Figures::of_child(&["simulation", name, "passes", &smaller.to_string()]);
    let both = best_within(seconds, || [ours(), Figures::of(&mut by_hand.borrow_mut())]);
    difference(name, "dsplit", &both[0], &both[1]);
    both
}

/// `ratio` is at 200 MB. The two smaller states have an eighth of that, and 0.8 MB.
pub fn compare(tools: &str, name: &str) -> Value {
    let peer = |program: &str| {
        Figures::of(Command::new(format!("{tools}/{program}")).args([name, &STEPS.to_string()]))
    };
    let [first, by_hand] = race(tools, name, 1, 28.0);
    let mut rows = vec![("dsplit", first), ("by hand", by_hand)];
    if name != "navier-stokes" {
        rows.extend(best_within(8.0, || [peer("simulations")]).map(|odeint| ("odeint", odeint)));
    }
    if NAMES[..3].contains(&name) {
        rows.push(("dsplit, one kernel", Figures::of_child(&["simulation", name, "kernel", "1"])));
    }
    if name == "acoustics" {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../peers/acoustics.py");
        rows.push((
            "Devito",
            Figures::of(
                Command::new(format!("{tools}/python/bin/python"))
                    .args([script, &STEPS.to_string()]),
            ),
        ));
    }

    println!(
        "{name:<20}{:>10}{:>11}{:>8}{:>8}{:>12}",
        "ms/step", "median ms", "ratio", "MB", "difference"
    );
    let (ours, by_hand) = (&rows[0].1, &rows[1].1);
    let row = |(who, figures): &(&str, Figures)| {
        let (difference, ratio) =
            (difference(name, who, figures, by_hand), figures.seconds / ours.seconds);
        println!(
            "{who:<20}{:>10.1}{:>11.1}{ratio:>8.2}{:>8.0}{difference:>12.1e}",
            1e3 * figures.seconds,
            1e3 * figures.median(),
            figures.bytes / 1e6
        );
        json!({"name": who, "ratio": ratio, "seconds_per_step": figures.seconds, "median_seconds_per_step": figures.median(),
               "peak_bytes": figures.bytes, "difference": difference})
    };
    let contestants: Vec<Value> = rows.iter().map(row).collect();
    let [middle, small] = [(8, 6.0), (256, 3.0)].map(|(smaller, seconds)| {
        let [ours, by_hand] = race(tools, name, smaller, seconds);
        let ratio = by_hand.seconds / ours.seconds;
        println!(
            "{:<20}{:>10.3}{:>11.3}{ratio:>8.2}",
            format!("dsplit, 1/{smaller}"),
            1e3 * ours.seconds,
            1e3 * ours.median()
        );
        ratio
    });
    json!({"case": name, "ratio": by_hand.seconds / ours.seconds, "ratio_25_mb": middle, "ratio_under_1_mb": small, "ratio_of_medians": by_hand.median() / ours.median(),
           "ratio_to_odeint": contestants.get(2).map(|row| &row["ratio"]), "ratio_to_devito": contestants.get(4).map(|row| &row["ratio"]),
           "dsplit_seconds": ours.seconds, "peer_seconds": by_hand.seconds, "peak_bytes": ours.bytes, "peer_peak_bytes": by_hand.bytes,
           "contestants": contestants})
}
