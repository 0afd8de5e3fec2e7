//! A kernel on dual numbers, as a plain kernel and as its transpose.
//!
//! The transpose gathers: a cell seeds one of its own fields, and runs the kernel on each cell that may read it. Those runs are written out, so
//! that the seed is a constant in each. The optimiser then drops every run, and every term, that does not depend on the seed.

#![allow(unsafe_code)]

use super::site::{Place, Seed, is_diagonal};
use super::{DualSite, Float, Lift, Lower};
use crate::form::local::transposes::{
    CELLS, COEFFICIENTS, PARAMETERS, PASSED, Request, Target, Transpose,
};
use crate::form::local::view::{At, gather};
use crate::form::local::{Position, Visitor};
use crate::inlining::late;
use crate::program::updated;
use crate::rhs::Site;
use crate::scalar::{Element, Pair};
use crate::traversal::tiled::rows::{DIRECT, FLOW, LEAP, Run};
use alloc::{boxed::Box, sync::Arc};
use core::cell::Cell;
use core::marker::PhantomData;
use dsplit_tiles::{Kernel, Row, Strip};

/// The most turns of a loop that are written out.
const UNROLLED: usize = 128;

pub trait Count {
    const COUNT: usize;
}

impl<const N: usize> Count for [(); N] {
    const COUNT: usize = N;
}

/// Calls `each` with every number below a count, as a constant where the count allows.
#[inline(always)]
pub fn unrolled<N: Count>(mut each: impl FnMut(usize)) {
    macro_rules! turns {
        ($($high:literal)*) => { $(if const { 16 * $high < N::COUNT && !cfg!(unoptimised) } {
            turns!(@ $high: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        })* };
        (@ $high:literal: $($low:literal)*) => { $(if const { 16 * $high + $low < N::COUNT } {
            each(16 * $high + $low);
        })* };
    }
    #[allow(clippy::erasing_op, clippy::identity_op, reason = "the macro counts from 0")]
    {
        turns!(0 1 2 3 4 5 6 7);
    }
    let mut turn = if cfg!(unoptimised) { 0 } else { UNROLLED };
    while turn < N::COUNT {
        each(turn);
        turn += 1;
    }
}

/// The numbers `W` in a `T`.
struct Numbers<W, T>(PhantomData<(W, T)>);

impl<W, T: Lift<W>> Count for Numbers<W, T> {
    const COUNT: usize = T::NUMBERS;
}

/// How far a kernel reads cells, and how far the pass before.
pub trait Reaches: 'static {
    const BOTH: [[usize; 2]; 2];
}

/// A kernel of this reach, after passes whose reaches are `B`'s. One that is `OWN` is passed only its own cell.
pub struct After<B, const LOW: usize, const HIGH: usize, const OWN: bool = false>(PhantomData<B>);

impl Reaches for () {
    const BOTH: [[usize; 2]; 2] = [[0; 2]; 2];
}

impl<B: Reaches, const LOW: usize, const HIGH: usize, const OWN: bool> Reaches
    for After<B, LOW, HIGH, OWN>
{
    const BOTH: [[usize; 2]; 2] =
        [[B::BOTH[0][0] + LOW, B::BOTH[0][1] + HIGH], if OWN { [0; 2] } else { [LOW, HIGH] }];
}

/// The offsets at which one part may be read. Its count is of those that are written out: all if they are few, and else those on the axes.
struct Offsets<R, const D: usize, const PART: usize>(PhantomData<R>);

impl<R: Reaches, const D: usize, const PART: usize> Offsets<R, D, PART> {
    const REACH: [usize; 2] = match PART {
        PARAMETERS => [0; 2],
        PASSED => R::BOTH[1],
        _ => R::BOTH[0],
    };
    const SPAN: usize = Self::REACH[0] + Self::REACH[1];
    const ALL: usize = (Self::SPAN + 1).saturating_pow(D as u32);
    const IS_WIDE: bool = Self::ALL > UNROLLED && D > 1;

    #[inline(always)]
    fn in_box(number: usize) -> [isize; 3] {
        let side = Self::SPAN + 1;
        let along =
            inlined!(|each: usize| (number / each % side) as isize - Self::REACH[0] as isize);
        match D {
            1 => [0, 0, along(1)],
            2 => [along(side), 0, along(1)],
            _ => [along(side * side), along(side), along(1)],
        }
    }

    #[inline(always)]
    fn written(number: usize) -> [isize; 3] {
        if !Self::IS_WIDE {
            return Self::in_box(number);
        }
        let Some(number) = number.checked_sub(1) else { return [0; 3] };
        let along = (number % Self::SPAN) as isize - Self::REACH[0] as isize;
        let (along, axis) =
            (along + isize::from(along >= 0), <[isize; D]>::AXES[number / Self::SPAN]);
        [
            along * isize::from(axis == 0),
            along * isize::from(axis == 1),
            along * isize::from(axis == 2),
        ]
    }
}

