//! Steps that may have to be taken back: from a checkpoint, or by running them backwards.

use super::norm::fits_a_tile;
use super::{Method, Proposal, Report, Stepper, checkpoint, nearby, reversal};
use crate::control::Norm;
use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::{Chosen, Code, DynProgram, Estimate, Flag, Interval, Program, Size};
use crate::progress::controller::{Controller, blend, is_accepted};
use crate::scheme::{Adaptive, Forward, Reversible, Scheme, derived};
use crate::state::State;
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, System, refuse_split};
use core::marker::PhantomData;

/// The method of error control, whose terms are a norm. `G` says whether the estimate is the guarded one.
pub struct Trials<G, U = Checkpoint>(PhantomData<(G, U)>);

/// A way to take back a trial of the scheme `S`.
pub trait Undoing<S> {
    type Sizes: Size;
    const IN_PLACE: bool = false;
}

/// From a copy of the state.
pub struct Checkpoint;
/// From a copy too, for a scheme whose type does not say that it has an estimate.
pub struct Unproved;
/// By running it backwards.
pub struct Reversal;

impl<S: Adaptive> Undoing<S> for Checkpoint {
    type Sizes = S::TrialSizes;
}

impl<S: Scheme> Undoing<S> for Unproved {
    type Sizes = S::TrialSizes;
}

impl<S: Reversible> Undoing<S> for Reversal {
    type Sizes = S::StepSizes;
    const IN_PLACE: bool = true;
}

/// The controller of trials from a checkpoint.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn controller<S: Scheme, G: Flag>(chosen: Chosen) -> Controller {
    derived!(S, chosen, |facts| {
        let Estimate { order, guard_order, gains, .. } = facts.estimate();
        Controller::new(if G::ON { guard_order } else { order }, 5.0, gains)
    })
}

/// One error from the norm of each of a trial's estimates.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn combined(code: &Code, mut norm: impl FnMut(usize) -> Option<f32>) -> f32 {
    let first = norm(0).unwrap_or(f32::INFINITY);
    if code.errors.len() > 1 { blend(first, norm(1).unwrap_or(f32::INFINITY)) } else { first }
}

impl<G: Flag, U> Trials<G, U> {
    /// Whether trials are run backwards. On tiles, a checkpoint holds no more than the two states that this would.
    pub(crate) const fn reverses<S, F: System, N: Norm<RealOf<F>>>() -> bool
    where
        U: Undoing<S>,
    {
        U::IN_PLACE && !fits_a_tile::<F, N>()
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn controller<S: Scheme, F: System, N: Norm<RealOf<F>>>(chosen: Chosen) -> Controller
    where
        U: Undoing<S>,
    {
        if const { Self::reverses::<S, F, N>() } {
            reversal::controller::<S, G>(chosen)
        } else {
            controller::<S, G>(chosen)
        }
    }

    /// Tries a step, and returns the `verdict` on the norm of its error. The step is kept if that is
    /// at most 1, and otherwise undone. `on_time` says that the clock will show the time of its end.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn attempt<S: Scheme, F: System, N: Norm<RealOf<F>>, R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        norm: &N,
        step: Interval<RealOf<F>>,
        on_time: bool,
        verdict: impl FnOnce(f32) -> f32,
    ) -> Fallible<F, f32>
    where
        U: Undoing<S>,
    {
        if const { Self::reverses::<S, F, N>() } {
            stepper.try_in_place::<G>(norm, step, verdict)
        } else {
            stepper.try_from_checkpoint::<G, N>(norm, step, on_time, verdict)
        }
    }
}

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, G: Flag, U: Undoing<S>> Method<S, F, N>
    for Trials<G, U>
{
    type Sizes = U::Sizes;
    const KEEPS_PAST: bool = !Self::reverses::<S, F, N>();

    #[cfg_attr(not(unoptimised), inline(always))]
    fn program(chosen: Chosen) -> DynProgram {
        if const { Self::reverses::<S, F, N>() } {
            Forward::<S, G>::erased(chosen)
        } else {
            checkpoint::program::<S, F, G>(chosen)
        }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited> {
        const {
            if Self::reverses::<S, F, N>() {
                refuse_split::<F>(
                    "the parts of a split right-hand side cannot be run backwards: use `adapt`",
                );
                assert!(
                    !F::Limited::ON,
                    "what a stage hook or a limiter changes cannot be undone by a reverse sweep: use `adapt`, which keeps a checkpoint"
                )
            }
        };
        match (const { Self::reverses::<S, F, N>() }, *chosen) {
            _ if F::TRAITS.kicks => Err(Unsuited::KicksAndDrifts),
            (true, Some(facts)) if facts.reversal.is_none() => Err(Unsuited::NotReversible),
            (true, _) => Ok(Requirements::sweep::<F>(&Forward::<S, G>::code(chosen))),
            (false, Some(facts)) if facts.estimate.is_none() => Err(Unsuited::NoEstimate),
            (false, _) => Ok(checkpoint::needs::<S, F, G, N>(chosen)),
        }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn step<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        &Proposal { step, after, terms: norm }: &Proposal<RealOf<F>, N>,
    ) -> Fallible<F, Report> {
        let nearby = nearby::try_nearby::<S, F, N, G, U, R>(stepper, norm, step)?;
        let verdict = |seen| nearby.map_or(seen, |nearby| nearby.verdict(seen));
        let error = Self::attempt(
            stepper,
            norm,
            step,
            step.end() == stepper.leg.origin + after.time(),
            verdict,
        )?;
        Ok(Report { error, kept: is_accepted(error), speeds: None })
    }
}
