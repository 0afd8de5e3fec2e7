//! `#[derive(Vector)]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Error, Path, Type, parse_quote};

/// What is left of a type without the arrays around it.
fn item(ty: &mut Type) -> &mut Type {
    match ty {
        Type::Array(array) => item(&mut array.elem),
        Type::Group(group) => item(&mut group.elem),
        Type::Paren(paren) => item(&mut paren.elem),
        other => other,
    }
}

fn is_same(a: &impl ToTokens, b: &impl ToTokens) -> bool {
    a.to_token_stream().to_string() == b.to_token_stream().to_string()
}

pub fn expand(input: DeriveInput) -> Result<TokenStream, Error> {
    let name = &input.ident;
    let fields = match &input.data {
        Data::Struct(data) if !data.fields.is_empty() => &data.fields,
        _ => {
            return Err(Error::new(
                name.span(),
                "`Vector` can only be derived for a struct with at least one field",
            ));
        }
    };
    let (mut krate, mut element): (Path, Option<Type>) = (parse_quote!(::dsplit), None);
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("vector")) {
        attribute.parse_nested_meta(|meta| match () {
            () if meta.path.is_ident("crate") => meta.value()?.parse().map(|path| krate = path),
            () if meta.path.is_ident("element") => {
                meta.value()?.parse().map(|ty| element = Some(ty))
            }
            () => Err(meta.error("expected `element = Type` or `crate = path`")),
        })?;
    }
    let flat = quote!(#krate::__private::flat);

    // No trait can tell an arbitrary number from an array, so the type of the numbers is found by its name.
    let mut types: Vec<Type> = fields.iter().map(|field| field.ty.clone()).collect();
    let is_number = |ty: &Type| {
        input.generics.type_params().any(|parameter| is_same(ty, &parameter.ident))
            || is_same(ty, &quote!(f32))
            || is_same(ty, &quote!(f64))
    };
    let element = element.or_else(|| types.iter_mut().map(|ty| item(ty).clone()).find(is_number));
    let first = types[0].clone();
    let number = element.clone().unwrap_or_else(|| parse_quote!(<#first as #flat::Flat>::Number));
    let mut generics = input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    bounds.extend(
        element
            .iter()
            .map(|ty| -> syn::WherePredicate { parse_quote!(#ty: ::core::marker::Copy + 'static) }),
    );
    for ty in &mut types {
        match item(ty) {
            item if element.as_ref().is_some_and(|element| is_same(item, element)) => {
                *item = parse_quote!(#flat::One<#item>)
            }
            _ if element.is_none() && is_same(ty, &first) => {
                bounds.push(parse_quote!(#ty: #flat::Flat))
            }
            _ => bounds.push(parse_quote!(#ty: #flat::Flat<Number = #number>)),
        }
    }

    let members: Vec<_> = fields.members().collect();
    let counts: Vec<_> = types.iter().map(|ty| quote!(<#ty as #flat::Flat>::COUNT)).collect();
    let starts: Vec<_> =
        (0..types.len()).map(|k| &counts[..k]).map(|before| quote!((0 #(+ #before)*))).collect();
    let size = quote!(::core::mem::size_of::<Self::Number>());
    let (parameters, arguments, bounds) = generics.split_for_impl();
    Ok(quote! {
        // SAFETY: each field is `Flat` with these numbers, and `check` rules out any other byte.
        #[automatically_derived]
        unsafe impl #parameters #flat::Flat for #name #arguments #bounds {
            type Number = #number;
            const IN_ORDER: bool = {
                #flat::check::<Self>(0 #(+ ::core::mem::size_of::<#types>())*);
                true #(& <#types as #flat::Flat>::IN_ORDER & (::core::mem::offset_of!(Self, #members) == #starts * #size))*
            };

            #[inline(always)]
            fn place(__k: usize) -> usize {
                if !Self::IN_ORDER {
                    #(if __k < #starts + #counts {
                        return ::core::mem::offset_of!(Self, #members) / #size + <#types as #flat::Flat>::place(__k - #starts);
                    })*
                }
                __k
            }
        }

        #[automatically_derived]
        impl #parameters #krate::Vector for #name #arguments #bounds {
            type Element = #number;
            #flat::vector!();
        }
    })
}
