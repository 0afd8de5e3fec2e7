//! Vortices die away in an incompressible fluid: `cargo run --release --example taylor_green [FOLDER]`.
//!
//! The Navier-Stokes equations run on a periodic staggered grid, and each stage is projected so that it has no divergence.
//! Taylor and Green's vortices keep their shape, and decay at a rate that is known exactly, also on the grid.

#[path = "support/picture.rs"]
mod picture;

use dsplit::rhs::{Reach, Rhs, Simulation};
use dsplit::{Integrator, Scheme, schemes::CarpenterKennedy4};
use std::{convert::Infallible, error::Error, f64::consts::TAU};

const VISCOSITY: f64 = 0.05;

/// The velocity along each axis, on the cell's lower face across that axis.
type Cell = [f64; 2];

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Solves Poisson's equation on `n` by `n` periodic cells by conjugate gradients. It uses up the source.
fn poisson(n: usize, residual: &mut [f64], pressure: &mut [f64]) {
    // Rounding gives the source a mean, which no pressure could balance.
    let mean = residual.iter().sum::<f64>() / residual.len() as f64;
    residual.iter_mut().for_each(|r| *r -= mean);
    pressure.fill(0.0);
    let (mut direction, mut size) = (residual.to_vec(), dot(residual, residual));
    while size > 1e-27 {
        let near = |k: usize, [i, j]: [usize; 2]| direction[(k / n + i) % n * n + (k + j) % n];
        let around =
            |k| near(k, [1, 0]) + near(k, [n - 1, 0]) + near(k, [0, 1]) + near(k, [0, n - 1]);
        let image = Vec::from_iter((0..n * n).map(|k| around(k) - 4.0 * direction[k]));
        let length = size / dot(&direction, &image);
        for k in 0..n * n {
            pressure[k] += length * direction[k];
            residual[k] -= length * image[k];
        }
        let before = std::mem::replace(&mut size, dot(residual, residual));
        direction.iter_mut().zip(&*residual).for_each(|(d, r)| *d = r + size / before * *d);
    }
}

/// The fluid on `n` by `n` cells of a square whose side is 2 pi.
#[dsplit::kernel]
fn fluid(n: usize) -> impl Rhs<Time = f64, Vector = [Cell], Error = Infallible> {
    let per_width = n as f64 / TAU;
    // `own(i, j)` is one velocity, `i` cells along its axis and `j` across. `other` is the other velocity.
    let change = move |own: &dyn Fn(isize, isize) -> f64, other: &dyn Fn(isize, isize) -> f64| {
        let along = |i| (own(i - 1, 0) + own(i, 0)).powi(2);
        let across = |j| (own(0, j - 1) + own(0, j)) * (other(-1, j) + other(0, j));
        let curvature = own(-1, 0) + own(1, 0) + own(0, -1) + own(0, 1) - 4.0 * own(0, 0);
        per_width
            * (0.25 * (along(0) - along(1) + across(0) - across(1))
                + VISCOSITY * per_width * curvature)
    };
    Simulation::<Cell>::on([n, n])
        .derivative(Reach::<1, 1>, move |s| {
            [
                change(&|i, j| s.cell([i, j])[0], &|i, j| s.cell([i, j])[1]),
                change(&|i, j| s.cell([j, i])[1], &|i, j| s.cell([j, i])[0]),
            ]
        })
        .operation(
            (Reach::<0, 1>, |s| {
                s.cell([1, 0])[0] - s.cell([0, 0])[0] + s.cell([0, 1])[1] - s.cell([0, 0])[1]
            }),
            move |_t, divergence: &mut [f64], pressure: &mut [f64]| {
                poisson(n, divergence, pressure)
            },
            (Reach::<1, 0>, |s| {
                let ([u, v], p) = (s.cell([0, 0]), s.passed([0, 0]));
                [u - (p - s.passed([-1, 0])), v - (p - s.passed([0, -1]))]
            }),
        )
}

/// The vortices at the time `t`. Differences see a wave as a little longer than it is, so it decays a little more slowly.
fn exact(n: usize, t: f64) -> Vec<Cell> {
    let width = TAU / n as f64;
    let size = (-2.0 * VISCOSITY * (2.0 * (width / 2.0).sin() / width).powi(2) * t).exp();
    let velocity = |along: usize, across: usize| {
        size * (along as f64 * width).sin() * ((across as f64 + 0.5) * width).cos()
    };
    (0..n * n).map(|k| [velocity(k / n, k % n), -velocity(k % n, k / n)]).collect()
}

fn error(n: usize, t: f64, x: &[Cell]) -> f64 {
    x.as_flattened()
        .iter()
        .zip(exact(n, t).as_flattened())
        .map(|(x, y)| (x - y).abs())
        .fold(0.0, f64::max)
}

fn main() -> Result<(), Box<dyn Error>> {
    // A coarse grid allows steps whose error is far above rounding.
    let mut errors = Vec::new();
    for h in [0.4, 0.2, 0.1] {
        let mut run = Integrator::new(CarpenterKennedy4, fluid(16), 0.0, exact(16, 0.0));
        run.advance(8.0, h)?;
        errors.push(error(16, 8.0, run.state()));
    }
    for (coarse, fine) in errors.iter().zip(&errors[1..]) {
        let order = (coarse / fine).log2();
        println!("half the step takes the error from {coarse:.2e} to {fine:.2e}: order {order:.2}");
        assert!(
            (order - f64::from(CarpenterKennedy4::ORDER)).abs() < 0.1,
            "the projection spoils the order"
        );
    }

    let (n, mut frames) = (128, Vec::new());
    let mut run = Integrator::new(CarpenterKennedy4, fluid(n), 0.0, exact(n, 0.0));
    for end in [0.0, 4.0, 8.0, 16.0] {
        run.advance(end, 0.025)?;
        let x = run.state();
        let spin = |k: usize| {
            (x[k][1] - x[(k + n * n - n) % (n * n)][1] - x[k][0]
                + x[k / n * n + (k + n - 1) % n][0])
                * n as f64
                / TAU
                / 2.0
        };
        let colour = |spin: f64| {
            [spin.min(0.0), -spin.abs(), -spin.max(0.0)].map(|less| (250.0 + 220.0 * less) as u8)
        };
        frames.push(
            (0..4 * n * n).map(|k| colour(spin(k / (4 * n) * n + k % (2 * n) / 2))).collect(),
        );
    }
    let error = error(n, run.time(), run.state());
    println!("on {n} x {n} cells, the error at t = {} is {error:.1e}", run.time());
    assert!(error < 1e-10, "the vortices do not follow the exact solution");
    picture::save("taylor_green", &frames, 2 * n)
}
