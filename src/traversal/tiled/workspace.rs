//! What is kept from step to step, so that none allocates: the choices made, and room to carry them out.

use super::Settings;
use super::block::volume;
use super::division::{Division, Model};
use super::effort::Effort;
use super::halo::Halo;
use super::map::Map;
use super::parts::{Parts, interior};
use super::plan::Plan;
use super::report::Report;
use super::segment::Segment;
use super::tiling::Tiling;
use super::trace::Trace;
use super::wavefront::Worker;
use crate::form::local::Kernels;
use crate::scalar::{Element, Time};
use crate::traversal::ranks::Exchange;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
struct Choice {
    /// Tells plans apart. Two that it confuses still get right answers.
    plan: [usize; 7],
    threads: usize,
    depth: usize,
    division: Division,
}

/// Cells, and numbers `N`, that the engine holds.
pub struct Room<E, N> {
    pub rings: Vec<N>,
    /// The shells of all parts, and then the seams of all crews.
    pub saved: Vec<E>,
    pub spills: Vec<E>,
    /// What comes from other processes, and what goes to them.
    pub post: [Vec<E>; 2],
    /// The fields of their coefficients.
    pub coefficients: Vec<N>,
    pub workers: Vec<Worker<E>>,
    #[cfg(feature = "rayon")]
    pub marks: Vec<super::relay::Mark>,
}

pub struct Workspace<T: Time, W: Time, E: Element<W>> {
    pub map: Map,
    pub plan: Plan<T, W>,
    pub segment: Segment<T, W>,
    pub tiling: Tiling,
    pub parts: Parts,
    /// That of the arrays, and that of the coefficients.
    pub halos: [Halo; 2],
    pub room: Room<E, E::Number>,
    /// The latest first.
    choices: [Option<Choice>; 6],
    /// This process's cells, when the set-up was last found sound.
    pub checked: usize,
    /// What is known of the state.
    pub measured: Report,
    pub effort: Option<Effort>,
    pub trace: Trace<E>,
}

pub fn grow<W: Time, E: Element<W>>(cells: &mut Vec<E>, length: usize) {
    if cells.len() < length {
        // The old ones go first, so that both are never held.
        *cells = Vec::new();
        *cells = alloc::vec![E::nought(); length];
    }
}

impl<E, N> Room<E, N> {
    pub fn bytes(&self) -> usize {
        let cells: usize = self.post.iter().chain([&self.saved, &self.spills]).map(Vec::len).sum();
        cells * size_of::<E>() + (self.rings.len() + self.coefficients.len()) * size_of::<N>()
    }
}

impl<T: Time, W: Time, E: Element<W>> Workspace<T, W, E> {
    pub fn new() -> Self {
        let (rings, saved, spills, post, coefficients, workers) = Default::default();
        let room = Room {
            rings,
            saved,
            spills,
            post,
            coefficients,
            workers,
            #[cfg(feature = "rayon")]
            marks: Vec::new(),
        };
        let (map, tiling, parts, halos, choices, checked, measured, effort, trace) =
            Default::default();
        let (plan, segment) = (Plan::new(), Segment::new());
        Self {
            map,
            plan,
            segment,
            tiling,
            parts,
            halos,
            room,
            choices,
            checked,
            measured,
            effort,
            trace,
        }
    }

    /// Draws the map, and forgets all that followed from the last.
    pub fn survey<D: Kernels<Cell = E>>(
        &mut self,
        domain: &D,
        ranks: &mut impl Exchange<E>,
        cells: usize,
    ) {
        self.map.draw(domain, ranks, cells);
        (self.choices, self.halos, self.checked) =
            (Default::default(), Default::default(), usize::MAX);
    }

