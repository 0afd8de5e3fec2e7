//! Times at which f is known to jump.

use super::Pace;
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::progress::leg::Jump;
use crate::scalar::{Real, is_finite};
use crate::scheme::Scheme;
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::Stepper;
use crate::traversal::{RealOf, System};

/// The pace that [`with_jumps`] makes.
#[derive(Clone, Copy, Debug)]
pub struct WithJumps<'a, C, T> {
    pace: C,
    times: &'a [T],
}

/// Lands the steps of a pace on the `times` at which f jumps. List them in increasing order, also for a run backwards.
///
/// Steps land on each jump, and start afresh from it. Stages keep a few roundings away, so those on
/// each side see that side's f, whatever it gives at the jump itself. Times outside the run do no harm.
///
/// ```
/// use dsplit::{Integrator, pace, rhs, schemes::BlanesMoan4};
///
/// let f = rhs::returning(|t: f64, _: &[f64; 1]| [if t > 1.0 { 1.0 } else { 0.0 }]);
/// let mut run = Integrator::new(BlanesMoan4, f, 0.0, [0.0]);
/// run.drive(2.0, pace::with_jumps(pace::fixed(0.3), &[1.0]), ())?;
/// assert!((run.state()[0] - 1.0).abs() < 1e-14);
/// # Ok::<(), dsplit::Error>(())
/// ```
///
/// A scheme whose [`STAGE_TIMES`](crate::Scheme::STAGE_TIMES) lie outside the step would see across a
/// jump, and does not compile:
///
/// ```compile_fail
/// # use dsplit::{Integrator, pace, rhs, schemes::Yoshida4};
/// let f = rhs::returning(|_t: f64, x: &[f64; 1]| *x);
/// let _ = Integrator::new(Yoshida4, f, 0.0, [0.0]).drive(2.0, pace::with_jumps(pace::fixed(0.3), &[1.0]), ());
/// ```
pub const fn with_jumps<C, T>(pace: C, times: &[T]) -> WithJumps<'_, C, T> {
    WithJumps { pace, times }
}

pub(crate) fn check<T: Real, E>(times: &[T]) -> Result<(), ErrorKind<E>> {
    let sound = times.is_sorted() && times.iter().all(|&time| is_finite(time));
    if sound { Ok(()) } else { Err(ErrorKind::InvalidJumps) }
}

/// The nearest of the `times` below and above the step that is next to be taken.
pub(crate) fn around<T: Real>(times: &[T], now: T, forward: bool) -> [Jump<T>; 2] {
    let above = times.partition_point(|&time| time < now || (forward && time == now));
    [times.get(above.wrapping_sub(1)), times.get(above)]
        .map(|time| Jump { exists: time.is_some(), time: *time.unwrap_or(&now) })
}

impl<C, T> Sealed for WithJumps<'_, C, T> {}

impl<'a, S: Scheme, F: System, C: Pace<S, F>> Pace<S, F> for WithJumps<'a, C, RealOf<F>> {
    type Pacer = C::Pacer;
    type Jumps = &'a [RealOf<F>];
    const JUMPS: bool = {
        assert!(
            !S::FACTS.steps_outside(),
            "this scheme evaluates f outside its step, and so across a jump: choose one whose stage times in `dsplit list` lie within 0 to 1, such as `BlanesMoan4`"
        );
        assert!(!C::JUMPS, "give all the jumps in one list");
        true
    };

    fn jumps(&self) -> Self::Jumps {
        self.times
    }

    #[inline(always)]
    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        self.pace.begin(stepper)
    }
}
