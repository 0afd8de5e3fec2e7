//! Runs awkward problems across the ranks, and checks each against one process that holds it all: `agreement FOLDER`.
//!
//! Rank 0 prints a line for each, which must not depend on the number of ranks either.

use dsplit::rhs::{self, Rhs, Window2, Window3};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Rk4, ShuOsher3};
use dsplit::stabilised::{Rkc2, Rkl2};
use dsplit::{Edge, ErrorKind, Extended, Integrator, Tolerance, pace};
use fastrand::Rng;
use heat::{Block, cells};
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;
use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};

#[path = "../../../../tests/support/scenario.rs"]
mod scenario;
#[path = "../../../../tests/support/sharing.rs"]
mod sharing;
#[path = "../../../../tests/support/solver.rs"]
mod solver;
use sharing::{Sharing, shared};

#[derive(Clone, Copy, Debug)]
enum Task {
    Splitting,
    Williamson,
    Butcher,
    Adapt,
    /// With a tolerance for each cell, so that the flows are swept and reversed.
    AdaptInPlace,
    RootMeanSquare,
    /// Fixed steps, and then error control, from a state with one NaN.
    Poisoned,
    PoisonedAdapt,
}
use Task::*;

/// The bits of the final state, and what every rank must agree on.
type Outcome = (Vec<u64>, String);

fn solve(
    task: Task,
    f: impl Rhs<Time = f64, Vector = [f64], Error = Infallible>,
    x: &[f64],
) -> Outcome {
    macro_rules! run {
        ($scheme:ident, $method:ident, $pace:expr) => {{
            let mut run = Integrator::new($scheme, f, 0.0, x.to_vec());
            let result = run.$method(0.7, $pace);
            assert_eq!(
                result.is_err(),
                matches!(task, Poisoned | PoisonedAdapt),
                "{task:?}: {result:?}"
            );
            let bits = run.state().iter().map(|x| if x.is_nan() { 0 } else { x.to_bits() });
            (bits.collect(), format!("{result:?} {:?}", run.stats()))
        }};
    }
    let tolerance = Tolerance { relative: 1e-5, absolute: 1e-5 };
    match task {
        Splitting | Poisoned => run!(BlanesMoan4, advance, 0.3),
        Williamson => run!(CarpenterKennedy4, advance, 0.3),
        Butcher => run!(Rk4, advance, 0.3),
        Adapt | PoisonedAdapt => run!(BlanesMoan4, adapt, tolerance),
        AdaptInPlace => run!(BlanesMoan4, adapt_in_place, &vec![tolerance; x.len()][..]),
        RootMeanSquare => run!(BlanesMoan4, adapt, tolerance.rms()),
    }
}

/// This rank's block. Cuts fall anywhere, often at an end or next to it, so blocks are uneven, thin and empty,
/// and need not line up. `slabs` are cut along the first axis alone.
fn block<const D: usize>(
    shape: [usize; D],
    slabs: bool,
    world: &SimpleCommunicator,
    mut rng: Rng,
) -> Block<D> {
    if !slabs && rng.u8(..4) == 0 {
        return rhs::block_of(shape, world);
    }
    let (mut block, mut ranks) = (shape.map(|length| 0..length), 0..world.size());
    while ranks.len() > 1 {
        let (range, middle) = (
            &mut block[if slabs { 0 } else { rng.usize(..D) }],
            rng.i32(ranks.start + 1..ranks.end),
        );
        let anywhere = rng.usize(range.start..=range.end);
        let cut = [range.start, range.end.min(range.start + 1), anywhere, anywhere, anywhere]
            [rng.usize(..5)];
        match world.rank() < middle {
            true => (range.end, ranks.end) = (cut, middle),
            false => (range.start, ranks.start) = (cut, middle),
        }
    }
    block
}

/// The form `$f` on the ranks, in slabs or in this block.
macro_rules! spread {
    ($f:expr, $world:expr, $slabs:expr, $block:expr) => {
        if $slabs { $f.across($world) } else { $f.across_blocks($world, $block) }
    };
}

/// A file in the folder that the program was given.
fn path(name: &str) -> std::path::PathBuf {
    std::path::Path::new(&std::env::args().nth(1).expect("a folder")).join(name)
}

fn pick<T: Copy>(values: &[T], own: &[usize]) -> Vec<T> {
    own.iter().map(|&cell| values[cell]).collect()
}

fn ends<'a, P: Copy>(
    rng: &mut Rng,
    given: &'a (dyn Fn(f64, P) -> f64 + Sync),
) -> [Edge<'a, f64, f64, P>; 2] {
    let open = [Edge::Mirrored, Edge::Fixed(0.3), Edge::Given(given)];
    if rng.bool() { [Edge::Periodic; 2] } else { [open[rng.usize(0..3)], open[rng.usize(0..3)]] }
}

