//! Steps and trials on tiles: each is recorded, and then run.

use super::Tiled;
use super::execution::Shared;
use super::memory::Layout;
use super::whole;
use crate::error::{ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::form::local::Kernels;
use crate::program::{Chosen, DynProgram, Erased, Flag, Interval, Off, Program, Update};
use crate::scalar::{Element, Time};
use crate::scheme::{Scheme, Step};
use crate::state::State;
use crate::traversal::largest::Allowances;
use crate::traversal::ranks::Exchange;
use crate::traversal::scratch::{WorkVectors, required};
use crate::traversal::threads::Threading;
use crate::traversal::{Estimates, Execute, FUSED, Frame, RealOf, Survey, Surveyed, Traverse};
use core::sync::atomic::AtomicBool;
use num_traits::zero;

impl<D: Kernels, M: Threading<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>>
    Execute for Tiled<D, M, C, L>
{
    const FUSES: bool = true;
    const SWAPS: bool = true;

    fn choose<S: Scheme>(&mut self, chosen: Chosen) -> Result<(), Unsuited> {
        if const { !Self::TRAITS.kicks } {
            return Ok(());
        }
        let Self { recording, settings, workspace, .. } = self;
        let problem = &workspace.plan.problem;
        recording.sets = [0, 1].map(|set| problem.fields_of(set)[0].clone());
        recording.choose(chosen.unwrap_or(const { &Erased::of::<S>() }), settings.kick_first.into())
    }

    fn reserve(&mut self, program: &DynProgram) -> Fallible<Self> {
        let (threads, Self { domain, ranks, recording, workspace, .. }) =
            (self.threads().count(), self);
        recording.record_dry_run(&mut workspace.plan, (program, false), true, 1);
        domain.reserve(recording.times.len());
        workspace.reserve(threads, ranks)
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
                self.recording.record_dry_run(plan, (program, Self::is_whole(program)), norm, steps)
            }
            None if Self::TRAITS.kicks => {
                self.recording.flows(plan, &[Interval::new(zero(), zero())], true)
            }
            None => self.recording.single(
                plan,
                Update::Add(Time::from_real(zero())),
                Time::from_real(zero()),
            ),
        }
        let (mut summary, axes) = (plan.summary(threads, &mut self.ranks), plan.problem.axes());
        summary.bytes = summary.bytes.max(self.workspace.bytes());
        Some(Survey {
            summary,
            axes,
            steps,
            kernels,
            simd: self.settings.simd.available(),
            wrapped: false,
        })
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
        // Ranks would exchange wider halos, and a limiter or a total has to see each result. A hook asks for single evaluations.
        if self.ranks.rank().is_some()
            || D::Limited::ON
            || self.workspace.plan.problem.reductions > 0
            || self.workspace.plan.problem.totals > 0
            || !program.code.errors.is_empty()
            || program.code.evaluations < 2
            || program.chosen.stages > 0
        {
            return 1;
        }
        let threads = self.threads().count();
        let steps =
            self.workspace.fusion(&mut self.recording, (program, Self::is_whole(program)), threads);
        self.domain.reserve(steps * program.code.evaluations + 2);
        let samples =
            (steps - 1) * self.domain.inventory().receivers.places.len() * self.domain.width();
        self.workspace.samples.resize(samples.max(self.workspace.samples.len()), Element::nought());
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
            let broken = [const { AtomicBool::new(false) }; FUSED];
            let how = (self.threads(), Some((whole::steps::<D, Step<S, Off>> as _, &broken[..])));
            let counts =
                self.execute_with((x, [None, None, None]), how, |bound, run| run(bound))?;
            self.workspace.counts = Some(counts);
            return Ok(broken.into_iter().position(AtomicBool::into_inner));
        }
        self.recording.step(
            &mut self.workspace.plan,
            &Step::<S, Off>::erased(chosen),
            steps,
            None,
            true,
        );
        let broken = self.step(x, [None, None, None])?;
        self.workspace.sampled = 0..steps.len() - 1;
        // Kicks and drifts are checked only as they are stored, so nothing is known of any of these steps.
        Ok(broken.map(|step| if Self::TRAITS.kicks { 0 } else { step }))
    }

    /// Tiles have all their memory before they change a cell.
    fn is_lost(&self, failure: &ErrorKind) -> bool {
        !matches!(failure, ErrorKind::OutOfMemory { .. } | ErrorKind::Kernel { lost: false })
    }

    /// A trial reads one register and writes the other, so nothing is copied.
    fn hand_over<'a>(&self, to: &mut &'a mut L::Vector, from: &mut &'a mut L::Vector) {
        core::mem::swap(to, from);
    }

    fn trial<P: Program, R: State<L::Vector>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        (x, vectors): (&mut L::Vector, &mut WorkVectors<'_, R, L::Vector>),
        allowance: Allowances<'_, RealOf<Self>>,
    ) -> Fallible<Self, Estimates> {
        let program = &P::erased(vectors.chosen);
        self.recording.step(&mut self.workspace.plan, program, &[step], allowance, vectors.counts);
        let stored = if allowance.is_some() { 0 } else { program.code.errors.len() };
        assert!(stored <= vectors.work.len(), "a trial has a register for each estimate");
        let mut errors = vectors.work.iter_mut().take(stored).map(R::vector_mut);
        let broken =
            self.step(required(&mut vectors.past)?, [Some(x), errors.next(), errors.next()])?;
        Ok(match allowance {
            Some(_) => Estimates::Measured(
                broken.map_or(self.workspace.measured.errors, |_| [f32::INFINITY; 2]),
            ),
            None => Estimates::Written(&[1, 2][..stored]),
        })
    }

    fn release<R: State<L::Vector>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        (x, vectors): (&mut L::Vector, &mut WorkVectors<'_, R, L::Vector>),
        allowance: Allowances<'_, RealOf<Self>>,
    ) -> Fallible<Self, Option<Estimates>> {
        self.recording.release(&mut self.workspace.plan, step, allowance);
        let error = vectors.work.first_mut().filter(|_| allowance.is_none()).map(R::vector_mut);
        self.execute(x, [Some(required(&mut vectors.past)?), error, None])?;
        Ok(Some(allowance.map_or(Estimates::Written(&[1]), |_| {
            Estimates::Measured(self.workspace.measured.errors)
        })))
    }
}
