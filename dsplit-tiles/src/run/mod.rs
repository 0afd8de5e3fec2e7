//! Running a plan: for each segment, halos from other processes, shells, and parts for the threads.
//!
//! No two threads use one cell at once. A part stores only its own cells, and reads any other that is stored to from
//! a copy that was made before. Each group has rings of its own, and `pipeline` orders the threads within it.

mod copies;
mod ghosts;
mod stage;
mod transfer;
mod wavefront;

use crate::boxes::{Block, Copied, row, share_start, volume};
use crate::decomposition::Decomposition;
use crate::halo::Halo;
use crate::host::{Arithmetic, Buffer, Kernels, Ranks, Storage, Threads, Way};
use crate::memory::{Array, Rings, Span};
use crate::parts::{Part, Parts};
use crate::plan::{Plan, Worker};
use crate::problem::{Division, Problem};
use crate::program::Program;
use crate::segment::Segment;
use crate::tiling::Tiling;
use copies::Copies;
use core::cell::Cell;
use wavefront::Wavefront;

/// All that a plan runs on.
pub struct Host<'a> {
    /// The user's closures.
    pub kernels: &'a dyn Kernels,
    /// All else that needs to know the numbers.
    pub arithmetic: &'a dyn Arithmetic,
    /// This process's cells of each of the program's arrays.
    pub arrays: &'a [Array<'a>],
    /// Its coefficients, if the problem has any.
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
}

/// So many bytes could not be had, in this process or another. No array has been changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoRoom(pub usize);

/// What is said if a buffer cannot grow once a run has begun. Its first run has had all the large ones.
const LATE: &str = "the tile engine is out of memory";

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
    /// The shells of all parts, and then the seams of all groups.
    saved: Array<'a>,
    spills: Array<'a>,
    /// What other processes have sent of the arrays, and of the coefficients.
    remote: [Copies<'a>; 2],
    /// Counted by the one thread that starts each.
    joins: Cell<usize>,
}

