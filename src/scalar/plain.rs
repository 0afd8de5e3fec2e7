//! Values that are only ever copied.

#![allow(unsafe_code)]

/// A type that a simulation can keep for each cell as [`plain_coefficients`](crate::rhs::Draft::plain_coefficients).
///
/// Numbers, `bool`, `char`, and arrays and tuples of them are plain. [Derive](macro@crate::Plain) it for a struct or an enum of those:
///
/// ```
/// #[derive(Clone, Copy, dsplit::Plain)]
/// enum Material { Air, Rock { density: f32 } }
/// ```
///
/// # Safety
///
/// Its bytes must mean the same in another process of the same program, so it holds no reference and no pointer.
#[diagnostic::on_unimplemented(
    note = "add `#[derive(Clone, Copy, dsplit::Plain)]` to a type that holds no reference"
)]
pub unsafe trait Plain: Copy + Send + Sync + 'static {}

macro_rules! plain {
    ($($type:ty),*; $(($($member:ident),*)),*) => {
        // SAFETY: it is a number.
        $(unsafe impl Plain for $type {})*
        // SAFETY: it holds only what is plain.
        $(unsafe impl<$($member: Plain),*> Plain for ($($member,)*) {})*
    };
}

plain!(bool, char, f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize;
    (A), (A, B), (A, B, C), (A, B, C, D), (A, B, C, D, E), (A, B, C, D, E, F));

// SAFETY: it holds only what is plain.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}
// SAFETY: an `Option` holds only a tag and a `T`, which has no pointer.
unsafe impl<T: Plain> Plain for Option<T> {}
