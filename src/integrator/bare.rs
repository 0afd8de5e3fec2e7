//! One step, for callers who own their memory and their time loop.

use super::{StepSizes, Work, checked, fixed_needs, suits};
use crate::error::{Error, ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::pace::schedule::check_step;
use crate::program::{Chosen, Interval};
use crate::progress::{Change, Progress};
use crate::scalar::to_f64;
use crate::scheme::{Scheme, SchemeChoice, Step, family::Stages, steps_outside};
use crate::stepper::Report;
use crate::traversal::scratch::Scratch;
use crate::traversal::{Execute, RealOf, System, Watchdog, memory};

/// The scheme, with its stages for a step of `h` if it is a stabilised one.
#[inline(always)]
fn counted<S: SchemeChoice, F: System>(scheme: &S, h: RealOf<F>) -> Fallible<F, Chosen> {
    let chosen = scheme.chosen();
    let Some(family) = (const { S::Scheme::FAMILY }) else { return Ok(chosen) };
    let stages = match scheme.rule() {
        Stages::Count(count) => family.counted(count),
        Stages::Radius(radius) if radius >= 0.0 && radius.is_finite() => {
            family.covering(radius * to_f64(h).abs())
        }
        Stages::Radius(_) => return Err(ErrorKind::SpectralRadius),
        Stages::Estimated => return Err(ErrorKind::Unsuited(Unsuited::Uncounted)),
    };
    check_step(h).and(stages.map(|stages| Chosen { stages, ..chosen }).ok_or(ErrorKind::Stages))
}

/// Steps `x` from `t` to `t + h`, on borrowed registers.
///
/// `scratch` is `S::REGISTERS - 1` vectors of the shape of `x`, and one more for
/// [`filling`](crate::rhs::filling). What they hold does not matter. A tiled form needs none, and
/// any that are left over stay untouched. A hook or a limiter sees `x` at the start of every call, and a simulation's
/// receivers and totals record both ends of it in its own [`trace`](crate::rhs::Tiled::trace).
///
/// Under a hook, a few schemes use one more: see [`HOOKED_REGISTERS`](crate::Scheme::HOOKED_REGISTERS). If it is not
/// lent, the call makes it: on the stack for an array or a derived vector, and on the heap for a slice, a `Vec`
/// or an ndarray. Any other vector needs it lent.
///
/// # Errors
///
/// If `h` is zero or not finite, or the registers do not match, nothing is changed. A result that
/// is not finite, and a failure of `f`, are errors too.
///
/// ```
/// use dsplit::{rhs, schemes::BlanesMoan4};
///
/// let mut f = rhs::pointwise(|_t: f64, x: &[f64], i: usize| -x[i]);
/// let (mut x, mut v) = ([1.0; 4], [0.0; 4]);
/// dsplit::step(BlanesMoan4, &mut f, 0.0, 0.1, &mut x[..], [&mut v[..]])?;
/// assert!((x[0] - (-0.1_f64).exp()).abs() < 1e-9);
/// # Ok::<(), dsplit::Error>(())
/// ```
#[inline(always)]
pub fn step<S: SchemeChoice, F: System, const N: usize>(
    scheme: S,
    f: &mut F,
    t: RealOf<F>,
    h: RealOf<F>,
    mut x: &mut F::Vector,
    mut scratch: [&mut F::Vector; N],
) -> Result<(), Error<F::Error>> {
    const { assert!(suits::<S::Scheme, F>(), "the state is `f32`, so take `t` as an `f32` too") };
    let chosen = counted::<S, F>(&scheme, h).map_err(|kind| kind.at(t))?;
    let needs =
        fixed_needs::<S::Scheme, F>(chosen).map_err(|why| ErrorKind::Unsuited(why).at(t))?;
    let watchdog = Watchdog::<F>::new();
    let outcome: Fallible<F> = Scratch::<_, F::Vector>::lend::<Work<StepSizes<S>, F, _>, (), _, _>(
        &mut scratch,
        &mut x,
        needs,
        #[inline(always)]
        |x, vectors| {
            let mut vectors = checked::<S::Scheme, F, _>(f, x, vectors, chosen)?;
            check_step(h)?;
            if const { S::Scheme::FAMILY.is_some() } {
                vectors.set_stages::<S::Scheme, F>(chosen.stages);
            }
            if const { F::TRAITS.remembers } {
                // The caller may have done anything to the state since the last step.
                memory::forget(f, &mut Progress::at(t), Change::End);
            }
            if F::TRAITS.amends || (F::TRAITS.watchful && f.status().records) {
                f.settle(t, x, true)?;
                f.record(t, x);
            }
            let frame = vectors.frame::<Step<S::Scheme, F::Limited>>(x);
            let finite =
                f.executor().run::<Step<S::Scheme, F::Limited>, _>(Interval::new(t, h), frame)?;
            Report::of(f, x, finite).or_fail()?;
            f.record(t + h, x);
            Ok(())
        },
    );
    watchdog.disarm();
    #[cfg(feature = "alloc")]
    if let Err(kind @ ErrorKind::NotFinite) = outcome {
        let error = kind.at(t).outside(steps_outside::<S::Scheme>(chosen));
        return Err(error.found_at(crate::stepper::fault::locate(f, x)));
    }
    outcome.map_err(|kind| kind.at(t).outside(steps_outside::<S::Scheme>(chosen)))
}
