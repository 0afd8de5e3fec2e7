//! The plain traversal: each pass crosses whole registers.

#[cfg(feature = "std")]
mod blocked;
mod direct;
mod formula;

use super::{Frame, RealOf, Traverse};
use crate::form::Fallible;
use crate::program::{Interval, Program};
use crate::state::State;

/// Runs a program for a step, and returns whether the state is finite, if that is known.
///
/// On a short state each call is carried out at once, and the step is what one would write by hand. A long
/// one gets vector instructions, and all the operations of a pass a block at a time.
#[inline(always)]
pub(crate) fn sweep<P: Program, F: Traverse, R: State<F::Argument>>(
    f: &mut F,
    step: Interval<RealOf<F>>,
    frame: Frame<'_, F::Argument, R>,
) -> Fallible<F, Option<bool>> {
    #[cfg(feature = "std")]
    if blocked::suits(&frame, f.threads()) {
        return blocked::run(f, &P::erased(frame.chosen), step, frame).map(Some);
    }
    direct::run::<P, F, R>(f, step, frame).map(|()| None)
}
