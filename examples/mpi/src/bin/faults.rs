//! Makes one rank differ from the others, in each way that could hang a job or mislead it.
//!
//! With no argument, it checks those that have a right answer against one process. `panic WHERE` and `error` must end
//! the job, `single` starts MPI without threads and ends it early, `halo BYTES` sends that much between two ranks,
//! and `files FOLDER` writes there.

use dsplit::rhs::{self, AllRanks, Rhs, Window2};
use dsplit::schemes::{BlanesMoan4, ShuOsher2, Strang2};
use dsplit::{
    Clock, Difference, Edge, Error, ErrorKind, Finish, Integrator, Tolerance, output, pace, watch,
};
use heat::cells;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use std::convert::Infallible;
use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

const SHAPE: [usize; 2] = [6, 9];
const TOLERANCE: Tolerance = Tolerance { relative: 1e-8, absolute: 1e-8 };

trait Problem: Rhs<Time = f64, Vector = [f64], Error = Infallible> {}
impl<F: Rhs<Time = f64, Vector = [f64], Error = Infallible>> Problem for F {}

fn kernel(t: f64, [i, j]: [usize; 2], w: Window2<f64, 1>) -> f64 {
    0.2 * (w[[1, 1]] - w[[-1, 0]]) + (t + (i + 3 * j) as f64).sin()
}

fn initial(own: &[usize]) -> Vec<f64> {
    own.iter().map(|&cell| 0.01 * (cell % 7) as f64).collect()
}

/// A process's part in a story: its cells, and what it needs to sum over all.
struct Cast<'a> {
    own: &'a [usize],
    all: &'a AllRanks,
}

impl Cast<'_> {
    fn find(&self, cell: usize) -> Option<usize> {
        self.own.iter().position(|&own| own == cell)
    }
}

const STORIES: [&str; 9] = [
    "state_mut",
    "probe",
    "interpolated",
    "backwards",
    "sum",
    "observer",
    "samples",
    "not a number",
    "root mean square",
];

/// The final state, and all that the ranks must agree on.
fn story(name: &str, f: impl Problem, cast: Cast) -> (Vec<f64>, String) {
    let (mut run, mut fired) =
        (Integrator::new(BlanesMoan4, f, 0.0, initial(cast.own)), Vec::new());
    let (steps, last) = (|| pace::adaptive(TOLERANCE), cast.find(53));
    // Only the rank that holds the cell sees it cross.
    let probe = |_: f64, x: &[f64]| last.map_or(1.0, |k| x[k].abs() - 0.3);
    let mut note = |t: f64, x: &mut [f64]| {
        fired.push(t);
        x.iter_mut().for_each(|x| *x *= 0.5);
        Continue(())
    };
    let outcome = match name {
        "state_mut" => run.adapt(1.0, TOLERANCE).and_then(|()| {
            last.into_iter().for_each(|k| run.state_mut()[k] += 1.0);
            run.drive(2.0, steps(), ())
        }),
        "probe" => run.drive(4.0, steps(), watch::event(probe).then(&mut note)),
        "interpolated" => run.drive(
            4.0,
            pace::fixed(0.7),
            watch::interpolated(watch::event(probe).then(&mut note)),
        ),
        "backwards" => run.drive(-4.0, pace::fixed(0.3), watch::event(probe)),
        "sum" => {
            let energy = |t: f64, x: &[f64]| cast.all.sum(x.iter().map(|x| x * x)) + 4.0 * t - 12.0;
            let range = |_: f64, x: &[f64]| {
                cast.all.max(x.iter().copied()) - cast.all.min(x.iter().copied()) - 0.9
            };
            run.drive(4.0, steps(), (watch::event(energy), watch::event(range).then(&mut note)))
        }
        "observer" => run.drive(
            4.0,
            steps(),
            watch::steps(|t, x: &[f64]| {
                if last.is_some() && probe(t, x) > 0.0 { Break(()) } else { Continue(()) }
            }),
        ),
        "samples" => {
            let times = if last.is_some() { vec![0.15, 0.55, 0.5] } else { Vec::new() };
            run.drive(4.0, pace::fixed(0.3), watch::samples(times, |_, _: &[f64]| ()))
        }
        "not a number" => run.drive(
            4.0,
            pace::fixed(0.3),
            watch::event(
                |t: f64, _: &[f64]| if last.is_some() && t > 1.0 { f64::NAN } else { 1.0 },
            ),
        ),
        _ => run.drive(2.0, pace::adaptive(TOLERANCE.rms()), ()),
    };
    let expected = match name {
        "backwards" | "sum" | "observer" => Ok(Finish::Stopped),
        "samples" => Err(ErrorKind::OutputTime),
        "not a number" => Err(ErrorKind::EventNotANumber),
        _ => Ok(Finish::End),
    };
    assert_eq!(outcome.map_err(Error::into_kind), expected, "{name}");
    assert_eq!(fired.is_empty(), !matches!(name, "probe" | "interpolated" | "sum"), "{name}");
    // Ranks that look at different times make more evaluations than one process.
    let agreed = format!("{fired:?} {} {} {}", run.time(), run.stats().steps, run.stats().rejected);
    (run.into_state(), agreed)
}

