//! What whole solvers add: a reduction, a projection, a stabilised method and an absorbing layer.

use super::ours::time;
use super::{Sampling, race};
use crate::measure::{Figures, best_within, distance, print, simd, timed};
use baselines::global_speed::{GlobalSpeed, derivative};
use baselines::mean::{self, Mean};
use baselines::projection::{Projection, momentum, poisson};
use baselines::{Solver, wave};
use dsplit::rhs::{self, Reach, Simulation, Window2, Window3};
use dsplit::{
    Boundary, Edge, Extended, Integrator, Reduction, Region, Rule, schemes::CarpenterKennedy4,
    stabilised::Rkc2,
};
use serde_json::{Value, json};
use std::process::Command;

#[dsplit::kernel]
pub(super) fn global_speed(sampling: Sampling) {
    let f = Simulation::<[f64; 1]>::on(GlobalSpeed::smaller(sampling.smaller))
        .reductions([Reduction::Max], |s| [s.cell([0, 0])[0].abs()])
        .derivative(Reach::<1, 1>, |s| {
            let u = |at| s.cell(at)[0];
            [derivative(
                u([0, 0]),
                [u([-1, 0]), u([0, -1])],
                [u([1, 0]), u([0, 1])],
                s.reduced()[0],
            )]
        });
    time::<GlobalSpeed, _, _, _>(sampling, f.simd(simd()));
}

#[dsplit::kernel]
pub(super) fn mean(sampling: Sampling) {
    let f = Simulation::<[f64; 1]>::on(Mean::smaller(sampling.smaller))
        .reductions([Reduction::Mean], |s| [mean::reaction(s.cell([0, 0, 0])[0])])
        .derivative(Reach::<1, 1>, |s| {
            let u = |at| s.cell(at)[0];
            let near = [
                u([-1, 0, 0]),
                u([1, 0, 0]),
                u([0, -1, 0]),
                u([0, 1, 0]),
                u([0, 0, -1]),
                u([0, 0, 1]),
            ];
            [mean::derivative(u([0, 0, 0]), near, s.reduced()[0])]
        });
    time::<Mean, _, _, _>(sampling, f.simd(simd()));
}

#[dsplit::kernel]
pub(super) fn projection(sampling: Sampling) {
    let f = Simulation::<[f64; 2]>::on(Projection::smaller(sampling.smaller))
        .derivative(Reach::<1, 1>, |s| {
            let (u, v) = (|i, j| s.cell([i, j])[0], |i, j| s.cell([i, j])[1]);
            [
                momentum(
                    [u(0, 0), u(-1, 0), u(1, 0), u(0, -1), u(0, 1)],
                    [v(-1, 0), v(0, 0), v(-1, 1), v(0, 1)],
                ),
                momentum(
                    [v(0, 0), v(0, -1), v(0, 1), v(-1, 0), v(1, 0)],
                    [u(0, -1), u(0, 0), u(1, -1), u(1, 0)],
                ),
            ]
        })
        .operation(
            (Reach::<0, 1>, |s| {
                (s.cell([1, 0])[0] - s.cell([0, 0])[0]) + (s.cell([0, 1])[1] - s.cell([0, 0])[1])
            }),
            |_, divergence: &mut [f64], pressure: &mut [f64]| poisson(divergence, pressure),
            (Reach::<1, 0>, |s| {
                let ([u, v], p) = (s.cell([0, 0]), s.passed([0, 0]));
                [u - (p - s.passed([-1, 0])), v - (p - s.passed([0, -1]))]
            }),
        );
    time::<Projection, _, _, _>(sampling, f.simd(simd()));
}

