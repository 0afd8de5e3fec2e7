//! Classical splitting: the same coefficients on two flows that the user can solve exactly.

use crate::error::{Error, ErrorKind};
use crate::pace::schedule::{Schedule, Stride, check_step};
use crate::program::{Interval, Registers, Stage, Sum, weight};
use crate::progress::clock::Clock;
use crate::progress::leg::Leg;
use crate::progress::{InCall, Stats};
use crate::scalar::Time;
use crate::scheme::Splitting;
use core::marker::PhantomData;

/// A splitting `S` applied to a problem in two parts, such as drift and kick.
///
/// `a(t, dt, x)` and `b(t, dt, x)` each advance `x` by `dt` under one part, with the time frozen at
/// `t`. There is no second register and no average, so the order is [`Splitting::FLOW_ORDER`], and
/// whatever both flows conserve is conserved. Within a call, the last flow of a step and the first
/// of the next are one: n steps of `BlanesMoan4` cost 12n + 1 flows.
///
/// ```
/// use dsplit::{FlowIntegrator, schemes::BlanesMoan4};
///
/// let drift = |_t: f64, dt: f64, x: &mut [f64; 2]| x[0] += dt * x[1];
/// let kick = |_t: f64, dt: f64, x: &mut [f64; 2]| x[1] -= dt * x[0].sin();
/// let mut run = FlowIntegrator::new(BlanesMoan4, drift, kick, 0.0, [1.0, 0.0]);
/// run.advance(10.0, 0.1)?;
/// assert_eq!(run.stats().evaluations, 12 * 100 + 1);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub struct FlowIntegrator<S, A, B, T: Time, X> {
    a: A,
    b: B,
    x: X,
    clock: Clock<T::Real>,
    stats: Stats,
    in_call: InCall,
    scheme: PhantomData<S>,
}

impl<S: Splitting, A: FnMut(T, T, &mut X), B: FnMut(T, T, &mut X), T: Time, X>
    FlowIntegrator<S, A, B, T, X>
{
    /// Starts from the state `x`, which can be of any type, at time `t`.
    pub const fn new(scheme: S, a: A, b: B, t: T::Real, x: X) -> Self {
        const { weight::check::<T>(S::FACTS.complex) };
        core::mem::forget(scheme);
        Self {
            a,
            b,
            x,
            clock: Clock::at(t),
            stats: Stats::ZERO,
            in_call: InCall::NO,
            scheme: PhantomData,
        }
    }

    /// Takes exactly one step of `h`, forwards or backwards.
    ///
    /// # Panics
    ///
    /// If a flow has panicked in an earlier call, and the state has not been replaced since.
    #[track_caller]
    pub fn step(&mut self, h: T::Real) {
        assert!(!self.in_call.is_set(), "the state was lost in a panic: set a new one");
        assert!(self.clock.has_room(h), "this type of number cannot hold the time after the step");
        let mut after = self.clock;
        let t = after.start(h);
        after.tick();
        self.run(core::iter::once((Interval::new(t, h), after)));
    }

    /// Takes steps of size `h` towards `end`, and lands on it, as [`Integrator::advance`](crate::Integrator::advance) does.
    ///
    /// # Errors
    ///
    /// If `h` or `end` is bad, or a flow has panicked in an earlier call, nothing changes. The state is
    /// opaque here, so it is not checked.
    pub fn advance(&mut self, end: T::Real, h: T::Real) -> Result<(), Error> {
        let planned = || {
            if self.in_call.is_set() {
                return Err(ErrorKind::Damaged);
            }
            let leg = check_step(h).and(Leg::new(self.time(), end, false))?;
            Ok((Schedule::new(self.clock, &leg, h)?, leg))
        };
        let (mut schedule, leg) = planned().map_err(|kind| kind.at(self.time()))?;
        let strides = core::iter::from_fn(|| (!schedule.is_done()).then(|| schedule.take()));
        self.run(strides.map(|Stride { t, h, after, .. }| (leg.step(t, h), after)));
        Ok(())
    }

    fn run(&mut self, steps: impl Iterator<Item = (Interval<T::Real>, Clock<T::Real>)>) {
        let (mut steps, mut joined) = (steps.peekable(), false);
        self.in_call = InCall::new(true);
        while let Some((step, after)) = steps.next() {
            let joins = const { S::FACTS.flows().joined }.is_some()
                && steps.peek().is_some_and(|(next, _)| next.h == step.h);
            S::forward(&mut Flows { run: self, step, done: 0, joined, joins });
            (self.clock, self.stats.steps, joined) =
                (after, self.stats.steps.wrapping_add(1), joins);
        }
        self.in_call = InCall::NO;
    }

    /// The time reached.
    pub fn time(&self) -> T::Real {
        self.clock.time()
    }

    /// The state at that time.
    pub fn state(&self) -> &X {
        &self.x
    }

    /// The state, to change between calls.
    pub fn state_mut(&mut self) -> &mut X {
        self.in_call = InCall::NO;
        &mut self.x
    }

    /// Ends the run, and returns the state.
    pub fn into_state(self) -> X {
        self.x
    }

    /// The work done since construction. Each flow counts as an evaluation.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}

/// Reads a splitting's updates as flows: the register written says which.
struct Flows<'a, S, A, B, T: Time, X> {
    run: &'a mut FlowIntegrator<S, A, B, T, X>,
    step: Interval<T::Real>,
    done: usize,
    /// Whether the first flow also does the last of the step before.
    joined: bool,
    /// Whether the last is left to the next step.
    joins: bool,
}

impl<S: Splitting, A: FnMut(T, T, &mut X), B: FnMut(T, T, &mut X), T: Time, X> Registers
    for Flows<'_, S, A, B, T, X>
{
    #[cfg_attr(not(unoptimised), inline(always))]
    fn stage(&mut self, Stage(Sum(written, ..), slope): &Stage<'_>) {
        self.done = self.done.wrapping_add(1);
        if self.joins && self.done == const { S::FACTS.reversal().evaluations } {
            return;
        }
        let h = T::from_real(self.step.h);
        let dt = match const { S::FACTS.flows().joined } {
            Some(both) if self.done == 1 && self.joined => h * both.value(),
            _ => slope.gain(h),
        };
        let (run, t) = (&mut *self.run, self.step.time(slope.clock()));
        run.stats.evaluations = run.stats.evaluations.wrapping_add(1);
        if (*written == 1) == const { S::FACTS.flows().starts_with_a } {
            (run.a)(t, dt, &mut run.x)
        } else {
            (run.b)(t, dt, &mut run.x)
        }
    }

    /// A splitting's flows have no sum between them.
    #[inline(always)]
    fn combine(&mut self, _: &Sum<'_>) {}
}
