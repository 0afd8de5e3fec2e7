//! The form that BLAS offers.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, Rhs};
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::state::{Vector, check_shape};
use crate::traversal::cells;
use core::marker::PhantomData;

/// The right-hand side that [`accumulating`] makes.
pub struct Accumulating<F, T, V: ?Sized, O = Plain<()>>(F, Signature<T, V, O>);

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

impl<F, T, V: ?Sized, O> Sealed for Accumulating<F, T, V, O> {}

impl<F, T: Time, V, O: Outcome> Rhs for Accumulating<F, T, V, O>
where
    F: FnMut(T, T, &V, T, &mut V) -> O::Returned,
    V: Vector<Element: Element<T>> + ?Sized,
{
    type Time = T;
    type Vector = V;
    type Error = O::Error;

    #[inline]
    fn evaluate(
        &mut self,
        t: T,
        dst: &mut V,
        update: Update<T>,
        src: &mut V,
        _: Option<&mut V>,
    ) -> Fallible<Self> {
        let (beta, alpha) = match update {
            Update::Set(alpha) => {
                // Zero times a stale NaN would still be NaN.
                cells::clear::<T, V>(dst);
                (T::from_real(num_traits::zero()), alpha)
            }
            Update::Start(alpha) => {
                cells::copy(dst, src);
                (T::from_real(num_traits::one()), alpha)
            }
            Update::Add(alpha) => (T::from_real(num_traits::one()), alpha),
            Update::Blend(beta, alpha) => (beta, alpha),
        };
        O::read(self.0(t, alpha, src, beta, dst))?;
        check_shape(src, dst)
    }
}
