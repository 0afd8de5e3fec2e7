//! A lower-order error estimate from a splitting's intermediate stages.
//!
//! The idea is that of Blanes, Casas and Thalhammer (2019), Appl. Numer. Math. 146, 400-415. The
//! embedded method taken here is the one of order `q` whose weights are nearest to Euler's: that
//! keeps it from sharing the scheme's symmetry, which would hide its leading error.

use crate::expand::{Flow, Full, Tableau};
use crate::number::Number;
use crate::verify::{Conditions, fixed::Fixed};

/// Higher orders have more conditions than most schemes have stages.
const HIGHEST_ORDER: u32 = 5;
const SMALL_FLOW: f64 = 0.02;

fn dot(x: &[Fixed], y: &[Fixed]) -> Fixed {
    x.iter().zip(y).fold(Fixed::default(), |sum, (x, y)| sum.plus(&x.conjugate().times(y)))
}

/// Orthogonal vectors, each with the reciprocal of its squared length.
#[derive(Default)]
struct Basis(Vec<(Vec<Fixed>, Fixed)>);

impl Basis {
    /// The part of `vector` outside the span.
    fn reject(&self, mut vector: Vec<Fixed>) -> Vec<Fixed> {
        for (axis, scale) in &self.0 {
            let share = dot(axis, &vector).times(scale);
            vector = vector.iter().zip(axis).map(|(x, y)| x.minus(&share.times(y))).collect();
        }
        vector
    }

    fn extend(&mut self, vector: Vec<Fixed>) {
        let axis = self.reject(vector);
        let square = dot(&axis, &axis);
        // A condition that depends on the others leaves only the table's rounding.
        if let Some(scale) =
            Number::integer(1).divide(&square.number()).filter(|_| square.abs() > 1e-18)
        {
            self.0.push((axis, Fixed::new(&scale)));
        }
    }
}

/// The estimate's order, and its weights on the initial state and on each flow's result.
pub(super) fn weights(full: &Full, flow_order: u32) -> (u32, Vec<Number>) {
    // A stage that only embedded weights read is no flow.
    let mut tableau = Tableau { b_hat: None, b_low: None, ..full.tableau.clone() };
    let listed = tableau.listed;
    tableau.a.truncate(listed);
    tableau
        .halves
        .iter_mut()
        .flatten()
        .chain([&mut tableau.b])
        .for_each(|row| row.truncate(listed));

    let mut on_evaluations: Vec<Fixed> = tableau.b.iter().map(Fixed::new).collect();
    on_evaluations[0] = on_evaluations[0].minus(&Fixed::reciprocal(1));

    // A weight is divided by its flow's below, so a tiny flow must get a tiny one, or rounding drowns the estimate.
    let flows = full.flows.as_deref().unwrap_or_default();
    let scale =
        |flow: &Flow| Fixed::new(&Number::from_f64((flow.weight.abs() / SMALL_FLOW).min(1.0), 0.0));
    let scales: Vec<Fixed> = flows.iter().map(scale).collect();

    let (mut conditions, mut basis, mut order) = (Conditions::new(&tableau), Basis::default(), 1);
    for q in 1..=flow_order.saturating_sub(1).clamp(1, HIGHEST_ORDER) {
        conditions.next();
        for weights in conditions.weights() {
            basis.extend(
                weights.iter().zip(&scales).map(|(x, scale)| x.conjugate().times(scale)).collect(),
            );
        }
        let candidate = basis.reject(on_evaluations.clone());
        if q > 1 && dot(&candidate, &candidate).abs() < 1e-4 {
            break;
        }
        (order, on_evaluations) = (q, candidate);
    }

    // Flow k adds `weight h f` to what flow k - 2 left, so `h f` is a difference of two results.
    let mut on_results = vec![Number::ZERO; flows.len() + 1];
    for (k, (flow, e)) in flows.iter().zip(&on_evaluations).enumerate() {
        let share = e.times(&scales[k]).number().divide(&flow.weight).unwrap_or_default();
        on_results[k + 1] = &on_results[k + 1] + &share;
        on_results[k.saturating_sub(1)] = &on_results[k.saturating_sub(1)] - &share;
    }
    (order, on_results)
}
