//! What the kernel of a grid sees.

#![allow(unsafe_code)]

use super::gathered::{Gathered, Room};
use super::view::{At, gather};
use super::{select, spread};
use crate::inlining::late;
use crate::scalar::{Element, Time};
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Index;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// The neighbours of a cell within `R` cells along both axes.
pub type Window2<'a, E, const R: usize> = Window<'a, E, 2, R>;
/// The neighbours of a cell within `R` cells along all three axes.
pub type Window3<'a, E, const R: usize> = Window<'a, E, 3, R>;

/// The neighbours of one cell of a grid with `D` axes, up to `R` cells away along each.
///
/// Index it with offsets: `window[[0, -1]]`. An offset beyond `R` panics, and the check costs
/// nothing where the offset is a constant.
#[derive(Clone, Copy)]
pub struct Window<'a, E, const D: usize, const R: usize> {
    /// An index has to give a reference, so cells of several fields are gathered to an array on the
    /// stack. Once the kernel is inlined, the optimiser removes the array, and the loads that go unused.
    cells: *mut E,
    source: &'a Source<'a>,
    borrow: PhantomData<&'a E>,
}

// SAFETY: it only lends cells. Nothing writes the rows while a kernel runs, and `Gathered` serves any thread.
unsafe impl<E: Sync, const D: usize, const R: usize> Send for Window<'_, E, D, R> {}
// SAFETY: a shared window only lends cells that are `Sync`, and `Gathered` serves several threads at once.
unsafe impl<E: Sync, const D: usize, const R: usize> Sync for Window<'_, E, D, R> {}
impl<E: RefUnwindSafe, const D: usize, const R: usize> UnwindSafe for Window<'_, E, D, R> {}
impl<E: RefUnwindSafe, const D: usize, const R: usize> RefUnwindSafe for Window<'_, E, D, R> {}

/// Where the cells come from that are not gathered before the kernel runs.
struct Source<'a> {
    at: At<'a>,
    /// Gathers the cell at a place in the array, and gives its address.
    late: unsafe fn(&Self, isize) -> *const (),
    gathered: Gathered<'a>,
}

/// `2R + 1` of something.
#[repr(C)]
struct Span<T, const R: usize>([T; R], T, [T; R]);

/// How far along its axes a wide window is gathered before the kernel runs.
const ARM: usize = 8;

