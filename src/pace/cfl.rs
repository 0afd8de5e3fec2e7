//! Steps chosen by the fastest wave.
//!
//! A step in place cannot be taken back, so each must be safe before it is made. The last step vouches for a size, from how
//! fast the speed was rising and from the speed of its result a step later. A longer one is first tried by Euler's method.

use super::tries::Tries;
use super::{Pace, Pacer, WatchOutcome};
use crate::control::{Bounds, set};
use crate::error::{Difference, ErrorKind};
use crate::form::Fallible;
use crate::program::Chosen;
use crate::progress::{Progress, clock::Clock, leg::Leg};
use crate::scalar::{Real, from_f64, quotient, to_f64};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::{Proposal, Report, Stepper, waves::Followed};
use crate::traversal::{HasWaves, RealOf, Speeds, System};

/// How far past its number a step is meant to go at most, as the speed rises within it.
const SLACK: f64 = 1.05;
/// How much longer than the last a step may be. A look ahead allows a little more.
const GROWTH: f64 = 1.1;
const FORESEEN: f64 = 1.15;
/// The share of a run at rest that its first step takes.
const FIRST: f64 = 1e-3;

/// The pace that [`cfl`] makes.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Cfl<T> {
    number: T,
    limit: Option<T>,
    bounds: Bounds<T>,
}

/// Steps of `number` over the largest wave speed, in the state that each starts from and in its first ghost cells.
///
/// The speed is in cells per unit of time, and comes from the right-hand side: see [`Waves`](crate::rhs::Waves). No
/// step is longer than that. It is shorter where the speed is seen to be rising, so that no stage should pass the
/// number by more than 5%. Steps grow by about a quarter at most, and from rest they start short.
///
/// A step that still runs well past the number is the error [`CourantNumber`](ErrorKind::CourantNumber): see
/// [`fail_above`](Cfl::fail_above).
pub const fn cfl<T>(number: T) -> Cfl<T> {
    Cfl { number, limit: None, bounds: Bounds::new(u64::MAX) }
}

impl<T> Cfl<T> {
    /// Never goes above this size.
    pub const fn max_step(mut self, size: T) -> Self {
        set(&mut self.bounds.largest, size);
        self
    }

    /// Fails rather than go below this size, except to land on the end time.
    pub const fn min_step(mut self, size: T) -> Self {
        set(&mut self.bounds.smallest, size);
        self
    }

    /// Starts with no more than this size, unless an earlier call has left a better guess.
    pub const fn first_step(mut self, size: T) -> Self {
        set(&mut self.bounds.first, size);
        self
    }

    /// Fails after so many steps in one call. There is no limit otherwise.
    pub const fn step_limit(mut self, count: u64) -> Self {
        self.bounds.attempts = count;
        self
    }

    /// Fails if any stage of a step has a Courant number above this.
    ///
    /// The default is 1, but at least one and a half times the pace's number, and at most twice it.
    pub const fn fail_above(mut self, courant: T) -> Self {
        set(&mut self.limit, courant);
        self
    }
}

pub struct CflPacer<T> {
    number: f64,
    limit: f64,
    bounds: Bounds<T>,
    /// The size of the first step.
    scale: Option<T>,
}

/// A step under way.
pub struct Leap<T> {
    tries: Tries<T>,
    /// The fastest wave at its start.
    fastest: f64,
    /// The size that was vouched for, or else the one that is meant.
    known: f64,
    ahead: T,
}

impl<T> Sealed for Cfl<T> {}

impl<S: Scheme, F: System + HasWaves> Pace<S, F> for Cfl<RealOf<F>> {
    type Pacer = CflPacer<RealOf<F>>;
    type Jumps = [RealOf<F>; 0];

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        const {
            assert!(
                F::TRAITS.waves,
                "no part of this right-hand side has a wave speed to take a step from"
            )
        };
        stepper.alike(Difference::Step, self.number)?;
        self.bounds.check()?;
        let number = to_f64(self.number);
        let limit = self.limit.map_or((1.5 * number).max(1.0).min(2.0 * number), to_f64);
        if !(number.is_finite() && number > 0.0 && limit >= number) {
            return Err(ErrorKind::InvalidStep);
        }
        Ok(CflPacer { number, limit, bounds: self.bounds, scale: None })
    }
}

