//! The reverse steps of a simulation. They are programs of the tile engine, and so have its tiles, threads and ranks.

mod block;
mod flow;
mod found;
mod grid;
mod host;
mod patch;
mod record;
mod sheet;
mod simulation;

pub use found::Parameters;

use super::Float;
use super::reverse::{Counts, Outcome, Registers, Reverse, Settings, TraceLoss};
use crate::form::Fallible;
use crate::program::{DynProgram, Erased, Interval};
use crate::scalar::to_f64;
use crate::traversal::tiled::trace::{HasTrace, Trace};
use crate::traversal::{FUSED, RealOf, System};
use alloc::vec::Vec;
use core::cell::Cell;
use std::sync::Mutex;

/// A [`Simulation`](crate::rhs::Simulation) of the numbers `W`, which [`adjoint`](crate::Integrator::adjoint) takes.
///
/// To return one from a function, write `impl Pde<Cell> + Differentiable`, or `+ Differentiable<f32>`.
#[diagnostic::on_unimplemented(
    message = "`adjoint` takes a simulation of `f32` or `f64` fields",
    note = "if a function returns it as `impl ..`, add `+ gradient::Differentiable` to that type",
    note = "give any other right-hand side the transpose of its derivative, with `adjoint_by`"
)]
pub trait Differentiable<W: Float = f64>: Simulated<W> {}

impl<W: Float, F: Simulated<W>> Differentiable<W> for F {}

/// What a gradient asks of a simulation, besides its steps.
pub trait Simulated<W: Float>: HasTrace {
    /// Refuses what has no gradient, and else sets the session up. It is collective, as are the next three.
    fn open(&mut self, session: &mut Session<W>, settings: &Settings) -> Fallible<Self>;

    /// Takes a reverse step on the state and the adjoint.
    fn reverse(
        &mut self,
        session: &mut Session<W>,
        step: (&Erased, Interval<f64>),
        registers: [&mut Self::Argument; 2],
    ) -> Fallible<Self, Outcome>;

    /// Repeats some steps from one state into another, or else in place.
    fn repeat(
        &mut self,
        steps: (&DynProgram, &[Interval<f64>]),
        from: &mut Self::Argument,
        to: Option<&mut Self::Argument>,
    ) -> Fallible<Self>;

    /// Hands over what the session has gathered, and clears the entries of the adjoint that the run has set itself.
    fn close(&mut self, session: &mut Session<W>, adjoint: &mut Self::Argument) -> Parameters<W>;

    /// Frees the arrays in which registers wait between passes. The next step gets those that it needs.
    fn shed(&mut self, session: &mut Session<W>);

    /// Frees what only reverse steps have needed.
    fn release(&mut self, x: &Self::Argument);

    /// Adds a cell for each receiver to the adjoint.
    fn inject(&self, adjoint: &mut Self::Argument, cells: &[Self::Recorded]);

    /// So many cells of zeros.
    fn zeros(count: usize) -> Vec<Self::Recorded>;

    /// The numbers of the coefficients, which the caller may change.
    fn numbers(&mut self, session: &Session<W>) -> &mut [W];
}

/// All that a simulation's reverse steps keep from one to the next.
#[derive(Default)]
pub struct Session<W> {
    grid: grid::Grid,
    plan: dsplit_tiles::Plan,
    locals: Vec<Mutex<block::Local<W>>>,
    pulls: Vec<Option<record::Pull<W>>>,
    /// With respect to the coefficients, one field after another.
    gradient: Vec<Cell<W>>,
    /// With respect to the sources, from the last stage to the first.
    found: Parameters<W>,
    /// Whether each set's kernel is known to read its own fields.
    damped: [bool; 2],
    in_place: bool,
    /// What it holds besides whole states, once it has been opened, and what it adds for each step.
    bytes: [usize; 2],
    /// What its registers take between passes, beyond those of a forward step.
    spilled: usize,
    counts: Counts,
}

/// The reverse steps of a simulation `F`, whose kernels have their own transposes.
pub struct Own<F: HasTrace, W> {
    session: Session<W>,
    /// The run's own trace, while it records another.
    trace: Option<Trace<F::Recorded>>,
    /// The derivative of the loss with respect to each entry of the trace that has not been reached.
    slopes: (Vec<f64>, Vec<F::Recorded>),
    /// The coefficients as they were, during a check.
    kept: Vec<W>,
}

