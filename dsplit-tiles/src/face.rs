//! One layer of ghost cells, and the cells within it.

use crate::boxes::{Block, wrap};
use crate::memory::{Patch, Place, Rings, View};
use crate::order::Order;
use core::ops::Range;

/// What a layer of ghost cells belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ghosts {
    /// A register.
    Cells,
    /// The coefficients.
    Coefficients,
    /// The solution of the global operation.
    Solution,
}

/// One layer of ghost cells, in some planes of a ring.
pub struct Face<'a> {
    /// Which of the problem's own axes it lies beyond, and whether at the high end.
    pub side: (usize, bool),
    /// The fields that are to be filled. No other may be written.
    pub fields: Range<usize>,
    /// How far it is beyond the edge, from 1.
    pub distance: usize,
    /// The moment of the kernel that will read the ghosts.
    pub moment: usize,
    /// What they belong to.
    pub of: Ghosts,
    /// The cells along each axis of the whole problem.
    pub shape: [isize; 3],
    pub(crate) rings: &'a Rings<'a>,
    /// Its cells in the whole problem, and the first of them in the ring.
    pub(crate) cells: &'a Block,
    pub(crate) first: Place,
    /// One cell towards the inside.
    pub(crate) inwards: [isize; 3],
    pub(crate) periods: [isize; 3],
    pub(crate) order: Order,
}

impl<'a> Face<'a> {
    /// How many planes it is in.
    #[inline]
    fn planes(&self) -> usize {
        self.cells[0].len()
    }

    /// The ghosts in one of its planes, or the cells that lie `back` further in, with as many more `planes` as a patch can have.
    #[inline(always)]
    fn slab(&self, plane: usize, back: usize, planes: usize) -> (Patch<'a>, isize) {
        let (Place { ring, at: [z, j, k] }, [dz, dj, dk], back) =
            (self.first, self.inwards, back as isize);
        let ([_, rows, cells], at) =
            (self.cells, [z + plane as isize + dz * back, j + dj * back, k + dk * back]);
        self.rings.slab(
            Place { ring, at },
            [rows.end - rows.start, cells.end - cells.start],
            planes as isize,
        )
    }

    /// Calls `each(ghosts, cells)` on patches of one size, for all the ghosts and the cells that lie `back` further in.
    #[inline(always)]
    pub fn pairs(&self, back: usize, mut each: impl FnMut(Patch<'a>, Patch<'a>)) {
        let mut plane = 0;
        while plane < self.planes() {
            let ((ghosts, planes), (cells, _)) = (
                self.slab(plane, 0, self.planes() - plane),
                self.slab(plane, back, self.planes() - plane),
            );
            assert!(ghosts.size() == cells.size(), "a ghost has its cell");
            each(ghosts, cells);
            plane += planes as usize;
        }
    }

    /// Gives the ghosts the bytes of the cells that lie `back` further in.
    pub(crate) fn copy(&self, back: usize) {
        self.pairs(back, |ghosts, cells| {
            ghosts.only(&self.fields).copy_from(&cells.only(&self.fields))
        });
    }

    /// Gives the ghosts the values of their mirror images.
    pub fn mirror(&self) {
        self.copy(2 * self.distance - 1);
    }

    /// Calls `each` with all the ghosts, in lines that are as long as they can be.
    #[inline(always)]
    pub fn lines(&self, mut each: impl FnMut(&GhostLine<'_, 'a>)) {
        let mut plane = 0;
        while plane < self.planes() {
            let (ghosts, planes) = self.slab(plane, 0, self.planes() - plane);
            let ([_, rows, length], down) = (ghosts.size(), usize::from(planes == 1));
            let (lines, count, axis) =
                if rows > length { (length, rows, down) } else { (rows, length, 2) };
            for line in 0..lines {
                let (mut offset, start) =
                    ([plane, 0, 0], if axis == 2 { [line, 0] } else { [0, line] });
                (offset[down], offset[2]) = (offset[down] + start[0], start[1]);
                each(&GhostLine {
                    face: self,
                    slab: [plane, planes as usize],
                    start,
                    offset,
                    axis,
                    count,
                });
            }
            plane += planes as usize;
        }
    }
}

/// Ghosts that follow each other along one axis.
pub struct GhostLine<'f, 'a> {
    face: &'f Face<'a>,
    /// The first plane of its slab and their number, and its first row and cell there.
    slab: [usize; 2],
    start: [usize; 2],
    /// Its first ghost's place in the face, and the axis that it runs along. Both are on the engine's axes.
    offset: [usize; 3],
    axis: usize,
    count: usize,
}

impl GhostLine<'_, '_> {
    /// How many ghosts it has.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The first of the ghosts, or of the cells that lie `back` further in, with the bytes from each to the next.
    #[inline(always)]
    pub fn cells(&self, back: usize) -> (View, usize) {
        let ((patch, _), [row, cell]) =
            (self.face.slab(self.slab[0], back, self.slab[1]), self.start);
        let ([_, rows, length], number) = (patch.size(), patch.number());
        let (step, room) = if self.axis == 2 { (number, length) } else { (patch.stride(), rows) };
        assert!(room == self.count && row < rows, "a ghost has its cell");
        (patch.view().moved(0, (row * patch.stride() + cell * number) as isize), step)
    }

    /// What each ghost adds to the place of the one before, and the ghosts whose place along the line is on the grid.
    #[inline(always)]
    pub fn direction(&self) -> ([isize; 3], Range<isize>) {
        let (Face { cells, order, shape, .. }, mut step) = (self.face, [0; 3]);
        step[self.axis] = 1;
        let first = cells[self.axis].start + self.offset[self.axis] as isize;
        (order.upright(step), -first..order.turned(*shape)[self.axis] - first)
    }

    /// The place of one of the line's ghosts in the whole problem.
    #[inline]
    pub fn position(&self, ghost: usize) -> [isize; 3] {
        let (Face { cells, periods, order, .. }, mut offset) = (self.face, self.offset);
        offset[self.axis] += ghost;
        order.upright(
            [0, 1, 2].map(|axis| wrap(cells[axis].start + offset[axis] as isize, periods[axis])),
        )
    }
}
