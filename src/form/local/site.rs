//! What a kernel of a simulation sees.

#![allow(unsafe_code)]

use super::view::{At, gather};
use super::window::confine;
use super::{Position, spread};
use crate::inlining::late;
use crate::scalar::{Element, Real};

/// How far a kernel reads along each axis: `LOW` cells down and `HIGH` cells up.
///
/// A flux through a cell's upper faces is `Reach::<0, 1>`, and the difference of such fluxes `Reach::<1, 0>`.
/// The reaches of all passes must add up to fewer than 2^24 cells. More does not build:
///
/// ```compile_fail,E0080
/// use dsplit::rhs::{Reach, Simulation};
///
/// let f = Simulation::<f64>::on([8]).derivative(Reach::<{ usize::MAX }, 0>, |s| s.cell([-100]));
/// dsplit::Integrator::new(dsplit::schemes::Rk4, f, 0.0, vec![0.0; 8]).step(0.1);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Reach<const LOW: usize, const HIGH: usize>;

/// One cell of a [`Simulation`](crate::rhs::Simulation) with `D` axes, and what is known around it.
///
/// `E` is a cell, `C` its coefficients, `S` the value of the stage, and `P` the result of the pass
/// before. What there is none of is an empty array, or `()` for `S`. An offset out of reach panics, and the check costs nothing where the offset is a constant.
pub struct Site<'a, E, const D: usize, C, S, P> {
    at: &'a At<'a>,
    cell: Reader<E, D>,
    coefficients: Reader<C, D>,
    passed: Reader<P, D>,
    time: f64,
    stage: &'a S,
}

type Reader<T, const D: usize> = unsafe fn(&At<'_>, [isize; D]) -> T;

/// What a pass has declared.
pub(super) trait Declared {
    const OWN_REACH: [usize; 2];
    const TOTAL_REACH: [usize; 2];
}

/// Reads cells, coefficients or the pass before, as `WHAT` is 0, 1 or 2.
///
/// # Safety
///
/// `at` must have been made for a pass that declares `R`, and reads a `T` there.
#[inline(always)]
unsafe fn read<W: Real, T: Element<W>, R: Declared, const D: usize, const WHAT: u8>(
    at: &At<'_>,
    offset: [isize; D],
) -> T {
    confine(offset, if WHAT == 2 { R::OWN_REACH } else { R::TOTAL_REACH });
    let view = match WHAT {
        0 => &at.row().cells,
        1 => &at.row().coefficients,
        _ => &at.row().passed,
    };
    // SAFETY: the caller's promise, and the offset is within reach.
    unsafe { gather(view, at.shift(spread(offset, 0))) }
}

impl<E, const D: usize, C, S, P> Clone for Site<'_, E, D, C, S, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, const D: usize, C, S, P> Copy for Site<'_, E, D, C, S, P> {}

impl<'a, E, const D: usize, C, S, P> Site<'a, E, D, C, S, P> {
    /// # Safety
    ///
    /// `at` must have been made for a pass that declares `R`, with these types.
    #[inline(always)]
    pub(super) unsafe fn new<W: Real, R: Declared>(at: &'a At<'a>, time: f64, stage: &'a S) -> Self
    where
        E: Element<W>,
        C: Element<W>,
        P: Element<W>,
    {
        let (cell, coefficients, passed) = late::<(Reader<E, D>, Reader<C, D>, Reader<P, D>)>((
            read::<W, E, R, D, 0>,
            read::<W, C, R, D, 1>,
            read::<W, P, R, D, 2>,
        ));
        Self { at, cell, coefficients, passed, time, stage }
    }

    /// The state at an offset. It may be as far as the reaches of this pass and those before it add up to.
    #[inline(always)]
    pub fn cell(&self, offset: [isize; D]) -> E {
        // SAFETY: the reader was made for this place.
        unsafe { (self.cell)(self.at, offset) }
    }

    /// The coefficients at an offset, which may be as far as for [`cell`](Self::cell).
    #[inline(always)]
    pub fn coefficients(&self, offset: [isize; D]) -> C {
        // SAFETY: the reader was made for this place.
        unsafe { (self.coefficients)(self.at, offset) }
    }

    /// The result of the pass before, at an offset within this pass's own reach.
    #[inline(always)]
    pub fn passed(&self, offset: [isize; D]) -> P {
        // SAFETY: the reader was made for this place.
        unsafe { (self.passed)(self.at, offset) }
    }

    /// The place of the cell. A pass also runs on the cells beyond an edge that later passes read.
    #[inline(always)]
    pub fn index(&self) -> [isize; D] {
        Position::from_axes(self.at.index())
    }

    /// The time of the stage.
    #[inline(always)]
    pub fn time(&self) -> f64 {
        self.time
    }

    /// What [`each_stage`](crate::rhs::Draft::each_stage) gave for that time.
    #[inline(always)]
    pub fn stage(&self) -> &'a S {
        self.stage
    }
}
