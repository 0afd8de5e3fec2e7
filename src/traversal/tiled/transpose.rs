//! Moving a line of whole cells to and from a row, in which each field lies apart.

#![allow(unsafe_code)]

use super::rows;
use crate::form::local::view::Slots;
use crate::program::{Update, updated};
use crate::scalar::{Element, Terms, Time};
use crate::simd::{Simd, writing};
use crate::traversal::linear::all_finite;
use core::mem::MaybeUninit;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use dsplit_tiles::{Line, Patch, View};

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

/// Takes a row of slopes into a register. The rows are the register's, the other one that the update reads, and the slopes.
///
/// # Safety
///
/// All must have this `length`, and hold numbers wherever the update reads them.
#[inline(always)]
pub unsafe fn absorb<W: Time, N: Element<W>>(
    update: Update<W>,
    [to, _other, k]: [*mut N; 3],
    length: usize,
) {
    macro_rules! run {
        ($update:ident, $w:expr, $u:expr) => {
            for i in 0..length {
                // SAFETY: `i` is below the `length` of all three rows, and each formula reads only rows that hold numbers.
                unsafe {
                    to.add(i).write(updated!(
                        $update,
                        to.add(i).read(),
                        _other.add(i).read(),
                        k.add(i).read(),
                        $w,
                        $u
                    ))
                }
            }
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

/// Copies numbers `N` one by one, from a line to a row or `back`. The cells may lie anywhere, and have any number of fields.
///
/// # Safety
///
/// Both must have as many cells of those numbers.
pub unsafe fn transfer<N>(line: &Line<'_>, row: &Patch<'_>, back: bool) {
    // A cell's fields share cache lines, so all are moved before those are gone.
    const CELLS: usize = 64;
    for (start, field) in (0..line.count())
        .step_by(CELLS)
        .flat_map(|start| (0..row.size()[0]).map(move |field| (start, field)))
    {
        let ((first, gap), row) = (line.field(field), row.numbers(field, 0).cast::<N>());
        // SAFETY: `i` is below the line's count, and the row has as many cells of these numbers.
        (start..line.count().min(start + CELLS)).for_each(|i| unsafe {
            let (cell, number) = (first.offset(i as isize * gap).cast::<N>(), row.add(i));
            if back { cell.write(number.read()) } else { number.write(cell.read()) }
        });
    }
}

/// Cuts coefficients into as many numbers `N` as their bytes fill.
///
/// # Safety
///
/// The line must hold values `C`, which need not be aligned, and the row have room for them.
pub unsafe fn cut<N, C>(simd: Simd, from: &Line<'_>, to: &View) {
    let (values, count) = (from.field(0).0.cast::<MaybeUninit<C>>(), from.count());
    let each = inlined!(|step: usize| {
        for slot in 0..Slots::<N, C>::COUNT {
            let to = to.number::<MaybeUninit<N>>([0; 3], slot);
            // SAFETY: `i` is below the line's count, for which the row has room. The slots are aligned for both types, and have room for the last number.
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

/// # Safety
///
/// The line must hold whole cells `E`, and the row have room for them.
#[inline(always)]
pub unsafe fn split<W: Time, E: Element<W>>(simd: Simd, from: &Line<'_>, to: &Patch<'_>) {
    // SAFETY: the line holds `count` whole cells `E`, a step apart, and the row has room for as many.
    unsafe {
        match from.step() {
            1 => rows::split::<W, E>(simd, from.field(0).0.cast(), &to.view(), from.count()),
            _ => transfer::<E::Number>(from, to, false),
        }
    }
}

/// Returns whether the cells are finite.
///
/// # Safety
///
/// The row and the line must have as many cells `E`.
#[inline(always)]
pub unsafe fn store<W: Time, E: Element<W>>(simd: Simd, from: &Patch<'_>, to: &Line<'_>) -> bool {
    let (row, count) = (from.view(), to.count());
    let (first, stride) = (row.number::<E::Number>([0; 3], 0), row.field());
    // SAFETY: the row and the line have as many cells `E`, and every index is below that count.
    unsafe {
        let number =
            move |field: usize, i: usize| first.byte_offset(field as isize * stride).add(i).read();
        match to.cells() {
            _ if to.step() > 1 => {
                transfer::<E::Number>(to, from, true);
                is_finite::<W, E::Number>(simd, from)
            }
            Some(cells) => fill::<W, E>(
                simd,
                from_raw_parts_mut(cells.cast(), count),
                inlined!(move |i| E::from_fields(|field| number(field, i))),
            ),
            None => {
                simd.run(inlined!(|| to.exchange(from, true)));
                is_finite::<W, E::Number>(simd, from)
            }
        }
    }
}

/// # Safety
///
/// The patch must hold numbers `N`.
pub unsafe fn is_finite<W: Time, N: Element<W>>(simd: Simd, patch: &Patch<'_>) -> bool {
    let first = patch.view().number::<N>([0; 3], 0);
    simd.run(inlined!(|| {
        let mut finite = true;
        for bytes in patch.starts() {
            // SAFETY: the patch holds numbers `N`, and the slice is one of its rows.
            finite &= all_finite::<W, _>(unsafe {
                from_raw_parts(first.byte_add(bytes), patch.size()[2])
            });
        }
        finite
    }))
}

/// [`split`] and [`store`], for cells whose fields are counted at run time.
pub struct Moves {
    pub split: unsafe fn(Simd, &Line<'_>, &Patch<'_>),
    pub store: unsafe fn(Simd, &Patch<'_>, &Line<'_>) -> bool,
}

impl Moves {
    /// The moves for numbers `N`. Each count of fields up to 8 has loops of its own.
    pub fn of<W: Time, N: Element<W, Number = N>>() -> Self {
        macro_rules! moves {
            ($($count:literal)*) => { Self {
                // SAFETY: it is called only with a line and a row of as many cells of numbers `N`, and the patch says how many fields a cell has.
                split: |simd, from, to| unsafe {
                    match to.size()[0] {
                        $($count => split::<W, Terms<N, $count>>(simd, from, to),)*
                        _ => transfer::<N>(from, to, false),
                    }
                },
                // SAFETY: it is called only with a row and a line of as many cells of numbers `N`, and the patch says how many fields a cell has.
                store: |simd, from, to| unsafe {
                    match from.size()[0] {
                        $($count => store::<W, Terms<N, $count>>(simd, from, to),)*
                        _ => {
                            transfer::<N>(to, from, true);
                            is_finite::<W, N>(simd, from)
                        }
                    }
                },
            }};
        }
        moves!(1 2 3 4 5 6 7 8)
    }
}
