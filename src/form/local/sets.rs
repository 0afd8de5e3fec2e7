//! Two sets of fields that are stepped in place, each by a kernel that reads the other.

#![allow(unsafe_code)]

use super::amended::is_on;
use super::passes::Passes;
use super::site::{Reach, Site};
use super::view::At;
use super::{Extent, Flow, Visitor};
use crate::inlining::late;
use crate::program::Flag;
use crate::scalar::{Element, Halves, Real};
use core::marker::PhantomData;

/// The kernel of one set, which gives the slope of the fields `O`: the set's own, and then any extra ones.
pub struct SetKernel<K, O, const LOW: usize, const HIGH: usize>(K, PhantomData<fn() -> O>);

impl<K, O, const LOW: usize, const HIGH: usize> SetKernel<K, O, LOW, HIGH> {
    pub(crate) fn new(kernel: K) -> Self {
        Self(kernel, PhantomData)
    }
}

/// The drift and the kick.
pub struct Sets<A, B>(pub(crate) A, pub(crate) B);

/// The kernel of one set, which reads cells `Other`.
pub trait Flowing<W: Real, Other: Element<W>, const D: usize, C, S> {
    const EXTENT: Extent;
    /// The first of the `walls` are those of the set's own fields. Its extra ones have none.
    fn run<Walls: Flag>(
        &self,
        flow: &Flow<f64, W>,
        stages: &[S],
        walls: &[[isize; 3]],
        visitor: impl Visitor<W, Other::Number>,
    );
}

/// The one caller of a kernel, so that it is inlined whatever its size.
///
/// # Safety
///
/// `at` must have been made for a kernel that reads cells `E` so far.
#[inline(always)]
unsafe fn slope<
    W: Real,
    E: Element<W>,
    const D: usize,
    C,
    S,
    K,
    O,
    const LOW: usize,
    const HIGH: usize,
>(
    kernel: &K,
    at: At<'_>,
    (time, stage): (f64, &S),
    own: O,
) -> O
where
    K: Fn(Site<'_, E, D, C, S, [W; 0]>, O) -> O,
{
    // SAFETY: `at` was made for cells `E` and this reach, as this function requires. The site has no pass before it to read.
    kernel(unsafe { Site::new::<W, Reach<LOW, HIGH>>(&at, time, stage, &()) }, own)
}

impl<W: Real, E: Element<W>, const D: usize, C, S, K, O, const LOW: usize, const HIGH: usize>
    Flowing<W, E, D, C, S> for SetKernel<K, O, LOW, HIGH>
where
    K: Fn(Site<'_, E, D, C, S, [W; 0]>, O) -> O,
    O: Element<W, Number = E::Number>,
{
    const EXTENT: Extent = Extent { fields: O::FIELDS, reach: [LOW, HIGH] };

    /// A flow is the explicit midpoint rule in the set's own fields, so that damping keeps second order. The optimiser drops
    /// the first evaluation if the kernel does not read them, and works out only once what several evaluations share.
    #[inline(always)]
    fn run<Walls: Flag>(
        &self,
        flow: &Flow<f64, W>,
        stages: &[S],
        walls: &[[isize; 3]],
        visitor: impl Visitor<W, E::Number>,
    ) {
        let middle = flow.middle;
        let turn =
            |(moment, gain): (super::Moment<f64>, W)| (moment.t, &stages[moment.number], gain);
        let take =
            inlined!(move |kernel: &K, at: At<'_>, (time, stage, gain): (f64, &S, W), x: O| {
                let slope = late::<unsafe fn(&K, At<'_>, (f64, &S), O) -> O>(
                    slope::<W, E, D, C, S, K, O, LOW, HIGH>,
                );
                let slope = inlined!(|x: O| {
                    // SAFETY: these are the cells and the reach that it declares.
                    let k = unsafe { slope(kernel, at, (time, stage), x) };
                    let rests = inlined!(|field: usize| Walls::ON
                        && field < walls.len()
                        && is_on(at, walls[field]));
                    O::from_fields(inlined!(|field| if rests(field) {
                        Element::nought()
                    } else {
                        k.field(field)
                    }))
                });
                x.plus(slope(x.plus(slope(x).times(gain * middle))).times(gain))
            });
        let first = turn(flow.first);
        // SAFETY: a flow is run only by a visitor that steps the fields which its kernel gives.
        let own = inlined!(|at: At<'_>| unsafe { at.own::<O>() });
        match flow.second.map(turn) {
            None => visitor.visit(
                &self.0,
                inlined!(move |kernel: &K, at: At<'_>| take(kernel, at, first, own(at))),
            ),
            Some(second) => visitor.visit(
                &self.0,
                inlined!(move |kernel: &K, at: At<'_>| take(
                    kernel,
                    at,
                    second,
                    take(kernel, at, first, own(at))
                )),
            ),
        }
    }
}

impl<W: Real, E, const D: usize, C, S, A, B> Passes<W, E, D, C, S> for Sets<A, B>
where
    E: Element<W>
        + Halves<First: Element<W, Number = E::Number>, Second: Element<W, Number = E::Number>>,
    A: Flowing<W, E::Second, D, C, S>,
    B: Flowing<W, E::First, D, C, S>,
{
    type Result = E;
    type Reduced = ();
    const COUNT: usize = 1;
    const GIVEN: usize = A::EXTENT.fields + B::EXTENT.fields - E::FIELDS;
    const SETS: Option<[Extent; 2]> = Some([A::EXTENT, B::EXTENT]);
    const REACH: [usize; 2] = {
        let ([a, b], [c, d]) = (A::EXTENT.reach, B::EXTENT.reach);
        [if a > c { a } else { c }, if b > d { b } else { d }]
    };

    fn reduced(&self) {}

    fn extent(_: usize) -> Extent {
        Extent { fields: E::FIELDS, reach: <Self as Passes<W, E, D, C, S>>::REACH }
    }

    #[inline(always)]
    fn flow<Walls: Flag>(
        &self,
        flow: &Flow<f64, W>,
        stages: &[S],
        walls: &[[isize; 3]],
        visitor: impl Visitor<W, E::Number>,
    ) {
        let (first, second) = if Walls::ON {
            walls[..E::FIELDS].split_at(E::First::FIELDS)
        } else {
            Default::default()
        };
        match flow.set {
            0 => self.0.run::<Walls>(flow, stages, first, visitor),
            _ => self.1.run::<Walls>(flow, stages, second, visitor),
        }
    }
}
