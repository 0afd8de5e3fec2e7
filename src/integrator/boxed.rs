//! An integrator behind a pointer, whose type names neither its scheme nor its closure.

use super::Integrator;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Unsuited};
use crate::pace::adaptive;
use crate::progress::{Restart, Stats};
use crate::scalar::{Real, Time};
use crate::scheme::{SchemeChoice, derived};
use crate::sealed::Sealed;
use crate::state::State;
use crate::traversal::System;
use crate::traversal::scratch::Scratch;
use core::convert::Infallible;

/// Any [`Integrator`] with the state `X`, the time `T` and a right-hand side that fails with `E`.
///
/// A `Box<dyn DynIntegrator<X>>` can be the field of a struct. It costs one indirect call for each
/// method, and none for each step.
///
/// ```
/// use dsplit::{AnyScheme, DynIntegrator, Integrator, rhs};
///
/// struct Model {
///     run: Box<dyn DynIntegrator<Vec<f64>> + Send>,
/// }
///
/// let (scheme, rate): (AnyScheme, f64) = ("rk4".parse()?, 2.0);
/// let f = rhs::pointwise(move |_t: f64, x: &[f64], i: usize| -rate * x[i]);
/// let mut model = Model { run: Box::new(Integrator::new(scheme, f, 0.0, vec![1.0; 100])) };
/// model.run.advance(1.0, 0.01)?;
/// assert!((model.run.state()[0] - (-2.0_f64).exp()).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait DynIntegrator<X, T = f64, E = Infallible>: Sealed {
    /// See [`Integrator::try_step`].
    fn try_step(&mut self, h: T) -> Result<(), Error<E>>;
    /// See [`Integrator::advance`].
    fn advance(&mut self, end: T, h: T) -> Result<(), Error<E>>;
    /// See [`Integrator::adapt`]. A scheme without an estimate is [`ErrorKind::Unsuited`].
    fn adapt(&mut self, end: T, control: Control<T>) -> Result<(), Error<E>>;
    /// The time reached.
    fn time(&self) -> T;
    /// The state at that time.
    fn state(&self) -> &X;
    /// See [`Integrator::state_mut`].
    fn state_mut(&mut self) -> &mut X;
    /// The work done since construction.
    fn stats(&self) -> Stats;
    /// See [`Integrator::save`].
    fn save(&self) -> Restart<T>;
    /// See [`Integrator::restore`].
    fn restore(&mut self, saved: Restart<T>);
}

impl<S, F: System, X, P> Sealed for Integrator<S, F, X, P> {}

impl<S, F, X, P, T> DynIntegrator<X, T, F::Error> for Integrator<S, F, X, P>
where
    S: SchemeChoice,
    F: System<Clock: Time<Real = T>>,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
    T: Real,
{
    fn try_step(&mut self, h: T) -> Result<(), Error<F::Error>> {
        self.try_step(h)
    }

    fn advance(&mut self, end: T, h: T) -> Result<(), Error<F::Error>> {
        self.advance(end, h)
    }

    fn adapt(&mut self, end: T, control: Control<T>) -> Result<(), Error<F::Error>> {
        if derived!(S::Scheme, self.scheme.chosen(), |facts| facts.estimate.is_none()) {
            return Err(ErrorKind::Unsuited(Unsuited::NoEstimate).at(self.time()));
        }
        self.drive(end, adaptive::unproved(control), ()).map(|_| ())
    }

    fn time(&self) -> T {
        self.time()
    }

    fn state(&self) -> &X {
        self.state()
    }

    fn state_mut(&mut self) -> &mut X {
        self.state_mut()
    }

    fn stats(&self) -> Stats {
        self.stats()
    }

    fn save(&self) -> Restart<T> {
        self.save()
    }

    fn restore(&mut self, saved: Restart<T>) {
        self.restore(saved);
    }
}
