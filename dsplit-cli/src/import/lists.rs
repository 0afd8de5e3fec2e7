//! Named lists, gathered entry by entry. An entry that is not given is zero.

use super::cells::{Cell, LINES, too_long};
use super::name::Name;
use dsplit_core::diagnostic::Diagnostic;
use dsplit_core::limits::STAGES;
use std::collections::BTreeMap;

/// Entries by row and column, from 0. Those of a vector have no column.
type Entries = BTreeMap<(usize, Option<usize>), Cell>;

#[derive(Default)]
pub struct Lists {
    /// Entries with the file's own indices, until it is known where those start.
    indexed: Vec<(Name, Cell)>,
    lists: BTreeMap<String, Entries>,
}

/// `a31` is row 3 and column 1, and `a121` is row 12.
pub fn unpacked(digits: &str) -> [&str; 2] {
    digits.split_at(digits.len().div_ceil(2)).into()
}

impl Lists {
    pub fn set(&mut self, name: Name, value: Cell) -> Result<(), Diagnostic> {
        if self.indexed.len() > STAGES * (STAGES + 8) {
            return Err(too_long(&value));
        }
        self.indexed.push((name, value));
        Ok(())
    }

    fn insert(
        &mut self,
        list: &str,
        place: (usize, Option<usize>),
        value: Cell,
    ) -> Result<(), Diagnostic> {
        if place.0.max(place.1.unwrap_or(0)) > STAGES {
            return Err(too_long(&value));
        }
        let entries = self.lists.entry(list.into()).or_default();
        match entries.get(&place) {
            // Some files give each value twice, as a fraction and in decimals.
            Some(old) if old.text == value.text || (old.value() - value.value()).abs() < 1e-12 => {}
            Some(_) => {
                let message = format!("this entry of `{list}` has been given another value before");
                return Err(value
                    .error(message, "if the file holds several schemes, choose one with --lines"));
            }
            None => _ = entries.insert(place, value),
        }
        Ok(())
    }

    /// A whole list: a row, a column or a matrix.
    pub fn block(&mut self, name: &Name, mut rows: Vec<Vec<Cell>>) -> Result<(), Diagnostic> {
        if !name.indices.is_empty() {
            let value = rows.pop().and_then(|mut row| row.pop().filter(|_| row.is_empty()));
            return value.map_or(Ok(()), |value| self.set(name.clone(), value));
        }
        // A lone value under `gamma2` is the second of the weights `gamma`.
        if let (Some(digit @ ("1" | "2" | "3")), [[value]]) = (
            name.list.strip_prefix("gamma"),
            &rows.iter().map(Vec::as_slice).collect::<Vec<_>>()[..],
        ) {
            return self
                .set(Name { list: "gamma".into(), indices: vec![digit.into()] }, value.clone());
        }
        let may_be_matrix = ["a", "alpha", "beta"].contains(&name.list.as_str());
        if !(may_be_matrix && rows.len() > 1 && rows.iter().any(|row| row.len() > 1)) {
            let mut cells = rows.into_iter().flatten().enumerate();
            return cells.try_for_each(|(i, cell)| self.insert(&name.list, (i, None), cell));
        }
        // The first stage has no weights, and often no row.
        let skipped = usize::from(
            !rows[0].iter().all(Cell::is_zero) && rows[0].iter().skip(1).all(Cell::is_zero),
        );
        for (i, row) in rows.into_iter().enumerate() {
            for (j, cell) in row.into_iter().enumerate() {
                self.insert(&name.list, (i + skipped, Some(j)), cell)?;
            }
        }
        Ok(())
    }

