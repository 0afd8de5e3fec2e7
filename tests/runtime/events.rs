//! Every crossing fires exactly once, or the run ends in an error that says why not.

use crate::support::{cases, distance, drive, magnitude, tolerance};
use dsplit::rhs::{self, Returning};
use dsplit::schemes::{BlanesMoan4, Rk4};
use dsplit::{ErrorKind, Finish, Integrator, Tolerance, pace, watch};
use std::cell::RefCell;
use std::f64::consts::PI;
use std::ops::ControlFlow::{Break, Continue};

type Pair = [f64; 2];
type Run = Integrator<BlanesMoan4, Returning<fn(f64, &Pair) -> Pair, f64, Pair>, Pair>;

fn start(f: fn(f64, &Pair) -> Pair, t: f64, x: Pair) -> Run {
    Integrator::new(BlanesMoan4, rhs::returning(f), t, x)
}

/// A ball at rest, 1 above the floor.
fn ball(floor: f64) -> Run {
    start(|_, x| [x[1], -9.8], 0.0, [floor + 1.0, 0.0])
}

/// The time of its first landing.
fn fall() -> f64 {
    1.0 / 4.9_f64.sqrt()
}

#[test]
fn crossings_a_rounding_apart_both_fire_once() {
    for (pace, cut) in (0..4).flat_map(|pace| [0.2, 0.3, 3.0 * 0.1].map(|cut| (pace, cut))) {
        let (log, mut run) = (RefCell::new(Vec::new()), ball(0.0));
        for end in [cut, 1.0] {
            let at = |time: f64| {
                watch::event(move |t: f64, _: &Pair| t - time).then(|t, _: &mut Pair| {
                    log.borrow_mut().push(t);
                    Continue(())
                })
            };
            drive!(run, end, pace, 0.25, tolerance(1e-8), [3.0 * 0.1, 0.3].map(at)).unwrap();
        }
        assert_eq!(*log.borrow(), [0.3, 3.0 * 0.1]);
    }
}

/// The zeros of `sin(x)`, where x is a clock, against the multiples of pi.
#[test]
fn every_crossing_fires_once_however_the_run_is_cut() {
    for (seed, mut random) in cases(120) {
        let (rate, sign) =
            (magnitude(&mut random, -9.0, 9.0), if random.bool() { 1.0 } else { -1.0 });
        let origin = [0.0, -7.0, 1e5][random.usize(..3)] / rate;
        let (h, direction) = (magnitude(&mut random, -1.0, 1.3) / rate, random.usize(..3));
        let (lent, stops, size) =
            (random.bool(), random.bool(), magnitude(&mut random, -20.0, 20.0));
        let zero = |k: usize| origin + sign * (k as f64 * PI - 0.5) / rate;
        let mut ends: Vec<f64> = (0..random.usize(..6))
            .map(|_| match random.bool() {
                true => {
                    zero(random.usize(1..9)) * (1.0 + f64::from(random.i8(-3..4)) * f64::EPSILON)
                }
                false => origin + sign * 25.0 * random.f64() / rate,
            })
            .chain([origin + sign * 26.0 / rate])
            .collect();
        ends.sort_by(|a, b| (sign * a).total_cmp(&(sign * b)));

        let log = RefCell::new(Vec::new());
        let event = || {
            let event = watch::event(|_: f64, x: &Pair| size * (0.5 + sign * rate * x[0]).sin());
            let event = match direction {
                0 => event,
                1 => event.rising(),
                _ => event.falling(),
            };
            event.then(|t, _: &mut Pair| {
                log.borrow_mut().push(t);
                if stops { Break(()) } else { Continue(()) }
            })
        };
        let (mut run, mut kept) = (start(|_, _| [1.0, 0.0], origin, [0.0; 2]), event());
        for &end in &ends {
            while run.time() != end {
                let (mut fresh, accuracy) =
                    (event(), Tolerance { relative: 1e-9, absolute: 1e-9 / rate });
                let event = if lent { &mut kept } else { &mut fresh };
                drive!(run, end, seed, h, accuracy, event)
                    .unwrap_or_else(|error| panic!("{seed}: {error}"));
            }
        }
        let expected: Vec<f64> =
            (1..9).filter(|k| direction == 0 || k % 2 == direction - 1).map(zero).collect();
        let found = log.take();
        assert!(
            found.len() == expected.len() && rate * distance(&found, &expected) < 1e-7,
            "{seed}: {found:?}"
        );
    }
}