fn case(seed: u64, world: &SimpleCommunicator) {
    let mut rng = Rng::with_seed(seed);
    let task = [
        Splitting,
        Williamson,
        Butcher,
        Adapt,
        AdaptInPlace,
        RootMeanSquare,
        Poisoned,
        PoisonedAdapt,
    ][seed as usize % 8];
    let (axes, tile) = (rng.usize(0..4), rng.usize(0..6));
    let layers = if rng.bool() { rng.usize(1..8) } else { rng.usize(8..70) };
    let [rows, columns] =
        [if axes > 1 { rng.usize(1..14) } else { 1 }, if axes > 2 { rng.usize(1..9) } else { 1 }];
    let mut x: Vec<f64> = (0..layers * rows * columns).map(|_| rng.f64()).collect();
    if matches!(task, Poisoned | PoisonedAdapt) {
        let cell = rng.usize(0..x.len());
        x[cell] = f64::NAN;
    }
    let (slabs, sharing) = (rng.u8(..4) == 0, Sharing::random(&mut rng));

    macro_rules! both {
        ($shape:expr, $f:expr) => {{
            let block = block($shape, slabs, world, rng.fork());
            let own = cells($shape, &block);
            let spread = spread!(shared!($f.tile(tile), sharing), world, slabs, block).parallel();
            (solve(task, $f, &x), solve(task, spread, &pick(&x, &own)), own)
        }};
    }
    let (whole, part, own) = match axes {
        0 | 1 => {
            let given = |t: f64, i: isize| t + 0.01 * i as f64;
            let [low, high] = ends(&mut rng, &given);
            let kernel = |t: f64, i: usize, w: &[f64; 5]| {
                0.3 * w[2] * (w[0] - w[3]) + 0.1 * (w[1] - w[4]) + t * (i % 5) as f64
            };
            both!([layers], rhs::stencil(low, kernel).ends(low, high))
        }
        2 => {
            let given = |t: f64, [i, j]: [isize; 2]| t + 0.01 * (i - j) as f64;
            let faces = [(); 2].map(|()| ends(&mut rng, &given));
            let kernel = |t: f64, [i, j]: [usize; 2], w: Window2<f64, 2>| {
                0.3 * w[[0, 0]] * (w[[-2, 1]] - w[[2, -1]]) + t * ((i + 2 * j) % 5) as f64
            };
            both!([layers, rows], rhs::grid([layers, rows], Edge::Periodic, kernel).faces(faces))
        }
        _ => {
            let given = |t: f64, [i, j, k]: [isize; 3]| t + 0.01 * (i - j + k) as f64;
            let faces = [(); 3].map(|()| ends(&mut rng, &given));
            let kernel = |t: f64, [i, _, k]: [usize; 3], w: Window3<f64, 1>| {
                0.3 * w[[0, 0, 0]] * (w[[-1, 1, 0]] - w[[1, 0, -1]]) + t * ((i + k) % 3) as f64
            };
            both!(
                [layers, rows, columns],
                rhs::grid([layers, rows, columns], Edge::Periodic, kernel).faces(faces)
            )
        }
    };
    assert_eq!(part.1, whole.1, "seed {seed}, {task:?}: rank {} ended otherwise", world.rank());
    assert!(part.0 == pick(&whole.0, &own), "seed {seed}, {task:?}: cells {own:?} differ");
    if world.rank() == 0 {
        let mut hash = DefaultHasher::new();
        whole.0.hash(&mut hash);
        println!("{seed} {task:?} {layers}x{rows}x{columns} {:016x} {}", hash.finish(), part.1);
    }
}

/// Walls, coefficients, passes, a limiter, a source and the CFL pace, with a receiver and totals.
fn simulation<const D: usize>(seed: u64, world: &SimpleCommunicator) {
    let mut rng = Rng::with_seed(seed);
    let case = scenario::Scenario::<D>::random(&mut rng);
    let (slabs, sharing) = (rng.u8(..4) == 0, Sharing::random(&mut rng));
    let block = block(case.shape, slabs, world, rng.fork());
    let own = cells(case.shape, &block);
    let local =
        scenario::Scenario { x: pick(&case.x, &own), weights: pick(&case.weights, &own), ..case };
    macro_rules! solve {
        ($f:expr, $case:expr) => {{
            let mut run = Integrator::new(ShuOsher3, $f, 0.0, $case.x.clone());
            run.drive(0.3, pace::cfl(0.5), ()).expect("a smooth run");
            (run.take_trace(), run.into_state())
        }};
    }
    let (trace, whole) = solve!(scenario::build!(&case), case);
    let f = shared!(scenario::build!(&local), sharing).tile(rng.usize(..6)).parallel();
    let part = solve!(spread!(f, world, slabs, block), local);
    assert!(part.0 == trace && part.1 == pick(&whole, &own), "seed {seed}: {case:?}");
    if world.rank() == 0 {
        println!("{seed} simulation {:?} {:?}", case.shape, part.0.total(0).last());
    }
}

