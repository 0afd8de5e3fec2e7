//! The vectors and matrices that a group of assignments could be, whatever they are called and wherever their indices start.

use super::assignments::Assignment;
use super::values::Value;
use crate::import::cells::Cell;
use crate::import::lists::unpacked;
use dsplit_core::limits::STAGES;
use std::collections::BTreeMap;

/// An entry, and about what it comes to.
pub type Entry = (Cell, f64);

/// One reading of the assignments to a name.
#[derive(Clone)]
pub struct Array<T> {
    pub name: String,
    pub entries: Vec<T>,
    /// The places in their group of the assignments that fill the array.
    pub from: Vec<usize>,
}

pub type Vector = Array<Entry>;
/// Row `i` has `i` entries.
pub type Matrix = Array<Vec<Entry>>;

/// Entries by their indices, with the place of the assignment of each.
type Sparse<I> = Vec<(I, Entry, usize)>;

pub fn zero(beside: &Entry) -> Entry {
    (beside.0.implied("0"), 0.0)
}

pub fn sizes(entries: &[Entry]) -> Vec<f64> {
    entries.iter().map(|entry| entry.1).collect()
}

/// `a21` is `a` with the digits 21, and `a_2_1` has two groups of them.
fn stem(name: &str) -> (&str, Vec<&str>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    (stem, name[stem.len()..].split('_').filter(|digits| !digits.is_empty()).collect())
}

fn flatten(value: &Value, indices: &mut Vec<usize>, each: &mut impl FnMut(&[usize], Entry)) {
    match value {
        Value::Number(cell, size) => each(indices, (cell.clone(), *size)),
        Value::List(items) => {
            for (k, item) in items.iter().enumerate() {
                indices.push(k);
                flatten(item, indices, each);
                indices.pop();
            }
        }
    }
}

fn places<I>(entries: &Sparse<I>) -> Vec<usize> {
    let mut places: Vec<usize> = entries.iter().map(|entry| entry.2).collect();
    places.dedup();
    places
}

/// From its first index, and also from 0 and from 1 if those are left out.
fn vectors(name: &str, entries: &Sparse<usize>) -> Vec<Vector> {
    let (least, most) = entries
        .iter()
        .fold((usize::MAX, 0), |(least, most), entry| (least.min(entry.0), most.max(entry.0)));
    let read = |base: usize| {
        let mut all = vec![zero(&entries[0].1); most + 1 - base];
        entries.iter().for_each(|(index, entry, _)| all[index - base] = entry.clone());
        Array { name: name.into(), entries: all, from: places(entries) }
    };
    if most > STAGES + 1 { Vec::new() } else { (0..=least.min(1)).rev().map(read).collect() }
}

/// The first entry that is not zero is that of the second stage, and rows and columns may have changed places.
/// Or else the first row is that of the third stage, and the second is left to its time.
fn matrices(name: &str, entries: &Sparse<[usize; 2]>) -> Vec<Matrix> {
    let used = || entries.iter().filter(|entry| entry.1.1 != 0.0);
    let [top, left] = [0, 1].map(|axis| used().map(|entry| entry.0[axis]).min());
    let (Some(top), Some(left)) = (top, left) else { return Vec::new() };
    let by = |transposed: bool, second: usize, left: usize| {
        let place = |[i, j]: [usize; 2]| {
            if transposed { [j - left + second, i - top] } else { [i - top + second, j - left] }
        };
        let stages = used().try_fold(0, |most, entry| {
            Some(place(entry.0))
                .filter(|[i, j]| j < i && *i <= STAGES)
                .map(|[i, _]| most.max(i + 1))
        })?;
        let mut rows: Vec<_> =
            (0..stages).map(|length| vec![zero(&entries[0].1); length]).collect();
        used().for_each(|(at, entry, _)| rows[place(*at)[0]][place(*at)[1]] = entry.clone());
        Some(Array { name: name.into(), entries: rows, from: places(entries) })
    };
    let margin = entries.iter().map(|entry| entry.0[1]).min().unwrap_or(left);
    let second = by(false, 1, left).or_else(|| by(true, 1, left));
    let third = by(false, 2, margin).filter(|_| second.is_none() || margin < left);
    second.into_iter().chain(third).collect()
}

/// A list as the rows of a triangle, or of a rectangle that is about square.
fn folded(name: &str, entries: &Sparse<usize>) -> Vec<Matrix> {
    let count = entries.len();
    let laid = |places: &mut dyn Iterator<Item = [usize; 2]>| {
        matrices(
            name,
            &places.zip(entries).map(|(at, (_, entry, from))| (at, entry.clone(), *from)).collect(),
        )
    };
    let root = (2 * count).isqrt();
    let triangle = (root * (root + 1) == 2 * count)
        .then(|| laid(&mut (0..).flat_map(|i| (0..=i).map(move |j| [i, j]))));
    let widths =
        (count.isqrt().max(2)..count.isqrt() + 2).filter(|&width| count.is_multiple_of(width));
    triangle
        .into_iter()
        .chain(widths.map(|width| laid(&mut (0..).map(|k| [k / width, k % width]))))
        .flatten()
        .collect()
}

pub fn arrays(group: &[Assignment]) -> (Vec<Vector>, Vec<Matrix>) {
    // By name, and by whether the name's last digits are indices.
    let mut lines = BTreeMap::<(&str, bool), Sparse<usize>>::new();
    let mut planes = BTreeMap::<(&str, bool), Sparse<[usize; 2]>>::new();
    for (from, Assignment { name, indices, value, .. }) in group.iter().enumerate() {
        let (stem, digits) = stem(name);
        let number = |digits: &str| digits.parse::<usize>().unwrap_or(usize::MAX / 2);
        flatten(value, &mut indices.clone(), &mut |indices, entry| {
            let mut line =
                |key, index| lines.entry(key).or_default().push((index, entry.clone(), from));
            let mut plane =
                |key, at| planes.entry(key).or_default().push((at, entry.clone(), from));
            match (&digits[..], indices) {
                (_, &[i, j]) => plane((name, false), [i, j]),
                (&[row], &[j]) => {
                    (line((name, false), j), plane((stem, true), [number(row), j + 1])).0
                }
                (_, &[i]) => line((name, false), i),
                (&[i, j], []) => plane((stem, true), [number(i), number(j)]),
                (&[both], []) => {
                    line((stem, true), number(both));
                    if both.len() > 1 {
                        plane((stem, true), unpacked(both).map(number));
                    }
                }
                _ => {}
            }
        });
    }
    let flat = lines
        .iter()
        .filter(|((_, numbered), entries)| !numbered && entries.len() > 2)
        .flat_map(|((name, _), entries)| folded(name, entries));
    let matrices = planes
        .iter()
        .flat_map(|((name, _), entries)| matrices(name, entries))
        .chain(flat)
        .collect();
    let mut vectors: Vec<Vector> =
        lines.iter().flat_map(|((name, _), entries)| vectors(name, entries)).collect();
    vectors.sort_by_key(|vector| vector.from[0]);
    (vectors, matrices)
}

/// Whether they have as much that is not zero as the least table has.
pub fn could_be_a_table(vectors: &[Vector], matrices: &[Matrix]) -> bool {
    let filled = vectors
        .iter()
        .filter(|vector| vector.entries.iter().filter(|entry| entry.1 != 0.0).count() > 1);
    let mut names = Vec::from_iter(
        filled.map(|vector| &vector.name).chain(matrices.iter().map(|matrix| &matrix.name)),
    );
    names.dedup();
    names.len() > 1
}
