//! Trials that are taken back by running them backwards.
//!
//! That loses as many digits as the trial has amplified, so two things keep a trial tame. A probe of
//! f's stiffness bounds any step that the last one does not vouch for, and an early stop ends a sweep whose
//! registers part much faster than in the last step.

use super::Stepper;
use super::norm::{error_norm, mean_and_difference};
use super::partial_sweep::PartialSweep;
use super::stiffness;
use crate::control::Norm;
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::program::{Chosen, Flag, Home, Interval, Mean, Off, Program};
use crate::progress::controller::{Controller, exp2, is_accepted};
use crate::scalar::{Time, abs, epsilon, from_f32, max, min, quotient, to_f32};
use crate::scheme::{Backward, Forward, Scheme, Step, derived};
use crate::state::State;
use crate::traversal::largest::largest;
use crate::traversal::{RealOf, System, sweep};

/// The largest component of the state, over all processes.
#[cfg_attr(not(unoptimised), inline(always))]
fn extent<F: System>(f: &mut F, x: &F::Vector) -> f32 {
    f.agree(largest::<F::Weight, RealOf<F>, _>(x, x, |(x, _)| abs(x)))
}

/// Makes a state of the two registers.
#[cfg_attr(not(unoptimised), inline(always))]
fn settle<P: Program, S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
) {
    let frame = stepper.vectors.frame::<P>(stepper.x);
    let nowhere = Interval::new(num_traits::zero(), num_traits::zero());
    // It evaluates nothing, so it cannot fail.
    stepper.progress.damaged =
        sweep::<P, F, R>(stepper.f, stepper.f.threads(), nowhere, frame).is_err();
}

/// Keeps a trial. A splitting's result is the mean, and a pair's is in the register that was written last.
#[cfg_attr(not(unoptimised), inline(always))]
fn keep<S: Scheme, F: System, R: State<F::Vector>>(stepper: &mut Stepper<'_, S, F, R>) {
    let reversal = derived!(S, stepper.vectors.chosen, |facts| facts.reversal());
    match reversal.scale.map(|_| reversal.evaluations % 2) {
        None => settle::<Mean, S, F, R>(stepper),
        Some(1) => settle::<Home, S, F, R>(stepper),
        Some(_) => stepper.progress.damaged = false,
    }
    stepper.progress.forget_measures();
}

