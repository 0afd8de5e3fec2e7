//! The literals of generated code.

use crate::scalar::{Real, Time, from_f32, from_f64, is_narrow};
use core::any::TypeId;

/// A coefficient, to about 48 digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    /// A weight that an `f64` holds exactly.
    Exact(f64),
    /// The nearest `f64`, and two more of what that leaves over.
    Real(f64, f64, f64),
    /// A complex weight, whose real and imaginary parts are each a sum of three `f64`.
    Complex([f64; 3], [f64; 3]),
}

#[cfg_attr(not(unoptimised), inline(always))]
fn round<T: Real>(high: f64, low: f64, lowest: f64) -> T {
    if const { is_narrow::<T>() } {
        // An `f64` that is rounded to an odd last bit rounds to the same `f32` as the exact value does.
        let inexact = u64::from(low != 0.0);
        from_f32(f64::from_bits(
            (high.to_bits() - (inexact & u64::from((low < 0.0) != (high < 0.0)))) | inexact,
        ) as f32)
    } else if TypeId::of::<T>() == TypeId::of::<f64>()
        && let Some(high) = T::from_f64(high)
    {
        high
    } else {
        from_f64::<T>(lowest) + from_f64(low) + from_f64(high)
    }
}

impl Weight {
    #[inline(always)]
    pub(crate) const fn is_zero(&self) -> bool {
        matches!(self, Self::Exact(0.0))
    }

    /// The value, rounded to `T`.
    #[inline(always)]
    pub(crate) fn value<T: Time>(&self) -> T {
        let re = match *self {
            Self::Exact(x) => round(x, 0.0, 0.0),
            Self::Real(x, y, z) | Self::Complex([x, y, z], _) => round(x, y, z),
        };
        match *self {
            Self::Complex(_, [x, y, z]) if const { T::COMPLEX } => {
                T::from_parts(re, round(x, y, z))
            }
            _ => T::from_real(re),
        }
    }
}

/// Stops the build where an imaginary part would be dropped.
///
/// This is no trait bound, so that `S: Scheme` is all that generic code has to ask for.
pub(crate) const fn check<T: Time>(complex: bool) {
    assert!(
        T::COMPLEX || !complex,
        "this scheme has complex coefficients, so it cannot run on a real state or a real time: \
         enable dsplit's `num-complex` feature, use a `Complex` state, and take `t` as `dsplit::ComplexTime`"
    );
}
