//! The rings of a tile. They alone make strips and patches, each after a check of its bounds.

use super::{Home, Operands, Origin, Patch, Row, Sheet, Span, Strip, View};
use crate::order::Order;
use core::marker::PhantomData;
use core::ops::Range;

/// Folded storage for one buffer: just the planes that are in use, as rows. In two dimensions, where a plane is one
/// row, the planes of a field follow each other, and a patch or a strip may take them as its rows.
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

impl Rows {
    /// Whether planes count as rows.
    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        self.present[0] == 1 && self.present[1] == 0
    }
}

/// The most buffers that can be in their arrays. Any after these stay in rings.
pub const HOMES: usize = 12;

/// The rings of one thread, which are known to lie apart from each other in its memory.
pub struct Rings<'a> {
    /// Its group's memory, and its own.
    spans: [Span<'a>; 2],
    rings: &'a [Ring],
    rows: Rows,
    /// The array of each buffer that has one, and the last ring as it was last [packed](Self::pack).
    homes: &'a [Option<Home<'a>>; HOMES],
    packed: Option<Home<'a>>,
}

/// Rows of one plane of a ring, from a cell that is counted from the ring's first. The numbers after those of the rings stand for homes.
#[derive(Clone, Copy)]
pub struct Place {
    pub ring: usize,
    pub at: [isize; 3],
}

impl<'a> Rings<'a> {
    pub fn new(
        spans: [Span<'a>; 2],
        rings: &'a [Ring],
        rows: Rows,
        homes: &'a [Option<Home<'a>>; HOMES],
    ) -> Self {
        let within = |count: isize, each: isize, room: isize| {
            count >= 0 && each >= 0 && count.checked_mul(each).is_some_and(|all| all <= room)
        };
        let mut ends = [0; 2];
        let fits = |ring: &Ring| {
            let (first, side) = (ring.start - rows.before * rows.number, usize::from(ring.private));
            let ([planes, fields], flat) =
                ([(ring.depth, ring.plane), (ring.fields, ring.field)], rows.is_flat());
            let [inner, outer] = if flat { [planes, fields] } else { [fields, planes] };
            let end = first.saturating_add(outer.0.saturating_mul(outer.1));
            first >= core::mem::replace(&mut ends[side], end)
                && (!flat || ring.plane == rows.stride)
                && within(ring.rows, rows.stride, inner.1)
                && within(inner.0, inner.1, outer.1)
                && within(outer.0, outer.1, spans[side].into_raw().1 as isize - first)
        };
        let whole =
            within(rows.cells, rows.number, rows.stride) && (0..=rows.cells).contains(&rows.before);
        assert!(whole && rings.iter().all(fits), "the rings lie in their memory");
        assert!(
            homes.iter().flatten().all(|home| home.number == rows.number),
            "arrays and rings have the same numbers"
        );
        Self { spans, rings, rows, homes, packed: None }
    }

    /// The number that stands for the home of a buffer.
    #[inline(always)]
    pub fn home_of(&self, buffer: usize) -> usize {
        self.rings.len() + buffer
    }

