//! Operator splitting: right-hand sides that share a state, and take turns on it.

mod flows;
pub(crate) mod part;

use crate::error::{ErrorKind, Unsuited};
use crate::form::{Fallible, Form, Sink};
use crate::program::{Chosen, DynProgram, Interval, Off, Program, Update};
use crate::progress::leg::Leg;
use crate::scalar::{Element, Time, abs, from_f64, roundings};
use crate::scheme::SchemeChoice;
use crate::sealed::Sealed;
use crate::state::{State, Vector, cells};
use crate::traversal::exact::Exact;
use crate::traversal::largest::Allowances;
use crate::traversal::scratch::Owned;
use crate::traversal::threads::{Threads, copy};
use crate::traversal::tiled::trace::{HasTrace, Trace};
use crate::traversal::{
    Agree, Frame, HasCoefficients, HasInput, HasWaves, RealOf, Speeds, Survey, Surveyed, Traverse,
};
use flows::each_flow;
use num_traits::{one, zero};
use part::{Copied, Flow, Part, Shared, Turn};

/// The most parts.
const PARTS: usize = 6;

/// A tuple of two to six [`Part`]s, which have the same state, time and failures.
#[diagnostic::on_unimplemented(
    message = "these are not the parts of a split right-hand side",
    note = "give a tuple of two to six `rhs::part(scheme, f)`, whose right-hand sides all take the same time and state, and fail alike"
)]
pub trait Parts {
    /// The right-hand side of the first.
    type First: Traverse<Argument: Copied>;
    const COUNT: usize;
    /// Whether any is watchful, amends a state, or has waves, and whether all are on ranks or none.
    const ANY: [bool; 4];
    fn first(&self) -> &Self::First;
    fn first_mut(&mut self) -> &mut Self::First;
    fn all(&self) -> impl Iterator<Item = &dyn Flow<Self::First>>;
    fn all_mut(&mut self) -> impl Iterator<Item = &mut dyn Flow<Self::First>>;
}

macro_rules! tuples {
    ($(($($scheme:ident $form:ident $place:tt),*))*) => {$(
        impl<S: SchemeChoice, F: Traverse<Argument: Copied>, $($scheme: SchemeChoice, $form),*> Parts for (Part<S, F>, $(Part<$scheme, $form>),*)
        where
            $($form: Traverse<Clock = F::Clock, Argument = F::Argument, Failure = F::Failure>,)*
        {
            type First = F;
            const COUNT: usize = [0, $($place),*].len();
            const ANY: [bool; 4] = [
                F::WATCHFUL $(|| $form::WATCHFUL)*,
                F::AMENDS $(|| $form::AMENDS)*,
                F::WAVES $(|| $form::WAVES)*,
                $(F::SPREAD == $form::SPREAD)&&*,
            ];

            fn first(&self) -> &F {
                &self.0.f
            }

            fn first_mut(&mut self) -> &mut F {
                &mut self.0.f
            }

            fn all(&self) -> impl Iterator<Item = &dyn Flow<F>> {
                [&self.0 as &dyn Flow<F>, $(&self.$place),*].into_iter()
            }

            fn all_mut(&mut self) -> impl Iterator<Item = &mut dyn Flow<F>> {
                [&mut self.0 as &mut dyn Flow<F>, $(&mut self.$place),*].into_iter()
            }
        }
    )*};
}

tuples! {
    (S1 F1 1)
    (S1 F1 1, S2 F2 2)
    (S1 F1 1, S2 F2 2, S3 F3 3)
    (S1 F1 1, S2 F2 2, S3 F3 3, S4 F4 4)
    (S1 F1 1, S2 F2 2, S3 F3 3, S4 F4 4, S5 F5 5)
}

/// The right-hand side that [`split`] makes.
pub struct Split<P: Parts> {
    parts: P,
    shared: Shared<P::First>,
    /// Whether those have been made in this call.
    reserved: bool,
}

