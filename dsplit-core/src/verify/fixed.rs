//! Fixed-point numbers for the order conditions.
//!
//! Macros run unoptimised, and a tenth-order proof takes 10^5 products: integers need no
//! normalising, and so are many times faster than floats of the same width.

use crate::number::{Float, Number};
use dashu_int::IBig;

const BITS: usize = 224;

/// A complex number, times `2^BITS`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fixed {
    re: IBig,
    /// `None` for a real number, which then costs nothing more.
    im: Option<IBig>,
}

impl Fixed {
    pub fn new(number: &Number) -> Self {
        let scale = |x: &Float| match x.repr().exponent() + BITS as isize {
            shift @ 0.. => x.repr().significand() << shift as usize,
            shift => x.repr().significand() >> shift.unsigned_abs(),
        };
        match number.is_zero() {
            true => Self::default(),
            false => {
                Self { re: scale(&number.re), im: (!number.is_real()).then(|| scale(&number.im)) }
            }
        }
    }

    /// `1/n`.
    pub fn reciprocal(n: u64) -> Self {
        Self { re: (IBig::ONE << BITS) / n, im: None }
    }

    pub fn number(&self) -> Number {
        Number::scaled(&self.re, self.im.as_ref().unwrap_or(&IBig::ZERO), -(BITS as isize))
    }

    pub fn abs(&self) -> f64 {
        let im = self.im.as_ref().map_or(0.0, |im| im.to_f64().value());
        self.re.to_f64().value().hypot(im) * 0.5_f64.powi(BITS as i32)
    }

    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.as_ref().map(|im| -im) }
    }

    pub fn half(&self) -> Self {
        Self { re: &self.re >> 1, im: self.im.as_ref().map(|im| im >> 1) }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.re += &other.re;
        if let Some(im) = &other.im {
            *self.im.get_or_insert_default() += im;
        }
        self
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self { re: -&other.re, im: other.im.as_ref().map(|im| -im) }.plus(self)
    }

    /// A sum of products. Those that are real are scaled back together.
    pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self {
        let (mut real, mut rest) = (IBig::ZERO, Self::default());
        for (x, y) in pairs {
            match (&x.im, &y.im) {
                (None, None) if x.re.is_zero() => {}
                (None, None) => real += &x.re * &y.re,
                _ => rest = rest.plus(&x.times(y)),
            }
        }
        Self { re: real >> BITS, im: None }.plus(&rest)
    }

    pub fn times(&self, other: &Self) -> Self {
        let re = &self.re * &other.re;
        if self.im.is_none() && other.im.is_none() {
            return Self { re: re >> BITS, im: None };
        }
        let zero = IBig::ZERO;
        let [x, y] = [self, other].map(|z| z.im.as_ref().unwrap_or(&zero));
        Self { re: (re - x * y) >> BITS, im: Some((x * &other.re + y * &self.re) >> BITS) }
    }
}
