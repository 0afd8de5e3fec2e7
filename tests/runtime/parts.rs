//! The parts of a split: flows of the user's, adaptive parts, and what each may refuse.

use crate::support::tolerance;
use dsplit::rhs::{self, Reach, Rhs, Simulation, flow, part, try_flow};
use dsplit::schemes::{BlanesMoan4, Rk4, ShuOsher3, Strang2, Tsitouras5, Yoshida4};
use dsplit::{
    AnyScheme, Control, Edge, ErrorKind, Finish, FlowIntegrator, Integrator, Unsuited, pace,
    stabilised::Rkl2, watch,
};
use std::cell::Cell;
use std::convert::Infallible;
use std::f64::consts::TAU;
use std::ops::ControlFlow::Continue;

fn growth(rate: f64) -> impl Rhs<Time = f64, Vector = f64, Error = Infallible> {
    rhs::returning(move |_: f64, x: &f64| rate * x)
}

fn wave(cells: u32, shape: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..cells).map(|i| shape(TAU * f64::from(i) / f64::from(cells))).collect()
}

#[test]
fn a_refusal_of_a_later_part_leaves_the_state_as_it_was() {
    for (scheme, rate, cause) in [
        (Rkl2::stages(1), -1.0, ErrorKind::Stages),
        (Rkl2::radius(f64::NAN), -1.0, ErrorKind::SpectralRadius),
        (Rkl2::radius(1e12), -1.0, ErrorKind::Stages),
        (Rkl2::estimated(), -1e12, ErrorKind::Stages),
        (Rkl2::estimated(), f64::NAN, ErrorKind::SpectralRadius),
    ] {
        let inner = rhs::split((part(Rk4, growth(2.0)), part(scheme, growth(rate))));
        let mut run = Integrator::new(
            Strang2,
            rhs::split((part(Rk4, growth(1.0)), part(scheme, growth(rate)))),
            0.0,
            1.0,
        );
        let mut nested = Integrator::new(
            Strang2,
            rhs::split((part(Rk4, growth(1.0)), part(Strang2, inner))),
            0.0,
            1.0,
        );
        for _ in 0..2 {
            assert_eq!(
                (run.advance(1.0, 0.1).unwrap_err().into_kind(), *run.state()),
                (cause, 1.0)
            );
            assert_eq!(
                (nested.advance(1.0, 0.1).unwrap_err().into_kind(), *nested.state()),
                (cause, 1.0)
            );
        }
    }
    let bad = part(Tsitouras5, growth(1.0)).adaptive(tolerance(-1.0));
    let mut run = Integrator::new(Strang2, rhs::split((part(Rk4, growth(1.0)), bad)), 0.0, 1.0);
    assert_eq!(
        (run.advance(1.0, 0.1).unwrap_err().into_kind(), *run.state()),
        (ErrorKind::InvalidTolerance, 1.0)
    );
}

#[test]
fn a_refusal_between_merged_steps_leaves_a_whole_state() {
    let stiff = rhs::with_radius(growth(0.0), |t, _| if t < 0.45 { 1.0 } else { f64::NAN });
    let parts = (flow(|_: f64, dt, x: &mut f64| *x += dt), part(Rkl2::estimated(), stiff));
    let mut run = Integrator::new(Strang2, rhs::split(parts), 0.0, 0.0);
    assert_eq!(run.advance(1.0, 0.125).unwrap_err().kind(), &ErrorKind::SpectralRadius);
    assert_eq!((run.time(), *run.state(), run.advance(0.5, 0.125)), (0.5, 0.5, Ok(())));
}

#[test]
fn a_part_hears_of_a_jump() {
    let heat = rhs::stencil(Edge::Periodic, |t: f64, _, w: &[f64; 3]| {
        (if t < 33.0 { 1.0 } else { 4.0 }) * (w[0] - 2.0 * w[1] + w[2])
    });
    let parts =
        (part(Rk4, rhs::pointwise(|_: f64, _: &[f64], _| 0.0)), part(Rkl2::estimated(), heat));
    let mut run = Integrator::new(Strang2, rhs::split(parts), 0.0, wave(64, f64::cos));
    run.drive(48.0, pace::with_jumps(pace::fixed(1.0), &[33.0]), ()).unwrap();
    assert!((run.state()[0] - (-4.0 * (TAU / 128.0).sin().powi(2) * 93.0).exp()).abs() < 1e-4);
}

#[test]
fn the_longest_turn_keeps_to_the_courant_number() {
    let carry = Simulation::<f64>::on([64])
        .derivative(Reach::<1, 1>, |s| 0.5 * (s.cell([-1]) - s.cell([1])))
        .wave_speed(|_| 1.0);
    let parts =
        (part(ShuOsher3, rhs::pointwise(|_: f64, _: &[f64], _| 0.0)), part(ShuOsher3, carry));
    let mut run = Integrator::new(Yoshida4, rhs::split(parts), 0.0, wave(64, f64::sin));
    run.drive(300.0, pace::cfl(1.5), ()).unwrap();
    let exact = wave(64, |x| (x - 300.0 * (TAU / 64.0).sin()).sin());
    assert!(run.state().iter().zip(exact).all(|(x, exact)| (x - exact).abs() < 0.03));
    // Its longest turn is 1.7024 steps.
    assert_eq!(run.stats().steps, (300.0 * 1.7024 / 1.5_f64).ceil() as u64);
}

