//! Short states: each call is carried out at once.
//!
//! Once a call is inlined its registers and weights are constants, and all that is left of it is one loop.

use super::formula::write;
use crate::form::{Fallible, Form, Sink};
use crate::program::{Interval, Program, Registers, Stage, Sum, Update};
use crate::scalar::{Element, Time, convert};
use crate::state::{State, Vector};
use crate::traversal::{Frame, RealOf};

struct Sweep<'a, F: Form, R> {
    f: &'a mut F,
    frame: Frame<'a, F::Argument, R>,
    buffer: Option<&'a mut R>,
    step: Interval<RealOf<F>>,
    h: F::Weight,
    /// After a failure, the remaining calls do nothing.
    status: Fallible<F>,
}

#[inline(always)]
pub fn run<P: Program, F: Form, R: State<F::Argument>>(
    f: &mut F,
    step: Interval<RealOf<F>>,
    frame: Frame<'_, F::Argument, R>,
) -> Fallible<F> {
    let Frame { x, work, last, buffer, counts, chosen } = frame;
    let (frame, h) =
        (Frame { x, work, last, buffer: None, counts, chosen }, Time::from_real(convert(step.h)));
    let mut sweep = Sweep { f, frame, buffer, step, h, status: Ok(()) };
    P::run(chosen, &mut sweep);
    sweep.status
}

impl<F: Form, R: State<F::Argument>> Registers for Sweep<'_, F, R> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn stage(&mut self, stage: &Stage<'_>) {
        if let Ok(()) = self.status {
            let buffer =
                if F::BUFFERED { self.buffer.as_deref_mut().map(R::vector_mut) } else { None };
            let sink = Pending { frame: &mut self.frame, stage, h: self.h };
            self.status = self.f.evaluate(self.step.time(stage.1.clock()), sink, buffer);
        }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn combine(&mut self, sum: &Sum<'_>) {
        if let Ok(()) = self.status {
            write(&mut self.frame, sum, self.h, None);
        }
    }
}

/// A stage that waits for its slope.
struct Pending<'a, 'f, W, V: ?Sized, R> {
    frame: &'a mut Frame<'f, V, R>,
    stage: &'a Stage<'a>,
    h: W,
}

impl<W: Time, V: Vector<Element: Element<W>> + ?Sized, R: State<V>> Sink<W, V>
    for Pending<'_, '_, W, V, R>
{
    #[inline(always)]
    fn argument(&mut self) -> Option<&mut V> {
        self.frame.get(self.stage.1.source())
    }

    #[inline(always)]
    fn first_two(&mut self) -> Option<(&mut V, &mut V)> {
        self.frame.pair(0, 1)
    }

    #[inline(always)]
    fn delegate<O>(self, work: impl FnOnce(Update<W>, &mut V, &mut V) -> O) -> Option<O> {
        let Self { frame, stage: stage @ Stage(sum, slope), h } = self;
        let gain = slope.gain(h);
        let update = match stage.update(gain) {
            Some(update) => update,
            None => {
                write(frame, sum, h, None);
                Update::Add(gain)
            }
        };
        let (dst, src) = frame.pair(sum.0, slope.source())?;
        Some(work(update, dst, src))
    }

    #[inline(always)]
    fn whole(self, k: &V) {
        let (stage, gain) = (self.stage, self.stage.1.gain(self.h));
        if let Some(update) = stage.update(gain)
            && let Some((dst, src)) = self.frame.pair(stage.0.0, stage.1.source())
            && dst.same_order(src)
            && dst.same_order(k)
            && let Some(dst) = dst.dense_mut()
            && let Some(other) = src.dense()
            && let Some(k) = k.dense()
            && k.len() == dst.len()
        {
            return match update {
                Update::Add(gain) if cfg!(for_size) => add(dst, k, gain),
                _ => update.apply(dst, other, inlined!(|i: usize| k[i])),
            };
        }
        write(self.frame, &stage.0, self.h, Some((gain, k)));
    }
}

/// The commonest update. A build for size has one copy of it, and not one for each stage.
#[inline(never)]
fn add<W: Time, E: Element<W>>(dst: &mut [E], k: &[E], gain: W) {
    Update::Add(gain).apply(dst, k, inlined!(|i: usize| k[i]));
}
