//! What a proved scheme is worth: its true orders, its error and its stability.

pub(crate) mod monotonicity;
mod stability;

use crate::limits;
use crate::lower::Lowered;
use crate::verify::{Conditions, Residuals, Verified, first_embedded, processing};
pub use stability::{Axis, Call, Stability};

/// The measured properties of a scheme.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The order of the result, which may exceed the claim.
    pub order: u32,
    /// The orders of U and V, for a splitting.
    pub half_orders: Option<[u32; 2]>,
    /// The order of the embedded method.
    pub embedded_order: Option<u32>,
    /// The order of a second embedded method.
    pub low_order: Option<u32>,
    /// The order on linear problems with constant coefficients.
    pub linear_order: u32,
    /// The order to which a linear problem's Lie-group structure is kept.
    pub structure_order: u32,
    /// The worst residual among the conditions that are met.
    pub max_residual: f64,
    /// The worst residual one order higher.
    pub next_residual: f64,
    /// The 2-norm of `(Phi(t) - 1/gamma(t))/sigma(t)` one order higher.
    pub error_norm: f64,
    /// `evaluations * error_norm^(1/order)`: the cost of a given accuracy, up to a factor.
    pub effective_error: f64,
    /// The earliest and latest time of an evaluation, in steps (real parts).
    pub stage_times: [f64; 2],
    /// The step that keeps what Euler's method keeps, in Euler's largest steps. Zero if there is none.
    pub ssp_coefficient: f64,
    /// The stability polynomial.
    pub stability: Stability,
}

/// Measures a scheme. This goes one order past the proof, so the macros leave it out.
pub fn analyse(verified: &Verified, lowered: &Lowered) -> Analysis {
    let full = &verified.full;
    let tolerance = full.header.tolerance;
    let mut conditions = Conditions::new(&full.tableau);
    let (repeated, kernel) = (lowered.repeated(), &full.kernel().tableau);
    let stability = Stability::new(&Conditions::new(kernel).stability_polynomial(), &repeated);
    let mut leftovers = full.pieces.as_deref().map(processing::leftovers);

    let mut residuals = Residuals::default();
    let (mut order, mut next_residual, mut error_norm) = (0, 0.0, 0.0);
    for mut level in conditions.by_ref() {
        next_residual = residuals.push(&level);
        // What the processors leave over is paid once, and so is no part of the error of a step.
        for (condition, once) in
            level.iter_mut().zip(leftovers.as_mut().and_then(Iterator::next).unwrap_or_default())
        {
            next_residual = once.abs().max(next_residual);
            condition.residuals[0] = condition.residuals[0].minus(&once);
        }
        let decidable = tolerance.min(limits::loosest_tolerance(order + 1));
        if order >= full.header.order && (next_residual > decidable || order == limits::ORDER) {
            error_norm = level
                .iter()
                .map(|c| (c.residuals[0].abs() / c.tree.symmetry as f64).powi(2))
                .sum::<f64>()
                .sqrt();
            break;
        }
        order += 1;
    }
    let mut sides = residuals.orders(tolerance);
    let embedded = sides.split_off(first_embedded(&full.tableau));
    Analysis {
        order,
        half_orders: sides[1..].try_into().ok(),
        embedded_order: embedded.first().copied().max(full.header.order_embedded),
        low_order: embedded.get(1).copied(),
        ssp_coefficient: monotonicity::ssp_coefficient(&full.tableau, (0.1 * tolerance).max(1e-14)),
        linear_order: stability.linear_order(tolerance).max(order),
        structure_order: stability.structure_order(tolerance).max(order),
        max_residual: residuals.worst(0, order),
        next_residual,
        error_norm,
        effective_error: repeated.evaluations() as f64 * error_norm.powf(1.0 / f64::from(order)),
        stage_times: lowered.stage_times(),
        stability,
    }
}
