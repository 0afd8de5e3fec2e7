//! A tiled problem as a right-hand side.

use super::Tiled;
use super::differences::compare;
use super::execution::Shared;
use super::kernels::describe;
use super::memory::Layout;
use super::trace::Numbered;
use super::workspace::Workspace;
use crate::error::ErrorKind;
use crate::form::local::{Extent, Inventory, Kernels};
use crate::form::{Fallible, Form, Sink};
use crate::program::{Flag, Interval};
use crate::scalar::{Element, Time, to_f64};
use crate::spot::Spot;
use crate::traversal::memory::Piece;
use crate::traversal::ranks::Exchange;
use crate::traversal::threads::{Threading, Threads};
use crate::traversal::{Kind, Partition, RealOf, Status, Traits, Traverse};
use alloc::vec::Vec;
use core::marker::PhantomData;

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
        if const { D::OUTLINE.kicks } {
            return Err(ErrorKind::Unsuited(crate::error::Unsuited::KicksAndDrifts));
        }
        let evaluate = |update, dst: &mut _, src: &mut _| {
            self.recording.single(&mut self.workspace.plan, update, t);
            self.execute(src, [Some(dst), None, None]).map(drop)
        };
        sink.delegate(evaluate).unwrap_or(Ok(()))
    }
}

impl<D: Kernels, M, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>> Partition
    for Tiled<D, M, C, L>
{
    fn largest(&mut self, values: &mut [u64]) {
        self.ranks.most(values);
    }

    fn sum(&mut self, terms: &mut [i64]) -> bool {
        self.ranks.add(terms);
        self.ranks.rank().is_none_or(|rank| rank == 0)
    }

    fn first_failure(&mut self, outcome: Result<(), ErrorKind>) -> Result<(), ErrorKind> {
        self.ranks.share(outcome)
    }

    fn components(&self) -> usize {
        self.workspace.components()
    }

    fn spot(&self, mut place: usize) -> Option<Spot> {
        let parts = <D::Cell as Element<D::Weight>>::Number::PARTS;
        for section in self.workspace.sections(false).filter(|_| !L::PADDED) {
            let (cell, [_, rows, length]) = (place / section.parts, section.shape);
            if let Some(later) = place.checked_sub(section.numbers()[1]) {
                place = later;
                continue;
            }
            let (at, corner) = (
                [cell / length / rows, cell / length % rows, cell % length],
                section.extra.unwrap_or_default(),
            );
            let index =
                Vec::from_iter(self.domain.axes().iter().map(|&axis| corner[axis] + at[axis]));
            return Some(Spot::new(
                &index,
                section.extra.map_or(0, |_| self.workspace.plan.problem.fields)
                    + place % section.parts / parts,
            ));
        }
        None
    }

    #[cfg(feature = "output")]
    fn rank_group(&self) -> Option<alloc::sync::Arc<dyn crate::traversal::RankGroup>> {
        self.ranks.rank_group()
    }

    #[cfg(feature = "output")]
    fn sections(&self) -> (&'static [usize], Vec<crate::traversal::section::Section>) {
        (self.domain.axes(), self.workspace.sections(L::APART).collect())
    }

    fn place(&self, k: usize) -> usize {
        let parts = D::Cell::PARTS * self.domain.width();
        if self.workspace.plan.problem.region.is_some() && k >= self.workspace.checked * parts {
            let (mut k, mut before) = (k, 0);
            for section in self.workspace.sections(L::APART) {
                let [own, all] = section.numbers();
                if k < own {
                    return before + section.place(k);
                }
                (k, before) = (k - own, before + all);
            }
        }
        let [cell, part] = L::locate(k, self.workspace.checked, parts);
        let cell = if C::SEVERAL { self.workspace.plan.decomposition().number(cell) } else { cell };
        cell.wrapping_mul(parts).wrapping_add(part)
    }
}

