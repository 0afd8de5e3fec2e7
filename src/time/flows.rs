//! Classical splitting: the same coefficients on two flows that the user can solve exactly.

use super::fixed::{Schedule, Stride};
use super::{Clock, Stats};
use crate::coefficient::{self, Coefficient};
use crate::program::{Mix, Register, Registers, Update};
use crate::scalar::Time;
use crate::{Error, Splitting};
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
    scheme: PhantomData<S>,
}

impl<S: Splitting, A: FnMut(T, T, &mut X), B: FnMut(T, T, &mut X), T: Time, X>
    FlowIntegrator<S, A, B, T, X>
{
    /// Starts from the state `x`, which can be of any type, at time `t`.
    pub const fn new(scheme: S, a: A, b: B, t: T::Real, x: X) -> Self {
        const { coefficient::check::<S::Coefficient, T>() };
        core::mem::forget(scheme);
        Self { a, b, x, clock: Clock::at(t), stats: Stats::ZERO, scheme: PhantomData }
    }

    /// Takes exactly one step of `h`, forwards or backwards.
    pub fn step(&mut self, h: T::Real) {
        let mut after = self.clock;
        let t = after.start(h);
        after.tick();
        self.run(Some(Stride { t, h, after }).into_iter());
    }

    /// Takes steps of size `h` towards `end`, and lands on it, as [`Integrator::advance`](crate::Integrator::advance) does.
    ///
    /// # Errors
    ///
    /// If `h` or `end` is bad, nothing changes. The state is opaque here, so it is not checked.
    pub fn advance(&mut self, end: T::Real, h: T::Real) -> Result<(), Error> {
        let mut schedule =
            Schedule::new(self.clock, end, h).map_err(|kind| kind.at(self.time()))?;
        self.run(core::iter::from_fn(|| (!schedule.is_done()).then(|| schedule.take())));
        Ok(())
    }

    fn run(&mut self, strides: impl Iterator<Item = Stride<T::Real>>) {
        // The step whose last flow is still owed.
        let mut open: Option<Stride<T::Real>> = None;
        for stride in strides {
            match open.replace(stride) {
                Some(last) if last.h == stride.h => S::joined_flows(&mut self.flows(stride)),
                last => {
                    last.inspect(|&last| S::last_flow(&mut self.flows(last)));
                    S::first_flow(&mut self.flows(stride));
                }
            }
            S::inner_flows(&mut self.flows(stride));
            (self.clock, self.stats.steps) = (stride.after, self.stats.steps.wrapping_add(1));
        }
        open.inspect(|&last| S::last_flow(&mut self.flows(last)));
    }

    fn flows(&mut self, stride: Stride<T::Real>) -> Flows<'_, S, A, B, T, X> {
        Flows { run: self, t: T::from_real(stride.t), h: T::from_real(stride.h) }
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
    t: T,
    h: T,
}

impl<C: Coefficient, S: Splitting, A: FnMut(T, T, &mut X), B: FnMut(T, T, &mut X), T: Time, X>
    Registers<C> for Flows<'_, S, A, B, T, X>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn evaluate(&mut self, dst: Register, update: Update<C>, _: Register, clock: C) {
        let (Update::Set(dt) | Update::Add(dt) | Update::Start(dt) | Update::Blend(_, dt)) =
            update.sized(self.h);
        let (run, t) = (&mut *self.run, self.t + self.h * clock.value());
        run.stats.evaluations = run.stats.evaluations.wrapping_add(1);
        if (dst.0 == 1) == S::STARTS_WITH_A {
            (run.a)(t, dt, &mut run.x)
        } else {
            (run.b)(t, dt, &mut run.x)
        }
    }

    /// The lists of flows hold no such operation.
    fn mix(&mut self, _: Register, _: Mix<C>, _: Register) {}
}
