//! Choosing a tiling: how deep a block is, how wide a brick, and then where each ring lies.

use crate::boxes::{lengths, pieces, volume};
use crate::decomposition::Decomposition;
use crate::memory::guards::GUARD;
use crate::memory::{HOMES, Ring, Rows};
use crate::placements::{Placement, Use};
use crate::problem::{Division, Options, Problem};
use crate::program::Program;
use crate::segment::Segment;
use crate::task::{COEFFICIENTS, REGISTERS, SOLUTION, SOURCE};
use crate::tiling::{LINE, SHARED, Tiling};
use core::array::from_fn;

/// The bytes of cells that pay for the start of a task, and the bytes in one field of a row that pay for the start of a strip.
const TASK: isize = 128 << 10;
const ROW: isize = 16 << 10;
/// The most kernel calls on one field of a cell, in a pass that mostly waits for memory.
const LIGHT: isize = 5;
/// Bytes of terms that wait for a reduction, in the level 1 cache.
const MEASURED: isize = 16 << 10;
/// The most evaluations that each have rings for their passes, in two and in three dimensions. More would crowd the cache.
const CARRIED: [usize; 2] = [5, 1];

/// An odd number of cache lines, so that neighbouring rows do not compete for the same sets.
fn staggered(bytes: isize, number: isize) -> isize {
    if LINE % number == 0 { (pieces(bytes, LINE) | 1) * LINE } else { bytes }
}

/// All that a tiling is fitted to.
struct Fit<'a> {
    problem: &'a Problem,
    map: &'a Decomposition,
    segment: &'a Segment,
    tile: Option<usize>,
    /// Bytes of the caches at levels 1 and 2, and of a number.
    first: isize,
    cache: isize,
    number: isize,
    members: isize,
    /// Whether one thread does all parts.
    is_alone: bool,
    /// Whether the part is as long as each axis, and its length along the problem's first.
    spans: [bool; 3],
    layers: isize,
}

impl Tiling {
    /// Fits the largest part of a division, to the caches or to a given tile.
    pub fn fit(
        &mut self,
        (problem, map): (&Problem, &Decomposition),
        (segment, program): (&Segment, &Program),
        Division { cuts, groups, members }: Division,
        &Options { tile, caches, small, .. }: &Options,
    ) {
        let (axes, number) = (problem.axes(), problem.number.max(1) as isize);
        let [first, cache] = caches.map(|bytes| bytes.min(1 << 27) as isize);
        (self.shape, self.widest) = (map.shape, program.widest);
        self.periods = from_fn(|axis| isize::from(map.periodic[axis]) * map.shape[axis]);
        self.part = from_fn(|axis| lengths(&map.own)[axis].div_ceil(cuts[axis]) as isize);
        self.resident = volume(&map.own).saturating_mul(problem.cell()) <= small;
        // A few long rows are cut as a plane's are.
        let few =
            members == 1 && self.part[2] / 16 > self.part[1] && self.part[2] * number > first / 4;
        self.across = if axes.len() == 3 && !few { 1 } else { 2 };
        // With more axes the next block lies in more places, and a long burst of prefetches would stall.
        self.strip = ((65536 >> axes.len()) / number).max(1);
        let (spans, layers) =
            (from_fn(|axis| self.part[axis] == map.shape[axis]), self.part[axes[0]]);
        let fit = Fit {
            problem,
            map,
            segment,
            tile,
            first,
            cache,
            number,
            members: members as isize,
            is_alone: groups * members == 1,
            spans,
            layers,
        };
        self.placements = crate::placements::choose((problem, map), program, segment, self.part[2]);
        self.lent = [Use::Copied, Use::Interior, Use::Whole].map(|least| {
            let uses = |placement: &Option<Placement>| {
                u32::from(placement.is_some_and(|placement| placement.kind >= least))
            };
            self.placements.iter().rev().fold(0, |bits, placement| bits << 1 | uses(placement))
        });
        fit.front(self);
        fit.brick(self);
        fit.chunk(self);
        fit.borders(self);
        fit.rings(self);
    }
}

