//! The boxes in which a problem has a kernel and fields of its own.
//!
//! A process's array of those fields holds its cells of each box in turn, in row-major order. In a tile, each register
//! has a second ring for them, and every task goes on to do the same there, on the pieces of its block that lie in a box.

use crate::boxes::{Block, Copied, contains, lengths, meet, offset, volume};
use crate::order::Order;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

#[derive(Default)]
pub struct Region {
    /// Along the engine's axes.
    boxes: Vec<Block>,
    /// This process's share of each, along the problem's.
    held: Vec<Copied>,
    order: Order,
    /// Its cells in this process, and in all.
    pub own: usize,
    pub all: usize,
}

impl Region {
    pub fn lay_out(&mut self, boxes: &[[Range<usize>; 3]], order: Order, own: &Block) {
        let signed = |at: usize| at.try_into().unwrap_or(isize::MAX);
        let boxes =
            boxes.iter().map(|block| from_fn(|k| signed(block[k].start)..signed(block[k].end)));
        *self = Self {
            boxes: boxes.map(|block| order.turned(block)).collect(),
            order,
            ..Self::default()
        };
        for block in &self.boxes {
            self.all = self.all.saturating_add(volume(block));
            if let Some(cells) = meet(block, own) {
                self.held.push(Copied { start: self.own, cells: order.upright(cells.clone()) });
                self.own = self.own.saturating_add(volume(&cells));
            }
        }
    }

    /// Calls `each` with the pieces of a block that lie in one box each. An axis with a period repeats them.
    #[inline]
    pub fn pieces(&self, block: &Block, periods: [isize; 3], mut each: impl FnMut(&Block)) {
        let turns = |axis: usize| match periods[axis] {
            0 => 0..1,
            period => {
                block[axis].start.div_euclid(period)..(block[axis].end - 1).div_euclid(period) + 1
            }
        };
        let [planes, rows, cells] = [0, 1, 2].map(turns);
        for z in planes {
            for turn in rows.clone().flat_map(|j| cells.clone().map(move |k| [z, j, k])) {
                for own in &self.boxes {
                    let piece: Block = from_fn(|axis| {
                        let shift = turn[axis] * periods[axis];
                        (own[axis].start + shift).max(block[axis].start)
                            ..(own[axis].end + shift).min(block[axis].end)
                    });
                    if piece.iter().all(|range| range.start < range.end) {
                        each(&piece);
                    }
                }
            }
        }
    }

    /// Where this process's arrays have a cell, the step to the next in its row, and how many follow it so.
    #[inline]
    pub fn find(&self, at: [isize; 3]) -> [isize; 3] {
        let upright = self.order.upright(at);
        let Copied { cells, start } = self
            .held
            .iter()
            .find(|held| contains(&held.cells, upright))
            .expect("only the region has extra fields");
        let [_, rows, length] = lengths(cells).map(|length| length as isize);
        let (step, end) = (
            self.order.turned([rows * length, length, 1])[2],
            self.order.turned(cells.clone())[2].end,
        );
        [*start as isize + offset(cells, upright), step, end - at[2]]
    }
}
