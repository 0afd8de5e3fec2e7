//! Fixed steps and error control on the user's own registers.

use super::Step;
use crate::control::{Accuracy, Bounds, Norm, Tolerance};
use crate::error::{Error, ErrorKind, Unsuited};
use crate::pace::adaptive::first_step;
use crate::pace::schedule::{Schedule, Stride, check_step};
use crate::pace::tries::Tries;
use crate::program::{Chosen, Derivative, Flag, Interval, Off, Program, Registers, Sum, weight};
use crate::progress::clock::Clock;
use crate::progress::controller::is_accepted;
use crate::progress::leg::Leg;
use crate::progress::{Change, InCall, Progress, Restart, Stats};
use crate::scalar::{Time, abs, is_finite};
use crate::scheme::{
    self, Adaptive, Kernel, Opened, Opener, Post, Pre, Scheme, SchemeChoice, Trial, derived,
    family::Stages,
};
use crate::stepper::trial::{combined, controller};
use crate::traversal::largest::narrowed;

/// [`Registers`] that can also measure themselves, which is all that an [`ArrayIntegrator`] needs.
pub trait Arrays: Registers {
    /// The type of `t` and of the weights.
    type Time: Time;
    /// What they can fail with.
    type Error;

    /// Makes sure that there are at least `count` registers, and leaves those that exist as they are.
    ///
    /// # Errors
    ///
    /// If there is no room. The run is then as it was.
    fn reserve(&mut self, count: usize) -> Result<(), Self::Error>;

    /// Tells the step to which the next operations belong.
    fn begin(&mut self, step: Step<Self::Time>);

    /// The size of the register `error`, with each component divided by `absolute + relative * |x|`, where
    /// `x` is that component of the register `value`.
    ///
    /// Take the largest or the root mean square, over all ranks if there are several. It must be infinite or
    /// NaN if any component of either register is: beware that `max` drops a NaN.
    ///
    /// # Errors
    ///
    /// If this fails, or an operation has since the last call.
    fn norm(
        &mut self,
        value: usize,
        error: usize,
        tolerance: Tolerance<RealOf<Self>>,
    ) -> Result<RealOf<Self>, Self::Error>;
}

type RealOf<A> = <<A as Arrays>::Time as Time>::Real;
type Fallible<A, T = ()> = Result<T, ErrorKind<<A as Arrays>::Error>>;

/// Fixed steps between two looks at the state, each of which makes the host wait for a device.
const UNCHECKED: u64 = 64;

/// A scheme `S` applied to [`Arrays`] of your own, whose register 0 is the state.
///
/// It takes the steps that an [`Integrator`](crate::Integrator) would, and never sees a component.
pub struct ArrayIntegrator<S, A: Arrays> {
    scheme: S,
    arrays: A,
    progress: Progress<RealOf<A>>,
}

impl<S: SchemeChoice, A: Arrays> ArrayIntegrator<S, A> {
    /// Starts from register 0 of the `arrays`, at time `t`.
    pub fn new(scheme: S, arrays: A, t: RealOf<A>) -> Self {
        const { weight::check::<A::Time>(S::Scheme::FACTS.complex) };
        Self { scheme, arrays, progress: Progress::at(t) }
    }

