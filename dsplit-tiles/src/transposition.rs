//! What the caller is shown to apply the transposed derivative of f to one block.

use crate::boxes::{Block, wrap};
use crate::memory::{Place, Rings, View};
use core::array::from_fn;

/// A buffer of a transposed evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The stage at which the derivative is taken. It is valid twice the reach of f around the block, with one reach of ghosts.
    Stage,
    /// The coefficients, which are valid as far as the stage is.
    Coefficients,
    /// What the transpose is applied to. It is valid one reach around the block, as far as the grid has cells.
    Weights,
    /// What the result is added to. It is the result itself, if the program has named no other.
    Base,
    /// The result.
    Result,
}

/// One block of a transposed evaluation. Along a periodic axis, places go on beyond the ends.
pub struct Transposition<'a> {
    /// The cells to write.
    pub block: &'a Block,
    /// The box of cells that no other block of any process has. The rest are a margin.
    pub own: Block,
    /// The number of the evaluation.
    pub moment: usize,
    /// No two calls under way have the same.
    pub thread: usize,
    pub(crate) rings: &'a Rings<'a>,
    /// The ring of each operand, and how much later that of its extra fields comes.
    pub(crate) buffers: [usize; 5],
    pub(crate) extras: usize,
    pub(crate) origin: [isize; 3],
    /// The length of each periodic axis along which the rings have ghosts. Extra fields have none.
    pub(crate) ghosted: [isize; 3],
}

impl Transposition<'_> {
    #[inline(always)]
    fn view(&self, ring: usize, at: [isize; 3], size: [isize; 2], reach: isize) -> View {
        let at = from_fn(|axis| at[axis] - self.origin[axis]);
        self.rings.view(Place { ring, at }, size, [reach; 2])
    }

    /// So many rows and cells of a plane, around which a `reach` may be read. It panics unless the ring has room for them.
    #[inline(always)]
    pub fn cells(&self, operand: Operand, at: [isize; 3], size: [isize; 2], reach: isize) -> View {
        self.view(self.buffers[operand as usize], at, size, reach)
    }

    /// The extra fields of a row, which must lie in one box of the region.
    pub fn extras(&self, operand: Operand, at: [isize; 3], length: isize) -> View {
        let at = from_fn(|axis| wrap(at[axis], self.ghosted[axis]));
        self.view(self.extras + self.buffers[operand as usize], at, [1, length], 0)
    }
}
