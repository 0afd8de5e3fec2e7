//! Heat on a periodic grid, with a share of the rows on each rank: `mpirun -n 3 heat [STEPS]`.

use dsplit::rhs::{self, Window2};
use dsplit::{Edge, Integrator, schemes::BlanesMoan4};
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use std::error::Error;
use std::f64::consts::TAU;

const ROWS: usize = 768;
const COLUMNS: usize = 1024;
const STEP: f64 = 0.25;
const WAVE: f64 = TAU / 32.0;

/// A mode of the five-point Laplacian, which decays at a known rate.
fn exact(cell: usize, t: f64) -> f64 {
    let [row, column] = [cell / COLUMNS, cell % COLUMNS].map(|i| (WAVE * i as f64).sin());
    row * column * (4.0 * (WAVE.cos() - 1.0) * t).exp()
}

fn main() {
    // An error or a panic on one rank ends the job, where the others would wait for it for ever.
    rhs::with_mpi(solve);
}

#[dsplit::kernel]
fn solve(world: &SimpleCommunicator) -> Result<(), Box<dyn Error>> {
    let steps: u32 = std::env::args().nth(1).map_or(Ok(40), |steps| steps.parse())?;

    // The shape and the kernel are those of the whole grid. Only the state is this rank's own.
    let f = rhs::grid([ROWS, COLUMNS], Edge::Periodic, |_t: f64, _, w: Window2<f64, 1>| {
        w[[-1, 0]] + w[[1, 0]] + w[[0, -1]] + w[[0, 1]] - 4.0 * w[[0, 0]]
    });
    let rows = rhs::share_of(ROWS, world);
    let cells = rows.start * COLUMNS..rows.end * COLUMNS;
    let x: Vec<f64> = cells.clone().map(|cell| exact(cell, 0.0)).collect();
    let mut run = Integrator::new(BlanesMoan4, f.across(world), 0.0, x);
    run.advance(STEP * f64::from(steps), STEP)?;

    let errors = cells.zip(run.state()).map(|(cell, x)| (x - exact(cell, run.time())).abs());
    let mut error = 0.0;
    world.all_reduce_into(&errors.fold(0.0, f64::max), &mut error, SystemOperation::max());
    if world.rank() == 0 {
        println!("{} ranks, t = {}: the largest error is {error:.2e}", world.size(), run.time());
    }
    Ok(())
}
