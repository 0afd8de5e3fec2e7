//! Where stages and samples lie at the ends of a run and at its jumps.

use crate::support::{cases, drive, magnitude, tolerance};
use dsplit::schemes::*;
use dsplit::{
    Edge, ErrorKind, Finish, FlowIntegrator, Integrator, Scheme, Tolerance, pace, rhs, watch,
};
use std::cell::Cell;
use std::f64::consts::LN_2;

#[test]
fn a_root_that_ends_with_the_run_is_finite() {
    let mut run =
        Integrator::new(Rk4, rhs::returning(|t: f64, _: &[f64; 1]| [(0.3 - t).sqrt()]), 0.0, [0.0]);
    run.advance(0.3, 0.1).unwrap();
    assert!((run.state()[0] - 0.3_f64.powf(1.5) / 1.5).abs() < 1e-3);
}

#[test]
fn no_stage_within_its_step_leaves_the_call() {
    macro_rules! check {
        ($real:ty, $scheme:expr, $digits:expr, |$run:ident, $end:ident, $h:ident, $seed:ident| $call:expr) => {
            for ($seed, mut random) in cases(60) {
                let scale = magnitude(&mut random, -$digits, $digits)
                    * if random.bool() { 1.0 } else { -1.0 };
                let $h = (scale * 0.1) as $real;
                let mut k = [0, -9, 3, 1 << 22][random.usize(..4)];
                let mut time = |more: i32| {
                    k += more;
                    (scale * (f64::from(k) / 10.0)) as $real
                };
                let call = Cell::new([time(0); 2]);
                let f = rhs::returning(|t: $real, _: &[$real; 1]| {
                    let [from, to] = call.get();
                    assert!(
                        from.min(to) <= t && t <= from.max(to),
                        "{}: {t} is not in {from} to {to}",
                        $seed
                    );
                    [(t / $h).cos() / $h]
                });
                let mut $run = Integrator::new($scheme, f, time(0), [0.0]);
                for _ in 0..5 {
                    let $end = time(random.i32(-2..6));
                    call.set([$run.time(), $end]);
                    // A clock this coarse may be too coarse for error control.
                    let outcome = $call.map_err(|error| error.into_kind());
                    assert!(
                        outcome.is_ok()
                            || (outcome.err() == Some(ErrorKind::StepTooSmall) && $end / $h > 1e6)
                    );
                }
            }
        };
    }
    let loose = Tolerance { relative: 1e-3_f32, absolute: 1e-3 };
    check!(f64, Rk4, 30.0, |run, end, h, seed| run.advance(end, h));
    check!(f32, ShuOsher3, 6.0, |run, end, h, seed| run.advance(end, h));
    check!(f64, Verner7, 30.0, |run, end, h, seed| run.adapt(end, tolerance(1e-6)));
    check!(f32, Tsitouras5, 6.0, |run, end, h, seed| run.adapt(end, loose));
    check!(f64, BlanesMoan4, 30.0, |run, end, h, seed| {
        drive!(run, end, seed, h, tolerance(1e-6), watch::event(|_: f64, x: &[f64; 1]| x[0] - 9.0))
    });
}

#[test]
fn tiles_and_flows_keep_within_the_run_too() {
    let f = rhs::stencil(Edge::Periodic, |t: f64, _, _: &[f64; 1]| (0.3 - t).sqrt());
    Integrator::new(Rk4, f, 0.0, vec![0.0; 3]).advance(0.3, 0.1).unwrap();
    let flow = |t: f64, _, _: &mut ()| assert!(t <= 0.3);
    FlowIntegrator::new(Strang2, flow, flow, 0.0, ()).advance(0.3, 0.1).unwrap();
}

#[test]
fn a_sample_a_rounding_outside_the_run_is_delivered() {
    for (pace, (start, end)) in
        (0..4).flat_map(|pace| [(0.0, 0.3), (0.3, 0.0)].map(|call| (pace, call)))
    {
        let mut run = Integrator::new(
            BlanesMoan4,
            rhs::returning(|_: f64, _: &[f64; 1]| [1.0]),
            start,
            [start],
        );
        let (times, mut seen) =
            ((0..4).map(|k| f64::from(if start < end { k } else { 3 - k }) * 0.1), 0);
        let samples =
            watch::samples(times, |t, x: &[f64; 1]| seen += i32::from((x[0] - t).abs() < 1e-15));
        drive!(run, end, pace, 0.07, tolerance(1e-8), samples).unwrap();
        assert_eq!(seen, 4);
    }
}

#[test]
fn an_end_out_of_reach_sets_no_step() {
    for (pace, end, rate) in (0..4)
        .flat_map(|pace| [(pace, f64::MAX, 1.0), (pace, f64::INFINITY, 1e9), (pace, -1e300, -1e-9)])
    {
        let mut run = Integrator::new(
            BlanesMoan4,
            rhs::returning(move |_: f64, x: &[f64; 1]| [-rate * x[0]]),
            0.0,
            [1.0],
        );
        let half = watch::event(|_: f64, x: &[f64; 1]| x[0] - 0.5);
        assert_eq!(
            drive!(run, end, pace, 0.01 / rate, tolerance(1e-10), half),
            Ok(Finish::Stopped)
        );
        assert!((run.time() * rate - LN_2).abs() < 1e-8);
    }
    // With nothing to stop it, or an event that never comes, an endless run is an error.
    let mut run =
        Integrator::new(BlanesMoan4, rhs::returning(|_: f64, _: &[f64; 1]| [0.0]), 0.0, [1.0]);
    let never = watch::event(|_: f64, x: &[f64; 1]| x[0]);
    assert_eq!(
        *run.adapt(f64::INFINITY, tolerance(1e-8)).unwrap_err().kind(),
        ErrorKind::InvalidTime
    );
    assert_eq!(
        *run.drive(f64::INFINITY, pace::adaptive(tolerance(1e-8)), never).unwrap_err().kind(),
        ErrorKind::InvalidTime
    );
}