impl<D: Kernels, M: Threading<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>>
    Traverse for Tiled<D, M, C, L>
{
    type Limited = D::Limited;
    own_executor!();
    const TRAITS: Traits = Traits {
        kind: Kind::Tiled,
        watchful: D::OUTLINE.watchful,
        amends: D::Limited::ON || D::OUTLINE.staggered,
        bounds: D::OUTLINE.limiter.is_some(),
        waves: D::OUTLINE.waves,
        remembers: D::OUTLINE.watchful,
        kicks: D::OUTLINE.kicks,
        // A tolerance for each field would leave out the extra ones.
        parts: Some(if let Some(Extent { fields: 1.., .. }) = D::OUTLINE.region {
            1
        } else {
            D::Cell::PARTS
        }),
        abandon: C::ABANDON,
        ..Traits::PLAIN
    };

    fn partition(&mut self) -> Option<&mut dyn Partition> {
        Some(self)
    }

    #[inline]
    fn status(&self) -> Status {
        let (speeds, effort) = (self.workspace.measured.speeds(), self.workspace.effort());
        Status { speeds, records: self.records(), steps_outside: false, effort }
    }

    fn memory(&mut self, each: &mut dyn FnMut(Piece<'_, RealOf<Self>>)) {
        let Inventory { receivers, totals, has_operation, .. } = self.domain.inventory();
        let widths = [receivers.places.len() * self.domain.width(), totals];
        if self.records() {
            each(Piece::Trace(&mut Numbered::<D::Weight, _>(
                &mut self.workspace.trace,
                widths,
                PhantomData,
            )));
        }
        if has_operation {
            each(Piece::Solution(&mut self.workspace));
        }
    }

    #[inline(always)]
    fn threads(&self) -> Threads {
        #[cfg(feature = "rayon")]
        if let (true, Some(pool)) = (M::THREADS.are_several(), &self.settings.pool) {
            return M::THREADS.within(&*pool.0);
        }
        if M::NEEDS_POOL { Threads::ONE } else { M::THREADS }
    }

    fn check(&mut self, x: &L::Vector, registers: Fallible<Self>) -> Fallible<Self> {
        self.ranks.can_talk()?;
        self.domain.check_kernels()?;
        let (cells, plan) = (L::lengths(x)[0] / self.domain.width(), &mut self.workspace.plan);
        self.workspace.sampled = 0..0;
        describe(&self.domain, &mut plan.problem);
        plan.options = self.settings.options();
        self.workspace.kinds.clear();
        self.workspace.kinds.extend_from_slice(self.domain.reductions().0);
        let current = plan.decomposition().is_current(&plan.problem, cells);
        let mut outcome = if current { self.examine(x).and(registers) } else { Ok(()) };
        // Another language changes its coefficients without a word.
        let changed = core::mem::take(&mut self.settings.changed) || L::PADDED;
        let mut changes = [!current, outcome.is_err(), changed].map(u64::from);
        if C::SEVERAL {
            let (shape, receivers) =
                (self.domain.shape(0), &self.domain.inventory().receivers.places[..]);
            compare(
                &mut self.ranks,
                &mut changes,
                (&self.workspace.plan.problem, shape, receivers),
            )?;
        }
        if changes[0] > 0 {
            (self.workspace.checked, self.workspace.fused) = (usize::MAX, None);
            self.workspace.plan.decompose(&mut self.ranks, cells, &|all| self.domain.shape(all));
            outcome = self.examine(x).and(registers);
        }
        if changes[2] > 0 {
            self.workspace.plan.forget_coefficients();
        }
        if changes[..2] != [0; 2] {
            self.ranks.share(outcome)?;
        }
        self.workspace.checked = cells;
        Ok(())
    }

    fn settle(&mut self, t: RealOf<Self>, x: &mut L::Vector, new: bool) -> Fallible<Self> {
        if D::OUTLINE.staggered && new {
            self.hold(x, 1.0);
        }
        if self.workspace.plan.problem.waves
            || self.domain.inventory().totals > 0
            || (new && D::Limited::ON)
        {
            self.recording.settle(&mut self.workspace.plan, Time::from_real(t), new);
            self.execute(x, [None, None, None])?;
        }
        Ok(())
    }

    fn follow(&mut self, ahead: Option<RealOf<Self>>) {
        self.recording.ahead = ahead.map(to_f64).filter(|_| self.workspace.plan.problem.waves);
        self.workspace.measured.forget_stages();
    }

    fn predict_wave_speed(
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

    fn record(&mut self, t: RealOf<Self>, x: &L::Vector) {
        if !self.records() {
            return;
        }
        let (receivers, width) = (&self.domain.inventory().receivers.places, self.domain.width());
        let Workspace { plan, samples, sampled, measured, trace, .. } = &mut self.workspace;
        // The state has gone on beyond all but the last of the steps that shared a pass.
        let (step, map, count) = (sampled.next(), plan.decomposition(), receivers.len() * width);
        let values = (0..count).map(|k| match step {
            Some(step) => samples[step * count + k],
            None => map
                .find(receivers[k / width])
                .map_or(Element::nought(), |i| L::cell(x, i * width + k % width)),
        });
        let totals = measured.totals.iter().take(plan.problem.totals).map(|total| total.value());
        let entry = trace.push(to_f64(t), values, totals);
        if !entry.is_empty() {
            self.ranks.merge(entry);
        }
    }
}
