//! What the programs here share.

use std::ops::Range;

pub type Block<const D: usize> = [Range<usize>; D];

/// The numbers in the whole grid of a block's cells, in the order of its state.
pub fn cells<const D: usize>(shape: [usize; D], block: &Block<D>) -> Vec<usize> {
    let along = |cells: Vec<usize>, (length, range): (usize, &Range<usize>)| {
        cells.iter().flat_map(|cell| range.clone().map(move |at| cell * length + at)).collect()
    };
    shape.into_iter().zip(block).fold(vec![0], along)
}
