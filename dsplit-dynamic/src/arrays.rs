//! The caller's arrays, and those that it is given back.

use crate::status::{Outcome, require};
use dsplit::__private::foreign::{Arrays, Geometry};
use dsplit::gradient::Float;
use dsplit::{Element, Real};
use std::any::Any;
use std::ffi::c_void;
use std::sync::Arc;

/// `f32` or `f64`.
pub trait Number: Real + Float + Element<Self, Number = Self> + Element<f64> + Into<f64> {
    fn nearest(x: f64) -> Self;
    fn table(blocks: Vec<Vec<Self>>) -> Table;
}

impl Number for f64 {
    fn nearest(x: f64) -> Self {
        x
    }

    fn table(blocks: Vec<Vec<Self>>) -> Table {
        Table::Double(blocks)
    }
}

impl Number for f32 {
    fn nearest(x: f64) -> Self {
        x as f32
    }

    fn table(blocks: Vec<Vec<Self>>) -> Table {
        Table::Float(blocks)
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

/// A state of either precision, as a callback is shown it.
pub trait Shown {
    fn blocks(&self) -> &[*mut c_void];
    /// What keeps the blocks alive, unless they are the caller's own.
    fn owner(&self) -> Option<Arc<dyn Any + Send + Sync>>;
}

impl<N: Number> Shown for Arrays<N> {
    fn blocks(&self) -> &[*mut c_void] {
        let blocks = Arrays::blocks(self);
        // SAFETY: pointers to any two sized types have one layout.
        unsafe { std::slice::from_raw_parts(blocks.as_ptr().cast(), blocks.len()) }
    }

    fn owner(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        Arrays::owner(self)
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
    }
    // SAFETY: their sizes are checked above, the caller keeps them for the run, and those of a state are checked to lie apart before it steps.
    Ok(unsafe { Arrays::new(geometry, blocks.iter().map(|block| block.start.cast()).collect()) })
}

/// Refuses blocks of a state that share a number.
pub fn check_apart(blocks: &[Block]) -> Outcome {
    let is_apart = |k: usize| !blocks[..k].iter().any(|other| other.overlaps(&blocks[k]));
    require!((0..blocks.len()).all(is_apart), "the arrays of two fields overlap");
    Ok(())
}

/// Blocks of one length and of either precision, each after the other.
pub enum Table {
    Float(Vec<Vec<f32>>),
    Double(Vec<Vec<f64>>),
}

impl Table {
    pub fn length(&self) -> usize {
        match self {
            Self::Float(blocks) => blocks.iter().map(Vec::len).sum(),
            Self::Double(blocks) => blocks.iter().map(Vec::len).sum(),
        }
    }

    pub fn numbers(&self) -> Box<dyn Iterator<Item = f64> + '_> {
        match self {
            Self::Float(blocks) => Box::new(blocks.iter().flatten().map(|&x| x.into())),
            Self::Double(blocks) => Box::new(blocks.iter().flatten().copied()),
        }
    }
}