impl Fit<'_> {
    fn fields(&self, buffer: usize) -> isize {
        (match buffer {
            COEFFICIENTS => self.problem.coefficient_fields(),
            SOURCE => self.problem.operands()[0],
            SOLUTION => self.problem.operands()[1],
            _ => self.problem.fields,
        }) as isize
    }

    /// The planes in the ring of a buffer, if so many are done at once.
    fn depth(&self, tiling: &Tiling, buffer: usize, block: isize) -> isize {
        let (&Tiling { widest, cyclic, endless: [endless, ..], .. }, halo) =
            (tiling, self.segment.halo);
        // Beyond an edge, ghosts are written ahead of the front.
        let ahead = if endless { 0 } else { widest };
        let all = self.layers + 2 * (widest + if endless || !self.spans[0] { halo } else { 0 });
        match self.segment.buffers[buffer].lags {
            Some(_) if self.problem.dimensions == 1 => 1,
            Some(_) if cyclic => self.layers,
            Some([first, oldest]) => (block + oldest - first + ahead).min(all),
            None => 0,
        }
    }

    /// The fields and the planes in each ring of a pass.
    fn passes(&self, tiling: &Tiling) -> impl Iterator<Item = [isize; 2]> + use<'_> {
        let (sets, batch) =
            (if tiling.carried { self.segment.evaluations.max(1) } else { 1 }, tiling.batch);
        (0..sets).flat_map(|_| self.problem.passes.windows(2)).map(move |pair| {
            let reach = pair[1].reach.iter().sum::<usize>() as isize;
            [pair[0].fields as isize, batch + self.problem.present()[0] * reach]
        })
    }

    /// Chooses how the front crosses the first axis.
    fn front(&self, tiling: &mut Tiling) {
        let &Self { problem, map, segment, layers, number, .. } = self;
        let &mut Tiling { widest, across, resident, part: [_, rows, cells], .. } = tiling;
        let (alone, passes) = (self.members == 1 && problem.dimensions > 1, problem.earlier());
        // Rings would hold most of a short axis anyway, and all of a small state costs little.
        let short = layers <= (if resident { 24 } else { 4 } * segment.halo).max(16);
        tiling.cyclic = alone && map.periodic[0] && self.spans[0] && layers >= widest && short;
        tiling.endless = from_fn(|axis| {
            map.periodic[axis]
                && (axis == problem.axes()[0] || !self.spans[axis])
                && !(axis == 0 && tiling.cyclic)
        });
        tiling.carried = alone
            && !passes.is_empty()
            && segment.evaluations <= CARRIED[usize::from(problem.dimensions == 3)]
            && !resident;

        // Passes that start afresh in each block need one that is deep enough to pay for that. In three
        // dimensions, a deep block also uses each plane many times while it is in the level 2 cache.
        let wanted = match (problem.dimensions, passes.is_empty()) {
            _ if tiling.carried => 1,
            (1, _) | (2, true) => 1,
            (2, _) => 16,
            (_, true) => (3 * widest * widest / 2).clamp(2, 24),
            _ => (4 * widest).clamp(8, 16),
        };
        // The cells of a plane in a brick whose rows have at most so many bytes.
        let plane = |bytes: isize| {
            rows * if across == 2 { cells.min(bytes / number).max(1) } else { cells }
        };
        // Small planes go several at once, which pays for their tasks. Rings stay a small share of a large state.
        let used =
            segment.buffers.iter().filter(|usage| usage.lags.is_some()).count().max(1) as isize;
        let share = |parts: isize| if resident { layers } else { 1 + layers / parts };
        let paying = TASK / plane(ROW).saturating_mul(problem.cell() as isize).max(1);
        // The planes of a turned tile may lie within each other, and are then loaded together.
        let is_whole = (map.strides[0] < map.strides[2] && layers <= 128)
            || ((resident || tiling.cyclic)
                && !passes.is_empty()
                && !tiling.carried
                && across == 1);
        tiling.block = match alone && self.tile.is_none() {
            true if is_whole => layers + 2 * segment.trail(),
            // A gradient holds many states, so its rings may be a larger share of one.
            true if problem.transposed => wanted.max(paying / 2).min(share(16)),
            true => wanted.min(share(16)).max(paying.min(share(64 * used))),
            false => wanted.min(share(16)),
        };
        let passed = passes.iter().map(|pass| pass.fields as isize).sum::<isize>();
        tiling.batch = (self.cache / 8 / (passed * number * plane(ROW / 4)).max(1))
            .clamp(1, tiling.block.min(32));
    }

    fn brick(&self, tiling: &mut Tiling) {
        let &Self {
            problem,
            segment: &Segment { halo, ref buffers, .. },
            cache,
            number,
            members,
            ..
        } = self;
        let &mut Tiling { widest, across, resident, part: [_, rows, cells], .. } = tiling;
        // A buffer that stays in its array hardly touches its ring, which then takes no cache. The ring still takes memory, and that
        // counts on a line, or where each of many threads has one.
        let is_free = |buffer: usize| {
            self.is_alone
                && problem.dimensions > 1
                && buffer < HOMES
                && tiling.lent[1] >> buffer & 1 == 1
        };
        // The bytes that all rings hold for one cell of a plane.
        let held = (0..buffers.len())
            .filter(|&buffer| !is_free(buffer))
            .map(|buffer| [self.fields(buffer), self.depth(tiling, buffer, tiling.block)]);
        let column = number
            * held
                .chain(self.passes(tiling))
                .map(|[fields, planes]| fields * planes)
                .sum::<isize>()
                .max(1);
        let (length, state) =
            (tiling.part[across], tiling.part.iter().product::<isize>() * problem.cell() as isize);
        // What the cache would like, and the least that keeps the overlap and the cost of a task small.
        let (cached, least) = match across {
            _ if problem.dimensions == 1 => {
                let room =
                    if resident { cache / 2 } else { (cache / 2).min((state / 32).max(64 << 10)) };
                // A tile in the level 1 cache is faster, if it is long enough to pay for its tasks and its halo.
                let near = self.first * 3 / 4 / column;
                let pays = !resident && near >= (48 * halo).max(ROW / 2 / number);
                (if pays { near.min(room / column) } else { room / column }, (8 * halo).max(32))
            }
            _ if resident && members == 1 && length <= 1024 => (length, length),
            2 => {
                let rows = rows + 2 * problem.present()[1] * widest;
                // Whole rows are one stream, which is worth more to a pass that waits for memory.
                let room = if self.segment.streaming { 2 * cache } else { cache * 5 / 8 };
                // A kernel that is given rows costs more to call. Long rows also serve a pass that has little to do between two trips to memory.
                let work = (self.segment.evaluations * problem.fields * problem.passes.len()).max(1)
                    as isize;
                let paying = if problem.upright || problem.sets.is_some() {
                    ROW
                } else {
                    (LIGHT * ROW / work).clamp(ROW / 4, ROW)
                };
                (room / column / rows, (8 * halo).max(paying / number / rows))
            }
            _ => {
                let room =
                    if members > 1 { SHARED * members } else { SHARED.min((state / 8).max(cache)) };
                (room / (column * cells) - 2 * halo, if tiling.carried { 4 } else { 8 } * halo)
            }
        };
        let bricks = pieces(length, cached.max(1)).min(length / least.max(1)).max(1);
        let lanes = if across == 2 { (LINE / number).max(1) } else { 1 };
        let even = lanes * pieces(pieces(length, bricks), lanes);
        tiling.brick =
            self.tile.map_or(even, |tile| tile.min(length as usize) as isize).min(length);
    }

    fn chunk(&self, tiling: &mut Tiling) {
        let (&Self { segment, members, layers, .. }, widest) = (self, tiling.widest);
        let planes = if tiling.cyclic { layers } else { tiling.block.min(layers) + 2 * widest };
        let row = planes * self.number * tiling.part[2] * (2 * self.fields(1)).max(1);
        let rows = (self.cache / 2 / row - 2 * widest).max(6 * widest).max(16);
        let is_chunked =
            tiling.across == 1 && 2 * rows <= tiling.brick && !tiling.carried && !tiling.resident;
        (tiling.chunk, tiling.pipeline) = (Some(rows).filter(|_| is_chunked), [0; 3]);
        if members > 1 {
            let open = isize::from(
                self.map.periodic[1] || !self.spans[1] || tiling.brick < tiling.part[1],
            );
            let last = segment.tasks.iter().map(|task| open * task.margin + task.lag).max();
            let all = open * segment.halo + tiling.brick + last.unwrap_or(0);
            let each = (pieces(all, members) / rows).max(1);
            let chunk = pieces(all, each * members);
            let span = pieces(segment.trail() + 2 * widest, chunk);
            tiling.pipeline =
                [pieces(all, chunk), span, pieces(span, each) + 1].map(|count| count as usize);
            tiling.chunk = Some(chunk);
        }
    }

    /// Works out what lies around a brick.
    fn borders(&self, tiling: &mut Tiling) {
        let (&Self { map, spans, segment: &Segment { halo, .. }, .. }, across) =
            (self, tiling.across);
        let cut = tiling.brick < tiling.part[across];
        tiling.endless[across] |= map.periodic[across] && (cut || tiling.chunk.is_some());
        tiling.folds =
            from_fn(|axis| tiling.endless[axis] && spans[axis] && map.shape[axis] >= 2 * halo);
        tiling.pad = from_fn(|axis| {
            let open = tiling.endless[axis] || !spans[axis] || (axis == across && cut);
            tiling.widest + if open { halo } else { 0 }
        });
        let face = tiling.part.iter().product::<isize>() / tiling.part[across];
        tiling.seam = if cut { (halo * face) as usize } else { 0 };
    }

    fn rings(&self, tiling: &mut Tiling) {
        let (&Self { problem, segment, number, .. }, present) = (self, self.problem.present());
        let [_, rows, cells] = from_fn(|axis| {
            let length = if axis == tiling.across { tiling.brick } else { tiling.part[axis] };
            length + 2 * present[axis] * tiling.pad[axis]
        });
        let (stride, before) = (staggered(cells * number, number), tiling.pad[2]);
        tiling.rows = Rows { number: problem.number as isize, stride, cells, before, present };
        // The first cell of a row is aligned, so its pad lies before that.
        let (flat, mut ends) = (tiling.rows.is_flat(), [staggered(before * number, number); 2]);
        // Each field has the room for `most` planes, so that registers are laid out alike.
        let mut ring = |private: bool, rows: isize, [fields, depth, most]: [isize; 3]| {
            let field = staggered(if flat { most } else { rows } * stride, number);
            let plane = if flat { stride } else { staggered(fields * field, number) };
            let (end, fields) =
                (&mut ends[usize::from(private)], if depth > 0 { fields } else { 0 });
            let size = if flat { fields * field } else { depth * plane };
            let start = core::mem::replace(end, *end + size + GUARD * number);
            Ring { start, plane, field, depth, fields, rows, private }
        };
        let mut rings = core::mem::take(&mut tiling.rings);
        let depth =
            |buffer| self.depth(tiling, buffer, tiling.block * (1 + tiling.pipeline[2] as isize));
        let (buffers, own) = (
            0..segment.buffers.len(),
            tiling.chunk.map_or(rows, |chunk| chunk + 2 * tiling.widest),
        );
        let most = buffers.clone().map(depth).max().unwrap_or(0);
        rings.clear();
        rings.extend(buffers.clone().map(|buffer| {
            let (fields, depth) = (self.fields(buffer), depth(buffer));
            ring(false, rows, [fields, depth, if fields > 1 { most } else { depth }])
        }));
        rings.extend(
            self.passes(tiling).map(|[fields, depth]| ring(true, own, [fields, depth, depth])),
        );
        let extras = rings.len();
        if problem.region.is_some() {
            let fields = problem.extras() as isize;
            rings.extend(buffers.map(|buffer| {
                let depth = if buffer < REGISTERS { 0 } else { depth(buffer) };
                ring(false, rows, [fields, depth, most])
            }));
            rings.push(ring(true, own, [problem.fields as isize + fields, 1, 1]));
        }
        let measures = problem.totals.max(problem.reductions).max(problem.waves.into());
        let all = tiling.part.iter().product::<isize>();
        let measured = (MEASURED / number / measures.max(1) as isize).min(all / 8).max(1);
        let rows = if measures > 0 { pieces(before + measured, cells) } else { 1 };
        rings.push(ring(true, if flat { 1 } else { rows }, [measures as isize, 1, rows]));
        (tiling.rings, tiling.bytes, tiling.extras, tiling.measured) =
            (rings, ends, extras, measured);
    }
}
