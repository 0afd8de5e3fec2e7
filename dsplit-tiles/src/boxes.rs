//! Boxes of cells, and copies of them that lie one after another in a buffer.

use core::array::from_fn;
use core::ops::Range;

/// A range of cells along each axis. Along a periodic one it may go on beyond the ends.
pub type Block = [Range<isize>; 3];

pub fn lengths(block: &Block) -> [usize; 3] {
    from_fn(|axis| block[axis].len())
}

pub fn volume(block: &Block) -> usize {
    lengths(block).into_iter().fold(1, usize::saturating_mul)
}

#[inline(always)]
pub fn contains([z, j, k]: &Block, at: [isize; 3]) -> bool {
    z.contains(&at[0]) && j.contains(&at[1]) && k.contains(&at[2])
}

/// The cells that are in both, if there are any.
pub fn meet(a: &Block, b: &Block) -> Option<Block> {
    let both = from_fn(|axis| a[axis].start.max(b[axis].start)..a[axis].end.min(b[axis].end));
    Some(both).filter(|both| volume(both) > 0)
}

/// Up to six blocks that make up what `outer` has beyond `inner`, which lies in it.
pub fn around(outer: Block, inner: Block) -> impl Iterator<Item = Block> {
    let side = move |side: usize| {
        let (cut, high) = (side / 2, side % 2 == 1);
        from_fn(|axis| match axis {
            _ if axis < cut => inner[axis].clone(),
            _ if axis > cut => outer[axis].clone(),
            _ if high => inner[axis].end..outer[axis].end,
            _ => outer[axis].start..inner[axis].start,
        })
    };
    (0..6).map(side).filter(|block| volume(block) > 0)
}

/// How many of a block's cells come before this one, in row-major order.
#[inline(always)]
pub fn offset([z, j, k]: &Block, at: [isize; 3]) -> isize {
    ((at[0] - z.start) * (j.end - j.start) + at[1] - j.start) * (k.end - k.start) + at[2] - k.start
}

/// The first cell of one of its rows, counted in the same order.
pub fn row([z, j, k]: &Block, row: usize) -> [isize; 3] {
    [z.start + (row / j.len()) as isize, j.start + (row % j.len()) as isize, k.start]
}

/// A copy of a block, which begins at cell `start` of a buffer.
#[derive(Clone)]
pub struct Copied {
    pub cells: Block,
    pub start: usize,
}

/// Where the buffer has a cell, and how many follow it in a row.
#[inline(always)]
pub fn find(patches: &[Copied], at: [isize; 3]) -> (isize, isize) {
    let Copied { cells, start } = patches
        .iter()
        .find(|patch| contains(&patch.cells, at))
        .expect("a halo is copied before it is read");
    (*start as isize + offset(cells, at), cells[2].end - at[2])
}

/// Where share `k` starts, if `layers` are shared as evenly as possible among `shares`.
pub fn share_start(layers: usize, shares: usize, k: usize) -> usize {
    k * (layers / shares) + k.min(layers % shares)
}

/// How many pieces of at most `most` make up a `length`.
pub fn pieces(length: isize, most: isize) -> isize {
    (length + most - 1) / most
}

/// A place on an axis that repeats with this `period`, or that does not if it is 0.
#[inline(always)]
pub fn wrap(at: isize, period: isize) -> isize {
    if at as usize >= period as usize && period > 0 { at.rem_euclid(period) } else { at }
}
