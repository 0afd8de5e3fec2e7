//! Boxes of cells that have a kernel of their own, and may have more fields.

#![allow(unsafe_code)]

use super::overlaps::{Overlaps, meet};
use super::passes::Passes;
use super::site::{Reach, Site};
use super::view::{At, gather};
use super::{Visitor, spread};
use crate::scalar::{Element, Pair, Real};
use alloc::vec::Vec;
use core::array::from_fn;
use core::marker::PhantomData;
use core::ops::Range;

/// Some of the cells of a grid with `D` axes, for [`Tiled::region`](crate::rhs::Tiled::region).
///
/// It is a list of boxes, and is meant for a few large ones, such as layers. For a ragged shape, take a box around it, and a mask.
///
/// ```
/// let layer = dsplit::Region::frame([100, 200], 10);
/// assert_eq!(layer.len(), 100 * 200 - 80 * 180);
/// assert_eq!(layer.cells().next(), Some([0, 0]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region<const D: usize>(Vec<[Range<usize>; D]>);

/// Boxes that make up what the first has beyond the second. Some may be empty.
fn without<const D: usize>(
    mut rest: [Range<usize>; D],
    other: &[Range<usize>; D],
) -> Vec<[Range<usize>; D]> {
    let Some(both) = meet(&rest, other) else { return alloc::vec![rest] };
    let mut pieces = Vec::new();
    for (axis, inner) in both.into_iter().enumerate() {
        for side in [rest[axis].start..inner.start, inner.end..rest[axis].end] {
            pieces.push(from_fn(|own| if own == axis { side.clone() } else { rest[own].clone() }));
        }
        rest[axis] = inner;
    }
    pieces
}

fn volume(block: &[Range<usize>]) -> usize {
    block.iter().fold(1, |cells, range| range.len().saturating_mul(cells))
}

impl<const D: usize> Region<D> {
    /// The cells that lie in any of these boxes, which may overlap.
    pub fn new(boxes: impl IntoIterator<Item = [Range<usize>; D]>) -> Self {
        let boxes = Vec::from_iter(boxes.into_iter().filter(|block| volume(block) > 0));
        // Each box adds what no earlier one has. Its pieces start where those of the one before it end.
        let (overlaps, mut apart, mut starts) = (Overlaps::new(&boxes), Vec::new(), alloc::vec![0]);
        for (number, block) in boxes.into_iter().enumerate() {
            let earlier = overlaps.meeting(&block).into_iter().take_while(|&other| other < number);
            let mut pieces = alloc::vec![block];
            for other in earlier.flat_map(|other| &apart[starts[other]..starts[other + 1]]) {
                if pieces.iter().any(|piece| meet(piece, other).is_some()) {
                    let rest = pieces.into_iter().flat_map(|piece| without(piece, other));
                    pieces = rest.filter(|piece| volume(piece) > 0).collect();
                }
            }
            apart.extend(pieces);
            starts.push(apart.len());
        }
        Self(apart)
    }

    /// The cells within `width` of any face of a grid of this shape.
    pub fn frame(shape: [usize; D], width: usize) -> Self {
        Self::new(without(
            shape.map(|length| 0..length),
            &shape.map(|length| width..length.saturating_sub(width)),
        ))
    }

    /// The share of it that lies in a block. On MPI ranks, each holds the extra fields of its own share.
    #[must_use]
    pub fn within(&self, block: [Range<usize>; D]) -> Self {
        Self(self.0.iter().filter_map(|own| meet(own, &block)).collect())
    }

    /// How many cells it has.
    pub fn len(&self) -> usize {
        self.0.iter().map(|block| volume(block)).fold(0, usize::saturating_add)
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The index of each, in the order of their extra fields.
    pub fn cells(&self) -> impl Iterator<Item = [usize; D]> {
        self.0.iter().flat_map(|block| {
            let index = |cell: usize, axis: usize| {
                block[axis].start + cell / volume(&block[axis + 1..]) % block[axis].len()
            };
            (0..volume(block)).map(move |cell| from_fn(|axis| index(cell, axis)))
        })
    }

    /// Its boxes, on all three axes.
    pub(crate) fn boxes(&self) -> Vec<[Range<usize>; 3]> {
        let ends = |block: &[Range<usize>; D]| {
            spread(block.each_ref().map(|range| (range.start, range.end)), (0, 1))
        };
        self.0.iter().map(|block| ends(block).map(|(start, end)| start..end)).collect()
    }
}

/// A region's kernel, which is given a cell's extra fields `X`. It gives what is added to the cell's derivative, and then theirs.
pub struct Extra<K, X, const LOW: usize, const HIGH: usize>(
    pub(crate) K,
    pub(crate) PhantomData<fn() -> X>,
);

impl<W: Real, E, const D: usize, C, S, K, X, const LOW: usize, const HIGH: usize>
    Passes<W, E, D, C, S> for Extra<K, X, LOW, HIGH>
where
    K: Fn(Site<'_, E, D, C, S, [W; 0]>, X) -> (E, X),
    E: Element<W, Number = W>,
    X: Element<W, Number = W>,
{
    type Result = Pair<E, X>;
    type Reduced = ();
    const GIVEN: usize = X::FIELDS;
    const REACH: [usize; 2] = [LOW, HIGH];

    fn reduced(&self) {}

    #[inline(always)]
    fn last(&self, time: f64, stage: &S, visitor: impl Visitor<W, W>) {
        let call = inlined!(|kernel: &K, at: At<'_>| {
            // SAFETY: these are the types and the reach that it declares, and the cell's own extra fields stand for the pass before.
            let (site, extra) = unsafe {
                (
                    Site::new::<W, Reach<LOW, HIGH>>(&at, time, stage, &()),
                    gather(&at.row().passed, at.shift([0; 3])),
                )
            };
            let (cell, extra) = kernel(site, extra);
            Pair(cell, extra)
        });
        visitor.visit(&self.0, call);
    }
}
