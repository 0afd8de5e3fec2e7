//! The numbers that times and states are made of.

mod element;
mod mixed;
mod pair;
mod plain;

use crate::sealed::Scalar;
use core::any::Any;
use core::ops::{Add, Mul, Neg};
pub use element::Element;
use num_traits::{FromPrimitive, Num};
#[cfg(feature = "alloc")]
pub(crate) use pair::Terms;
pub use pair::{Halves, Pair};
pub use plain::Plain;

/// A real scalar: `f32`, `f64`, or any type with the same num-traits operations, such as a dual
/// or double-double number. It is implemented automatically.
pub trait Real: Copy + Num + Neg<Output = Self> + PartialOrd + FromPrimitive + 'static {}

impl<T: Copy + Num + Neg<Output = T> + PartialOrd + FromPrimitive + 'static> Real for T {}

/// The type of `t` in a right-hand side: a [`Real`], or `ComplexTime` under complex coefficients.
pub trait Time:
    Scalar<Self::Real> + Copy + Add<Output = Self> + Mul<Output = Self> + 'static
{
    /// The type of step sizes, end times and tolerances.
    type Real: Real;
    #[doc(hidden)]
    const COMPLEX: bool;
    #[doc(hidden)]
    fn from_parts(re: Self::Real, im: Self::Real) -> Self;
    #[doc(hidden)]
    #[inline(always)]
    fn from_real(re: Self::Real) -> Self {
        Self::from_parts(re, num_traits::zero())
    }
}

impl<T: Real> Scalar<T> for T {}

impl<T: Real> Time for T {
    type Real = T;
    const COMPLEX: bool = false;
    #[inline(always)]
    fn from_parts(re: T, _: T) -> T {
        re
    }
    #[inline(always)]
    fn from_real(re: T) -> T {
        re
    }
}

#[cfg(feature = "num-complex")]
pub(crate) mod complex;

#[inline(always)]
pub(crate) fn is_finite<T: Real>(x: T) -> bool {
    x * T::zero() == T::zero()
}

#[inline(always)]
pub(crate) fn abs<T: Real>(mut x: T) -> T {
    // A float's own is one instruction.
    if let Some(x) = (&mut x as &mut dyn Any).downcast_mut::<f64>() {
        *x = x.abs();
    } else if let Some(x) = (&mut x as &mut dyn Any).downcast_mut::<f32>() {
        *x = x.abs();
    } else if x < T::zero() {
        x = -x;
    }
    x
}

#[inline(always)]
pub(crate) fn max<T: PartialOrd>(x: T, y: T) -> T {
    if y > x { y } else { x }
}

#[inline(always)]
pub(crate) fn min<T: PartialOrd>(x: T, y: T) -> T {
    if y < x { y } else { x }
}

#[inline(always)]
pub(crate) fn is_nan<T: Real>(x: T) -> bool {
    x.partial_cmp(&T::zero()).is_none()
}

/// The least positive number that has all its digits.
#[inline(always)]
pub(crate) fn tiny<T: Real>() -> T {
    if const { is_narrow::<T>() } {
        from_f32(f32::MIN_POSITIVE)
    } else {
        from_f64(f64::MIN_POSITIVE)
    }
}

/// `x / y`, but huge where that would be infinite, and 0 for `0 / 0`. So it raises no floating-point exception, which a program may trap.
///
/// A test of `y` would not do, as the optimiser may divide before it tests.
#[inline(always)]
pub(crate) fn quotient<T: Real>(x: T, y: T) -> T {
    let share: T = if const { is_narrow::<T>() } { from_f32(1e-30) } else { from_f64(1e-120) };
    let size = max(abs(y), max(min(abs(x), T::one() / share) * share, tiny()));
    x / if y < T::zero() { -size } else { size }
}

