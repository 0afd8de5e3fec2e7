//! The stability polynomial `R(z)`: one step on `y' = z y`.

use crate::number::Number;
use crate::verify::fixed::Fixed;

/// A half-line from the origin of the complex plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Negative real: decay.
    Real,
    /// Imaginary, both ways: oscillation.
    Imaginary,
}

/// A stability polynomial.
#[derive(Clone, Debug)]
pub struct Stability {
    exact: Vec<Number>,
    rounded: Vec<(f64, f64)>,
}

impl Stability {
    pub(super) fn new(coefficients: &[Fixed]) -> Self {
        let exact: Vec<Number> = coefficients.iter().map(Fixed::number).collect();
        Self { rounded: exact.iter().map(|c| (c.re(), c.im())).collect(), exact }
    }

    /// `|R(x + iy)|`.
    pub fn growth(&self, x: f64, y: f64) -> f64 {
        let (re, im) = self
            .rounded
            .iter()
            .rev()
            .fold((0.0, 0.0), |(re, im), c| (re * x - im * y + c.0, re * y + im * x + c.1));
        f64::hypot(re, im)
    }

    /// How far along `axis` the growth per step stays within `1 + allowed`.
    pub fn limit(&self, axis: Axis, allowed: f64) -> f64 {
        const STRIDE: f64 = 1e-3;
        let stable = |s: f64| match axis {
            Axis::Real => self.growth(-s, 0.0) <= 1.0 + allowed,
            Axis::Imaginary => self.growth(0.0, s).max(self.growth(0.0, -s)) <= 1.0 + allowed,
        };
        let mut low = 0.0;
        // A consistent polynomial is unbounded, so this ends.
        while stable(low + STRIDE * f64::max(1.0, low / 20.0)) {
            low += STRIDE * f64::max(1.0, low / 20.0);
        }
        let mut width = STRIDE * f64::max(1.0, low / 20.0);
        for _ in 0..40 {
            width /= 2.0;
            if stable(low + width) {
                low += width;
            }
        }
        low
    }

    /// The order to which `R(z)` matches `exp(z)`.
    pub(super) fn linear_order(&self, tolerance: f64) -> u32 {
        let mut factorial = Number::integer(1);
        let matches = (1..).zip(&self.exact[1..]).take_while(|(k, c)| {
            factorial = &factorial * &Number::integer(*k);
            let exact = Number::integer(1).divide(&factorial).unwrap_or_default();
            (*c - &exact).abs() <= tolerance.min(1e-3 * exact.abs())
        });
        matches.count() as u32
    }

    /// The order to which `conj(R)(-z) R(z) = 1`, which is what keeps `X* J X = J`.
    pub(super) fn structure_order(&self, tolerance: f64) -> u32 {
        let degree = self.exact.len() - 1;
        let vanishes = |&k: &usize| {
            let (mut sum, mut size) = (Number::ZERO, 0.0);
            for j in k.saturating_sub(degree)..=k.min(degree) {
                let term = &self.exact[j].conjugate() * &self.exact[k - j];
                size += term.abs();
                sum = if j % 2 == 0 { &sum + &term } else { &sum - &term };
            }
            // High coefficients are tiny, so the test is relative to the terms that cancel. For a
            // splitting the sum is a square, which is why a short table does not blur it.
            sum.abs() <= size * (1e3 * tolerance).min(1e-4)
        };
        (1..=2 * degree).take_while(vanishes).count() as u32
    }
}
