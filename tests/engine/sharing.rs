//! However a step is cut into segments and parts, and shared among threads, it changes no bit.

use crate::grid::{Case, kernel};
use crate::support::{bits, cases, each_kind, pool, progress, promptly, tolerance};
use crate::threading::{Sharing, shared};
use dsplit::rhs::{self, Rhs, Window, Window3};
use dsplit::schemes::*;
use dsplit::{Adaptive, Control, Edge, Integrator, Norm, Scheme, Stats};
use std::convert::Infallible;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

trait Problem: Rhs<Time = f64, Vector = [f64], Error = Infallible> {}
impl<F: Rhs<Time = f64, Vector = [f64], Error = Infallible>> Problem for F {}

fn tiled<const D: usize, const R: usize>(
    case: &Case<D>,
    sharing: Sharing,
    threads: usize,
) -> impl Problem + use<D, R> {
    let f = rhs::grid(case.shape, Edge::Periodic, |t, index, w: Window<f64, D, R>| {
        kernel(t, index, R, |offset| w[offset])
    });
    shared!(f.faces(case.faces()).tile(case.tile), sharing).parallel_in(pool(threads))
}

fn swept<const D: usize>(case: &Case<D>, radius: usize) -> impl Problem {
    rhs::pointwise(move |t, x: &[f64], i| case.derivative(radius, t, x, i))
}

/// A long step, so that the farthest cell of the halo still shows in the last bit.
fn stepped(scheme: impl Scheme, f: impl Problem, x: &[f64]) -> Vec<u64> {
    let mut run = Integrator::new(scheme, f, 0.5, x.to_vec());
    run.advance(0.7, 0.2).unwrap();
    bits(run.state())
}

#[test]
fn fixed_steps_equal_the_sweep() {
    fn check<S: Scheme + Copy, const D: usize, const R: usize>(
        scheme: S,
        _: [[(); R]; D],
        count: u64,
    ) {
        for (_, mut rng) in cases(count) {
            rng.seed(rng.clone().u64(..) ^ S::EVALUATIONS as u64);
            let (case, sharing, threads) =
                (Case::<D>::random(&mut rng), Sharing::random(&mut rng), rng.usize(1..7));
            let x = case.state(&mut rng);
            let same = stepped(scheme, tiled::<D, R>(&case, sharing, threads), &x)
                == stepped(scheme, swept(&case, R), &x);
            assert!(same, "{} on {threads}: {sharing:?} {case:?}", S::NAME);
        }
    }
    each_kind!(check, [[(); 2]; 2], 25);
    each_kind!(check, [[(); 1]; 3], 10);
    check(NiegemannDiehlBusch4S14, [[(); 2]; 2], 25);
    check(DormandPrince5, [[(); 2]; 2], 25);
}

/// The grids are deep enough for the rings to go round, and wide enough for many chunks.
#[test]
fn a_shared_wavefront_equals_the_sweep() {
    fn check<const R: usize>(scheme: impl Scheme + Copy) {
        for (_, mut rng) in cases(6) {
            let mut case = Case::<3>::random(&mut rng);
            (case.shape, case.tile) =
                ([rng.usize(16..60), rng.usize(8..40), 2], [0, 0, 5, 12][rng.usize(..4)]);
            let (members, cuts) = (rng.usize(2..9), [rng.usize(1..3), rng.usize(1..3), 1]);
            let sharing =
                Sharing { depth: [2, 99][rng.usize(..2)], division: Some((cuts, members)) };
            let x = case.state(&mut rng);
            let mut run = Integrator::new(
                scheme,
                tiled::<3, R>(&case, sharing, members * rng.usize(1..3)),
                0.5,
                x.clone(),
            );
            run.advance(0.7, 0.2).unwrap();
            assert!(run.effort().unwrap().turns > 0);
            assert!(
                bits(run.state()) == stepped(scheme, swept(&case, R), &x),
                "{sharing:?} {case:?}"
            );
        }
    }
    check::<1>(CarpenterKennedy4);
    check::<1>(Rk4);
    check::<2>(Strang2);
}

