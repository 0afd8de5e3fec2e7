//! The wave equation in two dimensions, in `f32`, by the usual loop over two levels of time.
//!
//! - Equation: `u_tt = c(x)² Δu + s(t)` at one point, from rest. It has 200 receivers along a row.
//! - Each step overwrites the level before last.
//! - Edges: zero.
//! - Default size: 4096 x 6144 cells.

use crate::{cut, scaled, wave, Array, Solver};

/// From a cell, and its two neighbours along each axis.
#[inline(always)]
pub fn laplacian(here: f32, [a, b, c, d]: [f32; 4]) -> f32 {
    (a + b) + (c + d) - 4.0 * here
}

/// The square of the speed in each cell.
pub fn stiffness([rows, n]: [usize; 2]) -> Vec<f32> {
    let (down, across) = (wave(rows, 197.0, 0.3), wave(n, 171.0, 0.3));
    down.iter()
        .flat_map(|x| across.iter().map(move |y| (1.0 + 0.2 * x + 0.1 * y).powi(2) as f32))
        .collect()
}

pub fn source([rows, n]: [usize; 2]) -> [usize; 2] {
    [rows / 16, n / 2]
}

pub fn signal(t: f64) -> f32 {
    (0.3 * t).sin() as f32
}

pub fn receivers([rows, n]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (0..200).map(move |k| [rows / 16 + 2, k * n / 200])
}

/// Each level has a frame of zeros.
pub struct Leapfrog {
    size: [usize; 2],
    /// This level, and the one before.
    levels: [Array<f32>; 2],
    /// Times the square of the step.
    stiffness: Array<f32>,
    receivers: Vec<usize>,
    trace: Vec<f32>,
    steps: usize,
}

const STEP: f64 = 0.5;

/// Where a level has a cell. Rows are aligned.
fn place([_, n]: [usize; 2], [i, j]: [usize; 2]) -> usize {
    (i + 1) * (n + 1).next_multiple_of(16) + j
}

impl Solver for Leapfrog {
    type Size = [usize; 2];
    const SIZE: [usize; 2] = [4096, 6144];

    fn smaller(times: usize) -> [usize; 2] {
        scaled(Self::SIZE, times)
    }

    fn new(size @ [rows, n]: [usize; 2]) -> Self {
        let [mut now, old, mut scaled] = Array::zeros(place(size, [rows + 1, 0]), 0);
        let (down, across) = (wave(rows, 67.0, 0.5), wave(n, 89.0, 1.0));
        for (k, stiffness) in stiffness(size).into_iter().enumerate() {
            let at = place(size, [k / n, k % n]);
            (now[at], scaled[at]) =
                ((down[k / n] * across[k % n]) as f32, (STEP * STEP) as f32 * stiffness);
        }
        let receivers = receivers(size).map(|cell| place(size, cell)).collect();
        let mut solver = Self {
            size,
            levels: [now, old],
            stiffness: scaled,
            receivers,
            trace: Vec::new(),
            steps: 0,
        };
        // From rest, the level before the first equals the one after it. A leap from zero gives twice that.
        solver.leap();
        solver.levels[1].iter_mut().for_each(|twice| *twice *= 0.5);
        solver
    }

    fn stable_step(&self) -> f64 {
        STEP
    }

    fn step(&mut self, _: f64) {
        self.leap();
        self.levels.swap(0, 1);
        self.trace.extend(self.receivers.iter().map(|&at| self.levels[0][at]));
        self.steps += 1;
    }

    /// The second is the trace, step by step.
    fn field(&self, k: usize) -> Vec<f64> {
        let rows = (0..self.size[0])
            .flat_map(|i| &self.levels[0][place(self.size, [i, 0])..][..self.size[1]]);
        if k == 0 {
            rows.map(|&u| u.into()).collect()
        } else {
            self.trace.iter().map(|&u| u.into()).collect()
        }
    }
}

impl Leapfrog {
    fn leap(&mut self) {
        let (size @ [rows, n], [now, old]) = (self.size, &mut self.levels);
        let pitch = place(size, [0, 0]);
        for at in (0..rows).map(|i| place(size, [i, 0])) {
            let near = [
                &now[at..],
                &now[at - pitch..],
                &now[at + pitch..],
                &now[at - 1..],
                &now[at + 1..],
                &self.stiffness[at..],
            ];
            leap(&mut old[at..at + n], near);
        }
        old[place(size, source(size))] += (STEP * STEP) as f32 * signal(self.steps as f64 * STEP);
    }
}

#[inline(never)]
fn leap(old: &mut [f32], rows: [&[f32]; 6]) {
    let [u, a, b, c, d, stiffness] = cut(rows, old.len());
    for j in 0..old.len() {
        old[j] = 2.0 * u[j] - old[j] + stiffness[j] * laplacian(u[j], [a[j], b[j], c[j], d[j]]);
    }
}
