//! A program's calls, recorded as tasks on the buffers of a tile.
//!
//! A tile is long enough to pay for a jump per task, so one copy of a kernel serves all stages and
//! all schemes.

use crate::form::local::Moment;
use crate::program::{DynProgram, Interval, Last, Recorder, Slope, Stage, Sum, Term, Update};
use crate::scalar::{Time, convert};
use crate::traversal::largest::Allowance;
use crate::traversal::linear::Linear;
use alloc::vec::Vec;

/// The buffer of the coefficients. Those of registers follow.
pub const COEFFICIENTS: usize = 0;

#[derive(Clone, Copy)]
pub enum Work<T: Time, W> {
    /// From one of the arrays that the plan runs on. Array 0 is the state.
    Load(usize),
    /// Stores a result.
    Store(usize),
    /// Stores what a later segment will load.
    Keep(usize),
    LoadCoefficients,
    /// Gives the buffer its cells beyond the edges, as far as the task's reach.
    Ghosts(T),
    /// One of the plan's sums.
    Combine(usize),
    Evaluate {
        update: Update<W>,
        src: usize,
        other: usize,
        moment: Moment<T>,
    },
    Limit {
        src: usize,
        moment: Moment<T>,
    },
    Measure(Moment<T>),
    /// Holds one of a trial's estimates, in the buffer `error`, against what the task's buffer allows.
    Judge {
        estimate: usize,
        error: usize,
        allowance: Allowance<T::Real>,
    },
}

impl<T: Time, W> Work<T, W> {
    pub fn runs_a_kernel(&self) -> bool {
        matches!(self, Self::Evaluate { .. } | Self::Limit { .. } | Self::Measure(_))
    }
}

#[derive(Clone, Copy)]
pub struct Task<T: Time, W> {
    pub work: Work<T, W>,
    pub buffer: usize,
    pub reach: isize,
    /// How far beyond the tile later tasks read its result, along each axis.
    pub margin: [isize; 3],
    /// How far it runs behind the front.
    pub lag: isize,
}

impl<T: Time, W> Task<T, W> {
    /// A segment will give it its margin and its lag.
    pub fn new(work: Work<T, W>, buffer: usize, reach: isize) -> Self {
        Self { work, buffer, reach, margin: [0; 3], lag: 0 }
    }
}

/// What a plan has to know of its problem.
#[derive(Clone, Copy, Default)]
pub struct Problem {
    /// That of an evaluation.
    pub reach: isize,
    /// That of the limiter, if there is one.
    pub limiter: Option<isize>,
    /// Margins along each axis are whole multiples of these. Rows that start and end with a vector
    /// are worth more than the extra cells cost.
    pub grain: [isize; 3],
    pub coefficients: bool,
    pub measured: bool,
}

pub struct Plan<T: Time, W> {
    pub problem: Problem,
    pub tasks: Vec<Task<T, W>>,
    pub sums: Vec<Linear<W, usize>>,
    /// The times of its moments: first those of evaluations.
    pub times: Vec<T>,
    pub evaluations: usize,
    /// The array that each buffer starts in, if any.
    pub inputs: [Option<usize>; 3],
    /// The arrays that it may write. Any before them is only read.
    pub arrays: core::ops::Range<usize>,
    /// Whether its estimates are judged by their mean square.
    pub mean: bool,
    /// The buffer of each register. A copy only shares one, until either register is written.
    names: Vec<Option<usize>>,
}

impl<T: Time, W: Time> Plan<T, W> {
    pub fn new() -> Self {
        let (tasks, sums, times, inputs, arrays, names) = Default::default();
        Self {
            problem: Problem::default(),
            tasks,
            sums,
            times,
            evaluations: 0,
            inputs,
            arrays,
            mean: false,
            names,
        }
    }

    /// Starts with the state in register 0.
    fn start(&mut self, problem: Problem, registers: usize) {
        (self.problem, self.evaluations, self.mean) = (problem, 0, false);
        self.tasks.clear();
        self.sums.clear();
        self.times.clear();
        self.names.clear();
        self.names.resize(registers, None);
        (self.inputs, self.arrays) = ([None; 3], 0..1);
        self.inputs[self.claim(0)] = Some(0);
    }

    /// The most cells beyond an edge that any task reads.
    pub fn widest(&self) -> isize {
        self.problem.reach.max(self.problem.limiter.unwrap_or(0))
    }

