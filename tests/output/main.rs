//! Checkpoints and snapshots. `tests/output/run` also has NumPy and VTK read what this writes.

#[path = "../../examples/wave/heap.rs"]
mod heap;
#[path = "../support/solver.rs"]
mod solver;

mod basin;
mod contract;
mod files;

use dsplit::output::ErrorKind;
use dsplit::rhs::{self, Reach, Simulation, Window2};
use dsplit::schemes::{Rk4, ShuOsher3, Strang2};
use dsplit::{
    Edge, Extended, Fields, Integrator, Region, Tolerance, pace, stabilised::Rkc2, watch,
};
use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::{convert::Infallible, fs};

/// An empty folder.
fn folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("output").join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).map(|()| folder).unwrap()
}

#[test]
fn a_whole_solver_resumes_bit_for_bit_on_other_threads() {
    let path = folder("resumed").join("run");
    for seed in 0..12 {
        let case = &solver::Solver::<2>::random(&mut fastrand::Rng::with_seed(seed));
        let [mut run, mut resumed] = [(1, 1.0), (3, f64::NAN)].map(|(threads, scale)| {
            let f = solver::build!(case, |terms: &mut dyn Iterator<Item = f64>| terms.sum())
                .receivers([[0, 0]]);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let x = Extended::new(
                case.x.iter().map(|cell| cell.map(|x| scale * x)).collect(),
                case.extra.clone(),
            );
            Integrator::new(ShuOsher3, f.parallel_in(pool), 0.0, x)
        });
        run.drive(0.7, pace::cfl(0.5), ()).unwrap();
        run.write_checkpoint(&path).and_then(|()| resumed.read_checkpoint(&path)).unwrap();
        assert_eq!(run.drive(1.5, pace::cfl(0.5), ()), resumed.drive(1.5, pace::cfl(0.5), ()));
        assert!(
            (run.state(), run.stats(), run.trace())
                == (resumed.state(), resumed.stats(), resumed.trace()),
            "seed {seed}"
        );
    }
}

#[test]
fn an_operation_goes_on_from_its_last_solution() {
    let path = folder("solution").join("run");
    // The solution counts the calls, and sums their sources.
    let start = || {
        let f = Simulation::<f32>::on([3, 5]).derivative(Reach::<0, 0>, |_| 0.0).operation(
            (Reach::<0, 0>, |s| s.index()[1] as f32),
            |_, column: &mut [f32], sums: &mut [[f32; 2]]| {
                sums.iter_mut().zip(column).for_each(|(sum, j)| *sum = [sum[0] + 1.0, sum[1] + *j])
            },
            (Reach::<0, 0>, |s| {
                let [calls, sum]: [f32; 2] = s.passed([0, 0]);
                calls + sum
            }),
        );
        Integrator::new(Rk4, f, 0.0, vec![0.0; 15])
    };
    let (mut run, mut resumed) = (start(), start());
    run.advance(1.0, 0.5).unwrap();
    run.write_checkpoint(&path).and_then(|()| resumed.read_checkpoint(&path)).unwrap();
    resumed.advance(2.0, 0.5).unwrap();
    // It sees the first state, and then four values in each step.
    assert_eq!(resumed.state(), &Vec::from_iter((0..15).map(|k| 17.0 * (1 + k % 5) as f32)));
}

type Rod<F> = Integrator<Rkc2, F, Vec<f64>>;

fn rod(
    cells: usize,
) -> Rod<impl rhs::Traced<Time = f64, Vector = [f64], Error = Infallible, Cell = f64>> {
    let f = Simulation::<f64>::on([cells])
        .derivative(Reach::<1, 1>, |s| s.cell([-1]) - 2.0 * s.cell([0]) + s.cell([1]));
    Integrator::new(
        Rkc2::estimated(),
        f.receivers([[2]]).totals(|s| [s.cell([0])]),
        0.0,
        (0..cells).map(|i| i as f64).collect(),
    )
}

const LOOSE: Tolerance = Tolerance { relative: 1e-2, absolute: 1e-2 };

