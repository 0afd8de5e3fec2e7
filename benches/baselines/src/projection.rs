//! Incompressible Navier-Stokes in two dimensions, in `f64`, projected after each stage.
//!
//! - Discretisation: Harlow and Welch's staggered grid. Each velocity lies on its cell's lower face.
//! - Edges: periodic.
//! - The time of the Poisson solver is left out, so one sweep of Jacobi's method stands for it.
//! - Default size: 4096 x 3072 cells.

use crate::report::untimed;
use crate::{cut, scaled, update, wave, Array, Solver, STAGES};

const VISCOSITY: f64 = 0.05;

/// The derivative of one velocity. `own` is that velocity here, then below and above along its axis, then across it. `other`
/// is the other velocity at the two ends of its lower face, and of its upper one.
#[inline(always)]
pub fn momentum([here, back, forth, low, high]: [f64; 5], other: [f64; 4]) -> f64 {
    let along = (back + here) * (back + here) - (here + forth) * (here + forth);
    let across = (low + here) * (other[0] + other[1]) - (here + high) * (other[2] + other[3]);
    0.25 * (along + across) + VISCOSITY * ((back + forth) + (low + high) - 4.0 * here)
}

/// Gives the pressure, and takes no time.
pub fn poisson(divergence: &[f64], pressure: &mut [f64]) {
    untimed(|| pressure.iter_mut().zip(divergence).for_each(|(p, source)| *p = -0.125 * source));
}

/// Each row has a ghost at either end.
pub struct Projection {
    size: [usize; 2],
    y: [Array<f64>; 2],
    d: [Array<f64>; 2],
    /// The divergence, and the pressure.
    scalars: [Array<f64>; 2],
}

fn wrap(row: &mut [f64]) {
    let n = row.len() - 2;
    (row[0], row[n + 1]) = (row[n], row[1]);
}

impl Projection {
    /// `y += b d`, with the divergence of each row while that is in the cache. Then the projection.
    fn update(&mut self, b: f64) {
        let Self { size: [rows, n], y, d, scalars: [divergence, pressure] } = self;
        let (rows, pitch) = (*rows, *n + 2);
        let row = |i: usize| i % rows * pitch..(i % rows + 1) * pitch;
        for i in 0..=rows {
            for (y, d) in y.iter_mut().zip(&*d).filter(|_| i < rows) {
                update(&mut y[row(i)], b, &d[row(i)]);
                wrap(&mut y[row(i)]);
            }
            if let Some(last) = i.checked_sub(1).map(row) {
                let (u, v) = (&y[0], &y[1][last.clone()]);
                diverge(
                    &mut divergence[last.clone()][..pitch - 1],
                    [&u[row(i)], &u[last], &v[1..], v],
                );
            }
        }
        poisson(divergence, pressure);
        for i in 0..rows {
            wrap(&mut pressure[row(i)]);
            let [u, v] = y.each_mut().map(|y| &mut y[row(i)]);
            let (here, above) = (&pressure[row(i)], &pressure[row(i + rows - 1)]);
            correct(&mut u[1..pitch - 1], &mut v[1..], [&here[1..], &above[1..], here]);
            [u, v].into_iter().for_each(wrap);
        }
    }
}

impl Solver for Projection {
    type Size = [usize; 2];
    const SIZE: [usize; 2] = [4096, 3072];

    fn smaller(times: usize) -> [usize; 2] {
        scaled(Self::SIZE, times)
    }

    /// Each velocity is constant along its own axis, so they have no divergence.
    fn new(size @ [rows, n]: [usize; 2]) -> Self {
        let (length, down, across) = (rows * (n + 2), wave(rows, 67.0, 0.5), wave(n, 89.0, 1.0));
        let mut y = Array::zeros(length, 0);
        for k in 0..length {
            (y[0][k], y[1][k]) = (across[(k % (n + 2) + n - 1) % n], down[k / (n + 2)]);
        }
        Self { size, y, d: Array::zeros(length, 2), scalars: Array::zeros(length, 4) }
    }

    fn stable_step(&self) -> f64 {
        0.5
    }

    fn step(&mut self, h: f64) {
        let (rows, pitch) = (self.size[0], self.size[1] + 2);
        for [a, b, _] in STAGES {
            let ([u, v], [du, dv]) = (&self.y, &mut self.d);
            for (i, (du, dv)) in du.chunks_mut(pitch).zip(dv.chunks_mut(pitch)).enumerate() {
                let near = |y| {
                    [rows - 1, 0, 1].map(|k| {
                        &<Array<f64> as std::ops::Deref>::deref(y)[(i + k) % rows * pitch..]
                    })
                };
                slopes(&mut du[1..pitch - 1], &mut dv[1..], [a, h], near(u), near(v));
            }
            self.update(b);
        }
    }

    fn field(&self, k: usize) -> Vec<f64> {
        self.y[k].chunks(self.size[1] + 2).flat_map(|row| &row[1..row.len() - 1]).copied().collect()
    }
}

#[inline(never)]
fn slopes(du: &mut [f64], dv: &mut [f64], [a, h]: [f64; 2], u: [&[f64]; 3], v: [&[f64]; 3]) {
    let n = du.len();
    let (dv, u, v) = (&mut dv[..n], cut(u, n + 2), cut(v, n + 2));
    let left = |y: [&'_ [f64]; 3], j: usize| [y[0][j], y[1][j], y[2][j]];
    for j in 0..n {
        let ([ul, uc, ur], [vl, vc, vr]) = (
            [left(u, j), left(u, j + 1), left(u, j + 2)],
            [left(v, j), left(v, j + 1), left(v, j + 2)],
        );
        du[j] = a * du[j]
            + h * momentum([uc[1], uc[0], uc[2], ul[1], ur[1]], [vc[0], vc[1], vr[0], vr[1]]);
        dv[j] = a * dv[j]
            + h * momentum([vc[1], vl[1], vr[1], vc[0], vc[2]], [ul[1], uc[1], ul[2], uc[2]]);
    }
}

#[inline(never)]
fn diverge(divergence: &mut [f64], y: [&[f64]; 4]) {
    let y = cut(y, divergence.len());
    for j in 0..divergence.len() {
        divergence[j] = (y[0][j] - y[1][j]) + (y[2][j] - y[3][j]);
    }
}

#[inline(never)]
fn correct(u: &mut [f64], v: &mut [f64], p: [&[f64]; 3]) {
    let (v, p) = (&mut v[..u.len()], cut(p, u.len()));
    for j in 0..u.len() {
        u[j] -= p[0][j] - p[1][j];
        v[j] -= p[0][j] - p[2][j];
    }
}
