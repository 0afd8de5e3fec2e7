//! The transposes that need room: of passes, of a region with its edge, and of all cells near a boundary.
//!
//! A *patch* copies the stage around a piece of a block. Its weights are 0 wherever a kernel does not run. Its products go to
//! the piece and to the ghosts that the piece helps to make, and the ghosts are then folded back.

#![allow(unsafe_code)]

use super::block::{Inputs, Work, numbers};
use super::grid::{parted, volume};
use super::sheet::{Sheet, add, copy};
use crate::form::local::transposes::Node;
use crate::gradient::Float;
use alloc::vec::Vec;
use core::cell::Cell;
use core::mem::MaybeUninit;
use core::ops::Range;
use dsplit_tiles::{Block, Operand, Order, Row, Strip, View, meet};

pub struct Patch<'a, W> {
    pub work: &'a Work<'a, W>,
    pub piece: &'a Block,
    pub is_own: bool,
    /// The piece with its ghosts, and the cells of the support that read those.
    pub target: &'a Block,
    pub readers: &'a Block,
    /// The room for more sheets, and how many of its fields have been taken.
    room: (Sheet<'a, W>, Cell<usize>),
    /// The fields of the stage that the kernels read as their cells.
    pub stage: Sheet<'a, W>,
    coefficients: Sheet<'a, MaybeUninit<W>>,
    /// The products with respect to those two.
    products: [Sheet<'a, W>; 2],
}

/// The kernels of a patch.
pub struct Kernels<'a> {
    pub support: &'a Block,
    pub reach: [usize; 2],
    /// The fields that they read as their cells.
    pub read: Range<usize>,
    /// The fields that they need besides, and whether any of those is a product.
    pub room: usize,
    pub passes_back: bool,
}

impl<W: Float> Work<'_, W> {
    /// Runs `body` on a patch around a piece, and adds the patch's products to the result.
    pub fn patched(
        &self,
        kernels: Kernels<'_>,
        (piece, is_own): (&Block, bool),
        body: impl FnOnce(&Patch<'_, W>),
    ) {
        let (grid, Kernels { support, reach: reach @ [low, high], read, room, passes_back }) =
            (self.grid, kernels);
        let ghosts = low.max(high) as isize;
        let target = &grid.with_ghosts(piece, grid.reach, ghosts);
        let Some(readers) = &meet(&grid.readers(target, reach), support) else { return };
        let frame =
            &grid.grown(target, [(low + high) as isize + if passes_back { ghosts } else { 0 }; 2]);
        let (mut own, mut slots) = (self.local.numbers.borrow_mut(), self.local.slots.borrow_mut());
        let lengths = [2 * read.len() + grid.coefficients + room, grid.slots]
            .map(|fields| fields * volume(frame));
        let [most, most_slots] = [own.len().max(lengths[0]), slots.len().max(lengths[1])];
        own.resize(most, W::zero());
        slots.resize(most_slots, MaybeUninit::uninit());
        let mut all = Cell::from_mut(&mut own[..]).as_slice_of_cells();
        let [stage, cells, gradient, room] = [read.len(), read.len(), grid.coefficients, room]
            .map(|fields| Sheet::take(&mut all, frame, fields));
        let coefficients =
            Sheet::take(&mut Cell::from_mut(&mut slots[..]).as_slice_of_cells(), frame, grid.slots);

        let valid = &grid.read(readers, reach);
        stage.each(valid, |field, at, to| {
            copy(to, self.ring(Operand::Stage, false, read.start + field, at, to.len()))
        });
        coefficients.each(valid, |slot, at, to| {
            // SAFETY: the ring has these cells and slots, and nothing writes the coefficients that a block reads.
            copy(to, unsafe {
                numbers(
                    &self.tile.cells(Operand::Coefficients, at, [1, to.len() as isize], 0),
                    slot,
                    to.len(),
                )
            })
        });
        stage.spread(valid);
        coefficients.spread(valid);
        cells.clear();
        gradient.clear();
        let (room, products) = ((room, Cell::new(0)), [cells, gradient]);
        body(&Patch {
            work: self,
            piece,
            is_own,
            target,
            readers,
            room,
            stage,
            coefficients,
            products,
        });

        cells.fold(grid, target, |end| &end.fields[read.clone()]);
        cells.each(piece, |field, at, from| {
            add(self.ring(Operand::Result, false, read.start + field, at, from.len()), from)
        });
        if is_own {
            gradient.fold(grid, target, |end| &end.coefficients);
            gradient.each(piece, |field, at, from| {
                add(self.gradient.row(field, grid.wrapped(at), from.len()), from)
            });
        }
    }

    /// Does a piece for some kernels, of which each reads the one before. The last runs on the `support`, and the first may read extra fields.
    pub fn chain(&self, (nodes, support): (&[Node], &Block), (piece, is_own): (&Block, bool)) {
        let (grid, gain, Some(last)) = (self.grid, self.update.gain(), nodes.last()) else {
            return;
        };
        let extras = nodes[0].passed.fields;
        let room = last.results + 2 * nodes.iter().map(|node| node.passed.fields).sum::<usize>();
        let kernels = Kernels {
            support,
            reach: last.cells.reach,
            read: 0..grid.fields,
            room,
            passes_back: nodes.len() > 1,
        };
        self.patched(kernels, (piece, is_own), |patch| {
            // The cells at which each kernel runs, and those of them that this piece depends on.
            let mut boxes = alloc::vec![[support.clone(), patch.readers.clone()]];
            for node in nodes[1..].iter().rev() {
                boxes.insert(
                    0,
                    boxes[0].each_ref().map(|block| grid.read(block, node.passed.reach)),
                );
            }
            let passed = Vec::from_iter(nodes.iter().map(|node| patch.sheet(node.passed.fields)));
            patch.load(passed[0], Operand::Stage, Some(0), patch.readers);
            passed[0].spread(patch.readers);
            for (k, node) in nodes[..nodes.len() - 1].iter().enumerate() {
                // SAFETY: the sheets have this pass's fields, and all that it reads around these cells.
                patch.strips(&boxes[k][1], passed[k], [passed[k + 1]; 2], |strip| unsafe {
                    self.physics.pass(node.role, self.tile.moment, strip)
                });
                passed[k + 1].spread(&boxes[k][1]);
            }
            let mut weights = patch.sheet(last.results);
            weights.clear();
            patch.load(weights.only(0..grid.fields), Operand::Weights, None, patch.readers);
            patch.load(
                weights.only(grid.fields..last.results),
                Operand::Weights,
                Some(0),
                patch.readers,
            );
            weights.only(0..grid.fields).mask(&grid.walls);
            for (k, node) in nodes.iter().enumerate().rev() {
                let back = patch.sheet(node.passed.fields);
                back.clear();
                let wanted = match k.checked_sub(1) {
                    Some(k) => {
                        meet(&grid.readers(patch.target, nodes[k].cells.reach), &boxes[k][0])
                    }
                    None => meet(piece, support).filter(|_| extras > 0),
                };
                let back_gain = if k == 0 { gain } else { W::one() };
                patch.pull(
                    (node, &boxes[k][0]),
                    [weights, passed[k]],
                    gain,
                    wanted.as_ref().map(|cells| (back, cells, back_gain)),
                );
                for cells in wanted.iter().filter(|_| k == 0) {
                    back.each(cells, |field, at, from| {
                        add(self.ring(Operand::Result, true, field, at, from.len()), from)
                    });
                }
                weights = back;
            }
        });
    }
}