/// The file is that of `rod(6)` after `adapt(1.0, LOOSE)`.
#[test]
fn a_checkpoint_of_the_first_version_opens_whole() {
    let mut run = rod(6);
    run.read_checkpoint(concat!(env!("CARGO_MANIFEST_DIR"), "/released/rod.checkpoint")).unwrap();
    let (trace, angle) = (run.trace(), std::f64::consts::TAU / 6.0);
    assert!(
        run.time() == 1.0
            && trace.times().len() as u64 == run.stats().steps + 1
            && trace.total(0).all(|mass| (mass - 15.0).abs() < 1e-13)
    );
    assert_eq!(
        (trace.receiver(0).next(), trace.receiver(0).last()),
        (Some(2.0), Some(run.state()[2]))
    );
    for (i, x) in (0..).zip(run.state()) {
        let wave = |k: i32, j: i32| {
            f64::from(j)
                * (angle * f64::from(k * (i - j))).cos()
                * (2.0 * (angle * f64::from(k)).cos() - 2.0).exp()
        };
        assert!((x - (0..36).map(|n| wave(n / 6, n % 6) / 6.0).sum::<f64>()).abs() < 0.05);
    }
    assert!(run.adapt(2.0, LOOSE).is_ok());
}

/// An oscillator by kicks and drifts, whose drifts merge across steps.
fn verlet() -> Integrator<
    Strang2,
    impl rhs::Rhs<Time = f64, Vector = [f64; 2], Error = std::convert::Infallible>,
    [f64; 2],
> {
    let drift = rhs::flow(|_: f64, dt, x: &mut [f64; 2]| x[0] += dt * x[1]);
    let kick = rhs::flow(|_: f64, dt, x: &mut [f64; 2]| x[1] -= dt * x[0]);
    Integrator::new(Strang2, rhs::split((drift, kick)), 0.0, [1.0, 0.0])
}

/// The file is that of `verlet()`, on its way to 2 by steps of 0.1, where a watcher stopped it at 1.
#[test]
fn a_checkpoint_of_the_second_version_opens_whole() {
    let mut run = verlet();
    run.read_checkpoint(concat!(env!("CARGO_MANIFEST_DIR"), "/released/verlet.checkpoint"))
        .unwrap();
    let (angle, before) = (0.995_f64.acos(), run.stats().evaluations);
    assert!(run.time() == 1.0 && (run.state()[0] - (10.0 * angle).cos()).abs() < 1e-14);
    run.advance(2.0, 0.1).unwrap();
    let mut whole = verlet();
    whole.advance(2.0, 0.1).unwrap();
    assert!((run.state()[0] - (20.0 * angle).cos()).abs() < 1e-14);
    assert_eq!((run.state(), run.stats().evaluations - before), (whole.state(), 21));
}

#[test]
fn a_checkpoint_whose_layer_lies_elsewhere_is_refused() {
    let layered = |cells| {
        let f = Simulation::<f64>::on([10]).derivative(Reach::<0, 0>, |_| 0.0);
        let f = f.region_with_fields(&Region::new([[cells]]), Reach::<0, 0>, |s, _: f64| {
            (0.0, s.cell([0]))
        });
        Integrator::new(Strang2, f, 0.0, Extended::new(vec![1.0; 10], vec![0.0; 2]))
    };
    let path = folder("layer").join("run");
    layered(0..2).write_checkpoint(&path).unwrap();
    let error = layered(8..10).read_checkpoint(&path).unwrap_err().to_string();
    assert!(error.contains("start at [[0]], but those of the run at [[8]]"), "{error}");
    layered(0..2).read_checkpoint(&path).unwrap();
}

#[test]
fn a_damaged_checkpoint_is_an_error_that_changes_nothing() {
    let (folder, mut run, mut other) = (folder("damaged"), rod(6), rod(6));
    let (good, bad) = (folder.join("good"), folder.join("bad"));
    run.adapt(0.3, LOOSE).unwrap();
    run.write_checkpoint(&good).unwrap();
    let bytes = fs::read(&good).unwrap();
    let mut read = |bytes: &[u8]| {
        fs::write(&bad, bytes).unwrap();
        let error = other.read_checkpoint(&bad).unwrap_err();
        assert!(
            other.time() == 0.0
                && other.state() == rod(6).state()
                && error.to_string().contains("bad: ")
        );
        error
    };
    for at in 0..bytes.len() {
        assert!(matches!(read(&bytes[..at]).kind(), ErrorKind::CutShort), "{at} bytes");
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        assert!(at < 24 || matches!(read(&changed).kind(), ErrorKind::Corrupt), "byte {at}");
        read(&changed);
    }
    assert!(matches!(read(b"{\"json\": true}").kind(), ErrorKind::Foreign));
    assert!(matches!(read(&[&bytes[..8], &[3], &bytes[9..]].concat()).kind(), ErrorKind::Newer(3)));
    let error = rod(7).read_checkpoint(&good).unwrap_err().to_string();
    assert!(
        error.contains("has [6] cells of 1 f64") && error.contains("the run has [7] cells"),
        "{error}"
    );
    assert!(matches!(
        other.read_checkpoint(folder.join("none")).unwrap_err().kind(),
        ErrorKind::Io(_)
    ));

    // Neither a state that is lost nor a failure to write takes the old one away.
    fs::create_dir(folder.join("good.partial")).unwrap();
    assert!(matches!(other.write_checkpoint(&good).unwrap_err().kind(), ErrorKind::Io(_)));
    other.state_mut()[0] = f64::NAN;
    assert!(matches!(other.write_checkpoint(&good).unwrap_err().kind(), ErrorKind::Run(_)));
    assert_eq!(fs::read(&good).unwrap(), bytes);
}