impl Traversal<'_> {
    fn each(&self, count: usize, work: &dyn Fn(usize)) {
        self.joins.update(|joins| joins + usize::from(count > 1));
        self.host.threads.each(count, work);
    }

    /// Copies what goes to other processes, and the shells, while nothing has been overwritten.
    fn save(&self, pack: &dyn Fn(usize, usize), pieces: usize) {
        let (Self { segment, parts, .. }, count) = (self, self.division.threads());
        if pieces == 0 && parts.saved == 0 {
            return;
        }
        let copy = |slot: usize, Copied { cells, start }: &Copied, share: usize| {
            let width = cells[2].len();
            let [first, end] =
                [share, share + 1].map(|k| share_start(volume(cells) / width, count, k));
            for number in first..end {
                let (mut at, mut to) =
                    (row(cells, number), (slot * parts.saved + start + number * width) as isize);
                while at[2] < cells[2].end {
                    let from = self.present(segment.haloed[slot], slot, at);
                    let run = from.run.min(cells[2].end - at[2]);
                    self.saved.line(to, run as usize).copy_from(&from.line(run));
                    (at[2], to) = (at[2] + run, to + run);
                }
            }
        };
        self.each(count, &|thread| {
            for slot in 0..segment.haloed.len() {
                (thread..pieces).step_by(count).for_each(|piece| pack(slot, piece));
            }
            for slot in 0..segment.overwritten {
                (thread..)
                    .zip(&parts.patches)
                    .for_each(|(turn, patch)| copy(slot, patch, turn % count));
            }
        });
    }

    /// Gives a thread its wavefront on a part.
    fn on(&self, thread: usize, part: &Part, work: impl FnOnce(&mut Wavefront<'_>)) {
        let (Self { segment, tiling, parts, division, .. }, group) =
            (self, thread / self.division.members);
        let [shared, private] = tiling.bytes.map(|bytes| bytes as usize);
        let spans =
            [(group * shared, shared), (division.groups * shared + thread * private, private)];
        let mut wavefront = Wavefront {
            pass: self,
            thread,
            worker: self.workers[thread].take(),
            rings: Rings::new(
                spans.map(|(start, bytes)| self.rings.part(start..start + bytes)),
                &tiling.rings,
                tiling.rows,
            ),
            part: &part.cells,
            shell: Copies {
                array: self.saved,
                cells: parts.saved,
                patches: &parts.patches[part.shell.clone()],
            },
            seams: segment.overwritten * (parts.saved + group * tiling.seam),
            brick: part.cells.clone(),
            origin: [0; 3],
            pace: 0,
        };
        work(&mut wavefront);
        self.workers[thread].set(wavefront.worker);
    }

    /// Does these parts, whose halos must be at hand.
    fn run(&self, parts: &[Part]) {
        #[cfg(feature = "threads")]
        if self.division.threads() > 1 {
            return self.share(parts);
        }
        parts.iter().for_each(|part| self.on(0, part, |wavefront| wavefront.run()));
    }

    #[cfg(feature = "threads")]
    fn share(&self, parts: &[Part]) {
        use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
        let Division { groups, members, .. } = self.division;
        if members == 1 {
            let taken = AtomicUsize::new(groups);
            return self.each(groups.min(parts.len()), &|thread| {
                let turns = core::iter::once(thread)
                    .chain(core::iter::repeat_with(|| taken.fetch_add(1, Relaxed)));
                turns
                    .map_while(|k| parts.get(k))
                    .for_each(|part| self.on(thread, part, |wavefront| wavefront.run()));
            });
        }
        let bricks = crate::boxes::pieces(self.tiling.part[1], self.tiling.brick);
        for (parts, brick) in
            parts.chunks(groups).flat_map(|parts| (0..bricks).map(move |brick| (parts, brick)))
        {
            self.marks.iter().for_each(crate::pipeline::Mark::reset);
            let stalled = AtomicBool::new(false);
            let member = |thread: usize| {
                let marks = &self.marks[thread / members * self.tiling.pipeline[0]..];
                self.on(thread, &parts[thread / members], |wavefront| {
                    wavefront.share(brick, (marks, &stalled), thread % members, members)
                });
            };
            self.each(parts.len() * members, &member);
            while stalled.swap(false, Relaxed) {
                self.host.threads.each(parts.len() * members, &member);
            }
        }
    }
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

    /// Runs the program. It is collective.
    ///
    /// # Errors
    ///
    /// As for [`reserve`](Self::reserve).
    ///
    /// # Safety
    ///
    /// The arrays, the coefficients and the storage must all hold the one type of number that the kernels and the
    /// arithmetic take, in as many fields as the problem says. With several threads, those two must be safe to call from all of
    /// them at once. With several ranks, the numbers must be plain data, and a panic must end the process.
    #[allow(unsafe_code)]
    pub unsafe fn run(
        &mut self,
        host: &Host<'_>,
        ranks: &mut dyn Ranks,
        storage: &mut dyn Storage,
    ) -> Result<Counts, NoRoom> {
        assert!(host.arrays.len() == self.program.outputs.end, "the program has its arrays");
        let threads = host.threads.count();
        let mut ready = self.is_ready(threads);
        if !ready {
            self.reserve(threads, ranks, storage)?;
        }
        self.workers.iter_mut().for_each(|worker| (worker.turns, worker.broken) = (0, None));
        let mut counts = Counts { threads: self.division.threads(), ..Counts::default() };
        while core::mem::take(&mut ready) || self.next(storage).expect(LATE) {
            if let (Some(given), true) =
                (&host.coefficients, self.segment.coefficients && ranks.rank().is_some())
            {
                self.fetch(given, ranks, storage);
            }
            self.traverse(host, ranks, storage, &mut counts);
        }
        self.last.1 = counts.passes == 1;
        let turns = self.workers.iter().map(|worker| worker.turns).sum();
        Ok(Counts {
            broken: self.workers.iter().filter_map(|worker| worker.broken).min(),
            turns,
            ..counts
        })
    }

    /// Fetches the coefficients around this process's box, if those that it has do not reach far enough.
    fn fetch(&mut self, given: &Array<'_>, ranks: &mut dyn Ranks, storage: &mut dyn Storage) {
        let Self { problem, decomposition: map, segment, halos: [_, halo], .. } = self;
        let (width, fields) = (halo.width().max(segment.halo), problem.coefficients.unwrap_or(0));
        if width == halo.width() {
            return;
        }
        halo.lay_out(map, width);
        let buffers = [Buffer::Coefficients, Buffer::CoefficientsOut].into_iter().zip(halo.cells);
        buffers
            .for_each(|(buffer, cells)| assert!(storage.resize(buffer, cells * fields), "{LATE}"));
        let [.., coming, going] = storage.spans();
        (0..halo.going.len()).for_each(|piece| {
            halo.pack(map, piece, (given, 0), (&Array::new(going, fields, problem.number), 0))
        });
        post(ranks, halo, &map.own, [coming, going], (0, fields * problem.number));
        ranks.wait(true);
        storage.resize(Buffer::CoefficientsOut, 0);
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
        let [rings, saved, spills, inbox, outbox, coefficients, _] = storage.spans();
        let cells = |span| Array::new(span, problem.fields, problem.number);
        let coefficients =
            Array::new(coefficients, problem.coefficients.unwrap_or(0), problem.number);
        let pass = Traversal {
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
            rings: rings.aligned(),
            saved: cells(saved),
            spills: cells(spills),
            remote: [
                Copies { array: cells(inbox), cells: halo.cells[0], patches: &halo.coming },
                Copies { array: coefficients, cells: 0, patches: &surround.coming },
            ],
            joins: Cell::new(0),
        };
        let slots = if ranks.rank().is_some() { segment.haloed.len() } else { 0 };
        let pack = |slot: usize, piece| {
            let (array, first) = pass.array(segment.haloed[slot]);
            halo.pack(map, piece, (array, first), (&cells(outbox), slot * halo.cells[1]));
        };
        pass.save(&pack, if slots > 0 { halo.going.len() } else { 0 });
        (0..slots).for_each(|slot| {
            post(ranks, halo, &parts.urgent, [inbox, outbox], (slot, problem.cell()))
        });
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
        counts.messages += slots * halo.neighbours();
        counts.bytes_sent += slots * halo.cells[1] * problem.cell();
        if !rim.is_empty() {
            counts.overlapped += interior.iter().map(|part| volume(&part.cells)).sum::<usize>();
        }
    }
}
