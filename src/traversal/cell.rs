//! A whole program on one cell, whose registers are local variables. With f inlined, they never reach memory.

#![allow(unsafe_code)]

use super::Frame;
use super::sweep::direct;
use super::tiled::rows::once;
use crate::form::local::Visitor;
use crate::form::local::view::At;
use crate::form::{Fallible, Form, Sink, Swept};
use crate::program::{Chosen, Interval, Program};
use crate::scalar::{Element, Time};
use core::marker::PhantomData;
use dsplit_tiles::{Order, Row, View};

/// The most registers that such a program has, with the state.
pub const REGISTERS: usize = 20;

/// f, by value.
struct Cellwise<F, T, W, E>(F, PhantomData<(T, W, E)>);

impl<F, T, W, E> Swept for Cellwise<F, T, W, E> where Self: Form {}

impl<F: Fn(T, E) -> E, T: Time, W: Time, E: Element<W>> Form for Cellwise<F, T, W, E> {
    type Clock = T;
    type Weight = W;
    type Argument = [E; 1];
    type Failure = core::convert::Infallible;

    #[inline(always)]
    fn evaluate<Z: Sink<W, [E; 1]>>(
        &mut self,
        t: T,
        mut sink: Z,
        _: Option<&mut [E; 1]>,
    ) -> Fallible<Self> {
        if let Some(&mut [x]) = sink.argument() {
            sink.whole(&[self.0(t, x)]);
        }
        Ok(())
    }
}

/// Runs a program that is known, and fits the `registers`.
#[inline(always)]
pub fn run<P: Program, T: Time, W: Time, E: Element<W>>(
    [x, work @ ..]: &mut [[E; 1]; REGISTERS],
    step: Interval<T::Real>,
    f: impl Fn(T, E) -> E,
) {
    let (work, rest) = work.split_at_mut(const { P::CODE.work });
    let frame =
        Frame { x, work, last: rest.first_mut(), buffer: None, counts: true, chosen: Chosen::NONE };
    // Nothing can fail.
    _ = direct::run::<P, _, [E; 1]>(&mut Cellwise(f, PhantomData::<(T, W, E)>), step, frame);
}

/// Replaces a cell by what a kernel gives for it.
pub struct Once<'a, E> {
    cell: &'a mut E,
    index: [isize; 3],
}

impl<'a, E> Once<'a, E> {
    /// # Safety
    ///
    /// It must be given only a kernel that reads just its own cell, which is an `E` at this index, and gives another.
    #[inline(always)]
    pub unsafe fn new(cell: &'a mut E, index: [isize; 3]) -> Self {
        Self { cell, index }
    }
}

impl<W: Time, E: Element<W>> Visitor<W, E::Number> for Once<'_, E> {
    #[inline(always)]
    fn visit<K, O: Element<W, Number = E::Number>>(
        self,
        kernel: &K,
        call: impl Fn(&K, At<'_>) -> O,
    ) {
        let cells = View::of_row((&raw mut *self.cell).cast(), size_of::<E::Number>() as isize);
        let row = Row {
            cells,
            coefficients: cells,
            passed: cells,
            index: self.index,
            order: Order::PLAIN,
        };
        // SAFETY: `new` requires a kernel that reads only its own cell, and the view is of that cell, which lies as an array of its fields.
        let result = once(kernel, &call, unsafe { At::new(&row, 0, self.index, false) });
        *self.cell = E::from_fields(inlined!(|field| result.field(field)));
    }
}
