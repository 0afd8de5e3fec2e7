//! The tasks of kicks and drifts, and the samples between steps that share a pass.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::{Block, meet};
use crate::host::Kernel;
use crate::memory::Access;
use crate::problem::Pass;
use crate::task::Flow;

impl Wavefront<'_> {
    /// Runs a kernel that reads so far, and steps one set of a buffer.
    fn on_set(
        &mut self,
        (kernel, moment): (Kernel, usize),
        [buffer, set]: [usize; 2],
        pass: Pass,
        block: &Block,
    ) {
        let (Traversal { problem, tiling, .. }, at) =
            (self.pass, [block[0].start, block[1].start, block[2].start]);
        let ([read, _], [own, extra]) = (problem.fields_of(1 - set), problem.fields_of(set));
        let base = (matches!(kernel, Kernel::Layer { .. }) && !extra.is_empty())
            .then(|| self.place(tiling.extras + buffer, at));
        let access = self.access(
            (buffer, at),
            pass.reach.map(|side| side as isize),
            self.place(buffer, at),
            own.len(),
        );
        self.call(
            kernel,
            moment,
            &Access { base, in_place: Some([read, own, extra]), ..access },
            block,
        );
    }

    #[inline(never)]
    pub fn flow(
        &mut self,
        Flow { set, moment, merged, layer }: Flow,
        buffer: usize,
        block: &Block,
    ) {
        let Traversal { problem, map, tiling, .. } = self.pass;
        let kernels = problem.sets.unwrap_or_default()[set];
        let in_layer = |front: &mut Self, after: bool| {
            let kernel = (Kernel::Layer { set, after }, moment + usize::from(after && merged));
            if problem.region.is_some() && layer[usize::from(after)] {
                map.region.pieces(block, tiling.periods, |piece| {
                    front.on_set(kernel, [buffer, set], kernels.layer, piece)
                });
            }
        };
        in_layer(self, false);
        if merged
            && problem.receivers
            && let Some(own) = meet(block, &self.shrunk(&self.brick, 0))
        {
            self.on_set((Kernel::Sample(Some(set)), moment), [buffer, set], kernels.own, &own);
        }
        self.on_set((Kernel::Flow { set, merged }, moment), [buffer, set], kernels.own, block);
        in_layer(self, true);
    }

    #[inline(never)]
    pub fn sample(&mut self, step: usize, buffer: usize, block: &Block) {
        let at = [block[0].start, block[1].start, block[2].start];
        let access = self.access((buffer, at), [0; 2], self.place(buffer, at), 0);
        let in_place = Some([0..self.pass.problem.fields, 0..0, 0..0]);
        self.call(Kernel::Sample(None), step, &Access { in_place, ..access }, block);
    }
}
