//! The fixed-step time loop.

use crate::support::{distance, each_kind, exact, spiral};
use dsplit::schemes::{BlanesMoan4, LieTrotter2};
use dsplit::{Clock, ErrorKind, Integrator, Scheme, rhs};

#[test]
fn stage_times_integrate_a_cubic_exactly() {
    fn check<S: Scheme>(scheme: S) {
        let mut run = Integrator::new(
            scheme,
            rhs::returning(|t: f64, _: &[f64; 1]| [4.0 * t * t * t]),
            0.0,
            [0.0],
        );
        run.step(1.0);
        assert!((run.state()[0] - 1.0).abs() < 1e-14, "{}", S::NAME);
    }
    each_kind!(check);
}

#[test]
fn there_is_no_sliver_and_no_missing_step() {
    for (steps, parts) in (1..200_u16).flat_map(|steps| [3, 7, 10, 100].map(|parts| (steps, parts)))
    {
        let (end, h) = (f32::from(steps) / f32::from(parts as u8), 1.0 / f32::from(parts as u8));
        let mut run =
            Integrator::new(LieTrotter2, rhs::returning(|_: f32, _: &[f32; 1]| [1.0]), 0.0, [0.0]);
        run.advance(end, h).unwrap();
        assert_eq!((run.time(), run.stats().steps), (end, steps.into()));
    }
}

#[test]
fn the_end_is_not_overshot() {
    for (end, h, steps) in [
        (1.0, 0.3, 4),
        (-1.0, 0.3, 4),
        (1.0, -0.3, 4),
        (1.0, 5.0, 1),
        (1.0, 0.333_333_333, 3),
        (1e-300, 1.0, 1),
    ] {
        let mut run =
            Integrator::new(BlanesMoan4, rhs::returning(|_: f64, _: &[f64; 1]| [1.0]), 0.0, [0.0]);
        run.advance(end, h).unwrap();
        assert!((run.state()[0] / end - 1.0).abs() < 1e-15);
        assert_eq!(
            (run.time(), run.stats().steps, run.stats().evaluations),
            (end, steps, 13 * steps)
        );
    }
}

#[test]
fn a_coarse_clock_still_integrates_the_whole_interval() {
    let mut run =
        Integrator::new(LieTrotter2, rhs::returning(|_: f32, _: &[f32; 1]| [1.0]), 1e6, [0.0]);
    run.advance(1e6 + 1.0, 0.03).unwrap();
    assert!((run.state()[0] - 1.0).abs() < 1e-5);
}

#[test]
fn the_clock_does_not_drift() {
    let (h, mut calls, mut worst) = (1e-3_f32, 0_u32, 0.0_f64);
    let f = rhs::returning(|t: f32, _: &[f32; 1]| {
        // Lie-Trotter evaluates at both ends of each step.
        let expected = 0.3_f32 as f64 + f64::from(calls.div_ceil(2)) * f64::from(h);
        worst = worst.max((f64::from(t) / expected - 1.0).abs());
        calls += 1;
        [0.0]
    });
    let mut run = Integrator::new(LieTrotter2, f, 0.3, [0.0]);
    (0..50_000).for_each(|_| run.step(h));
    run.advance(100.3, h).unwrap();
    assert!(worst < 3.0 * f64::from(f32::EPSILON), "{worst}");
}

#[test]
fn the_clock_does_not_drift_when_the_step_varies() {
    let mut run =
        Integrator::new(LieTrotter2, rhs::returning(|_: f32, _: &[f32; 1]| [0.0]), 0.0, [0.0]);
    let (mut random, mut total) = (fastrand::Rng::with_seed(2), 0.0);
    for _ in 0..100_000 {
        let h = 1e-3 + 1e-5 * random.f32();
        run.step(h);
        total += f64::from(h);
    }
    assert!((f64::from(run.time()) / total - 1.0).abs() < f64::from(f32::EPSILON));
}

#[test]
fn running_backwards_gives_the_earlier_solution() {
    let mut run = Integrator::new(BlanesMoan4, rhs::returning(spiral), 1.0, exact(1.0));
    run.advance(-0.5, 0.01).unwrap();
    assert!(distance(run.state(), &exact(-0.5)) < 1e-9);
}

#[test]
fn nothing_to_do_is_success() {
    let mut run = Integrator::new(BlanesMoan4, rhs::returning(spiral), 1.0, [3.0, 4.0]);
    run.advance(1.0, 0.1).unwrap();
    assert_eq!((*run.state(), run.stats().steps), ([3.0, 4.0], 0));
    let mut run =
        Integrator::new(BlanesMoan4, rhs::pointwise(|_: f64, x: &[f64], i| x[i]), 0.0, Vec::new());
    run.advance(1.0, 0.1).unwrap();
    assert_eq!(run.time(), 1.0);
}

#[test]
fn bad_steps_and_times_are_refused_and_change_nothing() {
    let mut run = Integrator::new(BlanesMoan4, rhs::returning(spiral), 2.0, [3.0, 4.0]);
    for h in [0.0, f64::NAN, f64::INFINITY] {
        assert_eq!(*run.advance(3.0, h).unwrap_err().kind(), ErrorKind::InvalidStep);
        assert_eq!(*run.try_step(h).unwrap_err().kind(), ErrorKind::InvalidStep);
    }
    assert_eq!(*run.advance(f64::INFINITY, 0.1).unwrap_err().kind(), ErrorKind::InvalidTime);
    let error = run.advance(3.0, 1e-300).unwrap_err();
    assert_eq!(
        (*error.kind(), error.time(), *run.state()),
        (ErrorKind::StepTooSmall, 2.0, [3.0, 4.0])
    );
}

#[test]
fn a_state_that_stops_being_finite_ends_the_run() {
    let f = rhs::returning(|t: f32, _: &[f32; 1]| [if t > 0.6 { f32::NAN } else { 1.0 }]);
    let error = Integrator::new(BlanesMoan4, f, 0.0, [0.0]).advance(100.0, 0.25).unwrap_err();
    assert_eq!((*error.kind(), error.time()), (ErrorKind::NotFinite, 0.5));
}

#[test]
fn a_restart_continues_bit_for_bit() {
    let start = |t, x| Integrator::new(BlanesMoan4, rhs::returning(spiral), t, x);
    for (t0, end) in [(0.0, 3.0), (0.0, 3.03), (-0.7, 2.0), (0.123, 3.0)] {
        let mut whole = start(t0, exact(t0));
        whole.advance(end, 0.1).unwrap();
        for steps in 1..25 {
            let mut first = start(t0, exact(t0));
            (0..steps).for_each(|_| first.step(0.1));
            let mut second = start(first.time(), *first.state());
            // Only a run that began off the multiples of its step needs its clock.
            if t0 == 0.123 {
                second.set_clock(Clock::from_parts(first.clock().to_parts()));
            }
            second.advance(end, 0.1).unwrap();
            assert_eq!(second.state(), whole.state(), "from {t0}, after {steps}");
        }
    }
}
