//! All that a transposed evaluation knows of a simulation, as plain values.

use crate::form::local::Extent;
use crate::form::local::boundary::{Last, Rule};
use crate::form::local::transposes::Node;
use crate::traversal::tiled::rowwise::kernels::of_set;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;
use dsplit_tiles::{Block, Kernel, Problem, around, meet, wrap};

/// The most cells in a row of a request.
pub const ROW: isize = 512;

/// How far a periodic axis goes on.
const ENDLESS: isize = isize::MAX / 4;

/// The rule of each field beyond one end of an axis, and that of the coefficients. A ghost that no cell gives has none.
#[derive(Default)]
pub struct End {
    pub fields: Vec<Option<(Rule, Last)>>,
    pub coefficients: Vec<Option<(Rule, Last)>>,
}

#[derive(Default)]
pub struct Grid {
    pub shape: [isize; 3],
    /// The length of each axis that wraps around, and 0 for any other.
    pub periods: [isize; 3],
    /// 1 on the axes that there are, and 0 on the others.
    pub present: [isize; 3],
    pub ends: [[End; 2]; 3],
    /// For each field and axis, the index at which a wall holds it.
    pub walls: Vec<[isize; 3]>,
    /// How far a cell's slope depends on other cells, also by way of ghosts.
    pub reach: isize,
    pub fields: usize,
    pub extras: usize,
    /// The numbers that a cell's coefficients take, and how many of them have a gradient.
    pub slots: usize,
    pub coefficients: usize,
    pub parameters: usize,
    /// The passes and the derivative, or else the drift and the kick.
    pub nodes: Vec<Node>,
    /// The kernel of the region, or else the two of the layer.
    pub regional: Vec<Node>,
    /// The fields of each set, and its extra fields.
    pub sets: Option<[[Range<usize>; 2]; 2]>,
    pub boxes: Vec<Block>,
    pub sources: Vec<[isize; 3]>,
    /// This process's cells.
    pub own: Block,
}

pub fn signed(block: &[Range<usize>; 3]) -> Block {
    block.each_ref().map(|range| range.start as isize..range.end as isize)
}

pub fn volume(block: &Block) -> usize {
    block.iter().map(ExactSizeIterator::len).product()
}

impl Grid {
    /// Takes the kernels from a problem.
    pub fn set_nodes(&mut self, problem: &Problem) {
        let (fields, own) = (problem.fields, |fields| Extent { fields, reach: [0; 2] });
        if let Some(sets) = problem.sets {
            let node = |set: usize, layer: bool| {
                let (kernel, first) = (sets[set], sets[set].own.fields);
                let results = first + if layer { kernel.layer.fields } else { 0 };
                let reach = if layer { kernel.layer.reach } else { kernel.own.reach };
                let cells = Extent { fields: fields - first, reach };
                Node { role: of_set(set, layer), cells, passed: own(results), results }
            };
            self.nodes = [0, 1].map(|set| node(set, false)).into();
            self.regional =
                problem.region.iter().flat_map(|_| [0, 1].map(|set| node(set, true))).collect();
            self.sets = Some([0, 1].map(|set| problem.fields_of(set)));
            return;
        }
        let (mut reach, mut before) = ([0; 2], 0);
        for (number, pass) in problem.passes.iter().enumerate() {
            reach = [reach[0] + pass.reach[0], reach[1] + pass.reach[1]];
            let is_last = number + 1 == problem.passes.len();
            self.nodes.push(Node {
                role: if is_last { Kernel::Derivative } else { Kernel::Pass(number) },
                cells: Extent { fields, reach },
                passed: Extent { fields: before, ..*pass },
                results: pass.fields,
            });
            before = pass.fields;
        }
        self.regional.extend(problem.region.map(|region| Node {
            role: Kernel::Region,
            cells: Extent { fields, ..region },
            passed: own(region.fields),
            results: fields + region.fields,
        }));
    }

    /// Whether an axis has edges.
    pub fn is_bounded(&self, axis: usize) -> bool {
        self.present[axis] == 1 && self.periods[axis] == 0
    }

    /// All cells. A periodic axis goes on.
    pub fn domain(&self) -> Block {
        from_fn(|axis| if self.periods[axis] > 0 { -ENDLESS..ENDLESS } else { 0..self.shape[axis] })
    }

    /// A block with so many more cells below and above.
    pub fn grown(&self, block: &Block, [low, high]: [isize; 2]) -> Block {
        from_fn(|axis| {
            block[axis].start - low * self.present[axis]
                ..block[axis].end + high * self.present[axis]
        })
    }

    /// The cells that read a block, with a kernel of this reach.
    pub fn readers(&self, block: &Block, [low, high]: [usize; 2]) -> Block {
        self.grown(block, [high as isize, low as isize])
    }

    /// The cells that a kernel of this reach reads from a block.
    pub fn read(&self, block: &Block, reach: [usize; 2]) -> Block {
        self.grown(block, reach.map(|side| side as isize))
    }

