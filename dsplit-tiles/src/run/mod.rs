//! Running a plan: for each segment, halos from other processes, shells, and parts for the threads.
//!
//! No two threads use one cell at once. A part stores only its own cells, and reads any other that is stored to from
//! a copy that was made before. Each group has rings of its own, and `pipeline` orders the threads within it.

mod copies;
mod flow;
mod ghosts;
mod homes;
mod region;
mod stage;
mod threads;
mod transfer;
mod wavefront;

use crate::boxes::{Block, volume};
use crate::decomposition::Decomposition;
use crate::halo::Halo;
use crate::host::{Arithmetic, Buffer, Kernels, Ranks, Storage, Threads, Way};
use crate::memory::{Array, HOMES, Home, Span};
use crate::parts::Parts;
use crate::plan::{Plan, Worker};
use crate::problem::{Division, Problem};
use crate::program::{Pause, Program};
use crate::segment::Segment;
use crate::tiling::Tiling;
use copies::Copies;
use core::cell::Cell;

/// All that a plan runs on.
pub struct Host<'a> {
    /// The user's closures.
    pub kernels: &'a dyn Kernels,
    /// All else that needs to know the numbers.
    pub arithmetic: &'a dyn Arithmetic,
    /// This process's cells of each of the program's arrays, and the extra fields of the cells in the region.
    pub arrays: [&'a [Array<'a>]; 2],
    /// Its coefficients, if the problem has any, as numbers or else as one field of all their bytes.
    pub coefficients: Option<Array<'a>>,
    /// Who does the work.
    pub threads: &'a dyn Threads,
}

/// What a run found, and what it took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// The first of the program's steps whose result is not finite in this process.
    pub broken: Option<usize>,
    /// The most evaluations in one pass over memory.
    pub depth: usize,
    /// Passes over memory.
    pub passes: usize,
    /// Threads that had work.
    pub threads: usize,
    /// Times that they all waited for each other.
    pub joins: usize,
    /// Chunks that were done in pipelines.
    pub turns: usize,
    /// Halos that were sent.
    pub messages: usize,
    /// The bytes in them.
    pub bytes_sent: usize,
    /// Cells that were done before all halos had been waited for.
    pub overlapped: usize,
    /// What the program now waits for, unless it has ended.
    pub paused: Option<Pause>,
    /// The pauses so far.
    pub pauses: usize,
}

/// The bytes that could not be had, in this process or another. No array has been changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoRoom(pub usize);

/// What is said if a buffer cannot grow once a run has begun. Its first run has had all the large ones.
const LATE: &str = "the tile engine is out of memory";

/// Where the registers are while they are not in a tile.
struct Memory<'a> {
    arrays: &'a [Array<'a>],
    spills: Array<'a>,
    /// The cells from one spill to the next, and the cells before the first.
    cells: [usize; 2],
    /// The shells of all parts, and then the seams of all groups.
    saved: Array<'a>,
    /// What other processes have sent, and the room for what goes to them.
    remote: Copies<'a>,
    outbox: Array<'a>,
}

