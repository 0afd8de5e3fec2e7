//! Stencils without an allocator: there is nowhere to put a tile, so they are swept.

use super::Tiled;
use crate::form::local::edge::{Edge, Side};
use crate::form::local::line::Line;
use crate::form::{Fallible, Form, Sink};
use crate::program::Off;
use crate::scalar::{Element, Time};
use crate::traversal::{Execute, Traverse};

impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Form
    for Tiled<Line<'_, K, T, E, W>>
{
    type Clock = T;
    type Weight = T;
    type Argument = [E];
    type Failure = core::convert::Infallible;

    fn evaluate<Z: Sink<T, [E]>>(&mut self, t: T, sink: Z, _: Option<&mut [E]>) -> Fallible<Self> {
        let Line { kernel, ends: [ends] } = &self.domain;
        // On a short line, a reflection can reach the other end.
        let cell = |x: &[E], mut i: isize| {
            let length = x.len() as isize;
            while !(0..length).contains(&i) {
                let Side::Edge(edge) = ends.sides[usize::from(i >= 0)];
                i = match edge {
                    Edge::Periodic => i - length * if i < 0 { -1 } else { 1 },
                    Edge::Mirrored => (if i < 0 { 0 } else { 2 * length }) - 1 - i,
                    Edge::Fixed(value) => return value,
                    Edge::Given(given) => return given(t, i),
                };
            }
            x[i as usize]
        };
        sink.each(|x, i| {
            kernel(t, i, &core::array::from_fn(|k| cell(x, (i + k) as isize - (W / 2) as isize)))
        });
        Ok(())
    }
}

impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Execute
    for Tiled<Line<'_, K, T, E, W>>
{
}

impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Traverse
    for Tiled<Line<'_, K, T, E, W>>
{
    type Limited = Off;
    own_executor!();

    fn check(&mut self, _: &[E], registers: Fallible<Self>) -> Fallible<Self> {
        registers.and(self.domain.ends[0].check())
    }
}
