//! How a part is cut up for one segment, and where each buffer lies in its group's memory.
//!
//! A *part* is a box of cells that one *group* of threads does. It cuts that into *bricks* along
//! the second axis, or along a line itself, which overlap by the halo. A brick is crossed by a front, a
//! *block* of planes at a time, and each buffer is a ring of just the planes that are in use. With three
//! axes, a block is crossed in turn a *chunk* of rows at a time, and a group shares out the chunks.

use crate::boxes::{Block, lengths, pieces, wrap};
use crate::decomposition::Decomposition;
use crate::memory::{Ring, Rows};
use crate::problem::{Division, Options, Problem};
use crate::segment::Segment;
use crate::task::COEFFICIENTS;
use alloc::vec::Vec;
use core::array::from_fn;

const LINE: isize = 64;
/// Bytes of rings that the last level of cache is trusted to hold for one worker.
pub const SHARED: isize = 8 << 20;

#[derive(Debug, Default)]
pub struct Tiling {
    pub shape: [isize; 3],
    /// The length of each axis that wraps around, and 0 for any other.
    pub periods: [isize; 3],
    /// Periodic axes along which halos simply go on. Other periodic axes have ghosts, as edges do.
    pub endless: [bool; 3],
    /// Those of them that a part spans, and whose low halo it loads before it stores those cells.
    pub folds: [bool; 3],
    /// The lengths of the largest part.
    pub part: [isize; 3],
    pub brick: isize,
    pub block: isize,
    /// If it is less than a whole brick.
    pub chunk: Option<isize>,
    /// For a group of several: the most chunks, and the `span` and `slack` of their pipeline.
    pub pipeline: [usize; 3],
    /// Cells that a kernel does between prefetches.
    pub strip: isize,
    /// Cells that a buffer has on either side of a brick.
    pub pad: [isize; 3],
    pub rows: Rows,
    /// The axis of bricks, and the longest reach of a task.
    pub across: usize,
    pub widest: isize,
    /// One for each buffer, then one for each pass, then a row for measures.
    pub rings: Vec<Ring>,
    /// Those of a group's rings, and of each thread's own.
    pub bytes: [isize; 2],
    /// Cells of an array that one brick keeps for the next.
    pub seam: usize,
}

/// An odd number of cache lines, so that neighbouring rows do not compete for the same sets.
fn staggered(bytes: isize, number: isize) -> isize {
    if LINE % number == 0 { (pieces(bytes, LINE) | 1) * LINE } else { bytes }
}

impl Tiling {
    /// The place that one along an axis stands for.
    #[inline(always)]
    pub fn wrap(&self, axis: usize, at: isize) -> isize {
        wrap(at, self.periods[axis])
    }

    /// A brick with a margin, as far as there are cells.
    #[inline(always)]
    pub fn region(&self, brick: &Block, margin: [isize; 3]) -> Block {
        let grow = |axis: usize| {
            let (start, end, margin) =
                (brick[axis].start, brick[axis].end, margin[axis] * self.rows.present[axis]);
            match self.endless[axis] {
                true => start - margin..end + margin,
                false => (start - margin).max(0)..(end + margin).min(self.shape[axis]),
            }
        };
        [grow(0), grow(1), grow(2)]
    }

    /// One of the bricks of a part, if it has so many.
    #[inline(always)]
    pub fn brick_of(&self, part: &Block, number: isize) -> Option<Block> {
        let (mut brick, whole) = (part.clone(), &part[self.across]);
        let start = Some(whole.start + number * self.brick).filter(|&start| start < whole.end)?;
        brick[self.across] = start..whole.end.min(start + self.brick);
        Some(brick)
    }

