//! `#[kernel]`: what turns the code for one cell into a straight line, which a loop over cells can then vectorise.
//!
//! The optimiser gives up on a loop that holds a call or another loop, and it inlines and unrolls only what is small.

mod unroll;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, Item, Path, Token, parse_quote};

struct Straighten {
    /// The path of the `dsplit` crate.
    krate: Path,
    /// Those that have been unrolled, so that each has labels of its own.
    loops: usize,
}

/// Forces a function inline, unless its author has chosen.
fn inline(attributes: &mut Vec<Attribute>) {
    let chosen = ["inline", "cold", "target_feature", "no_mangle", "unsafe", "test"];
    if !attributes.iter().any(|own| chosen.iter().any(|name| own.path().is_ident(name))) {
        attributes.push(parse_quote!(#[inline(always)]));
    }
}

/// Whether it is `array::from_fn`, under its whole path or its last part.
fn is_from_fn(function: &Expr) -> bool {
    let Expr::Path(path) = function else { return false };
    let mut names = path.path.segments.iter().rev();
    names.next().is_some_and(|last| last.ident == "from_fn" && last.arguments.is_none())
        && names.next().is_none_or(|module| module.ident == "array")
        && path.qself.is_none()
}

fn has_one_input(closure: Option<&Expr>) -> bool {
    matches!(closure, Some(Expr::Closure(closure)) if closure.inputs.len() == 1)
}

impl Straighten {
    /// The library's loops over a few items, as straight lines. Their closures are still to be visited.
    fn library_loop(&self, expr: &Expr) -> Option<Expr> {
        let krate = &self.krate;
        match expr {
            Expr::Call(call)
                if call.args.len() == 1
                    && is_from_fn(&call.func)
                    && has_one_input(call.args.first()) =>
            {
                let (function, closure) = (&call.func, &call.args);
                // The first branch keeps an import in use.
                Some(
                    parse_quote!((if false { #function(#krate::__private::unrolled::never) } else { #krate::__private::unrolled::array(#closure) })),
                )
            }
            Expr::MethodCall(call)
                if call.method == "map"
                    && call.turbofish.is_none()
                    && matches!(*call.receiver, Expr::Array(_)) =>
            {
                let (items, closure) = (&call.receiver, &call.args);
                Some(parse_quote!(#krate::__private::unrolled::map(#items, #closure)))
            }
            // `(0..3).map(..).sum()` takes all its terms, so they can be made first.
            Expr::MethodCall(last)
                if ["sum", "product", "fold"].iter().any(|name| last.method == name) =>
            {
                let Expr::MethodCall(map) = &*last.receiver else { return None };
                let items = unroll::items(&map.receiver).filter(|_| map.method == "map")?;
                let (closure, mut last) = (&map.args, last.clone());
                last.receiver = parse_quote!(::core::iter::IntoIterator::into_iter(#krate::__private::unrolled::map([#(#items),*], #closure)));
                Some(Expr::MethodCall(last))
            }
            _ => None,
        }
    }
}

impl VisitMut for Straighten {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some(straight) = self.library_loop(expr) {
            *expr = straight;
        }
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            // The last expression of a block is one of the few places that take an attribute.
            Expr::Closure(closure) if closure.asyncness.is_none() => {
                inline(&mut closure.attrs);
                *expr = Expr::Verbatim(quote!({ #closure }));
            }
            Expr::ForLoop(each) => {
                self.loops += 1;
                if let Some(straight) = unroll::unrolled(each, self.loops) {
                    *expr = straight;
                }
            }
            _ => {}
        }
    }

    fn visit_item_fn_mut(&mut self, function: &mut syn::ItemFn) {
        inline(&mut function.attrs);
        visit_mut::visit_item_fn_mut(self, function);
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut syn::ImplItemFn) {
        inline(&mut function.attrs);
        visit_mut::visit_impl_item_fn_mut(self, function);
    }
}

pub fn expand(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let krate = |input: ParseStream<'_>| {
        if input.is_empty() {
            return Ok(parse_quote!(::dsplit));
        }
        let word = input.parse::<Token![crate]>().and_then(|_| input.parse::<Token![=]>());
        word.map_err(|error| syn::Error::new(error.span(), "the only argument is `crate = path`"))?;
        input.parse()
    };
    let (krate, mut item) = (krate.parse2(arguments)?, syn::parse2::<Item>(item)?);
    if !matches!(
        item,
        Item::Fn(_) | Item::Impl(_) | Item::Mod(syn::ItemMod { content: Some(_), .. })
    ) {
        let message = "`#[kernel]` goes on a function, an `impl`, or a module in braces";
        return Err(syn::Error::new_spanned(item, message));
    }
    Straighten { krate, loops: 0 }.visit_item_mut(&mut item);
    Ok(item.into_token_stream())
}
