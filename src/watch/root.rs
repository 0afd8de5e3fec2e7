//! The zero of an event's function within a bracket.

use crate::scalar::{Real, abs, from_f32, is_nan, max, min, quotient, roundings};

/// A time, and the value of an event's function there.
pub(super) type Sample<T> = (T, T);

/// Whether `value` is no longer on the side of zero that `before` is. A NaN is on neither.
pub(super) fn has_left<T: Real>(before: T, value: T) -> bool {
    is_nan(value) || value == T::zero() || (value < T::zero()) != (before < T::zero())
}

/// Narrows a bracket until its times are neighbours, and returns the end at which `g` has left its side.
///
/// This is the Illinois variant of false position. Every fourth trial bisects, which bounds the
/// work where `g` is not smooth.
pub(super) fn crossing<T: Real, E>(
    mut before: Sample<T>,
    mut after: Sample<T>,
    mut g: impl FnMut(T) -> Result<T, E>,
) -> Result<Sample<T>, E> {
    let (half, first) = (from_f32::<T>(0.5), after.0 - before.0);
    let (mut weights, mut moved, mut flat) = ([before.1, after.1], None, false);
    for round in 0..512 {
        let width = after.0 - before.0;
        let size = max(max(abs(before.0), abs(after.0)), roundings(1.0, first));
        // Keeping clear of both ends makes the far one move in once the near one has converged.
        let margin = min(quotient(roundings(1.0, size), abs(width)), half);
        let secant = weights[0] / (weights[0] - weights[1]);
        // An exact zero is the answer, unless `g` has been 0 for a while.
        let checking = after.1 == T::zero() && !flat;
        let share = match () {
            () if checking => T::one() - max(quotient(first, width) * from_f32(1e-4), margin),
            () if flat || round % 4 == 3 || is_nan(secant) => half,
            () => min(max(secant, margin), T::one() - margin),
        };
        let t = before.0 + width * share;
        if share <= T::zero()
            || t == before.0
            || t == after.0
            || abs(width) <= roundings(0.25, size)
        {
            break;
        }
        let value = g(t)?;
        let crossed = has_left(before.1, value);
        if checking && !crossed {
            break;
        }
        flat |= checking;
        *if crossed { &mut after } else { &mut before } = (t, value);
        weights[usize::from(crossed)] = value;
        if moved.replace(crossed) == Some(crossed) {
            weights[usize::from(!crossed)] = weights[usize::from(!crossed)] * half;
        }
    }
    Ok(after)
}