/// The sum of two to six right-hand sides, each of which is stepped by a scheme of its own.
///
/// The integrator's scheme must be a splitting, and says how they take turns. `LieTrotter2` runs each in order, and has order 1 here.
/// `Strang2` puts the last between two half steps of the others, and has order 2. Any other has its
/// [`FLOW_ORDER`](crate::Splitting::FLOW_ORDER), as far as the parts' schemes allow. Each part has a time of its own, which its flows advance.
///
/// The run's trace, input and coefficients are those of the first part. Error control compares each step with two of half its
/// size, and the CFL pace follows the fastest wave of any part.
///
/// ```
/// use dsplit::schemes::{Rk4, Strang2};
/// use dsplit::{Integrator, rhs, stabilised::Rkl2};
///
/// let forcing = rhs::part(Rk4, rhs::returning(|t: f64, _x: &f64| t.cos()));
/// let decay = rhs::part(Rkl2::radius(1.0), rhs::returning(|_t: f64, x: &f64| -x)).substeps(2);
/// let mut run = Integrator::new(Strang2, rhs::split((forcing, decay)), 0.0, 0.5);
/// run.advance(1.0, 0.01)?;
/// assert!((run.state() - 0.5 * (1.0_f64.sin() + 1.0_f64.cos())).abs() < 1e-4);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub fn split<P: Parts>(parts: P) -> Split<P> {
    const {
        assert!(
            P::ANY[3],
            "all parts of a split right-hand side must be spread over the ranks, or none"
        )
    };
    Split { parts, shared: Owned::EMPTY, reserved: false }
}

type Argument<P> = <<P as Parts>::First as Form>::Argument;

impl<P: Parts> Split<P> {
    /// Takes one step of the splitting, and returns whether the state is still finite.
    fn step(
        &mut self,
        chosen: Chosen,
        step: Interval<RealOf<Self>>,
        x: &mut Argument<P>,
        counts: bool,
    ) -> Fallible<Self, bool> {
        let (Self { parts, shared, reserved }, scheme) =
            (self, chosen.ok_or(ErrorKind::Unsuited(Unsuited::NotSplitting))?);
        let (mut backward, mut last) = (false, 0);
        each_flow(scheme, P::COUNT, |k, share: RealOf<Self>| {
            backward |= share * step.h < zero()
                && parts.all().nth(k).is_some_and(|part| part.traits().diffusive);
            last = k;
        });
        if backward {
            return Err(ErrorKind::Unsuited(Unsuited::Backward));
        }
        if !*reserved {
            parts.all_mut().try_for_each(|part| part.reserve(shared, x))?;
            *reserved = true;
        }
        // A state that no step has made was shown to the first part last.
        let mut last = Some(last).filter(|&last| last == 0);
        let (mut clocks, mut outcome, mut begun) =
            ([zero::<RealOf<Self>>(); PARTS], Ok(true), false);
        // No flow may pass an end of the step by rounding alone.
        let time = |clock: RealOf<Self>| match () {
            () if abs(clock - one()) < roundings(64.0, one()) => step.end(),
            () => step.start + step.lapse * clock,
        };
        each_flow(scheme, P::COUNT, |k, share| {
            if let (Ok(true), Some(part)) = (&outcome, parts.all_mut().nth(k)) {
                let times = [time(clocks[k]), time(clocks[k] + share)];
                outcome = match part.advance(
                    shared,
                    Turn { times, h: step.h * share, foreign: last != Some(k), counts },
                    x,
                ) {
                    Err(ErrorKind::OutOfMemory { .. }) if begun => Err(ErrorKind::Damaged),
                    outcome => outcome,
                };
                (clocks[k], last, begun) = (clocks[k] + share, Some(k), true);
            }
        });
        outcome
    }
}

impl<P: Parts> Sealed for Split<P> {}

impl<P: Parts> Agree for Split<P> {
    const ABANDON: Option<fn()> = P::First::ABANDON;

    fn most(&mut self, values: &mut [u64]) {
        self.parts.first_mut().most(values);
    }

    #[cfg(feature = "output")]
    fn sum(&mut self, terms: &mut [i64]) -> bool {
        self.parts.first_mut().sum(terms)
    }

    fn root_mean(&mut self, squares: &mut Exact, count: usize) -> f32 {
        self.parts.first_mut().root_mean(squares, count)
    }

    fn place(&self, k: usize) -> usize {
        self.parts.first().place(k)
    }
}

impl<P: Parts> Form for Split<P> {
    type Clock = <P::First as Form>::Clock;
    type Weight = <P::First as Form>::Weight;
    type Argument = Argument<P>;
    type Failure = <P::First as Form>::Failure;

