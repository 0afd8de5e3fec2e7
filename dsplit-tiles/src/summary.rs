//! A plan in figures and in words, from no kernel and no memory.

use crate::boxes::{lengths, volume};
use crate::host::{Buffer, Ranks};
use crate::placements::Use;
use crate::plan::{Plan, SIZED};
use crate::task::{COEFFICIENTS, Task, Work};
use alloc::{format, string::String};
use core::fmt::Write;

/// How a program will cross this process's cells.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// Passes over memory.
    pub passes: usize,
    /// How often it waits for reductions or a global operation. Each ends a pass.
    pub pauses: usize,
    /// The most evaluations in one pass over memory.
    pub depth: usize,
    /// The boxes that are shared among the threads.
    pub parts: usize,
    /// Threads that have work.
    pub threads: usize,
    /// The lengths of the largest tile, along all three axes.
    pub tile: [usize; 3],
    /// The axis that vectors run along.
    pub along: usize,
    /// Bytes that are held besides the arrays and the coefficients.
    pub bytes: usize,
    /// Those of them in which whole registers wait between passes.
    pub spilled: usize,
    /// The cells whose derivative is computed, over those that plain sweeps would compute.
    pub work: f64,
    /// Whether any kernel reads or writes the arrays themselves.
    pub direct: bool,
    /// Each pass with its tasks, a line for each.
    pub listing: String,
}

fn describe(Task { work, buffer, .. }: &Task, operands: &[usize]) -> String {
    match work {
        Work::Load(array) => format!("b{buffer} = array {array}"),
        Work::LoadGiven if *buffer == COEFFICIENTS => format!("b{buffer} = the coefficients"),
        Work::LoadGiven => format!("b{buffer} = the solution"),
        Work::StoreSource => format!("the source = b{buffer}"),
        Work::Reduce { .. } => format!("reductions of b{buffer}"),
        Work::Store(array) | Work::Keep(array) => format!("array {array} = b{buffer}"),
        Work::Check(step) => format!("step {} ends in b{buffer}", step + 1),
        Work::Sample(step) => format!("receivers of step {} in b{buffer}", step + 1),
        Work::Flow(flow) => {
            format!(
                "{} of b{buffer}{}",
                ["drift", "kick"][flow.set],
                if flow.merged { ", for two steps" } else { "" }
            )
        }
        Work::Ghosts { .. } => format!("ghosts of b{buffer}"),
        Work::Combine { operands: own, .. } => operands[own.clone()]
            .iter()
            .fold(format!("b{buffer} = a sum of"), |text, read| format!("{text} b{read}")),
        Work::Evaluate { src, base, .. } => {
            format!("b{buffer} = b{} + f(b{src})", base.unwrap_or(*buffer))
        }
        Work::Transpose { src, stage, base, .. } => {
            format!("b{buffer} = b{} + f'(b{stage})^T b{src}", base.unwrap_or(*buffer))
        }
        Work::Apply { kernel, src, .. } => format!("b{buffer} = {kernel:?} of b{src}"),
        Work::Measure { .. } => format!("measures of b{buffer}"),
        Work::Norm { error, .. } => format!("norm of b{error} against b{buffer}"),
    }
}

impl Plan {
    /// What a run on so many `threads` would do. It is collective.
    pub fn summary(&mut self, threads: usize, ranks: &mut dyn Ranks) -> Summary {
        self.choose(threads, ranks);
        let (mut summary, mut most, mut computed) =
            (Summary { threads: self.division.threads(), ..Summary::default() }, [0; SIZED], 0);
        while let Some(sizes) = self.advance() {
            let Self { segment, tiling, parts, program, .. } = &*self;
            most = core::array::from_fn(|k| sizes[k].1.max(most[k]));
            for (_, count) in sizes.iter().filter(|(buffer, _)| matches!(buffer, Buffer::Spills)) {
                summary.spilled = summary.spilled.max(count.saturating_mul(self.problem.number));
            }
            let bricks = || {
                parts
                    .list
                    .iter()
                    .flat_map(|part| (0..).map_while(|k| tiling.brick_of(&part.cells, k)))
            };
            for task in segment.tasks.iter().filter(|task| task.is_evaluation()) {
                computed +=
                    bricks().map(|brick| volume(&tiling.region(&brick, task))).sum::<usize>();
            }
            let tile = bricks()
                .max_by_key(volume)
                .map_or([0; 3], |brick| self.decomposition.order.upright(lengths(&brick)));
            summary.passes += 1;
            if summary.passes == 1 || segment.evaluations > summary.depth {
                (summary.depth, summary.parts, summary.tile) =
                    (segment.evaluations, parts.list.len(), tile);
            }
            // Writing to a string cannot fail.
            _ = writeln!(
                summary.listing,
                "pass {}: {} parts, tiles of {tile:?}",
                summary.passes,
                parts.list.len()
            );
            for (buffer, placement) in tiling.placements.iter().enumerate() {
                let rim = match placement.map(|placement| placement.kind) {
                    Some(Use::Whole) => "",
                    Some(Use::Interior) => ", but for its rim",
                    _ => continue,
                };
                summary.direct = true;
                _ = writeln!(summary.listing, "    b{buffer} stays in its array{rim}");
            }
            for task in &segment.tasks {
                _ = writeln!(
                    summary.listing,
                    "    {}, margin {}, lag {}",
                    describe(task, &program.operands),
                    task.margin,
                    task.lag
                );
            }
        }
        let tasks = [&self.program.tasks, &self.last.0.tasks, &self.segment.tasks]
            .map(|tasks| tasks.capacity() * size_of::<Task>());
        let lists = tasks.iter().sum::<usize>()
            + size_of_val(&self.parts.list[..])
            + size_of_val(&self.parts.patches[..]);
        let least = self.program.evaluations * volume(&self.decomposition.own);
        let work = if least == 0 { 1.0 } else { computed as f64 / least as f64 };
        Summary {
            bytes: most
                .iter()
                .sum::<usize>()
                .saturating_mul(self.problem.number)
                .saturating_add(lists),
            work,
            pauses: self.program.pauses.len(),
            along: self.decomposition.order.turned([0, 1, 2])[2],
            ..summary
        }
    }
}
