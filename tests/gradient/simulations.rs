//! Random simulations, boundaries and schemes: each gradient against dual numbers, and against itself on other tiles and threads.

use crate::case::{Case, Inputs, Kind, signal, weight};
use crate::physics::{self, Read};
use crate::support::{cases, tolerance};
use crate::threading::{Sharing, shared};
use dsplit::gradient::{Dual, DualSite, Lift, Parameters};
use dsplit::rhs::{Reach, Simulation};
use dsplit::{Element, Extended, Integrator, Pair, Simd, Vector, pace};
use fastrand::Rng;
use std::sync::Arc;

/// Some dual numbers, by their count.
trait Fields {
    fn get(self, k: usize) -> Dual;
}

impl Fields for Dual {
    #[inline(always)]
    fn get(self, _: usize) -> Dual {
        self
    }
}

impl<const N: usize> Fields for [Dual; N] {
    #[inline(always)]
    fn get(self, k: usize) -> Dual {
        self[k]
    }
}

impl Fields for Pair<Dual, Dual> {
    #[inline(always)]
    fn get(self, k: usize) -> Dual {
        if k == 0 { self.0 } else { self.1 }
    }
}

impl<E, P, const D: usize> Read<Dual, D> for DualSite<'_, f64, E, D, [f64; 2], (), P>
where
    E: Element<f64, Number = f64> + Lift<f64, Dual: Fields>,
    P: Element<f64, Number = f64> + Lift<f64, Dual: Fields>,
{
    #[inline(always)]
    fn cell(&self, field: usize, offset: [isize; D]) -> Dual {
        self.cell(offset).get(field)
    }
    #[inline(always)]
    fn coefficient(&self, k: usize, offset: [isize; D]) -> Dual {
        self.coefficients(offset)[k]
    }
    #[inline(always)]
    fn passed(&self, field: usize, offset: [isize; D]) -> Dual {
        self.passed(offset).get(field)
    }
    #[inline(always)]
    fn parameter(&self, k: usize) -> Dual {
        self.parameter(k)
    }
    #[inline(always)]
    fn mark(&self) -> f64 {
        physics::mark(self.index(), self.time())
    }
}

/// The real numbers of a component.
trait Numbers {
    fn numbers(&self) -> &[f64];
    fn numbers_mut(&mut self) -> &mut [f64];
}

impl Numbers for f64 {
    fn numbers(&self) -> &[f64] {
        std::slice::from_ref(self)
    }
    fn numbers_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }
}

impl Numbers for [f64; 2] {
    fn numbers(&self) -> &[f64] {
        self
    }
    fn numbers_mut(&mut self) -> &mut [f64] {
        self
    }
}

fn flat<V: Vector<Element: Numbers> + ?Sized>(x: &V) -> Vec<f64> {
    x.components().flat_map(Numbers::numbers).copied().collect()
}

fn squares<V: Vector<Element: Numbers> + ?Sized>(x: &V, slope: &mut V) -> f64 {
    let both = flat(x).into_iter().zip(slope.components_mut().flat_map(Numbers::numbers_mut));
    both.enumerate()
        .map(|(k, (x, slope))| (*slope = weight(k) * x, 0.5 * weight(k) * x * x).1)
        .sum()
}

fn values(inputs: &Inputs) -> Vec<f64> {
    inputs.iter().map(|&[value, _]| value).collect()
}

fn pairs(inputs: &Inputs) -> Vec<[f64; 2]> {
    values(inputs).as_chunks().0.to_vec()
}

/// The loss, its gradient, and the times between which the run has stepped.
type Found = (f64, Vec<f64>, Parameters, Vec<f64>);

/// How a gradient is taken.
#[derive(Clone, Copy, Debug)]
struct Way {
    pace: u8,
    snapshots: usize,
    sharing: Sharing,
    tile: usize,
    cache: usize,
    simd: Simd,
}

