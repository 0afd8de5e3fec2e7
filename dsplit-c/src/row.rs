//! A row as `dsplit.h` lays it out.

use dsplit::__private::foreign::{self, Extent};
use dsplit::rhs::{self, Results};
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
}

type Planes = [MaybeUninit<isize>; 2 * FARTHEST + 1];

#[inline(always)]
fn view<N>(
    (view, Extent { fields, reach: [low, high] }): (foreign::View, Extent),
    axes: usize,
    planes: &mut Planes,
) -> View<N> {
    let (number, first) = (size_of::<N>() as isize, view.number::<N>([0; 3], 0));
    let offset = |by| view.address(0, by).addr().wrapping_sub(first.addr()) as isize / number;
    let deep = usize::from(axes > 1 && fields > 0);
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

/// Calls `kernel` with a row of a grid that has so many `axes`, where the first cell has this `index`.
#[inline(always)]
pub fn lend<N>(
    row: &rhs::Row<'_, N, 3>,
    results: &mut Results<'_, N>,
    (axes, index): (usize, [isize; 3]),
    kernel: impl FnOnce(&Row<N>) -> bool,
) -> bool {
    let ([cells, coefficients, passed], (result, fields)) = (row.views(), results.view());
    let [a, b, c] = &mut [[MaybeUninit::uninit(); 2 * FARTHEST + 1]; 3];
    kernel(&Row {
        length: row.len() as isize,
        index,
        t: row.time(),
        cells: view(cells, axes, a),
        coefficients: view(coefficients, axes, b),
        passed: view(passed, axes, c),
        result: result.number([0; 3], 0),
        result_field: result.field() / size_of::<N>() as isize,
        results: fields as i32,
        axes: axes as i32,
    })
}
