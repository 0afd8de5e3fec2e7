//! What a splitting asks of each part, and how a part with a scheme answers.

use super::super::{Work, evolve, fixed_needs};
use super::part::{Options, Part};
use super::parts::Widen;
use super::shared::{Copied, Lent, Shared, agreed};
use crate::control::Norm;
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Single};
use crate::pace::{Adaptive, Pace, Pacer};
use crate::program::{Flag, Interval, Update};
use crate::progress::{clock::Clock, leg::Leg};
use crate::scalar::{Time, to_f64};
use crate::scheme::family::Stages;
use crate::scheme::{Scheme, SchemeChoice, steps_outside};
use crate::state::State;
use crate::stepper::fixed::{FixedSteps, Series};
use crate::stepper::trial::{Trials, Undoing};
use crate::stepper::{Method, Stepper};
use crate::traversal::memory::{self, Piece};
use crate::traversal::scratch::{Requirements, Scratch};
use crate::traversal::{Execute, Partition, RealOf, Status, Survey, Surveyed, Traverse};
use num_traits::zero;

/// What a splitting has to know of a part.
#[derive(Clone, Copy)]
pub struct Limits {
    pub options: Options,
    /// The order of the part's scheme. An exact flow, and a part that controls its own error, limit no splitting's order.
    pub order: u32,
    /// Whether it is a user's flow.
    pub is_flow: bool,
    /// The longest step that needs no [`Advance::prepare`].
    pub accepts: Option<f64>,
}

/// Something that advances a state of the form `L` over an interval, and may fail with `E`. The defaults are those of a user's flow.
pub trait Advance<L: Form<Argument: Copied>, E, How> {
    fn limits(&self) -> Limits;

    /// Refuses now what it would refuse in this step, and gets the memory for it. Comes before any part changes the state.
    fn prepare(
        &mut self,
        _: &mut Shared<L>,
        _: Interval<RealOf<L>>,
        _: &mut L::Argument,
    ) -> Result<(), ErrorKind<E>> {
        Ok(())
    }

    /// Takes a step, and returns whether the state is still finite. The state is `foreign` if another part has changed it last.
    fn advance(
        &mut self,
        shared: &mut Shared<L>,
        step: Interval<RealOf<L>>,
        x: &mut L::Argument,
        foreign: bool,
    ) -> Result<bool, ErrorKind<E>>;

    /// Adds f of the second vector to the first.
    fn add_slope(
        &mut self,
        _: &mut Shared<L>,
        _: L::Clock,
        _: [&mut L::Argument; 2],
    ) -> Result<(), ErrorKind<E>> {
        Ok(())
    }

    fn survey(&mut self, _: &mut Shared<L>, _: RealOf<L>, _: &mut L::Argument) -> Option<Survey> {
        None
    }

    /// Checks it at the start of a call. This and the rest are those of [`Traverse`].
    fn check(
        &mut self,
        _: &L::Argument,
        registers: Result<(), ErrorKind>,
    ) -> Result<(), ErrorKind> {
        registers
    }

    fn status(&self) -> Status {
        Status::default()
    }

    fn partition(&mut self) -> Option<&mut dyn Partition> {
        None
    }

