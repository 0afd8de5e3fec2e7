//! Bytes after each ring that nothing may touch, for tests. All rings share one allocation, so no memory checker sees one run into the next.
//!
//! A write to a guard is a panic. A read gives NaN, which shows in the result.

use super::{Ring, Rows, Span};

/// The numbers in a guard.
pub const GUARD: isize = if cfg!(feature = "guards") { 64 } else { 0 };
const MARK: u8 = 0xFF;

/// Marks the guards of the private rings or of the shared ones, or else checks and clears them. No thread may be at work on the span.
pub fn mark_or_check(span: Span<'_>, (rings, rows): (&[Ring], Rows), private: bool, mark: bool) {
    for (number, ring) in rings.iter().enumerate().filter(|(_, ring)| ring.private == private) {
        let size = if rows.is_flat() { ring.fields * ring.field } else { ring.depth * ring.plane };
        let end = (ring.start - rows.before * rows.number + size) as usize;
        let (start, bytes) = span.part(end..end + (GUARD * rows.number) as usize).into_raw();
        // SAFETY: the span has these bytes, and no thread is at work on it. Tests give the engine only numbers that have no padding.
        let guard = unsafe { core::slice::from_raw_parts_mut(start, bytes) };
        assert!(
            mark || guard.iter().all(|&byte| byte == MARK),
            "a task has run over an end of ring {number} or the next"
        );
        guard.fill(if mark { MARK } else { 0 });
    }
}
