//! The steps and the trials of a splitting.

use super::parts::Parts;
use super::turns::shares;
use super::{Argument, Split};
use crate::error::{ErrorKind, Unsuited};
use crate::form::{Fallible, Form};
use crate::program::{Chosen, Erased, Interval, Program};
use crate::progress::leg::Leg;
use crate::progress::remainder::{Remainder, Turn};
use crate::scalar::{Element, Time, convert, from_f64, to_f64};
use crate::scheme::Scheme;
use crate::state::{State, cells};
use crate::traversal::largest::Allowances;
use crate::traversal::scratch::WorkVectors;
use crate::traversal::threads::copy;
use crate::traversal::{
    Agree, Estimates, Execute, Frame, RealOf, Steps, Survey, Surveyed, Traverse, any_rank,
};
use core::ops::Range;
use num_traits::zero;

type Weight<P> = <<P as Parts>::Lead as Form>::Weight;

impl<P: Parts> Split<P> {
    fn turn(&self, k: usize, step: Interval<RealOf<Self>>) -> Turn<RealOf<Self>> {
        self.shares[k].of(step, self.scheme.map_or(0, |scheme| scheme.fingerprint))
    }

    /// Lets a part take a turn, and returns whether the state is still finite.
    fn take(
        &mut self,
        turn: Turn<RealOf<Self>>,
        x: &mut Argument<P>,
        mut foreign: bool,
    ) -> Fallible<Self, bool> {
        let (k, limits) = (turn.owner.1, self.parts.get(turn.owner.1).limits());
        self.begun = true;
        for step in turn.substeps(limits.options.substeps)? {
            let part = self.parts.get_mut(k);
            let mut finite = part.advance(&mut self.shared, step, x, core::mem::take(&mut foreign));
            if const { Self::SPREAD } && limits.is_flow {
                // A flow knows nothing of the other processes.
                let broken = any_rank(self, matches!(finite, Ok(false)));
                finite = self.share(finite.map(drop)).map(|()| !broken);
            }
            match finite {
                Ok(true) => {}
                // That error promises a whole state.
                Err(ErrorKind::OutOfMemory { .. }) => return Err(ErrorKind::Damaged),
                other => return other,
            }
        }
        Ok(true)
    }

