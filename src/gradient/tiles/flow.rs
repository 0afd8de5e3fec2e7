//! The transpose of one kick or drift, with its damping, its layer and its sources.
//!
//! A kernel `k` steps its own fields `x` by the midpoint rule, `x + g k(x + g/2 k(x))`. A layer does the same before it and after it. All of that
//! couples a cell's own fields to nothing but the other set. So the patch repeats it on each reader, and then goes back through it.

#![allow(unsafe_code)]

use super::block::{Turn, Work};
use super::patch::{Kernels, Patch};
use super::sheet::{Sheet, copy};
use crate::form::local::transposes::Node;
use crate::form::local::{Flow, Moment};
use crate::gradient::Float;
use alloc::vec::Vec;
use core::ops::Range;
use dsplit_tiles::{Block, Operand, meet};

/// One of the things that a flow does to its own fields, with its length.
#[derive(Clone, Copy)]
enum Part<W> {
    Layer(W),
    Sources(W),
    Kernel(W),
}

/// A flow on a patch.
struct Flowing<'a, W> {
    patch: &'a Patch<'a, W>,
    turn: &'a Turn<W>,
    /// The set's fields and its extra ones, and the boxes of the layer that have readers.
    fields: [Range<usize>; 2],
    images: &'a [Block],
    domain: &'a Block,
}

impl<'a, W: Float> Flowing<'a, W> {
    /// The kernel of a part, the boxes that it runs on, and its length.
    fn kernel(&self, part: Part<W>) -> Option<(&'a Node, &'a [Block], W)> {
        let (grid, set) = (self.patch.work.grid, self.turn.set);
        match part {
            Part::Kernel(gain) => {
                Some((&grid.nodes[set], core::slice::from_ref(self.domain), gain))
            }
            Part::Layer(gain) => Some((grid.regional.get(set)?, self.images, gain))
                .filter(|_| !self.images.is_empty()),
            Part::Sources(_) => None,
        }
    }

