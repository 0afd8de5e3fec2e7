//! What lasts from one call to the next, besides the state.

pub(crate) mod clock;
pub(crate) mod controller;
pub(crate) mod grid;
pub(crate) mod last_event;
pub(crate) mod leg;
#[cfg(feature = "alloc")]
pub(crate) mod remainder;

use crate::scalar::Real;
use clock::Clock;
use controller::Memory;
use last_event::LastEvent;

/// The work done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Stats {
    /// Steps taken and kept.
    pub steps: u64,
    /// Trial steps that were rejected.
    pub rejected: u64,
    /// Evaluations of the right-hand side on a whole state, for any purpose.
    pub evaluations: u64,
}

impl Stats {
    pub(crate) const ZERO: Self = Self { steps: 0, rejected: 0, evaluations: 0 };
}

/// All that a run needs to go on bit for bit, besides its state: the clock, the controller and the counters.
///
/// [`Integrator::save`](crate::Integrator::save) makes one. With the `serde` feature it serialises, and
/// later releases read what this one writes. The format must keep every bit of a float: `serde_json`
/// needs its `float_roundtrip` feature for that.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Restart<T> {
    clock: Clock<T>,
    stats: Stats,
    controller: Memory<T>,
    #[cfg_attr(feature = "serde", serde(rename = "landmark"))]
    last_event: Option<LastEvent<T>>,
    limited: bool,
    damaged: bool,
}

impl<T: Real> Restart<T> {
    /// The time at which it was saved.
    pub fn time(&self) -> T {
        self.clock.time()
    }
}

/// What a run remembers, besides what its right-hand side keeps.
pub struct Progress<T> {
    pub clock: Clock<T>,
    pub stats: Stats,
    pub controller: Memory<T>,
    /// The last event that fired.
    pub last_event: Option<LastEvent<T>>,
    /// One more than the count of steps at which a snapshot last showed the state, as far as it fits, or else 0.
    pub shown: u32,
    pub damaged: bool,
    pub in_call: InCall,
    pub seen: Seen,
    /// Whether the controller is that of a stabilised method, and so may hold an estimate of the spectral radius.
    pub stabilised: bool,
    #[cfg(feature = "alloc")]
    pub remainder: remainder::Remainder<T>,
}

/// What can put a run's memory out of date.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// A call has reached its end.
    End,
    /// The run has come to a time at which f is known to jump.
    Jump,
    /// An event has cut the last step short.
    Cut,
    /// A watcher may have changed the state, or f.
    Action,
    /// The user has changed an input or the coefficients.
    Input,
    /// The user has set the clock.
    Clock,
    /// The user has replaced the state.
    State,
}

/// Set during a call, so that the next one can tell whether it ended in a panic.
#[derive(Clone, Copy, Debug)]
pub struct InCall(#[cfg(panic = "unwind")] bool);

impl InCall {
    pub(crate) const NO: Self = Self::new(false);

    pub(crate) const fn new(_set: bool) -> Self {
        Self(
            #[cfg(panic = "unwind")]
            _set,
        )
    }

    #[inline(always)]
    pub(crate) const fn is_set(self) -> bool {
        #[cfg(panic = "unwind")]
        return self.0;
        #[cfg(not(panic = "unwind"))]
        false
    }
}

/// How much a limiter, and whatever measures a state, know of the present one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seen {
    Nothing,
    /// The state is limited, but the time or the input has changed since it was measured.
    Limited,
    Measured,
}

impl<T: Real> Progress<T> {
    pub(crate) const fn at(time: T) -> Self {
        Self::new(time, false)
    }

    pub(crate) const fn new(time: T, stabilised: bool) -> Self {
        Self {
            clock: Clock::at(time),
            stats: Stats::ZERO,
            controller: Memory::NONE,
            last_event: None,
            shown: 0,
            damaged: false,
            in_call: InCall::NO,
            seen: Seen::Nothing,
            stabilised,
            #[cfg(feature = "alloc")]
            remainder: remainder::Remainder::NONE,
        }
    }

    #[inline(always)]
    pub(crate) fn is_lost(&self) -> bool {
        self.damaged || self.in_call.is_set()
    }

    /// Whether a snapshot has shown the state at the present time.
    #[inline(always)]
    pub(crate) fn is_shown(&self) -> bool {
        self.shown != 0 && self.shown == (self.stats.steps as u32).wrapping_add(1)
    }

    pub(crate) fn mark_shown(&mut self) {
        self.shown = (self.stats.steps as u32).wrapping_add(1);
    }

    /// Moves the clock. What was done once at the old time, such as an action or a snapshot, is due again at a new one.
    pub(crate) fn set_clock(&mut self, clock: Clock<T>) {
        if clock.time() != self.clock.time() {
            self.last_event.take_if(|mark| mark.residuals.is_none());
            self.shown = 0;
        }
        self.clock = clock;
    }

    pub(crate) fn forget_measures(&mut self) {
        self.seen = self.seen.min(Seen::Limited);
    }

    /// Forgets what no longer holds after a change.
    #[inline(always)]
    pub(crate) fn forget(&mut self, change: Change) {
        match change {
            Change::End => return,
            // A hook, a limiter and the wave speed may have jumped too.
            Change::Jump => return (self.controller, self.seen) = (Memory::NONE, Seen::Nothing),
            Change::Cut | Change::Input | Change::Clock => self.forget_measures(),
            Change::Action => self.seen = Seen::Nothing,
            Change::State => {
                (self.controller, self.seen) = (Memory::NONE, Seen::Nothing);
                (self.damaged, self.in_call) = (false, InCall::NO);
            }
        }
        #[cfg(feature = "alloc")]
        self.remainder.clear();
        if !matches!(change, Change::Cut) {
            self.forget_radius();
        }
        if let (Change::Input | Change::Clock | Change::State, Some(mark)) =
            (change, &mut self.last_event)
        {
            mark.disturbed = true;
        }
    }

    #[inline(always)]
    pub(crate) fn forget_radius(&mut self) {
        if self.stabilised {
            (self.controller.stiffness, self.controller.spread) = (0.0, None);
        }
    }

    /// What the next fixed step goes on from, unless other steps have come since.
    #[cfg(feature = "alloc")]
    pub(crate) fn remainder(&self) -> Option<&remainder::Remainder<T>> {
        Some(&self.remainder).filter(|remainder| remainder.steps == Some(self.stats.steps))
    }

    pub(crate) fn save(&self) -> Restart<T> {
        let Self { clock, stats, controller, last_event, .. } = *self;
        let (limited, damaged) = (self.seen > Seen::Nothing, self.is_lost());
        Restart {
            clock: clock.marked(self.is_shown()),
            stats,
            controller,
            last_event,
            limited,
            damaged,
        }
    }

    pub(crate) fn restore(&mut self, saved: Restart<T>) {
        let Restart { clock, stats, controller, last_event, limited, damaged } = saved;
        let (seen, stabilised) =
            (if limited { Seen::Limited } else { Seen::Nothing }, self.stabilised);
        *self = Self {
            clock: clock.marked(false),
            stats,
            controller,
            last_event,
            damaged,
            seen,
            stabilised,
            ..Self::at(self.clock.time())
        };
        if clock.is_marked() {
            self.mark_shown();
        }
    }
}
