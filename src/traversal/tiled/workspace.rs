//! What a tiled form keeps from step to step, so that none allocates. Nothing here depends on the kernel's type.

#![allow(unsafe_code)]

use super::Settings;
use super::arithmetic::{Described, Local, Numbers};
use super::effort::Effort;
use super::ghosts::BATCH;
use super::measures::Measures;
use super::memory::Buffers;
use super::recording::Recording;
use super::reduced::Reduced;
use super::trace::Trace;
use crate::error::ErrorKind;
use crate::form::local::Position;
use crate::form::local::edge::Ends;
use crate::form::local::reductions::Reduction;
use crate::program::DynProgram;
use crate::scalar::{Element, Time, from_f64};
use crate::simd::{Simd, caches};
use crate::state::room;
use crate::traversal::FUSED;
use crate::traversal::exact::Exact;
use crate::traversal::section::{Section, Solved};
use crate::traversal::threads::Threads;
use alloc::vec::Vec;
use dsplit_tiles::{
    Array, Buffer, Counts, Edge, Host, Kernels, NoRoom, Options, Plan, Ranks, Storage,
};

pub struct Workspace<W: Time, E: Element<W>> {
    pub plan: Plan,
    pub buffers: Buffers<W, E::Number>,
    /// Copies of the solution of a global operation, for trials and looks to go back to.
    kept: Vec<Vec<E::Number>>,
    locals: Vec<Local<E>>,
    /// The reductions of each stage.
    pub kinds: Vec<Reduction>,
    /// This process's cells, when the set-up was last found sound.
    pub checked: usize,
    /// What is known of the state.
    pub measured: Measures,
    /// What the last step took.
    pub counts: Option<Counts>,
    pub trace: Trace<E>,
    /// The receivers after each of the steps that shared the last pass, and those steps that are not yet in the trace.
    pub samples: Vec<E>,
    pub sampled: core::ops::Range<usize>,
    /// The steps that share a pass, with the evaluations, the threads and the options for which that was chosen.
    pub fused: Option<(usize, ([usize; 2], Options))>,
}

/// The most evaluations in steps that share a pass. Any more would gain little, and take long to plan.
const FUSED_EVALUATIONS: usize = 104;

/// Threads that are only given to the engine.
struct Pool(Threads);

impl dsplit_tiles::Threads for Pool {
    fn count(&self) -> usize {
        self.0.count()
    }

    fn each(&self, count: usize, work: &dyn Fn(usize)) {
        // SAFETY: the work uses only the kernels and the arithmetic, which `Plan::run` requires to be safe on several threads.
        unsafe { self.0.each(count, work) }
    }

    fn beside(&self, work: &dyn Fn(), own: &mut dyn FnMut()) {
        // SAFETY: the work uses only the kernels and the arithmetic, which `Plan::run` requires to be safe on several threads. `own` stays on this one.
        unsafe { self.0.beside(work, own) }
    }
}

fn lacking(NoRoom(bytes): NoRoom) -> ErrorKind {
    ErrorKind::OutOfMemory { bytes }
}

impl Settings {
    pub(super) fn options(&self) -> Options {
        let caches = self.caches.unwrap_or_else(caches);
        Options {
            caches,
            // Firmware has no memory to spare.
            small: if cfg!(feature = "std") { (2 * caches[1]).min(1 << 20) } else { 0 },
            tile: self.tile,
            depth: self.depth,
            division: self.division,
        }
    }
}

impl<W: Time, E: Element<W>> Workspace<W, E> {
    pub fn new() -> Self {
        let (plan, locals, checked, measured, counts, trace, fused) = Default::default();
        Self {
            plan,
            buffers: Buffers::new(),
            kept: Vec::new(),
            locals,
            kinds: Vec::new(),
            samples: Vec::new(),
            sampled: 0..0,
            checked,
            measured,
            counts,
            trace,
            fused,
        }
    }

