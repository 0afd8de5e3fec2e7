//! The transposed derivative of f on one block of a tile.
//!
//! A single kernel runs on the rings themselves, wherever a cell's product has no share of a ghost and no neighbour that is masked.
//! All other cells go through a [`Patch`](super::patch::Patch). Which way a cell goes does not change its bits.

#![allow(unsafe_code)]

use super::grid::{Grid, ROW, parted, small};
use super::sheet::{Sheet, copy, rows};
use crate::form::local::Flow;
use crate::form::local::transposes::{CELLS, COEFFICIENTS, Node, Request, Target};
use crate::gradient::Float;
use crate::program::Update;
use crate::simd::Simd;
use crate::traversal::exact::Exact;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::mem::MaybeUninit;
use core::ops::Range;
use dsplit_tiles::{Block, Kernel, Operand, Order, Row, Strip, Transposition, View, meet, wrap};

pub type Transposed<'a> = &'a dyn Fn(&Request<'_>) -> bool;

/// A simulation's kernels at one moment, without their types.
pub trait Physics<W> {
    /// # Safety
    ///
    /// The strip must be one for that pass.
    unsafe fn pass(&self, role: Kernel, moment: usize, strip: &Strip<'_>);
    /// # Safety
    ///
    /// The strip must be one for that flow.
    unsafe fn flow(&self, flow: &Flow<f64, W>, strip: &Strip<'_>);
    /// What a source adds to the derivative of a field.
    fn source(&self, moment: usize, source: usize, field: usize) -> W;
    /// Calls `body` with a kernel's transpose, which takes only requests that are what their type promises.
    fn with_transpose(&self, role: Kernel, moment: usize, body: &mut dyn FnMut(Transposed<'_>));
}

/// What one thread gathers, and its room.
#[derive(Default)]
pub struct Local<W> {
    pub numbers: RefCell<Vec<W>>,
    pub slots: RefCell<Vec<MaybeUninit<W>>>,
    /// Rows of [`ROW`] numbers: zeros, the terms of each parameter, and the room of a request.
    pub rows: Vec<Cell<W>>,
    pub parameters: RefCell<Vec<Exact>>,
    /// The product for each field of each source, at each moment.
    pub sources: Vec<Cell<W>>,
    /// For each set: whether its kernel has read its own fields, where it was taken to be undamped.
    pub damped: Cell<[bool; 2]>,
}

/// A kick or a drift that is transposed.
#[derive(Clone, Copy)]
pub struct Turn<W> {
    pub set: usize,
    pub is_damped: bool,
    /// How far the sources and the layer go before its kernel, and after it.
    pub beside: [Option<W>; 2],
}

/// One block, with all that it needs.
pub struct Work<'a, W> {
    pub tile: &'a Transposition<'a>,
    pub grid: &'a Grid,
    pub physics: &'a dyn Physics<W>,
    pub local: &'a Local<W>,
    /// The gradient with respect to the coefficients. A thread writes only the cells that are its own.
    pub gradient: Sheet<'a, W>,
    pub time: f64,
    pub update: Update<W>,
    /// The factor that products take if they are with respect to anything but the state.
    pub scale: W,
    pub simd: Simd,
}

/// What a kernel's transpose reads, at the first cell of a row.
pub struct Inputs {
    pub views: [View; 3],
    pub weights: View,
}

/// One field of a row in a ring.
///
/// # Safety
///
/// The view must have that field for so many cells, as `T`, and no other thread may write them.
#[inline]
pub unsafe fn numbers<'a, T>(view: &View, field: usize, length: usize) -> &'a [Cell<T>] {
    // SAFETY: the caller has promised the numbers, and cells may alias.
    unsafe { core::slice::from_raw_parts(view.number::<Cell<T>>([0; 3], field), length) }
}

impl<W: Float> Work<'_, W> {
    /// One of the thread's own rows, with so many more after it.
    fn local_rows(&self, first: usize, stride: isize) -> View {
        let start = self.local.rows[first * ROW as usize..].as_ptr();
        View::of_row(start.cast_mut().cast(), stride * size_of::<W>() as isize)
    }

    /// A target that adds `gain` times the product.
    pub fn adding(&self, view: View, gain: W) -> Target {
        Target { view, other: self.local_rows(0, 0), scale: 1.0, gain: gain.into() }
    }

    /// One field of the operand's row. It is one of the cell's, or else one of the `extra` ones.
    #[inline]
    pub fn ring(
        &self,
        operand: Operand,
        extra: bool,
        field: usize,
        at: [isize; 3],
        length: usize,
    ) -> &[Cell<W>] {
        let (tile, cells) = (self.tile, length as isize);
        let view = if extra {
            tile.extras(operand, at, cells)
        } else {
            tile.cells(operand, at, [1, cells], 0)
        };
        assert!(
            field < if extra { self.grid.extras } else { self.grid.fields },
            "a register has that field"
        );
        // SAFETY: the ring has those cells and that field, and the engine lets no other thread write what this block uses.
        unsafe { numbers(&view, field, length) }
    }

    /// Runs a kernel's transpose on a strip of so many rows and cells. Terms of the parameters are gathered if they are given a gain.
    ///
    /// # Safety
    ///
    /// The inputs and the targets must be those that a [`Request`] promises, for each row.
    pub unsafe fn request(
        &self,
        (node, support): (&Node, &Block),
        (at, [rows, length]): ([isize; 3], [isize; 2]),
        Inputs { views: [cells, coefficients, passed], weights }: Inputs,
        ([to_cells, to_coefficients, to_passed], gain, probes): (
            [Option<Target>; 3],
            Option<W>,
            bool,
        ),
    ) {
        let (&Self { grid, local, time, simd, .. }, length) = (self, length as usize);
        let to_terms = gain
            .filter(|_| grid.parameters > 0)
            .map(|gain| self.adding(self.local_rows(1, ROW), gain * self.scale));
        let count = if to_terms.is_some() { grid.parameters } else { 0 };
        let terms =
            || local.rows.chunks(ROW as usize).skip(1).take(count).map(|row| &row[..length]);
        let mut request = Request {
            node,
            inputs: Row { cells, coefficients, passed, index: at, order: Order::PLAIN },
            weights,
            length,
            at,
            support,
            periods: grid.periods,
            time,
            simd,
            counts: [node.cells.fields, grid.coefficients, node.passed.fields, grid.parameters],
            targets: [to_cells, to_coefficients, to_passed, to_terms],
            probes,
            room: self.local_rows(1 + grid.parameters, ROW),
        };
        let (flat, mut sums, mut is_damped) =
            (grid.is_flat(), local.parameters.borrow_mut(), false);
        self.physics.with_transpose(node.role, self.tile.moment, &mut |transpose| {
            for _ in 0..rows {
                terms().for_each(|row| row.iter().for_each(|term| term.set(W::zero())));
                request.inputs.index = grid.wrapped(request.at);
                is_damped |= transpose(&request);
                for (sum, terms) in sums.iter_mut().zip(terms()) {
                    // SAFETY: a cell lies as its number does, and nothing writes these while they are added.
                    sum.add_all::<W, W>(simd, unsafe {
                        core::slice::from_raw_parts(terms.as_ptr().cast(), length)
                    });
                }
                let Request {
                    inputs: Row { cells, coefficients, passed, .. },
                    weights,
                    targets,
                    at,
                    ..
                } = &mut request;
                [cells, coefficients, passed, weights]
                    .into_iter()
                    .for_each(|view| view.advance(flat));
                for Target { view, other, .. } in targets.iter_mut().flatten() {
                    view.advance(flat);
                    other.advance(flat);
                }
                at[usize::from(!flat)] += 1;
            }
        });
        if is_damped {
            local.damped.set(
                [0, 1].map(|set| local.damped.get()[set] || node.role == grid.nodes[set].role),
            );
        }
    }

    /// Does all of the update but the product, on a block's cells or its `extra` fields.
    pub fn prepare(&self, block: &Block, extra: bool) {
        let fields = if extra { self.grid.extras } else { self.grid.fields };
        if matches!(self.update, Update::Add(_)) {
            return;
        }
        rows(block, |at, length| {
            for field in 0..fields {
                let row = |operand| self.ring(operand, extra, field, at, length);
                let result = row(Operand::Result);
                match self.update {
                    Update::Add(_) => {}
                    Update::Set(_) => result.iter().for_each(|x| x.set(W::zero())),
                    Update::Start(_) => copy(result, row(Operand::Base)),
                    Update::Blend(scale, _) => result.iter().for_each(|x| x.set(x.get() * scale)),
                    Update::Leap(scale, _) => {
                        result.iter().zip(row(Operand::Weights)).for_each(|(x, other)| {
                            x.set((x.get() - other.get()) * scale + other.get())
                        })
                    }
                }
            }
        });
    }

    /// Runs a lone kernel's transpose on the rings. It reads the fields `read`, and gives those from `first` on. With a `scale`, it does a leap too.
    pub fn directly(
        &self,
        (node, support): (&Node, &Block),
        (piece, is_own): (&Block, bool),
        [read, first]: [usize; 2],
        scale: Option<W>,
    ) {
        let (&Self { tile, grid, .. }, gain, [low, high]) =
            (self, self.update.gain(), node.cells.reach);
        let (far, near) = ((low + high) as isize, low.max(high) as isize);
        grid.strips(piece, |at, size @ [rows, length]| {
            let ring = |operand, reach| {
                tile.cells(operand, at, [if grid.is_flat() { 1 } else { rows }, length], reach)
            };
            let (stage, weights) =
                (ring(Operand::Stage, far), ring(Operand::Weights, near).after(first));
            let coefficients =
                if grid.slots > 0 { ring(Operand::Coefficients, far) } else { stage };
            let cells = self.adding(ring(Operand::Result, 0).after(read), gain);
            let mut targets = [None; 3];
            targets[CELLS] = Some(scale.map_or(cells, |scale| Target {
                other: weights,
                scale: scale.into(),
                ..cells
            }));
            if is_own && grid.coefficients > 0 {
                targets[COEFFICIENTS] =
                    Some(self.adding(self.gradient.view(grid.wrapped(at)), gain * self.scale));
            }
            let inputs =
                Inputs { views: [stage.after(read), coefficients, stage.after(first)], weights };
            let wanted = (targets, Some(gain).filter(|_| is_own), grid.sets.is_some());
            // SAFETY: the rings have been checked for these reaches, and the piece does not wrap around if it is the thread's own.
            unsafe { self.request((node, support), (at, size), inputs, wanted) };
        });
    }

    /// Notes the products for the sources in a piece of the thread's own. `weight(k, place)` is that of the `k`th of the `fields`.
    pub fn note_sources(
        &self,
        piece: &Block,
        fields: Range<usize>,
        gain: W,
        weight: impl Fn(usize, [isize; 3]) -> W,
    ) {
        let grid = self.grid;
        grid.sources_in(piece, |source, at| {
            let cell = &self.local.sources
                [(self.tile.moment * grid.sources.len() + source) * grid.fields..];
            for (k, product) in cell[fields.clone()].iter().enumerate() {
                product.set(product.get() + gain * self.scale * weight(k, at));
            }
        });
    }

    /// Does a piece for f: its passes and its derivative, and then its region.
    fn derivative(&self, piece: &Block, is_own: bool) {
        let (grid, domain) = (self.grid, &self.grid.domain());
        if is_own {
            let weight = |field, at| self.ring(Operand::Weights, false, field, at, 1)[0].get();
            self.note_sources(piece, 0..grid.fields, self.update.gain(), weight);
        }
        let lone = if let [node] = &grid.nodes[..] {
            grid.interior(node.cells.reach)
        } else {
            Block::default()
        };
        parted(piece, &lone, |piece, is_direct| {
            let leap = if let (Update::Leap(scale, _), true) = (self.update, is_direct) {
                Some(scale)
            } else {
                None
            };
            if leap.is_none() {
                self.prepare(piece, false);
            }
            match is_direct {
                true => self.directly((&grid.nodes[0], domain), (piece, is_own), [0; 2], leap),
                false => {
                    small(piece, &mut |piece| self.chain((&grid.nodes, domain), (piece, is_own)))
                }
            }
        });
        let [node] = &grid.regional[..] else { return };
        let [low, high] = node.cells.reach.map(|side| side as isize);
        let around = [if low + high > 0 { grid.reach } else { 0 }; 2];
        grid.images(&grid.grown(piece, around), |image| {
            let Some(piece) = meet(piece, &grid.grown(image, around)) else { return };
            let lone = meet(&grid.grown(image, [-high, -low]), &grid.interior(node.cells.reach));
            parted(
                &piece,
                &lone.filter(|_| grid.extras == 0).unwrap_or_default(),
                |piece, is_direct| match is_direct {
                    true => self.directly((node, image), (piece, is_own), [0; 2], None),
                    false => small(piece, &mut |piece| {
                        self.chain((&grid.regional, image), (piece, is_own))
                    }),
                },
            );
        });
    }

    /// Does a piece for a kick or a drift. The `layers` are the boxes in which a layer may add to a product.
    fn turn(&self, turn: &Turn<W>, (piece, is_own): (&Block, bool), layers: &[Block]) {
        let (grid, node) = (self.grid, &self.grid.nodes[turn.set]);
        let through_patches =
            |piece: &Block| small(piece, &mut |piece| self.flow(turn, (piece, is_own)));
        match layers {
            _ if turn.is_damped => through_patches(piece),
            [layer, rest @ ..] => parted(piece, layer, |piece, is_near| match is_near {
                true => through_patches(piece),
                false => self.turn(turn, (piece, is_own), rest),
            }),
            [] => parted(piece, &grid.interior(node.cells.reach), |piece, is_direct| {
                if !is_direct {
                    return through_patches(piece);
                }
                let [other, own] = [1 - turn.set, turn.set].map(|set| {
                    grid.sets.iter().flatten().nth(set).map_or(0..0, |set| set[0].clone())
                });
                let weight = |field, at| {
                    self.ring(Operand::Weights, false, own.start + field, at, 1)[0].get()
                };
                for &gain in turn.beside.iter().rev().flatten().filter(|_| is_own) {
                    self.note_sources(piece, own.clone(), gain, weight);
                }
                self.directly(
                    (node, &grid.domain()),
                    (piece, is_own),
                    [other.start, own.start],
                    None,
                );
            }),
        }
    }

    /// Calls `each(piece, is_own)` with the pieces of the block. A task that goes round the first axis has its own cells in two turns of it.
    fn pieces(&self, mut each: impl FnMut(&Block, bool)) {
        parted(self.tile.block, &self.tile.own, |piece, is_own| {
            let (period, mut turn) = (self.grid.periods[0], piece.clone());
            turn[0].end = if period > 0 {
                piece[0].start + period - wrap(piece[0].start, period)
            } else {
                piece[0].end
            };
            parted(piece, &turn, |piece, _| each(piece, is_own));
        });
    }

    /// Does the block, for f or else for one turn of kicks and drifts.
    pub fn run(&self, turn: Option<&Turn<W>>) {
        let (grid, block) = (self.grid, self.tile.block);
        if grid.extras > 0 {
            grid.images(block, |image| {
                meet(image, block).iter().for_each(|both| self.prepare(both, true))
            });
        }
        let Some(turn) = turn else {
            return self.pieces(|piece, is_own| self.derivative(piece, is_own));
        };
        self.prepare(block, false);
        let (mut layers, around) = (Vec::new(), [grid.reach; 2]);
        grid.images(&grid.grown(block, around), |image| layers.push(grid.grown(image, around)));
        self.pieces(|piece, is_own| self.turn(turn, (piece, is_own), &layers));
    }
}
