//! The periodic heat equation against a tuned schedule of the same scheme in Halide.

use crate::measure::{Figures, best_within, distance, print, simd};
use baselines::report::timed_steps;
use dsplit::rhs::{self, Window2};
use dsplit::{Edge, Integrator, schemes::CarpenterKennedy4};
use serde_json::{Value, json};
use std::process::Command;

const SHAPES: [[usize; 2]; 3] = [[8192, 4096], [1024, 1024], [256, 256]];
const STEP: f64 = 0.0625;

/// The samples that are timed, and the steps in each.
fn sampling([rows, columns]: [usize; 2]) -> [usize; 2] {
    [((1 << 24) / (rows * columns)).max(2), 8]
}

pub fn run(shape: [usize; 2]) {
    let heat = rhs::grid(shape, Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| {
        w[[0, -1]] + w[[0, 1]] + w[[-1, 0]] + w[[1, 0]] - 4.0 * w[[0, 0]]
    });
    let x = Vec::from_iter((0..shape[0] * shape[1]).map(|i| (0.01 * i as f64).sin()));
    let (mut run, [count, steps]) =
        (Integrator::new(CarpenterKennedy4, heat.simd(simd()), 0.0, x), sampling(shape));
    let times = timed_steps(count, steps, || {
        run.advance_by(STEP * steps as f64, STEP).expect("a stable step")
    });
    print(&times, run.state());
}

/// `ratio` is that of the largest grid.
pub fn compare(tools: &str) -> Value {
    println!(
        "{:<12}{:>10}{:>10}{:>8}{:>12}",
        "ns/cell/eval", "dsplit", "Halide", "ratio", "difference"
    );
    let rows = SHAPES.map(|shape| {
        let [rows, columns] = shape.map(|length| length.to_string());
        let halide = || {
            let mut command = Command::new(format!("{tools}/python/bin/python"));
            command.args([concat!(env!("CARGO_MANIFEST_DIR"), "/../peers/heat.py"), &rows, &columns, &STEP.to_string()]);
            Figures::of(command.args(sampling(shape).map(|number| number.to_string())))
        };
        let [ours, theirs] = best_within(15.0, || [Figures::of_child(&["halide", &rows, &columns]), halide()]);
        let (name, difference) = (format!("{rows}x{columns}"), distance(&ours.samples, &theirs.samples));
        assert!(difference < 1e-11, "Halide disagrees by {difference:e}");
        let [ns, peer_ns] = [&ours, &theirs].map(|figures| 1e9 * figures.seconds / (5 * shape[0] * shape[1]) as f64);
        println!("{name:<12}{ns:>10.3}{peer_ns:>10.3}{:>8.2}{difference:>12.1e}", peer_ns / ns);
        json!({"name": name, "ratio": peer_ns / ns, "dsplit_ns": ns, "peer_ns": peer_ns, "peak_bytes": ours.bytes, "peer_peak_bytes": theirs.bytes})
    });
    json!({"case": "halide", "ratio": rows[0]["ratio"], "ratio_1024": rows[1]["ratio"], "ratio_256": rows[2]["ratio"], "contestants": rows})
}
