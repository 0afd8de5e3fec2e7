//! Several fixed steps in one pass over memory.

use super::{Method, Stepper};
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::program::Program;
use crate::progress::clock::Clock;
use crate::scheme::{Scheme, Step};
use crate::state::State;
use crate::traversal::{Execute, FUSED, RealOf, System};

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// How many of a method's steps are best made together.
    pub(crate) fn fusion<M: Method<S, F, A>, A>(&mut self) -> usize {
        let chosen = self.vectors.chosen;
        // A run's first step goes alone, so that a fault in its initial state spreads no further than it must.
        let is_under_way = self.progress.stats.steps > 0;
        if is_under_way && const { S::FAMILY.is_none() } && M::is_plain(chosen) {
            self.f.executor().fusion(&Step::<S, F::Limited>::erased(chosen))
        } else {
            1
        }
    }

    /// Makes so many, where `next` gives the start and the size of each, and the clock after it.
    ///
    /// The clock and the counters end as they would after single steps, also if one is not finite.
    pub(crate) fn fused(
        &mut self,
        count: usize,
        mut next: impl FnMut() -> ([RealOf<F>; 2], Clock<RealOf<F>>),
    ) -> Fallible<F> {
        let (mut steps, mut clocks) = ([self.instant(); FUSED], [self.progress.clock; FUSED]);
        for (step, clock) in steps.iter_mut().zip(&mut clocks).take(count) {
            let ([t, h], after) = next();
            (*step, *clock) = (self.leg.step(t, h), after);
        }
        let broken =
            self.f.executor().fused::<S>(self.vectors.chosen, &steps[..count.min(FUSED)], self.x);
        let broken = broken
            .inspect_err(|failure| self.progress.damaged = self.f.executor().is_lost(failure))?;
        for (number, (step, after)) in steps.into_iter().zip(clocks).take(count).enumerate() {
            self.count_program::<Step<S, F::Limited>>(step);
            if broken == Some(number) {
                return Err(ErrorKind::NotFinite);
            }
            self.accept(after);
            self.record();
        }
        Ok(())
    }
}
