//! A tiled problem as a right-hand side.

#![allow(unsafe_code)]

use super::Tiled;
use super::block::{contains, offset, volume};
use super::effort::Effort;
use super::map::layer;
use super::memory::{Layout, Memory};
use super::plan::Problem;
use super::tiling::first_axis;
use crate::error::ErrorKind;
use crate::form::local::{Domain, Kernels, Number, Position};
use crate::form::{Fallible, Form, Sink};
use crate::program::{DynProgram, Flag, Interval, Program};
use crate::scalar::{Element, Time, to_f64};
use crate::state::State;
use crate::traversal::exact::Exact;
use crate::traversal::largest::Allowance;
use crate::traversal::ranks::Exchange;
use crate::traversal::simd::Simd;
use crate::traversal::threads::{Team, Threads};
use crate::traversal::{Agree, Frame, RealOf, Traverse};
use num_traits::zero;

/// All that threads share.
type Shared<D> = (D, <D as Domain>::Cell, <D as Domain>::Clock, <D as Domain>::Weight);

impl<D: Kernels, M: Team<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>>
    Tiled<D, M, C, L>
{
    fn problem(&self) -> Problem {
        // A kernel that reads beyond an edge reads, through its ghosts, all that the edge's rule does.
        let depth = self
            .domain
            .ends()
            .iter()
            .flat_map(|ends| &ends.0)
            .map(|side| side.depth())
            .max()
            .unwrap_or(0);
        let reach = |radius: usize| {
            if radius > 0 { radius.max(depth.saturating_sub(1)) as isize } else { 0 }
        };
        let long = D::Position::AXES.len() < 3 && self.workspace.map.narrowest >= 1024;
        // Ranks must agree on the halo, and may have different processors.
        let vector =
            if self.settings.simd.available() == Simd::Widest && !C::SEVERAL { 64 } else { 32 };
        Problem {
            grain: [
                1,
                1,
                if long { (vector / size_of::<Number<D>>().max(1)).max(1) as isize } else { 1 },
            ],
            reach: reach(D::RADIUS),
            limiter: D::Limited::ON.then(|| reach(D::LIMITER_RADIUS)),
            coefficients: self.domain.coefficients().is_some(),
            measured: D::WAVES || D::TOTALS > 0,
        }
    }

    /// What is wrong with the set-up, for the state that the map was drawn for.
    fn examine(&mut self, x: &L::Vector) -> Result<(), ErrorKind> {
        let threads = self.threads();
        if threads.are_several() && !self.ranks.allows_threads(threads.is_pooled()) {
            return Err(ErrorKind::ThreadSupport);
        }
        let ([cells, longest], map) = (L::lengths(x), &self.workspace.map);
        let (all, shape, problem) = (map.all, self.domain.shape(map.all), self.problem());
        self.domain.ends().iter().try_for_each(|ends| ends.check())?;
        let layer = layer::<D>(shape);
        let whole = match self.ranks.block() {
            Some(_) => volume(&map.own),
            None => cells.next_multiple_of(layer.max(1)),
        };
        let sizes = [
            (cells, longest),
            (all, layer.saturating_mul(shape[first_axis::<D>()])),
            (cells, whole),
        ];
        if let Some((state, other)) = sizes.into_iter().find(|(state, other)| state != other) {
            return Err(ErrorKind::Mismatch { state, other });
        }
        if !map.apart {
            return Err(ErrorKind::InvalidBlocks);
        }
        let width = problem.reach.max(problem.limiter.unwrap_or(0)) as usize;
        let mut axes = self.domain.ends().iter().zip(D::Position::AXES);
        let unfit = || {
            axes.position(|(ends, &axis)| {
                !ends.0.iter().all(|side| side.fits(D::Cell::FIELDS, shape[axis], width))
            })
        };
        self.settings
            .missing_axis
            .or_else(unfit)
            .map_or(Ok(()), |axis| Err(ErrorKind::InvalidBoundary { axis }))?;
        self.domain.check(cells)
    }

    /// Runs the plan on the state and up to three other arrays, and returns whether its results are finite.
    fn execute(
        &mut self,
        x: &mut L::Vector,
        others: [Option<&mut L::Vector>; 3],
    ) -> (bool, Effort) {
        // Registers have been checked, but a hook may have changed them since.
        let fits = |array: &L::Vector| L::lengths(array) == [self.workspace.checked; 2];
        assert!(
            fits(x) && others.iter().flatten().all(|array| fits(array)),
            "a register changed its shape during a step"
        );
        let (state, others) = (L::starts(x), others.map(|array| array.map(L::starts)));
        let mut arrays: [Memory<'_, D::Cell>; 4] = [L::memory(&state); 4];
        let count = 1 + others
            .iter()
            .flatten()
            .zip(&mut arrays[1..])
            .map(|(starts, array)| *array = L::memory(starts))
            .count();
        let threads = self.threads();
        // SAFETY: the domain was checked against so many cells, the arrays are borrowed, and a team has
        // several threads only for what is `Sync`.
        unsafe {
            self.workspace.execute(
                (&mut self.domain, &self.settings, threads, &mut self.ranks),
                &arrays[..count],
            )
        }
    }

    /// The same for a step, whose effort is noted.
    fn step(&mut self, x: &mut L::Vector, others: [Option<&mut L::Vector>; 3]) -> bool {
        let (finite, effort) = self.execute(x, others);
        self.workspace.effort = Some(effort);
        finite
    }
}

impl<D: Kernels, M: Team<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>> Form
    for Tiled<D, M, C, L>
{
    type Clock = D::Clock;
    type Weight = D::Weight;
    type Argument = L::Vector;
    type Failure = core::convert::Infallible;

    fn evaluate<Z: Sink<D::Weight, L::Vector>>(
        &mut self,
        t: D::Clock,
        sink: Z,
        _: Option<&mut L::Vector>,
    ) -> Fallible<Self> {
        sink.delegate(|update, dst, src| {
            self.workspace.plan.single(Problem { measured: false, ..self.problem() }, update, t);
            self.execute(src, [Some(dst), None, None]);
        });
        Ok(())
    }
}

impl<D: Kernels, M, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>> Agree
    for Tiled<D, M, C, L>
{
    const ABANDON: Option<fn()> = C::ABANDON;

    fn most(&mut self, values: &mut [u64]) {
        self.ranks.most(values);
    }

    fn root_mean(&mut self, squares: &mut Exact, _: usize) -> f32 {
        squares.join_ranks(|digits| self.ranks.add(digits));
        squares.root_mean(self.workspace.map.all * D::Cell::PARTS)
    }

    fn place(&self, k: usize) -> usize {
        let [cell, part] = L::locate(k, self.workspace.checked);
        let cell = if C::SEVERAL { self.workspace.map.number(cell) } else { cell };
        cell.wrapping_mul(D::Cell::PARTS).wrapping_add(part)
    }
}

impl<D: Kernels, M: Team<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>> Traverse
    for Tiled<D, M, C, L>
{
    type Limited = D::Limited;
    const TILED: bool = true;
    const WATCHFUL: bool = D::WATCHFUL;

    #[inline(always)]
    fn threads(&self) -> Threads {
        #[cfg(feature = "rayon")]
        if let (true, Some(pool)) = (M::THREADS.are_several(), &self.settings.pool) {
            return M::THREADS.within(pool);
        }
        M::THREADS
    }

    fn effort(&self) -> Option<Effort> {
        self.workspace.effort
    }

    fn prepare(&mut self, program: &DynProgram, x: &L::Vector, asked: bool) {
        // Counting the threads would start the global pool, where the caller may mean to use another. A
        // grid that does not match its state is reported later, and must not size anything.
        if (!asked && (M::THREADS.are_several() || C::SEVERAL)) || self.check(x, Ok(())).is_err() {
            return;
        }
        let allowance = Allowance { relative: zero(), absolute: zero(), mean: false };
        self.workspace.plan.step(
            self.problem(),
            program,
            Interval::new(zero(), zero()),
            Some(allowance),
        );
        let division =
            self.workspace.choose::<D, C>(&self.settings, self.threads().count(), &mut self.ranks);
        self.workspace.begin(&mut self.domain, division);
        while self.workspace.advance::<D>(&self.settings, division) {}
    }

    fn share(&mut self, outcome: Fallible<Self>) -> Fallible<Self> {
        self.ranks.share(outcome)
    }

    fn check(&mut self, x: &L::Vector, registers: Fallible<Self>) -> Fallible<Self> {
        let [cells, _] = L::lengths(x);
        let current = self.workspace.map.is_current(&self.domain, cells);
        let mut outcome = if current { self.examine(x).and(registers) } else { Ok(()) };
        let mut news = [!current, outcome.is_err()].map(u64::from);
        self.ranks.most(&mut news);
        if news[0] > 0 {
            self.workspace.survey(&self.domain, &mut self.ranks, cells);
            outcome = self.examine(x).and(registers);
        }
        if news != [0; 2] {
            self.ranks.share(outcome)?;
        }
        self.workspace.checked = cells;
        Ok(())
    }

    fn run<P: Program, R: State<L::Vector>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        frame: Frame<'_, L::Vector, R>,
    ) -> Fallible<Self, Option<bool>> {
        let problem = self.problem();
        let problem = Problem { measured: problem.measured && frame.counts, ..problem };
        self.workspace.plan.step(problem, &P::erased(frame.chosen), step, None);
        Ok(Some(self.step(frame.x, [None, None, None])))
    }

    fn trial<R: State<L::Vector>>(
        &mut self,
        program: &DynProgram,
        step: Interval<RealOf<Self>>,
        [x, result]: [&mut L::Vector; 2],
        allowance: Option<Allowance<RealOf<Self>>>,
        errors: &mut [R],
    ) -> [f32; 2] {
        self.workspace.plan.step(self.problem(), program, step, allowance);
        let stored = if allowance.is_some() { 0 } else { program.code.errors.len() };
        assert!(stored <= errors.len(), "a trial has a register for each estimate");
        let mut errors = errors.iter_mut().take(stored).map(R::vector_mut);
        let finite = self.step(x, [Some(result), errors.next(), errors.next()]);
        if finite { self.workspace.measured.errors } else { [f32::INFINITY; 2] }
    }

    fn settle(&mut self, t: RealOf<Self>, x: &mut L::Vector, new: bool) {
        let problem = self.problem();
        if problem.measured || (new && D::Limited::ON) {
            self.workspace.plan.settle(problem, Time::from_real(t), new);
            self.execute(x, [None, None, None]);
        }
    }

    fn records(&self) -> bool {
        !self.domain.receivers().is_empty() || D::TOTALS > 0
    }

    fn record(&mut self, t: RealOf<Self>, x: &L::Vector) {
        let (receivers, block) = (self.domain.receivers(), &self.workspace.map.own);
        if !self.records() {
            return;
        }
        let own = |place: &[usize; 3]| {
            let place = place.map(|at| at as isize);
            contains(block, place).then(|| offset(block, place) as usize)
        };
        let values =
            receivers.iter().map(|place| own(place).map_or(Element::nought(), |i| L::cell(x, i)));
        let totals =
            self.workspace.measured.totals.iter().take(D::TOTALS).map(|total| total.value());
        let entry = self.workspace.trace.push(to_f64(t), values, totals);
        if !entry.is_empty() {
            self.ranks.merge(entry);
        }
    }
}
