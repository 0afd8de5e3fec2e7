//! The members that one thread has in its lanes.
//!
//! Trials are made, measured and sized in all lanes at once. A member's start and its watchers are those
//! of an integrator, run for one lane at a time.

use super::{Ensemble, Member, Outcome};
use crate::control::Norm;
use crate::error::{Error, ErrorKind, Unsuited};
use crate::form::{Fallible, Form, Sink, Swept};
use crate::integrator::drive::{DenseFor, Finish, needs};
use crate::integrator::evolve::{call_watchers, next_leg, start_call};
use crate::pace::adaptive::{Adaptive as Paced, AdaptivePacer};
use crate::pace::lane_controls::{FAILED, LaneControl, LaneControls, Reuse};
use crate::pace::tries::final_failure;
use crate::program::{Chosen, Code, Flag, Off, Program, Size};
use crate::progress::Progress;
use crate::progress::clock::Clock;
use crate::progress::last_event::LastEvent;
use crate::progress::leg::Leg;
use crate::scalar::Real;
use crate::scheme::{Adaptive, Opened, Trial, steps_outside};
use crate::simd::writing;
use crate::stepper::norm::error_norm;
use crate::stepper::trial::{Trials, combined};
use crate::stepper::{Slope, Stepper};
use crate::traversal::cell::{self, REGISTERS};
use crate::traversal::lanes::{LANES, Lanes, column, evaluate};
use crate::traversal::scratch::{Owned, Scratch, has_spare_slope};
use crate::watch::Watch;
use alloc::vec::Vec;

/// So few members are faster one after another than in lanes.
const FEW: usize = 5;

/// One member's right-hand side.
struct Alone<'a, F, T, P, const N: usize>(&'a F, &'a P, core::marker::PhantomData<T>);

impl<F, T, P, const N: usize> Swept for Alone<'_, F, T, P, N> where Self: Form {}

impl<F: Fn(T, &P, &[T; N]) -> [T; N], T: Real, P, const N: usize> Form for Alone<'_, F, T, P, N> {
    type Clock = T;
    type Weight = T;
    type Argument = [T; N];
    type Failure = core::convert::Infallible;

    #[inline]
    fn evaluate<Z: Sink<T, [T; N]>>(
        &mut self,
        t: T,
        mut sink: Z,
        _: Option<&mut [T; N]>,
    ) -> Fallible<Self> {
        if let Some(k) = sink.argument().map(|x| evaluate(self.0, t, self.1, x)) {
            sink.whole(&k);
        }
        Ok(())
    }
}

/// What a member has besides its rows.
struct Lane<T, W> {
    index: u64,
    call: [T; 2],
    jumps: Vec<T>,
    last_event: Option<LastEvent<T>>,
    watch: W,
}

/// Hands over outcomes, or leaves them for later, and gives the next member for a batch of so many. Once it
/// has given none to an empty batch, no outcome may be left.
pub(super) type Exchange<'a, T, P, const N: usize, W> =
    dyn FnMut(&mut Vec<Outcome<T, P, N, W>>, usize) -> Option<(u64, Member<T, P, N, W>)> + 'a;

/// A member's end, if it has come.
type MemberEnd = Result<Option<Finish>, Error>;

pub(super) struct Batch<'a, S, F, T, P, const N: usize, M, G, W> {
    ensemble: &'a Ensemble<S, F, T, P, N>,
    pace: &'a Paced<T, M, Trials<G>>,
    registers: Lanes<T, N>,
    lane_controls: LaneControls<T>,
    lanes: Vec<Lane<T, W>>,
    parameters: Vec<P>,
    outcomes: Vec<Outcome<T, P, N, W>>,
}

