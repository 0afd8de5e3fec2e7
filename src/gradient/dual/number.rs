//! Dual numbers that know when their derivative is zero.

use crate::math;
use crate::scalar::Real;
use crate::sealed::Sealed;
use core::cmp::Ordering;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, Sub, SubAssign};
use num_traits::{FromPrimitive, Num, One, Zero};

/// The number of a differentiable kernel: a value `W`, with its derivative with respect to one input.
///
/// It mixes with plain numbers, as in `2.0 * u` and `u > 0.0`, and `Dual::from(0.0)` is a constant. Its value cannot be taken out, as
/// that would lose the derivative in silence. For a function that it lacks, use [`map`](Self::map).
// The optimiser may not drop `0.0 * x`, but it does fold `live`. So only the terms that depend on the input are computed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dual<W = f64> {
    pub(super) value: W,
    pub(super) tangent: W,
    pub(super) live: bool,
}

/// `f32` or `f64`: the fields of a simulation that has a gradient.
pub trait Float: Number<Plain = Self> + math::Float + Default + Send + Sync {}

impl Float for f32 {}
impl Float for f64 {}
impl<W> Sealed for Dual<W> {}

/// Declares the functions of a [`Number`]: each with its value for a plain `x`, and its derivative from `x` and that value `y`.
macro_rules! functions {
    ($x:ident, $y:ident => $($(#[$doc:meta])* $name:ident = $value:expr, $slope:expr;)*) => {
        /// `f32`, `f64` or a [`Dual`] of either. Write the helpers of a kernel over it, and they serve plain code too.
        ///
        /// ```
        /// use dsplit::gradient::Number;
        ///
        /// fn celerity<T: Number>(depth: T) -> T {
        ///     (T::of(9.81) * depth).sqrt()
        /// }
        /// assert_eq!(celerity(9.81_f64), 9.81);
        /// ```
        pub trait Number: Real + AddAssign + SubAssign + MulAssign + DivAssign + Sealed {
            /// The type of its value.
            type Plain;
            /// A constant.
            fn of(value: f64) -> Self;
            /// A function of your own, which gives its value and its derivative.
            fn map(self, function: impl FnOnce(Self::Plain) -> (Self::Plain, Self::Plain)) -> Self;
            /// The power, of a positive number.
            fn powf(self, exponent: Self) -> Self;
            /// The power with a whole exponent.
            fn powi(self, exponent: i32) -> Self;
            /// The larger of two. Of equal ones it is the first, which gives the derivative.
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                if other > self { other } else { self }
            }
            /// The smaller of two. Of equal ones it is the first, which gives the derivative.
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                if other < self { other } else { self }
            }
            $($(#[$doc])* fn $name(self) -> Self;)*
        }

        functions!(@plain f32, $x => $($name = $value;)*);
        functions!(@plain f64, $x => $($name = $value;)*);

        impl<W: Float> Dual<W> {
            $(
                $(#[$doc])*
                #[inline(always)]
                #[must_use]
                pub fn $name(self) -> Self {
                    self.map(inlined!(|$x: W| {
                        let $y = Number::$name($x);
                        ($y, $slope)
                    }))
                }
            )*
        }

        impl<W: Float> Number for Dual<W> {
            type Plain = W;
            functions!(@same map(function: impl FnOnce(W) -> (W, W)), powf(exponent: Self), powi(exponent: i32) $(, $name())*);

            #[inline(always)]
            fn of(value: f64) -> Self {
                Self::from(W::of(value))
            }
        }
    };
    (@same $($name:ident($($argument:ident: $type:ty)?)),*) => {$(
        #[inline(always)]
        fn $name(self $(, $argument: $type)?) -> Self {
            Dual::$name(self $(, $argument)?)
        }
    )*};
    (@plain $type:ty, $x:ident => $($name:ident = $value:expr;)*) => {
        impl Number for $type {
            type Plain = Self;
            #[inline(always)]
            fn of(value: f64) -> Self {
                math::Float::rounded(value)
            }
            #[inline(always)]
            fn map(self, function: impl FnOnce(Self) -> (Self, Self)) -> Self {
                function(self).0
            }
            #[inline(always)]
            fn powf(self, exponent: Self) -> Self {
                math::powf(self, exponent)
            }
            #[inline(always)]
            fn powi(self, exponent: i32) -> Self {
                self.powi(exponent)
            }
            $(
                #[inline(always)]
                fn $name(self) -> Self {
                    let $x = self;
                    $value
                }
            )*
        }
    };
}

functions! { x, y =>
    /// The square root.
    sqrt = x.sqrt(), W::of(0.5) / y;
    /// The size. Its derivative at 0 is 0.
    abs = x.abs(), if y > W::zero() { if x > W::zero() { W::one() } else { -W::one() } } else { y };
    /// One over it.
    recip = x.recip(), -y * y;
    /// The exponential, as [`math::exp`] gives it.
    exp = math::exp(x), y;
    /// The natural logarithm, as [`math::ln`] gives it.
    ln = math::ln(x), W::one() / x;
    /// The sine, as [`math::sin`] gives it.
    sin = math::sin(x), math::cos(x);
    /// The cosine, as [`math::cos`] gives it.
    cos = math::cos(x), -math::sin(x);
    /// The hyperbolic tangent. It does not vectorise.
    tanh = x.tanh(), W::one() - y * y;
}

impl<W: Float> Dual<W> {
    /// An input, which is the one that the derivative is taken with respect to if it is `live`.
    #[inline(always)]
    pub(super) fn seeded(value: W, live: bool) -> Self {
        Self { value, tangent: if live { W::one() } else { W::zero() }, live }
    }

    /// A value of two numbers, with what the derivative of each adds to its own.
    #[inline(always)]
    fn joined(self, other: Self, value: W, [left, right]: [W; 2]) -> Self {
        let one = if self.live { left } else { right };
        let tangent = if self.live & other.live { left + right } else { one };
        let live = self.live | other.live;
        Self { value, tangent: if live { tangent } else { W::zero() }, live }
    }

    /// A function of your own, which gives its value and its derivative.
    #[inline(always)]
    #[must_use]
    pub fn map(self, function: impl FnOnce(W) -> (W, W)) -> Self {
        let (value, slope) = function(self.value);
        Self { value, tangent: if self.live { slope * self.tangent } else { W::zero() }, ..self }
    }

    /// The power, of a positive number.
    #[inline(always)]
    #[must_use]
    pub fn powf(self, exponent: impl Into<Self>) -> Self {
        let (x, exponent @ Self { value: power, .. }) = (self.value, exponent.into());
        let value = x.powf(power);
        let slopes =
            [power * x.powf(power - W::one()) * self.tangent, value * x.ln() * exponent.tangent];
        self.joined(exponent, value, slopes)
    }

    /// The power with a whole exponent.
    #[inline(always)]
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        let lower = if exponent == 0 { 0 } else { exponent.wrapping_sub(1) };
        self.map(inlined!(|x: W| (x.powi(exponent), W::of(exponent.into()) * x.powi(lower))))
    }

    /// The larger of two. Of equal ones it is the first, which gives the derivative.
    #[inline(always)]
    #[must_use]
    pub fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.or(other, other > self)
    }

    /// The smaller of two. Of equal ones it is the first, which gives the derivative.
    #[inline(always)]
    #[must_use]
    pub fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.or(other, other < self)
    }

    /// Chooses without making `live` depend on the choice.
    #[inline(always)]
    fn or(self, other: Self, is_other: bool) -> Self {
        let chosen = if is_other { other } else { self };
        Self { live: self.live | other.live, ..chosen }
    }
}

