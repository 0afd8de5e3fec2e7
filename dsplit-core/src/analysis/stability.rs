//! The stability polynomial `R(z)`: one step on `y' = z y`.

use crate::lower::{Program, Slope};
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

type Complex = (f64, f64);

/// One of the calls of [`Stability::recorded`].
pub type Call = (usize, Vec<(f64, usize, Option<usize>)>, Option<(f64, usize)>);

/// A register's part in an operation. That of a slope is multiplied by `z`.
#[derive(Clone, Debug)]
struct Share {
    register: usize,
    less: Option<usize>,
    weight: Complex,
    is_slope: bool,
}

/// A stability polynomial.
#[derive(Clone, Debug)]
pub struct Stability {
    exact: Vec<Number>,
    /// The step on `y' = z y`. The polynomial's own terms cancel, and lose every digit at 40 stages.
    ops: Vec<(usize, Vec<Share>)>,
    registers: usize,
}

fn product(x: Complex, y: Complex) -> Complex {
    (x.0 * y.0 - x.1 * y.1, x.0 * y.1 + x.1 * y.0)
}

impl Stability {
    pub(super) fn new(coefficients: &[Fixed], step: &Program) -> Self {
        let share = |weight: &Number, register, less, is_slope| Share {
            register,
            less,
            weight: (weight.re(), weight.im()),
            is_slope,
        };
        let ops = step.ops.iter().map(|op| {
            let mut shares: Vec<_> =
                op.terms.iter().map(|t| share(&t.weight, t.register, t.less, false)).collect();
            if let Slope::Of(weight, src, _) = &op.slope {
                shares.push(share(weight, *src, None, true));
            }
            shares.extend(op.base.map(|base| share(&Number::integer(1), base, None, false)));
            (op.dst, shares)
        });
        let exact = coefficients.iter().map(Fixed::number).collect();
        Self { exact, ops: ops.collect(), registers: step.registers }
    }

    /// The stability of a real step which was recorded as it ran. Each call sets a register to a sum of `(weight, register, register taken
    /// from it)`, and may add a weight times the slope of another.
    pub fn recorded(calls: &[Call]) -> Self {
        let share = |(weight, register, less), is_slope| Share {
            register,
            less,
            weight: (weight, 0.0),
            is_slope,
        };
        let ops = calls.iter().map(|(dst, terms, slope)| {
            let slope = slope.map(|(weight, register)| share((weight, register, None), true));
            (*dst, terms.iter().map(|&term| share(term, false)).chain(slope).collect())
        });
        Self {
            exact: Vec::new(),
            ops: ops.collect(),
            registers: calls.iter().map(|call| call.0 + 1).max().unwrap_or(1),
        }
    }

    /// The terms that [`Self::growth`] sums, which measure its cost.
    pub fn terms(&self) -> usize {
        self.ops.iter().map(|(_, shares)| shares.len()).sum()
    }

    /// `|R(x + iy)|`.
    pub fn growth(&self, x: f64, y: f64) -> f64 {
        let mut values = vec![(1.0, 0.0); self.registers];
        for (dst, shares) in &self.ops {
            values[*dst] = shares.iter().fold((0.0, 0.0), |sum, share| {
                let (value, less) =
                    (values[share.register], share.less.map_or((0.0, 0.0), |r| values[r]));
                let weight =
                    if share.is_slope { product(share.weight, (x, y)) } else { share.weight };
                let term = product(weight, (value.0 - less.0, value.1 - less.1));
                (sum.0 + term.0, sum.1 + term.1)
            });
        }
        // What overflows has grown.
        Some(f64::hypot(values[0].0, values[0].1))
            .filter(|size| !size.is_nan())
            .unwrap_or(f64::INFINITY)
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
