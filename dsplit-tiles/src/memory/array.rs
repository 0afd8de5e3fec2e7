//! Whole arrays, and the lines of them that move to and from a tile.

use super::{Home, Patch, copy_forwards, copy_run, copy_strided};
use core::marker::PhantomData;
use core::ops::Range;

/// Bytes that are borrowed for `'a`.
#[derive(Clone, Copy, Debug)]
pub struct Span<'a> {
    start: *mut u8,
    bytes: usize,
    borrow: PhantomData<&'a mut [u8]>,
}

impl<'a> Span<'a> {
    /// The bytes of a slice.
    pub fn new<T: Copy>(items: &'a mut [T]) -> Self {
        Self { start: items.as_mut_ptr().cast(), bytes: size_of_val(items), borrow: PhantomData }
    }

    /// # Safety
    ///
    /// So many bytes must be there for `'a`, and nothing else may use them while the engine does.
    pub unsafe fn from_raw(start: *mut u8, bytes: usize) -> Self {
        Self { start, bytes, borrow: PhantomData }
    }

    /// The first, and how many there are.
    pub fn into_raw(self) -> (*mut u8, usize) {
        (self.start, self.bytes)
    }

    pub(crate) fn part(self, range: Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.bytes, "a part lies in its buffer");
        Self { start: self.start.wrapping_add(range.start), bytes: range.len(), ..self }
    }

    /// From the first cache line that starts in it.
    pub(crate) fn aligned(self) -> Self {
        self.part((self.start.addr().wrapping_neg() % 64).min(self.bytes)..self.bytes)
    }
}

/// Where the fields of an array's cells are.
#[derive(Clone, Copy, Debug)]
enum Fields<'a> {
    /// `count` fields in one allocation, with the bytes from one field to the next and from one cell to the next.
    Spaced {
        start: *mut u8,
        count: usize,
        field: usize,
        cell: usize,
    },
    Apart(&'a [Span<'a>]),
}

/// Cells that lie one after another.
#[derive(Clone, Copy, Debug)]
pub struct Array<'a> {
    fields: Fields<'a>,
    /// Bytes in a field.
    number: usize,
    cells: usize,
    writable: bool,
}

impl<'a> Array<'a> {
    /// Whole cells of so many `fields`, of `number` bytes each.
    pub fn new(span: Span<'a>, fields: usize, number: usize) -> Self {
        let numbers = span.bytes.checked_div(number);
        let cells = numbers.and_then(|numbers| numbers.checked_div(fields)).unwrap_or(usize::MAX);
        let cell = fields.wrapping_mul(number);
        let fields = Fields::Spaced { start: span.start, count: fields, field: number, cell };
        Self { fields, number, cells, writable: true }
    }

    /// An array whose fields each start `pitch` numbers after the one before.
    pub(crate) fn by_field(span: Span<'a>, fields: usize, number: usize, pitch: usize) -> Self {
        let numbers = span.bytes.checked_div(number).unwrap_or(usize::MAX);
        let cells = numbers.saturating_sub(fields.saturating_sub(1).saturating_mul(pitch));
        let field = pitch.wrapping_mul(number);
        let fields = Fields::Spaced { start: span.start, count: fields, field, cell: number };
        Self { fields, number, cells, writable: true }
    }

    /// A box of this `size` from the cell `first`, with so many cells from one plane and one row to the next.
    ///
    /// There is none unless the numbers of each field follow each other, in one allocation.
    pub(crate) fn home(
        &self,
        first: isize,
        size: [isize; 3],
        [plane, row]: [isize; 2],
    ) -> Option<Home<'a>> {
        let (start, fields, field) = match self.fields {
            Fields::Spaced { start, count, field, cell } if cell == self.number => {
                (start, count, field)
            }
            _ => return None,
        };
        let cells = (size[0] - 1) * plane + (size[1] - 1) * row + size[2];
        let is_apart = size[2] <= row
            && size[1] * row <= plane
            && (fields < 2 || cells as usize * self.number <= field);
        assert!(
            is_apart && size.iter().all(|&length| length > 0),
            "the rows of a box do not overlap"
        );
        self.line(first, cells as usize);
        let number = self.number as isize;
        Some(Home {
            start: start.wrapping_offset(first * number),
            field: field as isize,
            plane: plane * number,
            row: row * number,
            size,
            fields: fields as isize,
            number,
            writable: self.writable,
            borrow: PhantomData,
        })
    }

    /// An array of whole cells that is only to be read.
    pub fn shared<T: Copy>(cells: &'a [T], fields: usize, number: usize) -> Self {
        let span = Span {
            start: cells.as_ptr().cast_mut().cast(),
            bytes: size_of_val(cells),
            borrow: PhantomData,
        };
        Self { writable: false, ..Self::new(span, fields, number) }
    }

    /// One span for each of so many fields, or else a single one of whole cells.
    pub fn of(fields: &'a [Span<'a>], count: usize, number: usize) -> Self {
        if let [span] = fields {
            return Self::new(*span, count, number);
        }
        let cells = fields
            .iter()
            .filter_map(|field| field.bytes.checked_div(number))
            .min()
            .unwrap_or(usize::MAX);
        Self { fields: Fields::Apart(fields), number, cells, writable: true }
    }

    /// Its fields, and the bytes in each.
    pub fn cell(&self) -> [usize; 2] {
        [self.line(0, 0).fields(), self.number]
    }

    /// The line of `count` cells from the `first`.
    #[inline(always)]
    pub(crate) fn line(&self, first: isize, count: usize) -> Line<'a> {
        self.every(1, first, count)
    }

    /// The line of `count` cells from the `first`, where each is a `step` after the last.
    #[inline(always)]
    pub(crate) fn every(&self, step: isize, first: isize, count: usize) -> Line<'a> {
        let (first, step) = (first as usize, step as usize);
        let span =
            count.checked_sub(1).map_or(0, |gaps| gaps.saturating_mul(step).saturating_add(1));
        assert!(
            step > 0 && first <= self.cells && span <= self.cells - first,
            "a line lies in its array"
        );
        Line {
            fields: self.fields,
            number: self.number,
            writable: self.writable,
            first,
            step,
            count,
        }
    }

    /// The addresses of `count` cells from the `first`, which need not be in the array.
    #[inline(always)]
    pub(crate) fn addresses(&self, first: isize, count: usize, mut each: impl FnMut(Range<usize>)) {
        let mut span = |start: *mut u8, size: usize| {
            let start = start.addr().wrapping_add((first as usize).wrapping_mul(size));
            each(start..start.saturating_add(count * size));
        };
        match self.fields {
            Fields::Spaced { start, cell, .. } if cell != self.number => span(start, cell),
            Fields::Spaced { start, count, field, cell } => {
                (0..count).for_each(|k| span(start.wrapping_add(k * field), cell))
            }
            Fields::Apart(fields) => fields.iter().for_each(|field| span(field.start, self.number)),
        }
    }
}

