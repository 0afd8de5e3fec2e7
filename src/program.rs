//! The operations that a generated step is made of. Each traversal implements them.

use crate::coefficient::{Coefficient, Real};
use crate::scalar::{Element, Time};

/// A register's number. Register 0 is the state.
#[derive(Clone, Copy, Debug)]
pub struct Register(pub usize);

/// How an evaluation `k = f(src)` changes its destination.
#[derive(Clone, Copy, Debug)]
pub enum Update<W> {
    /// `dst = w k`.
    Set(W),
    /// `dst += w k`.
    Add(W),
    /// `dst = src + w k`.
    Start(W),
    /// `dst = beta dst + w k`, as `(beta, w)`.
    Blend(W, W),
}

/// How one register changes another.
#[derive(Clone, Copy, Debug)]
pub enum Mix<W> {
    /// `dst = w src`.
    Set(W),
    /// `dst += w src`.
    Add(W),
    /// `dst = src + w dst`.
    Rebase(W),
    /// `dst = w (dst + src)`.
    Mean(W),
}

impl<C: Coefficient> Update<C> {
    /// The weights for a step of size `h`.
    #[inline(always)]
    pub(crate) fn sized<T: Time>(self, h: T) -> Update<T> {
        match self {
            Self::Set(w) => Update::Set(h * w.value()),
            Self::Add(w) => Update::Add(h * w.value()),
            Self::Start(w) => Update::Start(h * w.value()),
            Self::Blend(beta, w) => Update::Blend(beta.value(), h * w.value()),
        }
    }
}

impl<C: Coefficient> Mix<C> {
    #[inline(always)]
    pub(crate) fn rounded<T: Time>(self) -> Mix<T> {
        match self {
            Self::Set(w) => Mix::Set(w.value()),
            Self::Add(w) => Mix::Add(w.value()),
            Self::Rebase(w) => Mix::Rebase(w.value()),
            Self::Mean(w) => Mix::Mean(w.value()),
        }
    }
}

/// A loop over cells, which an operation runs with its formula.
///
/// The choice of formula thus stays outside the loop, and every traversal does the same
/// arithmetic, which is why their results agree bit for bit.
pub(crate) trait Pass<E> {
    /// `formula(dst, src, k)` is the new value of a cell.
    fn run(self, formula: impl Fn(E, E, E) -> E);
}

impl<T: Time> Update<T> {
    #[inline(always)]
    pub(crate) fn apply<E: Element<T>>(self, pass: impl Pass<E>) {
        match self {
            Self::Set(w) => pass.run(move |_, _, k| k.times(w)),
            Self::Add(w) => pass.run(move |dst, _, k| dst.plus(k.times(w))),
            Self::Start(w) => pass.run(move |_, src, k| src.plus(k.times(w))),
            Self::Blend(beta, w) => pass.run(move |dst, _, k| dst.times(beta).plus(k.times(w))),
        }
    }
}

impl<T: Time> Mix<T> {
    #[inline(always)]
    pub(crate) fn apply<E: Element<T>>(self, pass: impl Pass<E>) {
        match self {
            Self::Set(w) => pass.run(move |_, src, _| src.times(w)),
            Self::Add(w) => pass.run(move |dst, src, _| dst.plus(src.times(w))),
            Self::Rebase(w) => pass.run(move |dst, src, _| src.plus(dst.times(w))),
            Self::Mean(w) => pass.run(move |dst, src, _| dst.plus(src).times(w)),
        }
    }
}

/// What generated code calls, once for each operation. Below, `k = h f(t + clock h, src)`.
pub trait Registers<C: Coefficient> {
    /// Evaluates f on `src`, and updates `dst`.
    fn evaluate(&mut self, dst: Register, update: Update<C>, src: Register, clock: C);
    /// Updates `dst` from `src`.
    fn mix(&mut self, dst: Register, mix: Mix<C>, src: Register);

    /// `dst = w k`.
    #[inline(always)]
    fn set_f(&mut self, dst: Register, w: C, src: Register, clock: C) {
        self.evaluate(dst, Update::Set(w), src, clock);
    }
    /// `dst += w k`.
    #[inline(always)]
    fn add_f(&mut self, dst: Register, w: C, src: Register, clock: C) {
        self.evaluate(dst, Update::Add(w), src, clock);
    }
    /// `dst -= w k`.
    #[inline(always)]
    fn subtract_f(&mut self, dst: Register, w: C, src: Register, clock: C) {
        self.evaluate(dst, Update::Add(w.negated()), src, clock);
    }
    /// `dst = src + w k`.
    #[inline(always)]
    fn start_f(&mut self, dst: Register, w: C, src: Register, clock: C) {
        self.evaluate(dst, Update::Start(w), src, clock);
    }
    /// `dst = w dst + k`.
    #[inline(always)]
    fn blend_f(&mut self, dst: Register, w: C, src: Register, clock: C) {
        self.evaluate(dst, Update::Blend(w, C::exact(Real::ONE)), src, clock);
    }
    /// `dst = w src`.
    #[inline(always)]
    fn set(&mut self, dst: Register, w: C, src: Register) {
        self.mix(dst, Mix::Set(w), src);
    }
    /// `dst += w src`.
    #[inline(always)]
    fn add(&mut self, dst: Register, w: C, src: Register) {
        self.mix(dst, Mix::Add(w), src);
    }
    /// `dst = src + w dst`.
    #[inline(always)]
    fn rebase(&mut self, dst: Register, w: C, src: Register) {
        self.mix(dst, Mix::Rebase(w), src);
    }
    /// `dst = (dst + src)/2`.
    #[inline(always)]
    fn mean(&mut self, dst: Register, src: Register) {
        self.mix(dst, Mix::Mean(C::exact(Real::HALF)), src);
    }
    /// Leaves the mean of registers 0 and 1 in the first, and their difference in the second.
    #[inline(always)]
    fn mean_and_difference(&mut self) {
        self.rebase(Register(1), C::exact(Real::ONE).negated(), Register(0));
        self.add(Register(0), C::exact(Real::HALF).negated(), Register(1));
    }
}

/// One of a scheme's lists of operations, as a type.
pub trait Program {
    type Coefficient: Coefficient;
    /// The register that holds a result besides the state.
    const SECOND: Option<usize> = None;
    fn run(r: &mut impl Registers<Self::Coefficient>);
}

/// A plain step of `S`.
pub struct Step<S>(S);

impl<S: crate::Scheme> Program for Step<S> {
    type Coefficient = S::Coefficient;
    #[inline(always)]
    fn run(r: &mut impl Registers<S::Coefficient>) {
        S::step(r);
    }
}
