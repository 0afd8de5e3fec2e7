//! Threads and ensembles change no bit.

use crate::grid::{Case, kernel};
use crate::support::{bits, each_kind, pool};
use crate::threading::{Sharing, shared};
use dsplit::rhs::{self, Rhs, Window};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Strang2};
use dsplit::{Edge, ErrorKind, Integrator, Scheme, Tolerance};
use std::convert::Infallible;

/// Fixed steps, then both kinds of error control.
fn history(f: impl Rhs<Time = f64, Vector = [f64], Error = Infallible>, x: &[f64]) -> Vec<u64> {
    let (mut run, tolerance) = (
        Integrator::new(Strang2, f, 0.0, x.to_vec()),
        Tolerance { relative: 1e-2, absolute: 1e-2 },
    );
    assert_eq!(
        [run.advance(0.1, 0.06), run.adapt(0.12, tolerance), run.adapt_in_place(0.14, tolerance)],
        [Ok(()); 3]
    );
    bits(run.state())
}

#[test]
fn grids_do_not_depend_on_the_thread_count() {
    fn check<const D: usize>() {
        let mut random = fastrand::Rng::with_seed(8);
        for threads in (1..7).cycle().take(18) {
            let mut case = Case::<D>::random(&mut random);
            case.shape[0] += random.usize(..25);
            let x = case.state(&mut random);
            let f = || {
                rhs::grid(case.shape, Edge::Periodic, |t, index, w: Window<f64, D, 1>| {
                    kernel(t, index, 1, |offset| w[offset])
                })
                .faces(case.faces())
            };
            assert_eq!(
                pool(threads).install(|| history(f().tile(case.tile).parallel(), &x)),
                history(f(), &x),
                "{threads}: {case:?}"
            );
        }
    }
    check::<2>();
    check::<3>();
}

#[test]
fn lines_and_sweeps_do_not_depend_on_the_thread_count() {
    let mut random = fastrand::Rng::with_seed(9);
    for (threads, length) in [(2, 0), (3, 1), (4, 13), (5, 31), (7, 500), (3, 40_000)] {
        let x: Vec<f64> = (0..length).map(|_| random.f64()).collect();
        let coupled = |t: f64, x: &[f64], i: usize| x[length - 1 - i] * x[i] + t;
        assert_eq!(
            pool(threads).install(|| history(rhs::parallel_pointwise(coupled), &x)),
            history(rhs::pointwise(coupled), &x)
        );
        for edge in [Edge::Periodic, Edge::Mirrored] {
            let f = || {
                rhs::stencil(edge, |t: f64, i, w: &[f64; 5]| {
                    w[0] * w[2] - w[4] + t * (i % 3) as f64
                })
            };
            assert_eq!(pool(threads).install(|| history(f().parallel(), &x)), history(f(), &x));
            let cut = shared!(f(), Sharing::random(&mut random)).parallel_in(pool(threads));
            assert_eq!(history(cut, &x), history(f(), &x));
        }
    }
}

#[test]
fn work_stays_in_the_callers_pool_and_a_nan_in_any_slab_is_seen() {
    let f = rhs::stencil(Edge::Periodic, |_: f64, i, _: &[f64; 3]| {
        assert_eq!(std::thread::current().name(), Some("mine"));
        if i == 700 { f64::NAN } else { 0.0 }
    });
    let mut run = Integrator::new(CarpenterKennedy4, f.parallel(), 0.0, vec![0.0; 1000]);
    assert_eq!(
        *pool(3).install(|| run.advance(1.0, 0.5)).unwrap_err().kind(),
        ErrorKind::NotFinite
    );
}

fn duffing(t: f64, k: &f64, x: &[f64; 2]) -> [f64; 2] {
    [x[1], t - k * x[0] * x[0] * x[0]]
}

#[test]
fn each_member_of_an_ensemble_gets_the_bits_that_it_would_alone() {
    fn check<S: Scheme + Copy + Send + Sync>(scheme: S) {
        let mut random = fastrand::Rng::with_seed(10);
        for (members, threads) in [(0, 1), (1, 2), (63, 1), (200, 3)] {
            let (k, x): (Vec<f64>, Vec<[f64; 2]>) =
                (0..members).map(|_| (random.f64(), [random.f64(), random.f64()])).unzip();
            let mut all =
                Integrator::new(scheme, rhs::ensemble(&k, duffing).parallel(), 0.0, x.clone());
            pool(threads).install(|| all.advance(1.0, 0.3)).unwrap();
            for ((k, x), together) in k.iter().zip(x).zip(all.state()) {
                let mut alone = Integrator::new(
                    scheme,
                    rhs::returning(|t, x: &[f64; 2]| duffing(t, k, x)),
                    0.0,
                    x,
                );
                alone.advance(1.0, 0.3).unwrap();
                assert_eq!(alone.state(), together);
            }
        }
    }
    each_kind!(check);
}

#[test]
fn an_ensemble_adapts_and_checks_its_size() {
    let (rates, tolerance) = ([1.0, 2.0, 3.0], Tolerance { relative: 1e-10, absolute: 1e-10 });
    let f = || rhs::ensemble(&rates, |_: f64, k: &f64, x: &[f64; 1]| [-k * x[0]]);
    let mut run = Integrator::new(BlanesMoan4, f(), 0.0, [[1.0]; 3]);
    assert_eq!([run.adapt(0.5, tolerance), run.adapt_in_place(1.0, tolerance)], [Ok(()); 2]);
    assert!(run.state().iter().zip(rates).all(|(x, k)| (x[0] - (-k).exp()).abs() < 1e-8));
    assert_eq!(
        *Integrator::new(BlanesMoan4, f(), 0.0, [[1.0]; 2]).try_step(0.1).unwrap_err().kind(),
        ErrorKind::Mismatch { state: 2, other: 3 }
    );
}
