//! Ways to write a kernel, each without `#[dsplit::kernel]` and with it.

use crate::measure::{distance, fastest, simd};
use dsplit::rhs::{self, Reach, Rhs, Simulation, Window2, Window3};
use dsplit::{Edge, Integrator, schemes::CarpenterKennedy4};
use serde_json::{Value, json};
use std::array::from_fn;

const SIDE: usize = 1024;
const CELLS: usize = SIDE * SIDE;
const PLANE: [usize; 2] = [SIDE; 2];
const BOX: [usize; 3] = [64, 128, 128];
const FIELDS: usize = 3;
const WEIGHTS: [f64; 5] = [0.0, 0.8, -0.2, 4.0 / 105.0, -1.0 / 280.0];

type Cell = [f64; FIELDS];

struct Timing {
    /// For a cell and an evaluation.
    nanoseconds: f64,
    /// What the plan says.
    vectorised: bool,
    state: Vec<Cell>,
}

fn time(f: impl Rhs<Time = f64, Vector = [Cell], Error: std::fmt::Debug>) -> Timing {
    let x: Vec<Cell> =
        (0..CELLS).map(|i| from_fn(|k| 1.0 + ((i + k) % 17) as f64 / 99.0)).collect();
    let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, x);
    let seconds = fastest(5, || run.try_step(0.01).expect("a stable step"));
    let vectorised = run.plan().expect("a plan").vectorised == Some(true);
    Timing { nanoseconds: 1e9 * seconds / (5 * CELLS) as f64, vectorised, state: run.into_state() }
}

/// Compiles some functions both ways.
macro_rules! both {
    ($($item:item)*) => {
        #[allow(clippy::needless_range_loop)]
        mod plain {
            use super::*;
            $($item)*
        }
        #[dsplit::kernel]
        mod marked {
            use super::*;
            $($item)*
        }
    };
}

