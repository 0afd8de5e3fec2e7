//! A run of layers that one worker updates, and the memory that it does so with.

use super::plan::Plan;
use super::{Domain, Tuning};
use crate::Simd;
use crate::program::Mix;
use crate::scalar::{Element, Time};
use crate::traversal::cells::Cells;
use alloc::vec::Vec;
use core::ops::Range;

/// Cells that fill whole cache lines, whatever their size.
pub(super) const ALIGN: usize = 16;

/// A domain that can step a slab.
pub trait Traverse: Domain {
    /// Sizes `worker.tile` and `worker.seams` for a slab of `layers`.
    fn reserve(
        &self,
        plan: &Plan<Self::Time>,
        tuning: Tuning,
        layers: usize,
        worker: &mut Worker<Self::Cell>,
    );
    /// Runs the plan on the slab, and returns whether the result is finite.
    fn run(
        &self,
        plan: &Plan<Self::Time>,
        tuning: Tuning,
        slab: Slab<'_, Self::Cell>,
        worker: &mut Worker<Self::Cell>,
    ) -> bool;
}

/// The memory of one thread.
pub struct Worker<E> {
    /// The old values of the `halo` layers before the slab, and after it.
    pub ghosts: [Vec<E>; 2],
    /// The registers of a tile.
    pub tile: Vec<E>,
    /// Old values that later tiles need after their cells have been overwritten.
    pub seams: Vec<E>,
    /// Where the planes of a ring start.
    pub slots: Vec<usize>,
}

impl<E> Default for Worker<E> {
    fn default() -> Self {
        Self {
            ghosts: [Vec::new(), Vec::new()],
            tile: Vec::new(),
            seams: Vec::new(),
            slots: Vec::new(),
        }
    }
}

/// Lengthens `buffer` to at least `length`.
pub(super) fn grow<T: Time, E: Element<T>>(buffer: &mut Vec<E>, length: usize) {
    if buffer.len() < length {
        buffer.reserve_exact(length - buffer.len());
        buffer.resize(length, E::nought());
    }
}

/// The cells before the first cache line, if there are few. Call it outside `writing`, since to
/// look at an address there loses what that tells the compiler.
pub(super) fn misaligned<E>(cells: &[E]) -> usize {
    let skip = cells.as_ptr().align_offset(64);
    if skip < ALIGN { skip.min(cells.len()) } else { 0 }
}

/// The part of `buffer` that starts on a cache line, at most [`ALIGN`] cells in.
pub(super) fn aligned<E>(buffer: &mut [E]) -> &mut [E] {
    let skip = misaligned(buffer);
    &mut buffer[skip..]
}

/// At least `cells`, such that `count` buffers of that size start at different places in a page.
///
/// A load waits for any earlier store whose address has the same last 12 bits.
pub(super) fn staggered<E>(cells: usize, count: usize) -> usize {
    let page = (4096 / size_of::<E>().max(1)).next_multiple_of(ALIGN).max(ALIGN);
    let offset = (page / count.max(2)).next_multiple_of(ALIGN);
    if cells < page { cells } else { (cells - offset).next_multiple_of(page) + offset }
}

/// Registers `dst` and `src` of a tile whose registers are `size` cells each.
#[inline(always)]
pub(super) fn pair<E>(tile: &mut [E], size: usize, dst: usize, src: usize) -> (&mut [E], &mut [E]) {
    let (low, high) = tile.split_at_mut(dst.max(src) * size);
    let (low, high) = (&mut low[dst.min(src) * size..][..size], &mut high[..size]);
    if dst < src { (low, high) } else { (high, low) }
}

pub(super) fn mix<T: Time, E: Element<T>>(simd: Simd, dst: &mut [E], mix: Mix<T>, src: &[E]) {
    simd.run(
        #[inline(always)]
        || mix.apply(Cells { dst, src, k: |_| E::nought() }),
    );
}

/// Splits `range` where an axis of `length` wraps: each piece, and the true index of its start.
#[inline(always)]
pub(super) fn wrapped(
    range: Range<isize>,
    length: usize,
) -> impl Iterator<Item = (Range<isize>, usize)> {
    let (mut at, length) = (range.start, length as isize);
    core::iter::from_fn(move || {
        let start = at;
        (start < range.end).then(|| {
            let index = if (0..length).contains(&start) { start } else { start.rem_euclid(length) };
            at = range.end.min(start + length - index);
            (start..at, index as usize)
        })
    })
}

/// `range` with a margin on both sides, cut to `0..length` unless the axis goes on beyond it.
#[inline(always)]
pub(super) fn widened(
    range: &Range<isize>,
    margin: usize,
    length: usize,
    endless: bool,
) -> Range<isize> {
    let (start, end) = (range.start - margin as isize, range.end + margin as isize);
    if endless { start..end } else { start.max(0)..end.min(length as isize) }
}

/// Consecutive layers of the state.
pub struct Slab<'a, E> {
    /// The place of the first layer in the whole problem.
    pub first: usize,
    /// Layers in the whole problem.
    pub total: usize,
    /// Register 0, if it is only read. Then `second` is read as well as written.
    pub source: Option<&'a [E]>,
    /// Register 0, if it is stepped in place, and otherwise empty.
    pub state: &'a mut [E],
    /// The second result, or empty.
    pub second: &'a mut [E],
}

impl<E: Copy> Slab<'_, E> {
    /// Its first `layers`, of `layer` cells each, and the rest.
    #[cfg(feature = "rayon")]
    pub fn split(self, layers: usize, layer: usize) -> [Self; 2] {
        let Self { first, total, source, state, second } = self;
        let source = source.map(|source| source.split_at(layers * layer)).unzip();
        let [state, second] = [state, second]
            .map(|cells| cells.split_at_mut_checked(layers * layer).unwrap_or_default());
        [
            Self { first, total, source: source.0, state: state.0, second: second.0 },
            Self {
                first: first + layers,
                total,
                source: source.1,
                state: state.1,
                second: second.1,
            },
        ]
    }

    /// Register 0.
    pub fn input(&self) -> &[E] {
        self.source.unwrap_or(self.state)
    }

    /// Fills the tile's `second` register for `cells`, if the plan reads it.
    pub(super) fn load_second(&self, cells: Range<usize>, register: &mut [E]) {
        if self.source.is_some() {
            register[..cells.len()].copy_from_slice(&self.second[cells]);
        }
    }

    /// Writes the results for `cells` from the starts of two registers, and returns whether the state is finite.
    pub(super) fn store<T: Time>(
        &mut self,
        simd: Simd,
        cells: Range<usize>,
        state: &[E],
        second: &[E],
    ) -> bool
    where
        E: Element<T>,
    {
        if let Some(target) = self.second.get_mut(cells.clone()) {
            target.copy_from_slice(&second[..cells.len()]);
        }
        let Some(target) = self.state.get_mut(cells) else { return true };
        copy(simd, target, state)
    }
}

/// Fills `dst` from `src`, and returns whether it is finite. Between memory and a tile, this loop
/// also beats the string instruction that `memcpy` picks.
pub(super) fn copy<T: Time, E: Element<T>>(simd: Simd, dst: &mut [E], src: &[E]) -> bool {
    simd.run(
        #[inline(always)]
        || copy_finite(dst, src),
    )
}

#[inline(always)]
fn copy_finite<T: Time, E: Element<T>>(dst: &mut [E], src: &[E]) -> bool {
    let mut finite = true;
    for (dst, src) in dst.iter_mut().zip(src) {
        *dst = *src;
        finite &= src.all_finite();
    }
    finite
}
