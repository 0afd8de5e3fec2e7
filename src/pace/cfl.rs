//! Steps chosen by the fastest wave.

use super::{Pace, Pacer};
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::progress::{Progress, clock::Clock, leg::Leg};
use crate::scalar::{Real, abs, from_f32, from_f64, is_finite};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::{Proposal, Stepper, compensation::Summed};
use crate::traversal::{HasWaves, RealOf, System};

/// The pace that [`cfl`] makes.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Cfl<T> {
    number: T,
    largest: Option<T>,
}

/// Steps of `number` over the largest wave speed in the state that each step starts from.
///
/// The speed is in cells per unit of time, and comes from the right-hand side: see [`Waves`](crate::rhs::Waves). No
/// step is longer than that. Where nothing moves, one step goes to the end, so give a problem that
/// a source sets in motion a [`max_step`](Cfl::max_step).
pub const fn cfl<T>(number: T) -> Cfl<T> {
    Cfl { number, largest: None }
}

impl<T> Cfl<T> {
    /// Never goes above this size.
    pub fn max_step(self, size: T) -> Self {
        Self { largest: Some(size), ..self }
    }
}

impl<T> Sealed for Cfl<T> {}

impl<S: Scheme, F: System + HasWaves> Pace<S, F> for Cfl<RealOf<F>> {
    type Pacer = Self;
    type Jumps = [RealOf<F>; 0];

    fn begin<R: State<F::Vector>>(self, _: &mut Stepper<'_, S, F, R>) -> Fallible<F, Self::Pacer> {
        let zero = num_traits::zero();
        if !(is_finite(self.number)
            && self.number > zero
            && self.largest.is_none_or(|size| size > zero))
        {
            return Err(ErrorKind::InvalidStep);
        }
        Ok(self)
    }
}

impl<T: Real> Cfl<T> {
    /// Where the step from `t` ends.
    fn target(&self, t: T, end: T, fastest: T) -> T {
        let remaining = end - t;
        let size = if fastest > T::zero() { self.number / fastest } else { abs(remaining) };
        let size = self.largest.filter(|&largest| largest < size).unwrap_or(size);
        match () {
            () if size >= abs(remaining) => end,
            // Two half steps are better than a whole one and a sliver.
            () if size + size > abs(remaining) => t + remaining * from_f32(0.5),
            () => t + if remaining < T::zero() { -size } else { size },
        }
    }
}

impl<S: Scheme, F: System + HasWaves> Pacer<S, F> for Cfl<RealOf<F>> {
    type Method = Summed<false>;
    type Terms = ();
    /// Where the step starts and ends.
    type Tries = [RealOf<F>; 2];

    fn aim(&mut self, _: &Progress<RealOf<F>>, _: &Leg<RealOf<F>>) -> Fallible<F> {
        Ok(())
    }

    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Tries> {
        let (t, fastest) = (stepper.now(), stepper.f.fastest_wave());
        if !fastest.is_finite() {
            return Err(ErrorKind::WaveSpeed);
        }
        let target = self.target(t, stepper.leg.end, from_f64(fastest));
        if target == t {
            return Err(ErrorKind::StepTooSmall);
        }
        if !is_finite(target - t) {
            return Err(ErrorKind::InvalidTime);
        }
        Ok([t, target])
    }

    fn propose<'a>(
        &'a mut self,
        &mut [t, target]: &'a mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<'a, RealOf<F>, ()>> {
        Ok(Proposal { step: leg.step(t, target - t), after: Clock::at(target), terms: &() })
    }
}
