//! Steps of one size.

use super::schedule::{Schedule, Stride};
use super::{News, Pace, Pacer};
use crate::form::Fallible;
use crate::progress::{Progress, leg::Leg};
use crate::scalar::Real;
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::compensation::Summed;
use crate::stepper::{Method, Proposal, Series, Stepper};
use crate::traversal::{RealOf, System};

/// The pace that [`fixed`] and [`compensated`] make.
#[derive(Clone, Copy, Debug)]
pub struct Fixed<T, const COMPENSATED: bool = false>(T);

/// Steps of size `h`. After an event they return to the times that they would have had without it.
pub const fn fixed<T>(h: T) -> Fixed<T> {
    Fixed(h)
}

/// Steps of size `h`, with what rounding takes from the state added back in the next step.
///
/// It pays in runs so long that rounding outgrows the scheme's error. What is carried lasts for one
/// call, so make that call long, and [`watch`](crate::watch) it. It cannot serve a stage hook.
pub const fn compensated<T>(h: T) -> Fixed<T, true> {
    Fixed(h)
}

/// Steps of one size, which the method `M` makes.
pub struct FixedPacer<T, M> {
    h: T,
    schedule: Schedule<T>,
    last: Option<Stride<T>>,
    /// Whether the rest of the last step is still to be taken.
    unfinished: bool,
    method: M,
}

impl<T: Real, M: Default> FixedPacer<T, M> {
    #[inline(always)]
    pub(crate) fn new<E>(
        progress: &Progress<T>,
        leg: &Leg<T>,
        h: T,
    ) -> Result<Self, crate::ErrorKind<E>> {
        let schedule = Schedule::new(progress.clock, leg, h)?;
        Ok(Self { h, schedule, last: None, unfinished: false, method: M::default() })
    }
}

impl<T, const COMPENSATED: bool> Sealed for Fixed<T, COMPENSATED> {}

impl<S: Scheme, F: System, const COMPENSATED: bool> Pace<S, F> for Fixed<RealOf<F>, COMPENSATED> {
    type Pacer = FixedPacer<RealOf<F>, Summed<COMPENSATED>>;

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        stepper.drop_carry();
        FixedPacer::new(stepper.progress, &stepper.leg, self.0)
    }
}

impl<S: Scheme, F: System, M: Method<S, F>> Pacer<S, F> for FixedPacer<RealOf<F>, M> {
    type Method = M;
    type Tries = (Stride<RealOf<F>>, Series);

    #[inline(always)]
    fn method(&mut self) -> &mut M {
        &mut self.method
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.schedule.is_done() && !self.unfinished
    }

    fn aim<R: State<F::Vector>>(&mut self, stepper: &mut Stepper<'_, S, F, R>) -> Fallible<F> {
        Schedule::new(stepper.progress.clock, &stepper.leg, self.h)
            .map(|schedule| self.schedule = schedule)
    }

    #[inline(always)]
    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        let tries = match self.last {
            Some(Stride { after, .. }) if self.unfinished => (
                Stride { t: stepper.now(), h: after.time() - stepper.now(), after },
                Series::Outside,
            ),
            _ => match (
                self.schedule.goes_on_evenly(),
                self.schedule.take(),
                self.schedule.goes_on_evenly(),
            ) {
                (false, stride, _) => (stride, Series::Outside),
                (true, stride, more) => (stride, if more { Series::Within } else { Series::Last }),
            },
        };
        (self.last, self.unfinished) = (Some(tries.0), false);
        Ok(tries)
    }

    #[inline(always)]
    fn propose(
        &mut self,
        &mut (Stride { t, h, after }, series): &mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<RealOf<F>>> {
        Ok(Proposal { step: leg.step(t, h), after, series })
    }

    #[inline(always)]
    fn hear(&mut self, news: News, _: &mut Progress<RealOf<F>>) {
        self.unfinished = news.cut;
    }
}
