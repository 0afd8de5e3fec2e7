//! One layer of ghost cells, and the cells within it.

use crate::boxes::{Block, wrap};
use crate::memory::{Patch, Place, Rings};

/// One layer of ghost cells, in some planes of a ring.
pub struct Face<'a> {
    /// Which of the problem's own axes it lies beyond, and whether at the high end.
    pub side: (usize, bool),
    /// How far it is beyond the edge, from 1.
    pub distance: usize,
    /// That of the kernel which will read it.
    pub moment: usize,
    /// Whether they are those of the coefficients, and not of a register.
    pub coefficients: bool,
    /// The cells along each axis of the whole problem.
    pub shape: [isize; 3],
    pub(crate) rings: &'a Rings<'a>,
    /// Its cells in the whole problem, and the first of them in the ring.
    pub(crate) cells: &'a Block,
    pub(crate) first: Place,
    /// One cell towards the inside.
    pub(crate) inwards: [isize; 3],
    pub(crate) periods: [isize; 3],
}

impl<'a> Face<'a> {
    /// How many planes it is in.
    #[inline]
    pub fn planes(&self) -> usize {
        self.cells[0].len()
    }

    /// The cells that lie `back` further in than the ghosts, from one of its planes on.
    #[inline]
    pub fn layer(&self, plane: usize, back: usize) -> impl Iterator<Item = Patch<'a>> + use<'a> {
        let (Place { ring, at: [z, j, k] }, [dz, dj, dk], back) =
            (self.first, self.inwards, back as isize);
        let ([_, rows, cells], at) =
            (self.cells, [z + plane as isize + dz * back, j + dj * back, k + dk * back]);
        self.rings
            .patches(Place { ring, at }, [rows.end - rows.start, cells.end - cells.start])
            .take(self.planes() - plane)
    }

    /// The place in the whole problem of the ghost in a plane, a row and a column.
    #[inline]
    pub fn position(&self, offset: [usize; 3]) -> [isize; 3] {
        [0, 1, 2]
            .map(|axis| wrap(self.cells[axis].start + offset[axis] as isize, self.periods[axis]))
    }
}