impl<R: Reaches, const D: usize, const PART: usize> Count for Offsets<R, D, PART> {
    const COUNT: usize = if Self::IS_WIDE { 1 + D * Self::SPAN } else { Self::ALL };
}

/// The types of a kernel's site, its result `O`, and its reaches `R`.
type Types<E, C, S, P, O, R> = PhantomData<fn(E, C, S, P, O, R)>;

/// A user's kernel, with its parameters.
pub struct Derived<K, W, E, const D: usize, C, S, P, O, R> {
    kernel: K,
    parameters: Box<[W]>,
    types: Types<E, C, S, P, O, R>,
}

/// What every cell of a row shares.
struct Shared<'a, W, S> {
    inputs: Row,
    weights: dsplit_tiles::View,
    at: [isize; 3],
    /// The first and the last cell at which the kernel runs.
    limits: [[isize; 3]; 2],
    periods: [isize; 3],
    time: f64,
    stage: &'a S,
    parameters: &'a [W],
}

impl<W, S> Shared<'_, W, S> {
    /// The index of a neighbour. One at which the kernel does not run has no weight, and is told that of one at which it does.
    #[inline(always)]
    fn index(&self, axis: usize, shift: isize) -> isize {
        let (at, period) = (self.at[axis] + shift, self.periods[axis]);
        let at = if at < self.limits[0][axis] { self.limits[0][axis] } else { at };
        let at = if at > self.limits[1][axis] { self.limits[1][axis] } else { at };
        // Unlike a remainder, this cannot panic, and so is dropped if the kernel does not ask.
        at.checked_rem_euclid(period).unwrap_or(at)
    }
}

impl<K, W: Float, E, const D: usize, C: Lift<W>, S: 'static, P, O, R: Reaches>
    Derived<K, W, E, D, C, S, P, O, R>
