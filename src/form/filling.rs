//! The form that most existing code has.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, Form, Sink, Swept};
use crate::scalar::{Element, Time};
use crate::state::{Vector, cells, check_shape};
use core::marker::PhantomData;

/// The right-hand side that [`filling`] makes.
pub struct Filling<F, T, V: ?Sized, O = Plain<()>>(F, Signature<T, V, O>);

/// `f(t, x, dx)` writes the derivative into `dx`. **This costs one more register.**
///
/// `dx` starts as zeros, and is never one of the scheme's registers, so `f` may read it back. `f`
/// is called exactly `EVALUATIONS` times a step, in order.
///
/// ```
/// let growth = dsplit::rhs::filling(|t: f64, x: &[f64], dx: &mut [f64]| dx[0] = t * x[0]);
/// ```
pub const fn filling<F: FnMut(T, &V, &mut V), T, V: ?Sized>(f: F) -> Filling<F, T, V> {
    Filling(f, PhantomData)
}

/// [`filling`], for an `f` that can fail.
pub const fn try_filling<F, T, V: ?Sized, E>(f: F) -> Filling<F, T, V, Result<(), E>>
where
    F: FnMut(T, &V, &mut V) -> Result<(), E>,
{
    Filling(f, PhantomData)
}

impl<F, T, V: ?Sized, O> Swept for Filling<F, T, V, O> where Self: Form {}

impl<F, T: Time, V, O: Outcome> Form for Filling<F, T, V, O>
where
    F: FnMut(T, &V, &mut V) -> O::Returned,
    V: Vector<Element: Element<T>> + ?Sized,
{
    type Clock = T;
    type Weight = T;
    type Argument = V;
    type Failure = O::Error;
    const BUFFERED: bool = true;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<T, V>>(
        &mut self,
        t: T,
        mut sink: Z,
        buffer: Option<&mut V>,
    ) -> Fallible<Self> {
        let Some((src, derivative)) = sink.argument().zip(buffer) else { return Ok(()) };
        // A component that `f` leaves alone is then constant, and not driven by stale memory.
        cells::clear::<T, V>(derivative);
        O::read(self.0(t, src, derivative))?;
        check_shape(src, derivative)?;
        sink.whole(derivative);
        Ok(())
    }
}
