//! The choice of where states between steps come from.

use super::{Effect, Outset, Span, Watch};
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

impl<W, const INTERPOLATED: bool> Sealed for Dense<W, INTERPOLATED> {}

impl<T: Real, V: ?Sized, W: Watch<T, V>, const INTERPOLATED: bool> Watch<T, V>
    for Dense<W, INTERPOLATED>
{
    const EACH_STEP: bool = W::EACH_STEP;
    const LOOKS_BACK: bool = W::LOOKS_BACK;
    const KEEPS: bool = W::KEEPS;
    const ACTIVE: bool = W::ACTIVE;
    const PRESET: bool = W::PRESET;
    const DENSE: DenseOutput =
        if INTERPOLATED && W::LOOKS_BACK { DenseOutput::Always } else { DenseOutput::Never };

    fn times(&mut self, each: &mut impl FnMut(&[T], bool)) {
        self.0.times(each);
    }

    fn begin(&mut self, t: T, x: &V, outset: &Outset<T>) {
        self.0.begin(t, x, outset);
    }

    fn cut<P: Span<T, V>>(&mut self, step: &mut P) -> Result<Option<T>, ErrorKind<P::Error>> {
        self.0.cut(step)
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        self.0.see(step, effect);
    }

    fn act<E>(&mut self, t: T, x: &mut V, effect: &mut Effect<T, E>) {
        self.0.act(t, x, effect);
    }
}
