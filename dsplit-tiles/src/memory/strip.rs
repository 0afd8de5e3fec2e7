//! The strips of a ring that kernels run on.

use crate::order::Order;
use core::marker::PhantomData;

/// Rows of a plane that have been checked for one kernel.
pub struct Sheet<'a> {
    pub(super) strip: Strip<'a>,
    /// The row and the cell at which the strip starts.
    pub(super) at: [isize; 2],
    pub(super) size: [isize; 2],
    /// How far the cells are read, and the pass before.
    pub(super) reaches: [[isize; 2]; 2],
    pub(super) number: isize,
}

impl<'a> Sheet<'a> {
    /// The most rows that a strip can have, from its row `j`.
    #[inline(always)]
    pub fn rows_from(&self, j: isize) -> isize {
        let (Strip { row, dst, base, flat, .. }, [reach, own]) = (&self.strip, self.reaches);
        if !flat {
            return self.size[0] - j;
        }
        let read = row
            .cells
            .straight(reach)
            .min(row.coefficients.straight(reach))
            .min(row.passed.straight(own));
        read.min(dst.straight([0; 2])).min(base.straight([0; 2]))
    }

    /// Up to so many rows, of so many cells, from its row `j` and cell `k`. That has this `index` in the whole problem.
    #[inline(always)]
    pub fn strip(
        &mut self,
        [j, k]: [isize; 2],
        [rows, length]: [isize; 2],
        index: [isize; 3],
    ) -> &Strip<'a> {
        assert!(
            (j | k | length) >= 0 && j < self.size[0] && length <= self.size[1] - k,
            "a strip lies in its sheet"
        );
        self.strip.rows = if rows > 1 { rows.min(self.rows_from(j)) as usize } else { 1 };
        let (down, along) = (j - self.at[0], (k - self.at[1]) * self.number);
        if (down | along) != 0 {
            self.each(|view| *view = view.moved(down, along));
        }
        self.at = [j, k];
        (self.strip.row.index, self.strip.length) = (index, length as usize);
        &self.strip
    }

    /// Goes on to the same rows, so many planes later.
    #[inline(always)]
    pub fn skip(&mut self, planes: isize) {
        self.each(|view| view.skip(planes));
    }

    #[inline(always)]
    fn each(&mut self, change: impl Fn(&mut View)) {
        let Strip { row, dst, base, .. } = &mut self.strip;
        change(&mut row.cells);
        change(&mut row.coefficients);
        change(&mut row.passed);
        change(dst);
        change(base);
    }
}

/// A place in a ring or an array. Strides are in bytes.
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

    /// A cell of a box that is no ring, with so many bytes from each field, plane and row to the next.
    #[inline(always)]
    pub fn of_box(start: *mut u8, [field, plane, row]: [isize; 3]) -> Self {
        Self { start, slot: 0, depth: 0, plane, field, row }
    }

    #[inline(always)]
    fn skip(&mut self, planes: isize) {
        self.slot = if self.slot + planes < self.depth { self.slot + planes } else { 0 };
    }

    /// Goes on to the next row, or if the grid is `flat` to the next plane.
    #[inline(always)]
    pub fn advance(&mut self, flat: bool) {
        match flat {
            true if self.depth > 0 => self.skip(1),
            _ => self.start = self.start.wrapping_offset(if flat { self.plane } else { self.row }),
        }
    }

    /// The planes from this one that are each a stride after the last, as are all that lie so far down and up from them.
    #[inline(always)]
    pub(super) fn straight(&self, [low, high]: [isize; 2]) -> isize {
        if self.slot < low { 1 } else { (self.depth - self.slot - high).max(1) }
    }

    /// One field of the cell at `offset`, for numbers of the type `N`.
    #[inline(always)]
    pub fn number<N>(&self, offset: [isize; 3], field: usize) -> *mut N {
        self.address(size_of::<N>(), offset).wrapping_offset(field as isize * self.field).cast()
    }

    /// The first field of the cell at `offset`, where a field has `number` bytes. `offset[0]` is at most the depth.
    #[inline(always)]
    pub fn address(&self, number: usize, [z, j, k]: [isize; 3]) -> *mut u8 {
        // Without a branch, this can be moved out of a loop even if the kernel reads the cell only under an `if`.
        let slot = self.slot + z;
        let (past, before) = ((z > 0) & (slot >= self.depth), (z < 0) & (slot < 0));
        let slot = slot + (self.depth & -isize::from(before)) - (self.depth & -isize::from(past));
        self.start
            .wrapping_offset(slot * self.plane + j * self.row)
            .wrapping_offset(k * number as isize)
    }

    /// This view, moved on by some `rows` of a strip and some `bytes`.
    #[inline(always)]
    pub fn moved(self, rows: isize, bytes: isize) -> Self {
        Self { start: self.start.wrapping_offset(rows * self.row + bytes), ..self }
    }

    /// This view without its first `fields`.
    #[inline(always)]
    pub fn after(self, fields: usize) -> Self {
        self.moved(0, fields as isize * self.field)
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
    /// The problem's axes, as those of the views and the index.
    pub order: Order,
}

