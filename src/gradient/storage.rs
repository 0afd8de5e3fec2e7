//! Where a gradient keeps its whole states and its list of steps: on the heap, or in the user's own buffer.

use super::steps::Stretch;
use crate::error::{ErrorKind, Obstacle};
use crate::scalar::Real;
use crate::state::State;
#[cfg(feature = "alloc")]
use {crate::state::room, alloc::vec::Vec};

/// A whole state. If it is a snapshot, it is that before a `step`.
#[derive(Clone, Debug)]
pub struct Slot<R> {
    pub state: R,
    pub step: usize,
    pub level: u32,
}

impl<R> Slot<R> {
    fn new(state: R) -> Self {
        Self { state, step: 0, level: 0 }
    }
}

/// How many snapshots may be held.
#[derive(Clone, Copy, Debug)]
pub enum Budget {
    Snapshots(usize),
    /// As many as leave the whole call within so many bytes.
    Bytes(usize),
    /// As many as leave the whole call within so many states.
    States(usize),
}

/// A store of states `V`, for a run whose time is `T`.
pub trait Storage<V: ?Sized, T> {
    type Register: State<V>;

    fn budget(&self) -> Budget;

    /// Has so many slots from now on, each of so many bytes. The first ones keep what they hold.
    fn resize(&mut self, count: usize, bytes: usize) -> Result<(), ErrorKind>;

    fn slots(&mut self) -> &mut [Slot<Self::Register>];

    fn stretches(&self) -> &[Stretch<T>];

    /// Drops all stretches but the first `count`, and adds one.
    fn list(&mut self, count: usize, stretch: Stretch<T>) -> Result<(), ErrorKind>;

    /// The state in the first slot, once no other is needed.
    fn result(&mut self) -> Option<Self::Register>;
}

/// Room for a gradient without a heap: so many `STATES`, and a list of the steps of a run whose time is `T`.
///
/// A few of the states go to the reverse step, as [`Plan::states`](super::Plan::states) counts them, and the rest are snapshots. The list needs one entry, and one more whenever
/// the size of the step changes. So fixed steps take three, and two more for each time that a loss is at. Error control takes one for each step.
#[derive(Clone, Debug)]
pub struct Buffer<R, const STATES: usize, const STEPS: usize = 4, T = f64> {
    slots: [Slot<R>; STATES],
    stretches: [Stretch<T>; STEPS],
    /// How many of each are in use.
    counts: [usize; 2],
}

impl<R: Clone, const STATES: usize, const STEPS: usize, T: Real> Buffer<R, STATES, STEPS, T> {
    /// A buffer of states that have the shape of this one.
    pub fn new(state: R) -> Self {
        let slots = core::array::from_fn(|_| Slot::new(state.clone()));
        Self {
            slots,
            stretches: [Stretch::end(0, crate::Clock::at(T::zero())); STEPS],
            counts: [0; 2],
        }
    }
}

impl<V: ?Sized, R: State<V> + Clone, const STATES: usize, const STEPS: usize, T> Storage<V, T>
    for &mut Buffer<R, STATES, STEPS, T>
{
    type Register = R;

    fn budget(&self) -> Budget {
        Budget::States(STATES)
    }

    fn resize(&mut self, count: usize, _: usize) -> Result<(), ErrorKind> {
        self.counts[0] = count.min(STATES);
        (count <= STATES)
            .then_some(())
            .ok_or(ErrorKind::TooFewRegisters { needed: count, given: STATES })
    }

    fn slots(&mut self) -> &mut [Slot<R>] {
        &mut self.slots[..self.counts[0]]
    }

    fn stretches(&self) -> &[Stretch<T>] {
        &self.stretches[..self.counts[1]]
    }

    fn list(&mut self, count: usize, stretch: Stretch<T>) -> Result<(), ErrorKind> {
        *self.stretches.get_mut(count).ok_or(ErrorKind::NoGradient(Obstacle::Steps))? = stretch;
        self.counts[1] = count + 1;
        Ok(())
    }

    fn result(&mut self) -> Option<R> {
        self.slots.first().map(|slot| slot.state.clone())
    }
}

/// States `R` on the heap, within a budget.
#[cfg(feature = "alloc")]
pub struct Heap<R, T> {
    budget: Budget,
    slots: Vec<Slot<R>>,
    stretches: Vec<Stretch<T>>,
}

#[cfg(feature = "alloc")]
impl<R, T> Heap<R, T> {
    pub(super) fn new(budget: Budget, first: R) -> Self {
        Self { budget, slots: alloc::vec![Slot::new(first)], stretches: Vec::new() }
    }
}

#[cfg(feature = "alloc")]
impl<V: ?Sized, R: State<V> + Clone, T> Storage<V, T> for Heap<R, T> {
    type Register = R;

    fn budget(&self) -> Budget {
        self.budget
    }

    fn resize(&mut self, count: usize, bytes: usize) -> Result<(), ErrorKind> {
        self.slots.truncate(count.max(1));
        let more = count.saturating_sub(self.slots.len());
        room::reserve(&mut self.slots, more)?;
        for _ in 0..more {
            room::check(bytes)?;
            self.slots.push(self.slots[0].clone());
        }
        Ok(())
    }

    fn slots(&mut self) -> &mut [Slot<R>] {
        &mut self.slots
    }

    fn stretches(&self) -> &[Stretch<T>] {
        &self.stretches
    }

    fn list(&mut self, count: usize, stretch: Stretch<T>) -> Result<(), ErrorKind> {
        self.stretches.truncate(count);
        room::reserve(&mut self.stretches, 1).map(|()| self.stretches.push(stretch))
    }

    fn result(&mut self) -> Option<R> {
        core::mem::take(&mut self.slots).into_iter().next().map(|slot| slot.state)
    }
}