    /// What is wrong with the grid and its edges, for a state whose shortest and longest arrays have these lengths.
    pub fn examine<T, P: Position>(
        &self,
        [cells, longest]: [usize; 2],
        boxed: bool,
        ends: &[Ends<'_, T, E, P>],
    ) -> Result<(), ErrorKind> {
        let (problem, map) = (&self.plan.problem, self.plan.decomposition());
        ends.iter().try_for_each(Ends::check)?;
        if let Some([state, other]) =
            Some([cells, longest]).filter(|_| cells != longest).or(map.mismatch(problem, boxed))
        {
            return Err(ErrorKind::Mismatch { state, other });
        }
        if !map.is_apart() {
            return Err(ErrorKind::InvalidBlocks);
        }
        let fit = |ends: &Ends<'_, T, E, P>, axis: usize| {
            ends.fit(
                (problem.fields, problem.fields > E::FIELDS),
                map.shape()[axis],
                problem.widest(),
            )
        };
        let unfit = ends.iter().zip(problem.axes()).position(|(ends, &axis)| !fit(ends, axis));
        unfit.map_or(Ok(()), |axis| Err(ErrorKind::InvalidBoundary { axis }))
    }

    /// Gives each thread clear measures, and room.
    fn begin(&mut self, threads: usize, mean: bool) {
        let Plan { problem, options, .. } = &self.plan;
        let threads = threads.max(options.division.map_or(1, |division| division.members));
        self.locals.resize_with(self.locals.len().max(threads), Local::default);
        self.measured
            .totals
            .reserve_exact(problem.totals.saturating_sub(self.measured.totals.len()));
        let is_ruled =
            problem.edges.as_flattened().iter().any(|edge| matches!(edge, Edge::Rule(_)));
        let room = usize::from(is_ruled)
            * (problem.widest() + 2)
            * (problem.fields / E::FIELDS.max(1))
            * BATCH;
        for Local { measures, inside } in &mut self.locals {
            inside.reserve(room.saturating_sub(inside.len()));
            measures.clear(problem.totals);
            measures.forget_stages();
            measures.squares.clear();
            measures.squares.reserve_exact(2);
            measures.squares.resize(if mean { 2 } else { 0 }, Exact::ZERO);
            measures.errors = [0.0; 2];
            measures.reduced.clear();
            measures.reduced.extend(self.kinds.iter().copied().map(Reduced::new));
        }
    }

    /// Allocates all that the recorded program will need.
    pub fn reserve(&mut self, threads: usize, ranks: &mut dyn Ranks) -> Result<(), ErrorKind> {
        self.begin(threads, false);
        self.plan.reserve(threads, ranks, &mut self.buffers).map_err(lacking)
    }

    /// The most steps of a program that pay for their wider halo in one pass. It allocates for them, and for each half as many.
    pub fn fusion<T: Time>(
        &mut self,
        recording: &mut Recording<T, W>,
        (program, whole): (&DynProgram, bool),
        threads: usize,
    ) -> usize {
        let terms = ([program.code.evaluations, threads], self.plan.options);
        if let Some((steps, _)) = self.fused.filter(|(_, old)| *old == terms) {
            return steps;
        }
        let mut estimate = |plan: &mut Plan, steps: usize| {
            recording.record_dry_run(plan, (program, whole), false, steps);
            plan.estimate(threads).map(|(time, bytes)| (time / steps as f64, bytes))
        };
        // A small state may grow as long as it stays in the cache. Otherwise it must be large, or have no halo, so that a share of it is enough.
        let (state, small) = (
            self.checked * self.plan.problem.fields * size_of::<E::Number>(),
            self.plan.options.small,
        );
        let Plan { problem, .. } = &self.plan;
        let little = match state {
            _ if state <= small => 8 * small,
            _ if (state > 4 * small || problem.widest() == 0) && small > 0 => state / 12,
            _ => 0,
        };
        // A step of kicks and drifts is too little work for a pass, so they may take more if each byte gains as much in speed.
        let arrays = state + self.checked * problem.coefficients.unwrap_or(0);
        let room =
            if problem.sets.is_some() && small > 0 { little.max(arrays / 3) } else { little };
        let price = |(time, bytes): (f64, usize)| {
            time * (1.0 + bytes.saturating_sub(little) as f64 / arrays as f64)
        };
        let first = (room > 0).then(|| estimate(&mut self.plan, 1)).flatten();
        let most =
            FUSED.min(FUSED_EVALUATIONS / if whole { 1 } else { program.code.evaluations.max(1) });
        let (mut steps, mut least) = (1, first.map_or(0.0, price));
        while least > 0.0
            && 2 * steps <= most
            && let Some((time, bytes)) = estimate(&mut self.plan, 2 * steps)
            && price((time, bytes)) < 0.985 * least
            && bytes <= room
            && self.reserve(threads, &mut dsplit_tiles::Alone).is_ok()
        {
            (steps, least) = (2 * steps, price((time, bytes)));
        }
        self.fused = Some((steps, terms));
        steps
    }