    fn evaluate<Z: Sink<Self::Weight, Argument<P>>>(
        &mut self,
        t: Self::Clock,
        sink: Z,
        _: Option<&mut Argument<P>>,
    ) -> Fallible<Self> {
        // Only the first step of error control and an interpolant ask for this, and both want the slope alone.
        let sum = |update, dst: &mut Argument<P>, src: &mut Argument<P>| {
            let Update::Set(gain) = update else {
                return Err(ErrorKind::Unsuited(Unsuited::NotSplitting));
            };
            cells::clear::<Self::Weight, _>(dst);
            self.parts
                .all_mut()
                .try_for_each(|part| part.add_slope(&mut self.shared, t, [dst, src]))?;
            dst.components_mut().for_each(|cell| *cell = cell.times(gain));
            Ok(())
        };
        sink.delegate(sum).unwrap_or(Ok(()))
    }
}

impl<P: Parts> Traverse for Split<P> {
    type Limited = Off;
    const TILED: bool = true;
    const SPLIT: bool = true;
    const PARTS: Option<usize> = P::First::PARTS;
    const WATCHFUL: bool = P::ANY[0];
    const AMENDS: bool = P::ANY[1];
    const WAVES: bool = P::ANY[2];

    fn threads(&self) -> Threads {
        self.parts.first().threads()
    }

    fn share(&mut self, outcome: Fallible<Self>) -> Fallible<Self> {
        self.parts.first_mut().share(outcome)
    }

    /// That of the first tiled part, with the memory and the kernels of all.
    fn survey(
        &mut self,
        _: Option<Surveyed<'_>>,
        t: RealOf<Self>,
        x: &mut Argument<P>,
    ) -> Option<Survey> {
        self.parts.all_mut().filter_map(|part| part.survey(&mut self.shared, t, x)).reduce(
            |mut all, own| {
                all.summary.bytes += own.summary.bytes;
                all.kernels.extend(own.kernels);
                all
            },
        )
    }

    fn check(&mut self, x: &Argument<P>, registers: Fallible<Self>) -> Fallible<Self> {
        self.reserved = false;
        self.parts.all_mut().fold(registers, |outcome, part| part.check(x, outcome))
    }

