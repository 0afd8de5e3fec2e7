//! How [`Integrator::drive`](crate::Integrator::drive) chooses its steps.
//!
//! | Pace | Steps | Extra registers |
//! |---|---|---|
//! | [`fixed`] | as `advance` | none |
//! | [`compensated`] | the same, with compensated summation | 2 |
//! | [`cfl`] | a share of the time that the fastest wave takes to cross a cell | none |
//! | [`adaptive`] | as `adapt` | 1 for a splitting, or 2 if guarded; `dsplit check` counts those of a pair |
//! | [`in_place`] | as `adapt_in_place` | none, or 1 for the guarded estimate |
//!
//! [`with_jumps`] gives any of them a list of times at which f jumps. [`Fixed::aligned`] keeps fixed steps to one grid of times.
//!
//! A tiled form otherwise holds only the state. Under [`adaptive`] and [`in_place`] it holds two, with a
//! single [`Tolerance`](crate::Tolerance). Under [`compensated`] it is swept, on all the scheme's registers.

pub(crate) mod adaptive;
mod aligned;
mod cfl;
pub(crate) mod fixed;
pub(crate) mod jumps;
#[cfg(feature = "alloc")]
pub(crate) mod lane_controls;
mod pacer;
pub(crate) mod schedule;
pub(crate) mod tries;

pub use adaptive::{Adaptive, adaptive, in_place};
pub use aligned::Aligned;
pub use cfl::{Cfl, cfl};
pub use fixed::{Fixed, compensated, fixed};
pub use jumps::{WithJumps, with_jumps};

use crate::form::Fallible;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::Stepper;
use crate::traversal::{RealOf, System};
pub(crate) use pacer::{Pacer, WatchOutcome};

/// A way to choose steps for the scheme `S` and the right-hand side `F`.
pub trait Pace<S, F: System>: Sealed {
    #[doc(hidden)]
    type Pacer: Pacer<S, F>;
    /// The times at which f is said to jump, if `JUMPS`.
    #[doc(hidden)]
    type Jumps: AsRef<[RealOf<F>]> + Default;
    #[doc(hidden)]
    const JUMPS: bool = false;
    #[doc(hidden)]
    #[inline(always)]
    fn jumps(&self) -> Self::Jumps {
        Default::default()
    }
    /// The size of every step, if all have one size.
    #[doc(hidden)]
    fn size(&self) -> Option<RealOf<F>> {
        None
    }
    /// Sets out on the stepper's leg.
    #[doc(hidden)]
    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer>;
}

/// How the steps of the pace `C` are made, and on what terms.
pub(crate) type MethodOf<C, S, F> = <<C as Pace<S, F>>::Pacer as Pacer<S, F>>::Method;
pub(crate) type TermsOf<C, S, F> = <<C as Pace<S, F>>::Pacer as Pacer<S, F>>::Terms;
