//! Moving cells between whole arrays and a tile.
//!
//! A segment may overwrite an array that it reads with a halo. The cells that a brick then needs as they
//! were are in the part's *shell*, or in the *seam* that the brick before has left.

use super::Traversal;
use super::copies::{Copies, Found};
use super::wavefront::Wavefront;
use crate::boxes::{Block, contains, offset, volume};
use crate::memory::{Array, Line};
use crate::task::{COEFFICIENTS, Work};

impl<'a> Traversal<'a> {
    /// One of the program's arrays or a spill, and the cell at which it starts.
    #[inline(always)]
    pub(super) fn array(&self, array: usize) -> (&Array<'a>, isize) {
        match array.checked_sub(self.host.arrays.len()) {
            Some(spill) => (&self.spills, (spill * volume(&self.map.own)) as isize),
            None => (&self.host.arrays[array], 0),
        }
    }

    /// A cell that this process holds, on axes that may go on beyond their ends, or else its copy.
    #[inline(always)]
    fn find<'s>(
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
        Found { array, cell: first + offset(own, at), run: own[2].end - at[2] }
    }

    /// A cell of an array as it is now. `slot` is the array's place among those with a halo.
    #[inline(always)]
    pub(super) fn present(&self, array: usize, slot: usize, at: [isize; 3]) -> Found<'_, 'a> {
        self.find(self.array(array), (&self.remote[0], slot), at)
    }

    #[inline(always)]
    fn coefficient(&self, at: [isize; 3]) -> Found<'_, 'a> {
        let given = self.host.coefficients.as_ref().expect("the problem has coefficients");
        self.find((given, 0), (&self.remote[1], 0), at)
    }

    /// Which of the arrays with a halo this is, or else a number beyond them.
    #[inline(always)]
    fn slot(&self, array: usize) -> usize {
        self.segment.haloed.iter().position(|&haloed| haloed == array).unwrap_or(usize::MAX)
    }
}

/// Calls `each(cell, line)` for the runs of a block that lie in a row, both where they are found and in the tile.
#[inline(always)]
fn lines<'s, 'a: 's>(
    [planes, rows, k]: &Block,
    find: impl Fn([isize; 3]) -> Found<'s, 'a>,
    mut each: impl FnMut([isize; 3], Line<'a>),
) {
    for z in planes.clone() {
        for j in rows.clone() {
            let mut at = k.start;
            while at < k.end {
                let found = find([z, j, at]);
                each([z, j, at], found.line(found.run.min(k.end - at)));
                at += found.run;
            }
        }
    }
}

impl<'a> Wavefront<'a> {
    /// Where a seam keeps a cell of the part. It holds a halo's worth along the axis of bricks.
    #[inline(always)]
    fn in_seam(&self, slot: usize, mut at: [isize; 3]) -> Found<'a, 'a> {
        let (Traversal { tiling, segment, saved, .. }, mut seam) = (self.pass, self.part.clone());
        seam[tiling.across] = 0..segment.halo[tiling.across];
        at[tiling.across] %= seam[tiling.across].end;
        Found {
            array: saved,
            cell: (self.seams + slot * tiling.seam) as isize + offset(&seam, at),
            run: seam[2].end - at[2],
        }
    }

    /// Where a cell of an array is as it was before the segment.
    #[inline(always)]
    fn original(&self, array: usize, slot: usize, mut at: [isize; 3]) -> Found<'_, 'a> {
        let pass @ Traversal { map, tiling, .. } = self.pass;
        if slot >= pass.segment.overwritten {
            return pass.present(array, slot, at);
        }
        for (axis, at) in at.iter_mut().enumerate() {
            if tiling.folds[axis] && *at < 0 {
                *at += map.shape[axis];
            }
        }
        if !contains(self.part, at) {
            let remote =
                (0..3).any(|axis| !map.own[axis].contains(&at[axis]) && !map.wraps(&map.own, axis));
            return if remote { pass.present(array, slot, at) } else { self.shell.find(slot, at) };
        }
        if at[tiling.across] >= self.brick[tiling.across].start {
            return Found { run: self.part[2].end - at[2], ..pass.present(array, slot, at) };
        }
        let found = self.in_seam(slot, at);
        Found {
            run: if tiling.across == 2 {
                found.run.min(self.brick[2].start - at[2])
            } else {
                found.run
            },
            ..found
        }
    }

