//! `#[derive(Plain)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Field, Path, parse_quote};

pub fn expand(mut input: DeriveInput) -> Result<TokenStream, Error> {
    let mut krate: Path = parse_quote!(::dsplit);
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("plain")) {
        attribute.parse_nested_meta(|meta| match meta.path.is_ident("crate") {
            true => meta.value()?.parse().map(|path| krate = path),
            false => Err(meta.error("expected `crate = path`")),
        })?;
    }
    let fields: Vec<&Field> = match &input.data {
        Data::Struct(data) => data.fields.iter().collect(),
        Data::Enum(data) => data.variants.iter().flat_map(|variant| &variant.fields).collect(),
        Data::Union(data) => data.fields.named.iter().collect(),
    };
    for Field { ty, .. } in fields {
        input.generics.make_where_clause().predicates.push(parse_quote!(#ty: #krate::Plain));
    }
    let (name, (parameters, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    Ok(quote! {
        // SAFETY: all that it holds is plain.
        unsafe impl #parameters #krate::Plain for #name #arguments #bounds {}
    })
}
