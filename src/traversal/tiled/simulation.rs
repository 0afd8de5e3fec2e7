//! The last step in building a simulation, its points, and what a run asks of one.

use super::trace::{HasTrace, Trace};
use super::{Settings, Tiled};
use crate::form::local::added::Added;
use crate::form::local::equations::{Equations, Points};
use crate::form::local::passes::{Pass, Passes};
use crate::form::local::simulation::Draft;
use crate::form::local::site::{Reach, Site};
use crate::form::local::spread;
use crate::program::On;
use crate::scalar::{Element, Real};
use crate::traversal::threads::Alone;
use crate::traversal::{HasCoefficients, HasInput, HasWaves, Traverse};
use alloc::boxed::Box;

impl<
    'a,
    E: Element<W, Number = W>,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P: Passes<W, E, D, C, S>,
> Draft<'a, E, W, D, C, I, S, P>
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
        let draft = self.pass(reach, kernel);
        let added = Added { list: (), switches: core::marker::PhantomData };
        let equations = Equations { draft, points: Points::new(), added };
        Tiled::assemble(equations, Settings::default(), Alone)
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
    /// Adds `amount(t, stage)` to the derivative of one cell. It is called once for each stage.
    #[must_use]
    pub fn source(
        mut self,
        cell: [usize; D],
        amount: impl Fn(f64, &S) -> E + Send + Sync + 'static,
    ) -> Self {
        self.domain.points.add_source(spread(cell, 0), Box::new(amount));
        self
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

    /// The same, leaving an empty trace for the steps to come.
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
