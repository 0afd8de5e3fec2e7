//! The steps of a run, listed so that any of them can be taken again to the bit.

use super::storage::Storage;
use crate::error::ErrorKind;
use crate::program::Interval;
use crate::progress::clock::Clock;
use crate::scalar::Real;

/// Steps of one size, from the one that is numbered `first`. The list ends with a stretch of no steps.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<T> {
    first: usize,
    clock: Clock<T>,
    /// The start, the lapse and the size of the first.
    step: [T; 3],
}

impl<T: Real> Stretch<T> {
    pub fn end(first: usize, clock: Clock<T>) -> Self {
        Self { first, clock, step: [T::zero(); 3] }
    }

    /// The clock before one of its steps, and that step.
    fn get(&self, number: usize) -> (Clock<T>, [T; 3]) {
        let (mut clock, [.., h]) = (self.clock, self.step);
        if number == self.first {
            return (clock, self.step);
        }
        clock.start(h);
        let (parts, count) = clock.to_parts();
        let clock = Clock::from_parts((parts, count.wrapping_add((number - self.first) as i32)));
        (clock, [clock.time(), h, h])
    }
}

/// Lists the step that is numbered `number`, after all those before it. It began at this clock.
pub fn push<V: ?Sized, T: Real>(
    storage: &mut impl Storage<V, T>,
    number: usize,
    clock: Clock<T>,
    Interval { start, lapse, h }: Interval<T>,
) -> Result<(), ErrorKind> {
    let (all, step) = (if number == 0 { &[] } else { storage.stretches() }, [start, lapse, h]);
    if all.last().is_some_and(|last| last.get(number) == (clock, step)) {
        return Ok(());
    }
    storage.list(all.len(), Stretch { first: number, clock, step })
}

/// Ends a list of so many steps, at this clock.
pub fn close<V: ?Sized, T: Real>(
    storage: &mut impl Storage<V, T>,
    count: usize,
    clock: Clock<T>,
) -> Result<(), ErrorKind> {
    storage.list(if count == 0 { 0 } else { storage.stretches().len() }, Stretch::end(count, clock))
}

/// The clock before a step, and that step.
pub fn get<T: Real>(all: &[Stretch<T>], number: usize) -> (Clock<T>, Interval<T>) {
    let (clock, [start, lapse, h]) =
        all[all.partition_point(|stretch| stretch.first <= number) - 1].get(number);
    (clock, Interval { start, lapse, h })
}
