//! Stage three: the proof of the claimed order.

mod conditions;
mod explain;
pub(crate) mod fixed;
mod repair;
pub mod trees;

use crate::diagnostic::Diagnostic;
use crate::expand::Full;
use crate::name::List;
use crate::read::Written;
pub use conditions::{Condition, Conditions};
use fixed::Fixed;

/// A scheme whose claims hold.
#[derive(Clone, Debug)]
pub struct Verified {
    /// The scheme.
    pub full: Full,
    /// The orders of U and V, or of the embedded method, up to the claimed order.
    pub side_orders: Vec<u32>,
}

/// The worst residual of each output at each order.
#[derive(Default)]
pub(crate) struct Residuals(Vec<Vec<f64>>);

impl Residuals {
    /// Measures up to `order`, or to the first at which the result misses by more than `give_up`.
    fn measure(full: &Full, order: u32, give_up: f64) -> Self {
        let mut residuals = Self::default();
        for level in Conditions::new(&full.tableau).take(order as usize) {
            if residuals.push(&level) > give_up {
                break;
            }
        }
        residuals
    }

    /// Adds the next order, and returns its worst residual for the result.
    pub fn push(&mut self, level: &[Condition]) -> f64 {
        let worst =
            |output: usize| level.iter().map(|c| c.residuals[output].abs()).fold(0.0, f64::max);
        let worst: Vec<f64> = (0..level[0].residuals.len()).map(worst).collect();
        let result = worst[0];
        self.0.push(worst);
        result
    }

    /// The order that each output reaches: the result first.
    pub fn orders(&self, tolerance: f64) -> Vec<u32> {
        let order = |output: usize| {
            self.0.iter().take_while(|worst| worst[output] <= tolerance).count() as u32
        };
        (0..self.0[0].len()).map(order).collect()
    }

    /// The result's worst residual up to `order`.
    pub fn worst(&self, order: u32) -> f64 {
        self.0.iter().take(order as usize).map(|worst| worst[0]).fold(0.0, f64::max)
    }
}

/// What must vanish besides the result's conditions: each sum less 1, and each listed `c` less its row sum.
fn side_conditions(full: &Full, first_order: &Condition) -> Vec<Fixed> {
    let listed = full.list(List::C);
    let nodes = listed.iter().zip(&full.tableau.c).map(|(listed, sum)| Fixed::new(&(listed - sum)));
    first_order.residuals[1..].iter().cloned().chain(nodes).collect()
}

/// The worst of everything that must vanish, and the residuals behind it.
fn assess(full: &Full, give_up: f64) -> (f64, Residuals) {
    let residuals = Residuals::measure(full, full.header.order, give_up);
    let first = Conditions::new(&full.tableau).flatten().take(1);
    let sides = first.flat_map(|first| side_conditions(full, &first));
    (sides.map(|x| x.abs()).fold(residuals.worst(u32::MAX), f64::max), residuals)
}

/// Proves the claimed order, or adds to `errors` what stands in its way.
pub fn verify(written: &Written, full: Full, errors: &mut Vec<Diagnostic>) -> Option<Verified> {
    let tolerance = full.header.tolerance;
    // Going on through small misses finds the tolerance that a short table would need.
    let (worst, residuals) = assess(&full, crate::limits::loosest_tolerance(full.header.order));
    if worst > tolerance {
        errors.extend(explain::explain(written, &full, worst, &residuals));
        return None;
    }
    if let Some(b_hat) = &full.tableau.b_hat
        && b_hat.iter().zip(&full.tableau.b).all(|(x, y)| (x - y).abs() <= tolerance)
    {
        let span = written.lists.get(&List::BHat).copied().unwrap_or(written.order_span);
        errors.push(Diagnostic::new(
            span,
            "`b_hat` equals `b`, so it would estimate every error as zero",
            "give the embedded weights, or leave `b_hat` out",
        ));
        return None;
    }
    Some(Verified { full, side_orders: residuals.orders(tolerance).split_off(1) })
}
