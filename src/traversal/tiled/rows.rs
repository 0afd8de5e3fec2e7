//! The innermost loop: one kernel along one row, with the update that follows it.
//!
//! Three things let a plain closure vectorise here, in a default build:
//!
//! - Each field of the destination is an argument of its own, so no store can change what is read.
//! - The loop is a method of the closure's type, so it is compiled in the unit that holds the closure
//!   and the functions beside it.
//! - The closure is called from one place, however many loops there are, and the optimiser inlines
//!   a function of any size into its only caller.

#![allow(unsafe_code)]

use crate::form::local::Visitor;
use crate::form::local::view::At;
use crate::inlining::late;
use crate::program::updated;
use crate::scalar::{Element, Time};
use crate::traversal::simd::Simd;
use core::mem::MaybeUninit;
use dsplit_tiles::{Row, Strip, View};

/// `dst = k`.
pub const SET: u8 = 0;
// The others are those of `Update`. The `other` of a leap is the kernel's own cell.
pub const BLEND: u8 = 1;
pub const LEAP: u8 = 2;
pub const START: u8 = 3;
pub const ADD: u8 = 4;

/// Fields that can be arguments. A result with more goes through the stack.
const DIRECT: usize = 8;
/// Cells that do so at once.
const STAGED: usize = 32;

/// A strip that is ready for a kernel, which then updates it as `MODE` says.
pub struct Run<'a, W, const MODE: u8> {
    strip: &'a Strip<'a>,
    /// The scale and the gain.
    weights: [W; 2],
    simd: Simd,
}

impl<'a, W, const MODE: u8> Run<'a, W, MODE> {
    /// # Safety
    ///
    /// The strip must be one for the kernel that is run on it, and the processor must have these instructions.
    #[inline(always)]
    pub unsafe fn new(strip: &'a Strip<'a>, weights: [W; 2], simd: Simd) -> Self {
        Self { strip, weights, simd }
    }
}

/// The one caller of a kernel. Were it named directly, it would be copied into every loop first.
#[inline(always)]
fn invoke<K, O, C: Fn(&K, At<'_>) -> O>(kernel: &K, call: &C, at: At<'_>) -> O {
    call(kernel, at)
}

