//! What the engine needs done on numbers, other than running kernels. It is compiled once for each type of cell.

#![allow(unsafe_code)]

use super::measures::Measures;
use super::recording::{Formula, Recording};
use super::{ghosts, rows};
use crate::form::local::Position;
use crate::form::local::edge::Ends;
use crate::scalar::{Element, Time, to_f64};
use crate::traversal::linear::all_finite;
use crate::traversal::simd::{Simd, writing};
use alloc::vec::Vec;
use core::cell::Cell;
use core::marker::PhantomData;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use dsplit_tiles::{Arithmetic, Face, Line, Operands, Patch, Reduction, View};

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

/// The arithmetic of cells `E` with coefficients `C`.
pub struct Numbers<'a, T: Time, W, E, C, P> {
    recording: &'a Recording<T, W>,
    ends: &'a [Ends<'a, T, E, P>],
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
        ends: &'a [Ends<'a, T, E, P>],
        locals: &'a mut [Local<E>],
        simd: Simd,
    ) -> Self {
        Self {
            recording,
            ends,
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

/// Fills `to`, and returns whether it is finite.
#[inline(always)]
fn fill<W: Time, E: Element<W>>(simd: Simd, to: &mut [E], cell: impl Fn(usize) -> E) -> bool {
    writing(
        simd,
        to,
        #[inline(always)]
        move |to| {
            let mut finite = true;
            for (i, to) in to.iter_mut().enumerate() {
                *to = cell(i);
                finite &= to.all_finite();
            }
            finite
        },
    )
}

/// Takes cells apart that do not follow each other.
///
/// # Safety
///
/// The line must hold whole cells `E`, and the row have room for them.
unsafe fn scatter<W: Time, E: Element<W>>(from: &Line<'_>, to: &View) {
    let (cells, step, to) = (from.field(0).0.cast::<E>(), from.step(), *to);
    for i in 0..from.count() {
        // SAFETY: the caller's promise.
        unsafe {
            let cell = cells.add(i * step).read();
            (0..E::FIELDS)
                .for_each(|k| to.number::<E::Number>([0, 0, i as isize], k).write(cell.field(k)));
        }
    }
}

impl<T: Time, W: Time, E: Element<W>, C: Element<W>, P: Position> Arithmetic
    for Numbers<'_, T, W, E, C, P>
{
    fn split(&self, coefficients: bool, from: &Line<'_>, to: &Patch<'_>) {
        let (cells, to) = (from.cells().expect("only whole cells are split"), to.view());
        if from.step() > 1 {
            // SAFETY: as below.
            return unsafe {
                if coefficients { scatter::<W, C>(from, &to) } else { scatter::<W, E>(from, &to) }
            };
        }
        // SAFETY: see `new`. The line and the row have as many cells. One field is copied, and never split.
        unsafe {
            if const { C::FIELDS > 1 } && coefficients {
                rows::split::<W, C>(self.simd, cells.cast(), &to, from.count());
            } else if const { E::FIELDS > 1 } && !coefficients {
                rows::split::<W, E>(self.simd, cells.cast(), &to, from.count());
            }
        }
    }

    fn store(&self, from: &Patch<'_>, to: &Line<'_>) -> bool {
        let (row, count) = (from.view(), to.count());
        let (first, stride) = (row.number::<E::Number>([0; 3], 0), row.field());
        // SAFETY: see `new`. The row and the line have as many cells.
        unsafe {
            let number = move |field: usize, i: usize| {
                first.byte_offset(field as isize * stride).add(i).read()
            };
            match to.cells() {
                _ if to.step() > 1 => {
                    for field in 0..E::FIELDS {
                        let (start, gap) = to.field(field);
                        (0..count).for_each(|i| {
                            start
                                .offset(i as isize * gap)
                                .cast::<E::Number>()
                                .write(number(field, i))
                        });
                    }
                    self.is_finite(from)
                }
                Some(cells) => fill::<W, E>(
                    self.simd,
                    from_raw_parts_mut(cells.cast(), count),
                    inlined!(move |i| E::from_fields(|field| number(field, i))),
                ),
                None => (0..E::FIELDS).fold(true, |finite, field| {
                    finite
                        & fill::<W, E::Number>(
                            self.simd,
                            from_raw_parts_mut(to.field(field).0.cast(), count),
                            move |i| number(field, i),
                        )
                }),
            }
        }
    }

    fn is_finite(&self, patch: &Patch<'_>) -> bool {
        let first = patch.view().number::<E::Number>([0; 3], 0);
        self.simd.run(inlined!(|| {
            let mut finite = true;
            for bytes in patch.starts() {
                // SAFETY: see `new`. It is the start of one of the patch's rows.
                finite &= all_finite::<W, _>(unsafe {
                    from_raw_parts(first.byte_add(bytes), patch.size()[2])
                });
            }
            finite
        }))
    }

    fn combine(&self, sum: usize, operands: &Operands<'_>) {
        let (written, size) = (operands.written(), size_of::<E::Number>().max(1));
        let dst = written.view().number::<E::Number>([0; 3], 0);
        let sum = match &self.recording.sums[sum] {
            Formula::Sum(sum) => sum,
            &Formula::Release(look) => {
                let cells = written
                    .starts()
                    .flat_map(|bytes| bytes / size..bytes / size + written.size()[2]);
                // SAFETY: as below, and it was recorded with four operands.
                return cells.for_each(|i| unsafe {
                    let read =
                        |operand: usize| operands.read()[operand].cast::<E::Number>().add(i).read();
                    dst.add(i).write(look.cell::<W, _>([read(3), read(0)], read(1), read(2)));
                });
            }
        };
        let sum = sum.map(|operand| operands.read().get(operand).map_or(dst, |start| start.cast()));
        // SAFETY: see `new`. The operands are laid out alike, and each is the one that is written or lies apart from it.
        unsafe {
            sum.write(self.simd, dst, written.starts().map(|bytes| bytes / size), written.size()[2])
        }
    }

    fn ghosts(&self, thread: usize, face: &Face<'_>) {
        let t = self.recording.times[face.moment];
        // SAFETY: see `new`.
        self.with_local(thread, |local| unsafe {
            ghosts::fill::<T, W, E, P>((self.ends, C::FIELDS), t, face, &mut local.inside)
        });
    }

    fn reduce(&self, thread: usize, reduction: Reduction<'_>) {
        // SAFETY: see `new`. Each call gives the start of one of the patch's rows.
        let row = |patch: &Patch<'_>, start: *mut u8| unsafe {
            from_raw_parts(start.cast::<E::Number>(), patch.size()[2])
        };
        self.with_local(thread, |Local { measures, .. }| match reduction {
            Reduction::Fastest(which, speeds) => {
                measures.add_speeds::<W, _>(self.simd, which, row(&speeds, speeds.numbers(0, 0)))
            }
            Reduction::Totals(terms) => {
                for (field, total) in measures.totals.iter_mut().take(terms.size()[0]).enumerate() {
                    row(&terms, terms.numbers(field, 0))
                        .iter()
                        .for_each(|term| total.add(to_f64(term.part(0))));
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
