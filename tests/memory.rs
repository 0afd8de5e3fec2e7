//! What is really held, and when it is allocated.

#[path = "../examples/wave/heap.rs"]
mod heap;

use dsplit::rhs::{self, Rhs, Window};
use dsplit::schemes::{BlanesMoan4, Butcher6, CarpenterKennedy4, KennedyCarpenterLewis4};
use dsplit::{AnyScheme, Control, Edge, Integrator, SchemeChoice, Simd, Tolerance, pace};
use std::convert::Infallible;
use std::sync::Arc;

const TOLERANCE: Tolerance = Tolerance { relative: 1e-4, absolute: 1e-4 };
const CELLS: usize = 1 << 18;
/// Levels 1 and 2 of a Skylake, a Zen 3, a Zen 5 and a Sapphire Rapids.
const CACHES: [[usize; 2]; 4] =
    [[32 << 10, 256 << 10], [32 << 10, 512 << 10], [48 << 10, 1 << 20], [48 << 10, 2 << 20]];

/// States held after construction. Stepping must allocate nothing.
fn states(
    scheme: impl SchemeChoice,
    f: impl Rhs<Time = f64, Vector = [f64], Error = Infallible>,
) -> f64 {
    let (mut run, bytes, _) = heap::measure(|| Integrator::new(scheme, f, 0.0, vec![0.5; CELLS]));
    let (outcome, _, allocations) = heap::measure(|| run.advance(0.15, 0.1));
    assert_eq!((outcome, allocations), (Ok(()), 0));
    let (held, plan) = (bytes as f64 / (8 * CELLS) as f64, run.plan().unwrap());
    // A plan leaves out the weights and some short lists, which are a few kilobytes.
    assert!((0.0..0.01).contains(&(held - plan.states)), "{held}, and {plan}");
    held
}

