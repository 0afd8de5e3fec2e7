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

use super::draft::Draft;
use super::options::Reading;
use super::{claim, comments};
use assignments::Assignment;
use dsplit_core::diagnostic::{Diagnostic, Span};
use schemes::Found;

/// The most schemes that are looked for, and listed.
const LISTED: usize = 60;

/// What some code holds.
pub enum Contents {
    /// The readings of its one scheme, or none, and what its user should know of the rest.
    One(Vec<Draft>, Vec<String>),
    /// The error that lists them, and whether they stand in different functions, classes or branches.
    Several(Diagnostic, bool),
}

/// A scheme, with where its assignments start and end, and its function, class or branch.
struct Placed {
    found: Found,
    bytes: [usize; 2],
    scope: usize,
}

fn extent<'a>(assignments: impl Iterator<Item = &'a Assignment>) -> [usize; 2] {
    assignments
        .fold([usize::MAX, 0], |[start, end], own| [start.min(own.bytes[0]), end.max(own.bytes[1])])
}

/// The bytes of one of some schemes, with any lists beside it that no other has. One that was not understood may still be its estimate.
fn widened(
    own: &Placed,
    all: &[Placed],
    lists: &[&Assignment],
    line: impl Fn(usize) -> usize,
) -> [usize; 2] {
    let is_alone = all.iter().filter(|other| other.scope == own.scope).count() == 1;
    let is_free = |list: &&&Assignment| {
        list.scope == own.scope
            && all
                .iter()
                .all(|other| list.bytes[0] < other.bytes[0] || other.bytes[1] <= list.bytes[0])
    };
    let [mut start, mut end] = own.bytes;
    for list in lists.iter().filter(|list| list.bytes[0] >= own.bytes[1]).take_while(is_free) {
        end = if is_alone || line(list.bytes[0]) <= line(end) + 1 { list.bytes[1] } else { end };
    }
    if is_alone {
        let before =
            lists.iter().rev().filter(|list| list.bytes[1] <= own.bytes[0]).take_while(is_free);
        start = before.last().map_or(start, |list| list.bytes[0]);
    }
    [start, end]
}

pub fn read(text: &str, reading: &Reading) -> Contents {
    let starts = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at + 1));
    let line = |byte: usize| 1 + starts.partition_point(|&start| start <= byte);
    let lines = |[start, end]: [usize; 2]| format!("{}-{}", line(start), line(end));
    // Other lines may define a constant that these use.
    let wanted =
        |byte: usize| reading.lines.as_ref().is_none_or(|lines| lines.contains(&line(byte)));
    let groups = assignments::groups(&tokens::tokens(&comments::without(text, None), text), wanted);
    let (mut all, mut unread) = (Vec::<Placed>::new(), Vec::new());
    for group in &groups {
        let (vectors, matrices) = arrays::arrays(group);
        let found = schemes::schemes(&vectors, &matrices, reading, |place| group[place].scope);
        if found.iter().all(|found| found.order == 0)
            && arrays::could_be_a_table(&vectors, &matrices)
        {
            unread.push(group);
        }
        for found in found {
            let bytes @ [start, end] = extent(found.from.iter().map(|&place| &group[place]));
            let new = Placed {
                scope: found.from.last().map_or(0, |&place| group[place].scope),
                found,
                bytes,
            };
            // Of two precisions, the longer text has more digits.
            match all.iter_mut().find(|old| old.found.is_same(&new.found)) {
                Some(old) if old.bytes[1] - old.bytes[0] < end - start => *old = new,
                Some(_) => {}
                None => all.push(new),
            }
        }
        if all.len() >= LISTED {
            break;
        }
    }
    if all.iter().any(|placed| placed.found.order > 0) {
        all.retain(|Placed { found, .. }| {
            found.order > 0 || claim::choose(found.drafts.clone(), None).is_ok()
        });
    }
    let mut lists =
        Vec::from_iter(groups.iter().flatten().filter(|assignment| assignment.is_listed()));
    lists.sort_by_key(|list| list.bytes);
    all.sort_by_key(|placed| placed.bytes);
    let Some(second) = all.get(1) else {
        let Some(Placed { found, bytes: [start, end], .. }) = all.pop() else {
            return Contents::One(Vec::new(), Vec::new());
        };
        let own = Vec::from_iter(lists.iter().filter(|list| (start..end).contains(&list.bytes[0])));
        let rivals = unread.iter().map(|group| {
            extent(group.iter().filter(|list| own.iter().any(|own| own.name == list.name)))
        });
        let note = |bytes| {
            format!(
                "lines {} give the same lists other values, which make no scheme; --lines shows why",
                lines(bytes)
            )
        };
        return Contents::One(
            found.drafts,
            rivals.filter(|[start, end]| start < end).take(LISTED).map(note).collect(),
        );
    };
    let ranges = Vec::from_iter(all.iter().map(|own| widened(own, &all, &lists, line)));
    let help = match ranges.is_sorted_by(|a, b| line(a[1]) < line(b[0])) {
        true => "choose one with --lines",
        false => "some share lines, so first give each its own, and then choose one with --lines",
    };
    let error = Diagnostic::new(
        Span::new(second.bytes[0], second.bytes[0]),
        "the file holds several schemes, and this is the second",
        format!("{help}: {}", Vec::from_iter(ranges.into_iter().map(lines)).join(", ")),
    );
    Contents::Several(error, all.iter().any(|other| other.scope != second.scope))
}