/// Takes back the first `done` flows of a trial.
fn undo<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &impl Norm<RealOf<F>>,
    step: Interval<RealOf<F>>,
    done: usize,
) -> Fallible<F> {
    if done == 0 {
        stepper.progress.damaged = false;
        return Ok(());
    }
    stepper.count(done);
    let threads = stepper.f.threads();
    let mut rest =
        PartialSweep::skipping(stepper.f, norm, stepper.code::<Backward<S>>().evaluations - done);
    sweep::<Backward<S>, _, R>(
        &mut rest,
        threads,
        step,
        stepper.vectors.frame::<Backward<S>>(stepper.x),
    )?;
    let [v, ..] = &*stepper.vectors.work else { return Err(ErrorKind::Damaged) };
    // Both registers should be the old state. Their gap may be what a step is allowed, or plain rounding.
    if error_norm(stepper.f, norm, [stepper.x, v.vector()], mean_and_difference::<F>) > 1.0 {
        let gap =
            stepper.f.agree(largest::<F::Weight, RealOf<F>, _>(stepper.x, v.vector(), |(u, v)| {
                abs(u - v)
            }));
        let rounding =
            256.0 * to_f32(epsilon::<<F::Weight as Time>::Real>()) * extent(stepper.f, stepper.x);
        if gap == f32::INFINITY || gap > rounding {
            return Err(ErrorKind::Damaged);
        }
    }
    settle::<Mean, S, F, R>(stepper);
    stepper.progress.forget_measures();
    Ok(())
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn controller<S: Scheme, G: Flag>(chosen: Chosen) -> Controller {
    derived!(S, chosen, |facts| {
        let estimate = facts.estimate();
        match facts.flows {
            Some(flows) => {
                Controller::new(if G::ON { estimate.guard_order } else { flows.order }, 2.0, None)
            }
            None => Controller::new(estimate.order, 2.0, estimate.gains),
        }
    })
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// The longest step up to `size` that is safe to try in place. `unsure` says that f may have changed.
    pub(crate) fn stable_step_size(
        &mut self,
        norm: &impl Norm<RealOf<F>>,
        size: RealOf<F>,
        unsure: bool,
    ) -> Fallible<F, RealOf<F>> {
        // Past the stability limit, a step this much longer amplifies at most 16 times as much. Noise
        // then shows in the estimate while a trial can still be undone.
        let chosen = self.vectors.chosen;
        let growth = from_f32(exp2(4.0 / Step::<S, Off>::code(chosen).evaluations as f32));
        let memory = self.progress.controller;
        let gradual = memory.last_step.map_or(num_traits::zero(), |h| h * growth);
        if size <= gradual && !unsure {
            return Ok(size);
        }
        let stiffness = stiffness::probe(self, norm)?;
        // The flows of such a step amplify by e^2 at most.
        let reach = derived!(S, chosen, |facts| 4.0 / facts.reversal().travel);
        let safe = from_f32(quotient(reach, stiffness));
        let stiffer = unsure && stiffness > 2.0 * memory.stiffness;
        let safe_step = if stiffer {
            gradual * from_f32(quotient(memory.stiffness, stiffness))
        } else {
            gradual
        };
        let limit = max(safe, safe_step);
        // A probe that a longer call would not have made leaves no trace, unless it has to.
        if size > min(gradual, limit) {
            self.progress.controller.stiffness = stiffness;
        }
        Ok(min(size, limit))
    }

    /// [`Trials::attempt`](super::trial::Trials::attempt), in place.
    pub(super) fn try_in_place<G: Flag>(
        &mut self,
        norm: &impl Norm<RealOf<F>>,
        step: Interval<RealOf<F>>,
        verdict: impl FnOnce(f32) -> f32,
    ) -> Fallible<F, f32> {
        let spread = self.progress.controller.spread;
        let limit = spread.map_or_else(|| extent(self.f, self.x), |spread| 16.0 * spread);
        // Until the step is kept or undone, the registers hold no state of the solution.
        self.progress.damaged = true;
        self.locate(step);
        let threads = self.f.threads();
        let mut partial_sweep = PartialSweep::beyond(self.f, norm, limit);
        let outcome = sweep::<Forward<S, G>, _, R>(
            &mut partial_sweep,
            threads,
            step,
            self.vectors.frame::<Forward<S, G>>(self.x),
        );
        let PartialSweep { done, evaluations, widest, stopped, .. } = partial_sweep;
        self.count(evaluations);
        let error = match (stopped, outcome) {
            (Some(error), _) => error,
            (None, Ok(_)) => {
                let scale = derived!(S, self.vectors.chosen, |facts| facts.reversal().scale);
                let guarded = G::ON && scale.is_none();
                let mut frame = self.vectors.frame::<Forward<S, G>>(self.x);
                let (u, other) =
                    frame.pair(0, if guarded { 2 } else { 1 }).ok_or(ErrorKind::Damaged)?;
                let size = error_norm(self.f, norm, [u, other], |pair| {
                    if guarded { pair } else { mean_and_difference::<F>(pair) }
                });
                scale.map_or(size, |scale| scale * size)
            }
            (None, Err(error)) => {
                // Where f has written part of a register, the two do not come back equal.
                _ = undo(self, norm, step, done);
                return Err(error);
            }
        };
        if is_accepted(error) {
            // One short step, as at the end of a call, must not make the early stop too eager.
            self.progress.controller.spread = Some(max(widest, 0.5 * spread.unwrap_or(0.0)));
        }
        let error = verdict(error);
        if error > 1.0 {
            // The first flow only reads the state.
            return undo(self, norm, step, if done > 1 { done } else { 0 }).map(|()| error);
        }
        keep(self);
        Ok(error)
    }
}
