//! Dye drifts and spreads around a pillar: `cargo run --release --features output --example obstacle [FOLDER]`.
//!
//! Advection and diffusion each get the scheme that suits them, under Strang's splitting. The run is stopped half-way, and a new
//! one goes on from its checkpoint. Cells have a width of 1, and both axes are periodic.

#[path = "support/picture.rs"]
mod picture;

use dsplit::rhs::{self, Reach, Simulation, Traced, Waves};
use dsplit::schemes::{Rk4, ShuOsher3, Strang2};
use dsplit::{Integrator, pace, stabilised::Rkl2, watch};
use std::ops::ControlFlow::{Break, Continue};
use std::{convert::Infallible, error::Error, path::PathBuf};

const SHAPE: [usize; 2] = [160, 400];
const CELLS: usize = SHAPE[0] * SHAPE[1];
const RADIUS: f64 = 24.0;
const DIFFUSIVITY: f64 = 12.0;
const TIMES: [f64; 4] = [10.0, 50.0, 90.0, 160.0];

/// What is known of a cell: whether it is solid, and the flow through its lower face across each axis.
#[derive(Clone, Copy, dsplit::Plain)]
struct Ground {
    solid: bool,
    flow: [f32; 2],
}

/// How far a point lies from the pillar's centre.
fn distance(y: f64, x: f64) -> f64 {
    (y - 80.0).hypot(x - 170.0)
}

/// The flow is the curl of a function that is 0 on the pillar, so it has no divergence, and goes round.
fn ground() -> Vec<Ground> {
    let stream = |i: usize, j: usize| {
        let far = ((distance(i as f64, j as f64) - RADIUS) / (2.0 * RADIUS)).clamp(0.0, 1.0);
        (i as f64 - 80.0) * far * (2.0 - far)
    };
    let cell = |i: usize, j: usize| Ground {
        solid: distance(i as f64 + 0.5, j as f64 + 0.5) < RADIUS - 1.0,
        flow: [stream(i, j) - stream(i, j + 1), stream(i + 1, j) - stream(i, j)]
            .map(|flow| flow as f32),
    };
    (0..CELLS).map(|k| cell(k / SHAPE[1], k % SHAPE[1])).collect()
}

/// What the flow carries up through the face between two cells, and what diffuses through it.
fn fluxes(axis: usize, [low, high]: [f64; 2], [below, above]: [Ground; 2]) -> [f64; 2] {
    let open = if below.solid | above.solid { 0.0 } else { DIFFUSIVITY };
    [0.5 * f64::from(above.flow[axis]) * (low + high), open * (low - high)]
}

/// A simulation of so much of each of the two fluxes.
macro_rules! transport {
    ($carried:literal, $spread:literal) => {
        Simulation::<f64>::on(SHAPE)
            .plain_coefficients(ground())
            .pass(Reach::<1, 0>, |s| {
                let through = |axis, at| {
                    fluxes(
                        axis,
                        [s.cell(at), s.cell([0, 0])],
                        [s.coefficients(at), s.coefficients([0, 0])],
                    )
                };
                [through(0, [-1, 0]), through(1, [0, -1])]
                    .map(|[carried, spread]| $carried * carried + $spread * spread)
            })
            .derivative(Reach::<0, 1>, |s| {
                s.passed([0, 0])[0] - s.passed([1, 0])[0] + s.passed([0, 0])[1]
                    - s.passed([0, 1])[1]
            })
    };
}

fn dye() -> Vec<f64> {
    let blob = |i: usize, j: usize| {
        (-((i as f64 - 70.0).powi(2) + (j as f64 - 70.0).powi(2)) / 200.0).exp()
    };
    ground()
        .iter()
        .enumerate()
        .map(|(k, cell)| if cell.solid { 0.0 } else { blob(k / SHAPE[1], k % SHAPE[1]) })
        .collect()
}

#[dsplit::kernel]
fn start() -> Integrator<
    Strang2,
    impl Waves + Traced<Time = f64, Vector = [f64], Error = Infallible, Cell = f64>,
    Vec<f64>,
