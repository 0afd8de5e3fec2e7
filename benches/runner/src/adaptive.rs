//! Error control on large problems, against fixed steps of the same scheme.

use crate::fields::{Field, Job, Problem};
use crate::measure::{Figures, best_within, distance, print, simd, timed};
use dsplit::rhs::{self, Window2};
use dsplit::schemes::{BlanesMoan4, KennedyCarpenterLewis4};
use dsplit::{Control, Edge, Integrator, Norm, Tolerance};
use serde_json::{Value, json};
use std::f64::consts::TAU;

const CALLS: [&str; 3] = ["fixed", "adapt", "adapt_in_place"];
const PAIR: [&str; 2] = ["pair-fixed", "pair-adapt"];
const PLANE: [usize; 2] = [2048, 4096];
const STEP: f64 = 0.125;
/// An odd number, so that error control also pays for moving the state back to the user's memory.
const STEPS: f64 = 5.0;

const TOLERANCE: Tolerance = Tolerance { relative: 1e-6, absolute: 1e-6 };

/// Times whole calls of an integrator, and gives the seconds for each evaluation.
macro_rules! time {
    ($run:ident, $end:ident => $call:expr) => {
        Vec::from_iter((0..4).map(|_| {
            let ($end, before) = ($run.time() + STEPS * STEP, $run.stats().evaluations);
            timed(1, || $call.expect("a sound run"))[0] / ($run.stats().evaluations - before) as f64
        }))
    };
}

/// Fixed steps, each of which crosses memory as a trial does.
macro_rules! fixed {
    ($run:ident) => {
        (0..STEPS as usize).try_for_each(|_| $run.try_step(STEP))
    };
}

fn control<N: Norm<f64>>(norm: N) -> Control<f64, N> {
    Control::new(norm).first_step(STEP).max_step(STEP)
}

/// One of the `CALLS`, or of the `PAIR`'s.
pub struct Call<'a>(pub &'a str);

impl Job for Call<'_> {
    fn run(self, f: impl Problem, x: Vec<f64>) {
        if PAIR.contains(&self.0) {
            let mut run = Integrator::new(KennedyCarpenterLewis4, f, 0.0, x);
            let times = time!(run, end => if self.0 == PAIR[0] { fixed!(run) } else { run.adapt(end, control(TOLERANCE)) });
            return print(&times, run.state());
        }
        let mut run = Integrator::new(BlanesMoan4, f, 0.0, x);
        let times = time!(run, end => match self.0 {
            "fixed" => fixed!(run),
            "adapt" => run.adapt(end, control(TOLERANCE)),
            _ => run.adapt_in_place(end, control(TOLERANCE)),
        });
        print(&times, run.state());
    }
}

/// Sound in a plane, with a tolerance for each of its three fields.
pub fn fields(call: &str) {
    let sound = rhs::grid(PLANE, Edge::Periodic, |_: f64, _, w: Window2<[f64; 3], 1>| {
        let [p, u, v] = w[[0, 0]];
        [w[[-1, 0]][1] - u + w[[0, -1]][2] - v, p - w[[1, 0]][0], p - w[[0, 1]][0]]
    });
    let x = Vec::from_iter(
        (0..PLANE[0] * PLANE[1]).map(|i| [(TAU * (i % 32) as f64 / 32.0).sin(), 0.0, 0.0]),
    );
    let mut run = Integrator::new(BlanesMoan4, sound.simd(simd()), 0.0, x);
    let each = [1e-6, 1e-5, 1e-7].map(|absolute| Tolerance { absolute, ..TOLERANCE });
    let times = time!(run, end => if call == "fixed" { fixed!(run) } else { run.adapt(end, control(each)) });
    print(&times, run.state().as_flattened());
}

/// Error control's time per evaluation over that of fixed steps. `ratio` is the largest for a splitting with one tolerance.
pub fn compare() -> Value {
    println!(
        "{:<12}{:>8}{:>16}{:>16}{:>8}{:>12}{:>8}",
        "case", "threads", "call", "ns/point/eval", "ratio", "of medians", "states"
    );
    let (mut most, mut rows) = (0.0_f64, Vec::new());
    let mut worst = |name: &str, threads: usize, calls: &[&str], figures: &[Figures]| {
        let numbers = Field::named(name).map_or(3 * PLANE[0] * PLANE[1], Field::cells) as f64;
        let row = |(call, own): (&&str, &Figures)| {
            let (fixed, ns, states) =
                (&figures[0], 1e9 * own.seconds / numbers, own.bytes / (8.0 * numbers));
            assert!(distance(&own.samples, &fixed.samples) < 1e-6, "{call} disagrees on {name}");
            let (ratio, medians) = (own.seconds / fixed.seconds, own.median() / fixed.median());
            println!(
                "{name:<12}{threads:>8}{call:>16}{ns:>16.4}{ratio:>8.2}{medians:>12.2}{states:>8.2}"
            );
            rows.push(json!({"name": name, "threads": threads, "call": call, "ns_per_point_evaluation": ns,
                             "ratio": ratio, "ratio_of_medians": medians, "peak_states": states}));
            most = most.max(states);
            ratio
        };
        calls.iter().zip(figures).map(row).skip(1).fold(0.0, f64::max)
    };
    let (mut splitting, mut pair) = (0.0_f64, 0.0_f64);
    for name in ["advection", "grid-2d", "grid-3d"] {
        for threads in [1, 2] {
            let figures = best_within(20.0, || {
                CALLS.map(|call| Figures::on_threads(threads, &["adaptive", name, call]))
            });
            splitting = splitting.max(worst(name, threads, &CALLS, &figures));
        }
        let figures =
            best_within(15.0, || PAIR.map(|call| Figures::of_child(&["adaptive", name, call])));
        pair = pair.max(worst(name, 1, &PAIR, &figures));
    }
    let figures = best_within(15.0, || {
        ["fixed", "adapt"].map(|call| Figures::of_child(&["adaptive", "fields", call]))
    });
    let fields = worst("fields", 1, &CALLS[..2], &figures);
    json!({"case": "adaptive", "ratio": splitting, "ratio_pair": pair, "ratio_per_field": fields, "peak_states": most, "contestants": rows})
}