    /// Takes some of the turns of a step that has been prepared.
    fn take_all(
        &mut self,
        turns: Range<usize>,
        step: Interval<RealOf<Self>>,
        x: &mut Argument<P>,
    ) -> Fallible<Self, bool> {
        for k in turns {
            // A state that no step has made was shown to the first part last.
            let before = self.shares[k.checked_sub(1).unwrap_or(self.shares.len() - 1)].part;
            let foreign = before != self.shares[k].part || (k == 0 && before != 0);
            if !self.take(self.turn(k, step), x, foreign)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step(&mut self, step: Interval<RealOf<Self>>, x: &mut Argument<P>) -> Fallible<Self, bool> {
        self.prepare(step, x)?;
        self.take_all(0..self.shares.len(), step, x)
    }

    /// Takes steps that need not belong to the run. Returns false if they fail in a way that shorter ones might not.
    pub(super) fn try_steps(
        &mut self,
        steps: &[Interval<RealOf<Self>>],
        x: &mut Argument<P>,
    ) -> Fallible<Self, bool> {
        use ErrorKind::{NotFinite, SpectralRadius, Stages, StepLimit, StepTooSmall, Unstable};
        // What a step of no length is refused for, every step is.
        steps.first().map_or(Ok(()), |step| self.prepare(Interval::new(step.start, zero()), x))?;
        steps.iter().try_fold(true, |finite, &step| match finite.then(|| self.step(step, x)) {
            None
            | Some(Err(
                Stages | SpectralRadius | Unstable | NotFinite | StepTooSmall | StepLimit,
            )) => Ok(false),
            Some(outcome) => outcome,
        })
    }

    /// Measures a state that ends a step, if it is finite.
    pub(super) fn finish_step(
        &mut self,
        finite: bool,
        step: Interval<RealOf<Self>>,
        x: &mut Argument<P>,
    ) -> Fallible<Self, bool> {
        if Self::TRAITS.watchful && finite {
            self.settle(step.end(), x, false)?;
        }
        Ok(finite)
    }

    /// If a user's flow ends each step and begins the next: whether the state before its last turn has to be held apart.
    fn merging(&self, watched: bool) -> Option<bool> {
        let (first, last) = self.shares.first().zip(self.shares.last())?;
        let limits = self.parts.get(first.part).limits();
        let merges = limits.is_flow && first.part == last.part && limits.options.substeps == 1;
        merges.then(|| {
            watched
                || limits.options.proportional
                || (Self::TRAITS.watchful && self.status().records)
        })
    }
}

impl<P: Parts> Execute for Split<P> {
    fn choose<S: Scheme>(&mut self, chosen: Chosen) -> Result<(), Unsuited> {
        let scheme = chosen.unwrap_or(const { &Erased::of::<S>() });
        if scheme.flows.is_none() || scheme.complex {
            return Err(Unsuited::NotSplitting);
        }
        if self.scheme.replace(scheme).is_none_or(|old| old.fingerprint != scheme.fingerprint) {
            self.shares = shares(scheme, self.parts.count());
        }
        Ok(())
    }

    /// The parts count their own evaluations.
    fn cost(_: usize) -> u64 {
        0
    }

    fn prepare(&mut self, step: Interval<RealOf<Self>>, x: &mut Argument<P>) -> Fallible<Self> {
        self.begun = false;
        for k in 0..self.shares.len() {
            let limits = self.parts.get(self.shares[k].part).limits();
            let length = step.h * self.shares[k].length;
            if limits.options.diffusive && length < zero() {
                return Err(ErrorKind::Unsuited(Unsuited::Backward));
            }
            let substep = to_f64(length / from_f64(limits.options.substeps as f64)).abs();
            if !limits.accepts.is_some_and(|longest| substep <= longest) {
                let turn = self.turn(k, step);
                let part = self.parts.get_mut(turn.owner.1);
                turn.substeps(limits.options.substeps)?
                    .try_for_each(|step| part.prepare(&mut self.shared, step, x))?;
            }
        }
        Ok(())
    }

    /// The survey of the first tiled part, with the memory and the kernels of all parts.
    fn survey(
        &mut self,
        _: Option<Surveyed<'_>>,
        t: RealOf<Self>,
        x: &mut Argument<P>,
    ) -> Option<Survey> {
        (0..self.parts.count())
            .filter_map(|k| self.parts.get_mut(k).survey(&mut self.shared, t, x))
            .reduce(|mut all, own| {
                all.summary.bytes += own.summary.bytes;
                all.kernels.extend(own.kernels);
                Survey { wrapped: all.wrapped || own.wrapped, ..all }
            })
    }

    fn held(&self, steps: Steps) -> f64 {
        let spare = self.spare.len().max(matches!(steps, Steps::Foreseen).into());
        // A remainder has the precision of the clock.
        let remainder =
            size_of::<RealOf<Self>>() as f64 / size_of::<<Weight<P> as Time>::Real>() as f64;
        let is_held =
            matches!(steps, Steps::Fixed { watched } if self.merging(watched) == Some(true));
        (self.shared.len() + spare) as f64 + if is_held { remainder } else { 0.0 }
    }

    fn run<Q: Program, R: State<Argument<P>>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        frame: Frame<'_, Argument<P>, R>,
    ) -> Fallible<Self, Option<bool>> {
        let finite = self.step(step, frame.x)?;
        if frame.counts {
            self.finish_step(finite, step, frame.x).map(Some)
        } else {
            Ok(Some(finite))
        }
    }

    fn is_lost(&self, _: &ErrorKind<P::Failure>) -> bool {
        self.begun
    }

    /// The run always goes on from the state before a step's last turn, so that watching changes no bit of it.
    /// That turn is taken apart from the next only to show a result.
    fn merged(
        &mut self,
        step: Interval<RealOf<Self>>,
        x: &mut Argument<P>,
        remainder: &mut Remainder<RealOf<Self>>,
        [goes_on, watched]: [bool; 2],
    ) -> Fallible<Self, bool> {
        let Some(apart) = self.merging(watched) else {
            remainder.clear();
            let finite = self.step(step, x)?;
            return self.finish_step(finite, step, x);
        };
        let (last, mut first) = (self.shares.len() - 1, self.turn(0, step));
        let follows = |turn: &Turn<_>| {
            turn.owner == first.owner
                && (turn.h < zero()) == (self.shares[last].length * step.h < zero())
        };
        let pending = remainder.pending.filter(follows);
        let pending = if any_rank(self, pending.is_none()) { None } else { pending };
        let mut ready = self.prepare(step, x);
        if apart && goes_on && ready.is_ok() {
            ready = self.share(remainder.reserve::<Weight<P>, _, _>(x));
        }
        if let Err(refusal) = ready {
            if let (Some(turn), false) = (pending, remainder.held) {
                remainder.clear();
                self.begun = !self.take(turn, x, true)?;
            }
            return Err(refusal);
        }
        let is_held = remainder.held;
        remainder.clear();
        let extrapolates = self.parts.get(first.owner.1).limits().options.proportional;
        match pending {
            Some(turn) if extrapolates && is_held => {
                let ratio = convert(first.h / turn.h);
                remainder
                    .blend::<Weight<P>, _>(x, |after, before| after + (after - before) * ratio);
            }
            Some(turn) => {
                is_held.then(|| remainder.blend::<Weight<P>, _>(x, |_, before| before));
                first =
                    Turn { times: [turn.times[0], first.times[1]], h: turn.h + first.h, ..first };
            }
            None => {}
        }
        let mut finite = (pending.is_some() && extrapolates && is_held
            || self.take(first, x, true)?)
            && self.take_all(1..last, step, x)?;
        if finite && (apart || !goes_on) {
            goes_on.then(|| remainder.hold::<Weight<P>, _>(x));
            finite = self.take_all(last..last + 1, step, x)?;
            self.finish_step(finite, step, x)?;
        }
        remainder.pending = (finite && goes_on).then(|| self.turn(last, step));
        Ok(finite)
    }

    /// The result is that of two half steps, and Richardson's estimate of its error is from one whole step.
    fn trial<Q: Program, R: State<Argument<P>>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        (x, vectors): (&mut Argument<P>, &mut WorkVectors<'_, R, Argument<P>>),
        _: Allowances<'_, RealOf<Self>>,
    ) -> Fallible<Self, Estimates> {
        let error = vectors
            .work
            .first_mut()
            .ok_or(ErrorKind::TooFewRegisters { needed: 1, given: 0 })?
            .vector_mut();
        let (leg, half) = (Leg::new(step.start, step.end(), false)?, step.h * from_f64(0.5));
        copy(self.threads(), error, x);
        let finite = self.try_steps(&[step], error)?
            && self
                .try_steps(&[leg.step(step.start, half), leg.step(step.start + half, half)], x)?;
        let order = (0..self.parts.count())
            .map(|k| self.parts.get(k).limits().order)
            .fold(self.scheme.map_or(1, |facts| facts.flows().order), u32::min);
        let share = if finite { 1.0 / f64::from((1_u32 << order.min(30)) - 1) } else { f64::NAN };
        let share = Self::Weight::from_real(from_f64(share));
        cells::zip(error, x, |whole, halves| halves.minus(whole).times(share));
        self.finish_step(finite && vectors.counts, step, x).map(|_| Estimates::Written(&[1, 1]))
    }
}