impl<'a, S, F, T, P, const N: usize, M, G, W> Batch<'a, S, F, T, P, N, M, G, W>
where
    S: Adaptive,
    F: Fn(T, &P, &[T; N]) -> [T; N],
    T: Real,
    M: Norm<T>,
    G: Flag,
    W: Watch<T, [T; N]>,
{
    const CODE: Code = Trial::<S, Off, G>::CODE;
    const CARRIED: Option<[usize; 2]> = Self::CODE.carried();
    /// The registers of the state at the start of the step, and of f there.
    const PAST: usize = Self::CODE.past();
    const SLOPE: usize = Self::PAST + 1;
    const REUSE: Reuse = Reuse {
        evaluations: Self::CODE.evaluations as u64,
        first: Self::CODE.opening.is_some() && has_spare_slope::<[T; N]>(),
        last: Self::CARRIED.is_some(),
    };

    pub fn new(ensemble: &'a Ensemble<S, F, T, P, N>, pace: &'a Paced<T, M, Trials<G>>) -> Self {
        const { crate::program::weight::check::<T>(S::FACTS.complex) };
        let program = if const { Self::CARRIED.is_some() } {
            Opened::<Trial<S, Off, G>>::erased(Chosen::NONE)
        } else {
            Trial::<S, Off, G>::erased(Chosen::NONE)
        };
        let (lanes, parameters, outcomes) = Default::default();
        Self {
            ensemble,
            pace,
            registers: Lanes::new(&program, Self::SLOPE + 1, ensemble.simd),
            lane_controls: LaneControls::new(),
            lanes,
            parameters,
            outcomes,
        }
    }

    pub fn run(mut self, exchange: &mut Exchange<'_, T, P, N, W>) {
        let mut wanting = true;
        loop {
            while wanting && self.lanes.len() < LANES {
                match exchange(&mut self.outcomes, self.lanes.len()) {
                    Some((index, member)) => self.admit(index, member),
                    None => break,
                }
            }
            let busy = self.lanes.len();
            if busy == 0 {
                return;
            }
            self.propose_steps();
            if const { Self::SLOPE <= REGISTERS } && self.lanes.len() <= FEW {
                (0..self.lanes.len()).for_each(|lane| self.try_alone(lane));
            } else {
                // No operation writes `PAST` or `SLOPE`, so their places stay.
                self.registers.pass_on(Self::PAST, 0);
                self.registers.pass_on(0, Self::PAST);
                if let Some([first, _]) = Self::CARRIED {
                    self.registers.pass_on(first, Self::SLOPE);
                }
                self.registers.run(
                    &self.ensemble.f,
                    &self.parameters,
                    &self.lane_controls.intervals,
                );
            }
            self.finish_step();
            wanting = self.lanes.len() < busy;
        }
    }

    /// Makes the trial of one lane, in local variables.
    #[inline(never)]
    fn try_alone(&mut self, lane: usize) {
        let (x, step) = (self.registers.get(0, lane), self.lane_controls.intervals.get(lane));
        let (mut own, parameters) = ([[x]; REGISTERS], &self.parameters[lane]);
        let f = |t, x| evaluate(&self.ensemble.f, t, parameters, &x);
        if const { Self::CARRIED.is_some() }
            && let Some([first, _]) = Self::CARRIED
        {
            own[first] = [self.registers.get(Self::SLOPE, lane)];
            cell::run::<Opened<Trial<S, Off, G>>, T, T, _>(&mut own, step, f);
        } else if const { Self::CARRIED.is_none() } {
            cell::run::<Trial<S, Off, G>, T, T, _>(&mut own, step, f);
        }
        for register in Self::CODE.errors.iter().copied().chain(Self::CODE.kept).chain([0]) {
            self.registers.set(register, lane, own[register][0]);
        }
        self.registers.set(Self::PAST, lane, x);
    }

    /// Runs `body` as an integrator would, on the state `x`.
    #[inline(always)]
    fn alone<'p, O>(
        (f, parameters): (&'p F, &'p P),
        x: &mut [T; N],
        progress: &mut Progress<T>,
        body: impl FnOnce(&mut Stepper<'_, S, Alone<'p, F, T, P, N>, [T; N]>) -> Result<O, ErrorKind>,
    ) -> Result<O, Error> {
        let (mut f, mut registers, mut was_outside) =
            (Alone(f, parameters, core::marker::PhantomData), Owned::EMPTY, false);
        let needs = needs::<S, Alone<F, T, P, N>, Paced<T, &M, Trials<G>>, W>(Chosen::NONE)
            .map_err(|reason| ErrorKind::Unsuited(reason).at(progress.clock.time()))?;
        let outcome = Scratch::<_, [T; N]>::lend::<
            <S::TrialSizes as Size>::Work<_, Off>,
            DenseFor<S, Alone<F, T, P, N>, W>,
            _,
            _,
        >(
            &mut registers,
            x,
            needs,
            #[inline(always)]
            |x, vectors| {
                let mut stepper = Stepper::new(&mut f, x, vectors?, progress);
                let outcome = body(&mut stepper);
                was_outside = stepper.was_outside;
                outcome
            },
        );
        outcome.map_err(|kind| Self::member_error(kind, progress.clock.time(), was_outside))
    }

    #[cold]
    fn member_error(kind: ErrorKind, time: T, was_outside: bool) -> Error {
        kind.at(time).outside(steps_outside::<S>(Chosen::NONE).filter(|_| was_outside))
    }

    /// The error control of a member that is at the start of a leg.
    fn lane_control(
        stepper: &mut Stepper<'_, S, Alone<'_, F, T, P, N>, [T; N]>,
        mut pacer: AdaptivePacer<T, &M, Trials<G>>,
    ) -> Result<LaneControl<T>, ErrorKind> {
        let tries = pacer.tries(stepper)?;
        let (scale, kept) = (pacer.scale.unwrap_or(tries.size), stepper.slope != Slope::Unknown);
        Ok(LaneControl::new(tries, &stepper.leg, scale, stepper.progress.stats, kept))
    }

    /// Sets a lane that has landed on a known time on its next leg.
    #[cold]
    fn turn(&mut self, lane: usize) -> Result<(), Error> {
        let (lane_control, Lane { call: [start, end], jumps, watch, .. }) =
            (self.lane_controls.get(lane), &mut self.lanes[lane]);
        let (now, pacer) = (lane_control.times()[1], self.pace.by_reference().pacer());
        let (mut x, mut progress) = (
            self.registers.get(0, lane),
            Progress { stats: lane_control.stats(), ..Progress::at(now) },
        );
        let next = Self::alone(
            (&self.ensemble.f, &self.parameters[lane]),
            &mut x,
            &mut progress,
            |stepper| {
                next_leg(stepper, Leg::new(*start, *end, W::ACTIVE)?, jumps, watch);
                Self::lane_control(stepper, pacer)
            },
        )?;
        self.lane_controls.set(lane, next);
        self.refresh(lane, next.leg(false).time(now));
        Ok(())
    }

    fn admit(
        &mut self,
        index: u64,
        Member { parameters, mut state, times: call @ [start, end], jumps, mut watch }: Member<
            T,
            P,
            N,
            W,
        >,
    ) {
        let (mut progress, pace) = (Progress::at(start), self.pace.by_reference());
        let begun =
            Self::alone((&self.ensemble.f, &parameters), &mut state, &mut progress, |stepper| {
                if S::FACTS.steps_outside() && !jumps.is_empty() {
                    return Err(ErrorKind::Unsuited(Unsuited::StagesOutside));
                }
                let jumps = Some(&jumps[..]).filter(|jumps| !jumps.is_empty());
                Ok(match start_call(stepper, (pace, jumps), &mut watch, end)?.1 {
                    None => Err(Finish::Stopped),
                    Some(_) if start == end => Err(Finish::End),
                    Some(pacer) => Ok(Self::lane_control(stepper, pacer)?),
                })
            });
        let Ok(Ok(lane_control)) = begun else {
            let (finish, stats) =
                (begun.map(|begun| begun.err().unwrap_or(Finish::End)), progress.stats);
            return self.outcomes.push(Outcome {
                index,
                parameters,
                finish,
                time: start,
                state,
                stats,
                watch,
            });
        };
        let lane = self.lanes.len();
        self.lanes.push(Lane { index, call, jumps, last_event: progress.last_event, watch });
        self.parameters.push(parameters);
        self.lane_controls.set(lane, lane_control);
        self.registers.set(0, lane, state);
        self.refresh(lane, lane_control.leg(false).time(start));
    }

    /// Evaluates the slope that a lane's next trial starts from.
    fn refresh(&mut self, lane: usize, t: T) {
        if Self::CARRIED.is_some() {
            let slope =
                evaluate(&self.ensemble.f, t, &self.parameters[lane], &self.registers.get(0, lane));
            self.registers.set(Self::SLOPE, lane, slope);
        }
    }

    /// Sets the step of each lane's next trial.
    fn propose_steps(&mut self) {
        let (count, bounds) = (self.lanes.len(), self.pace.parts().1);
        writing(
            self.ensemble.simd,
            core::slice::from_mut(&mut self.lane_controls),
            #[inline(always)]
            move |lane_controls| lane_controls[0].propose_steps(bounds, count),
        );
        if self.lane_controls.marks[..count].contains(&FAILED) {
            let marks = self.lane_controls.marks;
            for lane in (0..count).rev().filter(|&lane| marks[lane] == FAILED) {
                let mut lane_control = self.lane_controls.get(lane);
                let kind =
                    lane_control.propose_steps(&bounds).err().unwrap_or(ErrorKind::StepTooSmall);
                self.retire(lane, Err(Self::member_error(kind, lane_control.times()[1], false)));
            }
        }
    }

    /// Keeps each lane's trial or takes it back.
    fn finish_step(&mut self) {
        let Self { ensemble, pace, registers, lane_controls, parameters, .. } = self;
        let norm = pace.parts().0;
        let Some(any) = parameters.first() else { return };
        let (code, count) = (const { &Self::CODE }, parameters.len().min(LANES));
        let (x, estimates) =
            (registers.rows(0), [0, code.errors.len() - 1].map(|k| registers.rows(code.errors[k])));
        let errors = writing(
            ensemble.simd,
            core::slice::from_mut(lane_controls),
            #[inline(always)]
            |lane_controls| {
                let (mut errors, mut f) =
                    ([0.0; LANES], Alone(&ensemble.f, any, core::marker::PhantomData));
                for (lane, error) in errors[..count.min(LANES)].iter_mut().enumerate() {
                    *error = combined(
                        const { &Self::CODE },
                        #[inline(always)]
                        |k| {
                            Some(error_norm(
                                &mut f,
                                norm,
                                [&column(x, lane), &column(estimates[k], lane)],
                                |pair| pair,
                            ))
                        },
                    );
                }
                let controller = crate::stepper::trial::controller::<S, G>(Chosen::NONE);
                lane_controls[0].finish_step(&errors, count, &controller, Self::REUSE);
                errors
            },
        );
        registers.copy_where(0, Self::PAST, &lane_controls.was_accepted()[..count], false);
        if let Some([_, last]) = Self::CARRIED {
            registers.copy_where(Self::SLOPE, last, &lane_controls.was_accepted()[..count], true);
        }
        // The last lane fills the place of one that ends, so it must have had its turn.
        for lane in (0..count).rev() {
            let member_end = match self.lane_controls.marks[lane] {
                0 if !W::WATCHES || self.lane_controls.was_accepted()[lane] == 0 => continue,
                FAILED => {
                    let lane_control = self.lane_controls.get(lane);
                    let was_outside = !lane_control
                        .leg(false)
                        .holds(self.lane_controls.intervals.get(lane), S::STAGE_TIMES);
                    Err(Self::member_error(
                        final_failure(errors[lane]),
                        lane_control.times()[1],
                        was_outside,
                    ))
                }
                _ => self.after_lane_step(lane),
            };
            if let Some(finish) = member_end.transpose() {
                self.retire(lane, finish);
            }
        }
    }

    /// Sees to a lane whose step has stood.
    #[inline(always)]
    fn after_lane_step(&mut self, lane: usize) -> MemberEnd {
        let (mut lane_control, Lane { call, last_event, watch, .. }) =
            (self.lane_controls.get(lane), &mut self.lanes[lane]);
        let [start, mut now] = lane_control.times();
        let end = call[1];
        if const { W::WATCHES } {
            let (mut x, past) = (self.registers.get(0, lane), self.registers.get(Self::PAST, lane));
            let (stats, controller, mut kept) =
                (lane_control.stats(), lane_control.memory(), lane_control.is_kept());
            let mut progress =
                Progress { stats, controller, last_event: *last_event, ..Progress::at(now) };
            let pacer = &mut self.pace.by_reference().pacer();
            let stop = Self::alone(
                (&self.ensemble.f, &self.parameters[lane]),
                &mut x,
                &mut progress,
                #[inline(always)]
                |stepper| {
                    (stepper.leg, stepper.slope) = (
                        lane_control.leg(W::ACTIVE),
                        if kept { Slope::Ready } else { Slope::Unknown },
                    );
                    *crate::traversal::scratch::required(&mut stepper.vectors.past)? = past;
                    let stop = call_watchers(
                        stepper,
                        pacer,
                        watch,
                        *call,
                        (Clock::at(start), stats.steps - 1),
                    );
                    kept = stepper.slope != Slope::Unknown;
                    stop
                },
            );
            (now, *last_event) = (progress.clock.time(), progress.last_event);
            lane_control.amend(now, progress.controller.proposal, progress.stats, kept);
            self.lane_controls.set(lane, lane_control);
            self.registers.set(0, lane, x);
            if stop? {
                return Ok(Some(Finish::Stopped));
            }
        }
        if now == end {
            return Ok(Some(Finish::End));
        }
        if now == lane_control.leg(false).end {
            self.turn(lane)?;
        } else if !lane_control.is_kept() {
            self.refresh(lane, lane_control.leg(false).time(now));
        }
        Ok(None)
    }

    #[inline(never)]
    fn retire(&mut self, lane: usize, finish: Result<Finish, Error>) {
        let (state, lane_control, last) =
            (self.registers.get(0, lane), self.lane_controls.get(lane), self.lanes.len() - 1);
        for register in [0, Self::SLOPE] {
            self.registers.set(register, lane, self.registers.get(register, last));
        }
        self.lane_controls.set(lane, self.lane_controls.get(last));
        self.lane_controls.intervals.set(lane, self.lane_controls.intervals.get(last));
        let (Lane { index, watch, .. }, parameters) =
            (self.lanes.swap_remove(lane), self.parameters.swap_remove(lane));
        let (time, stats) = (lane_control.times()[1], lane_control.stats());
        self.outcomes.push(Outcome { index, parameters, finish, time, state, stats, watch });
    }
}