/// The error of `count` roundings of a number of this size.
#[inline(always)]
pub(crate) fn roundings<T: Real>(count: f32, size: T) -> T {
    abs(size) * (epsilon::<T>() * from_f32(count))
}

/// Whether `T` has at least the range and the precision of an `f32`. Step sizes and clocks are worked out for nothing less.
#[inline(always)]
pub(crate) fn is_float<T: Real>() -> bool {
    // A number that is out of range comes out as 0.
    let (one, large) = (T::one(), from_f32::<T>(1e30));
    large > one
        && is_finite(large)
        && from_f32::<T>(1e-30) > T::zero()
        && one + from_f32(f32::EPSILON) != one
}

/// Whether `T` must stay clear of `f64`, which a microcontroller emulates in software.
pub(crate) const fn is_narrow<T>() -> bool {
    size_of::<T>() <= 4
}

#[inline(always)]
pub(crate) fn from_f32<T: Real>(x: f32) -> T {
    if const { is_narrow::<T>() } {
        T::from_f32(x).unwrap_or_else(T::zero)
    } else {
        from_f64(x as f64)
    }
}

#[inline(always)]
pub(crate) fn from_f64<T: Real>(x: f64) -> T {
    // The default `FromPrimitive::from_f64` goes through an integer, and some types keep it. A closure here would slow a debug build.
    match (T::from_f64(0.5), T::from_f64(x)) {
        (Some(half), Some(x)) if half != T::zero() => x,
        (Some(half), None) if half != T::zero() => T::zero(),
        _ => from_bits(x),
    }
}

fn from_bits<T: Real>(x: f64) -> T {
    let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(x);
    let two = T::one() + T::one();
    let base = if exponent < 0 { T::one() / two } else { two };
    T::from_i64(i64::from(sign) * mantissa as i64).unwrap_or_else(T::zero)
        * num_traits::pow(base, exponent.unsigned_abs().into())
}

#[inline(always)]
pub(crate) fn to_f32<T: Real>(x: T) -> f32 {
    (&x as &dyn Any).downcast_ref().copied().unwrap_or_else(|| to_f64(x) as f32)
}

#[inline(always)]
pub(crate) fn to_f64<T: Real>(x: T) -> f64 {
    let single = || (&x as &dyn Any).downcast_ref::<f32>().map(|&x| x.into());
    (&x as &dyn Any).downcast_ref().copied().or_else(single).unwrap_or_else(|| search_f64(x))
}

/// A number of one real type as another, which is usually the same.
#[inline(always)]
pub(crate) fn convert<A: Real, B: Real>(x: A) -> B {
    (&x as &dyn Any).downcast_ref().copied().unwrap_or_else(|| from_f64(to_f64(x)))
}

/// Finds the bits by comparison, as dual numbers have no `ToPrimitive`.
fn search_f64<T: Real>(x: T) -> f64 {
    let size = abs(x);
    if !is_finite(x) || size == T::zero() {
        return if size == T::zero() { 0.0 } else { f64::NAN };
    }
    let is_held = |trial: f64| trial < 2.0 || from_f64::<T>(trial) != T::zero();
    let bits = (0..63).rev().fold(0_u64, |bits, k| {
        let trial = f64::from_bits(bits | 1 << k);
        if trial.is_finite() && is_held(trial) && from_f64::<T>(trial) <= size {
            trial.to_bits()
        } else {
            bits
        }
    });
    if x < T::zero() { -f64::from_bits(bits) } else { f64::from_bits(bits) }
}

/// The relative spacing of `T`: that of single, double or double-double precision.
#[inline(always)]
pub(crate) fn epsilon<T: Real>() -> T {
    let resolves = |gap: f32| T::one() + from_f32(gap) != T::one();
    let double = f32::EPSILON * f32::EPSILON / 64.0;
    from_f32(match (resolves(1e-10), resolves(1e-20)) {
        (false, _) => f32::EPSILON,
        (true, false) => double,
        (true, true) => double * double,
    })
}
