//! The form for large systems with any coupling.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, Form, Sink, Swept};
use crate::scalar::{Element, Time};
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

impl<F, T, E, O> Swept for Pointwise<F, T, E, O> where Self: Form {}

impl<F, T: Time, E: Element<T>, O: Outcome<Value = E>> Form for Pointwise<F, T, E, O>
where
    F: FnMut(T, &[E], usize) -> O::Returned,
{
    type Clock = T;
    type Weight = T;
    type Argument = [E];
    type Failure = O::Error;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<T, [E]>>(&mut self, t: T, sink: Z, _: Option<&mut [E]>) -> Fallible<Self> {
        let mut status = Ok(());
        sink.each(
            #[inline(always)]
            |x, i| {
                if status.is_ok() {
                    match O::read(self.0(t, x, i)) {
                        Ok(k) => return k,
                        Err(error) => status = Err(error),
                    }
                }
                E::nought()
            },
        );
        status
    }
}

/// The right-hand side that [`parallel_pointwise`] makes.
#[cfg(feature = "rayon")]
pub struct ParallelPointwise<F, T, E>(F, PhantomData<fn(T) -> E>);

/// [`pointwise`] on the threads of the current rayon pool, with the same result.
#[cfg(feature = "rayon")]
pub const fn parallel_pointwise<F: Fn(T, &[E], usize) -> E + Sync, T, E>(
    f: F,
) -> ParallelPointwise<F, T, E> {
    ParallelPointwise(f, PhantomData)
}

#[cfg(feature = "rayon")]
impl<F: Fn(T, &[E], usize) -> E + Sync, T: Time + Sync, E: Element<T> + Send + Sync> Form
    for ParallelPointwise<F, T, E>
{
    type Clock = T;
    type Weight = T;
    type Argument = [E];
    type Failure = core::convert::Infallible;

    fn evaluate<Z: Sink<T, [E]>>(&mut self, t: T, sink: Z, _: Option<&mut [E]>) -> Fallible<Self> {
        use rayon::prelude::*;
        let (f, t) = (&self.0, &t);
        if Z::THREADED {
            sink.shared(inlined!(move |x: &[E], i| f(*t, x, i)));
            return Ok(());
        }
        let share = ((128 << 10) / size_of::<E>().max(1)).max(1);
        sink.delegate(|update, dst, src| {
            let (update, src) = (&update, &*src);
            dst.par_chunks_mut(share).zip(src.par_chunks(share)).enumerate().for_each(
                |(k, (dst, other))| {
                    update.apply(dst, other, |i| f(*t, src, k * share + i));
                },
            );
        });
        Ok(())
    }
}
