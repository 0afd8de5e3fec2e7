//! Whether copies of a loop's body mean what the body did.
//!
//! They do not if it defines something: each copy would have its own `static`, its own type, or its own type of closure.
//! A macro may define anything, and may hide a jump. So a body has to be made of what is known to be harmless.

use super::{library, unroll::mentions};
use proc_macro2::Ident;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprForLoop, Item, Label, Local, Pat};

struct Survey<'a> {
    own: Option<&'a Label>,
    /// Whether a bare `from_fn` may be the standard library's.
    bare: bool,
    sound: bool,
    /// The names that closures are bound to, and the name in each call of a plain name.
    bound: Vec<Ident>,
    called: Vec<Ident>,
}

impl Survey<'_> {
    /// Visits what may be a closure, in a place that its type does not leave.
    fn consumed(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Closure(closure) => self.visit_expr_closure_mut(closure),
            other => self.visit_expr_mut(other),
        }
    }

    /// Visits calls whose value is used up at once, so that no closure among their arguments outlives them.
    fn spent(&mut self, expr: &mut Expr) {
        match expr {
            Expr::MethodCall(call) => {
                self.spent(&mut call.receiver);
                call.args.iter_mut().for_each(|argument| self.consumed(argument));
            }
            Expr::Call(call) => {
                self.callee(&mut call.func);
                call.args.iter_mut().for_each(|argument| self.spent(argument));
            }
            Expr::Binary(both) => {
                [&mut both.left, &mut both.right].into_iter().for_each(|e| self.spent(e))
            }
            Expr::Paren(inner) => self.spent(&mut inner.expr),
            other => self.consumed(other),
        }
    }

    fn callee(&mut self, function: &mut Expr) {
        if let Expr::Path(path) = function {
            self.called.extend(path.path.get_ident().cloned());
        }
        self.visit_expr_mut(function);
    }
}

impl VisitMut for Survey<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let is_library = library::straight(expr, &syn::parse_quote!(dsplit), self.bare).is_some();
        match expr {
            Expr::Closure(_) | Expr::Async(_) | Expr::Const(_) | Expr::Verbatim(_) => {
                self.sound = false
            }
            Expr::Call(call) if is_library => call.args.iter_mut().for_each(|e| self.consumed(e)),
            Expr::MethodCall(_) if is_library => self.spent(expr),
            Expr::Call(call) => {
                self.callee(&mut call.func);
                call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            Expr::Binary(update)
                if matches!(update.op, BinOp::AddAssign(_) | BinOp::SubAssign(_)) =>
            {
                self.visit_expr_mut(&mut update.left);
                self.spent(&mut update.right);
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_local_mut(&mut self, local: &mut Local) {
        match (&local.pat, &mut local.init) {
            (Pat::Ident(name), Some(init)) if matches!(*init.expr, Expr::Closure(_)) => {
                self.bound.push(name.ident.clone());
                self.consumed(&mut init.expr);
            }
            // Only an array's `map` gives an array, and that holds no closure.
            (Pat::Slice(_), Some(init))
                if init.diverge.is_none()
                    && matches!(&*init.expr, Expr::MethodCall(call) if call.method == "map") =>
            {
                self.spent(&mut init.expr);
                self.visit_pat_mut(&mut local.pat);
            }
            _ => visit_mut::visit_local_mut(self, local),
        }
    }

    fn visit_label_mut(&mut self, label: &mut Label) {
        self.sound &= self.own.is_none_or(|own| own.name.ident != label.name.ident);
    }

    fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
        self.sound = false;
    }

    fn visit_item_mut(&mut self, item: &mut Item) {
        self.sound &= matches!(item, Item::Use(_));
    }
}

/// Whether this loop's body can be copied. `bare` says whether a bare `from_fn` may be the standard library's.
pub fn are_equal(each: &mut ExprForLoop, bare: bool) -> bool {
    let own = each.label.as_ref();
    let mut survey = Survey { own, bare, sound: true, bound: Vec::new(), called: Vec::new() };
    survey.visit_pat_mut(&mut each.pat);
    survey.visit_block_mut(&mut each.body);
    // A closure that is only called goes nowhere.
    let is_only_called = |name: &Ident| {
        let uses = survey.bound.iter().chain(&survey.called).filter(|other| *other == name).count();
        mentions(each.body.to_token_stream(), &[&name.to_string()]) == uses
    };
    survey.sound && survey.bound.iter().all(is_only_called)
}
