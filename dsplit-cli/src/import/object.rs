//! A table in another tool's JSON.

use dsplit_core::name::Kind;
use dsplit_core::read::{Data, Member, Value, is_constant, json};

/// An object that is no coefficient file.
pub struct Foreign {
    /// Its text with all but its numbers and their keys made blank, so that a title is not taken for a table. Each byte keeps its place.
    pub numbers: String,
    /// The one that it states.
    pub order: Option<u32>,
    /// Whether it names a kind, and so may be a coefficient file with a slip in that.
    pub has_kind: bool,
}

fn word<'a>(members: &'a [Member], key: &str) -> Option<&'a str> {
    members.iter().find(|member| member.key == key).and_then(|member| text(&member.value))
}

fn text(value: &Value) -> Option<&str> {
    if let Data::Quoted(text) | Data::Bare(text) = &value.data { Some(text) } else { None }
}

fn blank_prose(value: &Value, all: &mut [u8]) {
    match &value.data {
        Data::List(items) => items.iter().for_each(|item| blank_prose(item, all)),
        Data::Object(members) => {
            for Member { value, .. } in members {
                let is_prose = text(value).is_some_and(|text| !is_constant(text));
                match all.get_mut(value.span.start..value.span.end) {
                    Some(bytes) if is_prose => bytes
                        .iter_mut()
                        .filter(|byte| **byte != b'\n')
                        .for_each(|byte| *byte = b' '),
                    _ => blank_prose(value, all),
                }
            }
        }
        _ => {}
    }
}

/// What there is to import, unless the text is a coefficient file or no JSON object.
pub fn foreign(source: &str) -> Option<Foreign> {
    let value = json::parse(source).ok()?;
    let Data::Object(members) = &value.data else { return None };
    let kind = word(members, "kind");
    if kind.is_some_and(|kind| Kind::named(kind).is_some()) {
        return None;
    }
    let mut bytes = source.as_bytes().to_vec();
    blank_prose(&value, &mut bytes);
    let order = word(members, "order").and_then(|order| order.parse().ok());
    Some(Foreign {
        numbers: String::from_utf8(bytes).ok()?,
        order: order.filter(|order| (1..=dsplit_core::limits::ORDER).contains(order)),
        has_kind: kind.is_some(),
    })
}