#[test]
fn steps_do_not_outgrow_the_events() {
    for (pace, end) in [(1, 1e6), (2, 1e6), (1, f64::INFINITY), (0, f64::MAX)] {
        let (mut run, mut landings) = (ball(0.0), 0);
        let floor = watch::event(|_: f64, x: &Pair| x[0]).falling().then(|_, x: &mut Pair| {
            (x[1], landings) = (-x[1], landings + 1);
            if landings < 30 { Continue(()) } else { Break(()) }
        });
        assert_eq!(drive!(run, end, pace, 50.0, tolerance(1e-8), floor), Ok(Finish::Stopped));
        assert!((run.time() - 59.0 * fall()).abs() < 1e-9, "{}", run.time());
    }
    // This function swings for a long time before it reaches zero, while the solution is a line.
    let mut run = start(|_, _| [1.0, 0.0], 0.0, [0.0; 2]);
    let swing = |t: f64| 3.0 - t / 1000.0 + t.cos();
    run.drive(1e9, pace::adaptive(tolerance(1e-8)), watch::event(|_: f64, x: &Pair| swing(x[0])))
        .unwrap();
    assert!(
        (2000.0..637.0 * PI).contains(&run.time()) && swing(run.time()).abs() < 1e-9,
        "{}",
        run.time()
    );
}

#[test]
fn two_crossings_within_one_step_are_found() {
    for (pace, interpolated) in [(0, true), (0, false), (1, true)] {
        let mut found = Vec::new();
        let mut run = start(|_, x| [x[1], -2.0], 0.0, [0.0, 2.0]);
        let top = watch::event(|_: f64, x: &Pair| x[0] - 0.9999).then(|t, _: &mut Pair| {
            found.push(t);
            Continue(())
        });
        match interpolated {
            true => drive!(run, 3.0, pace, 3.0, tolerance(1e-8), top),
            false => run.drive(3.0, pace::fixed(3.0), watch::stepped(top)),
        }
        .unwrap();
        assert!(distance(&found, &[0.99, 1.01]) < 1e-12);
    }
}

#[test]
fn events_that_pile_up_are_an_error_near_their_limit() {
    for (seed, mut random) in cases(60) {
        let share =
            if seed < 4 { 0.5 } else { [0.001, 0.02, 0.1, 0.3, 0.8, 0.9][random.usize(..6)] };
        let (floor, by_hand) = ([0.0, 0.3, -100.0][random.usize(..3)], random.bool());
        let (mut run, limit) = (ball(floor), fall() * (1.0 + share) / (1.0 - share));
        let (event, h) = (
            || watch::event(|_: f64, x: &Pair| x[0] - floor).falling(),
            magnitude(&mut random, -2.0, 0.5),
        );
        let error = loop {
            let bounce = event().then(|_, x: &mut Pair| {
                x[1] *= if by_hand { 1.0 } else { -share };
                if by_hand { Break(()) } else { Continue(()) }
            });
            match drive!(run, limit + 1.0, seed, h, tolerance(1e-8), bounce) {
                Ok(finish) => assert_eq!(finish, Finish::Stopped, "{seed}: {:?}", run.state()),
                Err(error) => break error,
            }
            run.state_mut()[1] *= -share;
        };
        assert_eq!(*error.kind(), ErrorKind::EventsPileUp, "{seed}");
        assert!(
            (error.time() - limit).abs() < 1e-4 && (run.state()[0] - floor).abs() < 1e-9,
            "{seed}: {error}"
        );
    }
}

#[test]
fn an_event_that_turns_nan_stops_at_its_zero_or_says_so() {
    for pace in 0..4 {
        let level = |level: f64| watch::event(move |_: f64, x: &Pair| x[0].sqrt() - level);
        let mut run = start(|_, _| [-1.0, 0.0], 0.0, [1.0, 0.0]);
        assert_eq!(drive!(run, 2.0, pace, 0.3, tolerance(1e-8), level(0.1)), Ok(Finish::Stopped));
        assert!((run.time() - 0.99).abs() < 1e-14);
        for _ in 0..2 {
            let error = drive!(run, 2.0, pace, 0.3, tolerance(1e-8), level(-1.0)).unwrap_err();
            assert!(
                *error.kind() == ErrorKind::EventNotANumber && (error.time() - 1.0).abs() < 1e-12,
                "{error}"
            );
        }
    }
}

