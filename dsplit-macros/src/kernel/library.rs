//! The standard library's loops over a few items, as straight lines.

use super::unroll;
use syn::{Expr, Path, parse_quote};

/// Whether it could be `array::from_fn`, under its whole path or, if that is allowed, its `bare` name.
fn may_be_from_fn(function: &Expr, bare: bool) -> bool {
    let Expr::Path(path) = function else { return false };
    let mut names = path.path.segments.iter().rev();
    names.next().is_some_and(|last| last.ident == "from_fn" && last.arguments.is_none())
        && names.next().map_or(bare, |module| module.ident == "array")
        && path.qself.is_none()
}

fn has_one_input(closure: Option<&Expr>) -> bool {
    matches!(closure, Some(Expr::Closure(closure)) if closure.inputs.len() == 1)
}

/// What stands for `expr`, if it is such a loop. Its closures are still to be visited.
pub fn straight(expr: &Expr, krate: &Path, bare: bool) -> Option<Expr> {
    let unrolled: Path = parse_quote!(#krate::__private::unrolled);
    match expr {
        // A name says nothing of what it stands for, so the compiler picks by the function's type.
        Expr::Call(call)
            if call.attrs.is_empty()
                && call.args.len() == 1
                && may_be_from_fn(&call.func, bare)
                && has_one_input(call.args.first()) =>
        {
            let (function, closure) = (&call.func, &call.args);
            Some(
                parse_quote!(#unrolled::Functions(#unrolled::Own(#function), #unrolled::from_fn).pick()(#closure)),
            )
        }
        Expr::MethodCall(call) if !call.attrs.is_empty() => None,
        // An array's own method comes before that of any trait.
        Expr::MethodCall(call) if is_map(call) && matches!(*call.receiver, Expr::Array(_)) => {
            let (items, closure) = (&call.receiver, &call.args);
            Some(parse_quote!(#unrolled::map(#items, #closure)))
        }
        Expr::MethodCall(last)
            if ["sum", "product", "fold"].iter().any(|name| last.method == name) =>
        {
            let Expr::MethodCall(map) = &*last.receiver else { return None };
            let items = unroll::items(&map.receiver).filter(|_| is_map(map))?;
            let (closure, mut last) = (&map.args, last.clone());
            last.receiver = parse_quote!(#unrolled::terms([#(#items),*], #closure));
            Some(Expr::MethodCall(last))
        }
        _ => None,
    }
}

fn is_map(call: &syn::ExprMethodCall) -> bool {
    call.method == "map" && call.turbofish.is_none() && call.args.len() == 1
}
