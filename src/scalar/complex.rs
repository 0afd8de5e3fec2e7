//! Complex states, and the complex time of complex coefficients.

use super::element::number;
use super::{Element, Real, Time};
use crate::sealed::Scalar;
use core::ops::{Add, Mul};
use num_complex::Complex;

/// The type of `t` under a scheme with complex coefficients, whose stages leave the real axis.
///
/// With real coefficients, a complex state runs on plain real time.
///
/// ```
/// use dsplit::{ComplexTime, Integrator, rhs, schemes::BlanesEscorihuelaComplex4};
/// use num_complex::Complex64;
///
/// let f = rhs::returning(|t: ComplexTime, x: &[Complex64; 1]| [Complex64::from(t) * x[0]]);
/// let mut run = Integrator::new(BlanesEscorihuelaComplex4, f, 0.0, [Complex64::ONE]);
/// run.advance(1.0, 0.01)?;
/// assert!((run.state()[0] - 0.5_f64.exp()).l1_norm() < 1e-9);
/// # Ok::<(), dsplit::Error>(())
/// ```
///
/// Such a scheme on a real state does not build:
///
/// ```compile_fail
/// # use dsplit::{Integrator, rhs, schemes::BlanesEscorihuelaComplex4};
/// Integrator::new(BlanesEscorihuelaComplex4, rhs::returning(|_t: f64, x: &[f64; 1]| *x), 0.0, [1.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComplexTime<T = f64>(pub Complex<T>);

impl<T> From<ComplexTime<T>> for Complex<T> {
    fn from(time: ComplexTime<T>) -> Self {
        time.0
    }
}

impl<T: Real> Add for ComplexTime<T> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<T: Real> Mul for ComplexTime<T> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl<T: Real> Scalar<T> for ComplexTime<T> {}
impl<T: Real> Scalar<T> for Complex<T> {}
impl<T: Real, const N: usize> Scalar<T> for [Complex<T>; N] {}
impl<T: Real, const N: usize, const M: usize> Scalar<T> for [[Complex<T>; M]; N] {}

impl<T: Real> Time for ComplexTime<T> {
    type Real = T;
    const COMPLEX: bool = true;
    #[inline(always)]
    fn from_parts(re: T, im: T) -> Self {
        Self(Complex::new(re, im))
    }
}

number!(T, Complex<T>, 2, |x, k| if k == 0 { x.re } else { x.im }, |weight| weight, |change| {
    Complex::new(change(x.re), change(x.im))
});
number!(
    ComplexTime<T>,
    Complex<T>,
    2,
    |x, k| if k == 0 { x.re } else { x.im },
    |weight| weight.0,
    |change| Complex::new(change(x.re), change(x.im))
);