impl<T: Real> CflPacer<T> {
    /// The step at whose end a `speed` that rises at this `rate` has nearly all the slack.
    fn rising(&self, speed: f64, rate: f64) -> f64 {
        let most = (SLACK - 0.01) * self.number;
        let square = speed * speed + 4.0 * rate.max(0.0) * most;
        quotient(2.0 * most, speed + crate::math::powf(square.max(1e-290), 0.5))
    }

    /// The size to start with, where the waves allow `size` and so much of the leg is `remaining`.
    fn first(&self, size: f64, remaining: f64) -> f64 {
        match self.bounds.first {
            Some(first) => to_f64(first).abs(),
            // Waves that would hardly move say nothing of what may set them off.
            None if self.bounds.largest.is_none() && size * FIRST >= remaining.min(1e100) => {
                FIRST * if remaining.is_finite() { remaining } else { 1.0 }
            }
            None => size,
        }
    }
}

impl<S: Scheme, F: System + HasWaves> Pacer<S, F> for CflPacer<RealOf<F>> {
    type Method = Followed;
    type Terms = RealOf<F>;
    type Tries = Leap<RealOf<F>>;

    fn start_leg(&mut self, _: &Progress<RealOf<F>>, _: &Leg<RealOf<F>>) -> Fallible<F> {
        self.scale = None;
        Ok(())
    }

    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        let (t, end, fastest) = (stepper.now(), stepper.leg.end, stepper.f.status().speeds.now);
        if !fastest.is_finite() {
            return Err(ErrorKind::WaveSpeed);
        }
        let (span, safe_step) =
            (to_f64(end - t), stepper.progress.controller.safe_step().map(to_f64));
        let largest = self.bounds.largest.map_or(f64::INFINITY, to_f64);
        let (mut size, remaining) = (quotient(self.number, fastest).min(largest), span.abs());
        if safe_step.is_none_or(|safe_step| size > safe_step) {
            size = size.min(
                safe_step
                    .map_or_else(|| self.first(size, remaining), |safe_step| FORESEEN * safe_step),
            );
            for _ in 0..64 {
                let length = size.min(remaining);
                let foreseen =
                    stepper.look_ahead(stepper.leg.step(t, from_f64(length.copysign(span))))?;
                if foreseen * length <= SLACK * self.number {
                    break;
                }
                size = self
                    .rising(fastest, (foreseen - fastest) / length)
                    .max(length / 1024.0)
                    .min(0.95 * length);
            }
        }
        if size.min(remaining) > 1e100 && !remaining.is_finite() {
            return Err(ErrorKind::AtRest);
        }
        let tries = Tries::new([t, end], from_f64(size), &mut self.scale, &self.bounds);
        if tries.size < tries.floor && size < remaining {
            return Err(ErrorKind::StepTooSmall);
        }
        Ok(Leap {
            tries,
            fastest,
            known: safe_step.map_or(size, |safe_step| safe_step.min(size)),
            ahead: t,
        })
    }

    fn propose<'a>(
        &'a mut self,
        Leap { tries, ahead, .. }: &'a mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<'a, RealOf<F>, RealOf<F>>> {
        let h = tries.next(&mut self.bounds)?;
        *ahead = leg.time(tries.target + h * from_f64(GROWTH));
        Ok(Proposal {
            step: leg.step(tries.start, h),
            after: Clock::at(tries.target),
            terms: ahead,
        })
    }

    fn assess(
        &mut self,
        Leap { tries, fastest, known, .. }: &mut Self::Tries,
        report: Report,
        _: Chosen,
        progress: &mut Progress<RealOf<F>>,
    ) -> Fallible<F> {
        report.or_fail()?;
        let Some(Speeds { now, stages, ahead }) = report.speeds else { return Ok(()) };
        let h = to_f64(tries.target - tries.start).abs();
        if now.max(stages) * h > self.limit {
            progress.damaged = true;
            return Err(ErrorKind::CourantNumber);
        }
        // A step that was shortened to land says nothing against the size that was meant.
        let grown = (GROWTH * h).max(*known).min(f64::MAX);
        let size = grown
            .min(self.rising(now, (now - *fastest) / h))
            .min(quotient(SLACK * self.number, ahead));
        progress.controller.set_safe_step(from_f64(size.max(h / 1024.0)));
        Ok(())
    }

    fn after_watchers(&mut self, watched: WatchOutcome, progress: &mut Progress<RealOf<F>>) {
        if watched.changed {
            progress.controller.forget_last_step();
        }
    }
}
