//! The transposes of a simulation's kernels, as plain data. Only a gradient runs them.

use super::Extent;
use crate::simd::Simd;
use alloc::{boxed::Box, vec::Vec};
use dsplit_tiles::{Block, Kernel, View};

/// A row that takes a product: `view = other + scale (view - other) + gain product`.
#[derive(Clone, Copy)]
pub struct Target {
    pub view: View,
    pub other: View,
    pub scale: f64,
    pub gain: f64,
}

/// What a kernel reads and gives.
#[derive(Clone, Copy)]
pub struct Node {
    pub role: Kernel,
    pub cells: Extent,
    /// The pass before, or the fields of its own cell that a flow or a region is shown.
    pub passed: Extent,
    pub results: usize,
}

/// The places of each part in [`Request::targets`].
pub const CELLS: usize = 0;
pub const COEFFICIENTS: usize = 1;
pub const PASSED: usize = 2;
pub const PARAMETERS: usize = 3;

/// One row of a transpose.
///
/// A cell's product with respect to an input sums over all the cells that read that input. That with respect to a parameter has only the cell's own term.
pub struct Request<'a> {
    pub node: &'a Node,
    /// The kernel's inputs, which can be read as far as its two reaches add up to.
    pub inputs: dsplit_tiles::Row,
    /// What multiplies each of its results. It can be read as far as the kernel reaches, and is 0 outside the `support`.
    pub weights: View,
    pub length: usize,
    /// The first cell, before it is wrapped round any of the `periods`, and the cells at which the kernel runs.
    pub at: [isize; 3],
    pub support: &'a Block,
    pub periods: [isize; 3],
    pub time: f64,
    pub simd: Simd,
    /// The fields of each part, and where it goes if it is wanted. The coefficients are wanted only with the cells, and only added to.
    pub counts: [usize; 4],
    pub targets: [Option<Target>; 4],
    /// Whether to find out if the kernel reads its own cell's fields.
    pub probes: bool,
    /// Room for all four parts.
    pub room: View,
}

/// Does a request with the value of its stage, and returns whether the kernel has read its own cell's fields.
pub type Run<S> = Box<dyn Fn(&Request<'_>, &S) -> bool + Send + Sync>;

pub struct Transpose<S> {
    pub role: Kernel,
    /// Whether it differentiates the coefficients, and how many parameters it has.
    pub coefficients: bool,
    pub parameters: usize,
    pub run: Run<S>,
}

pub struct Transposes<S> {
    pub list: Vec<Transpose<S>>,
    /// The parameters that kernels on dual numbers read.
    pub parameters: Vec<f64>,
}

impl<S> Transposes<S> {
    pub const NONE: Self = Self { list: Vec::new(), parameters: Vec::new() };

    /// Adds one, in place of any that had its role.
    pub fn put(&mut self, transpose: Transpose<S>) {
        self.list.retain(|old| old.role != transpose.role);
        self.list.push(transpose);
    }

    pub fn get(&self, role: Kernel) -> Option<&Transpose<S>> {
        self.list.iter().find(|transpose| transpose.role == role)
    }
}
