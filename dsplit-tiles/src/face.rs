//! One layer of ghost cells, and the cells within it.

use crate::boxes::{Block, wrap};
use crate::memory::{Patch, Place, Rings};
use crate::order::Order;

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
    /// How far it is beyond the edge, from 1.
    pub distance: usize,
    /// That of the kernel which will read it.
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
    pub fn planes(&self) -> usize {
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

    /// Those of one plane alone.
    #[inline]
    pub fn layer(&self, plane: usize, back: usize) -> Patch<'a> {
        self.slab(plane, back, 1).0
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

    /// Gives the ghosts the bytes of their mirror images.
    pub fn mirror(&self) {
        self.pairs(2 * self.distance - 1, |ghosts, cells| ghosts.copy_from(&cells));
    }

    /// The place in the whole problem of the ghost in a plane, a row and a column.
    #[inline]
    pub fn position(&self, offset: [usize; 3]) -> [isize; 3] {
        let along =
            |axis: usize| wrap(self.cells[axis].start + offset[axis] as isize, self.periods[axis]);
        self.order.upright([0, 1, 2].map(along))
    }
}
