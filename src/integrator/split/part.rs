//! One right-hand side of several, and how the user sets it up.

use super::super::suits;
use crate::control::Accuracy;
use crate::pace::adaptive::{Adaptive, Asked, adaptive};
use crate::progress::{Progress, Restart};
use crate::scheme::{self, Scheme, SchemeChoice};
use crate::stepper::trial::Trials;
use crate::traversal::tiled::trace::{HasTrace, Trace};
use crate::traversal::{HasCoefficients, HasInput, RealOf, System};
use alloc::vec::Vec;

/// A right-hand side `F` under the scheme `S`, as one of the parts that [`split`](super::split) joins.
///
/// `C` is its error control, if it is [`adaptive`](Self::adaptive). [`flow`](super::flow::flow) makes one from a closure of your own.
#[must_use]
pub struct Part<S, F: System, C = ()> {
    pub(super) scheme: S,
    pub(super) f: F,
    pub(super) control: C,
    pub(super) options: Options,
    /// Its own count of steps, their size, and what it knows of its spectral radius.
    pub(super) progress: Progress<RealOf<F>>,
    pub(super) kept: Vec<Restart<RealOf<F>>>,
    /// The most stages that it has the memory for.
    pub(super) reserved: Option<u16>,
    /// The longest step that it is known to accept, whatever the state.
    pub(super) accepts: Option<f64>,
}

/// What the user has said of a part.
#[derive(Clone, Copy)]
pub struct Options {
    pub substeps: usize,
    pub diffusive: bool,
    pub proportional: bool,
}

/// A part that takes one step of `scheme` in each of its turns.
pub fn part<S: SchemeChoice, F: System>(scheme: S, f: F) -> Part<S, F> {
    const { assert!(suits::<S::Scheme, F>(), "the state is `f32`, so take `t` as an `f32` too") };
    Part::new(scheme, f, S::Scheme::FAMILY.is_some())
}

impl<S, F: System> Part<S, F> {
    pub(super) fn new(scheme: S, f: F, stabilised: bool) -> Self {
        let options = Options { substeps: 1, diffusive: stabilised, proportional: false };
        let progress = Progress::new(num_traits::zero(), stabilised);
        Self {
            scheme,
            f,
            control: (),
            options,
            progress,
            kept: Vec::new(),
            reserved: None,
            accepts: None,
        }
    }

    /// Chooses its own substeps in each turn, by their error. The first of a turn has the size that the last turn proposed.
    ///
    /// `accuracy` is a [`Tolerance`](crate::Tolerance) or a [`Control`](crate::Control), whose limit on steps is for one turn.
    /// It bounds the error within this part, and not that of the splitting.
    ///
    /// ```
    /// use dsplit::schemes::{Rk4, Strang2, Tsitouras5};
    /// use dsplit::{Integrator, Tolerance, rhs};
    ///
    /// let slow = rhs::part(Rk4, rhs::returning(|_t: f64, x: &f64| -x));
    /// let fast = rhs::part(Tsitouras5, rhs::returning(|t: f64, x: &f64| 40.0 * (40.0 * t).cos() * x));
    /// let fast = fast.adaptive(Tolerance { relative: 1e-10, absolute: 1e-10 });
    /// let mut run = Integrator::new(Strang2, rhs::split((slow, fast)), 0.0, 1.0);
    /// run.advance(1.0, 0.1)?;
    /// assert!((run.state() - (40.0_f64.sin() - 1.0).exp()).abs() < 1e-7);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    #[expect(clippy::type_complexity, reason = "it holds the type of the pace")]
    pub fn adaptive<A: Accuracy<RealOf<F>, How>, How>(
        self,
        accuracy: A,
    ) -> Part<S, F, Adaptive<RealOf<F>, A::Norm, Trials<Asked<RealOf<F>, A, How>>>>
    where
        S: SchemeChoice<Scheme: scheme::Adaptive>,
    {
        let Self { scheme, f, options, progress, kept, reserved, accepts, .. } = self;
        Part { scheme, f, control: adaptive(accuracy), options, progress, kept, reserved, accepts }
    }
}

impl<S, F: System, C> Part<S, F, C> {
    /// Takes so many equal steps in each turn, or one if that is 0. Its wave speed then counts for that much less.
    pub fn substeps(mut self, count: usize) -> Self {
        self.options.substeps = count.max(1);
        self
    }

    /// Refuses to run backwards in time, where diffusion would blow up. A part with a [`stabilised`](crate::stabilised) method always does.
    pub fn diffusive(mut self) -> Self {
        self.options.diffusive = true;
        self
    }

    /// As [`Integrator::trace`](crate::Integrator::trace), for this part's receivers and totals.
    pub fn trace(&self) -> &Trace<F::Recorded>
    where
        F: HasTrace,
    {
        self.f.trace()
    }

    /// As [`Integrator::input_mut`](crate::Integrator::input_mut).
    pub fn input_mut(&mut self) -> &mut F::Held
    where
        F: HasInput,
    {
        self.f.input_mut()
    }

    /// As [`Integrator::coefficients_mut`](crate::Integrator::coefficients_mut).
    pub fn coefficients_mut(&mut self) -> &mut [F::Kept]
    where
        F: HasCoefficients,
    {
        self.f.coefficients_mut()
    }
}
