//! A table inside a program.
//!
//! ```text
//! text --> tokens --> assignments, in groups --> vectors and matrices --> schemes
//! ```

mod arrays;
mod assignments;
mod schemes;
mod tokens;
mod values;

use super::comments;
use super::draft::Draft;
use super::options::Reading;
use dsplit_core::diagnostic::{Diagnostic, Span};
use schemes::Found;

/// The most schemes that are looked for, and listed.
const LISTED: usize = 60;

/// The readings of the one scheme that the code holds, or none.
pub fn drafts(text: &str, reading: &Reading) -> Result<Vec<Draft>, Diagnostic> {
    let mut all = Vec::<(Found, [usize; 2])>::new();
    let starts = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at + 1));
    let line = |byte: usize| 1 + starts.partition_point(|&start| start <= byte);
    // Other lines may define a constant that these use.
    let wanted =
        |byte: usize| reading.lines.as_ref().is_none_or(|lines| lines.contains(&line(byte)));
    for group in assignments::groups(&tokens::tokens(&comments::without(text, None), text), wanted)
    {
        let (vectors, matrices) = arrays::arrays(&group);
        for found in schemes::schemes(&vectors, &matrices, reading) {
            let bytes = found.from.iter().map(|&place| group[place].bytes);
            let [start, end] = bytes
                .fold([usize::MAX, 0], |[start, end], own| [start.min(own[0]), end.max(own[1])]);
            // Of two precisions, the longer text has more digits.
            match all.iter_mut().find(|(other, _)| other.is_same(&found)) {
                Some(old) if old.1[1] - old.1[0] < end - start => *old = (found, [start, end]),
                Some(_) => {}
                None => all.push((found, [start, end])),
            }
        }
        if all.len() >= LISTED {
            break;
        }
    }
    if all.iter().any(|(found, _)| found.order > 0) {
        all.retain(|(found, _)| found.order > 0);
    }
    if all.len() < 2 {
        return Ok(all.pop().map_or_else(Vec::new, |(found, _)| found.drafts));
    }
    all.sort_by_key(|(_, bytes)| *bytes);
    let ranges: Vec<String> =
        all.iter().map(|(_, bytes)| format!("{}-{}", line(bytes[0]), line(bytes[1]))).collect();
    let [start, _] = all[1].1;
    Err(Diagnostic::new(
        Span::new(start, start),
        "the file holds several schemes, and this is the second",
        format!("choose one with --lines: {}", ranges.join(", ")),
    ))
}
