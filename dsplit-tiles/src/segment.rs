//! The part of a program that is done in one pass over memory, with the margin and the lag of each task.
//!
//! That is the whole program, unless it pauses or its halo would be too wide. A program is then cut at its pauses, or every few evaluations,
//! and the buffers that are in use at a cut wait in whole arrays: the program's own, and *spills* after those.

use crate::program::Program;
use crate::task::{COEFFICIENTS, REGISTERS, SOLUTION, Task, Work};
use alloc::vec::Vec;

/// What analysis knows of a buffer.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The margin at which it is still wanted.
    wanted: isize,
    /// For each set of its fields: the lag of the last writer, and of the oldest cell that has been read.
    written: [isize; 2],
    read: [isize; 2],
    /// The lags of its first writer, and of the oldest cell that is read.
    pub lags: Option<[isize; 2]>,
}

#[derive(Default)]
pub struct Segment {
    pub tasks: Vec<Task>,
    pub evaluations: usize,
    /// The evaluations in the segments before this one.
    pub earlier: usize,
    pub buffers: Vec<Usage>,
    /// How far beyond a tile arrays are read.
    pub halo: isize,
    /// Arrays that are read with a halo. The first `overwritten` of them are also stored to, so their halos must be saved.
    pub haloed: Vec<usize>,
    pub overwritten: usize,
    /// Whether it reads the coefficients, and the solution.
    pub given: [bool; 2],
    /// Whether the program pauses, so that its passes are bound by memory.
    pub streaming: bool,
    /// The kernels that it runs on each cell, besides those of its evaluations.
    pub kernels: usize,
    /// The tasks that are the first to touch an array.
    pub streams: Vec<usize>,
    /// The spills that the segments so far have used.
    pub spills: usize,
    /// The most evaluations in a segment.
    depth: usize,
    /// The first of the program's tasks that is still to do.
    pub next: usize,
    /// The array in which each buffer waits.
    homes: Vec<Option<usize>>,
}

/// Whether the first of `tasks` to use a buffer reads it.
fn is_wanted(program: &Program, tasks: &[Task], buffer: usize) -> bool {
    let first_use = |task: &Task| {
        let mut reads = false;
        task.reads(&program.operands, |read, _| reads |= read == buffer);
        (reads || (task.writes() && task.buffer == buffer)).then_some(reads)
    };
    tasks.iter().find_map(first_use).unwrap_or(false)
}

/// Whether a task would only make ghosts that a buffer still has. A stage is both transposed at and undone from.
fn repeats_ghosts(earlier: &[Task], task: &Task) -> bool {
    let is_ghosts = |task: &Task| matches!(task.work, Work::Ghosts { .. }) && task.set.is_none();
    let last = earlier.iter().rfind(|other| other.buffer == task.buffer && other.writes());
    is_ghosts(task) && last.is_some_and(|last| is_ghosts(last) && last.reach >= task.reach)
}

impl Segment {
    /// Goes to before the program's first segment.
    pub fn rewind(&mut self, program: &Program, depth: usize) {
        (self.depth, self.next, self.spills, self.earlier, self.evaluations) = (depth, 0, 0, 0, 0);
        self.homes.clear();
        self.homes.extend(program.inputs);
        let buffers = program.tasks.iter().map(|task| task.buffer + 1).max().unwrap_or(0);
        self.homes.resize(buffers.max(program.inputs.len()), None);
    }

    /// Where the next segment ends.
    fn end(&self, program: &Program) -> usize {
        let rest = &program.tasks[self.next..];
        // No two evaluations lie between the same pauses.
        if !program.pauses.is_empty() {
            let later = program.pauses.iter().find(|(place, _)| *place > self.next);
            return later.map_or(program.tasks.len(), |(place, _)| *place);
        }
        let reaches = |task: &Task| task.is_evaluation() || matches!(task.work, Work::Apply { .. });
        let opens = |task: &Task| reaches(task) || matches!(task.work, Work::Ghosts { .. });
        let mut evaluations = (0..rest.len()).filter(|&k| rest[k].is_evaluation());
        let length = match self.depth {
            depth if depth >= program.evaluations => None,
            // A kernel that is alone never writes what it reads around a cell, so no halo need be saved.
            1 if opens(&rest[0]) => rest.iter().position(reaches).map(|last| last + 1),
            1 => rest.iter().position(opens),
            depth => evaluations
                .nth(depth - 1)
                .zip(evaluations.next())
                .and_then(|(last, next)| (last + 1..=next).find(|&k| opens(&rest[k]))),
        };
        self.next + length.unwrap_or(rest.len())
    }