    #[inline(always)]
    fn home(&self, ring: usize) -> &Home<'a> {
        let home = self.homes.get(ring - self.rings.len()).unwrap_or(&self.packed);
        home.as_ref().expect("the buffer has a home")
    }

    #[inline(always)]
    fn fields(&self, ring: usize) -> isize {
        self.rings.get(ring).map_or_else(|| self.home(ring).fields, |ring| ring.fields)
    }

    /// Lays the last ring out for so many rows and cells, with no gap between the rows. Returns its first cell, and all its cells as one row.
    #[inline(always)]
    pub fn pack(&mut self, [rows, cells]: [isize; 2]) -> (Place, Patch<'a>) {
        let (last, Rows { number, before, .. }) = (self.rings.len() - 1, self.rows);
        let (ring, row) = (&self.rings[last], cells * number);
        assert!(
            rows > 0 && cells > 0 && (before + rows * cells) * number <= ring.field,
            "the ring has room for those cells"
        );
        let start = self.view(Place { ring: last, at: [0; 3] }, [0; 2], [0; 2]).start;
        let (size, plane) = if self.rows.is_flat() {
            ([rows, 1, cells], row)
        } else {
            ([1, rows, cells], rows * row)
        };
        let (field, fields, borrow) = (ring.field, ring.fields, PhantomData);
        self.packed =
            Some(Home { start, field, plane, row, size, fields, number, writable: true, borrow });
        let all = self.patch_at(&View::of_row(start, field), last, [1, rows * cells]);
        (Place { ring: self.home_of(HOMES), at: [0; 3] }, all)
    }

    /// The first of `size` rows and cells, around which a kernel may read so far down and up.
    #[inline(always)]
    pub fn view(
        &self,
        Place { ring, at: [z, j, k] }: Place,
        [rows, cells]: [isize; 2],
        [low, high]: [isize; 2],
    ) -> View {
        let Rows { number, stride, present: present @ [deep, tall, _], before, .. } = self.rows;
        let Some(ring) = self.rings.get(ring) else {
            return self.home(ring).view([z, j, k], [rows, cells], [low, high], present);
        };
        let inside = (rows | cells | low | high) >= 0
            && (deep * low.max(high)).max(1) <= ring.depth
            && tall * low <= j
            && j <= ring.rows - rows - tall * high
            && low - before <= k
            && k <= self.rows.cells - before - cells - high;
        assert!(inside, "a task keeps to its ring");
        let slot = match z as usize {
            _ if deep == 0 => 0,
            z if z < ring.depth as usize => z as isize,
            z => (z % ring.depth as usize) as isize,
        };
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

    /// A patch that has as many of the `planes` as one patch can, and the number that it has.
    #[inline(always)]
    pub fn slab(&self, place: Place, size: [isize; 2], planes: isize) -> (Patch<'a>, isize) {
        let view = self.view(place, size, [0; 2]);
        if !self.rows.is_flat() || size[0] != 1 {
            return (self.patch_at(&view, place.ring, size), 1);
        }
        let planes = planes.clamp(1, view.straight([0; 2]));
        (self.patch_at(&view, place.ring, [planes, size[1]]), planes)
    }

    /// `view` must have been made for this ring and size.
    #[inline(always)]
    fn patch_at(&self, view: &View, ring: usize, [rows, length]: [isize; 2]) -> Patch<'a> {
        let fields = self.fields(ring);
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

    /// A slab of one ring that is to be written, with the matching slabs of the rings that are `read`.
    pub fn operands<'s>(
        &self,
        read: impl Iterator<Item = Place>,
        (place, size, planes): (Place, [isize; 2], isize),
        origins: &'s mut [Origin],
    ) -> (Operands<'s>, isize)
    where
        'a: 's,
    {
        let ((mut written, mut planes), mut count) = (self.slab(place, size, planes), 0);
        for place in read {
            let (Patch { start, field, row, fields, rows, .. }, own) =
                self.slab(place, size, planes);
            assert!(fields == written.fields, "registers have the same fields");
            (origins[count], count, written.rows, planes) =
                (Origin { start, field, row }, count + 1, rows, own);
        }
        (Operands { written, read: &origins[..count] }, planes)
    }

    /// The rows that a kernel runs on.
    #[inline(always)]
    pub fn sheet(&self, access: &Access, size: [isize; 2], order: Order) -> Sheet<'a> {
        let Access {
            cells,
            coefficients,
            passed,
            dst,
            base,
            reach,
            own_reach,
            fields,
            ref in_place,
        } = *access;
        let is_dst = |place: Option<Place>| matches!(place, Some(read) if read.ring == dst.ring);
        let reads_dst = (cells.ring == dst.ring && in_place.is_none())
            || is_dst(coefficients)
            || is_dst(passed)
            || is_dst(base);
        let has =
            |place: Place, fields: &Range<usize>| fields.end as isize <= self.fields(place.ring);
        let is_sound = |[read, own, extra]: &[Range<usize>; 3]| {
            (read.end <= own.start || own.end <= read.start)
                && has(cells, read)
                && has(dst, own)
                && base.is_none_or(|base| has(base, extra))
        };
        let room = self.fields(dst.ring) >= fields
            && in_place
                .as_ref()
                .map_or(base.is_none_or(|base| self.fields(base.ring) >= fields), is_sound)
            && (dst.ring < self.rings.len() || self.home(dst.ring).writable);
        assert!(room && !reads_dst, "a kernel writes a ring of its own");
        let mut cells = self.view(cells, size, reach);
        macro_rules! view {
            ($place:expr, $reach:expr) => {
                if let Some(place) = $place { self.view(place, size, $reach) } else { cells }
            };
        }
        let (coefficients, passed) = (view!(coefficients, reach), view!(passed, own_reach));
        let (mut dst, mut base) = (self.view(dst, size, [0; 2]), view!(base, [0; 2]));
        if let Some([read, own, extra]) = in_place {
            [cells, dst, base] =
                [cells.after(read.start), dst.after(own.start), base.after(extra.start)];
        }
        Sheet {
            strip: Strip {
                row: Row { cells, coefficients, passed, index: [0; 3], order },
                dst,
                base,
                length: 0,
                rows: 1,
                flat: self.rows.is_flat(),
                borrow: PhantomData,
            },
            at: [0; 2],
            size,
            reaches: [reach, own_reach],
            number: self.rows.number,
        }
    }
}

/// All that one kernel reads and writes.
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
    /// The fields of the kernel's result.
    pub fields: isize,
    /// If it steps a set in place: the fields that it takes of `cells`, of `dst` and of `base`.
    pub in_place: Option<[Range<usize>; 3]>,
}
