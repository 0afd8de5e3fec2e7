//! Whole-array right-hand sides with a transpose of their own, against the complex step.

use crate::support::{distance, tolerance};
use dsplit::gradient::Buffer;
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Rk4, Tsitouras5};
use dsplit::{AnyScheme, Control, ErrorKind, Integrator, Obstacle, pace, rhs, watch};
use num_complex::Complex64;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::{Add, Mul, Sub};

const RATES: [f64; 2] = [0.7, 1.3];
const START: [f64; 2] = [0.9, 0.4];

/// A forced predator and its prey.
fn slope<T: Copy + Add<f64, Output = T> + Mul<Output = T> + Sub<Output = T>>(
    t: f64,
    [u, v]: [T; 2],
    [a, b]: [T; 2],
) -> [T; 2] {
    [a * u - u * v + t.cos(), u * v - b * v]
}

fn transpose(
    _: f64,
    &[u, v]: &[f64; 2],
    w: &[f64; 2],
    by_state: &mut [f64; 2],
    by_rates: &mut [f64; 2],
) {
    *by_state = [w[0] * (RATES[0] - v) + w[1] * v, w[1] * (u - RATES[1]) - w[0] * u];
    *by_rates = [w[0] * u, -w[1] * v];
}

fn loss(x: &[f64; 2], slope: &mut [f64; 2]) -> f64 {
    *slope = [x[1], x[0]];
    x[0] * x[1]
}

/// The gradient of that loss after steps between these times.
fn complex_step(scheme: AnyScheme, times: &[f64]) -> [f64; 4] {
    [0, 1, 2, 3].map(|seed| {
        let lift = |x: [f64; 2], first: usize| {
            [0, 1].map(|k| Complex64::new(x[k], if first + k == seed { 1e-40 } else { 0.0 }))
        };
        let f = rhs::returning(|t: f64, x: &[Complex64; 2]| slope(t, *x, lift(RATES, 2)));
        let mut run = Integrator::new(scheme, f, 0.0, lift(START, 0));
        times.iter().for_each(|&t| run.try_step(t - run.time()).unwrap());
        (run.state()[0] * run.state()[1]).im / 1e-40
    })
}

macro_rules! run {
    ($scheme:expr) => {
        Integrator::new(
            $scheme,
            rhs::returning(|t: f64, x: &[f64; 2]| slope(t, *x, RATES)),
            0.0,
            START,
        )
    };
}

#[test]
fn every_real_scheme_has_the_exact_gradient() {
    for scheme in AnyScheme::all().filter(|scheme| !scheme.is_complex()) {
        let mut run = run!(scheme);
        let found = run
            .adjoint_by([0.0; 2], transpose)
            .snapshots(3)
            .loss(loss)
            .gradient(2.1, pace::fixed(0.25))
            .unwrap();
        let wanted = complex_step(scheme, &[0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.1]);
        let error = distance(&[found.state, found.parameters].concat(), &wanted);
        assert!(error < 1e-11, "{scheme}: {error:e}");
        assert_eq!((run.time(), *run.state(), run.stats().steps), (0.0, START, 0));
    }
}

#[test]
fn error_control_has_the_gradient_of_its_accepted_steps() {
    for (scheme, snapshots) in [
        (AnyScheme::of(Tsitouras5), 4),
        (AnyScheme::of(BlanesMoan4), 1),
        (AnyScheme::of(Tsitouras5), usize::MAX),
    ] {
        let (control, mut times) = (|| Control::new(tolerance(1e-7)).first_step(3.0), Vec::new());
        let mut run = run!(scheme);
        let found = run
            .adjoint_by([0.0; 2], transpose)
            .snapshots(snapshots)
            .loss(loss)
            .gradient(6.0, pace::adaptive(control()))
            .unwrap();
        run.drive(
            6.0,
            pace::adaptive(control()),
            watch::steps(|t, _: &[f64; 2]| Continue(times.push(t))),
        )
        .unwrap();
        times.retain(|&t| t > 0.0);
        assert!(run.stats().rejected > 0 && found.steps == times.len() as u64);
        assert!(
            distance(&[found.state, found.parameters].concat(), &complex_step(scheme, &times))
                < 1e-11
        );
    }
}

