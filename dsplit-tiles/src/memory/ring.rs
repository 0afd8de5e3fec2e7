//! The rings of a tile, and the strips and patches of them that tasks work on.

use super::{Span, copy_strided};
use core::marker::PhantomData;

/// Folded storage for one buffer: just the planes that are in use, each with its fields in turn, as rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ring {
    /// Bytes to the first cell, and from one plane and one field to the next.
    pub start: isize,
    pub plane: isize,
    pub field: isize,
    /// How many planes, fields and rows it has.
    pub depth: isize,
    pub fields: isize,
    pub rows: isize,
    /// Whether each thread of a group has its own.
    pub private: bool,
}

/// What all the rings of a tile have in common.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rows {
    /// Bytes in a number, and from one row to the next.
    pub number: isize,
    pub stride: isize,
    /// Cells in a row, and how many of them come before the first.
    pub cells: isize,
    pub before: isize,
    /// 1 on the axes that there are, and 0 on the others.
    pub present: [isize; 3],
}

/// The rings of one thread, which are known to lie apart from each other in its memory.
pub struct Rings<'a> {
    /// Its group's memory, and its own.
    spans: [Span<'a>; 2],
    rings: &'a [Ring],
    rows: Rows,
}

/// Rows of one plane of a ring, from a cell that is counted from the ring's first.
#[derive(Clone, Copy)]
pub struct Place {
    pub ring: usize,
    pub at: [isize; 3],
}

impl<'a> Rings<'a> {
    pub fn new(spans: [Span<'a>; 2], rings: &'a [Ring], rows: Rows) -> Self {
        let within = |count: isize, each: isize, room: isize| {
            count >= 0 && each >= 0 && count.checked_mul(each).is_some_and(|all| all <= room)
        };
        let mut ends = [0; 2];
        let fits = |ring: &Ring| {
            let (first, side) = (ring.start - rows.before * rows.number, usize::from(ring.private));
            let apart = first
                >= core::mem::replace(
                    &mut ends[side],
                    first.saturating_add(ring.depth.saturating_mul(ring.plane)),
                );
            apart
                && within(ring.rows, rows.stride, ring.field)
                && within(ring.fields, ring.field, ring.plane)
                && within(ring.depth, ring.plane, spans[side].into_raw().1 as isize - first)
        };
        let whole =
            within(rows.cells, rows.number, rows.stride) && (0..=rows.cells).contains(&rows.before);
        assert!(whole && rings.iter().all(fits), "the rings lie in their memory");
        Self { spans, rings, rows }
    }

    /// The first of `size` rows and cells, around which a kernel may read so far down and up.
    #[inline(always)]
    fn view(
        &self,
        Place { ring, at: [z, j, k] }: Place,
        [rows, cells]: [isize; 2],
        [low, high]: [isize; 2],
    ) -> View {
        let (ring, Rows { number, stride, present: [deep, tall, _], before, .. }) =
            (&self.rings[ring], self.rows);
        let inside = (rows | cells | low | high) >= 0
            && (deep * low.max(high)).max(1) <= ring.depth
            && tall * low <= j
            && j <= ring.rows - rows - tall * high
            && low - before <= k
            && k <= self.rows.cells - before - cells - high;
        assert!(inside, "a task keeps to its ring");
        let slot = if deep == 1 { (z as usize % ring.depth as usize) as isize } else { 0 };
        let start = self.spans[usize::from(ring.private)]
            .into_raw()
            .0
            .wrapping_offset(ring.start + j * stride + k * number);
        View { start, slot, depth: ring.depth, plane: ring.plane, field: ring.field, row: stride }
    }

    #[inline(always)]
    pub fn patch(&self, place: Place, size: [isize; 2]) -> Patch<'a> {
        self.patch_at(&self.view(place, size, [0; 2]), place.ring, size)
    }

    /// The same, and then that patch of each plane in turn.
    #[inline(always)]
    pub fn patches(
        &self,
        place: Place,
        size: [isize; 2],
    ) -> impl Iterator<Item = Patch<'a>> + use<'a> {
        let mut view = self.view(place, size, [0; 2]);
        let first = self.patch_at(&view, place.ring, size);
        core::iter::repeat_with(move || {
            let start = view.address(0, [0; 3]);
            view.next_plane();
            Patch { start, ..first }
        })
    }

