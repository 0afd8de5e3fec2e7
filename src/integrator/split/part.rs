//! One right-hand side of several, with its own scheme.

use super::super::{StepSizes, Work, checked, chosen_for, fixed_needs, suits};
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Single};
use crate::program::{Interval, Program, Update};
use crate::progress::{Progress, clock::Clock, leg::Leg};
use crate::scalar::{Time, from_f64};
use crate::scheme::{Scheme, SchemeChoice, Step, strays};
use crate::sealed::Sealed;
use crate::state::{Replicate, State, Vector};
use crate::stepper::{Report, Stepper};
use crate::traversal::scratch::{Owned, Scratch};
use crate::traversal::tiled::trace::{HasTrace, Trace};
use crate::traversal::{
    HasCoefficients, HasInput, RealOf, Speeds, Survey, Surveyed, System, Traverse,
};
use alloc::vec::Vec;
use core::num::NonZero;

/// A right-hand side `F` under the scheme `S`, as one of those that [`split`](super::split) joins.
#[must_use]
pub struct Part<S, F: System> {
    scheme: S,
    pub(super) f: F,
    substeps: NonZero<usize>,
    diffusive: bool,
    /// Its own count of steps, and what it knows of its spectral radius.
    progress: Progress<RealOf<F>>,
}

/// A part that takes one step of `scheme` in each of its flows.
pub fn part<S: SchemeChoice, F: System>(scheme: S, f: F) -> Part<S, F> {
    const { assert!(suits::<S::Scheme, F>(), "the state is `f32`, so take `t` as an `f32` too") };
    let (diffusive, progress) = (S::Scheme::FAMILY.is_some(), Progress::at(num_traits::zero()));
    Part { scheme, f, substeps: NonZero::<usize>::MIN, diffusive, progress }
}

impl<S, F: System> Part<S, F> {
    /// Takes so many equal steps in each flow, or one if that is 0. Its wave speed then counts for that much less.
    pub fn substeps(mut self, count: usize) -> Self {
        self.substeps = NonZero::new(count).unwrap_or(NonZero::<usize>::MIN);
        self
    }

    /// Refuses to run backwards in time, where diffusion would blow up. A part with a [`stabilised`](crate::stabilised) method always does.
    pub fn diffusive(mut self) -> Self {
        self.diffusive = true;
        self
    }

    /// As [`Integrator::trace`](crate::Integrator::trace), for this part's receivers and totals.
    pub fn trace(&self) -> &Trace<F::Recorded>
    where
        F: HasTrace,
    {
        self.f.trace()
    }

    /// As [`Integrator::input_mut`](crate::Integrator::input_mut).
    pub fn input_mut(&mut self) -> &mut F::Held
    where
        F: HasInput,
    {
        self.f.input_mut()
    }

    /// As [`Integrator::coefficients_mut`](crate::Integrator::coefficients_mut).
    pub fn coefficients_mut(&mut self) -> &mut [F::Kept]
    where
        F: HasCoefficients,
    {
        self.f.coefficients_mut()
    }
}

/// A vector that the parts can make registers for.
#[diagnostic::on_unimplemented(
    message = "a split right-hand side needs a state that is a slice, or is `Clone`"
)]
pub trait Copied: Vector {
    type Register: State<Self>;
    fn copied(&self) -> Self::Register;
}

impl<E: Copy + 'static> Copied for [E] {
    type Register = Vec<E>;
    fn copied(&self) -> Vec<E> {
        self.to_vec()
    }
}

impl<V: Vector + Clone> Copied for V {
    type Register = V;
    fn copied(&self) -> V {
        self.clone()
    }
}

/// The state, while a part has it.
struct Lent<'a, V: ?Sized>(&'a mut V);

impl<V: ?Sized> State<V> for Lent<'_, V> {
    fn vector(&self) -> &V {
        self.0
    }
    fn vector_mut(&mut self) -> &mut V {
        self.0
    }
}

impl<V: Copied + ?Sized> Replicate<V> for Lent<'_, V> {
    type Register = V::Register;
    fn register(&self) -> V::Register {
        self.0.copied()
    }
}

/// The registers that all parts take turns with.
pub type Shared<L> = Owned<<<L as Form>::Argument as Copied>::Register>;

