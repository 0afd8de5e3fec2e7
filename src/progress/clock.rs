//! A clock that counts steps, and so does not drift.

use crate::scalar::{Real, abs, epsilon, from_f32, is_float, is_narrow, to_f32, to_f64};

/// The time of a run: `origin + (carry + count*step)`.
///
/// Save one with the state to continue any fixed-step run bit for bit. The time alone is enough
/// if the run began at a multiple of its step, such as 0, or has just landed on an end time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Clock<T> {
    origin: T,
    /// What rounding took from the origin when the step last changed.
    carry: T,
    step: T,
    count: i32,
    /// Whether a step has been set. Until then only `origin` counts, which lets `at` be `const`.
    running: bool,
}

/// The whole number nearest to `x`, which is not negative, or the largest `u64`.
#[inline]
pub(crate) fn nearest<T: Real>(x: T) -> u64 {
    let x = x + from_f32(0.5);
    if const { is_narrow::<T>() } { to_f32(x) as u64 } else { to_f64(x) as u64 }
}

impl<T: Real> Clock<T> {
    /// A clock that shows `time`.
    pub const fn at(time: T) -> Self {
        Self { origin: time, carry: time, step: time, count: 0, running: false }
    }

    /// The time.
    #[inline(always)]
    pub fn time(&self) -> T {
        if self.running { self.origin + self.elapsed() } else { self.origin }
    }

    /// The clock as plain numbers, for a restart file.
    pub fn to_parts(&self) -> ([T; 3], i32) {
        if self.running {
            ([self.origin, self.carry, self.step], self.count)
        } else {
            ([self.origin, T::zero(), T::zero()], 0)
        }
    }

    /// The clock that gave these parts.
    pub fn from_parts(([origin, carry, step], count): ([T; 3], i32)) -> Self {
        Self { origin, carry, step, count, running: step != T::zero() || carry != T::zero() }
    }

    /// This clock with one bit kept in its count, which is free if the clock has landed on a time. A `Restart` then needs no other field.
    pub(crate) fn marked(self, mark: bool) -> Self {
        if self.running { self } else { Self { count: mark.into(), ..self } }
    }

    pub(crate) fn is_marked(&self) -> bool {
        !self.running && self.count == 1
    }

    #[inline(always)]
    fn elapsed(&self) -> T {
        self.carry + T::from_i32(self.count).unwrap_or_else(T::zero) * self.step
    }

    /// Gets ready for a step of `h`, and returns the time at which it starts.
    #[inline(always)]
    pub(crate) fn start(&mut self, h: T) -> T {
        if !is_float::<T>() {
            // Fixed-point sums are exact, and a count might not fit.
            *self =
                Self { origin: self.time(), carry: T::zero(), step: h, count: 0, running: true };
        } else if !self.running || h != self.step || self.count == i32::MAX {
            self.restart(h);
        }
        self.origin + self.elapsed()
    }

    /// Whether the type can hold the time after a step of `h`. One with the range of a float says so itself.
    #[inline(always)]
    pub(crate) fn has_room(&self, h: T) -> bool {
        from_f32::<T>(1e30) > T::one()
            || T::from_f64(to_f64(self.time()) + to_f64(h))
                .is_some_and(|end| end != self.time() || h == T::zero())
    }

    /// Counts the step that was started.
    #[inline(always)]
    pub(crate) fn tick(&mut self) {
        self.count = self.count.wrapping_add(1);
    }

    #[inline]
    fn restart(&mut self, h: T) {
        let zero = T::zero();
        let (mut origin, mut carry, mut count) = (self.origin, zero, 0);
        if self.running {
            let elapsed = self.elapsed();
            origin = self.origin + elapsed;
            let taken = origin - self.origin;
            carry = (self.origin - (origin - taken)) + (elapsed - taken);
        } else {
            // A time that is a multiple of the step is counted from 0, as the run that got there did.
            let steps = origin / h;
            let whole = if const { is_narrow::<T>() } {
                // This rounds in the least code.
                let halves = to_f32(steps + steps) as i32;
                halves - halves / 2
            } else {
                to_f64(steps + from_f32(if steps < zero { -0.5 } else { 0.5 })) as i32
            };
            let multiple = T::from_i32(whole).unwrap_or_else(T::zero) * h;
            let slack = abs(origin) * epsilon();
            // In `f32`, a step that is over four roundings keeps the count small.
            if abs(multiple - origin) <= slack
                && slack * from_f32(4.0) < abs(h)
                && (const { is_narrow::<T>() } || whole != i32::MAX)
            {
                (origin, count) = (zero, whole);
            }
        }
        *self = Self { origin, carry, step: h, count, running: true };
    }
}
