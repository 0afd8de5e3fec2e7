//! Source code as tokens, in a way that serves C, C++, Fortran, Julia, MATLAB, Python and Rust alike.

use crate::import::comments::is_fixed_form;
use dsplit_core::diagnostic::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// As a coefficient file spells it.
    Number(String),
    /// In lower case.
    Word(String),
    Mark(&'static str),
    /// A line end that does not continue a statement.
    Newline,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether a space comes before it.
    pub spaced: bool,
}

/// The longer ones come first. Any other sign is `?`.
const MARKS: [&str; 34] = [
    "(/", "/)", "**", "//", "::", ":=", "<-", "==", "<=", ">=", "+=", "-=", "*=", "=>", "->", "(",
    ")", "[", "]", "{", "}", ",", ";", ":", "=", "+", "-", "*", "/", "^", "<", ">", ".", "#",
];

/// The number that `rest` starts with, without its type, and the bytes that it takes with that.
fn number(rest: &str) -> (String, usize) {
    let bytes = rest.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    // Underscores group digits, but a short last group is Fortran's kind.
    let digits = |mut at: usize| {
        while is_digit(at) || (bytes.get(at) == Some(&b'_') && (1..4).all(|k| is_digit(at + k))) {
            at += 1;
        }
        at
    };
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') && !rest[end..].starts_with("...") {
        end = digits(end + 1);
    }
    let mut text = rest[..end].replace('_', "");
    let signed = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
    let is_type = rest[end..].starts_with("f32") || rest[end..].starts_with("f64");
    if bytes.get(end).is_some_and(|letter| b"eEdDqQf".contains(letter))
        && is_digit(signed)
        && !is_type
    {
        let stop = digits(signed);
        text = format!("{text}e{}", &rest[end + 1..stop]);
        end = stop;
    }
    let suffix = rest[end..]
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        .count();
    (text, end + suffix)
}

/// The tokens of a text that has no comments. `original` is the text with its comments.
pub fn tokens(text: &str, original: &str) -> Vec<Token> {
    let (mut all, fixed) = (Vec::<Token>::new(), is_fixed_form(original));
    let (mut at, mut spaced, mut continued) = (0, true, false);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let starts_number =
            rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit());
        let (kind, length) = match c {
            '\n' if fixed
                && rest[1..].starts_with("     ")
                && rest[6..].starts_with(|c: char| c.is_ascii_graphic() && c != '0') =>
            {
                while all.pop_if(|token| token.kind == Kind::Newline).is_some() {}
                (None, 7)
            }
            '\n' => ((!continued).then_some(Kind::Newline), 1),
            _ if rest.starts_with("...") || "&\\$".contains(c) => {
                continued = true;
                (None, if c == '.' { 3 } else { 1 })
            }
            // Long numbers are given as strings, and Julia's macros change no value.
            _ if c.is_whitespace() || "\"'@!".contains(c) => (None, c.len_utf8()),
            _ if starts_number => {
                let (text, length) = number(rest);
                (Some(Kind::Number(text)), length)
            }
            _ if c.is_alphabetic() || c == '_' => {
                let length = rest
                    .find(|c: char| !c.is_alphanumeric() && c != '_' && c != '\u{302}')
                    .unwrap_or(rest.len());
                (Some(Kind::Word(rest[..length].to_lowercase())), length)
            }
            _ => MARKS
                .iter()
                .find(|mark| rest.starts_with(**mark))
                .map_or((Some(Kind::Mark("?")), c.len_utf8()), |mark| {
                    (Some(Kind::Mark(mark)), mark.len())
                }),
        };
        let is_token = kind.is_some();
        all.extend(kind.map(|kind| Token { kind, span: Span::new(at, at + length), spaced }));
        (at, spaced, continued) = (at + length, !is_token || c == '\n', continued && !is_token);
    }
    all
}
