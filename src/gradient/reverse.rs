//! What the sweep over a run asks of whatever takes its reverse steps.

use crate::form::Fallible;
use crate::program::{DynProgram, Erased, Function, Interval, Stage, Sum, Weight};
use crate::traversal::{RealOf, System};

/// What a reverse step takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// With the state and the adjoint.
    pub registers: usize,
    pub evaluations: usize,
    pub transposes: usize,
    /// Whether it undoes its stages.
    pub inverts: bool,
}

impl Counts {
    pub fn of(scheme: &Erased) -> Self {
        let mut counts = Self::default();
        scheme.call(Function::ReverseStep, &mut counts);
        counts
    }
}

impl crate::program::Registers for Counts {
    fn stage(&mut self, stage: &Stage<'_>) {
        (self.evaluations, self.inverts) = (self.evaluations + 1, self.transposes > 0);
        self.combine(&stage.0);
    }

    fn combine(&mut self, sum: &Sum<'_>) {
        self.registers = self.registers.max(sum.0 + 1);
    }

    fn transposed(&mut self, stage: &Stage<'_>, _: usize, _: &Weight) {
        self.transposes += 1;
        self.combine(&stage.0);
    }
}

/// What a gradient has been asked for.
pub struct Settings {
    pub scheme: &'static Erased,
    pub counts: Counts,
    /// Whether the run goes back without snapshots, and whether its loss reads the trace.
    pub in_place: bool,
    pub observes: bool,
}

/// The state before a step, the adjoint after it, and any other whole registers.
pub struct Registers<'a, V: ?Sized> {
    pub x: &'a mut V,
    pub adjoint: &'a mut V,
    pub work: &'a mut dyn Bank<V>,
}

/// Some whole registers.
pub trait Bank<V: ?Sized> {
    /// Calls `each` with all of them, in order.
    fn each<'a>(&'a mut self, each: &mut dyn FnMut(&'a mut V));
}

/// What has come of a reverse step. It is the same on all ranks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done,
    /// The adjoint is not finite.
    Broken,
    /// It has learnt something of f that the steps so far did not allow for.
    Again,
}

/// The user's loss of the times and the cells of a trace, which writes its slopes.
pub type TraceLoss<'a, C> = dyn FnMut(&[f64], &[C], &mut [C]) -> f64 + 'a;

/// A way to take reverse steps on `F`.
pub trait Reverse<F: System> {
    /// The gradient with respect to all but the state.
    type Parameters;
    /// A cell of the trace.
    type Cell;
    /// Whether a step needs no other register, and leaves the state as it was.
    const KEEPS: bool;

    /// Refuses what has no gradient, and otherwise starts from a gradient of zero.
    fn open(&mut self, f: &mut F, settings: &Settings) -> Fallible<F, Counts>;

    /// What it holds for a run of so many steps, besides whole states.
    fn bytes(&self, _steps: usize) -> usize {
        0
    }

    /// What it also holds during a step, and can [shed](Self::shed) between two.
    fn spilled(&self) -> usize {
        0
    }

    fn shed(&mut self, _: &mut F) {}

    fn step(
        &mut self,
        f: &mut F,
        step: (&Erased, Interval<RealOf<F>>),
        registers: Registers<'_, F::Vector>,
    ) -> Fallible<F, Outcome>;

    /// If it `KEEPS`: repeats some steps from one state into another, or else in place. They share a pass over memory.
    fn repeat(
        &mut self,
        _: &mut F,
        _: (&DynProgram, &[Interval<RealOf<F>>]),
        _from: &mut F::Vector,
        _to: Option<&mut F::Vector>,
    ) -> Fallible<F> {
        Ok(())
    }

    /// Shows the trace to its loss, and keeps the derivative.
    fn observe(&mut self, _: &mut F, _loss: &mut TraceLoss<'_, Self::Cell>) -> f64 {
        0.0
    }

    /// Adds the derivative with respect to the trace's entry at this time, if it has one.
    fn inject(&mut self, _: &F, _t: f64, _adjoint: &mut F::Vector) {}

    /// Gives the gradient, unless that is not finite.
    fn close(&mut self, f: &mut F, adjoint: &mut F::Vector) -> Option<Self::Parameters>;

    /// Leaves f as it was found, whatever has come of the call.
    fn end(&mut self, _: &mut F, _x: &F::Vector) {}

    /// Gives each number of the coefficients the value `change(count, its own)`, or else its own again.
    fn nudge(&mut self, _: &mut F, _change: Option<&dyn Fn(usize, f64) -> f64>) {}

    /// The derivative with respect to one of those numbers.
    fn by_coefficient(_: &Self::Parameters, _count: usize) -> f64 {
        0.0
    }
}
