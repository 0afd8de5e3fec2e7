//! A grid's callbacks, as the closures that a simulation takes.

use super::{Ghost, Grid, Kernel, OnRow, Solver, Source};
use crate::arrays::Number;
use crate::callback::Callback;
use crate::row::{self, Reads, lend};
use crate::status::Reports;
use dsplit::Boundary;
use dsplit::gradient::Products;
use dsplit::rhs::{Results, Row};
use std::cell::Cell;

/// Calls a kernel of the caller's.
#[inline(always)]
fn call<N>(run: &Callback<OnRow>, row: &row::Row<N>) -> std::ffi::c_int {
    // SAFETY: the row is laid out as the header's, which says what a kernel may do with it.
    unsafe { run.0(std::ptr::from_ref(row).cast(), run.1) }
}

/// Runs `body` on some numbers as doubles, and takes back the first of the two lists.
fn widened<N: Number>(results: &mut [N], given: &[N], body: impl FnOnce(&mut [f64], &[f64])) {
    thread_local!(static WIDE: Cell<Vec<f64>> = const { Cell::new(Vec::new()) });
    let mut wide = WIDE.take();
    wide.clear();
    wide.extend(results.iter().chain(given).map(|&x| x.into()));
    let (wide_results, given) = wide.split_at_mut(results.len());
    body(wide_results, given);
    results.iter_mut().zip(wide_results).for_each(|(result, x)| *result = N::nearest(*x));
    WIDE.set(wide);
}

impl Grid {
    pub(super) fn kernel<N: Number>(
        &self,
        who: &'static str,
        Kernel { run, reads, .. }: Kernel,
        reports: &Reports,
    ) -> impl Fn(&Row<'_, N, 3>, &mut Results<'_, N>) + Send + Sync + use<N> {
        let (order, axes, reports) = (self.order(), self.axes.len(), reports.clone());
        move |row, results| {
            let (results @ (view, fields), place) = (results.view(), (axes, &order, reads));
            // After a failure nothing more is stored, so the results only have to be numbers.
            if !reports.attempt(who, || lend((row, None), results, place, |row| call(&run, row))) {
                // SAFETY: the results have these fields of each row in the batch.
                (0..fields * row.batch().0).for_each(|k| unsafe {
                    view.number::<N>([0, (k / fields) as isize, 0], k % fields)
                        .write_bytes(0, row.len())
                });
            }
        }
    }

    /// The four kinds of product follow each other, and so are one result.
    pub(super) fn transpose<N: Number>(
        &self,
        (run, reads): (Callback<OnRow>, Reads),
        reports: &Reports,
    ) -> impl Fn(&Row<'_, N, 3>, &Row<'_, N, 3>, &mut Products<'_, N>) + Send + Sync + use<N> {
        let (order, axes, reports) = (self.order(), self.axes.len(), reports.clone());
        move |row, weights, Products { cells, coefficients, passed, parameters, .. }| {
            let views = [cells, coefficients, passed, parameters].map(Results::view);
            let results = (views[0].0, views.iter().map(|(_, fields)| fields).sum());
            let place = (axes, &order, reads);
            reports.attempt("a transpose", || {
                lend((row, Some(weights)), results, place, |row| call(&run, row))
            });
        }
    }

    pub(super) fn ghost<N: Number>(
        &self,
        depth: usize,
        function: Callback<Ghost>,
        reports: &Reports,
    ) -> Boundary<f64, N, [isize; 3]> {
        let (order, reports) = (self.order(), reports.clone());
        Boundary::slices(depth, move |t, index, inside: &[N], ghost| {
            let ((function, user), index) = (function.parts(), order(index));
            widened(ghost, inside, |ghost, inside| {
                // SAFETY: these have the lengths that the header gives.
                reports.attempt("a boundary's function", || unsafe {
                    function(t, index.as_ptr(), inside.as_ptr(), ghost.as_mut_ptr(), user)
                });
            });
        })
    }
}

pub fn source<N: Number>(
    source: Callback<Source>,
    reports: &Reports,
) -> impl Fn(f64, &(), &mut [N]) + Send + Sync + use<N> {
    let reports = reports.clone();
    move |t, (), amounts| {
        let (source, user) = source.parts();
        widened(amounts, &[], |amounts, _| {
            // SAFETY: there is an amount for each field, as the header says.
            reports.attempt("a source", || unsafe { source(t, amounts.as_mut_ptr(), user) });
        });
    }
}

/// The solver of an operation on so many `cells`, with their ghosts.
pub fn solver<N: Number>(
    solver: Callback<Solver>,
    cells: usize,
    reports: &Reports,
) -> impl FnMut(f64, &mut [N], &mut [N]) + Send + use<N> {
    let reports = reports.clone();
    move |t, operand, solution| {
        let (solve, user) = solver.parts();
        // It is called even after a failure on this rank, as it may be collective.
        // SAFETY: both have their fields for so many cells, as the header says.
        let status = unsafe {
            solve(t, operand.as_mut_ptr().cast(), solution.as_mut_ptr().cast(), cells, user)
        };
        if !reports.check("the solver", status) {
            reports.halt();
        }
    }
}
