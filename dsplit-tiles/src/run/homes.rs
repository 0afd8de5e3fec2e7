//! Doing a task where some of its buffers stay in their arrays.
//!
//! A block has up to three zones. Outside the brick, all buffers are in rings. Inside it, those that are used a cell at a time are in their
//! arrays. Away from the faces of the process's box, so are those that are read around a cell.

use super::Traversal;
use super::wavefront::Wavefront;
use crate::boxes::{Block, around, meet};
use crate::placements::{Placement, Use};
use crate::task::{COEFFICIENTS, SOURCE, Task, Work};
use core::array::from_fn;

impl Traversal<'_> {
    pub(super) fn find_homes(&mut self) {
        let (map, [plane, row, _]) = (self.map, self.map.strides);
        let (corner, size) = (
            map.own.each_ref().map(|range| range.start),
            map.own.each_ref().map(|range| range.end - range.start),
        );
        for (buffer, placement) in self.tiling.placements.iter().enumerate() {
            let Some(Placement { array, .. }) = *placement else { continue };
            let (array, first) = match array {
                Some(array) => self.memory[0].array(array),
                None if buffer == SOURCE => (&self.source, 0),
                None => (&self.given[usize::from(buffer != COEFFICIENTS)].0, 0),
            };
            self.homes[buffer] = array.home(first + map.offset(corner), size, [plane, row]);
            assert!(self.homes[buffer].is_some(), "an array of one field has rows");
        }
    }
}

impl Wavefront<'_> {
    /// A box without so many layers at each face. A cyclic axis has no faces.
    pub fn shrunk(&self, block: &Block, layers: isize) -> Block {
        let tiling = self.pass.tiling;
        from_fn(|axis| match layers * tiling.rows.present[axis] {
            _ if axis == 0 && tiling.cyclic => isize::MIN / 2..isize::MAX / 2,
            layers => block[axis].start + layers..block[axis].end - layers,
        })
    }

    /// Calls `each` with the pieces of a block that lie outside a `zone`, and returns the piece inside it.
    #[inline(always)]
    fn outside(
        &mut self,
        block: &Block,
        zone: &Block,
        mut each: impl FnMut(&mut Self, &Block),
    ) -> Option<Block> {
        let inside = meet(block, zone);
        match &inside {
            None => each(self, block),
            Some(inside) if inside == block => {}
            Some(inside) => {
                around(block.clone(), inside.clone()).for_each(|piece| each(self, &piece))
            }
        }
        inside
    }

    #[inline(never)]
    pub fn in_zones(&mut self, task: &Task, block: &Block) {
        let Traversal { map, program, tiling, .. } = self.pass;
        let placement = tiling.placements.get(task.buffer).copied().flatten();
        let (kind, home) = (
            placement.map(|placement| placement.kind),
            placement.and_then(|placement| placement.array),
        );
        let [_, all, whole] = tiling.lent;
        let bit = |buffer: usize| 1_u32.checked_shl(buffer as u32).unwrap_or(0);
        let mut used = bit(task.buffer);
        task.reads(&program.operands, |buffer, _| used |= bit(buffer));
        let is_load = matches!(task.work, Work::Load(_) | Work::LoadGiven);
        if matches!(task.work, Work::Ghosts { .. })
            || if is_load { kind.is_none() } else { used & all == 0 }
        {
            return self.task::<false>(task, block);
        }
        let run = |front: &mut Self, piece: &Block| front.task::<false>(task, piece);
        let Some(own) = self.outside(block, &self.shrunk(&self.brick, 0), run) else { return };
        let (brick, interior) = (self.shrunk(&self.brick, 0), self.shrunk(&map.own, tiling.widest));
        let interior: Block = from_fn(|axis| {
            interior[axis].start.max(brick[axis].start)..interior[axis].end.min(brick[axis].end)
        });
        let copy = |front: &mut Self, piece: &Block| front.copy_home(task.buffer, piece);
        match (&task.work, kind) {
            (&Work::Load(array), Some(Use::Whole)) => self.save_seam::<false>(array, &own),
            (Work::LoadGiven | Work::Keep(_) | Work::StoreSource, Some(Use::Whole)) => {}
            (_, Some(Use::Copied)) if is_load => copy(self, &own),
            _ if is_load => _ = self.outside(&own, &self.shrunk(&interior, tiling.widest), copy),
            (work, _) => {
                let check = Task::new(Work::Check(program.checks), task.buffer, 0);
                let task = if matches!(*work, Work::Store(array) if home == Some(array)) {
                    &check
                } else {
                    task
                };
                let run = |front: &mut Self, piece: &Block| front.task::<false>(task, piece);
                self.lent = whole;
                let inner = if used & all & !whole == 0 {
                    Some(own)
                } else {
                    self.outside(&own, &interior, run)
                };
                self.lent = all;
                inner.inspect(|inner| run(self, inner));
                self.lent = 0;
            }
        }
    }

    /// Copies cells of the brick from a buffer's array to its ring.
    fn copy_home(&self, buffer: usize, block: &Block) {
        self.slabs(block, &mut |at, size, planes| {
            let home = self.place_at_home(buffer, at);
            let (to, planes) = self.rings.slab(
                self.place(buffer, at),
                size,
                self.rings.slab(home, size, planes).1,
            );
            to.copy_from(&self.rings.slab(home, size, planes).0);
            planes
        });
    }
}
