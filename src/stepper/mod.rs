//! Making one step: on some traversal, keeping or restoring the state, and with one report.
//!
//! A [`Stepper`] holds the parts of an integrator for the length of a call. A [`Method`] is one way to make a step on it.

mod checkpoint;
mod compensation;
#[cfg(feature = "alloc")]
pub(crate) mod fault;
pub(crate) mod fixed;
mod fused;
mod growth;
mod inside;
pub(crate) mod interpolant;
mod limited;
mod method;
mod nearby;
pub(crate) mod norm;
mod partial_sweep;
#[cfg(feature = "alloc")]
pub(crate) mod plan;
mod radius;
mod reversal;
pub(crate) mod stages;
mod stiffness;
pub(crate) mod trial;
pub(crate) mod waves;

pub(crate) use method::{Method, Proposal, Report};

use crate::error::{Difference, ErrorKind};
use crate::form::Fallible;
use crate::program::{Code, Interval, Program};
use crate::progress::clock::Clock;
use crate::progress::controller::Memory;
use crate::progress::grid::TimeGrid;
use crate::progress::leg::Leg;
use crate::progress::{Change, Progress, Seen};
use crate::scalar::to_f64;
use crate::scheme::{Scheme, family::Stages, steps_outside};
use crate::state::State;
use crate::traversal::scratch::{WorkVectors, required};
use crate::traversal::threads::copy;
use crate::traversal::{Execute, RealOf, System, any_rank, memory, sweep};
use core::marker::PhantomData;

/// Where f of the present state is, if it has been kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slope {
    Unknown,
    /// Where a trial would put it.
    Ready,
    /// In the spare register.
    Saved,
}

pub struct Stepper<'a, S, F: System, R> {
    pub f: &'a mut F,
    pub x: &'a mut F::Vector,
    pub vectors: WorkVectors<'a, R, F::Vector>,
    /// Whether `x` has changed places with the `past` register, so that it is not the user's memory.
    swapped: bool,
    pub progress: &'a mut Progress<RealOf<F>>,
    pub leg: Leg<RealOf<F>>,
    /// Whether the last step that was tried had a stage outside the leg.
    pub was_outside: bool,
    pub slope: Slope,
    /// The times at which a hook saw the state, and the one before it.
    pub departed: RealOf<F>,
    pub arrived: RealOf<F>,
    /// Whether stages are limited apart from the registers.
    apart: bool,
    /// Whether a watcher may look at any step.
    pub watched: bool,
    /// For a stabilised method: what gives its stages, and the spectral radius after so many tries.
    pub rule: Stages,
    radius: Option<(u64, f64)>,
    /// The only times that a trace records, if the pace has such.
    pub grid: Option<TimeGrid<RealOf<F>>>,
    /// Where a state on a grid was last found not to be finite. It may have been put back since.
    #[cfg(feature = "alloc")]
    pub fault: Option<crate::spot::Spot>,
    scheme: PhantomData<S>,
}

impl<'a, S: Scheme, F: System, R: State<F::Vector>> Stepper<'a, S, F, R> {
    #[inline(always)]
    pub(crate) fn new(
        f: &'a mut F,
        x: &'a mut F::Vector,
        vectors: WorkVectors<'a, R, F::Vector>,
        progress: &'a mut Progress<RealOf<F>>,
    ) -> Self {
        let (leg, slope, scheme) = (Leg::<RealOf<F>>::none(), Slope::Unknown, PhantomData);
        let [swapped, was_outside, apart, watched] = [false; 4];
        let arrived = if const { F::TRAITS.watchful } { progress.clock.time() } else { leg.end };
        Self {
            f,
            x,
            vectors,
            swapped,
            progress,
            leg,
            was_outside,
            slope,
            departed: arrived,
            arrived,
            apart,
            watched,
            rule: Stages::Estimated,
            radius: None,
            grid: None,
            #[cfg(feature = "alloc")]
            fault: None,
            scheme,
        }
    }

    /// Takes in what the user has done to other processes since the last call. A controller that differs on
    /// one of them, as after `state_mut`, starts afresh on all.
    #[inline(always)]
    pub(crate) fn synchronise(&mut self) -> Fallible<F> {
        if const { !F::SPREAD } {
            return Ok(());
        }
        let Progress { controller, last_event, clock, .. } = &mut *self.progress;
        let [time, size] = [Some(clock.time()), controller.proposal]
            .map(|x| x.map_or(0, |x| (to_f64(x) + 0.0).to_bits()));
        let [cfl, scheme] = [
            controller.safe_step().map_or(0, |size| to_f64(size).to_bits()),
            self.vectors.chosen.map_or(const { S::FACTS.fingerprint }, |facts| facts.fingerprint),
        ];
        let (size, disturbed) = (size ^ cfl, last_event.is_some_and(|mark| mark.disturbed).into());
        let mut words = [time, !time, size, !size, disturbed, scheme, !scheme];
        self.f.most(&mut words);
        if words[5] != !words[6] {
            return Err(ErrorKind::RanksDiffer(Difference::Scheme));
        }
        if words[2] != !words[3] {
            *controller = Memory::NONE;
        }
        if words[2] != !words[3] || words[4] > 0 {
            last_event.iter_mut().for_each(|mark| mark.disturbed = true);
        }
        if words[0] == !words[1] { Ok(()) } else { Err(ErrorKind::RanksDisagree) }
    }

    /// Checks that all processes have been given the same `value`.
    #[inline(always)]
    pub(crate) fn alike(&mut self, what: Difference, value: RealOf<F>) -> Fallible<F> {
        if const { !F::SPREAD } {
            return Ok(());
        }
        let bits = (to_f64(value) + 0.0).to_bits();
        let mut words = [bits, !bits];
        self.f.most(&mut words);
        if words[0] == !words[1] { Ok(()) } else { Err(ErrorKind::RanksDiffer(what)) }
    }