> {
    let advection = transport!(1.0, 0.0)
        .wave_speed(|s| {
            f64::from(s.coefficients([0, 0]).flow[0].abs() + s.coefficients([0, 0]).flow[1].abs())
        })
        .totals(|s| [s.cell([0, 0])]);
    let diffusion = rhs::part(Rkl2::radius(8.0 * DIFFUSIVITY), transport!(0.0, 1.0));
    Integrator::new(Strang2, rhs::split((rhs::part(ShuOsher3, advection), diffusion)), 0.0, dye())
}

fn frame(x: &[f64]) -> Vec<[u8; 3]> {
    let most = x.iter().copied().fold(0.0, f64::max);
    let colour = |share: f64| {
        [(245.0, 120.0), (245.0, 20.0), (240.0, 110.0)]
            .map(|(clear, dyed)| (clear + (dyed - clear) * share) as u8)
    };
    x.iter()
        .zip(ground())
        .map(|(x, cell)| if cell.solid { [70; 3] } else { colour(x / most) })
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).unwrap_or("target/obstacle".into()));
    std::fs::create_dir_all(&folder)?;
    let (checkpoint, mut frames, mut run) = (folder.join("dye.checkpoint"), Vec::new(), start());
    for end in [80.0, 160.0] {
        // Each half is a run of its own, as it would be in another process.
        run = start();
        if end > 80.0 {
            run.read_checkpoint(&checkpoint)?;
        }
        let (mut series, mut written) =
            (run.writer()?.vtk(folder.join("dye.pvd"), ["dye"])?, Ok(()));
        let output = watch::snapshots(TIMES, |t, x: &[f64]| {
            frames.push(frame(x));
            written = series.write(t, x);
            if written.is_ok() { Continue(()) } else { Break(()) }
        });
        run.drive(end, pace::cfl(0.9), output)?;
        written?;
        run.write_checkpoint(&checkpoint)?;
    }

    let mut unbroken = start();
    for end in [80.0, 160.0] {
        unbroken.drive(
            end,
            pace::cfl(0.9),
            watch::snapshots(TIMES, |_, _: &[f64]| Continue(())),
        )?;
    }
    assert!(
        (run.state(), run.trace()) == (unbroken.state(), unbroken.trace()),
        "the resumed run differs"
    );
    println!("the resumed run has the bits of one that never stopped");

    let mass = Vec::from_iter(run.trace().total(0));
    let drift = mass.iter().map(|now| (now / mass[0] - 1.0).abs()).fold(0.0, f64::max);
    println!("over {} steps, the dye's mass drifts by {drift:.1e}", run.stats().steps);
    assert!(
        drift < 1e-12 && run.state().iter().zip(ground()).all(|(&x, cell)| !cell.solid || x == 0.0),
        "the pillar leaks"
    );

    let mut unsplit = Integrator::new(Rk4, transport!(1.0, 1.0), 0.0, dye());
    unsplit.advance(160.0, 2.75 / (8.0 * DIFFUSIVITY))?;
    let mut finer = start();
    finer.drive(160.0, pace::cfl(0.45), ())?;
    let most = unsplit.state().iter().copied().fold(0.0, f64::max);
    let [error, finer] = [&run, &finer].map(|run| {
        run.state()
            .iter()
            .zip(unsplit.state())
            .map(|(x, y)| (x - y).abs() / most)
            .fold(0.0, f64::max)
    });
    let [ours, theirs] = [run.stats(), unsplit.stats()].map(|stats| stats.evaluations);
    println!(
        "it is within {error:.1e} of Rk4 on the whole equation, for {ours} evaluations against {theirs}"
    );
    println!("with half the step, it is within {finer:.1e}");
    assert!(((error / finer).log2() - 2.0).abs() < 0.2, "the splitting does not have order 2");
    println!("wrote {}", folder.join("dye.pvd").display());
    picture::save("obstacle", &frames, SHAPE[1])
}
