//! Building a simulation whose fields are counted at run time, and whose kernels take a row each.

#[cfg(feature = "foreign")]
pub mod foreign;
pub(crate) mod kernels;
pub(crate) mod row;
mod strips;

use super::memory::WithExtra;
use super::{Cells, Tiled};
use crate::form::local::boundary::Stagger;
use crate::form::local::equations::Equations;
use crate::form::local::operation::Solver;
use crate::form::local::reductions::Reduction;
use crate::form::local::region::Region;
use crate::form::local::simulation::Draft;
use crate::form::local::{Extent, spread};
use crate::program::{Off, On};
use crate::scalar::Real;
use crate::traversal::{HasWaves, Traverse};
use alloc::{borrow::Cow, boxed::Box};
use core::marker::PhantomData;
use dsplit_tiles::Kernel;
use kernels::{RowKernels, RowList, Rows, of_set};
pub use row::{Results, Row};

/// A simulation whose [`fields`](Draft::fields) are counted at run time, and that still lacks its derivative.
///
/// Each method does what that of a [`Draft`] does. Its kernel is `|row, results|`, which reads a [`Row`] and writes the [`Results`].
/// Its reach is `[low, high]`.
#[must_use]
pub struct RowDraft<'a, W: Clone + 'static, const D: usize, I = (), S = ()> {
    draft: Draft<'a, W, W, D, W, I, S>,
    list: RowList<'a, W, D, S>,
}

/// A simulation of row kernels that has its [`drift`](RowDraft::drift), and still lacks its [`kick`](Self::kick).
#[must_use]
pub struct RowDrifting<'a, W: Clone + 'static, const D: usize, I = (), S = ()>(
    RowDraft<'a, W, D, I, S>,
    usize,
);

impl<'a, W: Real, const D: usize, I, S> Draft<'a, W, W, D, [W; 0], I, S> {
    /// Gives each cell so many fields of its one number, where that is known only at run time. Kernels then take a row each.
    ///
    /// The state is a slice of numbers: the fields of the first cell, then those of the second, and so on. The trace has a
    /// receiver for each field of each cell that is recorded, in the same order.
    ///
    /// ```
    /// use dsplit::rhs::Simulation;
    /// use dsplit::{Integrator, schemes::Rk4};
    ///
    /// // A chain of decays, as `(from, to, rate)`, in each of 50 cells.
    /// let decays = vec![(0, 1, 1.0), (1, 2, 0.5)];
    /// let f = Simulation::<f64>::on([50]).fields(3).derivative([0, 0], |row, slopes| {
    ///     for &(from, to, rate) in &decays {
    ///         let (amount, [lost, gained]) = (row.cells(from, [0]), slopes.fields([from, to]));
    ///         for i in 0..row.len() {
    ///             lost[i] -= rate * amount[i];
    ///             gained[i] += rate * amount[i];
    ///         }
    ///     }
    /// });
    /// let mut run = Integrator::new(Rk4, f, 0.0, [1.0, 0.0, 0.0].repeat(50));
    /// run.advance(2.0, 0.01)?;
    /// assert!((run.state()[1] - 2.0 * ((-1.0_f64).exp() - (-2.0_f64).exp())).abs() < 1e-9);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn fields(self, count: usize) -> RowDraft<'a, W, D, I, S> {
        let mut draft = self.holding(Cow::Borrowed(&[]), true);
        draft.coefficients = None;
        RowDraft { draft, list: RowList::new(count) }
    }
}