#[test]
fn the_cfl_pace_sees_what_other_parts_do_to_the_waves() {
    let burgers = || {
        let f = Simulation::<f64>::on([64])
            .derivative(Reach::<1, 0>, |s| 0.5 * (s.cell([-1]).powi(2) - s.cell([0]).powi(2)));
        part(ShuOsher3, f.wave_speed(|s| s.cell([0])))
    };
    let x = wave(64, |x| 0.05 + 0.01 * x.sin());
    let force = part(ShuOsher3, rhs::pointwise(|_: f64, _: &[f64], _| 0.1));
    let push = flow(|_: f64, dt, x: &mut [f64]| x.iter_mut().for_each(|x| *x += 0.1 * dt));
    let mut run = Integrator::new(Strang2, rhs::split((burgers(), force)), 0.0, x.clone());
    let mut other = Integrator::new(Strang2, rhs::split((push, burgers())), 0.0, x);
    assert_eq!(
        (run.drive(40.0, pace::cfl(0.8), ()), other.drive(40.0, pace::cfl(0.8), ())),
        (Ok(Finish::End), Ok(Finish::End))
    );
    assert!(
        [run.state(), other.state()]
            .iter()
            .all(|x| (x.iter().sum::<f64>() / 64.0 - 4.05).abs() < 1e-12)
    );
}

#[test]
fn a_trial_that_is_too_long_is_rejected() {
    // x' = x - x³, whose first part alone overflows within the first trial.
    let stiff = part(Rkl2::estimated(), rhs::returning(|_: f64, x: &f64| -x * x * x));
    let parts = (flow(|_: f64, dt: f64, x: &mut f64| *x *= dt.exp()), stiff);
    let mut run = Integrator::new(Strang2, rhs::split(parts), 0.0, 0.5);
    run.adapt(600.0, Control::new(tolerance(1e-4)).first_step(600.0)).unwrap();
    assert!((run.state() - 1.0).abs() < 5e-3 && run.stats().rejected > 0);
}

#[test]
fn flows_that_fail_are_errors() {
    let idle = || flow(|_: f64, _, _: &mut f64| ());
    for rate in [f64::NAN, -1e5] {
        let decay = || flow(move |_: f64, dt: f64, x: &mut f64| *x *= (rate * dt).exp());
        let mut run = Integrator::new(BlanesMoan4, rhs::split((decay(), idle())), 0.0, 1.0);
        assert_eq!(run.advance(10.0, 1.0).unwrap_err().kind(), &ErrorKind::NotFinite);
        let mut run =
            Integrator::new(BlanesMoan4, rhs::split((idle(), decay().diffusive())), 0.0, 1.0);
        assert_eq!(
            (run.advance(1.0, 0.1).unwrap_err().into_kind(), *run.state()),
            (ErrorKind::Unsuited(Unsuited::Backward), 1.0)
        );
    }
}

#[test]
fn a_flow_fails_with_the_users_error_beside_any_parts() {
    fn late(t: f64, dt: f64, x: &mut f64) -> Result<(), &'static str> {
        *x += dt;
        if t + dt > 0.6 { Err("late") } else { Ok(()) }
    }
    macro_rules! check {
        ($($parts:expr),*) => {$(
            let mut run = Integrator::new(Strang2, rhs::split($parts), 0.0, 0.0);
            let error = run.drive(1.0, pace::fixed(0.25), watch::backup()).unwrap_err();
            assert_eq!((error.time(), error.into_kind(), *run.state()), (0.5, ErrorKind::Rhs("late"), 0.5));
        )*};
    }
    let (idle, sound) = (
        || flow(|_: f64, _, _: &mut f64| ()),
        || rhs::try_returning(|_: f64, _: &f64| Ok::<_, &str>(0.0)),
    );
    check!(
        (try_flow(late), part(Rk4, growth(0.0))),
        (part(Rk4, sound()), idle(), try_flow(late)),
        (idle(), try_flow(late), try_flow(|_: f64, _, _: &mut f64| Ok(())))
    );
}

#[test]
fn exact_flows_advance_their_own_time() {
    let ramp = flow(|t: f64, dt: f64, x: &mut f64| *x *= (t * dt + dt * dt / 2.0).exp());
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::split((ramp, flow(|_: f64, dt: f64, x: &mut f64| *x *= dt.exp()))),
        0.0,
        1.0,
    );
    run.advance(1.0, 0.1).unwrap();
    assert!((run.state() - 1.5_f64.exp()).abs() < 1e-13);
}

