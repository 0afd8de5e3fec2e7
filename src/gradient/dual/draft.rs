//! Building a simulation whose kernels are written on dual numbers.

#![allow(unsafe_code)]
#![expect(clippy::type_complexity, reason = "a simulation holds the type of each closure")]

use super::derived::{After, Derived, Reaches};
use super::{DualSite, Float, Lift, Lower};
use crate::Region;
use crate::form::local::added::{Added, REGION, With};
use crate::form::local::equations::Equations;
use crate::form::local::passes::{Pass, Passes};
use crate::form::local::region::Extra;
use crate::form::local::sets::{SetKernel, Sets};
use crate::form::local::transposes::Transposes;
use crate::rhs::{Draft, Drifting, Reach, Site, Tiled, WithExtra};
use crate::scalar::{Element, Halves, Pair};
use crate::traversal::tiled::Cells;
use crate::traversal::tiled::kicks::Layer;
use crate::traversal::tiled::rowwise::kernels::of_set;
use core::marker::PhantomData;
use dsplit_tiles::Kernel;

/// A [`Draft`] whose kernels are written on [`Dual`](super::Dual) numbers, so that their transposes can be derived. `R` records the reaches of its passes.
#[must_use]
pub struct DualDraft<'a, E: 'static, W, const D: usize, C: Clone, I, S, P = (), R = ()> {
    draft: Draft<'a, E, W, D, C, I, S, P>,
    transposes: Transposes<S>,
    reaches: PhantomData<R>,
}

/// A [`DualDraft`] that has its [`drift`](DualDraft::drift), and still lacks its [`kick`](Self::kick).
#[must_use]
pub struct DualDrifting<'a, E: 'static, W, const D: usize, C: Clone, I, S, A>(
    Drifting<'a, E, W, D, C, I, S, A>,
    Transposes<S>,
);

/// A cell, a set of its fields, or the result of a pass.
pub trait Fields<W: Float>: Element<W, Number = W> + Lift<W, Dual: Lower<W, Plain = Self>> {}

impl<W: Float, T: Element<W, Number = W> + Lift<W, Dual: Lower<W, Plain = T>>> Fields<W> for T {}

type Duals<T, W> = <T as Lift<W>>::Dual;

/// Gives `$transposes` the transpose of a kernel with these reaches, and evaluates to the plain kernel. That may be shown the cell's `own` fields.
macro_rules! derived {
    ($transposes:expr, $role:expr, $kernel:expr, $reaches:ty, |$site:ident: $cell:ty, $passed:ty $(, $own:ident: $type:ty)?| $given:expr, $then:expr) => {{
        let derived = Derived::<_, W, $cell, D, C, S, _, _, $reaches>::new($kernel, &$transposes.parameters);
        $transposes.put(derived.transpose($role));
        inlined!(move |$site: Site<'_, $cell, D, C, S, $passed> $(, $own: $type)?| {
            // SAFETY: the builder is given this closure with the same reach, after the same passes.
            $then(unsafe { derived.value($site, $given) })
        })
    }};
}

#[inline(always)]
fn same<T>(value: T) -> T {
    value
}

impl<'a, E: Fields<W>, W: Float, const D: usize, C: Lift<W>, I, S> Draft<'a, E, W, D, C, I, S> {
    /// Has the kernels that follow see [`Dual`](super::Dual) numbers, so that a run has a [gradient](crate::gradient).
    ///
    /// They read each of the scalar `parameters` with [`DualSite::parameter`]. Put them under [`#[dsplit::kernel]`](macro@crate::kernel): they
    /// are then as fast as plain kernels, and without it many times slower. They must own what they use, so write `move`.
    pub fn differentiable(self, parameters: &[W]) -> DualDraft<'a, E, W, D, C, I, S> {
        let parameters = parameters.iter().map(|&value| value.into()).collect();
        DualDraft {
            draft: self,
            transposes: Transposes { parameters, ..Transposes::NONE },
            reaches: PhantomData,
        }
    }
}

impl<'a, E: Fields<W>, W: Float, const D: usize, C: Lift<W>, I, S: 'static, P, R: Reaches>
    DualDraft<'a, E, W, D, C, I, S, P, R>
