//! Taylor and Green's vortices on 8 x 8 cells, with a pressure solver that starts from the last pressure.

use dsplit::rhs::{Reach, Rhs, Simulation};

const N: usize = 8;

/// The exact solution of the grid's equations.
pub fn vortices(t: f64) -> Vec<[f64; 2]> {
    let angle = std::f64::consts::TAU / N as f64;
    let size = (-1.6 * (angle / 2.0).sin().powi(2) * t).exp();
    let velocity = |along: usize, across: usize| {
        size * (along as f64 * angle).sin() * ((across as f64 + 0.5) * angle).cos()
    };
    (0..N * N).map(|k| [velocity(k / N, k % N), -velocity(k % N, k / N)]).collect()
}

/// The flow, with so many sweeps of Gauss and Seidel's iteration.
pub fn fluid(
    sweeps: usize,
) -> impl Rhs<Time = f64, Vector = [[f64; 2]], Error = std::convert::Infallible> {
    let poisson = move |_, source: &mut [f64], p: &mut [f64]| {
        for k in (0..sweeps).flat_map(|_| 0..N * N) {
            let near = |i: usize, j: usize| p[(k / N + i) % N * N + (k + j) % N];
            p[k] = (near(1, 0) + near(N - 1, 0) + near(0, 1) + near(0, N - 1) - source[k]) / 4.0;
        }
    };
    Simulation::<[f64; 2]>::on([N, N])
        .derivative(Reach::<1, 1>, |s| {
            [0, 1].map(|axis| {
                let at = |k: usize, i: isize, j: isize| {
                    s.cell(if axis == 0 { [i, j] } else { [j, i] })[k]
                };
                let (own, other) = (|i, j| at(axis, i, j), |i, j| at(1 - axis, i, j));
                let along = |i| (own(i - 1, 0) + own(i, 0)).powi(2);
                let across = |j| (own(0, j - 1) + own(0, j)) * (other(-1, j) + other(0, j));
                let curvature = own(-1, 0) + own(1, 0) + own(0, -1) + own(0, 1) - 4.0 * own(0, 0);
                0.25 * (along(0) - along(1) + across(0) - across(1)) + 0.2 * curvature
            })
        })
        .operation(
            (Reach::<0, 1>, |s| {
                s.cell([1, 0])[0] - s.cell([0, 0])[0] + s.cell([0, 1])[1] - s.cell([0, 0])[1]
            }),
            poisson,
            (Reach::<1, 0>, |s| {
                let ([u, v], p) = (s.cell([0, 0]), s.passed([0, 0]));
                [u - (p - s.passed([-1, 0])), v - (p - s.passed([0, -1]))]
            }),
        )
}