    /// Takes steps of size `h` towards `end`, and lands on it, as [`Integrator::advance`](crate::Integrator::advance) does.
    ///
    /// # Errors
    ///
    /// A bad `h` or `end`, or no room for the registers, change nothing. The norm is asked whether all is well after
    /// every 64 steps and at the end. If it is not, the time goes back to when it last was, but the state is lost.
    pub fn advance(&mut self, end: RealOf<A>, h: RealOf<A>) -> Result<(), Error<A::Error>> {
        let chosen = self.scheme.chosen();
        self.call(scheme::Step::<S::Scheme, Off>::code(chosen).work + 1, |run| {
            let leg = check_step(h).and(Leg::new(run.time(), end, false))?;
            let mut schedule = Schedule::new(run.progress.clock, &leg, h)?;
            let mut steps = 0;
            while !schedule.is_done() {
                let Stride { t, h, after, series } = schedule.take();
                run.arrays.begin(Step(leg.step(t, h)));
                match series.filter(|_| derived!(S::Scheme, chosen, |facts| facts.pieces.is_some()))
                {
                    Some([first, last]) => {
                        first.then(|| run.run::<Pre<S::Scheme>>());
                        run.run::<Kernel<S::Scheme>>();
                        last.then(|| run.run::<Post<S::Scheme>>());
                    }
                    None => run.run::<scheme::Step<S::Scheme, Off>>(),
                }
                (steps, run.progress.damaged) = (steps + 1, true);
                if steps == UNCHECKED || schedule.is_done() {
                    let one = num_traits::one();
                    if run.norm(0, 0, Tolerance { relative: one, absolute: one })? == f32::INFINITY
                    {
                        return Err(ErrorKind::NotFinite);
                    }
                    run.accept(after, core::mem::take(&mut steps));
                }
            }
            Ok(())
        })
    }

    /// Runs to `end` with steps chosen by their error, as [`Integrator::adapt`](crate::Integrator::adapt) does.
    ///
    /// `accuracy` is a [`Tolerance`], or a [`Control`](crate::Control) around one.
    ///
    /// # Errors
    ///
    /// After any failure, the last accepted state is copied back to register 0.
    pub fn adapt<C, How>(&mut self, end: RealOf<A>, accuracy: C) -> Result<(), Error<A::Error>>
    where
        S::Scheme: Adaptive,
        C: Accuracy<RealOf<A>, How, Norm = Tolerance<RealOf<A>>>,
    {
        let (tolerance, bounds) = accuracy.into_parts();
        self.controlled::<crate::pace::adaptive::Asked<RealOf<A>, C, How>>(end, tolerance, bounds)
    }

    fn controlled<G: Flag>(
        &mut self,
        end: RealOf<A>,
        tolerance: Tolerance<RealOf<A>>,
        mut bounds: Bounds<RealOf<A>>,
    ) -> Result<(), Error<A::Error>> {
        let chosen: Chosen = self.scheme.chosen();
        if chosen.is_some_and(|facts| facts.estimate.is_none()) {
            return Err(ErrorKind::Unsuited(Unsuited::NoEstimate).at(self.time()));
        }
        let (code, controller) =
            (Trial::<S::Scheme, Off, G>::code(chosen), controller::<S::Scheme, G>(chosen));
        let (past, carried) = (code.past(), code.carried().filter(|&[first, _]| first > 0));
        self.call(past + 1, |run| {
            let leg = Leg::new(run.time(), end, false)?;
            bounds.check()?;
            let allowance = tolerance
                .allowance()
                .filter(|_| tolerance.accepts(1))
                .ok_or(ErrorKind::InvalidTolerance)?;
            let tolerance =
                Tolerance { relative: allowance.relative, absolute: allowance.absolute };
            let (mut scale, mut opened) = (None, false);
            while run.time() != end {
                let now = run.time();
                run.arrays.begin(Step(leg.step(now, num_traits::zero())));
                run.copy(past, 0);
                let size = match run.progress.controller.proposal.or(bounds.first) {
                    Some(size) => size,
                    None => {
                        opened = carried.is_some();
                        if opened {
                            run.run::<Opener<Trial<S::Scheme, Off, G>>>()
                        } else {
                            run.run::<Derivative>()
                        }
                        let slope = carried.map_or(1, |[first, _]| first);
                        let norms = [run.norm(0, 0, tolerance)?, run.norm(0, slope, tolerance)?];
                        first_step(&controller, norms, abs(end - now))?
                    }
                };
                let mut tries = Tries::new([now, end], abs(size), &mut scale, &bounds);
                let step = loop {
                    let step: Interval<_> = leg.step(now, tries.next(&mut bounds)?);
                    run.arrays.begin(Step(step));
                    match core::mem::take(&mut opened) {
                        true => run.run::<Opened<Trial<S::Scheme, Off, G>>>(),
                        false => run.run::<Trial<S::Scheme, Off, G>>(),
                    }
                    let mut norms = [f32::INFINITY; 2];
                    let measured =
                        norms.iter_mut().zip(code.errors).try_for_each(|(norm, &error)| {
                            run.norm(0, error, tolerance).map(|size| *norm = size)
                        });
                    let error = combined(&code, |k| norms.get(k).copied());
                    if !is_accepted(error) {
                        run.copy(0, past);
                        measured?;
                        run.progress.stats.rejected = run.progress.stats.rejected.wrapping_add(1);
                    }
                    if tries.finish_step(error, &controller, &mut run.progress.controller)? {
                        break step;
                    }
                };
                if let Some([first, kept]) =
                    carried.filter(|_| step.end() == tries.target && tries.target != end)
                {
                    run.copy(first, kept);
                    opened = true;
                }
                run.accept(Clock::at(tries.target), 1);
            }
            Ok(())
        })
    }