where
    P: Passes<W, E, D, C, S, Result: Element<W, Number = W> + Lift<W>, Reduced = ()>,
{
    /// As [`Draft::pass`].
    pub fn pass<K, O: Lower<W> + 'static, const LOW: usize, const HIGH: usize>(
        mut self,
        reach: Reach<LOW, HIGH>,
        kernel: K,
    ) -> DualDraft<
        'a,
        E,
        W,
        D,
        C,
        I,
        S,
        Pass<P, impl Fn(Site<'_, E, D, C, S, P::Result>) -> O::Plain, O::Plain, LOW, HIGH>,
        After<R, LOW, HIGH>,
    >
    where
        K: Fn(DualSite<'_, W, E, D, C, S, P::Result>) -> O + Send + Sync + 'static,
    {
        let kernel = derived!(self.transposes, Kernel::Pass(P::COUNT), kernel, After<R, LOW, HIGH>, |site: E, P::Result| None, same);
        DualDraft {
            draft: self.draft.pass(reach, kernel),
            transposes: self.transposes,
            reaches: PhantomData,
        }
    }

    /// As [`Draft::derivative`].
    pub fn derivative<K, const LOW: usize, const HIGH: usize>(
        mut self,
        reach: Reach<LOW, HIGH>,
        kernel: K,
    ) -> Tiled<
        Equations<
            'a,
            E,
            W,
            D,
            C,
            I,
            S,
            Pass<P, impl Fn(Site<'_, E, D, C, S, P::Result>) -> E, E, LOW, HIGH>,
            Added,
        >,
    >
    where
        K: Fn(DualSite<'_, W, E, D, C, S, P::Result>) -> E::Dual + Send + Sync + 'static,
    {
        let kernel = derived!(self.transposes, Kernel::Derivative, kernel, After<R, LOW, HIGH>, |site: E, P::Result| None, same);
        let mut simulation = self.draft.derivative(reach, kernel);
        simulation.domain.points.transposes = self.transposes;
        simulation
    }
}

/// The reaches of a kernel that is shown its own cell's fields.
type Own<const LOW: usize, const HIGH: usize> = After<(), LOW, HIGH, true>;

impl<'a, E, W: Float, const D: usize, C: Lift<W>, I, S: 'static> DualDraft<'a, E, W, D, C, I, S>
where
    E: Element<W> + Halves<First: Fields<W>, Second: Fields<W>>,
{
    /// As [`Draft::drift`]. The kernel reads the fields that it steps with [`DualSite::own`].
    pub fn drift<K, const LOW: usize, const HIGH: usize>(
        mut self,
        reach: Reach<LOW, HIGH>,
        kernel: K,
    ) -> DualDrifting<
        'a,
        E,
        W,
        D,
        C,
        I,
        S,
        SetKernel<
            impl Fn(Site<'_, E::Second, D, C, S, [W; 0]>, E::First) -> E::First,
            E::First,
            LOW,
            HIGH,
        >,
    >
    where
        K: Fn(DualSite<'_, W, E::Second, D, C, S, E::First>) -> Duals<E::First, W>
            + Send
            + Sync
            + 'static,
    {
        let kernel = derived!(self.transposes, of_set(0, false), kernel, Own<LOW, HIGH>, |site: E::Second, [W; 0], own: E::First| Some(own), same);
        DualDrifting(self.draft.drift(reach, kernel), self.transposes)
    }
}

impl<'a, E, W: Float, const D: usize, C: Lift<W>, I, S: 'static, A>
    DualDrifting<'a, E, W, D, C, I, S, A>
where
    E: Element<W> + Halves<First: Fields<W>, Second: Fields<W>>,
{
    /// As [`Drifting::kick`]. The kernel reads the fields that it steps with [`DualSite::own`].
    pub fn kick<K, const LOW: usize, const HIGH: usize>(
        mut self,
        reach: Reach<LOW, HIGH>,
        kernel: K,
    ) -> Tiled<
        Equations<
            'a,
            E,
            W,
            D,
            C,
            I,
            S,
            Sets<
                A,
                SetKernel<
                    impl Fn(Site<'_, E::First, D, C, S, [W; 0]>, E::Second) -> E::Second,
                    E::Second,
                    LOW,
                    HIGH,
                >,
            >,
            Added,
        >,
    >
    where
        K: Fn(DualSite<'_, W, E::First, D, C, S, E::Second>) -> Duals<E::Second, W>
            + Send
            + Sync
            + 'static,
    {
        let kernel = derived!(self.1, of_set(1, false), kernel, Own<LOW, HIGH>, |site: E::First, [W; 0], own: E::Second| Some(own), same);
        let mut simulation = self.0.kick(reach, kernel);
        simulation.domain.points.transposes = self.1;
        simulation
    }
}

/// A simulation with these passes, with what has been added to it, in a layout.
macro_rules! simulation {
    ($passes:ty, $added:ty, $layout:ty) => { Tiled<Equations<'a, E, W, D, C, I, S, $passes, Added<$added, L, V, G>>, Threads, Ranks, $layout> };
}

impl<
    'a,
    E: Fields<W>,
    W: Float,
    const D: usize,
    C: Lift<W>,
    I,
    S: 'static,
    P,
    A,
    L,
    V,
    G,
    Threads,
    Ranks,
    Layout,
> simulation!(P, A, Layout)
{
    /// As [`region`](Self::region), with a kernel on dual numbers.
    pub fn dual_region<K, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        reach: Reach<LOW, HIGH>,
        kernel: K,
    ) -> simulation!(P, With<REGION, Pass<(), impl Fn(Site<'_, E, D, C, S, [W; 0]>) -> E + use<'a, E, W, D, C, I, S, P, A, L, V, G, Threads, Ranks, Layout, K, LOW, HIGH>, E, LOW, HIGH>, A>, Layout)
    where
        K: Fn(DualSite<'_, W, E, D, C, S, [W; 0]>) -> E::Dual + Send + Sync + 'static,
        [W; 0]: Lift<W>,
    {
        let kernel = derived!(self.domain.points.transposes, Kernel::Region, kernel, Own<LOW, HIGH>, |site: E, [W; 0]| Some([]), same);
        self.region(region, reach, kernel)
    }
}

impl<
    'a,
    E: Fields<W>,
    W: Float,
    const D: usize,
    C: Lift<W>,
    I,
    S: 'static,
    P,
    A,
    L,
    V,
    G,
    Threads,
    Ranks,
> simulation!(P, A, Cells)
{
    /// As [`region_with_fields`](Self::region_with_fields), with a kernel on dual numbers. Name the type `X` of the extra fields by giving a value of it, `_like`.
    ///
    /// The kernel reads the extra fields with [`DualSite::own`]. It gives a [`Pair`]: what to add to the cell's derivative, and the derivative of those fields.
    pub fn dual_region_with_fields<K, X: Fields<W>, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        reach: Reach<LOW, HIGH>,
        _like: X,
        kernel: K,
    ) -> simulation!(P, With<REGION, Extra<impl Fn(Site<'_, E, D, C, S, [W; 0]>, X) -> (E, X) + use<'a, E, W, D, C, I, S, P, A, L, V, G, Threads, Ranks, K, X, LOW, HIGH>, X, LOW, HIGH>, A>, WithExtra<X>)
    where
        K: Fn(DualSite<'_, W, E, D, C, S, X>) -> Pair<E::Dual, X::Dual> + Send + Sync + 'static,
    {
        let apart = inlined!(|Pair(cell, extra): Pair<E, X>| (cell, extra));
        let kernel = derived!(self.domain.points.transposes, Kernel::Region, kernel, Own<LOW, HIGH>, |site: E, [W; 0], own: X| Some(own), apart);
        self.region_with_fields(region, reach, kernel)
    }
}

impl<
    'a,
    E,
    W: Float,
    const D: usize,
    C: Lift<W>,
    I,
    S: 'static,
    P,
    Q,
    A,
    L,
    V,
    G,
    Threads,
    Ranks,
    Layout,
> simulation!(Sets<P, Q>, A, Layout)
where
    E: Element<W> + Halves<First: Fields<W>, Second: Fields<W>>,
{
    /// As [`layer`](Self::layer), with kernels on dual numbers.
    pub fn dual_layer<K, J, const LOW: usize, const HIGH: usize>(
        mut self,
        region: &Region<D>,
        reach: Reach<LOW, HIGH>,
        drift: K,
        kick: J,
    ) -> simulation!(
        Sets<P, Q>,
        Layer<
            A,
            impl Fn(Site<'_, E::Second, D, C, S, [W; 0]>, E::First) -> E::First + use<'a, E, W, D, C, I, S, P, Q, A, L, V, G, Threads, Ranks, Layout, K, J, LOW, HIGH>,
            E::First,
            impl Fn(Site<'_, E::First, D, C, S, [W; 0]>, E::Second) -> E::Second + use<'a, E, W, D, C, I, S, P, Q, A, L, V, G, Threads, Ranks, Layout, K, J, LOW, HIGH>,
            E::Second,
            LOW,
            HIGH,
        >,
        Layout
    )
    where
        K: Fn(DualSite<'_, W, E::Second, D, C, S, E::First>) -> Duals<E::First, W>
            + Send
            + Sync
            + 'static,
        J: Fn(DualSite<'_, W, E::First, D, C, S, E::Second>) -> Duals<E::Second, W>
            + Send
            + Sync
            + 'static,
    {
        let all = &mut self.domain.points.transposes;
        let drift = derived!(all, of_set(0, true), drift, Own<LOW, HIGH>, |site: E::Second, [W; 0], own: E::First| Some(own), same);
        let kick = derived!(all, of_set(1, true), kick, Own<LOW, HIGH>, |site: E::First, [W; 0], own: E::Second| Some(own), same);
        self.layer(region, reach, drift, kick)
    }
}

impl<'a, E, W: Float, const D: usize, C: Lift<W>, I, S: 'static, P, Q, A, L, V, G, Threads, Ranks> simulation!(Sets<P, Q>, A, Cells)
where
    E: Element<W> + Halves<First: Fields<W>, Second: Fields<W>>,
{
    /// As [`layer_with_fields`](Self::layer_with_fields), with kernels on dual numbers. Name the types of the extra fields by giving a value of them, `_like`.
    pub fn dual_layer_with_fields<
        K,
        J,
        X: Fields<W>,
        Y: Fields<W>,
        const LOW: usize,
        const HIGH: usize,
    >(
        mut self,
        region: &Region<D>,
        reach: Reach<LOW, HIGH>,
        _like: Pair<X, Y>,
        drift: K,
        kick: J,
    ) -> simulation!(
        Sets<P, Q>,
        Layer<
            A,
            impl Fn(Site<'_, E::Second, D, C, S, [W; 0]>, Pair<E::First, X>) -> Pair<E::First, X> + use<'a, E, W, D, C, I, S, P, Q, A, L, V, G, Threads, Ranks, K, J, X, Y, LOW, HIGH>,
            Pair<E::First, X>,
            impl Fn(Site<'_, E::First, D, C, S, [W; 0]>, Pair<E::Second, Y>) -> Pair<E::Second, Y> + use<'a, E, W, D, C, I, S, P, Q, A, L, V, G, Threads, Ranks, K, J, X, Y, LOW, HIGH>,
            Pair<E::Second, Y>,
            LOW,
            HIGH,
        >,
        WithExtra<Pair<X, Y>>
    )
    where
        K: Fn(
                DualSite<'_, W, E::Second, D, C, S, Pair<E::First, X>>,
            ) -> Pair<Duals<E::First, W>, X::Dual>
            + Send
            + Sync
            + 'static,
        J: Fn(
                DualSite<'_, W, E::First, D, C, S, Pair<E::Second, Y>>,
            ) -> Pair<Duals<E::Second, W>, Y::Dual>
            + Send
            + Sync
            + 'static,
    {
        let all = &mut self.domain.points.transposes;
        let drift = derived!(all, of_set(0, true), drift, Own<LOW, HIGH>, |site: E::Second, [W; 0], own: Pair<E::First, X>| Some(own), same);
        let kick = derived!(all, of_set(1, true), kick, Own<LOW, HIGH>, |site: E::First, [W; 0], own: Pair<E::Second, Y>| Some(own), same);
        self.layer_with_fields(region, reach, drift, kick)
    }
}
