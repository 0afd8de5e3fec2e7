//! Building a simulation of kicks and drifts.

use super::memory::WithExtra;
use super::{Cells, Tiled};
use crate::form::local::added::{Added, REGION, With};
use crate::form::local::equations::Equations;
use crate::form::local::passes::Passes;
use crate::form::local::region::Region;
use crate::form::local::sets::{SetKernel, Sets};
use crate::form::local::simulation::Draft;
use crate::form::local::site::{Reach, Site};
use crate::scalar::{Element, Halves, Pair, Real};

/// A [`Simulation`](crate::rhs::Simulation) that has its [`drift`](Draft::drift), and still lacks its [`kick`](Self::kick).
#[must_use]
pub struct Drifting<'a, E: 'static, W, const D: usize, C: Clone, I, S, A>(
    Draft<'a, E, W, D, C, I, S, A>,
);

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P: Passes<W, E, D, C, S>>
    Draft<'a, E, W, D, C, I, S, P>
{
    /// Makes it a simulation of two sets of fields, which a splitting steps in place: leapfrog, Yee's scheme, or any of higher order.
    ///
    /// `kernel(site, own)` gives the derivative of the first set. The site's cells are the second set, and `own` is the first set in
    /// this cell alone, for any damping. [`kick`](Drifting::kick) then gives the derivative of the second set.
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Integrator, schemes::Strang2};
    /// use std::f64::consts::TAU;
    ///
    /// // A ring of 100 masses on springs. A cell is a displacement and a velocity.
    /// let ring = Simulation::<[f64; 2]>::on([100])
    ///     .drift(Reach::<0, 0>, |s, _u| s.cell([0]))
    ///     .kick(Reach::<1, 1>, |s, _v| s.cell([-1]) - 2.0 * s.cell([0]) + s.cell([1]));
    /// let wave = Vec::from_iter((0..100).map(|i| [(TAU * f64::from(i) / 100.0).cos(), 0.0]));
    /// let mut run = Integrator::new(Strang2, ring, 0.0, wave);
    /// run.advance(50.0, 0.5)?;
    /// assert!((run.state()[0][0] + 1.0).abs() < 1e-6);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn drift<K, const LOW: usize, const HIGH: usize>(
        self,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> Drifting<'a, E, W, D, C, I, S, SetKernel<K, E::First, LOW, HIGH>>
    where
        E: Halves,
        K: Fn(Site<'_, E::Second, D, C, S, [W; 0]>, E::First) -> E::First,
    {
        const {
            assert!(
                P::COUNT == 0 && P::REDUCTIONS == 0,
                "kicks and drifts are one kernel each, with no passes and no reductions"
            )
        };
        Drifting(self.then(|_| SetKernel::new(kernel)))
    }
}

impl<'a, E: Element<W> + Halves, W: Real, const D: usize, C: Clone, I, S, A>
    Drifting<'a, E, W, D, C, I, S, A>
{
    /// `kernel(site, own)` gives the derivative of the second set. The site's cells are the first set, and `own` is the second in this cell.
    #[expect(clippy::type_complexity, reason = "it holds the type of each closure")]
    pub fn kick<K, const LOW: usize, const HIGH: usize>(
        self,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> Tiled<Equations<'a, E, W, D, C, I, S, Sets<A, SetKernel<K, E::Second, LOW, HIGH>>, Added>>
    where
        K: Fn(Site<'_, E::First, D, C, S, [W; 0]>, E::Second) -> E::Second,
    {
        self.0.then(|drift| Sets(drift, SetKernel::new(kernel))).finish(Added::NONE)
    }
}

/// The type of a simulation of kicks and drifts, with what has been added to it.
macro_rules! kicked {
    ($added:ty, $layout:ty) => { Tiled<Equations<'a, E, W, D, C, I, S, Sets<P, Q>, $added>, Threads, Ranks, $layout> };
}

/// The list `A` after the two kernels of a region, which step the fields `X` and `Y`.
pub(crate) type Layer<A, K, X, J, Y, const LOW: usize, const HIGH: usize> =
    With<REGION, Sets<SetKernel<K, X, LOW, HIGH>, SetKernel<J, Y, LOW, HIGH>>, A>;

impl<
    'a,
    E: Element<W> + Halves,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    Q,
    A,
    L,
    V,
    G,
    Threads,
    Ranks,
    Layout,
> kicked!(Added<A, L, V, G>, Layout)
{
    /// Gives the kick the splitting's flows `a`, which otherwise go to the drift. With `Strang2`, a step is then kick, drift, kick.
    #[must_use]
    pub fn kick_first(mut self) -> Self {
        self.settings.kick_first = true;
        self
    }

    /// Adds what two kernels give to the drift and to the kick of each cell in a region, such as the damping of a sponge layer.
    ///
    /// Each is called as the kernel that it adds to. Other cells pay nothing.
    pub fn layer<K, J, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        _: Reach<LOW, HIGH>,
        drift: K,
        kick: J,
    ) -> kicked!(Added<Layer<A, K, E::First, J, E::Second, LOW, HIGH>, L, V, G>, Layout)
    where
        K: Fn(Site<'_, E::Second, D, C, S, [W; 0]>, E::First) -> E::First,
        J: Fn(Site<'_, E::First, D, C, S, [W; 0]>, E::Second) -> E::Second,
    {
        self.domain.points.boxes = region.boxes();
        self.adding(|rest| With(Sets(SetKernel::new(drift), SetKernel::new(kick)), rest))
    }
}

impl<
    'a,
    E: Element<W> + Halves,
    W: Real,
    const D: usize,
    C: Clone,
    I,
    S,
    P,
    Q,
    A,
    L,
    V,
    G,
    Threads,
    Ranks,
> kicked!(Added<A, L, V, G>, Cells)
{
    /// As [`layer`](Self::layer), where each set has extra fields in the region, as in a perfectly matched layer.
    ///
    /// Each kernel is given its set's own fields and its extra ones, as a [`Pair`]. It returns what to add to the derivative of the
    /// first, and the derivative of the second. The state is an [`Extended`](crate::Extended) whose extra fields are a `Pair<X, Y>`.
    /// A set that needs none takes an empty array.
    pub fn layer_with_fields<K, J, X, Y, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        _: Reach<LOW, HIGH>,
        drift: K,
        kick: J,
    ) -> kicked!(
        Added<Layer<A, K, Pair<E::First, X>, J, Pair<E::Second, Y>, LOW, HIGH>, L, V, G>,
        WithExtra<Pair<X, Y>>
    )
    where
        K: Fn(Site<'_, E::Second, D, C, S, [W; 0]>, Pair<E::First, X>) -> Pair<E::First, X>,
        J: Fn(Site<'_, E::First, D, C, S, [W; 0]>, Pair<E::Second, Y>) -> Pair<E::Second, Y>,
    {
        self.domain.points.boxes = region.boxes();
        self.adding(|rest| With(Sets(SetKernel::new(drift), SetKernel::new(kick)), rest))
    }
}
