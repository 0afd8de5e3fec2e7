//! Changes that the library makes to what a kernel gives.

#![allow(unsafe_code)]

use super::Visitor;
use super::view::At;
use crate::program::Flag;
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

/// Leaves a number as it was if it is not finite, since a limiter's `max` would hide that, or if it lies on one of the `walls`, if there are any.
///
/// # Safety
///
/// It must amend a kernel whose result is a cell, of numbers `N`.
#[inline(always)]
pub unsafe fn keeping<W: Time, N: Element<W>, Walls: Flag>(
    walls: &[[isize; 3]],
) -> impl Fn(At<'_>, usize, N) -> N {
    #[inline(always)]
    move |at, field, limited| {
        // SAFETY: the amended kernel gives a cell of numbers `N`, so the cells have this field. Every kernel may read its own cell.
        let old = unsafe { at.row().cells.number::<N>(at.shift([0; 3]), field).read() };
        if old.all_finite() & !(Walls::ON && is_on(at, walls[field])) { limited } else { old }
    }
}

/// Makes the derivative 0 on the `walls`: for each field, an index along each axis.
#[inline(always)]
pub fn resting_on<W: Time, N: Element<W>>(walls: &[[isize; 3]]) -> impl Fn(At<'_>, usize, N) -> N {
    #[inline(always)]
    move |at, field, slope| if is_on(at, walls[field]) { N::nought() } else { slope }
}

#[inline(always)]
pub fn is_on(at: At<'_>, wall: [isize; 3]) -> bool {
    let [z, j, k] = at.index();
    (z == wall[0]) | (j == wall[1]) | (k == wall[2])
}
