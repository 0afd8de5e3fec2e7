//! The last step in building a simulation, its points, and what a run asks of one.

use super::trace::{HasTrace, Trace};
use super::{Settings, Tiled};
use crate::form::local::added::Added;
use crate::form::local::boundary::Stagger;
use crate::form::local::equations::Equations;
use crate::form::local::passes::{Pass, Passes};
use crate::form::local::points::Points;
use crate::form::local::simulation::Draft;
use crate::form::local::site::{Reach, Site};
use crate::form::local::spread;
use crate::program::On;
use crate::scalar::{Element, Real};
use crate::traversal::threads::Alone;
use crate::traversal::{HasCoefficients, HasInput, HasWaves, Traverse};

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P: Passes<W, E, D, C, S>>
    Draft<'a, E, W, D, C, I, S, P>
{
    /// Ends the passes with the one that gives a cell's derivative.
    #[expect(clippy::type_complexity, reason = "it holds the type of each closure")]
    pub fn derivative<K, const LOW: usize, const HIGH: usize>(
        self,
        reach: Reach<LOW, HIGH>,
        kernel: K,
    ) -> Tiled<Equations<'a, E, W, D, C, I, S, Pass<P, K, E, LOW, HIGH>, Added>>
    where
        K: Fn(Site<'_, E, D, C, S, P::Result, P::Reduced>) -> E,
    {
        self.pass(reach, kernel).finish(Added::NONE)
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P> Draft<'a, E, W, D, C, I, S, P> {
    pub(super) fn finish<A>(self, added: A) -> Tiled<Equations<'a, E, W, D, C, I, S, P, A>> {
        Tiled::assemble(
            Equations { draft: self, points: Points::new(D), added },
            Settings::default(),
            Alone,
        )
    }
}

/// A simulation with what has been added to it. The other names are those of the impl.
macro_rules! simulation {
    ($added:ty) => { simulation!($added, Layout) };
    ($added:ty, $layout:ty) => { Tiled<Equations<'a, E, W, D, C, I, S, P, $added>, Threads, Ranks, $layout> };
}
pub(super) use simulation;

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A, Threads, Ranks, Layout>
    simulation!(A)
{
    /// Puts each of some `fields` on the faces of an axis.
    pub(super) fn stagger(
        &mut self,
        side: Stagger,
        fields: impl IntoIterator<Item = (usize, usize)>,
    ) {
        for (field, axis) in fields {
            match self.domain.draft.ends.get_mut(axis) {
                Some(ends) => {
                    ends.staggered.retain(|&(other, _)| other != field);
                    ends.staggered.push((field, side));
                }
                None => self.settings.missing_axis = Some(axis),
            }
        }
    }

    /// Records these cells in the [`trace`](crate::Integrator::trace), at the start and after each step.
    #[must_use]
    pub fn receivers(mut self, cells: impl IntoIterator<Item = [usize; D]>) -> Self {
        self.domain.points.receivers.extend(cells.into_iter().map(|cell| spread(cell, 0)));
        self
    }

    /// What the receivers and totals have recorded under [`dsplit::step`](crate::step). An integrator has its own
    /// [`trace`](crate::Integrator::trace).
    pub fn trace(&self) -> &Trace<E> {
        &self.workspace.trace
    }

    /// Takes the [`trace`](Self::trace), and leaves an empty one for the steps to come.
    pub fn take_trace(&mut self) -> Trace<E> {
        self.workspace.trace.take()
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A, Threads, Ranks, Layout>
    HasInput for simulation!(A)
where
    Self: Traverse,
{
    type Held = I;
    fn input_mut(&mut self) -> &mut I {
        &mut self.domain.draft.input
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A, Threads, Ranks, Layout>
    HasCoefficients for simulation!(A)
where
    Self: Traverse,
{
    type Kept = C;
    fn coefficients_mut(&mut self) -> &mut [C] {
        self.settings.changed = true;
        self.domain.draft.coefficients.as_mut().map_or(&mut [], |values| values.to_mut())
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A, L, G, Threads, Ranks, Layout>
    HasWaves for simulation!(Added<A, L, On, G>)
where
    Self: Traverse,
{
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A, Threads, Ranks, Layout>
    HasTrace for simulation!(A)
where
    Self: Traverse,
{
    type Recorded = E;

    fn trace(&self) -> &Trace<E> {
        &self.workspace.trace
    }

    fn trace_mut(&mut self) -> &mut Trace<E> {
        &mut self.workspace.trace
    }
}
