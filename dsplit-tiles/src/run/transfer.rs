//! Moving cells between whole arrays and a tile.
//!
//! A segment may overwrite an array that it reads with a halo. The cells that a brick then needs as they
//! were are in the part's *shell*, or in the *seam* that the brick before has left. With `EXTRAS`, all this is about the
//! extra fields, and every cell must lie in the region.

use super::copies::{Copies, Found};
use super::wavefront::Wavefront;
use super::{Memory, Traversal};
use crate::boxes::{Block, contains, offset, volume};
use crate::memory::{Array, Line, Patch};
use crate::task::{COEFFICIENTS, Work};

impl<'a> Memory<'a> {
    /// One of the program's arrays or a spill, and the cell at which it starts.
    #[inline(always)]
    pub fn array(&self, array: usize) -> (&Array<'a>, isize) {
        match array.checked_sub(self.arrays.len()) {
            Some(spill) => (&self.spills, (spill * self.cells[0] + self.cells[1]) as isize),
            None => (&self.arrays[array], 0),
        }
    }
}

impl<'a> Traversal<'a> {
    /// A cell that this process holds, on axes that may go on beyond their ends, or else its copy.
    #[inline(always)]
    fn find<'s, const EXTRAS: bool>(
        &self,
        (array, first): (&'s Array<'a>, isize),
        (remote, slot): (&'s Copies<'a>, usize),
        mut at: [isize; 3],
    ) -> Found<'s, 'a> {
        let own = &self.map.own;
        if !contains(own, at) {
            for axis in (0..3).filter(|&axis| self.map.wraps(own, axis)) {
                at[axis] = self.tiling.wrap(axis, at[axis]);
            }
            if !contains(own, at) {
                return remote.find(slot, at);
            }
        }
        self.held::<EXTRAS>((array, first), at)
    }

    #[inline(always)]
    fn held<'s, const EXTRAS: bool>(
        &self,
        (array, first): (&'s Array<'a>, isize),
        at: [isize; 3],
    ) -> Found<'s, 'a> {
        let map = self.map;
        let [cell, step, run] = if EXTRAS {
            map.region.find(at)
        } else {
            [map.offset(at), map.strides[2], map.own[2].end - at[2]]
        };
        Found { array, cell: first + cell, step, run }
    }

    /// A cell of an array as it is now. `slot` is the array's place among those with a halo.
    #[inline(always)]
    pub(super) fn present<const EXTRAS: bool>(
        &self,
        array: usize,
        slot: usize,
        at: [isize; 3],
    ) -> Found<'_, 'a> {
        let memory = &self.memory[usize::from(EXTRAS)];
        self.find::<EXTRAS>(memory.array(array), (&memory.remote, slot), at)
    }

    /// One of the coefficients or of the solution, as the buffer says.
    #[inline(always)]
    fn given(&self, buffer: usize, at: [isize; 3]) -> Found<'_, 'a> {
        let (own, remote) = &self.given[usize::from(buffer != COEFFICIENTS)];
        self.find::<false>((own, 0), (remote, 0), at)
    }

    /// Which of the arrays with a halo this is, or else a number beyond them.
    #[inline(always)]
    fn slot(&self, array: usize) -> usize {
        self.segment.haloed.iter().position(|&haloed| haloed == array).unwrap_or(usize::MAX)
    }
}

/// The cells of each row that are moved together, where a tile is turned. Their cache lines then serve the next rows too.
const ACROSS: isize = 128;

impl Traversal<'_> {
    /// Calls `each(cell, line)` for the runs of a block that lie in a row, both where they are found and in the tile.
    #[inline(always)]
    fn lines<'s, 'a: 's>(
        &self,
        [planes, rows, k]: &Block,
        find: impl Fn([isize; 3]) -> Found<'s, 'a>,
        mut each: impl FnMut([isize; 3], Line<'a>),
    ) {
        let [plane, row, step] = self.map.strides;
        let is_turned = step > 4 && (plane < step || row < step);
        let (mut start, piece) = (k.start, if is_turned { ACROSS } else { k.end - k.start });
        while start < k.end {
            let end = k.end.min(start + piece);
            for z in planes.clone() {
                let (found_at, mut j, mut at) = (self.tiling.cycled(z), rows.start, start);
                while j < rows.end {
                    let found = find([found_at, j, at]);
                    each([z, j, at], found.line(found.run.min(end - at)));
                    (j, at) =
                        if at + found.run < end { (j, at + found.run) } else { (j + 1, start) };
                }
            }
            start = end;
        }
    }
}

