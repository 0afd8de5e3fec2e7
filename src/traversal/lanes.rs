//! One program on many small systems at once, each with its own time and step.
//!
//! A register holds each component in a row, with a *lane* of the row for each system. Every lane gets
//! the operations that a sweep would give it, in the same order.

#![allow(unsafe_code)]

use super::cell::Once;
use super::linear::Linear;
use super::tiled::rows::{Run, START};
use crate::form::local::Visitor;
use crate::form::local::view::{At, gather};
use crate::program::{DynProgram, Interval, Recorder, Slope, Sum};
use crate::scalar::{Element, Real};
use crate::simd::{Simd, writing};
use alloc::vec::Vec;
use dsplit_tiles::{Order, Row, Strip, View};

/// Enough to pay for going from one operation to the next, and few enough for the level 1 cache.
pub const LANES: usize = 128;
/// Numbers from row to row. The gap keeps them out of each other's sets in the cache.
const ROW: usize = LANES + 16;

/// `dst = other + f(start + lapse * clock, parameters, src) * (size * weight)`, in each lane.
struct Stage<'a, T, P> {
    parameters: &'a [P],
    /// `dst`, `other` and `src`.
    registers: [*mut T; 3],
    /// `start`, `lapse` and `size`.
    steps: [*const T; 3],
    clock: T,
    weight: T,
    simd: Simd,
}

impl<T: Real, P> Stage<'_, T, P> {
    /// Runs the stage. This is the only caller of `f`, which lets `f` be inlined whatever its size.
    ///
    /// # Safety
    ///
    /// Every row must have a lane for each of the parameters, and `dst` must overlap none of the others.
    #[inline(never)]
    unsafe fn run<F: Fn(T, &P, &[T; N]) -> [T; N], const N: usize>(&self, f: &F) {
        let [dst, other, cells] =
            self.registers.map(|start| View::of_row(start.cast(), (ROW * size_of::<T>()) as isize));
        let (row, length) = (
            Row { cells, coefficients: cells, passed: cells, index: [0; 3], order: Order::PLAIN },
            self.parameters.len(),
        );
        // SAFETY: the rows have `length` lanes and `dst` overlaps no other, as this function requires. `Lanes::new` has checked the instructions.
        unsafe {
            Run::<T, START>::new(&Strip::new(row, [dst, other], length), [T::one(); 2], self.simd)
                .visit(f, self.call())
        }
    }

    #[inline(always)]
    fn call<F: Fn(T, &P, &[T; N]) -> [T; N], const N: usize>(
        &self,
    ) -> impl Fn(&F, At<'_>) -> [T; N] {
        let Self { parameters, steps: [start, lapse, size], clock, weight, .. } = *self;
        #[inline(always)]
        // SAFETY: the strip has a lane for each of the parameters, and `run` requires every row to have as many.
        move |f, at| unsafe {
            let lane = at.shift([0; 3])[2] as usize;
            let t = start.add(lane).read() + lapse.add(lane).read() * clock;
            let k =
                f(t, parameters.get_unchecked(lane), &gather(&at.row().cells, at.shift([0; 3])));
            k.times(size.add(lane).read() * weight)
        }
    }
}

/// `f` of one system, by way of the same caller.
#[inline(never)]
pub fn evaluate<T: Real, P, F: Fn(T, &P, &[T; N]) -> [T; N], const N: usize>(
    f: &F,
    t: T,
    parameters: &P,
    x: &[T; N],
) -> [T; N] {
    // Adding a negative zero changes no bit of anything, and nor does a factor of one.
    let (mut k, one, nothing) = (*x, T::one(), -T::zero());
    let stage = Stage {
        parameters: core::slice::from_ref(parameters),
        registers: [core::ptr::null_mut(); 3],
        steps: [&t, &nothing, &one],
        clock: one,
        weight: one,
        simd: Simd::Baseline,
    };
    // SAFETY: the kernel reads its own lane, which is the only one.
    Visitor::<T, T>::visit(unsafe { Once::new(&mut k, [0; 3]) }, f, stage.call());
    k
}

/// The step of each lane.
pub struct Steps<T> {
    start: [T; LANES],
    lapse: [T; LANES],
    h: [T; LANES],
}

impl<T: Real> Steps<T> {
    pub fn new() -> Self {
        Self { start: [T::zero(); LANES], lapse: [T::zero(); LANES], h: [T::zero(); LANES] }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Interval<T> {
        Interval { start: self.start[lane], lapse: self.lapse[lane], h: self.h[lane] }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, step: Interval<T>) {
        Interval { start: self.start[lane], lapse: self.lapse[lane], h: self.h[lane] } = step;
    }
}

/// A register: a row for each component.
type Rows<T, const N: usize> = [[T; ROW]; N];

#[inline(always)]
pub fn column<T: Copy, const N: usize>(rows: &Rows<T, N>, lane: usize) -> [T; N] {
    core::array::from_fn(
        #[inline(always)]
        |k| rows[k][lane],
    )
}

/// Where an operation's slope comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// f, times a share of the step.
    Weighted,
    Bare,
    /// A register that holds f.
    Kept,
}

/// An operation, on the places that its registers have by then.
struct Placed<T> {
    /// Its terms and base, and where they go, unless there is no sum to take.
    sum: Option<(Linear<T, *mut T>, *mut T)>,
    slope: Option<Source>,
    /// As in a [`Stage`].
    registers: [*mut T; 3],
    weight: T,
    clock: Option<T>,
}