#[test]
fn no_form_allocates_in_a_fixed_step() {
    use rhs::{Reach, Simulation};
    let line = || rhs::stencil(Edge::Fixed(1.0), |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
    let wall = || dsplit::Boundary::closure(3, |_, _, inside: &[f64]| inside[2]);
    let speeds = vec![1.0; CELLS];
    let simulation = Simulation::<f64>::on([512, 512])
        .coefficients(&speeds[..])
        .each_stage((), |t, ()| t)
        .pass(Reach::<0, 1>, |s| s.coefficients([0, 0]) * s.cell([0, 1]))
        .derivative(Reach::<1, 0>, |s| s.passed([0, -1]) * s.stage())
        .source([3, 4], |t, _| t)
        .boundary(1, wall(), wall());
    for scheme in ["Rk4", "BlanesMoan4"].map(|name| name.parse::<AnyScheme>().unwrap()) {
        assert!(states(scheme, rhs::compact(rhs::pointwise(|_: f64, x: &[f64], i| -x[i]))) >= 2.0);
        assert!(states(scheme, rhs::hooked(line(), |_, x| x[0] = 0.0)) >= 2.0);
    }
    let simulation =
        simulation.limiter(Reach::<1, 1>, |s| s.cell([1, 0])).wave_speed(|s| s.cell([0, 0]));
    let mut run = Integrator::new(Butcher6, simulation, 0.0, vec![0.5; CELLS]);
    assert_eq!(heap::measure(|| run.advance(0.15, 0.1)), (Ok(()), 0, 0));

    let rates = [1.0; 300];
    let mut members = Integrator::new(
        Butcher6,
        rhs::ensemble(&rates, |_: f64, k, x: &[f64; 2]| [x[1], k * x[0]]),
        0.0,
        vec![[1.0; 2]; 300],
    );
    assert_eq!(heap::measure(|| members.advance(0.15, 0.1)), (Ok(()), 0, 0));
    let f = rhs::stencil(Edge::Mirrored, |_: f64, _, w: &[[f64; 2]; 3]| w[0]).by_field();
    let mut fields =
        Integrator::new(Butcher6, f, 0.0, dsplit::Fields([vec![1.0; 300], vec![1.0; 300]]));
    assert_eq!(heap::measure(|| fields.advance(0.15, 0.1)), (Ok(()), 0, 0));
}

#[test]
fn kicks_and_drifts_hold_one_state_and_row_kernels_allocate_nothing() {
    use rhs::{Reach, Simulation};
    let wall = || dsplit::Boundary::closure(1, |_, _, inside: &[[f32; 2]]| inside[0]);
    let wave = Simulation::<[f32; 2]>::on([2048, 512])
        .drift(Reach::<0, 0>, |s, _| s.cell([0, 0]))
        .kick(Reach::<1, 1>, |s, _| s.cell([1, 0]) - s.cell([0, -1]))
        .boundary(1, wall(), wall())
        .caches(32 << 10, 512 << 10);
    let (mut run, bytes, _) = heap::measure(|| {
        Integrator::new(dsplit::schemes::Strang2, wave, 0.0, vec![[0.5; 2]; 1 << 20])
    });
    assert!(bytes < (1.25 * (8 << 20) as f64) as usize, "{bytes}");
    assert_eq!(heap::measure(|| run.advance(0.5, 0.1)), (Ok(()), 0, 0));

    let wall =
        || dsplit::Boundary::slices(1, |_, _, inside: &[f64], ghost| ghost.copy_from_slice(inside));
    let rows = Simulation::<f64>::on([64, 64])
        .fields(7)
        .derivative([1, 1], |row, slopes| slopes.field(6).copy_from_slice(row.cells(0, [1, -1])));
    let mut run = Integrator::new(
        CarpenterKennedy4,
        rows.boundary(0, wall(), wall()),
        0.0,
        vec![0.5; 7 << 12],
    );
    assert_eq!(heap::measure(|| run.advance(0.5, 0.1)), (Ok(()), 0, 0));
}

#[test]
fn sweeps_hold_their_registers_and_no_more() {
    let f = || rhs::pointwise(|_: f64, x: &[f64], i| -x[i]);
    let held = [
        states(BlanesMoan4, f()),
        states(CarpenterKennedy4, f()),
        states(KennedyCarpenterLewis4, f()),
        states(CarpenterKennedy4, rhs::filling(|_: f64, x: &[f64], dx: &mut [f64]| dx[0] = x[0])),
        states(CarpenterKennedy4, rhs::accumulating(|_: f64, _, _: &[f64], _, _: &mut [f64]| ())),
    ];
    for (held, expected) in held.into_iter().zip([2.0, 2.0, 3.0, 3.0, 2.0]) {
        assert!((held - expected).abs() < 1e-4, "{held}");
    }
}

#[test]
fn tiles_hold_one_state() {
    let f = || rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
    for [first, second] in CACHES {
        for simd in [Simd::Baseline, Simd::Avx2, Simd::Widest] {
            let f = || f().caches(first, second).simd(simd);
            let held = [states(BlanesMoan4, f()), states(Butcher6, f())];
            assert!(held.iter().all(|&held| held < 1.05), "{second}, {simd:?}: {held:?}");
        }
    }
}

#[test]
fn arrays_never_touch_the_heap() {
    let (_, _, allocations) = heap::measure(|| {
        let f = rhs::filling(|_: f32, x: &[f32], dx: &mut [f32]| dx[0] = x[1]);
        Integrator::new(Butcher6, f, 0.0, [1.0; 100]).advance(1.0, 0.1).unwrap();
        let f = rhs::returning(|_: f64, x: &[f64; 1]| *x);
        Integrator::new(BlanesMoan4, f, 0.0, [1.0]).adapt(1.0, TOLERANCE).unwrap();
    });
    assert_eq!(allocations, 0);
}

#[test]
fn error_control_in_place_needs_no_third_register() {
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::pointwise(|_: f64, x: &[f64], i| -x[i]),
        0.0,
        vec![0.5; 1000],
    );
    let control = Control::new(TOLERANCE).first_step(4.0);
    assert_eq!(heap::measure(|| run.adapt_in_place(4.0, control)), (Ok(()), 0, 0));
    assert!(run.stats().rejected > 0);
    // A checkpoint is one state, made once.
    assert!((8000..8200).contains(&heap::measure(|| run.adapt(5.0, TOLERANCE)).1));
    assert_eq!(heap::measure(|| run.adapt(6.0, TOLERANCE)), (Ok(()), 0, 0));
}

#[test]
fn reserving_leaves_nothing_to_allocate() {
    let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
    let mut run = Integrator::new(KennedyCarpenterLewis4, f, 0.0, vec![0.5; 1000]);
    let (pace, watch) =
        (pace::adaptive(TOLERANCE), dsplit::watch::samples([0.5], |_, _: &[f64]| ()));
    run.reserve(&pace, &watch);
    assert_eq!(heap::measure(|| run.drive(1.0, pace, watch)), (Ok(dsplit::Finish::End), 0, 0));
}

#[test]
fn grids_hold_little_more_than_one_state() {
    for caches in CACHES {
        assert!(states(BlanesMoan4, plane(caches)) < 1.05, "{caches:?}");
    }
}

fn plane([first, second]: [usize; 2]) -> impl Rhs<Time = f64, Vector = [f64], Error = Infallible> {
    let kernel = |_: f64, _, w: rhs::Window2<f64, 1>| w[[1, 0]] - w[[0, 1]];
    rhs::grid([2048, 128], Edge::Periodic, kernel).caches(first, second)
}

