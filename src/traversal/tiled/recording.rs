//! A program's calls, recorded for the engine. It gets the registers, and the weights and the times stay here.
//!
//! A tile is long enough to pay for a jump per task, so one copy of a kernel serves all stages and all schemes.

use crate::program::{
    DynProgram, Interval, Last, Recorder, Slope, Stage, Sum, TERMS, Term, Update,
};
use crate::scalar::{Time, convert};
use crate::traversal::largest::Allowance;
use crate::traversal::linear::Linear;
use alloc::vec::Vec;
use dsplit_tiles::{Addend, Plan, Program};

/// The numbers of a recorded program, in the order in which the engine counts them.
pub struct Recording<T: Time, W> {
    /// Each sum, on its operands in the order in which they were listed.
    pub sums: Vec<Linear<W, usize>>,
    /// How each evaluation changes its register.
    pub updates: Vec<Update<W>>,
    /// The time of each evaluation, and then that of the result if a kernel runs on it.
    pub times: Vec<T>,
    /// What a trial's estimates are held against, if that is done in the tile.
    pub allowance: Option<Allowance<T::Real>>,
    /// Whether the result's wave speed and totals are taken.
    pub measured: bool,
}

/// Calls `record` with the registers that a sum reads, and returns its result with the sum on their places in that list.
fn listed<W: Time, O>(
    sum: &Linear<W, usize>,
    record: impl FnOnce(&[usize]) -> O,
) -> (O, Linear<W, usize>) {
    let mut list = [0; 2 * TERMS + 2];
    let count = list.iter_mut().zip(sum.reads()).map(|(place, register)| *place = register).count();
    let place = |register| list.iter().position(|&listed| listed == register).unwrap_or(0);
    (record(&list[..count]), sum.map(place))
}

impl<T: Time, W: Time> Recording<T, W> {
    pub const fn new() -> Self {
        Self {
            sums: Vec::new(),
            updates: Vec::new(),
            times: Vec::new(),
            allowance: None,
            measured: false,
        }
    }

    fn clear(&mut self) {
        self.sums.clear();
        self.updates.clear();
        self.times.clear();
        (self.allowance, self.measured) = (None, false);
    }

    fn sum(&mut self, program: &mut Program, sum: &Sum<'_>, step: Interval<T::Real>) {
        let linear = Linear::new(sum, W::from_real(convert(step.h)));
        match linear.copied() {
            Some(src) => program.copy(sum.0, src),
            None => self.sums.push(listed(&linear, |operands| program.sum(sum.0, operands)).1),
        }
    }

    fn stage(
        &mut self,
        program: &mut Program,
        stage @ Stage(sum, slope): &Stage<'_>,
        step: Interval<T::Real>,
    ) {
        let h = W::from_real(convert(step.h));
        let (linear, gain) = (Linear::new(sum, h), slope.gain(h));
        let (addend, own) = match (linear.copied(), stage.update(gain)) {
            (Some(base), _) => (Addend::Register(base), Update::Add(gain)),
            (_, Some(update @ (Update::Add(_) | Update::Blend(..) | Update::Leap(..)))) => {
                (Addend::Own, update)
            }
            _ => (Addend::Sum, Update::Add(gain)),
        };
        let (taken, linear) =
            listed(&linear, |operands| program.stage(sum.0, slope.source(), addend, operands));
        self.times.push(step.time(slope.clock()));
        self.updates.push(match taken {
            Addend::Register(_) => Update::Start(gain),
            Addend::Own => own,
            Addend::Sum => {
                self.sums.push(linear);
                Update::Add(gain)
            }
        });
    }

    /// Limits the state and measures it, as asked and as far as the problem has kernels for that.
    fn finish(
        &mut self,
        Plan { problem, program, .. }: &mut Plan,
        t: T,
        limit: bool,
        measure: bool,
    ) {
        self.measured = measure && (problem.waves || problem.totals > 0);
        if program.finish(limit, self.measured) {
            self.times.push(t);
        }
    }

