//! One start: onto the surface of the order conditions, and then Levenberg-Marquardt along it.

use super::axis::Ray;
use super::conditions::Weight;
use super::options::{Goal, Objective};
use super::surface::{Surface, by_part};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{Complex, DMatrix, DVector, Dyn, Owned};
use std::cell::RefCell;
use std::time::Instant;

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
    rays: Vec<Ray>,
    /// Where the solver believes itself to be, and the point of the surface that stands for that.
    asked: DVector<f64>,
    point: DVector<f64>,
    /// The same two where the solver last took derivatives, from which its steps start.
    base: RefCell<[DVector<f64>; 2]>,
    /// Whether the last step was too long to be brought back to the surface.
    lost: bool,
    /// The weight of the interval's length beside the bounds along it.
    share: f64,
}

impl<'a, W: Weight> Descent<'a, W> {
    /// Descends from `point`, which it brings to the surface in steps of `stride`, and gives up early if it stays far from the score of `rival`.
    pub fn run(
        goal: &'a Goal,
        half_order: u32,
        point: DVector<f64>,
        stride: f64,
        rival: f64,
        deadline: Option<Instant>,
    ) -> Option<Candidate> {
        let (surface, rays) =
            (Surface::new(goal, half_order, deadline), Ray::all(goal.objective, goal.complex));
        let point = surface.project(point, stride, 100)?;
        let base = RefCell::new([point.clone(), point.clone()]);
        let mut descent = Self {
            goal,
            surface,
            rays,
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
            Objective::Error => (error_rounds, 1),
            Objective::Imaginary => (stability_rounds, 5),
            Objective::Real => (stability_rounds, 30),
        };
        for (share, slack) in rounds {
            descent.share = share;
            descent = solver.with_patience(patience).minimize(descent).0;
            if descent.lost {
                [descent.asked, descent.point] = descent.base.borrow().clone();
                descent.lost = false;
            }
            let hope = if descent.rays.is_empty() { descent.error() } else { -descent.limit() };
            if hope > rival + slack * rival.abs() {
                return None;
            }
        }
        let (error, flows) = (descent.error(), descent.flows());
        let limit =
            descent.rays.iter().map(|ray| ray.limit(&flows) / flows.len() as f64).reduce(f64::min);
        let score = limit.map_or(error, |limit| -limit);
        (error <= goal.max_error.unwrap_or(f64::MAX)).then_some(Candidate {
            point: descent.point,
            half_order,
            score,
        })
    }

    fn flows(&self) -> Vec<Complex<f64>> {
        let unknowns = self.surface.unknowns(&self.point);
        self.goal.flows().into_iter().map(|unknown| unknowns[unknown].complex()).collect()
    }

    /// The effective error.
    fn error(&self) -> f64 {
        f64::from(self.goal.evaluations)
            * self.surface.error(&self.point, false).norm().powf(1.0 / f64::from(self.goal.order))
    }

    /// The length per evaluation of the interval that is held stable.
    fn limit(&self) -> f64 {
        self.point[self.point.len() - 1].exp()
    }

    /// The objective's residuals in the first column, and their derivatives after it if those are wanted.
    fn table(&self, derivatives: bool) -> DMatrix<f64> {
        let terms = self.surface.error(&self.point, derivatives);
        if self.rays.is_empty() {
            return terms;
        }
        let (flows, unknowns, last) = (self.flows(), self.goal.flows(), self.point.len());
        let points: Vec<_> = self
            .rays
            .iter()
            .flat_map(|ray| ray.places(flows.len()).map(move |place| (ray, place)))
            .collect();
        let mut table = DMatrix::zeros(2 + points.len(), terms.ncols());

        // Slightly inside the bound, which a penalty only approaches from outside.
        let most = (0.999 * self.goal.max_error.unwrap_or(f64::MAX) / flows.len() as f64)
            .powi(self.goal.order as i32);
        let error = terms.column(0).norm();
        if error > most {
            table.set_row(0, &(terms.column(0).tr_mul(&terms) * (0.1 / (error * error))));
            table[(0, 0)] = 0.1 * (error / most).ln();
        }
        table[(1, 0)] = self.share / self.limit();
        if derivatives {
            table[(1, last)] = -self.share / self.limit();
        }

        for (row, (ray, place)) in (2..).zip(points) {
            let Some(excess) = ray.excess(&flows, place * self.limit() * flows.len() as f64) else {
                continue;
            };
            table[(row, 0)] = excess.size;
            if derivatives {
                table[(row, last)] = excess.by_length;
                for (&derivative, unknown) in excess.by_weight.iter().zip(&unknowns) {
                    for part in unknown * W::PARTS..(unknown + 1) * W::PARTS {
                        table[(row, 1 + part)] += by_part::<W>(derivative, part);
                    }
                }
            }
        }
        table
    }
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
