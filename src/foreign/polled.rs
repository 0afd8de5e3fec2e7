//! The fixed steps of `advance`, which the caller can cut short.

use crate::form::Fallible;
use crate::pace::fixed::{FixedPacer, Unwatched};
use crate::pace::{Pace, Pacer, WatchOutcome};
use crate::progress::{Progress, leg::Leg};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::fixed::{FixedSteps, Series};
use crate::stepper::{Proposal, Stepper};
use crate::traversal::System;

type Steps = FixedPacer<f64, FixedSteps<false, true>>;

/// A pace or its pacer, with a function that is told the time after each pass over memory, and says whether to stop.
///
/// One more step follows a stop, as only the last step of a series undoes a scheme's processor and closes its merged flows.
pub struct Polled<'a, P>(pub P, pub &'a dyn Fn(f64) -> bool);

impl Polled<'_, Steps> {
    fn poll(&mut self, progress: &Progress<f64>) {
        if self.1(progress.clock.time()) {
            self.0.schedule.cut_short();
        }
    }
}

impl<P> Sealed for Polled<'_, P> {}

impl<'a, S: Scheme, F: System<Time = f64>> Pace<S, F> for Polled<'a, Unwatched<f64>> {
    type Pacer = Polled<'a, Steps>;
    type Jumps = [f64; 0];

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        Ok(Polled(self.0.begin(stepper)?, self.1))
    }
}

impl<S: Scheme, F: System<Time = f64>> Pacer<S, F> for Polled<'_, Steps> {
    type Method = <Steps as Pacer<S, F>>::Method;
    type Terms = Series;
    type Tries = <Steps as Pacer<S, F>>::Tries;

    fn is_done(&self, progress: &Progress<f64>, leg: &Leg<f64>) -> bool {
        Pacer::<S, F>::is_done(&self.0, progress, leg)
    }

    fn start_leg(&mut self, progress: &Progress<f64>, leg: &Leg<f64>) -> Fallible<F> {
        Pacer::<S, F>::start_leg(&mut self.0, progress, leg)
    }

    fn take_fused_steps<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, bool> {
        let has_stepped = self.0.take_fused_steps(stepper)?;
        if has_stepped {
            self.poll(stepper.progress);
        }
        Ok(has_stepped)
    }

    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        self.0.open(stepper)
    }

    fn propose<'a>(
        &'a mut self,
        tries: &'a mut Self::Tries,
        leg: &Leg<f64>,
    ) -> Fallible<F, Proposal<'a, f64, Series>> {
        Pacer::<S, F>::propose(&mut self.0, tries, leg)
    }

    fn after_watchers(&mut self, watched: WatchOutcome, progress: &mut Progress<f64>) {
        Pacer::<S, F>::after_watchers(&mut self.0, watched, progress);
        self.poll(progress);
    }
}