/// For each number of snapshots and of steps: the fewest forward steps that reverse them, by trying every place for the next snapshot.
fn fewest(snapshots: usize, steps: usize) -> Vec<Vec<u64>> {
    let mut table = vec![vec![], (0..=steps as u64).map(|n| n * n.saturating_sub(1) / 2).collect()];
    for c in 2..=snapshots {
        let mut row = vec![0, 0];
        (2..=steps).for_each(|n| {
            row.push((1..n).map(|k| k as u64 + table[c - 1][n - k] + row[k]).min().unwrap())
        });
        table.push(row);
    }
    table
}

#[test]
fn the_repeated_steps_are_the_fewest_that_the_snapshots_allow() {
    let table = fewest(9, 130);
    for (snapshots, steps) in
        (1..=9).flat_map(|c| (1..=40).chain([56, 57, 130]).map(move |n| (c, n)))
    {
        let (calls, mut reports) = (std::cell::Cell::new(0), Vec::new());
        let f = rhs::returning(|t: f64, x: &[f64; 2]| {
            (calls.set(calls.get() + 1), slope(t, *x, RATES)).1
        });
        let mut run = Integrator::new(Rk4, f, 0.0, START);
        let adjoint = run.adjoint_by([0.0; 2], transpose).snapshots(snapshots).loss(loss);
        let mut adjoint =
            adjoint.progress(|progress| Continue(reports.push((progress.done, progress.total))));
        let (end, pace) = (steps as f64 / 64.0, pace::fixed(1.0 / 64.0));
        let plan = adjoint.plan(end, pace).unwrap();
        calls.set(0);
        let found = adjoint.gradient(end, pace).unwrap();
        // The last step is taken once more, for the loss.
        let (wanted, steps) = (table[snapshots][steps] + 1, steps as u64);
        assert_eq!(
            (found.forward_steps, plan.forward_steps, plan.steps),
            (wanted, Some(wanted), Some(steps))
        );
        assert_eq!(calls.get(), 4 * wanted + 3 * steps);
        assert_eq!(reports.last(), Some(&(wanted + steps, Some(wanted + steps))));
    }
}

#[test]
fn an_online_schedule_repeats_little_more_than_the_best() {
    let mut run = run!(Tsitouras5);
    let control = Control::new(tolerance(1.0)).first_step(0.01).max_step(0.01);
    let found = run
        .adjoint_by([0.0; 2], transpose)
        .snapshots(8)
        .loss(loss)
        .gradient(3.0, pace::adaptive(control))
        .unwrap();
    let best = fewest(8, found.steps as usize)[8][found.steps as usize];
    assert!(found.steps >= 300 && found.forward_steps < best + found.steps, "{found:?} {best}");
}

#[test]
fn a_buffer_serves_in_place_of_the_heap() {
    let (mut run, pace) = (run!(CarpenterKennedy4), pace::fixed(0.25));
    let wanted =
        run.adjoint_by([0.0; 2], transpose).snapshots(3).loss(loss).gradient(2.1, pace).unwrap();
    let mut buffer = Buffer::<_, 9>::new([f64::NAN; 2]);
    let (found, _, allocations) = crate::heap::measure(|| {
        run.adjoint_by([0.0; 2], transpose).within(&mut buffer).loss(loss).gradient(2.1, pace)
    });
    assert_eq!(
        (found.map(|found| (found.state, found.parameters)), allocations),
        (Ok((wanted.state, wanted.parameters)), 0)
    );

    let few = run
        .adjoint_by([0.0; 2], transpose)
        .within(&mut Buffer::<_, 2>::new(START))
        .loss(loss)
        .gradient(2.1, pace);
    assert!(matches!(few.unwrap_err().kind(), ErrorKind::TooFewRegisters { given: 2, .. }));
    let short = run
        .adjoint_by([0.0; 2], transpose)
        .within(&mut Buffer::<_, 9, 1>::new(START))
        .loss(loss)
        .gradient(2.1, pace);
    assert_eq!(short.unwrap_err().into_kind(), ErrorKind::NoGradient(Obstacle::Steps));
}