    /// Runs the recorded program as far as its next pause.
    ///
    /// # Safety
    ///
    /// As for [`Plan::run`], where the arrays hold `E` and the coefficients are `C`.
    pub unsafe fn run<T: Time, C: Copy, P: Position>(
        &mut self,
        (kernels, recording): (&dyn Kernels, &Recording<T, W>),
        domain: Described<'_, T, E, P>,
        coefficients: Option<Array<'_>>,
        (arrays, earlier): ([&[Array<'_>]; 2], Option<Counts>),
        (simd, threads, ranks): (Simd, Threads, &mut dyn Ranks),
    ) -> Result<Counts, ErrorKind> {
        let mean = recording.allowances.first().is_some_and(|allowance| allowance.mean);
        if earlier.is_none() {
            self.begin(threads.count(), mean);
        }
        // SAFETY: this function requires all that `Plan::run` does, with arrays of `E` and coefficients `C`, and the buffers hold the numbers of `E`.
        let counts = unsafe {
            let arithmetic =
                &Numbers::<T, W, E, C, P>::new(recording, domain, &mut self.locals, simd);
            self.plan.run(
                &Host { kernels, arithmetic, arrays, coefficients, threads: &Pool(threads) },
                ranks,
                &mut self.buffers,
                earlier,
            )
        }
        .map_err(lacking)?;
        if counts.paused.is_none() {
            self.gather(ranks, recording.measured, mean);
        }
        Ok(counts)
    }

    /// Joins the reductions of all threads and processes. It is collective.
    pub fn reduce(&mut self, ranks: &mut dyn Ranks, values: &mut [W]) {
        for (k, (value, &kind)) in values.iter_mut().zip(&self.kinds).enumerate() {
            let mut all = Reduced::new(kind);
            self.locals.iter_mut().for_each(|local| all.take(&mut local.measures.reduced[k]));
            *value = W::from_real(from_f64(all.value(ranks, self.plan.decomposition().all())));
        }
    }

    /// The sections of a state, whose fields may lie `apart`.
    pub fn sections(&self, apart: bool) -> impl Iterator<Item = Section> {
        let (problem, map, arrays) =
            (&self.plan.problem, self.plan.decomposition(), if apart { E::FIELDS } else { 1 });
        let grid = Section {
            shape: map.shape(),
            own: map.own(),
            parts: problem.fields * E::Number::PARTS / arrays.max(1),
            extra: None,
        };
        let boxes = problem.boxes.iter().filter(|_| problem.extras() > 0).map(|block| {
            let inside = |axis: usize, at: usize| {
                at.clamp(block[axis].start, block[axis].end) - block[axis].start
            };
            let own = map.own();
            let own =
                [0, 1, 2].map(|axis| inside(axis, own[axis].start)..inside(axis, own[axis].end));
            Section {
                shape: block.each_ref().map(|range| range.len()),
                own,
                parts: problem.extras(),
                extra: Some(block.each_ref().map(|range| range.start)),
            }
        });
        core::iter::repeat_n(grid, arrays).chain(boxes)
    }

    /// Where the solution of a global operation has the number with its `k`th real part.
    #[cfg(feature = "output")]
    fn solved(&self, k: usize) -> usize {
        let (fields, k) = (self.section().parts / E::Number::PARTS, k / E::Number::PARTS);
        self.plan.decomposition().place(k / fields) * fields + k % fields
    }

    /// The real numbers in the whole state.
    pub fn components(&self) -> usize {
        let map = self.plan.decomposition();
        map.all() * self.plan.problem.fields * E::Number::PARTS
            + map.in_region()[1] * self.plan.problem.extras()
    }

    pub fn bytes(&self) -> usize {
        self.buffers.bytes()
            + self.kept.iter().map(|numbers| size_of_val(&numbers[..])).sum::<usize>()
    }

    pub fn effort(&self) -> Option<Effort> {
        let Counts {
            depth, passes, threads, joins, turns, messages, bytes_sent, overlapped, ..
        } = self.counts?;
        Some(Effort {
            depth,
            passes,
            bytes: self.bytes(),
            threads,
            joins,
            turns,
            messages,
            bytes_sent,
            overlapped,
        })
    }

    /// Joins what the threads have measured: of the `result`, and of the estimates, by their `mean` or their largest.
    fn gather(&mut self, ranks: &mut dyn Ranks, result: bool, mean: bool) {
        let (components, Self { plan, locals, measured, .. }) = (self.components(), self);
        let all = || locals.iter().map(|local| &local.measures);
        if result {
            measured.clear(plan.problem.totals);
        }
        all().for_each(|measures| measured.join(measures));
        if result {
            measured.join_ranks(ranks, plan.problem.waves);
        }
        measured.errors = [0, 1].map(|k| {
            if !mean {
                return all().map(|measures| measures.errors[k]).fold(0.0, f32::max);
            }
            let mut squares = Exact::ZERO;
            all().for_each(|measures| squares.join(&measures.squares[k]));
            squares.join_ranks(|digits| ranks.add(digits));
            squares.root_mean(components)
        });
    }
}

impl<W: Time, E: Element<W>> Solved for Workspace<W, E> {
    fn section(&self) -> Section {
        let (map, [_, solution]) =
            (self.plan.decomposition(), self.plan.problem.operation.unwrap_or_default());
        Section {
            shape: map.shape(),
            own: map.own(),
            parts: solution.fields * E::Number::PARTS,
            extra: None,
        }
    }

    fn make_room(&mut self, level: Option<usize>) -> Result<(), ErrorKind> {
        let count = self.plan.decomposition().stored() * self.section().parts / E::Number::PARTS;
        if !self.buffers.resize(Buffer::Solution, count) {
            return Err(lacking(NoRoom(count.saturating_mul(size_of::<E::Number>()))));
        }
        let Some(level) = level else { return Ok(()) };
        self.kept.resize_with(self.kept.len().max(level + 1), Vec::new);
        let kept = &mut self.kept[level];
        room::reserve(kept, count.saturating_sub(kept.len()))
            .map(|()| kept.resize(count, Element::nought()))
    }

    fn copy(&mut self, level: usize, keep: bool) {
        let (kept, [_, solution]) = (&mut self.kept[level][..], self.buffers.operands());
        let solution = &mut solution[..kept.len()];
        if keep { kept.copy_from_slice(solution) } else { solution.copy_from_slice(kept) }
    }

    fn clear(&mut self) {
        self.buffers.operands()[1].fill(Element::nought());
    }

    #[cfg(feature = "output")]
    fn get(&mut self, k: usize) -> f64 {
        let place = self.solved(k);
        self.buffers.operands()[1]
            .get(place)
            .map_or(0.0, |number| crate::scalar::to_f64(number.part(k % E::Number::PARTS)))
    }

    #[cfg(feature = "output")]
    fn set(&mut self, k: usize, value: f64) {
        let (place, own) = (self.solved(k), k % E::Number::PARTS);
        let number = &mut self.buffers.operands()[1][place..][..1];
        crate::state::cells::change::<W, _>(number, |part, old| {
            if part == own { from_f64(value) } else { old }
        });
    }
}