/// Field `k` of the cell `[i, j]` is `100 k + 10 i + j + t`.
#[test]
fn snapshots_are_written_for_other_programs_to_check() {
    let (folder, value) =
        (folder("snapshots"), |cell: usize, k: usize| (100 * k + cell / 4 * 10 + cell % 4) as f32);
    let f = || rhs::grid([3, 4], Edge::Periodic, |_: f32, _, _: Window2<[f32; 2], 1>| [1.0; 2]);
    let mut run = Integrator::new(
        Rk4,
        f(),
        0.0,
        Vec::from_iter((0..12).map(|cell| [value(cell, 0), value(cell, 1)])),
    );
    let writer = run.writer().unwrap();
    writer.npy(folder.join("cells.npy"), run.state()).unwrap();
    assert!(matches!(
        writer.npy(folder.join("short.npy"), &run.state()[1..]).unwrap_err().kind(),
        ErrorKind::Shape(_)
    ));
    assert!(matches!(
        writer.vtk(folder.join("cells.npy"), ["u", "v"]).err().unwrap().kind(),
        ErrorKind::Foreign
    ));
    // The second series goes on from the first, as after a checkpoint at t = 1.
    for (start, end) in [(0.0, 2.0), (1.0, 3.0)] {
        run.advance(start, 1.0).unwrap();
        let mut series =
            writer.vtk(folder.join("a & b.pvd"), ["u", "<v>"]).unwrap().spacing([0.5, 0.25]);
        let write = watch::snapshots([0.0, 1.0, 2.0, 3.0], |t, x| {
            series.write(t, x).unwrap();
            Continue(())
        });
        run.drive(end, pace::fixed(1.0), write).unwrap();
    }
    assert_eq!(
        fs::read_to_string(folder.join("a & b.pvd")).unwrap().matches("<DataSet").count(),
        4
    );
    let mut apart = Integrator::new(
        Rk4,
        f().by_field(),
        0.0,
        Fields([0, 1].map(|k| Vec::from_iter((0..12).map(|cell| value(cell, k))))),
    );
    let writer = apart.writer().unwrap();
    writer.npy(folder.join("fields.npy"), apart.state()).unwrap();
    writer
        .vtk(folder.join("fields.pvd"), ["u", "<v>"])
        .unwrap()
        .spacing([0.5, 0.25])
        .write(0.0, apart.state())
        .unwrap();
}

#[test]
fn no_file_takes_a_copy_of_the_state() {
    let (folder, cells) = (folder("memory"), 500_000);
    let heat = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - 2.0 * w[1] + w[2]);
    let mut run = Integrator::new(dsplit::stabilised::Rkl1::stages(1), heat, 0.0, vec![1.0; cells]);
    let writer = run.writer().unwrap();
    let mut series = writer.vtk(folder.join("heat.pvd"), ["u"]).unwrap();
    let write = watch::snapshots([0.2], |t, x| {
        series.write(t, x).and_then(|()| writer.npy(folder.join("heat.npy"), x)).unwrap();
        Continue(())
    });
    let (_, peak, _) = heap::measure(|| {
        run.drive(0.2, pace::fixed(0.2), write).unwrap();
        run.write_checkpoint(folder.join("heat"))
            .and_then(|()| run.read_checkpoint(folder.join("heat")))
            .unwrap();
    });
    assert!(
        peak < cells && fs::metadata(folder.join("heat.npy")).unwrap().len() > 8 * cells as u64
    );
}
