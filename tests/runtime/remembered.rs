//! What a run remembers, over rejections, looks, stops and changes.

#[path = "../support/fluid.rs"]
mod fluid;

use crate::support::tolerance;
use dsplit::rhs::{self, Reach, Simulation, part};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Rk4, Strang2};
use dsplit::{Clock, Control, ErrorKind, Finish, Integrator, pace, stabilised::Rkl2, watch};
use fluid::{fluid, vortices};
use std::f64::consts::TAU;
use std::ops::ControlFlow::{Break, Continue};

fn miss(x: &[[f64; 2]], t: f64) -> f64 {
    x.as_flattened()
        .iter()
        .zip(vortices(t).as_flattened())
        .map(|(x, y)| (x - y).abs())
        .fold(0.0, f64::max)
}

#[test]
fn a_rejected_trial_leaves_nothing_in_the_solution() {
    let mut run = Integrator::new(BlanesMoan4, fluid(100), 0.0, vortices(0.0));
    run.adapt(10.0, Control::new(tolerance(1e-5)).first_step(10.0)).unwrap();
    assert!(miss(run.state(), 10.0) < 1e-5 && run.stats().rejected > 0);
}

#[test]
fn a_new_state_goes_on_as_a_fresh_run() {
    let [mut run, mut fresh] =
        [3; 2].map(|sweeps| Integrator::new(CarpenterKennedy4, fluid(sweeps), 0.0, vortices(0.0)));
    assert_eq!(run.advance(500.0, 5.0).unwrap_err().kind(), &ErrorKind::NotFinite);
    *run.state_mut() = vortices(0.0);
    run.set_clock(Clock::at(0.0));
    assert_eq!((run.advance(1.0, 0.1), fresh.advance(1.0, 0.1)), (Ok(()), Ok(())));
    assert_eq!(run.state(), fresh.state());
}

#[test]
fn samples_do_not_move_the_solution() {
    let [mut run, mut watched] =
        [2; 2].map(|sweeps| Integrator::new(CarpenterKennedy4, fluid(sweeps), 0.0, vortices(0.0)));
    run.advance(1.0, 0.1).unwrap();
    let samples =
        watch::samples([0.13, 0.45, 0.77], |t, x: &[[f64; 2]]| assert!(miss(x, t) < 1e-2));
    watched.drive(1.0, pace::fixed(0.1), samples).unwrap();
    assert_eq!(run.state(), watched.state());
}

#[test]
fn a_stop_changes_no_bit() {
    let every_step = || watch::steps(|_, _: &f64| Break(()));
    let compensated = || Integrator::new(Rk4, rhs::returning(|t: f64, _: &f64| t.cos()), 0.0, 1.0);
    let (mut run, mut stopped) = (compensated(), compensated());
    run.drive(1.0, pace::compensated(1e-3), ()).unwrap();
    while stopped.drive(1.0, pace::compensated(1e-3), every_step()) == Ok(Finish::Stopped) {}
    assert!(run.state() == stopped.state() && (run.state() - 1.0 - 1.0_f64.sin()).abs() < 1e-15);

    let split = || {
        let stiff = part(
            Rkl2::estimated(),
            rhs::returning(|t: f64, x: &f64| -(90.0 + 3.0 * t) * (x - t.sin())),
        );
        Integrator::new(
            Strang2,
            rhs::split((part(Rk4, rhs::returning(|_: f64, x: &f64| *x)), stiff)),
            0.0,
            1.0,
        )
    };
    let (mut run, mut stopped) = (split(), split());
    run.advance(9.0, 0.1).unwrap();
    while stopped.drive(9.0, pace::fixed(0.1), every_step()) == Ok(Finish::Stopped) {}
    assert_eq!((run.state(), run.stats()), (stopped.state(), stopped.stats()));
}

#[test]
fn an_estimate_of_the_radius_hears_of_new_coefficients_and_inputs() {
    let mode = || Vec::from_iter((0..64).map(|i| (TAU * f64::from(i) / 64.0).cos()));
    let exact = |t: f64| (-4.0 * (TAU / 128.0).sin().powi(2) * (33.0 + 4.0 * (t - 33.0))).exp();
    let ring =
        Simulation::<f64>::on([64]).coefficients(vec![1.0; 64]).derivative(Reach::<1, 1>, |s| {
            s.coefficients([0]) * (s.cell([-1]) - 2.0 * s.cell([0]) + s.cell([1]))
        });
    let heat = |_: f64, x: &[f64; 64], k: &f64| {
        std::array::from_fn(|i| k * (x[(i + 63) % 64] - 2.0 * x[i] + x[(i + 1) % 64]))
    };
    let mut grid = Integrator::new(Rkl2::estimated(), ring, 0.0, mode());
    let mut driven = Integrator::new(
        Rkl2::estimated(),
        rhs::driven(1.0, heat),
        0.0,
        <[f64; 64]>::try_from(mode()).unwrap(),
    );
    assert_eq!((grid.advance(33.0, 1.0), driven.advance(33.0, 1.0)), (Ok(()), Ok(())));
    grid.coefficients_mut().fill(4.0);
    *driven.input_mut() = 4.0;
    for end in [48.0, 150.0] {
        assert_eq!((grid.advance(end, 1.0), driven.advance(end, 1.0)), (Ok(()), Ok(())));
        assert!(
            [grid.state()[0], driven.state()[0]]
                .iter()
                .all(|x| (x / exact(end) - 1.0).abs() < 1e-3)
        );
    }
}

#[test]
fn going_back_drops_the_future_from_the_trace() {
    for sign in [1.0, -1.0] {
        let f = Simulation::<f64>::on([4])
            .derivative(Reach::<0, 0>, |_| 1.0)
            .receivers([[1]])
            .totals(|s| [s.cell([0])]);
        let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0; 4]);
        run.advance(sign, 0.5).unwrap();
        let (saved, x) = (run.save(), run.state().clone());
        run.advance(2.0 * sign, 0.5).unwrap();
        *run.state_mut() = x;
        run.restore(saved);
        run.drive(2.0 * sign, pace::fixed(0.5), watch::steps(|_, _: &[f64]| Continue(()))).unwrap();
        let times = [0.0, 0.5, 1.0, 1.5, 2.0].map(|t| sign * t);
        assert_eq!(run.trace().times(), times);
        assert!(
            run.trace().receiver(0).zip(run.trace().total(0)).zip(times).all(|((x, sum), t)| (x
                - t)
                .abs()
                + (sum - 4.0 * t).abs()
                < 1e-14)
        );
        run.set_clock(Clock::at(0.7 * sign));
        assert_eq!(run.trace().times(), &times[..2]);
    }
}
