//! A whole gradient: the run forwards, the loss, and the run backwards.

use super::reverse::{Outcome, Reverse};
use super::storage::Storage;
use super::sweep::{Sweep, refusal};
use super::{schedule, steps};
use crate::error::{ErrorKind, Obstacle};
use crate::form::Fallible;
use crate::integrator::evolve::{next_leg, start_call, step};
use crate::pace::{MethodOf, Pace, Pacer, WatchOutcome};
use crate::scalar::{Element, Time, epsilon, max, min, to_f64};
use crate::scheme::Scheme;
use crate::state::{State, cells};
use crate::stepper::Method;
use crate::traversal::exact::Exact;
use crate::traversal::{RealOf, System, any_rank};
use crate::watch::{self, is_near};
use core::ops::ControlFlow::Continue;

/// The loss so far, and the times that it has still to be taken at.
struct Tally<'a, T> {
    /// This process's terms, and those that every process has.
    own: Exact,
    shared: f64,
    times: &'a [T],
}

impl<'a, S: Scheme, F: System, R: State<F::Vector>, T: Reverse<F>, B: Storage<F::Vector, RealOf<F>>>
    Sweep<'a, '_, S, F, R, T, B>
{
    /// Whether a pace's steps are known without the state.
    pub fn is_fixed<C: Pace<S, F>>(&self) -> bool {
        MethodOf::<C, S, F>::is_plain(self.stepper.vectors.chosen)
    }

    /// Lists a pace's steps, and returns how many there are. Unless they are fixed it has to take them, and so places snapshots as it goes.
    pub fn list<C: Pace<S, F>>(&mut self, pace: C, end: RealOf<F>) -> Fallible<F, usize> {
        let (times, now, jumps) = (self.hooks.times, self.stepper.now(), pace.jumps());
        let is_inside = |&t: &RealOf<F>| is_near(t, max(min(now, end), min(t, max(now, end))));
        if !times.is_sorted_by(|a, b| a < b && !is_near(*a, *b)) || !times.iter().all(is_inside) {
            return Err(ErrorKind::OutputTime);
        }
        if !crate::scalar::is_finite(end) {
            return Err(ErrorKind::InvalidTime);
        }
        let (landings, is_fixed) =
            (&mut watch::snapshots(times, |_, _: &F::Vector| Continue(())), self.is_fixed::<C>());
        let (whole, pacer) =
            start_call(self.stepper, (pace, C::JUMPS.then_some(jumps.as_ref())), landings, end)?;
        let (Some(mut pacer), mut count, mut held) = (pacer, 0, 1) else {
            return Err(ErrorKind::Cancelled);
        };
        loop {
            let stepper = &mut *self.stepper;
            if pacer.is_done(stepper.progress, &stepper.leg) {
                if stepper.leg.end == end {
                    let listed = steps::close(self.storage, count, stepper.progress.clock);
                    return stepper.f.share(listed.map_err(ErrorKind::erased)).map(|()| count);
                }
                next_leg(stepper, whole, jumps.as_ref(), landings);
                pacer.start_leg(stepper.progress, &stepper.leg)?;
                if !is_fixed {
                    stepper.settle()?;
                }
            }
            let before = stepper.progress.clock;
            let taken = if is_fixed {
                let mut tries = pacer.open(stepper)?;
                let proposal = pacer.propose(&mut tries, &stepper.leg)?;
                stepper.progress.clock = proposal.after;
                proposal.step
            } else {
                let taken = step(stepper, &mut pacer)?;
                stepper.settle()?;
                stepper.record();
                taken
            };
            pacer.after_watchers(
                WatchOutcome { cut: false, busy: false, changed: false },
                stepper.progress,
            );
            steps::push(self.storage, count, before, taken).map_err(ErrorKind::erased)?;
            count += 1;
            if !is_fixed {
                held = self.place(held, count)?;
                self.report(1, false, taken.end())?;
            }
        }
    }

    /// Gives the state before a step a snapshot, beside so many that are `held`. Returns how many there are then.
    fn place(&mut self, held: usize, step: usize) -> Fallible<F, usize> {
        let (first, mut level) = (self.layout.slot(0), 0);
        let held = match self.layout.snapshots {
            1 => return Ok(1),
            most if held < most => self.hold(held + 1).map(|()| held + 1)?,
            _ => {
                let (snapshots, spent);
                snapshots = &mut self.storage.slots()[first..first + held];
                (spent, level) = schedule::dispensable(held, |k| snapshots[k].level);
                snapshots[spent..].rotate_left(1);
                held
            }
        };
        self.save(held - 1, step);
        self.storage.slots()[first + held - 1].level = level;
        Ok(held)
    }

    /// Gets the memory for so many listed steps, of which none has been taken.
    fn set_out(&mut self, count: usize) -> Fallible<F> {
        self.stepper.progress.clock = steps::get(self.storage.stretches(), 0).0;
        self.choose_snapshots(Some(count))?;
        self.total = Some(self.forward_steps(count) + count as u64);
        self.hold(self.layout.snapshots + self.layout.spare)
    }

    /// The steps that are taken forwards in a run of so many fixed ones.
    pub fn forward_steps(&self, count: usize) -> u64 {
        if self.settings.in_place {
            count as u64
        } else {
            schedule::forward_steps(count, self.layout.snapshots)
        }
    }

    /// The next time that has a loss and those after it, if it is that of the state before a step.
    fn due<'t>(
        &self,
        times: &'t [RealOf<F>],
        step: usize,
    ) -> Option<(&'t RealOf<F>, &'t [RealOf<F>])> {
        let all = self.storage.stretches();
        let [now, start] = [step, 0].map(|step| steps::get(all, step).0.time());
        let is_forward =
            now >= start && times.last().is_some_and(|&t| t >= start || is_near(t, start));
        if is_forward { times.split_last() } else { times.split_first() }
            .filter(|(t, _)| is_near(**t, now))
    }

    /// Has the slots that reverse steps need. A loss's own is among them, unless it takes turns with their spills.
    fn hold_for_steps(&mut self) -> Fallible<F> {
        let keeps_spare = self.hooks.at.is_some() && self.reverse.spilled() == 0;
        self.hold(self.layout.snapshots + usize::from(keeps_spare))
    }

    /// Takes the loss at the time of the state before a step, if it has one there. That state is the run's, or else a snapshot.
    ///
    /// Its derivative goes to the slot `slope`. Returns whether there is one.
    fn loss_at(
        &mut self,
        tally: &mut Tally<'_, RealOf<F>>,
        (step, from): (usize, Option<usize>),
        slope: usize,
    ) -> bool {
        let (Some((&t, rest)), Some(loss)) = (self.due(tally.times, step), &mut self.hooks.at)
        else {
            return false;
        };
        let (others, own) = self.storage.slots().split_at_mut(slope.max(1));
        let (slope, x) = match from {
            Some(snapshot) => {
                (own[0].state.vector_mut(), others[self.layout.slot(snapshot)].state.vector())
            }
            None => (
                if slope == 0 { &mut others[0] } else { &mut own[0] }.state.vector_mut(),
                &*self.stepper.x,
            ),
        };
        cells::clear::<F::Weight, _>(slope);
        tally.own.add(loss(t, x, slope));
        tally.times = rest;
        true
    }

    /// Adds a slot to the adjoint, if one is given, and the derivative with respect to the trace before a step.
    fn absorb(&mut self, slope: Option<usize>, step: usize) {
        let now = steps::get(self.storage.stretches(), step).0.time();
        let (adjoint, others) = self.storage.slots().split_at_mut(1);
        let adjoint = adjoint[0].state.vector_mut();
        if let Some(slope) = slope {
            cells::zip(adjoint, others[slope - 1].state.vector(), Element::<F::Weight>::plus);
        }
        self.reverse.inject(self.stepper.f, to_f64(now), adjoint);
    }

    /// Starts the adjoint from the loss at the end of so many steps, where the state is now. It leaves the first spare slot alone.
    fn finish(&mut self, tally: &mut Tally<'_, RealOf<F>>, count: usize) -> Fallible<F> {
        let adjoint = self.storage.slots()[0].state.vector_mut();
        cells::clear::<F::Weight, _>(adjoint);
        let slope = self.hooks.last.as_mut().map_or(0, |loss| {
            tally.own.add(loss(self.stepper.x, adjoint));
            self.layout.slot(self.layout.snapshots + 1)
        });
        let has_slope = self.loss_at(tally, (count, None), slope) && slope > 0;
        if let Some(loss) = &mut self.hooks.trace {
            tally.shared = self.reverse.observe(self.stepper.f, loss);
        }
        self.absorb(Some(slope).filter(|_| has_slope), count);
        let is_finite = cells::all_finite::<F::Weight, _>(self.storage.slots()[0].state.vector());
        if any_rank(self.stepper.f, !(is_finite && (tally.own.value() + tally.shared).is_finite()))
        {
            return refusal(Obstacle::Loss);
        }
        Ok(())
    }

    /// Carries the adjoint back over one step, with the loss at its start. The state there is the run's, or else a snapshot.
    ///
    /// Returns whether the gradient can go on, and need not start again.
    fn back(
        &mut self,
        tally: &mut Tally<'_, RealOf<F>>,
        number: usize,
        from: Option<usize>,
    ) -> Fallible<F, bool> {
        let ((clock, step), spare) =
            (steps::get(self.storage.stretches(), number), self.layout.slot(self.layout.snapshots));
        // Whether the state before the step is at hand after it.
        let is_left = self.settings.in_place || T::KEEPS;
        self.stepper.progress.clock = clock;
        let has_slope = !is_left && self.loss_at(tally, (number, from), spare);
        match self.step_back(step, from)? {
            Outcome::Done => {}
            Outcome::Broken => return refusal(Obstacle::Adjoint),
            Outcome::Again => return Ok(false),
        }
        if is_left && self.due(tally.times, number).is_some() {
            self.hold(self.layout.snapshots + 1)?;
            let has_slope = self.loss_at(tally, (number, from), spare);
            self.absorb(Some(spare).filter(|_| has_slope), number);
            self.hold_for_steps()?;
        } else {
            self.absorb(Some(spare).filter(|_| has_slope), number);
        }
        self.report(1, true, step.start).map(|()| true)
    }

    /// Takes the state from the last of the `held` snapshots to the step before `end`, and places more on the way.
    fn approach(&mut self, held: &mut usize, end: usize, records: bool) -> Fallible<F> {
        let mut at = self.storage.slots()[self.layout.slot(*held - 1)].step;
        while at + 1 < end {
            let next = at + schedule::stride(end - at, self.layout.snapshots - *held + 1);
            let is_snapshot = next + 1 < end;
            if T::KEEPS && !records {
                self.repeat(at..next, *held - 1, is_snapshot)?;
            } else {
                self.advance(at..next, records)?;
                is_snapshot.then(|| self.save(*held, next));
            }
            *held += usize::from(is_snapshot);
            at = next;
        }
        Ok(())
    }

    /// Goes back over so many steps with snapshots. If they are `fixed`, none has been taken yet.
    fn with_snapshots(
        &mut self,
        tally: &mut Tally<'_, RealOf<F>>,
        count: usize,
        fixed: bool,
    ) -> Fallible<F, bool> {
        let (spare, is_short) = (self.layout.snapshots, fixed && count > 0);
        let mut held = if fixed { 1 } else { spare };
        if is_short {
            self.approach(&mut held, count, true)?;
            self.save(spare, count - 1);
            self.advance(count - 1..count, true)?;
        }
        self.finish(tally, count)?;
        is_short.then(|| self.restore(spare));
        self.hold_for_steps()?;
        for end in (1..=count).rev() {
            let last = |sweep: &mut Self, held: usize| {
                sweep.storage.slots()[sweep.layout.slot(held - 1)].step
            };
            while last(self, held) >= end {
                held -= 1;
            }
            let is_there = is_short && end == count;
            let from =
                Some(held - 1).filter(|_| T::KEEPS && !is_there && last(self, held) + 1 == end);
            if from.is_none() && !is_there {
                (!T::KEEPS).then(|| self.restore(held - 1));
                self.approach(&mut held, end, false)?;
            }
            if !self.back(tally, end - 1, from)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes back over so many steps by undoing them, and checks that this has led to the start.
    fn in_place(
        &mut self,
        tally: &mut Tally<'_, RealOf<F>>,
        count: usize,
        fixed: bool,
    ) -> Fallible<F, bool> {
        self.advance(0..if fixed { count } else { 0 }, true)?;
        let size = |x: &F::Vector| {
            cells::numbers::<F::Weight, _>(x).fold(0.0, |most, x| x.abs().max(most))
        };
        let last = size(self.stepper.x);
        self.finish(tally, count)?;
        self.hold_for_steps()?;
        for number in (0..count).rev() {
            if !self.back(tally, number, None)? {
                return Ok(false);
            }
        }
        let start = self.storage.slots()[self.layout.slot(0)].state.vector();
        let pairs = cells::numbers::<F::Weight, _>(start)
            .zip(cells::numbers::<F::Weight, _>(self.stepper.x));
        let mut sizes =
            [pairs.fold(0.0, |most, (a, b)| (a - b).abs().max(most)), size(start), last]
                .map(f64::to_bits);
        self.stepper.f.most(&mut sizes);
        let ([gap, first, last], rounding) =
            (sizes.map(f64::from_bits), to_f64(epsilon::<<F::Weight as Time>::Real>()));
        // A run that has grown has lost the digits of its start, unless it began from rest.
        let allowed = (rounding * (1e3 + 10.0 * count as f64)).min(1e-3)
            * if first > 0.0 { first.max(last.min(1e3 * first)) } else { last };
        if gap <= allowed { Ok(true) } else { refusal(Obstacle::Irreversible) }
    }

    pub fn gradient<C: Pace<S, F>>(
        &mut self,
        pace: C,
        end: RealOf<F>,
    ) -> Fallible<F, (f64, T::Parameters)> {
        let hooks = &self.hooks;
        if hooks.last.is_none() && hooks.at.is_none() && hooks.trace.is_none() {
            return refusal(Obstacle::NoLoss);
        }
        self.begin()?;
        self.stepper.record();
        let (mut fixed, count) = (self.is_fixed::<C>(), self.list(pace, end)?);
        let Tally { mut own, shared, times } = loop {
            if fixed {
                self.set_out(count)?;
            } else {
                self.layout.snapshots = self.layout.snapshots.min(count + 1);
                self.hold(self.layout.snapshots + self.layout.spare)?;
            }
            let mut tally = Tally { own: Exact::ZERO, shared: 0.0, times: self.hooks.times };
            let is_done = match self.settings.in_place {
                true => self.in_place(&mut tally, count, fixed)?,
                false => self.with_snapshots(&mut tally, count, fixed)?,
            };
            if is_done {
                break tally;
            }
            // A kernel has turned out to be damped. The steps are known by now.
            self.rewind();
            self.open()?;
            self.stepper.settle()?;
            self.stepper.record();
            fixed = true;
        };
        if !times.is_empty() {
            return Err(ErrorKind::OutputTime);
        }
        self.hold(1)?;
        if let Some(ranks) = self.stepper.f.partition() {
            own.join_ranks(|digits| _ = ranks.sum(digits));
        }
        let (loss, adjoint) = (own.value() + shared, self.storage.slots()[0].state.vector_mut());
        let found = self
            .reverse
            .close(self.stepper.f, adjoint)
            .filter(|_| cells::all_finite::<F::Weight, _>(adjoint));
        match (any_rank(self.stepper.f, found.is_none()), found) {
            _ if !loss.is_finite() => refusal(Obstacle::Loss),
            (false, Some(parameters)) => Ok((loss, parameters)),
            _ => refusal(Obstacle::Adjoint),
        }
    }
}
