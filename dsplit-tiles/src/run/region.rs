//! What a task goes on to do where its block meets the region.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::Block;
use crate::host::Kernel;
use crate::memory::Access;
use crate::problem::Pass;
use crate::task::{Task, Work};

impl Wavefront<'_> {
    #[inline(never)]
    pub fn in_region(&mut self, task: &Task, block: &Block) {
        let Traversal { problem, map, tiling, .. } = self.pass;
        let mut pieces = |each: &dyn Fn(&mut Self, &Block)| {
            map.region.pieces(block, tiling.periods, |piece| each(self, piece))
        };
        match task.work {
            Work::Evaluate { src, base, moment } => pieces(&|front, piece| {
                front.add_region([task.buffer, src, base.unwrap_or(src)], moment, piece)
            }),
            _ if problem.extras() == 0 => {}
            Work::Apply { kernel: Kernel::Limiter | Kernel::Correction, src, .. } => {
                pieces(&|front, piece| front.copy_extras([task.buffer, src], piece))
            }
            Work::Load(_)
            | Work::Store(_)
            | Work::Keep(_)
            | Work::Check(_)
            | Work::Combine { .. }
            | Work::Norm { .. } => pieces(&|front, piece| front.task::<true>(task, piece)),
            _ => {}
        }
    }

    /// A kernel that replaces a register leaves its extra fields as they are.
    fn copy_extras(&self, buffers: [usize; 2], [planes, j, k]: &Block) {
        for z in planes.clone() {
            let [to, from] = buffers.map(|buffer| {
                let place = self.place(self.pass.tiling.extras + buffer, [z, j.start, k.start]);
                self.rings.patch(place, [j.end - j.start, k.end - k.start])
            });
            to.copy_from(&from);
        }
    }

    /// Runs the region's kernel on the buffer `src`. The stage's update writes `dst`, and may read the `other`.
    fn add_region(&mut self, [dst, src, other]: [usize; 3], moment: usize, [planes, j, k]: &Block) {
        let Traversal { host, problem, tiling, .. } = self.pass;
        let Pass { fields, reach } = problem.region.unwrap_or_default();
        let (reach, size) = (reach.map(|side| side as isize), [j.end - j.start, k.end - k.start]);
        for z in planes.clone() {
            let at = [z, j.start, k.start];
            let slopes = self.place_from([z, j.start], tiling.rings.len() - 2, at);
            let passed = Some(self.place(tiling.extras + src, at));
            let access = self.access((src, at), reach, slopes, problem.fields + fields);
            self.call(
                Kernel::Region,
                moment,
                &Access { passed, ..access },
                &[z..z + 1, j.clone(), k.clone()],
            );
            let patch = |ring| self.rings.patch(self.place(ring, at), size);
            let extras = [patch(tiling.extras + dst), patch(tiling.extras + other)];
            host.arithmetic.absorb(moment, &self.rings.patch(slopes, size), &patch(dst), &extras);
        }
    }
}
