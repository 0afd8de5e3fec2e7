//! What can be integrated.

pub(crate) mod cells;
#[cfg(feature = "alloc")]
pub(crate) mod extended;
mod fields;
pub(crate) mod flat;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(feature = "foreign")]
pub(crate) mod padded;
#[cfg(feature = "alloc")]
pub(crate) mod room;

use crate::error::ErrorKind;
#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec::Vec};
pub use fields::Fields;

/// What a right-hand side is given: a collection of components in a fixed order.
///
/// Arrays, slices, `Vec`s and a bare `f32` or `f64` are vectors. [Derive](macro@crate::Vector) it, and `Clone`,
/// for a struct of numbers and arrays:
///
/// ```
/// #[derive(Clone, dsplit::Vector)]
/// struct Body { position: [f64; 3], velocity: [f64; 3] }
/// ```
///
/// Implement it by hand for any other type:
///
/// ```
/// #[derive(Clone)]
/// struct Swarm { positions: Vec<f64>, velocities: Vec<f64> }
///
/// impl dsplit::Vector for Swarm {
///     type Element = f64;
///     fn components(&self) -> impl Iterator<Item = &f64> {
///         self.positions.iter().chain(&self.velocities)
///     }
///     fn components_mut(&mut self) -> impl Iterator<Item = &mut f64> {
///         self.positions.iter_mut().chain(&mut self.velocities)
///     }
/// }
/// ```
pub trait Vector {
    /// One component.
    type Element: Copy + 'static;

    /// The components.
    fn components(&self) -> impl Iterator<Item = &Self::Element>;

    /// The components, in the same order.
    fn components_mut(&mut self) -> impl Iterator<Item = &mut Self::Element>;

    /// The components as a slice, if they lie in that order in memory. Slices are vectorised.
    fn contiguous(&self) -> Option<&[Self::Element]> {
        None
    }

    /// The components as one slice to write to, if they lie so.
    fn contiguous_mut(&mut self) -> Option<&mut [Self::Element]> {
        None
    }

    /// Whether the components of two vectors correspond.
    #[inline(always)]
    fn same_shape(&self, other: &Self) -> bool {
        count(self) == count(other)
    }

    /// The components as a slice, in whatever order they lie.
    #[doc(hidden)]
    #[inline(always)]
    fn dense(&self) -> Option<&[Self::Element]> {
        self.contiguous()
    }

    #[doc(hidden)]
    #[inline(always)]
    fn dense_mut(&mut self) -> Option<&mut [Self::Element]> {
        self.contiguous_mut()
    }

    /// Whether two vectors of one shape have their components in the same order in memory.
    #[doc(hidden)]
    #[inline(always)]
    fn same_order(&self, _other: &Self) -> bool {
        true
    }

    /// Calls `each` with the lengths that say its shape, if the count of its components does not.
    #[doc(hidden)]
    fn each_length(&self, _each: &mut dyn FnMut(usize)) {}

    /// How many components it has, if it is not a slice and can tell without counting them.
    #[doc(hidden)]
    #[inline(always)]
    fn known_count(&self) -> Option<usize> {
        None
    }

    /// Copies a vector of its shape, if it has a faster way than by components. Returns whether it has.
    #[doc(hidden)]
    #[inline(always)]
    fn copy_rows(&mut self, _other: &Self) -> bool {
        false
    }

    /// Whether `with_copy` works.
    #[doc(hidden)]
    const COPIES: bool = false;

    /// Runs `body` on this vector and a copy of it.
    #[doc(hidden)]
    fn with_copy<O>(&mut self, _body: impl FnOnce(&mut Self, &mut Self) -> O) -> Option<O> {
        None
    }
}

#[inline(always)]
pub(crate) fn count<V: Vector + ?Sized>(vector: &V) -> usize {
    match vector.dense() {
        Some(slice) => slice.len(),
        None => vector.known_count().unwrap_or_else(|| vector.components().count()),
    }
}

#[inline(always)]
pub(crate) fn check_shape<V: Vector + ?Sized, E>(state: &V, other: &V) -> Result<(), ErrorKind<E>> {
    if state.same_shape(other) {
        Ok(())
    } else {
        Err(ErrorKind::Mismatch { state: count(state), other: count(other) })
    }
}

/// Owns or borrows a vector `V`, as a `Vec<f64>` does a `[f64]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state or a derivative for a right-hand side that takes `&{V}`",
    note = "give it the type of numbers and the length of `{V}`"
)]
pub trait State<V: ?Sized> {
    /// The vector.
    fn vector(&self) -> &V;
    /// The vector, to write to.
    fn vector_mut(&mut self) -> &mut V;
}

