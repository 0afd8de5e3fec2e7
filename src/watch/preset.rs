//! Actions at times that are known beforehand.

use super::{Arrival, Effect, Watch};
use crate::progress::last_event::{CrossingGaps, LastEvent};
use crate::scalar::Real;
use crate::sealed::Sealed;
use core::ops::ControlFlow;

/// The watcher that [`at`] makes.
#[must_use]
pub struct At<T, L, A> {
    times: L,
    action: A,
    /// The time of the run's last action.
    acted: Option<T>,
}

/// Lands a step on each of `times`, and calls `action(t, x)` there. It may change the state, and says whether to go on.
///
/// List the times in increasing order, also for a run backwards. Each acts once in a run, even where one call ends on
/// it and the next starts there, and those outside the call are passed over. The steps treat each as a
/// [jump](crate::pace::with_jumps), so f may switch there too. This takes no register and no search.
///
/// ```
/// use dsplit::{Integrator, Tolerance, pace, rhs, schemes::Tsitouras5, watch};
/// use std::ops::ControlFlow::Continue;
///
/// let mut run = Integrator::new(Tsitouras5, rhs::returning(|_t: f64, x: &f64| -x), 0.0, 0.0);
/// let doses = watch::at([0.0, 1.0], |_t, x: &mut f64| {
///     *x += 1.0;
///     Continue(())
/// });
/// run.drive(2.0, pace::adaptive(Tolerance { relative: 1e-10, absolute: 1e-10 }), doses)?;
/// assert!((run.state() - (-2.0_f64).exp() - (-1.0_f64).exp()).abs() < 1e-9);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub const fn at<T, V: ?Sized, L: AsRef<[T]>, A: FnMut(T, &mut V) -> ControlFlow<()>>(
    times: L,
    action: A,
) -> At<T, L, A> {
    At { times, action, acted: None }
}

impl<T, L, A> Sealed for At<T, L, A> {}

impl<T: Real, V: ?Sized, L: AsRef<[T]>, A: FnMut(T, &mut V) -> ControlFlow<()>> Watch<T, V>
    for At<T, L, A>
{
    const PRESET: bool = true;

    fn times(&mut self, each: &mut impl FnMut(&[T], bool)) {
        each(self.times.as_ref(), true);
    }

    fn begin(&mut self, _: T, _: &V, arrival: &Arrival<T>) {
        self.acted = arrival.last_event.map(|mark| mark.time);
    }

    fn act<E>(&mut self, t: T, x: &mut V, effect: &mut Effect<T, E>) {
        let times = self.times.as_ref();
        let later = times.iter().skip(times.partition_point(|&time| time < t));
        for _ in later.take_while(|&&time| time == t && self.acted != Some(t)) {
            effect.stop |= (self.action)(t, x).is_break();
            effect.changed = true;
            // The run remembers it, for the watchers of a later call.
            effect.mark(LastEvent {
                time: t,
                residuals: None,
                crossing_gaps: CrossingGaps::since(t),
                crowded: false,
                disturbed: false,
            });
        }
    }
}