#[test]
fn a_failure_leaves_the_run_as_it_was() {
    let (mut run, pace) = (run!(BlanesMoan4), pace::fixed(0.25));
    run.advance(0.5, 0.25).unwrap();
    let before = (*run.state(), run.save());
    macro_rules! fails {
        ($transpose:expr, $($call:ident($($argument:expr),*)).* => $kind:expr) => {
            let error = run.adjoint_by([0.0; 2], $transpose).snapshots(2)$(.$call($($argument),*))*.unwrap_err();
            assert_eq!((error.into_kind(), (*run.state(), run.save())), ($kind, before));
        };
    }
    let stop = |progress: dsplit::gradient::Progress| {
        if progress.done > 9 { Break(()) } else { Continue(()) }
    };
    fails!(transpose, loss(loss).progress(stop).gradient(2.0, pace) => ErrorKind::Cancelled);
    fails!(transpose, gradient(2.0, pace) => ErrorKind::NoGradient(Obstacle::NoLoss));
    fails!(transpose, loss(|_, _| f64::NAN).gradient(2.0, pace) => ErrorKind::NoGradient(Obstacle::Loss));
    fails!(transpose, loss(loss).gradient(2.0, pace::compensated(0.25)) => ErrorKind::NoGradient(Obstacle::Compensated));
    fails!(transpose, loss(loss).gradient(f64::INFINITY, pace) => ErrorKind::InvalidTime);
    fails!(transpose, loss(loss).gradient(900.0, pace::fixed(30.0)) => ErrorKind::NotFinite);
    for times in [[1.0, 3.0], [1.5, 1.0], [0.0, 1.0], [1.0, 1.0], [1.0, f64::NAN]] {
        fails!(transpose, loss_at(times, |_, x, slope| loss(x, slope)).gradient(2.0, pace) => ErrorKind::OutputTime);
    }
    fails!(|_, _, _, _, by_rates| by_rates[0] = f64::NAN, loss(loss).gradient(2.0, pace) => ErrorKind::NoGradient(Obstacle::Adjoint));
}

#[test]
fn a_check_tells_a_wrong_transpose() {
    let mut run = run!(Rk4);
    assert_eq!(run.adjoint_by([0.0; 2], transpose).check(0.1), Ok(()));
    let wrong = run.adjoint_by([0.0; 2], |t, x, w, by_state, by_rates| {
        transpose(t, x, w, by_state, by_rates);
        by_state[1] *= 1.001;
    });
    assert_eq!(
        wrong.check(0.1).unwrap_err().into_kind(),
        ErrorKind::NoGradient(Obstacle::WrongTranspose)
    );
}

#[test]
fn what_has_no_gradient_is_refused_before_any_step() {
    let never = || rhs::returning(|_: f64, _: &[f64; 2]| -> [f64; 2] { panic!("a step") });
    macro_rules! refused {
        ($scheme:expr, $f:expr, $obstacle:ident) => {
            let outcome = Integrator::new($scheme, $f, 0.0, START)
                .adjoint_by([0.0; 2], transpose)
                .snapshots(2)
                .loss(loss)
                .gradient(1.0, pace::fixed(0.1));
            assert_eq!(
                outcome.unwrap_err().into_kind(),
                ErrorKind::NoGradient(Obstacle::$obstacle)
            );
        };
    }
    refused!(Rk4, rhs::hooked(never(), |_: f64, _: &mut [f64; 2]| ()), Limiter);
    refused!(dsplit::stabilised::Rkc2::stages(4), never(), Stabilised);
    refused!(
        dsplit::schemes::Strang2,
        rhs::split((rhs::part(Rk4, never()), rhs::part(Rk4, never()))),
        Split
    );
}
