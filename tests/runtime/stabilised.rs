//! The stabilised methods.

use crate::support::{distance, exact, pool, spiral, tolerance};
use dsplit::rhs::{self, Window2};
use dsplit::stabilised::{Rkc2, Rkl1, Rkl2};
use dsplit::{Edge, ErrorKind, Integrator, SchemeChoice};
use std::f64::consts::{PI, TAU};

/// A step of size 1 on `y' = f(y)` from 1, with its evaluations.
fn step(scheme: impl SchemeChoice, f: &dyn Fn(f64) -> f64) -> Result<(f64, u64), ErrorKind> {
    let mut run = Integrator::new(scheme, rhs::returning(|_: f64, y: &f64| f(*y)), 0.0, 1.0);
    run.try_step(1.0).map_err(dsplit::Error::into_kind)?;
    Ok((*run.state(), run.stats().evaluations))
}

#[test]
fn steps_and_limits_are_those_of_an_independent_implementation() {
    for (stages, legendre, chebyshev) in
        [(9, 0.599973841988717, 0.622483311044313), (25, 0.592124912790970, 0.616225913021838)]
    {
        let ours =
            [step(Rkl2::stages(stages), &|y| -y * y), step(Rkc2::stages(stages), &|y| -y * y)]
                .map(Result::unwrap);
        assert!(
            distance(&ours.map(|(y, _)| y), &[legendre, chebyshev]) < 1e-13
                && ours.map(|(_, count)| count) == [stages as u64; 2]
        );
    }
    for (stages, legendre, chebyshev, digit) in
        [(9, 44.0, 52.3, 0.05), (25, 324.0, 407.7, 0.05), (100, 5049.0, 6533.0, 0.5)]
    {
        assert!(
            Rkl2::limit(stages) == Some(legendre)
                && (Rkc2::limit(stages).unwrap() - chebyshev).abs() <= digit
        );
        let count = |radius| step(Rkl2::radius(radius), &|y| -y).unwrap().1;
        // An even count does not damp at its limit, so it is left a little earlier.
        let last = legendre - if stages % 2 == 0 { 0.5 } else { 0.0 };
        assert_eq!([count(last), count(last + 0.01)], [stages as u64, stages as u64 + 1]);
    }
}

#[test]
fn hundreds_of_stages_follow_their_polynomials() {
    for s in [400, 777] {
        let n = s as f64;
        let legendre = |x: f64| {
            (2..=s)
                .map(|j| j as f64)
                .fold((1.0, x), |(p, q), j| (q, ((2.0 * j - 1.0) * x * q - (j - 1.0) * p) / j))
                .1
        };
        // Chebyshev's polynomial and its derivatives, in closed form.
        let (x, angle) = (1.0 + 2.0 / 13.0 / (n * n), (1.0 + 2.0 / 13.0 / (n * n)).acosh());
        let (value, slope) = ((n * angle).cosh(), n * (n * angle).sinh() / angle.sinh());
        let curvature = (n * n * value - x * slope) / angle.sinh().powi(2);
        for share in [1e-4, 0.013, 0.5, 0.9999] {
            let z = -share * (n * n + n);
            assert!(
                (step(Rkl1::stages(s), &|y| z * y).unwrap().0 - legendre(1.0 - 2.0 * share)).abs()
                    < 1e-11
            );
            let (z, b) =
                (-share * Rkl2::limit(s).unwrap(), (n * n + n - 2.0) / (2.0 * n * (n + 1.0)));
            assert!(
                (step(Rkl2::stages(s), &|y| z * y).unwrap().0
                    - (1.0 - b + b * legendre(1.0 - 2.0 * share)))
                .abs()
                    < 1e-11
            );
            let z = -share * Rkc2::limit(s).unwrap();
            let expected = 1.0
                + curvature / slope.powi(2)
                    * ((n * (x + slope / curvature * z).acos()).cos() - value);
            assert!(
                (step(Rkc2::stages(s), &|y| z * y).unwrap().0 - expected).abs() < 1e-5,
                "{s} stages at {z}"
            );
        }
    }
}

