//! Runs the compiler on a file or on inline keys, and places its errors.

use crate::inline::Inline;
use dsplit_core::diagnostic::printable;
use dsplit_core::emit::{Target, emit, stub};
use dsplit_core::verify::Verified;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::path::{Path, PathBuf};
use syn::{Error, LitStr};

/// Where the coefficients are.
pub enum Source {
    File(LitStr),
    Inline(Inline),
}

/// The scheme or, with the errors, a stand-in for it.
pub fn generate(source: Result<Source, Vec<Error>>, target: &Target) -> TokenStream {
    let mut watch = None;
    let verified = source.and_then(|source| match source {
        Source::File(path) => compile_file(&path).inspect(|_| watch = Some(watch_file(&path))),
        Source::Inline(inline) => inline.compile(),
    });
    let scheme = match verified {
        Ok(verified) => emit(&verified, target),
        Err(errors) => {
            let errors = errors.iter().map(|error| {
                let message = error.to_string();
                quote_spanned!(error.span()=> ::core::compile_error!(#message))
            });
            stub(target, &quote!(#(#errors);*))
        }
    };
    quote!(#watch #scheme)
}

/// Cargo rebuilds for a file only if the expansion names it.
fn watch_file(path: &LitStr) -> TokenStream {
    let path = match Path::new(&path.value()).is_absolute() {
        true => quote!(#path),
        false => quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #path)),
    };
    quote!(
        const _: &[u8] = ::core::include_bytes!(#path);
    )
}

fn compile_file(path: &LitStr) -> Result<Verified, Vec<Error>> {
    let written = path.value();
    let full =
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&written);
    let text = dsplit_core::read::file::load(&full).map_err(|cause| {
        let (written, full) = (printable(&written), printable(&full.to_string_lossy()));
        let help = "a relative path starts at the Cargo.toml of the crate that holds this line";
        vec![Error::new(
            path.span(),
            format!("cannot read {written}: {cause}\nlooked for {full}\nhelp: {help}"),
        )]
    })?;
    dsplit_core::compile(&text).map_err(|errors| {
        errors.iter().map(|error| Error::new(path.span(), error.located(&written, &text))).collect()
    })
}
