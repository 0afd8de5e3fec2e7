//! Error control, with a checkpoint and in place.

use crate::support::{ORBIT, distance, exact, kepler, spiral, tolerance};
use dsplit::schemes::*;
use dsplit::{
    Adaptive, Control, Edge, ErrorKind, Integrator, Norm, Splitting, Tolerance, pace, rhs, watch,
};
use std::f64::consts::TAU;
use std::ops::ControlFlow::Continue;

#[test]
fn the_error_follows_the_tolerance_in_both_directions() {
    fn checkpointed<S: Adaptive + Copy>(scheme: S) {
        for (size, (start, end)) in
            [1e-5, 1e-7, 1e-9].into_iter().zip([(0.0, 2.0), (1.0, 0.5), (0.0, 2.0)])
        {
            let fresh = || Integrator::new(scheme, rhs::returning(spiral), start, exact(start));
            let (mut plain, mut guarded) = (fresh(), fresh());
            plain.adapt(end, tolerance(size)).unwrap();
            guarded.adapt(end, Control::new(tolerance(size)).guarded()).unwrap();
            for run in [plain, guarded] {
                assert!(
                    run.time() == end && distance(run.state(), &exact(end)) < 20.0 * size,
                    "{} at {size}",
                    S::NAME
                );
            }
        }
    }
    fn reversed<S: Splitting + Copy>(scheme: S) {
        checkpointed(scheme);
        let fresh = || Integrator::new(scheme, rhs::returning(spiral), 1.0, exact(1.0));
        let (mut plain, mut guarded, control) =
            (fresh(), fresh(), Control::new(tolerance(1e-9)).first_step(0.5));
        plain.adapt_in_place(0.0, control).unwrap();
        guarded.adapt_in_place(0.0, control.guarded()).unwrap();
        for run in [plain, guarded] {
            // The tolerance is for one step, and the steps' errors add up.
            let allowed = 1e-9 * run.stats().steps as f64;
            assert!(
                run.stats().rejected > 0 && distance(run.state(), &exact(0.0)) < allowed,
                "{}",
                S::NAME
            );
        }
    }
    reversed(BlanesMoan4);
    reversed(Ruth3);
    reversed(Yoshida4);
    reversed(BlanesEscorihuela6);
    checkpointed(KennedyCarpenterLewis4);
    checkpointed(KennedyCarpenterLewis5S);
}

#[test]
fn estimates_shrink_at_their_stated_orders() {
    struct Spy<'a>(&'a std::cell::Cell<f64>);
    impl Norm<f64> for Spy<'_> {
        fn measure(&self, components: impl Iterator<Item = (f64, f64)>) -> f64 {
            self.0.set(components.map(|(_, error)| error.abs()).sum());
            0.0
        }
    }
    fn check<S: Adaptive + Copy>(scheme: S) {
        let estimate = |h: f64, guarded: bool| {
            let seen = 0.0.into();
            let control = Control::new(Spy(&seen)).first_step(h);
            let mut run = Integrator::new(scheme, rhs::returning(spiral), 0.0, exact(0.0));
            if guarded { run.adapt(h, control.guarded()) } else { run.adapt(h, control) }.unwrap();
            seen.get()
        };
        for (guarded, order) in [(false, S::ESTIMATE_ORDER), (true, S::GUARD_ORDER)] {
            let h = if order > 5 { 0.16 } else { 0.04 };
            let slope = (estimate(h, guarded) / estimate(h / 2.0, guarded)).log2();
            assert!(
                (slope - f64::from(order + 1)).abs() < 0.4,
                "{}: {slope} for order {order}",
                S::NAME
            );
        }
    }
    check(LieTrotter2);
    check(Strang2);
    check(Ruth3);
    check(Yoshida4);
    check(BlanesMoan4);
    check(BlanesEscorihuela6);
    check(Yoshida6);
    check(KennedyCarpenterLewis4);
}

