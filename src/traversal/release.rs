//! The error that a step makes where a bound lets go or takes hold, which an estimate can miss.
//!
//! While a limiter holds a component, a step adds up all the push against the bound. If the push turns within the
//! step, the component leaves late, by that sum. So the result is moved a step along its slope each way, and limited.
//! A component that is left alone ahead and stopped behind has just left a bound, and how far it is stopped bounds the
//! error. A projection or a filter changes both, and a wrap or a reset moves it further than any bound could.
//!
//! A component that is stopped dead ahead, but has moved that way in the step, has just met its bound. The corner is harmless
//! only near an end of the step. Its error is passed to the look behind as a change, which that then finds stopped.

use crate::scalar::{Element, Real, Time, abs, max, min, quotient};

/// What is made of a component `x`, its `change` over a step, and what the limiter has made of `x + change` or `x - change`. It began the step at `start`.
#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    /// The change, unless it is stopped.
    Ahead,
    /// The error.
    Behind,
}

impl Look {
    #[inline(always)]
    fn part<T: Real>(self, [start, x]: [T; 2], change: T, limited: T) -> T {
        let lost = limited - (x - change);
        match self {
            Self::Ahead if limited == x + change => change,
            Self::Ahead if limited == x && (x - start) * change > T::zero() => {
                let before = abs(x - start);
                let nearer = min(before, max(abs(change) - before, T::zero()));
                -quotient(nearer, change) * nearer
            }
            Self::Behind if abs(lost) <= abs(change + change) => lost,
            _ => T::zero(),
        }
    }

    #[inline(always)]
    pub fn cell<W: Time, E: Element<W>>(self, [start, x]: [E; 2], change: E, limited: E) -> E {
        let count = core::cell::Cell::new(0);
        change.changed(&|change| {
            let k = count.replace(count.get() + 1);
            self.part([start.part(k), x.part(k)], change, limited.part(k))
        })
    }
}