    fn run<Q: Program, R: State<Argument<P>>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        frame: Frame<'_, Argument<P>, R>,
    ) -> Fallible<Self, Option<bool>> {
        let finite = self.step(frame.chosen, step, frame.x, frame.counts)?;
        if finite && frame.counts {
            self.settle(step.end(), frame.x, false)?;
        }
        Ok(Some(finite))
    }

    /// The result is that of two half steps, and Richardson's estimate of its error is from one whole step.
    fn trial<R: State<Argument<P>>>(
        &mut self,
        program: &DynProgram,
        step: Interval<RealOf<Self>>,
        [x, result]: [&mut Argument<P>; 2],
        _: Allowances<'_, RealOf<Self>>,
        errors: &mut [R],
    ) -> Fallible<Self, [f32; 2]> {
        let ([error, others @ ..], chosen) = (errors, program.chosen) else {
            return Err(ErrorKind::TooFewRegisters { needed: 1, given: 0 });
        };
        let (error, leg, half) =
            (error.vector_mut(), Leg::new(step.start, step.end(), false)?, step.h * from_f64(0.5));
        copy(self.threads(), error, x);
        copy(self.threads(), result, x);
        let mut steps = || {
            Ok(self.step(chosen, step, error, true)?
                && self.step(chosen, leg.step(step.start, half), result, true)?
                && self.step(chosen, leg.step(step.start + half, half), result, true)?)
        };
        // A shorter step needs fewer stages.
        let finite = steps().or_else(|failure| {
            if matches!(failure, ErrorKind::Stages) { Ok(false) } else { Err(failure) }
        })?;
        let order = self
            .parts
            .all()
            .map(|part| part.traits().order)
            .fold(chosen.map_or(1, |facts| facts.flows().order), u32::min);
        let share = if finite { 1.0 / f64::from((1_u32 << order.min(30)) - 1) } else { f64::NAN };
        let share = Self::Weight::from_real(from_f64(share));
        cells::zip(error, result, |whole, halves| halves.minus(whole).times(share));
        others.iter_mut().for_each(|other| cells::copy(other.vector_mut(), error));
        if finite {
            self.settle(step.end(), result, false)?;
        }
        Ok([f32::INFINITY; 2])
    }

    fn settle(&mut self, t: RealOf<Self>, x: &mut Argument<P>, new: bool) -> Fallible<Self> {
        if new && Self::AMENDS {
            for k in (0..P::COUNT).rev() {
                self.parts.all_mut().nth(k).map_or(Ok(()), |part| part.settle(t, x, true))?;
            }
        }
        self.parts.all_mut().try_for_each(|part| part.settle(t, x, false))
    }

    fn records(&self) -> bool {
        self.parts.all().any(|part| part.traits().records)
    }

    fn record(&mut self, t: RealOf<Self>, x: &Argument<P>) {
        self.parts.all_mut().for_each(|part| part.record(t, x));
    }

    fn speeds(&self) -> Speeds {
        // The bits keep a NaN.
        let most = |a: f64, b: f64| f64::from_bits(a.to_bits().max(b.to_bits()));
        self.parts.all().map(Flow::speeds).fold(Speeds::default(), |all, own| Speeds {
            now: most(all.now, own.now),
            stages: most(all.stages, own.stages),
            ahead: most(all.ahead, own.ahead),
        })
    }

    fn follow(&mut self, ahead: Option<RealOf<Self>>) {
        self.parts.all_mut().for_each(|part| part.follow(ahead));
    }

    fn foresee(
        &mut self,
        step: Interval<RealOf<Self>>,
        x: &mut Argument<P>,
        _: [Option<&mut Argument<P>>; 2],
    ) -> Fallible<Self, f64> {
        self.parts.all_mut().try_fold(0.0, |fastest, part| {
            Ok(part.foresee(&mut self.shared, step, x)?.max(fastest))
        })
    }

    fn spent(&mut self) -> u64 {
        self.parts.all_mut().map(|part| part.spent()).fold(0, u64::wrapping_add)
    }

    fn held(&self) -> usize {
        self.shared.len()
    }

    fn strays(&self) -> bool {
        self.parts.all().any(|part| part.traits().strays)
    }

    #[cfg(feature = "output")]
    fn sections(
        &self,
    ) -> Option<(&'static [usize], alloc::vec::Vec<crate::traversal::section::Section>)> {
        self.parts.all().find_map(Flow::sections)
    }

    #[cfg(feature = "output")]
    fn traces(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::tiled::trace::Stored)) {
        self.parts.all_mut().for_each(|part| part.traces(each));
    }

    #[cfg(feature = "output")]
    fn solutions(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::section::Solved)) {
        self.parts.all_mut().for_each(|part| part.solutions(each));
    }
}

impl<P: Parts> HasWaves for Split<P> {}

impl<P: Parts<First: HasInput>> HasInput for Split<P> {
    type Held = <P::First as HasInput>::Held;

    fn input_mut(&mut self) -> &mut Self::Held {
        self.parts.first_mut().input_mut()
    }
}

impl<P: Parts<First: HasCoefficients>> HasCoefficients for Split<P> {
    type Kept = <P::First as HasCoefficients>::Kept;

    fn coefficients_mut(&mut self) -> &mut [Self::Kept] {
        self.parts.first_mut().coefficients_mut()
    }
}

impl<P: Parts<First: HasTrace>> HasTrace for Split<P> {
    type Recorded = <P::First as HasTrace>::Recorded;

    fn trace(&self) -> &Trace<Self::Recorded> {
        self.parts.first().trace()
    }

    fn trace_mut(&mut self) -> &mut Trace<Self::Recorded> {
        self.parts.first_mut().trace_mut()
    }
}

impl<S: super::mistakes::Runs<G, System = Split<P>>, G, P: Parts, X, Q>
    super::Integrator<S, G, X, Q>
{
    /// The parts of a [`split`] right-hand side, for the trace, the input or the coefficients of any of them.
    pub fn parts_mut(&mut self) -> &mut P {
        self.progress.disturb();
        self.progress.controller.doubt();
        &mut self.f.parts
    }

    /// The same, only to read.
    pub fn parts(&self) -> &P {
        &self.f.parts
    }
}
