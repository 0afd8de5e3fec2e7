//! The time loop. A run is cut into legs at known times, and a leg into steps.

use super::drive::{DenseFor, Finish};
use super::last_step::LastStep;
use crate::error::{Difference, ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::pace::{MethodOf, Pace, Pacer, WatchOutcome, jumps};
use crate::program::Interval;
use crate::progress::clock::Clock;
use crate::progress::last_event::LastEvent;
use crate::progress::leg::Leg;
use crate::progress::{Change, Progress, Seen};
use crate::scalar::{max, min};
use crate::scheme::Scheme;
use crate::state::State;
use crate::stepper::{Method, Proposal, Stepper};
use crate::traversal::{Execute, RealOf, System};
use crate::watch::{Arrival, Effect, Span, Watch, is_near};

/// Shows the watchers a state that no step has made.
#[cfg_attr(not(unoptimised), inline(always))]
fn show<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    watch: &mut impl Watch<RealOf<F>, F::Vector>,
) -> Fallible<F> {
    stepper.settle()?;
    let Progress { stats, last_event, .. } = *stepper.progress;
    let arrival =
        Arrival { first: stats.steps == 0, shown: stepper.progress.is_shown(), last_event };
    watch.begin(stepper.now(), stepper.x, &arrival);
    Ok(())
}

/// Gives the run the part of the `whole` that lies ahead, as far as the next of the `jumps` and of the watchers' times.
pub(crate) fn next_leg<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    whole: Leg<RealOf<F>>,
    jumps: &[RealOf<F>],
    watch: &mut impl Watch<RealOf<F>, F::Vector>,
) {
    let (now, forward) = (stepper.now(), whole.end >= stepper.now());
    let [mut below, mut above] = jumps::around(jumps, now, forward);
    watch.times(&mut |times, jump| {
        let [low, high] = jumps::around(if jump { times } else { &[] }, now, forward);
        (below, above) = (below.nearer(low, max), above.nearer(high, min));
    });
    let [behind, ahead] = if forward { [below, above] } else { [above, below] };
    let comes_first = ahead.exists && (ahead.time < whole.end) == forward;
    let mut end = if comes_first { ahead.time } else { whole.end };
    watch.times(&mut |times, jump| {
        // A time that misses an end of the leg only by rounding is seen there.
        let is_between =
            |t: &&RealOf<F>| (now < **t) == (**t < end) && !is_near(**t, now) && !is_near(**t, end);
        let (before, after) = times.split_at(times.partition_point(|&t| t < now));
        let next = if forward {
            after.iter().find(|&&t| !is_near(t, now))
        } else {
            before.iter().rfind(|&&t| !is_near(t, now))
        };
        end = next.filter(|t| !jump && is_between(t)).map_or(end, |&t| t);
    });
    stepper.leg = whole.between(end, [below, above]);
    if behind.exists && behind.time == now && end != now {
        stepper.forget(Change::Jump);
    }
}

/// Starts a call. Returns the whole of it, with its pacer unless an action has stopped it at once.
#[cfg_attr(not(unoptimised), inline(always))]
#[expect(clippy::type_complexity, reason = "it is a pair")]
pub(crate) fn start_call<
    S: Scheme,
    F: System,
    R: State<F::Vector>,
    C: Pace<S, F>,
    W: Watch<RealOf<F>, F::Vector>,
>(
    stepper: &mut Stepper<'_, S, F, R>,
    (pace, jumps): (C, Option<&[RealOf<F>]>),
    watch: &mut W,
    end: RealOf<F>,
) -> Fallible<F, (Leg<RealOf<F>>, Option<C::Pacer>)> {
    stepper.alike(Difference::End, end)?;
    let whole = Leg { origin: stepper.leg.origin, ..Leg::new(stepper.now(), end, W::ACTIVE)? };
    (stepper.leg, stepper.watched) = (whole, W::EACH_STEP);
    if W::PRESET || jumps.is_some() {
        let mut sound = jumps::check(jumps.unwrap_or_default());
        watch.times(&mut |times, _| {
            sound = core::mem::replace(&mut sound, Ok(())).and(jumps::check(times))
        });
        sound?;
        if jumps.is_some() && stepper.f.status().steps_outside {
            return Err(ErrorKind::Unsuited(Unsuited::StagesOutside));
        }
        next_leg(stepper, whole, jumps.unwrap_or_default(), watch);
    }
    let mut pacer = pace.begin(stepper)?;
    show(stepper, watch)?;
    let stopped = const { W::PRESET } && act(stepper, &mut pacer, watch, Effect::NONE, [false; 2])?;
    Ok((whole, Some(pacer).filter(|_| !stopped)))
}

