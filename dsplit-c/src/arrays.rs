//! The caller's arrays, and those that it is given back.

use crate::status::{Outcome, require};
use dsplit::__private::foreign::{Arrays, Geometry};
use dsplit::gradient::Float;
use dsplit::{Element, Real};
use std::ffi::c_void;

/// `f32` or `f64`.
pub trait Number: Real + Float + Element<Self, Number = Self> + Element<f64> + Into<f64> {
    fn nearest(x: f64) -> Self;
}

impl Number for f64 {
    fn nearest(x: f64) -> Self {
        x
    }
}

impl Number for f32 {
    fn nearest(x: f64) -> Self {
        x as f32
    }
}

/// The name in C of a number of so many bytes.
pub fn precision(bytes: usize) -> &'static str {
    if bytes == 4 { "float" } else { "double" }
}

/// An array that the caller owns.
#[derive(Clone, Copy)]
pub struct Block {
    pub start: *mut c_void,
    pub count: usize,
    /// The bytes in one number.
    pub bytes: usize,
}

impl Block {
    pub fn new<N>(start: *mut N, count: usize) -> Outcome<Self> {
        require!(!start.is_null(), "the array is a null pointer");
        require!(start.is_aligned(), "the array is not aligned for its numbers");
        require!(
            count > 0 && count <= isize::MAX as usize / size_of::<N>(),
            "an array cannot have {count} numbers"
        );
        Ok(Self { start: start.cast(), count, bytes: size_of::<N>() })
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let end = |block: &Self| block.start.addr().saturating_add(block.count * block.bytes);
        self.start.addr() < end(other) && other.start.addr() < end(self)
    }
}

/// Checks that blocks hold an array of this geometry, which `what` names. Any extra fields are the last.
pub fn arrays<N>(what: &str, geometry: Geometry, blocks: &[Block]) -> Outcome<Arrays<N>> {
    let own = blocks.len() - usize::from(geometry.extras > 0);
    for (k, block) in blocks.iter().enumerate() {
        let each = if k < own {
            geometry.stored().saturating_mul(geometry.fields / own)
        } else {
            geometry.extras
        };
        let [given, wanted] = [block.bytes, size_of::<N>()].map(precision);
        require!(given == wanted, "{what} is of {given}, but the state is of {wanted}");
        require!(
            block.count == each,
            "{what} has {} numbers, but the grid with its ghosts needs {each}",
            block.count
        );
        require!(
            !blocks[..k].iter().any(|other| other.overlaps(block)),
            "the arrays of two fields overlap"
        );
    }
    // SAFETY: their sizes are checked above, and the header has the caller keep them for the run.
    Ok(unsafe { Arrays::new(geometry, blocks.iter().map(|block| block.start.cast()).collect()) })
}

/// Numbers of either precision, which the caller can ask for a copy of.
pub struct Table {
    pub length: usize,
    pub number: Box<dyn Fn(usize) -> f64>,
}

impl Table {
    /// Blocks of one length, each after the other.
    pub fn of<N: Number>(blocks: Vec<Vec<N>>) -> Self {
        let each = blocks.first().map_or(0, Vec::len);
        Self {
            length: each * blocks.len(),
            number: Box::new(move |k| blocks[k / each][k % each].into()),
        }
    }
}
