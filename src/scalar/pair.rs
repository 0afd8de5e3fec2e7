//! Cells that are put together from others.

#![allow(unsafe_code)]

use super::{Element, Time};
use crate::sealed::{Halved, Packed, Scalar};

/// A cell of two sets of fields, which differ in type: a pressure and a velocity, say, as `Pair<f32, [f32; 2]>`.
///
/// Its fields are those of the first, and then those of the second. All are one type of number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Pair<A, B>(pub A, pub B);

impl<R, A: Scalar<R>, B> Scalar<R> for Pair<A, B> {}

// SAFETY: it is `repr(C)`, and both members are made of one type of number.
unsafe impl<T: Time, A: Element<T>, B: Element<T, Number = A::Number>> Packed<T> for Pair<A, B> {}

impl<T: Time, A: Element<T>, B: Element<T, Number = A::Number>> Element<T> for Pair<A, B> {
    type Number = A::Number;
    const FIELDS: usize = A::FIELDS + B::FIELDS;

    #[inline(always)]
    fn field(&self, k: usize) -> A::Number {
        if k < A::FIELDS { self.0.field(k) } else { self.1.field(k - A::FIELDS) }
    }

    #[inline(always)]
    fn from_fields(field: impl Fn(usize) -> A::Number) -> Self {
        Self(A::from_fields(&field), B::from_fields(|k| field(A::FIELDS + k)))
    }
}

// SAFETY: all bytes of both members may be zero.
#[cfg(feature = "mpi")]
unsafe impl<A: bytemuck::Zeroable, B: bytemuck::Zeroable> bytemuck::Zeroable for Pair<A, B> {}

// SAFETY: both members are plain data. They are made of one type of number, so nothing lies between or after them.
#[cfg(feature = "mpi")]
unsafe impl<A: bytemuck::Pod + Element<f64>, B: bytemuck::Pod + Element<f64, Number = A::Number>>
    bytemuck::Pod for Pair<A, B>
{
}

/// A cell of two sets of fields, for kicks and drifts: an array of two, or a [`Pair`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a cell of two sets of fields",
    note = "kicks and drifts take a cell such as `[f32; 2]`, `[[f64; 3]; 2]` or `dsplit::Pair<f32, [f32; 2]>`"
)]
pub trait Halves: Halved {
    /// The fields that drift, such as a displacement.
    type First;
    /// The fields that are kicked, such as a velocity.
    type Second;
}

impl<A> Halved for [A; 2] {}
impl<A> Halves for [A; 2] {
    type First = A;
    type Second = A;
}

impl<A, B> Halved for Pair<A, B> {}
impl<A, B> Halves for Pair<A, B> {
    type First = A;
    type Second = B;
}

/// `COUNT` fields of the number `N`, which generic code cannot name as an array.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Terms<N, const COUNT: usize>([N; COUNT]);

#[cfg(feature = "alloc")]
impl<R, N: Scalar<R>, const COUNT: usize> Scalar<R> for Terms<N, COUNT> {}

// SAFETY: it lies as its array does, and each item is one number.
#[cfg(feature = "alloc")]
unsafe impl<T: Time, N: Element<T, Number = N>, const COUNT: usize> Packed<T> for Terms<N, COUNT> {}

#[cfg(feature = "alloc")]
impl<T: Time, N: Element<T, Number = N>, const COUNT: usize> Element<T> for Terms<N, COUNT> {
    type Number = N;
    const FIELDS: usize = COUNT;

    #[inline(always)]
    fn field(&self, k: usize) -> N {
        self.0[k]
    }

    #[inline(always)]
    fn from_fields(field: impl Fn(usize) -> N) -> Self {
        let mut numbers = [N::nought(); COUNT];
        for (k, number) in numbers.iter_mut().enumerate() {
            *number = field(k);
        }
        Self(numbers)
    }
}