/// A state that can make registers of its own shape.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot serve as the state of a right-hand side that takes `&{V}`",
    label = "must be `{V}`, or hold one",
    note = "give the state the type of numbers and the length that the right-hand side takes, as in `[1.0_f64, 0.0]` for `&[f64; 2]`",
    note = "a struct needs `#[derive(Clone, dsplit::Vector)]`",
    note = "a view that cannot be cloned, or a slice without the `alloc` feature, needs `Integrator::with_scratch`"
)]
pub trait Replicate<V: ?Sized>: State<V> {
    /// An owned register.
    type Register: State<V>;
    /// Makes one. Its values are never read.
    fn register(&self) -> Self::Register;
}

macro_rules! states {
    ($($(#[$gate:meta])* [$($generics:tt)*] $state:ty => $vector:ty;)*) => {$(
        $(#[$gate])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> State<$vector> for $state {
            #[inline(always)]
            fn vector(&self) -> &$vector {
                self
            }
            #[inline(always)]
            fn vector_mut(&mut self) -> &mut $vector {
                self
            }
        }
    )*};
}

states! {
    [V: Vector + ?Sized] V => V;
    [V: Vector + ?Sized] &mut V => V;
    [E, const N: usize] [E; N] => [E];
    #[cfg(feature = "alloc")] [E] Vec<E> => [E];
    #[cfg(feature = "alloc")] [E] &mut Vec<E> => [E];
    #[cfg(feature = "alloc")] [V: Vector + ?Sized] Box<V> => V;
}

#[diagnostic::do_not_recommend]
impl<E, const N: usize> State<[E]> for &mut [E; N] {
    #[inline(always)]
    fn vector(&self) -> &[E] {
        *self
    }
    #[inline(always)]
    fn vector_mut(&mut self) -> &mut [E] {
        *self
    }
}

macro_rules! replicate {
    ($($(#[$gate:meta])* [$($generics:tt)*] $state:ty => $vector:ty, $register:ty, $make:expr;)*) => {$(
        $(#[$gate])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Replicate<$vector> for $state {
            type Register = $register;
            #[inline(always)]
            fn register(&self) -> $register {
                $make(self)
            }
        }
    )*};
}

replicate! {
    [V: Vector + Clone] V => V, V, V::clone;
    [V: Vector + Clone] &mut V => V, V, V::clone;
    [E: Copy, const N: usize] [E; N] => [E], [E; N], <[E; N]>::clone;
    [E: Copy, const N: usize] &mut [E; N] => [E], [E; N], <[E; N]>::clone;
    #[cfg(feature = "alloc")] [E: Copy] Vec<E> => [E], Vec<E>, <[E]>::to_vec;
    #[cfg(feature = "alloc")] [E: Copy] &mut Vec<E> => [E], Vec<E>, <[E]>::to_vec;
    #[cfg(feature = "alloc")] [E: Copy + 'static] &mut [E] => [E], Vec<E>, <[E]>::to_vec;
    #[cfg(feature = "alloc")] [E: Copy + 'static] Box<[E]> => [E], Vec<E>, <[E]>::to_vec;
}

macro_rules! slices {
    ($($(#[$gate:meta])* [$($generics:tt)*] $vector:ty, $copies:expr, |$x:ident| $copy:expr;)*) => {$(
        $(#[$gate])*
        impl<E: Copy + 'static, $($generics)*> Vector for $vector {
            type Element = E;
            #[inline(always)]
            fn components(&self) -> impl Iterator<Item = &E> {
                self.iter()
            }
            #[inline(always)]
            fn components_mut(&mut self) -> impl Iterator<Item = &mut E> {
                self.iter_mut()
            }
            #[inline(always)]
            fn contiguous(&self) -> Option<&[E]> {
                Some(self)
            }
            #[inline(always)]
            fn contiguous_mut(&mut self) -> Option<&mut [E]> {
                Some(self)
            }
            #[inline(always)]
            fn same_shape(&self, other: &Self) -> bool {
                self.len() == other.len()
            }
            const COPIES: bool = $copies;
            #[inline(always)]
            fn with_copy<O>(&mut self, body: impl FnOnce(&mut Self, &mut Self) -> O) -> Option<O> {
                let $x = &*self;
                $copy.map(|mut copy| body(self, core::borrow::BorrowMut::borrow_mut(&mut copy)))
            }
        }
    )*};
}

slices! {
    #[cfg(not(feature = "alloc"))] [] [E], false, |_x| None::<[E; 0]>;
    #[cfg(feature = "alloc")] [] [E], true, |x| Some(x.to_vec());
    [const N: usize] [E; N], true, |x| Some(*x);
    #[cfg(feature = "alloc")] [] Vec<E>, true, |x| Some(x.clone());
}
