//! The two operations that every step is made of.

use super::{Update, Weight};
use crate::scalar::Time;

/// The most corrections in one sum.
pub(crate) const TERMS: usize = 8;

/// Numbered copies of a state, on which a scheme's [`step`](crate::Scheme::step) calls its operations.
///
/// Register 0 holds the state before a step and after it, and what the others hold then does not matter.
/// The operations come in the order in which they must take effect. They return nothing, so a device
/// can queue them. After one has failed, remember that and ignore the rest.
///
/// The [module](crate::registers) has an example.
pub trait Registers {
    /// Sets a register to a sum of registers and one evaluation of f.
    ///
    /// The register that f reads is never the one that is written, so one loop over the cells can do it all.
    fn stage(&mut self, stage: &Stage<'_>);

    /// Sets a register to a sum of registers.
    fn combine(&mut self, sum: &Sum<'_>);

    /// As `stage`, with the transposed derivative of f at the register `at` in place of f. Only a reverse step calls it.
    /// The products with respect to f's parameters take the gain times the `scale`.
    #[doc(hidden)]
    #[cfg(feature = "gradient")]
    fn transposed(&mut self, _stage: &Stage<'_>, _at: usize, _scale: &Weight) {}
}

impl<R: Registers + ?Sized> Registers for &mut R {
    #[inline(always)]
    fn stage(&mut self, stage: &Stage<'_>) {
        R::stage(self, stage);
    }

    #[inline(always)]
    fn combine(&mut self, sum: &Sum<'_>) {
        R::combine(self, sum);
    }

    #[cfg(feature = "gradient")]
    #[inline(always)]
    fn transposed(&mut self, stage: &Stage<'_>, at: usize, scale: &Weight) {
        R::transposed(self, stage, at, scale);
    }
}

/// A correction in a sum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    /// `weight * register`.
    Scaled(Weight, usize),
    /// `weight * (register - register)`.
    Difference(Weight, usize, usize),
    /// `weight h` times a register that holds a bare slope. It comes last, and never in a stage.
    Kept(Weight, usize),
}

/// A sum of registers, and the register that it goes to. That may be among those it reads.
///
/// Generated code writes it as `Sum(target, base, corrections)`.
// The corrections are added first, then the base, and then any slope. Every executor keeps that order, and
// none fuses a multiplication with an addition. That is why their results agree bit for bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sum<'a>(
    #[doc(hidden)] pub usize,
    #[doc(hidden)] pub Option<usize>,
    #[doc(hidden)] pub &'a [Term],
);

/// An evaluation of f.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slope {
    /// `weight h f(t + clock h, register)`, as `(weight, clock, register)`.
    F(Weight, Weight, usize),
    /// `f(t + clock h, register)` alone, which serves a step of any size.
    Bare(Weight, usize),
}

/// A [`Sum`] with `gain * f(time, source)` added to it.
///
/// Generated code writes it as `Stage(sum, F(weight, clock, source))`, where the gain is `weight * h` and
/// the time is `t + clock * h`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stage<'a>(#[doc(hidden)] pub Sum<'a>, #[doc(hidden)] pub Slope);

impl Term {
    /// The weight, the register, and the one taken from it.
    #[inline(always)]
    pub(crate) const fn parts(&self) -> (&Weight, usize, Option<usize>) {
        match self {
            Self::Scaled(weight, register) | Self::Kept(weight, register) => {
                (weight, *register, None)
            }
            Self::Difference(weight, register, less) => (weight, *register, Some(*less)),
        }
    }
}

impl<'a> Sum<'a> {
    /// The corrections that come before the base, and a kept slope that comes after it.
    #[inline(always)]
    pub(crate) const fn split(&self) -> (&'a [Term], Option<(&'a Weight, usize)>) {
        match self.2 {
            [before @ .., Term::Kept(weight, register)] => (before, Some((weight, *register))),
            all => (all, None),
        }
    }
}

impl Slope {
    /// The register that f is evaluated on.
    #[inline(always)]
    pub(crate) const fn source(&self) -> usize {
        let (Self::F(_, _, source) | Self::Bare(_, source)) = self;
        *source
    }

    /// Its time, in steps.
    #[inline(always)]
    pub(crate) const fn clock(&self) -> &Weight {
        let (Self::F(_, clock, _) | Self::Bare(clock, _)) = self;
        clock
    }

    /// What multiplies f in a step of `h`.
    #[inline(always)]
    pub(crate) fn gain<W: Time>(&self, h: W) -> W {
        match self {
            Self::F(weight, ..) => h * weight.value(),
            Self::Bare(..) => W::from_real(num_traits::one()),
        }
    }
}

impl Stage<'_> {
    /// The stage as one of the common updates, if it is one and reads no third register.
    #[inline(always)]
    pub(crate) fn update<W: Time>(&self, gain: W) -> Option<Update<W>> {
        let Sum(dst, base, terms) = self.0;
        let src = self.1.source();
        Some(match (base, terms) {
            (None, []) => Update::Set(gain),
            (Some(base), []) if base == dst => Update::Add(gain),
            (Some(base), []) if base == src => Update::Start(gain),
            (None, [Term::Scaled(w, own)]) if *own == dst => Update::Blend(w.value(), gain),
            (Some(base), [Term::Difference(w, own, less)])
                if *own == dst && *less == src && base == src =>
            {
                Update::Leap(w.value(), gain)
            }
            _ => return None,
        })
    }
}