fn stories(world: &SimpleCommunicator) {
    let (f, block) = (|| rhs::grid(SHAPE, Edge::Periodic, kernel), rhs::block_of(SHAPE, world));
    let (own, every) = (cells(SHAPE, &block), (0..54).collect::<Vec<_>>());
    let (all, alone) = (AllRanks::new(world), AllRanks::new(&SimpleCommunicator::self_comm()));
    for name in STORIES {
        let whole = story(name, f(), Cast { own: &every, all: &alone });
        let part =
            story(name, f().across_blocks(world, block.clone()), Cast { own: &own, all: &all });
        assert_eq!(part, (own.iter().map(|&cell| whole.0[cell]).collect(), whole.1), "{name}");
    }

    let refusal = |block: heat::Block<2>, time| {
        let x = vec![0.0; cells(SHAPE, &block).len()];
        let mut run = Integrator::new(BlanesMoan4, f().across_blocks(world, block), 0.0, x);
        run.set_clock(Clock::at(time));
        run.advance(9.0, 0.5).map_err(Error::into_kind)
    };
    let rank = world.rank() as usize;
    assert_eq!(refusal(block, rank as f64), Err(ErrorKind::RanksDisagree));
    let half = |rows| if rank < 2 { [rows, 0..9] } else { [0..0, 0..0] };
    assert_eq!(refusal(half(0..3), 0.0), Err(ErrorKind::InvalidBlocks));
    assert_eq!(refusal(half(1 + 3 * rank..4 + 3 * rank), 0.0), Err(ErrorKind::InvalidBlocks));
    assert_eq!(
        refusal(half(rank..rank + 1), 0.0),
        Err(ErrorKind::Mismatch { state: 18, other: 54 })
    );
}

/// A flow, which knows nothing of ranks, meets this `fault` in one cell, beside a part with error control of its own.
fn split(fault: &str, f: impl Problem, own: &[usize]) -> (Vec<f64>, String) {
    let last = own.iter().position(|&cell| cell == 53);
    let decay = rhs::try_flow(|t: f64, dt: f64, x: &mut [f64]| {
        x.iter_mut().for_each(|x| *x *= (-dt).exp());
        match (last.filter(|_| t > 1.0), fault) {
            (Some(_), "error") => return Err("planned"),
            (Some(k), "not finite") => x[k] = f64::NAN,
            _ => {}
        }
        Ok(())
    });
    let parts = rhs::split((decay, rhs::part(BlanesMoan4, f).adaptive(TOLERANCE)));
    let mut run = Integrator::new(Strang2, parts, 0.0, initial(own));
    let expected = match (fault, last) {
        ("error", Some(_)) => Err(ErrorKind::Rhs("planned")),
        ("error", None) => Err(ErrorKind::Elsewhere),
        ("not finite", _) => Err(ErrorKind::NotFinite),
        _ => Ok(()),
    };
    assert_eq!(run.advance(2.0, 0.25).map_err(Error::into_kind), expected, "{fault}");
    let agreed = format!("{} {:?}", run.time(), run.stats());
    (if expected.is_ok() { run.into_state() } else { vec![0.0; own.len()] }, agreed)
}

fn splits(world: &SimpleCommunicator) {
    let (f, block) = (|| rhs::grid(SHAPE, Edge::Periodic, kernel), rhs::block_of(SHAPE, world));
    let (own, every) = (cells(SHAPE, &block), (0..54).collect::<Vec<_>>());
    for fault in ["none", "error", "not finite"] {
        let whole = split(fault, f(), &every);
        let part = split(fault, f().across_blocks(world, block.clone()), &own);
        assert_eq!(part, (own.iter().map(|&cell| whole.0[cell]).collect(), whole.1), "{fault}");
    }
}