    fn memory(&mut self, each: &mut dyn FnMut(Piece<'_, RealOf<L>>));

    fn settle(&mut self, _t: RealOf<L>, _: &mut L::Argument, _new: bool) -> Result<(), ErrorKind> {
        Ok(())
    }

    fn record(&mut self, _t: RealOf<L>, _: &L::Argument) {}

    fn follow(&mut self, _ahead: Option<RealOf<L>>) {}
}

/// The stepper of a part.
type Own<'a, S, F> = Stepper<'a, S, F, <<F as Form>::Argument as Copied>::Register>;

/// How a scheme `S` crosses an interval: `()` in one step, and an adaptive pace in as many as it chooses.
pub trait Crossing<S: Scheme, F: Traverse<Argument: Copied>> {
    type Terms;
    type Method: Method<S, F, Self::Terms>;
    const ADAPTIVE: bool;

    /// Refuses bad settings.
    fn check(&self, _: &mut Own<'_, S, F>) -> Fallible<F> {
        Ok(())
    }

    /// Returns whether the state is still finite.
    fn cross(&self, stepper: &mut Own<'_, S, F>, step: Interval<RealOf<F>>) -> Fallible<F, bool>;
}

impl<S: Scheme, F: Traverse<Argument: Copied>> Crossing<S, F> for () {
    type Terms = Series;
    type Method = FixedSteps<false, false>;
    const ADAPTIVE: bool = false;

    fn cross(&self, stepper: &mut Own<'_, S, F>, step: Interval<RealOf<F>>) -> Fallible<F, bool> {
        stepper.progress.clock = Clock::at(step.start);
        stepper.fit_stages(step.h)?;
        let report = stepper.checked_step(step, |stepper| stepper.plain(step))?;
        stepper.accept(Clock::at(step.end()));
        Ok(report.kept)
    }
}

impl<S: Scheme, F: Traverse<Argument: Copied>, N: Norm<RealOf<F>>, G: Flag, U: Undoing<S>>
    Crossing<S, F> for Adaptive<RealOf<F>, N, Trials<G, U>>
{
    type Terms = N;
    type Method = Trials<G, U>;
    const ADAPTIVE: bool = true;

    fn check(&self, stepper: &mut Own<'_, S, F>) -> Fallible<F> {
        self.by_reference().begin(stepper).and_then(|_| memory::reserve(stepper.f))
    }

    fn cross(&self, stepper: &mut Own<'_, S, F>, step: Interval<RealOf<F>>) -> Fallible<F, bool> {
        // Its clock starts from 0, so that a short turn is resolved however late it comes.
        stepper.progress.clock = Clock::at(zero());
        stepper.leg =
            Leg { end: step.h, origin: step.start, ..Leg::new(zero(), step.lapse, false)? };
        stepper.arrived = step.start;
        stepper.synchronise()?;
        let mut pacer = self.by_reference().pacer();
        while !Pacer::<S, F>::is_done(&pacer, stepper.progress, &stepper.leg) {
            evolve::step(stepper, &mut pacer)?;
        }
        Ok(true)
    }
}

impl<S: SchemeChoice, F: Traverse<Argument: Copied>, C: Crossing<S::Scheme, F>> Part<S, F, C> {
    fn needs(&self) -> Fallible<F, Requirements> {
        let chosen = self.scheme.chosen();
        let both = fixed_needs::<S::Scheme, F>(chosen)
            .and_then(|plain| Ok((plain, C::Method::needs(chosen)?)));
        both.map(|(plain, own)| Requirements { work: own.work.max(plain.work), ..own })
            .map_err(ErrorKind::Unsuited)
    }

    /// Runs `body` with the registers of its steps.
    fn stepping<O>(
        &mut self,
        shared: &mut Shared<F>,
        x: &mut F::Argument,
        body: impl FnOnce(&C, &mut Own<'_, S::Scheme, F>) -> Fallible<F, O>,
    ) -> Fallible<F, O> {
        let (needs, Self { scheme, f, control, progress, .. }) = (self.needs()?, self);
        shared.lend::<Work<<C::Method as Method<S::Scheme, F, C::Terms>>::Sizes, F, _>, (), _, _>(
            &mut Lent(x),
            needs,
            |x, vectors| {
                let vectors = agreed(f, vectors)?;
                let mut stepper = Stepper::new(f, x, vectors, progress);
                (stepper.vectors.chosen, stepper.vectors.counts, stepper.rule) =
                    (scheme.chosen(), false, scheme.rule());
                let outcome = body(control, &mut stepper);
                stepper.finish();
                outcome
            },
        )
    }
}

impl<
    S: SchemeChoice,
    F: Traverse<Argument: Copied, Failure: Widen<E, How>>,
    C: Crossing<S::Scheme, F>,
    L,
    E,
    How,
> Advance<L, E, How> for Part<S, F, C>
where
    L: Form<Clock = F::Clock, Argument = F::Argument>,
{
    fn limits(&self) -> Limits {
        let order = self.scheme.chosen().map_or(S::Scheme::ORDER, |facts| facts.order);
        Limits {
            options: self.options,
            order: if C::ADAPTIVE { u32::MAX } else { order },
            is_flow: false,
            accepts: self.accepts,
        }
    }

    fn prepare(
        &mut self,
        shared: &mut Shared<F>,
        step: Interval<RealOf<F>>,
        x: &mut F::Argument,
    ) -> Result<(), ErrorKind<E>> {
        let reserved = self.reserved;
        let stages = self.stepping(shared, x, |control, stepper| {
            stepper.progress.clock = Clock::at(step.start);
            control.check(stepper)?;
            stepper.predict_stages(if C::ADAPTIVE { zero() } else { step.h })?;
            let chosen = stepper.vectors.chosen;
            if reserved < Some(chosen.stages) {
                stepper.f.executor().reserve(&C::Method::program(chosen))?;
            }
            stepper
                .f
                .executor()
                .prepare(
                    Interval { h: if C::ADAPTIVE { zero() } else { step.h }, ..step },
                    stepper.x,
                )
                .map(|()| chosen.stages)
        });
        self.reserved = reserved.max(Some(stages.map_err(Widen::widen)?));
        self.accepts = match self.scheme.rule() {
            _ if F::TRAITS.depth > 0 => None,
            _ if S::Scheme::FAMILY.is_none() => Some(f64::INFINITY),
            Stages::Estimated => None,
            Stages::Count(_) | Stages::Radius(_) => Some(to_f64(step.h).abs()),
        };
        Ok(())
    }

    fn advance(
        &mut self,
        shared: &mut Shared<F>,
        step: Interval<RealOf<F>>,
        x: &mut F::Argument,
        foreign: bool,
    ) -> Result<bool, ErrorKind<E>> {
        let finite = self.stepping(shared, x, |control, stepper| {
            if F::TRAITS.amends && foreign {
                stepper.f.settle(step.start, stepper.x, true)?;
            }
            control.cross(stepper, step)
        });
        finite.map_err(Widen::widen)
    }

    fn add_slope(
        &mut self,
        shared: &mut Shared<F>,
        t: F::Clock,
        [dst, src]: [&mut F::Argument; 2],
    ) -> Result<(), ErrorKind<E>> {
        if F::TRAITS.kicks {
            return Ok(());
        }
        let outcome = self.stepping(shared, src, |_, stepper| {
            stepper.count(1);
            let update = Update::Add(Time::from_real(num_traits::one()));
            let buffer = stepper.vectors.buffer.as_deref_mut().map(State::vector_mut);
            stepper.f.evaluate(t, Single { update, dst, src: &mut *stepper.x }, buffer)
        });
        outcome.map_err(Widen::widen)
    }

    fn survey(
        &mut self,
        shared: &mut Shared<F>,
        t: RealOf<F>,
        x: &mut F::Argument,
    ) -> Option<Survey> {
        let survey = self.stepping(shared, x, |_, stepper| {
            let (program, norm) =
                (&C::Method::program(stepper.vectors.chosen), stepper.vectors.work.is_empty());
            Ok(stepper.f.executor().survey(
                Some(Surveyed { program, norm, fusible: false }),
                t,
                stepper.x,
            ))
        });
        survey.ok().flatten()
    }

    fn check(
        &mut self,
        x: &F::Argument,
        registers: Result<(), ErrorKind>,
    ) -> Result<(), ErrorKind> {
        let checked = self.f.check(x, registers.map_err(ErrorKind::erased));
        let chosen = self
            .f
            .executor()
            .choose::<S::Scheme>(self.scheme.chosen())
            .map_err(ErrorKind::Unsuited);
        checked.and(self.needs()).and(chosen).map_err(ErrorKind::erased)
    }

    fn status(&self) -> Status {
        let status = self.f.status();
        Status {
            steps_outside: status.steps_outside
                || steps_outside::<S::Scheme>(self.scheme.chosen()).is_some(),
            ..status
        }
    }

    fn partition(&mut self) -> Option<&mut dyn Partition> {
        self.f.partition()
    }

    fn memory(&mut self, each: &mut dyn FnMut(Piece<'_, RealOf<F>>)) {
        each(Piece::Part(&mut self.progress, &mut self.kept));
        self.f.memory(each);
    }

    fn settle(&mut self, t: RealOf<F>, x: &mut F::Argument, new: bool) -> Result<(), ErrorKind> {
        self.f.settle(t, x, new).map_err(ErrorKind::erased)
    }

    fn record(&mut self, t: RealOf<F>, x: &F::Argument) {
        self.f.record(t, x);
    }

    fn follow(&mut self, ahead: Option<RealOf<F>>) {
        // The stages of a trial that is rejected say nothing of the waves.
        self.f.follow(ahead.filter(|_| !C::ADAPTIVE));
    }
}
