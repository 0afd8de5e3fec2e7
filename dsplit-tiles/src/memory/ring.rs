//! The rings of a tile. They alone make strips and patches, each after a check of its bounds.

use super::{Operands, Patch, Row, Sheet, Span, Strip, View};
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
