//! A list of kernels, each of which reads the result of the one before.

#![allow(unsafe_code)]

use super::reductions::Reduction;
use super::site::{Declared, Site};
use super::view::At;
use super::{Extent, Flow, Visitor};
use crate::program::Flag;
use crate::scalar::{Element, Real, Terms};
use core::marker::PhantomData;

/// `kernel` after the passes `before`, with the result `O`. No passes are `()`.
pub struct Pass<B, K, O, const LOW: usize, const HIGH: usize> {
    before: B,
    kernel: K,
    result: PhantomData<fn() -> O>,
}

impl<B, K, O, const LOW: usize, const HIGH: usize> Pass<B, K, O, LOW, HIGH> {
    pub(crate) fn new(before: B, kernel: K) -> Self {
        Self { before, kernel, result: PhantomData }
    }
}

/// Passes over cells `E` of numbers `W` on `D` axes, with coefficients `C` and stage values `S`.
pub trait Passes<W: Real, E: Element<W>, const D: usize, C, S> {
    /// The result of the last pass.
    type Result: Element<W>;
    /// What they are told of all cells.
    type Reduced: Copy;
    const REDUCTIONS: usize = 0;
    /// The fields that the first reads from elsewhere: an operation's solution, or a region's extra fields.
    const GIVEN: usize = 0;
    const COUNT: usize = 0;
    /// How far all the passes together read the state.
    const REACH: [usize; 2] = [0, 0];
    /// For kicks and drifts: the fields that each kernel gives, and its reach.
    const SETS: Option<[Extent; 2]> = None;

    fn extent(_pass: usize) -> Extent {
        Extent::default()
    }

    fn last(&self, _time: f64, _stage: &S, _: impl Visitor<W, E::Number>) {}

    fn any(&self, _pass: usize, _time: f64, _stage: &S, _: impl Visitor<W, E::Number>) {}

    /// Runs a pass that is not the last.
    fn earlier(&self, _pass: usize, _time: f64, _stage: &S, _: impl Visitor<W, E::Number>) {}

    /// Takes a kick or a drift. The walls are those of the cell's fields, and then of any extra ones.
    fn flow<Walls: Flag>(
        &self,
        _: &Flow<f64, W>,
        _stages: &[S],
        _walls: &[[isize; 3]],
        _: impl Visitor<W, E::Number>,
    ) {
    }

    /// Gives a cell's term in each reduction.
    fn terms(&self, _time: f64, _stage: &S, _: impl Visitor<W, E::Number>) {}

    fn reduced(&self) -> Self::Reduced;

    /// Each reduction, with the place for its value.
    fn reductions(&mut self) -> (&[Reduction], &mut [W]) {
        (&[], &mut [])
    }

    /// Does the global operation, on the numbers of its source and its solution for so many cells.
    fn solve(&mut self, _time: f64, _cells: usize, _: [&mut [E::Number]; 2]) {}
}

impl<W: Real, E: Element<W>, const D: usize, C, S> Passes<W, E, D, C, S> for () {
    type Result = [W; 0];
    type Reduced = ();

    #[inline(always)]
    fn reduced(&self) {}
}

impl<W: Real, E: Element<W>, const D: usize, C, S, B, K, O, const LOW: usize, const HIGH: usize>
    Passes<W, E, D, C, S> for Pass<B, K, O, LOW, HIGH>
