//! Decimal commas in a list, which JSON reads as twice as many integers.

use super::{Data, Value};
use crate::diagnostic::{Diagnostic, Span};

/// The first pair of entries that looks like one number with a decimal comma.
pub(crate) fn find(value: &Value) -> Option<Diagnostic> {
    match &value.data {
        Data::Object(members) => members.iter().find_map(|member| find(&member.value)),
        Data::List(items) => {
            items.windows(2).find_map(pair).or_else(|| items.iter().find_map(find))
        }
        _ => None,
    }
}

fn pair(items: &[Value]) -> Option<Diagnostic> {
    let [left, right] = items else { return None };
    let (Data::Bare(whole), Data::Bare(fraction)) = (&left.data, &right.data) else { return None };
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let units = whole.trim_start_matches(['-', '+', '−']);
    let mantissa = fraction.split(['e', 'E', 'd', 'D']).next()?;
    // `[1,0]` and `[0,1]` are ordinary lists, and so is anything with a space after the comma.
    let suspect = right.span.start == left.span.end + 1
        && digits(units)
        && units.len() == 1
        && digits(mantissa)
        && !matches!(mantissa, "0" | "1");
    suspect.then(|| {
        Diagnostic::new(
            Span::new(left.span.start, right.span.end),
            format!("`{whole},{fraction}` looks like a number with a decimal comma, but reads as two entries"),
            format!("write `{whole}.{fraction}`; if two entries are meant, put a space after the comma"),
        )
    })
}
