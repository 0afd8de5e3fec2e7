//! A hook after each stage.

use super::largest::Allowances;
use super::release::Look;
use super::scratch::WorkVectors;
use super::threads::copy;
use super::{
    Estimates, Execute, Frame, HasWaves, Kind, RealOf, Status, System, Traits, Traverse,
    refuse_split, sweep,
};
use crate::form::{Fallible, Form, Single, Sink};
use crate::program::{Flag, Interval, On, Program, Update};
use crate::scalar::{Element, Time, convert};
use crate::state::{State, Vector, cells, cells::all_finite};

/// The right-hand side that [`hooked`] makes.
pub struct Hooked<F, H> {
    f: F,
    hook: H,
    /// During a step, whether the next argument is a stage value, and not the state that it began with.
    within_step: Option<bool>,
    /// Whether it has been shown any state.
    begun: bool,
}

/// Calls `hook(t, x)` on each stage value before `f` reads it, and on each step's result.
///
/// This is the place for a limiter, a projection or a boundary condition. The first stage of a step
/// is the last result, so the hook sees it only in a state that you have set. The scheme runs in the
/// form that its file wrote, on [`HOOKED_REGISTERS`](crate::Scheme::HOOKED_REGISTERS). What the hook
/// changes cannot be undone by a reverse sweep: `adapt_in_place` does not compile with it, and `adapt` does.
///
/// Error control and watchers also call it on copies. Whatever f is evaluated on, the hook has seen last, so it may
/// leave something for f to read. It cannot hide a number that is not finite.
///
/// **Around a stencil or a grid, this leaves the tiled path.** The hook sees whole registers, so all of
/// them are held in full, and each stage crosses memory. A [`Simulation`](crate::rhs::Simulation) with a
/// [`limiter`](crate::rhs::Tiled::limiter) limits cells inside the tile, and holds one state. Its [`operation`](crate::rhs::Tiled::operation) is for a projection.
///
/// ```
/// use dsplit::rhs;
///
/// let f = rhs::pointwise(|_t: f64, x: &[f64], i: usize| -x[i].sqrt());
/// let never_negative = rhs::hooked(f, |_t, x| x.iter_mut().for_each(|x| *x = x.max(0.0)));
/// ```
///
/// ```compile_fail
/// # use dsplit::{Integrator, Tolerance, rhs, schemes::BlanesMoan4};
/// let f = rhs::hooked(rhs::returning(|_t: f64, x: &[f64; 1]| *x), |_t, _x| ());
/// let tolerance = Tolerance { relative: 1e-9, absolute: 1e-9 };
/// let _ = Integrator::new(BlanesMoan4, f, 0.0, [1.0]).adapt_in_place(1.0, tolerance);
/// ```
pub const fn hooked<F: System, H: FnMut(F::Time, &mut F::Vector)>(f: F, hook: H) -> Hooked<F, H> {
    Hooked { f, hook, within_step: None, begun: false }
}

impl<F: Form, H: FnMut(F::Clock, &mut F::Argument)> Hooked<F, H> {
    /// Calls the hook, and puts back a component that was not finite, which a `max` would have hidden.
    #[inline(always)]
    fn call(&mut self, t: F::Clock, x: &mut F::Argument) {
        let fault = match all_finite::<F::Weight, _>(x) {
            true => None,
            false => x
                .components()
                .copied()
                .enumerate()
                .find(|(_, cell)| !Element::<F::Weight>::all_finite(cell)),
        };
        (self.hook)(t, x);
        if let Some((k, old)) = fault
            && let Some(cell) = x.components_mut().nth(k)
        {
            *cell = old;
        }
    }
}

wrapper!([H] Hooked<F, H>);

impl<F: Form, H: FnMut(F::Clock, &mut F::Argument)> Form for Hooked<F, H> {
    type Clock = F::Clock;
    type Weight = F::Weight;
    type Argument = F::Argument;
    type Failure = F::Failure;
    const BUFFERED: bool = F::BUFFERED;

    fn evaluate<Z: Sink<F::Weight, F::Argument>>(
        &mut self,
        t: F::Clock,
        mut sink: Z,
        buffer: Option<&mut F::Argument>,
    ) -> Fallible<F> {
        let later = self.within_step.as_mut().is_some_and(|later| core::mem::replace(later, true));
        if let (true, Some(stage)) = (later, sink.argument()) {
            self.call(t, stage);
        }
        self.f.evaluate(t, sink, buffer)
    }
}

impl<F: Traverse, H: FnMut(F::Clock, &mut F::Argument)> Traverse for Hooked<F, H> {
    type Limited = On;
    own_executor!();
    const TRAITS: Traits = Traits {
        kind: Kind::Swept,
        watchful: true,
        amends: true,
        hooked: true,
        bounds: true,
        ..F::TRAITS
    };

