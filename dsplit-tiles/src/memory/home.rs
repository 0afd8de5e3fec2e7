//! Whole arrays that kernels run on as they do on rings.

use super::View;
use core::marker::PhantomData;

/// A box of cells in memory, where each field has rows of its own. It has no ghost cells. Strides are in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Home<'a> {
    pub(super) start: *mut u8,
    pub(super) field: isize,
    pub(super) plane: isize,
    pub(super) row: isize,
    pub(super) size: [isize; 3],
    pub(super) fields: isize,
    pub(super) number: isize,
    pub(super) writable: bool,
    pub(super) borrow: PhantomData<&'a mut [u8]>,
}

impl Home<'_> {
    /// The first of so many rows and cells, around which a kernel may read so far down and up. Its planes go round, as a ring's do.
    #[inline(always)]
    pub(super) fn view(
        &self,
        [z, j, k]: [isize; 3],
        [rows, cells]: [isize; 2],
        [low, high]: [isize; 2],
        [deep, tall, _]: [isize; 3],
    ) -> View {
        let [depth, height, width] = self.size;
        let inside = (z | rows | cells | low | high) >= 0
            && deep * low.max(high) <= depth
            && tall * low <= j
            && j <= height - rows - tall * high
            && low <= k
            && k <= width - cells - high;
        assert!(inside, "a task keeps to its array");
        View {
            start: self.start.wrapping_offset(j * self.row + k * self.number),
            slot: if z < depth { z } else { z % depth },
            depth,
            plane: self.plane,
            field: self.field,
            row: if tall == 1 { self.row } else { self.plane },
        }
    }
}
