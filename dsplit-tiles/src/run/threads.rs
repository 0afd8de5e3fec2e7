//! Sharing a segment out among threads: first the cells that must be saved, and then the parts.

use super::Traversal;
use super::copies::Copies;
use super::wavefront::Wavefront;
use crate::boxes::{Block, Copied, offset, row, share_start, volume};
use crate::halo::Halo;
use crate::memory::{Rings, Span, guards};
use crate::parts::Part;

impl Traversal<'_> {
    fn each(&self, count: usize, work: &dyn Fn(usize)) {
        self.joins.update(|joins| joins + usize::from(count > 1));
        self.host.threads.each(count, work);
    }

    /// Copies one share of the rows of a block, which lies in a patch of a shell.
    fn save_rows<const EXTRAS: bool>(
        &self,
        slot: usize,
        patch: &Copied,
        block: &Block,
        share: usize,
    ) {
        let (width, saved) = (block[2].len(), &self.memory[usize::from(EXTRAS)].saved);
        let [first, end] = [share, share + 1]
            .map(|k| share_start(volume(block) / width, self.division.threads(), k));
        for mut at in (first..end).map(|number| row(block, number)) {
            let mut to =
                (slot * self.parts.saved + patch.start) as isize + offset(&patch.cells, at);
            while at[2] < block[2].end {
                let from = self.present::<EXTRAS>(self.segment.haloed[slot], slot, at);
                let run = from.run.min(block[2].end - at[2]);
                saved.line(to, run as usize).copy_from(&from.line(run));
                (at[2], to) = (at[2] + run, to + run);
            }
        }
    }

    /// Copies what goes to other processes, and the shells, while nothing has been overwritten.
    pub(super) fn save(&self, halo: Option<&Halo>) {
        let (Self { map, segment, parts, tiling, .. }, count) = (self, self.division.threads());
        let (pieces, extras) = (halo.map_or(0, |halo| halo.going.len()), self.problem.extras() > 0);
        if pieces == 0 && parts.saved == 0 {
            return;
        }
        self.each(count, &|thread| {
            for (halo, (slot, &array)) in halo
                .iter()
                .flat_map(|halo| segment.haloed.iter().enumerate().map(move |slot| (halo, slot)))
            {
                for (kind, memory) in self.memory.iter().enumerate().take(1 + usize::from(extras)) {
                    let outbox = (&memory.outbox, slot * halo.cells[1]);
                    (thread..pieces).step_by(count).for_each(|piece| {
                        halo.pack(map, (piece, kind == 1), memory.array(array), outbox)
                    });
                }
            }
            for slot in 0..segment.overwritten {
                for (share, patch) in (thread..).map(|turn| turn % count).zip(&parts.patches) {
                    self.save_rows::<false>(slot, patch, &patch.cells, share);
                    if extras {
                        map.region.pieces(&patch.cells, tiling.periods, |piece| {
                            self.save_rows::<true>(slot, patch, piece, share)
                        });
                    }
                }
            }
        });
    }

    /// The memory of a thread's rings: its group's, and its own.
    fn spans(&self, thread: usize) -> [Span<'_>; 2] {
        let (group, [shared, private]) =
            (thread / self.division.members, self.tiling.bytes.map(|bytes| bytes as usize));
        let spans =
            [(group * shared, shared), (self.division.groups * shared + thread * private, private)];
        spans.map(|(start, bytes)| self.rings.part(start..start + bytes))
    }

    /// Marks the guards of all rings, or else checks them.
    fn guard(&self, mark: bool) {
        let rings = (&self.tiling.rings[..], self.tiling.rows);
        for thread in 0..self.division.threads() {
            let [shared, own] = self.spans(thread);
            thread
                .is_multiple_of(self.division.members)
                .then(|| guards::mark_or_check(shared, rings, false, mark));
            guards::mark_or_check(own, rings, true, mark);
        }
    }

    /// Gives a thread its wavefront on a part.
    fn on(&self, thread: usize, part: &Part, work: impl FnOnce(&mut Wavefront<'_>)) {
        let (Self { segment, tiling, parts, .. }, group) = (self, thread / self.division.members);
        let mut wavefront = Wavefront {
            pass: self,
            thread,
            worker: self.workers[thread].take(),
            rings: Rings::new(self.spans(thread), &tiling.rings, tiling.rows, &self.homes),
            part: &part.cells,
            shell: self.memory.each_ref().map(|memory| Copies {
                array: memory.saved,
                cells: parts.saved,
                patches: &parts.patches[part.shell.clone()],
            }),
            seams: segment.overwritten * (parts.saved + group * tiling.seam),
            brick: part.cells.clone(),
            origin: [0; 3],
            pace: 0,
            lent: 0,
        };
        work(&mut wavefront);
        self.workers[thread].set(wavefront.worker);
    }

    /// Does these parts, whose halos must be at hand.
    pub(super) fn run(&self, parts: &[Part]) {
        let is_guarded = guards::GUARD > 0 && !parts.is_empty();
        is_guarded.then(|| self.guard(true));
        self.cross(parts);
        is_guarded.then(|| self.guard(false));
    }

    fn cross(&self, parts: &[Part]) {
        #[cfg(feature = "threads")]
        if self.division.threads() > 1 {
            return self.share(parts);
        }
        parts.iter().for_each(|part| self.on(0, part, |wavefront| wavefront.run()));
    }

    #[cfg(feature = "threads")]
    fn share(&self, parts: &[Part]) {
        use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
        let crate::problem::Division { groups, members, .. } = self.division;
        if members == 1 {
            let taken = AtomicUsize::new(groups);
            return self.each(groups.min(parts.len()), &|thread| {
                let turns = core::iter::once(thread)
                    .chain(core::iter::repeat_with(|| taken.fetch_add(1, Relaxed)));
                turns
                    .map_while(|k| parts.get(k))
                    .for_each(|part| self.on(thread, part, |wavefront| wavefront.run()));
            });
        }
        let bricks = crate::boxes::pieces(self.tiling.part[1], self.tiling.brick);
        for (parts, brick) in
            parts.chunks(groups).flat_map(|parts| (0..bricks).map(move |brick| (parts, brick)))
        {
            self.marks.iter().for_each(crate::pipeline::Mark::reset);
            let stalled = AtomicBool::new(false);
            let member = |thread: usize| {
                let marks = &self.marks[thread / members * self.tiling.pipeline[0]..];
                self.on(thread, &parts[thread / members], |wavefront| {
                    wavefront.share(brick, (marks, &stalled), thread % members, members)
                });
            };
            self.each(parts.len() * members, &member);
            while stalled.swap(false, Relaxed) {
                self.host.threads.each(parts.len() * members, &member);
            }
        }
    }
}
