//! The rows that one call of a kernel runs on. These few lines are compiled with the kernel, so that a row costs no call through `dyn`.

use crate::boxes::{Block, wrap};
use crate::memory::{Sheet, Strip, prefetch};
use crate::order::Order;
use alloc::vec::Vec;
use core::ops::Range;

/// A block of cells, as strips of its rows.
pub struct Strips<'a> {
    pub(crate) sheet: &'a mut Sheet<'a>,
    pub(crate) block: &'a Block,
    /// The end of the last strip, or at first the block's first cell.
    pub(crate) at: [isize; 3],
    /// The rows in that strip, and whether they are planes.
    pub(crate) rows: isize,
    pub(crate) flat: bool,
    pub(crate) order: Order,
    /// The length of each axis that wraps around, and 0 for any other.
    pub(crate) periods: [isize; 3],
    /// The cells that are done between two prefetches.
    pub(crate) piece: isize,
    /// The addresses that the next block will touch, and the bytes of them to ask for with each cell, in sixteenths.
    pub(crate) ahead: &'a mut Vec<Range<usize>>,
    pub(crate) pace: usize,
}

impl<'a> Strips<'a> {
    /// Whether the problem's axes are in another order than the engine's.
    #[inline(always)]
    pub fn is_turned(&self) -> bool {
        self.order != Order::PLAIN
    }

    /// The next strip, if there is one.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<&Strip<'a>> {
        let ([planes, rows, cells], [z, j, k]) = (self.block, &mut self.at);
        if *k >= cells.end {
            let skipped = if self.flat { self.rows } else { 1 };
            if *j + self.rows < rows.end {
                *j += self.rows;
            } else if *z + skipped < planes.end {
                (*z, *j) = (*z + skipped, rows.start);
                self.sheet.skip(skipped);
            } else {
                return None;
            }
            *k = cells.start;
        }
        let index =
            [wrap(*z, self.periods[0]), wrap(*j, self.periods[1]), wrap(*k, self.periods[2])];
        let piece = if self.ahead.is_empty() { isize::MAX / 2 } else { self.piece };
        let mut length = if cells.end - *k < 2 * piece { cells.end - *k } else { piece };
        if self.periods[2] > 0 {
            length = length.min(self.periods[2] - index[2]);
        }
        if *k == cells.start {
            let (axis, left) = if self.flat { (0, planes.end - *z) } else { (1, rows.end - *j) };
            let unwrapped =
                if self.periods[axis] > 0 { self.periods[axis] - index[axis] } else { left };
            self.rows = left.min(unwrapped);
            if self.rows > 1 && self.rows * (cells.end - *k) > piece {
                self.rows = (piece / (cells.end - *k)).max(1);
            }
        }
        let strip =
            self.sheet.strip([*j - rows.start, *k - cells.start], [self.rows, length], index);
        (*k, self.rows) = (*k + length, strip.rows().0 as isize);

        let mut bytes = ((self.rows * length) as usize * self.pace / 16 + 1).next_multiple_of(64);
        while let (Some(span), true) = (self.ahead.last_mut(), bytes > 0) {
            let share = bytes.min(span.len());
            prefetch(span.start..span.start + share);
            (span.start, bytes) = (span.start + share, bytes - share);
            self.ahead.pop_if(|span| span.start == span.end);
        }
        Some(strip)
    }
}
