//! What `#[kernel]` puts in place of the standard library's loops over an array.

#![allow(unsafe_code)]

use core::mem::{ManuallyDrop, MaybeUninit};

/// `core::array::from_fn`, as a straight line for the first items. A panic leaks those that have been made.
#[inline(always)]
pub fn array<T, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
    let mut all = MaybeUninit::<[T; N]>::uninit();
    let first = all.as_mut_ptr().cast::<T>();
    macro_rules! each {
        ($($k:literal)*) => {$(
            if const { $k < N } {
                let value = item($k);
                // SAFETY: the array has this place.
                unsafe { first.add($k).write(value) };
            }
        )*};
    }
    each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    if const { 16 < N } {
        for k in 16..N {
            let value = item(k);
            // SAFETY: likewise.
            unsafe { first.add(k).write(value) };
        }
    }
    // SAFETY: every place has been written.
    unsafe { all.assume_init() }
}

/// The same for an array's `map`.
#[inline(always)]
pub fn map<T, U, const N: usize>(items: [T; N], mut change: impl FnMut(T) -> U) -> [U; N] {
    let items = ManuallyDrop::new(items);
    // SAFETY: `array` asks for each place once, and the items are not dropped.
    array(inlined!(|k: usize| change(unsafe { core::ptr::read(&items[k]) })))
}

/// Stands for the closure of a call that is never made.
pub fn never<T>(_: usize) -> T {
    unreachable!()
}
