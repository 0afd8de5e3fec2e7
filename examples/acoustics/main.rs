//! Sound through an acoustic lens: `cargo run --release --example acoustics [FOLDER]`.
//!
//! A pulse in a periodic box is focused by a disc of slower material. The equations are
//! `p_t = -c² div u` and `u_t = -grad p`, on a staggered grid with fourth-order differences. That
//! conserves the energy `p²/c² + |u|²`, so any drift in it is the error of the time steps.

mod picture;

use dsplit::rhs::{self, Window2};
use dsplit::{Edge, Integrator, schemes::BlanesMoan4};
use indicatif::ProgressBar;
use std::error::Error;
use std::path::PathBuf;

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
#[inline(always)]
fn slope(a: f64, b: f64, c: f64, d: f64) -> f64 {
    (9.0 / 8.0) * (c - b) - (1.0 / 24.0) * (d - a)
}

/// The energy, and the mass `p/c²`.
fn invariants(x: &[Cell], stiffness: &[f64]) -> [f64; 2] {
    x.iter().zip(stiffness).fold([0.0; 2], |[energy, mass], ([p, v, u], stiffness)| {
        [energy + (p * p / stiffness + v * v + u * u), mass + p / stiffness]
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).unwrap_or("target/acoustics".into()));
    std::fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;

    let stiffness: Vec<f64> = (0..ROWS * COLUMNS).map(stiffness).collect();
    let f = rhs::grid(
        [ROWS, COLUMNS],
        Edge::Periodic,
        // Only a kernel that is inlined is vectorised, and one of this size has to ask.
        #[inline(always)]
        |_t: f64, [i, j], w: Window2<Cell, 2>| {
            let divergence = slope(w[[-2, 0]][V], w[[-1, 0]][V], w[[0, 0]][V], w[[1, 0]][V])
                + slope(w[[0, -2]][U], w[[0, -1]][U], w[[0, 0]][U], w[[0, 1]][U]);
            [
                -stiffness[i * COLUMNS + j] * divergence,
                -slope(w[[-1, 0]][P], w[[0, 0]][P], w[[1, 0]][P], w[[2, 0]][P]),
                -slope(w[[0, -1]][P], w[[0, 0]][P], w[[0, 1]][P], w[[0, 2]][P]),
            ]
        },
    );
    // A plane pulse that travels to the right. The floor keeps slow subnormal numbers out of its tails.
    let pulse = |column: f64| (-((column - 80.0) / 6.0).powi(2)).exp().max(1e-30);
    let columns = (0..ROWS * COLUMNS).map(|cell| (cell % COLUMNS) as f64);
    let x: Vec<Cell> = columns.map(|column| [pulse(column), 0.0, pulse(column + 0.5)]).collect();
    let start = invariants(&x, &stiffness);
    let mut run = Integrator::new(BlanesMoan4, f.parallel(), 0.0, x);

    let bar = ProgressBar::new(FRAMES as u64 * STEPS_PER_FRAME);
    let mut frames = Vec::new();
    for _ in 0..FRAMES {
        for _ in 0..STEPS_PER_FRAME {
            run.try_step(STEP)?;
            bar.inc(1);
        }
        let now = invariants(run.state(), &stiffness);
        let [energy, mass] = [0, 1].map(|k| (now[k] / start[k] - 1.0).abs());
        bar.suspend(|| {
            println!("t = {}: energy drifts by {energy:.1e}, mass by {mass:.1e}", run.time())
        });
        if energy.max(mass) > 1e-9 {
            return Err("the run does not conserve what it should".into());
        }
        frames.push(run.state().iter().map(|cell| cell[P]).collect());
    }
    bar.finish_and_clear();

    let path = folder.join("acoustics.png");
    picture::save(&path, &frames, &stiffness, COLUMNS)
        .map_err(|error| format!("{}: {error}", path.display()))?;
    println!("wrote {}", path.display());
    Ok(())
}
