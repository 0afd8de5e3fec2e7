//! What a table achieves, whatever it claims.

use super::rounding::Rounding;
use super::{Conditions, Residuals, first_embedded, side_conditions};
use crate::diagnostic::{Diagnostic, tidy};
use crate::expand::{Tableau, expand};
use crate::limits;
use crate::read::{self, Value};

/// The worst residuals up to order 1, up to order 2, and so on to the first that is plainly missed.
#[derive(Clone, Debug)]
pub struct Reach {
    /// The residuals of the result, with the sums and the listed `c`.
    pub result: Vec<f64>,
    /// The residuals of the embedded method, if there is one.
    pub embedded: Vec<f64>,
    /// The largest that the table's own rounding could cause.
    pub rounding: f64,
    /// The method.
    pub tableau: Tableau,
}

/// Measures the scheme with these keys.
pub fn reach(value: &Value) -> Result<Reach, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let written = read::read(value, &mut errors);
    let full = written.as_ref().and_then(|written| expand(written, &mut errors));
    let (Some(mut written), Some(mut full), []) = (written, full, &errors[..]) else {
        return Err(tidy(errors));
    };
    let (mut residuals, mut sides) = (Residuals::default(), 0.0);
    let (mut result, mut embedded) = (Vec::new(), Vec::new());
    for (order, level) in (1..=limits::ORDER).zip(Conditions::new(&full.tableau)) {
        if order == 1 {
            sides = side_conditions(&full, &level[0]).iter().map(|x| x.abs()).fold(0.0, f64::max);
        }
        residuals.push(&level);
        result.push(residuals.worst(0, order).max(sides));
        if full.tableau.b_hat.is_some() {
            embedded.push(residuals.worst(first_embedded(&full.tableau), order));
        }
        let holds =
            |list: &[f64]| list.last().is_some_and(|&x| x <= limits::loosest_tolerance(order));
        if !holds(&result) && !holds(&embedded) {
            break;
        }
        (written.header.order, full.header.order) = (order, order);
    }
    let table = Rounding::of(&written, &full);
    let rounding = table.effect(&written, &full).max(10.0 * table.unit());
    Ok(Reach { result, embedded, rounding, tableau: full.tableau })
}
