//! What a stepper is asked for, and what it answers.

use super::Stepper;
use crate::error::{ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Interval, Program, Size};
use crate::progress::clock::Clock;
use crate::scheme::{Scheme, Step};
use crate::state::{State, cells::all_finite};
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, Speeds, System, any_rank};

/// A step to try, on the `terms` of its method: a norm, say.
pub struct Proposal<'a, T, A> {
    pub step: Interval<T>,
    /// The clock, if the step is kept.
    pub after: Clock<T>,
    pub terms: &'a A,
}

/// What became of a step. It is the same in all the processes that share the problem.
#[derive(Clone, Copy)]
pub struct Report {
    /// The norm of its error, or 0 if it has no estimate. It is infinite if the result is not finite.
    pub error: f32,
    /// Whether the state is now its result. A trial that is not kept has been taken back.
    pub kept: bool,
    /// Its fastest waves, if they were followed.
    pub speeds: Option<Speeds>,
}

impl Report {
    /// The report of a step with no estimate, which has left `x`. All processes agree on it here. `finite` is what this process knows already.
    #[inline(always)]
    pub(crate) fn of<F: System>(f: &mut F, x: &F::Vector, finite: Option<bool>) -> Self {
        let broken = any_rank(f, !finite.unwrap_or_else(|| all_finite::<F::Weight, _>(x)));
        Self { error: if broken { f32::INFINITY } else { 0.0 }, kept: !broken, speeds: None }
    }

    /// The verdict on a step that cannot be tried again.
    #[inline(always)]
    pub(crate) fn or_fail<E>(self) -> Result<(), ErrorKind<E>> {
        if self.kept { Ok(()) } else { Err(ErrorKind::NotFinite) }
    }
}

/// One way to make a step, on the terms `A`. The defaults are those of the scheme's own step.
pub trait Method<S, F: System, A> {
    type Sizes: Size;
    /// Whether it sees to the `past` register itself: that holds the start of a step that is kept, and a
    /// step that fails leaves the state alone.
    const KEEPS_PAST: bool = false;

    /// Whether its pace looks ahead at the waves.
    #[cfg(feature = "alloc")]
    const FORESEEN: bool = false;

    /// Whether its steps are the scheme's own, and nothing else.
    #[inline(always)]
    fn is_plain(_chosen: Chosen) -> bool
    where
        S: Scheme,
    {
        false
    }

    /// The largest program that it runs.
    #[inline(always)]
    fn program(chosen: Chosen) -> DynProgram
    where
        S: Scheme,
    {
        Step::<S, F::Limited>::erased(chosen)
    }

    /// Its registers, unless the scheme that was chosen does not allow it.
    #[inline(always)]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited>
    where
        S: Scheme,
    {
        Ok(Requirements::step::<S, F>(chosen))
    }

    fn step<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        proposal: &Proposal<RealOf<F>, A>,
    ) -> Fallible<F, Report>;
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// The scheme's own step, which overwrites the state.
    #[inline(always)]
    pub(crate) fn plain(&mut self, step: Interval<RealOf<F>>) -> Fallible<F, Report> {
        let outcome = self.execute::<Step<S, F::Limited>>(step);
        self.report(outcome)
    }
}
