//! The schemes that some arrays make. Programs name their lists in any way, so it is the numbers that tell what each is.

use super::arrays::{Entry, Matrix, Vector, sizes, zero};
use crate::import::cells::{Cell, near};
use crate::import::draft::Draft;
use crate::import::options::Reading;
use crate::import::{roles, rough, weights};
use dsplit_core::name::Kind;

/// The most lists and matrices of one group that are tried with each other.
const LISTS: usize = 96;
const MATRICES: usize = 16;

/// The readings of some assignments as one scheme.
pub struct Found {
    pub drafts: Vec<Draft>,
    /// A guess, or 0 if there is none.
    pub order: u32,
    /// The places of the assignments that make the scheme.
    pub from: Vec<usize>,
    /// Its numbers, to know it again where a file gives it in two precisions.
    pub numbers: Vec<f64>,
}

fn cells(entries: &[Entry]) -> Vec<Cell> {
    entries.iter().map(|entry| entry.0.clone()).collect()
}

fn agree(x: &[f64], y: &[f64]) -> bool {
    (0..x.len().max(y.len()))
        .all(|k| (x.get(k).unwrap_or(&0.0) - y.get(k).unwrap_or(&0.0)).abs() < 1e-7)
}

/// The second stage's one entry is its time, and some codes give it only as that.
fn completed(matrix: &Matrix, vectors: &[Vector]) -> Option<Matrix> {
    let mut matrix = matrix.clone();
    if matrix.entries[1][0].1 == 0.0 {
        let later = rough::times(&Vec::from_iter(matrix.entries[2..].iter().map(|row| sizes(row))));
        let (second, from) = vectors.iter().find_map(|vector| {
            let (second, rest) =
                vector.entries[usize::from(vector.entries[0].1 == 0.0)..].split_first()?;
            agree(&sizes(rest), &later).then_some((second, &vector.from))
        })?;
        matrix.entries[1][0] = second.clone();
        matrix.from.extend(from);
    }
    Some(matrix)
}

fn butcher(matrix: &Matrix, vectors: &[Vector]) -> Option<Found> {
    let matrix = completed(matrix, vectors)?;
    let mut rows: Vec<Vec<f64>> = matrix.entries.iter().map(|row| sizes(row)).collect();
    // A list may start with a zero that stands for nothing, and the weights may be only the last row.
    let own = vectors.iter().filter(|vector| !matrix.from.contains(&vector.from[0]));
    let lists = own.flat_map(|vector| {
        (0..=usize::from(vector.entries[0].1 == 0.0))
            .map(move |skipped| (&vector.entries[skipped..], &vector.from[..]))
    });
    let used = |entries: &[Entry]| {
        sizes(
            &entries[..entries.iter().rposition(|entry| entry.1 != 0.0).map_or(0, |last| last + 1)],
        )
    };
    let (times, last) =
        (rough::times(&rows), matrix.entries.iter().rev().map(|row| (&row[..], &[][..])));
    let lists: Vec<_> = lists
        .filter(|(list, _)| {
            // Heun's later time, with a zero after it, is also Euler's weights.
            let is_later = agree(&sizes(list), &times[1..]) && list.len() != times.len();
            !agree(&sizes(list), &times) && !is_later
        })
        .collect();
    let score = |(list, from): &(&[Entry], &[usize])| {
        Some(rough::order(&rows, &used(list), false)).filter(|&order| {
            if from.is_empty() { rough::is_result(order, list.len()) } else { order > 1 }
        })
    };
    let (order, (b, from)) = lists
        .iter()
        .copied()
        .chain(last)
        .filter_map(|list| Some((score(&list)?, list)))
        .min_by_key(|(order, _)| !order)?;

    // An estimate may use f at the result, whether or not that has a row.
    let (weights, mut stages) = (used(b), used(b).len());
    if !rows[stages..].iter().any(|row| agree(row, &weights)) && rows.len() == stages {
        rows.push(weights.clone());
    }
    let estimate = |&(list, from): &(&[Entry], &[usize])| {
        let (sizes, is_error) = (used(list), near(sizes(list).iter().sum(), 0.0));
        let own = rough::order(&rows, &sizes, is_error);
        let fits = !sizes.is_empty() && !agree(&sizes, &weights) && 2 * own >= order;
        fits.then(|| (own, cells(&list[..sizes.len()]), from.to_vec()))
    };
    let second = lists.iter().filter_map(estimate).min_by_key(|(own, ..)| !own);
    stages = second
        .iter()
        .fold(stages, |stages, (_, list, _)| stages.max(list.len().min(matrix.entries.len())));
    let padded = |mut list: Vec<Cell>| {
        list.resize(list.len().max(stages), zero(&b[0]).0);
        list
    };
    let mut draft = Draft::new(Kind::Butcher)
        .rows("A", matrix.entries[..stages].iter().map(|row| cells(row)).collect(), 0)
        .list("b", padded(cells(&b[..weights.len()])))
        .estimators(second.iter().map(|(_, list, _)| padded(list.clone())).collect());
    draft.notes.extend(from.is_empty().then(|| roles::ROW_AS_WEIGHTS.into()));
    let from = [&matrix.from[..], from, second.as_ref().map_or(&[], |(.., from)| from)].concat();
    let estimate =
        Vec::from_iter(second.iter().flat_map(|(_, list, _)| list.iter().map(Cell::value)));
    Some(Found {
        drafts: vec![draft],
        order,
        from,
        numbers: [rows[..weights.len()].concat(), weights, estimate].concat(),
    })
}

