//! States inside the step that has just been taken: by a shorter step from its start, or from an interpolant.

use super::limited::may_be_apart;
use super::trial::{Trials, Undoing};
use super::{Report, Slope, Stepper, interpolant, required};
use crate::control::Norm;
use crate::error::ErrorKind;
use crate::form::{Fallible, Single};
use crate::program::{Flag, Interval, Off, Program, Update};
use crate::progress::{Change, clock::Clock};
use crate::scalar::{Element, Time, convert, from_f32};
use crate::scheme::{Apart, Scheme, Step};
use crate::state::{State, cells};
use crate::traversal::threads::copy;
use crate::traversal::{Execute, Frame, RealOf, System, any_rank, memory};
use num_traits::zero;

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    fn nodes(&self) -> &'static [f32] {
        interpolant::nodes(self.code::<Step<S, Off>>().evaluations)
    }

    /// Puts in the probe register the state that a step of `h` from the `start` leads to.
    pub(crate) fn probe(&mut self, start: RealOf<F>, h: RealOf<F>) -> Fallible<F, &F::Vector> {
        let (step, past) = (self.leg.step(start, h), required(&mut self.vectors.past)?);
        copy(self.f.threads(), required(&mut self.vectors.probe)?, past);
        if h == zero() {
            return Ok(required(&mut self.vectors.probe)?);
        }
        if const { F::TRAITS.hooked } {
            // As in `rerun_hook`, but for the start of the step.
            self.f.hook(self.departed, required(&mut self.vectors.probe)?);
            copy(self.f.threads(), required(&mut self.vectors.probe)?, past);
        }
        if const { may_be_apart::<S, F>() } && self.apart {
            return self.look::<Apart<Step<S, Off>>>(step);
        }
        self.look::<Step<S, F::Limited>>(step)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn look<P: Program>(&mut self, step: Interval<RealOf<F>>) -> Fallible<F, &F::Vector> {
        self.count_program::<P>(step);
        self.slope = Slope::Unknown;
        let (count, vectors) = (self.code::<P>().work, &mut self.vectors);
        let (x, buffer) = (required(&mut vectors.probe)?, vectors.buffer.as_deref_mut());
        let count = count.min(vectors.work.len());
        let work = vectors.work.get_mut(..count).unwrap_or_default();
        let frame =
            Frame { x: &mut *x, work, last: None, buffer, counts: false, chosen: vectors.chosen };
        memory::keep(self.f);
        let finite = self.f.executor().run::<P, R>(step, frame);
        memory::put_back(self.f);
        Report::of(self.f, x, finite?).or_fail().map(|()| &*x)
    }

    /// Makes the probe the state, at the time `end`.
    pub(crate) fn adopt_probe(&mut self, end: RealOf<F>) -> Fallible<F> {
        copy(self.f.threads(), self.x, required(&mut self.vectors.probe)?);
        (self.progress.clock, self.arrived) = (Clock::at(end), self.leg.time(end));
        self.forget(Change::Cut);
        Ok(())
    }

    /// The norm of the error of the step that began at the clock `start`, as it stands now that it has been cut short.
    pub(crate) fn error_since<G: Flag, U: Undoing<S>, N: Norm<RealOf<F>>>(
        &mut self,
        norm: &N,
        start: Clock<RealOf<F>>,
    ) -> Fallible<F, f32> {
        let (now, memory) = (self.now(), self.progress.controller);
        let (step, mut error) = (self.leg.step(start.time(), now - start.time()), f32::INFINITY);
        copy(self.f.threads(), required(&mut self.vectors.probe)?, self.x);
        self.go_back(start);
        let outcome = Trials::<G, U>::attempt(self, norm, step, false, |seen| {
            error = seen;
            f32::MAX
        });
        // A tiled trial has written where the start was kept, and a reversal comes back only to rounding.
        if const { !Trials::<G, U>::reverses::<S, F, N>() } {
            self.remember()
        } else {
            self.restore_kept()
        }
        (self.progress.controller, self.slope) = (memory, Slope::Unknown);
        self.adopt_probe(now)?;
        match outcome {
            Ok(_) | Err(ErrorKind::Damaged) => Ok(error),
            Err(failure) => Err(failure),
        }
    }

    /// Goes back to the start of the step.
    pub(crate) fn go_back(&mut self, start: Clock<RealOf<F>>) {
        (self.progress.clock, self.arrived) = (start, self.departed);
        self.restore_kept();
        self.forget(Change::Cut);
    }

    /// Builds the interpolant of the step from `start`, and returns whether f is finite at every node.
    pub(crate) fn fit(&mut self, start: RealOf<F>) -> Fallible<F, bool> {
        let (h, nodes, mut finite) = (self.now() - start, self.nodes(), true);
        for (j, &node) in nodes.iter().enumerate() {
            let part = h * from_f32(node);
            match j {
                1 => copy(self.f.threads(), required(&mut self.vectors.probe)?, self.x),
                _ => _ = self.probe(start, part)?,
            }
            self.count(1);
            let t = Interval::end(self.leg.step(start, part));
            let (vectors, update) = (&mut self.vectors, Update::Set(Time::from_real(convert(h))));
            let Some((before, [slope, ..])) = vectors.nodes.split_at_mut_checked(2 * j) else {
                return Ok(false);
            };
            let (state, buffer) =
                (required(&mut vectors.probe)?, vectors.buffer.as_deref_mut().map(R::vector_mut));
            self.f.evaluate(
                Time::from_real(t),
                Single { update, dst: slope.vector_mut(), src: &mut *state },
                buffer,
            )?;
            finite &= cells::all_finite::<F::Weight, _>(slope.vector());
            if let Some(change) = before.last_mut().map(R::vector_mut) {
                copy(self.f.threads(), change, state);
                cells::zip(change, required(&mut vectors.past)?, Element::minus);
            }
        }
        interpolant::fit::<F::Weight, _>(self.vectors.nodes, nodes);
        Ok(!any_rank(self.f, !finite))
    }

    /// Puts in the probe register the interpolant's value at this `share` of the step.
    pub(crate) fn interpolate(&mut self, share: RealOf<F>) -> Fallible<F, &F::Vector> {
        let (nodes, past) = (self.nodes(), required(&mut self.vectors.past)?);
        let out = required(&mut self.vectors.probe)?;
        interpolant::evaluate::<F::Weight, _>(out, past, self.vectors.nodes, nodes, convert(share));
        Ok(out)
    }
}
