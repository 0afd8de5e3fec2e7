//! Times at which f is known to jump.

use super::{News, Pace, Pacer};
use crate::control::controller::Memory;
use crate::error::{ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::program::Chosen;
use crate::progress::Progress;
use crate::progress::leg::Leg;
use crate::scalar::is_finite;
use crate::scheme::{Scheme, strays};
use crate::sealed::Sealed;
use crate::state::State;
use crate::stepper::{Proposal, Report, Slope, Stepper};
use crate::traversal::{RealOf, System};

/// The pace that [`with_jumps`] makes.
#[derive(Clone, Copy, Debug)]
pub struct WithJumps<'a, C, T> {
    pace: C,
    times: &'a [T],
}

/// Any other pace, for an f that jumps at `times`. List them in increasing order, also for a run backwards.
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

pub struct JumpPacer<'a, P, T> {
    pacer: P,
    times: &'a [T],
    /// The whole run, and the end of the part that is under way.
    whole: Leg<T>,
    end: T,
}

/// Gives the run the part of `whole` that lies ahead, as far as the next jump.
fn next_leg<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    whole: Leg<RealOf<F>>,
    times: &[RealOf<F>],
) {
    let (now, forward) = (stepper.now(), whole.end >= stepper.now());
    let above = times.partition_point(|&time| time < now || (forward && time == now));
    let around = [above.checked_sub(1).and_then(|k| times.get(k)), times.get(above)];
    let [behind, ahead] = if forward { around } else { [around[1], around[0]] };
    let end = ahead.copied().filter(|&jump| (jump < whole.end) == forward).unwrap_or(whole.end);
    stepper.leg = whole.between(end, around.map(|jump| jump.copied()));
    if behind == Some(&now) && end != now {
        (stepper.progress.controller, stepper.slope) = (Memory::NONE, Slope::Unknown);
    }
}

impl<C, T> Sealed for WithJumps<'_, C, T> {}

impl<'a, S: Scheme, F: System, C: Pace<S, F>> Pace<S, F> for WithJumps<'a, C, RealOf<F>> {
    type Pacer = JumpPacer<'a, C::Pacer, RealOf<F>>;
    const JUMPS: bool = true;

    #[inline(always)]
    fn allows(chosen: Chosen) -> Result<(), Unsuited> {
        const {
            assert!(
                !S::FACTS.strays(),
                "this scheme evaluates f outside its step, and so across a jump: choose one whose stage times in `dsplit list` lie within 0 to 1, such as `BlanesMoan4`"
            );
            assert!(!C::JUMPS, "give all the jumps in one list");
        }
        strays::<S>(chosen).map_or_else(|| C::allows(chosen), |_| Err(Unsuited::StagesOutside))
    }

    fn begin<R: State<F::Vector>>(
        self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, Self::Pacer> {
        let (Self { pace, times }, whole) = (self, stepper.leg);
        if !(times.is_sorted() && times.iter().all(|&time| is_finite(time))) {
            return Err(ErrorKind::InvalidJumps);
        }
        next_leg(stepper, whole, times);
        Ok(JumpPacer { pacer: pace.begin(stepper)?, times, whole, end: stepper.leg.end })
    }
}

impl<S: Scheme, F: System, P: Pacer<S, F>> Pacer<S, F> for JumpPacer<'_, P, RealOf<F>> {
    type Method = P::Method;
    type Tries = P::Tries;

    #[inline(always)]
    fn method(&mut self) -> &mut P::Method {
        self.pacer.method()
    }

    fn is_done(&self) -> bool {
        self.pacer.is_done() && self.end == self.whole.end
    }

    fn aim<R: State<F::Vector>>(&mut self, stepper: &mut Stepper<'_, S, F, R>) -> Fallible<F> {
        next_leg(stepper, self.whole, self.times);
        self.end = stepper.leg.end;
        self.pacer.aim(stepper)
    }

    #[inline(always)]
    fn open<R: State<F::Vector>>(
        &mut self,
        stepper: &mut Stepper<'_, S, F, R>,
    ) -> Fallible<F, P::Tries> {
        if self.pacer.is_done() {
            self.aim(stepper)?;
        }
        self.pacer.open(stepper)
    }

    #[inline(always)]
    fn propose(
        &mut self,
        tries: &mut P::Tries,
        leg: &Leg<RealOf<F>>,
    ) -> Fallible<F, Proposal<RealOf<F>>> {
        self.pacer.propose(tries, leg)
    }

    #[inline(always)]
    fn assess(
        &mut self,
        tries: &mut P::Tries,
        report: Report,
        chosen: Chosen,
        progress: &mut Progress<RealOf<F>>,
    ) -> Fallible<F> {
        self.pacer.assess(tries, report, chosen, progress)
    }

    fn hear(&mut self, news: News, progress: &mut Progress<RealOf<F>>) {
        self.pacer.hear(news, progress);
    }
}