/// Cells that are known to lie in an array.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    fields: Fields<'a>,
    number: usize,
    writable: bool,
    first: usize,
    step: usize,
    count: usize,
}

impl Line<'_> {
    /// How many cells it has.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The cells of the array from one of its own to the next.
    #[inline(always)]
    pub fn step(&self) -> usize {
        self.step
    }

    /// The bytes in one of its fields.
    #[inline(always)]
    pub(crate) fn number(&self) -> usize {
        self.number
    }

    fn fields(&self) -> usize {
        match self.fields {
            Fields::Spaced { count, .. } => count,
            Fields::Apart(fields) => fields.len(),
        }
    }

    /// Its first cell, unless the fields lie apart.
    #[inline(always)]
    pub fn cells(&self) -> Option<*mut u8> {
        let Fields::Spaced { start, count, cell, .. } = self.fields else { return None };
        (cell == count * self.number).then(|| start.wrapping_add(self.first * cell))
    }

    /// One field of its first cell, and the bytes to that of the next.
    #[inline(always)]
    pub fn field(&self, k: usize) -> (*mut u8, isize) {
        match self.fields {
            Fields::Spaced { start, count, field, cell } => {
                assert!(k < count, "a cell has that field");
                (start.wrapping_add(self.first * cell + k * field), (self.step * cell) as isize)
            }
            Fields::Apart(fields) => (
                fields[k].start.wrapping_add(self.first * self.number),
                (self.step * self.number) as isize,
            ),
        }
    }

    /// Panics unless it may be written, and has the cells of a patch of one row.
    #[inline(always)]
    pub(crate) fn check_against(&self, row: &Patch<'_>, written: bool) {
        // Arrays would be compared in memory, and the load would wait for the stores.
        let [fields, rows, length] = row.size();
        let same =
            (self.fields(), 1, self.count, self.number) == (fields, rows, length, row.number());
        assert!(same && (self.writable || !written), "a line and a row have the same cells");
    }

    pub(crate) fn copy_from(&self, other: &Line<'_>) {
        let same =
            (self.count, self.fields(), self.number) == (other.count, other.fields(), other.number);
        assert!(same && self.writable, "two lines have the same cells");
        // SAFETY: both lines lie in their arrays, and have as many bytes.
        unsafe {
            match self.cells().zip(other.cells()).filter(|_| self.step == 1 && other.step == 1) {
                Some((to, from)) => to.copy_from(from, self.count * self.fields() * self.number),
                None => (0..self.fields()).for_each(|k| match (other.field(k), self.field(k)) {
                    ((from, a), (to, b)) if [a, b] == [self.number as isize; 2] => {
                        copy_forwards(from, to, self.count * self.number)
                    }
                    (from, to) => copy_strided(self.number, self.count, from, to),
                }),
            }
        }
    }

    /// Whether its fields have to be taken apart to make a row.
    #[inline(always)]
    pub(crate) fn is_interleaved(&self) -> bool {
        matches!(self.fields, Fields::Spaced { count: 2.., cell, .. } if cell != self.number)
    }

    /// Copies it to a row, or else that row `back` to it, a field at a time.
    #[inline(always)]
    pub fn exchange(&self, row: &Patch<'_>, back: bool) {
        self.check_against(row, back);
        for k in 0..self.fields() {
            let (own, other) = (self.field(k), (row.numbers(k, 0), self.number as isize));
            let (from, to) = if back { (other, own) } else { (own, other) };
            // SAFETY: each field has `count` numbers in both.
            unsafe {
                match own.1 == other.1 {
                    true if matches!(self.fields, Fields::Apart(_)) => {
                        copy_forwards(from.0, to.0, self.count * self.number)
                    }
                    true => copy_run(from.0, to.0, self.count * self.number),
                    false => copy_strided(self.number, self.count, from, to),
                }
            }
        }
    }
}
