//! `dsplit expand`.

use crate::input::Loaded;
use dsplit_core::emit::{Target, emit};
use quote::{format_ident, quote};

pub fn rust(scheme: &Loaded) -> String {
    let name = format_ident!("{}", scheme.identifier);
    let tokens = emit(
        &scheme.verified,
        &dsplit_core::lower::lower(&scheme.verified),
        &Target { krate: quote!(::dsplit), name, declare: Some(quote!(pub)), conditions: quote!() },
    );
    syn::parse2(tokens.clone())
        .map_or_else(|_| tokens.to_string(), |file| prettyplease::unparse(&file))
}