    fn push(&mut self, work: Work<T, W>, buffer: usize, reach: isize) {
        self.tasks.push(Task::new(work, buffer, reach));
    }

    fn ghosts(&mut self, buffer: usize, t: T, reach: isize) {
        if reach > 0 {
            self.push(Work::Ghosts(t), buffer, reach);
        }
    }

    fn moment(&mut self, t: T) -> Moment<T> {
        self.times.push(t);
        Moment { t, number: self.times.len() - 1 }
    }

    fn name(&self, register: usize) -> usize {
        self.names[register].expect("a proved program writes a register before it reads it")
    }

    fn unused(&self) -> usize {
        (COEFFICIENTS + 1..).find(|&buffer| !self.names.contains(&Some(buffer))).unwrap_or_default()
    }

    /// A buffer that is this register's alone.
    fn claim(&mut self, register: usize) -> usize {
        let held = self.names[register]
            .filter(|&buffer| self.names.iter().filter(|&&name| name == Some(buffer)).count() == 1);
        let buffer = held.unwrap_or_else(|| self.unused());
        self.names[register] = Some(buffer);
        buffer
    }

    fn limit(&mut self, register: usize, moment: Moment<T>) {
        if let Some(reach) = self.problem.limiter {
            let (src, buffer) = (self.name(register), self.unused());
            self.ghosts(src, moment.t, reach);
            self.push(Work::Limit { src, moment }, buffer, reach);
            self.names[register] = Some(buffer);
        }
    }

    fn evaluate(
        &mut self,
        buffer: usize,
        update: Update<W>,
        [src, other]: [usize; 2],
        moment: Moment<T>,
    ) {
        self.evaluations += 1;
        self.ghosts(src, moment.t, self.problem.reach);
        self.push(Work::Evaluate { update, src, other, moment }, buffer, self.problem.reach);
    }

    fn combine(&mut self, buffer: usize, sum: Linear<W, usize>) {
        self.push(Work::Combine(self.sums.len()), buffer, 0);
        self.sums.push(sum);
    }

    /// A sum of registers as one of their buffers.
    fn linear(&self, sum: &Sum<'_>, step: Interval<T::Real>) -> Linear<W, usize> {
        Linear::new(sum, W::from_real(convert(step.h)))
            .map(|register| self.names[register].unwrap_or_default())
    }

    fn sum(&mut self, sum: &Sum<'_>, step: Interval<T::Real>) {
        let linear = self.linear(sum, step);
        match linear.copied() {
            Some(buffer) => self.names[sum.0] = Some(buffer),
            None => {
                let buffer = self.claim(sum.0);
                self.combine(buffer, linear);
            }
        }
    }

    fn stage(&mut self, stage @ Stage(sum, slope): &Stage<'_>, step: Interval<T::Real>) {
        let moment = self.moment(step.time(slope.clock()));
        // The first stage is the last result, which has been limited.
        if self.evaluations > 0 {
            self.limit(slope.source(), moment);
        }
        let (linear, old) = (self.linear(sum, step), self.names[sum.0]);
        let (src, buffer) = (self.name(slope.source()), self.claim(sum.0));
        let gain = slope.gain(W::from_real(convert(step.h)));
        let (update, other) = match (linear.copied(), stage.update(gain)) {
            (Some(other), _) if other != buffer => (Update::Start(gain), other),
            (_, Some(update @ (Update::Add(_) | Update::Blend(..) | Update::Leap(..))))
                if old == Some(buffer) =>
            {
                (update, src)
            }
            _ => {
                self.combine(buffer, linear);
                (Update::Add(gain), src)
            }
        };
        self.evaluate(buffer, update, [src, other], moment);
    }

    /// Limits the state if asked to, and measures it.
    fn finish(&mut self, t: T, limit: bool) {
        if self.problem.measured || (limit && self.problem.limiter.is_some()) {
            let moment = self.moment(t);
            if limit {
                self.limit(0, moment);
            }
            if self.problem.measured {
                self.push(Work::Measure(moment), self.name(0), 0);
            }
        }
    }