/// One segment under way: what every thread is told of it.
struct Traversal<'a> {
    host: &'a Host<'a>,
    problem: &'a Problem,
    map: &'a Decomposition,
    program: &'a Program,
    segment: &'a Segment,
    tiling: &'a Tiling,
    parts: &'a Parts,
    division: Division,
    /// A thread takes its own for as long as it is on a part.
    workers: &'a [Cell<Worker>],
    #[cfg(feature = "threads")]
    marks: &'a [crate::pipeline::Mark],
    rings: Span<'a>,
    /// The memory of whole cells, and the memory of extra fields.
    memory: [Memory<'a>; 2],
    /// The coefficients and the solution, each with what other processes have sent of it.
    given: [(Array<'a>, Copies<'a>); 2],
    source: Array<'a>,
    /// The array of each buffer that has a placement.
    homes: [Option<Home<'a>>; HOMES],
    /// Counted by the one thread that starts each.
    joins: Cell<usize>,
}

/// Starts the messages of one array, whose cells have so many bytes.
#[allow(unsafe_code)]
fn post(
    ranks: &mut dyn Ranks,
    halo: &Halo,
    urgent: &Block,
    boxes: [Span<'_>; 2],
    (slot, cell): (usize, usize),
) {
    for (way, rank, cells) in halo.messages(urgent) {
        let side = usize::from(matches!(way, Way::Out));
        let first = slot * halo.cells[side];
        // SAFETY: a caller of `run` promises plain data. Both callers here wait for all messages before they return, and
        // meanwhile read only those that have been waited for. A rank that panics ends the job.
        unsafe {
            ranks.post(
                way,
                rank,
                boxes[side].part((first + cells.start) * cell..(first + cells.end) * cell),
            )
        };
    }
}

impl Plan {
    /// Goes to the next segment, and makes room for it.
    fn next(&mut self, storage: &mut dyn Storage) -> Result<bool, NoRoom> {
        let Some(sizes) = self.advance() else { return Ok(false) };
        for (buffer, numbers) in sizes {
            if numbers > 0 && !storage.resize(buffer, numbers) {
                return Err(NoRoom(numbers.saturating_mul(self.problem.number).max(1)));
            }
        }
        self.workers.resize_with(self.workers.len().max(self.division.threads()), Worker::default);
        for Worker { ahead, .. } in &mut self.workers {
            ahead.clear();
            ahead.reserve(
                self.segment.streams.len() * self.tiling.runs() * self.problem.fields.max(1),
            );
        }
        #[cfg(feature = "threads")]
        self.marks.resize_with(
            self.marks.len().max(self.division.groups * self.tiling.pipeline[0]),
            Default::default,
        );
        Ok(true)
    }

    /// Allocates all that a run on so many `threads` will need. It is collective.
    ///
    /// # Errors
    ///
    /// If any process lacks the memory.
    pub fn reserve(
        &mut self,
        threads: usize,
        ranks: &mut dyn Ranks,
        storage: &mut dyn Storage,
    ) -> Result<(), NoRoom> {
        self.choose(threads, ranks);
        self.once(|plan| {
            let last =
                core::iter::repeat_with(|| plan.next(storage)).find(|more| *more != Ok(true));
            let mut lacking = [last.and_then(Result::err).map_or(0, |NoRoom(bytes)| bytes as u64)];
            ranks.most(&mut lacking);
            if lacking == [0] { Ok(()) } else { Err(NoRoom(lacking[0] as usize)) }
        })
    }

    /// Runs the program up to its next pause or its end: from its start, or from where it gave the `earlier` counts. It is collective.
    ///
    /// # Errors
    ///
    /// As for [`reserve`](Self::reserve).
    ///
    /// # Safety
    ///
    /// The arrays, the coefficients and the storage must hold what the kernels and the arithmetic take, as the problem
    /// describes it. Nothing of the plan may have changed since any `earlier` counts. With several threads, those two must be safe to call from all of
    /// them at once. With several ranks, the numbers must be plain data, and a panic must end the process.
    #[allow(unsafe_code)]
    pub unsafe fn run(
        &mut self,
        host: &Host<'_>,
        ranks: &mut dyn Ranks,
        storage: &mut dyn Storage,
        earlier: Option<Counts>,
    ) -> Result<Counts, NoRoom> {
        assert!(host.arrays[0].len() == self.program.outputs.end, "the program has its arrays");
        let threads = host.threads.count();
        let mut ready = earlier.is_none() && self.is_ready(threads);
        if earlier.is_none() {
            if !ready {
                self.reserve(threads, ranks, storage)?;
            }
            self.workers.iter_mut().for_each(|worker| (worker.turns, worker.broken) = (0, None));
        }
        let mut counts =
            earlier.unwrap_or(Counts { threads: self.division.threads(), ..Counts::default() });
        // A process with no cells has no segments, but it has the pauses.
        let pause = self.program.pauses.get(counts.pauses).copied();
        while core::mem::take(&mut ready)
            || (pause.is_none_or(|(place, _)| self.segment.next < place)
                && self.next(storage).expect(LATE))
        {
            if ranks.rank().is_some() {
                self.fetch(host, ranks, storage);
            }
            self.traverse(host, ranks, storage, &mut counts);
        }
        self.last.1 = counts.passes == 1 && self.program.pauses.is_empty();
        Ok(Counts {
            broken: self.workers.iter().filter_map(|worker| worker.broken).min(),
            turns: self.workers.iter().map(|worker| worker.turns).sum(),
            paused: pause.map(|(_, pause)| pause),
            pauses: counts.pauses + usize::from(pause.is_some()),
            ..counts
        })
    }

    /// Fetches the solution around this process's box if the segment reads it, and the coefficients unless it has them.
    fn fetch(&mut self, host: &Host<'_>, ranks: &mut dyn Ranks, storage: &mut dyn Storage) {
        let Self { problem, decomposition: map, segment, halos: [halo, surround], .. } = self;
        let mut exchange =
            |halo: &Halo, array: &Array<'_>, boxes: [Span<'_>; 2], [fields, number]: [usize; 2]| {
                let outbox = Array::new(boxes[1], fields, number);
                (0..halo.going.len())
                    .for_each(|piece| halo.pack(map, (piece, false), (array, 0), (&outbox, 0)));
                post(ranks, halo, &map.own, boxes, (0, fields * number));
                ranks.wait(true);
            };
        if segment.given[1] {
            let ([.., solution, coming, going, _, _], fields) =
                (storage.spans(), problem.operands()[1]);
            exchange(
                halo,
                &Array::new(solution, fields, problem.number),
                [coming, going],
                [fields, problem.number],
            );
        }
        let is_short = surround.width() < segment.halo || !self.has_coefficients;
        if let (Some(given), Some(bytes), true) =
            (&host.coefficients, problem.coefficients, segment.given[0] && is_short)
        {
            surround.lay_out(map, surround.width().max(segment.halo));
            for (buffer, cells) in
                [Buffer::Coefficients, Buffer::CoefficientsOut].into_iter().zip(surround.cells)
            {
                assert!(
                    storage.resize(buffer, (cells * bytes).div_ceil(problem.number.max(1))),
                    "{LATE}"
                );
            }
            let [.., coming, going] = storage.spans();
            exchange(surround, given, [coming, going], given.cell());
            storage.resize(Buffer::CoefficientsOut, 0);
            self.has_coefficients = true;
        }
    }

    /// Does the present segment.
    fn traverse(
        &mut self,
        host: &Host<'_>,
        ranks: &mut dyn Ranks,
        storage: &mut dyn Storage,
        counts: &mut Counts,
    ) {
        let Self {
            problem,
            decomposition: map,
            program,
            segment,
            tiling,
            parts,
            halos: [halo, surround],
            ..
        } = self;
        let (spans, fields, [source, solution]) =
            (storage.spans(), [problem.fields, problem.extras()], problem.operands());
        let array =
            |buffer: Buffer, fields| Array::new(spans[buffer as usize], fields, problem.number);
        let remote = |buffer, fields| Copies {
            array: array(buffer, fields),
            cells: halo.cells[0],
            patches: &halo.coming,
        };
        let buffers = [
            [Buffer::Saved, Buffer::Spills, Buffer::Inbox, Buffer::Outbox],
            [Buffer::SavedExtras, Buffer::SpilledExtras, Buffer::ExtrasIn, Buffer::ExtrasOut],
        ];
        let [pitch, skew] = map.pitch(problem);
        let memory = |kind: usize, cells| {
            let ([saved, spills, inbox, outbox], fields) = (buffers[kind], fields[kind]);
            let [saved, outbox] = [array(saved, fields), array(outbox, fields)];
            let spills = match kind {
                0 => Array::by_field(spans[spills as usize], fields, problem.number, pitch),
                _ => array(spills, fields),
            };
            Memory {
                arrays: host.arrays[kind],
                spills,
                cells,
                saved,
                remote: remote(inbox, fields),
                outbox,
            }
        };
        let [count, number] = host.coefficients.map_or([1, 0], |given| given.cell());
        let around = Array::new(spans[Buffer::Coefficients as usize], count, number);
        let mut pass = Traversal {
            host,
            problem,
            map,
            program,
            segment,
            tiling,
            parts,
            division: self.division,
            workers: Cell::from_mut(&mut self.workers[..]).as_slice_of_cells(),
            #[cfg(feature = "threads")]
            marks: &self.marks,
            rings: spans[Buffer::Rings as usize].aligned(),
            memory: [memory(0, [pitch * problem.fields, skew]), memory(1, [map.region.own, 0])],
            given: [
                (
                    host.coefficients.unwrap_or(around),
                    Copies { array: around, cells: 0, patches: &surround.coming },
                ),
                (array(Buffer::Solution, solution), remote(Buffer::SolutionIn, solution)),
            ],
            source: array(Buffer::Source, source),
            homes: [None; HOMES],
            joins: Cell::new(0),
        };
        pass.find_homes();
        let slots = if ranks.rank().is_some() { segment.haloed.len() } else { 0 };
        pass.save(Some(&*halo).filter(|_| slots > 0));
        for ([.., inbox, outbox], fields) in
            buffers.into_iter().zip(fields).filter(|&(_, fields)| fields > 0)
        {
            let boxes = [spans[inbox as usize], spans[outbox as usize]];
            (0..slots).for_each(|slot| {
                post(ranks, halo, &parts.urgent, boxes, (slot, fields * problem.number))
            });
            counts.messages += slots * halo.neighbours();
            counts.bytes_sent += slots * halo.cells[1] * fields * problem.number;
        }
        ranks.wait(false);
        // The interior reads only what was urgent.
        let (interior, rim) = parts.list.split_at(parts.interior);
        match slots > 0 && pass.division.threads() > 1 {
            true => host.threads.beside(&|| pass.run(interior), &mut || ranks.wait(true)),
            false => pass.run(interior),
        }
        ranks.wait(true);
        pass.run(rim);

        counts.depth = counts.depth.max(segment.evaluations);
        counts.passes += 1;
        counts.joins += pass.joins.into_inner();
        if !rim.is_empty() {
            counts.overlapped += interior.iter().map(|part| volume(&part.cells)).sum::<usize>();
        }
    }
}
