//! Going on after a save, a failure or a panic.

use crate::support::{ORBIT, cases, distance, drive, exact, kepler, spiral, tolerance};
use dsplit::schemes::{BlanesMoan4, RanochaDalcinParsaniKetcheson4};
use dsplit::{ErrorKind, FlowIntegrator, Integrator, Restart, pace, rhs, watch};
use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn through_text(saved: Restart<f64>) -> Restart<f64> {
    serde_json::from_str(&serde_json::to_string(&saved).unwrap()).unwrap()
}

#[test]
fn a_run_that_is_stopped_saved_and_restored_equals_one_that_is_not() {
    for (seed, mut random) in cases(16) {
        let stop = 11.0 * random.f64();
        let halt =
            || watch::steps(|t, _: &[f64; 4]| if t > stop { Break(()) } else { Continue(()) });
        macro_rules! check {
            ($scheme:expr, $pace:expr) => {
                let start = |x| Integrator::new($scheme, rhs::returning(kepler), 0.0, x);
                let (mut whole, mut first) = (start(ORBIT), start(ORBIT));
                whole.drive(12.0, $pace, ()).unwrap();
                first.drive(12.0, $pace, halt()).unwrap();
                let mut second = start(*first.state());
                second.restore(through_text(first.save()));
                for run in [&mut first, &mut second] {
                    run.drive(12.0, $pace, ()).unwrap();
                }
                assert_eq!(
                    (first.state(), first.save()),
                    (second.state(), second.save()),
                    "{seed}"
                );
                assert_eq!(
                    (whole.state(), whole.stats().steps),
                    (second.state(), second.stats().steps),
                    "{seed}"
                );
            };
        }
        check!(BlanesMoan4, pace::adaptive(tolerance(1e-7)));
        check!(BlanesMoan4, pace::in_place(tolerance(1e-7)));
        check!(RanochaDalcinParsaniKetcheson4, pace::adaptive(tolerance(1e-7)));
    }
}

#[test]
fn a_restart_in_the_first_format_is_read() {
    let text = r#"{"clock": {"origin": 1.0, "carry": 0.0, "step": 0.0, "count": 0, "running": false},
        "stats": {"steps": 7, "rejected": 1, "evaluations": 105},
        "controller": {"proposal": 0.125, "last_step": 0.1, "errors": [-1.0, -2.0], "just_rejected": false, "stiffness": 0.0, "spread": null},
        "landmark": {"time": 0.5, "residuals": [0.0, 0.0], "crowded": false, "disturbed": false,
            "rhythm": {"last": 0.5, "gaps": [0.5, 0.0], "longest": 0.5, "rose": true, "bounced": false, "shrunk": 0, "stalled": 0}},
        "limited": true, "damaged": false}"#;
    let mut run = Integrator::new(BlanesMoan4, rhs::returning(spiral), 0.0, exact(1.0));
    run.restore(serde_json::from_str(text).unwrap());
    run.drive(2.0, pace::adaptive(tolerance(1e-3)), watch::steps(|_, _: &[f64; 2]| Break(())))
        .unwrap();
    assert_eq!((run.time(), run.stats().steps, run.stats().evaluations), (1.125, 8, 118));
}

#[test]
fn a_caught_panic_leaves_a_run_that_says_it_is_damaged() {
    for pace in 0..4 {
        let mut calls = 0;
        let f = rhs::returning(|t: f64, x: &[f64; 2]| {
            calls += 1;
            assert_ne!(calls, 20, "f gives up");
            spiral(t, x)
        });
        let mut run = Integrator::new(BlanesMoan4, f, 0.0, exact(0.0));
        assert!(
            catch_unwind(AssertUnwindSafe(|| drive!(run, 1.0, pace, 0.1, tolerance(1e-8), ())))
                .is_err()
        );
        assert_eq!(*run.advance(1.0, 0.1).unwrap_err().kind(), ErrorKind::Damaged);
        assert!(catch_unwind(AssertUnwindSafe(|| run.step(0.1))).is_err());
        *run.state_mut() = exact(run.time());
        run.advance(1.0, 0.01).unwrap();
        assert!(distance(run.state(), &exact(1.0)) < 1e-9);
    }
    let mut run = FlowIntegrator::new(
        BlanesMoan4,
        |_: f64, _, _: &mut ()| (),
        |t, _, _: &mut ()| assert!(t < 0.5),
        0.0,
        (),
    );
    assert!(catch_unwind(AssertUnwindSafe(|| run.advance(1.0, 0.1))).is_err());
    assert_eq!(*run.advance(1.0, 0.1).unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn a_step_that_fails_under_a_watcher_leaves_the_state_before_it() {
    for pace in 0..4 {
        let f = rhs::try_returning(
            |t: f64, x: &[f64; 2]| if t > 1.005 { Err("late") } else { Ok(spiral(t, x)) },
        );
        let mut run = Integrator::new(BlanesMoan4, f, 0.0, exact(0.0));
        let error = drive!(
            run,
            2.0,
            pace,
            0.01,
            tolerance(1e-10),
            watch::samples([0.5], |_, _: &[f64; 2]| ())
        )
        .unwrap_err();
        assert!(
            *error.kind() == ErrorKind::Rhs("late")
                && distance(run.state(), &exact(error.time())) < 1e-8
        );
        run.advance(0.0, 0.1).unwrap();
    }
}
