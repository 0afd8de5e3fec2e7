//! States that are made of numbers alone, and so can be seen as one slice of them.

#![allow(unsafe_code)]

use super::Vector;
use core::mem::ManuallyDrop;

/// A type that lies in memory as an array of numbers would, though perhaps in another order.
///
/// # Safety
///
/// Every byte of it must belong to a `Number` that anyone may overwrite, or else `IN_ORDER` must fail to
/// compile. `place` must be a permutation of those numbers.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a derived `Vector`",
    label = "not a number, an array, or a struct that derives `Vector`",
    note = "if it is the type of your numbers, say so with `#[vector(element = ..)]`; if it owns heap memory, implement `Vector` by hand"
)]
pub unsafe trait Flat: Sized {
    /// What it is made of.
    type Number: Copy + 'static;
    /// Whether the numbers lie in the order in which they were declared.
    const IN_ORDER: bool = true;
    /// How many there are.
    const COUNT: usize = match size_of::<Self::Number>() {
        0 => 0,
        size => size_of::<Self>() / size,
    };

    /// Where the `k`th number in the order of declaration lies.
    #[inline(always)]
    fn place(k: usize) -> usize {
        k
    }
}

/// Stands for a field that is one number, of a type that need not be `Flat` itself.
#[repr(transparent)]
pub struct One<T>(T);

// SAFETY: it is one number.
unsafe impl<T: Copy + 'static> Flat for One<T> {
    type Number = T;
}

// SAFETY: an array has no gaps, and each item keeps to its own numbers.
#[diagnostic::do_not_recommend]
unsafe impl<T: Flat, const N: usize> Flat for [T; N] {
    type Number = T::Number;
    const IN_ORDER: bool = T::IN_ORDER;

    #[inline(always)]
    fn place(k: usize) -> usize {
        if T::IN_ORDER { k } else { k - k % T::COUNT + T::place(k % T::COUNT) }
    }
}

/// Stops the build unless fields of so many `bytes` fill a struct, and are aligned in it.
pub const fn check<S: Flat>(bytes: usize) {
    assert!(
        size_of::<S>() == bytes && align_of::<S>() >= align_of::<S::Number>(),
        "a derived `Vector` must lie as an array of its numbers would: take off `repr(align)` or `repr(packed)`"
    );
}

/// The numbers, in the order in which they lie.
#[inline(always)]
pub fn numbers<S: Flat>(state: &S) -> &[S::Number] {
    let count = const { (S::IN_ORDER, S::COUNT).1 };
    // SAFETY: the contract of `Flat`, whose `IN_ORDER` has just been compiled.
    unsafe { &*core::ptr::slice_from_raw_parts((&raw const *state).cast(), count) }
}

/// The numbers of a state as one slice, to write to.
#[inline(always)]
pub fn numbers_mut<S: Flat>(state: &mut S) -> &mut [S::Number] {
    let count = const { (S::IN_ORDER, S::COUNT).1 };
    // SAFETY: a `Flat` state lies as `count` numbers, and the result borrows it exclusively.
    unsafe { &mut *core::ptr::slice_from_raw_parts_mut((&raw mut *state).cast(), count) }
}

/// The numbers, in the order of declaration.
#[inline(always)]
pub fn components<S: Flat>(state: &S) -> impl Iterator<Item = &S::Number> {
    let numbers = numbers(state);
    (0..S::COUNT).map_while(move |k| numbers.get(S::place(k)))
}

/// The components of a state, to write to.
#[inline(always)]
pub fn components_mut<S: Flat>(state: &mut S) -> impl Iterator<Item = &mut S::Number> {
    let first = numbers_mut(state).as_mut_ptr();
    // SAFETY: `place` is a permutation, so each number is lent once, for as long as the state is.
    (0..S::COUNT).map(move |k| unsafe { &mut *first.add(S::place(k)) })
}

/// Runs `body` on the state and a copy of it.
#[inline(always)]
pub fn with_copy<S: Flat, O>(state: &mut S, body: impl FnOnce(&mut S, &mut S) -> O) -> O {
    numbers(state);
    // SAFETY: it holds only numbers, which are `Copy`, and the copy is never dropped.
    let mut copy = ManuallyDrop::new(unsafe { core::ptr::read(state) });
    body(state, &mut copy)
}

/// The items of `Vector` for a type that is `Flat`.
#[doc(hidden)]
#[macro_export]
macro_rules! __flat_vector {
    () => {
        const COPIES: bool = true;

        #[inline(always)]
        fn components(&self) -> impl ::core::iter::Iterator<Item = &Self::Element> {
            $crate::__private::flat::components(self)
        }

        #[inline(always)]
        fn components_mut(&mut self) -> impl ::core::iter::Iterator<Item = &mut Self::Element> {
            $crate::__private::flat::components_mut(self)
        }

        #[inline(always)]
        fn contiguous(&self) -> ::core::option::Option<&[Self::Element]> {
            <Self as $crate::__private::flat::Flat>::IN_ORDER
                .then_some($crate::__private::flat::numbers(self))
        }

        #[inline(always)]
        fn contiguous_mut(&mut self) -> ::core::option::Option<&mut [Self::Element]> {
            <Self as $crate::__private::flat::Flat>::IN_ORDER
                .then_some($crate::__private::flat::numbers_mut(self))
        }

        #[inline(always)]
        fn dense(&self) -> ::core::option::Option<&[Self::Element]> {
            ::core::option::Option::Some($crate::__private::flat::numbers(self))
        }

        #[inline(always)]
        fn dense_mut(&mut self) -> ::core::option::Option<&mut [Self::Element]> {
            ::core::option::Option::Some($crate::__private::flat::numbers_mut(self))
        }

        #[inline(always)]
        fn same_shape(&self, _: &Self) -> bool {
            true
        }

        #[inline(always)]
        fn with_copy<__O>(
            &mut self,
            body: impl ::core::ops::FnOnce(&mut Self, &mut Self) -> __O,
        ) -> ::core::option::Option<__O> {
            ::core::option::Option::Some($crate::__private::flat::with_copy(self, body))
        }
    };
}

macro_rules! numbers {
    ($($(#[$gate:meta])* [$($generics:tt)*] $number:ty;)*) => {$(
        $(#[$gate])*
        // SAFETY: it is one number.
        unsafe impl<$($generics)*> Flat for $number {
            type Number = Self;
        }

        $(#[$gate])*
        impl<$($generics)*> Vector for $number {
            type Element = Self;
            __flat_vector!();
        }
    )*};
}

numbers! {
    [] f32;
    [] f64;
    #[cfg(feature = "num-complex")] [T: Copy + 'static] num_complex::Complex<T>;
}