/// A file that one rank cannot write is written by none, and all name the cell that is not finite.
fn files(folder: &Path, world: &SimpleCommunicator) {
    let f = rhs::grid(SHAPE, Edge::Periodic, kernel).across(world);
    let own = cells(SHAPE, &[rhs::share_of(6, world), 0..9]);
    let mut run = Integrator::new(ShuOsher2, f, 0.0, initial(&own));
    let (writer, x) = (run.writer().expect("a sound run"), run.state().clone());
    let [array, list] =
        ["npy", "pvd"].map(|kind| folder.join(format!("faults-{}.{kind}", world.size())));
    let mut film = writer.vtk(&list, ["u"]).expect("a series");
    film.write(0.0, &x).and_then(|()| writer.npy(&array, &x)).expect("two files");
    let read = || [&array, &list].map(|path| std::fs::read(path).expect("a file"));
    let (before, is_guilty) = (read(), world.rank() == 1);
    let other = vec![7.0; x.len() + usize::from(is_guilty)];
    for outcome in [film.write(1.0, &other), writer.npy(&array, &other)] {
        let error = outcome.expect_err("a failure on every rank");
        assert_eq!(matches!(error.kind(), output::ErrorKind::Elsewhere), !is_guilty, "{error}");
    }
    assert!(read() == before);
    film.write(1.0, &x).expect("a frame");
    assert_eq!(String::from_utf8_lossy(&read()[1]).matches("<DataSet").count(), 2);
    let image = |k| std::fs::read(folder.join(format!("faults-{}-0000{k}.vti", world.size()))).ok();
    assert!(image(0).is_some() && image(0) == image(1));

    let f = rhs::grid(
        SHAPE,
        Edge::Periodic,
        |_: f64, at, _: Window2<f64, 1>| if at == [4, 7] { f64::NAN } else { 0.0 },
    );
    let error =
        Integrator::new(ShuOsher2, f.across(world), 0.0, x).advance(1.0, 1.0).expect_err("a NaN");
    assert_eq!(error.cell(), Some((&[4, 7][..], 0)));
}

/// The last rank alone is set up in another way, and all are told how.
fn differences(world: &SimpleCommunicator) {
    let odd = world.rank() + 1 == world.size();
    let cases = [
        Difference::Edges,
        Difference::Shape,
        Difference::Scheme,
        Difference::End,
        Difference::Step,
    ];
    for case in cases {
        let differs = |own| odd && case == own;
        let shape = if differs(Difference::Shape) { [6, 10] } else { SHAPE };
        let edge = if differs(Difference::Edges) { Edge::Mirrored } else { Edge::Periodic };
        let f = rhs::grid(shape, edge, kernel).across(world);
        let x = vec![0.5; shape[1] * rhs::share_of(6, world).len()];
        let [end, step] =
            [Difference::End, Difference::Step].map(|own| if differs(own) { 0.5 } else { 1.0 });
        let refusal = match differs(Difference::Scheme) {
            true => Integrator::new(ShuOsher2, f, 0.0, x).advance(end, step),
            false => Integrator::new(BlanesMoan4, f, 0.0, x).advance(end, step),
        };
        assert_eq!(refusal.map_err(Error::into_kind), Err(ErrorKind::RanksDiffer(case)));
    }
}

/// Kernels run on the pool that was given, and on some cells before the halo has been waited for.
fn pool_and_overlap(world: &SimpleCommunicator) {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .thread_name(|_| "given".into())
        .build()
        .expect("a pool");
    let shape = [256 * world.size() as usize, 64];
    let f = rhs::grid(shape, Edge::Periodic, |_: f64, _, _: Window2<f64, 1>| {
        f64::from(std::thread::current().name() == Some("given"))
    });
    let f = f.caches(32 << 10, 512 << 10).across(world).parallel_in(pool);
    let mut run = Integrator::new(ShuOsher2, f, 0.0, vec![0.0; 256 * 64]);
    run.step(1.0);
    assert!(run.state().iter().all(|&x| x == 1.0));
    // Two evaluations of radius 1 read two rows of each neighbour.
    let effort = run.effort().expect("a tiled step");
    assert_eq!((effort.overlapped, effort.bytes_sent), (252 * 64, 4 * 64 * 8));
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok());
}

