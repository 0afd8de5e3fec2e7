//! `#[derive(Element)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Path, parse_quote};

pub fn expand(input: DeriveInput) -> Result<TokenStream, Error> {
    let name = &input.ident;
    let refuse = |message: &str| Err(Error::new(name.span(), message));
    let fields = match &input.data {
        Data::Struct(data) if !data.fields.is_empty() => &data.fields,
        _ => return refuse("`Element` can only be derived for a struct with at least one field"),
    };
    let (mut krate, mut ordered): (Path, _) = (parse_quote!(::dsplit), false);
    for attribute in &input.attrs {
        if attribute.path().is_ident("repr") {
            ordered = attribute.parse_args::<syn::Ident>().is_ok_and(|word| word == "C");
            if !ordered {
                return refuse(
                    "an `Element` must lie as an array of its fields would\nhelp: give it `#[repr(C)]` alone",
                );
            }
        } else if attribute.path().is_ident("element") {
            attribute.parse_nested_meta(|meta| match meta.path.is_ident("crate") {
                true => meta.value()?.parse().map(|path| krate = path),
                false => Err(meta.error("expected `crate = path`")),
            })?;
        }
    }
    if !ordered {
        return refuse(
            "the fields of an `Element` must lie in the order written\nhelp: add `#[repr(C)]`",
        );
    }

    let (types, members): (Vec<_>, Vec<_>) =
        (fields.iter().map(|field| &field.ty).collect(), fields.members().collect());
    let (element, first) = (quote!(#krate::Element<__T>), types[0]);
    let counts: Vec<_> = types.iter().map(|ty| quote!(<#ty as #element>::FIELDS)).collect();
    let starts: Vec<_> = (0..types.len())
        .map(|k| {
            let before = &counts[..k];
            quote!((0 #(+ #before)*))
        })
        .collect();

    // The struct is a scalar of whatever its first member is a scalar of.
    let (mut timed, mut sealed) = (input.generics.clone(), input.generics.clone());
    sealed.params.push(parse_quote!(__R));
    sealed
        .make_where_clause()
        .predicates
        .push(parse_quote!(#first: #krate::__private::Scalar<__R>));
    timed.params.push(parse_quote!(__T: #krate::Time));
    let bounds = &mut timed.make_where_clause().predicates;
    bounds.push(parse_quote!(Self: ::core::marker::Copy + 'static));
    bounds.push(parse_quote!(#first: #element));
    for ty in types.iter().filter(|ty| quote!(#ty).to_string() != quote!(#first).to_string()) {
        bounds.push(parse_quote!(#ty: #krate::Element<__T, Number = <#first as #element>::Number>));
    }
    let ((timed, _, time_bounds), (sealed, _, seal_bounds)) =
        (timed.split_for_impl(), sealed.split_for_impl());
    let arguments = input.generics.split_for_impl().1;
    Ok(quote! {
        impl #sealed #krate::__private::Scalar<__R> for #name #arguments #seal_bounds {}

        // SAFETY: the struct is `repr(C)`, and all its members are made of one type of number, so it has no padding.
        unsafe impl #timed #krate::__private::Packed<__T> for #name #arguments #time_bounds {}

        impl #timed #element for #name #arguments #time_bounds {
            type Number = <#first as #element>::Number;
            const FIELDS: usize = 0 #(+ #counts)*;

            #[inline(always)]
            fn field(&self, k: usize) -> Self::Number {
                #(if k < #starts + #counts { return <#types as #element>::field(&self.#members, k - #starts); })*
                <Self::Number as #element>::nought()
            }

            #[inline(always)]
            fn from_fields(field: impl Fn(usize) -> Self::Number) -> Self {
                Self { #(#members: <#types as #element>::from_fields(|k| field(#starts + k))),* }
            }
        }
    })
}