#[test]
fn they_have_their_orders_where_f_depends_on_time() {
    fn order(scheme: impl SchemeChoice + Copy) -> f64 {
        let error = |h| {
            let mut run = Integrator::new(scheme, rhs::returning(spiral), 0.0, exact(0.0));
            run.advance(1.0, h).unwrap();
            distance(run.state(), &exact(1.0))
        };
        (error(0.02) / error(0.01)).log2()
    }
    for stages in [2, 7, 300] {
        assert!(
            distance(
                &[
                    order(Rkl1::stages(stages)),
                    order(Rkl2::stages(stages)),
                    order(Rkc2::stages(stages))
                ],
                &[1.0, 2.0, 2.0]
            ) < 0.05
        );
    }
}

const N: usize = 24;

fn heat([here, up, down, left, right]: [f64; 5]) -> f64 {
    (N * N) as f64 * (up + down + left + right - 4.0 * here)
}

fn mode() -> Vec<f64> {
    (0..N * N).map(|k| (TAU * (k / N + k % N) as f64 / N as f64).sin()).collect()
}

#[test]
fn tiles_have_the_bits_of_a_sweep_at_any_depth_and_error_control_holds() {
    let swept = || {
        let at = |k: usize, [i, j]: [usize; 2]| (k / N + i) % N * N + (k + j) % N;
        rhs::pointwise(move |_: f64, x: &[f64], k| {
            heat([[0, 0], [N - 1, 0], [1, 0], [0, N - 1], [0, 1]].map(|by| x[at(k, by)]))
        })
    };
    let tiled = |depth| {
        let kernel = |_: f64, _, w: Window2<f64, 1>| {
            heat([[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1]].map(|by| w[by]))
        };
        rhs::grid([N, N], Edge::Periodic, kernel).depth(depth).parallel_in(pool(3))
    };
    let (radius, end) = (8.0 * (N * N) as f64, 0.05);
    let exact = Vec::from_iter(
        mode().iter().map(|x| x * (-radius * (PI / N as f64).sin().powi(2) * end).exp()),
    );
    for (scheme, depth) in
        [(Rkc2::radius(radius), 0), (Rkc2::estimated(), 3), (Rkc2::stages(40), 7)]
    {
        let (mut tiled, mut swept) = (
            Integrator::new(scheme, tiled(depth), 0.0, mode()),
            Integrator::new(scheme, swept(), 0.0, mode()),
        );
        assert_eq!(
            (tiled.adapt(end, tolerance(1e-5)), swept.adapt(end, tolerance(1e-5))),
            (Ok(()), Ok(()))
        );
        assert!(
            distance(tiled.state(), &exact) < 2e-4 && tiled.stats().steps < 80,
            "{scheme:?}: {:?}",
            tiled.stats()
        );
        assert_eq!((tiled.advance(0.2, 0.1), swept.advance(0.2, 0.1)), (Ok(()), Ok(())));
        assert!(
            tiled.state() == swept.state()
                && tiled.stats() == swept.stats()
                && tiled.state().iter().all(|x| x.abs() < 0.02)
        );
    }
}

#[test]
fn an_estimate_finds_one_stiff_cell_follows_it_and_outlasts_a_restart() {
    let f = || {
        rhs::pointwise(|t: f64, x: &[f64], i| {
            if i == 1234 {
                -(150.0 + 100.0 * t) * x[i]
            } else {
                -100.0 * x[i] * (i % 7) as f64 / 6.0
            }
        })
    };
    let mut run = Integrator::new(Rkl1::estimated(), f(), 0.0, vec![1.0; 2000]);
    run.advance(1.3, 0.1).unwrap();
    let mut resumed = Integrator::new(Rkl1::estimated(), f(), 0.0, run.state().clone());
    resumed.restore(run.save());
    assert_eq!((run.advance(4.0, 0.1), resumed.advance(4.0, 0.1)), (Ok(()), Ok(())));
    assert!(
        run.state()[1234].abs() < 1e-6
            && (run.state(), run.stats()) == (resumed.state(), resumed.stats())
    );
}

