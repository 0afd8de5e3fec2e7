//! A finished simulation, as the traversal sees it.

#![allow(unsafe_code)]

use super::amended::{Amended, keeping_faults, resting_on};
use super::edge::Ends;
use super::passes::Passes;
use super::simulation::Draft;
use super::{Domain, Extent, Kernels, Moment, Position, Visitor, spread};
use crate::error::ErrorKind;
use crate::program::Flag;
use crate::scalar::{Element, Real};
use alloc::{boxed::Box, vec::Vec};

pub(crate) type Source<E, S> = Box<dyn Fn(f64, &S) -> E + Send + Sync>;

/// The cells that something happens at, and what is worked out once for each stage.
pub struct Points<E, S> {
    /// In order, so that a row can find its own.
    places: Vec<[usize; 3]>,
    sources: Vec<Source<E, S>>,
    pub(crate) receivers: Vec<[usize; 3]>,
    stages: Vec<S>,
    /// What each source adds, for each evaluation in turn.
    amounts: Vec<E>,
    /// For each field and axis, the index at which a wall holds it, or else one that no cell has.
    pub(crate) walls: Vec<[isize; 3]>,
}

impl<E, S> Points<E, S> {
    pub(crate) const fn new() -> Self {
        Self {
            places: Vec::new(),
            sources: Vec::new(),
            receivers: Vec::new(),
            stages: Vec::new(),
            amounts: Vec::new(),
            walls: Vec::new(),
        }
    }

    pub(crate) fn add_source(&mut self, place: [usize; 3], source: Source<E, S>) {
        let at = self.places.partition_point(|&other| other <= place);
        self.places.insert(at, place);
        self.sources.insert(at, source);
    }
}

/// A draft whose last pass is the derivative, with a limiter `L`, a wave speed `V` and totals `Q`. Each
/// of those is a single pass, or none. `G` says whether any field is staggered.
pub struct Equations<'a, E: 'static, W, const D: usize, C: Clone, I, S, P, L, V, Q, G> {
    pub(crate) draft: Draft<'a, E, W, D, C, I, S, P>,
    pub(crate) points: Points<E, S>,
    pub(crate) limiter: L,
    pub(crate) wave_speed: V,
    pub(crate) totals: Q,
    pub(crate) staggered: G,
}

impl<E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, L, V, Q, G> Domain
    for Equations<'_, E, W, D, C, I, S, P, L, V, Q, G>
{
    type Clock = f64;
    type Weight = W;
    type Cell = E;
    type Position = [isize; D];

    fn shape(&self, _: usize) -> [usize; 3] {
        spread(self.draft.shape, 1)
    }

    fn ends(&self) -> &[Ends<'_, f64, E, [isize; D]>] {
        &self.draft.ends
    }

    fn set_ends(&mut self, axis: usize, ends: Ends<'static, f64, E, [isize; D]>) -> bool {
        let old = self.draft.ends.get_mut(axis);
        old.map(|old| (old.sides, old.coefficients) = (ends.sides, ends.coefficients)).is_some()
    }

    fn check(&self, own: usize) -> Result<(), ErrorKind> {
        let inside =
            |place: &[usize; 3]| place.iter().zip(self.shape(own)).all(|(&at, length)| at < length);
        match self.draft.coefficients.as_deref().map_or(own, <[C]>::len) {
            other if other != own => Err(ErrorKind::Mismatch { state: own, other }),
            _ if self.points.places.iter().chain(&self.points.receivers).all(inside) => Ok(()),
            _ => Err(ErrorKind::OutsideGrid),
        }
    }
}

// SAFETY: a site refuses offsets beyond the reach of its passes. The builder gives the limiter and the
// measures no pass before them, and the measures no reach. Coefficients that are absent have no fields.
unsafe impl<E, W: Real, const D: usize, C, I, S, P, L, V, Q, G> Kernels
    for Equations<'_, E, W, D, C, I, S, P, L, V, Q, G>