where
    B: Passes<W, E, D, C, S>,
    K: Fn(Site<'_, E, D, C, S, B::Result, B::Reduced>) -> O,
    O: Element<W, Number = E::Number>,
{
    type Result = O;
    type Reduced = B::Reduced;
    const REDUCTIONS: usize = B::REDUCTIONS;
    const GIVEN: usize = B::GIVEN;
    const COUNT: usize = B::COUNT + 1;
    const REACH: [usize; 2] = [B::REACH[0] + LOW, B::REACH[1] + HIGH];

    #[inline]
    fn extent(pass: usize) -> Extent {
        if pass < B::COUNT {
            B::extent(pass)
        } else {
            Extent { fields: O::FIELDS, reach: [LOW, HIGH] }
        }
    }

    #[inline(always)]
    fn last(&self, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        visitor.visit(
            &self.kernel,
            call::<W, E, D, C, S, B, K, O, LOW, HIGH>(time, stage, self.reduced()),
        );
    }

    #[inline(always)]
    fn any(&self, pass: usize, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        if pass < B::COUNT {
            self.before.any(pass, time, stage, visitor)
        } else {
            self.last(time, stage, visitor)
        }
    }

    #[inline(always)]
    fn earlier(&self, pass: usize, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        self.before.any(pass, time, stage, visitor);
    }

    #[inline(always)]
    fn terms(&self, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        self.before.terms(time, stage, visitor);
    }

    #[inline(always)]
    fn reduced(&self) -> B::Reduced {
        self.before.reduced()
    }

    fn reductions(&mut self) -> (&[Reduction], &mut [W]) {
        self.before.reductions()
    }

    fn solve(&mut self, time: f64, cells: usize, numbers: [&mut [E::Number]; 2]) {
        self.before.solve(time, cells, numbers);
    }
}

/// A kernel that reads its own cell alone, and gives the `N` real numbers in an `O`. A tile holds them as the cells' own numbers.
pub struct Measure<K, O, const N: usize>(K, PhantomData<fn() -> O>);

impl<K, O, const N: usize> Measure<K, O, N> {
    pub(crate) fn new(kernel: K) -> Self {
        Self(kernel, PhantomData)
    }
}

impl<W: Real, E: Element<W>, const D: usize, C, S, K, O, const N: usize> Passes<W, E, D, C, S>
    for Measure<K, O, N>
where
    K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> O,
    O: Element<W, Number = W>,
{
    type Result = O;
    type Reduced = ();

    fn reduced(&self) {}

    #[inline(always)]
    fn last(&self, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        visitor.visit(
            &self.0,
            as_terms::<W, K, O, E::Number, N>(call::<W, E, D, C, S, (), K, O, 0, 0>(
                time,
                stage,
                (),
            )),
        );
    }
}

#[inline(always)]
fn as_terms<
    W: Real,
    K,
    O: Element<W, Number = W>,
    N: Element<W, Number = N>,
    const COUNT: usize,
>(
    call: impl Fn(&K, At<'_>) -> O,
) -> impl Fn(&K, At<'_>) -> Terms<N, COUNT> {
    #[inline(always)]
    move |kernel, at| {
        let reals = call(kernel, at);
        Terms::from_fields(inlined!(|k| N::uniform(reals.field(k))))
    }
}

/// The reaches of a pass after those whose reach is `B`'s.
struct After<W, E, const D: usize, C, S, B, const LOW: usize, const HIGH: usize>(
    PhantomData<(W, E, C, S, B)>,
);

impl<
    W: Real,
    E: Element<W>,
    const D: usize,
    C,
    S,
    B: Passes<W, E, D, C, S>,
    const LOW: usize,
    const HIGH: usize,
> Declared for After<W, E, D, C, S, B, LOW, HIGH>
{
    const OWN_REACH: [usize; 2] = [LOW, HIGH];
    const TOTAL_REACH: [usize; 2] = [B::REACH[0] + LOW, B::REACH[1] + HIGH];
}

#[inline(always)]
fn call<
    W: Real,
    E: Element<W>,
    const D: usize,
    C,
    S,
    B,
    K,
    O,
    const LOW: usize,
    const HIGH: usize,
>(
    time: f64,
    stage: &S,
    reduced: B::Reduced,
) -> impl Fn(&K, At<'_>) -> O
where
    B: Passes<W, E, D, C, S>,
    K: Fn(Site<'_, E, D, C, S, B::Result, B::Reduced>) -> O,
{
    #[inline(always)]
    move |kernel, at| {
        // SAFETY: these are the types and the reaches that the pass declares.
        kernel(unsafe {
            Site::new::<W, After<W, E, D, C, S, B, LOW, HIGH>>(&at, time, stage, &reduced)
        })
    }
}
