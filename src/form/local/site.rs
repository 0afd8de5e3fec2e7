//! What a kernel of a simulation sees.

#![allow(unsafe_code)]

use super::view::{At, assemble, gather};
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
/// `E` is a cell, `C` its coefficients, `S` the value of the stage, `P` the result of the pass
/// before, and `G` the stage's reductions. What there is none of is an empty array, or `()` for `S` and `G`. An offset out of reach panics, and the check costs nothing where the offset is a constant.
pub struct Site<'a, E, const D: usize, C, S, P, G = ()> {
    at: &'a At<'a>,
    cell: Reader<E, D>,
    coefficients: Reader<C, D>,
    passed: Reader<P, D>,
    time: f64,
    stage: &'a S,
    reduced: &'a G,
}

type Reader<T, const D: usize> = unsafe fn(&At<'_>, [isize; D]) -> T;

/// What a pass has declared.
pub(super) trait Declared {
    const OWN_REACH: [usize; 2];
    const TOTAL_REACH: [usize; 2];
}

impl<const LOW: usize, const HIGH: usize> Declared for Reach<LOW, HIGH> {
    const OWN_REACH: [usize; 2] = [LOW, HIGH];
    const TOTAL_REACH: [usize; 2] = [LOW, HIGH];
}

/// Reads cells, or else the pass before.
///
/// # Safety
///
/// `at` must have been made for a pass that declares `R`, and reads a `T` there.
#[inline(always)]
unsafe fn read<W: Real, T: Element<W>, R: Declared, const D: usize, const CELLS: bool>(
    at: &At<'_>,
    offset: [isize; D],
) -> T {
    confine(offset, if CELLS { R::TOTAL_REACH } else { R::OWN_REACH });
    let view = if CELLS { &at.row().cells } else { &at.row().passed };
    // SAFETY: the view holds a `T` wherever the reach `R` extends around `at`, and the offset has just been checked against `R`.
    unsafe { gather(view, at.shift(spread(offset, 0))) }
}

/// # Safety
///
/// As for [`read`].
#[inline(always)]
unsafe fn read_coefficients<N, C, R: Declared, const D: usize>(
    at: &At<'_>,
    offset: [isize; D],
) -> C {
    confine(offset, R::TOTAL_REACH);
    // SAFETY: the coefficients extend as far as the reach `R` around `at`, and the offset has just been checked against `R`.
    unsafe { assemble::<N, C>(&at.row().coefficients, at.shift(spread(offset, 0))) }
}

impl<E, const D: usize, C, S, P, G> Clone for Site<'_, E, D, C, S, P, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, const D: usize, C, S, P, G> Copy for Site<'_, E, D, C, S, P, G> {}

impl<E, const D: usize, C, S, P, W: Copy, const N: usize> Site<'_, E, D, C, S, P, [W; N]> {
    /// The [`reductions`](crate::rhs::Draft::reductions) of the stage's value, over all cells.
    #[inline(always)]
    pub fn reduced(&self) -> [W; N] {
        *self.reduced
    }
}

impl<'a, E, const D: usize, C, S, P, G> Site<'a, E, D, C, S, P, G> {
    /// # Safety
    ///
    /// `at` must have been made for a pass that declares `R`, with these types.
    #[inline(always)]
    pub(super) unsafe fn new<W: Real, R: Declared>(
        at: &'a At<'a>,
        time: f64,
        stage: &'a S,
        reduced: &'a G,
    ) -> Self
    where
        E: Element<W>,
        P: Element<W>,
    {
        let (cell, coefficients, passed) = late::<(Reader<E, D>, Reader<C, D>, Reader<P, D>)>((
            read::<W, E, R, D, true>,
            read_coefficients::<E::Number, C, R, D>,
            read::<W, P, R, D, false>,
        ));
        Self { at, cell, coefficients, passed, time, stage, reduced }
    }

    /// Where it is.
    #[cfg(all(feature = "std", feature = "gradient"))]
    #[inline(always)]
    pub(crate) fn at(&self) -> At<'a> {
        *self.at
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
