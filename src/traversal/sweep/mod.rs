//! The plain traversal: each pass crosses whole registers.

#[cfg(feature = "std")]
mod blocked;
pub(super) mod direct;
mod formula;

use super::threads::Threads;
use super::{Frame, RealOf};
use crate::form::{Fallible, Form};
use crate::program::{Interval, Program};
use crate::state::State;

/// Runs a program for a step, and returns whether the state is finite, if that is known.
///
/// On a short state each call is carried out at once, and the step is what one would write by hand. A long
/// one gets vector instructions, and all the operations of a pass a block at a time.
#[inline(always)]
pub(crate) fn sweep<P: Program, F: Form, R: State<F::Argument>>(
    f: &mut F,
    _threads: Threads,
    step: Interval<RealOf<F>>,
    frame: Frame<'_, F::Argument, R>,
) -> Fallible<F, Option<bool>> {
    #[cfg(feature = "std")]
    if blocked::suits(&frame, _threads) {
        return blocked::run(f, _threads, &P::erased(frame.chosen), step, frame).map(Some);
    }
    direct::run::<P, F, R>(f, step, frame).map(|()| None)
}

/// Whether a sweep goes in blocks, or `None` if it has no call to.
#[cfg(feature = "alloc")]
pub(crate) fn is_blocked<V: crate::state::Vector + ?Sized, R: State<V>>(
    _frame: &Frame<'_, V, R>,
    _threads: Threads,
) -> Option<bool> {
    #[cfg(feature = "std")]
    {
        let long = crate::state::count(_frame.x) * size_of::<V::Element>() >= blocked::SHORT;
        Some(blocked::suits(_frame, _threads)).filter(|&blocked| blocked || long)
    }
    #[cfg(not(feature = "std"))]
    None
}