    passed_on!(radius, waves);

    fn status(&self) -> Status {
        let Status { speeds, records, .. } = self.f.status();
        Status { speeds, records, ..Status::default() }
    }

    fn check(&mut self, x: &F::Argument, registers: Fallible<F>) -> Fallible<F> {
        const {
            refuse_split::<F>(
                "a split right-hand side has no stages of its own: put the hook on a part",
            );
            assert!(
                !F::TRAITS.kicks,
                "kicks and drifts have no stages for a hook to see: make that a `flow` of a split"
            );
            assert!(
                !F::Limited::ON,
                "a right-hand side takes one stage hook or limiter: give a simulation an `operation` beside its limiter, or do the work of both in one closure"
            )
        };
        self.within_step = None;
        self.f.check(x, registers)
    }

    fn hook(&mut self, t: RealOf<F>, x: &mut F::Argument) {
        self.call(Time::from_real(t), x);
    }

    fn settle(&mut self, t: RealOf<F>, x: &mut F::Argument, new: bool) -> Fallible<F> {
        if new {
            self.hook(t, x);
        } else if !self.begun {
            // The run has been restored, and f may read something that the hook leaves.
            x.with_copy(|_, copy| self.hook(t, copy));
        }
        self.begun = true;
        self.f.settle(t, x, new)
    }
}

impl<F: Traverse, H: FnMut(F::Clock, &mut F::Argument)> Execute for Hooked<F, H> {
    sweeping!();

    fn run<P: Program, R: State<F::Argument>>(
        &mut self,
        step: Interval<RealOf<F>>,
        mut frame: Frame<'_, F::Argument, R>,
    ) -> Fallible<F, Option<bool>> {
        self.within_step = Some(false);
        let Frame { x, work, last, buffer, counts, chosen } = frame.reborrow();
        let outcome = if const { <F::Argument>::COPIES && P::CODE.last.is_none() }
            && work.len() < P::code(chosen).work
        {
            // The caller has lent the registers of the plain step, which has one fewer.
            let swept = x.with_copy(|x, last| {
                sweep::<P, Self, R>(
                    self,
                    self.threads(),
                    step,
                    Frame { x, work, last: Some(last), buffer, counts, chosen },
                )
            });
            swept.unwrap_or(Err(crate::ErrorKind::Damaged))
        } else {
            sweep::<P, Self, R>(
                self,
                self.threads(),
                step,
                Frame { x, work, last, buffer, counts, chosen },
            )
        };
        self.within_step = None;
        outcome?;
        // A result that f has been evaluated on has been seen as a stage.
        if P::code(frame.chosen).kept.is_none() {
            self.hook(step.end(), frame.x);
        }
        if frame.counts {
            self.f.settle(step.end(), frame.x, false)?;
        }
        Ok(None)
    }

    fn release<R: State<F::Argument>>(
        &mut self,
        step: Interval<RealOf<F>>,
        (x, vectors): (&mut F::Argument, &mut WorkVectors<'_, R, F::Argument>),
        _: Allowances<'_, RealOf<F>>,
    ) -> Fallible<F, Option<Estimates>> {
        let WorkVectors { work: [change, moved, ..], past: Some(start), buffer, .. } = vectors
        else {
            return Ok(None);
        };
        let (change, moved, threads) = (change.vector_mut(), moved.vector_mut(), self.threads());
        let sink = Single {
            update: Update::Set(Time::from_real(convert(step.h))),
            dst: &mut *change,
            src: &mut *x,
        };
        self.evaluate(Time::from_real(step.end()), sink, buffer.as_deref_mut().map(R::vector_mut))?;
        for (look, t) in [(Look::Ahead, step.end()), (Look::Behind, step.start)] {
            copy(threads, moved, x);
            cells::zip(moved, change, |x, change| {
                if look == Look::Ahead { x.plus(change) } else { x.minus(change) }
            });
            self.hook(t, moved);
            let ends = start.components().zip(x.components());
            for ((change, (start, x)), limited) in
                change.components_mut().zip(ends).zip(moved.components())
            {
                *change = look.cell::<F::Weight, _>([*start, *x], *change, *limited);
            }
        }
        // f may read something that the hook leaves, so the hook sees the result last.
        copy(threads, moved, x);
        self.hook(step.end(), moved);
        Ok(Some(Estimates::Written(&[1])))
    }
}

impl<F: HasWaves, H: FnMut(F::Clock, &mut F::Argument)> HasWaves for Hooked<F, H> {}
