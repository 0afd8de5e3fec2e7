//! Where in time a step lies.

use super::Weight;
use crate::scalar::{Real, Time};

/// One step. Its weights are multiples of `h`, and its stages lie at `start + clock * lapse`.
///
/// The two lengths differ only by rounding, where `start + h` would pass a time that no stage may.
#[derive(Clone, Copy)]
pub struct Interval<T> {
    pub start: T,
    pub lapse: T,
    pub h: T,
}

impl<T: Real> Interval<T> {
    #[inline(always)]
    pub(crate) fn new(start: T, h: T) -> Self {
        Self { start, lapse: h, h }
    }

    #[inline(always)]
    pub(crate) fn end(self) -> T {
        self.start + self.lapse
    }

    /// The time of a stage with this clock.
    #[inline(always)]
    pub(crate) fn time<C: Time<Real = T>>(self, clock: &Weight) -> C {
        if clock.is_zero() {
            C::from_real(self.start)
        } else {
            C::from_real(self.start) + C::from_real(self.lapse) * clock.value()
        }
    }
}
