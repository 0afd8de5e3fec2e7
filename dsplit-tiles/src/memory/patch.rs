//! The patches of a ring that all other tasks work on.

use super::{View, copy_strided};
use core::marker::PhantomData;
use core::ops::Range;

/// A rectangle that is known to lie in one plane of a ring.
#[derive(Clone, Copy, Debug)]
pub struct Patch<'a> {
    pub(super) start: *mut u8,
    pub(super) field: isize,
    pub(super) row: isize,
    pub(super) fields: usize,
    pub(super) rows: usize,
    pub(super) length: usize,
    pub(super) number: usize,
    pub(super) borrow: PhantomData<&'a mut [u8]>,
}

impl Patch<'_> {
    /// How many fields, rows and cells of a row it has.
    #[inline(always)]
    pub fn size(&self) -> [usize; 3] {
        [self.fields, self.rows, self.length]
    }

    /// The first number of one field in one row.
    #[inline(always)]
    pub fn numbers(&self, field: usize, row: usize) -> *mut u8 {
        assert!(field < self.fields && row < self.rows, "a patch has that row");
        self.start.wrapping_offset(field as isize * self.field + row as isize * self.row)
    }

    /// Just these of its fields.
    #[inline(always)]
    pub(crate) fn only(self, fields: &Range<usize>) -> Self {
        assert!(
            fields.start <= fields.end && fields.end <= self.fields,
            "a patch has those fields"
        );
        Self {
            start: self.start.wrapping_offset(fields.start as isize * self.field),
            fields: fields.len(),
            ..self
        }
    }

    pub(crate) fn number(&self) -> usize {
        self.number
    }

    /// Bytes from one row to the next.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.row as usize
    }

    /// Its first row.
    #[inline(always)]
    pub fn view(&self) -> View {
        View::of_row(self.start, self.field)
    }

    /// Bytes from its first number to the start of each row of each field.
    #[inline(always)]
    pub fn starts(&self) -> impl Iterator<Item = usize> + use<> {
        let Self { field, row, fields, rows, .. } = *self;
        (0..fields)
            .flat_map(move |at| (0..rows).map(move |j| at * field as usize + j * row as usize))
    }

    #[inline(always)]
    pub(crate) fn copy_from(&self, other: &Self) {
        assert!(
            (self.fields, self.rows, self.length, self.number)
                == (other.fields, other.rows, other.length, other.number),
            "two patches have the same cells"
        );
        for field in (0..self.fields).filter(|_| self.rows > 0) {
            let (to, from) = (self.numbers(field, 0), other.numbers(field, 0));
            // SAFETY: both patches lie in their rings, and have as many rows and cells.
            unsafe {
                copy_strided(
                    self.length * self.number,
                    self.rows,
                    (from, other.row),
                    (to, self.row),
                )
            };
        }
    }
}

/// Where a patch starts, and the bytes from one of its fields and rows to the next.
#[derive(Clone, Copy)]
pub struct Origin {
    pub(super) start: *mut u8,
    pub(super) field: isize,
    pub(super) row: isize,
}

impl Origin {
    pub(crate) const NONE: Self = Self { start: core::ptr::null_mut(), field: 0, row: 0 };
}

/// One patch of several registers. Each that is read is the one that is written, or lies apart from it.
pub struct Operands<'a> {
    pub(super) written: Patch<'a>,
    pub(super) read: &'a [Origin],
}

impl<'a> Operands<'a> {
    /// The one that is written. The others have its size.
    pub fn written(&self) -> &Patch<'a> {
        &self.written
    }

    /// Whether the others are laid out as it is.
    #[inline]
    pub fn are_alike(&self) -> bool {
        let Patch { field, row, fields, rows, .. } = self.written;
        self.read
            .iter()
            .all(|own| (fields < 2 || own.field == field) && (rows < 2 || own.row == row))
    }

    /// The first number of one field and row of an `operand`, which is counted in the order of recording.
    #[inline(always)]
    pub fn read(&self, operand: usize, field: usize, row: usize) -> Option<*mut u8> {
        let own = self.read.get(operand)?;
        Some(own.start.wrapping_offset(field as isize * own.field + row as isize * own.row))
    }
}
