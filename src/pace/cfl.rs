//! Steps chosen by the fastest wave.

use super::{News, Pace, Pacer};
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::progress::{Progress, clock::Clock, leg::Leg};
use crate::scalar::{Real, abs, from_f32, from_f64, is_finite};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::{Plain, Proposal, Series, Stepper};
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

pub struct CflPacer<T> {
    pace: Cfl<T>,
    done: bool,
    method: Plain,
}

impl<T> Sealed for Cfl<T> {}

impl<S: Scheme, F: System + HasWaves> Pace<S, F> for Cfl<RealOf<F>> {
    type Pacer = CflPacer<RealOf<F>>;

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        let zero = num_traits::zero();
        if !(is_finite(self.number)
            && self.number > zero
            && self.largest.is_none_or(|size| size > zero))
        {
            return Err(ErrorKind::InvalidStep);
        }
        Ok(CflPacer { pace: self, done: stepper.now() == stepper.leg.end, method: Plain })
    }
}

impl<T: Real> CflPacer<T> {
    /// Where the step from `t` ends.
    fn target(&self, t: T, end: T, fastest: T) -> T {
        let remaining = end - t;
        let size = if fastest > T::zero() { self.pace.number / fastest } else { abs(remaining) };
        let size = self.pace.largest.filter(|&largest| largest < size).unwrap_or(size);
        match () {
            () if size >= abs(remaining) => end,
            // Two half steps are better than a whole one and a sliver.
            () if size + size > abs(remaining) => t + remaining * from_f32(0.5),
            () => t + if remaining < T::zero() { -size } else { size },
        }
    }
}

impl<S: Scheme, F: System + HasWaves> Pacer<S, F> for CflPacer<RealOf<F>> {
    type Method = Plain;
    /// Where the step starts and ends.
    type Tries = [RealOf<F>; 2];

    fn method(&mut self) -> &mut Plain {
        &mut self.method
    }

    fn is_done(&self) -> bool {
        self.done
    }

    fn aim<R: State<F::Vector>>(&mut self, stepper: &mut Stepper<'_, S, F, R>) -> Fallible<F> {
        self.done = stepper.now() == stepper.leg.end;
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
        self.done = target == stepper.leg.end;
        Ok([t, target])
    }

    fn propose(
        &mut self,
        &mut [t, target]: &mut Self::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<RealOf<F>>> {
        Ok(Proposal {
            step: leg.step(t, target - t),
            after: Clock::at(target),
            series: Series::Outside,
        })
    }

    fn hear(&mut self, news: News, _: &mut Progress<RealOf<F>>) {
        self.done &= !news.cut;
    }
}
