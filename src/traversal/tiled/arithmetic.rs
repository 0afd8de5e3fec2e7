//! What the engine needs done on numbers, other than running kernels. It is compiled once for each type of cell.

#![allow(unsafe_code)]

use super::ghosts;
use super::measures::Measures;
use super::recording::{Formula, Recording};
use super::transpose::{Moves, absorb, cut, is_finite, split, store};
use crate::form::local::edge::Ends;
use crate::form::local::{Halt, Position};
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::simd::Simd;
use alloc::vec::Vec;
use core::cell::Cell;
use core::marker::PhantomData;
use core::slice::from_raw_parts;
use dsplit_tiles::{Arithmetic, Face, Line, Operands, Patch, Reduction};

/// What one thread keeps to itself.
#[repr(align(128))]
pub struct Local<E> {
    pub measures: Measures,
    /// What a boundary's closure is shown.
    pub inside: Vec<E>,
}

impl<E> Default for Local<E> {
    fn default() -> Self {
        Self { measures: Measures::default(), inside: Vec::new() }
    }
}

/// What the arithmetic has to know of a domain.
pub struct Described<'a, T, E, P> {
    pub ends: &'a [Ends<'a, T, E, P>],
    /// Whether the coefficients are fields of the cells' own numbers.
    pub numeric: bool,
    pub fields: usize,
    /// What moves its cells, if their fields are counted at run time.
    pub moves: Option<Moves>,
    pub halt: Option<&'a Halt>,
}

/// The arithmetic of cells `E` with coefficients `C`.
pub struct Numbers<'a, T: Time, W, E, C, P> {
    recording: &'a Recording<T, W>,
    domain: Described<'a, T, E, P>,
    locals: &'a [Cell<Local<E>>],
    simd: Simd,
    coefficients: PhantomData<C>,
}

impl<'a, T: Time, W, E, C, P> Numbers<'a, T, W, E, C, P> {
    /// # Safety
    ///
    /// It must be used only by a plan that runs on these cells and coefficients. Each call below relies on that, and on the
    /// engine's promise that what it passes is in bounds and this thread's alone.
    pub unsafe fn new(
        recording: &'a Recording<T, W>,
        domain: Described<'a, T, E, P>,
        locals: &'a mut [Local<E>],
        simd: Simd,
    ) -> Self {
        Self {
            recording,
            domain,
            locals: Cell::from_mut(locals).as_slice_of_cells(),
            simd: simd.available(),
            coefficients: PhantomData,
        }
    }

    fn with_local(&self, thread: usize, work: impl FnOnce(&mut Local<E>)) {
        let mut local = self.locals[thread].take();
        work(&mut local);
        self.locals[thread].set(local);
    }
}

