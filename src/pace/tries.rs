//! The tries at one step under error control. An integrator and each lane of an ensemble both go through
//! these, which is why they take the same steps.

use crate::control::Bounds;
use crate::error::ErrorKind;
use crate::progress::controller::{Controller, Memory, is_accepted};
use crate::scalar::{Real, abs, from_f32, is_finite, max, min, roundings};

#[derive(Clone, Copy)]
pub struct Tries<T> {
    /// The size that is meant.
    pub size: T,
    /// Where the step starts, and where the present try ends.
    pub start: T,
    pub target: T,
    pub end: T,
    /// The least size that the clock can show, and the least that is allowed.
    pub rounding: T,
    pub floor: T,
    pub lands: bool,
}

impl<T: Real> Tries<T> {
    /// `scale` is that of the run's first step. It sets the least one near t = 0, where the clock would allow any.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn new(
        [start, end]: [T; 2],
        size: T,
        scale: &mut Option<T>,
        bounds: &Bounds<T>,
    ) -> Self {
        let scale = *scale.get_or_insert_with(|| min(min(size, abs(end - start)), T::one()));
        let rounding = max(roundings(4.0, start), roundings(1.0, roundings(1.0, scale)));
        let floor = max(rounding, bounds.smallest.unwrap_or(rounding));
        Self { size, start, target: start, end, rounding, floor, lands: false }
    }

    /// Sets the target of the next try, and returns its step.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn next<E>(&mut self, bounds: &mut Bounds<T>) -> Result<T, ErrorKind<E>> {
        let (Self { start, end, rounding, .. }, least) = (*self, max(self.size, self.floor));
        let (size, remaining) =
            (bounds.largest.map_or(least, |largest| min(least, largest)), abs(end - start));
        let lands = size + rounding >= remaining;
        if !lands && size < rounding {
            return Err(ErrorKind::StepTooSmall);
        }
        // Two half steps are better than a whole one and a sliver.
        let length = if size + size > remaining { remaining * from_f32(0.5) } else { size };
        let target = if lands { end } else { start + if end < start { -length } else { length } };
        (self.size, self.lands, self.target) = (size, lands, target);
        // The step is what the clock can show, so that the two never drift apart.
        let h = target - start;
        if !is_finite(h) {
            return Err(ErrorKind::InvalidTime);
        }
        bounds.attempts = bounds.attempts.checked_sub(1).ok_or(ErrorKind::StepLimit)?;
        Ok(h)
    }

    /// Takes the norm of the try's error, and returns whether the try is accepted.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn finish_step<E>(
        &mut self,
        error: f32,
        controller: &Controller,
        memory: &mut Memory<T>,
    ) -> Result<bool, ErrorKind<E>> {
        if is_accepted(error) {
            self.accept(error, controller, memory);
        } else if self.is_least() {
            return Err(final_failure(error));
        } else {
            self.size = self.reject(error, controller, memory);
        }
        Ok(is_accepted(error))
    }

    /// Leaves the size of the next step in `memory`.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn accept(&self, error: f32, controller: &Controller, memory: &mut Memory<T>) {
        let (size, length, before) = (self.size, abs(self.target - self.start), *memory);
        let mut next = controller.accept(memory, error, length);
        // A step that was shortened to land says nothing against the size that was meant.
        if self.lands && length < size {
            next = max(next, size);
            if length + length < size {
                *memory = before;
            }
        }
        memory.proposal = Some(if is_finite(next) { next } else { length });
    }

    /// Whether no try could be shorter.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn is_least(&self) -> bool {
        (self.size <= self.floor) | (abs(self.target - self.start) <= self.floor)
    }

    /// Returns the size of the next try, and leaves it in `memory`.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn reject(&self, error: f32, controller: &Controller, memory: &mut Memory<T>) -> T {
        let size = controller.reject(memory, error, min(self.size, abs(self.target - self.start)));
        *memory.proposal.insert(size)
    }
}

/// The failure of a try with this error that cannot be shortened.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn final_failure<E>(error: f32) -> ErrorKind<E> {
    if error == f32::INFINITY { ErrorKind::NotFinite } else { ErrorKind::StepTooSmall }
}
