//! The surface on which the order conditions hold, in real coordinates.
//!
//! Conditions of low order are far stiffer than those of high order, so a descent on the sum of
//! their squares crawls along curved valleys. Here every point is put back on the surface instead.

use super::conditions::{Conditions, Room, Weight};
use super::options::Goal;
use nalgebra::{Complex, DMatrix, DVector};
use std::cell::RefCell;
use std::time::Instant;

/// The residual at which the conditions are met, as far as `f64` can tell.
const MET: f64 = 2e-15;
/// A singular value below this belongs to a condition that follows from the others.
pub const NEGLIGIBLE: f64 = 1e-11;

pub struct Surface<W> {
    /// The conditions alone, which are cheaper, and with the terms of the error.
    bare: (Conditions, RefCell<Room<W>>),
    full: (Conditions, RefCell<Room<W>>),
    unknowns: usize,
    deadline: Option<Instant>,
}

/// The derivative of `Re(d * weight)` by one of the weight's parts.
pub fn by_part<W: Weight>(derivative: Complex<f64>, part: usize) -> f64 {
    if part.is_multiple_of(W::PARTS) { derivative.re } else { -derivative.im }
}

impl<W: Weight> Surface<W> {
    pub fn new(goal: &Goal, half_order: u32, deadline: Option<Instant>) -> Self {
        let [bare, full] = [false, true]
            .map(|error| (Conditions::new(goal, half_order, error), RefCell::new(Room::new())));
        Self { bare, full, unknowns: goal.unknowns(), deadline }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    pub fn unknowns(&self, point: &DVector<f64>) -> Vec<W> {
        W::unpack(point.as_slice(), self.unknowns)
    }

    /// Values in the first column, and derivatives by each coordinate of `point` after it if wanted.
    fn table(
        &self,
        (conditions, room): &(Conditions, RefCell<Room<W>>),
        point: &DVector<f64>,
        derivatives: bool,
    ) -> DMatrix<f64> {
        let values =
            conditions.evaluate(&self.unknowns(point), derivatives, &mut room.borrow_mut());
        let width = 1 + if derivatives { point.len() } else { 0 };
        DMatrix::from_fn(values.nrows() * W::PARTS, width, |row, column| {
            let entry = |column| {
                let z = values[(row / W::PARTS, column)].complex();
                if row.is_multiple_of(W::PARTS) { z } else { Complex::new(z.im, -z.re) }
            };
            match column.checked_sub(1) {
                None => entry(0).re,
                Some(part) if part < self.unknowns * W::PARTS => {
                    by_part::<W>(entry(1 + part / W::PARTS), part)
                }
                Some(_) => 0.0,
            }
        })
    }

    /// The tables of the error's terms, and of the terms of a pair's estimate.
    pub fn error(&self, point: &DVector<f64>, derivatives: bool) -> [DMatrix<f64>; 2] {
        let (table, Conditions { constraints, estimates, .. }) =
            (self.table(&self.full, point, derivatives), &self.full.0);
        let (start, end) = (constraints * W::PARTS, table.nrows() - estimates * W::PARTS);
        [table.rows_range(start..end).into_owned(), table.rows_range(end..).into_owned()]
    }

    /// The projector onto the directions that leave the surface.
    pub fn normal(&self, point: &DVector<f64>) -> Option<DMatrix<f64>> {
        let triangle = self.table(&self.bare, point, true).remove_column(0).qr().unpack_r();
        let svd = triangle.try_svd(false, true, f64::EPSILON, 10_000)?;
        let rank = svd.rank(NEGLIGIBLE);
        let across = svd.v_t?.rows(0, rank).into_owned();
        Some(across.tr_mul(&across))
    }

    /// Newton's method, in steps no longer than `stride`.
    ///
    /// The damping is proportional to the residual, which copes with conditions that repeat each
    /// other. The residual may rise on the way.
    pub fn project(
        &self,
        mut point: DVector<f64>,
        stride: f64,
        iterations: usize,
    ) -> Option<DVector<f64>> {
        let size = point.len();
        for _ in 0..iterations {
            let table = self.table(&self.bare, &point, true);
            let (miss, rows) = (table.column(0).norm(), table.nrows());
            if miss <= MET * point.rows(0, self.unknowns * W::PARTS).amax().max(1.0).powi(4) {
                return Some(point);
            }
            if !miss.is_finite() || self.is_late() {
                return None;
            }
            // With the residual as the last column, the factor holds both sides of the least-squares problem.
            let mut damped = DMatrix::zeros(rows + size, size + 1);
            damped.view_mut((0, 0), (rows, size)).copy_from(&table.columns(1, size));
            damped.view_mut((0, size), (rows, 1)).copy_from(&table.column(0));
            damped
                .view_mut((rows, 0), (size, size))
                .fill_diagonal(f64::max(0.5 * miss / stride, 10.0 * NEGLIGIBLE));
            let factor = damped.qr().unpack_r();
            point -= factor
                .view((0, 0), (size, size))
                .solve_upper_triangular(&factor.column(size).rows(0, size))?;
        }
        None
    }
}
