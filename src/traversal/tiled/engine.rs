//! A tiled problem as a right-hand side: plan, fetch halos, run the slabs.

use super::Tiled;
use super::plan::Plan;
use super::slab::{Slab, Traverse, Worker, grow};
use super::team::{Exchange, Job, Team};
use crate::ErrorKind;
use crate::program::{Mix, Program, Update};
use crate::rhs::{Fallible, RealOf, Rhs};
use crate::scalar::Time;
use crate::state::State;
use crate::traversal::sweep::Frame;
use alloc::vec::Vec;

/// What is kept from step to step, so that none allocates.
pub(super) struct Workspace<T, E> {
    plan: Plan<T>,
    workers: Vec<Worker<E>>,
    /// The cells before this process's, and those of the whole problem.
    place: (usize, usize),
}

impl<T: Time, E> Workspace<T, E> {
    pub const fn new() -> Self {
        Self { plan: Plan::new(), workers: Vec::new(), place: (0, 0) }
    }
}

impl<D: Traverse, M: Team<D>, C: Exchange<D::Cell>> Tiled<D, M, C> {
    /// Makes room for the current plan on `cells`, and returns how many workers it takes.
    fn fit(&mut self, cells: usize) -> usize {
        let Workspace { plan, workers, .. } = &mut self.workspace;
        let layer = self.domain.layer();
        self.ranks.reserve(plan.halo * layer);
        let layers = cells.checked_div(layer).unwrap_or(0);
        // A slab much thinner than its halos would cost more than it gives.
        let (threads, most) = (M::size(), layers / plan.halo.max(1));
        // Where slabs stay thick, a thread gets several, so that a fast one can take from a slow one.
        let each = if threads > 1 { (most / (32 * threads)).clamp(1, 4) } else { 1 };
        let count = (threads * each).min(most).max(1).min(layers);
        if workers.len() < count {
            workers.resize_with(count, Worker::default);
        }
        for worker in &mut workers[..count] {
            worker.ghosts.iter_mut().for_each(|ghosts| grow(ghosts, plan.halo * layer));
            self.domain.reserve(plan, self.tuning, layers.div_ceil(count), worker);
        }
        count
    }

    fn execute(
        &mut self,
        source: Option<&[D::Cell]>,
        state: &mut [D::Cell],
        second: &mut [D::Cell],
    ) -> bool {
        let count = self.fit(source.unwrap_or(state).len());
        let Workspace { plan, workers, place: (before, all) } = &mut self.workspace;
        let layer = self.domain.layer();
        let remote = self.ranks.exchange(
            source.unwrap_or(state),
            plan.halo * layer,
            self.domain.is_periodic(),
        );
        let job = Job { domain: &self.domain, plan, tuning: self.tuning, remote };
        count == 0
            || M::run(
                &job,
                Slab { first: *before / layer, total: *all / layer, source, state, second },
                &mut workers[..count],
            )
    }
}

impl<D: Traverse, M: Team<D>, C: Exchange<D::Cell>> Rhs for Tiled<D, M, C> {
    type Time = D::Time;
    type Vector = [D::Cell];
    type Error = core::convert::Infallible;
    const TILED: bool = true;

    fn prepare<P: Program>(&mut self, x: &[D::Cell]) {
        let zero = Time::from_real(num_traits::zero());
        self.workspace.plan.record::<P>(zero, zero, D::RADIUS);
        // A grid that does not match its state is reported later, and must not size anything.
        self.workspace.place = self.ranks.survey(x.len());
        if self.domain.check(self.workspace.place.1).is_ok() {
            self.fit(x.len());
        }
    }

    fn check(&mut self, x: &[D::Cell], registers: Fallible<Self>) -> Fallible<Self> {
        self.workspace.place = self.ranks.survey(x.len());
        let layer = self.domain.layer().max(1);
        let whole = if x.len().is_multiple_of(layer) {
            Ok(())
        } else {
            Err(ErrorKind::Mismatch { state: x.len(), other: x.len().next_multiple_of(layer) })
        };
        self.ranks.share(self.domain.check(self.workspace.place.1).and(whole).and(registers))
    }

    fn evaluate(
        &mut self,
        t: D::Time,
        dst: &mut [D::Cell],
        update: Update<D::Time>,
        src: &mut [D::Cell],
        _: Option<&mut [D::Cell]>,
    ) -> Fallible<Self> {
        self.workspace.plan.single(update, t, D::RADIUS);
        self.execute(Some(src), &mut [], dst);
        Ok(())
    }

    fn mix(&mut self, dst: &mut [D::Cell], mix: Mix<D::Time>, src: &[D::Cell]) {
        M::mix(dst, mix, src);
    }

    fn run<P: Program, R: State<[D::Cell]>>(
        &mut self,
        t: RealOf<Self>,
        h: RealOf<Self>,
        mut frame: Frame<'_, [D::Cell], R>,
    ) -> Fallible<Self, Option<bool>> {
        self.workspace.plan.record::<P>(Time::from_real(t), Time::from_real(h), D::RADIUS);
        Ok(Some(match P::SECOND.and_then(|second| frame.pair(0, second)) {
            Some((x, second, _)) => self.execute(None, x, second),
            None => self.execute(None, frame.x, &mut []),
        }))
    }

    fn agree(&mut self, value: f32) -> f32 {
        self.ranks.agree(value)
    }
}
