//! How a part is cut up for one segment, and where each buffer lies in its group's memory.
//!
//! A *part* is a box of cells that one *group* of threads does. It cuts that into *bricks* along
//! the second axis, or along its rows if they are few, which overlap by the halo. A brick is crossed by a front, a
//! *block* of planes at a time, and each buffer is a ring of just the planes that are in use. With three
//! axes, a block is crossed in turn a *chunk* of rows at a time, and a group shares out the chunks.
//!
//! A short periodic first axis is *cyclic*: the rings hold all its planes, and each task goes round once, from the plane of
//! its own lag. It ends on the planes that the task before it began with, so there is no halo, and nothing is computed twice.

use crate::boxes::{Block, wrap};
use crate::memory::{Ring, Rows};
use crate::placements::Placements;
use crate::problem::Division;
use crate::task::Task;
use alloc::vec::Vec;

/// Bytes in a cache line.
pub const LINE: isize = 64;
/// Bytes of rings that the last level of cache is trusted to hold for one worker.
pub const SHARED: isize = 8 << 20;

#[derive(Debug, Default)]
pub struct Tiling {
    pub shape: [isize; 3],
    /// The length of each axis that wraps around, and 0 for any other.
    pub periods: [isize; 3],
    /// Periodic axes along which halos simply go on. Other periodic axes have ghosts, as edges do.
    pub endless: [bool; 3],
    /// The endless axes that a part spans, and whose low halo it loads before it stores the cells there.
    pub folds: [bool; 3],
    /// Whether the first axis has neither halos nor ghosts.
    pub cyclic: bool,
    /// Whether the state is small. It then needs no prefetches, and its rings may be as large as is fastest.
    pub resident: bool,
    /// The lengths of the largest part.
    pub part: [isize; 3],
    pub brick: isize,
    pub block: isize,
    /// The planes that a pass does at once, and whether each evaluation keeps its passes from block to block.
    pub batch: isize,
    pub carried: bool,
    /// If it is less than a whole brick.
    pub chunk: Option<isize>,
    /// For a group of several: the most chunks, and the `span` and `slack` of their pipeline.
    pub pipeline: [usize; 3],
    /// Cells that a kernel does between prefetches.
    pub strip: isize,
    /// Cells that a buffer has on either side of a brick.
    pub pad: [isize; 3],
    pub rows: Rows,
    /// The axis of bricks, and the longest reach of a task.
    pub across: usize,
    pub widest: isize,
    /// One for each buffer, then those of the passes, then any of a region, then one for measures.
    pub rings: Vec<Ring>,
    /// The first of a region's: one for the extra fields of each buffer, and then a plane for what its kernel gives.
    pub extras: usize,
    /// The bytes in a group's rings, and in each thread's own.
    pub bytes: [isize; 2],
    /// Cells of an array that one brick keeps for the next.
    pub seam: usize,
    /// The buffers that stay in their arrays.
    pub placements: Placements,
    /// For each `Use`, a bit for each buffer that uses its array at least that much.
    pub lent: [u32; 3],
    /// The cells that are measured at once.
    pub measured: isize,
}

impl Tiling {
    /// The place that one along an axis stands for.
    #[inline(always)]
    pub fn wrap(&self, axis: usize, at: isize) -> isize {
        wrap(at, self.periods[axis])
    }

    /// The plane of an array that one of a task stands for.
    #[inline(always)]
    pub fn cycled(&self, z: isize) -> isize {
        if self.cyclic { self.wrap(0, z) } else { z }
    }

    #[inline(always)]
    pub fn has_ghosts(&self, axis: usize) -> bool {
        !(self.endless[axis] || (axis == 0 && self.cyclic))
    }

    /// The most runs of one array that a block touches, and that are worth a prefetch.
    pub fn runs(&self) -> usize {
        (self.block.min(self.part[0]) * if self.across == 2 { self.part[1] } else { 1 }).min(256)
            as usize
    }

    /// The cells that a task does on a brick.
    #[inline(always)]
    pub fn region(&self, brick: &Block, task: &Task) -> Block {
        let [z, j, k] = self.grown(brick, task.margin);
        [if self.cyclic { task.lag..task.lag + self.shape[0] } else { z }, j, k]
    }

    /// A brick with a margin, as far as there are cells.
    #[inline(always)]
    pub fn grown(&self, brick: &Block, margin: isize) -> Block {
        let grow = |axis: usize| {
            let (start, end, margin) =
                (brick[axis].start, brick[axis].end, margin * self.rows.present[axis]);
            match self.endless[axis] {
                true => start - margin..end + margin,
                false => (start - margin).max(0)..(end + margin).min(self.shape[axis]),
            }
        };
        [grow(0), grow(1), grow(2)]
    }

    /// One of the bricks of a part, if it has so many.
    #[inline(always)]
    pub fn brick_of(&self, part: &Block, number: isize) -> Option<Block> {
        let (mut brick, whole) = (part.clone(), &part[self.across]);
        let start = Some(whole.start + number * self.brick).filter(|&start| start < whole.end)?;
        brick[self.across] = start..whole.end.min(start + self.brick);
        Some(brick)
    }

    /// Numbers that hold the rings of a division, wherever they are aligned.
    pub fn numbers(&self, Division { groups, members, .. }: Division) -> usize {
        let [shared, private] = self.bytes.map(|bytes| bytes as usize);
        (groups * (shared + members * private) + LINE as usize)
            .div_ceil(self.rows.number.max(1) as usize)
    }
}
