//! A `for` loop as copies of its body. The iterator stays, so the meaning does, and the optimiser works out each item.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprForLoop, Lifetime, Lit, RangeLimits, UnOp, parse_quote};

/// The most turns of a loop that is written out whole.
const LONGEST: usize = 32;
/// The turns that are written out where the count cannot be seen. Any more go through the loop.
const PEELED: usize = 8;
/// The most tokens that one loop may grow to.
const TOKENS: usize = 60_000;
/// A loop that names one of these is around kernels and not in one.
const OUTSIDE: [&str; 4] = ["rhs", "Simulation", "Ensemble", "Integrator"];

/// The value of a whole number, and its type's suffix.
fn whole(expr: &Expr) -> Option<(i128, &str)> {
    match expr {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => {
            Some((number.base10_parse().ok()?, number.suffix()))
        }
        Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), expr, .. }) => {
            whole(expr).map(|(value, suffix)| (-value, suffix))
        }
        Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
            whole(expr)
        }
        _ => None,
    }
}

/// The first number of a range with such ends, how many it has, and their suffix.
fn range(expr: &Expr) -> Option<(i128, usize, &str)> {
    match expr {
        Expr::Range(range) => {
            let ((start, first), (end, last)) =
                (whole(range.start.as_ref()?)?, whole(range.end.as_ref()?)?);
            let count = end
                .checked_sub(start)?
                .checked_add(matches!(range.limits, RangeLimits::Closed(_)).into())?;
            Some((start, count.try_into().ok()?, first.max(last)))
        }
        Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
            range(expr)
        }
        _ => None,
    }
}

/// The numbers of a short range.
pub fn items(expr: &Expr) -> Option<Vec<Literal>> {
    let (start, count, suffix) =
        range(expr).filter(|(_, count, _)| (1..=LONGEST).contains(count))?;
    (start..).take(count).map(|value| format!("{value}{suffix}").parse().ok()).collect()
}

fn size(tokens: TokenStream) -> usize {
    tokens
        .into_iter()
        .map(|token| if let TokenTree::Group(group) = token { 1 + size(group.stream()) } else { 1 })
        .sum()
}

/// How often some tokens name one of these words.
pub fn mentions(tokens: TokenStream, words: &[&str]) -> usize {
    let count = |token| match token {
        TokenTree::Group(group) => mentions(group.stream(), words),
        TokenTree::Ident(name) => words.iter().any(|word| name == word).into(),
        _ => 0,
    };
    tokens.into_iter().map(count).sum()
}

/// Turns a loop's `continue` and `break` into jumps to the end of one copy, and of all.
struct Jumps<'a> {
    own: Option<&'a Lifetime>,
    ends: [&'a Lifetime; 2],
    /// The inner loops that it is in.
    depth: usize,
    /// Whether there is a `continue`.
    continues: bool,
}

impl VisitMut for Jumps<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let is_own = |label: &Option<Lifetime>| match label {
            Some(label) => self.own.is_some_and(|own| own.ident == label.ident),
            None => self.depth == 0,
        };
        let [copy, all] = self.ends;
        match expr {
            Expr::Continue(jump) if is_own(&jump.label) => {
                (*expr, self.continues) = (parse_quote!(break #copy), true)
            }
            Expr::Break(jump) if is_own(&jump.label) => jump.label = Some(all.clone()),
            // What an inner loop runs over is worked out before that loop begins.
            Expr::ForLoop(inner) => {
                self.visit_expr_mut(&mut inner.expr);
                self.depth += 1;
                self.visit_block_mut(&mut inner.body);
                self.depth -= 1;
            }
            _ => {
                let inner = usize::from(matches!(expr, Expr::While(_) | Expr::Loop(_)));
                self.depth += inner;
                visit_mut::visit_expr_mut(self, expr);
                self.depth -= inner;
            }
        }
    }
}

/// The copies for the loop with this `number`, whose body [can be copied](super::copies), unless they would not pay.
pub fn unrolled(each: &ExprForLoop, number: usize) -> Option<Expr> {
    let ExprForLoop { attrs, label, pat, expr, body, .. } = each;
    let known = match &**expr {
        Expr::Array(array) => Some(array.elems.len()),
        other => range(other).map(|(_, count, _)| count),
    };
    let (copies, tokens) = (known.unwrap_or(PEELED), body.to_token_stream());
    if !(1..=LONGEST).contains(&copies)
        || !attrs.is_empty()
        || mentions(tokens.clone(), &OUTSIDE) > 0
        || copies * size(tokens) > TOKENS
    {
        return None;
    }
    let [copy, all] =
        ["copy", "all"].map(|name| Lifetime::new(&format!("'{name}{number}"), Span::mixed_site()));
    let own = label.as_ref().map(|label| &label.name);
    let (mut straight, mut jumps) =
        (body.clone(), Jumps { own, ends: [&copy, &all], depth: 0, continues: false });
    jumps.visit_block_mut(&mut straight);
    let (items, end) =
        (syn::Ident::new("items", Span::mixed_site()), jumps.continues.then(|| quote!(#copy:)));
    let once = quote! {
        match ::core::iter::Iterator::next(&mut #items) {
            ::core::option::Option::Some(#pat) => #end #straight,
            ::core::option::Option::None => break #all,
        }
    };
    let (copies, rest) = (
        std::iter::repeat_n(once, copies),
        known.is_none().then(|| quote!(#label for #pat in #items #body)),
    );
    // As a statement, it drops its temporaries where the loop did. A last copy can have code that the loop came back to.
    let whole = quote!({
        #[allow(unreachable_code, unused_assignments)]
        match ::core::iter::IntoIterator::into_iter(#expr) { mut #items => #all: { #(#copies)* #rest } };
    });
    syn::parse2(whole).ok()
}
