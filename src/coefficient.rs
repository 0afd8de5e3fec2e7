//! The literals of generated code.

use crate::scalar::{self, Time, from_f32, from_f64, is_narrow};
use core::any::TypeId;

/// A coefficient: the nearest `f64`, the nearest `f32`, and two more `f64` of what the first leaves over.
#[derive(Clone, Copy, Debug)]
pub struct Real(pub f64, pub f32, pub f64, pub f64);

/// A coefficient's real and imaginary parts.
#[derive(Clone, Copy, Debug)]
pub struct Complex(pub Real, pub Real);

/// Either literal.
pub trait Coefficient: Copy {
    const COMPLEX: bool;
    fn exact(value: Real) -> Self;
    fn negated(self) -> Self;
    /// The value, rounded once to `T`.
    fn value<T: Time>(self) -> T;
}

impl Real {
    pub(crate) const ONE: Self = Self(1.0, 1.0, 0.0, 0.0);
    pub(crate) const HALF: Self = Self(0.5, 0.5, 0.0, 0.0);

    #[inline(always)]
    fn round<T: scalar::Real>(self) -> T {
        if const { is_narrow::<T>() } {
            from_f32(self.1)
        } else if TypeId::of::<T>() == TypeId::of::<f64>() {
            from_f64(self.0)
        } else {
            from_f64::<T>(self.3) + from_f64(self.2) + from_f64(self.0)
        }
    }
}

impl Coefficient for Real {
    const COMPLEX: bool = false;
    #[inline(always)]
    fn exact(value: Real) -> Self {
        value
    }
    #[inline(always)]
    fn negated(self) -> Self {
        Self(-self.0, -self.1, -self.2, -self.3)
    }
    #[inline(always)]
    fn value<T: Time>(self) -> T {
        T::from_real(self.round())
    }
}

impl Coefficient for Complex {
    const COMPLEX: bool = true;
    #[inline(always)]
    fn exact(value: Real) -> Self {
        Self(value, Real(0.0, 0.0, 0.0, 0.0))
    }
    #[inline(always)]
    fn negated(self) -> Self {
        Self(self.0.negated(), self.1.negated())
    }
    #[inline(always)]
    fn value<T: Time>(self) -> T {
        T::from_parts(self.0.round(), self.1.round())
    }
}

/// Stops the build where an imaginary part would be dropped.
///
/// This is no trait bound, so that `S: Scheme` is all that generic code has to ask for.
pub(crate) const fn check<C: Coefficient, T: Time>() {
    assert!(
        T::COMPLEX || !C::COMPLEX,
        "this scheme has complex coefficients, so it cannot run on a real state or a real time: \
         enable dsplit's `num-complex` feature, use a `Complex` state, and take `t` as `dsplit::ComplexTime`"
    );
}
