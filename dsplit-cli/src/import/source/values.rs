//! The constants that source code can spell: numbers, arithmetic, casts, earlier names, and lists of those.

use super::tokens::{Kind, Token};
use crate::import::cells::Cell;
use dsplit_core::diagnostic::Span;
use dsplit_core::limits::{NESTING, STAGES};
use std::collections::HashMap;

/// The longest formula that is kept. Names that are put in for each other can double it again and again.
const LONGEST: usize = 2000;

#[derive(Clone, Debug)]
pub enum Value {
    /// Its formula, and about what that comes to.
    Number(Cell, f64),
    List(Vec<Value>),
}

/// The values so far, by their names and any indices.
pub type Names = HashMap<(String, Vec<usize>), Value>;

impl Value {
    pub fn number(text: String, span: Span, size: f64) -> Option<Self> {
        (text.len() <= LONGEST && size.is_finite())
            .then_some(Self::Number(Cell { text, span }, size))
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Number(..) => 1,
            Self::List(items) => items.iter().map(Self::count).sum(),
        }
    }

    /// Applies an operator, entry by entry.
    fn with(&self, operator: &str, other: &Self) -> Option<Self> {
        let each = |items: &mut dyn Iterator<Item = Option<Self>>| {
            items.collect::<Option<_>>().map(Self::List)
        };
        match (self, other) {
            (Self::Number(x, a), Self::Number(y, b)) => {
                let size = match operator {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    _ => a.powf(*b),
                };
                let left = enclosed(&x.text, operator != "^");
                Self::number(
                    format!("{left}{operator}{}", enclosed(&y.text, false)),
                    Span::new(x.span.start, y.span.end.max(x.span.end)),
                    size,
                )
            }
            (Self::List(x), Self::List(y)) if x.len() == y.len() => {
                each(&mut x.iter().zip(y).map(|(x, y)| x.with(operator, y)))
            }
            (Self::List(x), Self::Number(..)) => {
                each(&mut x.iter().map(|x| x.with(operator, other)))
            }
            (Self::Number(..), Self::List(y)) => {
                each(&mut y.iter().map(|y| self.with(operator, y)))
            }
            _ => None,
        }
    }

    fn negated(&self) -> Option<Self> {
        match self {
            Self::Number(x, size) => {
                Self::number(format!("-{}", enclosed(&x.text, false)), x.span, -size)
            }
            Self::List(items) => {
                items.iter().map(Self::negated).collect::<Option<_>>().map(Self::List)
            }
        }
    }
}

/// A formula in brackets, unless it is a plain number. That may have a sign if it is `leading`.
fn enclosed(text: &str, leading: bool) -> String {
    if text.parse::<f64>().is_ok() && (leading || !text.starts_with('-')) {
        text.into()
    } else {
        format!("({text})")
    }
}

/// Reads values from the front of some tokens.
#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub rest: &'a [Token],
    names: &'a Names,
    depth: usize,
    /// Whether a space may part two entries, as in MATLAB's and Julia's square brackets.
    spacing: bool,
    /// Whether a slash ends the list, as in Fortran's `DATA`.
    pub data: bool,
}

impl<'a> Parser<'a> {
    pub fn new(rest: &'a [Token], names: &'a Names) -> Self {
        Self { rest, names, depth: 0, spacing: false, data: false }
    }

