//! The kernels that a simulation has besides its passes, as a list.

use super::passes::Passes;
use super::{Extent, Flow, Visitor};
use crate::program::{Flag, Off};
use crate::scalar::{Element, Real};
use core::marker::PhantomData;

// The role of each kernel in the list.
pub const LIMITER: usize = 0;
pub const WAVE_SPEED: usize = 1;
pub const TOTALS: usize = 2;
pub const SOURCE: usize = 3;
pub const CORRECTION: usize = 4;
pub const REGION: usize = 5;

/// A list of kernels, with three switches: whether any changes a stage, whether one gives a wave speed, and whether a field is staggered.
pub struct Added<List = (), Limited = Off, Waves = Off, Staggered = Off> {
    pub(crate) list: List,
    pub(crate) switches: PhantomData<(Limited, Waves, Staggered)>,
}

impl Added {
    pub(crate) const NONE: Self = Self { list: (), switches: PhantomData };
}

/// A single pass `K` in a role, and then the rest of the list. The empty list is `()`.
pub struct With<const ROLE: usize, K, Rest>(pub(crate) K, pub(crate) Rest);

/// The kernels that have been added to a simulation of cells `E`, with numbers `W`, `D` axes, coefficients `C` and stage values `S`.
pub trait List<W: Real, E: Element<W>, const D: usize, C, S> {
    /// The reach of the kernel in each role, with the fields that need room: those that it is given, or else those that it gives.
    const EXTENTS: [Option<Extent>; 6] = [None; 6];

    /// The fields and the reach of the region's drift and kick, if the list has them.
    const LAYER: Option<[Extent; 2]> = None;

    /// Runs the region's drift or kick.
    fn flow<Walls: Flag>(
        &self,
        _: &Flow<f64, W>,
        _stages: &[S],
        _walls: &[[isize; 3]],
        _: impl Visitor<W, E::Number>,
    ) {
    }

    /// Runs the kernel that has this role.
    fn run<const ROLE: usize>(&self, _time: f64, _stage: &S, _: impl Visitor<W, E::Number>) {}

    /// Does the global operation, on the numbers of its source and its solution for so many cells.
    fn solve(&mut self, _time: f64, _cells: usize, _: [&mut [E::Number]; 2]) {}
}

impl<W: Real, E: Element<W>, const D: usize, C, S> List<W, E, D, C, S> for () {}

impl<W: Real, E: Element<W>, const D: usize, C, S, const OWN: usize, K, Rest> List<W, E, D, C, S>
    for With<OWN, K, Rest>
where
    K: Passes<W, E, D, C, S>,
    Rest: List<W, E, D, C, S>,
{
    const EXTENTS: [Option<Extent>; 6] = {
        let mut all = Rest::EXTENTS;
        assert!(
            all[OWN].is_none(),
            "a simulation takes one limiter, wave speed, list of totals, operation and region: do the work of both in one"
        );
        let fields = if OWN == CORRECTION || OWN == REGION {
            K::GIVEN
        } else {
            <K::Result as Element<W>>::FIELDS
        };
        all[OWN] = Some(Extent { fields, reach: K::REACH });
        all
    };

    const LAYER: Option<[Extent; 2]> = if OWN == REGION { K::SETS } else { Rest::LAYER };

    #[inline(always)]
    fn flow<Walls: Flag>(
        &self,
        flow: &Flow<f64, W>,
        stages: &[S],
        walls: &[[isize; 3]],
        visitor: impl Visitor<W, E::Number>,
    ) {
        if const { OWN == REGION } {
            self.0.flow::<Walls>(flow, stages, walls, visitor)
        } else {
            self.1.flow::<Walls>(flow, stages, walls, visitor)
        }
    }

    #[inline(always)]
    fn run<const ROLE: usize>(&self, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        if const { ROLE == OWN } {
            self.0.last(time, stage, visitor)
        } else {
            self.1.run::<ROLE>(time, stage, visitor)
        }
    }

    fn solve(&mut self, time: f64, cells: usize, numbers: [&mut [E::Number]; 2]) {
        if OWN == CORRECTION {
            self.0.solve(time, cells, numbers)
        } else {
            self.1.solve(time, cells, numbers)
        }
    }
}
