//! Cells that lie with their fields apart, and how a kernel gets them whole.

#![allow(unsafe_code)]

use crate::scalar::{Element, Time};

/// A place in a ring of planes. A plane holds each field in turn, as rows. Strides are in bytes.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The first field of the cell, in the ring's first plane.
    pub start: *mut u8,
    /// The plane that the cell is really in, and how many there are.
    pub slot: isize,
    pub depth: isize,
    pub plane: isize,
    pub field: isize,
    pub row: isize,
}

impl View {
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

    /// Gathers the cell at `offset`. Once this is inlined, the optimiser sees one plain load for each
    /// field that is used, and neighbouring cells are neighbouring numbers.
    ///
    /// # Safety
    ///
    /// The ring must hold an `E` there.
    #[inline(always)]
    pub unsafe fn read<W: Time, E: Element<W>>(&self, offset: [isize; 3]) -> E {
        let first = self.address(size_of::<E::Number>(), offset);
        // SAFETY: the caller's promise.
        E::from_fields(
            #[inline(always)]
            |field| unsafe { first.offset(field as isize * self.field).cast::<E::Number>().read() },
        )
    }
}

/// What a kernel may read, at the first cell of a row.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub cells: View,
    pub coefficients: View,
    /// The result of the pass before.
    pub passed: View,
    /// The cell's place in the whole problem. The row does not wrap around a periodic axis.
    pub index: [isize; 3],
}

/// One cell of a row, around which all that the kernel has declared can be read.
#[derive(Clone, Copy)]
pub struct At<'a> {
    row: &'a Row,
    along: isize,
}

impl<'a> At<'a> {
    /// # Safety
    ///
    /// While it lives, the views must hold all that the kernel it is given to has declared.
    #[inline(always)]
    pub unsafe fn new(row: &'a Row, along: usize) -> Self {
        Self { row, along: along as isize }
    }

    #[inline(always)]
    pub fn row(self) -> &'a Row {
        self.row
    }

    #[inline(always)]
    pub fn index(self) -> [isize; 3] {
        self.shift(self.row.index)
    }

    /// An offset from this cell, as one from the first of the row.
    #[inline(always)]
    pub fn shift(self, [z, j, k]: [isize; 3]) -> [isize; 3] {
        [z, j, k + self.along]
    }
}
