//! The ghost cells beyond the edges, made afresh for each stage.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::Block;
use crate::face::Face;
use crate::problem::Edge;
use crate::task::{COEFFICIENTS, Task};

impl Wavefront<'_> {
    /// Makes the ghosts that `block` completes. Those of an end are made with the last cell that they
    /// can depend on, and those of a later axis first, so that corners follow from them.
    #[inline(never)]
    pub fn ghosts(&self, moment: usize, task: &Task, block: &Block) {
        let mut block = block.clone();
        let Traversal { host, problem, tiling, .. } = self.pass;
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
                    let (first, mut inwards) = (
                        self.place(task.buffer, [cells[0].start, cells[1].start, cells[2].start]),
                        [0; 3],
                    );
                    inwards[axis] = if high { -1 } else { 1 };
                    let (rings, periods, distance) =
                        (&self.rings, tiling.periods, distance as usize);
                    let face = Face {
                        side: (user, high),
                        distance,
                        moment,
                        coefficients: task.buffer == COEFFICIENTS,
                        shape: tiling.shape,
                        rings,
                        cells: &cells,
                        first,
                        inwards,
                        periods,
                    };
                    let back = match problem.edges[axis][usize::from(high)] {
                        Edge::Periodic => length as usize,
                        Edge::Rule(_) => {
                            host.arithmetic.ghosts(self.thread, &face);
                            continue;
                        }
                        Edge::Mirrored => 2 * distance - 1,
                    };
                    face.layer(0, 0)
                        .zip(face.layer(0, back))
                        .for_each(|(ghosts, cells)| ghosts.copy_from(&cells));
                }
            }
            block[axis].start = if due[0] { -width } else { block[axis].start };
            block[axis].end += if due[1] { width } else { 0 };
        }
    }
}
