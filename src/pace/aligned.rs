//! Steps of one size that keep to one grid of times.

use super::fixed::FixedPacer;
use super::schedule::{Schedule, Stride, check_step};
use super::{Pace, Pacer, WatchOutcome};
use crate::error::{Difference, ErrorKind};
use crate::form::Fallible;
use crate::progress::{Progress, clock::Clock, grid::TimeGrid, leg::Leg};
use crate::scalar::{Real, Time, abs, is_finite};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::fixed::{FixedSteps, Series};
use crate::stepper::{Proposal, Stepper};
use crate::traversal::{RealOf, System};

/// The pace that [`Fixed::aligned`](super::Fixed::aligned) makes.
#[derive(Clone, Copy, Debug)]
pub struct Aligned<T, const COMPENSATED: bool = false>(pub(super) TimeGrid<T>);

pub struct AlignedPacer<T, const COMPENSATED: bool> {
    grid: TimeGrid<T>,
    steps: FixedPacer<T, FixedSteps<COMPENSATED, false>>,
}

impl<T: Real, const COMPENSATED: bool> AlignedPacer<T, COMPENSATED> {
    /// Sets out from a clock: with a short step to the next time of the grid, unless it is on one.
    fn new<E>(grid: TimeGrid<T>, clock: Clock<T>, leg: &Leg<T>) -> Result<Self, ErrorKind<E>> {
        let (now, forward) = (clock.time(), leg.end >= clock.time());
        let next = grid.next(now, forward).ok_or(ErrorKind::StepTooSmall)?;
        let is_inside = (next.time() < leg.end) == forward && !grid.is_same(next.time(), leg.end);
        let schedule = Schedule::new(if is_inside { next } else { clock }, leg, grid.h)?;
        let first = (is_inside && !grid.holds(now)).then_some(next);
        Ok(Self { grid, steps: FixedPacer::new(grid.h, schedule, first) })
    }
}

impl<T, const COMPENSATED: bool> Sealed for Aligned<T, COMPENSATED> {}

impl<S: Scheme, F: System<Clock: Time<Real = T>>, T: Real, const COMPENSATED: bool> Pace<S, F>
    for Aligned<T, COMPENSATED>
{
    type Pacer = AlignedPacer<T, COMPENSATED>;
    type Jumps = [T; 0];

    fn size(&self) -> Option<T> {
        Some(self.0.h)
    }

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        let grid = TimeGrid { h: abs(self.0.h), ..self.0 };
        stepper.alike(Difference::Step, grid.h)?;
        stepper.alike(Difference::Step, grid.origin)?;
        check_step(grid.h)?;
        if !is_finite(grid.origin) {
            return Err(ErrorKind::InvalidTime);
        }
        stepper.resume_carry();
        stepper.grid = Some(grid);
        AlignedPacer::new(grid, stepper.progress.clock, &stepper.leg)
    }
}

impl<S: Scheme, F: System, const COMPENSATED: bool> Pacer<S, F>
    for AlignedPacer<RealOf<F>, COMPENSATED>
{
    type Method = FixedSteps<COMPENSATED, false>;
    type Terms = Series;
    type Tries = Stride<RealOf<F>>;

    fn is_done(&self, progress: &Progress<RealOf<F>>, leg: &Leg<RealOf<F>>) -> bool {
        Pacer::<S, F>::is_done(&self.steps, progress, leg)
    }

    fn start_leg(&mut self, progress: &Progress<RealOf<F>>, leg: &Leg<RealOf<F>>) -> Fallible<F> {
        Self::new(self.grid, progress.clock, leg).map(|pacer| *self = pacer)
    }

    fn take_fused_steps<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, bool> {
        self.steps.take_fused_steps(stepper)
    }

    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        self.steps.open(stepper)
    }

    fn propose<'a>(
        &'a mut self,
        tries: &'a mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<'a, RealOf<F>, Series>> {
        Pacer::<S, F>::propose(&mut self.steps, tries, leg)
    }

    fn after_watchers(&mut self, watched: WatchOutcome, progress: &mut Progress<RealOf<F>>) {
        // Watchers first report before any step, which must not cancel the step to the grid.
        if watched.cut {
            Pacer::<S, F>::after_watchers(&mut self.steps, watched, progress);
        }
    }
}