    /// The cells whose product, for a kernel of this reach, has no share of a ghost, and no weight on a wall or beyond an edge.
    pub fn interior(&self, reach: [usize; 2]) -> Block {
        let rim =
            if reach == [0; 2] { isize::from(!self.walls.is_empty()) } else { self.reach + 1 };
        let domain = self.domain();
        from_fn(|axis| {
            if self.is_bounded(axis) { rim..self.shape[axis] - rim } else { domain[axis].clone() }
        })
    }

    /// A block with so many ghosts beyond each edge that it comes `within` so many cells of.
    pub fn with_ghosts(&self, block: &Block, within: isize, ghosts: isize) -> Block {
        from_fn(|axis| {
            let (Range { start, end }, length) = (block[axis].clone(), self.shape[axis]);
            let near = |distance: isize| self.is_bounded(axis) && ghosts > 0 && distance <= within;
            (if near(start) { -ghosts } else { start })..if near(length - end) {
                length + ghosts
            } else {
                end
            }
        })
    }

    /// Calls `each` with every copy of a box that meets a block. Their order does not depend on the block.
    fn repeated(&self, own: &Block, block: &Block, mut each: impl FnMut(&Block)) {
        let turns = |axis: usize| match self.periods[axis] {
            0 => 0..1,
            period => {
                block[axis].start.div_euclid(period)..(block[axis].end - 1).div_euclid(period) + 1
            }
        };
        for (z, j) in turns(0).flat_map(|z| turns(1).map(move |j| (z, j))) {
            for k in turns(2) {
                let shift = |axis: usize| [z, j, k][axis] * self.periods[axis];
                let image =
                    from_fn(|axis| own[axis].start + shift(axis)..own[axis].end + shift(axis));
                if meet(&image, block).is_some() {
                    each(&image);
                }
            }
        }
    }

    /// Calls `each` with every copy of a box of the region that meets a block.
    pub fn images(&self, block: &Block, mut each: impl FnMut(&Block)) {
        self.boxes.iter().for_each(|own| self.repeated(own, block, &mut each));
    }

    /// Calls `each` with every copy of a cell in a block.
    pub fn copies(&self, cell: [isize; 3], block: &Block, mut each: impl FnMut([isize; 3])) {
        self.repeated(&cell.map(|at| at..at + 1), block, |copy| {
            each(copy.each_ref().map(|range| range.start))
        });
    }

    /// The place on the grid that one along periodic axes stands for.
    #[inline]
    pub fn wrapped(&self, at: [isize; 3]) -> [isize; 3] {
        from_fn(|axis| wrap(at[axis], self.periods[axis]))
    }

    /// Whether the rows of a strip are planes.
    #[inline]
    pub fn is_flat(&self) -> bool {
        self.present[1] == 0
    }

    /// Calls `each(first cell, [rows, length])` with strips that make up a block. No row wraps around.
    #[inline]
    pub fn strips(
        &self,
        [planes, rows, cells]: &Block,
        mut each: impl FnMut([isize; 3], [isize; 2]),
    ) {
        let (period, mut k) = (self.periods[2], cells.start);
        let (starts, count) = if self.is_flat() {
            (planes.start..planes.start + 1, planes.len())
        } else {
            (planes.clone(), rows.len())
        };
        while k < cells.end {
            let unwrapped = if period > 0 { period - wrap(k, period) } else { ROW };
            let length = (cells.end - k).min(unwrapped).min(ROW);
            starts.clone().for_each(|z| each([z, rows.start, k], [count as isize, length]));
            k += length;
        }
    }

    /// Calls `each(number, place)` with the sources in a block of this process's own cells.
    pub fn sources_in(
        &self,
        [planes, rows, cells]: &Block,
        mut each: impl FnMut(usize, [isize; 3]),
    ) {
        for z in planes.clone().take_while(|_| !self.sources.is_empty()) {
            let plane = wrap(z, self.periods[0]);
            let first = self.sources.partition_point(|place| place[0] < plane);
            let later = self.sources.iter().enumerate().skip(first);
            for (number, &[_, j, k]) in later.take_while(|(_, place)| place[0] == plane) {
                if rows.contains(&j) && cells.contains(&k) {
                    each(number, [z, j, k]);
                }
            }
        }
    }
}

/// Calls `each(piece, is_inside)` with the pieces of a block that lie outside a zone, and the one inside it.
pub fn parted(block: &Block, zone: &Block, mut each: impl FnMut(&Block, bool)) {
    let Some(inside) = meet(block, zone) else { return each(block, false) };
    around(block.clone(), inside.clone()).for_each(|piece| each(&piece, false));
    each(&inside, true);
}

/// Calls `each` with pieces of a block that are small enough for the cache.
pub fn small(block: &Block, each: &mut dyn FnMut(&Block)) {
    if volume(block) <= 8192 {
        return each(block);
    }
    // Rows stay long.
    let size = |&axis: &usize| block[axis].len() / if axis == 2 { 8 } else { 1 };
    let axis = (0..3).max_by_key(size).unwrap_or(2);
    let (mut low, mut high) = (block.clone(), block.clone());
    let middle = block[axis].start + block[axis].len() as isize / 2;
    (low[axis].end, high[axis].start) = (middle, middle);
    small(&low, each);
    small(&high, each);
}
