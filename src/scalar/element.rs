//! Components and cells: a number, or several of one type.

use super::{Real, Time, is_finite};
use crate::sealed::{Packed, Scalar};

/// One component of a state that runs on time `T`, such as the fields of a grid cell.
///
/// It is a [`Real`], a complex number, an array of either, an array of such arrays, or a struct of
/// those with [`#[derive(Element)]`](macro@crate::Element). Its *fields* are the numbers in it, in order.
pub trait Element<T: Time>: Scalar<T::Real> + Packed<T> + Copy + 'static {
    /// The type of a field. An element lies in memory as an array of them would.
    #[doc(hidden)]
    type Number: Element<T, Number = Self::Number>;
    #[doc(hidden)]
    const FIELDS: usize;
    /// How many real numbers it holds.
    #[doc(hidden)]
    const PARTS: usize = Self::FIELDS * Self::Number::PARTS;
    /// Whether its numbers are narrower than `T`, which no step can be run on.
    #[doc(hidden)]
    const MIXED: bool = Self::Number::MIXED;
    #[doc(hidden)]
    fn field(&self, k: usize) -> Self::Number;
    #[doc(hidden)]
    fn from_fields(field: impl Fn(usize) -> Self::Number) -> Self;

    // A number has its own arithmetic, and the rest work field by field.
    #[doc(hidden)]
    #[inline(always)]
    fn part(&self, k: usize) -> T::Real {
        self.field(k / Self::Number::PARTS).part(k % Self::Number::PARTS)
    }
    /// This element with `change(part)` in place of each real number, in order.
    #[doc(hidden)]
    #[inline(always)]
    fn changed(self, change: &impl Fn(T::Real) -> T::Real) -> Self {
        Self::from_fields(|k| self.field(k).changed(change))
    }
    /// An element with `value` in every field.
    #[doc(hidden)]
    #[inline(always)]
    fn uniform(value: T::Real) -> Self {
        Self::from_fields(|_| Self::Number::uniform(value))
    }
    #[doc(hidden)]
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::from_fields(|k| self.field(k).plus(other.field(k)))
    }
    #[doc(hidden)]
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self::from_fields(|k| self.field(k).minus(other.field(k)))
    }
    #[doc(hidden)]
    #[inline(always)]
    fn times(self, weight: T) -> Self {
        Self::from_fields(|k| self.field(k).times(weight))
    }
    #[doc(hidden)]
    #[inline(always)]
    fn nought() -> Self {
        Self::uniform(num_traits::zero())
    }
    #[doc(hidden)]
    #[inline(always)]
    fn all_finite(&self) -> bool {
        (0..Self::PARTS).fold(true, |all, k| all & is_finite(self.part(k)))
    }
}

/// The items of an element that is one number, and of arrays of it to a depth of two. One generic
/// impl for arrays would overlap that for every `Real`.
macro_rules! number {
    ($time:ty, $number:ty, $parts:literal, |$x:ident, $k:ident| $part:expr, |$weight:ident| $factor:expr, |$change:ident| $changed:expr) => {
        #[allow(unsafe_code)]
        // SAFETY: it is its one field.
        unsafe impl<T: Real> crate::sealed::Packed<$time> for $number {}
        impl<T: Real> Element<$time> for $number {
            type Number = Self;
            const FIELDS: usize = 1;
            const PARTS: usize = $parts;
            const MIXED: bool = false;
            #[inline(always)]
            fn field(&self, _: usize) -> Self {
                *self
            }
            #[inline(always)]
            fn from_fields(field: impl Fn(usize) -> Self) -> Self {
                field(0)
            }
            #[inline(always)]
            fn part(&self, $k: usize) -> T {
                let $x = self;
                $part
            }
            #[inline(always)]
            fn changed(self, $change: &impl Fn(T) -> T) -> Self {
                let $x = self;
                $changed
            }
            #[inline(always)]
            fn uniform(value: T) -> Self {
                value.into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self + other
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self - other
            }
            #[inline(always)]
            fn times(self, $weight: $time) -> Self {
                self * $factor
            }
        }
        number!(@array $time, $number, $number,);
        number!(@array $time, $number, [$number; M], const M: usize);
    };
    (@array $time:ty, $number:ty, $item:ty, $($generics:tt)*) => {
        #[allow(unsafe_code)]
        // SAFETY: an array lies as its items do, one after another.
        unsafe impl<T: Real, const N: usize, $($generics)*> crate::sealed::Packed<$time> for [$item; N] {}
        impl<T: Real, const N: usize, $($generics)*> Element<$time> for [$item; N] {
            type Number = $number;
            const FIELDS: usize = N * <$item as Element<$time>>::FIELDS;
            #[inline(always)]
            fn field(&self, k: usize) -> $number {
                let each = <$item as Element<$time>>::FIELDS;
                Element::<$time>::field(&self[k / each], k % each)
            }
            #[inline(always)]
            fn from_fields(field: impl Fn(usize) -> $number) -> Self {
                // `array::from_fn` is often left as a call.
                let each = <$item as Element<$time>>::FIELDS;
                let mut items = [<$item as Element<$time>>::nought(); N];
                for (n, item) in items.iter_mut().enumerate() {
                    *item = <$item as Element<$time>>::from_fields(#[inline(always)] |k| field(n * each + k));
                }
                items
            }
        }
    };
}
#[cfg(feature = "num-complex")]
pub(super) use number;

impl<T: Real, const N: usize> Scalar<T> for [T; N] {}
impl<T: Real, const N: usize, const M: usize> Scalar<T> for [[T; M]; N] {}
number!(T, T, 1, |x, _k| *x, |weight| weight, |change| change(x));
