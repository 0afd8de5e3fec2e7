//! The choice of where states between steps come from.

use super::{Arrival, Effect, Span, Watch, earlier};
use crate::error::ErrorKind;
use crate::scalar::Real;
use crate::sealed::Sealed;
use crate::traversal::scratch::DenseOutput;

/// The watcher that [`interpolated`] and [`stepped`] make.
pub struct Dense<W, const INTERPOLATED: bool>(W);

/// Gives any step that is looked into many times an interpolant, whatever the size of the state.
///
/// It has the scheme's order, costs under four steps' evaluations to build, and takes 9 more registers.
/// Without this, a run has one only if the integrator makes its own registers, the form is not tiled, and the
/// state has at most 512 bytes on the stack or 64 KB on the heap. It holds for all the run's watchers.
///
/// It does not compile with a limiter or a hook, whose bounds a polynomial would not keep, or above order 10.
/// A split with a `flow` has no slope to build one from, and goes on taking shorter steps.
///
/// ```
/// use dsplit::{Integrator, pace, rhs, schemes::BlanesMoan4, watch};
///
/// let f = rhs::pointwise(|_t: f64, x: &[f64], i| -x[i]);
/// let mut run = Integrator::new(BlanesMoan4, f, 0.0, vec![1.0; 10_000]);
/// let times = (0..=100).map(|k| 0.001 * f64::from(k));
/// let samples = watch::samples(times, |t, x: &[f64]| assert!((x[0] - (-t).exp()).abs() < 1e-9));
/// run.drive(0.1, pace::fixed(0.1), watch::interpolated(samples))?;
/// assert!(run.stats().evaluations <= 5 * 13);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub const fn interpolated<W>(watch: W) -> Dense<W, true> {
    Dense(watch)
}

/// Takes every state between steps from a shorter step, so that no interpolant takes memory or flash.
pub const fn stepped<W>(watch: W) -> Dense<W, false> {
    Dense(watch)
}

group!([W, const INTERPOLATED: bool] Dense<W, INTERPOLATED>, [W], self, fields, 0; {
    if INTERPOLATED && W::LOOKS_BACK { DenseOutput::Always } else { DenseOutput::Never }
});
