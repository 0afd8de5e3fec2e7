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
mod brake;
mod cfl;
pub(crate) mod checkpoint;
pub(crate) mod clock;
mod compensation;
pub(crate) mod control;
mod controller;
#[cfg(feature = "alloc")]
pub(crate) mod courses;
mod fixed;
mod jumps;
pub(crate) mod landmark;
pub(crate) mod leg;
pub(crate) mod processed;
pub(crate) mod progress;
mod reversal;
pub(crate) mod run;
pub(crate) mod schedule;
mod shadow;
mod stiffness;
pub(crate) mod trial;
pub(crate) mod tries;

pub use adaptive::{Adaptive, adaptive, in_place};
pub use cfl::{Cfl, cfl};
pub use fixed::{Fixed, compensated, fixed};
pub use jumps::{WithJumps, with_jumps};

use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Size};
use crate::sealed::Sealed;
use crate::state::State;
use crate::traversal::scratch::Needs;
use crate::traversal::{RealOf, System};
use progress::Progress;
use run::Run;

/// A way to choose steps for the scheme `S` and the right-hand side `F`.
pub trait Pace<S, F: System>: Sealed {
    #[doc(hidden)]
    type Pacer: Pacer<S, F>;
    /// The largest program that it runs.
    #[doc(hidden)]
    fn program(chosen: Chosen) -> DynProgram;
    #[doc(hidden)]
    type Sizes: Size;
    /// Its registers, unless the scheme that was chosen cannot keep this pace.
    #[doc(hidden)]
    fn needs(chosen: Chosen) -> Result<Needs, Unsuited>;
    /// Whether it sees to the `past` register itself: that holds the start of a step that stands, and a
    /// step that fails leaves the state alone.
    #[doc(hidden)]
    const KEEPS_PAST: bool = false;
    #[doc(hidden)]
    const JUMPS: bool = false;
    /// Sets out on the run's leg.
    #[doc(hidden)]
    fn begin<R: State<F::Vector>>(self, run: &mut Run<'_, S, F, R>) -> Fallible<F, Self::Pacer>;
}

mod pacer {
    use super::{Fallible, Progress, RealOf, Run, State, System};

    /// A pace on its way to the end of a leg.
    pub trait Pacer<S, F: System> {
        fn is_done(&self) -> bool;
        /// Sets out on the next leg.
        fn aim<R: State<F::Vector>>(&mut self, run: &mut Run<'_, S, F, R>) -> Fallible<F>;
        /// Takes one step that stands.
        fn step<R: State<F::Vector>>(&mut self, run: &mut Run<'_, S, F, R>) -> Fallible<F>;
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
