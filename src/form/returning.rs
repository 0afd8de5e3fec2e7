//! The form for small systems.

use super::outcome::{Outcome, Plain, Signature};
use super::{Fallible, Form, Sink, Swept};
use crate::scalar::{Element, Time};
use crate::state::{State, Vector, check_shape};
use core::marker::PhantomData;

/// The right-hand side that [`returning`] makes.
pub struct Returning<F, T, V: ?Sized, O = Plain<V>>(F, Signature<T, V, O>);

/// `f(t, x)` returns the derivative. On an array this needs no heap.
///
/// It is called exactly `EVALUATIONS` times a step, in order.
///
/// ```
/// let oscillator = dsplit::rhs::returning(|_t: f32, x: &[f32; 2]| [x[1], -x[0]]);
/// ```
///
/// `t` has the type of the numbers. Anything else does not build:
///
/// ```compile_fail,E0080
/// # use dsplit::{Integrator, rhs, schemes::Rk4};
/// Integrator::new(Rk4, rhs::returning(|_t: f64, x: &[f32; 1]| *x), 0.0, [1.0]);
/// ```
pub const fn returning<F, T, V: ?Sized, D>(f: F) -> Returning<F, T, V, Plain<D>>
where
    F: FnMut(T, &V) -> D,
{
    Returning(f, PhantomData)
}

/// [`returning`], for an `f` that can fail.
pub const fn try_returning<F, T, V: ?Sized, D, E>(f: F) -> Returning<F, T, V, Result<D, E>>
where
    F: FnMut(T, &V) -> Result<D, E>,
{
    Returning(f, PhantomData)
}

impl<F, T, V: ?Sized, O> Returning<F, T, V, O> {
    #[inline(always)]
    pub(super) const fn new(f: F) -> Self {
        Self(f, PhantomData)
    }
}

/// Says of `(D,)` that `D` holds a derivative of a `V`, which `Of` is.
#[diagnostic::on_unimplemented(
    message = "this right-hand side does not return the `{V}` that it takes",
    label = "returns another type",
    note = "give the derivative the type of numbers and the length of `x`"
)]
pub trait Derivative<D, V: ?Sized> {
    type Of: ?Sized;
    fn vector(value: &D) -> Option<&V>;
}

#[diagnostic::do_not_recommend]
impl<D: State<V>, V: ?Sized> Derivative<D, V> for (D,) {
    type Of = V;
    #[inline(always)]
    fn vector(value: &D) -> Option<&V> {
        Some(value.vector())
    }
}

pub trait Never {}

// With two impls to choose from, the compiler leaves `Of` unknown after a mistake, and reports nothing that follows.
#[diagnostic::do_not_recommend]
impl<D, V: ?Sized> Derivative<D, V> for (D,)
where
    (D,): Never,
{
    type Of = V;
    fn vector(_: &D) -> Option<&V> {
        None
    }
}

impl<F, T, V: ?Sized, O> Swept for Returning<F, T, V, O> where Self: Form {}

impl<F, T: Time, V, O> Form for Returning<F, T, V, O>
where
    F: FnMut(T, &V) -> O::Returned,
    V: Vector<Element: Element<T>> + ?Sized,
    O: Outcome,
    (O::Value,): Derivative<O::Value, V, Of = V>,
{
    type Clock = T;
    type Weight = T;
    type Argument = <(O::Value,) as Derivative<O::Value, V>>::Of;
    type Failure = O::Error;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<T, V>>(&mut self, t: T, mut sink: Z, _: Option<&mut V>) -> Fallible<Self> {
        let Some(src) = sink.argument() else { return Ok(()) };
        O::lend(
            self.0(t, src),
            #[cfg_attr(not(unoptimised), inline(always))]
            |derivative| {
                let Some(derivative) = <(O::Value,)>::vector(derivative) else { return Ok(()) };
                match sink.argument() {
                    Some(src) if !src.same_shape(derivative) => check_shape(src, derivative),
                    _ => {
                        sink.whole(derivative);
                        Ok(())
                    }
                }
            },
        )
    }
}