    /// Becomes the next segment, and returns whether there is one.
    pub fn advance(&mut self, program: &Program) -> bool {
        if self.next == program.tasks.len() {
            return false;
        }
        let end = self.end(program);
        let (own, later) = program.tasks[self.next..].split_at(end - self.next);
        (self.next, self.earlier) = (end, self.earlier + self.evaluations);
        self.evaluations = own.iter().filter(|task| task.is_evaluation()).count();
        let kernels = |task: &&Task| matches!(task.work, Work::Apply { .. } | Work::Reduce { .. });
        (self.streaming, self.kernels) =
            (!program.pauses.is_empty(), own.iter().filter(kernels).count());
        let coefficients = own.iter().filter_map(|task| task.coefficients).max();
        self.given = [coefficients.is_some(), own.iter().any(|task| task.buffer == SOLUTION)];
        self.tasks.clear();
        // Room for every load, so that a program of the same length never allocates.
        self.tasks.reserve(own.len() + self.homes.len() + 2);
        if let Some(reach) = coefficients {
            self.tasks.push(Task::new(Work::LoadGiven, COEFFICIENTS, 0));
            self.tasks.extend(
                (reach > 0).then(|| Task::new(Work::Ghosts { moment: 0 }, COEFFICIENTS, reach)),
            );
        }
        for (buffer, home) in self.homes.iter().enumerate() {
            let home = home.filter(|_| is_wanted(program, own, buffer));
            self.tasks.extend(home.map(|array| Task::new(Work::Load(array), buffer, 0)));
        }
        for task in own {
            // A closure's ghosts depend on the time too.
            if !(program.transposed && !program.closures && repeats_ghosts(&self.tasks, task)) {
                self.tasks.push(task.clone());
            }
        }
        self.keep(program, own, later);
        self.analyse(program);
        true
    }

    /// Gives a home to what the tasks `own` write and the `later` ones read, and stores it there.
    fn keep(&mut self, program: &Program, own: &[Task], later: &[Task]) {
        let changes = |buffer: usize| {
            let writes = |task: &Task| task.writes() && !matches!(task.work, Work::Ghosts { .. });
            own.iter().any(|task| task.buffer == buffer && writes(task))
        };
        for (buffer, home) in self.homes.iter_mut().enumerate() {
            home.take_if(|array| {
                !is_wanted(program, later, buffer)
                    || (*array < program.outputs.start && changes(buffer))
            });
        }
        for buffer in (REGISTERS..self.homes.len())
            .filter(|&buffer| is_wanted(program, later, buffer) && changes(buffer))
        {
            let free = |array: &usize| !self.homes.contains(&Some(*array));
            let unread = |array: &usize| {
                !self
                    .tasks
                    .iter()
                    .any(|task| matches!(task.work, Work::Load(read) if read == *array))
            };
            // An array that is being read is taken only to save making another.
            let made = program.outputs.start..program.outputs.end + self.spills.max(1);
            let array = self.homes[buffer]
                .or_else(|| made.clone().filter(free).find(unread))
                .or_else(|| made.clone().find(free))
                .unwrap_or(made.end);
            self.spills = self.spills.max((array + 1).saturating_sub(program.outputs.end));
            self.homes[buffer] = Some(array);
            self.tasks.push(Task::new(Work::Keep(array), buffer, 0));
        }
    }

    fn analyse(&mut self, program: &Program) {
        let Self { tasks, buffers, haloed, streams, .. } = self;
        buffers.clear();
        buffers.resize(self.homes.len(), Usage::default());

        // Backwards: a task computes as much as is wanted of it, and wants that and its reach.
        for task in tasks.iter_mut().rev() {
            if task.writes() {
                task.margin = core::mem::take(&mut buffers[task.buffer].wanted);
            }
            task.reads(&program.operands, |buffer, reach| {
                buffers[buffer].wanted = buffers[buffer].wanted.max(task.margin + reach);
            });
        }
        self.halo = tasks.iter().map(|task| task.margin).max().unwrap_or(0);

        // Forwards: a task waits for what it reads to be written, and for what it overwrites to be read.
        for task in tasks.iter_mut() {
            let (mut lag, own, written) = (0, task.buffer, task.set);
            let far =
                |buffer, set, reach| if buffer == own && written == Some(set) { 0 } else { reach };
            task.reads(&program.operands, |buffer, reach| {
                (0..2).for_each(|set| {
                    lag = lag.max(buffers[buffer].written[set] + far(buffer, set, reach))
                })
            });
            if task.writes() {
                let (usage, sets) = (&mut buffers[own], written.map_or(0..2, |set| set..set + 1));
                lag = sets
                    .clone()
                    .fold(lag, |lag, set| lag.max(usage.read[set]).max(usage.written[set]));
                usage.written[sets].fill(lag);
                usage.lags =
                    Some(usage.lags.map_or([lag; 2], |[first, oldest]| [first, oldest.max(lag)]));
            }
            task.lag = lag;
            task.reads(&program.operands, |buffer, reach| {
                let Usage { read, lags, .. } = &mut buffers[buffer];
                (0..2).for_each(|set| read[set] = read[set].max(lag + far(buffer, set, reach)));
                *lags = lags.map(|[first, oldest]| [first, oldest.max(lag + reach)]);
            });
        }

        let loads =
            |array| tasks.iter().any(|task| matches!(task.work, Work::Load(a) if a == array));
        let stores = |array| {
            tasks
                .iter()
                .any(|task| matches!(task.work, Work::Store(a) | Work::Keep(a) if a == array))
        };
        haloed.clear();
        streams.clear();
        for (number, task) in tasks.iter().enumerate() {
            match task.work {
                Work::Load(array) if task.margin > 0 => haloed.push(array),
                Work::Load(_) | Work::LoadGiven | Work::StoreSource => {}
                Work::Store(array) | Work::Keep(array) if !loads(array) => {}
                _ => continue,
            }
            streams.push(number);
        }
        haloed.sort_unstable_by_key(|&array| (!stores(array), array));
        self.overwritten = haloed.iter().filter(|&&array| stores(array)).count();
    }

    /// How far behind the front the oldest cell in use is.
    pub fn trail(&self) -> isize {
        self.buffers.iter().filter_map(|usage| Some(usage.lags?[1])).max().unwrap_or(0)
    }
}
