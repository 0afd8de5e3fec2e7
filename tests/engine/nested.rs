//! Closures that themselves call rayon, in the pool that runs them or in another.

use crate::support::{bits, pool, progress, promptly, tolerance};
use dsplit::ensemble::{Ensemble, Member};
use dsplit::rhs::{self, Window3};
use dsplit::schemes::{BogackiShampine3, CarpenterKennedy4};
use dsplit::{Boundary, Edge, Integrator};
use rayon::prelude::*;

/// Gives 28, by way of jobs that let the thread take up other work.
fn nested() -> f64 {
    progress();
    let term = |k: u32| {
        rayon::yield_now();
        // This lets others steal. Yielding the core would cost a whole time slice on a busy machine.
        if k == 0 {
            std::thread::sleep(std::time::Duration::from_micros(20));
        }
        k
    };
    f64::from((0..8).into_par_iter().with_max_len(1).map(term).sum::<u32>())
}

fn cube(
    threads: usize,
    members: usize,
    sum: impl Fn() -> f64 + Clone + Send + Sync + 'static,
) -> Vec<u64> {
    let inner = sum.clone();
    let kernel = move |_: f64, [_, j, k]: [usize; 3], w: Window3<f64, 1>| {
        let gain = if j % 4 == 0 && k == 0 { inner() } else { 28.0 };
        gain * (w[[-1, 0, 0]] + w[[0, 1, 0]] + w[[0, 0, 1]] - 3.0 * w[[0, 0, 0]])
    };
    let wall = Boundary::closure(1, move |_, [z, j, _]: [isize; 3], inside: &[f64]| {
        inside[0] / if (z + j) % 16 == 0 { sum() } else { 28.0 }
    });
    let f = rhs::grid([20, 32, 6], Edge::Periodic, kernel).boundary(2, wall, Edge::Mirrored.into());
    let f = f.caches(1 << 10, 4 << 10).divided([1, 1, 1], members).parallel_in(pool(threads));
    let x: Vec<f64> = (0..20 * 32 * 6).map(|k| f64::from(k % 13)).collect();
    let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, x);
    run.advance(0.02, 0.005).unwrap();
    assert_eq!(run.effort().unwrap().turns > 0, members > 1);
    bits(run.state())
}

#[test]
fn a_kernel_and_a_boundary_may_call_rayon() {
    for (threads, members) in [(4, 4), (2, 4), (4, 2)] {
        promptly(move || {
            let (alone, other) = (cube(1, 1, || 28.0), std::sync::Arc::new(pool(2)));
            assert_eq!(cube(threads, members, nested), alone);
            assert_eq!(cube(threads, members, move || other.install(nested)), alone);
        });
    }
}

#[test]
fn an_ensembles_members_and_outcomes_may_call_rayon() {
    for (threads, apart) in [(4, false), (4, true), (8, false), (1, true)] {
        promptly(move || {
            let (other, mut total) = (pool(2), 0.0);
            let sum = || if apart { other.install(nested) } else { nested() };
            let ensemble =
                Ensemble::new(BogackiShampine3, |_: f64, rate: &f64, _: &[f64; 1]| [*rate]);
            for _ in 0..10 {
                let members = (0..30).map(|_| Member::new(sum(), [0.0], 0.0, 1.0));
                pool(threads).install(|| {
                    ensemble.adapt_parallel(members, tolerance(1e-2), |outcome| {
                        total += outcome.state[0] / sum()
                    })
                });
            }
            assert!((total - 300.0_f64).abs() < 1e-9, "{total}");
        });
    }
}
