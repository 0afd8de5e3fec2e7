//! The form for small systems with an input.

use super::{Fallible, Form, Sink, Swept, returning::returning};
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::state::Vector;
use core::marker::PhantomData;

/// The right-hand side that [`driven`] makes. In a `static`, leave `F` to be a function pointer.
pub struct Driven<T, V, U, F = fn(T, &V, &U) -> V> {
    f: F,
    pub(crate) input: U,
    signature: PhantomData<fn(T, &V)>,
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
    Driven { f, input, signature: PhantomData }
}

impl<T, V, U, F> Sealed for Driven<T, V, U, F> {}
impl<T, V, U, F> Swept for Driven<T, V, U, F> where Self: Form {}

impl<T: Time, V: Vector<Element: Element<T>>, U, F: FnMut(T, &V, &U) -> V> Form
    for Driven<T, V, U, F>
{
    type Clock = T;
    type Weight = T;
    type Argument = V;
    type Failure = core::convert::Infallible;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<T, V>>(&mut self, t: T, sink: Z, _: Option<&mut V>) -> Fallible<Self> {
        returning(
            #[inline(always)]
            |t: T, x: &V| (self.f)(t, x, &self.input),
        )
        .evaluate(t, sink, None)
    }
}
