//! Steps chosen by their error.

use super::schedule::check_step;
use super::tries::Tries;
use super::{Pace, Pacer, WatchOutcome};
use crate::control::{Accuracy, Bounds, Control, Norm};
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::program::{Chosen, Flag, Off};
use crate::progress::Progress;
use crate::progress::clock::Clock;
use crate::progress::controller::{Controller, Memory, is_accepted};
use crate::progress::leg::Leg;
use crate::scalar::{Element, Real, Time, abs, from_f32, is_finite, max, min, roundings};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::{State, Vector, count};
use crate::stepper::norm::is_per_field;
use crate::stepper::trial::{Reversal, Trials, Undoing, Unproved};
use crate::stepper::{Proposal, Report, Stepper};
use crate::traversal::{RealOf, System, any_rank};
use core::marker::PhantomData;
use num_traits::one;

/// The pace that [`adaptive`] and [`in_place`] make.
pub struct Adaptive<T, N, M> {
    norm: N,
    bounds: Bounds<T>,
    method: PhantomData<fn() -> M>,
}

/// The estimate that the accuracy `A` asks for.
pub struct Asked<T, A, How>(PhantomData<(T, A, How)>);

impl<T, A: Accuracy<T, How>, How> Flag for Asked<T, A, How> {
    const ON: bool = A::GUARDED;
}

/// Steps as [`Integrator::adapt`](crate::Integrator::adapt) takes them.
pub fn adaptive<T, A: Accuracy<T, How>, How>(
    accuracy: A,
) -> Adaptive<T, A::Norm, Trials<Asked<T, A, How>>> {
    let (norm, bounds) = accuracy.into_parts();
    Adaptive { norm, bounds, method: PhantomData }
}

/// Steps as [`Integrator::adapt_in_place`](crate::Integrator::adapt_in_place) takes them.
#[expect(clippy::type_complexity, reason = "it holds the type of the method")]
pub fn in_place<T, A: Accuracy<T, How>, How>(
    accuracy: A,
) -> Adaptive<T, A::Norm, Trials<Asked<T, A, How>, Reversal>> {
    let (norm, bounds) = accuracy.into_parts();
    Adaptive { norm, bounds, method: PhantomData }
}

/// The pace [`adaptive`], for a scheme whose type does not say that it has an estimate.
pub(crate) fn unproved<T, N>(control: Control<T, N>) -> Adaptive<T, N, Trials<Off, Unproved>> {
    Adaptive { norm: control.norm, bounds: control.bounds, method: PhantomData }
}

pub struct AdaptivePacer<T, N, M> {
    pace: Adaptive<T, N, M>,
    /// The scale of the first step.
    pub(crate) scale: Option<T>,
    /// Whether f may have changed since the last step.
    unsure: bool,
}

#[cfg(feature = "alloc")]
impl<T: Copy, N, M> Adaptive<T, N, M> {
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn parts(&self) -> (&N, Bounds<T>) {
        (&self.norm, self.bounds)
    }

    pub(crate) fn by_reference(&self) -> Adaptive<T, &N, M> {
        Adaptive { norm: &self.norm, bounds: self.bounds, method: PhantomData }
    }
}

impl<T, N, M> Adaptive<T, N, M> {
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn pacer(self) -> AdaptivePacer<T, N, M> {
        AdaptivePacer { pace: self, scale: None, unsure: true }
    }
}

impl<T: Real, N: Norm<T>, G: Flag, U> AdaptivePacer<T, N, Trials<G, U>> {
    /// Starts on the run's next step.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn tries<S: Scheme, F: System<Clock: Time<Real = T>>, R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Tries<T>>
    where
        U: Undoing<S>,
    {
        let size = match stepper.progress.controller.proposal.or(self.pace.bounds.first) {
            Some(size) => size,
            None => {
                let norms = stepper.first_slope::<G>(
                    &self.pace.norm,
                    const { !Trials::<G, U>::reverses::<S, F, N>() },
                )?;
                let controller = Trials::<G, U>::controller::<S, F, N>(stepper.vectors.chosen);
                first_step(&controller, norms, abs(stepper.leg.end - stepper.now()))?
            }
        };
        Ok(Tries::new(
            [stepper.now(), stepper.leg.end],
            abs(size),
            &mut self.scale,
            &self.pace.bounds,
        ))
    }
}

impl<T, N, M> Sealed for Adaptive<T, N, M> {}

