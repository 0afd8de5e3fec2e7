//! Burgers' equation in two dimensions, in `f64`, with the global Lax-Friedrichs flux.
//!
//! - Equation: `u_t + (u²/2)_x + (u²/2)_y = 0`.
//! - Discretisation: first order. Each stage diffuses by the largest `|u|` in its own value.
//! - Edges: periodic.
//! - Default size: 4096 x 6144 cells.

use crate::{cut, scaled, wave, Array, Solver, STAGES};

/// From a cell, its neighbours below it on both axes, and those above.
#[inline(always)]
pub fn derivative(here: f64, [a, b]: [f64; 2], [c, d]: [f64; 2], speed: f64) -> f64 {
    0.25 * ((a * a + b * b) - (c * c + d * d)) + 0.5 * speed * ((a + b) + (c + d) - 4.0 * here)
}

/// Each row has a ghost at either end.
pub struct GlobalSpeed {
    size: [usize; 2],
    y: Array<f64>,
    d: Array<f64>,
    speed: f64,
}

impl Solver for GlobalSpeed {
    type Size = [usize; 2];
    const SIZE: [usize; 2] = [4096, 6144];

    fn smaller(times: usize) -> [usize; 2] {
        scaled(Self::SIZE, times)
    }

    fn new(size @ [rows, n]: [usize; 2]) -> Self {
        let ([mut y, d], down, across) =
            (Array::zeros(rows * (n + 2), 0), wave(rows, 67.0, 0.5), wave(n, 89.0, 1.0));
        for (i, j) in (0..rows).flat_map(|i| (0..n).map(move |j| (i, j))) {
            y[i * (n + 2) + j + 1] = 0.5 + down[i] * across[j];
        }
        let speed = y.chunks_mut(n + 2).map(|row| update(row, 0.0, &d)).fold(0.0, f64::max);
        Self { size, y, d, speed }
    }

    fn stable_step(&self) -> f64 {
        0.2
    }

    fn step(&mut self, h: f64) {
        let Self { size: [rows, n], y, d, speed } = self;
        let (rows, pitch) = (*rows, *n + 2);
        for [a, b, _] in STAGES {
            for (i, d) in d.chunks_mut(pitch).enumerate() {
                let row = |i: usize, j: usize| &y[i % rows * pitch + j..];
                slopes(
                    &mut d[1..pitch - 1],
                    [a, h, *speed],
                    [row(i, 1), row(i + rows - 1, 1), row(i, 0), row(i + 1, 1), row(i, 2)],
                );
            }
            *speed = y
                .chunks_mut(pitch)
                .zip(d.chunks(pitch))
                .map(|(y, d)| update(y, b, d))
                .fold(0.0, f64::max);
        }
    }

    fn field(&self, _: usize) -> Vec<f64> {
        self.y.chunks(self.size[1] + 2).flat_map(|row| &row[1..row.len() - 1]).copied().collect()
    }
}

#[inline(never)]
fn slopes(d: &mut [f64], [a, h, speed]: [f64; 3], y: [&[f64]; 5]) {
    let y = cut(y, d.len());
    for j in 0..d.len() {
        d[j] = a * d[j] + h * derivative(y[0][j], [y[1][j], y[2][j]], [y[3][j], y[4][j]], speed);
    }
}

/// `y += b d` on a row, with its ghosts and its largest size. Sizes are compared as integers, which vectorises.
#[inline(never)]
fn update(y: &mut [f64], b: f64, d: &[f64]) -> f64 {
    let (n, mut most) = (y.len() - 2, 0);
    for (y, d) in y[1..=n].iter_mut().zip(&d[1..]) {
        *y += b * d;
        most = most.max(y.abs().to_bits() as i64);
    }
    (y[0], y[n + 1]) = (y[n], y[1]);
    f64::from_bits(most as u64)
}
