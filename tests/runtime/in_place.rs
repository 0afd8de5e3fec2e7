//! Error control in two registers ends in `Damaged` only where f misbehaves.

use crate::support::{cases, distance, exact, magnitude, spiral, tolerance};
use dsplit::rhs::{self, Window2};
use dsplit::schemes::*;
use dsplit::{Control, Edge, ErrorKind, Integrator, Reversible, Tolerance};
use std::cell::Cell;
use std::f64::consts::{PI, TAU};

macro_rules! each_reversible {
    ($test:ident) => {
        $test(BlanesMoan4);
        $test(Strang2);
        $test(Yoshida4);
        $test(BlanesMoan6);
        $test(Dsplit8E47);
        $test(Dsplit4E11Pair);
    };
}

#[test]
fn a_stale_step_is_not_trusted() {
    fn check<S: Reversible + Copy>(scheme: S) {
        for (seed, mut random) in cases(4) {
            let fast = if seed == 0 { 50.0 } else { magnitude(&mut random, 0.0, 5.0) };
            let logistic = |k: f64, x: &[f64; 1]| [k * x[0] * (1.0 - x[0])];
            let (end, accuracy) = (100.0 + 500.0 / fast, tolerance(1e-8));
            let mut driven = Integrator::new(
                scheme,
                rhs::driven(0.01, |_: f64, x, k: &f64| logistic(*k, x)),
                0.0,
                [0.5],
            );
            driven.adapt_in_place(100.0, accuracy).unwrap();
            *driven.input_mut() = fast;
            driven.adapt_in_place(end, accuracy).unwrap();
            // Here nothing announces the change.
            let f = rhs::returning(|t: f64, x: &[f64; 1]| {
                logistic(if t < 100.0 { 0.01 } else { fast }, x)
            });
            let mut sudden = Integrator::new(scheme, f, 0.0, [0.5]);
            sudden
                .adapt_in_place(end, accuracy)
                .unwrap_or_else(|error| panic!("{} {seed}: {error}", S::NAME));
            assert!(
                distance(&[driven.state()[0], sudden.state()[0]], &[1.0; 2]) < 1e-6,
                "{} {seed}",
                S::NAME
            );
        }
    }
    each_reversible!(check);
}

#[test]
fn a_smooth_mode_of_the_heat_equation_decays() {
    fn check<S: Reversible + Copy>(scheme: S) {
        const N: usize = 40;
        for (seed, mut random) in cases(3) {
            let (size, offset) = (
                magnitude(&mut random, if S::ORDER > 2 { -12.0 } else { -7.0 }, -3.0),
                [0.0, 300.0][random.usize(..2)],
            );
            let (mode, rate) = (|i: usize| (TAU * i as f64 / N as f64).sin(), Cell::new(1e-3));
            let f = rhs::pointwise(|_: f64, x: &[f64], i| {
                rate.get() * (x[(i + 1) % N] + x[(i + N - 1) % N] - 2.0 * x[i])
            });
            let mut run = Integrator::new(
                scheme,
                f,
                0.0,
                (0..N).map(|i| offset + mode(i)).collect::<Vec<_>>(),
            );
            let control = Control::new(tolerance(size));
            let fail = |error| panic!("{} {seed}: {error}", S::NAME);
            run.adapt_in_place(5e4, if seed % 2 == 0 { control.first_step(1e9) } else { control })
                .unwrap_or_else(fail);
            rate.set(1.0);
            run.adapt_in_place(5e4 + 50.0, control).unwrap_or_else(fail);
            let left = (-400.0 * (PI / N as f64).sin().powi(2)).exp();
            let expected: Vec<f64> = (0..N).map(|i| offset + left * mode(i)).collect();
            assert!(
                distance(run.state(), &expected) < size * (1.0 + offset) * run.stats().steps as f64,
                "{} {seed}",
                S::NAME
            );
        }
    }
    each_reversible!(check);
}

#[test]
fn a_grid_takes_no_wild_first_step() {
    const N: usize = 32;
    let mode = |i: usize| {
        (TAU * (i / N) as f64 / N as f64).sin() * (TAU * (i % N) as f64 / N as f64).sin()
    };
    let start = || {
        let heat = rhs::grid([N; 2], Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| {
            w[[-1, 0]] + w[[1, 0]] + w[[0, -1]] + w[[0, 1]] - 4.0 * w[[0, 0]]
        });
        Integrator::new(BlanesMoan4, heat, 0.0, (0..N * N).map(mode).collect::<Vec<_>>())
    };
    let (mut tiled, mut swept) = (start(), start());
    tiled.adapt_in_place(20.0, Control::new(tolerance(1e-8)).first_step(20.0)).unwrap();
    swept.adapt_in_place(20.0, Control::new(&[tolerance(1e-8); N * N]).first_step(20.0)).unwrap();
    let expected: Vec<f64> =
        (0..N * N).map(|i| mode(i) * (-160.0 * (PI / N as f64).sin().powi(2)).exp()).collect();
    assert!(distance(tiled.state(), &expected) < 1e-7 && distance(swept.state(), &expected) < 1e-7);
}

#[test]
fn single_precision_sits_at_the_stability_limit() {
    let f = rhs::pointwise(|_: f32, x: &[f32], i| x[(i + 1) % 64] + x[(i + 63) % 64] - 2.0 * x[i]);
    let x: Vec<f32> =
        (0..64).map(|i| 1.0 + (std::f32::consts::TAU * i as f32 / 64.0).sin()).collect();
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, x);
    run.adapt_in_place(2000.0, Tolerance { relative: 1e-5, absolute: 1e-5 }).unwrap();
    assert!(run.state().iter().all(|x| (x - 1.0).abs() < 1e-4));
}

#[test]
fn a_nan_that_is_seen_in_time_means_a_shorter_step() {
    // Torricelli's law: the solution is (1 - t/2)^2, and f is undefined below 0.
    let mut run = Integrator::new(
        Yoshida4,
        rhs::returning(|_: f64, x: &[f64; 1]| [-x[0].sqrt()]),
        0.0,
        [1.0],
    );
    run.adapt_in_place(1.99, Control::new(tolerance(1e-11)).first_step(1.99)).unwrap();
    assert!((run.state()[0] - 2.5e-5).abs() < 1e-9);
}

#[test]
fn a_failure_of_f_between_flows_leaves_the_last_state() {
    let f = rhs::try_returning(
        |t: f64, x: &[f64; 2]| if t > 1.0 { Err("late") } else { Ok(spiral(t, x)) },
    );
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, exact(0.0));
    let error = run.adapt_in_place(2.0, tolerance(1e-10)).unwrap_err();
    assert!(
        *error.kind() == ErrorKind::Rhs("late")
            && distance(run.state(), &exact(error.time())) < 1e-8
    );
    run.advance(0.0, 0.1).unwrap();
}

#[test]
fn an_f_that_cannot_be_undone_is_damage() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::returning(|_: f64, _: &[f64; 1]| [random.f64()]),
        0.0,
        [1.0],
    );
    let control = Control::new(tolerance(1e-12)).first_step(1.0).min_step(0.1);
    assert_eq!(*run.adapt_in_place(1.0, control).unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(*run.advance(1.0, 0.001).unwrap_err().kind(), ErrorKind::Damaged);
}
