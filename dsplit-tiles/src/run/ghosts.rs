//! The ghost cells beyond the edges, made afresh for each stage.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::{Block, lengths};
use crate::face::{Face, Ghosts};
use crate::memory::Place;
use crate::problem::Edge;
use crate::task::{COEFFICIENTS, SOLUTION, Task};
use core::ops::Range;

impl Wavefront<'_> {
    /// Copies cells round the second or the third axis, for so many ghosts at each end. The box from `first` spans that axis.
    pub fn wrap(
        &self,
        (first, fields): (Place, &Range<usize>),
        mut size: [isize; 3],
        axis: usize,
        [low, high]: [isize; 2],
    ) {
        let length = size[axis];
        for (count, to, from) in [(low, -low, length - low), (high, length, 0)] {
            size[axis] = count;
            let mut plane = 0;
            while plane < size[0] && count > 0 {
                let slab = |shift: isize| {
                    let ([z, j, k], [down, along]) =
                        (first.at, if axis == 1 { [shift, 0] } else { [0, shift] });
                    let place = Place { at: [z + plane, j + down, k + along], ..first };
                    self.rings.slab(place, [size[1], size[2]], size[0] - plane)
                };
                let (ghosts, planes) = slab(to);
                ghosts.only(fields).copy_from(&slab(from).0.only(fields));
                plane += planes;
            }
        }
    }

    /// Makes the ghosts that `block` completes. Those of an end are made with the last cell that they
    /// can depend on, and those of a later axis first, so that corners follow from them.
    #[inline(never)]
    pub fn ghosts(&self, moment: usize, task: &Task, block: &Block) {
        let mut block = block.clone();
        let Traversal { host, problem, map, program, tiling, .. } = self.pass;
        let region = tiling.region(&self.brick, task);
        let fields = match task.set {
            Some(set) => problem.fields_of(set)[0].clone(),
            None => 0..tiling.rings[task.buffer].fields as usize,
        };
        for (user, &own) in problem.axes().iter().enumerate().rev() {
            let axis = map.order.place_of(own);
            let length = tiling.shape[axis];
            let width = if map.periodic[axis] { task.reach } else { task.reach.min(program.ruled) };
            let due = [
                region[axis].start == 0 && block[axis].contains(&width.min(length - 1)),
                block[axis].end == length,
            ];
            if !(due[0] || due[1]) || !tiling.has_ghosts(axis) {
                continue;
            }
            let is_copy = axis > 0
                && problem.edges[own][0] == Edge::Periodic
                && width <= length
                && due == [true; 2];
            if is_copy {
                let mut start = [block[0].start, block[1].start, block[2].start];
                let mut size = lengths(&block).map(|length| length as isize);
                (start[axis], size[axis]) = (0, length);
                self.wrap((self.place(task.buffer, start), &fields), size, axis, [width; 2]);
            }
            // On a short axis a reflection reaches the other end, so nearer ghosts come first.
            for distance in (1..width + 1).filter(|_| !is_copy) {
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
                        fields: fields.clone(),
                        distance,
                        moment,
                        of: match task.buffer {
                            COEFFICIENTS => Ghosts::Coefficients,
                            SOLUTION => Ghosts::Solution,
                            _ => Ghosts::Cells,
                        },
                        shape: map.order.upright(tiling.shape),
                        order: map.order,
                        rings,
                        cells: &cells,
                        first,
                        inwards,
                        periods,
                    };
                    match problem.edges[own][usize::from(high)] {
                        Edge::Periodic => face.copy(length as usize),
                        Edge::Rule(_) => host.arithmetic.ghosts(self.thread, &face),
                        Edge::Mirrored => face.mirror(),
                    }
                }
            }
            block[axis].start = if due[0] { -width } else { block[axis].start };
            block[axis].end += if due[1] { width } else { 0 };
        }
    }
}
