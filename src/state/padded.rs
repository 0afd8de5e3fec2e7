//! A state in arrays that may have padding, whose fields lie side by side or apart.

#![allow(unsafe_code, missing_docs)]

use crate::scalar::Real;
use crate::state::Vector;
use alloc::vec::Vec;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use dsplit_tiles::{Array, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    pub shape: [usize; 3],
    /// The padding cells at both ends of each axis, which are neither read nor written.
    pub padding: [[usize; 2]; 3],
    pub fields: usize,
    /// Whether each field is an array of its own.
    pub apart: bool,
}

impl Geometry {
    fn padded(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| {
            self.padding[axis].into_iter().fold(self.shape[axis], usize::saturating_add)
        })
    }

    /// The cells of an array with its padding, or `usize::MAX` if they are more.
    pub fn stored(&self) -> usize {
        self.padded().into_iter().fold(1, usize::saturating_mul)
    }
}

/// One block of all the fields, or one for each. A clone owns its blocks.
pub struct Arrays<N> {
    pub(crate) geometry: Geometry,
    blocks: Vec<*mut N>,
    /// One for each array: each field, if they lie apart.
    pub(crate) spans: Vec<Span<'static>>,
    _owned: Vec<Vec<N>>,
}

// SAFETY: it is as a list of slices that it has borrowed.
unsafe impl<N: Sync> Sync for Arrays<N> {}

impl<N> Arrays<N> {
    /// # Safety
    ///
    /// There must be one block, or if the fields lie apart there may be one for each. They must hold all their numbers for as
    /// long as this lives, and not overlap. Nothing else may use them during a call on it.
    pub unsafe fn new(geometry: Geometry, blocks: Vec<*mut N>) -> Self {
        let arrays = if geometry.apart { geometry.fields } else { 1 };
        let each = geometry.stored() * geometry.fields / arrays;
        let start = |k: usize| {
            if blocks.len() == arrays { blocks[k] } else { blocks[0].wrapping_add(k * each) }
        };
        // SAFETY: each array lies in one of the blocks, which this function requires to hold all their numbers for as long as the result lives.
        let spans = (0..arrays)
            .map(|k| unsafe { Span::from_raw(start(k).cast(), each * size_of::<N>()) })
            .collect();
        Self { geometry, blocks, spans, _owned: Vec::new() }
    }

    pub fn blocks(&self) -> &[*mut N] {
        &self.blocks
    }

    pub(crate) fn array(&self) -> Array<'_> {
        Array::of(&self.spans, self.geometry.fields, size_of::<N>())
    }

    /// The first number and the length of each row without its padding.
    fn rows(&self) -> impl Iterator<Item = (*mut N, usize)> {
        let (Geometry { shape, padding, fields, .. }, [_, rows, cells]) =
            (self.geometry, self.geometry.padded());
        let width = fields / self.spans.len();
        let first = move |row: usize| {
            ((row / shape[1] + padding[0][0]) * rows + row % shape[1] + padding[1][0]) * cells
                + padding[2][0]
        };
        self.spans.iter().flat_map(move |span| {
            (0..shape[0] * shape[1]).map(move |row| {
                (span.into_raw().0.cast::<N>().wrapping_add(first(row) * width), shape[2] * width)
            })
        })
    }

    /// All its numbers, if they follow each other.
    fn whole(&self) -> Option<(*mut N, usize)> {
        let Geometry { padding, fields, .. } = self.geometry;
        (padding == [[0; 2]; 3] && self.blocks.len() == 1)
            .then(|| (self.blocks[0], self.geometry.stored() * fields))
    }
}

/// The padding of a clone is 0, as the caller's may hold nothing at all.
impl<N: Real> Clone for Arrays<N> {
    fn clone(&self) -> Self {
        let each = self.geometry.stored() * self.geometry.fields / self.blocks.len();
        let mut owned = Vec::from_iter(self.blocks.iter().map(|_| alloc::vec![N::zero(); each]));
        // SAFETY: they are as large as this one's, and the clone keeps them.
        let mut clone =
            unsafe { Self::new(self.geometry, owned.iter_mut().map(Vec::as_mut_ptr).collect()) };
        clone.copy_from(self);
        Self { _owned: owned, ..clone }
    }
}

impl<N: Real> Arrays<N> {
    fn copy_from(&mut self, other: &Self) {
        // SAFETY: each row lies in blocks that `new` requires to be valid and unshared, and the two rows have one length.
        self.rows()
            .zip(other.rows())
            .for_each(|((to, length), (from, _))| unsafe { to.copy_from(from, length) });
    }
}

impl<N: Real> Vector for Arrays<N> {
    type Element = N;

    fn components(&self) -> impl Iterator<Item = &N> {
        // SAFETY: each row lies in blocks that `new` requires to be valid, and nothing writes them while `self` is borrowed.
        self.rows().flat_map(|(first, length)| unsafe { from_raw_parts(first, length) })
    }

    fn components_mut(&mut self) -> impl Iterator<Item = &mut N> {
        // SAFETY: each row lies in blocks that `new` requires to be valid, `self` is borrowed exclusively, and no two rows overlap.
        self.rows().flat_map(|(first, length)| unsafe { from_raw_parts_mut(first, length) })
    }

    fn contiguous(&self) -> Option<&[N]> {
        // SAFETY: `whole` gives one of the blocks that `new` requires to be valid, and nothing writes it while `self` is borrowed.
        self.whole().map(|(first, length)| unsafe { from_raw_parts(first, length) })
    }

    fn contiguous_mut(&mut self) -> Option<&mut [N]> {
        // SAFETY: `whole` gives one of the blocks that `new` requires to be valid, and `self` is borrowed exclusively.
        self.whole().map(|(first, length)| unsafe { from_raw_parts_mut(first, length) })
    }

    fn same_shape(&self, other: &Self) -> bool {
        self.geometry == other.geometry
    }
}
