//! Reverse steps on whole registers, with the user's own transpose.

use super::reverse::{Counts, Outcome, Registers, Reverse, Settings};
use crate::error::{ErrorKind, Obstacle};
use crate::form::{Fallible, Single, Sink};
use crate::program::{self, Erased, Function, Interval, Stage, Sum, Update, Weight};
use crate::scalar::{Element, Time, convert};
use crate::state::{Vector, cells};
use crate::traversal::{RealOf, System, any_rank};

/// The reverse steps of a right-hand side whose transpose is the closure `T`. Its parameters are a `Q`.
pub struct Given<T, Q> {
    transpose: T,
    /// The gradient so far, and the product of one call.
    parameters: [Q; 2],
}

impl<T, Q: Clone> Given<T, Q> {
    pub(super) fn new(transpose: T, parameters: Q) -> Self {
        Self { transpose, parameters: [parameters.clone(), parameters] }
    }
}

/// One reverse step under way. Its last register is for a sum or a slope.
struct Sweep<'a, 'r, F: System, T, Q> {
    f: &'a mut F,
    given: &'a mut Given<T, Q>,
    registers: Registers<'r, F::Vector>,
    step: Interval<RealOf<F>>,
    outcome: Fallible<F>,
}

/// The last register.
const BUFFER: usize = usize::MAX;

impl<V: ?Sized> Registers<'_, V> {
    /// Some registers, which must differ.
    fn pick<const N: usize>(&mut self, numbers: [usize; N]) -> [&mut V; N] {
        let (mut found, mut count) = ([const { None }; N], 0);
        let mut offer = |register| {
            let place = |number| numbers.iter().position(|&own| own == number);
            if let Some(place) = place(count).or_else(|| place(BUFFER)) {
                found[place] = Some(register);
            }
            count += 1;
        };
        offer(&mut *self.x);
        offer(&mut *self.adjoint);
        self.work.each(&mut offer);
        found.map(|register| register.expect("a reverse step has been given its registers"))
    }
}

impl<F: System, T, Q> Sweep<'_, '_, F, T, Q> {
    /// Does as much of a stage as an update cannot, and returns the update.
    fn prepare(&mut self, stage: &Stage<'_>) -> Update<F::Weight> {
        let gain = stage.1.gain(F::Weight::from_real(convert(self.step.h)));
        stage.update(gain).unwrap_or_else(|| {
            self.sum(&stage.0);
            Update::Add(gain)
        })
    }

    fn sum(&mut self, &Sum(dst, base, terms): &Sum<'_>) {
        let registers = &mut self.registers;
        cells::clear::<F::Weight, _>(registers.pick([BUFFER])[0]);
        for (weight, register, less) in terms.iter().map(|term| term.parts()) {
            let weight: F::Weight = weight.value();
            if let Some(less) = less {
                let [sum, a, b] = registers.pick([BUFFER, register, less]);
                let terms = a.components().zip(b.components());
                sum.components_mut()
                    .zip(terms)
                    .for_each(|(sum, (a, b))| *sum = sum.plus(a.minus(*b).times(weight)));
            } else {
                let [sum, term] = registers.pick([BUFFER, register]);
                cells::zip(sum, term, |sum, term| sum.plus(term.times(weight)));
            }
        }
        if let Some(base) = base {
            let [sum, base] = registers.pick([BUFFER, base]);
            cells::zip(sum, base, Element::<F::Weight>::plus);
        }
        let [dst, sum] = registers.pick([dst, BUFFER]);
        cells::copy(dst, sum);
    }
}

impl<F: System, T, Q> program::Registers for Sweep<'_, '_, F, T, Q>
where
    T: FnMut(F::Time, &F::Vector, &F::Vector, &mut F::Vector, &mut Q),
    Q: Vector<Element: Element<F::Weight>>,
{
    fn stage(&mut self, stage @ Stage(sum, slope): &Stage<'_>) {
        if self.outcome.is_ok() {
            let (update, t) = (self.prepare(stage), self.step.time(slope.clock()));
            let [dst, src, buffer] = self.registers.pick([sum.0, slope.source(), BUFFER]);
            self.outcome = self.f.evaluate(t, Single { update, dst, src }, Some(buffer));
        }
    }

    fn combine(&mut self, sum: &Sum<'_>) {
        self.sum(sum);
    }

    fn transposed(&mut self, stage @ Stage(sum, slope): &Stage<'_>, at: usize, scale: &Weight) {
        if self.outcome.is_ok() {
            let (update, Given { transpose, parameters: [all, own] }) =
                (self.prepare(stage), &mut *self.given);
            let [dst, src, x, product] = self.registers.pick([sum.0, slope.source(), at, BUFFER]);
            cells::clear::<F::Weight, _>(product);
            cells::clear::<F::Weight, _>(own);
            transpose(self.step.time(slope.clock()), x, src, product, own);
            let gain = update.gain() * scale.value();
            cells::zip(all, own, |all, own| all.plus(own.times(gain)));
            Single { update, dst, src }.whole(product);
        }
    }
}

impl<F: System, T, Q> Reverse<F> for Given<T, Q>
where
    T: FnMut(F::Time, &F::Vector, &F::Vector, &mut F::Vector, &mut Q),
    Q: Vector<Element: Element<F::Weight>> + Clone,
{
    type Parameters = Q;
    type Cell = ();
    const KEEPS: bool = false;

    fn open(&mut self, _: &mut F, settings: &Settings) -> Fallible<F, Counts> {
        let limits = <F::Limited as program::Flag>::ON;
        let obstacles = [
            (limits, Obstacle::Limiter),
            (settings.observes, Obstacle::NoLoss),
            (settings.in_place, Obstacle::Irreversible),
            // Kicks and drifts have no f, and a wall is set outside it.
            (F::TRAITS.kicks || F::TRAITS.amends, Obstacle::Kernel),
        ];
        cells::clear::<F::Weight, _>(&mut self.parameters[0]);
        obstacles
            .into_iter()
            .find(|(has, _)| *has)
            .map_or(Ok(settings.counts), |(_, obstacle)| Err(ErrorKind::NoGradient(obstacle)))
    }

    fn step(
        &mut self,
        f: &mut F,
        (scheme, step): (&Erased, Interval<RealOf<F>>),
        registers: Registers<'_, F::Vector>,
    ) -> Fallible<F, Outcome> {
        let mut sweep = Sweep { f, given: self, registers, step, outcome: Ok(()) };
        scheme.call(Function::ReverseStep, &mut sweep);
        sweep.outcome?;
        let is_broken = !cells::all_finite::<F::Weight, _>(sweep.registers.adjoint);
        Ok(if any_rank(f, is_broken) { Outcome::Broken } else { Outcome::Done })
    }

    fn close(&mut self, _: &mut F, _: &mut F::Vector) -> Option<Q> {
        Some(self.parameters[0].clone()).filter(cells::all_finite::<F::Weight, _>)
    }
}