    /// Plans a step. A trial leaves the state alone, and stores its result to array 1. Its estimates are
    /// judged in the tile if there is an `allowance`, and otherwise go to arrays 2 and up.
    pub fn step(
        &mut self,
        problem: Problem,
        program: &DynProgram,
        step: Interval<T::Real>,
        allowance: Option<Allowance<T::Real>>,
    ) {
        let code = &program.code;
        self.start(problem, code.work + 2);
        if code.last == Some(Last::Past) {
            self.names[code.work + 1] = self.names[0];
        }
        // A bare slope waits for the next call. If that uses it once and overwrites it, the two are one stage.
        let mut bare = None;
        program.run(&mut Recorder(|sum, stage| {
            if let Some((held, clock, src)) = bare.take() {
                if let Sum(dst, Some(base), &[Term::Kept(weight, kept)]) = *sum
                    && [dst, kept] == [held; 2]
                    && base != held
                {
                    return self.stage(
                        &Stage(Sum(dst, Some(base), &[]), Slope::F(weight, clock, src)),
                        step,
                    );
                }
                self.stage(&Stage(Sum(held, None, &[]), Slope::Bare(clock, src)), step);
            }
            match stage {
                Some(&Stage(Sum(dst, None, []), Slope::Bare(clock, src))) => {
                    bare = Some((dst, clock, src))
                }
                Some(stage) => self.stage(stage, step),
                None => self.sum(sum, step),
            }
        }));
        if let Some((held, clock, src)) = bare {
            self.stage(&Stage(Sum(held, None, &[]), Slope::Bare(clock, src)), step);
        }
        // A result that f has been evaluated on has been limited as a stage.
        self.finish(T::from_real(step.end()), code.kept.is_none());
        if !code.errors.is_empty() {
            self.arrays = 1..2 + if allowance.is_some() { 0 } else { code.errors.len() };
            self.mean = allowance.is_some_and(|allowance| allowance.mean);
        }
        self.push(Work::Store(self.arrays.start), self.name(0), 0);
        for (estimate, &register) in code.errors.iter().enumerate() {
            let error = self.name(register);
            match allowance {
                Some(allowance) => {
                    self.push(Work::Judge { estimate, error, allowance }, self.name(0), 0)
                }
                None => self.push(Work::Store(2 + estimate), error, 0),
            }
        }
    }

    /// Plans one evaluation on array 0, which updates array 1.
    pub fn single(&mut self, problem: Problem, update: Update<W>, t: T) {
        self.start(problem, 2);
        let (src, buffer, moment) = (self.name(0), self.claim(1), self.moment(t));
        match update {
            Update::Set(_) => self.combine(buffer, Linear::empty(update.gain(), buffer)),
            Update::Start(_) => {}
            _ => self.inputs[buffer] = Some(1),
        }
        let update = if let Update::Set(gain) = update { Update::Add(gain) } else { update };
        self.evaluate(buffer, update, [src; 2], moment);
        self.push(Work::Store(1), buffer, 0);
        self.arrays = 1..2;
    }

    /// Plans to measure the state, and to limit it first if it is `new`.
    pub fn settle(&mut self, problem: Problem, t: T, new: bool) {
        self.start(problem, 1);
        self.finish(t, new);
        if new && problem.limiter.is_some() {
            self.push(Work::Store(0), self.name(0), 0);
        }
    }

    /// How far around a cell a task has the coefficients.
    pub fn coefficient_reach(&self, task: &Task<T, W>) -> isize {
        if task.work.runs_a_kernel() && task.reach > 0 { self.widest() } else { 0 }
    }

    /// Calls `read(buffer, reach)` for all that a task reads, and returns whether it writes its own buffer.
    pub fn accesses(&self, task: &Task<T, W>, mut read: impl FnMut(usize, isize)) -> bool {
        if self.problem.coefficients && task.work.runs_a_kernel() {
            read(COEFFICIENTS, self.coefficient_reach(task));
        }
        match task.work {
            Work::Load(_) | Work::LoadCoefficients => {}
            Work::Store(_) | Work::Keep(_) | Work::Measure(_) | Work::Ghosts(_) => {
                read(task.buffer, 0)
            }
            Work::Combine(sum) => self.sums[sum].reads().for_each(|buffer| read(buffer, 0)),
            Work::Evaluate { update, src, other, .. } => {
                read(src, task.reach);
                read(if matches!(update, Update::Start(_)) { other } else { task.buffer }, 0);
            }
            Work::Limit { src, .. } => read(src, task.reach),
            Work::Judge { error, .. } => {
                [task.buffer, error].into_iter().for_each(|buffer| read(buffer, 0))
            }
        }
        !matches!(task.work, Work::Store(_) | Work::Keep(_) | Work::Measure(_) | Work::Judge { .. })
    }
}