impl<W: Float> From<W> for Dual<W> {
    #[inline(always)]
    fn from(value: W) -> Self {
        Self::seeded(value, false)
    }
}

macro_rules! operators {
    ($a:ident, $b:ident => $($trait:ident $name:ident $($assign:ident $method:ident)?: $left:expr, $right:expr;)*) => {$(
        impl<W: Float> $trait for Dual<W> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, $b: Self) -> Self {
                let $a = self;
                $a.joined($b, $a.value.$name($b.value), [$left, $right])
            }
        }

        operators!(@plain $trait $name: f32, f64);

        $(
            impl<W: Float, T> $assign<T> for Dual<W> where Self: $trait<T, Output = Self> {
                #[inline(always)]
                fn $method(&mut self, other: T) {
                    *self = $trait::$name(*self, other);
                }
            }
        )?
    )*};
    (@plain $trait:ident $name:ident: $($type:ty),*) => {$(
        impl $trait<$type> for Dual<$type> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: $type) -> Self {
                self.$name(Self::from(other))
            }
        }

        impl $trait<Dual<$type>> for $type {
            type Output = Dual<$type>;
            #[inline(always)]
            fn $name(self, other: Dual<$type>) -> Dual<$type> {
                Dual::from(self).$name(other)
            }
        }
    )*};
}

