//! One start: onto the surface of the order conditions, and then Levenberg-Marquardt along it.

use super::bounds::Bounds;
use super::conditions::Weight;
use super::options::{Goal, Objective};
use super::region::Region;
use super::surface::{Surface, by_part};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{Complex, DMatrix, DVector, Dyn, Owned};
use std::cell::RefCell;
use std::time::Instant;

/// Each leading term of a pair's estimate is at least this many times the norm of the error's.
const CAUTION: f64 = 2.0;

/// A scheme that meets its conditions.
pub struct Candidate {
    /// The parts of the unknowns, and for a stability objective the logarithm of the limit per evaluation.
    pub point: DVector<f64>,
    pub half_order: u32,
    /// The effective error, or the negated limit per evaluation: less is better.
    pub score: f64,
}

pub struct Descent<'a, W> {
    goal: &'a Goal,
    surface: Surface<W>,
    region: Option<&'a Region>,
    bounds: Bounds,
    /// Where the solver believes itself to be, and the point of the surface that stands for that.
    asked: DVector<f64>,
    point: DVector<f64>,
    /// The values of `asked` and `point` when the solver last took derivatives. Its steps start from there.
    base: RefCell<[DVector<f64>; 2]>,
    /// Whether the last step was too long to be brought back to the surface.
    lost: bool,
    /// The weight of the interval's length beside the bounds along it.
    share: f64,
}

impl<'a, W: Weight> Descent<'a, W> {
    /// Descends from `point`, which it brings to the surface in steps of `stride`, and gives up early if it stays far from the score of `rival`.
    pub fn run(
        (goal, region): (&'a Goal, Option<&'a Region>),
        half_order: u32,
        point: DVector<f64>,
        stride: f64,
        rival: f64,
        deadline: Option<Instant>,
    ) -> Option<Candidate> {
        let surface = Surface::new(goal, half_order, deadline);
        let point = surface.project(point, stride, 100)?;
        let base = RefCell::new([point.clone(), point.clone()]);
        let mut descent = Self {
            goal,
            surface,
            region,
            bounds: Bounds::new(goal),
            asked: point.clone(),
            point,
            base,
            lost: false,
            share: 0.0,
        };
        let solver =
            LevenbergMarquardt::new().with_scale_diag(false).with_stepbound(0.1).with_ftol(1e-6);
        // For each round, the share, and how far behind the rival it may end.
        let error_rounds =
            [(0.0, 1.0), (0.0, 0.3), (0.0, 0.1), (0.0, 0.03), (0.0, 0.01), (0.0, 0.0)];
        let stability_rounds =
            [(3e-2, 0.3), (1e-2, 0.1), (3e-3, 0.03), (1e-3, 0.01), (3e-4, 0.01), (3e-5, 0.0)];
        let (rounds, patience) = match goal.objective {
            _ if region.is_none() => (error_rounds, 1),
            Objective::Real => (stability_rounds, 30),
            _ => (stability_rounds, 5),
        };
        for (share, slack) in rounds {
            // Where the bound is soft, the descent can lean on it harder.
            descent.share = if region.is_some_and(Region::is_soft) { 10.0 * share } else { share };
            descent = solver.with_patience(patience).minimize(descent).0;
            if descent.lost {
                [descent.asked, descent.point] = descent.base.borrow().clone();
                descent.lost = false;
            }
            let hope = if region.is_none() { descent.error() } else { -descent.limit() };
            if hope > rival + slack * rival.abs() {
                return None;
            }
        }
        let error = descent.error();
        let score = region.map_or(error, |region| -region.limit(&descent.unknowns()));
        let bounded = descent.bounds.hold(&descent.surface.unknowns(&descent.point));
        (bounded && error <= goal.max_error.unwrap_or(f64::MAX)).then_some(Candidate {
            point: descent.point,
            half_order,
            score,
        })
    }

    fn unknowns(&self) -> Vec<Complex<f64>> {
        self.surface.unknowns(&self.point).into_iter().map(W::complex).collect()
    }

    /// The effective error.
    fn error(&self) -> f64 {
        f64::from(self.goal.evaluations)
            * self.surface.error(&self.point, false)[0]
                .norm()
                .powf(1.0 / f64::from(self.goal.order))
    }

    /// The length per evaluation of the interval that is held stable.
    fn limit(&self) -> f64 {
        self.point[self.point.len() - 1].exp()
    }

