//! Counts of registers as types, so that they can be arrays on the stack.

#![allow(unsafe_code)]

use core::mem::MaybeUninit;

/// An array whose length a scheme chooses.
pub trait Array<R> {
    /// Whether that length is known. If not, the heap has to serve.
    const SIZED: bool = true;
    fn filled(make: impl FnMut() -> R) -> Self;
    fn registers(&mut self) -> &mut [R];
}

impl<R, const N: usize> Array<R> for [R; N] {
    #[inline(always)]
    fn filled(mut make: impl FnMut() -> R) -> Self {
        // A build for the least size leaves `from_fn` as a call, and then cannot drop the unused copies.
        let (mut array, mut made) = (MaybeUninit::<Self>::uninit(), 0);
        while made < N {
            // SAFETY: the place is in the array.
            unsafe { array.as_mut_ptr().cast::<R>().wrapping_add(made).write(make()) };
            made += 1;
        }
        // SAFETY: every place has been written.
        unsafe { array.assume_init() }
    }

    #[inline(always)]
    fn registers(&mut self) -> &mut [R] {
        self
    }
}

/// A choice that is made at compile time.
pub trait Flag {
    const ON: bool;
}

/// A flag that can choose between two types.
pub trait Switch: Flag {
    type Pick<R, A: Array<R>, B: Array<R>>: Array<R>;
}

/// No.
pub struct Off;
/// Yes.
pub struct On;

impl Flag for Off {
    const ON: bool = false;
}

impl Switch for Off {
    type Pick<R, A: Array<R>, B: Array<R>> = A;
}

impl Flag for On {
    const ON: bool = true;
}

impl Switch for On {
    type Pick<R, A: Array<R>, B: Array<R>> = B;
}

/// What has to be known about a plain and a limited program as types.
pub trait Size {
    /// A program's registers on the stack, given whether there is a limiter.
    type Work<R, Limited: Switch>: Array<R>;
}

/// The registers besides the state: without a limiter, and with one.
pub struct Sizes<const PLAIN: usize, const LIMITED: usize>;

impl<const PLAIN: usize, const LIMITED: usize> Size for Sizes<PLAIN, LIMITED> {
    type Work<R, Limited: Switch> = Limited::Pick<R, [R; PLAIN], [R; LIMITED]>;
}

/// The sizes of a scheme that is chosen at run time.
#[cfg(feature = "alloc")]
pub struct Unsized;

#[cfg(feature = "alloc")]
impl Size for Unsized {
    type Work<R, Limited: Switch> = alloc::vec::Vec<R>;
}

#[cfg(feature = "alloc")]
impl<R> Array<R> for alloc::vec::Vec<R> {
    const SIZED: bool = false;

    fn filled(_make: impl FnMut() -> R) -> Self {
        Self::new()
    }

    fn registers(&mut self) -> &mut [R] {
        self
    }
}
