//! The boxes into which a process's block is cut for one segment.

use crate::boxes::{Block, Copied, around, lengths, meet, share_start, volume};
use crate::decomposition::Decomposition;
use crate::problem::Division;
use crate::tiling::Tiling;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

/// What it costs to start a row, in kernel calls.
pub const ROW: f64 = 32.0;
/// The share of work that may be added along an axis, to have something to do while messages travel.
const OVERLAP: f64 = 1.0 / 32.0;

pub struct Part {
    pub cells: Block,
    /// Its shell, in the list of patches.
    pub shell: Range<usize>,
}

#[derive(Default)]
pub struct Parts {
    /// All parts, with the interior ones first.
    pub list: Vec<Part>,
    pub interior: usize,
    /// The cells that the interior parts read.
    pub urgent: Block,
    pub patches: Vec<Copied>,
    /// The cells in all shells.
    pub saved: usize,
}

/// The block without the cells that need other processes, along each axis where that is cheap or `forced`.
pub fn interior(map: &Decomposition, halo: isize, reach: isize, forced: bool) -> Block {
    let (own, outer) = (&map.own, map.surroundings(&map.own, halo));
    from_fn(|axis| {
        let [low, high] = [outer[axis].start != own[axis].start, outer[axis].end != own[axis].end];
        let inner =
            own[axis].start + isize::from(low) * halo..own[axis].end - isize::from(high) * halo;
        // At each cut, cells are computed twice, some more are loaded twice, and rows may be broken.
        let cut = (halo - reach) as f64 + 0.5 * reach as f64 + if axis == 2 { ROW } else { 0.0 };
        let cheap =
            f64::from(u8::from(low) + u8::from(high)) * cut <= OVERLAP * own[axis].len() as f64;
        if !inner.is_empty() && (cheap || forced) { inner } else { own[axis].clone() }
    })
}

impl Parts {
    /// Cuts both the `interior` and the rest as the division says. If `shells`, each part gets one of the halo's width.
    pub fn cut(
        &mut self,
        (map, tiling): (&Decomposition, &Tiling),
        division: Division,
        interior: Block,
        halo: isize,
        shells: bool,
    ) {
        let own = &map.own;
        self.list.clear();
        self.patches.clear();
        self.saved = 0;
        self.urgent = map.surroundings(&interior, halo);
        let [_, rows, columns] = division.cuts;
        for (region, cells) in
            core::iter::once(interior.clone()).chain(around(own.clone(), interior)).enumerate()
        {
            for k in 0..division.parts() {
                let place = [k / columns / rows, k / columns % rows, k % columns];
                let piece = from_fn(|axis| {
                    let edge = |k| {
                        own[axis].start
                            + share_start(lengths(own)[axis], division.cuts[axis], k) as isize
                    };
                    edge(place[axis])..edge(place[axis] + 1)
                });
                let (Some(cells), first) = (meet(&piece, &cells), self.patches.len()) else {
                    continue;
                };
                let outer = from_fn(|axis| {
                    let grown = cells[axis].start - halo..cells[axis].end + halo;
                    match map.wraps(own, axis) && tiling.endless[axis] {
                        true if tiling.folds[axis] => 0..grown.end,
                        true => grown,
                        false => grown.start.max(own[axis].start)..grown.end.min(own[axis].end),
                    }
                });
                for cells in around(outer, cells.clone()).filter(|_| shells) {
                    let end = self.saved + volume(&cells);
                    self.patches
                        .push(Copied { cells, start: core::mem::replace(&mut self.saved, end) });
                }
                self.list.push(Part { cells, shell: first..self.patches.len() });
            }
            if region == 0 {
                self.interior = self.list.len();
            }
        }
    }
}
