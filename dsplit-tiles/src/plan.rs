//! The choices that are made for a program, and the memory that they need. They are kept, so that no step allocates.

use crate::boxes::volume;
use crate::cost::Model;
use crate::decomposition::Decomposition;
use crate::halo::Halo;
use crate::host::{Buffer, Ranks};
use crate::parts::{Parts, interior};
use crate::problem::{Division, Options, Problem};
use crate::program::Program;
use crate::segment::Segment;
use crate::tiling::Tiling;
use alloc::vec::Vec;
use core::ops::Range;

/// More than the programs that one run takes turns with.
const CHOICES: usize = 16;
/// The buffers whose sizes follow from a segment.
pub(crate) const SIZED: usize = 13;

#[derive(Clone, Copy)]
struct Choice {
    /// Tells programs apart. Two that it confuses still get right answers.
    program: [usize; 5],
    options: Options,
    threads: usize,
    depth: usize,
    division: Division,
    /// Whether all the memory for it has been had.
    reserved: bool,
}

/// What one thread keeps from step to step.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Worker {
    /// The addresses that its next block will touch.
    pub ahead: Vec<Range<usize>>,
    /// The chunks that it has done in pipelines.
    pub turns: usize,
    /// The first step whose result it has found not to be finite.
    pub broken: Option<usize>,
}

impl Worker {
    #[inline(always)]
    pub fn judge(&mut self, step: usize, finite: bool) {
        if !finite {
            self.broken = Some(self.broken.map_or(step, |first| first.min(step)));
        }
    }
}

/// How a program crosses a grid.
///
/// Set the problem and the options, [`decompose`](Self::decompose) the grid, and record the program. The plan can then
/// be [printed](Self::summary) with no kernel at all, or [run](Self::run).
#[derive(Default)]
pub struct Plan {
    /// The grid and its kernels.
    pub problem: Problem,
    /// The machine, and the user's choices.
    pub options: Options,
    /// The step.
    pub program: Program,
    pub(crate) decomposition: Decomposition,
    pub(crate) division: Division,
    /// The present pass over memory, and how it is cut up.
    pub(crate) segment: Segment,
    pub(crate) tiling: Tiling,
    pub(crate) parts: Parts,
    /// The halo of the arrays and the solution, and the halo of the coefficients.
    pub(crate) halos: [Halo; 2],
    /// Whether the second holds the present coefficients.
    pub(crate) has_coefficients: bool,
    pub(crate) workers: Vec<Worker>,
    #[cfg(feature = "threads")]
    pub(crate) marks: Vec<crate::pipeline::Mark>,
    /// The program that was last cut up, and whether that was as one segment which still stands.
    pub(crate) last: (Program, bool),
    /// The latest first.
    choices: [Option<Choice>; CHOICES],
}

impl Plan {
    /// Learns which box each process holds, where this one has so many `cells`. It is collective.
    ///
    /// `shape(all)` is the cells along each axis, if all processes together have so many.
    pub fn decompose(
        &mut self,
        ranks: &mut dyn Ranks,
        cells: usize,
        shape: &dyn Fn(usize) -> [usize; 3],
    ) {
        self.decomposition.gather(&self.problem, ranks, cells, shape);
        (self.choices, self.halos, self.last.1) = Default::default();
    }

    /// Notes that some process's coefficients have changed. All processes must call it.
    pub fn forget_coefficients(&mut self) {
        self.has_coefficients = false;
    }

    /// What was last learnt.
    pub fn decomposition(&self) -> &Decomposition {
        &self.decomposition
    }

    /// What the program would take in a single pass over memory, unless the user has limited the depth: its time in
    /// units of the model's own, and its bytes.
    pub fn estimate(&mut self, threads: usize) -> Option<(f64, usize)> {
        let Self { problem, options, program, decomposition: map, segment, tiling, last, .. } =
            self;
        last.1 = false;
        let whole =
            volume(&map.own) > 0 && options.depth.is_none_or(|depth| depth >= program.evaluations);
        whole.then(|| Model { problem, map, program, options, threads, segment, tiling }.whole())
    }

