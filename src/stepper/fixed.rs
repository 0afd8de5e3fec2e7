//! Steps of a fixed size: plain, compensated, between one pair of processors, or with flows that merge.

use super::{Method, Proposal, Report, Stepper, compensation};
use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::{Chosen, Flag, Off, Program};
use crate::scheme::{Kernel, Post, Pre, Scheme, Step, derived};
use crate::state::State;
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, System, refuse_split};

/// For a step in a series of one size: whether it is the first, and whether it is the last.
pub type Series = Option<[bool; 2]>;

/// The method of fixed steps. If they are `COMPENSATED`, each adds back what rounding took from the one before.
/// If they are `UNSEEN`, a processed scheme runs its kernel alone within a series.
pub struct FixedSteps<const COMPENSATED: bool, const UNSEEN: bool>;

impl<S: Scheme, F: System, const COMPENSATED: bool, const UNSEEN: bool> Method<S, F, Series>
    for FixedSteps<COMPENSATED, UNSEEN>
{
    type Sizes = S::StepSizes;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn is_plain(chosen: Chosen) -> bool {
        !COMPENSATED && (!UNSEEN || derived!(S, chosen, |facts| facts.pieces.is_none()))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited> {
        const {
            if COMPENSATED {
                refuse_split::<F>(
                    "compensated steps hold increments and not states, so they cannot be split",
                );
                assert!(
                    !F::Limited::ON,
                    "compensated steps hold increments and not states, so they cannot run a stage hook or a limiter"
                )
            }
        };
        if !COMPENSATED {
            return Ok(Requirements::step::<S, F>(chosen));
        }
        if F::TRAITS.kicks {
            return Err(Unsuited::KicksAndDrifts);
        }
        Ok(Requirements {
            error: true,
            carry: true,
            ..Requirements::sweep::<F>(&Step::<S, Off>::code(chosen))
        })
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn step<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        &Proposal { step, terms: series, .. }: &Proposal<RealOf<F>, Series>,
    ) -> Fallible<F, Report> {
        if const { COMPENSATED } {
            let outcome = compensation::increment(stepper, step);
            stepper.progress.forget_measures();
            return stepper.report(outcome.map(|()| None));
        }
        #[cfg(feature = "alloc")]
        if const { F::TRAITS.flows } {
            use crate::traversal::Execute;
            if stepper.progress.remainder().is_none() {
                stepper.progress.remainder.clear();
            }
            stepper.locate(step);
            let (remainder, goes_on) =
                (&mut stepper.progress.remainder, matches!(series, Some([_, false])));
            let outcome =
                stepper.f.executor().merged(step, stepper.x, remainder, [goes_on, stepper.watched]);
            if outcome.is_ok() {
                remainder.steps =
                    remainder.pending.map(|_| stepper.progress.stats.steps.wrapping_add(1));
            }
            return stepper.report(outcome.map(Some));
        }
        if const { UNSEEN && !F::Limited::ON && (!S::KNOWN || S::FACTS.pieces.is_some()) }
            && let Some([first, last]) = *series
            && derived!(S, stepper.vectors.chosen, |facts| facts.pieces.is_some())
            && !stepper.f.status().records
        {
            let mut pieces = || {
                if first {
                    stepper.execute::<Pre<S>>(step)?;
                }
                let finite = stepper.execute::<Kernel<S>>(step)?;
                if last { stepper.execute::<Post<S>>(step) } else { Ok(finite) }
            };
            let outcome = pieces();
            return stepper.report(outcome);
        }
        stepper.plain(step)
    }
}
