//! Every constant that a program assigns to a name.

use super::tokens::{Kind, Token};
use super::values::{Names, Parser, Value};
use std::collections::HashMap;

/// More numbers than any file of the largest size can spell out.
const MOST: usize = 1 << 19;

pub struct Assignment {
    pub name: String,
    pub indices: Vec<usize>,
    pub value: Value,
    /// Where its statement starts and ends.
    pub bytes: [usize; 2],
    /// Where its function, class or branch starts.
    pub scope: usize,
}

impl Assignment {
    /// Whether it gives a list, or an entry of one.
    pub fn is_listed(&self) -> bool {
        matches!(self.value, Value::List(_))
            || !self.indices.is_empty()
            || self.name.ends_with(|c: char| c.is_ascii_digit())
    }
}

type Target = (String, Vec<usize>);

/// `name[..]: type = value`, `"name": [..]` or `#define name value`.
fn plain(parser: &mut Parser<'_>, owner: &str) -> Option<Vec<(Target, Value)>> {
    let defines = parser.eat("#") && parser.word() == Some("define");
    // C++ fills an array in the constructor of a type that has its name.
    let mut this = *parser;
    let is_own = this.eat("(") && this.eat("*") && this.word() == Some("this") && this.eat(")");
    let name = if is_own { (owner, *parser = this).0 } else { parser.word()? };
    let is_square = parser.mark() == "[";
    let indices = if defines { Vec::new() } else { parser.indices()? };
    let mut typed = *parser;
    if parser.eat(":") && !(parser.mark() == "[" && { *parser }.sum().is_some()) {
        typed.skip_to(&["=", ";", ","]).filter(|()| {
            parser.rest[..parser.rest.len().saturating_sub(typed.rest.len())]
                .iter()
                .all(|token| token.kind != Kind::Newline)
        })?;
        *parser = typed;
    }
    let is_key = parser.rest.len() < typed.rest.len();
    (defines || is_key || parser.eat("=") || parser.eat(":=") || parser.eat("<-")).then_some(())?;
    parser.newlines();
    let is_braced = parser.mark() == "{";
    let value = parser.sum()?;
    let ends = parser.rest.first().is_none_or(|token| token.kind == Kind::Newline)
        || [",", ";", ")", "}", "]", ":"].contains(&parser.mark());
    let known: Vec<usize> = indices.iter().map_while(|&index| index).collect();
    let indices = match &value {
        _ if !ends => return None,
        Value::Number(..) => Some(known).filter(|known| known.len() == indices.len())?,
        // `a[2] = [..]` and `a(2, :) = [..]` fill a row. Other brackets declare a size.
        Value::List(items)
            if matches!(items.first(), Some(Value::Number(..)))
                && known.len() == 1
                && (indices.len() == 2 || is_square && !is_braced) =>
        {
            known
        }
        Value::List(_) => Vec::new(),
    };
    Some(vec![((name.into(), indices), value)])
}

/// One part of Fortran's `DATA a / 1, 2 /, b(1), b(2) / 3, 4 /`, and any that follow it.
fn data(parser: &mut Parser<'_>) -> Option<Vec<(Target, Value)>> {
    let mut all = Vec::new();
    parser.word().filter(|&word| word == "data")?;
    parser.data = true;
    while parser.rest.first().is_some_and(|token| token.kind != Kind::Newline) {
        let mut targets = Vec::new();
        while !parser.eat("/") {
            // An implied loop runs over a row, or over all.
            let looped = std::iter::from_fn(|| parser.eat("(").then_some(())).count();
            let (name, indices) = (parser.word()?, parser.indices()?);
            (0..looped).try_for_each(|_| parser.skip_to(&[]).filter(|()| parser.eat(")")))?;
            targets.push((name.to_owned(), indices.into_iter().map_while(|index| index).collect()));
            parser.eat(",");
        }
        let values = parser.list("/")?;
        if targets.len() == values.len() {
            all.extend(targets.into_iter().zip(values));
        } else {
            all.push((targets.pop().filter(|_| targets.is_empty())?, Value::List(values)));
        }
        parser.eat(",");
    }
    Some(all)
}

fn is_same(x: &Value, y: &Value) -> bool {
    match (x, y) {
        (Value::Number(_, x), Value::Number(_, y)) => x == y,
        (Value::List(x), Value::List(y)) => {
            x.len() == y.len() && x.iter().zip(y).all(|(x, y)| is_same(x, y))
        }
        _ => false,
    }
}

/// The assignments that start at a `wanted` byte, in groups. A new one starts where a name gets a second value,
/// or at the function or branch in which it does.
pub fn groups(tokens: &[Token], wanted: impl Fn(usize) -> bool) -> Vec<Vec<Assignment>> {
    let (mut groups, mut names) = (vec![Vec::<Assignment>::new()], Names::new());
    let (mut rest, mut owner, mut count) = (tokens, "", 0);
    let mut scope = 0;
    let (mut seen, mut opening) = (HashMap::<Target, usize>::new(), 0);
    // Those since the opening that say nothing new, but would in a new group.
    let mut repeats = Vec::<Assignment>::new();
    while let [first, after @ ..] = rest
        && count < MOST
    {
        let start = Parser::new(rest, &names);
        let read = |statement: &dyn Fn(&mut Parser<'_>) -> Option<_>| {
            let mut parser = start;
            statement(&mut parser).map(|found| (found, parser.rest.len()))
        };
        let Some((found, left)) = read(&data).or_else(|| read(&|parser| plain(parser, owner)))
        else {
            match (&first.kind, after.first().map(|token| &token.kind)) {
                (Kind::Word(word), Some(Kind::Word(name))) if word == "struct" => owner = name,
                _ => {}
            }
            let opens = [
                "function",
                "subroutine",
                "procedure",
                "def",
                "fn",
                "case",
                "class",
                "mod",
                "struct",
                "if",
                "elif",
                "elseif",
                "else",
                "return",
            ];
            if matches!(&first.kind, Kind::Word(word) if opens.contains(&word.as_str())) {
                opening = groups.last().map_or(0, Vec::len);
                scope = first.span.start;
                repeats.clear();
            }
            rest = after;
            continue;
        };
        let bytes = [first.span.start, rest[rest.len() - left - 1].span.end];
        rest = &rest[rest.len() - left..];
        for (target, value) in found {
            count += value.count();
            names.insert(target.clone(), value.clone());
            let new = Assignment {
                name: target.0.clone(),
                indices: target.1.clone(),
                value,
                bytes,
                scope,
            };
            let group = groups.len() - 1;
            match seen.get(&target).map(|&place| (place, &groups[group][place].value)) {
                _ if !wanted(bytes[0]) => continue,
                Some((_, old)) if is_same(old, &new.value) => {
                    repeats.push(new);
                    continue;
                }
                Some((place, _)) => {
                    let from = if place < opening { opening } else { groups[group].len() };
                    let mut moved = groups[group].split_off(from);
                    moved.append(&mut repeats);
                    moved.sort_by_key(|moved| moved.bytes);
                    seen = HashMap::from([(target.clone(), 0)]);
                    let mut place = 0..;
                    moved.retain(|moved| {
                        let key = (moved.name.clone(), moved.indices.clone());
                        !seen.contains_key(&key)
                            && seen.insert(key, place.next().unwrap_or(0)).is_none()
                    });
                    groups.push(moved);
                    opening = 0;
                }
                None => {}
            }
            let last = groups.len() - 1;
            seen.insert(target, groups[last].len());
            groups[last].push(new);
        }
    }
    groups
}
