//! The strips of a ring that kernels run on.

use core::marker::PhantomData;

/// Rows of a plane that have been checked for one kernel.
pub struct Sheet<'a> {
    pub(super) strip: Strip<'a>,
    pub(super) starts: [*mut u8; 5],
    pub(super) size: [isize; 2],
    pub(super) number: isize,
}

impl<'a> Sheet<'a> {
    /// So many cells from its row `j` and cell `k`, which has this `index` in the whole problem.
    #[inline(always)]
    pub fn strip(&mut self, [j, k]: [isize; 2], length: isize, index: [isize; 3]) -> &Strip<'a> {
        assert!(
            (j | k | length) >= 0 && j < self.size[0] && length <= self.size[1] - k,
            "a strip lies in its sheet"
        );
        let (Strip { row, dst, base, .. }, starts) = (&mut self.strip, self.starts);
        let offset = j * dst.row + k * self.number;
        for (view, start) in [&mut row.cells, &mut row.coefficients, &mut row.passed, dst, base]
            .into_iter()
            .zip(starts)
        {
            view.start = start.wrapping_offset(offset);
        }
        (self.strip.row.index, self.strip.length) = (index, length as usize);
        &self.strip
    }

    /// Goes on to the same rows of the next plane.
    #[inline(always)]
    pub fn next_plane(&mut self) {
        let Strip { row, dst, base, .. } = &mut self.strip;
        [&mut row.cells, &mut row.coefficients, &mut row.passed, dst, base]
            .into_iter()
            .for_each(View::next_plane);
    }
}

/// A place in a ring. Strides are in bytes.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The first field of the cell, in the ring's first plane.
    pub(super) start: *mut u8,
    /// The plane that the cell is really in, and how many there are.
    pub(super) slot: isize,
    pub(super) depth: isize,
    pub(super) plane: isize,
    pub(super) field: isize,
    pub(super) row: isize,
}

impl View {
    /// A lone row, with so many bytes from each `field` to the next.
    #[inline(always)]
    pub fn of_row(start: *mut u8, field: isize) -> Self {
        Self { start, slot: 0, depth: 1, plane: 0, field, row: 0 }
    }

    #[inline(always)]
    pub(super) fn next_plane(&mut self) {
        self.slot = if self.slot + 1 < self.depth { self.slot + 1 } else { 0 };
    }

    /// One field of the cell at `offset`, for numbers of the type `N`.
    #[inline(always)]
    pub fn number<N>(&self, offset: [isize; 3], field: usize) -> *mut N {
        self.address(size_of::<N>(), offset).wrapping_offset(field as isize * self.field).cast()
    }

    /// The first field of the cell at `offset`, where a field has `number` bytes. `offset[0]` is at most the depth.
    #[inline(always)]
    pub fn address(&self, number: usize, [z, j, k]: [isize; 3]) -> *mut u8 {
        let slot = match self.slot + z {
            slot if z > 0 && slot >= self.depth => slot - self.depth,
            slot if z < 0 && slot < 0 => slot + self.depth,
            slot => slot,
        };
        self.start
            .wrapping_offset(slot * self.plane + j * self.row)
            .wrapping_offset(k * number as isize)
    }

    /// Bytes from one field to the next.
    #[inline(always)]
    pub fn field(&self) -> isize {
        self.field
    }
}

/// What a kernel may read, at the first cell of a strip.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The argument.
    pub cells: View,
    /// The coefficients, if the problem has any.
    pub coefficients: View,
    /// The result of the pass before, if there is one.
    pub passed: View,
    /// The cell's place in the whole problem. A strip does not wrap around a periodic axis.
    pub index: [isize; 3],
}

/// Cells of one row, around which all that the problem declares for a kernel can be read, with room for its result.
///
/// That room overlaps nothing that is read.
#[derive(Clone, Copy, Debug)]
pub struct Strip<'a> {
    pub(super) row: Row,
    pub(super) dst: View,
    pub(super) base: View,
    pub(super) length: usize,
    pub(super) borrow: PhantomData<&'a mut [u8]>,
}

impl Strip<'_> {
    /// # Safety
    ///
    /// It must be what the type promises, for the kernel that it is given to.
    #[inline(always)]
    pub unsafe fn new(row: Row, [dst, base]: [View; 2], length: usize) -> Self {
        Self { row, dst, base, length, borrow: PhantomData }
    }

    /// What the kernel reads.
    #[inline(always)]
    pub fn row(&self) -> &Row {
        &self.row
    }

    /// Where its result goes.
    #[inline(always)]
    pub fn dst(&self) -> &View {
        &self.dst
    }

    /// The register that a slope is added to, if the stage has one. Otherwise the argument.
    #[inline(always)]
    pub fn base(&self) -> &View {
        &self.base
    }

    /// How many cells it has.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.length
    }
}
