//! Fixed steps of a processed scheme: its kernel alone, between one pair of processors.

use super::run::Run;
use super::schedule::{Schedule, Stride};
use crate::form::Fallible;
use crate::scheme::{Kernel, Post, Pre, Scheme, derived};
use crate::state::State;
use crate::traversal::{RealOf, System};

/// Takes the steps of full size off the schedule, if the scheme has processors and nothing records them.
pub(crate) fn advance<S: Scheme, F: System, R: State<F::Vector>>(
    run: &mut Run<'_, S, F, R>,
    schedule: &mut Schedule<RealOf<F>>,
) -> Fallible<F> {
    if derived!(S, run.spares.chosen, |facts| facts.pieces.is_none()) || run.f.records() {
        return Ok(());
    }
    let mut first = true;
    while schedule.goes_on_evenly() {
        let Stride { t, h, after } = schedule.take();
        let step = run.leg.step(t, h);
        let mut pieces = || {
            if core::mem::take(&mut first) {
                run.execute::<Pre<S>>(step)?;
            }
            let finite = run.execute::<Kernel<S>>(step)?;
            if schedule.goes_on_evenly() { Ok(finite) } else { run.execute::<Post<S>>(step) }
        };
        let outcome = pieces();
        run.conclude(outcome, after)?;
    }
    Ok(())
}
