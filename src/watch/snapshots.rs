//! Looks at the state at times that steps land on.

use super::{Arrival, Effect, Span, Watch};
use crate::scalar::{Real, abs, roundings};
use crate::sealed::Sealed;
use core::ops::ControlFlow;

/// The watcher that [`snapshots`] makes.
#[must_use]
pub struct Snapshots<T, L, G> {
    times: L,
    output: G,
    /// The time at which it last looked.
    seen: Option<T>,
    /// What has come of its last look.
    shown: bool,
    stopped: bool,
}

/// Lands a step on each of `times`, and calls `output(t, x)` with the state itself. It stops the run by returning `Break`.
///
/// This is [`samples`](super::samples) for a state that fills memory: it takes no register, and copies nothing. A step that would
/// pass one of the times is shortened. List them in increasing order, also for a run backwards. A time at which a call starts
/// is seen too, unless a snapshot of the last call has shown it.
///
/// ```
/// use dsplit::{Integrator, pace, rhs, schemes::Rk4, watch};
/// use std::ops::ControlFlow::Continue;
///
/// let mut run = Integrator::new(Rk4, rhs::returning(|_t: f64, _x: &f64| 2.0), 0.0, 0.0);
/// let mut seen = Vec::new();
/// let output = watch::snapshots([0.0, 0.5, 0.6], |_t, x: &f64| Continue(seen.push(*x)));
/// run.drive(1.0, pace::fixed(0.25), output)?;
/// assert!(seen.len() == 3 && (seen[2] - 1.2).abs() < 1e-14);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub const fn snapshots<T, V: ?Sized, L: AsRef<[T]>, G: FnMut(T, &V) -> ControlFlow<()>>(
    times: L,
    output: G,
) -> Snapshots<T, L, G> {
    Snapshots { times, output, seen: None, shown: false, stopped: false }
}

/// Whether a time differs from the `listed` one only by rounding.
pub(crate) fn is_near<T: Real>(listed: T, t: T) -> bool {
    abs(listed - t) <= roundings(8.0, listed)
}

impl<T, L, G> Sealed for Snapshots<T, L, G> {}

impl<T: Real, L: AsRef<[T]>, G> Snapshots<T, L, G> {
    fn look<V: ?Sized>(&mut self, t: T, x: &V)
    where
        G: FnMut(T, &V) -> ControlFlow<()>,
    {
        let times = self.times.as_ref();
        let later = times.iter().skip(times.partition_point(|&time| time < t && !is_near(time, t)));
        for &time in later.take_while(|&&time| is_near(time, t)) {
            if self.seen.is_none_or(|seen| !is_near(time, seen)) {
                self.stopped |= (self.output)(time, x).is_break();
                self.shown = true;
            }
        }
        self.seen = Some(t);
    }
}

impl<T: Real, V: ?Sized, L: AsRef<[T]>, G: FnMut(T, &V) -> ControlFlow<()>> Watch<T, V>
    for Snapshots<T, L, G>
{
    const PRESET: bool = true;

    fn times(&mut self, each: &mut impl FnMut(&[T], bool)) {
        each(self.times.as_ref(), false);
    }

    fn begin(&mut self, t: T, x: &V, arrival: &Arrival<T>) {
        if arrival.shown { self.seen = Some(t) } else { self.look(t, x) }
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, _: &mut Effect<T, P::Error>) {
        self.look(step.end(), step.state());
    }

    fn act<E>(&mut self, _: T, _: &mut V, effect: &mut Effect<T, E>) {
        effect.shown |= core::mem::take(&mut self.shown);
        effect.stop |= core::mem::take(&mut self.stopped);
    }
}