impl<'a> Wavefront<'a> {
    /// Where a seam keeps a cell of the part. It holds a halo's worth along the axis of bricks.
    #[inline(always)]
    fn in_seam<const EXTRAS: bool>(&self, slot: usize, mut at: [isize; 3]) -> Found<'a, 'a> {
        let (Traversal { tiling, segment, memory, .. }, mut seam) = (self.pass, self.part.clone());
        seam[tiling.across] = 0..segment.halo;
        at[tiling.across] %= seam[tiling.across].end;
        Found {
            array: &memory[usize::from(EXTRAS)].saved,
            cell: (self.seams + slot * tiling.seam) as isize + offset(&seam, at),
            step: 1,
            run: seam[2].end - at[2],
        }
    }

    /// Where a cell of an array is as it was before the segment.
    #[inline(always)]
    fn original<const EXTRAS: bool>(
        &self,
        array: usize,
        slot: usize,
        mut at: [isize; 3],
    ) -> Found<'_, 'a> {
        let pass @ Traversal { map, tiling, .. } = self.pass;
        if slot >= pass.segment.overwritten {
            return pass.present::<EXTRAS>(array, slot, at);
        }
        for (axis, at) in at.iter_mut().enumerate() {
            if tiling.folds[axis] && *at < 0 {
                *at += map.shape[axis];
            }
        }
        if !contains(self.part, at) {
            let remote =
                (0..3).any(|axis| !map.own[axis].contains(&at[axis]) && !map.wraps(&map.own, axis));
            return if remote {
                pass.present::<EXTRAS>(array, slot, at)
            } else {
                self.shell[usize::from(EXTRAS)].find(slot, at)
            };
        }
        if at[tiling.across] >= self.brick[tiling.across].start {
            return Found {
                run: self.part[2].end - at[2],
                ..pass.present::<EXTRAS>(array, slot, at)
            };
        }
        let found = self.in_seam::<EXTRAS>(slot, at);
        Found {
            run: if tiling.across == 2 {
                found.run.min(self.brick[2].start - at[2])
            } else {
                found.run
            },
            ..found
        }
    }

