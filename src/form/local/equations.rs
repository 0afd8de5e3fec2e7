//! A finished simulation, as the traversal sees it.

#![allow(unsafe_code)]

use super::added::{Added, CORRECTION, LIMITER, List, REGION, SOURCE, TOTALS, WAVE_SPEED};
use super::amended::{Amended, keeping, resting_on};
use super::boundary::Rule;
use super::edge::Ends;
use super::passes::Passes;
use super::points::Points;
use super::reductions::Reduction;
use super::simulation::Draft;
use super::{Domain, Extent, Flow, Inventory, Kernels, Moment, Outline, Visitor, spread};
use crate::error::ErrorKind;
use crate::program::{Flag, Switch};
use crate::scalar::{Element, Real};
use dsplit_tiles::{Array, Kernel, Set};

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
        &self.draft.ends[..self.points.axes]
    }

    fn axes(&self) -> &'static [usize] {
        dsplit_tiles::axes(self.points.axes)
    }

    fn width(&self) -> usize {
        self.points.widths[0]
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
            self.points.places.iter().chain(&self.points.receivers.places).copied().chain(corners);
        // Two real coefficients share the place of one complex number, so a rule could give only the first its constant.
        let fits = |&rule: &Rule| match rule {
            Rule::Even => true,
            Rule::Odd | Rule::Extrapolate(_) => self.draft.numeric,
            _ => self.draft.numeric && (E::Number::PARTS == 1 || size_of::<C>() <= size_of::<W>()),
        };
        if let Some(axis) =
            self.draft.ends.iter().position(|ends| !ends.coefficients.iter().flatten().all(fits))
        {
            return Err(ErrorKind::InvalidBoundary { axis });
        }
        let state = own.saturating_mul(self.points.widths[1]);
        match self.draft.coefficients.as_deref().map_or(state, <[C]>::len) {
            other if other != state => Err(ErrorKind::Mismatch { state, other }),
            _ if places.all(|place| inside(&place)) => Ok(()),
            _ => Err(ErrorKind::OutsideGrid),
        }
    }
}

/// A set, whose kernel in the region gives its own fields and then the extra ones.
const fn with_layer(own: Extent, layer: Extent) -> Set {
    assert!(
        layer.fields <= 20,
        "a set has at most 20 fields, with its extra ones: take row kernels for more"
    );
    Set { own, layer: Extent { fields: layer.fields - own.fields, ..layer } }
}

// SAFETY: a site refuses offsets beyond the reach of its passes. The builder gives no kernel a pass before it that is not
// declared here, and the measures no reach. Coefficients that are absent have no bytes.
unsafe impl<E, W: Real, const D: usize, C: Copy, I, S, P, A, L: Switch, V, G: Flag> Kernels
    for Equations<'_, E, W, D, C, I, S, P, Added<A, L, V, G>>
where
    E: Element<W>,
    P: Passes<W, E, D, C, S, Result = E>,
    A: List<W, E, D, C, S>,
{
    type Coefficient = C;
    type Limited = L;
    const OUTLINE: Outline = {
        let ([limiter, speed, totals, source, correction, region], [low, high]) =
            (A::EXTENTS, P::REACH);
        assert!(
            P::SETS.is_none() || !L::ON,
            "kicks and drifts have no stages for a limiter or an operation to change: make that a `flow` of a split"
        );
        assert!(
            P::SETS.is_none() || region.is_none() || A::LAYER.is_some(),
            "a region of kicks and drifts has a kernel for each set: use `layer` or `layer_with_fields`"
        );
        Outline {
            sets: match (P::SETS, A::LAYER) {
                (Some([a, b]), Some([c, d])) => Some([with_layer(a, c), with_layer(b, d)]),
                (Some([a, b]), None) => Some([with_layer(a, a), with_layer(b, b)]),
                (None, _) => None,
            },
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
            kicks: P::SETS.is_some(),
            watchful: true,
            staggered: G::ON,
            ..Outline::BARE
        }
    };

    #[inline(always)]
    fn derivative(&self, Moment { t, number }: Moment<f64>, visitor: impl Visitor<W, E::Number>) {
        let (passes, stage) = (&self.draft.passes, &self.points.stages[number]);
        if const { G::ON } {
            passes.last(
                t,
                stage,
                Amended(visitor, resting_on::<W, E::Number>(&self.points.walls[..E::FIELDS])),
            );
        } else {
            passes.last(t, stage, visitor);
        }
    }

    #[inline(always)]
    fn flow(&self, flow: &Flow<f64, W>, visitor: impl Visitor<W, E::Number>) {
        let Points { stages, walls, .. } = &self.points;
        match flow.layer {
            true => self.added.list.flow::<G>(flow, stages, walls, visitor),
            false => self.draft.passes.flow::<G>(flow, stages, walls, visitor),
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
        visitor: impl Visitor<W, E::Number>,
    ) {
        let (Self { draft: Draft { passes, .. }, added: Added { list, .. }, points }, stage) =
            (self, &self.points.stages[number]);
        // SAFETY: the builder takes only a limiter and a correction that give a cell.
        let kept = unsafe {
            keeping::<W, E::Number, G>(&points.walls[..if G::ON { E::FIELDS } else { 0 }])
        };
        match kernel {
            Kernel::Pass(pass) => passes.earlier(pass, t, stage, visitor),
            Kernel::Reductions => passes.terms(t, stage, visitor),
            Kernel::Limiter => list.run::<LIMITER>(t, stage, Amended(visitor, kept)),
            Kernel::WaveSpeed => list.run::<WAVE_SPEED>(t, stage, visitor),
            Kernel::Totals => list.run::<TOTALS>(t, stage, visitor),
            Kernel::Source => list.run::<SOURCE>(t, stage, visitor),
            Kernel::Correction => list.run::<CORRECTION>(t, stage, Amended(visitor, kept)),
            Kernel::Region if const { G::ON } => list.run::<REGION>(
                t,
                stage,
                Amended(visitor, resting_on::<W, E::Number>(&points.walls)),
            ),
            Kernel::Region => list.run::<REGION>(t, stage, visitor),
            _ => unreachable!("a derivative or a flow has its weights"),
        }
    }

    fn reductions(&mut self) -> (&[Reduction], &mut [W]) {
        self.draft.passes.reductions()
    }

    fn solve(&mut self, t: f64, cells: usize, numbers: [&mut [E::Number]; 2]) {
        self.added.list.solve(t, cells, numbers);
    }

    #[inline]
    fn inventory(&self) -> Inventory<'_> {
        let coefficients = self.draft.coefficients.as_deref();
        Inventory {
            coefficients: coefficients.map(|cells| Array::shared(cells, 1, size_of::<C>())),
            numeric: self.draft.numeric,
            boxes: &self.points.boxes,
            receivers: &self.points.receivers,
            totals: Self::OUTLINE.totals,
            has_operation: Self::OUTLINE.operation.is_some(),
            halt: None,
        }
    }

    fn reserve(&mut self, moments: usize) {
        self.points.reserve(moments);
    }

    fn begin(&mut self, times: &[f64], evaluations: usize) {
        let Self { points, draft, .. } = self;
        if G::ON {
            let fields = E::FIELDS + Self::OUTLINE.region.map_or(0, |extent| extent.fields);
            points.find_walls(fields, &draft.ends, spread(draft.shape, 1));
        }
        points.begin(times, evaluations, |t| (draft.each_stage)(t, &draft.input), E::nought());
    }

    #[inline(always)]
    fn sources(&self, moment: Moment<f64>) -> (&[[usize; 3]], &[E]) {
        self.points.sources(moment)
    }
}