impl<T: Time, W: Time, E: Element<W>, C, P: Position> Arithmetic for Numbers<'_, T, W, E, C, P> {
    fn split(&self, coefficients: bool, from: &Line<'_>, to: &Patch<'_>) {
        // SAFETY: `new` requires arrays of `E` and coefficients `C`, and the engine has checked that the line and the row have as many cells. One field is copied, and never split.
        unsafe {
            if const { size_of::<C>() != size_of::<E::Number>() && size_of::<C>() > 0 }
                && coefficients
            {
                cut::<E::Number, C>(self.simd, from, &to.view());
            } else if let Some(moves) = &self.domain.moves {
                (moves.split)(self.simd, from, to);
            } else if const { E::FIELDS > 1 } && !coefficients {
                split::<W, E>(self.simd, from, to);
            }
        }
    }

    fn store(&self, from: &Patch<'_>, to: &Line<'_>) -> bool {
        // SAFETY: `new` requires arrays and rings of `E`, and the engine has checked that the row and the line have as many cells.
        unsafe {
            match &self.domain.moves {
                None => store::<W, E>(self.simd, from, to),
                Some(moves) => {
                    !self.domain.halt.is_none_or(Halt::lets_store)
                        || (moves.store)(self.simd, from, to)
                }
            }
        }
    }

    fn is_finite(&self, patch: &Patch<'_>) -> bool {
        // SAFETY: `new` requires that the engine's rings hold the numbers of `E`.
        unsafe { is_finite::<W, E::Number>(self.simd, patch) }
    }

    fn combine(&self, sum: usize, operands: &Operands<'_>) {
        let (written, size) = (operands.written(), size_of::<E::Number>().max(1));
        let [fields, rows, length] = written.size();
        let all = (0..fields).flat_map(|field| (0..rows).map(move |j| (field, j)));
        let dst = |field, j| written.numbers(field, j).cast::<E::Number>();
        let read = |operand, field, j| {
            operands.read(operand, field, j).map_or(dst(field, j), <*mut u8>::cast)
        };
        // SAFETY: `new` requires that the rings hold the numbers of `E`. The operands have one size, and each is the one that is written or lies apart from it. A release has four.
        unsafe {
            match &self.recording.sums[sum] {
                _ if fields == 0 => {}
                Formula::Sum(sum) if operands.are_alike() => {
                    let starts = written.starts().map(|bytes| bytes / size);
                    sum.map(|operand| read(operand, 0, 0)).write(
                        self.simd,
                        dst(0, 0),
                        starts,
                        length,
                    )
                }
                Formula::Sum(sum) => all.for_each(|(field, j)| {
                    sum.map(|operand| read(operand, field, j)).write(
                        self.simd,
                        dst(field, j),
                        0..1,
                        length,
                    )
                }),
                &Formula::Release(look) => {
                    for ((field, j), i) in all.flat_map(|row| (0..length).map(move |i| (row, i))) {
                        let read = |operand| read(operand, field, j).add(i).read();
                        dst(field, j).add(i).write(look.cell::<W, _>(
                            [read(3), read(0)],
                            read(1),
                            read(2),
                        ));
                    }
                }
            }
        }
    }

    fn absorb(
        &self,
        moment: usize,
        slopes: &Patch<'_>,
        cells: &Patch<'_>,
        [extras, other]: &[Patch<'_>; 2],
    ) {
        let (update, [fields, rows, length]) = (self.recording.updates[moment], cells.size());
        for (field, j) in (0..slopes.size()[0]).flat_map(|field| (0..rows).map(move |j| (field, j)))
        {
            let row = |patch: &Patch<'_>, field| patch.numbers(field, j).cast::<E::Number>();
            let (k, update, to, other) = match field.checked_sub(fields) {
                None => (
                    row(slopes, field),
                    Update::Add(update.gain()),
                    row(cells, field),
                    row(cells, field),
                ),
                Some(extra) => (row(slopes, field), update, row(extras, extra), row(other, extra)),
            };
            // SAFETY: `new` requires that the rings hold the numbers of `E`, and all the patches have rows of this length.
            unsafe { absorb(update, [to, other, k], length) }
        }
    }

    fn ghosts(&self, thread: usize, face: &Face<'_>) {
        let t = self.recording.times[face.moment];
        // SAFETY: `new` requires rings of the domain's cells and coefficients, and the engine gives a face to one thread alone.
        self.with_local(thread, |local| unsafe {
            ghosts::fill::<T, W, E, P>(
                (self.domain.ends, self.domain.numeric, self.domain.fields),
                t,
                face,
                &mut local.inside,
            )
        });
    }

    fn reduce(&self, thread: usize, reduction: Reduction<'_>) {
        // SAFETY: `new` requires that the rings hold the numbers of `E`, and each call gives the start of one of the patch's rows.
        let row = |patch: &Patch<'_>, start: *mut u8| unsafe {
            from_raw_parts(start.cast::<E::Number>(), patch.size()[2])
        };
        self.with_local(thread, |Local { measures, .. }| match reduction {
            Reduction::Fastest(which, speeds) => {
                measures.add_speeds::<W, _>(self.simd, which, row(&speeds, speeds.numbers(0, 0)))
            }
            Reduction::Totals(terms) => {
                for (field, total) in measures.totals.iter_mut().take(terms.size()[0]).enumerate() {
                    total.add_all::<W, _>(self.simd, row(&terms, terms.numbers(field, 0)));
                }
            }
            Reduction::Stage(terms) => {
                for (field, reduced) in measures.reduced.iter_mut().enumerate() {
                    reduced.add::<W, _>(self.simd, row(&terms, terms.numbers(field, 0)));
                }
            }
            Reduction::Norm(estimate, [values, errors]) => {
                let ([fields, rows, _], all) = (values.size(), &self.recording.allowances[..]);
                for field in 0..fields {
                    let pair = |j| {
                        (
                            row(&values, values.numbers(field, j)),
                            row(&errors, errors.numbers(field, j)),
                        )
                    };
                    let own = |part: usize| all[(field * E::Number::PARTS + part) % all.len()];
                    measures.add_errors::<T, W, _>((self.simd, own), estimate, (0..rows).map(pair));
                }
            }
        });
    }
}