impl<'a, W: Float> Patch<'a, W> {
    /// Takes so many more fields from its room.
    pub fn sheet(&self, fields: usize) -> Sheet<'a, W> {
        let (room, taken) = &self.room;
        room.only(taken.replace(taken.get() + fields)..taken.get())
    }

    /// Copies some cells of an operand to a sheet: their first fields, or else their `extra` fields from this one on.
    pub fn load(&self, sheet: Sheet<'_, W>, operand: Operand, extra: Option<usize>, cells: &Block) {
        let from = |field, at, length| {
            self.work.ring(operand, extra.is_some(), extra.unwrap_or(0) + field, at, length)
        };
        sheet.each(cells, |field, at, to| copy(to, from(field, at, to.len())));
    }

    fn views(&self, passed: Sheet<'_, W>, at: [isize; 3]) -> [View; 3] {
        [self.stage.view(at), self.coefficients.view(at), passed.view(at)]
    }

    /// Calls `each` with the strips of some cells, for a kernel that reads the stage and `passed`, and writes two sheets.
    pub fn strips(
        &self,
        cells: &Block,
        passed: Sheet<'_, W>,
        written: [Sheet<'_, W>; 2],
        each: impl Fn(&Strip<'_>),
    ) {
        let grid = self.work.grid;
        grid.strips(cells, |first, [rows, length]| {
            for row in 0..rows {
                let mut at = first;
                at[usize::from(!grid.is_flat())] += row;
                let [cells, coefficients, passed] = self.views(passed, at);
                let row = Row {
                    cells,
                    coefficients,
                    passed,
                    index: grid.wrapped(at),
                    order: Order::PLAIN,
                };
                // SAFETY: a strip does nothing by itself, and `each` has to know that this one suits its kernel.
                each(&unsafe {
                    Strip::new(row, written.map(|sheet| sheet.view(at)), length as usize)
                });
            }
        });
    }

    /// Adds `gain` times a kernel's transpose to the products. `back` may ask for the product with respect to `passed`, on some cells and with a gain of its own.
    pub fn pull(
        &self,
        kernel @ (node, support): (&Node, &Block),
        [weights, passed]: [Sheet<'_, W>; 2],
        gain: W,
        back: Option<(Sheet<'_, W>, &Block, W)>,
    ) {
        let (work, grid) = (self.work, self.work.grid);
        let probes = grid.sets.is_some() && back.is_none();
        let run = |cells: &Block, wanted: [Option<(Sheet<'_, W>, W)>; 3], parameters: Option<W>| {
            grid.strips(cells, |at, size| {
                let targets = wanted
                    .map(|wanted| wanted.map(|(sheet, gain)| work.adding(sheet.view(at), gain)));
                let inputs = Inputs { views: self.views(passed, at), weights: weights.view(at) };
                // SAFETY: the frame has all that a request reads around these cells, and each sheet has its kernel's fields.
                unsafe { work.request(kernel, (at, size), inputs, (targets, parameters, probes)) }
            })
        };
        if let Some(reached) = meet(self.target, &grid.read(support, node.cells.reach)) {
            let gradient = Some((self.products[1], gain * work.scale))
                .filter(|_| self.is_own && grid.coefficients > 0);
            // A pass runs on ghosts too. The terms that those have in the parameters go with the last cell.
            let counted = meet(&grid.with_ghosts(self.piece, 0, grid.reach), support)
                .filter(|_| self.is_own && grid.parameters > 0);
            parted(&reached, &counted.unwrap_or_default(), |cells, is_counted| {
                run(
                    cells,
                    [Some((self.products[0], gain)), gradient, None],
                    Some(gain).filter(|_| is_counted),
                )
            });
        }
        if let Some((sheet, cells, gain)) = back {
            run(cells, [None, None, Some((sheet, gain))], None);
        }
    }
}
