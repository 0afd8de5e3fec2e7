//! The equal steps that lead to an end time.

use crate::error::ErrorKind;
use crate::progress::clock::{Clock, nearest};
use crate::progress::leg::Leg;
use crate::scalar::{Real, abs, epsilon, from_f32, is_finite, max, min};
use crate::stepper::fixed::Series;
use core::any::Any;

pub(crate) fn check_step<T: Real, E>(h: T) -> Result<(), ErrorKind<E>> {
    // The bits of an `f32` say both at once, in half the code.
    let usable = match (&h as &dyn Any).downcast_ref::<f32>() {
        Some(h) => (1..f32::INFINITY.to_bits() << 1).contains(&(h.to_bits() << 1)),
        None => is_finite(h) && h != T::zero(),
    };
    if usable { Ok(()) } else { Err(ErrorKind::InvalidStep) }
}

/// The steps that remain. The last one takes up what is left over.
#[derive(Clone, Copy)]
pub struct Schedule<T> {
    clock: Clock<T>,
    h: T,
    end: T,
    left: u64,
    /// The last step, as far as it can be told from the length of the run.
    last: T,
    /// Whether the run is not a whole number of steps.
    ragged: bool,
    begun: bool,
}

/// One step of a [`Schedule`].
#[derive(Clone, Copy)]
pub struct Stride<T> {
    pub t: T,
    pub h: T,
    /// The clock once it is taken.
    pub after: Clock<T>,
    pub series: Series,
}

impl<T: Real> Schedule<T> {
    pub(crate) fn new<E>(clock: Clock<T>, leg: &Leg<T>, h: T) -> Result<Self, ErrorKind<E>> {
        check_step(h)?;
        let (end, span) = (leg.end, leg.end - clock.time());
        let h = if span < T::zero() { -abs(h) } else { abs(h) };
        // The end may be infinite.
        let steps = min(span / h, from_f32(1e18));
        let whole = nearest(steps);
        if whole >= 1 << 53 || !is_finite(steps) {
            let endless =
                Self { clock, h, end, left: u64::MAX, last: h, ragged: false, begun: false };
            return if leg.stoppable { Ok(endless) } else { Err(ErrorKind::StepTooSmall) };
        }
        let over = span - T::from_u64(whole).unwrap_or_else(T::zero) * h;
        let rounding = max(abs(clock.time()), abs(end)) * epsilon() * from_f32(2.0);
        let (left, last, ragged) = match whole {
            0 => (u64::from(span != T::zero()), span, true),
            _ if abs(over) <= rounding && abs(over) <= abs(span) * from_f32(1.0 / 4096.0) => {
                (whole, h, false)
            }
            // A sliver joins the step before it.
            _ if over / h < from_f32(1.0 / 4096.0) => (whole, h + over, true),
            _ => (whole + 1, over, true),
        };
        Ok(Self { clock, h, end, left, last, ragged, begun: false })
    }

    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    pub(crate) fn is_done(&self) -> bool {
        self.left == 0
    }

    /// Makes the next step the last.
    #[cfg(feature = "foreign")]
    pub(crate) fn cut_short(&mut self) {
        if self.left > 1 {
            let mut after = self.clock;
            after.start(self.h);
            after.tick();
            (self.end, self.left, self.last, self.ragged) = (after.time(), 1, self.h, false);
        }
    }

    /// Whether the next step has the full size.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn goes_on_evenly(&self) -> bool {
        self.left > 1 || (self.left == 1 && !self.ragged)
    }

    /// Takes the next step off a schedule that is not done.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn take(&mut self) -> Stride<T> {
        let (t, even) = (self.clock.start(self.h), self.goes_on_evenly());
        self.clock.tick();
        self.left -= 1;
        let ends = [!core::mem::replace(&mut self.begun, true), !self.goes_on_evenly()];
        let series = if even { Some(ends) } else { None };
        if self.left > 0 {
            return Stride { t, h: self.h, after: self.clock, series };
        }
        // `end - t` does not depend on where the run began, so a restarted run repeats it. It is
        // of no use where the time is too coarse to resolve the step.
        let resolved = abs(self.end - t - self.last) < abs(self.last) * from_f32(1.0 / 4096.0);
        Stride {
            t,
            h: if self.ragged && resolved { self.end - t } else { self.last },
            after: Clock::at(self.end),
            series,
        }
    }
}
