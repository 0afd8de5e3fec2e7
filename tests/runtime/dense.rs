//! The interpolant: its order, its cost, and when a run has it.

use crate::support::{distance, exact, spiral};
use dsplit::schemes::*;
use dsplit::{Edge, ErrorKind, Integrator, Scheme, pace, rhs, watch};

/// The worst error in 1,000 samples of a run to t = 2, and its evaluations.
fn sampled<S: Scheme>(scheme: S, steps: u32) -> (f64, u64) {
    let (mut run, mut errors) =
        (Integrator::new(scheme, rhs::returning(spiral), 0.0, exact(0.0)), Vec::new());
    let samples = watch::samples((1..=1000).map(|k| f64::from(k) / 500.0), |t, x: &[f64; 2]| {
        errors.push(distance(x, &exact(t)))
    });
    run.drive(2.0, pace::fixed(2.0 / f64::from(steps)), samples).unwrap();
    assert_eq!(errors.len(), 1000);
    (errors.into_iter().fold(0.0, f64::max), run.stats().evaluations)
}

#[test]
fn a_thousand_samples_of_twenty_steps_cost_at_most_five_runs() {
    fn check<S: Scheme>(scheme: S) {
        assert!(sampled(scheme, 20).1 <= 5 * 20 * S::EVALUATIONS as u64, "{}", S::NAME);
    }
    crate::support::each_kind!(check);
    check(ShuOsher2);
    check(ShuOsher3);
}

#[test]
fn the_interpolant_has_the_schemes_order() {
    fn check<S: Scheme + Copy>(scheme: S, steps: u32) {
        let order = (sampled(scheme, steps).0 / sampled(scheme, 2 * steps).0).log2();
        assert!(order > f64::from(S::ORDER) - 0.4, "{}: {order}", S::NAME);
    }
    check(ShuOsher2, 20);
    check(Rk4, 20);
    check(BlanesMoan4, 10);
    check(Butcher6, 16);
    check(KahanLi8, 8);
    check(SofroniouSpaletta10, 3);
}

#[test]
fn a_tiled_form_has_one_only_if_asked() {
    let start = || {
        Integrator::new(
            BlanesMoan4,
            rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| -w[0]),
            0.0,
            vec![1.0; 9],
        )
    };
    let samples = || {
        watch::samples((1..=50).map(|k| f64::from(k) / 500.0), |t, x: &[f64]| {
            assert!((x[4] - (-t).exp()).abs() < 1e-9)
        })
    };
    let (mut plain, mut asked) = (start(), start());
    plain.drive(0.1, pace::fixed(0.1), samples()).unwrap();
    asked.drive(0.1, pace::fixed(0.1), watch::interpolated(samples())).unwrap();
    assert_eq!([plain, asked].map(|run| run.stats().evaluations), [50 * 13, 4 * 13 + 5]);

    let f = rhs::pointwise(|_: f64, x: &[f64], i| -x[i]);
    let mut lent =
        Integrator::with_scratch(BlanesMoan4, f, 0.0, vec![1.0; 9], [(); 3].map(|()| vec![0.0; 9]));
    let error = lent.drive(0.1, pace::fixed(0.1), watch::interpolated(samples())).unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::TooFewRegisters { needed: 12, given: 3 });
    lent.drive(0.1, pace::fixed(0.1), samples()).unwrap();
}
