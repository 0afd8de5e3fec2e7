//! An accumulating form whose time is an `f64` in either precision, as that of a grid may be.

use super::Arrays;
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Sink, Swept, prepare};
use crate::scalar::{Element, Real};
use crate::sealed::Sealed;
use alloc::boxed::Box;

/// `(t, alpha, x, beta, y)` sets `y = beta * y + alpha * f(t, x)`, and returns whether it has succeeded.
type Accumulate<N> = Box<dyn FnMut(f64, N, &Arrays<N>, N, &mut Arrays<N>) -> bool>;

pub struct Whole<N>(pub Accumulate<N>);

impl<N> Sealed for Whole<N> {}
impl<N> Swept for Whole<N> where Self: Form {}

impl<N: Real + Element<N>> Form for Whole<N> {
    type Clock = f64;
    type Weight = N;
    type Argument = Arrays<N>;
    type Failure = &'static str;

    fn evaluate<Z: Sink<N, Arrays<N>>>(
        &mut self,
        t: f64,
        sink: Z,
        _: Option<&mut Arrays<N>>,
    ) -> Fallible<Self> {
        let accumulate = |update, dst: &mut Arrays<N>, src: &mut Arrays<N>| {
            let (beta, alpha) = prepare(update, dst, src);
            self.0(t, alpha, src, beta, dst).then_some(()).ok_or(ErrorKind::Rhs("it has said so"))
        };
        sink.delegate(accumulate).unwrap_or(Ok(()))
    }
}
