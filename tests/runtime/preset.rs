//! Doses: at preset times, between declared jumps, and between events.

use crate::support::{cases, drive, tolerance};
use dsplit::ensemble::{Ensemble, Member};
use dsplit::schemes::{BlanesMoan4, Tsitouras5, Yoshida4};
use dsplit::{Clock, ErrorKind, Finish, Integrator, Unsuited, pace, rhs, watch};
use std::ops::ControlFlow::{self, Break, Continue};

fn dose(_: f64, x: &mut [f64; 1]) -> ControlFlow<()> {
    x[0] += 1.0;
    Continue(())
}

#[test]
fn each_time_acts_once_however_the_run_is_cut_into_calls() {
    for (seed, mut rng) in cases(200) {
        let sign = if rng.bool() { 1.0 } else { -1.0 };
        let mut times: Vec<f64> =
            (0..rng.u8(..8)).map(|_| sign * f64::from(rng.i8(-2..=10)) / 4.0).collect();
        times.sort_by(f64::total_cmp);
        let f = || rhs::returning(move |_: f64, x: &[f64; 1]| [-sign * x[0]]);
        let (mut run, stops) = (Integrator::new(BlanesMoan4, f(), 0.0, [0.0]), rng.bool());
        for end in [0.0, f64::from(rng.u8(..=8)) / 4.0, 2.0] {
            let mut finish = Finish::Stopped;
            while finish == Finish::Stopped {
                let doses = watch::at(&times, |t, x: &mut [f64; 1]| {
                    dose(t, x)?;
                    if stops { Break(()) } else { Continue(()) }
                });
                finish = drive!(run, sign * end, seed, 0.03, tolerance(1e-10), doses).unwrap();
                let mut resumed = Integrator::new(BlanesMoan4, f(), 0.0, *run.state());
                resumed.restore(run.save());
                run = resumed;
            }
        }
        let given = times.iter().map(|t| sign * t).filter(|t| (0.0..=2.0).contains(t));
        let exact: f64 = given.map(|t| (t - 2.0).exp()).sum();
        assert!(
            (run.state()[0] - exact).abs() < 1e-8,
            "seed {seed}: {times:?} gives {:?}",
            run.state()
        );
    }
}

#[test]
fn times_must_be_in_order_and_act_again_in_a_run_that_is_taken_back() {
    let mut run =
        Integrator::new(Yoshida4, rhs::returning(|_: f64, _: &[f64; 1]| [0.0]), 0.0, [0.0]);
    let refused = run.drive(1.0, pace::fixed(0.3), watch::at([0.5, 0.2], dose));
    assert_eq!(refused.unwrap_err().into_kind(), ErrorKind::InvalidJumps);
    for round in 1..=2 {
        run.drive(1.0, pace::fixed(0.3), watch::at([0.0], dose)).unwrap();
        assert_eq!(run.state()[0], f64::from(round));
        run.set_clock(Clock::at(0.0));
    }
}

const WIDTH: f64 = 1e-3;

fn pulse(t: f64, &start: &f64, _: &[f64; 1]) -> [f64; 1] {
    [if (start..start + WIDTH).contains(&t) { 1.0 / WIDTH } else { 0.0 }]
}

#[test]
fn a_step_that_an_event_cuts_short_is_controlled() {
    let edges = |start: f64| {
        [start, start + WIDTH].map(|edge| {
            watch::event(move |t: f64, _: &[f64; 1]| t - edge)
                .then(|_, _: &mut [f64; 1]| Continue(()))
        })
    };
    let starts = || (1..40).map(|k| 0.37 * f64::from(k));
    let mut doses = Vec::new();
    let members = starts().map(|start| Member::new(start, [0.0], 0.0, 20.0).watch(edges(start)));
    Ensemble::new(Tsitouras5, pulse)
        .adapt(members, tolerance(1e-8), |outcome| doses.push((outcome.finish, outcome.state[0])));
    for start in starts() {
        let mut run = Integrator::new(
            BlanesMoan4,
            rhs::returning(|t, x: &[f64; 1]| pulse(t, &start, x)),
            0.0,
            [0.0],
        );
        doses
            .push((run.drive(20.0, pace::adaptive(tolerance(1e-8)), edges(start)), run.state()[0]));
    }
    assert!(
        doses.iter().all(|(finish, dose)| *finish == Ok(Finish::End) && (dose - 1.0).abs() < 1e-5),
        "{doses:?}"
    );
}

#[test]
fn members_declare_jumps_and_act_at_their_own_times() {
    let member = |start: f64| {
        Member::new(start, [0.0], 0.0, 20.0)
            .jumps([start, start + WIDTH])
            .watch(watch::at([0.0, 2.0 * start], dose))
    };
    let mut count = 0;
    Ensemble::new(Tsitouras5, pulse).adapt(
        (1..200).map(|k| member(0.05 * f64::from(k))),
        tolerance(1e-8),
        |outcome| {
            assert!(outcome.finish == Ok(Finish::End) && (outcome.state[0] - 3.0).abs() < 1e-10);
            count += 1;
        },
    );
    assert_eq!(count, 199);
    Ensemble::new(Yoshida4, pulse).adapt([member(1.0)], tolerance(1e-8), |outcome| {
        assert_eq!(
            outcome.finish.unwrap_err().into_kind(),
            ErrorKind::Unsuited(Unsuited::StagesOutside)
        );
    });
}
