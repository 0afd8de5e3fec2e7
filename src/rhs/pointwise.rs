//! The form for large systems with any coupling.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, Rhs};
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::traversal::cells::Cells;
use crate::traversal::simd::along;
use core::marker::PhantomData;

/// The right-hand side that [`pointwise`] makes.
pub struct Pointwise<F, T, E, O = Plain<E>>(F, Signature<T, E, O>);

/// `f(t, x, i)` gives component `i` of the derivative, which goes straight into the update.
///
/// ```
/// let bistable = dsplit::rhs::pointwise(|_t: f64, x: &[f64], i: usize| x[i] * (1.0 - x[i] * x[i]));
/// ```
pub const fn pointwise<F: FnMut(T, &[E], usize) -> E, T, E>(f: F) -> Pointwise<F, T, E> {
    Pointwise(f, PhantomData)
}

/// [`pointwise`], for an `f` that can fail. It is not called again after it has.
pub const fn try_pointwise<F, T, E, X>(f: F) -> Pointwise<F, T, E, Result<E, X>>
where
    F: FnMut(T, &[E], usize) -> Result<E, X>,
{
    Pointwise(f, PhantomData)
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
        let (f, src) = (&mut self.0, &*src);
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
}
