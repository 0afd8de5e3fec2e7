//! A stretch of a run that ends at an end time or at a known jump.

use crate::error::ErrorKind;
use crate::program::{Interval, Weight};
use crate::scalar::{Real, abs, from_f32, is_finite, is_float, is_nan, max, min, roundings};

#[derive(Clone, Copy)]
pub struct Leg<T> {
    /// Where its last step lands.
    pub end: T,
    /// The least and the greatest time of a stage that lies within its step.
    pub(crate) within: [T; 2],
    /// Whether a watcher can stop the run, so that the end need not be in reach.
    pub stoppable: bool,
    /// What is added to its times before f sees them. It is a negative zero, which changes no bit, unless they count from the start of the call.
    pub origin: T,
}

/// The nearest jump on one side, if it `exists`.
///
/// The time in an empty `Option` is whatever a register held. The compiler may compare that, and a NaN would trap.
#[derive(Clone, Copy)]
pub(crate) struct Jump<T> {
    pub exists: bool,
    pub time: T,
}

impl<T: Real> Jump<T> {
    /// Of two on the same side, the one whose time `pick` gives.
    pub fn nearer(self, other: Self, pick: impl FnOnce(T, T) -> T) -> Self {
        match (self.exists, other.exists) {
            (true, true) => Self { time: pick(self.time, other.time), ..self },
            (true, false) => self,
            (false, _) => other,
        }
    }
}

impl<T: Real> Leg<T> {
    /// The leg of a lone step, which has no end to keep to.
    #[inline(always)]
    pub(crate) fn none() -> Self {
        Self { end: T::zero(), within: [T::one(), T::zero()], stoppable: false, origin: -T::zero() }
    }

    #[inline(always)]
    pub(crate) fn new<E>(now: T, end: T, stoppable: bool) -> Result<Self, ErrorKind<E>> {
        if !is_float::<T>() {
            return Err(ErrorKind::Scalar);
        }
        // `is_finite` would raise a floating-point exception for an infinite end, which is no fault.
        let span = abs(end - now);
        let is_endless = span > T::one() && span * from_f32(0.5) == span;
        if (!is_endless && is_finite(min(span, from_f32(f32::MAX))))
            || (stoppable && is_finite(now) && !is_nan(end))
        {
            Ok(Self { end, within: [min(now, end), max(now, end)], stoppable, origin: -T::zero() })
        } else {
            Err(ErrorKind::InvalidTime)
        }
    }

    /// The part of it up to `end`. Stages keep clear of `jumps`, the nearest below and above that part,
    /// by enough that it does not matter how f rounds its test, or whether that has a `<` or a `<=`.
    pub(crate) fn between(self, end: T, [below, above]: [Jump<T>; 2]) -> Self {
        let clearance = |jump: T| roundings(4.0, jump) + from_f32(1e-30);
        let [mut low, mut high] = self.within;
        if below.exists {
            low = max(low, below.time + clearance(below.time));
        }
        if above.exists {
            high = min(high, above.time - clearance(above.time));
        }
        if low > high {
            let middle = low + (high - low) * from_f32(0.5);
            low = min(max(middle, self.within[0]), self.within[1]);
            high = low;
        }
        Self { end, within: [low, high], ..self }
    }

    /// The step of `h` from `t`. Rounding is monotone, so if its last stage is within the leg, all are.
    #[inline(always)]
    pub(crate) fn step(&self, t: T, h: T) -> Interval<T> {
        let confined = |t: T| min(max(t, self.within[0]), self.within[1]);
        let mut step = Interval::new(confined(t), h);
        if confined(step.end()) != step.end() {
            step.lapse = confined(step.end()) - step.start;
            if confined(step.end()) != step.end() {
                step.lapse = step.lapse * (T::one() - roundings(1.0, T::one()));
            }
        }
        Interval { start: self.origin + step.start, ..step }
    }

    /// The time at which f sees a state that the run has at `t`.
    #[inline(always)]
    pub(crate) fn time(&self, t: T) -> T {
        if self.within[0] <= self.within[1] { self.step(t, T::zero()).start } else { t }
    }

    /// Whether the stages with these clocks lie within it.
    #[inline(always)]
    pub(crate) fn holds(&self, step: Interval<T>, [first, last]: [f64; 2]) -> bool {
        let holds = |t: T| self.origin + self.within[0] <= t && t <= self.origin + self.within[1];
        holds(step.time(&Weight::Exact(first))) && holds(step.time(&Weight::Exact(last)))
    }
}
