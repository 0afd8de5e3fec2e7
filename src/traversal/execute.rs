//! Running a scheme's programs on a form.

use super::largest::Allowances;
use super::scratch::WorkVectors;
use super::threads::copy;
use super::{Frame, RealOf, Traverse, sweep};
use crate::error::{ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::program::{Chosen, DynProgram, Interval, Program};
use crate::scheme::Scheme;
use crate::state::State;

/// The most steps that share a pass over memory.
pub(crate) const FUSED: usize = 32;

/// Where a trial has left its error estimates.
#[derive(Clone, Copy)]
pub enum Estimates {
    /// In these registers.
    Written(&'static [usize]),
    /// Nowhere: this is the largest share of its allowance that each takes, in this process.
    Measured([f32; 2]),
}

/// What a tiled form will do.
#[cfg(feature = "alloc")]
pub struct Survey {
    pub summary: dsplit_tiles::Summary,
    /// Which of the three axes it has.
    pub axes: &'static [usize],
    /// The steps that share a pass.
    pub steps: usize,
    /// The kernels that could be timed, with whether each was vectorised.
    pub kernels: alloc::vec::Vec<(dsplit_tiles::Kernel, bool)>,
    pub simd: crate::simd::Simd,
    /// Whether a form around it asks for one evaluation at a time.
    pub wrapped: bool,
}

/// A program that it is asked about.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub struct Surveyed<'a> {
    pub program: &'a DynProgram,
    /// Whether the norm is taken in the tile.
    pub norm: bool,
    /// Whether nothing looks between its steps.
    pub fusible: bool,
}

/// How steps follow each other.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub enum Steps {
    /// At a fixed pace, where a watcher may see each one.
    Fixed { watched: bool },
    /// After a look ahead at their waves.
    Foreseen,
    /// After a trial, or with compensation.
    Other,
}

/// How a form's programs are run. The defaults are those of a sweep.
pub trait Execute: Traverse {
    /// Whether `fusion` can be more than 1.
    const FUSES: bool = false;
    /// Whether `hand_over` makes two registers change places.
    const SWAPS: bool = false;

    /// Takes note of the scheme, or refuses it. Comes before any step of a call.
    #[inline(always)]
    fn choose<S: Scheme>(&mut self, _chosen: Chosen) -> Result<(), Unsuited> {
        Ok(())
    }

    /// What a program of so many evaluations adds to the run's count.
    #[inline(always)]
    fn cost(evaluations: usize) -> u64 {
        evaluations as u64
    }

    /// Allocates what running a program will need, once the set-up has been checked.
    #[inline(always)]
    fn reserve(&mut self, _program: &DynProgram) -> Fallible<Self> {
        Ok(())
    }

    /// Refuses now what its parts would refuse in this step, and gets the memory for them.
    #[cfg(feature = "alloc")]
    fn prepare(
        &mut self,
        _step: Interval<RealOf<Self>>,
        _x: &mut Self::Argument,
    ) -> Fallible<Self> {
        Ok(())
    }

    /// How it would run a program from this time and state, or else one evaluation. Only a tiled form says.
    #[cfg(feature = "alloc")]
    fn survey(
        &mut self,
        _program: Option<Surveyed<'_>>,
        _t: RealOf<Self>,
        _x: &mut Self::Argument,
    ) -> Option<Survey> {
        None
    }

    /// The whole states that it holds for such steps, once it has been surveyed.
    #[cfg(feature = "alloc")]
    fn held(&self, _steps: Steps) -> f64 {
        0.0
    }

    /// Runs a program. Returns whether this process's state is finite, if that came to light.
    #[inline(always)]
    fn run<P: Program, R: State<Self::Argument>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        frame: Frame<'_, Self::Argument, R>,
    ) -> Fallible<Self, Option<bool>> {
        sweep::<P, Self, R>(self, self.threads(), step, frame)
    }

    /// Whether the last run, which failed in this way, had changed the state.
    #[inline(always)]
    fn is_lost(&self, _failure: &ErrorKind<Self::Failure>) -> bool {
        true
    }

    /// Takes a fixed step on a form that has [`flows`](super::Traits::flows), and merges them with those of the steps beside it.
    /// The last two say whether another step follows, and whether a watcher sees this one.
    #[cfg(feature = "alloc")]
    fn merged(
        &mut self,
        _step: Interval<RealOf<Self>>,
        _x: &mut Self::Argument,
        _remainder: &mut crate::progress::remainder::Remainder<RealOf<Self>>,
        [_goes_on, _watched]: [bool; 2],
    ) -> Fallible<Self, bool> {
        Err(ErrorKind::Unsuited(Unsuited::NotSplitting))
    }

    /// How many steps of a program are best run together, where nothing looks between them. It is a power of two.
    #[inline(always)]
    fn fusion(&mut self, _program: &DynProgram) -> usize {
        1
    }

    /// Runs up to that many. Returns the first whose result is not finite.
    #[inline(always)]
    fn fused<S: Scheme>(
        &mut self,
        _chosen: Chosen,
        _steps: &[Interval<RealOf<Self>>],
        _x: &mut Self::Argument,
    ) -> Fallible<Self, Option<usize>> {
        Ok(Some(0))
    }

    /// Moves the state to the `past` register before a trial, or back to undo one.
    #[inline(always)]
    fn hand_over<'a>(&self, to: &mut &'a mut Self::Argument, from: &mut &'a mut Self::Argument) {
        copy(self.threads(), *to, *from);
    }

    /// Runs a trial from the state that has been handed over, and leaves its result in `x`.
    /// It measures its estimates only if it is given an `allowance`.
    #[inline(always)]
    fn trial<P: Program, R: State<Self::Argument>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        (x, vectors): (&mut Self::Argument, &mut WorkVectors<'_, R, Self::Argument>),
        _allowance: Allowances<'_, RealOf<Self>>,
    ) -> Fallible<Self, Estimates> {
        let errors = P::code(vectors.chosen).errors;
        self.run::<P, R>(step, vectors.frame::<P>(x)).map(|_| Estimates::Written(errors))
    }

    /// Estimates the error of a [`release`](super::release) in the trial that has just been run, from one evaluation, if it can.
    #[inline(always)]
    fn release<R: State<Self::Argument>>(
        &mut self,
        _step: Interval<RealOf<Self>>,
        _registers: (&mut Self::Argument, &mut WorkVectors<'_, R, Self::Argument>),
        _allowance: Allowances<'_, RealOf<Self>>,
    ) -> Fallible<Self, Option<Estimates>> {
        Ok(None)
    }
}
