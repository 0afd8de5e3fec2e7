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
    /// Where its first cell lies in the grid, if it holds the extra fields of a region.
    pub extra: Option<[usize; 3]>,
}

impl Section {
    /// Its real numbers: in this process, and in all.
    pub fn numbers(&self) -> [usize; 2] {
        let own: usize = self.own.iter().map(Range::len).product();
        [own, self.shape.iter().product()].map(|cells| cells * self.parts)
    }

    /// The place among all the section's numbers of this process's `k`th.
    pub fn place(&self, k: usize) -> usize {
        let [planes, rows, cells] = &self.own;
        let (row, along) = (k / (cells.len() * self.parts), k % (cells.len() * self.parts));
        let row = (planes.start + row / rows.len()) * self.shape[1] + rows.start + row % rows.len();
        (row * self.shape[2] + cells.start) * self.parts + along
    }
}

/// The solution of a global operation. The next call may start from it, so it is a piece of the run's memory.
pub trait Solved {
    /// Allocates it unless a step has, and any copy that this level of splitting will keep.
    fn make_room(&mut self, level: Option<usize>) -> Result<(), crate::ErrorKind>;
    /// Copies the solution to the place of this level, or else back.
    fn copy(&mut self, level: usize, keep: bool);
    /// Makes it zero, as it is before the first step.
    fn clear(&mut self);
    fn section(&self) -> Section;
    /// One of this process's numbers.
    #[cfg(feature = "output")]
    fn get(&mut self, k: usize) -> f64;
    #[cfg(feature = "output")]
    fn set(&mut self, k: usize, value: f64);
}