where
    E: Element<W, Number = W>,
    C: Element<W, Number = W>,
    P: Passes<W, E, D, C, S, Result = E>,
    L: Passes<W, E, D, C, S>,
    V: Passes<W, E, D, C, S>,
    Q: Passes<W, E, D, C, S>,
    G: Flag,
{
    type Coefficient = C;
    type Limited = L::Present;
    const RADIUS: usize = P::RADIUS;
    const LIMITER_REACH: [usize; 2] = L::REACH;
    const PASSES: usize = P::COUNT - 1;
    const WAVES: bool = V::COUNT > 0;
    const TOTALS: usize = Q::FIELDS;
    const WATCHFUL: bool = true;
    const STAGGERED: bool = G::ON;

    #[inline(always)]
    fn derivative(&self, Moment { t, number }: Moment<f64>, visitor: impl Visitor<W, W>) {
        let (passes, stage) = (&self.draft.passes, &self.points.stages[number]);
        if const { G::ON } {
            passes.last(
                t,
                stage,
                Amended(visitor, resting_on::<W, W>(&self.points.walls[..E::FIELDS])),
            );
        } else {
            passes.last(t, stage, visitor);
        }
    }

    #[inline(always)]
    fn extent(pass: usize) -> Extent {
        P::extent(pass)
    }

    #[inline(always)]
    fn pass(&self, pass: usize, Moment { t, number }: Moment<f64>, visitor: impl Visitor<W, W>) {
        self.draft.passes.earlier(pass, t, &self.points.stages[number], visitor);
    }

    #[inline(always)]
    fn limit(&self, Moment { t, number }: Moment<f64>, visitor: impl Visitor<W, W>) {
        // SAFETY: the builder takes only a limiter that gives a cell.
        let visitor = Amended(visitor, unsafe { keeping_faults::<W, W>() });
        self.limiter.last(t, &self.points.stages[number], visitor);
    }

    #[inline(always)]
    fn wave_speed(&self, Moment { t, number }: Moment<f64>, visitor: impl Visitor<W, W>) {
        self.wave_speed.last(t, &self.points.stages[number], visitor);
    }

    #[inline(always)]
    fn totals(&self, Moment { t, number }: Moment<f64>, visitor: impl Visitor<W, W>) {
        self.totals.last(t, &self.points.stages[number], visitor);
    }

    fn coefficients(&self) -> Option<&[C]> {
        self.draft.coefficients.as_deref()
    }

    fn reserve(&mut self, moments: usize) {
        let Points { places, stages, amounts, .. } = &mut self.points;
        stages.reserve(moments.saturating_sub(stages.len()));
        amounts.reserve((moments * places.len()).saturating_sub(amounts.len()));
    }

    fn begin(&mut self, times: &[f64], evaluations: usize) {
        let (Points { sources, stages, amounts, walls, .. }, draft) =
            (&mut self.points, &self.draft);
        walls.fill([isize::MIN; 3]);
        for ((ends, length), &axis) in draft.ends.iter().zip(draft.shape).zip(<[isize; D]>::AXES) {
            ends.held(length).for_each(|(field, at, _)| walls[field][axis] = at as isize);
        }
        stages.clear();
        stages.extend(times.iter().map(|&t| (draft.each_stage)(t, &draft.input)));
        amounts.clear();
        for (&t, stage) in times.iter().zip(&*stages).take(evaluations) {
            amounts.extend(sources.iter().map(|source| source(t, stage)));
        }
    }

    #[inline(always)]
    fn sources(&self, moment: Moment<f64>) -> (&[[usize; 3]], &[E]) {
        let Points { places, amounts, .. } = &self.points;
        (places, &amounts[moment.number * places.len()..])
    }

    fn receivers(&self) -> &[[usize; 3]] {
        &self.points.receivers
    }
}
