//! What a stepper is asked for, and what it answers.

use super::Stepper;
use crate::error::{ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Interval, Program, Size};
use crate::progress::clock::Clock;
use crate::scheme::{Scheme, Step};
use crate::state::{State, cells::all_finite};
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, System, any_rank};

/// A step to try.
#[derive(Clone, Copy)]
pub struct Proposal<T> {
    pub step: Interval<T>,
    /// The clock, if the step is kept.
    pub after: Clock<T>,
    pub series: Series,
}

/// Where a step stands in a series of steps of one size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Series {
    Outside,
    /// Another follows.
    Within,
    Last,
}

/// What became of a step. It is the same in all the processes that share the problem.
#[derive(Clone, Copy)]
pub struct Report {
    /// The norm of its error, or 0 if it has no estimate. It is infinite if the result is not finite.
    pub error: f32,
    /// Whether the state is now its result. A trial that is not kept has been taken back.
    pub kept: bool,
}

impl Report {
    /// That of a step with no estimate, which has left `x`. All processes agree on it here. `finite` is what this one knows already.
    #[inline(always)]
    pub(crate) fn of<F: System>(f: &mut F, x: &F::Vector, finite: Option<bool>) -> Self {
        let broken = any_rank(f, !finite.unwrap_or_else(|| all_finite::<F::Weight, _>(x)));
        Self { error: if broken { f32::INFINITY } else { 0.0 }, kept: !broken }
    }

    /// The verdict on a step that cannot be tried again.
    #[inline(always)]
    pub(crate) fn or_fail<E>(self) -> Result<(), ErrorKind<E>> {
        if self.kept { Ok(()) } else { Err(ErrorKind::NotFinite) }
    }
}

/// One way to make a step.
pub trait Method<S, F: System> {
    type Sizes: Size;
    /// Whether it sees to the `past` register itself: that holds the start of a step that is kept, and a
    /// step that fails leaves the state alone.
    const KEEPS_PAST: bool = false;

    /// The largest program that it runs.
    fn program(chosen: Chosen) -> DynProgram;
    /// Its registers, unless the scheme that was chosen does not allow it.
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited>;
    fn step<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
        proposal: &Proposal<RealOf<F>>,
    ) -> Fallible<F, Report>;
}

/// The scheme's own step, which overwrites the state.
#[derive(Default)]
pub struct Plain;

impl<S: Scheme, F: System> Method<S, F> for Plain {
    type Sizes = S::StepSizes;

    #[inline(always)]
    fn program(chosen: Chosen) -> DynProgram {
        Step::<S, F::Limited>::erased(chosen)
    }

    #[inline(always)]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited> {
        Ok(Requirements::step::<S, F>(chosen))
    }

    #[inline(always)]
    fn step<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
        proposal: &Proposal<RealOf<F>>,
    ) -> Fallible<F, Report> {
        let outcome = stepper.execute::<Step<S, F::Limited>>(proposal.step);
        stepper.report(outcome)
    }
}
