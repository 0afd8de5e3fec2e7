//! A program's calls, recorded for the engine. It gets the registers, and the weights and the times stay here.
//!
//! A tile is long enough to pay for a jump per task, so one copy of a kernel serves all stages and all schemes.

use crate::program::{
    DynProgram, Interval, Last, Recorder, Slope, Stage, Sum, TERMS, Term, Update, Weight,
};
use crate::scalar::{Time, convert, from_f64};
use crate::traversal::FUSED;
use crate::traversal::largest::{Allowance, Allowances};
use crate::traversal::linear::Linear;
use crate::traversal::release::Look;
use alloc::vec::Vec;
use core::ops::Range;
use dsplit_tiles::{Addend, Plan, Program, Speed};

/// What one of the engine's sums works out, from its operands in the order in which they were listed.
pub enum Formula<W> {
    Sum(Linear<W, usize>),
    Release(Look),
}

/// The numbers of a recorded program, in the order in which the engine counts them.
pub struct Recording<T: Time, W> {
    pub sums: Vec<Formula<W>>,
    /// How each evaluation changes its register.
    pub updates: Vec<Update<W>>,
    /// The time of each evaluation, and then those at which kernels run on the result.
    pub times: Vec<T>,
    /// The steps, if together they are one kernel.
    pub steps: Vec<Interval<T::Real>>,
    /// What a trial's estimates are held against in each real part of a cell, if that is done in the tile.
    pub allowances: Vec<Allowance<T::Real>>,
    /// Whether the result's wave speed and totals are taken.
    pub measured: bool,
    /// Whether its results do not matter, so that no global operation need be done.
    pub idle: bool,
    /// Whether plain steps leave the state alone, and store their result to array 1.
    pub apart: bool,
    /// While the waves are followed: the time at which a result is measured once more.
    pub ahead: Option<f64>,
    /// For kicks and drifts: each flow of a step with the set that takes it, and the fields of each set.
    pub splitting: Vec<(usize, Slope)>,
    pub sets: [Range<usize>; 2],
    /// For each flow: how far the sources and the region go before its kernel, and after it.
    pub beside: Vec<[Option<W>; 2]>,
}