/// Prints two contestants, and gives the second's time over the first's.
fn table(case: &str, names: [&str; 2], both: &[Figures; 2]) -> Value {
    let difference = distance(&both[0].samples, &both[1].samples);
    println!("{case:<20}{:>10}{:>11}{:>8}", "ms/step", "median ms", "MB");
    for (name, figures) in names.iter().zip(both) {
        println!(
            "{name:<20}{:>10.1}{:>11.1}{:>8.0}",
            1e3 * figures.seconds,
            1e3 * figures.median(),
            figures.bytes / 1e6
        );
    }
    let [ours, peer] = both;
    json!({"case": case, "ratio": peer.seconds / ours.seconds, "ratio_of_medians": peer.median() / ours.median(), "difference": difference,
           "dsplit_seconds": ours.seconds, "peer_seconds": peer.seconds, "peak_bytes": ours.bytes, "peer_peak_bytes": peer.bytes})
}

pub const NAMES: [&str; 6] = ["global-speed", "projection", "mean", "species", "leapfrog", "yee"];

/// `ratio` is at 200 MB. The small state has 0.8 MB.
pub fn by_hand(tools: &str, name: &str) -> Value {
    let mut row = table(name, ["dsplit", "by hand"], &race(tools, name, 1, 20.0));
    let [ours, peer] = race(tools, name, 256, 3.0);
    println!(
        "under 1 MB: {:.3} ms a step, and {:.3} by hand",
        1e3 * ours.seconds,
        1e3 * peer.seconds
    );
    row["ratio_under_1_mb"] = (peer.seconds / ours.seconds).into();
    row
}

pub fn seismic(tools: &str) -> Value {
    let (Sampling { count, steps, .. }, script) =
        (Sampling::of("seismic", 1), concat!(env!("CARGO_MANIFEST_DIR"), "/../peers/seismic.py"));
    let devito = Figures::of(
        Command::new(format!("{tools}/python/bin/python"))
            .arg(script)
            .args([count, steps].map(|n| n.to_string())),
    );
    let [ours] =
        best_within(15.0, || [Figures::of_child(&["simulation", "seismic", "passes", "1"])]);
    super::difference("seismic", "dsplit", &ours, &devito);
    table("seismic", ["dsplit", "Devito"], &[ours, devito])
}

/// Heat in a cube of a million cells, whose faces are held at 1 by a rule or by a closure.
pub fn cube(closure: bool) {
    let f = rhs::grid([100; 3], Edge::Periodic, |_: f64, _, w: Window3<f64, 1>| {
        (w[[0, -1, 0]] + w[[0, 1, 0]])
            + (w[[0, 0, -1]] + w[[0, 0, 1]])
            + (w[[-1, 0, 0]] + w[[1, 0, 0]])
            - 6.0 * w[[0, 0, 0]]
    });
    let held = std::hint::black_box(1.0);
    let face = || match closure {
        true => Boundary::closure(1, move |_, _, inside: &[f64]| 2.0 * held - inside[0]),
        false => Boundary::all(Rule::Dirichlet(held)),
    };
    let f = (0..3).fold(f.simd(simd()), |f, axis| f.boundary(axis, face(), face()));
    let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, wave(1_000_000, 37.0, 0.0));
    print(&timed(30, || run.step(0.1)), run.state());
}

pub fn closure() -> Value {
    let both =
        best_within(8.0, || ["closure", "rule"].map(|kind| Figures::of_child(&["cube", kind])));
    let row = table("closure", ["closures", "rules"], &both);
    assert!(row["difference"] == 0.0, "the closure is not the rule");
    row
}

const HEAT: [usize; 2] = [4096, 6144];
/// Steps for which both libraries take 9 and 25 stages.
const STEPS: [&str; 2] = ["6.25", "49"];

pub fn heat(h: f64) {
    let f = rhs::grid(HEAT, Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| {
        w[[0, -1]] + w[[0, 1]] + w[[-1, 0]] + w[[1, 0]] - 4.0 * w[[0, 0]]
    });
    let x = Vec::from_iter((0..HEAT[0] * HEAT[1]).map(|i| (0.01 * i as f64).sin()));
    let mut run = Integrator::new(Rkc2::radius(8.0), f.simd(simd()), 0.0, x);
    let times = timed(3, || run.step(h));
    print(&times, run.state());
}

