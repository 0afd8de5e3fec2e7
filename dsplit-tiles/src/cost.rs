//! The cost model that chooses how deep a segment is, and how threads share a process's block.
//!
//! A choice is scored by its time multiplied by a price for the memory that it holds. No choice may hold
//! much more than plain sweeps would. Times are in kernel calls, for a kernel of a few operations.

use crate::boxes::{lengths, pieces, volume};
use crate::decomposition::Decomposition;
use crate::parts::{Part, ROW};
use crate::placements::Use;
use crate::problem::{Division, Options, Problem};
use crate::program::Program;
use crate::segment::Segment;
use crate::task::Work;
use crate::tiling::{SHARED, Tiling};
use core::array::from_fn;

/// Moving a cell to or from a whole array.
const MOVE: f64 = 1.0;
/// Waiting for all threads, for a neighbour in a pipeline, and for other processes.
const JOIN: f64 = 500.0;
const TURN: f64 = 1000.0;
const EXCHANGE: f64 = 20_000.0;
/// The gain in speed that a second state must bring.
const PRICE: f64 = 2.5;
/// Bytes that are too few to count.
const LITTLE: f64 = (16 << 20) as f64;
/// States that may be held besides those of plain sweeps.
const SPARE: f64 = 0.06;

pub struct Model<'a> {
    pub problem: &'a Problem,
    pub map: &'a Decomposition,
    pub program: &'a Program,
    pub options: &'a Options,
    pub threads: usize,
    /// Room in which the model tries out segments and tilings.
    pub segment: &'a mut Segment,
    pub tiling: &'a mut Tiling,
}

/// What the segments of one depth come to, besides the widest of them.
#[derive(Clone, Copy)]
struct Rest {
    spills: usize,
    /// The segments that have no evaluation.
    passes: usize,
    /// The most bytes that may be held, besides the program's arrays.
    allowed: f64,
}

fn prime_factors(mut number: usize) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let is_prime = |&factor: &usize| (2..factor).all(|k| factor % k != 0);
        let largest = (2..=number).rev().filter(|&k| number.is_multiple_of(k)).find(is_prime)?;
        number /= largest;
        Some(largest)
    })
}

fn halvings(from: usize) -> impl Iterator<Item = usize> {
    core::iter::successors(Some(from), |&last| (last > 1).then(|| last.div_ceil(2)))
}

