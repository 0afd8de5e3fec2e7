//! Fixed steps of a processed scheme: its kernel alone, between one pair of processors.

use super::{Method, Plain, Proposal, Report, Series, Stepper};
use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Flag};
use crate::scheme::{Kernel, Post, Pre, Scheme, derived};
use crate::state::State;
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, System};

/// Steps between which nothing looks at the state. Without processors, or outside a series, they are plain ones.
#[derive(Default)]
pub struct Processed {
    /// Whether the state has been through the first processor, and not yet through the second.
    open: bool,
}

impl<S: Scheme, F: System> Method<S, F> for Processed {
    type Sizes = S::StepSizes;

    #[inline(always)]
    fn program(chosen: Chosen) -> DynProgram {
        <Plain as Method<S, F>>::program(chosen)
    }

    #[inline(always)]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited> {
        <Plain as Method<S, F>>::needs(chosen)
    }

    #[inline(always)]
    fn step<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
        proposal: &Proposal<RealOf<F>>,
    ) -> Fallible<F, Report> {
        if const { !F::Limited::ON && (!S::KNOWN || S::FACTS.pieces.is_some()) }
            && proposal.series != Series::Outside
            && derived!(S, stepper.vectors.chosen, |facts| facts.pieces.is_some())
            && !stepper.f.records()
        {
            let mut pieces = || {
                if !core::mem::replace(&mut self.open, proposal.series == Series::Within) {
                    stepper.execute::<Pre<S>>(proposal.step)?;
                }
                let finite = stepper.execute::<Kernel<S>>(proposal.step)?;
                if self.open { Ok(finite) } else { stepper.execute::<Post<S>>(proposal.step) }
            };
            let outcome = pieces();
            return stepper.report(outcome);
        }
        Plain.step(stepper, proposal)
    }
}
