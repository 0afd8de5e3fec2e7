//! The innermost loop: one kernel along the rows of a strip, with the update that follows it.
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
use crate::simd::Simd;
use core::mem::MaybeUninit;
use core::ops::Range;
use dsplit_tiles::{Order, Row, Strip, View};

/// `dst = k`.
pub const SET: u8 = 0;
// These are those of `Update`. The `other` of a leap is the kernel's own cell.
pub const BLEND: u8 = 1;
pub const LEAP: u8 = 2;
pub const START: u8 = 3;
pub const ADD: u8 = 4;
pub const SCALE: u8 = 5;
/// `dst = k`, where the kernel is shown what `dst` holds.
pub const FLOW: u8 = 6;
/// `SET` and `FLOW` on a turned tile, and one mode for all others there, so that a kernel is compiled just once more.
pub const TURNED_SET: u8 = 7;
pub const TURNED_FLOW: u8 = 8;
pub const TURNED: u8 = 9;

/// Fields that can be arguments. A result with more goes through the stack.
pub const DIRECT: usize = 20;
/// The cells that go through the stack at once.
const STAGED: usize = 32;

/// A strip that is ready for a kernel, which then updates it as `MODE` says.
pub struct Run<'a, W, const MODE: u8> {
    strip: &'a Strip<'a>,
    /// The scale and the gain.
    weights: [W; 2],
    /// What `TURNED` stands for.
    mode: u8,
    simd: Simd,
    /// The cells in a vector, if a row may end with one that overlaps the one before.
    lanes: usize,
    /// The fields of a result that go to `dst`. A flow's others go to the base.
    own: usize,
}

impl<'a, W, const MODE: u8> Run<'a, W, MODE> {
    /// # Safety
    ///
    /// The strip must be one for the kernel that is run on it, and the processor must have these instructions. It may
    /// be turned only if the mode is.
    #[inline(always)]
    pub unsafe fn new(strip: &'a Strip<'a>, weights: [W; 2], simd: Simd) -> Self {
        Self { strip, weights, mode: MODE, simd, lanes: 0, own: usize::MAX }
    }

    /// Sets what a turned mode stands for. A row's odd cells are then done as one more vector of so many `lanes`.
    #[inline(always)]
    pub fn with(self, mode: u8, lanes: usize) -> Self {
        Self { mode, lanes, ..self }
    }

    /// Says that a flow's fields after so many are extra ones.
    #[inline(always)]
    pub fn stepping(self, own: usize) -> Self {
        Self { own, ..self }
    }
}

/// The one caller of a kernel. Were it named directly, it would be copied into every loop first.
#[inline(always)]
fn invoke<K, O, C: Fn(&K, At<'_>) -> O>(kernel: &K, call: &C, at: At<'_>) -> O {
    call(kernel, at)
}

