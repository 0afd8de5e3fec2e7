//! One thread's way through a part: bricks, blocks, chunks, and all the tasks on each.

use super::Traversal;
use super::copies::Copies;
use crate::boxes::{Block, pieces};
use crate::host::Reduction;
use crate::memory::{HOMES, Origin, Place, Rings};
use crate::plan::Worker;
use crate::task::{COEFFICIENTS, Task, Work};
use core::ops::Range;

/// The most registers that one sum reads.
const OPERANDS: usize = 18;

/// A thread on one brick of a part.
///
/// Each task runs its lag behind a front, and on its margin around the brick. Every cell that a task then touches is in
/// its ring, and holds what the program means.
pub struct Wavefront<'a> {
    pub(super) pass: &'a Traversal<'a>,
    pub thread: usize,
    pub worker: Worker,
    pub rings: Rings<'a>,
    pub part: &'a Block,
    /// This process's cells around the part, as they were before the segment, and their extra fields.
    pub shell: [Copies<'a>; 2],
    /// Where the last cells of the brick before are saved, as they were before the segment.
    pub seams: usize,
    pub brick: Block,
    /// The cell that each buffer's ring starts with.
    pub origin: [isize; 3],
    /// Bytes to prefetch for each cell that a kernel is run on, in sixteenths.
    pub pace: usize,
    /// The buffers that the present piece of a task finds in their arrays, a bit for each.
    pub lent: u32,
}

/// The places of the front on a brick.
struct Fronts {
    /// The first plane and row.
    start: [isize; 2],
    /// How many blocks and chunks.
    counts: [usize; 2],
    at_edge: bool,
}

