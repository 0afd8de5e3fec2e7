//! The tasks that run kernels: an evaluation with its passes, the limiter, and the measures.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::Block;
use crate::host::{Kernel, Reduction};
use crate::memory::{Access, Place, Sheet};
use crate::problem::{Pass, Problem};
use crate::task::COEFFICIENTS;

impl Wavefront<'_> {
    /// That of a kernel which reads the buffer `src` so far around the cell `at`, and writes so many fields to `dst`.
    #[inline(always)]
    fn access(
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
        }
    }

    /// Runs a kernel on the strips that make up a block, and calls `then` after each.
    #[inline(always)]
    fn strips(
        &mut self,
        (kernel, moment): (Kernel, usize),
        access: &Access,
        [planes, j, k]: &Block,
        then: impl Fn(&Sheet<'_>),
    ) {
        let Traversal { host, tiling, .. } = self.pass;
        let mut sheet = self.rings.sheet(access, [j.end - j.start, k.end - k.start]);
        let piece = tiling.strip;
        for z in planes.clone().map(|z| tiling.wrap(0, z)) {
            for (row, j) in (0..).zip(j.clone()) {
                let mut at = k.start;
                while at < k.end {
                    let index = [z, tiling.wrap(1, j), tiling.wrap(2, at)];
                    let mut length = if k.end - at < 2 * piece { k.end - at } else { piece };
                    if tiling.periodic[2] {
                        length = length.min(tiling.shape[2] - index[2]);
                    }
                    self.prefetch(length as usize);
                    host.kernels.run(
                        kernel,
                        moment,
                        sheet.strip([row, at - k.start], length, index),
                    );
                    then(&sheet);
                    at += length;
                }
            }
            sheet.next_plane();
        }
    }

    #[inline(never)]
    pub fn evaluate(
        &mut self,
        [dst, src]: [usize; 2],
        base: Option<usize>,
        moment: usize,
        block @ [planes, j, k]: &Block,
    ) {
        let Traversal { problem, segment, tiling, .. } = self.pass;
        let (passes, [deep, tall, _], buffers) =
            (&problem.passes[..], tiling.rows.present, segment.buffers.len());
        // A lone pass has nothing to wait for.
        if let [Pass { fields, reach: [low, high] }] = *passes {
            let at = [planes.start, j.start, k.start];
            let access =
                self.access((src, at), [low as isize, high as isize], self.place(dst, at), fields);
            let access = Access { base: base.map(|base| self.place(base, at)), ..access };
            return self.strips((Kernel::Derivative, moment), &access, block, |_| ());
        }
        let whole @ [low, high] = Problem::together(passes);
        let origin = [planes.start - low.max(high), j.start - low.max(high)];
        // The passes are a small wavefront of their own, which starts afresh in each block.
        let lead = deep * Problem::together(&passes[1..]).iter().sum::<isize>();
        for front in planes.start - lead..planes.end {
            let mut reach = [0; 2];
            for (number, pass) in passes.iter().enumerate() {
                let own_reach = pass.reach.map(|side| side as isize);
                reach = [reach[0] + own_reach[0], reach[1] + own_reach[1]];
                // So far around the block do the later passes read it.
                let (low, high) = (whole[0] - reach[0], whole[1] - reach[1]);
                if front + deep * (low + high) < planes.start {
                    continue;
                }
                let block = [
                    front + deep * high..front + deep * high + 1,
                    j.start - tall * low..j.end + tall * high,
                    k.start - low..k.end + high,
                ];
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
                self.strips((kernel, moment), &access, &block, |_| ());
            }
        }
    }

    #[inline(never)]
    pub fn limit(&mut self, [dst, src]: [usize; 2], moment: usize, block: &Block) {
        let problem = self.pass.problem;
        let reach = problem.limiter.unwrap_or_default().map(|side| side as isize);
        let at = [block[0].start, block[1].start, block[2].start];
        let access = self.access((src, at), reach, self.place(dst, at), problem.fields);
        self.strips((Kernel::Limiter, moment), &access, block, |_| ());
    }

    #[inline(never)]
    pub fn measure(&mut self, buffer: usize, moment: usize, [planes, rows, k]: &Block) {
        let (Traversal { host, problem, tiling, .. }, thread) = (self.pass, self.thread);
        for (z, j) in planes.clone().flat_map(|z| rows.clone().map(move |j| (z, j))) {
            for (kernel, fields) in
                [(Kernel::WaveSpeed, problem.waves.into()), (Kernel::Totals, problem.totals)]
            {
                let at = [z, j, k.start];
                let gather = |sheet: &Sheet<'_>| match kernel {
                    Kernel::WaveSpeed => {
                        host.arithmetic.reduce(thread, Reduction::Fastest(sheet.result()))
                    }
                    _ => host.arithmetic.reduce(thread, Reduction::Totals(sheet.result())),
                };
                if fields > 0 {
                    // The last ring is one row.
                    let access = self.access(
                        (buffer, at),
                        [0; 2],
                        self.place_from([z, j], tiling.rings.len() - 1, at),
                        fields,
                    );
                    self.strips(
                        (kernel, moment),
                        &access,
                        &[z..z + 1, j..j + 1, k.clone()],
                        gather,
                    );
                }
            }
        }
    }
}
