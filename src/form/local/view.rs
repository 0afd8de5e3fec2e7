//! Cells that lie with their fields apart, and how a kernel gets them whole.

#![allow(unsafe_code)]

use crate::scalar::{Element, Time};
use dsplit_tiles::{Row, View};

/// Gathers the cell at `offset`. Once this is inlined, the optimiser sees one plain load for each
/// field that is used, and neighbouring cells are neighbouring numbers.
///
/// # Safety
///
/// The ring must hold an `E` there.
#[inline(always)]
pub unsafe fn gather<W: Time, E: Element<W>>(view: &View, offset: [isize; 3]) -> E {
    let (first, stride) = (view.address(size_of::<E::Number>(), offset), view.field());
    // SAFETY: the caller's promise.
    E::from_fields(inlined!(|field| unsafe {
        first.offset(field as isize * stride).cast::<E::Number>().read()
    }))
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