    /// Leaves the state in the user's memory, and the counters complete.
    #[inline(always)]
    pub(crate) fn finish(&mut self) {
        memory::collect(self.f, &mut self.progress.stats.evaluations);
        if const { F::Executor::SWAPS }
            && self.swapped
            && let Some(past) = &mut self.vectors.past
        {
            copy(self.f.threads(), *past, self.x);
        }
    }

    /// Forgets all that no longer holds after a change within the call.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn forget(&mut self, change: Change) {
        memory::forget(self.f, self.progress, change);
        self.slope = Slope::Unknown;
        if let Change::Cut | Change::Action = change {
            self.resume_carry();
        }
    }

    #[inline(always)]
    pub(crate) fn now(&self) -> RealOf<F> {
        self.progress.clock.time()
    }

    #[inline(always)]
    pub(crate) fn code<P: Program>(&self) -> Code {
        P::code(self.vectors.chosen)
    }

    /// Runs one of the scheme's programs on the state. Returns whether it is finite, if that is known.
    #[inline(always)]
    pub(crate) fn execute<P: Program>(
        &mut self,
        step: Interval<RealOf<F>>,
    ) -> Fallible<F, Option<bool>> {
        self.count_program::<P>(step);
        self.f.executor().run::<P, R>(step, self.vectors.frame::<P>(self.x))
    }

    /// Runs a program on whole registers, and with no hook or limiter on the result.
    #[inline(always)]
    fn sweep<P: Program>(&mut self, step: Interval<RealOf<F>>) -> Fallible<F> {
        self.count_program::<P>(step);
        sweep::<P, F, R>(self.f, self.f.threads(), step, self.vectors.frame::<P>(self.x))
            .map(|_| ())
    }

    /// Counts the evaluations of a program that is about to run, and notes where they lie.
    #[inline(always)]
    fn count_program<P: Program>(&mut self, step: Interval<RealOf<F>>) {
        self.count(self.code::<P>().evaluations);
        self.locate(step);
    }

    #[inline(always)]
    fn locate(&mut self, step: Interval<RealOf<F>>) {
        if let Some(&times) = steps_outside::<S>(self.vectors.chosen) {
            self.was_outside = !self.leg.holds(step, times);
        }
    }

    #[inline(always)]
    pub(crate) fn count(&mut self, more: usize) {
        let evaluations = &mut self.progress.stats.evaluations;
        *evaluations = evaluations.wrapping_add(F::Executor::cost(more));
    }

    /// A step of no length, for f of the present state.
    #[inline(always)]
    fn instant(&self) -> Interval<RealOf<F>> {
        self.leg.step(self.now(), num_traits::zero())
    }

    /// Copies the state to the `past` register, if there is one, and keeps the run's memory.
    #[inline(always)]
    pub(crate) fn remember(&mut self) {
        if let Some(past) = &mut self.vectors.past {
            copy(self.f.threads(), *past, self.x);
            memory::keep(self.f);
        }
    }

    /// Takes the state and the run's memory back from where they were kept.
    #[inline(always)]
    pub(crate) fn restore_kept(&mut self) {
        if let Some(past) = &self.vectors.past {
            copy(self.f.threads(), self.x, past);
            self.put_back();
        }
    }

    /// Puts back the run's memory, now that the state is as it was.
    #[inline(always)]
    fn put_back(&mut self) {
        memory::put_back(self.f);
        self.progress.damaged = false;
        self.progress.forget_measures();
        self.rerun_hook();
    }

    /// Limits, measures and records a state that no step has made.
    #[inline(always)]
    pub(crate) fn settle(&mut self) -> Fallible<F> {
        if const { F::TRAITS.watchful } && any_rank(self.f, self.progress.seen < Seen::Measured) {
            let (t, new) =
                (self.leg.time(self.now()), any_rank(self.f, self.progress.seen == Seen::Nothing));
            self.f.settle(t, self.x, new)?;
            (self.progress.seen, self.arrived) =
                (Seen::Measured, if new { t } else { self.arrived });
            self.record();
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn record(&mut self) {
        if const { F::TRAITS.watchful } && self.grid.is_none_or(|grid| grid.holds(self.now())) {
            self.f.record(self.leg.origin + self.now(), self.x);
        }
    }

    /// Ends a call of a single step.
    #[inline(always)]
    pub(crate) fn end_call(&mut self) {
        if const { F::TRAITS.watchful || F::TRAITS.remembers } {
            self.record();
            self.forget(Change::End);
        }
    }

    #[inline(always)]
    pub(crate) fn accept(&mut self, clock: Clock<RealOf<F>>) {
        self.progress.clock = clock;
        self.progress.stats.steps = self.progress.stats.steps.wrapping_add(1);
    }

    /// The report of a step that has no estimate. `outcome` is that of its program.
    #[inline(always)]
    fn report(&mut self, outcome: Fallible<F, Option<bool>>) -> Fallible<F, Report> {
        let finite = outcome
            .inspect_err(|failure| self.progress.damaged = self.f.executor().is_lost(failure))?;
        let report = Report::of(self.f, self.x, finite);
        self.note_fault(!report.kept);
        Ok(report)
    }

    /// Finds where a state on a grid is `broken`, before it is put back. All processes must agree on that.
    #[inline(always)]
    fn note_fault(&mut self, _broken: bool) {
        #[cfg(feature = "alloc")]
        if const { F::TRAITS.parts.is_some() } && _broken {
            self.fault = fault::locate(self.f, self.x).or(self.fault);
        }
    }
}