/// What a splitting has to know of a part.
#[derive(Clone, Copy)]
pub struct Traits {
    pub order: u32,
    pub diffusive: bool,
    pub strays: bool,
    pub records: bool,
}

/// One flow of a step.
#[derive(Clone, Copy)]
pub struct Turn<T> {
    /// The times at which it starts and ends, and its length, which differs from theirs by rounding.
    pub times: [T; 2],
    pub h: T,
    /// Whether another part has changed the state since this one did.
    pub foreign: bool,
    /// Whether it belongs to the run, and not to a look inside a step.
    pub counts: bool,
}

/// A part with the state, the time and the failures of the form `L`.
pub trait Flow<L: Form<Argument: Copied>>: Sealed {
    fn traits(&self) -> Traits;
    /// Checks it at the start of a call.
    fn check(&mut self, x: &L::Argument, registers: Fallible<L>) -> Fallible<L>;
    /// Makes the registers that its flows will need.
    fn reserve(&mut self, shared: &mut Shared<L>, x: &mut L::Argument) -> Fallible<L>;
    /// Returns whether the state is still finite.
    fn advance(
        &mut self,
        shared: &mut Shared<L>,
        turn: Turn<RealOf<L>>,
        x: &mut L::Argument,
    ) -> Fallible<L, bool>;
    fn add_slope(
        &mut self,
        shared: &mut Shared<L>,
        t: L::Clock,
        registers: [&mut L::Argument; 2],
    ) -> Fallible<L>;
    fn foresee(
        &mut self,
        shared: &mut Shared<L>,
        step: Interval<RealOf<L>>,
        x: &mut L::Argument,
    ) -> Fallible<L, f64>;
    fn survey(
        &mut self,
        shared: &mut Shared<L>,
        t: RealOf<L>,
        x: &mut L::Argument,
    ) -> Option<Survey>;
    fn settle(&mut self, t: RealOf<L>, x: &mut L::Argument, new: bool) -> Fallible<L>;
    fn record(&mut self, t: RealOf<L>, x: &L::Argument);
    fn speeds(&self) -> Speeds;
    fn follow(&mut self, ahead: Option<RealOf<L>>);
    fn spent(&mut self) -> u64;
    #[cfg(feature = "output")]
    fn sections(&self) -> Option<(&'static [usize], Vec<crate::traversal::section::Section>)>;
    #[cfg(feature = "output")]
    fn traces(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::tiled::trace::Stored));
    #[cfg(feature = "output")]
    fn solutions(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::section::Solved));
}

impl<S, F: System> Sealed for Part<S, F> {}

impl<S: SchemeChoice, F: Traverse<Argument: Copied>> Part<S, F> {
    /// Runs `body` with the registers of a fixed step.
    fn stepping<O>(
        &mut self,
        shared: &mut Shared<F>,
        x: &mut F::Argument,
        body: impl FnOnce(
            &mut Stepper<'_, S::Scheme, F, <F::Argument as Copied>::Register>,
        ) -> Fallible<F, O>,
    ) -> Fallible<F, O> {
        let (chosen, Self { scheme, f, progress, .. }) = (chosen_for::<S, F>(&self.scheme), self);
        let needs = fixed_needs::<S::Scheme, F>(chosen).map_err(ErrorKind::Unsuited)?;
        shared.lend::<Work<StepSizes<S>, F, _>, (), _, _>(&mut Lent(x), needs, |x, vectors| {
            let vectors = checked(f, x, vectors, chosen)?;
            let mut stepper = Stepper::new(f, x, vectors, progress);
            stepper.rule = scheme.rule();
            let outcome = body(&mut stepper);
            stepper.finish();
            outcome
        })
    }
}