    fn sheet(&self) -> Sheet<'a, W> {
        self.patch.sheet(self.fields[0].len() + self.fields[1].len())
    }

    /// A sheet of the set's fields in an operand, which is 0 beyond the readers.
    fn load(&self, operand: Operand) -> Sheet<'a, W> {
        let (sheet, [own, extra], Patch { work, readers, .. }) =
            (self.sheet(), &self.fields, self.patch);
        sheet.clear();
        sheet.only(0..own.len()).each(readers, |field, at, to| {
            copy(to, work.ring(operand, false, own.start + field, at, to.len()))
        });
        for cells in self.images.iter().filter_map(|image| meet(image, readers)) {
            self.patch.load(
                sheet.only(own.len()..sheet.fields()),
                operand,
                Some(extra.start),
                &cells,
            );
        }
        sheet
    }

    /// A copy of some fields after one part. A kernel goes only `half` way, by Euler's method, if that is asked.
    fn after(&self, before: Sheet<'a, W>, part: Part<W>, half: bool) -> Sheet<'a, W> {
        let (sheet, own, Patch { work, readers, .. }) = (self.sheet(), &self.fields[0], self.patch);
        let moment = Moment { t: work.time, number: work.tile.moment };
        sheet.copy_from(&before);
        if let Part::Sources(gain) = part {
            for (source, place) in work.grid.sources.iter().enumerate() {
                work.grid.copies(*place, readers, |at| {
                    for (k, field) in own.clone().enumerate() {
                        let number = &sheet.row(k, at, 1)[0];
                        number.set(
                            number.get() + work.physics.source(moment.number, source, field) * gain,
                        );
                    }
                });
            }
        }
        if let Some((_, boxes, gain)) = self.kernel(part) {
            let [middle, share] = if half { [0.0, 0.5] } else { [0.5, 1.0] }.map(W::of);
            let layer = matches!(part, Part::Layer(_));
            let flow = Flow {
                set: self.turn.set,
                layer,
                middle,
                first: (moment, gain * share),
                second: None,
            };
            for cells in boxes.iter().filter_map(|support| meet(support, readers)) {
                // SAFETY: the stage has the other set as far as the flow reaches, and the sheet has the set's fields and then its extra ones.
                self.patch.strips(
                    &cells,
                    sheet,
                    [sheet, sheet.only(own.len()..sheet.fields())],
                    |strip| unsafe { work.physics.flow(&flow, strip) },
                );
            }
        }
        sheet.spread(readers);
        sheet
    }

    /// Carries the `adjoint` of the set's fields back through a part's kernel, which began from the fields `before`.
    fn back(
        &self,
        part: Part<W>,
        before: Sheet<'a, W>,
        adjoint: Sheet<'a, W>,
        [weights, inner]: [Sheet<'a, W>; 2],
    ) {
        let (patch, Some((node, boxes, gain))) = (self.patch, self.kernel(part)) else { return };
        let is_damped = self.turn.is_damped || matches!(part, Part::Layer(_));
        let middle = if is_damped { self.after(before, part, true) } else { before };
        let [adjoint, weights, inner] =
            [adjoint, weights, inner].map(|sheet| sheet.only(0..node.results));
        let (own, walls) = (&self.fields[0], &patch.work.grid.walls);
        let walls = walls.get(own.clone()).unwrap_or_default();
        for support in boxes {
            let Some(cells) = &meet(support, patch.readers) else { continue };
            weights.clear();
            weights.add_from(&adjoint, [cells; 2]);
            weights.mask(walls);
            inner.clear();
            patch.pull(
                (node, support),
                [weights, middle],
                gain,
                is_damped.then_some((inner, cells, gain)),
            );
            if is_damped {
                let half = gain * W::of(0.5);
                adjoint.add_from(&inner, [cells; 2]);
                inner.mask(walls);
                patch.pull((node, support), [inner, before], half, Some((adjoint, cells, half)));
            }
        }
    }

    fn run(&self) {
        let (Patch { work, piece, is_own, readers, .. }, [own, extra]) = (self.patch, &self.fields);
        let ([first, last], kernel) = (self.turn.beside, Some(Part::Kernel(work.update.gain())));
        let parts = [
            first.map(Part::Layer),
            first.map(Part::Sources),
            kernel,
            last.map(Part::Sources),
            last.map(Part::Layer),
        ];
        let parts = Vec::from_iter(parts.into_iter().flatten());
        let mut before = alloc::vec![self.load(Operand::Stage)];
        before[0].spread(readers);
        let is_damped = self.turn.is_damped || !self.images.is_empty();
        for (k, &part) in parts[..parts.len() - 1].iter().enumerate() {
            before.push(if is_damped { self.after(before[k], part, false) } else { before[0] });
        }
        let (adjoint, room) = (self.load(Operand::Weights), [self.sheet(), self.sheet()]);
        for (part, before) in parts.into_iter().zip(before).rev() {
            if let (Part::Sources(gain), true) = (part, is_own) {
                work.note_sources(piece, own.clone(), gain, |field, at| {
                    adjoint.row(field, at, 1)[0].get()
                });
            }
            self.back(part, before, adjoint, room);
        }
        let store = |sheet: Sheet<'_, W>, cells: &Block, is_extra, first: usize| {
            sheet.each(cells, |field, at, from| {
                copy(work.ring(Operand::Result, is_extra, first + field, at, from.len()), from)
            })
        };
        store(adjoint.only(0..own.len()), piece, false, own.start);
        for cells in self.images.iter().filter_map(|image| meet(image, piece)) {
            store(adjoint.only(own.len()..adjoint.fields()), &cells, true, extra.start);
        }
    }
}

impl<W: Float> Work<'_, W> {
    /// Does a piece for a kick or a drift. The result holds the weights already.
    pub fn flow(&self, turn: &Turn<W>, piece: (&Block, bool)) {
        let (grid, domain, Some(sets)) = (self.grid, &self.grid.domain(), &self.grid.sets) else {
            return;
        };
        let reaches =
            || [&grid.nodes, &grid.regional].into_iter().filter_map(|nodes| nodes.get(turn.set));
        let reach =
            [0, 1].map(|side| reaches().map(|node| node.cells.reach[side]).max().unwrap_or(0));
        let (fields, read) = (sets[turn.set].clone(), sets[1 - turn.set][0].clone());
        // The fields before each of five parts, three midpoints, the adjoint, and two sheets of weights.
        let room = 11 * (fields[0].len() + fields[1].len());
        self.patched(
            Kernels { support: domain, reach, read, room, passes_back: true },
            piece,
            |patch| {
                let mut images = Vec::new();
                grid.images(patch.readers, |image| images.push(image.clone()));
                Flowing { patch, turn, fields, images: &images, domain }.run();
            },
        );
    }
}
