//! Steps under error control.

use super::trial::Trials;
use super::{Method, Proposal, Report, Stepper, shadow};
use crate::control::Norm;
use crate::control::controller::stands;
use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram};
use crate::scheme::Scheme;
use crate::state::State;
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, System};
use core::marker::PhantomData;

/// Trials `M`, which are kept if their error is within the norm `N`.
pub struct Controlled<N, M> {
    pub(crate) norm: N,
    trials: PhantomData<fn() -> M>,
}

impl<N, M> Controlled<N, M> {
    #[inline(always)]
    pub(crate) fn new(norm: N) -> Self {
        Self { norm, trials: PhantomData }
    }
}

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, M: Trials<S, F, N>> Method<S, F>
    for Controlled<N, M>
{
    type Sizes = M::Sizes;
    const KEEPS_PAST: bool = M::KEEPS_PAST;

    #[inline(always)]
    fn program(chosen: Chosen) -> DynProgram {
        M::program(chosen)
    }

    #[inline(always)]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited> {
        M::needs(chosen)
    }

    #[inline(always)]
    fn step<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
        &Proposal { step, after, .. }: &Proposal<RealOf<F>>,
    ) -> Fallible<F, Report> {
        let shadow = shadow::cast::<S, F, N, M, R>(stepper, &self.norm, step)?;
        let verdict = |seen| shadow.map_or(seen, |shadow| shadow.verdict(seen));
        let error = M::attempt(stepper, &self.norm, step, step.end() == after.time(), verdict)?;
        Ok(Report { error, kept: stands(error) })
    }
}
