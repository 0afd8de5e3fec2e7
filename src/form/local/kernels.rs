//! What a local problem computes, as the traversal sees it.

#![allow(unsafe_code)]

use super::Domain;
use super::reductions::Reduction;
use super::view::At;
use crate::program::Switch;
use crate::program::Update;
use crate::scalar::{Element, Time};
use core::ops::Range;
pub use dsplit_tiles::Pass as Extent;
use dsplit_tiles::{Array, Kernel, Line, Patch, Problem, Strip};

/// The type of one field.
pub type Number<D> = <<D as Domain>::Cell as Element<<D as Domain>::Weight>>::Number;

/// One of the times at which a step runs kernels.
#[derive(Clone, Copy)]
pub struct Moment<T> {
    pub t: T,
    /// Its place among those given to [`Kernels::begin`].
    pub number: usize,
}

/// Runs a kernel on many cells.
pub trait Visitor<W: Time, N> {
    /// `call(kernel, at)` is the value at one cell. The user's closure stands apart from the rest, so that
    /// the loop over it can be compiled beside it. The type of `call` must not depend on the visitor's, so
    /// that the closure has a single caller.
    fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O);
}

/// A problem that is described at run time, and whose kernels take a row each. Its cell is one of its numbers.
///
/// Each method but the first three is called as the engine's of that name is, and relies on the same promises.
pub trait Foreign<T, W> {
    /// Says what its fields, its kernels and its arrays really are.
    fn describe(&self, problem: &mut Problem);
    fn coefficients(&self) -> Option<Array<'_>>;
    /// If a kernel has failed since it was last asked: whether any cell was stored before that.
    fn failure(&self) -> Option<bool>;
    /// # Safety
    ///
    /// The strip must be one for that kernel.
    unsafe fn run(&self, kernel: Kernel, t: T, update: Option<Update<W>>, strip: &Strip<'_>);
    /// # Safety
    ///
    /// Both must hold its cells.
    unsafe fn split(&self, from: &Line<'_>, to: &Patch<'_>);
    /// # Safety
    ///
    /// Likewise.
    unsafe fn store(&self, from: &Patch<'_>, to: &Line<'_>) -> bool;
}

/// Which kernels a local problem has, and how far they read.
#[derive(Clone, Copy)]
pub struct Outline {
    /// How far all the passes of an evaluation read cells and coefficients.
    pub radius: usize,
    /// The passes before the derivative.
    pub passes: usize,
    /// These six are as the engine's `Problem` has them.
    pub limiter: Option<[usize; 2]>,
    pub operation: Option<[Extent; 2]>,
    pub region: Option<Extent>,
    pub reductions: usize,
    pub waves: bool,
    pub totals: usize,
    /// Whether it may have receivers, or anything else to do between steps.
    pub watchful: bool,
    /// Whether its cells are the members of an ensemble: each reads just itself, and nothing is worked out for a stage.
    pub members: bool,
    /// Whether a kernel may well index an array of its own. The check of the index keeps its last vector's cells apart.
    pub indexes: bool,
    /// Whether any field lives on faces.
    pub staggered: bool,
}

impl Outline {
    /// A derivative that reads its own cell, and no other kernel.
    pub const BARE: Self = Self {
        radius: 0,
        passes: 0,
        limiter: None,
        operation: None,
        region: None,
        reductions: 0,
        waves: false,
        totals: 0,
        watchful: false,
        members: false,
        indexes: false,
        staggered: false,
    };
}

/// The kernels of a local problem. Most have only a derivative.
///
/// # Safety
///
/// A kernel must read no further than is declared here, and nothing but cells, coefficients and the
/// result of the pass before. Its result must have as many fields as is declared.
pub unsafe trait Kernels: Domain {
    type Coefficient: Copy;
    /// Whether there is a limiter or a global operation.
    type Limited: Switch;
    const OUTLINE: Outline;

    /// What stands in for all its kernels, if anything does.
    #[inline(always)]
    fn foreign(&self) -> Option<&dyn Foreign<Self::Clock, Self::Weight>> {
        None
    }

    /// Gives a cell.
    fn derivative(
        &self,
        moment: Moment<Self::Clock>,
        visitor: impl Visitor<Self::Weight, Number<Self>>,
    );

    /// The fields and the reach of a pass. The derivative is the last.
    fn extent(_pass: usize) -> Extent {
        Extent { fields: Self::Cell::FIELDS, reach: [Self::OUTLINE.radius; 2] }
    }

    /// Runs any other kernel, which gives what the engine says of it.
    fn other(
        &self,
        _: Kernel,
        _: Moment<Self::Clock>,
        _: impl Visitor<Self::Weight, Number<Self>>,
    ) {
    }

    /// Each reduction, with the place for its value.
    fn reductions(&mut self) -> (&[Reduction], &mut [Number<Self>]) {
        (&[], &mut [])
    }

    /// Does the global operation, on the numbers of its source and its solution for so many cells.
    fn solve(&mut self, _t: Self::Clock, _cells: usize, _: [&mut [Number<Self>]; 2]) {}

    /// The boxes of the region.
    fn boxes(&self) -> &[[Range<usize>; 3]] {
        &[]
    }

    /// One for each of this process's cells.
    fn coefficients(&self) -> Option<&[Self::Coefficient]> {
        None
    }

    /// Whether those are fields of the cells' own numbers, which a boundary's rule can work on.
    fn has_numeric_coefficients(&self) -> bool {
        true
    }

    /// Makes room for so many moments.
    fn reserve(&mut self, _moments: usize) {}

    /// Works out what depends on time alone. f is evaluated at the first `evaluations` of the times.
    fn begin(&mut self, _times: &[Self::Clock], _evaluations: usize) {}

    /// The cells that have a source, in order, and what each adds to the derivative.
    fn sources(&self, _: Moment<Self::Clock>) -> (&[[usize; 3]], &[Self::Cell]) {
        (&[], &[])
    }

    fn receivers(&self) -> &[[usize; 3]] {
        &[]
    }
}
