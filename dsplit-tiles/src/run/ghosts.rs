//! The ghost cells beyond the edges, made afresh for each stage.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::Block;
use crate::host::Face;
use crate::problem::Edge;
use crate::task::{COEFFICIENTS, Task};

impl Wavefront<'_> {
    /// Makes the ghosts that `block` completes. Those of an end are made with the last cell that they
    /// can depend on, and those of a later axis first, so that corners follow from them.
    #[inline(never)]
    pub fn ghosts(&self, moment: usize, task: &Task, block: &Block) {
        let mut block = block.clone();
        let Traversal { problem, tiling, .. } = self.pass;
        let (width, region) = (task.reach, tiling.region(&self.brick, task.margin));
        for (user, &axis) in problem.axes().iter().enumerate().rev() {
            let length = tiling.shape[axis];
            let due = [
                region[axis].start == 0 && block[axis].contains(&width.min(length - 1)),
                block[axis].end == length,
            ];
            if !(due[0] || due[1]) || tiling.endless[axis] {
                continue;
            }
            // On a short axis a reflection reaches the other end, so nearer ghosts come first.
            for distance in 1..width + 1 {
                for high in (0..2).filter(|&end| due[end]).map(|end| end == 1) {
                    let (mut cells, at) =
                        (block.clone(), if high { length - 1 + distance } else { -distance });
                    cells[axis] = at..at + 1;
                    self.layer(task.buffer, axis, (user, high), (distance as usize, moment), cells);
                }
            }
            block[axis].start = if due[0] { -width } else { block[axis].start };
            block[axis].end += if due[1] { width } else { 0 };
        }
    }

    /// Fills the `cells` that lie so far beyond one side.
    #[inline(always)]
    fn layer(
        &self,
        buffer: usize,
        axis: usize,
        side @ (_, high): (usize, bool),
        (distance, moment): (usize, usize),
        [planes, j, k]: Block,
    ) {
        let Traversal { host, problem, tiling, .. } = self.pass;
        let size = [j.end - j.start, k.end - k.start];
        let place = |z: isize, back: usize| {
            let mut at = [z, j.start, k.start];
            at[axis] += if high { -(back as isize) } else { back as isize };
            self.place(buffer, at)
        };
        let back = match problem.edges[axis][usize::from(high)] {
            Edge::Periodic => tiling.shape[axis] as usize,
            Edge::Rule(_) if buffer != COEFFICIENTS => {
                return planes.for_each(|z| {
                    let layer = &|back| self.rings.patch(place(z, back), size);
                    let position = &|row: usize, cell: usize| {
                        [
                            tiling.wrap(0, z),
                            tiling.wrap(1, j.start + row as isize),
                            tiling.wrap(2, k.start + cell as isize),
                        ]
                    };
                    host.arithmetic
                        .ghosts(self.thread, &Face { side, distance, moment, layer, position });
                });
            }
            _ => 2 * distance - 1,
        };
        self.rings.copy(place(planes.start, 0), place(planes.start, back), planes.len(), size);
    }
}