#[test]
fn a_rejected_step_is_undone_to_rounding_and_counted() {
    let mut run = Integrator::new(BlanesMoan4, rhs::returning(kepler), 0.0, ORBIT);
    let error = run
        .adapt_in_place(TAU, Control::new(tolerance(1e-10)).first_step(0.3).step_limit(1))
        .unwrap_err();
    assert_eq!((*error.kind(), error.time()), (ErrorKind::StepLimit, 0.0));
    // The probe, the trial and its reverse.
    assert_eq!((run.stats().steps, run.stats().rejected, run.stats().evaluations), (0, 1, 2 + 26));
    assert!(distance(run.state(), &ORBIT) < 1e-14);
    run.adapt_in_place(TAU, tolerance(1e-10)).unwrap();
    assert!(distance(run.state(), &ORBIT) < 1e-7);
}

#[test]
fn a_nan_in_a_trial_means_a_shorter_step() {
    // Torricelli's law: the solution is (1 - t/2)^2, and f is undefined below 0.
    let mut nans = 0;
    let f = rhs::returning(|_: f64, x: &[f64; 1]| {
        nans += usize::from(x[0] < 0.0);
        [-x[0].sqrt()]
    });
    let mut run = Integrator::new(Yoshida4, f, 0.0, [1.0]);
    run.adapt(1.99, Control::new(tolerance(1e-11)).first_step(1.99)).unwrap();
    assert!((run.into_state()[0] - 2.5e-5).abs() < 1e-9 && nans > 0);
}

#[test]
fn a_lasting_nan_is_a_prompt_error_that_keeps_the_last_state() {
    for wall in [-1.0, 0.0, 0.5] {
        let f = rhs::returning(|t: f64, _: &[f64; 1]| [if t > wall { f64::NAN } else { 1.0 }]);
        let mut run = Integrator::new(BlanesMoan4, f, 0.0, [0.0]);
        let error = run.adapt(1.0, tolerance(1e-8)).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::NotFinite);
        assert!(
            (error.time() - wall.max(0.0)).abs() < 1e-12
                && (run.state()[0] - error.time()).abs() < 1e-14
        );
        assert!(run.stats().evaluations < 3000);
    }
}

#[test]
fn a_blow_up_is_an_error_at_its_time() {
    let fresh = || {
        Integrator::new(
            BlanesMoan4,
            rhs::returning(|_: f64, x: &[f64; 1]| [x[0] * x[0]]),
            0.0,
            [1.0],
        )
    };
    for error in [fresh().adapt(2.0, tolerance(1e-9)), fresh().adapt_in_place(2.0, tolerance(1e-9))]
        .map(Result::unwrap_err)
    {
        assert!(
            *error.kind() == ErrorKind::StepTooSmall && (error.time() - 1.0).abs() < 1e-6,
            "{error}"
        );
    }
    let error = fresh().adapt(2.0, Control::new(tolerance(1e-9)).min_step(1e-3)).unwrap_err();
    assert!(
        *error.kind() == ErrorKind::StepTooSmall && (0.9..0.999).contains(&error.time()),
        "{error}"
    );
}

#[test]
fn a_failure_of_f_leaves_the_last_accepted_state() {
    let f = rhs::try_returning(
        |t: f64, x: &[f64; 2]| if t > 1.0 { Err("late") } else { Ok(spiral(t, x)) },
    );
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, exact(0.0));
    let error = run.adapt(2.0, tolerance(1e-10)).unwrap_err();
    assert!(
        *error.kind() == ErrorKind::Rhs("late")
            && distance(run.state(), &exact(error.time())) < 1e-8
    );
}

#[test]
fn steps_keep_within_their_bounds() {
    let mut times = vec![0.0];
    let record = watch::steps(|t, _: &[f64; 2]| {
        times.push(t);
        Continue(())
    });
    let control = Control::new(tolerance(1e-3)).first_step(0.01).max_step(0.1);
    Integrator::new(BlanesMoan4, rhs::returning(spiral), 0.0, exact(0.0))
        .drive(2.0, pace::adaptive(control), record)
        .unwrap();
    assert_eq!(times[1], 0.01);
    assert!(
        times.windows(2).all(|pair| (0.01..0.1 + 1e-14).contains(&(pair[1] - pair[0])))
            && times.len() < 25
    );
}

