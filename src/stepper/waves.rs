//! Steps whose waves are followed.

use super::{Method, Proposal, Report, Stepper};
use crate::form::Fallible;
use crate::program::Interval;
use crate::scheme::Scheme;
use crate::state::State;
use crate::traversal::{HasWaves, RealOf, System};

/// The scheme's own step, with the wave speed of each stage. Its terms are the time to look ahead to.
pub struct Followed;

impl<S: Scheme, F: System + HasWaves> Method<S, F, RealOf<F>> for Followed {
    type Sizes = S::StepSizes;
    #[cfg(feature = "alloc")]
    const FORESEEN: bool = true;

    fn step<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        proposal: &Proposal<RealOf<F>, RealOf<F>>,
    ) -> Fallible<F, Report> {
        stepper.f.follow(Some(*proposal.terms));
        let (report, speeds) = (stepper.plain(proposal.step), Some(stepper.f.status().speeds));
        stepper.f.follow(None);
        report.map(|report| Report { speeds, ..report })
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// The fastest wave that a step is likely to meet, from one evaluation.
    pub(crate) fn look_ahead(&mut self, step: Interval<RealOf<F>>) -> Fallible<F, f64> {
        self.count(1);
        let spare = self.vectors.work.first_mut().map(R::vector_mut);
        let buffer = self.vectors.buffer.as_deref_mut().map(R::vector_mut);
        self.f.predict_wave_speed(step, self.x, [spare, buffer])
    }
}