#[test]
fn error_control_takes_the_steps_of_the_sweep_under_every_norm() {
    fn history(scheme: impl Adaptive, f: impl Problem, x: &[f64]) -> (Vec<u64>, Stats) {
        let (mut run, each) =
            (Integrator::new(scheme, f, 0.0, x.to_vec()), vec![tolerance(1e-4); x.len()]);
        run.adapt(0.1, Control::new(tolerance(1e-4)).first_step(0.1)).unwrap();
        run.adapt(0.2, tolerance(1e-5).rms()).unwrap();
        run.adapt(0.25, &each[..]).unwrap();
        (bits(run.state()), run.stats())
    }
    fn check(scheme: impl Adaptive + Copy) {
        for (_, mut rng) in cases(12) {
            let (case, sharing) = (Case::<2>::random(&mut rng), Sharing::random(&mut rng));
            let x = case.state(&mut rng);
            let [tiled, swept] = [
                history(scheme, tiled::<2, 2>(&case, sharing, 3), &x),
                history(scheme, swept(&case, 2), &x),
            ];
            assert!(tiled.0 == swept.0 && tiled.1.steps == swept.1.steps, "{sharing:?} {case:?}");
        }
    }
    check(Strang2);
    check(KennedyCarpenterLewis4);
    check(DormandPrince8);
}

#[test]
fn the_root_mean_square_is_that_of_the_shares() {
    // The shares are 3, 4 and 0, and a size is rounded up to 16 bits.
    let size = tolerance(0.5).rms().measure([(1.0, 3.0), (-3.0, -8.0), (0.0, 0.0)].into_iter());
    assert!((0.0..1e-4).contains(&(size - (25.0_f64 / 3.0).sqrt())), "{size}");
    assert_eq!(tolerance(0.5).rms().measure([].into_iter()), 0.0);
}

#[test]
fn effort_tells_how_a_step_was_cut() {
    let effort = |depth| {
        let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
        let f = f.caches(32 << 10, 512 << 10).simd(dsplit::Simd::Baseline);
        let mut run = Integrator::new(BlanesMoan4, f.depth(depth), 0.0, vec![0.5; 1 << 16]);
        assert_eq!(run.effort(), None);
        run.step(0.1);
        let effort = run.effort().unwrap();
        (effort.depth, effort.passes, effort.bytes >> 19)
    };
    // Thirteen evaluations, and with a depth of one their mean has a pass too. The state is 2^19 bytes.
    assert_eq!([0, 13, 5, 1].map(effort), [(13, 1, 0), (13, 1, 0), (5, 3, 1), (1, 14, 1)]);
}

fn relayed(
    kernel: impl Fn([usize; 3]) -> f64 + Sync,
    pool: std::sync::Arc<rayon::ThreadPool>,
) -> Vec<f64> {
    let f = rhs::grid([20, 24, 1], Edge::Periodic, move |_: f64, index, _: Window3<f64, 1>| {
        kernel(index)
    });
    let mut run =
        Integrator::new(ShuOsher2, f.divided([1; 3], 4).parallel_in(pool), 0.0, vec![0.0; 480]);
    run.step(1.0);
    run.into_state()
}

#[test]
fn a_panic_in_a_shared_wavefront_ends_it() {
    promptly(|| {
        let kernel = |index| if index == [9, 3, 0] { panic!("in the kernel") } else { 0.0 };
        assert!(catch_unwind(AssertUnwindSafe(|| relayed(kernel, pool(4).into()))).is_err());
    });
}

#[test]
fn a_shared_wavefront_ends_in_a_busy_pool_and_with_a_kernel_that_calls_rayon() {
    promptly(|| {
        let (pool, busy) = (std::sync::Arc::new(pool(4)), AtomicUsize::new(0));
        let nested = |_| {
            progress();
            rayon::join(|| 1.0, std::thread::yield_now).0
        };
        assert_eq!(relayed(nested, pool.clone()), [1.0; 480]);
        pool.in_place_scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|_| {
                    busy.fetch_add(1, Relaxed);
                    while busy.load(Relaxed) > 0 {
                        std::thread::yield_now();
                    }
                });
            }
            while busy.load(Relaxed) < 3 {
                std::thread::yield_now();
            }
            assert_eq!(relayed(|_| 1.0, pool.clone()), [1.0; 480]);
            busy.store(0, Relaxed);
        });
    });
}