pub struct Lanes<T, const N: usize> {
    numbers: Vec<T>,
    /// Where each register starts in `numbers`, before a run and after it. A stage cannot write what it reads,
    /// so its result changes places with a spare register.
    places: [Vec<usize>; 2],
    ops: Vec<Placed<T>>,
    /// Negative zeros, and ones.
    constants: [[T; LANES]; 2],
    simd: Simd,
}

impl<T: Real, const N: usize> Lanes<T, N> {
    /// For a program, with at least the `registers` that it uses.
    pub fn new(program: &DynProgram, registers: usize, simd: Simd) -> Self {
        let mut numbers = alloc::vec![-T::zero(); (registers + 3) * N * ROW + 16];
        let (start, [partial, result, empty]) =
            (numbers.as_mut_ptr(), [0, 1, 2].map(|k| registers + k));
        let first = start.align_offset(64).min(16);
        let before: Vec<usize> =
            (0..registers + 3).map(|register| first + register * N * ROW).collect();
        let mut places = before.clone();
        let mut ops = Vec::new();
        program.run(&mut Recorder(|whole @ &Sum(dst, base, _), stage| {
            let ((terms, kept), at) =
                (whole.split(), |register: usize| start.wrapping_add(places[register]));
            let (slope, src, weight) = match (stage.map(|stage| stage.1), kept) {
                (Some(Slope::F(weight, _, src)), _) => {
                    (Some(Source::Weighted), src, weight.value())
                }
                (Some(Slope::Bare(_, src)), _) => (Some(Source::Bare), src, T::one()),
                (None, Some((weight, src))) => (Some(Source::Kept), src, weight.value()),
                (None, None) => (None, empty, T::one()),
            };
            let sum = Linear::new(&Sum(dst, base, terms), T::one()).map(at);
            let (sum, other) = match slope {
                None => (Some((sum, at(dst))), empty),
                Some(_) if terms.is_empty() => (None, base.unwrap_or(empty)),
                Some(_) => (Some((sum, at(partial))), partial),
            };
            let clock = stage.map(|stage| stage.1.clock()).filter(|clock| !clock.is_zero());
            let (registers, clock) =
                ([result, other, src].map(at), clock.map(|clock| clock.value()));
            ops.push(Placed { sum, slope, registers, weight, clock });
            if slope.is_some() {
                places.swap(dst, result);
            }
        }));
        let constants = [[-T::zero(); LANES], [T::one(); LANES]];
        Self { numbers, places: [before, places], ops, constants, simd: simd.available() }
    }

    #[inline(always)]
    pub fn rows(&self, register: usize) -> &Rows<T, N> {
        let rows = self.numbers[self.places[1][register]..].as_chunks().0;
        rows.first_chunk().expect("a register has its rows")
    }

    #[inline(always)]
    pub fn get(&self, register: usize, lane: usize) -> [T; N] {
        column(self.rows(register), lane)
    }

    #[inline(always)]
    pub fn set(&mut self, register: usize, lane: usize, x: [T; N]) {
        let rows = &mut self.numbers[self.places[1][register]..][..N * ROW];
        (0..N).for_each(|k| rows[k * ROW + lane] = x[k]);
    }

    /// Copies a register in the lanes whose flag is `wanted`.
    pub fn copy_where(&mut self, dst: usize, src: usize, flags: &[u32], wanted: bool) {
        let rows =
            [dst, src].map(|register| self.places[1][register]..self.places[1][register] + N * ROW);
        let [dst, src] = self.numbers.get_disjoint_mut(rows).expect("two registers");
        writing(
            self.simd,
            dst,
            #[inline(always)]
            |dst| {
                for (dst, src) in
                    dst.as_chunks_mut::<ROW>().0.iter_mut().zip(src.as_chunks::<ROW>().0)
                {
                    for lane in 0..flags.len().min(LANES) {
                        dst[lane] = core::hint::select_unpredictable(
                            (flags[lane] != 0) == wanted,
                            src[lane],
                            dst[lane],
                        );
                    }
                }
            },
        );
    }

    /// Copies a register, as the last run left it, to where the next will find `dst`.
    pub fn pass_on(&mut self, dst: usize, src: usize) {
        let [before, after] = &self.places;
        self.numbers.copy_within(after[src]..after[src] + N * ROW, before[dst]);
    }

    /// Runs the program in a lane for each of the `parameters`.
    pub fn run<P, F: Fn(T, &P, &[T; N]) -> [T; N]>(
        &mut self,
        f: &F,
        parameters: &[P],
        steps: &Steps<T>,
    ) {
        assert!(parameters.len() <= LANES);
        let (Self { ops, constants: [nothing, one], simd, .. }, Steps { start, lapse, h }) =
            (&*self, steps);
        for Placed { sum, slope, registers, weight, clock } in ops {
            let (lapse, clock) = clock.map_or((nothing, T::one()), |clock| (lapse, clock));
            let steps = [start, lapse, if *slope == Some(Source::Bare) { one } else { h }]
                .map(|row| row.as_ptr());
            let stage = Stage {
                parameters,
                registers: *registers,
                steps,
                clock,
                weight: *weight,
                simd: *simd,
            };
            // SAFETY: the places are those of whole registers, which do not overlap, and a stage's result
            // goes to a spare one. The numbers have not moved, and are borrowed.
            unsafe {
                if let Some((sum, dst)) = sum {
                    sum.write(*simd, *dst, (0..N).map(|k| k * ROW), parameters.len());
                }
                match slope {
                    None => {}
                    Some(Source::Kept) => stage.run(&|_, _: &P, k: &[T; N]| *k),
                    _ => stage.run(f),
                }
            }
        }
    }
}
