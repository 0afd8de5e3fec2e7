//! The Allen-Cahn equation in three dimensions, in `f64`, with its mass held fixed.
//!
//! - Equation: `u_t = 0.1 Δu + g(u) - mean(g(u))`, where `g(u) = u - u³`.
//! - The mean is a plain sum, in as many lanes as keep the adder busy.
//! - Edges: periodic.
//! - Default size: 256 x 256 x 384 cells.

use crate::{cut, scaled, wave, Array, Solver, STAGES};

#[inline(always)]
pub fn reaction(u: f64) -> f64 {
    u - u * u * u
}

/// From a cell, and its two neighbours along each axis.
#[inline(always)]
pub fn derivative(here: f64, [a, b, c, d, e, f]: [f64; 6], mean: f64) -> f64 {
    0.1 * ((a + b) + (c + d) + (e + f) - 6.0 * here) + (reaction(here) - mean)
}

/// Each row has a ghost at either end.
pub struct Mean {
    size: [usize; 3],
    y: Array<f64>,
    d: Array<f64>,
    mean: f64,
}

impl Mean {
    fn update(&mut self, b: f64) {
        let pitch = self.size[2] + 2;
        let mut sums = [0.0; LANES];
        for (y, d) in self.y.chunks_mut(pitch).zip(self.d.chunks(pitch)) {
            update(y, b, d, &mut sums);
        }
        self.mean = sums.iter().sum::<f64>() / self.size.iter().product::<usize>() as f64;
    }
}

impl Solver for Mean {
    type Size = [usize; 3];
    const SIZE: [usize; 3] = [256, 256, 384];

    fn smaller(times: usize) -> [usize; 3] {
        scaled(Self::SIZE, times)
    }

    fn new(size @ [planes, rows, n]: [usize; 3]) -> Self {
        let ([mut y, d], waves) =
            (Array::zeros(planes * rows * (n + 2), 0), size.map(|n| wave(n, 23.0, 0.5)));
        for (row, y) in y.chunks_mut(n + 2).enumerate() {
            for (y, along) in y[1..].iter_mut().zip(&waves[2]) {
                *y = 0.2 + 0.7 * waves[0][row / rows] * waves[1][row % rows] * along;
            }
        }
        let mut solver = Self { size, y, d, mean: 0.0 };
        solver.update(0.0);
        solver
    }

    fn stable_step(&self) -> f64 {
        0.1
    }

    fn step(&mut self, h: f64) {
        let ([planes, rows, _], pitch) = (self.size, self.size[2] + 2);
        let around = |at: usize, n: usize| {
            [if at > 0 { at - 1 } else { n - 1 }, if at + 1 < n { at + 1 } else { 0 }]
        };
        for [a, b, _] in STAGES {
            for (i, plane) in self.d.chunks_mut(rows * pitch).enumerate() {
                for (j, d) in plane.chunks_mut(pitch).enumerate() {
                    let row = |i: usize, j: usize, k: usize| &self.y[(i * rows + j) * pitch + k..];
                    let ([back, forth], [low, high]) = (around(i, planes), around(j, rows));
                    let near = [
                        row(back, j, 1),
                        row(forth, j, 1),
                        row(i, low, 1),
                        row(i, high, 1),
                        row(i, j, 0),
                        row(i, j, 2),
                        row(i, j, 1),
                    ];
                    slopes(&mut d[1..pitch - 1], [a, h, self.mean], near);
                }
            }
            self.update(b);
        }
    }

    fn field(&self, _: usize) -> Vec<f64> {
        self.y.chunks(self.size[2] + 2).flat_map(|row| &row[1..row.len() - 1]).copied().collect()
    }
}

#[inline(never)]
fn slopes(d: &mut [f64], [a, h, mean]: [f64; 3], y: [&[f64]; 7]) {
    let y = cut(y, d.len());
    for k in 0..d.len() {
        d[k] = a * d[k]
            + h * derivative(y[6][k], [y[0][k], y[1][k], y[2][k], y[3][k], y[4][k], y[5][k]], mean);
    }
}

const LANES: usize = 8;

/// `y += b d` on a row, with its ghosts and its share of the sum.
#[inline(never)]
fn update(y: &mut [f64], b: f64, d: &[f64], sums: &mut [f64; LANES]) {
    let n = y.len() - 2;
    let ((ys, odd), (ds, rest)) =
        (y[1..=n].as_chunks_mut::<LANES>(), d[1..=n].as_chunks::<LANES>());
    let mut add = |y: &mut [f64], d: &[f64]| {
        for ((y, d), sum) in y.iter_mut().zip(d).zip(&mut *sums) {
            *y += b * d;
            *sum += reaction(*y);
        }
    };
    ys.iter_mut().zip(ds).for_each(|(y, d)| add(y, d));
    add(odd, rest);
    (y[0], y[n + 1]) = (y[n], y[1]);
}
