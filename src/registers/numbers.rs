//! The operations as plain numbers, once the step is known.

use crate::program::{Interval, Slope, Stage, Sum, TERMS, Weight};
use crate::scalar::Time;
use core::fmt;

/// Where a step lies. It turns an operation's coefficients into numbers of the type `T`.
///
/// `T` is `f32`, `f64` or another [`Real`](crate::Real). A scheme with complex coefficients needs `ComplexTime`,
/// and the methods that take a step panic if such a coefficient meets a real one.
#[derive(Clone, Copy)]
pub struct Step<T: Time>(pub(super) Interval<T::Real>);

impl<T: Time> Step<T> {
    /// The step of size `h` from the time `t`.
    pub fn new(t: T::Real, h: T::Real) -> Self {
        Self(Interval::new(t, h))
    }

    /// The time at which it starts.
    pub fn start(self) -> T::Real {
        self.0.start
    }

    /// Its size, which is negative in a run backwards.
    pub fn size(self) -> T::Real {
        self.0.h
    }

    #[track_caller]
    fn checked(self, weight: &Weight) -> &Weight {
        crate::program::weight::check::<T>(matches!(weight, Weight::Complex(..)));
        weight
    }
}

impl<T: Time<Real: fmt::Debug>> fmt::Debug for Step<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("start", &self.start()).field("size", &self.size()).finish()
    }
}

/// `weight * register`, or `weight * (register - less)`.
///
/// Take the difference first, as written. That is what keeps a constant state exactly constant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term<T> {
    /// The factor.
    pub weight: T,
    /// The register that is read.
    pub register: usize,
    /// The register that is taken from it.
    pub less: Option<usize>,
}

impl Sum<'_> {
    /// The most terms that a sum has.
    pub const MAX_TERMS: usize = TERMS + 2;

    /// The register that is written.
    pub fn target(&self) -> usize {
        self.0
    }

    /// What is added up. There may be none, and then the sum is zero.
    ///
    /// Add them in this order, and a stage's slope last, to get the bits that dsplit's own states get.
    pub fn terms<T: Time>(&self, step: Step<T>) -> impl Iterator<Item = Term<T>> {
        let (corrections, kept) = self.split();
        let whole = |weight, register| Term { weight, register, less: None };
        let corrections = corrections.iter().map(move |term| {
            let (weight, register, less) = term.parts();
            Term { weight: step.checked(weight).value(), register, less }
        });
        let base = self.1.map(|base| whole(T::from_real(num_traits::one()), base));
        let kept = kept.map(|(weight, register)| {
            whole(T::from_real(step.size()) * step.checked(weight).value(), register)
        });
        corrections.chain(base).chain(kept)
    }
}

impl<'a> Stage<'a> {
    /// What the slope is added to, and where the result goes.
    pub fn sum(&self) -> &Sum<'a> {
        &self.0
    }

    /// The register that f is evaluated on.
    pub fn source(&self) -> usize {
        self.1.source()
    }

    /// The time at which f is evaluated.
    pub fn time<T: Time>(&self, step: Step<T>) -> T {
        step.0.time(step.checked(self.1.clock()))
    }

    /// What multiplies f.
    pub fn gain<T: Time>(&self, step: Step<T>) -> T {
        if let Slope::F(weight, ..) = &self.1 {
            step.checked(weight);
        }
        self.1.gain(T::from_real(step.size()))
    }
}
