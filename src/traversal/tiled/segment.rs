//! The part of a plan that is done in one pass over memory, with the margin and the lag of each task.
//!
//! That is the whole plan, unless its halo would be too wide. A plan is then cut every few evaluations,
//! and the buffers that are in use at a cut wait in whole arrays: the plan's own, and *spills* after those.

use super::plan::{COEFFICIENTS, Plan, Task, Work};
use crate::scalar::Time;
use alloc::vec::Vec;

/// What analysis knows of a buffer.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The margin at which it is still wanted.
    wanted: [isize; 3],
    /// The lag of its last writer.
    written: isize,
    /// The lags of its first writer, and of the oldest cell that is read.
    pub lags: Option<[isize; 2]>,
}

pub struct Segment<T: Time, W> {
    pub tasks: Vec<Task<T, W>>,
    pub evaluations: usize,
    pub buffers: Vec<Usage>,
    /// How far beyond a tile arrays are read.
    pub halo: [isize; 3],
    /// Those that are. The first `overwritten` of them are also stored to, so their halos must be saved.
    pub haloed: Vec<usize>,
    pub overwritten: usize,
    /// Whether it reads the coefficients.
    pub coefficients: bool,
    /// The tasks that are the first to touch an array.
    pub streams: Vec<usize>,
    /// The spills that the segments so far have used.
    pub spills: usize,
    /// The most evaluations in a segment.
    depth: usize,
    /// The first of the plan's tasks that is still to do.
    next: usize,
    /// The array in which each buffer waits.
    homes: Vec<Option<usize>>,
}

/// Whether the first of `tasks` to use a buffer reads it.
fn is_wanted<T: Time, W: Time>(plan: &Plan<T, W>, tasks: &[Task<T, W>], buffer: usize) -> bool {
    let first_use = |task: &Task<T, W>| {
        let mut reads = false;
        let writes = plan.accesses(task, |read, _| reads |= read == buffer);
        (reads || (writes && task.buffer == buffer)).then_some(reads)
    };
    tasks.iter().find_map(first_use).unwrap_or(false)
}

impl<T: Time, W: Time> Segment<T, W> {
    pub fn new() -> Self {
        let (tasks, buffers, halo, haloed, streams, homes) = Default::default();
        let (evaluations, overwritten, coefficients, spills, depth, next) = Default::default();
        Self {
            tasks,
            evaluations,
            buffers,
            halo,
            haloed,
            overwritten,
            coefficients,
            streams,
            spills,
            depth,
            next,
            homes,
        }
    }

    /// Goes to before the plan's first segment.
    pub fn rewind(&mut self, plan: &Plan<T, W>, depth: usize) {
        (self.depth, self.next, self.spills) = (depth, 0, 0);
        self.homes.clear();
        self.homes.extend(plan.inputs);
        let buffers = plan.tasks.iter().map(|task| task.buffer + 1).max().unwrap_or(0);
        self.homes.resize(buffers.max(plan.inputs.len()), None);
    }

