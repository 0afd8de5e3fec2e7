//! Three species diffuse along a closed tube, and react at rates that lie nine orders of magnitude apart.
//!
//! A stabilised method steps the diffusion, and diffsol solves the chemistry of each cell in a flow. The result is
//! checked against diffsol on the whole problem, with no splitting. The last line is a JSON object.

mod chemistry;

use chemistry::{Cell, linearised, reactions, solve};
use diffsol::DiffsolError;
use dsplit::{Edge, Integrator, rhs, schemes::Strang2, stabilised::Rkl2};
use std::array::from_fn;
use std::error::Error;

const CELLS: usize = 12;
/// The diffusivity of each species, over the square of a cell's width.
const DIFFUSIVITY: Cell = [0.5, 0.3, 0.1];
const END: f64 = 8.0;

/// The first species is rich at one end of the tube.
fn start() -> Vec<Cell> {
    let share = |i: usize| (i as f64 + 0.5) / CELLS as f64;
    (0..CELLS).map(|i| [1.0 + 0.8 * (std::f64::consts::PI * share(i)).cos(), 0.0, 0.0]).collect()
}

fn diffusion([low, own, high]: &[Cell; 3]) -> Cell {
    from_fn(|k| DIFFUSIVITY[k] * (low[k] - 2.0 * own[k] + high[k]))
}

fn split(h: f64) -> Result<Vec<Cell>, dsplit::Error<DiffsolError>> {
    let chemistry = rhs::try_flow(|_t: f64, dt: f64, cells: &mut [Cell]| {
        cells.chunks_mut(1).try_for_each(|cell| {
            solve(
                cell,
                dt,
                |x, dx| dx[0] = reactions(x[0]),
                |x, v, dv| dv[0] = linearised(x[0], v[0]),
            )
        })
    });
    let spreading =
        rhs::stencil(Edge::Mirrored, |_t: f64, _i, window: &[Cell; 3]| diffusion(window));
    // The chemistry ends each step, so that the fast species is in balance in the result.
    let parts = (chemistry.diffusive(), rhs::part(Rkl2::radius(4.0 * DIFFUSIVITY[0]), spreading));
    let mut run = Integrator::new(Strang2, rhs::split(parts), 0.0, start());
    run.advance(END, h)?;
    Ok(run.into_state())
}

fn unsplit() -> Result<Vec<Cell>, DiffsolError> {
    let with_diffusion = |x: &[Cell], i: usize, local: Cell| -> Cell {
        let spread = diffusion(&[x[i.saturating_sub(1)], x[i], x[(i + 1).min(CELLS - 1)]]);
        from_fn(|k| local[k] + spread[k])
    };
    let mut cells = start();
    solve(
        &mut cells,
        END,
        |x, dx| (0..CELLS).for_each(|i| dx[i] = with_diffusion(x, i, reactions(x[i]))),
        |x, v, dv| (0..CELLS).for_each(|i| dv[i] = with_diffusion(v, i, linearised(x[i], v[i]))),
    )?;
    Ok(cells)
}

/// The largest relative error of each species.
fn errors(cells: &[Cell], reference: &[Cell]) -> Cell {
    let pairs = || cells.iter().zip(reference);
    from_fn(|k| pairs().map(|(x, exact)| (x[k] / exact[k] - 1.0).abs()).fold(0.0, f64::max))
}

fn main() -> Result<(), Box<dyn Error>> {
    let reference = unsplit()?;
    let (coarse, fine) = (errors(&split(0.5)?, &reference), errors(&split(0.25)?, &reference));
    // The second species settles far faster than any step. It ends in balance with the reactions alone, and so misses
    // the little that diffusion adds to it, by an amount that a shorter step does not change.
    let orders = [0, 2].map(|k| (coarse[k] / fine[k]).log2());
    let error = fine.into_iter().fold(0.0, f64::max);
    println!(r#"{{"error": {error:.2e}, "orders": {orders:.2?}}}"#);
    if error < 1e-4 && orders.iter().all(|order| (order - 2.0).abs() < 0.1) {
        Ok(())
    } else {
        Err("the split run does not approach the unsplit one at second order".into())
    }
}