    /// Rows under a heading: a block under one name, or else a column for each.
    pub fn table(&mut self, heading: &[Name], rows: Vec<Vec<Cell>>) -> Result<(), Diagnostic> {
        let counted = heading.iter().take_while(|name| name.counts()).count();
        let names = &heading[counted..];
        if names.is_empty() || !names.iter().all(|name| name.is_known() && name.indices.is_empty())
        {
            return Ok(());
        }
        if let [name] = heading {
            return self.block(name, rows);
        }
        // A data frame is written with a column of indices that has no name.
        let unnamed =
            usize::from(counted == 0 && rows.iter().all(|row| row.len() == heading.len() + 1));
        if rows.iter().any(|row| row.len() > heading.len() + unnamed) && counted == 0 {
            return Ok(());
        }
        for (i, row) in rows.iter().enumerate() {
            let (indices, values) = row.split_at((counted + unnamed).min(row.len()));
            let odd = indices.iter().find(|cell| cell.text.parse::<usize>().is_err());
            if let Some(cell) =
                odd.or(values.get(names.len())).or(indices.first().filter(|_| values.is_empty()))
            {
                return Err(cell.error("this row does not fit the heading above it", LINES));
            }
            for (name, value) in
                names.iter().zip(values).filter(|(_, value)| !value.text.is_empty())
            {
                let indices = indices.iter().map(|cell| cell.text.clone()).collect();
                match counted {
                    0 => self.insert(&name.list, (i, None), value.clone())?,
                    _ => self.set(Name { list: name.list.clone(), indices }, value.clone())?,
                }
            }
        }
        Ok(())
    }

    /// Places the entries that have indices, which start at 1 unless one of them is 0.
    pub fn arrange(&mut self) -> Result<(), Diagnostic> {
        let indexed = std::mem::take(&mut self.indexed);
        // A vector has an entry with one digit, and a matrix written as `a31` has none.
        let short = |name: &Name| matches!(&name.indices[..], [digits] if digits.len() == 1);
        let vectors: std::collections::BTreeSet<&str> = indexed
            .iter()
            .filter(|(name, _)| short(name))
            .map(|(name, _)| name.list.as_str())
            .collect();
        let numbers = |name: &Name| -> Vec<usize> {
            let packed = ["a", "b", "beta", "alpha"].contains(&name.list.as_str())
                && !vectors.contains(name.list.as_str());
            let indices = match &name.indices[..] {
                [digits] if packed => unpacked(digits).to_vec(),
                indices => indices.iter().map(String::as_str).collect(),
            };
            indices.iter().map(|digits| digits.parse().unwrap_or(usize::MAX)).collect()
        };
        let base = usize::from(!indexed.iter().any(|(name, _)| numbers(name).contains(&0)));
        for (name, value) in &indexed {
            match numbers(name)[..] {
                [i] => self.insert(&name.list, (i - base, None), value.clone())?,
                [i, j] => self.insert(&name.list, (i - base, Some(j - base)), value.clone())?,
                _ => {}
            }
        }
        Ok(())
    }

    /// The names of the lists that have one index.
    pub fn vectors(&self) -> impl Iterator<Item = &str> {
        self.lists.keys().map(String::as_str).filter(|name| !self.vector(name).is_empty())
    }

    pub fn vector(&self, name: &str) -> Vec<Cell> {
        let mut cells = Vec::new();
        for (&(i, _), cell) in
            self.lists.get(name).into_iter().flatten().filter(|((_, j), _)| j.is_none())
        {
            cells.resize(i, cell.implied("0"));
            cells.push(cell.clone());
        }
        cells
    }

    /// Row `i` has `i` entries at least.
    pub fn matrix(&self, name: &str) -> Vec<Vec<Cell>> {
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for (&(i, j), cell) in self.lists.get(name).into_iter().flatten() {
            let Some(j) = j else { continue };
            rows.extend((rows.len()..=i).map(|length| vec![cell.implied("0"); length]));
            let length = rows[i].len().max(j + 1);
            rows[i].resize(length, cell.implied("0"));
            rows[i][j] = cell.clone();
        }
        rows
    }

    /// Whether they are more than the labels of a tableau's last rows.
    pub fn are_a_scheme(&self) -> bool {
        let is_label =
            |name: &str| name == "b" || name == "c" || super::name::ESTIMATORS.contains(&name);
        self.lists.keys().any(|name| !is_label(name) || !self.matrix(name).is_empty())
    }
}
