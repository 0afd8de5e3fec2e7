//! What f is: the user's closures, and for a grid its shape and edges.

pub(crate) mod accumulating;
pub(crate) mod driven;
pub(crate) mod filling;
pub(crate) mod local;
mod outcome;
pub(crate) mod pointwise;
pub(crate) mod returning;

use crate::error::ErrorKind;
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::state::{Vector, cells};

pub(crate) type Fallible<F, T = ()> = Result<T, ErrorKind<<F as Form>::Failure>>;

/// A way to evaluate f on a whole state.
pub trait Form: Sized {
    /// The type of `t`.
    type Clock: Time;
    /// The type that multiplies a component: the same, unless the clock is more precise.
    type Weight: Time;
    type Argument: Vector<Element: Element<Self::Weight>> + ?Sized;
    type Failure;
    /// Whether `evaluate` needs a buffer.
    const BUFFERED: bool = false;

    /// Evaluates f at `t` on the sink's argument, and hands it the slope.
    fn evaluate<Z: Sink<Self::Weight, Self::Argument>>(
        &mut self,
        t: Self::Clock,
        sink: Z,
        buffer: Option<&mut Self::Argument>,
    ) -> Fallible<Self>;
}

/// A form that needs nothing but sweeps on one thread.
pub trait Swept: Form {}

/// Takes a slope in whichever way a form has it. `None` cannot happen, and keeps a panic out of firmware.
pub trait Sink<W: Time, V: Vector<Element: Element<W>> + ?Sized>: Sized {
    /// Whether `shared` uses threads.
    #[cfg(feature = "rayon")]
    const THREADED: bool = false;

    /// The state to evaluate f on.
    fn argument(&mut self) -> Option<&mut V>;

    /// Registers 0 and 1, if it is part of a sweep.
    fn first_two(&mut self) -> Option<(&mut V, &mut V)> {
        None
    }

    /// Leaves the work to `work(update, dst, argument)`.
    fn delegate<O>(self, work: impl FnOnce(Update<W>, &mut V, &mut V) -> O) -> Option<O>;

    /// Takes it as a vector.
    #[inline(always)]
    fn whole(self, k: &V) {
        self.delegate(|update, dst, src| {
            let (scale, gain) = prepare(update, dst, src);
            cells::zip(dst, k, |dst, k| dst.times(scale).plus(k.times(gain)));
        });
    }

    /// Takes it as `k(argument, i)`, for a state that is a slice.
    #[inline(always)]
    fn each(self, mut k: impl FnMut(&[V::Element], usize) -> V::Element) {
        self.delegate(
            #[inline(always)]
            |update, dst, src| {
                let (dst, other) = dst.dense_mut().zip(src.dense())?;
                update.apply(dst, other, |i| k(other, i));
                Some(())
            },
        );
    }

    /// Takes the slope as `k(argument, i)`, for a `k` that any thread may call.
    #[inline(always)]
    fn shared(self, k: impl Fn(&[V::Element], usize) -> V::Element + Sync) {
        self.each(k);
    }
}

/// Does all of an update but the slope. What is left is `dst = scale * dst + gain * k`, as `(scale, gain)`.
#[inline(always)]
pub(crate) fn prepare<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
    update: Update<W>,
    dst: &mut V,
    src: &V,
) -> (W, W) {
    let (zero, one) = (W::from_real(num_traits::zero()), W::from_real(num_traits::one()));
    match update {
        // Zero times a stale NaN would still be NaN.
        Update::Set(_) => cells::clear::<W, V>(dst),
        Update::Start(_) => cells::copy(dst, src),
        Update::Leap(w, _) => cells::zip(dst, src, |dst, src| dst.minus(src).times(w).plus(src)),
        Update::Add(_) | Update::Blend(..) => {}
    }
    match update {
        Update::Set(gain) => (zero, gain),
        Update::Blend(scale, gain) => (scale, gain),
        _ => (one, update.gain()),
    }
}

/// One update of a vector from another.
pub(crate) struct Single<'a, W, V: ?Sized> {
    pub update: Update<W>,
    pub dst: &'a mut V,
    pub src: &'a mut V,
}

impl<W: Time, V: Vector<Element: Element<W>> + ?Sized> Sink<W, V> for Single<'_, W, V> {
    #[inline(always)]
    fn argument(&mut self) -> Option<&mut V> {
        Some(self.src)
    }

    #[inline(always)]
    fn delegate<O>(self, work: impl FnOnce(Update<W>, &mut V, &mut V) -> O) -> Option<O> {
        Some(work(self.update, self.dst, self.src))
    }
}