where
    K: Fn(DualSite<'_, W, E, D, C, S, P>) -> O + Send + Sync + 'static,
    E: Element<W, Number = W> + Lift<W>,
    P: Element<W, Number = W> + Lift<W>,
    O: Lower<W> + 'static,
{
    pub fn new(kernel: K, parameters: &[f64]) -> Arc<Self> {
        let parameters = parameters.iter().map(|&value| W::of(value)).collect();
        Arc::new(Self { kernel, parameters, types: PhantomData })
    }

    /// The kernel's value.
    ///
    /// # Safety
    ///
    /// The site must have the reaches `R`, and a `P` as its pass before unless the cell's `own` fields are given.
    #[inline(always)]
    pub unsafe fn value<Q, G>(&self, site: Site<'_, E, D, C, S, Q, G>, own: Option<P>) -> O::Plain {
        let (at, time) = (site.at(), site.time());
        let place = Place {
            at,
            shift: [0; 3],
            index: at.index(),
            reaches: R::BOTH,
            seed: Seed::NONE,
            time,
            has_read: None,
        };
        // SAFETY: the site's views hold these types as far as these reaches, as this function requires.
        (self.kernel)(unsafe { DualSite::new(place, site.stage(), &self.parameters, own) }).lower()
    }

    /// Runs the kernel on the cell that has the cell `along` of a row at the seed's offset.
    ///
    /// # Safety
    ///
    /// `shared` must be that of a request for this kernel, which has such a cell.
    #[inline(always)]
    unsafe fn run(
        kernel: &K,
        shared: &Shared<'_, W, S>,
        along: usize,
        seed: Seed,
        has_read: Option<&Cell<bool>>,
    ) -> O {
        let shift @ [z, j, k] = [-seed.offset[0], -seed.offset[1], -seed.offset[2]];
        let index = [shared.index(0, z), shared.index(1, j), shared.index(2, k + along as isize)];
        // SAFETY: a request's inputs can be read as far as both reaches add up to, which covers the shift and the site's own reach.
        kernel(unsafe {
            let at = At::new(&shared.inputs, along, index, false);
            let place =
                Place { at, shift, index, reaches: R::BOTH, seed, time: shared.time, has_read };
            DualSite::new(place, shared.stage, shared.parameters, None)
        })
    }

    /// The product for one field of one cell.
    ///
    /// # Safety
    ///
    /// As for [`run`](Self::run).
    #[inline(always)]
    unsafe fn product<const PART: usize>(
        kernel: &K,
        shared: &Shared<'_, W, S>,
        along: usize,
        field: usize,
    ) -> W {
        let mut sum = -W::zero();
        let mut add = inlined!(|offset: [isize; 3], is_diagonal: bool| {
            let seed = Seed { part: PART, field, offset, is_diagonal };
            // SAFETY: the caller has promised what `run` requires.
            let result = unsafe { Self::run(kernel, shared, along, seed, None) };
            let reader = [-offset[0], -offset[1], along as isize - offset[2]];
            unrolled::<Numbers<W, O::Plain>>(inlined!(|field: usize| {
                // SAFETY: a request has a weight for each result, as far as the kernel reaches.
                let weight = unsafe { shared.weights.number::<W>(reader, field).read() };
                // A cell that has no weight may lie beyond the grid, and need not have a finite derivative.
                let number = result.number(field);
                let term = if weight == W::zero() { W::zero() } else { number.tangent * weight };
                sum = if number.live { sum + term } else { sum };
            }));
        });
        unrolled::<Offsets<R, D, PART>>(inlined!(|k| add(
            Offsets::<R, D, PART>::written(k),
            false
        )));
        if const { Offsets::<R, D, PART>::IS_WIDE } {
            let mut number = 0;
            while number < Offsets::<R, D, PART>::ALL {
                let offset = Offsets::<R, D, PART>::in_box(number);
                if is_diagonal(offset) {
                    add(offset, true);
                }
                number += 1;
            }
        }
        sum
    }

    /// The products of one cell for a `T`, whose fields count from the `first`.
    ///
    /// # Safety
    ///
    /// As for [`run`](Self::run).
    #[inline(always)]
    unsafe fn products<T: Element<W, Number = W>, const PART: usize>(
        kernel: &K,
        shared: &Shared<'_, W, S>,
        along: usize,
        first: usize,
    ) -> T {
        let product =
            late::<unsafe fn(&K, &Shared<'_, W, S>, usize, usize) -> W>(Self::product::<PART>);
        let mut cell = T::nought();
        let numbers = (&raw mut cell).cast::<W>();
        // SAFETY: the caller has promised what `run` requires, and a `T` lies as its numbers do.
        unrolled::<Fields<W, T>>(inlined!(|field: usize| unsafe {
            numbers.add(field).write(product(kernel, shared, along, first + field))
        }));
        cell
    }

    /// Gives a target the products for a `T`, whose fields count from the `first`.
    ///
    /// # Safety
    ///
    /// `shared` must be that of this request for this kernel, and the target must have those fields.
    #[inline(always)]
    unsafe fn part<T: Element<W, Number = W>, const PART: usize>(
        &self,
        (request, shared): (&Request<'_>, &Shared<'_, W, S>),
        (Target { view, other, scale, gain }, first): (Target, usize),
    ) {
        let (row, simd, shared) = (
            Row { cells: other, index: [0; 3], ..request.inputs },
            request.simd,
            Shared { ..*shared },
        );
        // SAFETY: the cell is one of the request's.
        let products = inlined!(move |kernel: &K, at: At<'_>| unsafe {
            Self::products::<T, PART>(
                kernel,
                &shared,
                at.index()[2] as usize,
                if PART == PARAMETERS { first } else { 0 },
            )
        });
        // SAFETY: the target has a `T` for each cell and overlaps no input, and a request's instructions are available.
        unsafe {
            let strip = Strip::new(row, [view; 2], request.length);
            let run = Run::<W, LEAP>::new(&strip, [W::of(scale), W::of(gain)], simd);
            run.with(LEAP, simd.bytes() / size_of::<W>()).visit(&self.kernel, products);
        }
    }

    /// Does the cells and the coefficients in one loop, in which they share their terms. The second target only adds.
    ///
    /// # Safety
    ///
    /// As for [`part`](Self::part). A flow must be able to step so many fields.
    #[inline(always)]
    unsafe fn both(
        &self,
        (request, shared): (&Request<'_>, &Shared<'_, W, S>),
        [cells, coefficients]: [Target; 2],
    ) {
        let (row, simd, shared) = (
            Row { cells: cells.other, index: [0; 3], ..request.inputs },
            request.simd,
            Shared { ..*shared },
        );
        let [scale, gain, own] = [cells.scale, cells.gain, coefficients.gain].map(W::of);
        // SAFETY: the cell is one of the request's, and the loop shows it what both targets hold.
        let stepped = inlined!(move |kernel: &K, at: At<'_>| unsafe {
            let (Pair(old, sum), along) =
                (at.own::<Pair<E, Numeric<W, C>>>(), at.index()[2] as usize);
            let other = gather::<W, E>(&at.row().cells, at.shift([0; 3]));
            let product = Self::products::<E, CELLS>(kernel, &shared, along, 0);
            let term = Self::products::<Numeric<W, C>, COEFFICIENTS>(kernel, &shared, along, 0);
            Pair(updated!(Leap, old, other, product, scale, gain), sum.plus(term.times(own)))
        });
        // SAFETY: the targets have those fields for each cell and overlap no input, and a request's instructions are available.
        unsafe {
            let strip = Strip::new(row, [cells.view, coefficients.view], request.length);
            let run = Run::<W, FLOW>::new(&strip, [W::zero(); 2], simd).stepping(E::FIELDS);
            run.with(FLOW, simd.bytes() / size_of::<W>()).visit(&self.kernel, stepped);
        }
    }

    /// Does a request, and returns whether a probe has found the kernel to read its own cell's fields.
    ///
    /// # Safety
    ///
    /// The request must be one for this kernel.
    #[inline(always)]
    unsafe fn answer(&self, request: &Request<'_>, stage: &S) -> bool {
        let &Request { inputs, weights, at, support, periods, time, ref targets, .. } = request;
        let limits = [
            support.each_ref().map(|range| range.start),
            support.each_ref().map(|range| range.end - 1),
        ];
        let shared = &Shared {
            inputs,
            weights,
            at,
            limits,
            periods,
            time,
            stage,
            parameters: &self.parameters,
        };
        let (both, has_read) = ((request, shared), Cell::new(false));
        // SAFETY: the request is one for this kernel, and so each target has its part's fields.
        unsafe {
            if const { C::NUMBERS > 0 && E::FIELDS + C::NUMBERS <= DIRECT }
                && let [Some(cells), Some(coefficients), ..] = *targets
            {
                self.both(both, [cells, coefficients]);
            } else if let Some(target) = targets[CELLS] {
                self.part::<E, CELLS>(both, (target, 0));
            }
            if const { C::NUMBERS > 0 && E::FIELDS + C::NUMBERS > DIRECT }
                && let Some(target) = targets[COEFFICIENTS]
            {
                self.part::<Numeric<W, C>, COEFFICIENTS>(both, (target, 0));
            }
            if const { P::NUMBERS > 0 }
                && let Some(target) = targets[PASSED]
            {
                self.part::<P, PASSED>(both, (target, 0));
            }
            if let Some(target) = targets[PARAMETERS] {
                for k in 0..self.parameters.len() {
                    self.part::<W, PARAMETERS>(
                        both,
                        (Target { view: target.view.after(k), ..target }, k),
                    );
                }
            }
            for along in 0..if P::NUMBERS > 0 && request.probes { request.length } else { 0 } {
                Self::run(&self.kernel, shared, along, Seed::NONE, Some(&has_read));
            }
        }
        has_read.get()
    }

    /// Its transpose, which only a simulation with these types and reaches may be given.
    pub fn transpose(self: &Arc<Self>, role: Kernel) -> Transpose<S> {
        let (this, parameters) = (self.clone(), self.parameters.len());
        // SAFETY: a simulation makes its requests from the kernel that this was derived with.
        let run = Box::new(move |request: &Request<'_>, stage: &S| unsafe {
            this.answer(request, stage)
        });
        Transpose { role, coefficients: C::NUMBERS > 0, parameters, run }
    }
}

