//! The forms that a right-hand side `f(t, x)` can take.
//!
//! | Form | Gives | States held by a two-register scheme |
//! |---|---|---|
//! | [`returning`] | the derivative, by value | 2, and the value |
//! | [`filling`] | the derivative, into a buffer | 3 |
//! | [`accumulating`] | `y = beta*y + alpha*f(t, x)` | 2 |
//! | [`pointwise`] | component `i`, from the whole state | 2 |
//! | [`driven`] | the derivative, by value, from an input that the integrator keeps | 2, and the value |
//! | [`stencil`] | cell `i`, from its neighbours | 1 |
//! | `grid` | the same in two or three dimensions | about 1 |
//! | `ensemble` | one of many small systems | 1 |
//!
//! The first four have a `try_` form, whose error ends the run as [`ErrorKind::Rhs`]. [`hooked`]
//! adds a hook after each stage to any of them, and [`compact`] keeps the code small.

mod accumulating;
mod compact;
mod driven;
pub(crate) mod edge;
#[cfg(feature = "alloc")]
pub(crate) mod ensemble;
mod filling;
#[cfg(feature = "alloc")]
pub(crate) mod grid;
mod hooked;
mod outcome;
mod pointwise;
mod returning;
pub(crate) mod stencil;

#[cfg(feature = "mpi")]
pub use crate::traversal::ranks::{Distributed, share_of};
#[cfg(feature = "rayon")]
pub use crate::traversal::threads::{Parallel, ParallelPointwise, parallel_pointwise};
pub use crate::traversal::tiled::Tiled;
#[cfg(feature = "alloc")]
pub use crate::traversal::tiled::raw::Window;
pub use accumulating::{Accumulating, accumulating, try_accumulating};
pub use compact::{Compact, compact};
pub use driven::{Driven, Input, driven};
#[cfg(feature = "alloc")]
pub use ensemble::{Ensemble, ensemble};
pub use filling::{Filling, filling, try_filling};
#[cfg(feature = "alloc")]
pub use grid::{Grid, Window2, Window3, grid};
pub use hooked::{Hooked, hooked};
pub use pointwise::{Pointwise, pointwise, try_pointwise};
pub use returning::{Returning, returning, try_returning};
pub use stencil::{Stencil, stencil};

use crate::ErrorKind;
use crate::program::{Mix, Program, Update};
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::state::{State, Vector};
use crate::traversal::cells;
use crate::traversal::sweep::{Frame, sweep};

/// The type of step sizes and end times for `F`.
pub(crate) type RealOf<F> = <<F as Rhs>::Time as Time>::Real;
pub(crate) type Fallible<F, T = ()> = Result<T, ErrorKind<<F as Rhs>::Error>>;

/// A right-hand side, made by one of the functions of this module.
pub trait Rhs: Sealed + Sized {
    /// The type of `t`.
    type Time: Time;
    /// The type of `x`.
    type Vector: Vector<Element: Element<Self::Time>> + ?Sized;
    /// What it can fail with.
    type Error;

    /// Whether `evaluate` needs a buffer.
    #[doc(hidden)]
    const BUFFERED: bool = false;
    /// Whether `run` needs none of the scheme's registers.
    #[doc(hidden)]
    const TILED: bool = false;
    /// Whether it may change the registers that it reads.
    #[doc(hidden)]
    const HOOKED: bool = false;

    /// Allocates what running `P` will need.
    #[doc(hidden)]
    #[inline(always)]
    fn prepare<P: Program>(&mut self, _x: &Self::Vector) {}

    /// Adds its own objections to those against the registers. Comes before any evaluation.
    #[doc(hidden)]
    #[inline(always)]
    fn check(&mut self, _x: &Self::Vector, registers: Fallible<Self>) -> Fallible<Self> {
        registers
    }

    /// Updates the whole of `dst` with `f(t, src)`.
    #[doc(hidden)]
    fn evaluate(
        &mut self,
        t: Self::Time,
        dst: &mut Self::Vector,
        update: Update<Self::Time>,
        src: &mut Self::Vector,
        buffer: Option<&mut Self::Vector>,
    ) -> Fallible<Self>;

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, dst: &mut Self::Vector, mix: Mix<Self::Time>, src: &Self::Vector) {
        cells::mix(dst, mix, src);
    }

    /// Runs a program. Returns whether the state is finite, if that came to light on the way.
    #[doc(hidden)]
    #[inline(always)]
    fn run<P: Program, R: State<Self::Vector>>(
        &mut self,
        t: RealOf<Self>,
        h: RealOf<Self>,
        frame: Frame<'_, Self::Vector, R>,
    ) -> Fallible<Self, Option<bool>> {
        sweep::<P, Self, R>(self, t, h, frame).map(|()| None)
    }

    /// The largest of `value` over the processes that share the problem.
    #[doc(hidden)]
    #[inline(always)]
    fn agree(&mut self, value: f32) -> f32 {
        value
    }
}

/// Whether `flag` is set in any of the processes that share the problem.
#[inline(always)]
pub(crate) fn anywhere(f: &mut impl Rhs, flag: bool) -> bool {
    f.agree(if flag { 1.0 } else { 0.0 }) > 0.0
}