    /// Fits the largest part of a division, to the caches or to a given tile. `widest` is the longest reach of a task.
    pub fn fit(
        &mut self,
        (problem, map): (&Problem, &Decomposition),
        (segment, widest): (&Segment, isize),
        Division { cuts, members, .. }: Division,
        &Options { tile, caches, .. }: &Options,
    ) {
        let (axes, across, number) =
            (problem.axes(), problem.brick_axis(), problem.number.max(1) as isize);
        let (passes, present) = (problem.earlier(), problem.present());
        (self.across, self.widest) = (across, widest);
        // With more axes the next block lies in more places, and a long burst of prefetches would stall.
        self.strip = ((16384 >> axes.len()) / number).max(1);
        (self.shape, self.periods) =
            (map.shape, from_fn(|axis| isize::from(map.periodic[axis]) * map.shape[axis]));
        self.part = from_fn(|axis| lengths(&map.own)[axis].div_ceil(cuts[axis]) as isize);
        let spans: [bool; 3] = from_fn(|axis| self.part[axis] == map.shape[axis]);
        let (halo, layers, length) = (segment.halo[across], self.part[axes[0]], self.part[across]);
        self.endless = from_fn(|axis| map.periodic[axis] && (axis == axes[0] || !spans[axis]));

        let fields = |buffer| {
            (if buffer == COEFFICIENTS {
                problem.coefficients.unwrap_or(0)
            } else {
                problem.fields
            }) as isize
        };
        // Beyond an edge, ghosts are written ahead of the front.
        let ahead = if self.endless[0] { 0 } else { widest };
        let depth = |buffer: usize, block: isize| match segment.buffers[buffer].lags {
            Some(_) if axes.len() == 1 => 1,
            Some([first, oldest]) => {
                (block + oldest - first + ahead).min(layers + 2 * (segment.halo[0] + widest))
            }
            None => 0,
        };
        let pass_depth = |pass: usize| {
            1 + present[0] * problem.passes[pass + 1].reach.iter().sum::<usize>() as isize
        };
        // The bytes that all rings hold for one cell of a plane.
        let column = |block: isize| {
            let passed: isize =
                (0..passes.len()).map(|pass| passes[pass].fields as isize * pass_depth(pass)).sum();
            number
                * (passed
                    + (0..segment.buffers.len())
                        .map(|buffer| fields(buffer) * depth(buffer, block))
                        .sum::<isize>())
                .max(1)
        };

        let [first, second] = caches.map(|bytes| bytes.min(1 << 27) as isize);
        let line = number * self.part[2];
        // Passes start afresh in each block, which must be deep enough to pay for that. In three
        // dimensions, a deep block also uses each plane many times while it is in the level 2 cache.
        let block = match (axes.len(), passes.len()) {
            (1, _) | (2, 0) => 1,
            (2, _) => 16,
            (_, 0) => (widest * widest).clamp(2, 16),
            _ => (4 * widest).clamp(8, 16),
        };
        // Rings stay a small share of the state. Short rows go several at once, which pays for their tasks.
        let plane = (self.part[1] * self.part[2]).saturating_mul(problem.cell() as isize).max(1);
        let slight = if tile.is_none() && members == 1 { first / 8 / plane } else { 0 };
        self.block = block
            .min(1 + layers / 16)
            .max(slight.min(layers / 2).min(16) * isize::from(axes.len() > 1));
        // What the cache would like, and the least that keeps the overlap and the cost of a task small.
        let (cached, least) = match axes.len() {
            1 => {
                // Less overlap is not worth more than a small share of the state.
                let room = (second / 2).min((line * fields(1) / 32).max(64 << 10));
                // A task must be long enough to pay for its start.
                (
                    first * 3 / 4 / column(1),
                    (48 * halo)
                        .min(room / column(1))
                        .max(8 * halo)
                        .max(32)
                        .max((3072 / number).min(room / column(1))),
                )
            }
            2 => (second * 5 / 8 / column(self.block), (8 * halo).max(4096 / number)),
            _ => {
                let eighth = (layers * length * line * fields(1) / 8).max(second);
                let room = if members > 1 { SHARED * members as isize } else { SHARED.min(eighth) };
                (room / (column(self.block) * self.part[2]) - 2 * halo, 8 * halo)
            }
        };
        let bricks = pieces(length, cached.max(1)).min(length / least.max(1)).max(1);
        let lanes = if across == 2 { (LINE / number).max(1) } else { 1 };
        let even = lanes * pieces(pieces(length, bricks), lanes);
        self.brick = tile.map_or(even, |tile| tile.min(length as usize) as isize).min(length);
        let rows = (second / 2 / ((self.block + 2 * widest) * line * (2 * fields(1)).max(1))
            - 2 * widest)
            .max(16);
        self.chunk = Some(rows).filter(|&rows| axes.len() == 3 && 2 * rows <= self.brick);
        self.pipeline = [0; 3];
        let cut = self.brick < length;
        if members > 1 {
            let open = isize::from(map.periodic[1] || !spans[1] || cut);
            let last = segment.tasks.iter().map(|task| open * task.margin[1] + task.lag).max();
            let all = open * halo + self.brick + last.unwrap_or(0);
            let each = (pieces(all, members as isize) / rows).max(1);
            let chunk = pieces(all, each * members as isize);
            let span = pieces(segment.trail() + 2 * widest, chunk);
            self.pipeline =
                [pieces(all, chunk), span, pieces(span, each) + 1].map(|count| count as usize);
            self.chunk = Some(chunk);
        }
        self.endless[across] |= map.periodic[across] && (cut || self.chunk.is_some());
        self.folds = from_fn(|axis| {
            self.endless[axis] && spans[axis] && map.shape[axis] >= 2 * segment.halo[axis]
        });
        self.pad = from_fn(|axis| {
            let open = self.endless[axis] || !spans[axis] || (axis == across && cut);
            widest + if open { segment.halo[axis] } else { 0 }
        });
        self.seam =
            if cut { (halo * self.part.iter().product::<isize>() / length) as usize } else { 0 };

        let (rows, cells) = match across {
            1 => (self.brick + 2 * self.pad[1], self.part[2] + 2 * self.pad[2]),
            _ => (1, self.brick + 2 * self.pad[2]),
        };
        let stride = staggered(cells * number, number);
        self.rows =
            Rows { number: problem.number as isize, stride, cells, before: self.pad[2], present };
        // The first cell of a row is aligned, so its pad lies before that.
        let (row, mut ends) = (stride, [staggered(self.pad[2] * number, number); 2]);
        let mut ring = |private: bool, fields: isize, rows: isize, depth: isize| {
            let (field, end) = (staggered(rows * row, number), &mut ends[usize::from(private)]);
            let (start, plane) = (*end, staggered(fields * field, number));
            *end += depth * plane;
            Ring { start, plane, field, depth, fields, rows, private }
        };
        let blocks = self.block * (1 + self.pipeline[2] as isize);
        self.rings.clear();
        self.rings.extend(
            (0..segment.buffers.len())
                .map(|buffer| ring(false, fields(buffer), rows, depth(buffer, blocks))),
        );
        let rows = self.chunk.map_or(rows, |chunk| chunk + 2 * widest);
        self.rings.extend(
            (0..passes.len())
                .map(|pass| ring(true, passes[pass].fields as isize, rows, pass_depth(pass))),
        );
        self.rings.push(ring(true, problem.totals.max(problem.waves.into()) as isize, 1, 1));
        self.bytes = ends;
    }

    /// Numbers that hold the rings of a division, wherever they are aligned.
    pub fn numbers(&self, Division { groups, members, .. }: Division) -> usize {
        let [shared, private] = self.bytes.map(|bytes| bytes as usize);
        (groups * (shared + members * private) + LINE as usize)
            .div_ceil(self.rows.number.max(1) as usize)
    }
}
