//! `dsplit import`: a table as its authors print it, made into a coefficient file.
//!
//! A table seldom says how it is laid out. So every layout that fits is a *draft*, and the order
//! conditions tell which is meant: a wrong reading of a table does not have its order.

mod cells;
mod claim;
mod comments;
mod draft;
mod lists;
mod name;
mod named;
mod object;
mod options;
mod roles;
mod rough;
mod source;
mod symmetric;
mod tableau;
mod weights;

pub use object::foreign;
pub use options::{Options, Reading};

use cells::{Row, Separator};
use draft::Draft;
use dsplit_core::diagnostic::{Diagnostic, Span};
use dsplit_core::limits;
use source::Contents;

/// A coefficient file, and what its user should know of how it was read.
pub struct Imported {
    pub file: serde_json::Value,
    pub notes: Vec<String>,
}

/// Every way to read the text, the likeliest first. A table that has the outline of a tableau, but is
/// none, leaves its flaw in `doubt`.
fn drafts(
    clean: &str,
    reading: &Reading,
    doubt: &mut Option<Diagnostic>,
) -> Result<Vec<Draft>, Diagnostic> {
    let roots: usize = ["^", "**", "rt"].map(|mark| clean.matches(mark).count()).iter().sum();
    if roots > 4 * limits::ROOTS {
        let message =
            format!("the file has more than the limit of {} roots and powers", limits::ROOTS);
        return Err(Diagnostic::new(Span::default(), message, "write some of them as decimals"));
    }
    let (mut drafts, mut failure) = (Vec::<Draft>::new(), None);
    for separator in Separator::fitting(clean, reading.decimal) {
        let mut read = || {
            let lists = named::lists(clean, separator)?;
            if lists.are_a_scheme() {
                return roles::drafts(&lists, reading);
            }
            let rows: Vec<Row> = cells::table(clean, separator)?;
            let columns = weights::columns(&rows).map(|columns| roles::unnamed(columns, reading));
            match (columns, tableau::drafts(&rows, separator)) {
                (Some(columns), Ok(tableaus)) => Ok([columns, tableaus].concat()),
                (Some(columns), Err(flaw)) => {
                    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
                    if width > 2 && (width..=width + 1).contains(&rows.len()) {
                        doubt.get_or_insert(flaw);
                    }
                    Ok(columns)
                }
                (None, tableaus) => tableaus,
            }
        };
        match read() {
            Ok(found) => {
                for mut draft in found {
                    draft.flags.extend(separator.flag(clean));
                    if !drafts.iter().any(|other| other.same(&draft)) {
                        drafts.push(draft);
                    }
                }
            }
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    if drafts.is_empty() { Err(failure.unwrap_or_else(cells::nothing)) } else { Ok(drafts) }
}

/// Makes a file of the best draft that the flags allow.
fn finish(
    mut drafts: Vec<Draft>,
    text: &str,
    reading: &Reading,
) -> Result<Imported, Vec<Diagnostic>> {
    let refuse =
        |message: &str, help: &str| Err(vec![Diagnostic::new(Span::default(), message, help)]);
    let found = drafts.first().map_or("", |draft| draft.kind.word());
    drafts.retain(|draft| reading.kind.is_none_or(|kind| kind == draft.kind));
    if drafts.is_empty() {
        return refuse(
            &format!(
                "the table does not have the lists of that kind, but those of a {found} scheme"
            ),
            "leave out --kind",
        );
    }
    if reading.swap {
        drafts.retain_mut(Draft::swap);
        if drafts.is_empty() {
            return refuse(
                "the table has no second set of weights to swap with the first",
                "leave out --swap",
            );
        }
    }
    claim::choose(drafts, reading.order.or_else(|| named::stated_order(text)))
}

/// Whether a text that is no coefficient file looks like a table.
pub fn recognises(text: &str) -> bool {
    let json = ["\"kind\"", "kind:", "'kind'", "\"order\""].iter().any(|key| text.contains(key));
    !json && !text.trim_start().starts_with('{') && text.contains(|c: char| c.is_ascii_digit())
}

/// Finds the scheme in a text, with its order and tolerance.
pub fn read(text: &str, reading: &Reading) -> Result<Imported, Vec<Diagnostic>> {
    let (clean, mut doubt) = (comments::without(text, reading.lines.as_ref()), None);
    let table = match drafts(&clean, reading, &mut doubt) {
        Ok(drafts) => {
            finish(drafts, text, reading).map_err(|errors| doubt.map_or(errors, |flaw| vec![flaw]))
        }
        Err(error) => Err(vec![error]),
    };
    let has_estimate = |imported: &Imported| {
        ["b_hat", "b_error"].iter().any(|key| imported.file.get(key).is_some())
    };
    let is_pair = table.as_ref().is_ok_and(has_estimate);
    let (drafts, notes) = match source::read(text, reading) {
        // A published pair may list more beside it, such as an interpolant.
        Contents::Several(_, false) if is_pair => return table,
        Contents::Several(error, _) => return Err(vec![error]),
        Contents::One(drafts, notes) => (drafts, notes),
    };
    // A table's reader may make out only a part of what a program holds.
    let rank = |imported: &Imported| {
        // Any weights that add up to 1 make a composition of order 2.
        let order = imported.file["order"].as_u64();
        (order, has_estimate(imported), order > Some(2) || imported.file["kind"] != "composition")
    };
    let best = match (!is_pair && !drafts.is_empty()).then(|| finish(drafts, text, reading)) {
        None => table,
        Some(Ok(code)) if table.as_ref().is_ok_and(|table| rank(&code) <= rank(table)) => table,
        // Where the names say what the lists are, the table's reader knows more of what is wrong.
        Some(Err(_)) if table.is_ok() || !clean.contains([';', '{', '(']) => table,
        Some(code) => code,
    };
    best.map(|imported| Imported { notes: [imported.notes, notes].concat(), ..imported })
}