impl<'a, W: Real, const D: usize, I, S> RowDraft<'a, W, D, I, S> {
    fn finish<L, V, K>(self) -> Tiled<Rows<'a, W, D, I, S, L, V, K>> {
        let widths = self.list.widths;
        let mut simulation =
            self.draft.finish(RowKernels { list: self.list, switches: PhantomData });
        simulation.domain.points.widths = widths;
        simulation
    }

    /// Gives each cell so many coefficients, laid out as the state is.
    pub fn coefficients(mut self, count: usize, values: impl Into<Cow<'a, [W]>>) -> Self {
        self.draft.coefficients = Some(values.into());
        self.list.set_coefficients(count);
        self
    }

    /// Reduces one term for each of the `kinds`, over all cells of each stage. The passes and the derivative read [`Row::reduced`].
    pub fn reductions(
        mut self,
        kinds: impl IntoIterator<Item = Reduction>,
        terms: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Self {
        self.list.kinds = kinds.into_iter().collect();
        self.list.reduced = alloc::vec![W::zero(); self.list.kinds.len()];
        self.list.put_plain(Kernel::Reductions, [0; 2], self.list.kinds.len(), terms);
        self
    }

    /// Adds a kernel that gives so many fields, which the next one reads with [`Row::passed`].
    pub fn pass(
        mut self,
        fields: usize,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Self {
        self.list.put_pass(false, Extent { fields, reach }, kernel);
        self
    }

    /// Ends the passes with the one that gives the derivative of each field.
    pub fn derivative(
        mut self,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Tiled<Rows<'a, W, D, I, S>> {
        self.list.put_pass(true, Extent { fields: self.list.widths[0], reach }, kernel);
        self.finish()
    }

    /// Makes the first so many `fields` the set that drifts. The kernel reads the others as its cells, and these with [`Row::own`].
    pub fn drift(
        mut self,
        fields: usize,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> RowDrifting<'a, W, D, I, S> {
        self.list.put_flow(of_set(0, false), reach, [fields, 0], kernel);
        RowDrifting(self, fields)
    }
}

impl<'a, W: Real, const D: usize, I, S> RowDrifting<'a, W, D, I, S> {
    /// Gives the derivative of the other fields.
    pub fn kick(
        self,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Tiled<Rows<'a, W, D, I, S, Off, Off, On>> {
        let Self(mut draft, first) = self;
        draft.list.put_flow(
            of_set(1, false),
            reach,
            [draft.list.widths[0].saturating_sub(first), 0],
            kernel,
        );
        draft.finish()
    }
}

/// The type of a simulation of row kernels with these switches, in this layout.
macro_rules! rows {
    ($l:ty, $v:ty, $k:ty, $layout:ty) => { Tiled<Rows<'a, W, D, I, S, $l, $v, $k>, Threads, Ranks, $layout> };
}

/// What can be added to a simulation of row kernels. Each method does what that of a typed one does, and replaces any such kernel.
impl<'a, W: Real, const D: usize, I, S, L, V, K, Threads, Ranks, Layout> rows!(L, V, K, Layout) {
    fn with<L2, V2, Other>(
        self,
        add: impl FnOnce(&mut RowList<'a, W, D, S>),
    ) -> rows!(L2, V2, K, Other) {
        let Equations { draft, points, added: RowKernels { mut list, .. } } = self.domain;
        add(&mut list);
        Tiled::assemble(
            Equations { draft, points, added: RowKernels { list, switches: PhantomData } },
            self.settings,
            self.ranks,
        )
    }

    /// Adds to the derivative of one cell what `amounts(t, stage, fields)` writes. The fields start as zeros.
    #[must_use]
    pub fn source(
        mut self,
        cell: [usize; D],
        amounts: impl Fn(f64, &S, &mut [W]) + Send + Sync + 'static,
    ) -> Self {
        self.domain.points.add_source(spread(cell, 0), Box::new(amounts));
        self
    }

    /// Says that some fields live on faces. Each of `fields` is a field's number and the axis whose faces it is on.
    #[must_use]
    pub fn staggered(
        mut self,
        side: Stagger,
        fields: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        self.stagger(side, fields);
        self
    }

    /// Says how fast waves cross each cell, in one field.
    pub fn wave_speed(
        self,
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> rows!(L, On, K, Layout) {
        self.with(|list| list.put_plain(Kernel::WaveSpeed, [0; 2], 1, kernel))
    }

    /// Records the sums of so many values in the trace.
    #[must_use]
    pub fn totals(
        self,
        count: usize,
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Self {
        self.with(|list| list.put_plain(Kernel::Totals, [0; 2], count, kernel))
    }
}

impl<'a, W: Real, const D: usize, I, S, L, V, Threads, Ranks, Layout> rows!(L, V, Off, Layout) {
    /// Replaces each cell of each stage value, and of each step's result, by what `kernel` gives.
    pub fn limiter(
        self,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> rows!(On, V, Off, Layout) {
        self.with(|list| list.put_plain(Kernel::Limiter, reach, list.widths[0], kernel))
    }

    /// Changes each stage value and each result by an operation on all cells at once.
    ///
    /// The first kernel comes with the fields of the source, and the second with those of the solution, which it reads with [`Row::passed`].
    pub fn operation(
        self,
        (given, before, source): (
            usize,
            [usize; 2],
            impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
        ),
        solve: impl FnMut(f64, &mut [W], &mut [W]) + Send + 'a,
        (solved, reach, correction): (
            usize,
            [usize; 2],
            impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
        ),
    ) -> rows!(On, V, Off, Layout) {
        self.with(|list| {
            list.put_plain(Kernel::Source, before, given, source);
            list.put(
                Kernel::Correction,
                [list.widths[0], solved].map(|fields| Extent { fields, reach }),
                list.widths[0],
                correction,
            );
            list.solve = Some(Solver::new(Box::new(solve)));
        })
    }
}

impl<'a, W: Real, const D: usize, I, S, L, V, Threads, Ranks> rows!(L, V, Off, Cells) {
    /// Adds what `kernel` gives to the derivative of each cell in a region.
    #[must_use]
    pub fn region(
        self,
        region: &Region<D>,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Self {
        self.region_with_fields(region, 0, reach, kernel).with(|_| ())
    }

    /// Adds a region whose cells have `extras` more fields, which the kernel reads with [`Row::own`]. Their derivatives follow the derivatives of the cell's
    /// fields in its results. The state is an [`Extended`](crate::Extended) of two slices of numbers.
    pub fn region_with_fields(
        mut self,
        region: &Region<D>,
        extras: usize,
        reach: [usize; 2],
        kernel: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> rows!(L, V, Off, WithExtra<W>) {
        self.domain.points.boxes = region.boxes();
        self.with(|list| {
            let read = [
                Extent { fields: list.widths[0], reach },
                Extent { fields: extras, reach: [0; 2] },
            ];
            list.put(Kernel::Region, read, list.widths[0].saturating_add(extras), kernel);
        })
    }
}

impl<'a, W: Real, const D: usize, I, S, V, Threads, Ranks, Layout> rows!(Off, V, On, Layout) {
    /// Gives the kick the splitting's flows `a`, which otherwise go to the drift.
    #[must_use]
    pub fn kick_first(mut self) -> Self {
        self.settings.kick_first = true;
        self
    }
}

impl<'a, W: Real, const D: usize, I, S, V, Threads, Ranks> rows!(Off, V, On, Cells) {
    /// Adds what two kernels give to the drift and to the kick of each cell in a region.
    #[must_use]
    pub fn layer(
        self,
        region: &Region<D>,
        reach: [usize; 2],
        drift: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
        kick: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> Self {
        self.layer_with_fields(region, [0; 2], reach, drift, kick).with(|_| ())
    }

    /// Adds a layer in which each set has `extras` more fields. They follow the set's own fields, in [`Row::own`] and in the results.
    pub fn layer_with_fields(
        mut self,
        region: &Region<D>,
        extras: [usize; 2],
        reach: [usize; 2],
        drift: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
        kick: impl Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a,
    ) -> rows!(Off, V, On, WithExtra<W>) {
        self.domain.points.boxes = region.boxes();
        self.with(|list| {
            let own = [0, 1].map(|set| list.extent(of_set(set, false)).unwrap_or_default().fields);
            list.put_flow(of_set(0, true), reach, [own[0], extras[0]], drift);
            list.put_flow(of_set(1, true), reach, [own[1], extras[1]], kick);
        })
    }
}

impl<'a, W: Real, const D: usize, I, S, L, K, Threads, Ranks, Layout> HasWaves
    for rows!(L, On, K, Layout)
where
    Self: Traverse,
{
}