#[test]
fn a_radius_from_the_state_sets_each_step_and_costs_no_evaluation() {
    let f = rhs::with_radius(rhs::returning(|_: f64, _: &f64| 1.0), |_, x| x * x);
    let mut run = Integrator::new(Rkl1::estimated(), f, 0.0, 1.0);
    run.advance(10.0, 1.0).unwrap();
    // `s` stages cover `s² + s`, so a radius of `x²` takes `x`.
    assert_eq!(run.stats().evaluations, (1..=10).sum::<u64>());
}

#[test]
fn bad_counts_and_radii_are_errors() {
    let decay = &|y: f64| -y;
    for scheme in [Rkl2::stages(0), Rkl2::stages(1), Rkl2::stages(usize::MAX), Rkl2::radius(1e9)] {
        assert_eq!(step(scheme, decay), Err(ErrorKind::Stages));
    }
    for radius in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(step(Rkl2::radius(radius), decay), Err(ErrorKind::SpectralRadius));
    }
    assert_eq!(
        step(Rkl2::estimated(), &|y| if y == 1.0 { 0.0 } else { f64::NAN }),
        Err(ErrorKind::SpectralRadius)
    );
    // Error control takes steps that it has the stages for.
    let mut run =
        Integrator::new(Rkc2::radius(1e8), rhs::returning(|_: f64, _: &f64| 1.0), 0.0, 0.0);
    assert!(run.adapt(2.0, tolerance(1e-3)).is_ok() && (run.state() - 2.0).abs() < 1e-6);
}

#[test]
fn the_stiffest_mode_is_damped_at_every_limit() {
    for stages in 2..40 {
        let first = Rkl1::limit(stages).unwrap();
        let second = Rkl2::limit(stages).unwrap();
        assert!(step(Rkl1::radius(first), &|y| -first * y).unwrap().0.abs() < 0.7);
        assert!(step(Rkl2::radius(second), &|y| -second * y).unwrap().0.abs() < 0.7);
    }
    let ring = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - 2.0 * w[1] + w[2]);
    let spike = Vec::from_iter((0..20).map(|i| f64::from(i == 0)));
    let mut run = Integrator::new(Rkl2::radius(4.0), ring, 0.0, spike);
    run.advance(500.0, 5.0).unwrap();
    assert!(distance(run.state(), &[0.05; 20]) < 1e-12);
}

#[test]
fn single_precision_keeps_small_increments_through_thousands_of_stages() {
    fn end(scheme: impl SchemeChoice + Copy, rate: f32) -> f32 {
        let cell = move |x: &[f32; 2]| [rate, -1e8 * x[1]];
        let mut swept = Integrator::new(scheme, rhs::returning(|_: f32, x| cell(x)), 0.0, [1.0; 2]);
        let tiled = rhs::stencil(Edge::Periodic, |_: f32, _, w: &[[f32; 2]; 1]| cell(&w[0]));
        let mut tiled = Integrator::new(scheme, tiled, 0.0, vec![[1.0; 2]]);
        assert_eq!((swept.advance(0.2, 0.1), tiled.advance(0.2, 0.1)), (Ok(()), Ok(())));
        assert!(*swept.state() == tiled.state()[0] && swept.state()[1].abs() <= 1.0);
        swept.state()[0]
    }
    for rate in [1.0, 1e-3] {
        for end in [
            end(Rkc2::radius(1e8), rate),
            end(Rkl2::radius(1e8), rate),
            end(Rkl2::estimated(), rate),
        ] {
            assert!((end - (1.0 + 0.2 * rate)).abs() < 1e-4 * rate + 3e-7, "{end} at {rate}");
        }
    }
    assert!((end(Rkl1::radius(1e8), 1.0) - 1.2).abs() < 1e-4);
    let f = rhs::returning(|_: f32, x: &[f32; 2]| [1.0, -1e8 * x[1]]);
    let mut run = Integrator::new(Rkc2::radius(1e8), f, 0.0, [1.0; 2]);
    run.adapt(1.0, dsplit::Tolerance { relative: 1e-4, absolute: 1e-4 }).unwrap();
    assert!((run.state()[0] - 2.0).abs() < 1e-3, "{:?}", run.state());
}
