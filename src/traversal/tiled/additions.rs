//! The kernels that can be added to a simulation, once each.

use super::memory::WithExtra;
use super::simulation::simulation;
use super::{Cells, Tiled};
use crate::form::local::added::{
    Added, CORRECTION, LIMITER, REGION, SOURCE, TOTALS, WAVE_SPEED, With,
};
use crate::form::local::boundary::Stagger;
use crate::form::local::equations::Equations;
use crate::form::local::operation::Solver;
use crate::form::local::passes::{Measure, Pass};
use crate::form::local::region::{Extra, Region};
use crate::form::local::site::{Reach, Site};
use crate::form::local::spread;
use crate::program::On;
use crate::scalar::{Element, Real};
use alloc::boxed::Box;
use core::marker::PhantomData;

impl<
    'a,
    E: Element<W>,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    A,
    L,
    V,
    G,
    Threads,
    Ranks,
    Layout,
> simulation!(Added<A, L, V, G>)
{
    pub(super) fn adding<B, L2, V2, G2, Other>(
        self,
        add: impl FnOnce(A) -> B,
    ) -> simulation!(Added<B, L2, V2, G2>, Other) {
        let Equations { draft, points, added } = self.domain;
        let added = Added { list: add(added.list), switches: PhantomData };
        Tiled::assemble(Equations { draft, points, added }, self.settings, self.ranks)
    }

    /// Adds `amount(t, stage)` to the derivative of one cell. It is called once for each stage.
    #[must_use]
    pub fn source(
        mut self,
        cell: [usize; D],
        amount: impl Fn(f64, &S) -> E + Send + Sync + 'static,
    ) -> Self {
        self.domain.points.add_source(
            spread(cell, 0),
            Box::new(move |t, stage, cell| cell[0] = amount(t, stage)),
        );
        self
    }

    /// Says that some fields live on faces. Each of `fields` is a field's number and the axis whose faces it is on.
    ///
    /// A [`Rule`](crate::Rule) then holds at the edge itself, half a cell from where it otherwise would. At one end the
    /// state has an entry on the edge. If the rule fixes its value, as a wall's does, the run sets that entry and holds it,
    /// also against a limiter or an operation. Only a source that is put there moves it.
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
    ) -> simulation!(Added<A, L, V, On>) {
        self.stagger(side, fields);
        self.adding(|list| list)
    }

    /// Replaces each cell of each stage value, and of each step's result, by what `kernel` gives.
    ///
    /// This is a [stage hook](crate::rhs::hooked) that works inside the tile, so memory stays one state.
    /// It sees the same stages, and rules out the same paces. Its window shows neighbours as they were
    /// before it ran. Use `Reach::<0, 0>` to limit each cell alone.
    pub fn limiter<K, const LOW: usize, const HIGH: usize>(
        self,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> simulation!(Added<With<LIMITER, Pass<(), K, E, LOW, HIGH>, A>, On, V, G>)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> E,
    {
        self.adding(|rest| With(Pass::new((), kernel), rest))
    }

    /// Says how fast waves cross a cell, in cells per unit of time, for [`pace::cfl`](crate::pace::cfl).
    ///
    /// The kernel reads its own cell alone. The largest size is found while each value is in cache. It is also run on the
    /// first ghost cells, with the index and the coefficients of the cell beside each.
    pub fn wave_speed<K>(
        self,
        kernel: K,
    ) -> simulation!(Added<With<WAVE_SPEED, Measure<K, W, 1>, A>, L, On, G>)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> W,
    {
        self.adding(|rest| With(Measure::new(kernel), rest))
    }

    /// Records the sums of `N` values over all cells in the [`trace`](crate::Integrator::trace), such as mass and energy.
    ///
    /// The kernel reads its own cell alone. A sum is exact until it is rounded to an `f64`, so it does
    /// not depend on tiles, threads or ranks.
    pub fn totals<K, const N: usize>(
        self,
        kernel: K,
    ) -> simulation!(Added<With<TOTALS, Measure<K, [W; N], N>, A>, L, V, G>)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> [W; N],
    {
        self.adding(|rest| With(Measure::new(kernel), rest))
    }

    /// Changes each stage value and each result by an operation on all cells at once, such as a projection or a spectral filter.
    ///
    /// The first kernel gives a *source* for each cell. Then `solve(t, source, solution)` is called once, with both as whole arrays in the
    /// order of the state. The second kernel gives the new cell, and reads the *solution* with [`Site::passed`]. Both kernels run in the tiles.
    ///
    /// It comes after any limiter, so it sees every value that f will, and it rules out the same paces. The solution keeps its values
    /// from call to call, and the source may be overwritten. On MPI ranks, `solve` is called on all, with their own cells.
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Integrator, schemes::Rk4};
    ///
    /// // Each cell grows at its own rate, and all are scaled so that they sum to 1.
    /// let shares = Simulation::<f64>::on([3]).derivative(Reach::<0, 0>, |s| s.index()[0] as f64 * s.cell([0])).operation(
    ///     (Reach::<0, 0>, |s| s.cell([0])),
    ///     |_t, source: &mut [f64], sum: &mut [f64]| sum.fill(source.iter().sum()),
    ///     (Reach::<0, 0>, |s| s.cell([0]) / s.passed([0])),
    /// );
    /// let mut run = Integrator::new(Rk4, shares, 0.0, vec![1.0; 3]);
    /// run.advance(50.0, 0.1)?;
    /// assert!((run.state()[2] - 1.0).abs() < 1e-12);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn operation<
        Q,
        F,
        B,
        X,
        Y,
        const LOW: usize,
        const HIGH: usize,
        const DOWN: usize,
        const UP: usize,
    >(
        self,
        (_, source): (Reach<LOW, HIGH>, Q),
        solve: F,
        (_, correction): (Reach<DOWN, UP>, B),
    ) -> simulation!(
        Added<
            With<
                CORRECTION,
                Pass<Solver<F, X, Y>, B, E, DOWN, UP>,
                With<SOURCE, Pass<(), Q, X, LOW, HIGH>, A>,
            >,
            On,
            V,
            G,
        >
    )
    where
        Q: Fn(Site<'_, E, D, C, S, [W; 0]>) -> X,
        F: FnMut(f64, &mut [X], &mut [Y]),
        B: Fn(Site<'_, E, D, C, S, Y>) -> E,
        X: Element<W, Number = E::Number>,
        Y: Element<W, Number = E::Number>,
    {
        let correction = Pass::new(Solver::new(solve), correction);
        self.adding(|rest| With(correction, With(Pass::new((), source), rest)))
    }

    /// Adds what `kernel` gives to the derivative of each cell in a region, such as the damping of a sponge layer. Other cells pay nothing for it.
    pub fn region<K, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> simulation!(Added<With<REGION, Pass<(), K, E, LOW, HIGH>, A>, L, V, G>)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> E,
    {
        self.domain.points.boxes = region.boxes();
        self.adding(|rest| With(Pass::new((), kernel), rest))
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A, L, V, G, Threads, Ranks> simulation!(Added<A, L, V, G>, Cells) {
    /// As [`region`](Self::region), for a region whose cells have extra fields `X`, as those of a perfectly matched layer do. They are stored only there.
    ///
    /// The kernel is given its own cell's extra fields. It returns what to add to the cell's derivative, and the derivative of those
    /// fields. The state is then an [`Extended`](crate::Extended).
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Extended, Integrator, Region, schemes::Rk4};
    ///
    /// // The first two cells leak into tanks of their own.
    /// let leaky = Region::new([[0..2]]);
    /// let f = Simulation::<f64>::on([10])
    ///     .derivative(Reach::<0, 0>, |_| 0.0)
    ///     .region_with_fields(&leaky, Reach::<0, 0>, |s, _tank: f64| (-s.cell([0]), s.cell([0])));
    /// let mut run = Integrator::new(Rk4, f, 0.0, Extended::new(vec![1.0; 10], vec![0.0; leaky.len()]));
    /// run.advance(1.0, 0.01)?;
    /// assert!((run.state().extra[1] - (1.0 - (-1.0_f64).exp())).abs() < 1e-9);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn region_with_fields<K, X, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> simulation!(Added<With<REGION, Extra<K, X, LOW, HIGH>, A>, L, V, G>, WithExtra<X>)
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>, X) -> (E, X),
        X: Element<W, Number = W>,
    {
        self.domain.points.boxes = region.boxes();
        self.adding(|rest| With(Extra(kernel, PhantomData), rest))
    }
}
