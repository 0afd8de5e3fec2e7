//! Multi-field solvers as a competent engineer writes them by hand, to measure dsplit against.
//!
//! Each keeps one array a field, with ghost cells, and runs on one thread. All but `Leapfrog` and `Yee` take the five
//! stages of Carpenter and Kennedy's fourth-order scheme, in two registers and two passes a stage:
//!
//! ```text
//! D = a D + h f(t + c h, Y)
//! Y = Y + b D
//! ```
//!
//! Build in release mode with `-C target-cpu=native`. Inner loops are functions of their own, whose
//! slices are cut to one length first: that removes the bounds checks, and tells the compiler that
//! what is written overlaps nothing. Constants, coefficients and pointwise formulas are public, so
//! that a rival can do the same arithmetic.

pub mod acoustics;
pub mod euler;
pub mod global_speed;
pub mod leapfrog;
pub mod maxwell;
pub mod mean;
pub mod navier_stokes;
pub mod projection;
pub mod report;
pub mod shallow_water;
pub mod species;

use std::f64::consts::TAU;
use std::ops::{AddAssign, Deref, DerefMut, Mul};

/// A problem and its state. Cells have unit width, and time starts at zero.
pub trait Solver {
    /// The cells along each axis. The last axis is contiguous.
    type Size;
    /// The size at which the state is about 200 MB.
    const SIZE: Self::Size;
    /// One of the same shape, whose state is so many `times` smaller.
    fn smaller(times: usize) -> Self::Size;
    /// The problem in its initial state.
    fn new(size: Self::Size) -> Self;
    /// A step that is safely within the limit of stability.
    fn stable_step(&self) -> f64;
    /// Takes one step.
    fn step(&mut self, h: f64);
    /// Field `k` without its ghosts, in row-major order.
    fn field(&self, k: usize) -> Vec<f64>;
}

/// `[a, b, c]` for each stage: solution 3 of Carpenter and Kennedy (1994), NASA TM-109112.
pub const STAGES: [[f64; 3]; 5] = [
    [0.0, 1432997174477.0 / 9575080441755.0, 0.0],
    [
        -567301805773.0 / 1357537059087.0,
        5161836677717.0 / 13612068292357.0,
        1432997174477.0 / 9575080441755.0,
    ],
    [
        -2404267990393.0 / 2016746695238.0,
        1720146321549.0 / 2090206949498.0,
        2526269341429.0 / 6820363962896.0,
    ],
    [
        -3550918686646.0 / 2091501179385.0,
        3134564353537.0 / 4481467310338.0,
        2006345519317.0 / 3224310063776.0,
    ],
    [
        -1275806237668.0 / 842570457699.0,
        2277821191437.0 / 14882151754819.0,
        2802321613138.0 / 2924317926251.0,
    ],
];

/// A shape with so many `times` fewer cells.
pub fn scaled<const D: usize>(shape: [usize; D], times: usize) -> [usize; D] {
    shape.map(|n| (n as f64 / (times as f64).powf(1.0 / D as f64)).round() as usize)
}

/// `y += b d`, the second pass of a stage.
#[inline]
pub fn update<T: Copy + AddAssign + Mul<Output = T>>(y: &mut [T], b: T, d: &[T]) {
    for (y, &d) in y.iter_mut().zip(d) {
        *y += b * d;
    }
}

/// The first `n` values of each slice, so that a loop over `0..n` needs no bounds checks.
#[inline(always)]
pub fn cut<T, const N: usize>(mut slices: [&[T]; N], n: usize) -> [&[T]; N] {
    for slice in &mut slices {
        *slice = &slice[..n];
    }
    slices
}

/// A sine at the centres of `n` cells, with a whole number of periods of about `length` cells.
pub fn wave(n: usize, length: f64, phase: f64) -> Vec<f64> {
    let number = TAU * (n as f64 / length).round().max(1.0) / n as f64;
    (0..n).map(|i| (number * (i as f64 + 0.5) + phase).sin()).collect()
}

/// An array that starts on a cache line, at a chosen place within a page.
///
/// Large allocations all start at the same place, and would compete for the same cache sets.
pub struct Array<T> {
    values: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Array<T> {
    /// `N` arrays of zeros, at the places `first..first + N` out of 64.
    pub fn zeros<const N: usize>(length: usize, first: usize) -> [Self; N] {
        std::array::from_fn(|k| {
            let mut values = vec![T::default(); length + 4096 / size_of::<T>()];
            let place = 5 * 64 * (first + k);
            let start = place.wrapping_sub(values.as_ptr() as usize) % 4096 / size_of::<T>();
            values.truncate(start + length);
            Self { values, start }
        })
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Array<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}
