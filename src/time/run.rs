//! An integrator in motion: its parts, with the registers that they have been lent.

use super::Clock;
use super::fixed::Stride;
use crate::program::{Program, Step};
use crate::rhs::{Fallible, RealOf, Rhs, anywhere};
use crate::scalar::Real;
use crate::state::{Spares, State};
use crate::traversal::cells::{all_finite, clear};
use crate::traversal::sweep::Frame;
use crate::{ErrorKind, Scheme};
use core::marker::PhantomData;

/// The work done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Stats {
    /// Steps taken and kept.
    pub steps: u64,
    /// Trial steps that were rejected.
    pub rejected: u64,
    /// Evaluations of the right-hand side on a whole state, for any purpose.
    pub evaluations: u64,
}

impl Stats {
    pub(super) const ZERO: Self = Self { steps: 0, rejected: 0, evaluations: 0 };
}

/// What lasts from one call to the next, besides the state.
#[derive(Clone, Copy, Debug)]
pub struct Progress<T> {
    pub clock: Clock<T>,
    pub stats: Stats,
    /// The size that error control would try next.
    pub proposal: Option<T>,
    pub damaged: bool,
}

impl<T: Real> Progress<T> {
    pub(crate) const fn at(time: T) -> Self {
        Self { clock: Clock::at(time), stats: Stats::ZERO, proposal: None, damaged: false }
    }
}

pub struct Run<'a, S, F: Rhs, R> {
    pub f: &'a mut F,
    pub x: &'a mut F::Vector,
    pub spares: Spares<'a, R>,
    pub progress: &'a mut Progress<RealOf<F>>,
    pub scheme: PhantomData<S>,
}

impl<S: Scheme, F: Rhs, R: State<F::Vector>> Run<'_, S, F, R> {
    #[inline(always)]
    pub(crate) fn now(&self) -> RealOf<F> {
        self.progress.clock.time()
    }

    /// Forgets what compensated summation owes to a state that has been replaced.
    pub(crate) fn drop_carry(&mut self) {
        if let Some(carry) = &mut self.spares.carry {
            clear::<F::Time, F::Vector>(carry.vector_mut());
        }
    }

    /// Runs one of the scheme's programs on the state. Returns whether it is finite, if that is known.
    #[inline(always)]
    pub(crate) fn execute<P: Program>(
        &mut self,
        t: RealOf<F>,
        h: RealOf<F>,
    ) -> Fallible<F, Option<bool>> {
        self.count();
        self.f.run::<P, R>(t, h, Frame::new(self.x, &mut self.spares))
    }

    #[inline(always)]
    pub(crate) fn count(&mut self) {
        self.progress.stats.evaluations =
            self.progress.stats.evaluations.wrapping_add(S::EVALUATIONS as u64);
    }

    #[inline(always)]
    pub(crate) fn accept(&mut self, clock: Clock<RealOf<F>>) {
        self.progress.clock = clock;
        self.progress.stats.steps = self.progress.stats.steps.wrapping_add(1);
    }

    /// Takes a step, unless it leaves the state broken.
    #[inline(always)]
    pub(crate) fn stride(&mut self, stride: &Stride<RealOf<F>>) -> Fallible<F> {
        let outcome = self.execute::<Step<S>>(stride.t, stride.h);
        self.conclude(outcome, stride.after)
    }

    #[inline(always)]
    pub(crate) fn conclude(
        &mut self,
        outcome: Fallible<F, Option<bool>>,
        after: Clock<RealOf<F>>,
    ) -> Fallible<F> {
        let finite = outcome.inspect_err(|_| self.progress.damaged = true)?;
        if anywhere(self.f, !finite.unwrap_or_else(|| all_finite::<F::Time, _>(self.x))) {
            return Err(ErrorKind::NotFinite);
        }
        self.accept(after);
        Ok(())
    }
}

/// A spare register that the run asked for. The error cannot happen, and keeps a panic out of firmware.
#[inline(always)]
pub(crate) fn lent<'a, V: ?Sized, R: State<V>, E>(
    spare: &'a mut Option<&mut R>,
) -> Result<&'a mut V, ErrorKind<E>> {
    spare
        .as_deref_mut()
        .map(R::vector_mut)
        .ok_or(ErrorKind::TooFewRegisters { needed: 1, given: 0 })
}
