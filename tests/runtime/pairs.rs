//! Embedded pairs: what they reuse, and what they must not.

use crate::support::{distance, exact, spiral};
use dsplit::schemes::*;
use dsplit::{Adaptive, Control, Integrator, Tolerance, pace, rhs, watch};
use std::cell::Cell;
use std::ops::ControlFlow::Continue;

const TOLERANCE: Tolerance = Tolerance { relative: 1e-8, absolute: 1e-8 };

/// Steps, rejections and evaluations of a run whose first try is far too long.
fn counts<S: Adaptive>(scheme: S) -> [u64; 3] {
    let calls = Cell::new(0);
    let counted = |t, x: &[f64; 2]| {
        calls.set(calls.get() + 1);
        spiral(t, x)
    };
    let mut run = Integrator::new(scheme, rhs::returning(counted), 1.0, exact(1.0));
    run.adapt(4.0, Control::new(TOLERANCE).first_step(1.4)).unwrap();
    assert!(distance(run.state(), &exact(4.0)) < 1e-6, "{}", S::NAME);
    let stats = run.stats();
    assert!(stats.evaluations == calls.get() && stats.rejected > 0, "{}", S::NAME);
    [stats.steps, stats.rejected, stats.evaluations]
}

#[test]
fn no_slope_is_evaluated_twice() {
    let fsal = |[steps, rejected, evaluations]: [u64; 3], each: u64| {
        assert_eq!(evaluations, 1 + each * (steps + rejected))
    };
    fsal(counts(DormandPrince5), 6);
    fsal(counts(BogackiShampine3), 3);
    fsal(counts(RanochaDalcinParsaniKetcheson4), 9);
    let plain = |[steps, rejected, evaluations]: [u64; 3], each: u64| {
        assert_eq!(evaluations, each * steps + (each - 1) * rejected)
    };
    plain(counts(DormandPrince8), 12);
    plain(counts(Verner9), 16);
    plain(counts(KennedyCarpenterLewis4), 5);

    let mut run = Integrator::new(DormandPrince5, rhs::returning(spiral), 0.0, exact(0.0));
    run.advance(1.0, 0.01).unwrap();
    assert_eq!(run.stats().evaluations, 600);
}

#[test]
fn a_change_of_input_state_or_time_discards_the_kept_slope() {
    // Any pair follows a straight line exactly, unless it starts from a stale slope.
    let f = rhs::driven(1.0, |t: f64, x: &[f64; 2], rate: &f64| {
        [rate * x[1] * if t < 50.0 { 1.0 } else { 2.0 }, 0.0]
    });
    let mut run = Integrator::new(DormandPrince5, f, 0.0, [0.0, 1.0]);
    run.adapt(1.0, TOLERANCE).unwrap();
    *run.input_mut() = 3.0;
    run.adapt(2.0, TOLERANCE).unwrap();
    run.set_clock(dsplit::Clock::at(60.0));
    let halve = watch::event(|t: f64, _: &[f64; 2]| t - 61.0).then(|_, x: &mut [f64; 2]| {
        x[1] = 0.5;
        Continue(())
    });
    run.drive(62.0, pace::adaptive(TOLERANCE), halve).unwrap();
    assert!(
        (run.state()[0] - 13.0).abs() < 1e-12 && run.stats().rejected == 0,
        "{:?}",
        run.state()
    );
}

#[test]
fn samples_do_not_disturb_a_run_that_keeps_a_slope() {
    let fresh = || Integrator::new(Tsitouras5, rhs::returning(spiral), 0.0, exact(0.0));
    let (mut quiet, mut watched) = (fresh(), fresh());
    quiet.adapt(3.0, TOLERANCE).unwrap();
    let samples =
        watch::samples([0.3, 1.1, 2.9], |t, x: &[f64; 2]| assert!(distance(x, &exact(t)) < 1e-7));
    watched.drive(3.0, pace::adaptive(TOLERANCE), samples).unwrap();
    assert_eq!(quiet.state(), watched.state());
}

#[test]
fn the_gains_in_a_file_steer_the_controller() {
    // With a gain near zero the step hardly grows, however small its error is.
    dsplit::scheme!(Timid = { kind = "butcher", order = 2, A = [[], [1]], b = [0.5, 0.5], b_hat = [1, 0], pid = [0.001, 0, 0] });
    dsplit::scheme!(Bold = { kind = "butcher", order = 2, A = [[], [1]], b = [0.5, 0.5], b_hat = [1, 0], pid = [0.6, -0.2, 0] });
    fn steps<S: Adaptive>(scheme: S) -> u64 {
        let mut run =
            Integrator::new(scheme, rhs::returning(|_: f64, x: &[f64; 1]| *x), 0.0, [1.0]);
        run.adapt(0.01, Control::new(Tolerance { relative: 1e-2, absolute: 0.0 }).first_step(1e-4))
            .unwrap();
        run.stats().steps
    }
    assert!(steps(Timid) > 50 && steps(Bold) < 10);
}

#[test]
fn scratch_that_is_no_longer_needed_may_still_be_lent() {
    let mut run =
        Integrator::with_scratch(Rk4, rhs::returning(spiral), 0.0, exact(0.0), [[f64::NAN; 2]; 3]);
    run.advance(1.0, 0.01).unwrap();
    assert!(distance(run.state(), &exact(1.0)) < 1e-8);
}
