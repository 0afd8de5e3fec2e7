//! Observers, samples, events, hooks and compensated summation.

use crate::support::{distance, each_kind, exact, spiral};
use dsplit::schemes::{BlanesMoan4, BlanesMoan6, Rk4};
use dsplit::watch::{self, Trajectory};
use dsplit::{Control, Edge, ErrorKind, Finish, Integrator, Scheme, Tolerance, pace, rhs};
use std::cell::RefCell;
use std::ops::ControlFlow::{Break, Continue};

const TOLERANCE: Tolerance = Tolerance { relative: 1e-10, absolute: 1e-10 };

#[test]
fn an_observer_can_stop_a_run_that_then_goes_on() {
    let fresh = || Integrator::new(BlanesMoan4, rhs::returning(spiral), 0.0, exact(0.0));
    let (mut run, mut whole, mut path) = (fresh(), fresh(), Trajectory::new());
    let halt = watch::steps(|t, _: &[f64; 2]| if t >= 0.5 { Break(()) } else { Continue(()) });
    assert_eq!(
        (run.drive(1.0, pace::fixed(0.25), (halt, &mut path)), run.time()),
        (Ok(Finish::Stopped), 0.5)
    );
    assert_eq!(run.drive(1.0, pace::fixed(0.25), &mut path), Ok(Finish::End));
    whole.advance(1.0, 0.25).unwrap();
    assert_eq!((run.state(), path.times()), (whole.state(), &[0.0, 0.25, 0.5, 0.75, 1.0][..]));
    assert!(path.iter().all(|(&t, x)| distance(x, &exact(t)) < 1e-5));
}

#[test]
fn samples_have_the_schemes_order_and_leave_the_steps_alone() {
    let error = |h: f64| {
        let fresh = || Integrator::new(BlanesMoan6, rhs::returning(spiral), 0.0, exact(0.0));
        let (mut run, mut plain, mut errors) = (fresh(), fresh(), Vec::new());
        let samples = watch::samples((0..200).map(|k| f64::from(k) / 37.0), |t, x: &[f64; 2]| {
            errors.push(distance(x, &exact(t)))
        });
        run.drive(2.0, pace::fixed(h), samples).unwrap();
        plain.advance(2.0, h).unwrap();
        assert_eq!((run.state(), errors.len()), (plain.state(), 75));
        errors.into_iter().fold(0.0, f64::max)
    };
    assert!(((error(0.25) / error(0.125)).log2() - 6.0).abs() < 0.4);
}

#[test]
fn sample_times_out_of_order_are_an_error() {
    for times in [[0.5, 0.4], [-1.0, 0.5], [0.5, f64::NAN]] {
        let mut run = Integrator::new(BlanesMoan4, rhs::returning(spiral), 0.0, exact(0.0));
        assert_eq!(
            *run.drive(1.0, pace::fixed(0.3), watch::samples(times, |_, _: &[f64; 2]| ()))
                .unwrap_err()
                .kind(),
            ErrorKind::OutputTime
        );
    }
}

#[test]
fn no_zero_of_a_cubic_is_missed() {
    macro_rules! zeros {
        ($pace:expr, $start:expr, $end:expr, $($direction:ident)?) => {{
            let mut found = Vec::new();
            let zero = watch::event(|_: f64, y: &[f64; 1]| y[0])$(.$direction())?.then(|t, _: &mut [f64; 1]| {
                found.push((t * 1e9).round() / 1e9);
                Continue(())
            });
            let f = rhs::returning(|t: f64, _: &[f64; 1]| [3.0 * t * t + 12.0 * t - 4.0]);
            Integrator::new(BlanesMoan4, f, $start, [($start + 6.0) * ($start * $start - 4.0)]).drive($end, $pace, zero).unwrap();
            found
        }};
    }
    let control = Control::new(TOLERANCE).max_step(1.0);
    assert_eq!(zeros!(pace::adaptive(control), -8.0, 4.0,), [-6.0, -2.0, 2.0]);
    assert_eq!(zeros!(pace::in_place(control), 4.0, -8.0,), [2.0, -2.0, -6.0]);
    assert_eq!(zeros!(pace::fixed(1.0), -8.0, 4.0,), [-6.0, -2.0, 2.0]);
    assert_eq!(zeros!(pace::compensated(0.7), -8.0, 4.0, rising), [-6.0, 2.0]);
    assert_eq!(zeros!(pace::fixed(0.7), -6.0, 4.0, falling), [-2.0]);
    assert_eq!(zeros!(pace::fixed(0.7), -6.0, 4.0,), [-2.0, 2.0]);
}

