//! The last step in building a simulation, and what can be added to one.

use super::engine::Foresight;
use super::trace::{HasTrace, Trace};
use super::{Settings, Tiled};
use crate::form::Fallible;
use crate::form::local::boundary::Stagger;
use crate::form::local::equations::{Equations, Points};
use crate::form::local::passes::{Pass, Passes};
use crate::form::local::simulation::Draft;
use crate::form::local::site::{Reach, Site};
use crate::form::local::spread;
use crate::program::{Interval, Off, On};
use crate::scalar::{Element, Real, to_f64};
use crate::traversal::threads::Alone;
use crate::traversal::{HasInput, HasWaves, RealOf, Speeds, Traverse};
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
    ) -> Tiled<Equations<'a, E, W, D, C, I, S, Pass<P, K, E, LOW, HIGH>, (), (), (), Off>>
    where
        K: Fn(Site<'_, E, D, C, S, P::Result>) -> E,
    {
        let draft = self.pass(reach, kernel);
        let equations = Equations {
            draft,
            points: Points::new(),
            limiter: (),
            wave_speed: (),
            totals: (),
            staggered: Off,
        };
        Tiled::assemble(equations, Settings::default(), Alone)
    }
}

/// A simulation with this limiter, wave speed and totals. The other names are those of the impl.
macro_rules! simulation {
    ($($added:ty),*) => { simulation!($($added),*; G) };
    ($($added:ty),*; $staggered:ty) => { Tiled<Equations<'a, E, W, D, C, I, S, P, $($added),*, $staggered>, Threads, Ranks, Layout> };
}

impl<
    'a,
    E: Element<W>,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    L,
    V,
    Q,
    G,
    Threads,
    Ranks,
    Layout,
> simulation!(L, V, Q)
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

    /// Says that some fields live on faces. Each of `fields` is a field's number and the axis whose faces it is on.
    ///
    /// A [`Rule`](crate::Rule) then holds at the edge itself, half a cell from where it otherwise would. At one end the
    /// state has an entry on the edge. If the rule fixes its value, as a wall's does, the run sets that entry and holds it.
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Boundary, Integrator, Stagger, schemes::Rk4};
    ///
    /// // The depth is at the centres, and the momentum on each cell's upper face. A wind pushes the water.
    /// let channel = Simulation::<[f64; 2]>::on([20])
    ///     .derivative(Reach::<1, 1>, |s| [s.cell([-1])[1] - s.cell([0])[1], s.cell([0])[0] - s.cell([1])[0] + 0.01])
    ///     .staggered(Stagger::Upper, [(1, 0)])
    ///     .boundary(0, Boundary::wall(1), Boundary::wall(1));
    /// let mut run = Integrator::new(Rk4, channel, 0.0, vec![[1.0, 0.1]; 20]);
    /// run.advance(50.0, 0.5)?;
    /// assert!((run.state().iter().map(|cell| cell[0]).sum::<f64>() - 20.0).abs() < 1e-12);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    #[must_use]
    pub fn staggered(
        mut self,
        side: Stagger,
        fields: impl IntoIterator<Item = (usize, usize)>,
    ) -> simulation!(L, V, Q; On) {
        let Equations { mut draft, mut points, limiter, wave_speed, totals, .. } = self.domain;
        points.walls.resize(E::FIELDS, [0; 3]);
        for (field, axis) in fields {
            match draft.ends.get_mut(axis) {
                Some(ends) => {
                    ends.staggered.retain(|&(other, _)| other != field);
                    ends.staggered.push((field, side));
                }
                None => self.settings.missing_axis = Some(axis),
            }
        }
        let equations = Equations { draft, points, limiter, wave_speed, totals, staggered: On };
        Tiled::assemble(equations, self.settings, self.ranks)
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

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, V, Q, G, Threads, Ranks, Layout>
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
        let Equations { draft, points, wave_speed, totals, staggered, .. } = self.domain;
        Tiled::assemble(
            Equations {
                draft,
                points,
                limiter: Pass::new((), kernel),
                wave_speed,
                totals,
                staggered,
            },
            self.settings,
            self.ranks,
        )
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, Q, G, Threads, Ranks, Layout>
    simulation!(L, (), Q)
{
    /// Says how fast waves cross a cell, in cells per unit of time, for [`pace::cfl`](crate::pace::cfl).
    ///
    /// The kernel reads its own cell alone. The largest size is found while each value is in cache. It is also run on the
    /// first ghost cells, with the index and the coefficients of the cell beside each.
    pub fn wave_speed<K>(self, kernel: K) -> simulation!(L, Pass<(), K, W, 0, 0>, Q)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> W,
    {
        let Equations { draft, points, limiter, totals, staggered, .. } = self.domain;
        Tiled::assemble(
            Equations {
                draft,
                points,
                limiter,
                wave_speed: Pass::new((), kernel),
                totals,
                staggered,
            },
            self.settings,
            self.ranks,
        )
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, V, G, Threads, Ranks, Layout>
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
        let Equations { draft, points, limiter, wave_speed, staggered, .. } = self.domain;
        Tiled::assemble(
            Equations {
                draft,
                points,
                limiter,
                wave_speed,
                totals: Pass::new((), kernel),
                staggered,
            },
            self.settings,
            self.ranks,
        )
    }
}

impl<
    'a,
    E: Element<W>,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    L,
    V,
    Q,
    G,
    Threads,
    Ranks,
    Layout,
> HasInput for simulation!(L, V, Q)
where
    Self: Traverse,
{
    type Held = I;
    fn input_mut(&mut self) -> &mut I {
        &mut self.domain.draft.input
    }
}

impl<
    'a,
    E: Element<W>,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    L,
    K,
    Q,
    G,
    Threads,
    Ranks,
    Layout,
> HasWaves for simulation!(L, Pass<(), K, W, 0, 0>, Q)
where
    Self: Traverse + Foresight,
{
    fn speeds(&self) -> Speeds {
        self.workspace.measured.speeds()
    }

    fn follow(&mut self, ahead: Option<RealOf<Self>>) {
        self.recording.ahead = ahead.map(to_f64);
        self.workspace.measured.forget_stages();
    }

    fn foresee(
        &mut self,
        step: Interval<RealOf<Self>>,
        x: &mut Self::Argument,
    ) -> Fallible<Self, f64> {
        self.euler(step, x)
    }
}

impl<
    'a,
    E: Element<W>,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    L,
    V,
    Q,
    G,
    Threads,
    Ranks,
    Layout,
> HasTrace for simulation!(L, V, Q)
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
