//! Cells and coefficients as dual numbers, and back.

use super::{Dual, Float};
use crate::scalar::{Element, Pair, Plain};

mod sealed {
    pub trait Lifted {}
}
use sealed::Lifted;

/// A cell or its coefficients, which a differentiable kernel sees with a [`Dual`] for each number `W`.
///
/// It is a number, an array or a [`Pair`]. A `bool`, an integer or a [`Constant`] is seen as it is, and has no gradient.
#[diagnostic::on_unimplemented(
    message = "a differentiable kernel cannot see `{Self}` as dual numbers of `{W}`",
    note = "take a number, an array or a `Pair` for a cell, and wrap other coefficients in `gradient::Constant`"
)]
pub trait Lift<W>: Copy + Lifted + 'static {
    /// What the kernel sees.
    type Dual: Copy;
    #[doc(hidden)]
    const NUMBERS: usize;
    /// Its numbers are counted from `first`, and the one that has the count `seed` is live.
    #[doc(hidden)]
    fn lift(self, first: usize, seed: usize) -> Self::Dual;
}

/// What a differentiable kernel gives: a [`Dual`], or an array or a [`Pair`] of them.
#[diagnostic::on_unimplemented(
    message = "a differentiable kernel cannot give `{Self}`",
    note = "give dual numbers, and write a constant among them as `Dual::from(0.0)`"
)]
pub trait Lower<W: Float>: Copy + Lifted {
    /// The same, of plain numbers.
    type Plain: Element<W, Number = W> + Lift<W, Dual = Self>;
    #[doc(hidden)]
    fn number(&self, k: usize) -> Dual<W>;

    #[doc(hidden)]
    #[inline(always)]
    fn lower(self) -> Self::Plain {
        Element::from_fields(inlined!(|k| self.number(k).value))
    }
}

/// Coefficients of any [`Plain`] type that have no gradient. A differentiable kernel sees the `T`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(transparent)]
pub struct Constant<T>(pub T);

#[allow(unsafe_code)]
// SAFETY: it holds only what is plain.
unsafe impl<T: Plain> Plain for Constant<T> {}

impl<T> Lifted for Constant<T> {}
impl<W> Lifted for Dual<W> {}
impl<T, const N: usize> Lifted for [T; N] {}
impl<A, B> Lifted for Pair<A, B> {}

impl<W, T: Plain> Lift<W> for Constant<T> {
    type Dual = T;
    const NUMBERS: usize = 0;
    #[inline(always)]
    fn lift(self, _: usize, _: usize) -> T {
        self.0
    }
}

macro_rules! scalars {
    ($($float:ty),*; $($constant:ty),*) => {
        $(
            impl Lifted for $float {}
            impl Lift<$float> for $float {
                type Dual = Dual<$float>;
                const NUMBERS: usize = 1;
                #[inline(always)]
                fn lift(self, first: usize, seed: usize) -> Dual<$float> {
                    Dual::seeded(self, first == seed)
                }
            }

            impl Lower<$float> for Dual<$float> {
                type Plain = $float;
                #[inline(always)]
                fn number(&self, _: usize) -> Self {
                    *self
                }
            }
        )*
        $(
            impl Lifted for $constant {}
            impl<W> Lift<W> for $constant {
                type Dual = Self;
                const NUMBERS: usize = 0;
                #[inline(always)]
                fn lift(self, _: usize, _: usize) -> Self {
                    self
                }
            }
        )*
    };
}

scalars!(f32, f64; bool, u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

impl<W, T: Lift<W>, const N: usize> Lift<W> for [T; N] {
    type Dual = [T::Dual; N];
    const NUMBERS: usize = N * T::NUMBERS;
    #[inline(always)]
    fn lift(self, first: usize, seed: usize) -> Self::Dual {
        // `array::map` is often left as a call.
        let Some(item) = self.first() else { return self.map(|item| item.lift(first, seed)) };
        let mut items = [item.lift(first, seed); N];
        let each = inlined!(|k: usize| items[k] = self[k].lift(first + k * T::NUMBERS, seed));
        super::derived::unrolled::<[(); N]>(each);
        items
    }
}

impl<W: Float, T: Lower<W>, const N: usize> Lower<W> for [T; N]
where
    [T::Plain; N]: Element<W, Number = W>,
{
    type Plain = [T::Plain; N];
    #[inline(always)]
    fn number(&self, k: usize) -> Dual<W> {
        let each = <T::Plain as Lift<W>>::NUMBERS;
        self[k / each].number(k % each)
    }
}

impl<W, A: Lift<W>, B: Lift<W>> Lift<W> for Pair<A, B> {
    type Dual = Pair<A::Dual, B::Dual>;
    const NUMBERS: usize = A::NUMBERS + B::NUMBERS;
    #[inline(always)]
    fn lift(self, first: usize, seed: usize) -> Self::Dual {
        Pair(self.0.lift(first, seed), self.1.lift(first + A::NUMBERS, seed))
    }
}

impl<W: Float, A: Lower<W>, B: Lower<W>> Lower<W> for Pair<A, B> {
    type Plain = Pair<A::Plain, B::Plain>;
    #[inline(always)]
    fn number(&self, k: usize) -> Dual<W> {
        let first = <A::Plain as Lift<W>>::NUMBERS;
        if k < first { self.0.number(k) } else { self.1.number(k - first) }
    }
}