both! {
    /// The fifth-order WENO value at the face after `c`.
    fn weno([a, b, c, d, e]: [f64; 5]) -> f64 {
        let weight = |share: f64, bend: f64, slope: f64| {
            share / (1e-6 + 13.0 / 12.0 * bend * bend + 0.25 * slope * slope).powi(2)
        };
        let p = weight(0.1, a - 2.0 * b + c, a - 4.0 * b + 3.0 * c);
        let q = weight(0.6, b - 2.0 * c + d, b - d);
        let r = weight(0.3, c - 2.0 * d + e, 3.0 * c - 4.0 * d + e);
        (p * (2.0 * a - 7.0 * b + 11.0 * c) + q * (5.0 * c - b + 2.0 * d) + r * (2.0 * c + 5.0 * d - e))
            / (6.0 * (p + q + r))
    }

    fn face(w: &[Cell]) -> Cell {
        let mut face = [0.0; FIELDS];
        for (k, face) in face.iter_mut().enumerate() {
            *face = weno([w[0][k], w[1][k], w[2][k], w[3][k], w[4][k]]);
        }
        face
    }

    pub fn helper() -> Timing {
        time(rhs::stencil(Edge::Periodic, |_: f64, _, w: &[Cell; 7]| {
            let (low, high) = (face(&w[..5]), face(&w[1..6]));
            from_fn(|k| low[k] - high[k])
        }).simd(simd()))
    }

    pub fn fields() -> Timing {
        time(Simulation::<Cell>::on([CELLS]).derivative(Reach::<3, 2>, |s| {
            let mut change = [0.0; FIELDS];
            for k in 0..FIELDS {
                let value = |shift: isize| weno(from_fn(|i| s.cell([i as isize - 3 + shift])[k]));
                change[k] = value(0) - value(1);
            }
            change
        }).simd(simd()))
    }

    pub fn inclusive() -> Timing {
        time(rhs::grid(BOX, Edge::Periodic, |_: f64, _, w: Window3<Cell, 4>| {
            let mut sum = [0.0; FIELDS];
            for r in 1..=4 {
                sum[0] += WEIGHTS[r as usize] * (w[[r, 0, 0]][1] - w[[-r, 0, 0]][1]);
                sum[1] += WEIGHTS[r as usize] * (w[[0, r, 0]][2] - w[[0, -r, 0]][2]);
                sum[2] += WEIGHTS[r as usize] * (w[[0, 0, r]][0] - w[[0, 0, -r]][0]);
            }
            sum
        }).simd(simd()))
    }

    pub fn iterators() -> Timing {
        time(rhs::grid(PLANE, Edge::Periodic, |_: f64, _, w: Window2<Cell, 4>| {
            [0, 1, 2].map(|k| (1..=4).map(|r| WEIGHTS[r as usize] * (w[[r, 0]][k] - w[[0, -r]][2 - k])).sum())
        }).simd(simd()))
    }

    pub fn mask() -> Timing {
        let water = Vec::from_iter((0..CELLS).map(|i| f64::from(i % 11 > 2)));
        time(Simulation::<Cell>::on(PLANE).coefficients(water).derivative(Reach::<1, 1>, |s| {
            if s.coefficients([0, 0]) == 0.0 {
                return [0.0; FIELDS];
            }
            let mut change = [0.0; FIELDS];
            for at in [[-1, 0], [1, 0], [0, -1], [0, 1]] {
                if s.coefficients(at) > 0.0 {
                    for k in 0..FIELDS {
                        change[k] += s.cell(at)[k] - s.cell([0, 0])[k];
                    }
                }
            }
            change
        }).simd(simd()))
    }

    pub fn borrowed() -> Timing {
        let (spot, heat) = std::hint::black_box(([300, 400], 2.0));
        time(rhs::grid(PLANE, Edge::Periodic, |_: f64, [i, j], w: Window2<Cell, 1>| {
            let kick = if i == spot[0] && j == spot[1] { heat } else { 0.0 };
            from_fn(|k| w[[-1, 0]][k] - w[[0, 1]][k] + kick)
        }).simd(simd()))
    }

    pub fn clamped() -> Timing {
        let bottom = Vec::from_iter((0..CELLS).map(|i| (i % SIDE) as f64 / 9e3));
        time(rhs::grid(PLANE, Edge::Periodic, |_: f64, [i, j], w: Window2<Cell, 1>| {
            from_fn(|k| (w[[-1, 0]][k] - w[[0, 1]][k]) * bottom[i * SIDE + (j + 1).min(SIDE - 1)])
        }).simd(simd()))
    }

    pub fn library() -> Timing {
        time(rhs::stencil(Edge::Periodic, |_: f64, _, w: &[Cell; 3]| [w[0][1], w[2][2], w[1][0].sin()]).simd(simd()))
    }
}

/// `ratio` is the most that the attribute gains.
pub fn compare() -> Value {
    macro_rules! patterns {
        ($($function:ident: $name:literal,)*) => { [$(($name, plain::$function(), marked::$function())),*] };
    }
    let patterns = patterns![
        helper: "helper called twice",
        fields: "loop over fields",
        inclusive: "inclusive range",
        iterators: "map and sum",
        mask: "mask with if",
        borrowed: "borrowed test",
        clamped: "clamped index",
        library: "system's sine",
    ];
    println!(
        "{:<22}{:>8}{:>12}{:>8}{:>12}",
        "ns/cell/eval", "plain", "vectorised", "kernel", "vectorised"
    );
    let mut most = 0.0_f64;
    let rows = patterns.map(|(name, plain, marked)| {
        assert_eq!(distance(plain.state.as_flattened(), marked.state.as_flattened()), 0.0, "{name}");
        let (slow, fast) = (plain.nanoseconds, marked.nanoseconds);
        println!("{name:<22}{slow:>8.1}{:>12}{fast:>8.1}{:>12}", plain.vectorised, marked.vectorised);
        most = most.max(slow / fast);
        json!({"name": name, "ratio": slow / fast, "slow_ns": slow, "fast_ns": fast, "vectorised": marked.vectorised})
    });
    json!({"case": "patterns", "ratio": most, "contestants": rows})
}
