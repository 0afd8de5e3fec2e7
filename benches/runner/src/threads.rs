//! dsplit on more threads: the speed of two, and the memory and the work of many.

use crate::fields::Field;
use crate::measure::{Figures, best_within, numbers_of_child, peak_bytes};
use dsplit::rhs::{self, Window3};
use dsplit::{Edge, Integrator, schemes::BlanesMoan4};
use serde_json::{Value, json};
use std::cell::Cell;

/// `ratio` is the least gain of two threads over one. The other keys are those of the plane.
pub fn two() -> Value {
    println!(
        "{:<16}{:>12}{:>12}{:>8}{:>12}",
        "ms/step", "one thread", "two", "ratio", "of medians"
    );
    let (mut summary, mut rows, mut least) =
        (json!({"case": "threads"}), Vec::new(), f64::INFINITY);
    for name in ["grid-2d", "grid-3d", "shallow-water"] {
        let field = Field::named(name);
        let [one, two] = best_within(20.0, || {
            [1, 2].map(|threads| match field {
                Some(field) => {
                    Figures::on_threads(threads, &[name, "BlanesMoan4", &field.layers.to_string()])
                }
                None => Figures::on_threads(threads, &["simulation", name, "passes", "1"]),
            })
        });
        assert_eq!(one.samples, two.samples, "threads changed the result");
        let (ratio, medians) = (one.seconds / two.seconds, one.median() / two.median());
        println!(
            "{name:<16}{:>12.1}{:>12.1}{ratio:>8.2}{medians:>12.2}",
            1e3 * one.seconds,
            1e3 * two.seconds
        );
        rows.push(json!({"name": name, "ratio": ratio, "ratio_of_medians": medians, "seconds_per_step": two.seconds, "peak_bytes": two.bytes}));
        least = least.min(ratio);
        if let ("grid-2d", Some(field)) = (name, field) {
            let cells = field.cells() as f64;
            let [peer_ns, ns] =
                [one.seconds, two.seconds].map(|seconds| 1e9 * seconds / (13.0 * cells));
            summary = json!({"case": "threads", "dsplit_ns": ns, "peer_ns": peer_ns, "peak_states": two.bytes / (8.0 * cells), "peak_bytes": two.bytes});
        }
    }
    (summary["ratio"], summary["contestants"]) = (least.into(), rows.into());
    summary
}

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

/// Takes a step on a periodic cube of cells with `N` fields, and prints what it counted.
fn count<const N: usize>(side: usize) {
    let f = rhs::grid([side; 3], Edge::Periodic, |_: f64, _, w: Window3<[f64; N], 1>| {
        CALLS.set(CALLS.get() + 1);
        let around =
            [w[[-1, 0, 0]], w[[1, 0, 0]], w[[0, -1, 0]], w[[0, 1, 0]], w[[0, 0, -1]], w[[0, 0, 1]]];
        std::array::from_fn(|k| {
            0.1 * (around.iter().map(|cell| cell[k]).sum::<f64>() - 6.0 * w[[0, 0, 0]][k])
        })
    });
    let x: Vec<[f64; N]> = (0..side.pow(3)).map(|i| [(i % 7) as f64; N]).collect();
    let mut run = Integrator::new(BlanesMoan4, f.parallel(), 0.0, x);
    run.try_step(0.1).expect("a stable step");
    let calls = CALLS.get() + rayon::broadcast(|_| CALLS.get()).iter().sum::<u64>();
    let (effort, state) = (run.effort().expect("a tiled step"), size_of_val(&run.state()[..]));
    let states = peak_bytes() / state as f64;
    println!(
        "{states} {calls} {} {} {} {}",
        effort.threads, effort.depth, effort.joins, effort.turns
    );
}

const CUBES: [(&str, usize); 2] = [("grid-3d", 384), ("eight-fields", 128)];

pub fn child(name: &str) {
    if name == CUBES[0].0 { count::<1>(CUBES[0].1) } else { count::<8>(CUBES[1].1) }
}

/// `ratio` is the most kernel calls for each cell and evaluation on `grid-3d`, and `peak_states` its most memory.
pub fn many() -> Value {
    println!(
        "{:<14}{:>8}{:>8}{:>8}{:>8}{:>8}{:>8}{:>14}{:>16}",
        "case",
        "threads",
        "at work",
        "states",
        "calls",
        "depth",
        "joins",
        "turns/thread",
        "calls between"
    );
    let (mut most, mut rows) = ([0.0_f64; 2], Vec::new());
    for (name, side) in CUBES {
        for threads in [1, 2, 8, 16, 64] {
            let [states, all, working, depth, joins, turns] =
                numbers_of_child(threads, &["many-threads", name])[..]
            else {
                panic!("a child prints six numbers")
            };
            let (calls, turns) = (all / (13 * side.pow(3)) as f64, turns / working);
            let between = all / working / (joins + turns).max(1.0);
            println!(
                "{name:<14}{threads:>8}{working:>8}{states:>8.2}{calls:>8.2}{depth:>8}{joins:>8}{turns:>14.0}{between:>16.0}"
            );
            rows.push(json!({"name": name, "threads": threads, "threads_at_work": working, "peak_states": states, "kernel_calls": calls,
                             "evaluations_per_pass": depth, "joins": joins, "turns_per_thread": turns, "calls_between_synchronisations": between}));
            if name == CUBES[0].0 {
                most = [most[0].max(calls), most[1].max(states)];
            }
        }
    }
    json!({"case": "many-threads", "ratio": most[0], "kernel_calls": most[0], "peak_states": most[1], "contestants": rows})
}
