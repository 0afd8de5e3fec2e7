//! The time loop. A run is cut into legs at known times, and a leg into steps.

use super::drive::{DenseFor, Finish};
use super::last_step::LastStep;
use crate::control::controller::Memory;
use crate::form::Fallible;
use crate::pace::{MethodOf, News, Pace, Pacer, jumps};
use crate::progress::clock::Clock;
use crate::progress::landmark::Landmark;
use crate::progress::leg::Leg;
use crate::progress::{Progress, Seen};
use crate::scheme::Scheme;
use crate::state::State;
use crate::stepper::{Method, Slope, Stepper};
use crate::traversal::{RealOf, System};
use crate::watch::{Effect, Outset, Span, Watch};

/// Shows the watchers a state that no step has made.
#[inline(always)]
pub(crate) fn begin<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    watch: &mut impl Watch<RealOf<F>, F::Vector>,
) {
    stepper.settle();
    let outset =
        Outset { first: stepper.progress.stats.steps == 0, landmark: stepper.progress.landmark };
    watch.begin(stepper.now(), stepper.x, &outset);
}

/// Gives the run the part of the `whole` that lies ahead, as far as the next jump.
fn next_leg<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    whole: Leg<RealOf<F>>,
    times: &[RealOf<F>],
) {
    let (now, forward) = (stepper.now(), whole.end >= stepper.now());
    let around = jumps::around(times, now, forward);
    let [behind, ahead] = if forward { around } else { [around[1], around[0]] };
    let end = ahead.filter(|&jump| (jump < whole.end) == forward).unwrap_or(whole.end);
    stepper.leg = whole.between(end, around);
    if behind == Some(now) && end != now {
        (stepper.progress.controller, stepper.slope) = (Memory::NONE, Slope::Unknown);
    }
}

/// Takes steps to the `end`, or until a watcher stops the run.
#[inline(always)]
pub(super) fn evolve<
    S: Scheme,
    F: System,
    R: State<F::Vector>,
    C: Pace<S, F>,
    W: Watch<RealOf<F>, F::Vector>,
>(
    stepper: &mut Stepper<'_, S, F, R>,
    pace: C,
    watch: &mut W,
    end: RealOf<F>,
) -> Fallible<F, Finish> {
    let (call, times) = ([stepper.now(), end], pace.jumps());
    let whole = Leg::new(stepper.now(), end, W::ACTIVE)?;
    stepper.leg = whole;
    if const { C::JUMPS } {
        jumps::check(times.as_ref())?;
        next_leg(stepper, whole, times.as_ref());
    }
    let mut pacer = pace.begin(stepper)?;
    begin(stepper, watch);
    loop {
        if pacer.is_done(stepper.progress, &stepper.leg) {
            if const { !C::JUMPS } || stepper.leg.end == end {
                return Ok(Finish::End);
            }
            next_leg(stepper, whole, times.as_ref());
            pacer.aim(stepper.progress, &stepper.leg)?;
        }
        let before = (stepper.progress.clock, stepper.progress.stats.steps);
        if const { W::LOOKS_BACK && !MethodOf::<C, S, F>::KEEPS_PAST } {
            stepper.remember();
            step(stepper, &mut pacer).inspect_err(|_| stepper.recall())?;
        } else {
            step(stepper, &mut pacer)?;
        }
        if review(stepper, |news, progress| pacer.hear(news, progress), watch, call, before)? {
            return Ok(Finish::Stopped);
        }
    }
}

/// Tries steps until one is kept.
#[inline(always)]
fn step<S: Scheme, F: System, R: State<F::Vector>, C: Pacer<S, F>>(
    stepper: &mut Stepper<'_, S, F, R>,
    pacer: &mut C,
) -> Fallible<F> {
    let mut tries = pacer.open(stepper)?;
    loop {
        let proposal = pacer.propose(&mut tries, &stepper.leg)?;
        let (report, after) = (C::Method::step(stepper, &proposal)?, proposal.after);
        pacer.assess(&mut tries, report, stepper.vectors.chosen, stepper.progress)?;
        if report.kept {
            stepper.accept(after);
            return Ok(());
        }
    }
}

/// Cuts the step that began with this clock and count at the first event, and lets the watchers see and act.
/// Returns whether to stop.
#[inline(always)]
pub(crate) fn review<S: Scheme, F: System, R: State<F::Vector>, W: Watch<RealOf<F>, F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    hear: impl FnOnce(News, &mut Progress<RealOf<F>>),
    watch: &mut W,
    call: [RealOf<F>; 2],
    (clock, steps): (Clock<RealOf<F>>, u64),
) -> Fallible<F, bool> {
    let (mut step, mut cut) =
        (LastStep::<S, F, R, DenseFor<S, F, W>>::new(stepper, clock.time(), call), false);
    let mut shorten = || -> Fallible<F> {
        while let Some(end) = watch.cut(&mut step)?.filter(|&end| end != step.end()) {
            step.shorten(end)?;
            cut = true;
        }
        Ok(())
    };
    if let (true, Err(failure)) = (W::LOOKS_BACK, shorten()) {
        // Nobody knows what crossings the step holds, so it does not stand.
        stepper.recall();
        (stepper.progress.clock, stepper.progress.stats.steps) = (clock, steps);
        return Err(failure);
    }
    let (busy, mut effect) = (step.looks > 32, Effect::NONE);
    // Within a call all processes know the same of the state, so none has to be asked.
    if const { F::WATCHFUL } && step.stepper.progress.seen < Seen::Measured {
        step.stepper.settle();
    }
    step.stepper.record();
    watch.see(&mut step, &mut effect);
    watch.act(stepper.now(), stepper.x, &mut effect);

    let Effect { stop, changed, landmark, crowded, failure } = effect;
    let mut news = [stop, busy, crowded, failure.is_some()].map(u64::from);
    if const { F::SPREAD && (W::ACTIVE || W::LOOKS_BACK) } {
        stepper.f.most(&mut news);
    }
    let [stop, busy, crowded, failed] = news.map(|flag| flag > 0);
    hear(News { cut, busy, changed }, stepper.progress);
    if let Some(landmark) = landmark {
        stepper.progress.landmark = Some(Landmark { crowded, disturbed: changed, ..landmark });
    }
    if changed {
        (stepper.slope, stepper.progress.seen) = (Slope::Unknown, Seen::Nothing);
        stepper.drop_carry();
        begin(stepper, watch);
    }
    if failed {
        stepper.f.share(failure.map_or(Ok(()), Err))?;
    }
    Ok(W::ACTIVE && stop)
}
