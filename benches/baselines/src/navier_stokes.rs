//! The compressible Navier-Stokes equations of an ideal gas in three dimensions, in `f64`.
//!
//! - Equations: `U_t + div F = 0` for the fields `U = (rho, m0, m1, m2, E)`. The flux has a constant viscosity and
//!   conductivity, and the pressure is `rho T`.
//! - Discretisation: central differences of fourth order, both for the gradients in the flux and for its divergence.
//! - Edges: periodic.
//! - Initial state: smooth waves of 17 to 41 cells in density, velocity and temperature.
//! - Step: 0.2, where sound travels at about 1.2.
//! - Default size: 192 x 160 x 160 cells.

use crate::{cut, scaled, update, wave, Array, Solver, STAGES};

/// The ratio of specific heats.
pub const GAMMA: f64 = 1.4;
/// The dynamic viscosity.
pub const VISCOSITY: f64 = 0.02;
/// The conductivity of heat.
pub const CONDUCTIVITY: f64 = 0.1;
const GHOSTS: usize = 4;
/// Rows of a plane that are swept together, so that five planes of their fluxes stay in the cache.
const BLOCK: usize = 40;

/// The three velocities and the temperature.
#[inline(always)]
pub fn primitives([rho, m0, m1, m2, e]: [f64; 5]) -> [f64; 4] {
    let inverse = 1.0 / rho;
    let [u, v, w] = [m0 * inverse, m1 * inverse, m2 * inverse];
    [u, v, w, (GAMMA - 1.0) * (e * inverse - 0.5 * (u * u + v * v + w * w))]
}

/// The derivative between the second and the third of four neighbours.
#[inline(always)]
pub fn slope(a: f64, b: f64, c: f64, d: f64) -> f64 {
    (2.0 / 3.0) * (c - b) - (1.0 / 12.0) * (d - a)
}

/// The flux along each axis, where `g[axis]` has the slopes of the primitives.
#[inline(always)]
pub fn fluxes(cell: [f64; 5], [u, v, w, t]: [f64; 4], g: [[f64; 4]; 3]) -> [[f64; 5]; 3] {
    let ([rho, m0, m1, m2, e], third) = (cell, (g[0][0] + g[1][1] + g[2][2]) * (1.0 / 3.0));
    let normal = |slope: f64| 2.0 * VISCOSITY * (slope - third);
    let shear = |i: usize, j: usize| VISCOSITY * (g[i][j] + g[j][i]);
    let (xx, yy, zz) = (normal(g[0][0]), normal(g[1][1]), normal(g[2][2]));
    let (xy, xz, yz, p) = (shear(0, 1), shear(0, 2), shear(1, 2), rho * t);
    let heat = |speed: f64, [a, b, c]: [f64; 3], slope: f64| {
        (e + p) * speed - (a * u + b * v + c * w) - CONDUCTIVITY * slope
    };
    [
        [m0, m0 * u + p - xx, m0 * v - xy, m0 * w - xz, heat(u, [xx, xy, xz], g[0][3])],
        [m1, m1 * u - xy, m1 * v + p - yy, m1 * w - yz, heat(v, [xy, yy, yz], g[1][3])],
        [m2, m2 * u - xz, m2 * v - yz, m2 * w + p - zz, heat(w, [xz, yz, zz], g[2][3])],
    ]
}

/// Density, momentum and energy.
pub struct NavierStokes {
    size: [usize; 3],
    y: [Array<f64>; 5],
    /// Laid out as `y`, so that a loop can run on across rows. What it puts in a ghost is not used.
    d: [Array<f64>; 5],
    /// Five planes of one block of rows.
    primitives: [[Array<f64>; 4]; 5],
    fluxes: [[Array<f64>; 15]; 5],
}

/// The distance between planes, and between rows.
fn strides([_, rows, n]: [usize; 3]) -> [usize; 2] {
    let pitch = (n + 2 * GHOSTS).next_multiple_of(4);
    [(rows + 2 * GHOSTS) * pitch, pitch]
}

/// The indices of each row, and its start.
fn rows(size: [usize; 3]) -> impl Iterator<Item = ([usize; 2], usize)> {
    let [plane, pitch] = strides(size);
    let start = move |i: usize, j: usize| (i + GHOSTS) * plane + (j + GHOSTS) * pitch + GHOSTS;
    (0..size[0]).flat_map(move |i| (0..size[1]).map(move |j| ([i, j], start(i, j))))
}

