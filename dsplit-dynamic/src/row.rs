//! A row as `dsplit.h` lays it out.

use crate::arrays::Number;
use dsplit::__private::foreign::{self, Extent, Fused};
use dsplit::rhs;
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// The most fields in a result, and the farthest that a kernel reads.
pub const FIELDS: usize = 128;
pub const FARTHEST: usize = 32;

/// Some fields around a row. Offsets are in numbers.
#[repr(C)]
struct View<N> {
    /// The first field of the row's first cell.
    first: *const N,
    field: isize,
    /// To the next row of a plane, in three dimensions.
    row: isize,
    /// To each plane that can be read, from `-low` to `high`. A tile keeps its planes in a ring, so these are not evenly spaced.
    plane: *const isize,
    fields: i32,
    low: i32,
    high: i32,
}

/// What a kernel is given.
#[repr(C)]
pub struct Row<N> {
    length: isize,
    /// The index of the row's first cell, along the caller's axes.
    index: [isize; 3],
    t: f64,
    cells: View<N>,
    coefficients: View<N>,
    passed: View<N>,
    result: *mut N,
    result_field: isize,
    results: i32,
    axes: i32,
    reduced: *const N,
    weights: View<N>,
    reductions: i32,
    /// As those of a [`Fused`], each with the numbers from one field to the next.
    old: *const N,
    old_field: isize,
    base: *const N,
    base_field: isize,
    keep: f64,
    gain: f64,
}

/// What a kernel may read of the things that change within a kick or a drift.
#[derive(Clone, Copy)]
pub struct Reads {
    pub own: bool,
    pub time: bool,
}

type Planes = [MaybeUninit<isize>; 2 * FARTHEST + 1];

#[inline(always)]
fn view<N>(
    (view, Extent { fields, reach: [low, high] }): (foreign::View, Extent),
    axes: usize,
    planes: &mut Planes,
) -> View<N> {
    let (number, first) = (size_of::<N>() as isize, view.number::<N>([0; 3], 0));
    if fields == 0 {
        return View { first, field: 0, row: 0, plane: &0, fields: 0, low: 0, high: 0 };
    }
    let offset = |by| view.address(0, by).addr().wrapping_sub(first.addr()) as isize / number;
    let deep = usize::from(axes > 1);
    for (plane, z) in planes[FARTHEST - deep * low..=FARTHEST + deep * high]
        .iter_mut()
        .zip(-((deep * low) as isize)..)
    {
        plane.write(offset([z, 0, 0]));
    }
    let plane = planes.as_ptr().wrapping_add(FARTHEST).cast();
    View {
        first,
        field: view.field() / number,
        row: offset([0, 1, 0]),
        plane,
        fields: fields as i32,
        low: low as i32,
        high: high as i32,
    }
}

/// Calls `kernel` with each row of a batch, until it fails. A transpose has `weights`.
///
/// The grid has so many `axes`, and `order` puts a place along the engine's into the caller's order.
#[inline(always)]
pub(crate) fn lend<N: Number>(
    (row, weights): (&rhs::Row<'_, N, 3>, Option<&rhs::Row<'_, N, 3>>),
    (result, fields): (foreign::View, usize),
    (axes, order, reads): (usize, impl Fn([isize; 3]) -> [isize; 3], Reads),
    kernel: impl Fn(&Row<N>) -> c_int,
) -> c_int {
    let ([cells, coefficients, passed], (rows, [deep, tall])) = (row.views(reads.own), row.batch());
    let [a, b, c, d] = &mut [[MaybeUninit::uninit(); 2 * FARTHEST + 1]; 4];
    let weights = weights.map_or((result, Extent::default()), |weights| weights.views(false)[0]);
    let Fused { old, base, keep, gain } = row.fused().copied().unwrap_or(Fused::plain(result));
    let mut lent = Row {
        length: row.len() as isize,
        index: order(row.index()),
        t: if reads.time { row.time() } else { f64::NAN },
        cells: view(cells, axes, a),
        coefficients: view(coefficients, axes, b),
        passed: view(passed, axes, c),
        result: result.number([0; 3], 0),
        result_field: result.field() / size_of::<N>() as isize,
        results: fields as i32,
        axes: axes as i32,
        reduced: row.reduced().as_ptr(),
        weights: view(weights, axes, d),
        reductions: row.reduced().len() as i32,
        old: old.number([0; 3], 0),
        old_field: old.field() / size_of::<N>() as isize,
        base: base.number([0; 3], 0),
        base_field: base.field() / size_of::<N>() as isize,
        keep: keep.into(),
        gain: gain.into(),
    };
    let step = order([deep, tall, 0]);
    for j in 1..=rows {
        let status = kernel(&lent);
        if status != 0 {
            return status;
        }
        for view in [&mut lent.cells, &mut lent.coefficients, &mut lent.passed] {
            view.first = view.first.wrapping_offset(view.row);
        }
        lent.result = result.number([0, j as isize, 0], 0);
        [lent.old, lent.base] =
            [old, base].map(|view| view.number::<N>([0, j as isize, 0], 0).cast_const());
        lent.index.iter_mut().zip(step).for_each(|(at, step)| *at += step);
    }
    0
}
