//! Sound through an acoustic lens: `cargo run --release --example acoustics [FOLDER]`.
//!
//! A pulse in a periodic box is focused by a disc of slower material. The equations are
//! `p_t = -c² div u` and `u_t = -grad p`, on a staggered grid with fourth-order differences. That
//! conserves the energy `p²/c² + |u|²`, so any drift in it is the error of the time steps.

#[path = "support/picture.rs"]
mod picture;
#[path = "support/progress.rs"]
mod progress;

use dsplit::rhs::{Reach, Simulation};
use dsplit::{Integrator, schemes::BlanesMoan4};
use std::error::Error;

const ROWS: usize = 256;
const COLUMNS: usize = 512;
const STEP: f64 = 0.75;
const FRAMES: usize = 4;
const STEPS_PER_FRAME: u64 = 120;

/// The pressure at a cell's centre, and the velocities through its lower and its right face.
type Cell = [f64; 3];
const P: usize = 0;
const V: usize = 1;
const U: usize = 2;

fn distance(cell: usize, [row, column]: [f64; 2]) -> f64 {
    ((cell / COLUMNS) as f64 - row).hypot((cell % COLUMNS) as f64 - column)
}

/// The square of the speed of sound.
fn stiffness(cell: usize) -> f64 {
    let inside = 0.5 - 0.5 * ((distance(cell, [128.0, 230.0]) - 64.0) / 2.0).tanh();
    (1.0 - 0.35 * inside).powi(2)
}

/// The derivative in the middle of four equally spaced values.
fn slope(a: f64, b: f64, c: f64, d: f64) -> f64 {
    (9.0 / 8.0) * (c - b) - (1.0 / 24.0) * (d - a)
}

/// Red above zero and blue below, on a ground that is darker where sound is slower.
fn colour(pressure: f64, stiffness: f64) -> [u8; 3] {
    let ground = 200.0 + 48.0 * stiffness;
    let ink = if pressure > 0.0 { [178.0, 24.0, 43.0] } else { [33.0, 102.0, 172.0] };
    // Few levels keep the file small.
    let weight = ((1.5 * pressure.abs()).tanh() * 48.0).round() / 48.0;
    ink.map(|ink| (ground + weight * (ink - ground)) as u8)
}

#[dsplit::kernel]
fn main() -> Result<(), Box<dyn Error>> {
    let stiffness: Vec<f64> = (0..ROWS * COLUMNS).map(stiffness).collect();
    let f = Simulation::<Cell>::on([ROWS, COLUMNS])
        .coefficients(&stiffness)
        .derivative(Reach::<2, 2>, |s| {
            let (down, right) = (|i, k: usize| s.cell([i, 0])[k], |j, k: usize| s.cell([0, j])[k]);
            let divergence = slope(down(-2, V), down(-1, V), down(0, V), down(1, V))
                + slope(right(-2, U), right(-1, U), right(0, U), right(1, U));
            [
                -s.coefficients([0, 0]) * divergence,
                -slope(down(-1, P), down(0, P), down(1, P), down(2, P)),
                -slope(right(-1, P), right(0, P), right(1, P), right(2, P)),
            ]
        })
        .totals(|s| {
            let ([p, v, u], stiffness) = (s.cell([0, 0]), s.coefficients([0, 0]));
            [p * p / stiffness + v * v + u * u, p / stiffness]
        });
    // A plane pulse that travels to the right. The floor keeps slow subnormal numbers out of its tails.
    let pulse = |column: f64| (-((column - 80.0) / 6.0).powi(2)).exp().max(1e-30);
    let columns = (0..ROWS * COLUMNS).map(|cell| (cell % COLUMNS) as f64);
    let x: Vec<Cell> = columns.map(|column| [pulse(column), 0.0, pulse(column + 0.5)]).collect();
    #[cfg(feature = "rayon")]
    let f = f.parallel();
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, x);

    let mut bar = progress::Progress::default();
    let mut frames = Vec::new();
    for _ in 0..FRAMES {
        for _ in 0..STEPS_PER_FRAME {
            run.try_step(STEP)?;
            bar.show(run.stats().steps as f64 / (FRAMES as u64 * STEPS_PER_FRAME) as f64);
        }
        let [energy, mass] = [0, 1].map(|k| {
            let totals: Vec<f64> = run.trace().total(k).collect();
            (totals[totals.len() - 1] / totals[0] - 1.0).abs()
        });
        println!("t = {}: energy drifts by {energy:.1e}, mass by {mass:.1e}", run.time());
        if energy.max(mass) > 1e-9 {
            return Err("the run does not conserve what it should".into());
        }
        frames.push(
            run.state()
                .iter()
                .zip(&stiffness)
                .map(|(cell, &stiffness)| colour(cell[P], stiffness))
                .collect(),
        );
    }
    picture::save("acoustics", &frames, COLUMNS)
}
