//! A state in arrays that may have padding, whose fields lie side by side or apart.

#![allow(unsafe_code, missing_docs)]

use crate::scalar::Real;
use crate::state::Vector;
use alloc::{sync::Arc, vec::Vec};
use core::any::Any;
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
    /// The numbers in the extra fields of a region. They are one more block, unless there are none.
    pub extras: usize,
}

impl Geometry {
    /// That of a plain array.
    pub fn flat(count: usize) -> Self {
        Self { shape: [1, 1, count], padding: [[0; 2]; 3], fields: 1, apart: false, extras: 0 }
    }

    fn padded(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| {
            self.padding[axis].into_iter().fold(self.shape[axis], usize::saturating_add)
        })
    }

    /// The cells of an array with its padding, or `usize::MAX` if they are more.
    pub fn stored(&self) -> usize {
        self.padded().into_iter().fold(1, usize::saturating_mul)
    }

    /// The first cell of each row without its padding, among those of an array.
    fn rows(&self) -> impl Iterator<Item = usize> + use<> {
        let (&Self { shape, padding, .. }, [_, rows, cells]) = (self, self.padded());
        (0..shape[0] * shape[1]).map(move |row| {
            ((row / shape[1] + padding[0][0]) * rows + row % shape[1] + padding[1][0]) * cells
                + padding[2][0]
        })
    }

    /// Sets the padding to zero, in one block of all the fields.
    pub fn clear_padding<N: Real>(&self, block: &mut [N]) {
        let width = if self.apart { 1 } else { self.fields };
        for array in block.chunks_mut(self.stored() * width) {
            let end = self.rows().fold(0, |end, first| {
                array[end..first * width].fill(N::zero());
                (first + self.shape[2]) * width
            });
            array[end..].fill(N::zero());
        }
    }
}

/// One block of all the fields, or one for each. A clone owns its blocks.
///
/// Its components go cell by cell in any layout, as those of a simulation of row kernels do. Any extra ones follow.
pub struct Arrays<N> {
    pub(crate) geometry: Geometry,
    blocks: Vec<*mut N>,
    /// One for each array, which is each field if they lie apart. The last is for the extra fields.
    pub(crate) spans: Vec<Span<'static>>,
    owned: Option<Arc<Vec<Vec<N>>>>,
}

// SAFETY: it is as a list of slices that it has borrowed.
unsafe impl<N: Send + Sync> Sync for Arrays<N> {}

impl<N> Arrays<N> {
    /// # Safety
    ///
    /// There must be one block, or if the fields lie apart there may be one for each, and then any of extra fields. They must hold
    /// all their numbers for as long as this lives, and not overlap if they are ever written. Nothing else may use them during a call on it.
    pub unsafe fn new(geometry: Geometry, blocks: Vec<*mut N>) -> Self {
        let arrays = if geometry.apart { geometry.fields } else { 1 };
        let each = geometry.stored() * geometry.fields / arrays;
        let (own, extra) = blocks.split_at(blocks.len() - usize::from(geometry.extras > 0));
        let start =
            |k: usize| if own.len() == arrays { own[k] } else { own[0].wrapping_add(k * each) };
        let extra = (extra.first().copied().unwrap_or(core::ptr::dangling_mut()), geometry.extras);
        let all = (0..arrays).map(|k| (start(k), each)).chain([extra]);
        // SAFETY: each array lies in one of the blocks, which this function requires to hold all their numbers for as long as the result lives.
        let spans = all
            .map(|(start, count)| unsafe { Span::from_raw(start.cast(), count * size_of::<N>()) })
            .collect();
        Self { geometry, blocks, spans, owned: None }
    }

    /// Arrays of zeros, in so many `blocks` besides any of extra fields.
    pub fn zeros(geometry: Geometry, blocks: usize) -> Self
    where
        N: Real,
    {
        let lengths = core::iter::repeat_n(geometry.stored() * geometry.fields / blocks, blocks);
        let lengths = lengths.chain(Some(geometry.extras).filter(|&count| count > 0));
        let mut owned = Vec::from_iter(lengths.map(|count| alloc::vec![N::zero(); count]));
        // SAFETY: they have the lengths of that geometry, and the result keeps them.
        let arrays =
            unsafe { Self::new(geometry, owned.iter_mut().map(Vec::as_mut_ptr).collect()) };
        Self { owned: Some(Arc::new(owned)), ..arrays }
    }

    pub fn blocks(&self) -> &[*mut N] {
        &self.blocks
    }

    /// The blocks of a clone, with their padding. Arrays that have been lent give none.
    pub fn into_blocks(self) -> Vec<Vec<N>>
    where
        N: Clone,
    {
        self.owned.map(Arc::unwrap_or_clone).unwrap_or_default()
    }

