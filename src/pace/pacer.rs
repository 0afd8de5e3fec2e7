//! What the time loop asks of a pace.

use crate::form::Fallible;
use crate::program::Chosen;
use crate::progress::{Progress, clock::Clock, leg::Leg};
use crate::state::State;
use crate::stepper::{Method, Proposal, Report, Stepper};
use crate::traversal::{RealOf, System};

/// A pace on its way to the end of a leg. It proposes steps, and assesses the report of each.
pub trait Pacer<S, F: System> {
    type Method: Method<S, F, Self::Terms>;
    type Terms;
    /// What it knows between the tries at one step.
    type Tries;

    #[inline(always)]
    fn is_done(&self, progress: &Progress<RealOf<F>>, leg: &Leg<RealOf<F>>) -> bool {
        progress.clock.time() == leg.end
    }

    /// Sets out on the next leg.
    fn start_leg(&mut self, progress: &Progress<RealOf<F>>, leg: &Leg<RealOf<F>>) -> Fallible<F>;

    /// Takes several steps at once, where nothing looks between them and that is faster. Returns whether it has.
    #[inline(always)]
    fn take_fused_steps<R: State<F::Vector>>(
        &mut self,
        _: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, bool> {
        Ok(false)
    }

    /// Starts on the next step.
    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries>;

    fn propose<'a>(
        &'a mut self,
        tries: &'a mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<'a, RealOf<F>, Self::Terms>>;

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

    /// Whether a step that began at the clock `start` still stands, now that an event has cut it short.
    #[inline(always)]
    fn confirm<R: State<F::Vector>>(
        &mut self,
        _: &mut Stepper<'_, S, F, R>,
        _start: Clock<RealOf<F>>,
    ) -> Fallible<F, bool> {
        Ok(true)
    }

    fn after_watchers(&mut self, _: WatchOutcome, _: &mut Progress<RealOf<F>>) {}
}

/// What the watchers have made of a step.
#[derive(Clone, Copy)]
pub struct WatchOutcome {
    /// An event has ended it early.
    pub cut: bool,
    /// Events have had to look into it many times.
    pub busy: bool,
    /// An action may have changed the state, or f.
    pub changed: bool,
}