fn panic(place: &str, world: &SimpleCommunicator) {
    let guilty = world.rank() == 1;
    let fail = |here: &[&str]| assert!(!(guilty && here.contains(&place)), "the planned panic");
    fail(&["before"]);
    let f = rhs::grid(SHAPE, Edge::Periodic, |t: f64, _, _: Window2<f64, 1>| {
        if t > 0.5 {
            fail(&["kernel", "caught"]);
        }
        0.0
    });
    let x = vec![0.0; 9 * rhs::share_of(6, world).len()];
    let mut run = Integrator::new(BlanesMoan4, f.across(world).parallel(), 0.0, x);
    let observer = watch::steps(|_, _: &[f64]| {
        fail(&["observer"]);
        Continue(())
    });
    let drive = || run.drive(1.0, pace::fixed(0.25), observer);
    _ = if place == "caught" { catch_unwind(AssertUnwindSafe(drive)).ok() } else { Some(drive()) };
    fail(&["between"]);
    drop(run);
    fail(&["after"]);
    world.barrier();
}

/// Two rows pull on each other, so that Heun's step of 1 takes `u` to `1.5 u + v`.
fn halo(bytes: usize, world: &SimpleCommunicator) {
    let (length, rank) = (bytes.div_ceil(8), world.rank() as usize);
    let value = |row: usize, k: usize| (k % 1021 + 5 * row) as f64;
    let f = rhs::grid([2, length], Edge::Fixed(0.0), |_: f64, _, w: Window2<f64, 1>| {
        w[[-1, 0]] + w[[1, 0]]
    });
    let x: Vec<f64> = (0..length).map(|k| value(rank, k)).collect();
    let mut run = Integrator::new(ShuOsher2, f.depth(2).across(world), 0.0, x);
    run.step(1.0);
    assert!(run.effort().expect("a tiled step").bytes_sent >= bytes);
    assert!(
        run.state()
            .iter()
            .enumerate()
            .all(|(k, &x)| x == 1.5 * value(rank, k) + value(1 - rank, k))
    );
}

fn single() {
    let universe = mpi::initialize().expect("one start");
    let world = universe.world();
    let (f, x) = (
        || rhs::grid(SHAPE, Edge::Periodic, kernel).across(&world),
        || vec![0.0; 9 * rhs::share_of(6, &world).len()],
    );
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("a pool");
    let refused = Integrator::new(ShuOsher2, f().parallel_in(pool), 0.0, x()).try_step(0.1);
    assert_eq!(refused.map_err(Error::into_kind), Err(ErrorKind::ThreadSupport));
    assert_eq!(Integrator::new(ShuOsher2, f().parallel(), 0.0, x()).try_step(0.1), Ok(()));

    let mut late = Integrator::new(ShuOsher2, f(), 0.0, x());
    late.step(0.1);
    let (kept, all) = (late.state().to_vec(), AllRanks::new(&world));
    drop(universe);
    assert_eq!(late.advance(1.0, 0.1).map_err(Error::into_kind), Err(ErrorKind::MpiEnded));
    assert_eq!(late.state()[..], kept);
    drop((late, all));
}

/// MPI has been started with `Threading::Funneled`.
fn off_the_main_thread() {
    let attempt = || {
        let f = rhs::stencil(Edge::Periodic, |_t: f64, _i, w: &[f64; 3]| w[0] - w[1]);
        let f = f.across(&SimpleCommunicator::world());
        Integrator::new(ShuOsher2, f, 0.0, vec![1.0; 4])
            .advance(1.0, 0.5)
            .map_err(|error| *error.kind())
    };
    assert_eq!(std::thread::spawn(attempt).join().expect("no panic"), Err(ErrorKind::MpiThread));
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments == ["single"] {
        return single();
    }
    rhs::with_mpi(|world| {
        match &arguments[..] {
            [task, place] if task == "panic" => panic(place, world),
            [task] if task == "error" && world.rank() == 1 => return Err("the planned error"),
            [task, folder] if task == "files" => files(Path::new(folder), world),
            [task, bytes] if task == "halo" => halo(bytes.parse().expect("a number"), world),
            _ => {
                pool_and_overlap(world);
                stories(world);
                splits(world);
                differences(world);
                off_the_main_thread();
            }
        }
        Ok(())
    });
}