operators! { a, b =>
    Add add AddAssign add_assign: a.tangent, b.tangent;
    Sub sub SubAssign sub_assign: a.tangent, -b.tangent;
    Mul mul MulAssign mul_assign: a.tangent * b.value, a.value * b.tangent;
    Div div DivAssign div_assign: a.tangent * b.value.recip(), -(a.value / b.value) * b.value.recip() * b.tangent;
    Rem rem: a.tangent, (a.value % b.value - a.value) / b.value * b.tangent;
}

impl<W: Float> Neg for Dual<W> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(inlined!(|x: W| (-x, -W::one())))
    }
}

impl<W: Float> core::iter::Sum for Dual<W> {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::from(-W::zero()), inlined!(|sum, term| sum + term))
    }
}

/// Numbers are compared by their values alone.
macro_rules! comparisons {
    ($([$($generics:tt)*] $other:ty => $type:ty;)*) => {$(
        impl<$($generics)*> PartialEq<$other> for Dual<$type> {
            #[inline(always)]
            fn eq(&self, other: &$other) -> bool {
                self.value == Self::from(*other).value
            }
        }

        impl<$($generics)*> PartialOrd<$other> for Dual<$type> {
            #[inline(always)]
            fn partial_cmp(&self, other: &$other) -> Option<Ordering> {
                self.value.partial_cmp(&Self::from(*other).value)
            }
            comparisons!(@each $other: lt le gt ge);
        }
    )*};
    (@each $other:ty: $($name:ident)*) => {$(
        #[inline(always)]
        fn $name(&self, other: &$other) -> bool {
            self.value.$name(&Self::from(*other).value)
        }
    )*};
}

comparisons! {
    [W: Float] Dual<W> => W;
    [] f32 => f32;
    [] f64 => f64;
}

impl<W: Float> Zero for Dual<W> {
    #[inline(always)]
    fn zero() -> Self {
        Self::from(W::zero())
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.value.is_zero()
    }
}

impl<W: Float> One for Dual<W> {
    #[inline(always)]
    fn one() -> Self {
        Self::from(W::one())
    }
}

impl<W: Float> Num for Dual<W> {
    type FromStrRadixErr = W::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        W::from_str_radix(text, radix).map(Self::from)
    }
}

impl<W: Float> FromPrimitive for Dual<W> {
    #[inline(always)]
    fn from_i64(value: i64) -> Option<Self> {
        W::from_i64(value).map(Self::from)
    }

    #[inline(always)]
    fn from_u64(value: u64) -> Option<Self> {
        W::from_u64(value).map(Self::from)
    }

    #[inline(always)]
    fn from_f64(value: f64) -> Option<Self> {
        Some(Number::of(value))
    }
}
