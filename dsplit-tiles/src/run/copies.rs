//! Cells that have been saved or received, and where to find one.

use crate::boxes::{Copied, find};
use crate::memory::{Array, Line};

/// Copies of the arrays that a segment reads with a halo, one after another.
pub struct Copies<'a> {
    pub array: Array<'a>,
    /// The cells that each has.
    pub cells: usize,
    pub patches: &'a [Copied],
}

impl<'a> Copies<'a> {
    #[inline(always)]
    pub fn find(&self, slot: usize, at: [isize; 3]) -> Found<'_, 'a> {
        let (cell, run) = find(self.patches, at);
        Found { array: &self.array, cell: (slot * self.cells) as isize + cell, step: 1, run }
    }
}

/// Where a cell is, and how many follow it in a row, each a `step` after the last.
pub struct Found<'s, 'a> {
    pub array: &'s Array<'a>,
    pub cell: isize,
    pub step: isize,
    pub run: isize,
}

impl<'a> Found<'_, 'a> {
    #[inline(always)]
    pub fn line(&self, count: isize) -> Line<'a> {
        self.array.every(self.step, self.cell, count as usize)
    }
}