fn pool(threads: usize) -> Arc<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().into()
}

/// States held for fixed steps on a grid of `N` fields and radius `R`. Zeros that nothing touches cost no memory.
fn reserved<const D: usize, const N: usize, const R: usize>(
    scheme: impl SchemeChoice,
    shape: [usize; D],
    edge: Edge<'static, f64, [f64; N], [isize; D]>,
    (pool, [level_1, level_2]): (&Arc<rayon::ThreadPool>, [usize; 2]),
) -> f64 {
    let cells = shape.iter().product();
    let ((), bytes, _) = heap::measure(|| {
        let f = rhs::grid(shape, edge, first::<D, N, R>).caches(level_1, level_2);
        Integrator::new(scheme, f.parallel_in(pool.clone()), 0.0, vec![[0.0; N]; cells])
            .reserve(&pace::fixed(0.1), &());
    });
    bytes as f64 / (8 * N * cells) as f64
}

fn first<const D: usize, const N: usize, const R: usize>(
    _: f64,
    _: [usize; D],
    w: Window<'_, [f64; N], D, R>,
) -> [f64; N] {
    w[[0; D]]
}

#[test]
fn many_threads_hold_little_more_than_one_state() {
    for (threads, most) in [(1, 1.3), (2, 1.3), (8, 1.3), (16, 1.3), (64, 1.5)] {
        let pool = pool(threads);
        for caches in CACHES {
            let held = reserved::<3, 1, 1>(BlanesMoan4, [384; 3], Edge::Periodic, (&pool, caches));
            assert!(held < most, "{threads}, {caches:?}: {held}");
        }
    }
}

#[test]
fn no_large_grid_holds_much_more_than_sweeps_would() {
    fn check(scheme: AnyScheme, rng: &mut fastrand::Rng, pools: &[Arc<rayon::ThreadPool>]) {
        if scheme.registers() > 2 || scheme.is_complex() {
            return;
        }
        let machine = (&pools[rng.usize(..pools.len())], CACHES[rng.usize(..CACHES.len())]);
        // A hundred million bytes, in any shape.
        let mut shape = |fields: usize, most: f64| {
            let [a, b] = [(); 2].map(|()| most.powf(rng.f64()) as usize);
            let mut shape = [a, b, 12_500_000_usize.div_ceil(fields * a * b)];
            rng.shuffle(&mut shape);
            shape
        };
        let (thin, fat, [a, b, c]) = (shape(1, 1000.0), shape(8, 300.0), shape(2, 1000.0));
        let held = [
            reserved::<3, 1, 1>(scheme, thin, Edge::Periodic, machine),
            reserved::<3, 8, 4>(scheme, fat, Edge::Mirrored, machine),
            reserved::<3, 8, 4>(scheme, [128; 3], Edge::Periodic, machine),
            reserved::<2, 2, 3>(scheme, [a, b * c], Edge::Periodic, machine),
        ];
        let threads = machine.0.current_num_threads();
        assert!(
            held.iter().all(|&held| held < 2.1),
            "{} on {threads}: {held:?} {thin:?} {fat:?} {a}",
            scheme
        );
    }
    let (mut rng, pools) = (fastrand::Rng::with_seed(1), [1, 2, 7, 16, 64, 192].map(pool));
    AnyScheme::all().for_each(|scheme| check(scheme, &mut rng, &pools));
}

#[test]
fn error_control_on_tiles_holds_two_states() {
    for caches in CACHES {
        let (outcome, bytes, _) = heap::measure(|| {
            Integrator::new(KennedyCarpenterLewis4, plane(caches), 0.0, vec![0.5; CELLS])
                .adapt(1e-7, Control::new(TOLERANCE.rms()).first_step(1.0))
        });
        assert!(outcome.is_ok() && (bytes as f64) < 2.05 * (8 * CELLS) as f64, "{bytes}");
    }
}

/// No other test here may use the global pool.
#[test]
fn threads_allocate_only_in_the_first_step_and_leave_the_global_pool_alone() {
    for (depth, members) in [(0, 1), (0, 2), (2, 1), (1, 4)] {
        let f = rhs::grid([24, 16, 8], Edge::Periodic, |_: f64, _, w: rhs::Window3<f64, 1>| {
            w[[1, 0, 0]]
        });
        let f = f.depth(depth).divided([2, 2, 1], members).parallel();
        let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, vec![0.5; 24 * 16 * 8]);
        pool(4).install(|| {
            run.step(0.1);
            assert_eq!(heap::measure(|| run.advance(0.35, 0.1)), (Ok(()), 0, 0));
        });
    }
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok());
}