    /// Runs `body` on so many registers.
    fn call(
        &mut self,
        registers: usize,
        body: impl FnOnce(&mut Self) -> Fallible<A>,
    ) -> Result<(), Error<A::Error>> {
        let checked = || {
            if self.scheme.chosen().is_some_and(|facts| facts.complex && !A::Time::COMPLEX) {
                return Err(ErrorKind::Unsuited(Unsuited::Complex));
            }
            if let Some(family) = const { S::Scheme::FAMILY } {
                let Stages::Count(count) = self.scheme.rule() else {
                    return Err(ErrorKind::Unsuited(Unsuited::Uncounted));
                };
                family.counted(count).ok_or(ErrorKind::Stages)?;
            }
            if self.progress.is_lost() {
                return Err(ErrorKind::Damaged);
            }
            self.arrays.reserve(registers).map_err(ErrorKind::Rhs)?;
            self.progress.in_call = InCall::new(true);
            let outcome = body(self);
            self.progress.in_call = InCall::NO;
            outcome
        };
        checked().map_err(|kind| kind.at(self.time()))
    }

    fn run<P: Program>(&mut self) {
        let (chosen, stats) = (self.scheme.chosen(), &mut self.progress.stats);
        stats.evaluations = stats.evaluations.wrapping_add(P::code(chosen).evaluations as u64);
        P::run(chosen, &mut (&mut self.arrays as &mut dyn Registers));
    }

    fn copy(&mut self, to: usize, from: usize) {
        if to != from {
            self.arrays.combine(&Sum(to, Some(from), &[]));
        }
    }

    fn norm(
        &mut self,
        value: usize,
        error: usize,
        tolerance: Tolerance<RealOf<A>>,
    ) -> Fallible<A, f32> {
        let size = self.arrays.norm(value, error, tolerance).map_err(ErrorKind::Rhs)?;
        Ok(narrowed(size, is_finite(size)))
    }

    fn accept(&mut self, clock: Clock<RealOf<A>>, steps: u64) {
        (self.progress.clock, self.progress.damaged) = (clock, false);
        self.progress.stats.steps = self.progress.stats.steps.wrapping_add(steps);
    }
}

impl<S, A: Arrays> ArrayIntegrator<S, A> {
    /// The time reached.
    pub fn time(&self) -> RealOf<A> {
        self.progress.clock.time()
    }

    /// The arrays, whose register 0 is the state at that time.
    pub fn arrays(&self) -> &A {
        &self.arrays
    }

    /// The arrays, to change the state between calls. The run goes on as a fresh one would.
    pub fn arrays_mut(&mut self) -> &mut A {
        self.progress.forget(Change::State);
        &mut self.arrays
    }

    /// Ends the run, and returns the arrays.
    pub fn into_arrays(self) -> A {
        self.arrays
    }

    /// The work done since construction.
    pub fn stats(&self) -> Stats {
        self.progress.stats
    }

    /// See [`Integrator::save`](crate::Integrator::save).
    pub fn save(&self) -> Restart<RealOf<A>> {
        self.progress.save()
    }

    /// See [`Integrator::restore`](crate::Integrator::restore).
    pub fn restore(&mut self, saved: Restart<RealOf<A>>) {
        self.progress.restore(saved);
    }
}
