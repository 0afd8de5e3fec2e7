//! What lasts from one call to the next, besides the state.

pub(crate) mod clock;
pub(crate) mod landmark;
pub(crate) mod leg;

use crate::control::controller::Memory;
use crate::scalar::Real;
use clock::Clock;
use landmark::Landmark;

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
    landmark: Option<Landmark<T>>,
    limited: bool,
    damaged: bool,
}

impl<T: Real> Restart<T> {
    /// The time at which it was saved.
    pub fn time(&self) -> T {
        self.clock.time()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Progress<T> {
    pub clock: Clock<T>,
    pub stats: Stats,
    pub controller: Memory<T>,
    /// The last event that fired.
    pub landmark: Option<Landmark<T>>,
    pub damaged: bool,
    pub underway: Underway,
    pub seen: Seen,
}

/// Set during a call, so that the next one can tell whether it ended in a panic.
#[derive(Clone, Copy, Debug)]
pub struct Underway(#[cfg(panic = "unwind")] bool);

impl Underway {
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
    /// It is limited, but the time or the input has changed since it was measured.
    Limited,
    Measured,
}

impl<T: Real> Progress<T> {
    pub(crate) const fn at(time: T) -> Self {
        Self {
            clock: Clock::at(time),
            stats: Stats::ZERO,
            controller: Memory::NONE,
            landmark: None,
            damaged: false,
            underway: Underway::NO,
            seen: Seen::Nothing,
        }
    }

    #[inline(always)]
    pub(crate) fn is_lost(&self) -> bool {
        self.damaged || self.underway.is_set()
    }

    pub(crate) fn forget_measures(&mut self) {
        self.seen = self.seen.min(Seen::Limited);
    }

    /// Hears that the user has changed the time, the input or the state.
    pub(crate) fn disturb(&mut self) {
        self.forget_measures();
        if let Some(landmark) = &mut self.landmark {
            landmark.disturbed = true;
        }
    }

    pub(crate) fn set_clock(&mut self, clock: Clock<T>) {
        // An action at a preset time is due again for a run that is taken back to it.
        self.landmark.take_if(|mark| mark.residuals.is_none() && clock.time() != self.clock.time());
        self.clock = clock;
        self.controller.doubt();
        self.disturb();
    }

    /// Hears that the user has replaced the state.
    pub(crate) fn start_afresh(&mut self) {
        self.disturb();
        (self.controller, self.seen) = (Memory::NONE, Seen::Nothing);
        (self.damaged, self.underway) = (false, Underway::NO);
    }

    pub(crate) fn save(&self) -> Restart<T> {
        let Self { clock, stats, controller, landmark, .. } = *self;
        let (limited, damaged) = (self.seen > Seen::Nothing, self.is_lost());
        Restart { clock, stats, controller, landmark, limited, damaged }
    }

    pub(crate) fn restored(saved: Restart<T>) -> Self {
        let Restart { clock, stats, controller, landmark, limited, damaged } = saved;
        let seen = if limited { Seen::Limited } else { Seen::Nothing };
        Self { clock, stats, controller, landmark, damaged, underway: Underway::NO, seen }
    }
}
