//! Compensated summation, for any scheme.
//!
//! The scheme steps the small increment `d` of `d' = f(t, x + d)`, starting from what earlier steps
//! could not add to `x`. Only one sum a step then meets the large value, and its error is kept.

use super::{Stepper, radius::pair, required};
use crate::form::{Fallible, Form, Single, Sink, prepare};
use crate::program::{Interval, Off, Recurrence, Update};
use crate::scalar::Element;
use crate::scheme::{Scheme, Step};
use crate::state::{State, Vector, cells};
use crate::traversal::{Frame, RealOf, System, sweep};

struct Shifted<'a, F: Form> {
    f: &'a mut F,
    base: &'a F::Argument,
    argument: &'a mut F::Argument,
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

pub(super) fn increment<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    step: Interval<RealOf<F>>,
) -> Fallible<F> {
    stepper.count_program::<Step<S, Off>>(step);
    let vectors = &mut stepper.vectors;
    let (increment, argument) = (required(&mut vectors.carry)?, required(&mut vectors.error)?);
    let buffer = vectors.buffer.as_deref_mut();
    let (x, work, chosen) = (&mut *increment, &mut *vectors.work, vectors.chosen);
    let frame = Frame { x, work, last: None, buffer, counts: false, chosen };
    let threads = stepper.f.threads();
    sweep::<Step<S, Off>, _, R>(
        &mut Shifted { f: stepper.f, base: stepper.x, argument },
        threads,
        step,
        frame,
    )?;
    if const { S::FAMILY.is_some() } && chosen.estimates {
        // The check of the step wants the old state, where the program would leave the old increment.
        let which = usize::from(chosen.recurrence != Recurrence::Keeping);
        _ = pair::<_, _, ()>(vectors.work, which).map(|(kept, _)| cells::copy(kept, stepper.x));
    }
    for (x, d) in stepper.x.components_mut().zip(increment.components_mut()) {
        // Knuth's two-sum, which holds whichever term is larger.
        let sum = x.plus(*d);
        let taken = sum.minus(*x);
        (*x, *d) = (sum, x.minus(sum.minus(taken)).plus(d.minus(taken)));
    }
    Ok(())
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// Fills any register for the carry with what a stop has left for this state, or else with zeros.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn resume_carry(&mut self) {
        let Some(carry) = self.vectors.carry.as_deref_mut().map(R::vector_mut) else { return };
        cells::clear::<F::Weight, _>(carry);
        #[cfg(feature = "alloc")]
        if let Some(remainder) =
            self.progress.remainder().filter(|remainder| remainder.pending.is_none())
        {
            remainder.blend::<F::Weight, _>(carry, |_, held| held);
        }
    }

    /// Keeps the carry of a run that a watcher has stopped. Without an allocator there is nowhere to keep it.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn hold_carry(&mut self) -> Fallible<F> {
        #[cfg(feature = "alloc")]
        if let (Some(carry), remainder) = (&self.vectors.carry, &mut self.progress.remainder) {
            self.f.share(remainder.reserve::<F::Weight, _, _>(carry.vector()))?;
            remainder.hold::<F::Weight, _>(carry.vector());
            (remainder.steps, remainder.pending) = (Some(self.progress.stats.steps), None);
        }
        Ok(())
    }
}
