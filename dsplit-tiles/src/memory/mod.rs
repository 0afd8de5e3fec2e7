//! Raw memory. Each type here checks its bounds as it is made, so the rest of the crate is safe code.
//!
//! A mistake in a plan can thus give a wrong cell or a panic, but no access outside the memory that it was given. That no
//! two threads use one cell at once is the promise of the schedule in `run`.

#![allow(unsafe_code)]

mod array;
pub mod guards;
mod home;
mod patch;
mod ring;
mod strip;

pub use array::{Array, Line, Span};
use core::ops::Range;
pub use home::Home;
pub use patch::{Operands, Origin, Patch};
pub use ring::{Access, HOMES, Place, Ring, Rings, Rows};
pub use strip::{Row, Sheet, Strip, View};

/// Copies bytes in pieces. The system copies a long run with a string instruction, which is slow on memory that is not in the cache.
///
/// # Safety
///
/// Both must have them, and they must not overlap.
#[inline(always)]
unsafe fn copy_run(from: *mut u8, to: *mut u8, bytes: usize) {
    const PIECE: usize = 1024;
    for done in (0..bytes).step_by(PIECE) {
        // SAFETY: the piece ends within `bytes`, which both runs have and do not share.
        unsafe { to.add(done).copy_from_nonoverlapping(from.add(done), PIECE.min(bytes - done)) };
    }
}

/// As [`copy_run`], but strictly forwards. `memcpy` reads the end of a run first, and the processor then fails to foresee several streams.
///
/// # Safety
///
/// Both must have those bytes, and they must not overlap.
#[inline(always)]
unsafe fn copy_forwards(from: *mut u8, to: *mut u8, bytes: usize) {
    type CacheLine = core::mem::MaybeUninit<[u8; 64]>;
    let whole = bytes / 64 * 64;
    // SAFETY: the whole lines and the rest lie within `bytes`, which both runs have and do not share.
    unsafe {
        for done in (0..whole).step_by(64) {
            to.add(done).cast::<CacheLine>().write(from.add(done).cast::<CacheLine>().read());
            // This keeps the compiler from calling `memcpy` after all.
            core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
        }
        if whole < bytes {
            to.add(whole).copy_from_nonoverlapping(from.add(whole), bytes - whole);
        }
    }
}

/// Copies `count` numbers that lie so many bytes apart.
///
/// # Safety
///
/// Both must have them.
#[inline(always)]
unsafe fn copy_strided(number: usize, count: usize, from: (*mut u8, isize), to: (*mut u8, isize)) {
    macro_rules! each {
        ($size:expr) => {
            for i in 0..count as isize {
                // SAFETY: both have `count` numbers of this size, so many bytes apart.
                unsafe { to.0.offset(i * to.1).copy_from(from.0.offset(i * from.1), $size) }
            }
        };
    }
    // A size that is known is one move, and not a call.
    match number {
        4 => each!(4),
        8 => each!(8),
        16 => each!(16),
        24 => each!(24),
        32 => each!(32),
        size => each!(size),
    }
}

/// Asks for memory to be brought into the level 2 cache, so that memory works while the processor does.
#[inline(always)]
pub fn prefetch(addresses: Range<usize>) {
    #[cfg(target_arch = "x86_64")]
    for address in addresses.step_by(64) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes memory.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(core::ptr::without_provenance(address)) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = addresses;
}