    /// Records a step. A trial leaves the state alone, and stores its result to array 1. The norms of its estimates
    /// are taken in the tile if there is an `allowance`, and otherwise they go to arrays 2 and up.
    pub fn step(
        &mut self,
        plan: &mut Plan,
        given: &DynProgram,
        step: Interval<T::Real>,
        allowance: Option<Allowance<T::Real>>,
        measure: bool,
    ) {
        let (code, program) = (&given.code, &mut plan.program);
        let stored = if allowance.is_some() { 0 } else { code.errors.len() };
        let result = usize::from(!code.errors.is_empty());
        self.clear();
        program.start(&plan.problem, code.work + 2, result..result + 1 + stored);
        if code.last == Some(Last::Past) {
            program.copy(code.work + 1, 0);
        }
        // A bare slope waits for the next call. If that uses it once and overwrites it, the two are one stage.
        let mut bare = None;
        given.run(&mut Recorder(|sum, stage| {
            if let Some((held, clock, src)) = bare.take() {
                if let Sum(dst, Some(base), &[Term::Kept(weight, kept)]) = *sum
                    && [dst, kept] == [held; 2]
                    && base != held
                {
                    return self.stage(
                        program,
                        &Stage(Sum(dst, Some(base), &[]), Slope::F(weight, clock, src)),
                        step,
                    );
                }
                self.stage(program, &Stage(Sum(held, None, &[]), Slope::Bare(clock, src)), step);
            }
            match stage {
                Some(&Stage(Sum(dst, None, []), Slope::Bare(clock, src))) => {
                    bare = Some((dst, clock, src))
                }
                Some(stage) => self.stage(program, stage, step),
                None => self.sum(program, sum, step),
            }
        }));
        if let Some((held, clock, src)) = bare {
            self.stage(program, &Stage(Sum(held, None, &[]), Slope::Bare(clock, src)), step);
        }
        // A result that f has been evaluated on has been limited as a stage.
        self.finish(plan, T::from_real(step.end()), code.kept.is_none(), measure);
        self.allowance = allowance.filter(|_| result > 0);
        plan.program.store(result, 0);
        for (estimate, &register) in code.errors.iter().enumerate() {
            match allowance {
                Some(_) => plan.program.norm(estimate, register),
                None => plan.program.store(2 + estimate, register),
            }
        }
    }

    /// Records a step whose numbers do not matter, with or without the `norm` in the tile.
    pub fn rehearse(&mut self, plan: &mut Plan, given: &DynProgram, norm: bool) {
        let zero = num_traits::zero();
        let allowance = norm.then_some(Allowance { relative: zero, absolute: zero, mean: false });
        self.step(plan, given, Interval::new(zero, zero), allowance, true);
    }

    /// Records one evaluation on array 0, which updates array 1.
    pub fn single(&mut self, Plan { problem, program, .. }: &mut Plan, update: Update<W>, t: T) {
        self.clear();
        program.start(problem, 2, 1..2);
        let (addend, update) = match update {
            Update::Set(gain) => {
                self.sums.push(Linear::empty(gain, 0));
                (Addend::Sum, Update::Add(gain))
            }
            Update::Start(_) => (Addend::Register(0), update),
            _ => {
                program.input(1, 1);
                (Addend::Own, update)
            }
        };
        program.stage(1, 0, addend, &[]);
        program.store(1, 1);
        self.times.push(t);
        self.updates.push(update);
    }

    /// Records the measures of the state, and its limiter first if it is `new`.
    pub fn settle(&mut self, plan: &mut Plan, t: T, new: bool) {
        self.clear();
        plan.program.start(&plan.problem, 1, 0..1);
        self.finish(plan, t, new, true);
        if new && plan.problem.limiter.is_some() {
            plan.program.store(0, 0);
        }
    }
}
