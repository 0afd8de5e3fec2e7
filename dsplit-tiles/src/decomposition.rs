//! Which cells of the whole problem each process holds.

use crate::boxes::{Block, contains, lengths, meet, row, volume};
use crate::host::Ranks;
use crate::order::Order;
use crate::problem::Problem;
use crate::region::Region;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

/// Which box of the grid each process holds. It means nothing until the state has been checked against it.
///
/// The engine's axes may be the problem's in another order, so that its rows are long. The public methods take the problem's.
#[derive(Default)]
pub struct Decomposition {
    pub(crate) order: Order,
    /// Cells in this process's arrays from one cell to the next, along each axis.
    pub(crate) strides: [isize; 3],
    /// Where the arrays have this process's first cell, and how many cells they have with their padding.
    first: isize,
    pub(crate) stored: usize,
    pub(crate) shape: [isize; 3],
    /// The shape as it was given, in the problem's order. It may be too large to hold.
    whole: [usize; 3],
    pub(crate) periodic: [bool; 3],
    pub(crate) own: Block,
    /// The cells in this process's state when it was drawn, and those in all.
    pub(crate) cells: Option<usize>,
    pub(crate) all: usize,
    /// The block of each rank, if there are ranks.
    pub(crate) blocks: Vec<Block>,
    pub(crate) rank: usize,
    /// Whether this process's block lies in the grid, and in no other's.
    pub(crate) apart: bool,
    pub(crate) region: Region,
}

/// Cells in a layer of the first axis.
fn layer(problem: &Problem, shape: [usize; 3]) -> usize {
    shape[problem.axes()[0] + 1..].iter().fold(1, |cells, &length| cells.saturating_mul(length))
}

fn signed(number: usize) -> isize {
    number.try_into().unwrap_or(isize::MAX)
}

impl Decomposition {
    /// Whether it was made for this problem, with so many cells in this process.
    pub fn is_current(&self, problem: &Problem, cells: usize) -> bool {
        self.cells == Some(cells) && self.periodic == self.order.turned(problem.periodic())
    }

    /// The cells in all processes.
    pub fn all(&self) -> usize {
        self.all
    }

    /// The cells in one of this process's arrays, with any padding.
    pub fn stored(&self) -> usize {
        self.stored
    }

    /// Where such an array has this process's `k`th cell.
    pub fn place(&self, k: usize) -> usize {
        let own = self.order.upright(self.own.clone());
        self.offset(self.order.turned(row(&own, k / own[2].len()))) as usize + k % own[2].len()
    }

    /// The cells of the region: in this process, and in all.
    pub fn in_region(&self) -> [usize; 2] {
        [self.region.own, self.region.all]
    }

    /// This process's box.
    pub fn own(&self) -> [Range<usize>; 3] {
        self.order.upright(self.own.clone()).map(|range| range.start as usize..range.end as usize)
    }

    /// The cells along each axis.
    pub fn shape(&self) -> [usize; 3] {
        self.order.upright(self.shape).map(|length| length as usize)
    }

    /// Two counts of cells that should be equal, if any differ: that of a state, and that of the grid or its box.
    pub fn mismatch(&self, problem: &Problem, boxed: bool) -> Option<[usize; 2]> {
        let (cells, layer) = (self.cells.unwrap_or(0), layer(problem, self.whole));
        let own = if boxed { volume(&self.own) } else { cells.next_multiple_of(layer.max(1)) };
        [[self.all, layer.saturating_mul(self.whole[problem.axes()[0]])], [cells, own]]
            .into_iter()
            .find(|[state, other]| state != other)
    }

    /// Whether this process's box lies in the grid, and in no other's.
    pub fn is_apart(&self) -> bool {
        self.apart
    }

    /// Where this process has a cell of the whole problem, if it does.
    pub fn find(&self, place: [usize; 3]) -> Option<usize> {
        let at = self.order.turned(place.map(signed));
        contains(&self.own, at).then(|| self.offset(at) as usize)
    }

    /// Where it has each of its cells that lie at this index along an axis.
    pub fn layer(&self, axis: usize, at: usize) -> impl Iterator<Item = usize> {
        let own = self.order.upright(self.own.clone());
        let mut layer = own.clone();
        layer[axis] = signed(at)..signed(at).saturating_add(1);
        meet(&layer, &own).into_iter().flat_map(move |layer| {
            let width = layer[2].len();
            let starts = (0..volume(&layer) / width)
                .map(move |k| self.offset(self.order.turned(row(&layer, k))) as usize);
            starts.flat_map(move |start| start..start + width)
        })
    }