/// Reductions, a global operation, plain coefficients that change and a region, with a checkpoint that one process reads.
fn whole_solver<const D: usize>(seed: u64, world: &SimpleCommunicator) {
    let mut rng = Rng::with_seed(seed);
    let case = &solver::Solver::<D>::random(&mut rng);
    let (slabs, sharing) = (rng.u8(..4) == 0, Sharing::random(&mut rng));
    let block = block(case.shape, slabs, world, rng.fork());
    let (own, all) = (cells(case.shape, &block), Vec::from_iter(case.region.cells()));
    let inside = case.region.within(block.clone());
    let extra = Vec::from_iter(
        inside.cells().filter_map(|index| all.iter().position(|&other| other == index)),
    );
    let local = &solver::Solver {
        x: pick(&case.x, &own),
        extra: pick(&case.extra, &extra),
        materials: pick(&case.materials, &own),
        ..case.clone()
    };
    let [alone, together] =
        [rhs::AllRanks::new(&SimpleCommunicator::self_comm()), rhs::AllRanks::new(world)];
    let one = || solver::build!(case, |terms: &mut dyn Iterator<Item = f64>| alone.sum(terms));
    let f = solver::build!(local, |terms: &mut dyn Iterator<Item = f64>| together.sum(terms));
    let f = spread!(shared!(f, sharing).tile(rng.usize(..6)).parallel(), world, slabs, block);
    let [mut whole, mut resumed] = [(); 2].map(|()| {
        Integrator::new(
            Rkc2::estimated(),
            one(),
            0.0,
            Extended::new(case.x.clone(), case.extra.clone()),
        )
    });
    let mut part = Integrator::new(
        Rkc2::estimated(),
        f,
        0.0,
        Extended::new(local.x.clone(), local.extra.clone()),
    );
    assert_eq!((whole.advance(0.4, 0.2), part.advance(0.4, 0.2)), (Ok(()), Ok(())));
    // Only the rank that has the first cell knows of this.
    whole.coefficients_mut()[0].0 = 1;
    own.first()
        .filter(|&&cell| cell == 0)
        .into_iter()
        .for_each(|_| part.coefficients_mut()[0].0 = 1);
    let tolerance = Tolerance { relative: 0.05, absolute: 0.05 }.rms();
    assert_eq!(whole.adapt(0.6, tolerance), part.adapt(0.6, tolerance), "seed {seed}");
    let (x, y) = (whole.state(), part.state());
    assert!(
        (pick(&x.cells, &own), pick(&x.extra, &extra), whole.trace())
            == (y.cells.clone(), y.extra.clone(), part.trace()),
        "seed {seed}: {case:?}"
    );

    part.writer().expect("a sound run").npy(path("spread.npy"), part.state()).expect("a snapshot");
    part.write_checkpoint(path("spread"))
        .and_then(|()| resumed.read_checkpoint(path("spread")))
        .expect("a checkpoint");
    assert!((resumed.state(), resumed.trace()) == (whole.state(), whole.trace()), "seed {seed}");
    let before = part.state().clone();
    part.advance(1.0, 1.0).expect("a step");
    part.read_checkpoint(path("spread")).expect("a checkpoint");
    assert!(*part.state() == before, "seed {seed}");
    if world.rank() == 0 {
        whole
            .writer()
            .expect("a sound run")
            .npy(path("whole.npy"), whole.state())
            .expect("a snapshot");
        assert!(
            std::fs::read(path("whole.npy")).ok() == std::fs::read(path("spread.npy")).ok(),
            "seed {seed}"
        );
        println!("{seed} solver {:?} {:?}", case.shape, part.trace().total(0).last());
    }
}

