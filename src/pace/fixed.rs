//! Steps of one size.

use super::schedule::{Schedule, Stride};
use super::{Aligned, Pace, Pacer, WatchOutcome};
use crate::form::Fallible;
use crate::progress::{Progress, clock::Clock, grid::TimeGrid, leg::Leg};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::fixed::{FixedSteps, Series};
use crate::stepper::{Method, Proposal, Stepper};
use crate::traversal::{RealOf, System};
use core::marker::PhantomData;

/// The pace that [`fixed`] and [`compensated`] make.
#[derive(Clone, Copy, Debug)]
pub struct Fixed<T, const COMPENSATED: bool = false>(T);

/// Steps of size `h`. After an event they return to the times that they would have had without it.
pub const fn fixed<T>(h: T) -> Fixed<T> {
    Fixed(h)
}

/// Steps of size `h`, with what rounding takes from the state added back in the next step.
///
/// It pays in runs so long that rounding outgrows the scheme's error. What is carried lasts until a call reaches its
/// end, so make that call long, and [`watch`](crate::watch) it. If a watcher stops the run, the carry is copied to the heap for
/// the next call, unless the `alloc` feature is off. It cannot serve a stage hook.
pub const fn compensated<T>(h: T) -> Fixed<T, true> {
    Fixed(h)
}

impl<T, const COMPENSATED: bool> Fixed<T, COMPENSATED> {
    /// Keeps the steps to the times `origin + k h`, and a simulation's trace to those alone, so that it is evenly sampled.
    ///
    /// Steps otherwise count on from wherever the last one was made to land: on a snapshot, a preset action, a jump or the end
    /// of a call. Now a step that is cut short there is followed by the rest of it. `k` may be up to two billion.
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Integrator, pace, schemes::Rk4, watch};
    /// use std::ops::ControlFlow::Continue;
    ///
    /// let f = Simulation::<f64>::on([4]).derivative(Reach::<0, 0>, |_| 1.0).receivers([[0]]);
    /// let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0; 4]);
    /// let frame = watch::snapshots([0.3], |_t, _x: &[f64]| Continue(()));
    /// run.drive(1.0, pace::fixed(0.25).aligned(0.0), frame)?;
    /// assert_eq!(run.trace().times(), [0.0, 0.25, 0.5, 0.75, 1.0]);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn aligned(self, origin: T) -> Aligned<T, COMPENSATED> {
        Aligned(TimeGrid { origin, h: self.0 })
    }
}

/// The fixed steps of `advance`, between which nothing looks at the state.
pub(crate) struct Unwatched<T>(pub T);

/// Steps of one size, which the method `M` makes.
pub struct FixedPacer<T, M> {
    h: T,
    pub(crate) schedule: Schedule<T>,
    last: Option<Stride<T>>,
    /// Whether the rest of the last step is still to be taken.
    unfinished: bool,
    method: PhantomData<M>,
}

impl<T: crate::Real, M> FixedPacer<T, M> {
    /// A pacer that takes a `first` step to the clock that the schedule starts from, if one is given.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn new(h: T, schedule: Schedule<T>, first: Option<Clock<T>>) -> Self {
        let last = first.map(|after| Stride { t: after.time(), h, after, series: None });
        Self { h, schedule, last, unfinished: first.is_some(), method: PhantomData }
    }
}

macro_rules! paces {
    ($([$($generics:tt)*] $pace:ty => $method:ty;)*) => {$(
        impl<T, $($generics)*> Sealed for $pace {}

        impl<S: Scheme, F: System<Clock: crate::Time<Real = T>>, T: crate::Real, $($generics)*> Pace<S, F> for $pace {
            type Pacer = FixedPacer<T, $method>;
            type Jumps = [T; 0];

            fn size(&self) -> Option<T> {
                Some(self.0)
            }

            #[cfg_attr(not(unoptimised), inline(always))]
            fn begin<R: State<F::Vector>>(self, stepper: &mut Stepper<'_, S, F, R>) -> Fallible<F, Self::Pacer> {
                stepper.alike(crate::Difference::Step, crate::scalar::abs(self.0))?;
                stepper.resume_carry();
                let schedule = Schedule::new(stepper.progress.clock, &stepper.leg, self.0)?;
                Ok(FixedPacer::new(self.0, schedule, None))
            }
        }
    )*};
}

paces! {
    [const COMPENSATED: bool] Fixed<T, COMPENSATED> => FixedSteps<COMPENSATED, false>;
    [] Unwatched<T> => FixedSteps<false, true>;
}

impl<S: Scheme, F: System, M: Method<S, F, Series>> Pacer<S, F> for FixedPacer<RealOf<F>, M> {
    type Method = M;
    type Terms = Series;
    type Tries = Stride<RealOf<F>>;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn is_done(&self, _: &Progress<RealOf<F>>, _: &Leg<RealOf<F>>) -> bool {
        self.schedule.is_done() && !self.unfinished
    }

    fn start_leg(&mut self, progress: &Progress<RealOf<F>>, leg: &Leg<RealOf<F>>) -> Fallible<F> {
        Schedule::new(progress.clock, leg, self.h).map(|schedule| self.schedule = schedule)
    }

    fn take_fused_steps<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, bool> {
        let most = stepper.fusion::<M, Series>().min(if self.unfinished {
            1
        } else {
            self.schedule.left().try_into().unwrap_or(usize::MAX)
        });
        if most > 1 {
            stepper.fused(1 << most.ilog2(), || {
                let Stride { t, h, after, .. } = self.schedule.take();
                ([t, h], after)
            })?;
        }
        Ok(most > 1)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        let stride = match self.last {
            Some(Stride { after, .. }) if self.unfinished => {
                Stride { t: stepper.now(), h: after.time() - stepper.now(), after, series: None }
            }
            _ => self.schedule.take(),
        };
        (self.last, self.unfinished) = (Some(stride), false);
        Ok(stride)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn propose<'a>(
        &'a mut self,
        Stride { t, h, after, series }: &'a mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<'a, RealOf<F>, Series>> {
        Ok(Proposal { step: leg.step(*t, *h), after: *after, terms: series })
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn after_watchers(&mut self, watched: WatchOutcome, _: &mut Progress<RealOf<F>>) {
        self.unfinished = watched.cut;
    }
}
