//! The reverse step: what carries the adjoint of a step's result back to its start.
//!
//! It repeats the stages, and then takes the transpose of each operation, from the last to the first. The transpose of an
//! evaluation needs that evaluation's argument. An operation that overwrote an argument is undone if that keeps the digits,
//! and otherwise the argument is stored.

mod allocate;
mod digits;
mod proof;
mod values;

use super::{Op, Program, Slope};
use crate::number::Number;

/// The most error that undoing may leave in a stage at the edge of stability, in roundings of the state. It leaves an `f64` 12 digits.
const ROUNDINGS: f64 = 5000.0;

/// One call of a reverse step.
#[derive(Clone, Debug)]
pub struct Call {
    /// Its sum and its slope.
    pub op: Op,
    /// If the slope is the transposed derivative of f times the slope's register: the register at which the derivative is taken.
    pub at: Option<usize>,
    /// An adjoint may be held as a multiple of itself. The products with respect to f's parameters then take this factor besides the slope's weight.
    pub scale: Number,
}

impl Call {
    fn new(op: Op, at: Option<usize>) -> Self {
        Self { op, at, scale: Number::integer(1) }
    }
}

/// A reverse step. Register 0 starts with the state before the step. Register 1 has the adjoint of the result, and is left with that of the start.
#[derive(Clone, Debug)]
pub struct Reverse {
    /// The calls.
    pub calls: Vec<Call>,
    /// How many registers it uses.
    pub registers: usize,
    /// Whether it undoes stages, in place of storing them.
    pub inverts: bool,
    /// The largest error of a stage at any stable step, in roundings of the state.
    pub roundings: f64,
}

impl Reverse {
    /// The reverse of a step, proved to be its transpose. There is none if a coefficient is complex.
    pub fn of(step: &Program) -> Option<Self> {
        let forward = values::Forward::of(step)?;
        let [stored, inverted] = [false, true].map(|inverts| {
            let (calls, registers) = allocate::registers(forward.reversed(inverts)?);
            Some(Self { roundings: digits::loss(step, &calls), calls, registers, inverts })
        });
        let stored = stored?;
        let is_better = |inverted: &Self| {
            inverted.registers < stored.registers
                && inverted.roundings <= ROUNDINGS.max(2.0 * stored.roundings)
        };
        let best = inverted.filter(is_better).unwrap_or(stored);
        proof::prove(step, &best).then_some(best)
    }

    /// How often it calls f, and how often the transpose.
    pub fn evaluations(&self) -> [usize; 2] {
        let stages = || self.calls.iter().filter(|call| call.op.argument().is_some());
        [false, true].map(|is| stages().filter(|call| call.at.is_some() == is).count())
    }
}

/// Each register that an operation sums, with its weight. A bare slope counts as `h f`, and so a kept slope is a plain term.
fn summed(op: &Op) -> Vec<(usize, Number)> {
    let mut sum = Vec::from_iter(op.base.map(|base| (base, Number::integer(1))));
    for term in &op.terms {
        values::add(&mut sum, term.register, term.weight.clone());
        term.less.into_iter().for_each(|less| values::add(&mut sum, less, -&term.weight));
    }
    if let Slope::Kept(weight, register) = &op.slope {
        values::add(&mut sum, *register, weight.clone());
    }
    sum
}

/// The weight of `h f` in an operation, with f's register and its clock.
fn slope(op: &Op) -> Option<(Number, usize, &Number)> {
    match &op.slope {
        Slope::Of(weight, src, clock) => Some((weight.clone(), *src, clock)),
        Slope::Bare(src, clock) => Some((Number::integer(1), *src, clock)),
        _ => None,
    }
}