    /// What keeps the blocks of a clone alive, for a language that may hold on to them.
    pub fn owner(&self) -> Option<Arc<dyn Any + Send + Sync>>
    where
        N: Send + Sync + 'static,
    {
        self.owned.clone().map(|owned| owned as _)
    }

    pub(crate) fn array(&self) -> Array<'_> {
        Array::of(&self.spans[..self.spans.len() - 1], self.geometry.fields, size_of::<N>())
    }

    fn start(&self, span: usize) -> *mut N {
        self.spans[span].into_raw().0.cast()
    }

    /// The address of one field of a cell, which is counted with the padding.
    fn address(&self, cell: usize, field: usize) -> *mut N {
        let Geometry { apart, fields, .. } = self.geometry;
        let [span, offset] = if apart { [field, cell] } else { [0, cell * fields + field] };
        self.start(span).wrapping_add(offset)
    }

    /// The address of a number, where those of each stored cell are counted in turn.
    pub(crate) fn number(&self, k: usize) -> *mut N {
        let Geometry { fields, .. } = self.geometry;
        assert!(k / fields < self.geometry.stored(), "the cell lies in the arrays");
        self.address(k / fields, k % fields)
    }

    /// The first number and the length of each run of components that follow each other in memory.
    fn runs(&self) -> impl Iterator<Item = (*mut N, usize)> {
        let Geometry { shape: [.., cells], fields, apart, extras, .. } = self.geometry;
        let [runs, length] =
            if apart && fields > 1 { [cells * fields, 1] } else { [1, cells * fields] };
        let row = move |first: usize| {
            (0..runs).map(move |k| (self.address(first + k / fields, k % fields), length))
        };
        self.geometry.rows().flat_map(row).chain([(self.start(self.spans.len() - 1), extras)])
    }

    /// All its numbers, if they follow each other in some order.
    fn whole(&self) -> Option<(*mut N, usize)> {
        let Geometry { padding, fields, .. } = self.geometry;
        (padding == [[0; 2]; 3] && self.blocks.len() == 1)
            .then(|| (self.blocks[0], self.geometry.stored() * fields))
    }
}

/// The padding of a clone is 0, as the caller's may hold nothing at all.
impl<N: Real> Clone for Arrays<N> {
    fn clone(&self) -> Self {
        let blocks = self.blocks.len() - usize::from(self.geometry.extras > 0);
        let mut clone = Self::zeros(self.geometry, blocks);
        clone.copy_rows(self);
        clone
    }
}

impl<N: Real> Vector for Arrays<N> {
    type Element = N;

    fn components(&self) -> impl Iterator<Item = &N> {
        // SAFETY: each run lies in blocks that `new` requires to be valid, and nothing writes them while `self` is borrowed.
        self.runs().flat_map(|(first, length)| unsafe { from_raw_parts(first, length) })
    }

    fn components_mut(&mut self) -> impl Iterator<Item = &mut N> {
        // SAFETY: each run lies in blocks that `new` requires to be valid, `self` is borrowed exclusively, and no two runs overlap.
        self.runs().flat_map(|(first, length)| unsafe { from_raw_parts_mut(first, length) })
    }

    fn dense(&self) -> Option<&[N]> {
        // SAFETY: `whole` gives one of the blocks that `new` requires to be valid, and nothing writes it while `self` is borrowed.
        self.whole().map(|(first, length)| unsafe { from_raw_parts(first, length) })
    }

    fn dense_mut(&mut self) -> Option<&mut [N]> {
        // SAFETY: `whole` gives one of the blocks that `new` requires to be valid, and `self` is borrowed exclusively.
        self.whole().map(|(first, length)| unsafe { from_raw_parts_mut(first, length) })
    }

    fn same_shape(&self, other: &Self) -> bool {
        self.geometry == other.geometry
    }

    fn known_count(&self) -> Option<usize> {
        let Geometry { shape, fields, extras, .. } = self.geometry;
        Some(shape.iter().product::<usize>() * fields + extras)
    }

    fn copy_rows(&mut self, other: &Self) -> bool {
        if !self.same_shape(other) {
            return false;
        }
        let (geometry, arrays) = (self.geometry, self.spans.len() - 1);
        let width = geometry.fields / arrays;
        let rows = |span| {
            geometry.rows().map(move |first| (span, first * width, geometry.shape[2] * width))
        };
        for (span, first, length) in
            (0..arrays).flat_map(rows).chain([(arrays, 0, geometry.extras)])
        {
            // SAFETY: the row lies in blocks that `new` requires to be valid and unshared, and both have one geometry.
            unsafe { self.start(span).add(first).copy_from(other.start(span).add(first), length) };
        }
        true
    }
}
