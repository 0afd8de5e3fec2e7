//! Times that are a whole number of steps from an origin.

use super::clock::Clock;
use crate::scalar::{Real, abs, from_f32, max, min, roundings, to_f64};

#[derive(Clone, Copy, Debug)]
pub struct TimeGrid<T> {
    pub origin: T,
    pub h: T,
}

impl<T: Real> TimeGrid<T> {
    /// Whether two times differ only by the rounding of such a time.
    pub fn is_same(self, a: T, b: T) -> bool {
        abs(a - b) <= min(roundings(8.0, max(abs(a), abs(self.origin))), self.h * from_f32(0.25))
    }

    /// The clock at the time of the grid that `t` is, or else at the next in a direction. It is `None` if no clock counts so far.
    pub fn next(self, t: T, forward: bool) -> Option<Clock<T>> {
        let h = if forward { self.h } else { -self.h };
        let at = |count| Clock::from_parts(([self.origin, T::zero(), h], count));
        let steps = to_f64((t - self.origin) / h);
        let nearest = (steps.abs() < 2e9).then_some((steps + 0.5_f64.copysign(steps)) as i32)?;
        let time = at(nearest).time();
        Some(at(nearest + i32::from(!self.is_same(time, t) && (time < t) == forward)))
    }

    pub fn holds(self, t: T) -> bool {
        self.next(t, true).is_some_and(|clock| self.is_same(clock.time(), t))
    }
}
