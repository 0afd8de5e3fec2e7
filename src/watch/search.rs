//! Following an event's function through a step, to its first crossing.
//!
//! The function has a spacing of its own, because it may change much faster than the solution does.
//! Where its last three values bend little beside their distance from zero, the ends of the step
//! are enough, and the search costs no evaluation of f.

use super::Span;
use super::root::{self, Sample, has_left};
use crate::error::ErrorKind;
use crate::progress::last_event::CrossingGaps;
use crate::scalar::{Real, abs, from_f32, is_finite, is_nan, max, min, quotient, roundings};

/// How the state stands to the zero.
#[derive(Clone, Copy)]
pub(super) enum ZeroContact<T> {
    /// The sign of the function can be trusted.
    Off,
    /// The state has been on the zero since this time, and the sign is that of rounding.
    On(T),
    /// The state was set at this time, and is on the zero if it crosses within this many roundings of the time.
    Unsure(T, f32),
}

/// What is known of the function so far.
#[derive(Clone, Copy)]
pub(super) struct Track<T> {
    pub here: Sample<T>,
    pub zero_contact: ZeroContact<T>,
    /// The sample before, on the same smooth piece.
    pub behind: Option<Sample<T>>,
    spacing: Option<T>,
    /// The width of a recent stretch, and its sag.
    bent: Option<Sample<T>>,
    pub crossing_gaps: CrossingGaps<T>,
}

impl<T: Real> Track<T> {
    pub fn new(here: Sample<T>) -> Self {
        Self {
            here,
            zero_contact: ZeroContact::Off,
            behind: None,
            spacing: None,
            bent: None,
            crossing_gaps: CrossingGaps::since(here.0),
        }
    }
}

/// Why a search ended where it did.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    Nothing,
    Crossing {
        rising: bool,
    },
    /// Another process has a crossing here.
    Elsewhere,
    NotANumber,
}

pub(super) struct Search<'a, T, V: ?Sized, P> {
    pub g: &'a mut dyn FnMut(T, &V) -> T,
    pub step: &'a mut P,
    pub track: Track<T>,
    /// Whether falling and rising crossings count.
    pub counts: [bool; 2],
}

/// Four times the most by which a parabola through three samples strays from the chord of the last two.
fn chord_error<T: Real>(other: Sample<T>, from: Sample<T>, to: Sample<T>) -> T {
    let width = to.0 - from.0;
    let foreseen = (from.1 - other.1) * quotient(width, from.0 - other.0);
    let chord_error = abs((to.1 - from.1 - foreseen) * quotient(width, to.0 - other.0));
    if is_finite(chord_error) { chord_error } else { T::zero() }
}

