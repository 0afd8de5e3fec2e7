//! Runs of a given length, whose steps do not depend on how coarse the clock has become.

use super::drive::{Sizes, needs};
use super::{Integrator, evolve::evolve, mistakes::Runs};
use crate::control::Accuracy;
use crate::error::Error;
use crate::pace::{self, Pace, fixed::Unwatched};
use crate::progress::clock::Clock;
use crate::scheme::{Adaptive, SchemeChoice};
use crate::state::State;
use crate::traversal::scratch::Scratch;
use crate::traversal::{RealOf, System};
use num_traits::zero;

impl<S, Given, F, X, P> Integrator<S, Given, X, P>
where
    S: SchemeChoice + Runs<Given, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    /// As [`advance`](Self::advance), for a `duration` in place of an end time. It is negative for a run backwards.
    ///
    /// The state moves by that duration however large the time is, and the clock keeps what it cannot show. Only the `t` that
    /// f is given is rounded. After a day, an `f32` shows the time in steps of 8 ms:
    ///
    /// ```
    /// use dsplit::{Integrator, rhs, schemes::Rk4};
    ///
    /// let mut run = Integrator::new(Rk4, rhs::returning(|_t: f32, _x: &f32| 1.0), 86_400.0, 0.0);
    /// for _ in 0..1000 {
    ///     run.advance_by(1e-3, 5e-4)?;
    /// }
    /// assert!((run.state() - 1.0).abs() < 1e-4 && run.time() == 86_401.0);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `advance`.
    pub fn advance_by(&mut self, duration: RealOf<F>, h: RealOf<F>) -> Result<(), Error<F::Error>> {
        self.run_by(duration, Unwatched(h))
    }

    /// Runs [`adapt`](Self::adapt) for a duration, which is right however large the time is.
    ///
    /// # Errors
    ///
    /// As for `adapt`.
    pub fn adapt_by<How>(
        &mut self,
        duration: RealOf<F>,
        accuracy: impl Accuracy<RealOf<F>, How>,
    ) -> Result<(), Error<F::Error>>
    where
        S::Scheme: Adaptive,
    {
        self.run_by(duration, pace::adaptive(accuracy))
    }

    /// Runs on a clock of its own from 0, and then counts what it has done as one step of the run's.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn run_by<C: Pace<S::Scheme, F>>(
        &mut self,
        duration: RealOf<F>,
        pace: C,
    ) -> Result<(), Error<F::Error>> {
        self.running::<Sizes<C, S::Scheme, F>, (), _>(
            needs::<S::Scheme, F, C, ()>(self.scheme.chosen()),
            #[cfg_attr(not(unoptimised), inline(always))]
            |stepper| {
                let mut clock = core::mem::replace(&mut stepper.progress.clock, Clock::at(zero()));
                stepper.leg.origin = clock.time();
                let outcome = evolve(stepper, pace, &mut (), duration);
                if stepper.now() != zero() {
                    clock.start(stepper.now());
                    clock.tick();
                }
                stepper.progress.clock = clock;
                outcome.map(|_| ())
            },
        )
    }
}