    /// `view` must have been made for this ring and size.
    #[inline(always)]
    fn patch_at(&self, view: &View, ring: usize, [rows, length]: [isize; 2]) -> Patch<'a> {
        let fields = self.rings[ring].fields;
        let [fields, rows, length, number] =
            [fields as usize, rows as usize, length as usize, self.rows.number as usize];
        Patch {
            start: view.address(0, [0; 3]),
            field: view.field,
            row: view.row,
            fields,
            rows,
            length,
            number,
            borrow: PhantomData,
        }
    }

    /// The same patch of several rings of one layout. The first is to be written.
    pub fn operands<'s>(
        &self,
        rings: impl Iterator<Item = usize>,
        place: Place,
        size: [isize; 2],
        starts: &'s mut [*mut u8],
    ) -> Operands<'s>
    where
        'a: 's,
    {
        let (written, mut count) = (self.patch(place, size), 0);
        for ring in rings {
            let patch = self.patch(Place { ring, ..place }, size);
            assert!(
                (patch.field, patch.fields) == (written.field, written.fields),
                "registers are laid out alike"
            );
            (starts[count], count) = (patch.start, count + 1);
        }
        Operands { written, read: &starts[..count] }
    }

    /// The rows that a kernel runs on.
    #[inline(always)]
    pub fn sheet(&self, access: &Access, size: [isize; 2]) -> Sheet<'a> {
        let Access { cells, coefficients, passed, dst, base, reach, own_reach, fields } = *access;
        let ring = |place: Place| &self.rings[place.ring];
        let reads_dst = [Some(cells), coefficients, passed, base]
            .into_iter()
            .flatten()
            .any(|read| read.ring == dst.ring);
        let room =
            ring(dst).fields >= fields && base.is_none_or(|base| ring(base).fields >= fields);
        assert!(room && !reads_dst, "a kernel writes a ring of its own");
        let cells = self.view(cells, size, reach);
        let view = |place: Option<Place>, reach| {
            place.map_or(cells, |place| self.view(place, size, reach))
        };
        let row = Row {
            cells,
            coefficients: view(coefficients, reach),
            passed: view(passed, own_reach),
            index: [0; 3],
        };
        let strip = Strip {
            row,
            dst: self.view(dst, size, [0; 2]),
            base: view(base, [0; 2]),
            length: 0,
            borrow: PhantomData,
        };
        Sheet {
            strip,
            starts: [cells, row.coefficients, row.passed, strip.dst, strip.base]
                .map(|view| view.start),
            size,
            number: self.rows.number,
        }
    }
}

/// All that one kernel reads and writes.
#[derive(Clone, Copy)]
pub struct Access {
    pub cells: Place,
    pub coefficients: Option<Place>,
    /// The result of the pass before.
    pub passed: Option<Place>,
    pub dst: Place,
    /// What a slope is added to, if that is not `dst`.
    pub base: Option<Place>,
    /// How far down and up it reads the cells and the coefficients, and how far the pass before.
    pub reach: [isize; 2],
    pub own_reach: [isize; 2],
    /// Those of its result.
    pub fields: isize,
}

/// Rows of a plane that have been checked for one kernel.
pub struct Sheet<'a> {
    strip: Strip<'a>,
    starts: [*mut u8; 5],
    size: [isize; 2],
    number: isize,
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
    start: *mut u8,
    /// The plane that the cell is really in, and how many there are.
    slot: isize,
    depth: isize,
    plane: isize,
    field: isize,
    row: isize,
}

impl View {
    /// A lone row, with so many bytes from each `field` to the next.
    #[inline(always)]
    pub fn of_row(start: *mut u8, field: isize) -> Self {
        Self { start, slot: 0, depth: 1, plane: 0, field, row: 0 }
    }

    #[inline(always)]
    fn next_plane(&mut self) {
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
    row: Row,
    dst: View,
    base: View,
    length: usize,
    borrow: PhantomData<&'a mut [u8]>,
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

/// A rectangle that is known to lie in one plane of a ring.
#[derive(Clone, Copy, Debug)]
pub struct Patch<'a> {
    start: *mut u8,
    field: isize,
    row: isize,
    fields: usize,
    rows: usize,
    length: usize,
    number: usize,
    borrow: PhantomData<&'a mut [u8]>,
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

    pub(super) fn number(&self) -> usize {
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

/// One patch of several registers. Each that is read is the one that is written, or lies apart from it.
pub struct Operands<'a> {
    written: Patch<'a>,
    read: &'a [*mut u8],
}

impl<'a> Operands<'a> {
    /// The one that is written. The others are laid out as it is.
    pub fn written(&self) -> &Patch<'a> {
        &self.written
    }

    /// The first number of each that is read, in the order in which they were recorded.
    pub fn read(&self) -> &[*mut u8] {
        self.read
    }
}