    /// The residuals in the first column, and their derivatives after it if those are wanted.
    fn table(&self, derivatives: bool) -> DMatrix<f64> {
        let [terms, estimate] = self.surface.error(&self.point, derivatives);
        let bounds =
            self.bounds.table::<W>(self.point.as_slice(), self.goal.unknowns(), terms.ncols());
        // A penalty has to weigh as much as the objective does.
        let weight = if self.region.is_some() { 1.0 } else { 0.1 };
        let penalties = [bounds * weight, caution(&terms, estimate) * (0.1 * weight)];
        let objective = match self.region {
            Some(region) => self.stability(region, &terms, derivatives),
            None => terms,
        };
        penalties.iter().fold(objective, |table, more| {
            let rows = table.nrows();
            let mut table = table.insert_rows(rows, more.nrows(), 0.0);
            table.rows_range_mut(rows..).copy_from(more);
            table
        })
    }

    /// The rows that make the stable region large, within the bound on the error.
    fn stability(&self, region: &Region, terms: &DMatrix<f64>, derivatives: bool) -> DMatrix<f64> {
        let (unknowns, last) = (self.unknowns(), self.point.len());
        let evaluations = f64::from(self.goal.evaluations);
        let mut table = DMatrix::zeros(2 + region.samples.len(), terms.ncols());

        // Slightly inside the bound, which a penalty only approaches from outside.
        let most = (0.999 * self.goal.max_error.unwrap_or(f64::MAX) / evaluations)
            .powi(self.goal.order as i32);
        let error = terms.column(0).norm();
        if error > most {
            table.set_row(0, &(terms.column(0).tr_mul(terms) * (0.1 / (error * error))));
            table[(0, 0)] = 0.1 * (error / most).ln();
        }
        table[(1, 0)] = self.share / self.limit();
        if derivatives {
            table[(1, last)] = -self.share / self.limit();
        }

        for (row, &(to, place)) in (2..).zip(&region.samples) {
            let Some(excess) =
                region.excess(&unknowns, to, place * self.limit() * evaluations, self.share)
            else {
                continue;
            };
            table[(row, 0)] = excess.size;
            if derivatives {
                table[(row, last)] = excess.by_length;
                for (unknown, derivative) in excess.by_unknown {
                    for part in unknown * W::PARTS..(unknown + 1) * W::PARTS {
                        table[(row, 1 + part)] += by_part::<W>(derivative, part);
                    }
                }
            }
        }
        table
    }
}

/// For each term of an estimate, the logarithm by which it is too small beside the error, or else 0.
fn caution(terms: &DMatrix<f64>, mut estimate: DMatrix<f64>) -> DMatrix<f64> {
    let error = terms.column(0).norm();
    for mut row in estimate.row_iter_mut() {
        let (own, shortfall) = (row[0], (CAUTION * error / row[0].abs()).ln());
        if shortfall > 0.0 {
            let slopes = terms.column(0).tr_mul(terms) / (error * error) - &row / own;
            row.copy_from(&slopes);
            row[0] = shortfall;
        } else {
            row.fill(0.0);
        }
    }
    estimate
}

/// Below the objective's rows stand some that are always zero, whose derivatives keep steps tangent.
impl<W: Weight> LeastSquaresProblem<f64, Dyn, Dyn> for Descent<'_, W> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, asked: &DVector<f64>) {
        let [was_asked, was] = self.base.get_mut();
        let found =
            self.surface.project(&*was + (asked - &*was_asked), self.goal.mean_weight(), 10);
        self.lost = found.is_none();
        (self.asked, self.point) = (asked.clone(), found.unwrap_or_else(|| was.clone()));
    }

    fn params(&self) -> DVector<f64> {
        self.asked.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        if self.surface.is_late() {
            return None;
        }
        // A lost step looks a little worse than the last good point, so that a shorter one is tried.
        let values = self.table(false).column(0) * if self.lost { 1.2 } else { 1.0 };
        let rows = values.len();
        values
            .iter()
            .all(|x| x.is_finite())
            .then(|| values.insert_rows(rows, self.point.len(), 0.0))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        self.base.replace([self.asked.clone(), self.point.clone()]);
        let (normal, slopes) =
            (self.surface.normal(&self.point)?, self.table(true).remove_column(0));
        let (rows, size) = slopes.shape();
        let mut jacobian = (&slopes - &slopes * &normal).insert_rows(rows, size, 0.0);
        jacobian.rows_mut(rows, size).copy_from(&normal);
        jacobian.iter().all(|x| x.is_finite()).then_some(jacobian)
    }
}
