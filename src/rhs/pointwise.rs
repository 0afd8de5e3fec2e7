//! The form for large systems with any coupling.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, RealOf, Rhs};
use crate::program::{Mix, Program, Update};
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::state::State;
use crate::traversal::cells::{self, Cells};
use crate::traversal::simd::along;
use crate::traversal::sweep::{Frame, sweep};
use core::marker::PhantomData;

/// The right-hand side that [`pointwise`] makes.
pub struct Pointwise<F, T, E, O = Plain<E>> {
    f: F,
    /// Whether the last operation left a finite state, if it looked.
    finite: Option<bool>,
    signature: Signature<T, E, O>,
}

/// `f(t, x, i)` gives component `i` of the derivative, which goes straight into the update.
///
/// ```
/// let bistable = dsplit::rhs::pointwise(|_t: f64, x: &[f64], i: usize| x[i] * (1.0 - x[i] * x[i]));
/// ```
pub const fn pointwise<F: FnMut(T, &[E], usize) -> E, T, E>(f: F) -> Pointwise<F, T, E> {
    Pointwise { f, finite: None, signature: PhantomData }
}

/// [`pointwise`], for an `f` that can fail. It is not called again after it has.
pub const fn try_pointwise<F, T, E, X>(f: F) -> Pointwise<F, T, E, Result<E, X>>
where
    F: FnMut(T, &[E], usize) -> Result<E, X>,
{
    Pointwise { f, finite: None, signature: PhantomData }
}

impl<F, T, E, O> Sealed for Pointwise<F, T, E, O> {}

impl<F, T: Time, E: Element<T>, O: Outcome<Value = E>> Rhs for Pointwise<F, T, E, O>
where
    F: FnMut(T, &[E], usize) -> O::Returned,
{
    type Time = T;
    type Vector = [E];
    type Error = O::Error;

    #[inline]
    fn evaluate(
        &mut self,
        t: T,
        dst: &mut [E],
        update: Update<T>,
        src: &mut [E],
        _: Option<&mut [E]>,
    ) -> Fallible<Self> {
        self.finite = None;
        let (f, src) = (&mut self.f, &*src);
        along(
            dst,
            #[inline(always)]
            move |dst| {
                let mut status = Ok(());
                let k = core::convert::identity(
                    #[inline(always)]
                    |i| {
                        if status.is_ok() {
                            match O::read(f(t, src, i)) {
                                Ok(k) => return k,
                                Err(error) => status = Err(error),
                            }
                        }
                        E::nought()
                    },
                );
                update.apply(Cells { dst, src, k });
                status
            },
        )
    }

    /// A splitting ends with its mean. Checking that block by block saves a pass over memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, dst: &mut [E], mix: Mix<T>, src: &[E]) {
        const BLOCK: usize = 1024;
        self.finite = None;
        if dst.len() <= BLOCK || !matches!(mix, Mix::Mean(_)) {
            return cells::mix(dst, mix, src);
        }
        self.finite =
            Some(dst.chunks_mut(BLOCK).zip(src.chunks(BLOCK)).fold(true, |finite, (dst, src)| {
                cells::mix(dst, mix, src);
                finite & cells::all_finite::<T, [E]>(dst)
            }));
    }

    #[inline(always)]
    fn run<P: Program, R: State<[E]>>(
        &mut self,
        t: RealOf<Self>,
        h: RealOf<Self>,
        frame: Frame<'_, [E], R>,
    ) -> Fallible<Self, Option<bool>> {
        sweep::<P, Self, R>(self, t, h, frame).map(|()| self.finite)
    }
}
