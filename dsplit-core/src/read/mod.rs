//! Stage one: from text to the scheme as it was written.

pub(crate) mod comma;
pub(crate) mod expression;
pub mod file;
pub mod json;
mod keys;
mod lists;
mod literal;
pub(crate) mod symmetry;

use crate::diagnostic::{Diagnostic, Span};
use crate::name::{Kind, List, Name};
use expression::Expression;
pub use json::{Data, Member, Value};
pub use keys::read;
use std::collections::BTreeMap;

/// Whether `text` is a number, or an expression that names no coefficient.
pub fn is_constant(text: &str) -> bool {
    Expression::parse(text, Kind::Butcher).is_ok_and(|e| e.names().next().is_none())
}

/// The value of such a text.
pub fn constant(text: &str) -> Option<crate::number::Number> {
    crate::expand::evaluate::evaluate(&Expression::parse(text, Kind::Butcher).ok()?, |_| None).ok()
}

/// What a file says about its scheme, apart from coefficients.
#[derive(Clone, Debug)]
pub struct Header {
    /// The family.
    pub kind: Kind,
    /// The claimed order.
    pub order: u32,
    /// The claimed order of the embedded method.
    pub order_embedded: Option<u32>,
    /// The gains of the step-size controller.
    pub pid: Option<[f64; 3]>,
    /// The largest residual allowed in an order condition.
    pub tolerance: f64,
    /// The scheme's name, as raw text.
    pub name: Option<String>,
    /// Its citation, as raw text.
    pub source: Option<String>,
    /// Remarks, as raw text.
    pub note: Option<String>,
}

/// A coefficient that stands in a list.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub span: Span,
    /// `None` if it could not be parsed, which has been reported.
    pub expression: Option<Expression>,
}

/// A scheme before symmetry and expressions are worked out.
#[derive(Clone, Debug)]
pub struct Written {
    pub(crate) header: Header,
    pub(crate) order_span: Span,
    pub(crate) stages: usize,
    pub(crate) lists: BTreeMap<List, Span>,
    pub(crate) entries: BTreeMap<Name, Entry>,
    pub(crate) relations: Vec<symmetry::Relation>,
}

impl Written {
    /// Where a coefficient stands or, if it is implied, where its list does.
    pub(crate) fn span(&self, name: Name) -> Span {
        self.entries.get(&name).map_or_else(|| self.list_span(name.list), |entry| entry.span)
    }

    /// Where a list stands or, if there is none, where the order does.
    pub(crate) fn list_span(&self, list: List) -> Span {
        self.lists.get(&list).copied().unwrap_or(self.order_span)
    }
}

/// A mistake whose place the caller knows.
#[derive(Clone, Debug)]
pub(crate) struct Flaw {
    message: String,
    help: String,
}

impl Flaw {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into() }
    }

    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(span, self.message, self.help)
    }

    /// The error as a diagnostic that names the coefficient.
    pub fn within(self, name: &str, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("in {name}: {}", self.message), self.help)
    }
}
