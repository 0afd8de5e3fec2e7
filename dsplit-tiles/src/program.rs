//! A step's operations on registers, recorded as tasks on buffers. The weights stay with the caller.

use crate::host::{Kernel, Speed};
use crate::problem::Problem;
use crate::task::{Flow, REGISTERS, SOLUTION, SOURCE, Task, Work};
use alloc::vec::Vec;
use core::ops::Range;

/// What a stage adds its slope to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addend {
    /// This register, as it is.
    Register(usize),
    /// A formula in the register that it writes and the one that f reads, which the kernel's loop works out.
    Own,
    /// The program's next sum.
    Sum,
}

/// What the caller has to do on all cells before a program can go on, for the kernels of this moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// Join the reductions.
    Reductions(usize),
    /// Make the solution from the source.
    Operation(usize),
}

/// The tasks of a step. Sums and stages are numbered in the order in which they are added.
#[derive(Default)]
pub struct Program {
    pub(crate) tasks: Vec<Task>,
    /// The buffers that its sums read.
    pub(crate) operands: Vec<usize>,
    pub(crate) sums: usize,
    pub(crate) evaluations: usize,
    /// The steps before the last, whose results are only checked.
    pub(crate) checks: usize,
    /// The array that each buffer starts in, if any.
    pub(crate) inputs: [Option<usize>; REGISTERS + 2],
    /// Each pause, with the number of tasks before it.
    pub(crate) pauses: Vec<(usize, Pause)>,
    /// The arrays that it may write. Any before them is only read.
    pub(crate) outputs: Range<usize>,
    /// The reach of an evaluation, those of the limiter and the operation's kernels, and the longest of all.
    pub(crate) reach: isize,
    amendments: [Option<isize>; 3],
    pub(crate) widest: isize,
    /// The most ghosts that are made beyond an edge that is not periodic.
    pub(crate) ruled: isize,
    pub(crate) transposed: bool,
    sets: Option<[isize; 2]>,
    pub(crate) closures: bool,
    receivers: bool,
    reduces: bool,
    speed_reach: isize,
    coefficients: bool,
    /// Whether the stages that are added have their wave speed taken.
    pub timed: bool,
    /// The buffer of each register. A copy only shares one, until either register is written.
    names: Vec<Option<usize>>,
}

impl Program {
    /// Starts anew, with array 0 in register 0. It may write the arrays `outputs`, and use them in between.
    pub fn start(&mut self, problem: &Problem, registers: usize, outputs: Range<usize>) {
        (self.reach, self.amendments) = (problem.reach(), problem.amendments());
        self.ruled = self.amendments.into_iter().flatten().fold(self.reach, isize::max);
        self.transposed = problem.transposed;
        self.widest = if self.transposed { 2 * self.ruled } else { self.ruled };
        (self.reduces, self.receivers) = (problem.reductions > 0, problem.receivers);
        (self.sets, self.closures) =
            (problem.sets.map(|_| problem.set_reaches()), problem.closures);
        self.pauses.clear();
        (self.coefficients, self.sums, self.evaluations) = (problem.coefficients.is_some(), 0, 0);
        (self.speed_reach, self.timed, self.checks) = (problem.speed_reach(), false, 0);
        self.tasks.clear();
        self.operands.clear();
        self.names.clear();
        self.names.resize(registers, None);
        (self.inputs, self.outputs) = (Default::default(), outputs);
        self.input(0, 0);
    }

    /// Says, before any operation, that a register starts as an array. Two at most do.
    pub fn input(&mut self, register: usize, array: usize) {
        self.inputs[self.claim(register)] = Some(array);
    }