/// The fields of a cell `T`.
struct Fields<W, T>(PhantomData<(W, T)>);

impl<W: Float, T: Element<W>> Count for Fields<W, T> {
    const COUNT: usize = T::FIELDS;
}

/// Coefficients `C` as a cell of numbers `W`, which generic code cannot know them to be. It is made only if they have such numbers.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Numeric<W, C: Copy>(core::mem::MaybeUninit<C>, PhantomData<W>);

impl<W, C: Copy> crate::sealed::Scalar<W> for Numeric<W, C> {}

// SAFETY: a `Lift` that has numbers is a number, or an array or a pair of such, so it lies as its numbers do.
unsafe impl<W: Float, C: Lift<W>> crate::sealed::Packed<W> for Numeric<W, C> {}

impl<W: Float, C: Lift<W>> Element<W> for Numeric<W, C> {
    type Number = W;
    const FIELDS: usize = C::NUMBERS;

    #[inline(always)]
    fn field(&self, k: usize) -> W {
        assert!(k < C::NUMBERS, "coefficients have that field");
        // SAFETY: `from_fields` has written each of its numbers.
        unsafe { self.0.as_ptr().cast::<W>().add(k).read() }
    }

    #[inline(always)]
    fn from_fields(field: impl Fn(usize) -> W) -> Self {
        let mut numbers = core::mem::MaybeUninit::<C>::uninit();
        // SAFETY: a `C` has room for its numbers.
        unrolled::<Numbers<W, C>>(inlined!(|k| unsafe {
            numbers.as_mut_ptr().cast::<W>().add(k).write(field(k))
        }));
        Self(numbers, PhantomData)
    }
}