impl<E, const D: usize, const R: usize> Window<'_, E, D, R> {
    const CELLS: usize = (2 * R + 1).pow(D as u32);
    /// A cell is one number, and is read where it lies.
    const IN_PLACE: bool = size_of::<E>() == align_of::<E>();
    /// Whether the window has at most 27 cells, and so is gathered whole.
    const NARROW: bool = R + D <= 4;

    #[inline(always)]
    fn place(offsets: [isize; D]) -> isize {
        let ([z, j, k], width) = (spread(offsets, 0), 2 * R as isize + 1);
        (if D == 2 { z } else { z * width + j }) * width + k + (Self::CELLS / 2) as isize
    }

    /// Whether a cell is gathered before the kernel runs. Reading one is a plain load, which keeps the
    /// user's functions small enough to inline, and fast enough if they are not.
    #[inline(always)]
    const fn is_early([z, j, k]: [isize; 3]) -> bool {
        let on_axis = (z == 0) as u8 + (j == 0) as u8 + (k == 0) as u8 >= 2;
        Self::NARROW || (on_axis && (R <= ARM || (z + j + k).unsigned_abs() <= ARM))
    }

    const fn holds([z, j, k]: [isize; 3]) -> bool {
        z.unsigned_abs() <= R && j.unsigned_abs() <= R * (D - 2) && k.unsigned_abs() <= R
    }

    /// # Safety
    ///
    /// `cells` must have room for the window, whose cells must be readable around `at`.
    #[inline(always)]
    unsafe fn put<W: Time>(at: At<'_>, cells: *mut E, offset: [isize; 3])
    where
        E: Element<W>,
    {
        // SAFETY: the offset is in the window, so its cell can be read around `at` and has a place in `cells`.
        unsafe {
            cells
                .offset(Self::place(select(offset)))
                .write(gather(&at.row().cells, at.shift(offset)))
        }
    }

    /// Puts the early cells. A loop might not be unrolled, and the array would then stay.
    #[inline(always)]
    unsafe fn put_early<W: Time>(at: At<'_>, cells: *mut E)
    where
        E: Element<W>,
    {
        macro_rules! put {
            ($($offset:expr),*) => {$(
                if const { Self::holds($offset) } {
                    // SAFETY: `cells` has room for the window, all of which can be read around `at`, and the offset is in the window.
                    unsafe { Self::put(at, cells, $offset) }
                }
            )*};
        }
        macro_rules! rows {
            ($([$z:expr, $j:expr]),*) => { $(put!([$z, $j, -2], [$z, $j, -1], [$z, $j, 0], [$z, $j, 1], [$z, $j, 2]);)* };
        }
        macro_rules! arms {
            ($($r:expr),*) => { $(put!([$r, 0, 0], [-$r, 0, 0], [0, $r, 0], [0, -$r, 0], [0, 0, $r], [0, 0, -$r]);)* };
        }
        if const { Self::NARROW } {
            rows!(
                [-2, 0],
                [-1, -1],
                [-1, 0],
                [-1, 1],
                [0, -1],
                [0, 0],
                [0, 1],
                [1, -1],
                [1, 0],
                [1, 1],
                [2, 0]
            );
        } else {
            put!([0, 0, 0]);
            arms!(1, 2, 3, 4, 5, 6, 7, 8);
        }
    }

    /// # Safety
    ///
    /// `source` must be a window's, and `place` that of a cell in it to which no early reference has been made.
    #[inline(always)]
    unsafe fn put_late<W: Time>(source: &Source<'_>, place: isize) -> *const ()
    where
        E: Element<W>,
    {
        let (width, radius) = (2 * R as isize + 1, R as isize);
        let (rows, k) = (place / width, place % width - radius);
        let [z, j] = if D == 2 {
            [rows - radius, 0]
        } else {
            [rows / width - radius, rows % width - radius]
        };
        // SAFETY: the cell is in the window, for which each room has a place.
        unsafe {
            let put = inlined!(|cells: *mut ()| Self::put(source.at, cells.cast(), [z, j, k]));
            source.gathered.once(Self::CELLS, place, put).cast::<E>().offset(place).cast()
        }
    }
}

/// Calls `kernel` with the window around a cell.
///
/// # Safety
///
/// Cells of type `E` must be readable within `R` of `at`.
#[inline(always)]
pub(super) unsafe fn with_window<W: Time, E: Element<W>, const D: usize, const R: usize>(
    at: At<'_>,
    kernel: impl FnOnce(Window<'_, E, D, R>) -> E,
) -> E {
    const { assert!(E::FIELDS == 1 || !Window::<E, D, R>::IN_PLACE) };
    macro_rules! with_room {
        ($cells:ty, $flags:ty) => {{
            let mut for_guests = MaybeUninit::<$cells>::uninit();
            let mut flags = MaybeUninit::<$flags>::uninit();
            let guests = Room::new(for_guests.as_mut_ptr().cast(), flags.as_mut_ptr().cast());
            let (mut cells, mut flags) =
                (MaybeUninit::<$cells>::uninit(), MaybeUninit::<$flags>::uninit());
            let (cells, flags) = (cells.as_mut_ptr().cast::<E>(), flags.as_mut_ptr().cast());
            if const { !Window::<E, D, R>::IN_PLACE } {
                // SAFETY: cells can be read within `R` of `at`, as this function requires, and `cells` has room for the window.
                unsafe { Window::<E, D, R>::put_early(at, cells) };
            }
            let late = late::<unsafe fn(&Source<'_>, _) -> _>(Window::<E, D, R>::put_late::<W>);
            let (own, lock) = (Room::new(cells.cast(), flags), Default::default());
            let source = &Source { at, late, gathered: Gathered::new(own, &guests, &lock) };
            if const { !Gathered::LAZY && !Window::<E, D, R>::IN_PLACE } {
                for place in 0..Window::<E, D, R>::CELLS as isize {
                    // SAFETY: it is one of the window's places, and no reference to a cell has been made.
                    unsafe { late(source, place) };
                }
            }
            kernel(Window { cells, source, borrow: PhantomData })
        }};
    }
    if const { Window::<E, D, R>::IN_PLACE } {
        with_room!((), ())
    } else if const { D == 2 } {
        with_room!(Span<Span<E, R>, R>, Span<Span<bool, R>, R>)
    } else {
        with_room!(Span<Span<Span<E, R>, R>, R>, Span<Span<Span<bool, R>, R>, R>)
    }
}

/// Panics unless each offset is from `-low` to `high`.
#[inline(always)]
pub(crate) fn confine<const D: usize>(offsets: [isize; D], [low, high]: [usize; 2]) {
    #[cold]
    fn outside(offset: isize, low: usize, high: usize) -> ! {
        match low == high {
            true => {
                panic!("the kernel reads {offset} cells away, outside its window's radius of {low}")
            }
            false => panic!(
                "the kernel reads {offset} cells away, outside its reach of -{low} to {high}"
            ),
        }
    }
    let check = |offset: isize| {
        if low.wrapping_add_signed(offset) > low + high {
            outside(offset, low, high);
        }
    };
    let [z, j, k] = spread(offsets, 0);
    check(z);
    check(j);
    check(k);
}

impl<E, const D: usize, const R: usize> Index<[isize; D]> for Window<'_, E, D, R> {
    type Output = E;

    #[inline(always)]
    fn index(&self, offsets: [isize; D]) -> &E {
        confine(offsets, [R, R]);
        let source @ Source { at, late, .. } = self.source;
        // SAFETY: the cell is in the window, and nothing writes it once it has been gathered.
        unsafe {
            if const { Self::IN_PLACE } {
                return &*at
                    .row()
                    .cells
                    .address(size_of::<E>(), at.shift(spread(offsets, 0)))
                    .cast();
            }
            match Self::is_early(spread(offsets, 0)) {
                true => &*self.cells.offset(Self::place(offsets)),
                false => &*late(source, Self::place(offsets)).cast(),
            }
        }
    }
}
