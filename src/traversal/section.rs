//! Where a process's components lie in the whole state.

use core::ops::Range;

/// An array of cells. A state's components are those of its `own` box of each section in turn, in row-major order.
#[derive(Clone, Debug)]
pub struct Section {
    /// The cells along each of three axes, in all processes.
    pub shape: [usize; 3],
    pub own: [Range<usize>; 3],
    /// The real numbers in a cell.
    pub parts: usize,
    /// Whether it holds the extra fields of a region.
    #[cfg_attr(not(feature = "output"), expect(dead_code, reason = "only files ask"))]
    pub extra: bool,
}

impl Section {
    /// Its real numbers: in this process, and in all.
    pub fn numbers(&self) -> [usize; 2] {
        let own: usize = self.own.iter().map(Range::len).product();
        [own, self.shape.iter().product()].map(|cells| cells * self.parts)
    }

    /// The place among all of them of this process's `k`th.
    pub fn place(&self, k: usize) -> usize {
        let [planes, rows, cells] = &self.own;
        let (row, along) = (k / (cells.len() * self.parts), k % (cells.len() * self.parts));
        let row = (planes.start + row / rows.len()) * self.shape[1] + rows.start + row % rows.len();
        (row * self.shape[2] + cells.start) * self.parts + along
    }
}

/// The solution of a global operation. The next call may start from it, so a checkpoint keeps it.
#[cfg(feature = "output")]
pub trait Solved {
    fn section(&self) -> Section;

    /// Allocates it, unless a step has. Returns whether there was the memory.
    fn make_room(&mut self) -> bool;

    /// One of this process's numbers. It is 0 before the first step.
    fn get(&mut self, k: usize) -> f64;

    fn set(&mut self, k: usize, value: f64);
}
