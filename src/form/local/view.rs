//! Cells that lie with their fields apart, and how a kernel gets them whole.

#![allow(unsafe_code)]

use crate::scalar::{Element, Time};
use core::mem::MaybeUninit;
use dsplit_tiles::{Row, View};

/// Gathers the cell at `offset`. Once this is inlined, the optimiser sees one plain load for each
/// field that is used, and neighbouring cells are neighbouring numbers.
///
/// # Safety
///
/// The ring must hold an `E` there.
#[inline(always)]
pub unsafe fn gather<W: Time, E: Element<W>>(view: &View, offset: [isize; 3]) -> E {
    let (first, stride) = (view.address(size_of::<E::Number>(), offset), view.field());
    // SAFETY: the ring holds an `E` at the offset, a field every `stride` bytes, and `from_fields` asks for no other field.
    E::from_fields(inlined!(|field| unsafe {
        first.offset(field as isize * stride).cast::<E::Number>().read()
    }))
}

/// Room for a `C` that is cut into whole numbers `N`.
#[repr(C)]
pub struct Slots<N, C>(MaybeUninit<C>, MaybeUninit<N>);

impl<N, C> Slots<N, C> {
    /// The numbers that a `C` takes.
    pub const COUNT: usize =
        if size_of::<N>() == 0 { 0 } else { size_of::<C>().div_ceil(size_of::<N>()) };
}

/// Gathers the coefficients at `offset`, whose bytes a ring holds in place of some numbers `N`.
///
/// # Safety
///
/// The ring must hold those of a `C` there.
#[inline(always)]
pub unsafe fn assemble<N, C>(view: &View, offset: [isize; 3]) -> C {
    let (first, stride) = (view.address(size_of::<N>(), offset), view.field());
    let (mut slots, mut slot) = (MaybeUninit::<Slots<N, C>>::uninit(), 0);
    // SAFETY: the ring holds each slot of a `C` at the offset. The slots are aligned for both types, and have room for the last number.
    unsafe {
        while slot < Slots::<N, C>::COUNT {
            let number =
                first.offset(slot as isize * stride).cast::<MaybeUninit<N>>().read_unaligned();
            slots.as_mut_ptr().cast::<MaybeUninit<N>>().add(slot).write(number);
            slot += 1;
        }
        slots.as_ptr().cast::<C>().read()
    }
}

/// One cell of a strip, around which all that the kernel has declared can be read.
#[derive(Clone, Copy)]
pub struct At<'a> {
    row: &'a Row,
    /// The numbers from the strip's first cell, and its place in the whole problem.
    along: isize,
    index: [isize; 3],
    /// Whether the row's order of axes counts. A constant here keeps offsets constant.
    turned: bool,
    /// For a kick or a drift: the fields that it steps, as they are.
    own: *const (),
}

impl<'a> At<'a> {
    /// # Safety
    ///
    /// While it lives, the views must hold all that the kernel it is given to has declared.
    #[inline(always)]
    pub unsafe fn new(row: &'a Row, along: usize, index: [isize; 3], turned: bool) -> Self {
        Self { row, along: along as isize, index, turned, own: core::ptr::null() }
    }

    /// This place, for a kernel that steps the fields which lie at `own`, one after another.
    #[inline(always)]
    pub fn stepping<N>(self, own: *const N) -> Self {
        Self { own: own.cast(), ..self }
    }

    /// # Safety
    ///
    /// It must be [`stepping`](Self::stepping) an `O` that is still there.
    #[inline(always)]
    pub unsafe fn own<O>(self) -> O {
        // SAFETY: `stepping` has set the address to that of an `O`, which this function requires to be there still.
        unsafe { self.own.cast::<O>().read() }
    }

    #[inline(always)]
    pub fn row(self) -> &'a Row {
        self.row
    }

    #[inline(always)]
    pub fn index(self) -> [isize; 3] {
        if self.turned { self.row.order.upright(self.index) } else { self.index }
    }

    /// An offset from this cell along the problem's axes, as one in a view.
    #[inline(always)]
    pub fn shift(self, offset: [isize; 3]) -> [isize; 3] {
        let [z, j, k] = if self.turned { self.row.order.turned(offset) } else { offset };
        [z, j, k + self.along]
    }
}
