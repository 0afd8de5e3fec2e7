//! Fixed steps of a processed scheme: its kernel alone, between one pair of processors.

use super::{Method, Proposal, Report, Stepper};
use crate::form::Fallible;
use crate::program::{Chosen, Flag};
use crate::scheme::{Kernel, Post, Pre, Scheme, derived};
use crate::state::State;
use crate::traversal::{RealOf, System};

/// For a step in a series of one size: whether it is the first, and whether it is the last.
pub type Series = Option<[bool; 2]>;

/// Steps between which nothing looks at the state. Without processors, or outside a series, they are plain ones.
pub struct Processed;

impl<S: Scheme, F: System> Method<S, F, Series> for Processed {
    type Sizes = S::StepSizes;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn is_plain(chosen: Chosen) -> bool {
        derived!(S, chosen, |facts| facts.pieces.is_none())
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn step<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        proposal @ &Proposal { step, terms, .. }: &Proposal<RealOf<F>, Series>,
    ) -> Fallible<F, Report> {
        if const { !F::Limited::ON && (!S::KNOWN || S::FACTS.pieces.is_some()) }
            && let Some([first, last]) = *terms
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
        stepper.fixed(proposal)
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// A plain step at a fixed pace. Within a series, the user's flows merge across its ends.
    #[inline(always)]
    pub(super) fn fixed(&mut self, proposal: &Proposal<RealOf<F>, Series>) -> Fallible<F, Report> {
        #[cfg(feature = "alloc")]
        if const { F::TRAITS.flows } {
            use crate::traversal::Execute;
            if self.progress.remainder().is_none() {
                self.progress.remainder.clear();
            }
            self.locate(proposal.step);
            let (remainder, sequel) = (
                &mut self.progress.remainder,
                [matches!(proposal.terms, Some([_, false])), self.watched],
            );
            let outcome = self.f.executor().merged(proposal.step, self.x, remainder, sequel);
            if outcome.is_ok() {
                remainder.steps =
                    remainder.pending.map(|_| self.progress.stats.steps.wrapping_add(1));
            }
            return self.report(outcome.map(Some));
        }
        self.plain(proposal.step)
    }
}
