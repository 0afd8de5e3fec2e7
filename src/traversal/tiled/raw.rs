//! The unsafe code of the tiled traversal.

#![allow(unsafe_code)]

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
