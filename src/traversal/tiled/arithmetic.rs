//! What the engine needs done on numbers, other than running kernels. It is compiled once for each type of cell.

#![allow(unsafe_code)]

use super::measures::Measures;
use super::recording::{Formula, Recording};
use super::{ghosts, rows};
use crate::form::local::Position;
use crate::form::local::edge::Ends;
use crate::form::local::view::Slots;
use crate::program::{Update, updated};
use crate::scalar::{Element, Time};
use crate::traversal::linear::all_finite;
use crate::traversal::simd::{Simd, writing};
use alloc::vec::Vec;
use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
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
    /// Whether the coefficients are fields of the cells' own numbers.
    numeric: bool,
    coefficients: PhantomData<C>,
}

impl<'a, T: Time, W, E, C, P> Numbers<'a, T, W, E, C, P> {
    /// # Safety
    ///
    /// It must be used only by a plan that runs on these cells and coefficients. Each call below relies on that, and on the
    /// engine's promise that what it passes is in bounds and this thread's alone.
    pub unsafe fn new(
        recording: &'a Recording<T, W>,
        (ends, numeric): (&'a [Ends<'a, T, E, P>], bool),
        locals: &'a mut [Local<E>],
        simd: Simd,
    ) -> Self {
        Self {
            recording,
            ends,
            locals: Cell::from_mut(locals).as_slice_of_cells(),
            simd: simd.available(),
            numeric,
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

/// Cuts coefficients into as many numbers `N` as their bytes fill.
///
/// # Safety
///
/// The line must hold values `C`, which need not be aligned, and the row have room for them.
unsafe fn cut<N, C>(simd: Simd, from: &Line<'_>, to: &View) {
    let (values, count) = (from.field(0).0.cast::<MaybeUninit<C>>(), from.count());
    let each = inlined!(|step: usize| {
        for slot in 0..Slots::<N, C>::COUNT {
            let to = to.number::<MaybeUninit<N>>([0; 3], slot);
            // SAFETY: the caller's promise. The slots are aligned for both types, and have room for the last number.
            (0..count).for_each(inlined!(|i| unsafe {
                let value = values.add(i * step);
                to.add(i).write(
                    if const { size_of::<C>() == Slots::<N, C>::COUNT * size_of::<N>() } {
                        value.cast::<MaybeUninit<N>>().add(slot).read_unaligned()
                    } else {
                        let mut slots = MaybeUninit::<Slots<N, C>>::zeroed();
                        slots.as_mut_ptr().cast::<MaybeUninit<C>>().write(value.read_unaligned());
                        slots.as_ptr().cast::<MaybeUninit<N>>().add(slot).read()
                    },
                );
            }));
        }
    });
    if from.step() == 1 { simd.run(inlined!(|| each(1))) } else { each(from.step()) }
}

impl<T: Time, W: Time, E: Element<W>, C, P: Position> Arithmetic for Numbers<'_, T, W, E, C, P> {
    fn split(&self, coefficients: bool, from: &Line<'_>, to: &Patch<'_>) {
        let (cells, to) = (from.cells().expect("only whole cells are split"), to.view());
        // SAFETY: see `new`. The line and the row have as many cells. One field is copied, and never split.
        unsafe {
            if const { size_of::<C>() != size_of::<E::Number>() && size_of::<C>() > 0 }
                && coefficients
            {
                cut::<E::Number, C>(self.simd, from, &to);
            } else if const { E::FIELDS > 1 } && !coefficients {
                match from.step() {
                    1 => rows::split::<W, E>(self.simd, cells.cast(), &to, from.count()),
                    _ => scatter::<W, E>(from, &to),
                }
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
            let (k, update, to, _other) = match field.checked_sub(fields) {
                None => (
                    row(slopes, field),
                    Update::Add(update.gain()),
                    row(cells, field),
                    row(cells, field),
                ),
                Some(extra) => (row(slopes, field), update, row(extras, extra), row(other, extra)),
            };
            macro_rules! run {
                ($update:ident, $w:expr, $u:expr) => {
                    // SAFETY: see `new`. All the patches have rows of this length.
                    (0..length).for_each(|i| unsafe {
                        to.add(i).write(updated!(
                            $update,
                            to.add(i).read(),
                            _other.add(i).read(),
                            k.add(i).read(),
                            $w,
                            $u
                        ))
                    })
                };
            }
            match update {
                Update::Set(u) => run!(Set, (), u),
                Update::Add(u) => run!(Add, (), u),
                Update::Start(u) => run!(Start, (), u),
                Update::Blend(w, u) => run!(Blend, w, u),
                Update::Leap(w, u) => run!(Leap, w, u),
            }
        }
    }

    fn ghosts(&self, thread: usize, face: &Face<'_>) {
        let t = self.recording.times[face.moment];
        // SAFETY: see `new`.
        self.with_local(thread, |local| unsafe {
            ghosts::fill::<T, W, E, P>((self.ends, self.numeric), t, face, &mut local.inside)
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