#[test]
fn a_ball_bounces_even_several_times_in_a_step() {
    let (mut bounces, mut path) = (Vec::new(), Trajectory::new());
    let floor = watch::event(|_: f64, x: &[f64; 2]| x[0]).then(|t, x: &mut [f64; 2]| {
        x[1] *= -0.5;
        bounces.push(t);
        if bounces.len() < 10 { Continue(()) } else { Break(()) }
    });
    let mut run =
        Integrator::new(Rk4, rhs::returning(|_: f64, x: &[f64; 2]| [x[1], -2.0]), 0.0, [1.0, 0.0]);
    assert_eq!(run.drive(5.0, pace::fixed(0.75), (floor, &mut path)), Ok(Finish::Stopped));
    // The flights last 1, 1/2, 1/4 and so on, after a fall of 1.
    assert!(
        distance(&bounces, &(0..10).map(|k| 3.0 - 2.0 * 0.5_f64.powi(k)).collect::<Vec<_>>())
            < 1e-12
    );
    assert!([0.75, 1.5, 2.25].iter().all(|t| path.times().contains(t)));
}

#[test]
fn several_events_fire_in_order_and_together() {
    let log = RefCell::new(Vec::new());
    let level = |(name, height): (char, f64)| {
        let log = &log;
        watch::event(move |_: f64, x: &[f64; 1]| x[0] - height).then(move |_, _: &mut [f64; 1]| {
            log.borrow_mut().push(name);
            if name == 'd' { Break(()) } else { Continue(()) }
        })
    };
    let mut run =
        Integrator::new(BlanesMoan4, rhs::returning(|_: f64, _: &[f64; 1]| [1.0]), 0.0, [0.0]);
    run.drive(
        9.0,
        pace::fixed(9.0),
        [('e', 5.0), ('d', 4.0), ('b', 2.0), ('c', 2.0), ('a', 1.0)].map(level),
    )
    .unwrap();
    assert!(*log.borrow() == ['a', 'b', 'c', 'd'] && (run.time() - 4.0).abs() < 1e-13);
}

#[test]
fn a_hook_sees_every_stage_before_f_does() {
    fn check<S: Scheme>(scheme: S) {
        let mut calls = 0;
        let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 1]| -w[0].sqrt());
        let limited = rhs::hooked(f, |_, x| {
            calls += 1;
            x[0] = x[0].max(0.0);
        });
        let mut run = Integrator::new(scheme, limited, 0.0, vec![1.0]);
        run.advance(3.0, 0.1).unwrap();
        assert!((0.0..1e-2).contains(&run.into_state()[0]), "{}", S::NAME);
        // The first stage of the run, and then each later stage and each result.
        assert_eq!(calls, 1 + 30 * S::EVALUATIONS);
    }
    each_kind!(check);
}

#[test]
fn compensated_summation_keeps_rounding_from_piling_up() {
    fn check<S: Scheme + Copy>(scheme: S) {
        let fresh = || {
            Integrator::new(
                scheme,
                rhs::returning(|t: f32, x: &[f32; 2]| [0.1, x[0] - 1.0 - 0.1 * t]),
                0.0,
                [1.0, 1.0],
            )
        };
        let (mut plain, mut careful) = (fresh(), fresh());
        plain.advance(1.0, 1.0 / 8192.0).unwrap();
        careful.drive(1.0, pace::compensated(1.0 / 8192.0), ()).unwrap();
        assert!((plain.state()[0] - 1.1).abs() > 1e-5, "{}", S::NAME);
        assert!(
            (careful.state()[0] - 1.1).abs() < 2e-7 && (careful.state()[1] - 1.0).abs() < 2e-7,
            "{}",
            S::NAME
        );
    }
    each_kind!(check);
}
