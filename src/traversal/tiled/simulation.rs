//! The last step in building a simulation, and what can be added to one.

use super::trace::{HasTrace, Trace};
use super::{Settings, Tiled};
use crate::form::local::equations::{Equations, Points};
use crate::form::local::passes::{Pass, Passes};
use crate::form::local::simulation::Draft;
use crate::form::local::site::{Reach, Site};
use crate::form::local::spread;
use crate::scalar::{Element, Real};
use crate::traversal::threads::Alone;
use crate::traversal::{HasInput, HasWaves, Traverse};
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
    ) -> Tiled<Equations<'a, E, W, D, C, I, S, Pass<P, K, E, LOW, HIGH>, (), (), ()>>
    where
        K: Fn(Site<'_, E, D, C, S, P::Result>) -> E,
    {
        let draft = self.pass(reach, kernel);
        let equations =
            Equations { draft, points: Points::new(), limiter: (), wave_speed: (), totals: () };
        Tiled::assemble(equations, Settings::default(), Alone)
    }
}

/// A simulation with this limiter, wave speed and totals. The other names are those of the impl.
macro_rules! simulation {
    ($($added:ty),*) => { Tiled<Equations<'a, E, W, D, C, I, S, P, $($added),*>, Threads, Ranks, Layout> };
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, V, Q, Threads, Ranks, Layout>
    simulation!(L, V, Q)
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
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, V, Q, Threads, Ranks, Layout>
    simulation!((), V, Q)
{
    /// Replaces each cell of each stage value, and of each step's result, by what `kernel` gives.
    ///
    /// This is a [stage hook](crate::rhs::hooked) that works inside the tile, so memory stays one state.
    /// It sees the same stages, and rules out the same paces. Its window shows neighbours as they were
    /// before it ran. Use `Reach::<0, 0>` to limit each cell alone.
    pub fn limiter<K, const LOW: usize, const HIGH: usize>(
        self,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> simulation!(Pass<(), K, E, LOW, HIGH>, V, Q)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> E,
    {
        let Equations { draft, points, wave_speed, totals, .. } = self.domain;
        Tiled::assemble(
            Equations { draft, points, limiter: Pass::new((), kernel), wave_speed, totals },
            self.settings,
            self.ranks,
        )
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, Q, Threads, Ranks, Layout>
    simulation!(L, (), Q)
{
    /// Says how fast waves cross a cell, in cells per unit of time, for [`pace::cfl`](crate::pace::cfl).
    ///
    /// The kernel reads its own cell alone. The largest size is found while each result is in cache.
    pub fn wave_speed<K>(self, kernel: K) -> simulation!(L, Pass<(), K, W, 0, 0>, Q)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> W,
    {
        let Equations { draft, points, limiter, totals, .. } = self.domain;
        Tiled::assemble(
            Equations { draft, points, limiter, wave_speed: Pass::new((), kernel), totals },
            self.settings,
            self.ranks,
        )
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, V, Threads, Ranks, Layout>
    simulation!(L, V, ())
{
    /// Records the sums of `N` values over all cells in the [`trace`](crate::Integrator::trace), such as mass and energy.
    ///
    /// The kernel reads its own cell alone. A sum is exact until it is rounded to an `f64`, so it does
    /// not depend on tiles, threads or ranks.
    pub fn totals<K, const N: usize>(
        self,
        kernel: K,
    ) -> simulation!(L, V, Pass<(), K, [W; N], 0, 0>)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> [W; N],
    {
        let Equations { draft, points, limiter, wave_speed, .. } = self.domain;
        Tiled::assemble(
            Equations { draft, points, limiter, wave_speed, totals: Pass::new((), kernel) },
            self.settings,
            self.ranks,
        )
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, V, Q, Threads, Ranks, Layout>
    HasInput for simulation!(L, V, Q)
where
    Self: Traverse,
{
    type Held = I;
    fn input_mut(&mut self) -> &mut I {
        &mut self.domain.draft.input
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, K, Q, Threads, Ranks, Layout>
    HasWaves for simulation!(L, Pass<(), K, W, 0, 0>, Q)
where
    Self: Traverse,
{
    fn fastest_wave(&self) -> f64 {
        self.workspace.measured.fastest()
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, V, Q, Threads, Ranks, Layout>
    HasTrace for simulation!(L, V, Q)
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
