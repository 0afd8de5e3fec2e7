//! Steps chosen by their error.

use super::checkpoint::{Checkpoint, Unproved};
use super::clock::Clock;
use super::control::{Accuracy, Bounds, Control, Norm};
use super::controller::Controller;
use super::progress::Progress;
use super::reversal::Reversal;
use super::run::Run;
use super::schedule::check_step;
use super::trial::Method;
use super::tries::Tries;
use super::{News, Pace, Pacer, shadow};
use crate::error::{ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Flag, Off};
use crate::scalar::{Element, Real, Time, abs, from_f32, is_finite, min};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::{State, Vector, count};
use crate::traversal::scratch::Needs;
use crate::traversal::{RealOf, System, anywhere};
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
) -> Adaptive<T, A::Norm, Checkpoint<Asked<T, A, How>>> {
    let (norm, bounds) = accuracy.into_parts();
    Adaptive { norm, bounds, method: PhantomData }
}

/// Steps as [`Integrator::adapt_in_place`](crate::Integrator::adapt_in_place) takes them.
pub fn in_place<T, A: Accuracy<T, How>, How>(
    accuracy: A,
) -> Adaptive<T, A::Norm, Reversal<Asked<T, A, How>>> {
    let (norm, bounds) = accuracy.into_parts();
    Adaptive { norm, bounds, method: PhantomData }
}

/// The same as [`adaptive`], for a scheme whose type does not say that it has an estimate.
pub(crate) fn unproved<T, N>(control: Control<T, N>) -> Adaptive<T, N, Checkpoint<Off, Unproved>> {
    Adaptive { norm: control.norm, bounds: control.bounds, method: PhantomData }
}

pub struct AdaptivePacer<T, N, M> {
    pace: Adaptive<T, N, M>,
    /// The scale of the first step.
    pub(crate) scale: Option<T>,
    /// Whether f may have changed since the last step.
    unsure: bool,
    done: bool,
}

#[cfg(feature = "alloc")]
impl<T: Copy, N, M> Adaptive<T, N, M> {
    #[inline(always)]
    pub(crate) fn parts(&self) -> (&N, Bounds<T>) {
        (&self.norm, self.bounds)
    }

    pub(crate) fn by_reference(&self) -> Adaptive<T, &N, M> {
        Adaptive { norm: &self.norm, bounds: self.bounds, method: PhantomData }
    }
}

impl<T: Real, N: Norm<T>, M> AdaptivePacer<T, N, M> {
    /// Starts on the run's next step.
    #[inline(always)]
    pub(crate) fn tries<S: Scheme, F: System<Clock: Time<Real = T>>, R: State<F::Vector>>(
        &mut self,
        run: &mut Run<'_, S, F, R>,
    ) -> Fallible<F, Tries<T>>
    where
        M: Method<S, F, N>,
    {
        let size = match run.progress.controller.proposal.or(self.pace.bounds.first) {
            Some(size) => size,
            None => first_size::<S, F, N, M, R>(run, &self.pace.norm)?,
        };
        Ok(Tries::new([run.now(), run.leg.end], abs(size), &mut self.scale, &self.pace.bounds))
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

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, M: Method<S, F, N>> Pace<S, F>
    for Adaptive<RealOf<F>, N, M>
{
    type Pacer = AdaptivePacer<RealOf<F>, N, M>;
    type Sizes = M::Sizes;
    const KEEPS_PAST: bool = M::KEEPS_PAST;

    #[inline(always)]
    fn program(chosen: Chosen) -> DynProgram {
        M::program(chosen)
    }

    #[inline(always)]
    fn needs(chosen: Chosen) -> Result<Needs, Unsuited> {
        M::needs(chosen)
    }

    fn begin<R: State<F::Vector>>(self, run: &mut Run<'_, S, F, R>) -> Fallible<F, Self::Pacer> {
        self.bounds.check()?;
        let components =
            count(run.x) * <<F::Vector as Vector>::Element as Element<F::Weight>>::PARTS;
        if anywhere(run.f, !self.norm.accepts(components)) {
            return Err(ErrorKind::InvalidTolerance);
        }
        Ok(AdaptivePacer { pace: self, scale: None, unsure: true, done: run.now() == run.leg.end })
    }
}

/// A size from one evaluation.
#[inline(always)]
fn first_size<S: Scheme, F: System, N: Norm<RealOf<F>>, M: Method<S, F, N>, R: State<F::Vector>>(
    run: &mut Run<'_, S, F, R>,
    norm: &N,
) -> Fallible<F, RealOf<F>> {
    let norms = M::slope(run, norm)?;
    first_step(&M::controller(run.spares.chosen), norms, abs(run.leg.end - run.now()))
}

/// The first step of a run of this `length`, from the norms of the state and its slope.
#[inline(always)]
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

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, M: Method<S, F, N>> Pacer<S, F>
    for AdaptivePacer<RealOf<F>, N, M>
{
    fn is_done(&self) -> bool {
        self.done
    }

    fn aim<R: State<F::Vector>>(&mut self, _: &mut Run<'_, S, F, R>) -> Fallible<F> {
        (self.scale, self.unsure, self.done) = (None, true, false);
        Ok(())
    }

    #[inline(always)]
    fn step<R: State<F::Vector>>(&mut self, run: &mut Run<'_, S, F, R>) -> Fallible<F> {
        let mut tries = self.tries(run)?;
        let (norm, remaining) = (&self.pace.norm, abs(run.leg.end - tries.start));
        let wanted = min(
            self.pace.bounds.largest.map_or(tries.size, |largest| min(tries.size, largest)),
            remaining,
        );
        let safe = M::vet(run, norm, wanted, core::mem::take(&mut self.unsure))?;
        tries.size = if safe < wanted { safe } else { tries.size };
        loop {
            let h = tries.next(&mut self.pace.bounds)?;
            let (step, norm) = (run.leg.step(tries.start, h), &self.pace.norm);
            let shadow = shadow::cast::<S, F, N, M, R>(run, norm, step)?;
            let verdict = |seen| shadow.map_or(seen, |shadow| shadow.verdict(seen));
            let error = M::attempt(run, norm, step, step.end() == tries.target, verdict)?;
            let controller = M::controller(run.spares.chosen);
            let stands = tries.conclude(error, &controller, &mut run.progress.controller);
            if let Ok(true) = stands {
                self.done = tries.target == run.leg.end;
                run.accept(Clock::at(tries.target));
                return Ok(());
            }
            run.progress.stats.rejected = run.progress.stats.rejected.wrapping_add(1);
            stands?;
        }
    }

    fn hear(&mut self, news: News, progress: &mut Progress<RealOf<F>>) {
        self.done &= !news.cut;
        self.unsure |= news.changed;
        rein(news, progress);
    }
}

/// However smooth the solution is, steps must not outgrow what the events can follow.
#[inline(always)]
pub(crate) fn rein<T: Real>(news: News, progress: &mut Progress<T>) {
    let memory = &mut progress.controller;
    if let (true, Some(proposal), Some(last)) =
        (news.cut || news.busy, memory.proposal, memory.last_step)
    {
        memory.proposal = Some(min(proposal, last));
    }
}