/// Gives a row its ghosts.
#[inline]
fn wrap_row(y: &mut [f64], n: usize, at: usize) {
    y.copy_within(at + n - GHOSTS..at + n, at - GHOSTS);
    y.copy_within(at..at + GHOSTS, at + n);
}

/// Copies whole rows and planes to their ghosts.
fn wrap(y: &mut [f64], size: [usize; 3]) {
    let mut both = |start: usize, stride: usize, count: usize| {
        let (ghosts, period) = (GHOSTS * stride, count * stride);
        y.copy_within(start + period..start + period + ghosts, start);
        y.copy_within(start + ghosts..start + 2 * ghosts, start + ghosts + period);
    };
    let [plane, pitch] = strides(size);
    (GHOSTS..GHOSTS + size[0]).for_each(|i| both(i * plane, pitch, size[1]));
    both(0, plane, size[0]);
}

impl Solver for NavierStokes {
    type Size = [usize; 3];
    const SIZE: [usize; 3] = [192, 160, 160];

    fn smaller(times: usize) -> [usize; 3] {
        scaled(Self::SIZE, times)
    }

    fn new(size: [usize; 3]) -> Self {
        assert!(size.iter().all(|&n| n >= GHOSTS), "an axis is shorter than its ghosts");
        let [plane, pitch] = strides(size);
        let mut y: [Array<f64>; 5] = Array::zeros((size[0] + 2 * GHOSTS) * plane, 0);
        let [a, b, c] = [0, 1, 2].map(|k| wave(size[k], 17.0 + 12.0 * k as f64, k as f64));
        for ([i, j], at) in rows(size) {
            for (k, c) in c.iter().enumerate() {
                let (rho, t) = (1.0 + 0.1 * a[i] * c, 1.0 + 0.05 * b[j]);
                let [u, v, w] = [0.2 * b[j] * c, 0.2 * a[i], 0.1 * a[i] * b[j]];
                let e = t / (GAMMA - 1.0) + 0.5 * (u * u + v * v + w * w);
                y.iter_mut().zip([1.0, u, v, w, e]).for_each(|(y, each)| y[at + k] = rho * each);
            }
            y.iter_mut().for_each(|y| wrap_row(y, size[2], at));
        }
        y.iter_mut().for_each(|y| wrap(y, size));
        let (d, block) = (Array::zeros(y[0].len(), 5), (BLOCK + 2 * GHOSTS) * pitch);
        let primitives = std::array::from_fn(|k| Array::zeros(block, 10 + 4 * k));
        let fluxes = std::array::from_fn(|k| Array::zeros(block, 30 + 15 * k));
        Self { size, y, d, primitives, fluxes }
    }

    fn stable_step(&self) -> f64 {
        0.2
    }

    fn step(&mut self, h: f64) {
        let Self { size, y, d, primitives, fluxes } = self;
        let (size @ [planes, across, n], [plane, pitch]) = (*size, strides(*size));
        for [a, b, _] in STAGES {
            for low in (0..across).step_by(BLOCK) {
                let count = BLOCK.min(across - low);
                // Plane `i` supplies its primitives, which complete the flux two before it, and the slope four before.
                for i in 0..planes + 2 * GHOSTS {
                    let cells = |back: usize| (i - back) * plane + low * pitch;
                    let [u, v, w, t] = &mut primitives[i % 5];
                    let u = &mut u[..(count + 8) * pitch];
                    primitives_run(u, v, w, t, y.each_ref().map(|y| &y[cells(0)..]));
                    if i >= 4 {
                        let at = 2 * pitch + 2;
                        let from = |back: usize, at: usize| {
                            primitives[(i - back) % 5].each_ref().map(|field| &field[at..])
                        };
                        let around = [
                            [4, 3, 1, 0].map(|back| from(back, at)),
                            [0, 1, 3, 4].map(|j| from(2, at + j * pitch - 2 * pitch)),
                            [0, 1, 3, 4].map(|k| from(2, at + k - 2)),
                        ];
                        let here = (y.each_ref().map(|y| &y[cells(2) + at..]), from(2, at));
                        let run = at..at + (count + 3) * pitch + n + 4;
                        let to = fluxes[(i - 2) % 5].each_mut().map(|flux| &mut flux[run.clone()]);
                        fluxes_run(to, here, &around);
                    }
                    for (k, d) in d.iter_mut().enumerate().filter(|_| i >= 8) {
                        let at = 4 * pitch + 4;
                        let from = |back: usize, axis: usize, at: usize| {
                            &fluxes[(i - back) % 5][5 * axis + k][at..]
                        };
                        let around = [
                            [6, 5, 3, 2].map(|back| from(back, 0, at)),
                            [0, 1, 3, 4].map(|j| from(4, 1, at + j * pitch - 2 * pitch)),
                            [0, 1, 3, 4].map(|k| from(4, 2, at + k - 2)),
                        ];
                        let d = &mut d[cells(4) + at..][..(count - 1) * pitch + n];
                        divergence(d, a, h, around);
                    }
                }
            }
            for (y, d) in y.iter_mut().zip(&*d) {
                for (_, at) in rows(size) {
                    update(&mut y[at..], b, &d[at..at + n]);
                    wrap_row(y, n, at);
                }
                wrap(y, size);
            }
        }
    }

