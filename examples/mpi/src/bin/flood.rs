//! A flood over a hill, on a Cartesian grid of ranks with threads in each, and with checkpoints:
//! `mpirun -n 4 flood [--from CHECKPOINT] CHECKPOINT END...`.
//!
//! The method is finite volumes with Rusanov's flux, in units in which gravity and a cell's width are 1.
//! A checkpoint is the whole grid in row-major order and then the run's clock, so any number of ranks can read it.

use dsplit::rhs::{self, Reach, Simulation};
use dsplit::{Boundary, Integrator, pace, schemes::ShuOsher3};
use heat::{Block, cells};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use std::error::Error;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};

const SHAPE: [usize; 2] = [190, 331];

/// The depth, and the momentum along each axis.
type Cell = [f64; 3];

/// The flux from the cell `l` to `r`, where `n` is the field of the momentum between them.
#[dsplit::kernel]
fn flux(n: usize, l: Cell, r: Cell) -> Cell {
    let (u, v) = (l[n] / l[0], r[n] / r[0]);
    let speed = (u.abs() + l[0].sqrt()).max(v.abs() + r[0].sqrt());
    let carried = |k: usize| 0.5 * (l[k] * (u + speed) + r[k] * (v - speed));
    let mut flux = [carried(0), carried(1), carried(2)];
    flux[n] += 0.25 * (l[0] * l[0] + r[0] * r[0]);
    flux
}

fn bump(cell: usize, [y, x]: [f64; 2]) -> f64 {
    let (dy, dx) = ((cell / SHAPE[1]) as f64 - y, (cell % SHAPE[1]) as f64 - x);
    1.0 / (1.0 + (dy * dy + dx * dx) / 400.0)
}

/// Calls `each` on the rows of a block, with the file at that row.
fn rows(
    file: &mut File,
    [rows, columns]: &Block<2>,
    x: &mut [Cell],
    each: impl Fn(&mut File, &mut [u8]) -> std::io::Result<()>,
) -> std::io::Result<()> {
    for (row, cells) in rows.clone().zip(x.chunks_mut(columns.len().max(1))) {
        file.seek(SeekFrom::Start((size_of::<Cell>() * (row * SHAPE[1] + columns.start)) as u64))?;
        each(file, bytemuck::cast_slice_mut(cells))?;
    }
    file.seek(SeekFrom::Start((size_of::<Cell>() * SHAPE[0] * SHAPE[1]) as u64)).map(drop)
}

fn main() {
    rhs::with_mpi(solve);
}

#[dsplit::kernel]
fn solve(world: &SimpleCommunicator) -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (from, out, ends) = match &arguments[..] {
        [flag, from, out, ends @ ..] if flag == "--from" => (Some(from), out, ends),
        [out, ends @ ..] => (None, out, ends),
        [] => return Err("usage: flood [--from CHECKPOINT] CHECKPOINT END...".into()),
    };

    // The shape, the kernels and the walls are those of the whole basin. The bed and the state are this rank's.
    let block = rhs::block_of(SHAPE, world);
    let own = cells(SHAPE, &block);
    let bed: Vec<f64> = own.iter().map(|&cell| 0.4 * bump(cell, [70.0, 200.0])).collect();
    let mut x: Vec<Cell> = own
        .iter()
        .zip(&bed)
        .map(|(&cell, bed)| [1.0 - bed + bump(cell, [100.0, 150.0]), 0.0, 0.0])
        .collect();
    let basin = Simulation::<Cell>::on(SHAPE)
        .coefficients(bed)
        .pass(Reach::<0, 1>, |s| {
            [flux(1, s.cell([0, 0]), s.cell([1, 0])), flux(2, s.cell([0, 0]), s.cell([0, 1]))]
        })
        .derivative(Reach::<1, 0>, |s| {
            let ([below, right], [above, _], [_, left]) =
                (s.passed([0, 0]), s.passed([-1, 0]), s.passed([0, -1]));
            let push =
                |low, high| 0.5 * s.cell([0, 0])[0] * (s.coefficients(low) - s.coefficients(high));
            let net = |k: usize| above[k] - below[k] + left[k] - right[k];
            [net(0), net(1) + push([-1, 0], [1, 0]), net(2) + push([0, -1], [0, 1])]
        })
        .boundary(0, Boundary::wall(1), Boundary::wall(1))
        .boundary(1, Boundary::wall(2), Boundary::wall(2))
        .wave_speed(|s| {
            let [depth, m0, m1] = s.cell([0, 0]);
            (m0.abs() + m1.abs()) / depth + 2.0 * depth.sqrt()
        })
        .totals(|s| [s.cell([0, 0])[0]])
        .across_blocks(world, block.clone())
        .parallel_in(rayon::ThreadPoolBuilder::new().num_threads(2).build()?);

    let mut saved = None;
    if let Some(path) = from {
        let mut file = File::open(path)?;
        rows(&mut file, &block, &mut x, File::read_exact)?;
        saved = Some(serde_json::from_reader(file)?);
    }
    let mut run = Integrator::new(ShuOsher3, basin, 0.0, x);
    saved.into_iter().for_each(|saved| run.restore(saved));
    for end in ends {
        run.drive(end.parse()?, pace::cfl(0.8), ())?;
    }

    let mass: Vec<f64> = run.trace().total(0).collect();
    let drift = mass.iter().map(|now| (now / mass[0] - 1.0).abs()).fold(0.0, f64::max);
    assert!(drift < 1e-13, "the walls leak");
    if world.rank() == 0 {
        println!(
            "{} ranks, t = {}: {} steps, and the mass drifts by {drift:.1e}",
            world.size(),
            run.time(),
            run.stats().steps
        );
    }

    let saved = run.save();
    if world.rank() == 0 {
        File::create(out)?;
    }
    world.barrier();
    let mut file = File::options().write(true).open(out)?;
    rows(&mut file, &block, &mut run.into_state(), |file, bytes| file.write_all(bytes))?;
    if world.rank() == 0 {
        serde_json::to_writer(file, &saved)?;
    }
    Ok(())
}
