//! What a run remembers of its last event, for watchers that are new to it.

use crate::scalar::{Real, abs, epsilon, from_f32, max, min, quotient, roundings};

/// The moment at which events last fired.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename = "Landmark"))]
pub struct LastEvent<T> {
    pub time: T,
    /// The least and the greatest value that their functions had there, unless one was infinite.
    pub residuals: Option<[T; 2]>,
    /// The crossings of the first event that fired.
    #[cfg_attr(feature = "serde", serde(rename = "rhythm"))]
    pub crossing_gaps: CrossingGaps<T>,
    /// Whether another event was about to fire.
    pub crowded: bool,
    /// Whether the state or the input has been changed since.
    pub disturbed: bool,
}

impl<T: Real> LastEvent<T> {
    /// Whether a function with this value is, in all likelihood, one of the functions that fired.
    pub(crate) fn matches(&self, value: T) -> bool {
        self.residuals.is_some_and(|[least, greatest]| least <= value && value <= greatest)
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        let both = self.residuals.zip(other.residuals);
        let both = both.map(|([a, b], [c, d])| [min(a, c), max(b, d)]);
        Self { residuals: both.or(self.residuals).or(other.residuals), ..self }
    }
}

/// The gaps between one event's crossings, from which it can tell that they pile up.
///
/// Rounding ends such a series in one of three ways: the gaps reach that of the clock, a bounce is
/// too low to see and the state falls through, or noise keeps it going.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename = "Rhythm"))]
pub struct CrossingGaps<T> {
    last: T,
    /// The last two gaps, the latest first.
    gaps: [T; 2],
    longest: T,
    /// Whether the last crossing was a rising one, until the state has left that zero.
    rose: Option<bool>,
    /// Whether the state left the last zero on the side that it came from.
    bounced: bool,
    /// How many gaps in a row have shrunk, and how many minute ones have since failed to.
    shrunk: u8,
    stalled: u8,
}

impl<T: Real> CrossingGaps<T> {
    pub(crate) fn since(last: T) -> Self {
        let zero = T::zero();
        Self {
            last,
            gaps: [zero; 2],
            longest: zero,
            rose: None,
            bounced: false,
            shrunk: 0,
            stalled: 0,
        }
    }

    /// Notes a crossing, and returns whether they have piled up.
    pub(crate) fn cross(&mut self, t: T, rising: bool) -> bool {
        let (gap, [before, earlier]) = (abs(t - self.last), self.gaps);
        let shrinks = self.bounced && gap < before * from_f32(0.9999);
        let minute = self.bounced && gap < self.longest * from_f32(1e-5);
        (self.shrunk, self.stalled) = match (shrinks, minute) {
            (true, _) => (self.shrunk.saturating_add(1), self.stalled),
            (false, true) => (self.shrunk, self.stalled.saturating_add(u8::from(self.shrunk >= 2))),
            (false, false) => (0, 0),
        };
        (self.last, self.gaps, self.rose) = (t, [gap, before], Some(rising));
        self.longest = max(self.longest, gap);
        self.stalled == u8::MAX || (earlier > T::zero() && max(gap, before) <= roundings(32.0, t))
    }

    /// Notes the side on which the state leaves a zero, and returns whether it has fallen through.
    pub(crate) fn leave(&mut self, above: bool) -> bool {
        let Some(rose) = self.rose.take() else { return false };
        let had_bounced = core::mem::replace(&mut self.bounced, above != rose);
        let [gap, before] = self.gaps;
        // The height of a bounce goes as the square of this, and half the digits may be lost to an offset.
        let next = quotient(gap, self.longest) * min(T::one(), quotient(gap, before));
        had_bounced
            && !self.bounced
            && self.longest > T::zero()
            && next * next * next * next <= epsilon()
    }
}
