//! Gradients of random problems, printed so that any number of ranks must give the same text: `mpirun -n 3 gradient`.

use dsplit::rhs::{self, Reach, Simulation};
use dsplit::{AnyScheme, Boundary, ErrorKind, Integrator, Region, Rule, pace};
use fastrand::Rng;
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use std::convert::Infallible;
use std::ops::ControlFlow::{Break, Continue};

fn main() {
    rhs::with_mpi(|world| {
        (0..12).for_each(|seed| case(world, &mut Rng::with_seed(seed)));
        Ok::<_, Infallible>(())
    });
}

fn case(world: &SimpleCommunicator, rng: &mut Rng) {
    let shape = [rng.usize(2..40), rng.usize(2..30)];
    let block = rhs::block_of(shape, world);
    let cells = Vec::from_iter(
        block[0].clone().flat_map(|i| block[1].clone().map(move |j| i * shape[1] + j)),
    );
    let value = |cell: usize| 0.6 + 0.3 * (cell as f64).sin();
    let mut f = Simulation::<[f64; 2]>::on(shape)
        .coefficients(Vec::from_iter(cells.iter().map(|&cell| value(3 * cell))))
        .differentiable(&[0.3])
        .pass(Reach::<0, 1>, |s| {
            s.coefficients([1, 0]) * (s.cell([1, 1])[0] - s.cell([0, 0])[1]) * s.parameter(0)
        })
        .derivative(Reach::<1, 0>, |s| {
            [s.passed([-1, 0]) * s.cell([0, -1])[1], s.passed([0, -1]) - s.passed([0, 0])]
        })
        .dual_region(&Region::frame(shape, 2), Reach::<0, 0>, |s| {
            s.cell([0, 0]).map(|x| -x * s.parameter(0))
        })
        .source(shape.map(|length| rng.usize(..length)), |t, _| [t, 1.0])
        .receivers([[0, 0], shape.map(|length| length - 1)])
        .wave_speed(|s| 5.0 + s.cell([0, 0])[0])
        .depth(rng.usize(..4));
    for axis in (0..2).filter(|_| rng.bool()) {
        f = f.boundary(axis, Boundary::wall(1), Boundary::all(Rule::Extrapolate(1)));
    }
    let scheme: AnyScheme =
        ["CarpenterKennedy4", "Rk4", "Strang2"][rng.usize(..3)].parse().expect("a scheme");
    let x = Vec::from_iter(cells.iter().map(|&cell| [value(cell), value(2 * cell)]));
    let mut run = Integrator::new(scheme, f.across_blocks(world, block), 0.0, x);

    // One rank's wish to stop is that of all.
    let is_last = world.rank() + 1 == world.size();
    let stopping = run
        .adjoint()
        .snapshots(2)
        .loss(|_, _| 0.0)
        .progress(|_| if is_last { Break(()) } else { Continue(()) });
    assert_eq!(
        stopping.gradient(0.5, pace::fixed(0.1)).map(drop).map_err(|error| error.into_kind()),
        Err(ErrorKind::Cancelled)
    );

    // Sums of a few bits each do not depend on how the cells are shared.
    let coarse = |x: &[[f64; 2]]| x.iter().map(|cell| (cell[0] * 1024.0).round()).sum();
    let adjoint =
        run.adjoint().snapshots(3).loss(|x, slope| (slope.copy_from_slice(x), coarse(x)).1);
    let adjoint =
        adjoint.loss_of_trace(|_, cells, slopes| (slopes.copy_from_slice(cells), coarse(cells)).1);
    let found = if rng.bool() {
        adjoint.gradient(0.75, pace::fixed(0.1))
    } else {
        adjoint.gradient(0.75, pace::cfl(0.5))
    };
    let found = found.expect("a gradient");
    let numbers = cells.iter().zip(&found.state).zip(&found.parameters.coefficients);
    let hash = numbers.fold(0, |hash, ((&cell, [a, b]), c)| {
        hash ^ (a.to_bits() ^ b.to_bits().rotate_left(21) ^ c.to_bits().rotate_left(42))
            .wrapping_mul(2 * cell as u64 + 1)
    });
    let mut all = 0_u64;
    world.all_reduce_into(&hash, &mut all, SystemOperation::bitwise_xor());
    if world.rank() == 0 {
        let source = Vec::from_iter(found.parameters.source(0));
        println!("{} {all:x} {:?} {source:?}", found.loss, found.parameters.scalars);
    }
}
