//! All the unsafe code of the crate.

#![allow(unsafe_code)]

use crate::Simd;
use crate::program::Pass;
use core::ops::Index;

/// Asks for `cells` to be brought into the level 2 cache, so that memory works while the processor does.
#[inline(always)]
pub(super) fn prefetch<E>(cells: &[E]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(cells)).step_by(64) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes memory.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(cells.as_ptr().cast::<i8>().wrapping_add(offset)) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = cells;
}

/// Calls `work(dst)` compiled for the widest instructions that `simd` and the processor allow.
///
/// `dst` is an argument of the compiled function, and not part of the closure. Only that tells the
/// compiler that no store changes what a kernel has captured, without which it will not vectorise.
#[inline(always)]
pub(crate) fn writing<E, O>(simd: Simd, dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
    #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
    {
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl")]
        fn avx512<E, O>(dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
            work(dst)
        }
        #[target_feature(enable = "avx2,fma")]
        fn avx2<E, O>(dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
            work(dst)
        }
        if simd == Simd::Widest && pulp::x86::V4::is_available() {
            // SAFETY: the processor has x86-64-v4, which includes every feature of this function.
            return unsafe { avx512(dst, work) };
        }
        if simd != Simd::Baseline && pulp::x86::V3::is_available() {
            // SAFETY: likewise, for x86-64-v3.
            return unsafe { avx2(dst, work) };
        }
    }
    #[inline(never)]
    fn baseline<E, O>(_: Simd, dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
        work(dst)
    }
    baseline(simd, dst, work)
}

/// The neighbours of one cell of a grid with `D` axes, up to `R` cells away along each.
///
/// Index it with offsets: `window[[0, -1]]`. An offset beyond `R` panics, and the check costs
/// nothing where the offset is a constant.
#[derive(Clone, Copy)]
pub struct Window<'a, E, const D: usize, const R: usize> {
    cells: &'a [E],
    /// Where in `cells` the `2R + 1` planes start.
    planes: &'a [usize],
    /// The centre's place within a plane.
    at: usize,
    pitch: usize,
}

impl<E, const D: usize, const R: usize> Index<[isize; D]> for Window<'_, E, D, R> {
    type Output = E;

    #[inline(always)]
    #[track_caller]
    fn index(&self, offset: [isize; D]) -> &E {
        for step in offset {
            assert!(
                step.unsigned_abs() <= R,
                "the kernel reads {step} cells away, outside its window's radius of {R}"
            );
        }
        let within =
            if D == 2 { offset[1] } else { offset[1] * self.pitch as isize + offset[D - 1] };
        // SAFETY: only `rows` makes a window. It has checked that there are `2R + 1` planes, and that
        // every place within `R` rows and columns of `at` lies inside `cells` in each of them.
        unsafe {
            let plane = *self.planes.get_unchecked(R.wrapping_add_signed(offset[0]));
            self.cells.get_unchecked((plane + self.at).wrapping_add_signed(within))
        }
    }
}

/// A pass over rows of one plane: `kernel(row, column, window)` for each cell.
pub(super) struct Patch<'a, E, K, const D: usize, const R: usize> {
    /// The plane that is written.
    pub dst: &'a mut [E],
    /// The register that is read, and where its planes around this one start.
    pub src: &'a [E],
    pub planes: &'a [usize],
    pub area: Area,
    pub kernel: K,
}

/// Rows of equal length within a plane.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub start: usize,
    pub rows: usize,
    pub length: usize,
    pub pitch: usize,
}

impl<E: Copy, K: Fn(usize, usize, Window<'_, E, D, R>) -> E, const D: usize, const R: usize> Pass<E>
    for Patch<'_, E, K, D, R>
{
    #[inline(always)]
    fn run(self, formula: impl Fn(E, E, E) -> E) {
        rows(self.dst, self.src, self.planes, self.area, self.kernel, formula);
    }
}

#[inline(always)]
fn rows<E: Copy, const D: usize, const R: usize>(
    dst: &mut [E],
    cells: &[E],
    planes: &[usize],
    Area { start, rows, length, pitch }: Area,
    kernel: impl Fn(usize, usize, Window<'_, E, D, R>) -> E,
    formula: impl Fn(E, E, E) -> E,
) {
    let reach = if D == 2 { R } else { R.saturating_mul(pitch).saturating_add(R) };
    let end = rows
        .saturating_sub(1)
        .saturating_mul(pitch)
        .saturating_add(start)
        .saturating_add(length)
        .saturating_add(reach);
    assert!(
        planes.len() == 2 * R + 1
            && start >= reach
            && planes.iter().all(|plane| plane.saturating_add(end) <= cells.len())
    );
    for row in 0..rows {
        let first = start + row * pitch;
        for (column, dst) in dst[first..first + length].iter_mut().enumerate() {
            let window = Window::<E, D, R> { cells, planes, at: first + column, pitch };
            *dst = formula(*dst, window[[0; D]], kernel(row, column, window));
        }
    }
}