    /// The cells of a ring that go with a line.
    #[inline(always)]
    fn row(&self, ring: usize, at: [isize; 3], line: &Line<'_>) -> Patch<'a> {
        self.rings.patch(self.place(ring, at), [1, line.count() as isize])
    }

    #[inline(never)]
    pub fn load<const EXTRAS: bool>(&self, array: usize, ring: usize, block: &Block) {
        let slot = self.pass.slot(array);
        self.pass.lines(
            block,
            |at| self.original::<EXTRAS>(array, slot, at),
            |at, line| {
                let row = self.row(ring, at, &line);
                if EXTRAS || !line.is_interleaved() {
                    return line.exchange(&row, false);
                }
                line.check_against(&row, false);
                self.pass.host.arithmetic.split(false, &line, &row);
            },
        );
    }

    #[inline(never)]
    pub fn load_given(&self, buffer: usize, block: &Block) {
        let Traversal { host, problem, .. } = self.pass;
        self.pass.lines(
            block,
            |at| self.pass.given(buffer, at),
            |at, line| match self.row(buffer, at, &line) {
                row if line.number() == problem.number => line.exchange(&row, false),
                row => host.arithmetic.split(true, &line, &row),
            },
        );
    }

    #[inline(never)]
    pub fn store_source(&self, buffer: usize, block: &Block) {
        let own = |at| self.pass.held::<false>((&self.pass.source, 0), at);
        self.pass.lines(block, own, |at, line| line.exchange(&self.row(buffer, at, &line), true));
    }

    /// Saves the cells of a block that the next brick will need as they are now.
    #[inline(always)]
    pub fn save_seam<const EXTRAS: bool>(&self, array: usize, block: &Block) {
        let (pass @ Traversal { segment, tiling, .. }, across) =
            (self.pass, self.pass.tiling.across);
        let (slot, end) = (pass.slot(array), self.brick[across].end);
        if slot < segment.overwritten && end < self.part[across].end {
            let (array, mut last) = (pass.memory[usize::from(EXTRAS)].array(array), block.clone());
            last[across].start = last[across].start.max(end - segment.halo);
            pass.lines(
                &last,
                |at| self.in_seam::<EXTRAS>(slot, at),
                |[z, j, k], seam| {
                    let own = pass.held::<EXTRAS>(array, [tiling.cycled(z), j, k]);
                    seam.copy_from(&own.line(seam.count() as isize))
                },
            );
        }
    }

    /// Returns whether the cells are finite.
    #[inline(never)]
    pub fn store<const EXTRAS: bool>(&self, array: usize, ring: usize, block: &Block) -> bool {
        self.save_seam::<EXTRAS>(array, block);
        let (pass, array) = (self.pass, self.pass.memory[usize::from(EXTRAS)].array(array));
        let own = |at| pass.held::<EXTRAS>(array, at);
        let mut finite = true;
        pass.lines(block, own, |at, line| {
            let row = self.row(ring, at, &line);
            if EXTRAS {
                line.exchange(&row, true);
                return finite &= pass.host.arithmetic.is_finite(&row);
            }
            line.check_against(&row, true);
            finite &= pass.host.arithmetic.store(&row, &line);
        });
        finite
    }

    /// Notes what will be touched at a front, in this brick or in the `next`.
    #[inline(never)]
    pub fn look_ahead(&mut self, front: [isize; 2], next: bool) {
        let (pass @ Traversal { problem, segment, .. }, mut fields) = (self.pass, 0);
        let mut ahead = core::mem::take(&mut self.worker.ahead);
        ahead.clear();
        for task in segment.streams.iter().rev().map(|&task| &segment.tasks[task]) {
            let Some([planes, j, mut k]) = self.block(task, front) else { continue };
            if next {
                k = k.end..k.end + pass.tiling.brick;
            }
            let within = |axis: usize, range: core::ops::Range<isize>| {
                range.start.max(self.part[axis].start)..range.end.min(self.part[axis].end)
            };
            let plane = [0..1, within(1, j), within(2, k)];
            let [between, row, step] = pass.map.strides;
            // Rows that lie apart are left to the processor.
            let runs = if row < step { 1 } else { plane[1].len() };
            if volume(&plane) == 0 || (runs > 1 && plane[2] != pass.map.own[2] && !next) {
                continue;
            }
            // The planes of a turned tile may lie within each other.
            let planes = if between < step { 0..isize::from(planes.start <= 0) } else { planes };
            let (rows, cells) = match next {
                true => (plane[1].start..plane[1].start + runs as isize, plane[2].len()),
                // The run takes in any padding between its rows.
                false => (
                    plane[1].start..plane[1].start + 1,
                    (runs - 1) * (row / step) as usize + plane[2].len(),
                ),
            };
            let (k, planes) = (plane[2].start, planes.rev().map(|z| pass.tiling.cycled(z)));
            for at in planes.flat_map(|z| rows.clone().map(move |j| [z, j, k])) {
                let found = match task.work {
                    Work::Load(array) | Work::Store(array) | Work::Keep(array) => {
                        self.original::<false>(array, pass.slot(array), at)
                    }
                    Work::StoreSource => pass.held::<false>((&pass.source, 0), at),
                    _ => pass.given(task.buffer, at),
                };
                found.array.addresses(found.cell, cells * found.step as usize, |span| {
                    ahead.extend((ahead.len() < ahead.capacity()).then_some(span))
                });
            }
            fields += pass.tiling.rings[task.buffer].fields as usize;
        }
        self.worker.ahead = ahead;
        self.pace = (16 * fields * problem.number)
            .div_ceil((segment.evaluations * problem.passes.len() + segment.kernels).max(1));
    }
}