#[test]
fn each_component_can_have_its_own_tolerance() {
    let steps = |sizes: [f64; 2]| {
        let mut run = Integrator::new(
            BlanesMoan4,
            rhs::returning(|_: f64, x: &[f64; 2]| [0.0, x[1]]),
            0.0,
            [1.0; 2],
        );
        run.adapt(3.0, sizes.map(tolerance)).unwrap();
        run.stats().steps
    };
    assert!(steps([1e-3, 1e-12]) > 5 * steps([1e-12, 1e-3]));
}

#[test]
fn bad_requests_are_refused() {
    let mut run = Integrator::new(BlanesMoan4, rhs::returning(spiral), 0.0, exact(0.0));
    for size in [0.0, -1.0, f64::NAN] {
        assert_eq!(
            *run.adapt(1.0, tolerance(size)).unwrap_err().kind(),
            ErrorKind::InvalidTolerance
        );
        assert_eq!(
            *run.adapt(1.0, Control::new(tolerance(1e-6)).max_step(size)).unwrap_err().kind(),
            ErrorKind::InvalidStep
        );
    }
    assert_eq!(
        *run.adapt(1.0, &[tolerance(1e-6); 3][..]).unwrap_err().kind(),
        ErrorKind::InvalidTolerance
    );
    assert_eq!(*run.adapt(f64::NAN, tolerance(1e-6)).unwrap_err().kind(), ErrorKind::InvalidTime);
    run.adapt_in_place(0.0, tolerance(1e-6)).unwrap();
    assert_eq!((*run.state(), run.stats().evaluations), (exact(0.0), 0));
}

#[test]
fn empty_and_resting_states_succeed() {
    for x in [vec![], vec![0.0; 3]] {
        let mut run = Integrator::new(
            BlanesMoan4,
            rhs::pointwise(|_: f64, x: &[f64], i| x[i]),
            0.0,
            x.clone(),
        );
        run.adapt(1.0, Tolerance { relative: 1e-9, absolute: 0.0 }).unwrap();
        run.adapt_in_place(2.0, tolerance(1e-9)).unwrap();
        assert_eq!((run.time(), run.state()), (2.0, &x));
    }
}

#[test]
fn single_precision_does_what_it_can_with_too_tight_a_tolerance() {
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::returning(|_: f32, x: &[f32; 2]| [x[1], -x[0]]),
        0.0,
        [1.0, 0.0],
    );
    run.adapt(100.0, Tolerance { relative: 1e-9, absolute: 1e-12 }).unwrap();
    run.adapt_in_place(200.0, Tolerance { relative: 1e-9, absolute: 1e-12 }).unwrap();
    assert!((run.state()[0] - 200.0_f32.cos()).abs() < 1e-3 && run.stats().steps < 5000);
}

#[test]
fn tiled_stencils_take_the_same_steps_as_sweeps() {
    macro_rules! compare {
        ($scheme:expr, $method:ident, $control:expr) => {
            compare!($scheme, $method, $control, state, stats)
        };
        ($scheme:expr, $method:ident, $control:expr, $($same:ident),*) => {{
            let x: Vec<f64> = (0..90).map(|i| f64::from(i % 7)).collect();
            let sweep =
                rhs::pointwise(|t: f64, x: &[f64], i| t * x[(i + 89) % 90] - x[(i + 1) % 90]);
            let tiles =
                rhs::stencil(Edge::Periodic, |t: f64, _, w: &[f64; 3]| t * w[0] - w[2]).tile(17);
            let (mut swept, mut tiled) = (
                Integrator::new($scheme, sweep, 0.0, x.clone()),
                Integrator::new($scheme, tiles, 0.0, x),
            );
            swept.$method(1.0, $control).unwrap();
            tiled.$method(1.0, $control).unwrap();
            $(assert_eq!(tiled.$same(), swept.$same());)*
        }};
    }
    let control = Control::new(tolerance(1e-7));
    compare!(BlanesMoan4, adapt, control);
    compare!(BlanesMoan4, adapt, control.guarded());
    // With a list of tolerances, a tiled form stores its estimates, or is swept.
    let each = Control::new([tolerance(1e-7); 90]).first_step(1.0);
    compare!(BlanesMoan4, adapt_in_place, each);
    compare!(DormandPrince8, adapt, each.first_step(0.01).max_step(0.1), state);
    compare!(DormandPrince8, adapt, control, state);
    compare!(KennedyCarpenterLewis4, adapt, control.first_step(1.0));
}