impl<T: Real, V: ?Sized, P: Span<T, V>> Search<'_, T, V, P> {
    /// Moves the track to the first thing that it finds, or else to the end of the step.
    pub fn run(&mut self) -> Result<Found, ErrorKind<P::Error>> {
        let mut stretches = 0_u32;
        loop {
            // A function that is all noise bends at any spacing, and must not take for ever.
            let finest = from_f32(if stretches < 1024 { 65536.0 } else { 1024.0 });
            stretches = stretches.saturating_add(1);
            let found = match self.track.zero_contact {
                ZeroContact::Off => self.walk(self.length() / finest)?,
                ZeroContact::On(since) => self.leave(since)?,
                ZeroContact::Unsure(since, count) => self.resolve(since, count)?,
            };
            if found != Found::Nothing || self.track.here.0 == self.step.end() {
                return Ok(found);
            }
        }
    }

    fn length(&self) -> T {
        abs(self.step.end() - self.step.start())
    }

    /// The time that is `distance` on from `from`, or the end of the step if that comes first.
    fn ahead(&self, from: T, distance: T) -> T {
        let end = self.step.end();
        let t = if end < from { max(from - distance, end) } else { min(from + distance, end) };
        if t == from { end } else { t }
    }

    fn exact(&mut self, t: T) -> Result<Sample<T>, ErrorKind<P::Error>> {
        Ok((t, (self.g)(t, self.step.at(t)?)))
    }

    /// Trusts the sign from here on.
    fn arm(&mut self) -> Result<Found, ErrorKind<P::Error>> {
        (self.track.zero_contact, self.track.behind) = (ZeroContact::Off, None);
        let fell = self.track.crossing_gaps.leave(self.track.here.1 > T::zero());
        if fell { Err(ErrorKind::EventsPileUp) } else { Ok(Found::Nothing) }
    }

    fn resolve(&mut self, since: T, count: f32) -> Result<Found, ErrorKind<P::Error>> {
        let (here, size) = (self.track.here, max(abs(since), abs(self.step.end())));
        let reach = min(
            roundings(count, size),
            max(self.length() / from_f32(1024.0), roundings(16.0, size)),
        );
        let left = reach - abs(here.0 - since);
        if left < roundings(1.0, here.0) {
            return self.arm();
        }
        let there = self.exact(self.ahead(here.0, left))?;
        if has_left(here.1, there.1) {
            self.track.zero_contact = ZeroContact::On(since);
            return self.leave(since);
        }
        self.track.here = there;
        if there.0 == self.step.end() { Ok(Found::Nothing) } else { self.arm() }
    }

    /// Finds the side that the state moves to. A ball that has just bounced is a hair below the floor,
    /// and may be back long before the step ends, so the looks start at one rounding and grow.
    fn leave(&mut self, since: T) -> Result<Found, ErrorKind<P::Error>> {
        let ((start, first), end, zero) = (self.track.here, self.step.end(), T::zero());
        let mut offset = roundings(1.0, max(abs(start), self.length()));
        let usual = max(self.length(), self.track.spacing.unwrap_or(zero));
        // So far on, rounding no longer sets the sign.
        let sure = max(usual / from_f32(1024.0), offset * from_f32(16.0));
        if first == zero && abs(start - since) >= sure && self.exact(end)?.1 == zero {
            self.track.here = (end, zero);
            return Ok(Found::Nothing);
        }
        let (first, mut last) = (if is_nan(first) { zero } else { first }, zero);
        loop {
            let (t, value) = self.exact(self.ahead(start, offset))?;
            self.track.here = (t, value);
            if is_nan(value) {
                return Ok(Found::NotANumber);
            }
            let moved = value - first;
            let agree = last != zero && !has_left(last, moved) && !has_left(moved, value);
            if value != zero
                && ((agree && abs(moved) >= abs(last) * from_f32(3.0)) || abs(t - since) >= sure)
            {
                return self.arm();
            }
            if t == end {
                return Ok(Found::Nothing);
            }
            (last, offset) = (moved, offset * from_f32(8.0));
        }
    }

    /// Goes one spacing on, or less if the function bends too much, but at least `least`.
    fn walk(&mut self, least: T) -> Result<Found, ErrorKind<P::Error>> {
        let Track { here, mut behind, spacing, bent, .. } = self.track;
        let (end, length) = (self.step.end(), self.length());
        let least = max(least, roundings(2.0, here.0));
        let first = length / from_f32(if self.step.can_interpolate() { 64.0 } else { 8.0 });
        let (spacing, left) = (max(spacing.unwrap_or(first), least), abs(end - here.0));
        if left > spacing * from_f32(4.0) {
            self.step.interpolate();
        }
        let mut t =
            if left <= spacing * from_f32(1.25) { end } else { self.ahead(here.0, spacing) };
        let mut halved = false;
        let (mut there, chord_error, room) = loop {
            let there = (t, (self.g)(t, self.step.near(t)?));
            // Three samples around an inflection look straight, so the bend before them counts too.
            let (width, sag) = bent.unwrap_or((length, T::zero()));
            let before = sag * quotient(t - here.0, width) * quotient(t - here.0, width);
            // With no sample behind, the end of the chord stands in, which gives 0. A test here might be made after the arithmetic.
            let sag = chord_error(behind.unwrap_or(there), here, there);
            let chord_error = max(sag, before * from_f32(0.75));
            let room = max(min(abs(here.1), abs(there.1)), abs(there.1 - here.1)) * from_f32(0.5);
            if (behind.is_some() && chord_error <= room)
                || abs(t - here.0) <= least
                || is_nan(there.1)
            {
                break (there, chord_error, room);
            }
            (behind, halved, t) = (Some(there), true, here.0 + (t - here.0) * from_f32(0.5));
        };
        // Only a true step may change the sign.
        if has_left(here.1, there.1) && self.step.is_interpolated() {
            there = self.exact(t)?;
        }
        let width = abs(t - here.0);
        self.track.spacing = Some(match () {
            () if halved => width,
            () if chord_error * from_f32(4.0) <= room => max(spacing, width + width),
            () => spacing,
        });

        let rising = here.1 < T::zero();
        let counts = self.counts[usize::from(rising)];
        if is_nan(there.1) || (counts && has_left(here.1, there.1)) {
            there = root::crossing(here, there, |t| self.exact(t).map(|(_, value)| value))?;
        }
        (self.track.here, self.track.behind) = (there, Some(here));
        // The sag of a sliver is rounding.
        if width * from_f32(16.0) > spacing || halved {
            self.track.bent = Some((width, chord_error))
                .filter(|_| chord_error <= room && is_finite(chord_error) && width > T::zero());
        }
        if there.1 == T::zero() {
            self.track.zero_contact = ZeroContact::On(there.0);
        }
        Ok(match () {
            () if is_nan(there.1) => Found::NotANumber,
            () if counts && has_left(here.1, there.1) => Found::Crossing { rising },
            () => Found::Nothing,
        })
    }
}
