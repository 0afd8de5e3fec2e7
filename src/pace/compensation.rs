//! Compensated summation, for any scheme.
//!
//! The scheme steps the small increment `d` of `d' = f(t, x + d)`, starting from what earlier steps
//! could not add to `x`. Only one sum a step then meets the large value, and its error is kept.

use super::run::{Run, lent};
use crate::form::{Fallible, Form, Single, Sink, prepare};
use crate::program::{Interval, Off, Update};
use crate::scalar::Element;
use crate::scheme::{Scheme, Step};
use crate::sealed::Sealed;
use crate::state::{State, Vector, cells};
use crate::traversal::threads::Threads;
use crate::traversal::{Agree, Frame, RealOf, System, Traverse, sweep};

struct Shifted<'a, F: Form> {
    f: &'a mut F,
    base: &'a F::Argument,
    argument: &'a mut F::Argument,
}

impl<F: Form> Sealed for Shifted<'_, F> {}
impl<F: Form> Agree for Shifted<'_, F> {}

impl<F: Traverse> Traverse for Shifted<'_, F> {
    type Limited = Off;

    fn threads(&self) -> Threads {
        self.f.threads()
    }
}

impl<F: Form> Form for Shifted<'_, F> {
    type Clock = F::Clock;
    type Weight = F::Weight;
    type Argument = F::Argument;
    type Failure = F::Failure;

    fn evaluate<Z: Sink<F::Weight, F::Argument>>(
        &mut self,
        t: F::Clock,
        sink: Z,
        buffer: Option<&mut F::Argument>,
    ) -> Fallible<F> {
        let shifted = |update, dst: &mut F::Argument, src: &mut F::Argument| {
            cells::copy(self.argument, self.base);
            cells::zip(self.argument, src, Element::plus);
            let (scale, gain) = prepare(update, dst, src);
            self.f.evaluate(
                t,
                Single { update: Update::Blend(scale, gain), dst, src: self.argument },
                buffer,
            )
        };
        sink.delegate(shifted).unwrap_or(Ok(()))
    }
}

pub(super) fn step<S: Scheme, F: System, R: State<F::Vector>>(
    run: &mut Run<'_, S, F, R>,
    step: Interval<RealOf<F>>,
) -> Fallible<F> {
    run.announce::<Step<S, Off>>(step);
    let spares = &mut run.spares;
    let (increment, argument) = (lent(&mut spares.carry)?, lent(&mut spares.error)?);
    let buffer = spares.buffer.as_deref_mut();
    let (x, work, chosen) = (&mut *increment, &mut *spares.work, spares.chosen);
    let frame = Frame { x, work, last: None, buffer, counts: false, chosen };
    sweep::<Step<S, Off>, _, R>(&mut Shifted { f: run.f, base: run.x, argument }, step, frame)?;
    for (x, d) in run.x.components_mut().zip(increment.components_mut()) {
        // Knuth's two-sum, which holds whichever term is larger.
        let sum = x.plus(*d);
        let taken = sum.minus(*x);
        (*x, *d) = (sum, x.minus(sum.minus(taken)).plus(d.minus(taken)));
    }
    Ok(())
}
