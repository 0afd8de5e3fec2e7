//! The zero of an event's function within a step.

use crate::scalar::{Real, abs, epsilon, from_f32, max};

/// Narrows a bracket of `(time, value)` to rounding, and returns the end where `g` has crossed.
///
/// This is the Illinois variant of false position. Every fourth trial bisects, which bounds the
/// work where `g` is not smooth.
pub(super) fn crossing<T: Real, E>(
    mut before: (T, T),
    mut after: (T, T),
    mut g: impl FnMut(T) -> Result<T, E>,
) -> Result<T, E> {
    let (half, negative) = (from_f32::<T>(0.5), before.1 < T::zero());
    let resolution = epsilon::<T>() * max(abs(before.0), abs(after.0));
    let mut moved = None;
    for round in 0..512 {
        let width = after.0 - before.0;
        if abs(width) <= resolution + resolution || after.1 == T::zero() {
            break;
        }
        // Keeping clear of both ends makes the far one move in once the near one has converged.
        let (share, margin) = (before.1 / (before.1 - after.1), resolution / abs(width));
        let share = if round % 4 != 3 && share >= T::zero() {
            -max(-max(share, margin), margin - T::one())
        } else {
            half
        };
        let t = before.0 + width * share;
        let value = g(t)?;
        let crossed = value == T::zero() || (value < T::zero()) != negative;
        let (near, far) =
            if crossed { (&mut after, &mut before) } else { (&mut before, &mut after) };
        *near = (t, value);
        if moved.replace(crossed) == Some(crossed) {
            far.1 = far.1 * half;
        }
    }
    Ok(after.0)
}