    /// Where the next segment ends.
    fn end(&self, plan: &Plan<T, W>) -> usize {
        let rest = &plan.tasks[self.next..];
        let reaches =
            |task: &Task<T, W>| matches!(task.work, Work::Evaluate { .. } | Work::Limit { .. });
        let opens = |task: &Task<T, W>| reaches(task) || matches!(task.work, Work::Ghosts(_));
        let mut evaluations =
            (0..rest.len()).filter(|&k| matches!(rest[k].work, Work::Evaluate { .. }));
        let length = match self.depth {
            depth if depth >= plan.evaluations => None,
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
    pub fn advance(&mut self, plan: &Plan<T, W>) -> bool {
        if self.next == plan.tasks.len() {
            return false;
        }
        let end = self.end(plan);
        let (own, later) = plan.tasks[self.next..].split_at(end - self.next);
        self.next = end;
        self.evaluations =
            own.iter().filter(|task| matches!(task.work, Work::Evaluate { .. })).count();
        self.coefficients =
            plan.problem.coefficients && own.iter().any(|task| task.work.runs_a_kernel());
        self.tasks.clear();
        if self.coefficients {
            self.tasks.push(Task::new(Work::LoadCoefficients, COEFFICIENTS, 0));
            // Their ring is sized by what is read, so no more may be written.
            let reach = own.iter().map(|task| plan.coefficient_reach(task)).max().unwrap_or(0);
            let ghosts = Work::Ghosts(T::from_real(num_traits::zero()));
            self.tasks.extend((reach > 0).then(|| Task::new(ghosts, COEFFICIENTS, reach)));
        }
        for (buffer, home) in self.homes.iter().enumerate() {
            let home = home.filter(|_| is_wanted(plan, own, buffer));
            self.tasks.extend(home.map(|array| Task::new(Work::Load(array), buffer, 0)));
        }
        self.tasks.extend(own);
        self.keep(plan, own, later);
        self.analyse(plan);
        true
    }

    /// Gives a home to what the tasks `own` write and the `later` ones read, and stores it there.
    fn keep(&mut self, plan: &Plan<T, W>, own: &[Task<T, W>], later: &[Task<T, W>]) {
        let changes = |buffer: usize| {
            let writes =
                |task| plan.accesses(task, |_, _| ()) && !matches!(task.work, Work::Ghosts(_));
            own.iter().any(|task| task.buffer == buffer && writes(task))
        };
        for (buffer, home) in self.homes.iter_mut().enumerate() {
            home.take_if(|array| {
                !is_wanted(plan, later, buffer) || (*array < plan.arrays.start && changes(buffer))
            });
        }
        for buffer in (1..self.homes.len())
            .filter(|&buffer| is_wanted(plan, later, buffer) && changes(buffer))
        {
            let free = |array: &usize| !self.homes.contains(&Some(*array));
            let unread = |array: &usize| {
                !self
                    .tasks
                    .iter()
                    .any(|task| matches!(task.work, Work::Load(read) if read == *array))
            };
            // An array that is being read is taken only to save making another.
            let made = plan.arrays.start..plan.arrays.end + self.spills.max(1);
            let array = self.homes[buffer]
                .or_else(|| made.clone().filter(free).find(unread))
                .or_else(|| made.clone().find(free))
                .unwrap_or(made.end);
            self.spills = self.spills.max((array + 1).saturating_sub(plan.arrays.end));
            self.homes[buffer] = Some(array);
            self.tasks.push(Task::new(Work::Keep(array), buffer, 0));
        }
    }

    fn analyse(&mut self, plan: &Plan<T, W>) {
        let Self { tasks, buffers, haloed, streams, .. } = self;
        buffers.clear();
        buffers.resize(self.homes.len(), Usage::default());

        // Backwards: a task computes as much as is wanted of it, and wants that and its reach.
        for task in tasks.iter_mut().rev() {
            if plan.accesses(task, |_, _| ()) {
                task.margin = core::mem::take(&mut buffers[task.buffer].wanted);
            }
            plan.accesses(task, |buffer, reach| {
                for (axis, wanted) in buffers[buffer].wanted.iter_mut().enumerate() {
                    let needed = ((task.margin[axis] + reach) as usize)
                        .next_multiple_of(plan.problem.grain[axis] as usize);
                    *wanted = (needed as isize).max(*wanted);
                }
            });
        }
        self.halo =
            [0, 1, 2].map(|axis| tasks.iter().map(|task| task.margin[axis]).max().unwrap_or(0));

        // Forwards: a task waits for what it reads to be written, and for what it overwrites to be read.
        for task in tasks.iter_mut() {
            let mut lag = 0;
            if plan.accesses(task, |buffer, reach| lag = lag.max(buffers[buffer].written + reach)) {
                let Usage { written, lags, .. } = &mut buffers[task.buffer];
                lag = lag.max(lags.map_or(0, |[_, oldest]| oldest));
                (*written, *lags) = (lag, Some([lags.map_or(lag, |[first, _]| first), lag]));
            }
            task.lag = lag;
            plan.accesses(task, |buffer, reach| {
                buffers[buffer].lags =
                    buffers[buffer].lags.map(|[first, oldest]| [first, oldest.max(lag + reach)]);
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
                Work::Load(array) if task.margin != [0; 3] => haloed.push(array),
                Work::Load(_) | Work::LoadCoefficients => {}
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
