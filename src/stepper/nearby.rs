//! Error control for scalars with parts that a [`Tolerance`](crate::Tolerance) cannot see, such as
//! the derivative in a dual number.
//!
//! Such a part moves as the difference between two nearby solutions does. So each step is first tried
//! from a nearby state, and what that adds to the error, over the distance, is that part's error.

use super::stiffness::{Field, perturb};
use super::trial::{Trials, Undoing};
use super::{Slope, Stepper};
use crate::control::Norm;
use crate::form::Fallible;
use crate::program::{Flag, Interval};
use crate::scalar::{Real, convert, epsilon, from_f32, max, min, roundings, to_f32};
use crate::scheme::Scheme;
use crate::state::State;
use crate::traversal::{RealOf, System};

/// Whether `T` is larger than its precision explains.
#[cfg_attr(not(unoptimised), inline(always))]
fn has_hidden_parts<T: Real>() -> bool {
    let finer = |than: f32| usize::from(epsilon::<T>() < from_f32(than));
    size_of::<T>() > 4 << (finer(1e-10) + finer(1e-20))
}

/// What a trial from a nearby state found.
#[derive(Clone, Copy)]
pub(super) struct NearbyTrial {
    error: f32,
    distance: f32,
}

impl NearbyTrial {
    /// The error of the step, given that of its visible parts.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn verdict(self, seen: f32) -> f32 {
        max(seen, min((self.error - 2.0 * seen) / self.distance, f32::MAX))
    }
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn try_nearby<
    S: Scheme,
    F: System,
    N: Norm<RealOf<F>>,
    G: Flag,
    U: Undoing<S>,
    R: State<F::Vector>,
>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &N,
    step: Interval<RealOf<F>>,
) -> Fallible<F, Option<NearbyTrial>> {
    if const { size_of::<Field<F>>() <= align_of::<Field<F>>() } {
        return Ok(None);
    }
    let Some(allowance) = norm.strictest().filter(|_| has_hidden_parts::<Field<F>>()) else {
        return Ok(None);
    };
    let one = num_traits::one::<Field<F>>();
    let [relative, absolute] = [allowance.relative, allowance.absolute].map(convert::<_, Field<F>>);
    // Near enough to be linear, and far enough that rounding is not taken for an error.
    let distance =
        min(max(roundings(1024.0, one / relative), from_f32(1.0 / 1024.0)), from_f32(1.0 / 16.0));
    let unit = min(absolute / relative, one);
    let shift = |half: bool| if half { distance * from_f32(-0.5) } else { distance };
    perturb(stepper, |coin, x| x * (one + shift(coin)) + unit * shift(coin));
    stepper.slope = Slope::Unknown;
    let mut error = 0.0;
    let outcome = Trials::<G, U>::attempt(stepper, norm, step, false, |seen| {
        error = seen;
        f32::MAX
    });
    perturb(stepper, |coin, x| (x - unit * shift(coin)) / (one + shift(coin)));
    stepper.slope = Slope::Unknown;
    match outcome {
        Err(failure) if stepper.progress.damaged => Err(failure),
        // f may be undefined there, which is no fault of the run.
        _ => Ok(Some(NearbyTrial { error, distance: to_f32(distance) })
            .filter(|_| error < f32::INFINITY)),
    }
}
