//! Robertson's three reactions (1966), and an implicit solver for them.

use diffsol::{
    DiffsolError, NalgebraLU, NalgebraMat, OdeBuilder, OdeSolverMethod, OdeSolverStopReason,
    Vector as _,
};

/// The amounts of the three species.
pub type Cell = [f64; 3];

const RATES: [f64; 3] = [0.04, 1e4, 3e7];

/// The derivative of a cell, given how fast each of the three reactions goes.
fn species([first, second, third]: [f64; 3]) -> Cell {
    [second - first, first - second - third, third]
}

pub fn reactions([a, b, c]: Cell) -> Cell {
    species([RATES[0] * a, RATES[1] * b * c, RATES[2] * b * b])
}

/// The Jacobian of [`reactions`], times a vector.
pub fn linearised([_, b, c]: Cell, [da, db, dc]: Cell) -> Cell {
    species([RATES[0] * da, RATES[1] * (db * c + b * dc), 2.0 * RATES[2] * b * db])
}

/// Takes `cells` on by a `duration` with diffsol's BDF method. `f(x, dx)` writes their derivative, and `jacobian(x, v, dv)` its Jacobian times `v`.
pub fn solve(
    cells: &mut [Cell],
    duration: f64,
    f: impl Fn(&[Cell], &mut [Cell]),
    jacobian: impl Fn(&[Cell], &[Cell], &mut [Cell]),
) -> Result<(), DiffsolError> {
    let start = cells.as_flattened().to_vec();
    let problem = OdeBuilder::<NalgebraMat<f64>>::new()
        .rtol(1e-9)
        .atol([1e-13])
        .rhs_implicit(
            |x, _, _, dx| f(x.as_chunks().0, dx.as_chunks_mut().0),
            |x, _, _, v, dv| jacobian(x.as_chunks().0, v.as_chunks().0, dv.as_chunks_mut().0),
        )
        .init(|_, _, x| x.copy_from_slice(&start), start.len())
        .build()?;
    let mut solver = problem.bdf::<NalgebraLU<f64>>()?;
    solver.set_stop_time(duration)?;
    while !matches!(solver.step()?, OdeSolverStopReason::TstopReached) {}
    for (k, amount) in cells.as_flattened_mut().iter_mut().enumerate() {
        *amount = solver.state().y.get_index(k);
    }
    Ok(())
}
