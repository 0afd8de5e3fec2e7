//! Trials that leave the old state in a register of its own.

use super::limited::{is_apart, may_be_apart};
use super::trial::{Trials, error_norm, fits_a_tile, norms, plain_slope, with_allowances};
use super::{Method, Proposal, Report, Slope, Stepper, required};
use crate::control::Norm;
use crate::control::controller::{Controller, blend, stands};
use crate::error::{ErrorKind, Unsuited};
use crate::form::{Fallible, Single};
use crate::program::{Chosen, Code, DynProgram, Estimate, Flag, Interval, Off, Program, Update};
use crate::scalar::{Time, max};
use crate::scheme::{Adaptive, Apart, Opened, Opener, Scheme, Step, Trial, derived};
use crate::state::{State, cells};
use crate::traversal::scratch::Requirements;
use crate::traversal::{RealOf, System};
use core::marker::PhantomData;

/// A sweep copies the state before each trial. A tiled form writes the trial to the other register,
/// and keeps it by a swap. `G` says whether the estimate is the guarded one.
pub struct Checkpoint<G, Proof = Proved>(PhantomData<(G, Proof)>);

/// What shows that the scheme `S` has an estimate.
pub trait Estimated<S> {}
/// Its type.
pub struct Proved;
/// A look at its facts, which the caller has to take.
pub struct Unproved;

impl<S: Adaptive> Estimated<S> for Proved {}
impl<S> Estimated<S> for Unproved {}

/// The register of a trial's first slope, if one from elsewhere can stand in for it. A limiter would
/// change the stage that it came from, and a tile has no room to keep one.
#[cfg_attr(not(unoptimised), inline(always))]
const fn reusable<F: System>(code: &Code) -> Option<usize> {
    match code.opening {
        Some([register, _]) if !F::TILED && !F::Limited::ON => Some(register),
        _ => None,
    }
}

/// Puts f of the state where the rest of a trial expects it, and in the spare register if there is one.
#[cfg_attr(not(unoptimised), inline(always))]
fn open<S: Scheme, F: System, G: Flag, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
) -> Fallible<F> {
    if stepper.slope == Slope::Unknown {
        stepper.sweep::<Opener<Trial<S, F::Limited, G>>>(stepper.instant())?;
    }
    let first = match stepper.code::<Trial<S, F::Limited, G>>().opening {
        Some([register @ (1..), _]) => {
            stepper.vectors.work.get_mut(register - 1).map(R::vector_mut)
        }
        _ => Some(&mut *stepper.x),
    };
    match (first, &mut stepper.vectors.slope) {
        (Some(first), Some(spare)) if stepper.slope == Slope::Saved => {
            cells::copy(first, spare.vector())
        }
        (Some(first), Some(spare)) => cells::copy(spare.vector_mut(), first),
        _ => {}
    }
    Ok(())
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn controller<S: Scheme, G: Flag>(chosen: Chosen) -> Controller {
    derived!(S, chosen, |facts| {
        let Estimate { order, guard_order, gains, .. } = facts.estimate();
        Controller::new(if G::ON { guard_order } else { order }, 5.0, gains)
    })
}

/// One error from the norm of each of a trial's estimates.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn combined(code: &Code, mut norm: impl FnMut(usize) -> Option<f32>) -> f32 {
    let first = norm(0).unwrap_or(f32::INFINITY);
    if code.errors.len() > 1 { blend(first, norm(1).unwrap_or(f32::INFINITY)) } else { first }
}

/// The registers that a hooked trial would like, for the check of a release and for stages and looks apart.
#[cfg_attr(not(unoptimised), inline(always))]
fn wanted<S: Scheme, F: System, G: Flag>(chosen: Chosen) -> usize {
    let plain = Trial::<S, Off, G>::code(chosen).work.max(Step::<S, Off>::code(chosen).work);
    if is_apart::<S, F>(chosen) { (plain + 1).max(2) } else { 2 }
}

#[cfg_attr(not(unoptimised), inline(always))]
fn program<S: Scheme, F: System, G: Flag>(chosen: Chosen) -> DynProgram {
    if const { may_be_apart::<S, F>() } && is_apart::<S, F>(chosen) {
        return Apart::<Trial<S, Off, G>>::erased(chosen);
    }
    Trial::<S, F::Limited, G>::erased(chosen)
}

fn tiled<S: Scheme, F: System, G: Flag, R: State<F::Vector>, N: Norm<RealOf<F>>>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &N,
    step: Interval<RealOf<F>>,
) -> Fallible<F, f32> {
    stepper.announce::<Trial<S, F::Limited, G>>(step);
    let program = program::<S, F, G>(stepper.vectors.chosen);
    let (result, errors) = (required(&mut stepper.twin)?, &mut *stepper.vectors.work);
    let sizes = with_allowances::<F, N, _>(norm, |allowances| {
        stepper.f.trial(&program, step, [stepper.x, result], allowances, errors)
    })?;
    Ok(combined(&program.code, |k| match fits_a_tile::<F, N>() {
        true => sizes.get(k).map(|&size| stepper.f.agree(size)),
        false => errors
            .get(k)
            .map(|error| error_norm(stepper.f, norm, [result, error.vector()], |pair| pair)),
    }))
}

