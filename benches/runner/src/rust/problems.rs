//! One small and one large problem, both with exact solutions.

use crate::orbits::kepler;
use dsplit::{Adaptive, Edge, Integrator, Tolerance, rhs};
use std::f64::consts::TAU;

pub trait Problem<const N: usize> {
    const END: f64;
    /// The solution at the start or the end.
    fn exact(t: f64) -> Vec<f64>;
    fn fill(x: &[f64], dx: &mut [f64]);
    /// Solves it in the form, and at the pace, that dsplit's manual advises.
    fn dsplit<S: Adaptive>(scheme: S, effort: i32) -> Option<Vec<f64>>;
}

pub fn tolerance(effort: i32) -> f64 {
    1e-4 * 0.9_f64.powi(effort)
}

/// Ten Kepler orbits of eccentricity 0.6.
pub struct Orbit;

impl Problem<4> for Orbit {
    const END: f64 = 10.0 * TAU;

    fn exact(_: f64) -> Vec<f64> {
        std::hint::black_box(vec![0.4, 0.0, 0.0, 2.0])
    }

    #[inline(always)]
    fn fill(x: &[f64], dx: &mut [f64]) {
        dx.copy_from_slice(&kepler(1.0, &[x[0], x[1], x[2], x[3]]));
    }

    fn dsplit<S: Adaptive>(scheme: S, effort: i32) -> Option<Vec<f64>> {
        let x: [f64; 4] = Self::exact(0.0).try_into().ok()?;
        let mut run =
            Integrator::new(scheme, rhs::returning(|_: f64, x: &[f64; 4]| kepler(1.0, x)), 0.0, x);
        run.adapt(
            Self::END,
            Tolerance { relative: tolerance(effort), absolute: tolerance(effort) },
        )
        .ok()?;
        Some(run.into_state().to_vec())
    }
}

/// A wave 32 cells long, carried one wavelength by central differences.
pub struct Wave;

impl<const N: usize> Problem<N> for Wave {
    const END: f64 = 32.0;

    fn exact(t: f64) -> Vec<f64> {
        let k = TAU / 32.0;
        let wave: [f64; 32] = std::array::from_fn(|i| (k * i as f64 - k.sin() * t).sin());
        wave.repeat(N / 32)
    }

    #[inline(always)]
    fn fill(x: &[f64], dx: &mut [f64]) {
        (dx[0], dx[N - 1]) = (0.5 * (x[N - 1] - x[1]), 0.5 * (x[N - 2] - x[0]));
        for (dx, [left, _, right]) in dx[1..].iter_mut().zip(x.array_windows()) {
            *dx = 0.5 * (left - right);
        }
    }

    fn dsplit<S: Adaptive>(scheme: S, effort: i32) -> Option<Vec<f64>> {
        let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| 0.5 * (w[0] - w[2]));
        let (mut run, end) = (
            Integrator::new(scheme, f, 0.0, <Self as Problem<N>>::exact(0.0)),
            <Self as Problem<N>>::END,
        );
        run.advance(end, end / f64::from(effort + 1)).ok()?;
        Some(run.into_state())
    }
}
