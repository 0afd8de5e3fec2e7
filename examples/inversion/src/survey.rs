//! Shots through a square of rock, and the misfit of their seismograms.

use dsplit::gradient::Differentiable;
use dsplit::rhs::{Pde, Reach, Simulation};
use dsplit::{Boundary, Error, Integrator, Region, Rule, pace, schemes::CarpenterKennedy4};
use std::f64::consts::TAU;

pub const SIDE: usize = 64;
/// The width of the absorbing layer.
pub const LAYER: usize = 8;
pub const SHOTS: usize = 6;
const RECEIVERS: usize = 36;
const END: f64 = 100.0;
const STEP: f64 = 0.8;

/// A displacement and a velocity.
type Cell = [f64; 2];

/// One of so many places on a ring just inside the layer.
fn on_ring(k: usize, count: usize) -> [usize; 2] {
    let (sin, cos) = (TAU * k as f64 / count as f64).sin_cos();
    [sin, cos].map(|x| (SIDE as f64 / 2.0 + x * (SIDE / 2 - LAYER - 2) as f64) as usize)
}

#[dsplit::kernel]
fn shot(speed: &[f64], number: usize) -> impl Pde<Cell> + Differentiable {
    let wall = || Boundary::all(Rule::Even);
    let depth =
        |at: isize| (LAYER as isize - at.min(SIDE as isize - 1 - at)).max(0) as f64 / LAYER as f64;
    Simulation::<Cell>::on([SIDE; 2])
        .coefficients(speed)
        .differentiable(&[])
        .derivative(Reach::<1, 1>, |s| {
            let (u, c) = (|offset| s.cell(offset)[0], s.coefficients([0, 0]));
            let curvature = u([-1, 0]) + u([1, 0]) + u([0, -1]) + u([0, 1]) - 4.0 * u([0, 0]);
            [s.cell([0, 0])[1], c * c * curvature]
        })
        .dual_region(&Region::frame([SIDE; 2], LAYER), Reach::<0, 0>, move |s| {
            let ([u, v], [i, j]) = (s.cell([0, 0]), s.index());
            let damping = 0.4 * (depth(i) * depth(i) + depth(j) * depth(j));
            [-damping * u, -damping * v]
        })
        .boundary(0, wall(), wall())
        .boundary(1, wall(), wall())
        .source(on_ring(number, SHOTS), |t, _| {
            // Ricker's wavelet.
            let phase = (0.2 * (t - 16.0)).powi(2);
            [0.0, (1.0 - 2.0 * phase) * (-phase).exp()]
        })
        .receivers((0..RECEIVERS).map(|k| on_ring(k, RECEIVERS)))
}

/// The displacement at all receivers, for each time in turn.
pub fn record(speed: &[f64], number: usize) -> Result<Vec<f64>, Error> {
    let mut run =
        Integrator::new(CarpenterKennedy4, shot(speed, number), 0.0, vec![[0.0; 2]; SIDE * SIDE]);
    run.advance(END, STEP)?;
    let traces = Vec::from_iter((0..RECEIVERS).map(|k| Vec::from_iter(run.trace().receiver(k))));
    Ok((0..traces[0].len())
        .flat_map(|time| traces.iter().map(move |trace| trace[time][0]))
        .collect())
}

/// Half the squared distance of one shot from what was `observed`, and its gradient with respect to the speed.
pub fn misfit(speed: &[f64], number: usize, observed: &[f64]) -> Result<(f64, Vec<f64>), Error> {
    let mut run =
        Integrator::new(CarpenterKennedy4, shot(speed, number), 0.0, vec![[0.0; 2]; SIDE * SIDE]);
    let found = run
        .adjoint()
        .snapshots(40)
        .loss_of_trace(|_times, cells, slopes| {
            for ((slope, [u, _]), observed) in slopes.iter_mut().zip(cells).zip(observed) {
                slope[0] = u - observed;
            }
            slopes.iter().map(|[gap, _]| 0.5 * gap * gap).sum()
        })
        .gradient(END, pace::fixed(STEP))?;
    Ok((found.loss, found.parameters.coefficients))
}