    /// Chooses how to run the plan, and goes to before its first segment.
    pub fn choose<D, C>(&mut self, settings: &Settings, threads: usize, ranks: &mut C) -> Division
    where
        D: Kernels<Clock = T, Weight = W, Cell = E>,
        C: Exchange<E>,
    {
        let Self { map, plan, segment, tiling, choices, .. } = self;
        let [tile, given] = [settings.tile, settings.depth].map(Option::unwrap_or_default);
        let key = [
            plan.tasks.len(),
            plan.sums.len(),
            plan.evaluations,
            plan.arrays.start,
            plan.arrays.end,
            tile,
            given,
        ];
        let place =
            choices.iter().position(|choice| choice.is_some_and(|choice| choice.plan == key));
        choices[..=place.unwrap_or(5)].rotate_right(1);
        let known = place.and(choices[0]);
        let cells = volume(&map.own);
        let mut model = Model::<D> { map, plan, settings, threads, segment, tiling };
        let mut best = |depth| if cells > 0 { model.choose(depth) } else { (1, Division::WHOLE) };
        let (depth, division) = match known {
            Some(known) if known.threads == threads => (known.depth, known.division),
            // Other ranks may have the threads that they had, and would not answer.
            Some(known) if C::SEVERAL => (known.depth, best(Some(known.depth)).1),
            _ if C::SEVERAL => {
                // All ranks take the depth of the one with the most cells.
                let mut vote = [(cells as u64) << 16 | best(settings.depth).0.min(0xFFFF) as u64];
                ranks.most(&mut vote);
                let depth = vote[0] as usize & 0xFFFF;
                (depth, best(Some(depth)).1)
            }
            _ => best(settings.depth),
        };
        choices[0] = Some(Choice { plan: key, threads, depth, division });
        segment.rewind(plan, depth);
        division
    }

    /// Makes room for what lasts through the plan, and clears the reports.
    pub fn begin<D: Kernels<Cell = E>>(&mut self, domain: &mut D, division: Division) {
        let totals = D::TOTALS + if self.plan.mean { 2 } else { 0 };
        let workers = &mut self.room.workers;
        domain.reserve(self.plan.times.len());
        workers.resize_with(workers.len().max(division.threads()), Worker::default);
        for report in
            workers.iter_mut().map(|worker| &mut worker.report).chain([&mut self.measured])
        {
            report.totals.reserve_exact(D::TOTALS + 2 - report.totals.len());
        }
        for worker in workers {
            worker.inside.clear();
            worker.inside.reserve(self.plan.widest() as usize + 1);
            worker.report.clear(totals);
            worker.turns = 0;
        }
    }

    /// Goes to the next segment that this process has work in, and makes room for it.
    pub fn advance<D>(&mut self, settings: &Settings, division: Division) -> bool
    where
        D: Kernels<Clock = T, Weight = W, Cell = E>,
    {
        let Self { map, plan, segment, tiling, parts, halos: [halo, _], room, .. } = self;
        if volume(&map.own) == 0 || !segment.advance(plan) {
            return false;
        }
        tiling.fit::<D>(map, (segment, plan.widest()), division, settings);
        let inner = interior(map, segment.halo, plan.problem.reach, settings.division.is_some());
        parts.cut((map, tiling), division, inner, segment.halo, segment.overwritten > 0);
        grow::<W, _>(&mut room.rings, tiling.numbers::<E::Number>(division));
        grow::<W, _>(
            &mut room.saved,
            segment.overwritten * (parts.saved + division.crews * tiling.seam),
        );
        match segment.spills * volume(&map.own) {
            cells if room.spills.is_empty() => grow::<W, _>(&mut room.spills, cells),
            cells if cells > room.spills.len() => {
                room.spills.reserve_exact(cells - room.spills.len());
                room.spills.resize(cells, E::nought());
            }
            _ => {}
        }
        if !map.blocks.is_empty() && !segment.haloed.is_empty() {
            halo.lay_out(map, segment.halo);
            for (buffer, cells) in room.post.iter_mut().zip(halo.cells) {
                grow::<W, _>(buffer, segment.haloed.len() * cells);
            }
        }
        for worker in &mut room.workers {
            worker.ahead.clear();
            worker.ahead.reserve(segment.streams.len() * tiling.block as usize * E::FIELDS.max(1));
        }
        #[cfg(feature = "rayon")]
        room.marks
            .resize_with(room.marks.len().max(division.crews * tiling.relay[0]), Default::default);
        true
    }
}