    /// Where this process's arrays have one of its cells.
    #[inline(always)]
    pub(crate) fn offset(&self, [z, j, k]: [isize; 3]) -> isize {
        let ([planes, rows, cells], [plane, row, step]) = (&self.own, self.strides);
        self.first + (z - planes.start) * plane + (j - rows.start) * row + (k - cells.start) * step
    }

    /// The numbers from one field of a spill to the next, and those of them that come before its first cell.
    ///
    /// Large allocations all start at one place in a page. Arrays that are streamed together must not, or they compete for the cache.
    pub(crate) fn pitch(&self, problem: &Problem) -> [usize; 2] {
        let (page, skew) = (4096 / problem.number.max(1), 17 * 64 / problem.number.max(1));
        match self.stored / 64 > page && page > 0 {
            true => [self.stored.next_multiple_of(page) + skew, skew],
            false => [self.stored, 0],
        }
    }

    /// Asks every process what it holds. One that names no box has the next layers of the first axis.
    pub(crate) fn gather(
        &mut self,
        problem: &Problem,
        ranks: &mut dyn Ranks,
        cells: usize,
        shape_for: &dyn Fn(usize) -> [usize; 3],
    ) {
        let (layer, given, several) =
            (layer(problem, shape_for(cells)).max(1), ranks.block(), ranks.rank().is_some());
        let [z, j, k] = given.clone().unwrap_or_default();
        let mine = [cells, given.is_some().into(), z.start, z.end, j.start, j.end, k.start, k.end];
        let shape = shape_for(cells).map(signed);
        (self.cells, self.all, self.rank) = (Some(cells), 0, ranks.rank().unwrap_or(0));
        self.blocks.clear();
        // Every process must choose the same order, and the length of a line is not known yet.
        self.order = Order::of(problem, shape);
        ranks.gather(mine, &mut |rank, [cells, given, bounds @ ..]| {
            let layers = [self.all, self.all + cells].map(|cells| signed(cells / layer));
            let block: Block = from_fn(|axis| match given {
                1 => signed(bounds[2 * axis])..signed(bounds[2 * axis + 1]),
                _ if axis == problem.axes()[0] => layers[0]..layers[1],
                _ => 0..shape[axis],
            });
            let block = self.order.turned(block);
            if rank == self.rank {
                self.own = block.clone();
            }
            self.blocks.extend(Some(block).filter(|_| several));
            self.all += cells;
        });
        self.whole = shape_for(self.all);
        (self.shape, self.periodic) =
            (self.order.turned(self.whole.map(signed)), self.order.turned(problem.periodic()));
        let own = self.order.upright(lengths(&self.own));
        let [planes, rows, cells] = from_fn(|axis| {
            problem.padding[axis].into_iter().fold(own[axis], usize::saturating_add)
        });
        let strides = [rows.saturating_mul(cells), cells, 1];
        self.strides = self.order.turned(strides.map(signed));
        self.first = signed(
            (0..3)
                .map(|axis| problem.padding[axis][0].saturating_mul(strides[axis]))
                .fold(0, usize::saturating_add),
        );
        self.stored = planes.saturating_mul(strides[0]);
        self.region.lay_out(&problem.boxes, self.order, &self.own);
        let mut others = self.blocks.iter().enumerate().filter(|&(rank, _)| rank != self.rank);
        let inside = self.own.iter().zip(self.shape).all(|(range, length)| range.end <= length);
        self.apart = volume(&self.own) == 0
            || (inside && others.all(|(_, other)| meet(other, &self.own).is_none()));
    }

    /// Whether a block finds what is beyond one end of an axis at its own other end.
    #[inline(always)]
    pub(crate) fn wraps(&self, block: &Block, axis: usize) -> bool {
        self.periodic[axis] && block[axis].end - block[axis].start == self.shape[axis]
    }

    /// A block with the halo that other processes must give it.
    pub(crate) fn surroundings(&self, block: &Block, halo: isize) -> Block {
        from_fn(|axis| {
            let grown = block[axis].start - halo..block[axis].end + halo;
            match self.periodic[axis] && !self.wraps(block, axis) {
                true => grown,
                false => grown.start.max(0)..grown.end.min(self.shape[axis]),
            }
        })
    }

    /// The number in the whole problem of one of this process's cells.
    pub fn number(&self, cell: usize) -> usize {
        let (own, [_, rows, cells]) =
            (self.order.upright(self.own.clone()), self.order.upright(self.shape));
        let [z, j, k] = row(&own, cell / own[2].len());
        ((z * rows + j) * cells + k) as usize + cell % own[2].len()
    }
}