/// `h f` of register 0, at the end of the step.
pub(super) const AT_END: Slope = Slope::F(Weight::Exact(1.0), Weight::Exact(1.0), 0);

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
            steps: Vec::new(),
            allowances: Vec::new(),
            measured: false,
            idle: false,
            apart: false,
            ahead: None,
            splitting: Vec::new(),
            sets: [0..0, 0..0],
            beside: Vec::new(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.beside.clear();
        self.sums.clear();
        self.updates.clear();
        self.times.clear();
        self.steps.clear();
        self.allowances.clear();
        (self.measured, self.idle) = (false, false);
    }

    pub(crate) fn sum(&mut self, program: &mut Program, sum: &Sum<'_>, step: Interval<T::Real>) {
        let linear = Linear::new(sum, W::from_real(convert(step.h)));
        match linear.copied() {
            Some(src) => program.copy(sum.0, src),
            None => self
                .sums
                .push(Formula::Sum(listed(&linear, |operands| program.sum(sum.0, operands)).1)),
        }
    }

    fn stage(&mut self, program: &mut Program, stage: &Stage<'_>, step: Interval<T::Real>) {
        self.slope(program, (stage, None), step);
    }

    /// Records a stage, which is transposed if its derivative is taken `at` a register.
    pub(crate) fn slope(
        &mut self,
        program: &mut Program,
        (stage @ Stage(sum, slope), at): (&Stage<'_>, Option<usize>),
        step: Interval<T::Real>,
    ) {
        let h = W::from_real(convert(step.h));
        let (linear, gain) = (Linear::new(sum, h), slope.gain(h));
        let (addend, own) = match (linear.copied(), stage.update(gain)) {
            (Some(base), _) => (Addend::Register(base), Update::Start(gain)),
            _ if linear.reads().next().is_none() => {
                (Addend::Register(slope.source()), Update::Set(gain))
            }
            (_, Some(update @ (Update::Add(_) | Update::Blend(..) | Update::Leap(..)))) => {
                (Addend::Own, update)
            }
            _ => (Addend::Sum, Update::Add(gain)),
        };
        let (taken, linear) = listed(&linear, |operands| {
            program.stage(sum.0, (slope.source(), at), addend, operands)
        });
        self.times.push(step.time(slope.clock()));
        self.updates.push(match taken {
            Addend::Own if addend != Addend::Own => Update::Add(gain),
            Addend::Register(_) | Addend::Own => own,
            Addend::Sum => {
                self.sums.push(Formula::Sum(linear));
                Update::Add(gain)
            }
        });
    }

    /// Amends the state and measures it, as asked and as far as the problem has kernels for that.
    pub(super) fn finish(
        &mut self,
        Plan { problem, program, .. }: &mut Plan,
        t: T,
        limit: bool,
        measure: bool,
    ) {
        self.measured = measure && (problem.waves || problem.totals > 0);
        if self.measured || (limit && problem.amends()) {
            let moment = self.moment(t);
            limit.then(|| program.amend(0, moment));
            self.measured.then(|| program.measure(Speed::Result, moment));
        }
        if let Some(ahead) = self.ahead.filter(|_| self.measured) {
            program.measure(Speed::Ahead, self.moment(T::from_real(from_f64(ahead))));
        }
    }

    fn allow(&mut self, allowance: Allowances<'_, T::Real>) {
        self.allowances
            .extend(allowance.into_iter().flat_map(|(count, each)| (0..count).filter_map(each)));
    }

    fn moment(&mut self, t: T) -> usize {
        self.times.push(t);
        self.times.len() - 1
    }

    /// Records the calls of one step.
    fn calls(&mut self, program: &mut Program, given: &DynProgram, step: Interval<T::Real>) {
        let code = &given.code;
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
    }

    /// Records steps in a row. A trial leaves the state alone, and stores its result to array 1. The norms of its estimates
    /// are taken in the tile if there is an `allowance`, and otherwise they go to arrays 2 and up.
    pub fn step(
        &mut self,
        plan: &mut Plan,
        given: &DynProgram,
        steps: &[Interval<T::Real>],
        allowance: Allowances<'_, T::Real>,
        measure: bool,
    ) {
        if plan.problem.sets.is_some() {
            return self.flows(plan, steps, measure);
        }
        let (code, program) = (&given.code, &mut plan.program);
        let stored = if allowance.is_some() { 0 } else { code.errors.len() };
        let result = usize::from(self.apart || !code.errors.is_empty());
        self.clear();
        program.start(&plan.problem, code.work + 2, result..result + 1 + stored);
        program.timed = self.ahead.is_some();
        for (number, &step) in steps.iter().enumerate() {
            (number > 0).then(|| program.check());
            self.calls(program, given, step);
        }
        let end = steps.last().map_or_else(num_traits::zero, |step| step.end());
        // A result that f has been evaluated on has been limited as a stage.
        self.finish(plan, T::from_real(end), code.kept.is_none(), measure);
        self.allow(allowance.filter(|_| result > 0));
        plan.program.store(result, 0);
        for (estimate, &register) in code.errors.iter().enumerate() {
            match allowance {
                Some(_) => plan.program.norm(estimate, register),
                None => plan.program.store(2 + estimate, register),
            }
        }
    }

    /// Records so many steps whose numbers do not matter, with or without the `norm` in the tile. Several may be [`whole`](Self::whole).
    pub fn record_dry_run(
        &mut self,
        plan: &mut Plan,
        (given, whole): (&DynProgram, bool),
        norm: bool,
        steps: usize,
    ) {
        let zero = num_traits::zero();
        let steps = &[Interval::new(zero, zero); FUSED][..steps];
        if whole && steps.len() > 1 {
            return self.whole(plan, steps);
        }
        let each = |_| Some(Allowance { relative: zero, absolute: zero, mean: false });
        let allowance = norm.then_some((1, &each as _));
        self.step(plan, given, steps, allowance, true);
    }

    /// Records steps that together are one kernel.
    pub fn whole(&mut self, Plan { problem, program, .. }: &mut Plan, steps: &[Interval<T::Real>]) {
        self.clear();
        program.start(problem, 2, 0..1);
        program.stage(1, (0, None), Addend::Register(0), &[]);
        self.moment(T::from_real(num_traits::zero()));
        program.store(0, 1);
        self.steps.extend_from_slice(steps);
    }

    /// Records one evaluation on array 0, which updates array 1.
    pub fn single(&mut self, Plan { problem, program, .. }: &mut Plan, update: Update<W>, t: T) {
        self.clear();
        program.start(problem, 2, 1..2);
        program.timed = self.ahead.is_some();
        let (addend, update) = match update {
            Update::Set(_) | Update::Start(_) => (Addend::Register(0), update),
            _ => {
                program.input(1, 1);
                (Addend::Own, update)
            }
        };
        program.stage(1, (0, None), addend, &[]);
        program.store(1, 1);
        self.times.push(t);
        self.updates.push(update);
    }

    /// Records the wave speeds of the state and of one Euler step from it, both at the step's end. It stores nothing.
    pub fn euler(&mut self, Plan { problem, program, .. }: &mut Plan, step: Interval<T::Real>) {
        self.clear();
        program.start(problem, 2, 1..1);
        program.timed = true;
        if problem.sets.is_some() {
            self.each_set(program, step);
        } else {
            self.stage(program, &Stage(Sum(1, Some(0), &[]), AT_END), step);
            program.copy(0, 1);
        }
        program.amend(0, 0);
        program.measure(Speed::Ahead, 0);
    }

    /// Records each kernel once, on the state. It stores nothing.
    #[cfg(feature = "std")]
    pub fn probe(&mut self, Plan { problem, program, .. }: &mut Plan, step: Interval<T::Real>) {
        self.clear();
        program.start(problem, 2, 1..1);
        program.amend(0, 0);
        if problem.sets.is_some() {
            self.each_set(program, step);
        } else {
            self.stage(program, &Stage(Sum(1, Some(0), &[]), AT_END), step);
        }
        program.measure(Speed::Result, 0);
        self.idle = true;
    }

    /// Records the error of a [`release`](crate::traversal::release), where array 1 is the start of the step. Its norm is taken
    /// if there is an `allowance`, and otherwise it goes to array 2.
    pub fn release(
        &mut self,
        Plan { problem, program, .. }: &mut Plan,
        step: Interval<T::Real>,
        allowance: Allowances<'_, T::Real>,
    ) {
        self.clear();
        program.start(problem, 4, 2..2 + usize::from(allowance.is_none()));
        program.input(3, 1);
        self.stage(program, &Stage(Sum(1, None, &[]), AT_END), step);
        let start = self.moment(T::from_real(step.start));
        for (look, sign, moment) in [(Look::Ahead, 1.0, 0), (Look::Behind, -1.0, start)] {
            self.sum(program, &Sum(2, Some(0), &[Term::Scaled(Weight::Exact(sign), 1)]), step);
            program.limit(2, moment);
            program.sum(1, &[0, 1, 2, 3]);
            self.sums.push(Formula::Release(look));
        }
        self.allow(allowance);
        match allowance {
            Some(_) => program.norm(0, 1),
            None => program.store(2, 1),
        }
    }

    /// Records the measures of the state, and its limiter first if it is `new`.
    pub fn settle(&mut self, plan: &mut Plan, t: T, new: bool) {
        self.clear();
        plan.program.start(&plan.problem, 1, 0..1);
        self.finish(plan, t, new, true);
        if new && plan.problem.amends() {
            plan.program.store(0, 0);
        }
    }
}