    /// Chooses the depth and the division, and goes to before the first segment. It is collective.
    pub(crate) fn choose(&mut self, threads: usize, ranks: &mut dyn Ranks) {
        let Self {
            problem, options, program, decomposition: map, segment, tiling, choices, ..
        } = self;
        let key = [
            program.tasks.len(),
            program.sums,
            program.evaluations,
            program.outputs.start,
            program.outputs.end,
        ];
        let place = choices.iter().position(|choice| {
            choice.is_some_and(|choice| choice.program == key && choice.options == *options)
        });
        choices[..=place.unwrap_or(CHOICES - 1)].rotate_right(1);
        let (known, cells, several) =
            (place.and(choices[0]), volume(&map.own), ranks.rank().is_some());
        let mut model = Model { problem, map, program, options, threads, segment, tiling };
        let mut best = |depth| if cells > 0 { model.choose(depth) } else { (1, Division::WHOLE) };
        let (depth, division) = match known {
            Some(known) if known.threads == threads => (known.depth, known.division),
            // Other ranks may have the threads that they had, and would not answer.
            Some(known) if several => (known.depth, best(Some(known.depth)).1),
            _ if several => {
                // All ranks take the depth of the one with the most cells.
                let mut vote = [(cells as u64) << 16 | best(options.depth).0.min(0xFFFF) as u64];
                ranks.most(&mut vote);
                let depth = vote[0] as usize & 0xFFFF;
                (depth, best(Some(depth)).1)
            }
            // Several steps are recorded only to share a pass.
            _ if program.checks > 0 => best(Some(program.evaluations)),
            _ => best(options.depth),
        };
        // Ranks reserve together, so one whose threads have changed cannot do so again.
        let reserved =
            known.is_some_and(|known| known.reserved && (several || known.threads == threads));
        choices[0] =
            Some(Choice { program: key, options: *options, threads, depth, division, reserved });
        segment.rewind(program, depth);
        self.division = division;
        self.last.0.remember(&self.program);
        self.last.1 = false;
    }

    /// Has `reserve` go through the segments of a choice that is new, and then goes back to before the first.
    pub(crate) fn once<E>(
        &mut self,
        reserve: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(choice @ Choice { reserved: false, .. }) = self.choices[0] {
            reserve(self)?;
            self.choices[0] = Some(Choice { reserved: true, ..choice });
            self.segment.rewind(&self.program, choice.depth);
        }
        Ok(())
    }

    /// Notes that some of its storage has been freed, so that the next run reserves it again. Call it on all ranks alike.
    pub fn forget_room(&mut self) {
        self.choices.iter_mut().flatten().for_each(|choice| choice.reserved = false);
        self.last.1 = false;
    }

    /// Whether the present segment is the whole program, and is cut up as it would be again.
    pub(crate) fn is_ready(&self, threads: usize) -> bool {
        let same = |choice: Choice| (choice.options, choice.threads) == (self.options, threads);
        self.last.1 && self.choices[0].is_some_and(same) && self.program.matches(&self.last.0)
    }

    /// Goes to the next segment that this process has work in, and cuts it up. Returns the numbers that it needs in each buffer.
    pub(crate) fn advance(&mut self) -> Option<[(Buffer, usize); SIZED]> {
        let Self {
            problem,
            options,
            program,
            decomposition: map,
            segment,
            tiling,
            parts,
            halos: [halo, _],
            ..
        } = self;
        let (division, cells) = (self.division, volume(&map.own));
        if cells == 0 || !segment.advance(program) {
            return None;
        }
        tiling.fit((problem, map), (segment, program), division, options);
        let inner = interior(map, segment.halo, program.reach, options.division.is_some());
        parts.cut((map, tiling), division, inner, segment.halo, segment.overwritten > 0);
        let slots = if map.blocks.is_empty() { 0 } else { segment.haloed.len() };
        let solved = usize::from(segment.given[1] && !map.blocks.is_empty());
        if slots + solved > 0 {
            halo.lay_out(map, segment.halo);
        }
        let saved = segment.overwritten * (parts.saved + division.groups * tiling.seam);
        let ([coming, going], [source, solution]) = (halo.cells, problem.operands());
        let sizes = [
            (Buffer::Rings, tiling.numbers(division), 1),
            (Buffer::Saved, saved, problem.fields),
            (Buffer::Spills, segment.spills * map.pitch(problem)[0], problem.fields),
            (Buffer::Inbox, slots * coming, problem.fields),
            (Buffer::Outbox, slots * going, problem.fields),
            (Buffer::SavedExtras, saved, problem.extras()),
            (Buffer::SpilledExtras, segment.spills * map.region.own, problem.extras()),
            (Buffer::ExtrasIn, slots * coming, problem.extras()),
            (Buffer::ExtrasOut, slots * going, problem.extras()),
            (Buffer::Source, map.stored, source),
            (Buffer::Solution, map.stored, solution),
            (Buffer::SolutionIn, solved * coming, solution),
            (Buffer::SolutionOut, solved * going, solution),
        ];
        Some(sizes.map(|(buffer, cells, fields)| (buffer, cells.saturating_mul(fields))))
    }
}