impl<S: SchemeChoice, F: Traverse<Argument: Copied>, L> Flow<L> for Part<S, F>
where
    L: Form<Clock = F::Clock, Argument = F::Argument, Failure = F::Failure>,
{
    fn traits(&self) -> Traits {
        let chosen = self.scheme.chosen();
        Traits {
            order: chosen.map_or(S::Scheme::ORDER, |facts| facts.order),
            diffusive: self.diffusive,
            strays: strays::<S::Scheme>(chosen).is_some() || self.f.strays(),
            records: self.f.records(),
        }
    }

    fn check(&mut self, x: &F::Argument, registers: Fallible<F>) -> Fallible<F> {
        // No restart holds a part's estimate of its radius, so none outlasts a call.
        self.progress = Progress::at(num_traits::zero());
        let suits = fixed_needs::<S::Scheme, F>(chosen_for::<S, F>(&self.scheme))
            .map_err(ErrorKind::Unsuited);
        self.f.check(x, registers).and(suits).map(drop)
    }

    fn reserve(&mut self, shared: &mut Shared<F>, x: &mut F::Argument) -> Fallible<F> {
        self.stepping(shared, x, |_| Ok(()))
    }

    fn advance(
        &mut self,
        shared: &mut Shared<F>,
        turn: Turn<RealOf<F>>,
        x: &mut F::Argument,
    ) -> Fallible<F, bool> {
        let (Turn { times: [start, end], h, foreign, counts }, before) = (turn, self.progress);
        let (count, leg) = (self.substeps.get(), Leg::new(start, end, false)?);
        let outcome = self.stepping(shared, x, |stepper| {
            if F::AMENDS && foreign {
                stepper.f.settle(start, stepper.x, true)?;
            }
            let h = h / from_f64(count as f64);
            for k in 0..count {
                let step = leg.step(start + (end - start) * from_f64(k as f64 / count as f64), h);
                stepper.progress.clock = Clock::at(step.start);
                stepper.fit_stages(h)?;
                let finite = stepper.substep(step)?;
                stepper.accept(Clock::at(step.end()));
                if !Report::of(stepper.f, stepper.x, finite).kept {
                    return Ok(false);
                }
            }
            Ok(true)
        });
        if !counts {
            (self.progress.controller, self.progress.stats.steps) =
                (before.controller, before.stats.steps);
        }
        outcome
    }

    fn add_slope(
        &mut self,
        shared: &mut Shared<F>,
        t: F::Clock,
        [dst, src]: [&mut F::Argument; 2],
    ) -> Fallible<F> {
        self.stepping(shared, src, |stepper| {
            stepper.count(1);
            let update = Update::Add(Time::from_real(num_traits::one()));
            let buffer = stepper.vectors.buffer.as_deref_mut().map(State::vector_mut);
            stepper.f.evaluate(t, Single { update, dst, src: &mut *stepper.x }, buffer)
        })
    }

    fn foresee(
        &mut self,
        shared: &mut Shared<F>,
        step: Interval<RealOf<F>>,
        x: &mut F::Argument,
    ) -> Fallible<F, f64> {
        let fastest = if F::WAVES {
            self.stepping(shared, x, |stepper| stepper.look_ahead(step))?
        } else {
            0.0
        };
        Ok(fastest / self.substeps.get() as f64)
    }

    fn survey(
        &mut self,
        shared: &mut Shared<F>,
        t: RealOf<F>,
        x: &mut F::Argument,
    ) -> Option<Survey> {
        let survey = self.stepping(shared, x, |stepper| {
            let program = &Step::<S::Scheme, F::Limited>::erased(stepper.vectors.chosen);
            Ok(stepper.f.survey(
                Some(Surveyed { program, norm: true, fusible: false }),
                t,
                stepper.x,
            ))
        });
        survey.ok().flatten()
    }

    fn settle(&mut self, t: RealOf<F>, x: &mut F::Argument, new: bool) -> Fallible<F> {
        self.f.settle(t, x, new)
    }

    fn record(&mut self, t: RealOf<F>, x: &F::Argument) {
        self.f.record(t, x);
    }

    fn speeds(&self) -> Speeds {
        let (Speeds { now, stages, ahead }, count) = (self.f.speeds(), self.substeps.get() as f64);
        Speeds { now: now / count, stages: stages / count, ahead: ahead / count }
    }

    fn follow(&mut self, ahead: Option<RealOf<F>>) {
        self.f.follow(ahead);
    }

    fn spent(&mut self) -> u64 {
        core::mem::take(&mut self.progress.stats.evaluations).wrapping_add(self.f.spent())
    }

    #[cfg(feature = "output")]
    fn sections(&self) -> Option<(&'static [usize], Vec<crate::traversal::section::Section>)> {
        self.f.sections()
    }

    #[cfg(feature = "output")]
    fn traces(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::tiled::trace::Stored)) {
        self.f.traces(each);
    }

    #[cfg(feature = "output")]
    fn solutions(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::section::Solved)) {
        self.f.solutions(each);
    }
}