    #[inline(always)]
    fn load_line(&self, buffer: usize, at: [isize; 3], line: Line<'_>) {
        let row = self.rings.patch(self.place(buffer, at), [1, line.count() as isize]);
        if !line.copy_to(&row) {
            self.pass.host.arithmetic.split(buffer == COEFFICIENTS, &line, &row);
        }
    }

    #[inline(never)]
    pub fn load(&self, array: usize, buffer: usize, block: &Block) {
        let slot = self.pass.slot(array);
        lines(
            block,
            |at| self.original(array, slot, at),
            |at, line| self.load_line(buffer, at, line),
        );
    }

    #[inline(never)]
    pub fn load_coefficients(&self, block: &Block) {
        lines(
            block,
            |at| self.pass.coefficient(at),
            |at, line| self.load_line(COEFFICIENTS, at, line),
        );
    }

    /// Returns whether the cells are finite.
    #[inline(never)]
    pub fn store(&self, array: usize, buffer: usize, block: &Block) -> bool {
        let (pass @ Traversal { map, segment, .. }, across) = (self.pass, self.pass.tiling.across);
        let (slot, (array, first), end) =
            (pass.slot(array), pass.array(array), self.brick[across].end);
        let own =
            |at| Found { array, cell: first + offset(&map.own, at), run: map.own[2].end - at[2] };
        if slot < segment.overwritten && end < self.part[across].end {
            let mut last = block.clone();
            last[across].start = last[across].start.max(end - segment.halo[across]);
            lines(
                &last,
                |at| self.in_seam(slot, at),
                |at, seam| seam.copy_from(&own(at).line(seam.count() as isize)),
            );
        }
        let mut finite = true;
        lines(block, own, |at, line| {
            let row = self.rings.patch(self.place(buffer, at), [1, line.count() as isize]);
            line.check_against(&row, true);
            finite &= pass.host.arithmetic.store(&row, &line);
        });
        finite
    }

    /// Notes what will be touched at the next front, or on a line for the next brick.
    #[inline(never)]
    pub fn look_ahead(&mut self, front: [isize; 2]) {
        let (pass @ Traversal { problem, segment, .. }, mut fields) = (self.pass, 0);
        let mut ahead = core::mem::take(&mut self.worker.ahead);
        ahead.clear();
        for task in segment.streams.iter().rev().map(|&task| &segment.tasks[task]) {
            let Some([planes, j, mut k]) = self.block(task, front) else { continue };
            if problem.dimensions == 1 {
                k = k.end..k.end + pass.tiling.brick;
            }
            let within = |axis: usize, range: core::ops::Range<isize>| {
                range.start.max(self.part[axis].start)..range.end.min(self.part[axis].end)
            };
            let plane = [0..1, within(1, j), within(2, k)];
            // Rows that lie apart are left to the processor.
            if volume(&plane) == 0 || (plane[1].len() > 1 && plane[2] != pass.map.own[2]) {
                continue;
            }
            for at in planes.rev().map(|z| [z, plane[1].start, plane[2].start]) {
                let found = match task.work {
                    Work::Load(array) | Work::Store(array) | Work::Keep(array) => {
                        self.original(array, pass.slot(array), at)
                    }
                    _ => pass.coefficient(at),
                };
                found.array.addresses(found.cell, volume(&plane), |span| ahead.push(span));
            }
            fields += if task.buffer == COEFFICIENTS {
                problem.coefficients.unwrap_or(0)
            } else {
                problem.fields
            };
        }
        self.worker.ahead = ahead;
        self.pace = (16 * fields * problem.number)
            .div_ceil(segment.evaluations.max(1) * problem.passes.len());
    }
}