#[test]
fn flows_merge_as_those_of_a_flow_integrator_do() {
    let drift = |_: f64, dt: f64, x: &mut [f64; 2]| x[0] += dt * x[1];
    let kick = |_: f64, dt: f64, x: &mut [f64; 2]| x[1] -= dt * x[0].sin();
    let mut old = FlowIntegrator::new(BlanesMoan4, drift, kick, 0.0, [1.0, 0.0]);
    let mut run = Integrator::new(
        "BlanesMoan4".parse::<AnyScheme>().unwrap(),
        rhs::split((flow(drift), flow(kick))),
        0.0,
        [1.0, 0.0],
    );
    assert_eq!((old.advance(10.0, 0.1), run.advance(10.0, 0.1)), (Ok(()), Ok(())));
    assert_eq!((run.state(), run.stats().evaluations), (old.state(), 12 * 100 + 1));
}

#[test]
fn watching_verlet_does_not_double_its_forces() {
    let forces = Cell::new(0);
    let drift = || flow(|_: f64, dt, x: &mut [f64; 2]| x[0] += dt * x[1]);
    let kick = || {
        flow(|_: f64, dt, x: &mut [f64; 2]| {
            forces.set(forces.get() + 1);
            x[1] -= dt * x[0];
        })
    };
    // Either form of the method turns an oscillator by this angle in each step.
    let angle = (1.0 - 0.1 * 0.1 / 2.0_f64).acos();
    let on_course = || {
        watch::steps(|t: f64, x: &[f64; 2]| {
            assert!((x[0] - (angle * t / 0.1).cos()).abs() < 1e-12);
            Continue(())
        })
    };
    Integrator::new(Strang2, rhs::split((drift(), kick())), 0.0, [1.0, 0.0])
        .drive(10.0, pace::fixed(0.1), on_course())
        .unwrap();
    assert_eq!(forces.take(), 100);
    let mut run =
        Integrator::new(Strang2, rhs::split((kick().proportional(), drift())), 0.0, [1.0, 0.0]);
    run.drive(10.0, pace::fixed(0.1), on_course()).unwrap();
    assert_eq!((forces.take(), run.plan().unwrap().states), (101, 2.0));
}

#[test]
fn flows_take_error_control_events_and_dense_samples() {
    let parts = (
        flow(|_: f64, dt, x: &mut [f64; 2]| x[0] += dt * x[1]),
        flow(|_: f64, dt, x: &mut [f64; 2]| x[1] -= dt * x[0]),
    );
    let (mut run, mut seen) = (Integrator::new(BlanesMoan4, rhs::split(parts), 0.0, [1.0, 0.0]), 0);
    let samples = watch::samples((0..200).map(|k| 0.01 * f64::from(k)), |t, x: &[f64; 2]| {
        seen += usize::from((x[0] - t.cos()).abs() < 1e-8)
    });
    let watchers = (watch::interpolated(samples), watch::event(|_, x: &[f64; 2]| x[0]));
    assert_eq!(run.drive(9.0, pace::adaptive(tolerance(1e-10)), watchers), Ok(Finish::Stopped));
    assert!((run.time() - TAU / 4.0).abs() < 1e-8 && seen == 158);
}

#[test]
fn a_flow_leads_a_single_precision_simulation_whose_trace_is_the_runs() {
    let f = Simulation::<f32>::on([4]).derivative(Reach::<0, 0>, |s| -s.cell([0])).receivers([[2]]);
    let parts = (
        flow(|_: f64, dt: f64, x: &mut [f32]| {
            x.iter_mut().for_each(|x| *x *= (3.0 * dt).exp() as f32)
        }),
        part(Rk4, f),
    );
    let mut run = Integrator::new(Strang2, rhs::split(parts), 0.0, vec![1.0_f32; 4]);
    run.advance(1.0, 0.125).unwrap();
    let errors = run
        .trace()
        .times()
        .iter()
        .zip(run.trace().receiver(0))
        .map(|(t, x)| (f64::from(x) / (2.0 * t).exp() - 1.0).abs());
    assert_eq!(errors.filter(|&error| error < 1e-5).count(), 9);
}

#[test]
fn an_adaptive_part_keeps_its_tolerance_and_remembers_its_size() {
    let turning = || rhs::returning(|_: f64, x: &[f64; 2]| [50.0 * x[1], -50.0 * x[0]]);
    for end in [2.0_f64, -2.0] {
        let control = Control::new(tolerance(1e-9)).first_step(1e-9);
        let mut alone = Integrator::new(Tsitouras5, turning(), 0.0, [1.0, 0.0]);
        alone.adapt(end, control).unwrap();
        let decay = flow(|_: f64, dt: f64, x: &mut [f64; 2]| *x = x.map(|x| x * (-dt).exp()));
        let mut run = Integrator::new(
            Strang2,
            rhs::split((decay, part(Tsitouras5, turning()).adaptive(control))),
            0.0,
            [1.0, 0.0],
        );
        (1..=100).for_each(|k| run.advance(end * f64::from(k) / 100.0, 0.02).unwrap());
        assert!((run.state()[0] * end.exp() - (50.0 * end).cos()).abs() < 1e-6);
        // Starting each turn from the first size would take ten more steps a turn, and nearly twice the evaluations.
        assert!(
            run.stats().evaluations < alone.stats().evaluations * 13 / 10,
            "{:?} {:?}",
            run.stats(),
            alone.stats()
        );
    }
}