    pub fn mark(&self) -> &'static str {
        if let Some(Token { kind: Kind::Mark(mark), .. }) = self.rest.first() { mark } else { "" }
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let found = self.mark() == mark;
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    pub fn word(&mut self) -> Option<&'a str> {
        let [Token { kind: Kind::Word(word), .. }, rest @ ..] = self.rest else { return None };
        self.rest = rest;
        Some(word)
    }

    pub fn newlines(&mut self) -> bool {
        let count = self.rest.iter().take_while(|token| token.kind == Kind::Newline).count();
        self.rest = &self.rest[count..];
        count > 0
    }

    /// Passes over what brackets hold, up to one of these marks or to a bracket that closes. It gives up on a long stretch.
    pub fn skip_to(&mut self, marks: &[&str]) -> Option<()> {
        let mut depth = 0;
        for _ in 0..64 {
            match self.mark() {
                mark if depth == 0
                    && (marks.contains(&mark) || [")", "]", "}", "/)"].contains(&mark)) =>
                {
                    return Some(());
                }
                "(" | "[" | "{" | "(/" => depth += 1,
                ")" | "]" | "}" | "/)" => depth -= 1,
                _ => {}
            }
            self.rest = self.rest.get(1..)?;
        }
        None
    }

    /// Whole numbers in any brackets. `None` stands for a range, or for anything else.
    pub fn indices(&mut self) -> Option<Vec<Option<usize>>> {
        let mut indices = Vec::new();
        while self.eat("[") || self.eat("(") {
            loop {
                let start = self.rest;
                self.skip_to(&[","])?;
                indices.push(match &start[..start.len() - self.rest.len()] {
                    [Token { kind: Kind::Number(digits), .. }] => digits.parse().ok(),
                    _ => None,
                });
                if !self.eat(",") {
                    break;
                }
            }
            (self.eat("]") || self.eat(")")).then_some(())?;
        }
        Some(indices)
    }

    pub fn sum(&mut self) -> Option<Value> {
        self.chain(&["+", "-"], |parser| parser.chain(&["*", "/", "//"], Self::signed))
    }

    fn chain(
        &mut self,
        operators: &[&str],
        operand: impl Fn(&mut Self) -> Option<Value>,
    ) -> Option<Value> {
        let mut value = operand(self)?;
        loop {
            let mut next = *self;
            if self.depth > 0 {
                next.newlines();
            }
            // MATLAB's operators on each entry start with a point.
            next.eat(".");
            let operator = next.mark();
            let is_sign = self.spacing
                && matches!(next.rest, [sign, after, ..] if sign.spaced && !after.spaced)
                && "+-".contains(operator);
            if !operators.contains(&operator)
                || is_sign
                || (self.data && operator != "-" && operator != "+")
            {
                return Some(value);
            }
            self.rest = &next.rest[1..];
            self.newlines();
            value = value.with(&operator[..1], &operand(self)?)?;
        }
    }

    /// All recursion passes here.
    fn signed(&mut self) -> Option<Value> {
        let mut inner = Self { depth: self.depth + 1, ..*self };
        let value = match () {
            () if self.depth > NESTING => return None,
            () if inner.eat("-") => inner.signed()?.negated()?,
            () if inner.eat("+") => inner.signed()?,
            () => {
                let base = inner.atom()?;
                inner.suffixes();
                if inner.eat("^") || inner.eat("**") {
                    base.with("^", &inner.signed()?)?
                } else {
                    base
                }
            }
        };
        self.rest = inner.rest;
        Some(value)
    }

    /// Passes over `as f64` and `.unwrap()`.
    fn suffixes(&mut self) {
        let mut next = *self;
        let is_cast = next.word() == Some("as") && next.word().is_some();
        if !is_cast {
            next = *self;
        }
        if is_cast || (next.eat(".") && next.word().is_some() && next.indices().is_some()) {
            self.rest = next.rest;
        }
    }

    fn atom(&mut self) -> Option<Value> {
        let (Token { kind, span, .. }, rest) = self.rest.split_first()?;
        self.rest = rest;
        match kind {
            Kind::Number(text) => Value::number(text.clone(), *span, text.parse().ok()?),
            Kind::Word(word) => self.named(word, *span),
            Kind::Mark("[") => self.list("]").map(Value::List),
            Kind::Mark("{") => self.list("}").map(Value::List),
            Kind::Mark("(/") => self.list("/)").map(Value::List),
            Kind::Mark("(") => {
                let mut cast = *self;
                if cast
                    .word()
                    .is_some_and(|word| !self.names.contains_key(&(word.into(), Vec::new())))
                    && {
                        cast.word();
                        cast.eat(")")
                    }
                {
                    self.rest = cast.rest;
                    return self.signed();
                }
                let start = self.rest;
                let mut items = self.list(")")?;
                // Python's tuple of one ends in a comma.
                let is_tuple = start[..start.len() - self.rest.len() - 1]
                    .last()
                    .is_some_and(|token| token.kind == Kind::Mark(","));
                if items.len() == 1 && !is_tuple { items.pop() } else { Some(Value::List(items)) }
            }
            _ => None,
        }
    }

    /// The entries up to a closing mark, or the rows of them.
    pub fn list(&mut self, close: &str) -> Option<Vec<Value>> {
        let mut inner = Self { spacing: close == "]", ..*self };
        let (mut rows, mut parted, mut broken) = (vec![Vec::new()], true, false);
        loop {
            broken |= inner.newlines() && !parted && close == "]";
            match () {
                () if inner.eat(close) => break,
                () if inner.eat(";") => broken = true,
                () if inner.eat(",") => (parted, broken) = (true, false),
                () => {
                    let value = inner.sum()?;
                    if core::mem::take(&mut broken) {
                        rows.push(Vec::new());
                    }
                    // `3*0.0` is three zeros.
                    let (count, value) = match value {
                        Value::Number(_, count) if inner.data && inner.eat("*") => {
                            ((count as usize).min(STAGES * STAGES), inner.sum()?)
                        }
                        value => (1, value),
                    };
                    let row = rows.last_mut()?;
                    row.extend(std::iter::repeat_n(value, count));
                    (row.len() <= STAGES * STAGES).then(|| parted = false)?;
                }
            }
        }
        self.rest = inner.rest;
        Some(if rows.iter().all(|row| row.len() < 2) || rows.len() == 1 {
            rows.concat()
        } else {
            rows.into_iter().map(Value::List).collect()
        })
    }

    /// An earlier name, or a function, a cast or a type.
    fn named(&mut self, mut word: &'a str, span: Span) -> Option<Value> {
        let mut next = *self;
        while (next.eat(".") || next.eat("::") || next.eat("->"))
            && let Some(last) = next.word()
        {
            (word, self.rest) = (last, next.rest);
        }
        let (mut indexed, zero_based) = (*self, self.mark() == "[");
        let indices =
            indexed.indices().and_then(|indices| indices.into_iter().collect::<Option<Vec<_>>>());
        let entry = indices.and_then(|indices| {
            let whole = || {
                let list = self.names.get(&(word.into(), Vec::new()))?;
                indices.iter().try_fold(list, |value, index| match value {
                    Value::List(items) => items.get(index.checked_sub(usize::from(!zero_based))?),
                    Value::Number(..) => None,
                })
            };
            self.names.get(&(word.into(), indices.clone())).or_else(whole)
        });
        if let Some(value) = entry.filter(|value| value.count() <= STAGES + 1) {
            self.rest = indexed.rest;
            return Some(value.clone());
        }
        // The arguments of a template.
        if self.mark() == "<"
            && self.rest.iter().take(12).any(|token| token.kind == Kind::Mark(">"))
        {
            self.skip_to(&[">"])?;
            self.eat(">");
        }
        let mut typed = *self;
        if typed.eat("{") && typed.skip_to(&[]).is_some() && typed.eat("}") && typed.mark() == "(" {
            self.rest = typed.rest;
        }
        if !self.eat("(") {
            // `big"0.5"`, `Float64[..]` and `vec![..]`.
            let follows = matches!(
                self.rest.first()?,
                Token { kind: Kind::Number(_) | Kind::Mark("[" | "{"), .. }
            );
            return if follows { self.atom() } else { None };
        }
        let constant = |text: &str| Value::number(text.into(), span, text.parse().ok()?);
        match (word, &self.arguments()?[..]) {
            ("zero", _) => constant("0"),
            ("one", _) => constant("1"),
            ("sqrt" | "dsqrt" | "sqrtl" | "sqrtf", [Value::Number(x, size)]) => {
                Value::number(format!("sqrt({})", x.text), span, size.sqrt())
            }
            ("cbrt", [Value::Number(x, size)]) => {
                Value::number(format!("cbrt({})", x.text), span, size.cbrt())
            }
            ("pow" | "powl", [x, y]) => x.with("^", y),
            ("rational" | "fraction", [x, y]) => x.with("/", y),
            (
                "zeros" | "ones" | "empty" | "size" | "len" | "length" | "range" | "sum" | "exp"
                | "log" | "abs",
                _,
            )
            | (_, []) => None,
            ("real" | "reshape", [x, ..]) | (_, [x]) => Some(x.clone()),
            (_, all) => Some(Value::List(all.to_vec())),
        }
    }

    /// The arguments that are constants. The others are types and options.
    fn arguments(&mut self) -> Option<Vec<Value>> {
        let (mut inner, mut values) = (Self { spacing: false, data: false, ..*self }, Vec::new());
        loop {
            inner.newlines();
            if inner.eat(")") {
                self.rest = inner.rest;
                return Some(values);
            }
            let mut next = inner;
            let is_option = next.word().is_some() && next.eat("=");
            next = inner;
            match (!is_option).then(|| next.sum()).flatten() {
                Some(value) => {
                    values.push(value);
                    inner.rest = next.rest;
                }
                None => {
                    let start = inner.rest;
                    inner.word()?;
                    inner.skip_to(&[","])?;
                    // An option may hold a table of its own, which is read as an assignment.
                    start[..start.len() - inner.rest.len()]
                        .iter()
                        .all(|token| !matches!(token.kind, Kind::Number(_)))
                        .then_some(())?;
                }
            }
            inner.newlines();
            (inner.eat(",") || inner.mark() == ")").then_some(())?;
        }
    }
}
