//! Watchers that only look.

use super::{Arrival, Effect, Span, Watch};
use crate::error::ErrorKind;
use crate::scalar::{Real, abs, from_f32, is_nan};
use crate::sealed::Sealed;
use crate::traversal::scratch::DenseOutput;
use core::iter::Peekable;
use core::ops::ControlFlow;

/// The watcher that [`steps`] makes.
pub struct Steps<G>(G);

/// Calls `observer(t, x)` after each step. It stops the run by returning `Break`.
pub const fn steps<T, V: ?Sized, G: FnMut(T, &V) -> ControlFlow<()>>(observer: G) -> Steps<G> {
    Steps(observer)
}

impl<G> Sealed for Steps<G> {}

impl<T: Real, V: ?Sized, G: FnMut(T, &V) -> ControlFlow<()>> Watch<T, V> for Steps<G> {
    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        effect.stop |= self.0(step.end(), step.state()).is_break();
    }
}

/// The watcher that [`backup`] makes.
#[derive(Clone, Copy, Debug)]
pub struct Backup(());

/// Copies the state before each step, so that a fixed step that fails leaves it as it was.
pub const fn backup() -> Backup {
    Backup(())
}

impl Sealed for Backup {}

impl<T: Real, V: ?Sized> Watch<T, V> for Backup {
    const KEEPS: bool = true;
    const ACTIVE: bool = false;
}

/// The watcher that [`samples`] makes.
pub struct Samples<I: Iterator, G> {
    times: Times<I>,
    output: G,
}

/// Calls `output(t, x)` at each of `times`, wherever the steps fall.
///
/// The times must come in the order in which the run meets them, and none before its start. Those
/// beyond its end are left for a later call. One that misses either by a few roundings gets the state there.
///
/// It holds two more states. If the steps may land on the times, [`snapshots`](super::snapshots) holds none.
pub fn samples<T, V: ?Sized, I: IntoIterator<Item = T>, G: FnMut(T, &V)>(
    times: I,
    output: G,
) -> Samples<I::IntoIter, G> {
    Samples { times: Times(times.into_iter().peekable()), output }
}

impl<I: Iterator, G> Sealed for Samples<I, G> {}

/// The sample times that are still to come.
pub(super) struct Times<I: Iterator>(pub Peekable<I>);

impl<T: Real, I: Iterator<Item = T>> Times<I> {
    /// Calls `output` for the times at which the run begins.
    pub fn begin(&mut self, t: T, mut output: impl FnMut()) {
        while self.0.next_if(|&time| time == t).is_some() {
            output();
        }
    }

    /// Calls `output` for the times that lie in a step.
    pub fn see<V: ?Sized, P: Span<T, V>>(
        &mut self,
        step: &mut P,
        effect: &mut Effect<T, P::Error>,
        output: impl FnMut(T, &V),
    ) {
        self.deliver(step, output).unwrap_or_else(|failure| effect.fail(failure));
        step.agree(0);
    }

    fn deliver<V: ?Sized, P: Span<T, V>>(
        &mut self,
        step: &mut P,
        mut output: impl FnMut(T, &V),
    ) -> Result<(), ErrorKind<P::Error>> {
        let (start, end, [early, late]) = (step.start(), step.end(), step.slack());
        // A step too short for the clock to show has no direction, and no time of its own.
        if end == start {
            return Ok(());
        }
        let past = |t: T, limit: T| if end > start { t - limit } else { limit - t };
        let (mut last, mut slack) = (start, early);
        while let Some(t) = self.0.next_if(|&t| is_nan(t) || past(t, end) <= late) {
            if is_nan(t) || past(last, t) > slack {
                return Err(ErrorKind::OutputTime);
            }
            // An interpolant pays from the fourth sample.
            if self.0.peek().is_some_and(|&next| abs(next - t) * from_f32(3.0) <= past(end, t)) {
                step.interpolate();
            }
            let within = match () {
                () if past(start, t) > T::zero() => start,
                () if past(t, end) > T::zero() => end,
                () => t,
            };
            output(t, step.near(within)?);
            (last, slack) = (t, T::zero());
        }
        Ok(())
    }
}

impl<T: Real, V: ?Sized, I: Iterator<Item = T>, G: FnMut(T, &V)> Watch<T, V> for Samples<I, G> {
    const LOOKS_BACK: bool = true;
    const ACTIVE: bool = false;
    const DENSE: DenseOutput = DenseOutput::IfSmall;

    fn begin(&mut self, t: T, x: &V, _: &Arrival<T>) {
        self.times.begin(t, || (self.output)(t, x));
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        self.times.see(step, effect, &mut self.output);
    }
}
