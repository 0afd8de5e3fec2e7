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
//! [`with_jumps`] gives any of them a list of times at which f jumps.
//!
//! A tiled form otherwise holds only the state. Under [`adaptive`] and [`in_place`] it holds two, with a
//! single [`Tolerance`](crate::Tolerance). Under [`compensated`] it is swept, on all the scheme's registers.

pub(crate) mod adaptive;
mod cfl;
#[cfg(feature = "alloc")]
pub(crate) mod courses;
pub(crate) mod fixed;
mod jumps;
pub(crate) mod schedule;
pub(crate) mod tries;

pub use adaptive::{Adaptive, adaptive, in_place};
pub use cfl::{Cfl, cfl};
pub use fixed::{Fixed, compensated, fixed};
pub use jumps::{WithJumps, with_jumps};

use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::Chosen;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::Stepper;
use crate::traversal::System;

/// A way to choose steps for the scheme `S` and the right-hand side `F`.
pub trait Pace<S, F: System>: Sealed {
    #[doc(hidden)]
    type Pacer: Pacer<S, F>;
    #[doc(hidden)]
    const JUMPS: bool = false;
    /// Refuses a scheme that its method would take.
    #[doc(hidden)]
    #[inline(always)]
    fn allows(_chosen: Chosen) -> Result<(), Unsuited> {
        Ok(())
    }
    /// Sets out on the stepper's leg.
    #[doc(hidden)]
    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer>;
}

/// How the steps of the pace `C` are made.
pub(crate) type MethodOf<C, S, F> = <<C as Pace<S, F>>::Pacer as Pacer<S, F>>::Method;

mod pacer {
    use super::{Chosen, Fallible, State, Stepper, System};
    use crate::progress::{Progress, leg::Leg};
    use crate::stepper::{Method, Proposal, Report};
    use crate::traversal::RealOf;

    /// A pace on its way to the end of a leg. It proposes steps, and hears the report of each.
    pub trait Pacer<S, F: System> {
        type Method: Method<S, F>;
        /// What it knows between the tries at one step.
        type Tries;

        fn method(&mut self) -> &mut Self::Method;
        fn is_done(&self) -> bool;
        /// Sets out on the next leg.
        fn aim<R: State<F::Vector>>(&mut self, stepper: &mut Stepper<'_, S, F, R>) -> Fallible<F>;
        /// Starts on the next step.
        fn open<R: State<F::Vector>>(
            &mut self,
            stepper: &mut Stepper<'_, S, F, R>,
        ) -> Fallible<F, Self::Tries>;
        fn propose(
            &mut self,
            tries: &mut Self::Tries,
            leg: &Leg<RealOf<F>>,
        ) -> Fallible<F, Proposal<RealOf<F>>>;
        /// A step that was not kept is proposed again, unless this fails.
        #[inline(always)]
        fn assess(
            &mut self,
            _: &mut Self::Tries,
            report: Report,
            _: Chosen,
            _: &mut Progress<RealOf<F>>,
        ) -> Fallible<F> {
            report.or_fail()
        }
        fn hear(&mut self, news: News, progress: &mut Progress<RealOf<F>>);
    }

    /// What the watchers have made of a step.
    #[derive(Clone, Copy)]
    pub struct News {
        /// An event has ended it early.
        pub cut: bool,
        /// Events have had to look into it many times.
        pub busy: bool,
        /// An action may have changed the state, or f.
        pub changed: bool,
    }
}
pub(crate) use pacer::{News, Pacer};
