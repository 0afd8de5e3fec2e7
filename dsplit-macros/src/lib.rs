//! The macros of `dsplit`. Use them through that crate.

#![forbid(unsafe_code)]

mod derive;
mod element;
mod function;
mod inline;
mod kernel;
mod plain;
mod source;
mod target;
mod vector;

use proc_macro::TokenStream;

/// The worker behind `dsplit::scheme!`, which passes its crate's path first.
#[doc(hidden)]
#[proc_macro]
pub fn scheme(input: TokenStream) -> TokenStream {
    syn::parse(input).map_or_else(syn::Error::into_compile_error, function::expand).into()
}

/// Proves a table of coefficients, and makes a unit struct the scheme that it describes.
///
/// `#[scheme(...)]` holds either `file = "path"`, relative to the crate's `Cargo.toml`, or the keys
/// of a coefficient file. Add `crate = path` if `dsplit` is renamed or re-exported.
#[proc_macro_derive(Scheme, attributes(scheme))]
pub fn derive_scheme(input: TokenStream) -> TokenStream {
    syn::parse(input).map_or_else(syn::Error::into_compile_error, derive::expand).into()
}

/// Makes a struct of named fields a cell: see the trait of the same name.
///
/// The struct must be `#[repr(C)]` and `Copy`, and its members must be elements with one type of
/// number. Add `#[element(crate = path)]` if `dsplit` is renamed or re-exported.
#[proc_macro_derive(Element, attributes(element))]
pub fn derive_element(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(element::expand)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Lets a simulation keep a struct or an enum for each cell: see the trait of the same name.
///
/// It must be `Copy`, and its members plain. Add `#[plain(crate = path)]` if `dsplit` is renamed or re-exported.
#[proc_macro_derive(Plain, attributes(plain))]
pub fn derive_plain(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(plain::expand).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes a struct a state, at the speed of an array and with no heap.
///
/// Its fields are numbers of one type, arrays, and other structs that derive this. Its components are those
/// numbers in the order written. An integrator also needs it to be `Clone`.
///
/// The numbers may be `f32`, `f64`, complex, or a type parameter. Name any other type with
/// `#[vector(element = Type)]`. Add `#[vector(crate = path)]` if `dsplit` is renamed or re-exported.
#[proc_macro_derive(Vector, attributes(vector))]
pub fn derive_vector(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(vector::expand).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes the kernels in a function, an `impl` or a module vectorise, however their loops and closures are written.
///
/// A kernel is run on many cells in one loop, which the optimiser vectorises only if its body is a straight line. So this
/// forces every function and closure inline, and writes out `for` loops, `array::from_fn`, `[..].map(..)` and `(0..3).map(..).sum()`.
/// No result changes. Put it on the function that holds the kernels, and on each large one that they call.
///
/// A loop whose count is not a literal has its first eight turns written out. Add `crate = path` if `dsplit` is renamed or re-exported.
#[proc_macro_attribute]
pub fn kernel(arguments: TokenStream, item: TokenStream) -> TokenStream {
    // The item stays beside an error, so that its users see no more.
    kernel::expand(arguments.into(), item.clone().into()).map_or_else(
        |error| TokenStream::from_iter([error.into_compile_error().into(), item]),
        Into::into,
    )
}