impl<F: HasTrace, W: Float> Default for Own<F, W> {
    fn default() -> Self {
        Self {
            session: Session::default(),
            trace: None,
            slopes: Default::default(),
            kept: Vec::new(),
        }
    }
}

/// A step on a simulation's clock, which generic code cannot know to be an `f64`.
fn widened<T: crate::Real>(step: Interval<T>) -> Interval<f64> {
    let [start, lapse, h] = [step.start, step.lapse, step.h].map(to_f64);
    Interval { start, lapse, h }
}

impl<F: System + Differentiable<W>, W: Float> Reverse<F> for Own<F, W> {
    type Parameters = Parameters<W>;
    type Cell = F::Recorded;
    const KEEPS: bool = true;

    fn open(&mut self, f: &mut F, settings: &Settings) -> Fallible<F, Counts> {
        f.open(&mut self.session, settings)?;
        match &mut self.trace {
            Some(_) => *f.trace_mut() = Trace::default(),
            none => *none = Some(core::mem::take(f.trace_mut())),
        }
        Ok(self.session.counts)
    }

    fn bytes(&self, steps: usize) -> usize {
        self.session.bytes[0].saturating_add(self.session.bytes[1].saturating_mul(steps))
    }

    fn spilled(&self) -> usize {
        self.session.spilled
    }

    fn shed(&mut self, f: &mut F) {
        f.shed(&mut self.session);
    }

    fn step(
        &mut self,
        f: &mut F,
        (scheme, step): (&Erased, Interval<RealOf<F>>),
        registers: Registers<'_, F::Vector>,
    ) -> Fallible<F, Outcome> {
        f.reverse(&mut self.session, (scheme, widened(step)), [registers.x, registers.adjoint])
    }

    fn repeat(
        &mut self,
        f: &mut F,
        (program, steps): (&DynProgram, &[Interval<RealOf<F>>]),
        from: &mut F::Vector,
        to: Option<&mut F::Vector>,
    ) -> Fallible<F> {
        let all: [_; FUSED] = core::array::from_fn(|k| widened(steps[k.min(steps.len() - 1)]));
        f.repeat((program, &all[..steps.len()]), from, to)
    }

    fn observe(&mut self, f: &mut F, loss: &mut TraceLoss<'_, F::Recorded>) -> f64 {
        let (times, cells) = core::mem::take(f.trace_mut()).into_receivers();
        let mut slopes = F::zeros(cells.len());
        let value = loss(&times, &cells, &mut slopes);
        self.slopes = (times, slopes);
        value
    }

    fn inject(&mut self, f: &F, t: f64, adjoint: &mut F::Vector) {
        let (times, cells) = &mut self.slopes;
        if times.pop_if(|last| *last == t).is_some() {
            let first = cells.len() / (times.len() + 1) * times.len();
            f.inject(adjoint, &cells[first..]);
            cells.truncate(first);
        }
    }

    fn close(&mut self, f: &mut F, adjoint: &mut F::Vector) -> Option<Parameters<W>> {
        assert!(self.slopes.0.is_empty(), "each entry of the trace is at the end of a step");
        let found = f.close(&mut self.session, adjoint);
        let mut numbers = found
            .coefficients
            .iter()
            .chain(&found.products)
            .map(|&x| x.into())
            .chain(found.scalars.iter().copied());
        numbers.all(f64::is_finite).then_some(found)
    }

    fn end(&mut self, f: &mut F, x: &F::Vector) {
        if let Some(trace) = self.trace.take() {
            *f.trace_mut() = trace;
            self.nudge(f, None);
            f.release(x);
        }
    }

    fn nudge(&mut self, f: &mut F, change: Option<&dyn Fn(usize, f64) -> f64>) {
        match change {
            Some(change) => {
                let numbers = f.numbers(&self.session);
                if self.kept.is_empty() {
                    self.kept = numbers.to_vec();
                }
                let both = numbers.iter_mut().zip(&self.kept).enumerate();
                both.for_each(|(k, (number, &kept))| *number = W::of(change(k, kept.into())));
            }
            None if self.kept.is_empty() => {}
            None => f.numbers(&self.session).copy_from_slice(&core::mem::take(&mut self.kept)),
        }
    }

    fn by_coefficient(found: &Parameters<W>, k: usize) -> f64 {
        found.coefficients[k].into()
    }
}
