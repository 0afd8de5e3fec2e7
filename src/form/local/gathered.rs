//! The cells of a window that are put together only when a kernel asks for them.
//!
//! A window can be shared with other threads. Its own thread must not pay for that, as one atomic operation
//! would keep a kernel from being vectorised. So the others have a room of their own, behind a lock.

#![allow(unsafe_code)]

use core::cell::Cell;
use core::sync::atomic::AtomicBool;

/// Places for cells, and a flag for each that says whether it has been filled.
pub struct Room {
    cells: *mut (),
    flags: *mut bool,
    /// Whether the flags have been cleared.
    begun: Cell<bool>,
}

impl Room {
    #[inline(always)]
    pub fn new(cells: *mut (), flags: *mut bool) -> Self {
        Self { cells, flags, begun: Cell::new(false) }
    }

    /// # Safety
    ///
    /// As for [`Gathered::once`], and no other thread may be in the room.
    #[inline(always)]
    unsafe fn once(&self, count: usize, place: isize, put: impl FnOnce(*mut ())) -> *mut () {
        // SAFETY: the room has `count` flags, `place` is one of them, and no other thread is in the room, as this function requires.
        unsafe {
            if !self.begun.get() {
                self.begun.set(true);
                self.flags.write_bytes(0, count);
            }
            if !self.flags.offset(place).read() {
                self.flags.offset(place).write(true);
                put(self.cells);
            }
        }
        self.cells
    }
}

pub struct Gathered<'a> {
    own: Room,
    #[cfg_attr(
        not(target_has_atomic = "8"),
        expect(dead_code, reason = "there is no lock to take")
    )]
    owner: Option<usize>,
    #[cfg_attr(
        not(target_has_atomic = "8"),
        expect(dead_code, reason = "there is no lock to take")
    )]
    guests: (&'a Room, &'a AtomicBool),
}

/// A number that no other living thread has. The optimiser sees that two calls in a kernel agree.
#[inline(always)]
fn thread() -> Option<usize> {
    #[cfg(feature = "std")]
    {
        extern crate std;
        std::thread_local!(static MARK: u8 = const { 0 });
        Some(MARK.with(|mark| core::ptr::from_ref(mark).addr()))
    }
    #[cfg(not(feature = "std"))]
    None
}

impl<'a> Gathered<'a> {
    /// Whether there can be a lock. If not, every cell must be put before the window is shared.
    pub const LAZY: bool = cfg!(target_has_atomic = "8");

    #[inline(always)]
    pub fn new(own: Room, guests: &'a Room, lock: &'a AtomicBool) -> Self {
        Self { own, owner: thread(), guests: (guests, lock) }
    }

    /// The cells of this thread's room, after `put(cells)` unless that has been done for this place.
    ///
    /// # Safety
    ///
    /// Both rooms must have `count` flags, and `place` must be one of them. `put` must not panic.
    #[inline(always)]
    pub unsafe fn once(&self, count: usize, place: isize, put: impl FnOnce(*mut ())) -> *mut () {
        #[cfg(target_has_atomic = "8")]
        if self.owner.is_none() || self.owner != thread() {
            use core::sync::atomic::Ordering::{Acquire, Release};
            let (room, lock) = self.guests;
            while lock.swap(true, Acquire) {
                core::hint::spin_loop();
            }
            // SAFETY: the shared room has `count` flags and `place` is one of them, as this function requires. This thread has the room's lock.
            let cells = unsafe { room.once(count, place, put) };
            lock.store(false, Release);
            return cells;
        }
        // SAFETY: the own room has `count` flags and `place` is one of them, as this function requires. Only the owner comes here, or else every flag is already set.
        unsafe { self.own.once(count, place, put) }
    }
}
