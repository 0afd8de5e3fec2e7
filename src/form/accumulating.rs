//! The form that BLAS offers.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, Form, Sink, Swept, prepare};
use crate::scalar::{Element, Time};
use crate::state::{Vector, check_shape};
use core::marker::PhantomData;

/// The right-hand side that [`accumulating`] makes. Its weights `W` have the type of its time.
pub struct Accumulating<F, T, V: ?Sized, O = Plain<()>, W = T>(
    pub(crate) F,
    pub(crate) Signature<(T, W), V, O>,
);

/// `g(t, alpha, x, beta, y)` sets `y = beta*y + alpha*f(t, x)`, with no temporary.
///
/// The arguments come in the order of `gemm`. Where `beta` is zero, so is `y`. `g` is called
/// exactly `EVALUATIONS` times a step, in order.
///
/// ```
/// let decay = dsplit::rhs::accumulating(|_t: f64, alpha, x: &[f64], beta, y: &mut [f64]| {
///     for (y, x) in y.iter_mut().zip(x) {
///         *y = beta * *y - alpha * x;
///     }
/// });
/// ```
pub const fn accumulating<F: FnMut(T, T, &V, T, &mut V), T, V: ?Sized>(
    g: F,
) -> Accumulating<F, T, V> {
    Accumulating(g, PhantomData)
}

/// [`accumulating`], for a `g` that can fail.
pub const fn try_accumulating<F, T, V: ?Sized, E>(g: F) -> Accumulating<F, T, V, Result<(), E>>
where
    F: FnMut(T, T, &V, T, &mut V) -> Result<(), E>,
{
    Accumulating(g, PhantomData)
}

impl<F, T, V: ?Sized, O, W> Swept for Accumulating<F, T, V, O, W> where Self: Form {}

impl<F, T: Time, V, O: Outcome, W: Time> Form for Accumulating<F, T, V, O, W>
where
    F: FnMut(T, W, &V, W, &mut V) -> O::Returned,
    V: Vector<Element: Element<W>> + ?Sized,
{
    type Clock = T;
    type Weight = W;
    type Argument = V;
    type Failure = O::Error;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<W, V>>(&mut self, t: T, sink: Z, _: Option<&mut V>) -> Fallible<Self> {
        let accumulate = |update, dst: &mut V, src: &mut V| {
            let (beta, alpha) = prepare(update, dst, src);
            O::read(self.0(t, alpha, src, beta, dst))?;
            check_shape(src, dst)
        };
        sink.delegate(accumulate).unwrap_or(Ok(()))
    }
}
