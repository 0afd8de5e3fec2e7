//! What is no part of a table: comments, dead code and TeX's rules. Spaces take its place, so every position stays.

use std::ops::{Range, RangeInclusive};

/// What opens and closes a comment of several lines: in C, Julia, MATLAB, Python, and C's preprocessor.
const BLOCKS: [[&str; 2]; 6] = [
    ["/*", "*/"],
    ["#=", "=#"],
    ["%{", "%}"],
    ["\"\"\"", "\"\"\""],
    ["#if 0", "#endif"],
    ["#if 0", "#else"],
];
const RULES: [&str; 7] =
    ["\\hline", "\\midrule", "\\toprule", "\\bottomrule", "\\quad", "\\qquad", "\u{1a}"];

fn blank(text: &mut String, range: Range<usize>) {
    let spaces: String =
        text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(range, &spaces);
}

/// Whether it is Fortran in fixed form, where a letter in the first column starts a comment.
pub fn is_fixed_form(text: &str) -> bool {
    let is_statement = |line: &str| {
        let margin = line.strip_prefix([' ', 'C', 'c', '*']).unwrap_or_default();
        margin.starts_with("     ")
            && (line.contains('=') || line.to_uppercase().contains(" DATA "))
    };
    text.lines().any(is_statement)
        && text.lines().all(|line| {
            line.chars()
                .next()
                .is_none_or(|c| "Cc*!#".contains(c) || c.is_ascii_digit() || c.is_whitespace())
        })
}

/// Whether the rest of a line is a comment, after this much of it.
fn opens(before: &str, rest: &str) -> bool {
    match rest.chars().next() {
        // A spreadsheet's `#DIV/0!` is a lost number, and no comment.
        Some('#') => !["#DIV/", "#NAME?", "#NUM!", "#REF!", "#VALUE!", "#N/A", "#define"]
            .iter()
            .any(|kept| rest.starts_with(kept)),
        Some('%' | '!') => !before.ends_with(|c: char| c == '\\' || c.is_ascii_alphanumeric()),
        // Julia's fractions are of whole numbers.
        Some('/') => rest.strip_prefix("//").is_some_and(|after| {
            let numerator = before.trim_end();
            let digits = numerator.trim_end_matches(|c: char| c.is_ascii_digit());
            let whole = numerator.ends_with(')')
                || (digits.len() < numerator.len() && !digits.ends_with('.'));
            !(whole
                && after
                    .trim_start()
                    .trim_start_matches("big")
                    .starts_with(|c: char| c.is_ascii_digit() || "(-".contains(c)))
        }),
        _ => false,
    }
}

/// The length of the comment that `rest` starts with, if it is one that is closed. `unclosed` notes those that never are.
fn block(before: &str, rest: &str, unclosed: &mut [bool; BLOCKS.len()]) -> Option<usize> {
    // MATLAB's stands alone on its line, and a line of `#====` is a rule.
    let is_plain = |open: &str| match open {
        "%{" => {
            !(before.trim().is_empty()
                && rest[2..].lines().next().is_none_or(|line| line.trim().is_empty()))
        }
        "#=" => rest.starts_with("#==="),
        _ => false,
    };
    let ends = BLOCKS.iter().zip(unclosed).filter_map(|(&[open, close], unclosed)| {
        let inside = rest.strip_prefix(open).filter(|_| !*unclosed && !is_plain(open))?;
        let end = inside.find(close);
        *unclosed = end.is_none();
        Some(open.len() + end? + close.len())
    });
    ends.min()
}

/// The text without its comments, and without the lines that are not `wanted`.
pub fn without(text: &str, wanted: Option<&RangeInclusive<usize>>) -> String {
    let (mut clean, fixed, mut unclosed) =
        (text.to_owned(), is_fixed_form(text), [false; BLOCKS.len()]);
    let (mut at, mut line) = (0, 0);
    while let Some(c) = text[at..].chars().next() {
        let (before, rest) = (&text[line..at], &text[at..]);
        let to_end = || rest.find('\n').unwrap_or(rest.len());
        let length = match block(before, rest, &mut unclosed) {
            _ if fixed && before.is_empty() && "Cc*".contains(c) => to_end(),
            Some(length) => length,
            // In the sixth column, any mark continues a statement.
            None if opens(before, rest) && !(fixed && before == "     ") => to_end(),
            // The space that TeX is told to leave after a row.
            None if c == '[' && before.trim_end().ends_with("\\\\") => {
                let is_length = |inside: &&str| {
                    ["pt", "mm", "cm", "em", "ex", "in"].iter().any(|unit| inside.ends_with(unit))
                };
                rest.split_inclusive(']')
                    .next()
                    .and_then(|own| own.strip_suffix(']'))
                    .filter(is_length)
                    .map_or(0, |own| own.len() + 1)
            }
            None => RULES.iter().find(|rule| rest.starts_with(**rule)).map_or(0, |rule| rule.len()),
        };
        blank(&mut clean, at..at + length);
        let end = at + length.max(c.len_utf8());
        line = text[at..end].rfind('\n').map_or(line, |last| at + last + 1);
        at = end;
    }
    let mut start = 0;
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        if wanted.is_some_and(|lines| !lines.contains(&number)) {
            blank(&mut clean, start..start + line.len());
        }
        start += line.len();
    }
    clean
}
