//! The form for small systems with an input.

use super::outcome::{Outcome, Plain};
use super::{Fallible, Form, Sink, Swept, returning::Returning};
use crate::scalar::{Element, Time};
use crate::state::Vector;
use core::marker::PhantomData;

/// The right-hand side that [`driven`] makes. In a `static`, leave `F` to be a function pointer.
pub struct Driven<T, V, U, F = fn(T, &V, &U) -> V, O = Plain<V>> {
    f: F,
    pub(crate) input: U,
    signature: PhantomData<fn(T, &V)>,
    outcome: PhantomData<fn() -> O>,
}

/// `f(t, x, input)` returns the derivative, and the integrator keeps the input.
///
/// Change it between steps with [`input_mut`](crate::Integrator::input_mut). That suits a control
/// signal, above all in a `static`, where there is no closure to capture one.
///
/// ```
/// use dsplit::{Integrator, rhs, schemes::BlanesMoan4};
///
/// let cart = rhs::driven(0.0, |_t: f32, x: &[f32; 2], force: &f32| [x[1], *force]);
/// let mut run = Integrator::new(BlanesMoan4, cart, 0.0, [1.0, 0.0]);
/// for _ in 0..200 {
///     *run.input_mut() = -run.state()[0] - 2.0 * run.state()[1];
///     run.step(0.1);
/// }
/// assert!(run.state()[0].abs() < 1e-5);
/// ```
pub const fn driven<T, V, U, F: FnMut(T, &V, &U) -> V>(input: U, f: F) -> Driven<T, V, U, F> {
    Driven { f, input, signature: PhantomData, outcome: PhantomData }
}

/// [`driven`], for an `f` that can fail.
pub const fn try_driven<T, V, U, E, F>(input: U, f: F) -> Driven<T, V, U, F, Result<V, E>>
where
    F: FnMut(T, &V, &U) -> Result<V, E>,
{
    Driven { f, input, signature: PhantomData, outcome: PhantomData }
}

/// The right-hand side that [`try_driven`] makes of a function pointer, to name in a `static`.
pub type TryDriven<T, V, U, E> = Driven<T, V, U, fn(T, &V, &U) -> Result<V, E>, Result<V, E>>;

impl<T, V, U, F, O> Swept for Driven<T, V, U, F, O> where Self: Form {}

impl<T: Time, V: Vector<Element: Element<T>>, U, F, O: Outcome<Value = V>> Form
    for Driven<T, V, U, F, O>
where
    F: FnMut(T, &V, &U) -> O::Returned,
{
    type Clock = T;
    type Weight = T;
    type Argument = V;
    type Failure = O::Error;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<T, V>>(&mut self, t: T, sink: Z, _: Option<&mut V>) -> Fallible<Self> {
        Returning::<_, T, V, O>::new(
            #[inline(always)]
            |t: T, x: &V| (self.f)(t, x, &self.input),
        )
        .evaluate(t, sink, None)
    }
}
