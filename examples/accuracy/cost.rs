//! The error of each scheme at equal cost.

use crate::problems::*;
use crate::ranking::{self, Entry};
use dsplit::{Integrator, Scheme, rhs, schemes};

/// The last four played no part in choosing which of the schemes found to ship.
const PROBLEMS: [Problem; 8] = [
    KEPLER,
    VAN_DER_POL,
    LOTKA_VOLTERRA,
    RIGID_BODY,
    ARENSTORF,
    BRUSSELATOR,
    HENON_HEILES,
    DUFFING,
];

type Solve = fn(&Problem, f64) -> Option<Vec<f64>>;

fn solve<S: Scheme>(scheme: S, problem: &Problem, evaluations: f64) -> Option<Vec<f64>> {
    let steps = (evaluations / S::EVALUATIONS as f64).round();
    let mut run = Integrator::new(scheme, rhs::filling(problem.f), 0.0, problem.start.to_vec());
    run.advance(problem.end, problem.end / steps).ok().map(|()| run.into_state())
}

macro_rules! entries {
    ($($name:ident = $file:literal;)*) => {
        [$(Entry::<Solve> { name: stringify!($name), order: schemes::$name::ORDER, run: |problem, evaluations| solve(schemes::$name, problem, evaluations) }),*]
    };
}

pub fn report() -> Result<(), dsplit::Error> {
    let entries = dsplit::__catalogue!(entries);
    let solutions = PROBLEMS.iter().map(Problem::solution).collect::<Result<Vec<_>, _>>()?;
    // A mean over three costs, so that no error that cancels by luck decides.
    let error = |run: &Solve, k: usize, cost: f64| {
        let at = |share: f64| {
            run(&PROBLEMS[k], share * cost).map_or(f64::INFINITY, |x| distance(&x, &solutions[k]))
        };
        (at(0.8) * at(1.0) * at(1.25)).cbrt()
    };
    for (order, target) in [(4, 1e-6), (6, 1e-8), (8, 1e-8)] {
        let cost = |k: usize| {
            let mut costs = (0..60).map(|n| 500.0 * 1.15_f64.powi(n));
            costs
                .find(|&cost| ranking::best(&entries, order, |run| error(run, k, cost)).1 < target)
                .unwrap_or(2e6)
        };
        let costs: Vec<f64> = (0..PROBLEMS.len()).map(cost).collect();
        ranking::print(&entries, order, &PROBLEMS.map(|problem| problem.name), |run, k| {
            error(run, k, costs[k])
        });
    }
    Ok(())
}