fn check<const D: usize>(kind: Kind, count: u64, gradient: impl Fn(&Case<D>, Way) -> Found) {
    for (seed, mut rng) in cases(if cfg!(debug_assertions) { count / 10 } else { count }) {
        let rng = &mut rng;
        let case = Case::<D>::random(rng, kind);
        let kicks = matches!(kind, Kind::Kicks | Kind::Layer);
        let pace = if case.scheme.is_adaptive() && !kicks { rng.u8(..4) } else { rng.u8(..3) };
        let in_place = kind == Kind::Kicks && case.damped == [9.0; 2] && rng.bool();
        let way = |rng: &mut Rng| Way {
            pace,
            snapshots: if in_place { 0 } else { rng.usize(1..6) },
            sharing: Sharing::random(rng),
            tile: rng.usize(..12),
            cache: 64 << rng.u8(..14),
            simd: [Simd::Baseline, Simd::Avx2, Simd::Widest][rng.usize(..3)],
        };
        let (first, second) = (way(rng), way(rng));
        let found @ (loss, state, parameters, steps) = &gradient(&case, first);
        let [cells, extras, coefficients] = case.arrays();
        let by_amplitude = |k| {
            parameters
                .source(k)
                .map(|(t, by)| by[0] * signal(t)[0] + by[1] * signal(t)[1])
                .sum::<f64>()
        };
        let all = [
            state.clone(),
            parameters.coefficients.clone(),
            parameters.scalars.clone(),
            (0..3).map(by_amplitude).collect(),
        ]
        .concat();
        let inputs =
            [cells, extras, coefficients, case.parameters.clone(), case.amplitudes.clone()]
                .concat();
        assert_eq!(all.len(), inputs.len());
        let terms =
            Vec::from_iter(all.iter().zip(&inputs).map(|(slope, [_, share])| slope * share));
        let (wanted, size) =
            (case.reference(steps), terms.iter().map(|term| term * term).sum::<f64>().sqrt());
        let errors =
            [(loss - wanted.re) / wanted.re, (terms.iter().sum::<f64>() - wanted.eps) / size];
        assert!(
            errors.iter().all(|error| error.abs() < 1e-11),
            "seed {seed}: {errors:?} {case:?} {first:?}"
        );
        // A trial rounds otherwise than the plain steps that repeat it, so its bits depend on which states are snapshots.
        let second = if pace == 3 { Way { snapshots: first.snapshots, ..second } } else { second };
        assert!(
            format!("{found:?}") == format!("{:?}", gradient(&case, second)),
            "seed {seed}: {case:?} {first:?} {second:?}"
        );
    }
}

/// Declares a test of one kind on so many axes. `$build` makes the simulation from a draft, and `$state` its state.
macro_rules! test {
    ($name:ident, $kind:ident, $axes:literal, $count:literal, $build:ident, $state:expr $(, $adapt:ident)?) => {
        #[test]
        fn $name() {
            let pool = Arc::new(crate::support::pool(3));
            check::<$axes>(Kind::$kind, $count, |case, way| {
                let [cells, extras, coefficients] = case.arrays();
                let draft = Simulation::<[f64; 2]>::on(case.shape).coefficients(pairs(&coefficients));
                let f = $build!(case, draft.differentiable(&values(&case.parameters))).wave_speed(|s| 20.0 + s.cell([0; $axes])[0]);
                let mut f = f.receivers(case.receivers.iter().copied()).staggered(dsplit::Stagger::Lower, []);
                for (&cell, [amplitude, _]) in case.sources.iter().zip(case.amplitudes.clone()) {
                    f = f.source(cell, move |t, _| signal(t).map(|x| amplitude * x));
                }
                for axis in 0..$axes {
                    f = f.boundary(axis, case.boundary(axis, 0, [0.4; 2]), case.boundary(axis, 1, [0.4; 2]));
                }
                f = case.staggered.iter().fold(f, |f, &(side, field, axis)| f.staggered(side, [(field, axis)]));
                let f = shared!(f.tile(way.tile).caches(way.cache, 8 * way.cache).simd(way.simd), way.sharing);
                let mut run = Integrator::new(case.scheme, f.parallel_in(pool.clone()), 0.0, $state(pairs(&cells), values(&extras)));
                let mut steps = Vec::new();
                let adjoint = run.adjoint().snapshots(way.snapshots).loss(squares).loss_at(&case.times, |_, x, slope| squares(x, slope));
                let adjoint = adjoint.loss_of_trace(|times, cells, slopes| (steps = times.to_vec(), squares(cells, slopes)).1);
                let found = match way.pace {
                    $(3 => adjoint.gradient(case.end, pace::$adapt(dsplit::Control::new(tolerance(1e-3)).max_step(0.03))),)?
                    2 => adjoint.gradient(case.end, pace::cfl(0.6)),
                    _ => adjoint.gradient(case.end, pace::fixed(0.024)),
                };
                let found = found.unwrap_or_else(|error| panic!("{error} {case:?} {way:?}"));
                (found.loss, flat(&found.state), found.parameters, steps)
            });
        }
    };
}

