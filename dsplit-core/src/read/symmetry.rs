//! Relations such as `a_{8-i} = a_i`, and their shorthands.

use super::expression::Expression;
use super::{Data, Flaw, Value, literal};
use crate::diagnostic::{Diagnostic, Span, quoted};
use crate::limits;
use crate::name::{Kind, List};

/// An entry whose index is `offset + slope*i`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub list: List,
    pub offset: i64,
    pub slope: i64,
}

/// What the left side of a relation equals.
#[derive(Clone, Debug)]
pub(crate) enum Side {
    Entry(Pattern),
    Constant(Expression),
}

/// One equation of `symmetry`.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub span: Span,
    pub text: String,
    pub left: Pattern,
    pub right: Side,
}

pub(super) fn read(
    value: &Value,
    kind: Kind,
    stages: usize,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Relation> {
    let items = match &value.data {
        Data::List(items) => items.as_slice(),
        _ => std::slice::from_ref(value),
    };
    if items.len() > 2 * limits::STAGES {
        errors.push(Diagnostic::new(
            value.span,
            format!("`symmetry` has more than the limit of {} relations", 2 * limits::STAGES),
            "use the index `i`",
        ));
        return Vec::new();
    }
    let mut relations = Vec::new();
    for item in items {
        let text = item.text().map_or_else(|| item.describe(), literal::normalise);
        let parsed = spell_out(&text, kind).and_then(|texts| {
            texts
                .iter()
                .map(|text| relation(text, item.span, kind, stages))
                .collect::<Result<Vec<_>, _>>()
        });
        match parsed {
            Ok(parsed) => relations.extend(parsed),
            Err(flaw) => errors.push(flaw.at(item.span)),
        }
    }
    relations
}

fn spell_out(text: &str, kind: Kind) -> Result<Vec<&str>, Flaw> {
    Ok(match (text, kind) {
        ("aba", Kind::Splitting) => vec!["b_s = 0", "a_{s+1-i} = a_i", "b_{s-i} = b_i"],
        ("bab", Kind::Splitting) => vec!["a_1 = 0", "a_{s+2-i} = a_i", "b_{s+1-i} = b_i"],
        ("palindrome", Kind::Composition) => vec!["w_{s+1-i} = w_i"],
        _ if text.contains('=') => vec![text],
        _ => {
            return Err(Flaw::new(
                format!("{} is not a symmetry of a {} scheme", quoted(text), kind.word()),
                "write \"aba\" or \"bab\" for a splitting, \"palindrome\" for a composition, or relations such as \"a_{8-i} = a_i\"",
            ));
        }
    })
}

fn relation(text: &str, span: Span, kind: Kind, stages: usize) -> Result<Relation, Flaw> {
    let malformed = || {
        Flaw::new(
            format!("cannot read the relation {}", quoted(text)),
            "equate an entry of one of this scheme's lists with another or with a number: \"a_{8-i} = a_i\", \"b_7 = 0\"",
        )
    };
    let (left, right) = text.split_once('=').ok_or_else(malformed)?;
    let entry = |side: &str| {
        pattern(&side.replace(' ', ""), stages)
            .filter(|p| kind.lists().contains(&p.list) && !kind.is_matrix(p.list))
    };
    let left = entry(left).ok_or_else(malformed)?;
    let right = match entry(right) {
        Some(pattern) => Side::Entry(pattern),
        None => Side::Constant(Expression::parse(right, kind).map_err(|_| malformed())?),
    };
    Ok(Relation { span, text: text.into(), left, right })
}

fn pattern(text: &str, stages: usize) -> Option<Pattern> {
    let (list, rest) = List::strip(text)?;
    let rest = rest.strip_prefix('_').unwrap_or(rest);
    let inside = |(open, close): (char, char)| rest.strip_prefix(open)?.strip_suffix(close);
    // Without brackets, `a_8-i` would be a difference of values.
    let plain = Some(rest).filter(|rest| !rest.contains(['+', '-']));
    let index = [('{', '}'), ('<', '>'), ('[', ']'), ('(', ')')]
        .into_iter()
        .find_map(inside)
        .or(plain)?
        .replace('-', "+-");

    let mut pattern = Pattern { list, offset: 0, slope: 0 };
    for term in index.strip_prefix('+').unwrap_or(&index).split('+') {
        let (sign, term) = term.strip_prefix('-').map_or((1, term), |term| (-1, term));
        match term {
            "i" => pattern.slope += sign,
            "s" => pattern.offset += sign * stages as i64,
            number => pattern.offset += sign * i64::from(number.parse::<u32>().ok()?),
        }
    }
    Some(pattern)
}