impl Wavefront<'_> {
    /// Does the part alone.
    pub fn run(&mut self) {
        for brick in 0.. {
            let Some(fronts) = self.fronts(brick) else { return };
            let [blocks, chunks] = fronts.counts;
            for block in 0..blocks {
                (0..chunks).for_each(|chunk| self.front(&fronts, [block, chunk], 0..chunks));
            }
        }
    }

    /// Works on a brick with the other `members` of its group, which have the same marks.
    ///
    /// Tasks lag along both axes alike, so two fronts of which neither is behind the other along both touch different
    /// cells. The pipeline keeps them from sharing a place in a ring.
    #[cfg(feature = "threads")]
    pub fn share(
        &mut self,
        brick: isize,
        (marks, stalled): (&[crate::pipeline::Mark], &core::sync::atomic::AtomicBool),
        member: usize,
        members: usize,
    ) {
        let Some(fronts) = self.fronts(brick) else { return };
        let ([blocks, chunks], [_, span, slack]) = (fronts.counts, self.pass.tiling.pipeline);
        let [first, end] =
            [member, member + 1].map(|k| crate::boxes::share_start(chunks, members, k));
        let pipeline =
            crate::pipeline::Pipeline { marks: &marks[..chunks], stalled, blocks, span, slack };
        pipeline.run(first..end, &mut |block, chunk| {
            self.worker.turns += 1;
            self.front(&fronts, [block, chunk], first..end);
        });
    }

    /// What a task does when the front is at this plane and row.
    #[inline(always)]
    pub fn block(&self, task: &Task, [plane, row]: [isize; 2]) -> Option<Block> {
        let tiling = self.pass.tiling;
        let [mut z, mut j, k] = tiling.region(&self.brick, task);
        let behind = |range: &Range<isize>, front: isize, size: isize| {
            range.start.max(front - task.lag)..range.end.min(front - task.lag + size)
        };
        if tiling.rows.present[0] == 1 {
            z = behind(&z, plane, tiling.block);
        }
        if let Some(chunk) = tiling.chunk.filter(|_| tiling.rows.present[1] == 1) {
            j = behind(&j, row, chunk);
        }
        (!z.is_empty() && !j.is_empty()).then_some([z, j, k])
    }

    /// A cell of a buffer.
    #[inline(always)]
    pub fn place(&self, buffer: usize, at: [isize; 3]) -> Place {
        match self.lent != 0 && buffer < HOMES && self.lent >> buffer & 1 == 1 {
            true => self.place_at_home(buffer, at),
            false => self.place_from([self.origin[0], self.origin[1]], buffer, at),
        }
    }

    /// A cell of a buffer's array.
    #[inline(always)]
    pub fn place_at_home(&self, buffer: usize, [z, j, k]: [isize; 3]) -> Place {
        let [planes, rows, cells] = &self.pass.map.own;
        Place {
            ring: self.rings.home_of(buffer),
            at: [z - planes.start, j - rows.start, k - cells.start],
        }
    }

    /// Goes through the planes of a block. `each(first cell, size, planes)` does some of so many planes, and says how many.
    #[inline(always)]
    pub fn slabs(
        &self,
        [planes, j, k]: &Block,
        each: &mut dyn FnMut([isize; 3], [isize; 2], isize) -> isize,
    ) {
        let mut z = planes.start;
        while z < planes.end {
            z += each([z, j.start, k.start], [j.end - j.start, k.end - k.start], planes.end - z);
        }
    }

    /// A cell of any ring, which starts with this plane and row.
    #[inline(always)]
    pub fn place_from(
        &self,
        [plane, row]: [isize; 2],
        ring: usize,
        [z, j, k]: [isize; 3],
    ) -> Place {
        Place {
            ring,
            at: [z - plane, self.pass.tiling.rows.present[1] * (j - row), k - self.origin[2]],
        }
    }

    /// Starts on a brick, if the part has so many.
    fn fronts(&mut self, brick: isize) -> Option<Fronts> {
        let Traversal { problem, segment, tiling, .. } = self.pass;
        self.brick = tiling.brick_of(self.part, brick)?;
        let [z, j, k] = &self.brick;
        self.origin = [z.start - segment.halo - tiling.widest, j.start - tiling.pad[1], k.start];
        let whole = tiling.grown(&self.brick, segment.halo);
        let touches = |axis: usize| {
            tiling.has_ghosts(axis)
                && (whole[axis].start == 0 || whole[axis].end == tiling.shape[axis])
        };
        let (start, at_edge) =
            ([whole[0].start, whole[1].start], problem.axes().iter().any(|&axis| touches(axis)));
        if problem.dimensions == 1 {
            return Some(Fronts { start, counts: [1; 2], at_edge });
        }
        let ends = segment
            .tasks
            .iter()
            .map(|task| tiling.region(&self.brick, task).map(|range| range.end + task.lag));
        let [planes, rows, _] =
            ends.fold([0; 3], |most, end| [0, 1, 2].map(|axis| end[axis].max(most[axis])));
        let chunks = tiling.chunk.map_or(1, |chunk| pieces(rows - start[1], chunk));
        Some(Fronts {
            start,
            counts: [pieces(planes - start[0], tiling.block) as usize, chunks as usize],
            at_edge,
        })
    }

    /// Does every task at one place of the front. The thread's chunks are `own`.
    fn front(&mut self, fronts: &Fronts, [block, chunk]: [usize; 2], own: Range<usize>) {
        let Traversal { problem, segment, tiling, .. } = self.pass;
        let place = |block: usize, chunk: usize| {
            let [plane, row] = fronts.start;
            [
                plane + block as isize * tiling.block,
                row + chunk as isize * tiling.chunk.unwrap_or(0),
            ]
        };
        match () {
            // A pass with one evaluation is a few plain streams, which the processor follows better by itself.
            () if tiling.resident || segment.streaming || tiling.lent[1] != 0 => {}
            () if fronts.counts == [1; 2] && tiling.across == 2 => {
                self.look_ahead(fronts.start, true)
            }
            () if chunk + 1 < own.end => self.look_ahead(place(block, chunk + 1), false),
            () => self.look_ahead(place(block + 1, own.start), false),
        }
        let (front, lends) = (place(block, chunk), tiling.lent[0] != 0);
        for task in segment
            .tasks
            .iter()
            .filter(|task| fronts.at_edge || !matches!(task.work, Work::Ghosts { .. }))
        {
            if let Some(block) = self.block(task, front) {
                match lends {
                    true => self.in_zones(task, &block),
                    false => self.task::<false>(task, &block),
                }
                if problem.region.is_some() {
                    self.in_region(task, &block);
                }
            }
        }
    }

    /// Does a task on whole cells, or with `EXTRAS` on the extra fields. Only a task that runs no kernel can take `EXTRAS`.
    #[inline(never)]
    pub fn task<const EXTRAS: bool>(&mut self, task: &Task, block: &Block) {
        let Traversal { host, program, tiling, .. } = self.pass;
        let ring = |buffer: usize| if EXTRAS { tiling.extras + buffer } else { buffer };
        let buffer = ring(task.buffer);
        match task.work {
            Work::Load(array) => self.load::<EXTRAS>(array, buffer, block),
            Work::LoadGiven => self.load_given(buffer, block),
            Work::StoreSource => self.store_source(buffer, block),
            Work::Store(array) => {
                let finite = self.store::<EXTRAS>(array, buffer, block);
                self.worker.judge(program.checks, finite);
            }
            Work::Check(step) => {
                let mut finite = true;
                self.slabs(block, &mut |at, size, planes| {
                    let (patch, planes) = self.rings.slab(self.place(buffer, at), size, planes);
                    finite &= host.arithmetic.is_finite(&patch);
                    planes
                });
                self.worker.judge(step, finite);
            }
            Work::Keep(array) => _ = self.store::<EXTRAS>(array, buffer, block),
            Work::Ghosts { moment } => self.ghosts(moment, task, block),
            Work::Evaluate { src, base, moment } => self.evaluate(task, (src, base), moment, block),
            Work::Transpose { src, stage, base, moment } => {
                let buffers = [stage, COEFFICIENTS, src, base.unwrap_or(buffer), buffer];
                self.transpose(buffers, moment, block)
            }
            Work::Flow(flow) => self.flow(flow, buffer, block),
            Work::Sample(step) => self.sample(step, buffer, block),
            Work::Apply { kernel, src, moment } => self.apply(kernel, [buffer, src], moment, block),
            Work::Reduce { moment } => self.reduce(buffer, moment, block),
            Work::Measure { speed, moment } => self.measure(task, speed, moment, block),
            Work::Combine { sum, ref operands } => {
                let (read, origins) =
                    (&program.operands[operands.clone()], &mut [Origin::NONE; OPERANDS]);
                self.slabs(block, &mut |at, size, planes| {
                    let read = read.iter().map(|&buffer| self.place(ring(buffer), at));
                    let (operands, planes) =
                        self.rings.operands(read, (self.place(buffer, at), size, planes), origins);
                    host.arithmetic.combine(sum, &operands);
                    planes
                });
            }
            Work::Norm { estimate, error } => self.slabs(block, &mut |at, size, planes| {
                let (place, other) = (self.place(buffer, at), self.place(ring(error), at));
                let (errors, planes) =
                    self.rings.slab(other, size, self.rings.slab(place, size, planes).1);
                let values = self.rings.slab(place, size, planes).0;
                host.arithmetic.reduce(self.thread, Reduction::Norm(estimate, [values, errors]));
                planes
            }),
        }
    }
}
