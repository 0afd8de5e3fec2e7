//! The tasks that run kernels: an evaluation with its passes, those that amend a stage, and the measures.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::{Block, lengths, pieces};
use crate::host::{Kernel, Reduction, Speed};
use crate::memory::{Access, Patch, Place};
use crate::problem::{Edge, Pass, Problem};
use crate::strips::Strips;
use crate::task::{COEFFICIENTS, SOLUTION, Task};
use crate::transposition::Transposition;

impl Wavefront<'_> {
    /// The access of a kernel that reads the buffer `src` within `reach` of the cell `at`, and writes `fields` fields to `dst`.
    #[inline(always)]
    pub fn access(
        &self,
        (src, at): (usize, [isize; 3]),
        reach: [isize; 2],
        dst: Place,
        fields: usize,
    ) -> Access {
        let coefficients = self.pass.problem.coefficients.map(|_| self.place(COEFFICIENTS, at));
        Access {
            cells: self.place(src, at),
            coefficients,
            passed: None,
            dst,
            base: None,
            reach,
            own_reach: [0; 2],
            fields: fields as isize,
            in_place: None,
        }
    }

    /// Runs a kernel on a block.
    #[inline(always)]
    pub fn call(
        &mut self,
        kernel: Kernel,
        moment: usize,
        access: &Access,
        block @ [planes, j, k]: &Block,
    ) {
        let Traversal { host, map, tiling, .. } = self.pass;
        let (sheet, at) = (
            &mut self.rings.sheet(access, [j.end - j.start, k.end - k.start], map.order),
            [planes.start, j.start, k.start],
        );
        let (periods, piece, ahead, pace) =
            (tiling.periods, tiling.strip, &mut self.worker.ahead, self.pace);
        host.kernels.run(
            kernel,
            moment,
            &mut Strips {
                sheet,
                block,
                at,
                rows: 1,
                flat: tiling.rows.is_flat(),
                order: map.order,
                periods,
                piece,
                ahead,
                pace,
            },
        );
    }

    #[inline(never)]
    pub fn evaluate(
        &mut self,
        task @ &Task { buffer: dst, .. }: &Task,
        (src, base): (usize, Option<usize>),
        moment: usize,
        block @ [planes, j, k]: &Block,
    ) {
        let Traversal { problem, segment, tiling, .. } = self.pass;
        let (passes, [deep, ..], buffers) =
            (&problem.passes[..], tiling.rows.present, segment.buffers.len());
        // A lone pass has nothing to wait for.
        if let [Pass { fields, reach: [low, high] }] = *passes {
            let at = [planes.start, j.start, k.start];
            let access =
                self.access((src, at), [low as isize, high as isize], self.place(dst, at), fields);
            let access = Access { base: base.map(|base| self.place(base, at)), ..access };
            return self.call(Kernel::Derivative, moment, &access, block);
        }
        let whole @ [low, high] = Problem::together(passes);
        let origin = [self.origin[0], j.start - low.max(high)];
        // The passes are a small wavefront of their own. Unless each evaluation has rings for them, it starts afresh in each block.
        let (first, buffers) = match tiling.carried {
            true => (
                tiling.region(&self.brick, task)[0].start,
                buffers + (moment - segment.earlier) * (passes.len() - 1),
            ),
            false => (planes.start, buffers),
        };
        // Along a periodic axis that the block spans, a pass's ghosts are copies of its own cells.
        let spans = |axis: usize| {
            let whole = tiling.periods[axis] >= low.max(high).max(1)
                && block[axis] == (0..tiling.shape[axis]);
            whole && tiling.has_ghosts(axis) && tiling.rows.present[axis] == 1
        };
        let wraps = [false, spans(1), spans(2)];
        let lead = deep * Problem::together(&passes[1..]).iter().sum::<isize>();
        let start = if planes.start == first { first - lead } else { planes.start };
        for front in (start..planes.end).step_by(tiling.batch as usize) {
            let (mut reach, end) = ([0; 2], planes.end.min(front + tiling.batch));
            for (number, pass) in passes.iter().enumerate() {
                let own_reach = pass.reach.map(|side| side as isize);
                reach = [reach[0] + own_reach[0], reach[1] + own_reach[1]];
                // So far around the block do the later passes read it.
                let (low, high) = (whole[0] - reach[0], whole[1] - reach[1]);
                let wider = |axis: usize| {
                    if wraps[axis] {
                        [0; 2]
                    } else {
                        [low, high].map(|side| side * tiling.rows.present[axis])
                    }
                };
                let ([above, below], [left, right]) = (wider(1), wider(2));
                let block = [
                    (front + deep * high).max(first - deep * low)..end + deep * high,
                    j.start - above..j.end + below,
                    k.start - left..k.end + right,
                ];
                if block[0].is_empty() {
                    continue;
                }
                let at = [block[0].start, block[1].start, block[2].start];
                let result = |number: usize| self.place_from(origin, buffers + number, at);
                let (kernel, dst, base) = match number + 1 == passes.len() {
                    true => (
                        Kernel::Derivative,
                        self.place(dst, at),
                        base.map(|base| self.place(base, at)),
                    ),
                    false => (Kernel::Pass(number), result(number), None),
                };
                let access = Access {
                    passed: number.checked_sub(1).map(result),
                    base,
                    own_reach,
                    ..self.access((src, at), reach, dst, pass.fields)
                };
                self.call(kernel, moment, &access, &block);
                if let Some(Pass { reach: [low, high], .. }) = passes.get(number + 1) {
                    let mut size = lengths(&block).map(|length| length as isize);
                    let mut first = dst;
                    for axis in [2, 1].into_iter().filter(|&axis| wraps[axis]) {
                        self.wrap(
                            (first, &(0..pass.fields)),
                            size,
                            axis,
                            [*low as isize, *high as isize],
                        );
                        (first.at[axis], size[axis]) =
                            (first.at[axis] - *low as isize, size[axis] + (low + high) as isize);
                    }
                }
            }
        }
    }

    #[inline(never)]
    pub fn transpose(&self, buffers: [usize; 5], moment: usize, block: &Block) {
        let Traversal { host, tiling, .. } = self.pass;
        let [plane, row, cell] = self.origin;
        host.kernels.transposed(&Transposition {
            block,
            own: self.shrunk(&self.brick, 0),
            moment,
            thread: self.thread,
            rings: &self.rings,
            buffers,
            extras: tiling.extras,
            origin: [plane, row * tiling.rows.present[1], cell],
            ghosted: [0, 1, 2]
                .map(|axis| tiling.periods[axis] * isize::from(tiling.has_ghosts(axis))),
        });
    }

    #[inline(never)]
    pub fn apply(&mut self, kernel: Kernel, [dst, src]: [usize; 2], moment: usize, block: &Block) {
        let (problem, at) = (self.pass.problem, [block[0].start, block[1].start, block[2].start]);
        let [source, solution] = problem.operation.unwrap_or_default();
        let (fields, reach) = match kernel {
            Kernel::Source => (source.fields, source.reach),
            Kernel::Correction => (problem.fields, solution.reach),
            _ => (problem.fields, problem.limiter.unwrap_or_default()),
        };
        let own_reach = reach.map(|side| side as isize);
        let passed = (kernel == Kernel::Correction).then(|| self.place(SOLUTION, at));
        let access = self.access((src, at), own_reach, self.place(dst, at), fields);
        self.call(kernel, moment, &Access { passed, own_reach, ..access }, block);
    }

    #[inline(never)]
    pub fn reduce(&mut self, buffer: usize, moment: usize, block: &Block) {
        let kernel = (Kernel::Reductions, self.pass.problem.reductions, moment);
        self.gather(kernel, (buffer, [0; 3]), block, &|row| Reduction::Stage(row));
    }

    #[inline(never)]
    pub fn measure(&mut self, task: &Task, speed: Speed, moment: usize, block: &Block) {
        let Traversal { problem, map, tiling, .. } = self.pass;
        let waves = (Kernel::WaveSpeed, 1, moment);
        if problem.waves {
            self.gather(waves, (task.buffer, [0; 3]), block, &|row| Reduction::Fastest(speed, row));
        }
        if problem.totals > 0 && speed == Speed::Result {
            let kernel = (Kernel::Totals, problem.totals, moment);
            self.gather(kernel, (task.buffer, [0; 3]), block, &|row| Reduction::Totals(row));
        }
        let speed = if speed == Speed::Result { Speed::Ghosts } else { speed };
        for &axis in problem.axes().iter().filter(|_| task.reach > 0) {
            for (edge, (last, outwards)) in map.order.turned(problem.edges)[axis]
                .iter()
                .zip([(0, -1), (tiling.shape[axis] - 1, 1)])
            {
                if matches!(edge, Edge::Rule(_)) && block[axis].contains(&last) {
                    let (mut layer, mut shift) = (block.clone(), [0; 3]);
                    (layer[axis], shift[axis]) = (last..last + 1, outwards);
                    self.gather(waves, (task.buffer, shift), &layer, &|row| {
                        Reduction::Fastest(speed, row)
                    });
                }
            }
        }
    }

    /// Reduces the fields that a kernel gives at a moment, for the cells that lie a `shift` from a block. The kernel is told the
    /// block's own indices and coefficients, so it never sees a place that is not on the grid.
    fn gather(
        &mut self,
        (kernel, fields, moment): (Kernel, usize, usize),
        (buffer, shift): (usize, [isize; 3]),
        [planes, rows, k]: &Block,
        reduction: &dyn Fn(Patch<'_>) -> Reduction<'_>,
    ) {
        let (Traversal { host, tiling, .. }, thread) = (self.pass, self.thread);
        // Short rows go several at once, and a long one in pieces.
        let (flat, length) = (
            tiling.rows.is_flat(),
            pieces(k.end - k.start, pieces(k.end - k.start, tiling.measured)),
        );
        let (outer, inner) = if flat { (rows, planes) } else { (planes, rows) };
        let most = tiling.measured / length;
        for (layer, first) in outer
            .clone()
            .flat_map(|layer| inner.clone().step_by(most as usize).map(move |first| (layer, first)))
        {
            for start in k.clone().step_by(length as usize) {
                let (some, cells) =
                    (first..inner.end.min(first + most), start..k.end.min(start + length));
                let (dst, terms) = self.rings.pack([some.end - first, cells.end - start]);
                let block = if flat {
                    [some, layer..layer + 1, cells]
                } else {
                    [layer..layer + 1, some, cells]
                };
                let at @ [z, j, k] = block.each_ref().map(|range| range.start);
                let cells = self.place(buffer, [z + shift[0], j + shift[1], k + shift[2]]);
                let access = Access { cells, ..self.access((buffer, at), [0; 2], dst, fields) };
                self.call(kernel, moment, &access, &block);
                host.arithmetic.reduce(thread, reduction(terms));
            }
        }
    }
}
