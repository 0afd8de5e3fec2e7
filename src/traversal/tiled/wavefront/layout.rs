//! Where a block's cells lie in the ring of planes.

use crate::rhs::grid::Mesh;
use crate::traversal::simd::caches;
use crate::traversal::tiled::Tuning;
use crate::traversal::tiled::plan::Plan;
use crate::traversal::tiled::slab::{ALIGN, staggered};
use core::ops::Range;

/// A plane is a line of units along the second axis: cells in two dimensions, rows in three.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Units in a plane of the grid.
    pub units: usize,
    /// Cells in a unit, and ghost cells at each of its ends.
    pub unit: usize,
    pub fringe: usize,
    /// Units in a block.
    pub block: usize,
    /// Whether a block's halo runs on across a periodic face. A lone block copies ghosts instead.
    pub endless: bool,
    /// Cells from one unit to the next, and from one plane to the next.
    pub pitch: usize,
    pub plane: usize,
    /// Planes in each register's ring.
    pub depth: usize,
    /// The place of the block's first cell in a plane.
    lead: usize,
    /// The block's first unit.
    pub low: isize,
}

impl Layout {
    pub fn new<K, T, E: Copy, const D: usize, const R: usize>(
        mesh: &Mesh<'_, K, T, E, D, R>,
        plan: &Plan<T>,
        tuning: Tuning,
    ) -> Self {
        let (units, depth) = (mesh.shape[1], plan.delay + R + 1);
        let (unit, fringe) = if D == 2 { (1, 0) } else { (mesh.shape[D - 1], R) };
        let pitch = if D == 2 { 1 } else { (unit + 2 * R).next_multiple_of(ALIGN) };
        let [first, second] = caches().map(|bytes| bytes / size_of::<E>().max(1));
        // An operation reads 2R + 1 planes, of which the one before it has just written one.
        let fits = if D == 2 {
            (first / (R + 2)).min(second * 3 / 4 / (plan.registers * depth))
        } else {
            second / ((2 * R + 3) * pitch)
        };
        // Halos are computed twice, so a block is never thin beside them.
        let wanted = fits.max(if D == 2 { 8 } else { 4 } * plan.halo).max(1);
        let even = units.div_ceil(units.div_ceil(wanted).max(1)).next_multiple_of(if D == 2 {
            2 * ALIGN
        } else {
            1
        });
        let block = tuning.tile.unwrap_or(even).min(units).max(1);

        let margin = if block < units { plan.halo.max(R) } else { R };
        let lead = (margin * pitch + fringe).next_multiple_of(ALIGN);
        let plane = staggered::<E>((2 * lead + block * pitch).next_multiple_of(ALIGN), 7);
        Self {
            units,
            unit,
            fringe,
            block,
            endless: block < units && mesh.faces[1].is_periodic(),
            pitch,
            plane,
            depth,
            lead,
            low: 0,
        }
    }

    /// The place in a plane of the first cell of unit `j`.
    #[inline(always)]
    pub fn place(&self, j: isize) -> usize {
        self.lead.wrapping_add_signed((j - self.low) * self.pitch as isize)
    }

    /// The places of a range of units that is not empty, with their ghost cells.
    #[inline(always)]
    pub fn places(&self, units: &Range<isize>) -> Range<usize> {
        self.place(units.start) - self.fringe..self.place(units.end - 1) + self.unit + self.fringe
    }

    /// Which of a ring's planes holds plane `z`.
    #[inline(always)]
    pub fn slot(&self, z: isize) -> usize {
        z.rem_euclid(self.depth as isize) as usize
    }

    /// The runs of cells in `count` units from `j`: each one's place in a plane, and its range among those cells.
    #[inline(always)]
    pub fn runs(&self, j: isize, count: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (runs, length) = if self.pitch == self.unit {
            (count.min(1), count * self.unit)
        } else {
            (count, self.unit)
        };
        let (start, pitch) = (if count > 0 { self.place(j) } else { 0 }, self.pitch);
        (0..runs).map(move |k| (start + k * pitch, k * length..(k + 1) * length))
    }
}