impl Model<'_> {
    fn state(&self) -> f64 {
        volume(&self.map.own) as f64 * self.problem.cell() as f64
    }

    /// The time of the kernel calls alone, on so many threads.
    fn ideal(&self, threads: usize) -> f64 {
        let weight: f64 = self.problem.passes.iter().map(|&pass| self.problem.weight(pass)).sum();
        weight * (self.program.evaluations.max(1) * volume(&self.map.own)) as f64 / threads as f64
    }

    /// The best depth and division. A depth that is `given` stands.
    pub fn choose(&mut self, given: Option<usize>) -> (usize, Division) {
        let whole = self.program.evaluations.max(1);
        let registers = self.cut(1, 0.0).spills.max(1) as f64;
        let allowed = (registers * self.state() + (SPARE * self.state()).max(SHARED as f64 * 0.75))
            .max(LITTLE);
        let mut best = (f64::INFINITY, whole, Division::WHOLE);
        for depth in halvings(given.unwrap_or(whole).min(whole)) {
            let rest = self.cut(depth, allowed);
            let (score, division) = self.divide(rest);
            if score < best.0 {
                best = (score, depth, division);
            }
            // More passes could not do better than this.
            if given.is_some()
                || !self.program.pauses.is_empty()
                || best.0 < PRICE * self.ideal(self.threads)
            {
                break;
            }
        }
        (best.1, best.2)
    }

    /// The time and the bytes of the whole program in one pass.
    pub fn whole(&mut self) -> (f64, usize) {
        let rest = self.cut(self.program.evaluations.max(1), f64::INFINITY);
        let (_, division) = self.divide(rest);
        let [time, bytes] = self.needs(division, rest);
        (time, bytes as usize)
    }

    /// Makes the segment the widest one of this depth.
    fn cut(&mut self, depth: usize, allowed: f64) -> Rest {
        let (segment, mut widest, mut passes) = (&mut *self.segment, Default::default(), 0);
        segment.rewind(self.program, depth);
        let mut count = 0;
        while segment.advance(self.program) {
            count += 1;
            passes += usize::from(segment.evaluations == 0);
            let used = segment.buffers.iter().filter(|usage| usage.lags.is_some()).count();
            let halo = segment.halo as usize;
            widest =
                (segment.overwritten * halo, halo * used, segment.evaluations, count).max(widest);
        }
        let spills = segment.spills;
        segment.rewind(self.program, depth);
        (0..widest.3).for_each(|_| _ = segment.advance(self.program));
        Rest { spills, passes, allowed }
    }

    fn divide(&mut self, rest: Rest) -> (f64, Division) {
        let lengths = lengths(&self.map.own);
        if let Some(Division { cuts, members, .. }) = self.options.division {
            let (cuts, members) = (
                from_fn(|axis| cuts[axis].clamp(1, lengths[axis])),
                members.clamp(1, self.threads),
            );
            let members = if self.problem.present()[1] == 1 { members } else { 1 };
            return (0.0, Division { cuts, groups: self.threads / members, members });
        }
        let mut best = (f64::INFINITY, Division::WHOLE);
        for threads in halvings(self.threads) {
            if best.0 <= self.ideal(threads) {
                break;
            }
            let most = if self.problem.present()[1] == 1 { threads } else { 1 };
            for members in (1..=most).filter(|&members| threads.is_multiple_of(members)) {
                let mut division = Division { cuts: [1; 3], groups: threads / members, members };
                for factor in prime_factors(division.groups) {
                    division =
                        self.finer(division, factor, rest).map_or(division, |(_, finer)| finer);
                }
                let mut found = (self.score(division, rest), division);
                // More parts even out the threads' work, and need smaller rings.
                while let Some(finer) =
                    self.finer(found.1, 2, rest).filter(|finer| finer.0 < 0.97 * found.0)
                {
                    found = finer;
                }
                if found.0 < best.0 {
                    best = found;
                }
            }
        }
        (best.0, Division { groups: best.1.groups.min(best.1.parts()), ..best.1 })
    }

    /// The best way to have `factor` times the parts.
    fn finer(&mut self, division: Division, factor: usize, rest: Rest) -> Option<(f64, Division)> {
        let lengths = lengths(&self.map.own);
        let along = |axis: usize| {
            let mut finer = division;
            finer.cuts[axis] = (division.cuts[axis] * factor).min(lengths[axis]);
            (finer != division).then(|| (self.score(finer, rest), finer))
        };
        (0..3).filter_map(along).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn score(&mut self, division: Division, rest: Rest) -> f64 {
        let [time, bytes] = self.needs(division, rest);
        let excess = bytes / rest.allowed - 1.0;
        let penalty = if excess > 0.0 { 1e3 * (1.0 + 1e3 * excess) } else { 1.0 };
        time * (1.0 + (PRICE - 1.0) * bytes / self.state().max(LITTLE)) * penalty
    }

    /// The time of the whole program, and its bytes.
    fn needs(&mut self, division: Division, rest: Rest) -> [f64; 2] {
        let division = Division { groups: division.groups.min(division.parts()), ..division };
        self.tiling.fit(
            (self.problem, self.map),
            (self.segment, self.program),
            division,
            self.options,
        );
        let Self { map, segment, tiling, .. } = &*self;
        let (own, cells) = (lengths(&map.own), volume(&map.own) as f64);
        let saved = (0..3).map(|axis| {
            let sides = match map.wraps(&map.own, axis) && tiling.endless[axis] {
                true => 2 * division.cuts[axis] - usize::from(tiling.folds[axis]),
                false => 2 * (division.cuts[axis] - 1),
            };
            own[axis] as f64 + sides as f64 * segment.halo as f64
        });
        let saved = segment.overwritten as f64 * (saved.product::<f64>() - cells);
        let remote = segment.haloed.len() as f64
            * (volume(&map.surroundings(&map.own, segment.halo)) as f64 - cells);
        let seams = (segment.overwritten * division.groups * tiling.seam) as f64;
        let lists = division.parts().next_power_of_two() * size_of::<Part>();
        let bytes = (tiling.numbers(division) * self.problem.number + lists) as f64
            + (saved + seams + 2.0 * remote + rest.spills as f64 * cells)
                * self.problem.cell() as f64;

        let threads = division.threads() as f64;
        let waits = (threads > 1.0) as u8 as f64 * JOIN + (remote > 0.0) as u8 as f64 * EXCHANGE;
        let once = self.parts_time(division) + 2.0 * MOVE * (saved / threads + remote) + waits;
        let repeats = self.program.evaluations.max(1) as f64 / segment.evaluations.max(1) as f64;
        [repeats * once + rest.passes as f64 * 3.0 * MOVE * cells / threads, bytes]
    }

    /// The time that the groups spend on the segment, for which the tiling has been fitted.
    fn parts_time(&self, division: Division) -> f64 {
        let Self { problem, map, segment, tiling, .. } = self;
        let (across, reach) = (tiling.across, self.program.reach);
        let bricks = pieces(tiling.part[across], tiling.brick) as f64;
        // A part's cells with this much more at each cut, and so many for each row's start.
        let grown = |more: isize, row: f64| {
            let length = |axis: usize| {
                let ends = match tiling.endless[axis] {
                    true => 1.0,
                    false => 1.0 - tiling.part[axis] as f64 / map.shape[axis] as f64,
                };
                let pieces = if axis == across { bricks } else { 1.0 };
                tiling.part[axis] as f64
                    + (ends + pieces - 1.0) * more as f64
                    + if axis == 2 { pieces * row } else { 0.0 }
            };
            length(0) * length(1) * length(2)
        };
        let stays = |buffer: usize| matches!(tiling.placements.get(buffer), Some(Some(placement)) if placement.kind != Use::Copied);
        let moves = segment.tasks.iter().map(|task| match task.work {
            Work::Load(_)
            | Work::LoadGiven
            | Work::StoreSource
            | Work::Store(_)
            | Work::Keep(_) => {
                // A cell that stays in its array still crosses memory.
                grown(2 * task.margin, ROW) * if stays(task.buffer) { 0.5 } else { 1.0 }
            }
            _ => 0.0,
        });
        // Rows that lie apart are not prefetched.
        let scattered = if across == 1 && division.cuts[2] > 1 { 2.0 } else { 1.0 };
        // An earlier pass is wanted further out, and again for each block and chunk unless it is carried.
        let (halo, mut calls) = ((segment.halo - reach).max(0), 0.0);
        for (number, &pass) in problem.passes.iter().enumerate() {
            let wider =
                Problem::together(&problem.passes[number + 1..]).iter().sum::<isize>() as f64;
            let block =
                if tiling.carried { tiling.part[0] } else { tiling.block.min(tiling.part[0]) };
            let mut lengths = [block, tiling.part[1], tiling.part[2]];
            lengths[across] = tiling.chunk.unwrap_or(tiling.brick);
            let again: f64 =
                problem.axes().iter().map(|&axis| 1.0 + wider / lengths[axis] as f64).product();
            calls += segment.evaluations as f64 * problem.weight(pass) * again * grown(halo, ROW);
        }
        // Rings that outgrow the cache cross memory as whole registers would.
        let members = division.members as f64;
        let bytes = tiling.bytes[0] as f64 / members + tiling.bytes[1] as f64;
        let outgrown = (bytes / SHARED as f64 - 1.5).clamp(0.0, problem.passes.len() as f64);
        let part =
            (calls * (1.0 + 0.5 * outgrown) + MOVE * scattered * moves.sum::<f64>()) / members;

        let rounds = division.parts().div_ceil(division.groups) as f64;
        let Some(chunk) = tiling.chunk.filter(|_| division.members > 1) else {
            // A fast thread can take parts from a slow one, but not the last.
            return part * (rounds + if division.groups > 1 { 0.1 } else { 0.0 });
        };
        // A pipeline fills and drains, and the rows between two chunks pass from cache to cache.
        let blocks = pieces(tiling.part[0] + 2 * segment.halo, tiling.block) as f64;
        let passed = (segment.trail() as f64 / chunk as f64).min(1.0);
        let busy = members / members.min(tiling.pipeline[0] as f64);
        rounds
            * ((part * busy * (1.1 + 0.1 * passed) + bricks * blocks * TURN)
                * (1.0 + (members - 1.0) / blocks)
                + bricks * JOIN)
    }
}
