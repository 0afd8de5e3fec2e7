//! The rows that one call of a kernel runs on. These few lines are compiled with the kernel, so that a row costs no call through `dyn`.

use crate::boxes::{Block, wrap};
use crate::memory::{Sheet, Strip, prefetch};
use alloc::vec::Vec;
use core::ops::Range;

/// A block of cells, as strips of its rows.
pub struct Strips<'a> {
    pub(crate) sheet: Sheet<'a>,
    pub(crate) block: &'a Block,
    /// The end of the last strip, or at first the block's first cell.
    pub(crate) at: [isize; 3],
    /// The length of each axis that wraps around, and 0 for any other.
    pub(crate) periods: [isize; 3],
    /// The cells that are done between two prefetches.
    pub(crate) piece: isize,
    /// The addresses that the next block will touch, and the bytes of them to ask for with each cell, in sixteenths.
    pub(crate) ahead: &'a mut Vec<Range<usize>>,
    pub(crate) pace: usize,
}

impl<'a> Strips<'a> {
    /// The next strip, if there is one.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<&Strip<'a>> {
        let ([planes, rows, cells], [z, j, k]) = (self.block, &mut self.at);
        if *k >= cells.end {
            if *j + 1 < rows.end {
                *j += 1;
            } else if *z + 1 < planes.end {
                (*z, *j) = (*z + 1, rows.start);
                self.sheet.next_plane();
            } else {
                return None;
            }
            *k = cells.start;
        }
        let index =
            [wrap(*z, self.periods[0]), wrap(*j, self.periods[1]), wrap(*k, self.periods[2])];
        let mut length = if cells.end - *k < 2 * self.piece { cells.end - *k } else { self.piece };
        if self.periods[2] > 0 {
            length = length.min(self.periods[2] - index[2]);
        }
        let place = [*j - rows.start, *k - cells.start];
        *k += length;

        let mut bytes = (length as usize * self.pace / 16 + 1).next_multiple_of(64);
        while let (Some(span), true) = (self.ahead.last_mut(), bytes > 0) {
            let share = bytes.min(span.len());
            prefetch(span.start..span.start + share);
            (span.start, bytes) = (span.start + share, bytes - share);
            self.ahead.pop_if(|span| span.start == span.end);
        }
        Some(self.sheet.strip(place, length, index))
    }
}