/// f is the number of jumps that lie before t, so the solution is a sum of ramps.
#[test]
fn the_stages_on_each_side_of_a_jump_see_that_side() {
    for (seed, mut random) in cases(100) {
        let scale = magnitude(&mut random, -9.0, 9.0);
        let mut tenth = || scale * 0.1 * f64::from(random.i32(-12..13));
        let mut jumps = [(); 5].map(|()| tenth());
        jumps.sort_by(f64::total_cmp);
        let (start, ends, strict) = (tenth(), [(); 3].map(|()| tenth()), seed % 2 == 0);
        let exact = |t: f64| jumps.iter().map(|jump| (t - jump).max(0.0) / scale).sum::<f64>();
        let f = || {
            rhs::returning(|t: f64, _: &[f64; 1]| {
                [jumps.iter().filter(|&&jump| if strict { t > jump } else { t >= jump }).count()
                    as f64
                    / scale]
            })
        };
        macro_rules! check {
            ($scheme:expr, $pace:expr) => {
                let mut run = Integrator::new($scheme, f(), start, [exact(start)]);
                for end in ends {
                    let middle = watch::samples([0.5 * (run.time() + end)], |t, x: &[f64; 1]| {
                        assert!((x[0] - exact(t)).abs() < 1e-12, "{seed}");
                    });
                    run.drive(end, pace::with_jumps($pace, &jumps), middle).unwrap();
                    assert!(
                        run.time() == end && (run.state()[0] - exact(end)).abs() < 1e-12,
                        "{seed}"
                    );
                }
                run.stats().rejected.eq(&0).then_some(()).expect("no step meets a jump");
            };
        }
        check!(BlanesMoan4, pace::fixed(0.25 * scale));
        check!(DormandPrince5, pace::adaptive(tolerance(1e-8)));
        check!(KennedyCarpenterLewis4, pace::adaptive(tolerance(1e-8)));
    }
}

#[test]
fn a_bad_list_of_jumps_changes_nothing() {
    for jumps in [[0.5, 0.4], [0.5, f64::NAN], [0.5, f64::INFINITY]] {
        let mut run = Integrator::new(Rk4, rhs::returning(|_: f64, x: &[f64; 1]| *x), 0.0, [1.0]);
        let error = run.drive(1.0, pace::with_jumps(pace::fixed(0.1), &jumps), ()).unwrap_err();
        assert_eq!(
            (*error.kind(), run.time(), *run.state()),
            (ErrorKind::InvalidJumps, 0.0, [1.0])
        );
    }
}

#[test]
fn a_scheme_gives_the_range_of_its_stage_times() {
    fn check<S: Scheme>(scheme: S) {
        let mut range = [0.0_f64; 2];
        let f = rhs::returning(|t: f64, _: &[f64; 1]| {
            range = [range[0].min(t), range[1].max(t)];
            [0.0]
        });
        Integrator::new(scheme, f, 0.0, [0.0]).step(1.0);
        assert_eq!(range, S::STAGE_TIMES, "{}", S::NAME);
    }
    crate::support::each_kind!(check);
    let triple = 1.0 / (2.0 - 2_f64.cbrt());
    assert!(
        (Yoshida4::STAGE_TIMES[1] - triple).abs() < 1e-15 && BlanesMoan4::STAGE_TIMES == [0.0, 1.0]
    );
}

#[test]
fn a_failure_outside_the_run_says_that_the_scheme_steps_there() {
    let table = |gap: f64| {
        move |t: f64, _: &[f64; 1]| [if t < 0.0 || (t - gap).abs() < 0.1 { f64::NAN } else { 1.0 }]
    };
    let run = |start, gap| Integrator::new(Yoshida4, rhs::returning(table(gap)), start, [0.0]);
    let failing =
        rhs::try_returning(|t: f64, _: &[f64; 1]| if t < 0.0 { Err("no data") } else { Ok([1.0]) });
    let messages = [
        run(0.0, 9.0).advance(1.0, 0.1).unwrap_err().to_string(),
        run(0.0, 9.0).adapt(1.0, tolerance(1e-6)).unwrap_err().to_string(),
        run(0.0, 9.0).adapt_in_place(1.0, tolerance(1e-6)).unwrap_err().to_string(),
        Integrator::new(Yoshida4, failing, 0.0, [0.0]).try_step(0.1).unwrap_err().to_string(),
    ];
    for message in messages {
        assert!(
            message.contains("from -0.351 to 1.351") && message.contains("before the start"),
            "{message}"
        );
    }
    assert!(!run(1.0, 2.0).advance(3.0, 0.1).unwrap_err().stepped_outside());
}