/// Kicks and drifts with a wall, a layer, a source and a receiver, and a checkpoint that one process goes on from.
fn leapfrog(seed: u64, world: &SimpleCommunicator) {
    let mut rng = Rng::with_seed(seed);
    let shape = [rng.usize(6..30), rng.usize(6..12)];
    let block = block(shape, false, world, rng.fork());
    let (x, own) = (
        Vec::from_iter((0..shape[0] * shape[1]).map(|_| [rng.f64(), rng.f64()])),
        cells(shape, &block),
    );
    let f = || {
        rhs::Simulation::<[f64; 2]>::on(shape)
            .drift(rhs::Reach::<1, 0>, |s, p| s.cell([-1, -1]) - s.cell([0, 0]) - 0.1 * p)
            .kick(rhs::Reach::<0, 2>, |s, _| s.cell([0, 0]) - s.cell([1, 2]))
            .layer(&dsplit::Region::frame(shape, 2), rhs::Reach::<0, 0>, |_, p| -p, |_, v| -v)
            .source([3, 4], |t, _| [0.0, t])
            .receivers([[3, 4], [5, 0]])
            .staggered(dsplit::Stagger::Upper, [(1, 0)])
            .boundary(0, dsplit::Boundary::wall(1), dsplit::Boundary::wall(1))
    };
    let spread = shared!(f(), Sharing::random(&mut rng)).across_blocks(world, block).parallel();
    let mut part = Integrator::new(BlanesMoan4, spread, 0.0, pick(&x, &own));
    let [mut whole, mut resumed] =
        [(); 2].map(|()| Integrator::new(BlanesMoan4, f(), 0.0, x.clone()));
    assert_eq!((whole.advance(2.0, 0.25), part.advance(2.0, 0.25)), (Ok(()), Ok(())));
    assert!(
        (part.state(), part.trace()) == (&pick(whole.state(), &own), whole.trace()),
        "seed {seed}"
    );
    part.write_checkpoint(path("leapfrog"))
        .and_then(|()| resumed.read_checkpoint(path("leapfrog")))
        .expect("a checkpoint");
    assert_eq!((whole.advance(3.0, 0.25), resumed.advance(3.0, 0.25)), (Ok(()), Ok(())));
    assert!((resumed.state(), resumed.trace()) == (whole.state(), whole.trace()), "seed {seed}");
}

/// Advection and diffusion in turn, at the CFL pace.
fn split(seed: u64, world: &SimpleCommunicator) {
    let (mut rng, shape) = (Rng::with_seed(seed), [19, 6]);
    let block = block(shape, false, world, rng.fork());
    let (x, own) = (Vec::from_iter((0..19 * 6).map(|_| rng.f64())), cells(shape, &block));
    let on = || rhs::Simulation::<f64>::on(shape);
    let carry = || {
        on().derivative(rhs::Reach::<1, 0>, |s| s.cell([-1, 0]).powi(2) - s.cell([0, 0]).powi(2))
            .wave_speed(|s| 2.0 * s.cell([0, 0]))
    };
    let spread = || {
        on().derivative(rhs::Reach::<1, 1>, |s| {
            9.0 * (s.cell([-1, 1]) + s.cell([1, -1]) - 2.0 * s.cell([0, 0]))
        })
    };
    macro_rules! solve {
        ($x:expr $(, $way:ident $arguments:tt)?) => {{
            let parts = (rhs::part(ShuOsher3, carry()$(.$way $arguments)?), rhs::part(Rkl2::estimated(), spread()$(.$way $arguments)?));
            let mut run = Integrator::new(dsplit::schemes::Strang2, rhs::split(parts), 0.0, $x);
            run.drive(1.0, pace::cfl(0.8), ()).expect("a smooth run");
            (run.stats(), run.into_state())
        }};
    }
    let (part, whole) = (solve!(pick(&x, &own), across_blocks(world, block.clone())), solve!(x));
    assert!(part == (whole.0, pick(&whole.1, &own)), "seed {seed}");
}

/// Only the last rank's state is wrong, and all must hear of it.
fn one_rank_is_set_up_wrongly(world: &SimpleCommunicator) {
    let f = rhs::grid([6, 4], Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| w[[1, 0]]);
    let cells = 4 * rhs::share_of(6, world).len() + usize::from(world.rank() == world.size() - 1);
    let error = Integrator::new(Rk4, f.across(world), 0.0, vec![0.0; cells]).advance(1.0, 0.5);
    assert_eq!(
        error.map_err(dsplit::Error::into_kind),
        Err(ErrorKind::Mismatch { state: 25, other: 24 })
    );
}

fn main() {
    rhs::with_mpi(|world| {
        compare(world);
        Ok::<_, Infallible>(())
    });
}

fn compare(world: &SimpleCommunicator) {
    let scale: u64 =
        std::env::var("DSPLIT_CASES").map_or(1, |times| times.parse().expect("a number"));
    (0..240 * scale).for_each(|seed| case(seed, world));
    for seed in 0..30 * scale {
        simulation::<1>(seed, world);
        simulation::<2>(100 + seed, world);
        simulation::<3>(200 + seed, world);
    }
    for seed in 0..8 * scale {
        whole_solver::<1>(seed, world);
        whole_solver::<2>(100 + seed, world);
        whole_solver::<3>(200 + seed, world);
        split(seed, world);
        leapfrog(seed, world);
    }
    one_rank_is_set_up_wrongly(world);
}
