//! A second state that the next fixed step goes on from.

use super::leg::Leg;
use crate::error::ErrorKind;
use crate::program::Interval;
use crate::scalar::{Element, Real, Time, convert, from_f64};
use crate::state::{Vector, cells, count, room};
use alloc::vec::Vec;

/// One flow of a splitting.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "output", derive(serde::Serialize, serde::Deserialize))]
pub struct Turn<T> {
    /// The times at which it starts and ends, and its length, which differs from theirs by rounding.
    pub times: [T; 2],
    pub h: T,
    /// The fingerprint of the splitting, and the part whose turn it is.
    pub owner: (u64, usize),
}

impl<T: Real> Turn<T> {
    /// The turn as `count` equal steps.
    pub fn substeps<E>(
        self,
        count: usize,
    ) -> Result<impl Iterator<Item = Interval<T>> + use<T, E>, ErrorKind<E>> {
        let ([start, end], h) = (self.times, self.h / from_f64(count as f64));
        let leg = Leg::new(start, end, false)?;
        Ok((0..count)
            .map(move |k| leg.step(start + (end - start) * from_f64(k as f64 / count as f64), h)))
    }
}

/// What rounding has taken from a compensated state, or else the state before a flow that merges with the next step's first.
pub struct Remainder<T> {
    /// The count of steps at which it holds.
    pub steps: Option<u64>,
    /// The flow that merges.
    pub pending: Option<Turn<T>>,
    /// Whether the numbers are held here. If not, the run's own state still waits for the pending flow.
    pub held: bool,
    pub numbers: Vec<T>,
}

impl<T: Real> Remainder<T> {
    pub const NONE: Self = Self { steps: None, pending: None, held: false, numbers: Vec::new() };

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.steps, self.pending, self.held) = (None, None, false);
    }

    /// Makes room for the numbers of a state like `x`.
    pub fn reserve<W: Time, V: Vector<Element: Element<W>> + ?Sized, E>(
        &mut self,
        x: &V,
    ) -> Result<(), ErrorKind<E>> {
        let length = count(x) * <V::Element as Element<W>>::PARTS;
        let more = length.saturating_sub(self.numbers.len());
        room::reserve(&mut self.numbers, more).map(|()| self.numbers.resize(length, T::zero()))
    }

    /// Copies a state for which there is room.
    pub fn hold<W: Time, V: Vector<Element: Element<W>> + ?Sized>(&mut self, x: &V) {
        let cells = self.numbers.chunks_exact_mut(<V::Element as Element<W>>::PARTS.max(1));
        for (numbers, cell) in cells.zip(x.components()) {
            numbers.iter_mut().enumerate().for_each(|(k, number)| *number = convert(cell.part(k)));
        }
        self.held = true;
    }

    /// Replaces each number of `x` with `blend(that number, the one held)`.
    pub fn blend<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
        &self,
        x: &mut V,
        blend: impl Fn(W::Real, W::Real) -> W::Real,
    ) {
        cells::change::<W, V>(x, |k, x| {
            self.numbers.get(k).map_or(x, |&held| blend(x, convert(held)))
        });
    }
}
