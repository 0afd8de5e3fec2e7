//! `#[kernel]`: what turns the code for one cell into a straight line, which a loop over cells can then vectorise.
//!
//! The optimiser gives up on a loop that holds a call or another loop, and it inlines and unrolls only what is small.
//! Nothing is rewritten unless the result is known to mean the same.

mod copies;
mod library;
mod unroll;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, Item, Label, Path, Token, parse_quote};

struct Straighten {
    /// The path of the `dsplit` crate.
    krate: Path,
    /// The loops that have been unrolled so far, so that each has labels of its own.
    loops: usize,
    /// The labels around what is being visited.
    labels: Vec<Ident>,
    /// Whether a bare `from_fn` may be the standard library's.
    bare: bool,
}

/// Forces a function inline, unless its author has chosen.
fn inline(attributes: &mut Vec<Attribute>) {
    let chosen = [
        "inline",
        "cold",
        "target_feature",
        "no_mangle",
        "export_name",
        "unsafe",
        "cfg_attr",
        "test",
    ];
    if !attributes.iter().any(|own| chosen.iter().any(|name| own.path().is_ident(name))) {
        attributes.push(parse_quote!(#[inline(always)]));
    }
}

/// Finds whether the name `from_fn` is ever given to a variable or a function.
struct Rebinds(bool);

impl VisitMut for Rebinds {
    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.0 |= pattern.ident == "from_fn";
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        self.0 |= signature.ident == "from_fn";
        visit_mut::visit_signature_mut(self, signature);
    }
}

impl Straighten {
    /// Visits an argument of a call. A closure there stays bare, since the compiler infers its types after those of the other arguments.
    fn argument(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Closure(closure) if closure.asyncness.is_none() => {
                self.visit_expr_closure_mut(closure);
                inline(&mut closure.attrs);
            }
            _ => self.visit_expr_mut(expr),
        }
    }

    /// Visits the value of a constant, of which only a closure runs later.
    fn constant(&mut self, expr: &mut Expr) {
        if let Expr::Closure(_) = expr {
            self.visit_expr_mut(expr);
        }
    }

    /// Visits what has this label, if any.
    fn labelled(&mut self, label: Option<Label>, expr: &mut Expr) {
        let outer = self.labels.len();
        self.labels.extend(label.map(|label| label.name.ident));
        visit_mut::visit_expr_mut(self, expr);
        self.labels.truncate(outer);
    }
}

impl VisitMut for Straighten {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some(straight) = library::straight(expr, &self.krate, self.bare) {
            *expr = straight;
        }
        match expr {
            Expr::Call(call) => {
                self.visit_expr_mut(&mut call.func);
                call.args.iter_mut().for_each(|argument| self.argument(argument));
            }
            Expr::MethodCall(call) => {
                self.visit_expr_mut(&mut call.receiver);
                call.args.iter_mut().for_each(|argument| self.argument(argument));
            }
            // The last expression of a block is one of the few other places that take an attribute.
            Expr::Closure(closure) if closure.asyncness.is_none() => {
                self.argument(expr);
                *expr = Expr::Verbatim(quote!({ #expr }));
            }
            Expr::ForLoop(each) => {
                // Two labels that look alike may be different ones, if a macro has made either.
                let label = each.label.clone();
                let is_unique =
                    label.as_ref().is_none_or(|own| !self.labels.contains(&own.name.ident));
                let can_copy = is_unique && copies::are_equal(each, self.bare);
                self.labelled(label, expr);
                self.loops += 1;
                if let (true, Expr::ForLoop(each)) = (can_copy, &*expr)
                    && let Some(straight) = unroll::unrolled(each, self.loops)
                {
                    *expr = straight;
                }
            }
            Expr::While(syn::ExprWhile { label, .. })
            | Expr::Loop(syn::ExprLoop { label, .. })
            | Expr::Block(syn::ExprBlock { label, .. }) => self.labelled(label.clone(), expr),
            // What is worked out at compile time cannot call what stands in for the library's loops.
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_item_const_mut(&mut self, item: &mut syn::ItemConst) {
        self.constant(&mut item.expr);
    }

    fn visit_item_static_mut(&mut self, item: &mut syn::ItemStatic) {
        self.constant(&mut item.expr);
    }

    fn visit_impl_item_const_mut(&mut self, item: &mut syn::ImplItemConst) {
        self.constant(&mut item.expr);
    }

    fn visit_item_fn_mut(&mut self, function: &mut syn::ItemFn) {
        inline(&mut function.attrs);
        if function.sig.constness.is_none() {
            visit_mut::visit_item_fn_mut(self, function);
        }
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut syn::ImplItemFn) {
        inline(&mut function.attrs);
        if function.sig.constness.is_none() {
            visit_mut::visit_impl_item_fn_mut(self, function);
        }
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
    let mut rebinds = Rebinds(false);
    rebinds.visit_item_mut(&mut item);
    Straighten { krate, loops: 0, labels: Vec::new(), bare: !rebinds.0 }.visit_item_mut(&mut item);
    Ok(item.into_token_stream())
}
