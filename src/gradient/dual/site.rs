//! What a differentiable kernel sees.

#![allow(unsafe_code)]

use super::{Dual, Float, Lift};
use crate::form::local::transposes::{CELLS, COEFFICIENTS, PARAMETERS, PASSED};
use crate::form::local::view::{At, assemble, gather};
use crate::form::local::window::confine;
use crate::form::local::{Position, spread};
use crate::scalar::Element;
use core::cell::Cell;
use core::marker::PhantomData;

/// The one input that a derivative is taken with respect to.
#[derive(Clone, Copy)]
pub struct Seed {
    pub part: usize,
    pub field: usize,
    pub offset: [isize; 3],
    /// Whether the offset is known to lie on no axis. A kernel that reads only along the axes then folds away.
    pub is_diagonal: bool,
}

impl Seed {
    pub const NONE: Self = Self { part: usize::MAX, field: 0, offset: [0; 3], is_diagonal: false };

    /// The live field of a read, or else one that is not there.
    #[inline(always)]
    fn field(&self, part: usize, offset @ [z, j, k]: [isize; 3]) -> usize {
        let is_there = (z == self.offset[0]) & (j == self.offset[1]) & (k == self.offset[2]);
        let is_live = (part == self.part) & is_there & (!self.is_diagonal | is_diagonal(offset));
        if is_live { self.field } else { usize::MAX }
    }
}

#[inline(always)]
pub fn is_diagonal([z, j, k]: [isize; 3]) -> bool {
    u8::from(z != 0) + u8::from(j != 0) + u8::from(k != 0) > 1
}

/// All of a site that its types do not say.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    /// It lies this far from the cell `at`.
    pub at: At<'a>,
    pub shift: [isize; 3],
    pub index: [isize; 3],
    /// How far it reads cells, and how far the pass before.
    pub reaches: [[usize; 2]; 2],
    pub seed: Seed,
    pub time: f64,
    /// What is set if it reads the pass before.
    pub has_read: Option<&'a Cell<bool>>,
}

/// One cell of a differentiable simulation with `D` axes, and what is known around it. It is a [`Site`](crate::rhs::Site) of [`Dual`] numbers.
///
/// `W` is the type of their values, `E` a cell, `C` its coefficients and `S` the value of the stage. `P` is the result of the pass before, or the cell's [`own`](Self::own) fields.
pub struct DualSite<'a, W, E, const D: usize, C, S, P> {
    place: Place<'a>,
    stage: &'a S,
    parameters: &'a [W],
    /// The cell's own fields, if they are not in a view.
    own: Option<P>,
    cells: PhantomData<fn() -> (E, C)>,
}

impl<W, E, const D: usize, C, S, P: Copy> Clone for DualSite<'_, W, E, D, C, S, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W, E, const D: usize, C, S, P: Copy> Copy for DualSite<'_, W, E, D, C, S, P> {}

impl<'a, W: Float, E, const D: usize, C: Lift<W>, S, P> DualSite<'a, W, E, D, C, S, P>
where
    E: Element<W, Number = W> + Lift<W>,
    P: Element<W, Number = W> + Lift<W>,
{
    /// # Safety
    ///
    /// The place's views must hold these types as far as its reaches, but for a `P` if the cell's `own` is given.
    #[inline(always)]
    pub(super) unsafe fn new(
        place: Place<'a>,
        stage: &'a S,
        parameters: &'a [W],
        own: Option<P>,
    ) -> Self {
        Self { place, stage, parameters, own, cells: PhantomData }
    }

    /// Checks an offset against a reach. Returns it as one in a view, with the field that is live there.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn locate(&self, part: usize, offset: [isize; D]) -> ([isize; 3], usize) {
        let Place { at, shift: [z, j, k], reaches, seed, .. } = self.place;
        confine(offset, if part == PASSED { reaches[1] } else { reaches[0] });
        let offset = spread(offset, 0);
        (at.shift([z + offset[0], j + offset[1], k + offset[2]]), seed.field(part, offset))
    }

    /// The state at an offset. It may be as far as the reaches of this pass and those before it add up to.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn cell(&self, offset: [isize; D]) -> E::Dual {
        let (offset, seed) = self.locate(CELLS, offset);
        // SAFETY: the view holds an `E` within the reach, which the offset has been checked against.
        unsafe { gather::<W, E>(&self.place.at.row().cells, offset) }.lift(0, seed)
    }

    /// The coefficients at an offset, which may be as far as for [`cell`](Self::cell).
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn coefficients(&self, offset: [isize; D]) -> C::Dual {
        let (offset, seed) = self.locate(COEFFICIENTS, offset);
        // SAFETY: the view holds a `C` within the reach, which the offset has been checked against.
        unsafe { assemble::<W, C>(&self.place.at.row().coefficients, offset) }.lift(0, seed)
    }

    /// The result of the pass before, at an offset within this pass's own reach.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn passed(&self, offset: [isize; D]) -> P::Dual {
        let (offset, seed) = self.locate(PASSED, offset);
        if let Some(has_read) = self.place.has_read {
            has_read.set(true);
        }
        match self.own {
            Some(own) => own.lift(0, seed),
            // SAFETY: the view holds a `P` within the reach, which the offset has been checked against.
            None => unsafe { gather::<W, P>(&self.place.at.row().passed, offset) }.lift(0, seed),
        }
    }

    /// In a kick or a drift: the fields that it steps, for any damping. In a region that has extra fields: those.
    #[inline(always)]
    pub fn own(&self) -> P::Dual {
        self.passed([0; D])
    }

    /// One of the parameters that were given to [`differentiable`](crate::rhs::Draft::differentiable). It panics if there is no such.
    #[inline(always)]
    pub fn parameter(&self, number: usize) -> Dual<W> {
        Dual::seeded(self.parameters[number], self.place.seed.field(PARAMETERS, [0; 3]) == number)
    }

    /// The place of the cell. A pass also runs on the cells beyond an edge that later passes read.
    #[inline(always)]
    pub fn index(&self) -> [isize; D] {
        Position::from_axes(self.place.index)
    }

    /// The time of the stage.
    #[inline(always)]
    pub fn time(&self) -> f64 {
        self.place.time
    }

    /// What [`each_stage`](crate::rhs::Draft::each_stage) gave for that time. It has no gradient.
    #[inline(always)]
    pub fn stage(&self) -> &'a S {
        self.stage
    }
}
