//! An operation on all cells at once, between two kernels.

#![allow(unsafe_code)]

use super::passes::Passes;
use crate::scalar::{Element, Real};
use crate::state::extended::cells_of;
use core::marker::PhantomData;

/// No passes yet, but the closure `F`, which turns a source `X` into the solution `Y` that the first pass reads.
pub struct Solver<F, X, Y>(pub(crate) F, PhantomData<fn(X) -> Y>);

// SAFETY: the closure is called only through an exclusive reference, so the threads that share the kernels beside it cannot reach it.
unsafe impl<F, X, Y> Sync for Solver<F, X, Y> {}

impl<F, X, Y> Solver<F, X, Y> {
    pub(crate) fn new(solve: F) -> Self {
        Self(solve, PhantomData)
    }
}

impl<W: Real, E: Element<W>, const D: usize, C, S, F, X, Y> Passes<W, E, D, C, S>
    for Solver<F, X, Y>
where
    F: FnMut(f64, &mut [X], &mut [Y]),
    X: Element<W, Number = E::Number>,
    Y: Element<W, Number = E::Number>,
{
    type Result = Y;
    type Reduced = ();
    const GIVEN: usize = Y::FIELDS;

    #[inline(always)]
    fn reduced(&self) {}

    fn solve(&mut self, time: f64, cells: usize, [source, solution]: [&mut [E::Number]; 2]) {
        self.0(time, cells_of::<W, X>(source, cells), cells_of::<W, Y>(solution, cells));
    }
}
