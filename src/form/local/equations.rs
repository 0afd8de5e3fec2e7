//! A finished simulation, as the traversal sees it.

#![allow(unsafe_code)]

use super::added::{Added, CORRECTION, LIMITER, List, REGION, SOURCE, TOTALS, WAVE_SPEED};
use super::amended::{Amended, keeping, resting_on};
use super::boundary::Rule;
use super::edge::Ends;
use super::passes::Passes;
use super::reductions::Reduction;
use super::simulation::Draft;
use super::{Domain, Extent, Kernels, Moment, Outline, Position, Visitor, spread};
use crate::error::ErrorKind;
use crate::program::{Flag, Switch};
use crate::scalar::{Element, Real};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use dsplit_tiles::Kernel;

pub(crate) type Source<E, S> = Box<dyn Fn(f64, &S) -> E + Send + Sync>;

/// The cells that something happens at, and what is worked out once for each stage.
pub struct Points<E, S> {
    /// In order, so that a row can find its own.
    places: Vec<[usize; 3]>,
    sources: Vec<Source<E, S>>,
    pub(crate) receivers: Vec<[usize; 3]>,
    /// Those of the region.
    pub(crate) boxes: Vec<[Range<usize>; 3]>,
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
            boxes: Vec::new(),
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

/// A draft whose last pass is the derivative, and what has been [`Added`] to it.
pub struct Equations<'a, E: 'static, W, const D: usize, C: Clone, I, S, P, A> {
    pub(crate) draft: Draft<'a, E, W, D, C, I, S, P>,
    pub(crate) points: Points<E, S>,
    pub(crate) added: A,
}

impl<E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P, A> Domain
    for Equations<'_, E, W, D, C, I, S, P, A>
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
        old.map(|old| *old = Ends { staggered: core::mem::take(&mut old.staggered), ..ends })
            .is_some()
    }

    fn check(&self, own: usize) -> Result<(), ErrorKind> {
        let inside =
            |place: &[usize; 3]| place.iter().zip(self.shape(own)).all(|(&at, length)| at < length);
        let corners =
            self.points.boxes.iter().map(|block| block.each_ref().map(|range| range.end - 1));
        let mut places =
            self.points.places.iter().chain(&self.points.receivers).copied().chain(corners);
        let is_worked = |ends: &Ends<'_, _, _, _>| {
            ends.coefficients.iter().flatten().any(|&rule| rule != Rule::Even)
        };
        if let (false, Some(axis)) =
            (self.draft.numeric, self.draft.ends.iter().position(is_worked))
        {
            return Err(ErrorKind::InvalidBoundary { axis });
        }
        match self.draft.coefficients.as_deref().map_or(own, <[C]>::len) {
            other if other != own => Err(ErrorKind::Mismatch { state: own, other }),
            _ if places.all(|place| inside(&place)) => Ok(()),
            _ => Err(ErrorKind::OutsideGrid),
        }
    }
}

// SAFETY: a site refuses offsets beyond the reach of its passes. The builder gives no kernel a pass before it that is not
// declared here, and the measures no reach. Coefficients that are absent have no bytes.
unsafe impl<E, W: Real, const D: usize, C: Copy, I, S, P, A, L: Switch, V, G: Flag> Kernels
    for Equations<'_, E, W, D, C, I, S, P, Added<A, L, V, G>>
where
    E: Element<W, Number = W>,
    P: Passes<W, E, D, C, S, Result = E>,
    A: List<W, E, D, C, S>,
{
    type Coefficient = C;
    type Limited = L;
    const OUTLINE: Outline = {
        let ([limiter, speed, totals, source, correction, region], [low, high]) =
            (A::EXTENTS, P::REACH);
        Outline {
            radius: if low > high { low } else { high },
            passes: P::COUNT - 1,
            limiter: if let Some(limiter) = limiter { Some(limiter.reach) } else { None },
            operation: if let [Some(a), Some(b)] = [source, correction] {
                Some([a, b])
            } else {
                None
            },
            region,
            reductions: P::REDUCTIONS,
            waves: speed.is_some(),
            totals: if let Some(totals) = totals { totals.fields } else { 0 },
            watchful: true,
            staggered: G::ON,
            ..Outline::BARE
        }
    };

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
    fn other(
        &self,
        kernel: Kernel,
        Moment { t, number }: Moment<f64>,
        visitor: impl Visitor<W, W>,
    ) {
        let (Self { draft: Draft { passes, .. }, added: Added { list, .. }, points }, stage) =
            (self, &self.points.stages[number]);
        // SAFETY: the builder takes only a limiter and a correction that give a cell.
        let kept =
            unsafe { keeping::<W, W, G>(&points.walls[..if G::ON { E::FIELDS } else { 0 }]) };
        match kernel {
            Kernel::Pass(pass) => passes.earlier(pass, t, stage, visitor),
            Kernel::Reductions => passes.terms(t, stage, visitor),
            Kernel::Limiter => list.run::<LIMITER>(t, stage, Amended(visitor, kept)),
            Kernel::WaveSpeed => list.run::<WAVE_SPEED>(t, stage, visitor),
            Kernel::Totals => list.run::<TOTALS>(t, stage, visitor),
            Kernel::Source => list.run::<SOURCE>(t, stage, visitor),
            Kernel::Correction => list.run::<CORRECTION>(t, stage, Amended(visitor, kept)),
            Kernel::Region if const { G::ON } => {
                list.run::<REGION>(t, stage, Amended(visitor, resting_on::<W, W>(&points.walls)))
            }
            Kernel::Region => list.run::<REGION>(t, stage, visitor),
            Kernel::Derivative => unreachable!("each evaluation has its update"),
        }
    }

    fn reductions(&mut self) -> (&[Reduction], &mut [W]) {
        self.draft.passes.reductions()
    }

    fn solve(&mut self, t: f64, cells: usize, numbers: [&mut [W]; 2]) {
        self.added.list.solve(t, cells, numbers);
    }

    fn boxes(&self) -> &[[Range<usize>; 3]] {
        &self.points.boxes
    }

    fn has_numeric_coefficients(&self) -> bool {
        self.draft.numeric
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
        walls.clear();
        walls.resize(
            if G::ON {
                E::FIELDS + Self::OUTLINE.region.map_or(0, |extent| extent.fields)
            } else {
                0
            },
            [isize::MIN; 3],
        );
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