/// Any lists that add up to 1 are a splitting of order 2, so in a program that order says nothing.
fn doubted(mut drafts: Vec<Draft>) -> Vec<Draft> {
    for draft in &mut drafts {
        if matches!(draft.kind, Kind::Splitting | Kind::Composition) {
            draft.least = draft.least.max(3);
        }
    }
    drafts
}

/// The kinds that are two lists.
fn pair(a: &Vector, b: &Vector) -> Option<Found> {
    let (x, y) = (sizes(&a.entries), sizes(&b.entries));
    let lead = y.len().checked_sub(x.len()).filter(|&lead| lead == 1 || (lead == 0 && x[0] == 0.0));
    let order = lead.map_or(0, |lead| {
        let signed = |sign: f64| Vec::from_iter(x[1 - lead..].iter().map(|x| sign * x));
        let williamson = |sign| rough::williamson(&[vec![0.0], signed(sign)].concat(), &y);
        let wray = Some(rough::wray(&signed(1.0), &y)).filter(|&order| order > 2).unwrap_or(0);
        williamson(1.0).max(williamson(-1.0)).max(rough::van_der_houwen(&signed(1.0), &y)).max(wray)
    });
    // A splitting's lists each add up to 1, or do so once they are mirrored.
    let sums = |list: &[f64]| {
        let sum: f64 = list.iter().sum();
        [sum, 2.0 * sum, 2.0 * sum - list[list.len() - 1]].into_iter().any(|total| near(total, 1.0))
    };
    let splits = a.from[0] < b.from[0] && x.len().abs_diff(y.len()) < 2 && sums(&x) && sums(&y);
    (a.from[0] != b.from[0] && (order > 1 || splits)).then(|| Found {
        drafts: doubted(roles::pairs(cells(&a.entries), cells(&b.entries), Vec::new(), Vec::new())),
        order: if order > 1 { order } else { 0 },
        from: [&a.from[..], &b.from].concat(),
        numbers: [x, y].concat(),
    })
}

/// Ketcheson's forms have too many lists to try, and their names are always these.
fn ketcheson(vectors: &[Vector]) -> Option<Found> {
    let named = |names: [&str; 2]| {
        vectors
            .iter()
            .find(|vector| names.iter().any(|name| vector.name.replace('_', "").ends_with(name)))
    };
    let lists = [
        ["gamma1", "γ1"],
        ["gamma2", "γ2"],
        ["gamma3", "γ3"],
        ["delta", "δ"],
        ["beta", "β"],
        ["bhat", "b̂"],
    ]
    .map(named);
    let [gamma1, gamma2, gamma3, delta, beta, estimate] =
        lists.map(|list| list.map_or_else(Vec::new, |list| cells(&list.entries)));
    let draft = roles::ketcheson([gamma1, gamma2, gamma3], delta, beta, !estimate.is_empty())?;
    let present = || lists.iter().flatten();
    Some(Found {
        drafts: vec![
            draft.estimators(Vec::from_iter(Some(estimate).filter(|list| !list.is_empty()))),
        ],
        order: dsplit_core::limits::ORDER,
        from: present().flat_map(|list| list.from.clone()).collect(),
        numbers: present().flat_map(|list| sizes(&list.entries)).collect(),
    })
}

/// The schemes that share no assignment, the likeliest first. `scope` tells the function, class or branch of each assignment.
pub fn schemes(
    vectors: &[Vector],
    matrices: &[Matrix],
    reading: &Reading,
    scope: impl Fn(usize) -> usize,
) -> Vec<Found> {
    let vectors = Vec::from_iter(
        vectors.iter().filter(|vector| vector.entries.len() > 1).take(LISTS).cloned(),
    );
    let tableaus = matrices.iter().take(MATRICES).filter_map(|matrix| butcher(matrix, &vectors));
    let pairs = vectors.iter().flat_map(|a| vectors.iter().filter_map(move |b| pair(a, b)));
    let mut all: Vec<Found> =
        ketcheson(&vectors).into_iter().chain(tableaus).chain(pairs).collect();
    all.sort_by_key(|found| !found.order);
    let mut kept = Vec::<Found>::new();
    for mut found in all {
        let is_free = |from: &[usize]| {
            kept.iter().all(|other| other.from.iter().all(|place| !from.contains(place)))
        };
        // A short tableau may have taken a list of another scheme for its estimate.
        if !is_free(&found.from)
            && let Some(matrix) = matrices
                .iter()
                .find(|matrix| found.from.starts_with(&matrix.from) && is_free(&matrix.from))
            && let Some(own) = butcher(
                matrix,
                &Vec::from_iter(vectors.iter().filter(|list| is_free(&list.from)).cloned()),
            )
        {
            found = own;
        }
        let is_apart = is_free(&found.from);
        // Short lists meet low orders by chance, but not when they have a branch to themselves.
        let own = scope(found.from[0]);
        let stands_alone = found.from.iter().all(|&place| scope(place) == own)
            && kept.iter().flat_map(|other| &other.from).all(|&place| scope(place) != own);
        if kept.is_empty() || (is_apart && (found.order > 2 || stands_alone)) {
            kept.push(found);
        }
    }
    let lone = vectors
        .first()
        .filter(|first| kept.is_empty() && vectors.iter().all(|vector| vector.from == first.from));
    kept.extend(lone.map(|list| Found {
        drafts: doubted(weights::drafts(cells(&list.entries), reading.weights)),
        order: 0,
        from: list.from.clone(),
        numbers: sizes(&list.entries),
    }));
    kept
}

impl Found {
    pub fn is_same(&self, other: &Self) -> bool {
        agree(&self.numbers, &other.numbers)
    }
}
