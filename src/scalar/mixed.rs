//! `f32` components on an `f64` clock, as a simulation of `f32` fields has them.
//!
//! `Rhs` promises that its components are `Element`s of its time, so these impls must exist. No step uses their
//! arithmetic: a simulation's weights have the type of its fields, and every other form refuses the pair.

#![allow(unsafe_code)]

use super::{Element, Real, convert};
use crate::sealed::{Packed, Scalar};

/// Holds where `P` is already known to be `(f32, f64)`: a number, and a time.
///
/// While either is still being inferred it does not hold, so the compiler goes on inferring the one from the other,
/// as in `|t, x: &[f32; 2]|`. That is because it prefers what a trait object says of itself to a blanket impl, and
/// these two objects say something else.
pub trait Mixed<P> {}

pub trait Pair<P> {}
impl Pair<(f32, f64)> for () {}

pub trait Same<T> {
    type As;
}

impl<T, X: ?Sized> Same<T> for X {
    type As = T;
}

impl<N, T> Mixed<(N, T)> for ()
where
    (): Pair<(N, T)>,
    dyn Same<f64, As = ()>: Same<N, As = f32>,
    dyn Same<f32, As = ()>: Same<T, As = f64>,
{
}

impl Scalar<f64> for f32 {}
impl<const N: usize> Scalar<f64> for [f32; N] {}
impl<const N: usize, const M: usize> Scalar<f64> for [[f32; M]; N] {}
// SAFETY: it is its one field.
unsafe impl Packed<f64> for f32 {}
// SAFETY: an array lies as its items do, one after another.
unsafe impl<const N: usize> Packed<f64> for [f32; N] {}
// SAFETY: an array of arrays of `f32` lies as its numbers do, with no padding.
unsafe impl<const N: usize, const M: usize> Packed<f64> for [[f32; M]; N] {}

#[diagnostic::do_not_recommend]
impl<T: Real, N: Real + Scalar<T> + Packed<T>> Element<T> for N
where
    (): Mixed<(N, T)>,
{
    type Number = N;
    const FIELDS: usize = 1;
    const PARTS: usize = 1;
    const MIXED: bool = true;

    fn field(&self, _: usize) -> N {
        *self
    }
    fn from_fields(field: impl Fn(usize) -> N) -> N {
        field(0)
    }
    fn part(&self, _: usize) -> T {
        convert(*self)
    }
    fn changed(self, change: &impl Fn(T) -> T) -> N {
        convert(change(convert(self)))
    }
    fn uniform(value: T) -> N {
        convert(value)
    }
    fn plus(self, other: N) -> N {
        self + other
    }
    fn minus(self, other: N) -> N {
        self - other
    }
    fn times(self, weight: T) -> N {
        self * convert(weight)
    }
}

macro_rules! arrays {
    ($([$($generics:tt)*] $item:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Real, N: Real + Scalar<T> + Packed<T>, const LENGTH: usize, $($generics)*> Element<T> for [$item; LENGTH]
        where
            (): Mixed<(N, T)>,
            Self: Scalar<T> + Packed<T>,
            $item: Element<T, Number = N>,
        {
            type Number = N;
            const FIELDS: usize = LENGTH * <$item as Element<T>>::FIELDS;

            fn field(&self, k: usize) -> N {
                let each = <$item as Element<T>>::FIELDS;
                Element::<T>::field(&self[k / each], k % each)
            }
            fn from_fields(field: impl Fn(usize) -> N) -> Self {
                let each = <$item as Element<T>>::FIELDS;
                core::array::from_fn(|n| Element::<T>::from_fields(|k| field(n * each + k)))
            }
        }
    )*};
}

arrays! {
    [] N;
    [const WIDTH: usize] [N; WIDTH];
}