/// Takes steps to the `end`, or until a watcher stops the run.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn evolve<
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
    let (call, jumps) = ([stepper.now(), end], pace.jumps());
    let (whole, pacer) =
        start_call(stepper, (pace, C::JUMPS.then_some(jumps.as_ref())), watch, end)?;
    let Some(mut pacer) = pacer else { return Ok(Finish::Stopped) };
    loop {
        if pacer.is_done(stepper.progress, &stepper.leg) {
            if const { !C::JUMPS && !W::PRESET } || stepper.leg.end == end {
                stepper.forget(Change::End);
                return Ok(Finish::End);
            }
            next_leg(stepper, whole, jumps.as_ref(), watch);
            pacer.start_leg(stepper.progress, &stepper.leg)?;
            stepper.settle()?;
        }
        if const { F::Executor::FUSES && !W::WATCHES && !W::PRESET }
            && pacer.take_fused_steps(stepper)?
        {
            continue;
        }
        let before = (stepper.progress.clock, stepper.progress.stats.steps);
        if const { W::KEEPS && !MethodOf::<C, S, F>::KEEPS_PAST } {
            stepper.remember();
            step(stepper, &mut pacer).inspect_err(|_| stepper.restore_kept())?;
        } else {
            step(stepper, &mut pacer)?;
        }
        if call_watchers(stepper, &mut pacer, watch, call, before)? {
            return stepper.hold_carry().map(|()| Finish::Stopped);
        }
    }
}

/// Tries steps until one is kept, and returns that.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn step<S: Scheme, F: System, R: State<F::Vector>, C: Pacer<S, F>>(
    stepper: &mut Stepper<'_, S, F, R>,
    pacer: &mut C,
) -> Fallible<F, Interval<RealOf<F>>> {
    let mut tries = pacer.open(stepper)?;
    loop {
        let proposal = pacer.propose(&mut tries, &stepper.leg)?;
        stepper.fit_stages(proposal.step.h)?;
        // A trial's own estimate sees an unstable step.
        let report = if const { S::FAMILY.is_some() && !C::Method::KEEPS_PAST } {
            stepper.checked_step(proposal.step, |stepper| C::Method::step(stepper, &proposal))?
        } else {
            C::Method::step(stepper, &proposal)?
        };
        let Proposal { step, after, .. } = proposal;
        pacer.assess(&mut tries, report, stepper.vectors.chosen, stepper.progress)?;
        if report.kept {
            if const { F::TRAITS.amends } {
                (stepper.departed, stepper.arrived) = (stepper.arrived, step.end());
            }
            stepper.accept(after);
            return Ok(step);
        }
    }
}

/// Cuts the step that began with this clock and count at the first event, and lets the watchers see and act.
/// Returns whether to stop.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn call_watchers<
    S: Scheme,
    F: System,
    R: State<F::Vector>,
    W: Watch<RealOf<F>, F::Vector>,
>(
    stepper: &mut Stepper<'_, S, F, R>,
    pacer: &mut impl Pacer<S, F>,
    watch: &mut W,
    call: [RealOf<F>; 2],
    (clock, steps): (Clock<RealOf<F>>, u64),
) -> Fallible<F, bool> {
    let (mut step, mut cut) =
        (LastStep::<S, F, R, DenseFor<S, F, W>>::new(stepper, clock.time(), call), false);
    let mut shorten = || -> Fallible<F, bool> {
        while let Some(end) = watch.cut(&mut step)?.filter(|&end| end != step.end()) {
            step.shorten(end)?;
            cut = true;
        }
        if cut { pacer.confirm(step.stepper, clock) } else { Ok(true) }
    };
    if const { W::LOOKS_BACK }
        && let outcome @ (Err(_) | Ok(false)) = shorten()
    {
        // The step does not stand: nobody knows what crossings it holds, or the part before the first is too coarse.
        stepper.go_back(clock);
        stepper.progress.stats.steps = steps;
        outcome?;
        stepper.progress.stats.rejected = stepper.progress.stats.rejected.wrapping_add(1);
        return show(stepper, watch).map(|()| false);
    }
    let (busy, mut effect) = (step.looks > 32, Effect::NONE);
    step.undo_looks();
    // Within a call all processes know the same of the state, so none has to be asked.
    if const { F::TRAITS.watchful } && step.stepper.progress.seen < Seen::Measured {
        step.stepper.settle()?;
    }
    step.stepper.record();
    watch.see(&mut step, &mut effect);
    step.undo_looks();
    act(stepper, pacer, watch, effect, [cut, busy])
}

/// Lets the watchers act, and tells the pacer what has come of the step. Returns whether to stop.
#[cfg_attr(not(unoptimised), inline(always))]
fn act<S: Scheme, F: System, R: State<F::Vector>, W: Watch<RealOf<F>, F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    pacer: &mut impl Pacer<S, F>,
    watch: &mut W,
    mut effect: Effect<RealOf<F>, F::Error>,
    [cut, busy]: [bool; 2],
) -> Fallible<F, bool> {
    watch.act(stepper.now(), stepper.x, &mut effect);
    let Effect { stop, changed, shown, last_event, crowded, failure } = effect;
    if const { W::PRESET } && shown {
        stepper.progress.mark_shown();
    }
    let mut watched = [stop, busy, crowded, failure.is_some()].map(u64::from);
    if const { F::SPREAD && W::WATCHES } {
        stepper.f.most(&mut watched);
    }
    let [stop, busy, crowded, failed] = watched.map(|flag| flag > 0);
    pacer.after_watchers(WatchOutcome { cut, busy, changed }, stepper.progress);
    if let Some(last_event) = last_event {
        stepper.progress.last_event = Some(LastEvent { crowded, disturbed: changed, ..last_event });
    }
    if changed {
        stepper.forget(Change::Action);
        show(stepper, watch)?;
    }
    if failed {
        stepper.f.share(failure.map_or(Ok(()), Err))?;
    }
    Ok(W::ACTIVE && stop)
}
