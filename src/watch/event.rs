//! Events: zeros of a function of the state.

use super::root::has_left;
use super::search::{Found, Search, Track, ZeroContact};
use super::{Arrival, Effect, Span, Watch};
use crate::error::ErrorKind;
use crate::progress::last_event::LastEvent;
use crate::scalar::{Real, abs, is_finite, is_nan, max, quotient, roundings};
use crate::sealed::Sealed;
use crate::traversal::scratch::DenseOutput;
use core::ops::ControlFlow;

/// Roundings of the time within which a crossing is the zero that the state was put on: at the start
/// of a run, and after an event, whose action may have slowed the state a thousandfold.
const AT_START: f32 = 16.0;
const AFTER_EVENT: f32 = 1024.0;

/// The watcher that [`event`] makes.
#[must_use]
pub struct Event<T, G, A> {
    g: G,
    action: A,
    /// Whether the action is the user's.
    acts: bool,
    /// Whether falling and rising crossings count.
    counts: [bool; 2],
    /// As of the start of the step.
    track: Option<Track<T>>,
    /// Where the search of this step has ended, and why.
    searched: Option<(Track<T>, Found)>,
}

type Stop<T, V> = fn(T, &mut V) -> ControlFlow<()>;

/// Stops the run where `g(t, x)` crosses zero. [`then`](Event::then) gives it something else to do.
///
/// The step is cut at the first time, to rounding, at which `g` is 0 or has changed sign. It is
/// followed inside a step wherever it bends towards zero, so a step may hold several crossings. A
/// narrow dip in a function that is otherwise flat can go unseen: bound the step for that.
///
/// A zero at the very start of a run is no crossing, nor is the one on which an event has just stopped
/// it. A NaN is an error, and so are crossings that pile up.
///
/// With MPI, `g` may differ from rank to rank. The event then fires on all of them where it crosses on any.
pub fn event<T: Real, V: ?Sized, G: FnMut(T, &V) -> T>(g: G) -> Event<T, G, Stop<T, V>> {
    let action: Stop<T, V> = |_, _| ControlFlow::Break(());
    Event { g, action, acts: false, counts: [true; 2], track: None, searched: None }
}

impl<T: Real, G, A> Event<T, G, A> {
    /// Counts only crossings from negative to positive, as the run meets them.
    pub fn rising(self) -> Self {
        Self { counts: [false, true], ..self }
    }

    /// Counts only crossings from positive to negative, as the run meets them.
    pub fn falling(self) -> Self {
        Self { counts: [true, false], ..self }
    }

    /// Calls `action(t, x)` at each crossing. It may change the state, and says whether to go on.
    pub fn then<V: ?Sized, B: FnMut(T, &mut V) -> ControlFlow<()>>(
        self,
        action: B,
    ) -> Event<T, G, B> {
        let Self { g, counts, track, searched, .. } = self;
        Event { g, action, acts: true, counts, track, searched }
    }
}

/// The track of a function that has not been followed up to here.
fn join<T: Real>((t, value): (T, T), arrival: &Arrival<T>) -> Track<T> {
    let mut track = Track::new((t, value));
    let recent = |mark: &LastEvent<T>| abs(t - mark.time) <= roundings(AFTER_EVENT, t);
    match arrival.last_event.filter(recent) {
        Some(mark) if mark.matches(value) || value == T::zero() => {
            (track.zero_contact, track.crossing_gaps) =
                (ZeroContact::On(mark.time), mark.crossing_gaps);
        }
        Some(mark) if mark.disturbed && !mark.crowded => {
            track.zero_contact = ZeroContact::Unsure(mark.time, AFTER_EVENT)
        }
        None if arrival.first => track.zero_contact = ZeroContact::Unsure(t, AT_START),
        _ => {}
    }
    track
}

impl<T, G, A> Sealed for Event<T, G, A> {}

impl<T: Real, V: ?Sized, G: FnMut(T, &V) -> T, A: FnMut(T, &mut V) -> ControlFlow<()>> Watch<T, V>
    for Event<T, G, A>
{
    const LOOKS_BACK: bool = true;
    const DENSE: DenseOutput = DenseOutput::IfSmall;

    fn begin(&mut self, t: T, x: &V, arrival: &Arrival<T>) {
        let value = (self.g)(t, x);
        let mut track = self
            .track
            .filter(|track| track.here.0 == t)
            .unwrap_or_else(|| join((t, value), arrival));
        track.zero_contact = match track.zero_contact {
            ZeroContact::On(since) if value == track.here.1 => ZeroContact::On(since),
            _ if value == T::zero() || is_nan(value) => ZeroContact::On(t),
            // An action has moved the state, perhaps only by a rounding.
            ZeroContact::On(_) => ZeroContact::Unsure(t, AFTER_EVENT),
            zero_contact => zero_contact,
        };
        (track.here, track.behind) = ((t, value), None);
        (self.track, self.searched) = (Some(track), None);
    }

    fn cut<P: Span<T, V>>(&mut self, step: &mut P) -> Result<Option<T>, ErrorKind<P::Error>> {
        let Some(track) = self.track else { return Ok(None) };
        // Another event may have cut the step, but not before what this one found.
        let end = match self.searched.filter(|(track, _)| track.here.0 == step.end()) {
            Some((track, _)) => Ok(track.here.0),
            None => {
                let mut search = Search { g: &mut self.g, step, track, counts: self.counts };
                search.run().map(|found| self.searched.insert((search.track, found)).0.here.0)
            }
        };
        step.earliest(end).map(Some)
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        if let Some((_, found)) = &mut self.searched {
            let own = u8::from(*found != Found::Nothing) + u8::from(*found == Found::NotANumber);
            match step.agree(own) {
                all if all == own => {}
                1 => *found = Found::Elsewhere,
                _ => *found = Found::NotANumber,
            }
        }
        let Some((Track { here, behind: Some(behind), zero_contact, .. }, Found::Nothing)) =
            &mut self.searched
        else {
            return;
        };
        let reach = roundings(2.0 * AFTER_EVENT, max(abs(step.start()), abs(step.end())));
        if matches!(zero_contact, ZeroContact::Off)
            && abs(quotient(here.1, here.1 - behind.1) * (here.0 - behind.0)) <= reach
        {
            match has_left(behind.1, here.1) {
                // It has just passed a crossing that does not count, and may be turned back from it.
                true => *zero_contact = ZeroContact::On(here.0),
                false => effect.crowded = true,
            }
        }
    }

    fn act<E>(&mut self, t: T, x: &mut V, effect: &mut Effect<T, E>) {
        let Some((track, found)) = self.searched.take() else { return };
        let track = self.track.insert(track);
        let (piled, residuals) = match found {
            Found::Nothing => return,
            Found::NotANumber => return effect.fail(ErrorKind::EventNotANumber),
            Found::Elsewhere => (false, None),
            Found::Crossing { rising } => {
                track.zero_contact = ZeroContact::On(t);
                (
                    track.crossing_gaps.cross(t, rising),
                    Some([track.here.1; 2]).filter(|_| is_finite(track.here.1)),
                )
            }
        };
        let mark = LastEvent {
            time: t,
            residuals,
            crossing_gaps: track.crossing_gaps,
            crowded: false,
            disturbed: false,
        };
        effect.mark(mark);
        effect.changed |= self.acts;
        match (self.action)(t, x) {
            ControlFlow::Break(()) => effect.stop = true,
            ControlFlow::Continue(()) if piled => effect.fail(ErrorKind::EventsPileUp),
            ControlFlow::Continue(()) => {}
        }
    }
}
