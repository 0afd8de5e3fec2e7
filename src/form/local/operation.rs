//! An operation on all cells at once, between two kernels.

#![allow(unsafe_code)]

use super::passes::Passes;
use super::{Extent, Visitor};
use crate::program::{Off, On, Switch};
use crate::scalar::{Element, Real};
use crate::sealed::Sealed;
use crate::state::extended::cells_of;

/// The closure `F`, with the single passes before it and after it. The second reads a `P`.
pub struct Global<A, F, B, P> {
    pub(crate) source: A,
    pub(crate) solve: Exclusive<F>,
    pub(crate) correction: B,
    pub(crate) solution: core::marker::PhantomData<fn() -> P>,
}

/// What only the calling thread uses, though others share the kernels beside it.
pub struct Exclusive<F>(F);

// SAFETY: nothing can be done with a shared reference to it.
unsafe impl<F> Sync for Exclusive<F> {}

impl<F> Exclusive<F> {
    pub(crate) fn new(inner: F) -> Self {
        Self(inner)
    }
}

/// Such an operation on cells `E`, or `()` for none.
pub trait Operation<W: Real, E, const D: usize, C, S>: Sealed {
    type Present: Switch;
    /// The fields of the source and of the solution, each with the reach of its kernel.
    const SIDES: Option<[Extent; 2]> = None;

    fn source(&self, _time: f64, _stage: &S, _: impl Visitor<W, W>) {}

    /// Is given the numbers of the source and of the solution, for so many cells.
    fn solve(&mut self, _time: f64, _cells: usize, _: [&mut [W]; 2]) {}

    /// Gives a cell.
    fn correction(&self, _time: f64, _stage: &S, _: impl Visitor<W, W>) {}
}

impl<W: Real, E, const D: usize, C, S> Operation<W, E, D, C, S> for () {
    type Present = Off;
}

impl<A, F, B, P> Sealed for Global<A, F, B, P> {}

impl<W: Real, E, const D: usize, C, S, A, F, B, P> Operation<W, E, D, C, S> for Global<A, F, B, P>
where
    A: Passes<W, E, D, C, S, Result: Element<W, Number = W>>,
    F: FnMut(f64, &mut [A::Result], &mut [P]),
    B: Passes<W, E, D, C, S, Result = E>,
    P: Element<W, Number = W>,
{
    type Present = On;
    const SIDES: Option<[Extent; 2]> = Some([
        Extent { fields: A::FIELDS, reach: A::REACH },
        Extent { fields: P::FIELDS, reach: B::REACH },
    ]);

    #[inline(always)]
    fn source(&self, time: f64, stage: &S, visitor: impl Visitor<W, W>) {
        self.source.last(time, stage, visitor);
    }

    fn solve(&mut self, time: f64, cells: usize, [source, solution]: [&mut [W]; 2]) {
        self.solve.0(time, cells_of(source, cells), cells_of(solution, cells));
    }

    #[inline(always)]
    fn correction(&self, time: f64, stage: &S, visitor: impl Visitor<W, W>) {
        self.correction.last(time, stage, visitor);
    }
}
