//! The gradient of a wave with respect to its speed in each cell, against diffrax.

use crate::measure::{Figures, best_within, distance, print, script, simd, timed};
use dsplit::gradient::Differentiable;
use dsplit::rhs::{Pde, Reach, Simulation};
use dsplit::{Integrator, pace, schemes::CarpenterKennedy4};
use serde_json::{Value, json};
use std::f64::consts::TAU;

const SIDE: usize = 256;
const STEPS: usize = 500;
const STEP: f64 = 0.5;
const SNAPSHOTS: usize = 20;

#[dsplit::kernel]
fn wave(side: usize) -> (impl Pde<[f64; 2]> + Differentiable, Vec<[f64; 2]>) {
    let places =
        || (0..side * side).map(move |cell| [cell / side, cell % side].map(|at| at as f64));
    let turn = TAU / side as f64;
    let speed = Vec::from_iter(
        places().map(|[i, j]| 1.0 + 0.2 * (turn * i).sin() * (2.0 * turn * j).cos()),
    );
    let f = Simulation::<[f64; 2]>::on([side; 2])
        .coefficients(speed)
        .differentiable(&[])
        .derivative(Reach::<1, 1>, |s| {
            let (u, c) = (|offset| s.cell(offset)[0], s.coefficients([0, 0]));
            [
                s.cell([0, 0])[1],
                c * c * (u([-1, 0]) + u([1, 0]) + u([0, -1]) + u([0, 1]) - 4.0 * u([0, 0])),
            ]
        });
    let pulse = |[i, j]: [f64; 2]| (-((i - 100.0).powi(2) + (j - 140.0).powi(2)) / 50.0).exp();
    (f.simd(simd()), places().map(|place| [pulse(place), 0.0]).collect())
}

fn loss(x: &[[f64; 2]], slope: &mut [[f64; 2]]) -> f64 {
    slope.iter_mut().zip(x).for_each(|(slope, [u, _])| slope[0] = *u);
    x.iter().map(|[u, _]| 0.5 * u * u).sum()
}

/// Times the `forward` run, the `gradient`, or the gradient of a few steps on a `large` grid.
pub fn run(what: &str) {
    let (side, steps, rounds) =
        if what == "large" { (2048, 2 * SNAPSHOTS, 1) } else { (SIDE, STEPS, 3) };
    let ((f, x), end, mut found) = (wave(side), STEP * steps as f64, Vec::new());
    let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, x);
    let times = timed(rounds, || {
        if what == "forward" {
            return run.advance_by(end, STEP).expect("a stable step");
        }
        let adjoint = run.adjoint().snapshots(SNAPSHOTS).loss(loss);
        found =
            adjoint.gradient(end, pace::fixed(STEP)).expect("a gradient").parameters.coefficients;
    });
    print(&times, if found.is_empty() { run.state().as_flattened() } else { &found });
}

/// Its figures at its best setting.
pub fn diffrax(tools: &str) -> Figures {
    let at = |(snapshots, stencil): (usize, &str)| {
        let figures = script(tools, "wave_gradient", &[&snapshots.to_string(), stencil]);
        println!("diffrax, {snapshots} snapshots, {stencil}: {:.2} s", figures.seconds);
        figures
    };
    let settings = [(SNAPSHOTS, "roll"), (100, "roll"), (STEPS, "roll"), (STEPS, "pad")];
    settings.map(at).into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("a setting")
}

pub fn compare(tools: &str) -> Value {
    let theirs = diffrax(tools);
    let [forward, ours] = best_within(15.0, || {
        ["forward", "gradient"].map(|what| Figures::of_child(&["gradient", what]))
    });
    let difference = distance(&ours.samples, &theirs.samples);
    assert!(difference < 1e-10, "diffrax disagrees by {difference:e}");
    // The process also holds the coefficients, which are half a state.
    let states = Figures::of_child(&["gradient", "large"]).bytes / (16.0 * 2048.0 * 2048.0) - 0.5;
    let (ratio, runs) = (theirs.seconds / ours.seconds, ours.seconds / forward.seconds);
    println!(
        "dsplit, {SNAPSHOTS} snapshots: {:.2} s, which is {runs:.1} forward runs; {states:.2} states on a large grid",
        ours.seconds
    );
    json!({"case": "gradient", "ratio": ratio, "forward_runs": runs, "seconds": ours.seconds, "peer_seconds": theirs.seconds,
        "states_beyond_snapshots": states - SNAPSHOTS as f64, "peak_bytes": ours.bytes, "peer_peak_bytes": theirs.bytes})
}
