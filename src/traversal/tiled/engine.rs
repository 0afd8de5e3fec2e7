//! A tiled problem as a right-hand side.

use super::Tiled;
use super::differences::compare;
use super::effort::Effort;
use super::execution::Shared;
use super::kernels::describe;
use super::memory::Layout;
use super::whole;
use crate::error::ErrorKind;
use crate::form::local::{Extent, Kernels};
use crate::form::{Fallible, Form, Sink};
use crate::program::{Chosen, DynProgram, Flag, Interval, Off, Program, Update};
use crate::scalar::{Element, Time, to_f64};
use crate::scheme::{Scheme, Step};
use crate::state::State;
use crate::traversal::exact::Exact;
use crate::traversal::largest::Allowances;
use crate::traversal::ranks::Exchange;
use crate::traversal::threads::{Threading, Threads};
use crate::traversal::{Agree, Frame, RealOf, Speeds, Survey, Surveyed, Traverse};
use num_traits::zero;

impl<D: Kernels, M: Threading<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>> Form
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
        let evaluate = |update, dst: &mut _, src: &mut _| {
            self.recording.single(&mut self.workspace.plan, update, t);
            self.execute(src, [Some(dst), None, None]).map(drop)
        };
        sink.delegate(evaluate).unwrap_or(Ok(()))
    }
}

impl<D: Kernels, M, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>> Agree
    for Tiled<D, M, C, L>
{
    const ABANDON: Option<fn()> = C::ABANDON;

    fn most(&mut self, values: &mut [u64]) {
        self.ranks.most(values);
    }

    #[cfg(feature = "output")]
    fn sum(&mut self, terms: &mut [i64]) -> bool {
        self.ranks.add(terms);
        self.ranks.rank().is_none_or(|rank| rank == 0)
    }

    fn root_mean(&mut self, squares: &mut Exact, _: usize) -> f32 {
        squares.join_ranks(|digits| self.ranks.add(digits));
        squares.root_mean(self.workspace.components())
    }

    fn place(&self, k: usize) -> usize {
        if const { D::OUTLINE.region.is_some() } && k >= self.workspace.checked * D::Cell::PARTS {
            let (mut k, mut before) = (k, 0);
            for section in self.workspace.sections(L::APART) {
                let [own, all] = section.numbers();
                if k < own {
                    return before + section.place(k);
                }
                (k, before) = (k - own, before + all);
            }
        }
        let [cell, part] = L::locate(k, self.workspace.checked);
        let cell = if C::SEVERAL { self.workspace.plan.decomposition().number(cell) } else { cell };
        cell.wrapping_mul(D::Cell::PARTS).wrapping_add(part)
    }
}