/// `ratio` is the lesser of the two. Both sides take the same evaluations, so it is also that for each evaluation.
pub fn stabilised(tools: &str) -> Value {
    let rows = STEPS.map(|h| {
        let sundials = || {
            Figures::of(
                Command::new(format!("{tools}/stabilised"))
                    .args(HEAT.map(|n| n.to_string()))
                    .arg(h),
            )
        };
        let both = best_within(15.0, || [Figures::of_child(&["stabilised", h]), sundials()]);
        let mut row = table(&format!("steps of {h}"), ["dsplit", "SUNDIALS"], &both);
        assert!(row["difference"].as_f64() < Some(1e-10), "SUNDIALS disagrees: {row}");
        row["peak_states"] = (both[0].bytes / (8 * HEAT[0] * HEAT[1]) as f64).into();
        row
    });
    let each = |key: &'static str| rows.iter().filter_map(move |row| row[key].as_f64());
    json!({"case": "stabilised", "ratio": each("ratio").fold(f64::INFINITY, f64::min), "peak_states": each("peak_states").fold(0.0, f64::max), "contestants": rows})
}

/// Sound in two dimensions, with or without a perfectly matched layer on 4% of the cells.
#[dsplit::kernel]
pub fn sound(absorbing: bool) {
    const SIDE: usize = 2896;
    const WIDTH: usize = 29;
    let f = Simulation::<[f64; 3]>::on([SIDE; 2]).derivative(Reach::<1, 1>, |s| {
        let [p, u, v] = s.cell([0, 0]);
        [
            (u - s.cell([1, 0])[1]) + (v - s.cell([0, 1])[2]),
            s.cell([-1, 0])[0] - p,
            s.cell([0, -1])[0] - p,
        ]
    });
    let f = (0..2).fold(f.simd(simd()), |f, axis| {
        f.boundary(axis, Boundary::wall(1 + axis), Boundary::wall(1 + axis))
    });
    let pulse = Vec::from_iter(
        wave(SIDE, 80.0, 0.0)
            .iter()
            .enumerate()
            .map(|(i, x)| if i.abs_diff(SIDE / 2) < 1000 { *x } else { 0.0 }),
    );
    let x = Vec::from_iter((0..SIDE * SIDE).map(|k| [pulse[k / SIDE] * pulse[k % SIDE], 0.0, 0.0]));
    if !absorbing {
        let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, x);
        return print(&timed(5, || run.step(0.5)), run.state().as_flattened());
    }
    let layer = Region::frame([SIDE; 2], WIDTH);
    let f = f.region_with_fields(&layer, Reach::<0, 1>, |s, [down, across]: [f64; 2]| {
        let depth = |at: isize| {
            (WIDTH as isize - at.min(SIDE as isize - 1 - at)).max(0) as f64 / WIDTH as f64
        };
        let ([a, b], [_, u, v]) = (s.index().map(|at| 0.5 * depth(at) * depth(at)), s.cell([0, 0]));
        (
            [-(a * down + b * across), -a * u, -b * v],
            [u - s.cell([1, 0])[1] - a * down, v - s.cell([0, 1])[2] - b * across],
        )
    });
    let mut run =
        Integrator::new(CarpenterKennedy4, f, 0.0, Extended::new(x, vec![[0.0; 2]; layer.len()]));
    print(&timed(5, || run.step(0.5)), run.state().cells.as_flattened());
}

/// Here `ratio` is a cost: the time with the layer, over that without. No wave reaches it, so the answers agree.
pub fn layer() -> Value {
    let both =
        best_within(15.0, || ["none", "layer"].map(|kind| Figures::of_child(&["layer", kind])));
    let mut row = table("layer", ["none", "with a layer"], &both);
    assert!(row["difference"] == 0.0, "the layer has changed cells far from it");
    row["memory_ratio"] = (both[1].bytes / both[0].bytes).into();
    row
}
