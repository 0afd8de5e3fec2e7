//! A right-hand side that leaves out some of a step's stages.

use super::norm::{error_norm, mean_and_difference};
use crate::control::Norm;
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Sink};
use crate::program::Update;
use crate::scalar::{Element, Time, abs, max, min};
use crate::state::{Vector, cells};
use crate::traversal::largest::largest;
use crate::traversal::{Agree, RealOf, Traverse};

pub(super) struct PartialSweep<'a, F, N> {
    f: &'a mut F,
    norm: &'a N,
    skipped: usize,
    /// The gap between the registers at which the sweep stops, unless the norm allows it.
    limit: Option<f32>,
    /// The widest gap so far.
    pub widest: f32,
    pub evaluations: usize,
    /// The flows that have been applied.
    pub done: usize,
    /// The error that stands for a sweep that was stopped.
    pub stopped: Option<f32>,
}

impl<'a, F, N> PartialSweep<'a, F, N> {
    /// Leaves out the first flows.
    pub fn skipping(f: &'a mut F, norm: &'a N, skipped: usize) -> Self {
        Self { f, norm, skipped, limit: None, widest: 0.0, evaluations: 0, done: 0, stopped: None }
    }

    /// Leaves out the flows that come after the registers have parted by more than `limit`.
    pub fn beyond(f: &'a mut F, norm: &'a N, limit: f32) -> Self {
        Self { limit: Some(limit), ..Self::skipping(f, norm, 0) }
    }
}

impl<F: Traverse, N: Norm<RealOf<F>>> PartialSweep<'_, F, N> {
    /// The error with which to stop, if the registers have parted too far.
    ///
    /// It is their gap in the norm. A harsher one would cut the step so far that the fastest mode dies out,
    /// and the controller, which feels the stability limit through that mode, would overshoot again and again.
    #[inline(never)]
    fn verdict(&mut self, u: &F::Argument, v: &F::Argument, limit: f32) -> Option<f32> {
        let gap = largest::<F::Weight, RealOf<F>, _>(u, v, |(u, v)| abs(u - v));
        let gap = self.f.agree(gap);
        self.widest = max(self.widest, gap);
        if gap <= limit {
            return None;
        }
        let size = error_norm(self.f, self.norm, [u, v], mean_and_difference::<F>);
        (size > 1.0).then_some(min(size, f32::MAX))
    }
}

impl<F: Traverse, N: Norm<RealOf<F>>> Form for PartialSweep<'_, F, N> {
    type Clock = F::Clock;
    type Weight = F::Weight;
    type Argument = F::Argument;
    type Failure = F::Failure;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn evaluate<Z: Sink<F::Weight, F::Argument>>(
        &mut self,
        t: F::Clock,
        mut sink: Z,
        buffer: Option<&mut F::Argument>,
    ) -> Fallible<F> {
        if let Some(fewer) = self.skipped.checked_sub(1) {
            self.skipped = fewer;
            return Ok(());
        }
        if let (Some(limit), 1..) = (self.limit, self.done)
            && let Some((u, v)) = sink.first_two()
            && let Some(error) = self.verdict(u, v, limit)
        {
            self.stopped = Some(error);
            return Err(ErrorKind::Damaged);
        }
        self.evaluations += 1;
        self.f.evaluate(t, FiniteSlope { sink, stopped: &mut self.stopped }, buffer)?;
        if self.stopped.is_some() {
            return Err(ErrorKind::Damaged);
        }
        self.done += 1;
        Ok(())
    }
}

/// Refuses a slope that is not finite, where it can be seen before it is added.
struct FiniteSlope<'a, K> {
    sink: K,
    stopped: &'a mut Option<f32>,
}

impl<W: Time, V: Vector<Element: Element<W>> + ?Sized, K: Sink<W, V>> Sink<W, V>
    for FiniteSlope<'_, K>
{
    #[cfg(feature = "rayon")]
    const THREADED: bool = K::THREADED;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn argument(&mut self) -> Option<&mut V> {
        self.sink.argument()
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn delegate<O>(self, work: impl FnOnce(Update<W>, &mut V, &mut V) -> O) -> Option<O> {
        self.sink.delegate(work)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn whole(self, k: &V) {
        if cells::all_finite::<W, V>(k) {
            self.sink.whole(k)
        } else {
            *self.stopped = Some(f32::INFINITY)
        }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn each(self, k: impl FnMut(&[V::Element], usize) -> V::Element) {
        self.sink.each(k);
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn shared(self, k: impl Fn(&[V::Element], usize) -> V::Element + Sync) {
        self.sink.shared(k);
    }
}