    /// Whether the two have the same tasks on the same arrays.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        (&self.tasks, &self.operands, self.inputs, &self.outputs)
            == (&other.tasks, &other.operands, other.inputs, &other.outputs)
    }

    /// Takes as much of another as `matches` reads. It allocates only if the other has.
    pub(crate) fn remember(&mut self, other: &Self) {
        fn copy<T: Clone>(to: &mut Vec<T>, from: &Vec<T>) {
            to.clear();
            to.reserve(from.capacity());
            to.extend_from_slice(from);
        }
        copy(&mut self.tasks, &other.tasks);
        copy(&mut self.operands, &other.operands);
        (self.inputs, self.outputs) = (other.inputs, other.outputs.clone());
    }

    fn name(&self, register: usize) -> usize {
        self.names[register].expect("a program writes a register before it reads it")
    }

    fn unused(&self) -> usize {
        (REGISTERS..).find(|&buffer| !self.names.contains(&Some(buffer))).unwrap_or_default()
    }

    /// A buffer that is this register's alone.
    fn claim(&mut self, register: usize) -> usize {
        let held = self.names[register]
            .filter(|&buffer| self.names.iter().filter(|&&name| name == Some(buffer)).count() == 1);
        let buffer = held.unwrap_or_else(|| self.unused());
        self.names[register] = Some(buffer);
        buffer
    }

    /// Adds a task that runs a kernel on the buffer `src`, after the ghosts that it needs.
    fn kernel(&mut self, work: Work, [buffer, src]: [usize; 2], reach: isize, moment: usize) {
        if reach > 0 {
            self.tasks.push(Task::new(Work::Ghosts { moment }, src, reach));
        }
        if self.timed && matches!(work, Work::Evaluate { .. }) {
            self.add_measure(
                Speed::Stage,
                src,
                if self.speed_reach > 0 { reach } else { 0 },
                moment,
            );
        }
        // Coefficients get their ghosts once, for all kernels.
        let coefficients = self.coefficients.then_some(if reach > 0 { self.widest } else { 0 });
        self.tasks.push(Task { coefficients, ..Task::new(work, buffer, reach) });
    }

    /// A ghost's speed is taken with the coefficients of the nearest cell.
    fn add_measure(&mut self, speed: Speed, buffer: usize, reach: isize, moment: usize) {
        let task = Task::new(Work::Measure { speed, moment }, buffer, reach);
        self.tasks.push(Task { coefficients: self.coefficients.then_some(0), ..task });
    }

    /// Finds the fastest wave in register 0, and for a result the totals.
    pub fn measure(&mut self, speed: Speed, moment: usize) {
        let (buffer, reach) = (self.name(0), self.speed_reach);
        self.tasks.extend((reach > 0).then(|| Task::new(Work::Ghosts { moment }, buffer, reach)));
        self.add_measure(speed, buffer, reach, moment);
    }

    /// Limits a register, if there is a limiter.
    pub fn limit(&mut self, register: usize, moment: usize) {
        if let [Some(reach), ..] = self.amendments {
            self.replace(Kernel::Limiter, register, reach, moment);
        }
    }

    /// Limits a register, and then applies any global operation to it.
    pub fn amend(&mut self, register: usize, moment: usize) {
        self.limit(register, moment);
        let [_, Some(before), Some(after)] = self.amendments else { return };
        let (kernel, src) = (Kernel::Source, self.name(register));
        self.kernel(Work::Apply { kernel, src, moment }, [SOURCE, src], before, moment);
        self.tasks.push(Task::new(Work::StoreSource, SOURCE, 0));
        self.pauses.push((self.tasks.len(), Pause::Operation(moment)));
        self.tasks.push(Task::new(Work::LoadGiven, SOLUTION, 0));
        self.tasks.extend((after > 0).then(|| Task::new(Work::Ghosts { moment }, SOLUTION, after)));
        self.replace(Kernel::Correction, register, after, moment);
    }

    /// Gives a register what a kernel makes of it.
    fn replace(&mut self, kernel: Kernel, register: usize, reach: isize, moment: usize) {
        let (src, buffer) = (self.name(register), self.unused());
        self.kernel(Work::Apply { kernel, src, moment }, [buffer, src], reach, moment);
        self.names[register] = Some(buffer);
    }

    /// Lists the buffers that some registers have now.
    fn list(&mut self, registers: &[usize]) -> Range<usize> {
        let first = self.operands.len();
        for &register in registers {
            self.operands.push(self.name(register));
        }
        first..self.operands.len()
    }

    fn combine(&mut self, buffer: usize, operands: Range<usize>) {
        self.tasks.push(Task::new(Work::Combine { sum: self.sums, operands }, buffer, 0));
        self.sums += 1;
    }

    /// Copies a register, which costs nothing.
    pub fn copy(&mut self, dst: usize, src: usize) {
        self.names[dst] = Some(self.name(src));
    }

    /// Sets a register to a sum that reads these `operands`.
    pub fn sum(&mut self, dst: usize, operands: &[usize]) {
        let (operands, buffer) = (self.list(operands), self.claim(dst));
        self.combine(buffer, operands);
    }

    /// Sets a register to the `addend` plus a slope from `source`, and returns the addend that it really takes.
    ///
    /// `operands` are those of the addend as a sum. Every stage but the first is amended before f reads it.
    /// With a register `at`, the slope is the transposed derivative of f there, times `source`.
    pub fn stage(
        &mut self,
        dst: usize,
        (source, at): (usize, Option<usize>),
        addend: Addend,
        operands: &[usize],
    ) -> Addend {
        assert!(dst != source && Some(dst) != at, "a stage never writes what f reads");
        if self.evaluations > 0 {
            self.amend(source, self.evaluations);
        }
        if self.reduces {
            let moment = self.evaluations;
            let task = Task::new(Work::Reduce { moment }, self.name(source), 0);
            self.tasks.push(Task { coefficients: self.coefficients.then_some(0), ..task });
            self.pauses.push((self.tasks.len(), Pause::Reductions(moment)));
        }
        let (operands, old, src) = (self.list(operands), self.names[dst], self.name(source));
        let base = if let Addend::Register(base) = addend { Some(self.name(base)) } else { None };
        let (buffer, moment) = (self.claim(dst), self.evaluations);
        let base = base.filter(|&base| base != buffer);
        let taken = match addend {
            _ if base.is_some() => addend,
            Addend::Register(_) | Addend::Own if old == Some(buffer) => Addend::Own,
            _ => {
                self.combine(buffer, operands);
                Addend::Sum
            }
        };
        let work = match at.map(|register| self.name(register)) {
            Some(stage) => {
                let ghosts = Task::new(Work::Ghosts { moment }, stage, self.widest);
                self.tasks.extend(Some(ghosts).filter(|_| self.reach > 0));
                Work::Transpose { src, stage, base, moment }
            }
            None => Work::Evaluate { src, base, moment },
        };
        self.kernel(work, [buffer, src], self.reach, moment);
        self.evaluations += 1;
        taken
    }

    /// Steps one set of fields of a register. A merged flow ends a step.
    pub fn flow(&mut self, register: usize, flow @ Flow { set, moment, merged, .. }: Flow) {
        let (buffer, reach) = (self.name(register), self.sets.expect("the problem has sets")[set]);
        if reach > 0 {
            self.tasks.push(Task {
                // At a corner a closure reads ghosts, of either set.
                set: Some(1 - set).filter(|_| !self.closures),
                ..Task::new(Work::Ghosts { moment }, buffer, reach)
            });
        }
        let coefficients = self.coefficients.then_some(if reach > 0 { self.widest } else { 0 });
        self.tasks.push(Task {
            set: Some(set),
            coefficients,
            ..Task::new(Work::Flow(flow), buffer, reach)
        });
        (self.evaluations, self.checks) = (self.evaluations + 1, self.checks + usize::from(merged));
    }

    /// Ends a step that another follows. Its result is register 0, and all the others are free.
    pub fn check(&mut self) {
        // A flow only adds to a number, so one that is not finite stays so until it is stored.
        if self.sets.is_none() {
            self.tasks.push(Task::new(Work::Check(self.checks), self.name(0), 0));
        }
        if self.receivers {
            self.tasks.push(Task::new(Work::Sample(self.checks), self.name(0), 0));
        }
        self.names[1..].fill(None);
        self.checks += 1;
    }

    /// Stores a register to one of the outputs.
    pub fn store(&mut self, array: usize, register: usize) {
        assert!(self.outputs.contains(&array), "only an output is written");
        self.tasks.push(Task::new(Work::Store(array), self.name(register), 0));
    }

    /// Takes the norm of a register against register 0.
    pub fn norm(&mut self, estimate: usize, register: usize) {
        self.tasks.push(Task::new(
            Work::Norm { estimate, error: self.name(register) },
            self.name(0),
            0,
        ));
    }
}
