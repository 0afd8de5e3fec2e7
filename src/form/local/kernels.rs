//! What a local problem computes, as the traversal sees it.

#![allow(unsafe_code)]

use super::Domain;
use super::reductions::Reduction;
use super::view::At;
use crate::program::Switch;
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::simd::Simd;
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
pub use dsplit_tiles::Pass as Extent;
use dsplit_tiles::{Array, Kernel, Problem, Set, Strip};

/// The type of one field.
pub type Number<D> = <<D as Domain>::Cell as Element<<D as Domain>::Weight>>::Number;

/// One of the times at which a step runs kernels.
#[derive(Clone, Copy)]
pub struct Moment<T> {
    pub t: T,
    /// The moment's place among the times given to [`Kernels::begin`].
    pub number: usize,
}

/// Runs a kernel on many cells.
pub trait Visitor<W: Time, N> {
    /// `call(kernel, at)` is the value at one cell. The user's closure stands apart from the rest, so that
    /// the loop over it can be compiled beside it. The type of `call` must not depend on the visitor's, so
    /// that the closure has a single caller.
    fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O);
}

/// A kick or a drift.
#[derive(Clone, Copy)]
pub struct Flow<T, W> {
    /// The set that it steps, and whether by the kernel of the region.
    pub set: usize,
    pub layer: bool,
    /// The share of its length at which its slope is taken: a half, or 0 for Euler's method.
    pub middle: W,
    /// Its moment and its length, and those of a flow that follows in the same loop.
    pub first: (Moment<T>, W),
    pub second: Option<(Moment<T>, W)>,
}

/// What is to be done on a strip.
#[derive(Clone, Copy)]
pub enum Job<T, W> {
    /// A kernel that sets its result, or for the derivative updates it.
    Kernel(Kernel, Moment<T>, Option<Update<W>>),
    Flow(Flow<T, W>),
}

/// The cells that a trace records.
#[derive(Default)]
pub struct Receivers {
    pub places: Vec<[usize; 3]>,
    /// The places in order, so that a strip can find its own, and the number of each.
    pub sorted: Vec<[usize; 3]>,
    pub numbers: Vec<usize>,
}

impl Receivers {
    pub const NONE: Self = Self { places: Vec::new(), sorted: Vec::new(), numbers: Vec::new() };

    pub fn extend(&mut self, places: impl Iterator<Item = [usize; 3]>) {
        self.places.extend(places);
        self.numbers = (0..self.places.len()).collect();
        self.numbers.sort_by_key(|&number| self.places[number]);
        self.sorted = self.numbers.iter().map(|&number| self.places[number]).collect();
    }
}

/// How a kernel of another language stops a step. Once one has failed, no cell is stored.
#[derive(Default)]
pub struct Halt {
    /// Whether one has failed.
    pub failed: AtomicBool,
    /// Whether any cell has been stored in this step.
    pub(crate) stored: AtomicBool,
}

impl Halt {
    /// Whether a kernel has failed since this was last asked, and whether any cell has been stored.
    pub(crate) fn take(&self) -> [bool; 2] {
        [&self.failed, &self.stored].map(|flag| (flag.load(Relaxed), flag.store(false, Relaxed)).0)
    }

    /// Whether a cell may be stored, which it then is.
    pub(crate) fn lets_store(&self) -> bool {
        let may = !self.failed.load(Relaxed);
        // A write would send the flag's cache line from thread to thread.
        if may && !self.stored.load(Relaxed) {
            self.stored.store(true, Relaxed);
        }
        may
    }
}

/// Which kernels a local problem has, and how far they read.
#[derive(Clone, Copy)]
pub struct Outline {
    /// How far all the passes of an evaluation read cells and coefficients.
    pub radius: usize,
    /// The passes before the derivative.
    pub passes: usize,
    /// The limiter's reach. This field and the next six are as the engine's `Problem` has them.
    pub limiter: Option<[usize; 2]>,
    pub operation: Option<[Extent; 2]>,
    pub region: Option<Extent>,
    pub sets: Option<[Set; 2]>,
    pub reductions: usize,
    pub waves: bool,
    pub totals: usize,
    /// Whether it may have receivers, or anything else to do between steps.
    pub watchful: bool,
    /// Whether its cells are the members of an ensemble: each reads just itself, and nothing is worked out for a stage.
    pub members: bool,
    /// Whether a kernel may well index an array of its own. The check of the index keeps its last vector's cells apart.
    pub indexes: bool,
    /// Whether its kernels take a row each. Its cell is then one number, and it [describes](Kernels::describe) the rest.
    pub rows: bool,
    /// Whether it is stepped by kicks and drifts.
    pub kicks: bool,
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
        sets: None,
        rows: false,
        kicks: false,
        reductions: 0,
        waves: false,
        totals: 0,
        watchful: false,
        members: false,
        indexes: false,
        staggered: false,
    };
}

/// What a local problem has besides its kernels, as far as only the run can tell.
#[derive(Clone, Copy)]
pub struct Inventory<'a> {
    /// One for each of this process's cells.
    pub coefficients: Option<Array<'a>>,
    /// Whether the coefficients are fields of the cells' own numbers, which a boundary's rule can work on.
    pub numeric: bool,
    /// The boxes of the region.
    pub boxes: &'a [[Range<usize>; 3]],
    pub receivers: &'a Receivers,
    pub totals: usize,
    pub has_operation: bool,
    /// What its kernels say if they fail, if they can.
    pub halt: Option<&'a Halt>,
}

impl Inventory<'_> {
    pub const NONE: Self = Self {
        coefficients: None,
        numeric: true,
        boxes: &[],
        receivers: &Receivers::NONE,
        totals: 0,
        has_operation: false,
        halt: None,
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

    /// Refuses kernels that no plan can be made for.
    fn check_kernels(&self) -> Result<(), crate::ErrorKind> {
        Ok(())
    }

    /// What it has besides its kernels.
    fn inventory(&self) -> Inventory<'_> {
        Inventory::NONE
    }

    /// Says what is known only at run time, in a problem that has been made from the outline.
    fn describe(&self, _: &mut Problem) {}

    /// Does a job, if its kernels take [rows](Outline::rows).
    ///
    /// # Safety
    ///
    /// The strip must be one for that job, and the processor must have these instructions.
    unsafe fn on_rows(&self, _: &Job<Self::Clock, Self::Weight>, _: &Strip<'_>, _: Simd) {}

    /// Takes a kick or a drift, with a visitor that steps the set's fields.
    fn flow(
        &self,
        _: &Flow<Self::Clock, Self::Weight>,
        _: impl Visitor<Self::Weight, Number<Self>>,
    ) {
    }

    /// Gives a cell.
    fn derivative(&self, _: Moment<Self::Clock>, _: impl Visitor<Self::Weight, Number<Self>>) {}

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
    fn reductions(&mut self) -> (&[Reduction], &mut [Self::Weight]) {
        (&[], &mut [])
    }

    /// Does the global operation, on the numbers of its source and its solution for so many cells.
    fn solve(&mut self, _t: Self::Clock, _cells: usize, _: [&mut [Number<Self>]; 2]) {}

    /// Makes room for so many moments.
    fn reserve(&mut self, _moments: usize) {}

    /// Works out what depends on time alone. f is evaluated at the first `evaluations` of the times.
    fn begin(&mut self, _times: &[Self::Clock], _evaluations: usize) {}

    /// The cells that have a source, in order, and the cell that each adds to the derivative.
    fn sources(&self, _: Moment<Self::Clock>) -> (&[[usize; 3]], &[Self::Cell]) {
        (&[], &[])
    }
}