/// Cells of some rows, around which all that the problem declares for a kernel can be read, with room for its result.
///
/// That room overlaps nothing that is read.
#[derive(Clone, Copy, Debug)]
pub struct Strip<'a> {
    pub(super) row: Row,
    pub(super) dst: View,
    pub(super) base: View,
    pub(super) length: usize,
    pub(super) rows: usize,
    /// Whether its rows are planes.
    pub(super) flat: bool,
    pub(super) borrow: PhantomData<&'a mut [u8]>,
}

impl Strip<'_> {
    /// # Safety
    ///
    /// It must be what the type promises, for the kernel that it is given to.
    #[inline(always)]
    pub unsafe fn new(row: Row, [dst, base]: [View; 2], length: usize) -> Self {
        Self { row, dst, base, length, rows: 1, flat: false, borrow: PhantomData }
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

    /// The cells in each of its rows.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.length
    }

    /// How many rows it has, and the bytes from each to the next in its result.
    #[inline(always)]
    pub fn rows(&self) -> (usize, usize) {
        (self.rows, self.dst.row as usize)
    }

    /// What each row adds to the first two indices.
    #[inline(always)]
    pub fn direction(&self) -> [isize; 2] {
        [self.flat.into(), (!self.flat).into()]
    }

    /// What the kernel reads at one of its rows and cells.
    #[inline(always)]
    pub fn row_at(&self, row: usize, cell: usize, number: usize) -> Row {
        let (Row { cells, coefficients, passed, index: [z, j, k], order }, [deep, tall]) =
            (self.row, self.direction());
        let (down, along) = (row as isize, (cell * number) as isize);
        Row {
            cells: cells.moved(down, along),
            coefficients: coefficients.moved(down, along),
            passed: passed.moved(down, along),
            index: [z + down * deep, j + down * tall, k + cell as isize],
            order,
        }
    }

    /// Each of some `places` that lies in it: its number among them, and its row and cell here. They are on the problem's axes, in order.
    #[inline(always)]
    pub fn find<'p>(
        &self,
        places: &'p [[usize; 3]],
    ) -> impl Iterator<Item = (usize, [usize; 2])> + use<'p> {
        let (Row { index: [z, j, k], order, .. }, [deep, tall], more) =
            (self.row, self.direction(), self.rows as isize - 1);
        let corners = [[z, j, k], [z + deep * more, j + tall * more, k + self.length as isize - 1]];
        let [first, last] = [order.upright(corners[0]), order.upright(corners[1])];
        let signed = |&[z, j, k]: &[usize; 3]| [z as isize, j as isize, k as isize];
        let is_inside = move |place: &[isize; 3]| {
            (0..3).all(|axis| (first[axis]..=last[axis]).contains(&place[axis]))
        };
        let start = places.partition_point(|place| signed(place) < first);
        let later = (start..)
            .zip(places[start..].iter().map(signed))
            .take_while(move |(_, place)| *place <= last);
        later.filter(move |(_, place)| is_inside(place)).map(move |(number, place)| {
            let [plane, row, cell] = order.turned(place);
            (number, [(plane - z + row - j) as usize, (cell - k) as usize])
        })
    }

    /// Its first `length` cells, or all of its first row.
    pub fn start(&self, length: usize) -> Self {
        Self { rows: 1, length: length.min(self.length), ..*self }
    }
}