#[test]
fn a_new_watcher_does_not_fire_on_an_old_zero() {
    for (seed, mut random) in cases(80) {
        let (floor, share) =
            ([0.0, 0.3, 1e3][random.usize(..3)], [0.1, 0.01, 0.9][random.usize(..3)]);
        let (mut run, h) = (ball(floor), magnitude(&mut random, -2.0, 0.5));
        drive!(run, 9.0, seed, h, tolerance(1e-8), watch::event(|_: f64, x: &Pair| x[0] - floor))
            .unwrap();
        run.state_mut()[1] *= -share;
        let scale = [1.0, -1.0, 1e9][random.usize(..3)];
        drive!(
            run,
            9.0,
            seed,
            h,
            tolerance(1e-8),
            watch::event(|_: f64, x: &Pair| scale * (x[0] - floor))
        )
        .unwrap();
        assert!((run.time() - fall() * (1.0 + 2.0 * share)).abs() < 1e-9, "{seed}: {}", run.time());
    }
}

#[test]
fn a_ball_that_lands_a_rounding_after_another_still_bounces() {
    for apart in 0..6 {
        let f = rhs::returning(|_: f64, x: &[f64; 4]| [x[2], x[3], -9.8, -9.8]);
        let mut run =
            Integrator::new(Rk4, f, 0.0, [1.0, 1.0 + f64::from(apart) * f64::EPSILON, 0.0, 0.0]);
        let floors = || [0, 1].map(|k| watch::event(move |_: f64, x: &[f64; 4]| x[k]));
        while run.drive(2.0 * fall(), pace::fixed(0.1), floors()).unwrap() == Finish::Stopped {
            let x = run.state_mut();
            (0..2).for_each(|k| x[k + 2] = if x[k] <= 0.0 { x[k + 2].abs() } else { x[k + 2] });
        }
        assert!(distance(run.state(), &[1.0, 1.0, 0.0, 0.0]) < 1e-12, "{apart}");
    }
}

#[test]
fn functions_that_jump_rest_at_zero_or_are_reset_fire_once_for_each_crossing() {
    let times = |g: fn(f64) -> f64, reset: bool| {
        let mut found = Vec::new();
        let event = watch::event(|_: f64, x: &Pair| g(x[0])).then(|t, x: &mut Pair| {
            x[0] = if reset { 0.0 } else { x[0] };
            found.push(t);
            Continue(())
        });
        start(|_, _| [1.0, 0.0], 0.0, [0.0; 2]).drive(3.5, pace::fixed(0.4), event).unwrap();
        found
    };
    assert!(distance(&times(|x| (x * PI).cos().signum(), false), &[0.5, 1.5, 2.5]) < 1e-12);
    assert!(distance(&times(|x| (x * PI).sin().max(0.0), false), &[1.0, 3.0]) < 1e-12);
    assert!(distance(&times(|x| x - 1.0, true), &[1.0, 2.0, 3.0]) < 1e-12);
    assert!(
        distance(&times(|x| if x < 1.0 { f64::INFINITY } else { 2.0 - x }, false), &[2.0]) < 1e-12
    );
}

#[test]
fn an_event_far_from_its_zero_costs_nothing_after_the_first_steps() {
    let mut run = start(|_, x| [x[1], -x[0]], 0.0, [1.0, 0.0]);
    run.drive(100.0, pace::fixed(0.1), watch::event(|_: f64, x: &Pair| x[0] - 2.0)).unwrap();
    assert!(run.stats().evaluations < 13 * 1008);
}

#[test]
fn single_precision_counts_its_bounces() {
    let (f, mut times) = (rhs::returning(|_: f32, x: &[f32; 2]| [x[1], -2.0]), Vec::new());
    let floor = watch::event(|_: f32, x: &[f32; 2]| x[0]).then(|t, x: &mut [f32; 2]| {
        x[1] *= -0.5;
        times.push(f64::from(t));
        Continue(())
    });
    let error =
        Integrator::new(Rk4, f, 0.0, [1.0, 0.0]).drive(5.0, pace::fixed(0.3), floor).unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::EventsPileUp);
    assert!(
        distance(&times[..14], &(0..14).map(|k| 3.0 - 2.0 * 0.5_f64.powi(k)).collect::<Vec<_>>())
            < 1e-5
    );
}
