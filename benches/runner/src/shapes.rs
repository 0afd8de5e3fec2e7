//! The heat equation on three to ten million cells, in grids of every shape.

use crate::measure::{Figures, best_within, peak_bytes, simd, timed};
use baselines::report::print;
use dsplit::rhs::{self, Window2, Window3};
use dsplit::{Edge, Integrator, schemes::CarpenterKennedy4};
use serde_json::{Value, json};
use std::f64::consts::TAU;

/// The square and the cube, and then the shapes that are held against each.
const SHAPES: [&[&str]; 2] = [
    &["3162x3162", "625000x16", "5000000x2", "156250x64", "16x625000", "2x5000000"],
    &["215x215x215", "1000x1000x3", "3x1000x1000", "1000x3x1000", "400000x5x5", "5x5x400000"],
];
const STEPS: usize = 5;
const STEP: f64 = 0.5;

fn lengths(shape: &str) -> Option<Vec<usize>> {
    shape.split('x').map(|length| length.parse().ok()).collect()
}

/// Steps the shortest cosine along each axis that fits both kinds of edge, and checks its rate of decay.
pub fn run(shape: &str, periodic: bool) -> Option<()> {
    let shape = lengths(shape)?;
    let numbers = Vec::from_iter(shape.iter().map(|&n| TAU * (n / 16) as f64 / n as f64));
    let mode = |cell: usize| {
        let along = |(cell, value): (usize, f64), (&n, number): (&usize, &f64)| {
            (cell / n, value * (number * ((cell % n) as f64 + 0.5)).cos())
        };
        shape.iter().zip(&numbers).rfold((cell, 1.0), along).1
    };
    let before = peak_bytes();
    let x = Vec::from_iter((0..shape.iter().product()).map(mode));
    macro_rules! steps {
        ($shape:expr, $kernel:expr) => {{
            let f =
                rhs::grid($shape, if periodic { Edge::Periodic } else { Edge::Mirrored }, $kernel);
            let mut run = Integrator::new(CarpenterKennedy4, f.simd(simd()), 0.0, x);
            (timed(STEPS, || run.try_step(STEP).expect("a stable step")), run.into_state())
        }};
    }
    let (times, x) = match shape[..] {
        [a, b] => steps!([a, b], |_: f64, _, w: Window2<f64, 1>| {
            0.1 * (w[[-1, 0]] + w[[1, 0]] + w[[0, -1]] + w[[0, 1]] - 4.0 * w[[0, 0]])
        }),
        [a, b, c] => steps!([a, b, c], |_: f64, _, w: Window3<f64, 1>| {
            let faces = (w[[-1, 0, 0]] + w[[1, 0, 0]])
                + (w[[0, -1, 0]] + w[[0, 1, 0]])
                + (w[[0, 0, -1]] + w[[0, 0, 1]]);
            0.1 * (faces - 6.0 * w[[0, 0, 0]])
        }),
        _ => return None,
    };
    let rate: f64 = numbers.iter().map(|number| 0.2 * (number.cos() - 1.0)).sum();
    let decay = (rate * STEP * STEPS as f64).exp();
    assert!((0..x.len()).step_by(997).all(|cell| (x[cell] - decay * mode(cell)).abs() < 1e-8));
    // The process itself is a fifth of the smaller states.
    print(peak_bytes() - before, &times, &[]);
    Some(())
}

/// `ratio` is the largest time for a cell over that of the square or the cube with the same edges, so it is a cost.
pub fn compare() -> Value {
    println!("{:<14}{:>10}{:>14}{:>8}{:>8}", "shape", "edges", "ns/cell/step", "ratio", "states");
    let (mut worst, mut most, mut rows) = (0.0_f64, 0.0_f64, Vec::new());
    for (shapes, edges) in
        SHAPES.into_iter().flat_map(|shapes| [(shapes, "periodic"), (shapes, "mirrored")])
    {
        let mut even = None;
        for shape in shapes {
            let [figures] = best_within(2.0, || [Figures::of_child(&["shape", shape, edges])]);
            let cells = lengths(shape).expect("a shape").iter().product::<usize>() as f64;
            let (ns, states) = (1e9 * figures.seconds / cells, figures.bytes / (8.0 * cells));
            let ratio = ns / *even.get_or_insert(ns);
            println!("{shape:<14}{edges:>10}{ns:>14.2}{ratio:>8.2}{states:>8.2}");
            rows.push(json!({"name": shape, "edges": edges, "ns_per_cell_step": ns, "ratio": ratio, "peak_states": states}));
            (worst, most) = (worst.max(ratio), most.max(states));
        }
    }
    json!({"case": "shapes", "ratio": worst, "peak_states": most, "contestants": rows})
}