impl<D: Kernels, M: Threading<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>>
    Traverse for Tiled<D, M, C, L>
{
    type Limited = D::Limited;
    const TILED: bool = true;
    const BOUNDS: bool = D::OUTLINE.limiter.is_some();
    // A tolerance for each field would leave out the extra ones.
    const PARTS: Option<usize> =
        Some(if let Some(Extent { fields: 1.., .. }) = D::OUTLINE.region {
            1
        } else {
            D::Cell::PARTS
        });
    const WATCHFUL: bool = D::OUTLINE.watchful;
    const WAVES: bool = D::OUTLINE.waves;
    const AMENDS: bool = D::Limited::ON || D::OUTLINE.staggered;

    #[inline(always)]
    fn threads(&self) -> Threads {
        #[cfg(feature = "rayon")]
        if let (true, Some(pool)) = (M::THREADS.are_several(), &self.settings.pool) {
            return M::THREADS.within(pool);
        }
        if M::NEEDS_POOL { Threads::ONE } else { M::THREADS }
    }

    fn effort(&self) -> Option<Effort> {
        self.workspace.effort()
    }

    fn prepare(&mut self, program: &DynProgram, x: &L::Vector, asked: bool) {
        // Counting the threads would start the global pool, where the caller may mean to use another. A
        // grid that does not match its state is reported later, and must not size anything.
        if (!asked && (M::THREADS.are_several() || C::SEVERAL)) || self.check(x, Ok(())).is_err() {
            return;
        }
        self.fusion(program);
        let (threads, Self { domain, ranks, recording, workspace, .. }) =
            (self.threads().count(), self);
        recording.rehearse(&mut workspace.plan, (program, false), true, 1);
        domain.reserve(recording.times.len());
        // So is a lack of memory.
        _ = workspace.reserve(threads, ranks);
    }

    fn survey(
        &mut self,
        program: Option<Surveyed<'_>>,
        t: RealOf<Self>,
        x: &mut L::Vector,
    ) -> Option<Survey> {
        let steps =
            program.filter(|given| given.fusible).map_or(1, |given| self.fusion(given.program));
        let (kernels, threads, plan) =
            (self.probe(t, x), self.threads().count(), &mut self.workspace.plan);
        match program {
            Some(Surveyed { program, norm, .. }) => {
                self.recording.rehearse(plan, (program, Self::is_whole(program)), norm, steps)
            }
            None => self.recording.single(
                plan,
                Update::Add(Time::from_real(zero())),
                Time::from_real(zero()),
            ),
        }
        let (mut summary, axes) = (plan.summary(threads, &mut self.ranks), plan.problem.axes());
        summary.bytes = summary.bytes.max(self.workspace.bytes());
        Some(Survey { summary, axes, steps, kernels, simd: self.settings.simd.available() })
    }

    fn share(&mut self, outcome: Fallible<Self>) -> Fallible<Self> {
        self.ranks.share(outcome)
    }

    fn check(&mut self, x: &L::Vector, registers: Fallible<Self>) -> Fallible<Self> {
        if self.ranks.has_ended() {
            return Err(ErrorKind::MpiEnded);
        }
        let [cells, _] = L::lengths(x);
        let plan = &mut self.workspace.plan;
        describe(&self.domain, &mut plan.problem);
        plan.options = self.settings.options();
        self.workspace.kinds.clear();
        self.workspace.kinds.extend_from_slice(self.domain.reductions().0);
        let current = plan.decomposition().is_current(&plan.problem, cells);
        let mut outcome = if current { self.examine(x).and(registers) } else { Ok(()) };
        let mut news = [!current, outcome.is_err(), core::mem::take(&mut self.settings.changed)]
            .map(u64::from);
        if C::SEVERAL {
            let (shape, receivers) = (self.domain.shape(0), self.domain.receivers());
            compare(&mut self.ranks, &mut news, (&self.workspace.plan.problem, shape, receivers))?;
        }
        if news[0] > 0 {
            (self.workspace.checked, self.workspace.fused) = (usize::MAX, None);
            self.workspace.plan.decompose(&mut self.ranks, cells, &|all| self.domain.shape(all));
            outcome = self.examine(x).and(registers);
        }
        if news[2] > 0 {
            self.workspace.plan.forget_coefficients();
        }
        if news[..2] != [0; 2] {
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
        // With threads, the first step allocates for all that follow.
        if self.threads().are_several() && self.workspace.fused.is_none() {
            self.fusion(&P::erased(frame.chosen));
        }
        self.recording.step(
            &mut self.workspace.plan,
            &P::erased(frame.chosen),
            &[step],
            None,
            frame.counts,
        );
        self.step(frame.x, [None, None, None]).map(|broken| Some(broken.is_none()))
    }

    fn fusion(&mut self, program: &DynProgram) -> usize {
        // Ranks would exchange wider halos, and a limiter or a trace has to see each result. A hook asks for single evaluations.
        if C::SEVERAL
            || D::Limited::ON
            || D::OUTLINE.reductions > 0
            || self.records()
            || !program.code.errors.is_empty()
            || program.code.evaluations < 2
            || program.chosen.stages > 0
        {
            return 1;
        }
        let threads = self.threads().count();
        let steps =
            self.workspace.fusion(&mut self.recording, (program, Self::is_whole(program)), threads);
        self.domain.reserve(steps * program.code.evaluations + 1);
        steps
    }

    fn fused<S: Scheme>(
        &mut self,
        chosen: Chosen,
        steps: &[Interval<RealOf<Self>>],
        x: &mut L::Vector,
    ) -> Fallible<Self, Option<usize>> {
        if const { S::KNOWN && whole::suits::<D>(&Step::<S, Off>::CODE) } {
            self.recording.whole(&mut self.workspace.plan, steps);
            let how = (self.threads(), Some(whole::step::<D, Step<S, Off>> as _));
            let counts =
                self.execute_with((x, [None, None, None]), how, |bound, run| run(bound))?;
            return Ok(self.workspace.counts.insert(counts).broken);
        }
        self.recording.step(
            &mut self.workspace.plan,
            &Step::<S, Off>::erased(chosen),
            steps,
            None,
            true,
        );
        self.step(x, [None, None, None])
    }

    fn trial<R: State<L::Vector>>(
        &mut self,
        program: &DynProgram,
        step: Interval<RealOf<Self>>,
        [x, result]: [&mut L::Vector; 2],
        allowance: Allowances<'_, RealOf<Self>>,
        errors: &mut [R],
    ) -> Fallible<Self, [f32; 2]> {
        self.recording.step(&mut self.workspace.plan, program, &[step], allowance, true);
        let stored = if allowance.is_some() { 0 } else { program.code.errors.len() };
        assert!(stored <= errors.len(), "a trial has a register for each estimate");
        let mut errors = errors.iter_mut().take(stored).map(R::vector_mut);
        let finite = self.step(x, [Some(result), errors.next(), errors.next()])?.is_none();
        Ok(if finite { self.workspace.measured.errors } else { [f32::INFINITY; 2] })
    }

    fn release(
        &mut self,
        step: Interval<RealOf<Self>>,
        [start, x]: [&mut L::Vector; 2],
        allowance: Allowances<'_, RealOf<Self>>,
        error: Option<&mut L::Vector>,
    ) -> Fallible<Self, f32> {
        self.recording.release(&mut self.workspace.plan, step, allowance);
        self.execute(x, [Some(start), error.filter(|_| allowance.is_none()), None])?;
        Ok(self.workspace.measured.errors[0])
    }

    fn settle(&mut self, t: RealOf<Self>, x: &mut L::Vector, new: bool) -> Fallible<Self> {
        if D::OUTLINE.staggered && new {
            self.hold(x);
        }
        if self.workspace.plan.problem.waves || D::OUTLINE.totals > 0 || (new && D::Limited::ON) {
            self.recording.settle(&mut self.workspace.plan, Time::from_real(t), new);
            self.execute(x, [None, None, None])?;
        }
        Ok(())
    }

    fn speeds(&self) -> Speeds {
        self.workspace.measured.speeds()
    }

    fn follow(&mut self, ahead: Option<RealOf<Self>>) {
        self.recording.ahead = ahead.map(to_f64).filter(|_| self.workspace.plan.problem.waves);
        self.workspace.measured.forget_stages();
    }

    fn foresee(
        &mut self,
        step: Interval<RealOf<Self>>,
        x: &mut L::Vector,
        _: [Option<&mut L::Vector>; 2],
    ) -> Fallible<Self, f64> {
        // What is known of the state itself must outlast this.
        let known = core::mem::take(&mut self.workspace.measured);
        self.recording.euler(&mut self.workspace.plan, step);
        let outcome = self.execute(x, [None, None, None]);
        let mut found = core::mem::replace(&mut self.workspace.measured, known);
        found.join_ranks(&mut self.ranks, true);
        outcome.map(|_| found.speeds().stages.max(found.speeds().ahead))
    }

    #[cfg(feature = "output")]
    fn sections(
        &self,
    ) -> Option<(&'static [usize], alloc::vec::Vec<crate::traversal::section::Section>)> {
        Some((
            <D::Position as crate::form::local::Position>::AXES,
            self.workspace.sections(L::APART).collect(),
        ))
    }

    #[cfg(feature = "output")]
    fn traces(&mut self, each: &mut dyn FnMut(&mut dyn super::trace::Stored)) {
        let widths = [self.domain.receivers().len(), D::OUTLINE.totals];
        if self.records() {
            each(&mut super::trace::Numbered::<D::Weight, _>(
                &mut self.workspace.trace,
                widths,
                core::marker::PhantomData,
            ));
        }
    }

    #[cfg(feature = "output")]
    fn solutions(&mut self, each: &mut dyn FnMut(&mut dyn crate::traversal::section::Solved)) {
        if D::OUTLINE.operation.is_some() {
            each(&mut self.workspace);
        }
    }

    fn records(&self) -> bool {
        !self.domain.receivers().is_empty() || D::OUTLINE.totals > 0
    }

    fn record(&mut self, t: RealOf<Self>, x: &L::Vector) {
        let (receivers, map) = (self.domain.receivers(), self.workspace.plan.decomposition());
        if !self.records() {
            return;
        }
        let values = receivers
            .iter()
            .map(|&place| map.find(place).map_or(Element::nought(), |i| L::cell(x, i)));
        let totals = self
            .workspace
            .measured
            .totals
            .iter()
            .take(D::OUTLINE.totals)
            .map(|total| total.value());
        let entry = self.workspace.trace.push(to_f64(t), values, totals);
        if !entry.is_empty() {
            self.ranks.merge(entry);
        }
    }
}
