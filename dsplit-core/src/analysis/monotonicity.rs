//! The SSP coefficient: how many times Euler's step a scheme can take and keep what Euler's keeps.

use crate::expand::Tableau;

/// The radius of absolute monotonicity of Kraaijevanger (1991), BIT 31, 482-528, to six decimals.
///
/// It is the largest `r` at which every stage is a convex combination of the state and of Euler
/// steps of size `h/r` from earlier stages. Weights above `-slack` count as zero.
pub(crate) fn ssp_coefficient(tableau: &Tableau, slack: f64) -> f64 {
    let all = || tableau.a.iter().chain([&tableau.b]);
    if !all().flatten().all(|x| x.is_real()) {
        return 0.0;
    }
    let mut rows: Vec<Vec<f64>> = all().map(|row| row.iter().map(|x| x.re()).collect()).collect();
    // A stage that the result does not depend on need keep nothing.
    for j in (0..tableau.a.len()).rev() {
        if rows[j + 1..].iter().all(|row| row[j] == 0.0) {
            rows.remove(j);
            rows[j..].iter_mut().for_each(|row| _ = row.remove(j));
        }
    }
    let is_convex = |r: f64| {
        // The rows of `K (I + r K)^-1`, by forward substitution.
        let mut solved: Vec<Vec<f64>> = Vec::new();
        rows.iter().all(|row| {
            let mut weights = row.clone();
            for (a, earlier) in row.iter().zip(&solved) {
                weights.iter_mut().zip(earlier).for_each(|(weight, x)| *weight -= r * a * x);
            }
            let convex = weights.iter().all(|&w| w >= -slack)
                && r * weights.iter().sum::<f64>() <= 1.0 + slack;
            solved.push(weights);
            convex
        })
    };
    // No consistent scheme's coefficient exceeds its number of stages.
    let (mut low, mut high) = (0.0, rows.len() as f64);
    while high - low > 1e-8 {
        let middle = 0.5 * (low + high);
        *if is_convex(middle) { &mut low } else { &mut high } = middle;
    }
    if low < 1e3 * slack { 0.0 } else { (low * 1e6).round() / 1e6 }
}