macro_rules! single {
    ($case:ident, $draft:expr) => {
        $draft
            .derivative(
                Reach::<2, 1>,
                #[inline(always)]
                |s| physics::single(&s),
            )
            .dual_region(
                &$case.region,
                Reach::<0, 1>,
                #[inline(always)]
                |s| {
                    let [a, b, _] = physics::region(&s, Dual::from(0.5));
                    [a, b]
                },
            )
    };
}

macro_rules! passes {
    ($case:ident, $draft:expr) => {
        $draft
            .pass(
                Reach::<0, 1>,
                #[inline(always)]
                |s| physics::first(&s),
            )
            .pass(
                Reach::<1, 0>,
                #[inline(always)]
                |s| physics::second(&s),
            )
            .derivative(
                Reach::<1, 0>,
                #[inline(always)]
                |s| physics::third(&s),
            )
            .dual_region_with_fields(
                &$case.region,
                Reach::<0, 1>,
                0.0,
                #[inline(always)]
                |s| {
                    let [a, b, extra] = physics::region(&s, s.own());
                    Pair([a, b], extra)
                },
            )
    };
}

macro_rules! kicks {
    ($case:ident, $draft:expr) => {{
        let damped = $case.damped;
        let f = $draft
            .drift(
                Reach::<1, 1>,
                #[inline(always)]
                move |s| physics::flow(&s, 1.0, s.time() > damped[1]),
            )
            .kick(
                Reach::<1, 1>,
                #[inline(always)]
                move |s| physics::flow(&s, -1.0, s.time() > damped[0]),
            );
        if $case.kick_first { f.kick_first() } else { f }
    }};
}

macro_rules! layer {
    ($case:ident, $draft:expr) => {{
        let pair = |[own, extra]: [Dual; 2]| Pair(own, extra);
        let (drift, kick) = (pair, pair);
        kicks!($case, $draft).dual_layer_with_fields(
            &$case.region,
            Reach::<1, 0>,
            Pair(0.0, 0.0),
            #[inline(always)]
            move |s| drift(physics::layer(&s)),
            #[inline(always)]
            move |s| kick(physics::layer(&s)),
        )
    }};
}

fn plain(cells: Vec<[f64; 2]>, _: Vec<f64>) -> Vec<[f64; 2]> {
    cells
}

fn layered(cells: Vec<[f64; 2]>, extras: Vec<f64>) -> Extended<[f64; 2], Pair<f64, f64>> {
    Extended::new(cells, extras.chunks(2).map(|pair| Pair(pair[0], pair[1])).collect())
}

test!(one_kernel_on_a_line, Single, 1, 200, single, plain, adaptive);
test!(one_kernel_on_a_plane, Single, 2, 100, single, plain, adaptive);
test!(one_kernel_in_a_volume, Single, 3, 20, single, plain, adaptive);
test!(passes_on_a_plane, Passes, 2, 60, passes, Extended::new, adaptive);
test!(passes_in_a_volume, Passes, 3, 10, passes, Extended::new, adaptive);
test!(kicks_on_a_plane, Kicks, 2, 100, kicks, plain);
test!(a_layer_on_a_line, Layer, 1, 100, layer, layered);
test!(a_layer_on_a_plane, Layer, 2, 60, layer, layered);