/// Runs a kernel on one cell, by way of the same caller.
#[inline(always)]
pub fn once<K, O, C: Fn(&K, At<'_>) -> O>(kernel: &K, call: &C, at: At<'_>) -> O {
    late::<fn(&K, &C, At<'_>) -> O>(invoke)(kernel, call, at)
}

/// Repeats a statement for each field that can be an argument. A loop might not be unrolled.
macro_rules! each_field {
    ($cell:ty, $field:ident => $body:expr) => { each_field!(@ $cell, $field => $body; 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19) };
    (@ $cell:ty, $field:ident => $body:expr; $($number:literal)*) => {$(
        if const { $number < <$cell>::FIELDS } {
            let $field = $number;
            $body
        }
    )*};
}

/// Runs a kernel on all cells of a strip. A vector has `BYTES` bytes.
#[inline(always)]
unsafe fn cells<
    K,
    W: Time,
    O: Element<W>,
    C: Fn(&K, At<'_>) -> O,
    const MODE: u8,
    const BYTES: usize,
>(
    kernel: &K,
    call: &C,
    &Run { strip, weights: [scale, gain], mode, lanes, .. }: &Run<'_, W, MODE>,
    direct: [*mut O::Number; DIRECT],
) {
    // With copies, an address can be worked out before the loop even if the kernel reads it only under an `if`.
    let (row, length, size) = (&{ *strip.row() }, strip.length(), size_of::<O::Number>().max(1));
    let (mode, (rows, stride), [deep, tall]) =
        (if MODE == TURNED { mode } else { MODE }, strip.rows(), strip.direction());
    let invoke = late::<fn(&K, &C, At<'_>) -> O>(invoke);
    let turned = MODE >= TURNED_SET && (!cfg!(unoptimised) || row.order != Order::PLAIN);
    let other = if mode == LEAP { row.cells } else { *strip.base() };
    // SAFETY: every index is within the strip, which `Run::new` requires to have the kernel's fields and reach. Each place in `staged` and in `kept` is written before it is read.
    unsafe {
        // The views from one cell of a row on. A loop that starts at 0 is vectorised even if its kernel checks an index.
        let from = inlined!(|j: usize, first: usize| {
            let (along, [z, top, k], down) = (j * (stride / size) + first, row.index, j as isize);
            let index = [z + down * deep, top + down * tall, k + first as isize];
            let [cells, coefficients, passed, other] = [
                row.cells.moved(down, (first * size) as isize),
                row.coefficients.moved(down, (first * size) as isize),
                row.passed.moved(down, (first * size) as isize),
                other.moved(down, (first * size) as isize),
            ];
            (along, Row { cells, coefficients, passed, index, order: row.order }, other)
        });
        let value = inlined!(|row: &Row, i: usize, own: *const O| {
            let [z, j, k] = row.index;
            invoke(kernel, call, At::new(row, i, [z, j, k + i as isize], turned).stepping(own))
        });
        let update =
            inlined!(|to: *mut O::Number, other: &View, field: usize, i: usize, k: O::Number| {
                if const { matches!(MODE, SET | TURNED_SET | FLOW | TURNED_FLOW) } {
                    return to.add(i).write(k);
                }
                // What a stage overwrites need not be a number.
                let (_old, _other) = (
                    to.add(i).cast::<MaybeUninit<O::Number>>().read(),
                    other.number::<O::Number>([0, 0, i as isize], field).read(),
                );
                to.add(i).write(match mode {
                    ADD => updated!(Add, _old.assume_init(), _other, k, scale, gain),
                    BLEND => updated!(Blend, _old.assume_init(), _other, k, scale, gain),
                    LEAP => updated!(Leap, _old.assume_init(), _other, k, scale, gain),
                    START => updated!(Start, _old.assume_init(), _other, k, scale, gain),
                    _ => updated!(Set, _old.assume_init(), _other, k, scale, gain),
                });
            });
        if const { O::FIELDS > DIRECT } {
            let mut staged = MaybeUninit::<[O; STAGED]>::uninit();
            let staged = staged.as_mut_ptr().cast::<O::Number>();
            for (j, first) in
                (0..rows).flat_map(|j| (0..length).step_by(STAGED).map(move |i| (j, i)))
            {
                let (count, (along, row, other)) = (STAGED.min(length - first), from(j, first));
                for i in 0..count {
                    let k = value(&row, i, core::ptr::null());
                    (0..O::FIELDS)
                        .for_each(|field| staged.add(field * STAGED + i).write(k.field(field)));
                }
                for field in 0..O::FIELDS {
                    let to = strip.dst().number([0, 0, along as isize], field);
                    (0..count).for_each(|i| {
                        update(to, &other, field, i, staged.add(field * STAGED + i).read())
                    });
                }
            }
            return;
        }
        // To take the address of an argument would let the optimiser think that anything might overlap it.
        let pieces = Pieces::of(
            strip.dst().address(0, [0; 3]).addr(),
            length,
            if lanes * size == BYTES { lanes } else { 0 },
            size,
        );
        let in_place = !matches!(MODE, SET | TURNED_SET | START | SCALE);
        let mut kept = [MaybeUninit::<[u8; BYTES]>::uninit(); DIRECT];
        let (mut j, mut turn) = (0, 0);
        while j < rows {
            let (along, (cells, shared)) = (j * (stride / size), pieces.list[turn % 3].clone());
            let overlap = |field: usize, at: usize| {
                direct[field].add(along + at).cast::<MaybeUninit<[u8; BYTES]>>()
            };
            if let (true, Some(at)) = (in_place, shared) {
                each_field!(O, field => kept[field] = overlap(field, at).read());
            }
            let (first, row, other) = from(j, cells.start);
            for i in 0..cells.end - cells.start {
                let mut own = MaybeUninit::<O>::uninit();
                if const { matches!(MODE, FLOW | TURNED_FLOW) } {
                    let own = own.as_mut_ptr().cast::<O::Number>();
                    each_field!(O, field => own.add(field).write(direct[field].add(first + i).read()));
                }
                let k = value(&row, i, own.as_ptr());
                each_field!(O, field => update(direct[field].add(first), &other, field, i, k.field(field)));
            }
            if let (true, Some(at)) = (in_place, shared) {
                each_field!(O, field => overlap(field, at).write(kept[field]));
            }
            (j, turn) = if turn + 1 < pieces.count { (j, turn + 1) } else { (j + 1, 0) };
        }
    }
}

/// The runs of cells that a row is done in.
///
/// Odd cells at an end go first, as a whole vector. That also writes some cells of the vector beside it, which are put back.
struct Pieces {
    /// Each run, with the start of the vector that it overlaps, if any.
    list: [(Range<usize>, Option<usize>); 3],
    count: usize,
}

impl Pieces {
    /// The runs of a row at this address, for vectors of `lanes` numbers of this `size`. With no lanes there is one run.
    #[inline(always)]
    fn of(address: usize, length: usize, lanes: usize, size: usize) -> Self {
        let mut all = Self { list: [const { (0..0, None) }; 3], count: 0 };
        let mut add = |piece| (all.list[all.count], all.count) = (piece, all.count + 1);
        let mut middle = 0..length;
        if lanes > 2 && lanes.is_power_of_two() && length > lanes {
            // A long row is worth aligning.
            if length >= 16 * lanes {
                middle.start = (address.wrapping_neg() / size) & (lanes - 1);
            }
            if middle.start > 0 {
                add((0..lanes, Some(middle.start)));
            }
            // One or two cells are done sooner alone.
            if let odd @ 3.. = middle.len() & (lanes - 1) {
                middle.end -= odd;
                add((length - lanes..length, Some(middle.end - lanes)));
            }
        }
        add((middle, None));
        all
    }
}

macro_rules! loops {
    ($($field:ident $number:literal)*) => {
        /// The loop over a kernel, for each set of instructions. Without optimisation one serves all, and cuts rows as the widest does.
        trait Loops: Sized {
            loops!(@ baseline, { if cfg!(unoptimised) { 64 } else { 16 } }; $($field)*);
            #[cfg(all(feature = "std", not(unoptimised), any(target_arch = "x86", target_arch = "x86_64")))]
            loops!(@ avx2, 32, "avx2,fma"; $($field)*);
            #[cfg(all(feature = "std", not(unoptimised), any(target_arch = "x86", target_arch = "x86_64")))]
            loops!(@ avx512, 64, "avx512f,avx512bw,avx512cd,avx512dq,avx512vl"; $($field)*);
        }

        impl<W: Time, N: Element<W, Number = N>, const MODE: u8> Visitor<W, N> for Run<'_, W, MODE> {
            #[inline(always)]
            fn visit<K, O: Element<W, Number = N>>(self, kernel: &K, call: impl Fn(&K, At<'_>) -> O) {
                let (strip, (rows, stride)) = (self.strip, self.strip.rows());
                let span = (rows - 1) * (stride / size_of::<N>().max(1)) + strip.length();
                // SAFETY: `Run::new` requires these instructions, and a strip whose result has the fields of `O`. The rows of different fields do not overlap.
                unsafe {
                    $(let $field: &mut [N] = match const { $number < O::FIELDS && O::FIELDS <= DIRECT } {
                        true => core::slice::from_raw_parts_mut(match usize::checked_sub($number, self.own) {
                            Some(extra) if const { matches!(MODE, FLOW | TURNED_FLOW) } => strip.base().number([0; 3], extra),
                            _ => strip.dst().number([0; 3], $number),
                        }, span),
                        false => &mut [],
                    };)*
                    match self.simd {
                        #[cfg(all(feature = "std", not(unoptimised), any(target_arch = "x86", target_arch = "x86_64")))]
                        Simd::Widest => kernel.avx512::<W, O, _, MODE>(&call, &self, $($field),*),
                        #[cfg(all(feature = "std", not(unoptimised), any(target_arch = "x86", target_arch = "x86_64")))]
                        Simd::Avx2 => kernel.avx2::<W, O, _, MODE>(&call, &self, $($field),*),
                        _ => kernel.baseline::<W, O, _, MODE>(&call, &self, $($field),*),
                    }
                }
            }
        }
    };
    (@ $name:ident, $bytes:tt $(, $features:literal)?; $($field:ident)*) => {
        #[inline(never)]
        $(#[target_feature(enable = $features)])?
        #[expect(clippy::too_many_arguments, reason = "only arguments are known not to overlap")]
        unsafe fn $name<W: Time, O: Element<W>, C: Fn(&Self, At<'_>) -> O, const MODE: u8>(
            &self, call: &C, run: &Run<'_, W, MODE>, $($field: &mut [O::Number]),*
        ) {
            // SAFETY: `visit` is the only caller, and gives the rows of the run's own strip as the fields.
            unsafe { cells::<Self, W, O, C, MODE, $bytes>(self, call, run, [$($field.as_mut_ptr()),*]) }
        }
    };
}

loops!(a 0 b 1 c 2 d 3 e 4 f 5 g 6 h 7 i 8 j 9 k 10 l 11 m 12 n 13 o 14 p 15 q 16 r 17 s 18 t 19);

impl<K> Loops for K {}

/// Takes `length` whole cells apart, into a row.
///
/// # Safety
///
/// Both must have so many.
#[inline]
pub unsafe fn split<W: Time, E: Element<W>>(
    simd: Simd,
    cells: *const E,
    dst: &View,
    length: usize,
) {
    let (zero, dst) = (W::from_real(num_traits::zero()), *dst);
    let row =
        Row { cells: dst, coefficients: dst, passed: dst, index: [0; 3], order: Order::PLAIN };
    // SAFETY: the kernel reads one of `length` cells and writes one of as many in `dst`, which this function requires to be there.
    unsafe {
        Run::<W, SET>::new(&Strip::new(row, [dst; 2], length), [zero; 2], simd.available()).visit(
            &cells,
            #[inline(always)]
            |cells, at| cells.offset(at.index()[2]).read(),
        )
    }
}