#[cfg_attr(not(unoptimised), inline(always))]
fn swept<S: Scheme, F: System, G: Flag, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &impl Norm<RealOf<F>>,
    step: Interval<RealOf<F>>,
) -> Fallible<F, f32> {
    let code = &match const { may_be_apart::<S, F>() } && stepper.apart {
        true => stepper.code::<Apart<Trial<S, Off, G>>>(),
        false => stepper.code::<Trial<S, F::Limited, G>>(),
    };
    stepper.remember();
    // The constants keep a program that cannot run from being compiled.
    let outcome = if const { !S::KNOWN || reusable::<F>(&Trial::<S, F::Limited, G>::CODE).is_some() }
        && (const { S::KNOWN } || reusable::<F>(code).is_some())
    {
        open::<S, F, G, R>(stepper)
            .and_then(|()| stepper.execute::<Opened<Trial<S, F::Limited, G>>>(step))
    } else if const { may_be_apart::<S, F>() } && stepper.apart {
        stepper.execute::<Apart<Trial<S, Off, G>>>(step)
    } else {
        stepper.execute::<Trial<S, F::Limited, G>>(step)
    };
    stepper.slope = Slope::Unknown;
    outcome.inspect_err(|_| stepper.recall())?;
    let mut frame = if const { may_be_apart::<S, F>() } && stepper.apart {
        stepper.vectors.frame::<Apart<Trial<S, Off, G>>, _>(stepper.x)
    } else {
        stepper.vectors.frame::<Trial<S, F::Limited, G>, _>(stepper.x)
    };
    Ok(combined(code, |k| {
        let (x, error) = frame.pair(0, *code.errors.get(k)?)?;
        Some(error_norm(stepper.f, norm, [x, error], |pair| pair))
    }))
}

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, G: Flag, Proof: Estimated<S>> Method<S, F, N>
    for Checkpoint<G, Proof>
{
    type Sizes = S::TrialSizes;
    const KEEPS_PAST: bool = true;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn program(chosen: Chosen) -> DynProgram {
        program::<S, F, G>(chosen)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn needs(chosen: Chosen) -> Result<Requirements, Unsuited> {
        if chosen.is_some_and(|facts| facts.estimate.is_none()) {
            return Err(Unsuited::NoEstimate);
        }
        let code = &Trial::<S, F::Limited, G>::code(chosen);
        let needs = Requirements {
            past: true,
            slope: reusable::<F>(code).is_some(),
            ..Requirements::run::<F>(code)
        };
        Ok(if F::TILED && !fits_a_tile::<F, N>() {
            Requirements { work: code.errors.len(), ..needs }
        } else if F::Limited::ON && !F::TILED {
            let work = wanted::<S, F, G>(chosen).max(needs.work);
            Requirements { work, optional: work - needs.work, ..needs }
        } else {
            needs
        })
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn step<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        proposal: &Proposal<RealOf<F>, N>,
    ) -> Fallible<F, Report> {
        Self::trial(stepper, proposal)
    }
}

impl<S: Scheme, F: System, N: Norm<RealOf<F>>, G: Flag, Proof: Estimated<S>> Trials<S, F, N>
    for Checkpoint<G, Proof>
{
    #[cfg_attr(not(unoptimised), inline(always))]
    fn controller(chosen: Chosen) -> Controller {
        controller::<S, G>(chosen)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn slope<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        norm: &N,
    ) -> Fallible<F, [f32; 2]> {
        if const { F::TILED } {
            stepper.count(1);
            let (t, update) =
                (stepper.instant().start, Update::Set(Time::from_real(num_traits::one())));
            let sink = Single { update, dst: required(&mut stepper.twin)?, src: &mut *stepper.x };
            return stepper
                .f
                .evaluate(Time::from_real(t), sink, None)
                .map(|()| norms(stepper, norm, 0));
        }
        let code = &stepper.code::<Trial<S, F::Limited, G>>();
        if matches!(reusable::<F>(code), None | Some(0)) {
            return plain_slope(stepper, norm);
        }
        stepper.remember();
        stepper.sweep::<Opener<Trial<S, F::Limited, G>>>(stepper.instant())?;
        // Without either, a run takes the same evaluations whether it is swept or tiled.
        if code.kept.is_some() || stepper.vectors.slope.is_some() {
            stepper.slope = Slope::Ready;
        }
        Ok(norms(stepper, norm, reusable::<F>(code).ok_or(ErrorKind::Damaged)?))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn attempt<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        norm: &N,
        step: Interval<RealOf<F>>,
        on_time: bool,
        verdict: impl FnOnce(f32) -> f32,
    ) -> Fallible<F, f32> {
        if const { may_be_apart::<S, F>() } {
            stepper.apart = is_apart::<S, F>(stepper.vectors.chosen)
                && (F::TILED
                    || stepper.vectors.work.len() >= wanted::<S, F, G>(stepper.vectors.chosen));
        }
        let mut error = if const { F::TILED } {
            tiled::<S, F, G, R, N>(stepper, norm, step)?
        } else {
            swept::<S, F, G, R>(stepper, norm, step)?
        };
        if const { F::BOUNDS } && stands(error) {
            let undo = |stepper: &mut Stepper<'_, S, F, R>| {
                if F::TILED { stepper.progress.forget_measures() } else { stepper.recall() }
            };
            error = max(error, stepper.release(norm, step).inspect_err(|_| undo(stepper))?);
        }
        let error = verdict(error);
        if const { F::TILED } {
            if stands(error) {
                stepper.swap()
            } else {
                stepper.progress.forget_measures()
            }
            return Ok(error);
        }
        let code = &stepper.code::<Trial<S, F::Limited, G>>();
        if error > 1.0 {
            stepper.recall();
            if stepper.vectors.slope.is_some() {
                stepper.slope = Slope::Saved;
            }
        } else if let (Some(first), Some(kept), true) = (reusable::<F>(code), code.kept, on_time) {
            if let Some((first, kept)) =
                stepper.vectors.frame::<Trial<S, F::Limited, G>, _>(stepper.x).pair(first, kept)
            {
                cells::copy(first, kept);
            }
            stepper.slope = Slope::Ready;
        }
        Ok(error)
    }
}
