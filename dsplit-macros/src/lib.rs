//! The macros of `dsplit`. Use them through that crate.

#![forbid(unsafe_code)]

mod derive;
mod function;
mod inline;
mod source;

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