    fn field(&self, k: usize) -> Vec<f64> {
        rows(self.size).flat_map(|(_, at)| &self.y[k][at..][..self.size[2]]).copied().collect()
    }
}

#[inline(never)]
fn primitives_run(u: &mut [f64], v: &mut [f64], w: &mut [f64], t: &mut [f64], y: [&[f64]; 5]) {
    let n = u.len();
    let (v, w, t, y) = (&mut v[..n], &mut w[..n], &mut t[..n], cut(y, n));
    for k in 0..n {
        [u[k], v[k], w[k], t[k]] = primitives([y[0][k], y[1][k], y[2][k], y[3][k], y[4][k]]);
    }
}

type Fields<'a, const N: usize> = [&'a [f64]; N];

/// Only arguments are known not to overlap, so each of the fifteen results is one.
macro_rules! fluxes_run {
    ($([$($to:ident)*])*) => {
        fn fluxes_run(
            [$($($to,)*)*]: [&mut [f64]; 15],
            here: (Fields<5>, Fields<4>),
            around: &[[Fields<4>; 4]; 3],
        ) {
            #[inline(never)]
            #[allow(clippy::too_many_arguments)]
            fn run($($($to: &mut [f64],)*)* here: (Fields<5>, Fields<4>), around: &[[Fields<4>; 4]; 3]) {
                let n = [$($($to.len(),)*)*][0];
                $($(let $to = &mut $to[..n];)*)*
                let (y, own) = (cut(here.0, n), cut(here.1, n));
                let [a, b, c] = [axis(&around[0], n), axis(&around[1], n), axis(&around[2], n)];
                for k in 0..n {
                    [$([$($to[k]),*]),*] = fluxes(
                        [y[0][k], y[1][k], y[2][k], y[3][k], y[4][k]],
                        [own[0][k], own[1][k], own[2][k], own[3][k]],
                        [slopes(&a, k), slopes(&b, k), slopes(&c, k)],
                    );
                }
            }
            run($($($to,)*)* here, around);
        }
    };
}
fluxes_run!([f0 f1 f2 f3 f4] [g0 g1 g2 g3 g4] [h0 h1 h2 h3 h4]);

#[inline(always)]
fn axis<'a>(s: &[Fields<'a, 4>; 4], n: usize) -> [Fields<'a, 4>; 4] {
    [cut(s[0], n), cut(s[1], n), cut(s[2], n), cut(s[3], n)]
}

#[inline(always)]
fn slopes([a, b, c, d]: &[Fields<4>; 4], k: usize) -> [f64; 4] {
    [
        slope(a[0][k], b[0][k], c[0][k], d[0][k]),
        slope(a[1][k], b[1][k], c[1][k], d[1][k]),
        slope(a[2][k], b[2][k], c[2][k], d[2][k]),
        slope(a[3][k], b[3][k], c[3][k], d[3][k]),
    ]
}

/// One field along a run, from the four neighbours of its flux along each axis.
#[inline(never)]
fn divergence(d: &mut [f64], a: f64, h: f64, [x, y, z]: [Fields<4>; 3]) {
    let (x, y, z) = (cut(x, d.len()), cut(y, d.len()), cut(z, d.len()));
    for k in 0..d.len() {
        let sum = slope(x[0][k], x[1][k], x[2][k], x[3][k])
            + slope(y[0][k], y[1][k], y[2][k], y[3][k])
            + slope(z[0][k], z[1][k], z[2][k], z[3][k]);
        d[k] = a * d[k] - h * sum;
    }
}
