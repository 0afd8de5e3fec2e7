//! The weights of a composition, of which papers print half.

use super::cells::{Cell, Row, near, sum};
use super::draft::Draft;
use super::options::Weights;
use super::symmetric;
use dsplit_core::name::Kind;

/// The table's columns less one of indices, if it is a row of numbers or at most three full columns.
pub fn columns(rows: &[Row]) -> Option<Vec<Vec<Cell>>> {
    if let [row] = rows {
        return Some(vec![row.cells.clone()]);
    }
    let width = rows.first()?.cells.len();
    // The last `b` of a splitting is often left out.
    let (last, others) = rows.split_last()?;
    if others.iter().any(|row| row.cells.len() != width) || last.cells.len() > width {
        return None;
    }
    let column = |k: usize| rows.iter().filter_map(|row| row.cells.get(k).cloned()).collect();
    let mut columns: Vec<Vec<Cell>> = (0..width).map(column).collect();
    let counts =
        |from: usize| (from..).zip(&columns[0]).all(|(n, cell)| cell.text == n.to_string());
    if width > 1 && (counts(0) || counts(1)) {
        columns.remove(0);
    }
    let is_tableau = rows[0].cells.iter().all(Cell::is_zero);
    (columns.len() <= 3 && !is_tableau).then_some(columns)
}

/// The palindrome of which these are the outer half. Their sum tells whether the centre is among them.
fn mirrored(mut half: Vec<Cell>) -> (Vec<Cell>, u32) {
    let (twice, last) = (2.0 * sum(&half), half.last().map_or(0.0, Cell::value));
    let (centres, least) = match () {
        () if near(twice - last, 1.0) => (1, 2),
        () if near(twice, 1.0) => (0, 2),
        // With the centre chosen to fit, any numbers at all have order 2.
        () => {
            let names: Vec<String> = (1..=half.len()).map(|k| format!("w{k}")).collect();
            half.push(half[0].implied(format!("1 - 2*({})", names.join(" + "))));
            (1, 4)
        }
    };
    // Each weight stands once, so that one slip can be found.
    let named = |(k, cell): (usize, &Cell)| cell.implied(format!("w{}", k + 1));
    let back = half.iter().enumerate().map(named).rev().skip(centres);
    (half.iter().cloned().chain(back).collect(), least)
}

pub fn drafts(mut cells: Vec<Cell>, chosen: Option<Weights>) -> Vec<Draft> {
    // A centre that is given by its formula is put back, under this file's names.
    let is_formula = |cell: &Cell| {
        cell.text.replace(' ', "").replace('−', "-").starts_with("1-2") && !cell.is_number()
    };
    let chosen = match cells.iter().position(is_formula).filter(|_| cells.len() > 1) {
        Some(0) => Some(Weights::CentreFirst).inspect(|_| drop(cells.remove(0))),
        Some(at) if at + 1 == cells.len() => {
            Some(Weights::OuterFirst).inspect(|_| drop(cells.pop()))
        }
        _ => chosen,
    };
    let whole = near(sum(&cells), 1.0);
    let read = |(weights, flag): (Weights, &'static str)| {
        let (w, least) = match weights {
            Weights::Whole => (cells.clone(), 2),
            Weights::OuterFirst => mirrored(cells.clone()),
            Weights::CentreFirst => mirrored(cells.iter().rev().cloned().collect()),
        };
        let mut draft = Draft::new(Kind::Composition).list("w", w.clone());
        if w.len() > cells.len() {
            draft.notes.push(format!(
                "the {} weights are read as half of {}, as with {flag}",
                cells.len(),
                w.len()
            ));
        }
        (draft.least, draft.flags) = (if chosen.is_some() { 2 } else { least }, vec![flag]);
        draft
    };
    let readings = [
        (Weights::Whole, "--weights whole"),
        (Weights::OuterFirst, "--weights outer-first"),
        (Weights::CentreFirst, "--weights centre-first"),
    ];
    let wanted = |(weights, _): &(Weights, _)| {
        chosen.map_or(whole || *weights != Weights::Whole, |chosen| chosen == *weights)
    };
    readings.into_iter().filter(wanted).map(read).chain(symmetric::adjoints(&cells)).collect()
}
