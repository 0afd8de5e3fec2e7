//! An allocator that keeps count for each thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// Bytes held, the most that were, and allocations.
    static COUNTS: Cell<(isize, isize, usize)> = const { Cell::new((0, 0, 0)) };
}

fn count(layout: Layout) {
    let (held, peak, calls) = COUNTS.get();
    let held = held + layout.size() as isize;
    COUNTS.set((held, peak.max(held), calls + 1));
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout);
        // SAFETY: `GlobalAlloc` asks for a layout of nonzero size, and so does `System`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout);
        // SAFETY: `GlobalAlloc` asks for a layout of nonzero size, and so does `System`.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // The system moves a large block by its pages, and so never holds both.
        let (held, peak, calls) = COUNTS.get();
        let held = held + size as isize - layout.size() as isize;
        COUNTS.set((held, peak.max(held), calls + 1));
        // SAFETY: every block comes from `System`, and `GlobalAlloc` asks what `System` does.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (held, peak, calls) = COUNTS.get();
        COUNTS.set((held - layout.size() as isize, peak, calls));
        // SAFETY: every block comes from `System`, and `GlobalAlloc` asks for the layout that it was made with.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The result of `work`, the most heap that it held at once, and how often it allocated.
pub fn measure<R>(work: impl FnOnce() -> R) -> (R, usize, usize) {
    COUNTS.set((0, 0, 0));
    let result = work();
    let (_, peak, calls) = COUNTS.get();
    (result, peak as usize, calls)
}
