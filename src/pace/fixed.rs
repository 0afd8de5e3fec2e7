//! Steps of one size.

use super::progress::Progress;
use super::run::Run;
use super::schedule::{Schedule, Stride};
use super::{News, Pace, Pacer, compensation};
use crate::error::Unsuited;
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Flag, Program};
use crate::scheme::{Scheme, Step};
use crate::sealed::Sealed;
use crate::state::State;
use crate::traversal::scratch::Needs;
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

pub struct FixedPacer<T, const COMPENSATED: bool> {
    h: T,
    schedule: Schedule<T>,
    last: Option<Stride<T>>,
    /// Whether the rest of the last step is still to be taken.
    unfinished: bool,
}

impl<T, const COMPENSATED: bool> Sealed for Fixed<T, COMPENSATED> {}

impl<S: Scheme, F: System, const COMPENSATED: bool> Pace<S, F> for Fixed<RealOf<F>, COMPENSATED> {
    type Pacer = FixedPacer<RealOf<F>, COMPENSATED>;
    type Sizes = S::StepSizes;

    #[inline(always)]
    fn program(chosen: Chosen) -> DynProgram {
        Step::<S, F::Limited>::erased(chosen)
    }

    #[inline(always)]
    fn needs(chosen: Chosen) -> Result<Needs, Unsuited> {
        const {
            assert!(
                !(COMPENSATED && F::Limited::ON),
                "compensated steps hold increments and not states, so they cannot run a stage hook or a limiter"
            )
        };
        let code = &Step::<S, F::Limited>::code(chosen);
        Ok(if COMPENSATED {
            Needs { error: true, carry: true, ..Needs::sweep::<F>(code) }
        } else {
            Needs::step::<S, F>(chosen)
        })
    }

    fn begin<R: State<F::Vector>>(self, run: &mut Run<'_, S, F, R>) -> Fallible<F, Self::Pacer> {
        run.drop_carry();
        Ok(FixedPacer {
            h: self.0,
            schedule: Schedule::new(run.progress.clock, &run.leg, self.0)?,
            last: None,
            unfinished: false,
        })
    }
}

impl<S: Scheme, F: System, const COMPENSATED: bool> Pacer<S, F>
    for FixedPacer<RealOf<F>, COMPENSATED>
{
    fn is_done(&self) -> bool {
        self.schedule.is_done() && !self.unfinished
    }

    fn aim<R: State<F::Vector>>(&mut self, run: &mut Run<'_, S, F, R>) -> Fallible<F> {
        Schedule::new(run.progress.clock, &run.leg, self.h).map(|schedule| self.schedule = schedule)
    }

    #[inline(always)]
    fn step<R: State<F::Vector>>(&mut self, run: &mut Run<'_, S, F, R>) -> Fallible<F> {
        let stride = match self.last {
            Some(Stride { after, .. }) if self.unfinished => {
                Stride { t: run.now(), h: after.time() - run.now(), after }
            }
            _ => self.schedule.take(),
        };
        (self.last, self.unfinished) = (Some(stride), false);
        let step = run.leg.step(stride.t, stride.h);
        if COMPENSATED {
            let outcome = compensation::step(run, step);
            run.conclude(outcome.map(|()| None), stride.after)?;
            run.progress.forget_measures();
            Ok(())
        } else {
            run.stride(step, stride.after)
        }
    }

    fn hear(&mut self, news: News, _: &mut Progress<RealOf<F>>) {
        self.unfinished = news.cut;
    }
}
