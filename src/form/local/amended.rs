//! Changes that the library makes to what a kernel gives.

#![allow(unsafe_code)]

use super::Visitor;
use super::view::At;
use crate::scalar::{Element, Time};

/// Runs a kernel, and replaces each field of its result by `change(at, field, value)`.
pub struct Amended<V, A>(pub V, pub A);

impl<W: Time, N, V: Visitor<W, N>, A: Fn(At<'_>, usize, N) -> N> Visitor<W, N> for Amended<V, A> {
    #[inline(always)]
    fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O) {
        self.0.visit(kernel, amended::<W, K, O>(call, self.1));
    }
}

/// A function of its own, so that the closure's type does not depend on the visitor's.
#[inline(always)]
fn amended<W: Time, K, O: Element<W>>(
    call: impl Fn(&K, At<'_>) -> O,
    change: impl Fn(At<'_>, usize, O::Number) -> O::Number,
) -> impl Fn(&K, At<'_>) -> O {
    #[inline(always)]
    move |kernel, at| {
        let result = call(kernel, at);
        O::from_fields(inlined!(|field| change(at, field, result.field(field))))
    }
}

/// Leaves a number that is not finite as it was, as a limiter's `max` would hide it.
///
/// # Safety
///
/// It must amend a kernel whose result is a cell, of numbers `N`.
#[inline(always)]
pub unsafe fn keeping_faults<W: Time, N: Element<W>>() -> impl Fn(At<'_>, usize, N) -> N {
    #[inline(always)]
    |at, field, limited| {
        // SAFETY: the caller's promise, and every kernel may read its own cell.
        let old = unsafe { at.row().cells.number::<N>(at.shift([0; 3]), field).read() };
        if old.all_finite() { limited } else { old }
    }
}

/// Makes the derivative 0 on the `walls`: for each field, an index along each axis.
#[inline(always)]
pub fn resting_on<W: Time, N: Element<W>>(walls: &[[isize; 3]]) -> impl Fn(At<'_>, usize, N) -> N {
    #[inline(always)]
    move |at, field, slope| {
        let ([z, j, k], wall) = (at.index(), walls[field]);
        if (z == wall[0]) | (j == wall[1]) | (k == wall[2]) { N::nought() } else { slope }
    }
}