impl<T: Real> Bounds<T> {
    pub(crate) fn check<E>(&self) -> Result<(), ErrorKind<E>> {
        let (smallest, largest) = (self.smallest.unwrap_or_else(T::zero), self.largest);
        let ordered = smallest >= T::zero()
            && is_finite(smallest)
            && largest.is_none_or(|largest| largest > T::zero() && largest >= smallest);
        if ordered { self.first.map_or(Ok(()), check_step) } else { Err(ErrorKind::InvalidStep) }
    }
}

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, G: Flag, U: Undoing<S>> Pace<S, F>
    for Adaptive<RealOf<F>, N, Trials<G, U>>
{
    type Pacer = AdaptivePacer<RealOf<F>, N, Trials<G, U>>;
    type Jumps = [RealOf<F>; 0];

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        self.bounds.check()?;
        let components =
            count(stepper.x) * <<F::Vector as Vector>::Element as Element<F::Weight>>::PARTS;
        let components = if is_per_field::<F, N>() { N::COUNT } else { components };
        if any_rank(stepper.f, !self.norm.accepts(components)) {
            return Err(ErrorKind::InvalidTolerance);
        }
        if const { F::TRAITS.watchful } {
            stepper.progress.controller.forget_last_step();
        }
        Ok(self.pacer())
    }
}

/// The first step of a run of this `length`, from the norms of the state and its slope.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn first_step<T: Real, E>(
    controller: &Controller,
    [state, slope]: [f32; 2],
    length: T,
) -> Result<T, ErrorKind<E>> {
    if state == f32::INFINITY || slope == f32::INFINITY {
        return Err(ErrorKind::NotFinite);
    }
    // Near an equilibrium the slope says little, so the guess is never most of the way.
    Ok(match controller.first(state, slope) {
        Some(size) => min(from_f32(size), length * from_f32(0.1)),
        None => min(length, one()) * from_f32(1e-6),
    })
}

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, G: Flag, U: Undoing<S>> Pacer<S, F>
    for AdaptivePacer<RealOf<F>, N, Trials<G, U>>
{
    type Method = Trials<G, U>;
    type Terms = N;
    type Tries = Tries<RealOf<F>>;

    fn start_leg(&mut self, _: &Progress<RealOf<F>>, _: &Leg<RealOf<F>>) -> Fallible<F> {
        (self.scale, self.unsure) = (None, true);
        Ok(())
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        let mut tries = self.tries(stepper)?;
        let (norm, remaining) = (&self.pace.norm, abs(stepper.leg.end - tries.start));
        let wanted = min(
            self.pace.bounds.largest.map_or(tries.size, |largest| min(tries.size, largest)),
            remaining,
        );
        let safe = if const { Trials::<G, U>::reverses::<S, F, N>() } {
            stepper.stable_step_size(norm, wanted, core::mem::take(&mut self.unsure))?
        } else {
            wanted
        };
        let safe = stepper.within_stages(safe)?;
        tries.size = if safe < wanted { safe } else { tries.size };
        Ok(tries)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn propose<'a>(
        &'a mut self,
        tries: &'a mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<'a, RealOf<F>, N>> {
        let h = tries.next(&mut self.pace.bounds)?;
        Ok(Proposal {
            step: leg.step(tries.start, h),
            after: Clock::at(tries.target),
            terms: &self.pace.norm,
        })
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn assess(
        &mut self,
        tries: &mut Self::Tries,
        report: Report,
        chosen: Chosen,
        progress: &mut Progress<RealOf<F>>,
    ) -> Fallible<F> {
        progress.stats.rejected = progress.stats.rejected.wrapping_add(u64::from(!report.kept));
        tries
            .finish_step(
                report.error,
                &Trials::<G, U>::controller::<S, F, N>(chosen),
                &mut progress.controller,
            )
            .map(|_| ())
    }

    fn confirm<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
        start: Clock<RealOf<F>>,
    ) -> Fallible<F, bool> {
        let (h, bounds) = (abs(stepper.now() - start.time()), &self.pace.bounds);
        let least = roundings(16.0, max(abs(start.time()), abs(stepper.now())));
        if h <= max(least, bounds.smallest.map_or(least, |size| size + least)) {
            return Ok(true);
        }
        let error = stepper.error_since::<G, U, N>(&self.pace.norm, start)?;
        if !is_accepted(error) {
            let size = Trials::<G, U>::controller::<S, F, N>(stepper.vectors.chosen).reject(
                &mut { Memory::NONE },
                error,
                h,
            );
            stepper.progress.controller.proposal = Some(size);
        }
        Ok(is_accepted(error))
    }

    fn after_watchers(&mut self, watched: WatchOutcome, progress: &mut Progress<RealOf<F>>) {
        self.unsure |= watched.changed;
        // However smooth the solution is, steps must not outgrow what the events can follow.
        let memory = &mut progress.controller;
        if let (true, Some(proposal), Some(last)) =
            (watched.cut || watched.busy, memory.proposal, memory.last_step)
        {
            memory.proposal = Some(min(proposal, last));
        }
    }
}