#[inline(always)]
unsafe fn cells<K, W: Time, O: Element<W>, C: Fn(&K, At<'_>) -> O, const MODE: u8>(
    kernel: &K,
    call: &C,
    Run { strip, weights: [scale, gain], .. }: &Run<'_, W, MODE>,
    direct: [*mut O::Number; DIRECT],
) {
    let (row, length) = (strip.row(), strip.length());
    let invoke = late::<fn(&K, &C, At<'_>) -> O>(invoke);
    let other = if MODE == LEAP { &row.cells } else { strip.base() };
    // SAFETY: the promise made to `Run::new`. Each place in `staged` is written before it is read.
    unsafe {
        let update = |to: *mut O::Number, field: usize, i: usize, k: O::Number| {
            let other = || other.number::<O::Number>([0, 0, i as isize], field).read();
            to.add(i).write(match MODE {
                SET => k,
                ADD => updated!(Add, to.add(i).read(), other(), k, *scale, *gain),
                BLEND => updated!(Blend, to.add(i).read(), other(), k, *scale, *gain),
                LEAP => updated!(Leap, to.add(i).read(), other(), k, *scale, *gain),
                _ => updated!(Start, to.add(i).read(), other(), k, *scale, *gain),
            });
        };
        if const { O::FIELDS <= DIRECT } {
            for i in 0..length {
                let k = invoke(kernel, call, At::new(row, i));
                macro_rules! fields {
                    ($($field:literal)*) => { $(if $field < O::FIELDS { update(direct[$field], $field, i, k.field($field)) })* };
                }
                fields!(0 1 2 3 4 5 6 7);
            }
            return;
        }
        let mut staged = MaybeUninit::<[O; STAGED]>::uninit();
        let staged = staged.as_mut_ptr().cast::<O::Number>();
        for first in (0..length).step_by(STAGED) {
            let count = STAGED.min(length - first);
            for i in 0..count {
                let k = invoke(kernel, call, At::new(row, first + i));
                (0..O::FIELDS)
                    .for_each(|field| staged.add(field * STAGED + i).write(k.field(field)));
            }
            for field in 0..O::FIELDS {
                let to = strip.dst().number([0; 3], field);
                (0..count).for_each(|i| {
                    update(to, field, first + i, staged.add(field * STAGED + i).read())
                });
            }
        }
    }
}

macro_rules! loops {
    ($($(#[$attribute:meta])* $name:ident;)*) => {
        /// The loop over a kernel, for each set of instructions.
        trait Loops: Sized {$(
            $(#[$attribute])*
            #[expect(clippy::too_many_arguments, reason = "only arguments are known not to overlap")]
            unsafe fn $name<W: Time, O: Element<W>, C: Fn(&Self, At<'_>) -> O, const MODE: u8>(
                &self, call: &C, run: &Run<'_, W, MODE>,
                a: &mut [O::Number], b: &mut [O::Number], c: &mut [O::Number], d: &mut [O::Number],
                e: &mut [O::Number], f: &mut [O::Number], g: &mut [O::Number], h: &mut [O::Number],
            ) {
                let direct = [a.as_mut_ptr(), b.as_mut_ptr(), c.as_mut_ptr(), d.as_mut_ptr(), e.as_mut_ptr(), f.as_mut_ptr(), g.as_mut_ptr(), h.as_mut_ptr()];
                // SAFETY: the caller's promise.
                unsafe { cells::<Self, W, O, C, MODE>(self, call, run, direct) }
            }
        )*}
    };
}

loops! {
    #[inline(never)]
    baseline;
    #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
    #[inline(never)]
    #[target_feature(enable = "avx2,fma")]
    avx2;
    #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl")]
    avx512;
}

impl<K> Loops for K {}

impl<W: Time, N: Element<W, Number = N>, const MODE: u8> Visitor<W, N> for Run<'_, W, MODE> {
    #[inline(always)]
    fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O) {
        let strip = self.strip;
        // SAFETY: the promise made to `Run::new`. The rows of different fields do not overlap.
        unsafe {
            let field = |field: usize| match field < O::FIELDS && O::FIELDS <= DIRECT {
                true => core::slice::from_raw_parts_mut(
                    strip.dst().number::<N>([0; 3], field),
                    strip.length(),
                ),
                false => &mut [],
            };
            macro_rules! run {
                ($name:ident) => {
                    K::$name::<W, O, _, MODE>(
                        kernel,
                        &call,
                        &self,
                        field(0),
                        field(1),
                        field(2),
                        field(3),
                        field(4),
                        field(5),
                        field(6),
                        field(7),
                    )
                };
            }
            match self.simd {
                #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
                Simd::Widest => run!(avx512),
                #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
                Simd::Avx2 => run!(avx2),
                _ => run!(baseline),
            }
        }
    }
}

/// Takes `length` whole cells apart, into a row.
///
/// # Safety
///
/// As for [`Run::new`], and `cells` must have so many.
#[inline]
pub unsafe fn split<W: Time, E: Element<W>>(
    simd: Simd,
    cells: *const E,
    dst: &View,
    length: usize,
) {
    let (zero, dst) = (W::from_real(num_traits::zero()), *dst);
    let row = Row { cells: dst, coefficients: dst, passed: dst, index: [0; 3] };
    // SAFETY: the caller's promise.
    unsafe {
        Run::<W, SET>::new(&Strip::new(row, [dst; 2], length), [zero; 2], simd).visit(
            &cells,
            #[inline(always)]
            |cells, at| cells.offset(at.index()[2]).read(),
        )
    }
}
