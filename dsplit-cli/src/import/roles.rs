//! What each named list is to the scheme.

use super::cells::{Cell, nothing};
use super::draft::{Draft, Standing};
use super::lists::Lists;
use super::name::ESTIMATORS;
use super::options::Reading;
use super::{rough, symmetric, weights};
use dsplit_core::diagnostic::Diagnostic;
use dsplit_core::name::Kind;

pub const ROW_AS_WEIGHTS: &str =
    "no weights are given, so those of the stage at the step's end are taken";

fn resized(mut cells: Vec<Cell>, length: usize) -> Vec<Cell> {
    if let Some(zero) = cells.last().map(|last| last.implied("0")) {
        cells.resize(length, zero);
    }
    cells
}

/// The tableau, and before it any form of fewer registers that the file gives too.
fn butcher(
    lists: &Lists,
    mut a: Vec<Vec<Cell>>,
    [mut b, c]: [Vec<Cell>; 2],
    sets: Vec<Vec<Cell>>,
) -> Result<Vec<Draft>, Diagnostic> {
    let first = a.iter().flatten().next().cloned().ok_or_else(nothing)?;
    let is_row = b.is_empty();
    if is_row {
        // A pair that is first-same-as-last may give its weights only as its last row.
        let rows: Vec<Vec<f64>> =
            a.iter().map(|row| row.iter().map(Cell::value).collect()).collect();
        let best = (0..a.len()).max_by_key(|&i| rough::order(&rows, &rows[i], false));
        if let Some(last) =
            best.filter(|&i| rough::is_result(rough::order(&rows, &rows[i], false), i))
        {
            b = a[last][..last].to_vec();
        }
    }
    if b.is_empty() {
        return Err(
            first.error("the stages have no weights", "add them as `b`; is the file cut short?")
        );
    }
    // Rows beyond the weights serve an interpolant.
    let stages = sets.iter().map(Vec::len).fold(b.len(), usize::max).min(a.len()).max(b.len());
    let extra = a.split_off(stages.min(a.len())).len();
    if a.len() < stages {
        let message = format!("there are {stages} weights, but {} stages", a.len());
        return Err(b[0].error(message, "is the file cut short?"));
    }
    let (b, c) = (resized(b, stages), c.into_iter().take(stages).collect::<Vec<_>>());
    let c = if c.len() == stages { c } else { Vec::new() };
    let sets: Vec<_> =
        sets.into_iter().map(|set| resized(set.clone(), set.len().max(stages))).collect();
    let mut tableau = Draft::new(Kind::Butcher)
        .rows("A", a.clone(), 0)
        .list("b", b.clone())
        .list("c", c)
        .estimators(sets.clone());
    tableau.notes.extend(is_row.then(|| ROW_AS_WEIGHTS.into()));
    if extra > 0 && !is_row {
        tableau.notes.push(format!(
            "{extra} stages beyond the last weight are left out: they serve only an interpolant"
        ));
    }
    let diagonal =
        a.iter().skip(1).zip(0..).map(|(row, i)| row[i].clone()).chain(b.last().cloned());
    let forms = [
        named_ketcheson(lists, diagonal.collect()),
        shu_osher(lists).filter(|_| !lists.vector("v").is_empty()),
    ];
    Ok(forms
        .into_iter()
        .flatten()
        .map(|form| form.estimators(sets.clone()))
        .chain([tableau])
        .collect())
}

fn named_ketcheson(lists: &Lists, beta: Vec<Cell>) -> Option<Draft> {
    let estimated = ESTIMATORS.iter().any(|name| !lists.vector(name).is_empty());
    ketcheson(
        ["gamma1", "gamma2", "gamma3"].map(|name| lists.vector(name)),
        lists.vector("delta"),
        beta,
        estimated,
    )
}

/// `beta` has the weight of each stage's own slope. `estimated` says that the embedded weights are given apart.
pub fn ketcheson(
    gammas: [Vec<Cell>; 3],
    mut delta: Vec<Cell>,
    beta: Vec<Cell>,
    estimated: bool,
) -> Option<Draft> {
    let stages = beta.len();
    // RK-Opt starts each with a zero for the state itself.
    let [gamma1, gamma2, gamma3] =
        gammas.map(|cells| cells[usize::from(cells.len() == stages + 1)..].to_vec());
    let three = !gamma3.iter().all(Cell::is_zero);
    if estimated {
        delta.truncate(stages);
    }
    let kind = match (three, estimated) {
        (true, true) => Kind::ThreeSStarPlus,
        (true, false) => Kind::ThreeSStar,
        _ if delta.is_empty() => Kind::TwoSStar,
        _ => Kind::TwoS,
    };
    (!gamma2.is_empty()).then(|| {
        let draft = Draft::new(kind).list("gamma1", gamma1).list("gamma2", gamma2);
        draft
            .list("gamma3", if three { gamma3 } else { Vec::new() })
            .list("beta", beta)
            .list("delta", delta)
    })
}

/// RK-Opt gives the weight of the step's start apart, as `v`.
fn shu_osher(lists: &Lists) -> Option<Draft> {
    let ([mut alpha, mut beta], v) =
        (["alpha", "beta"].map(|name| lists.matrix(name)), lists.vector("v"));
    for (row, v) in alpha.iter_mut().zip(&v).skip(1).filter(|(_, v)| !v.is_zero()) {
        row[0].text =
            format!("{} + ({})", v.text, if row[0].text.is_empty() { "0" } else { &row[0].text });
    }
    // The first row is the state itself, unless the rows count from the first stage that is made.
    for rows in [&mut alpha, &mut beta] {
        if rows.first()?.iter().all(Cell::is_zero) {
            rows.remove(0);
        }
    }
    Some(Draft::new(Kind::ShuOsher).rows("alpha", alpha, 1).rows("beta", beta, 1))
}

/// The three kinds that are two lists.
pub fn pairs(a: Vec<Cell>, b: Vec<Cell>, c: Vec<Cell>, sets: Vec<Vec<Cell>>) -> Vec<Draft> {
    let (longest, mut drafts) = (a.len().max(b.len()), Vec::new());
    let mut guesses = [signed_williamson(&a, &b, &sets), symmetric::halves(&a, &b)].concat();
    guesses.extend([wray(&a, &b), wray(&b, &a)].into_iter().flatten());
    let mut add = |kind: Kind, flag, lists: [(&'static str, Vec<Cell>); 3]| {
        let draft =
            lists.into_iter().fold(Draft::new(kind), |draft, (key, cells)| draft.list(key, cells));
        let mut draft = draft.estimators(sets.clone());
        draft.flags.push(flag);
        drafts.push(draft);
    };
    let starts_with_zero = a.first().is_some_and(Cell::is_zero);
    if starts_with_zero {
        add(
            Kind::Williamson,
            "--kind williamson",
            [("A", a.clone()), ("B", b.clone()), ("c", c.clone())],
        );
    }
    if a.len() + 1 == b.len() || starts_with_zero {
        let diagonal = a[usize::from(a.len() == b.len())..].to_vec();
        add(
            Kind::VanDerHouwen,
            "--kind van-der-houwen",
            [("a", diagonal), ("b", b.clone()), ("c", c)],
        );
    }
    // The longer list has the first flow and the last.
    let lead: Vec<Cell> = a
        .first()
        .filter(|_| a.len() < b.len())
        .map(|first| first.implied("0"))
        .into_iter()
        .collect();
    add(
        Kind::Splitting,
        "--kind splitting",
        [("a", [lead, a].concat()), ("b", resized(b, longest)), ("c", Vec::new())],
    );
    [drafts, guesses].concat()
}

/// Wray's form, where a stage adds `own` of its slope and `last` of the one before. The first has none before it, so its 0 may be left out.
fn wray(last: &[Cell], own: &[Cell]) -> Option<Draft> {
    let last = match last {
        [first, later @ ..] if last.len() == own.len() && first.is_zero() => later,
        _ => Some(last).filter(|last| last.len() + 1 == own.len())?,
    };
    let weight = |(k, cell): (usize, &Cell)| match last.get(k) {
        Some(more) if cell.is_zero() => more.clone(),
        Some(more) if !more.is_zero() => cell.implied(format!("({}) + ({})", cell.text, more.text)),
        _ => cell.clone(),
    };
    let draft = Draft::new(Kind::VanDerHouwen).list("a", own[..last.len()].to_vec());
    let note = "the lists are read in Wray's form, where a stage adds a share of its own slope and of the one before";
    Some(
        draft
            .list("b", own.iter().enumerate().map(weight).collect())
            .guessed(Standing::Yields, note),
    )
}

/// Codes leave out the first `A`, which is 0, or subtract the term that it multiplies.
fn signed_williamson(a: &[Cell], b: &[Cell], sets: &[Vec<Cell>]) -> Vec<Draft> {
    let Some(first) = a.first() else { return Vec::new() };
    let whole: Vec<Cell> = (a.len() < b.len())
        .then(|| first.implied("0"))
        .into_iter()
        .chain(a.iter().cloned())
        .collect();
    let negated = |cell: &Cell| match cell.text.parse::<f64>() {
        _ if cell.is_zero() => cell.clone(),
        Ok(value) if value > 0.0 => cell.implied(format!("-{}", cell.text.trim_start_matches('+'))),
        _ => cell.implied(format!("-({})", cell.text)),
    };
    let opposite = (whole.iter().map(negated).collect(), "`A` is read with the opposite sign");
    let readings =
        [(whole.clone(), "the first `A`, which is 0, is taken to be left out"), opposite];
    let read = |(a, note)| {
        Draft::new(Kind::Williamson)
            .list("A", a)
            .list("B", b.to_vec())
            .estimators(sets.to_vec())
            .guessed(Standing::Yields, note)
    };
    readings
        .into_iter()
        .filter(|_| whole.len() == b.len() && whole[0].is_zero())
        .map(read)
        .collect()
}

pub fn drafts(lists: &Lists, reading: &Reading) -> Result<Vec<Draft>, Diagnostic> {
    let [a, b, c] = ["a", "b", "c"].map(|name| lists.vector(name));
    let sets = |more: &[&str]| -> Vec<Vec<Cell>> {
        more.iter()
            .chain(&ESTIMATORS)
            .map(|name| lists.vector(name))
            .filter(|set| !set.is_empty())
            .collect()
    };
    let [matrix, alpha, beta, coupling] =
        ["a", "alpha", "beta", "b"].map(|name| lists.matrix(name));
    if !matrix.is_empty() {
        return butcher(lists, matrix, [b, c], sets(&[]));
    }
    if let Some(draft) = shu_osher(lists).filter(|_| !alpha.is_empty()) {
        return Ok(vec![draft.estimators(sets(&[]))]);
    }
    // In Fehlberg's notation, which Feagin uses, `a` has the times and `c` the weights.
    if let Some(matrix) = [beta, coupling].into_iter().find(|matrix| !matrix.is_empty()) {
        return butcher(lists, matrix, [c, [a, lists.vector("alpha")].concat()], sets(&["chat"]));
    }
    if let Some(draft) = named_ketcheson(lists, lists.vector("beta")) {
        return Ok(vec![draft.estimators(sets(&[]))]);
    }
    let names: Vec<&str> = lists.vectors().collect();
    match names[..] {
        _ if !a.is_empty() && !b.is_empty() => Ok(pairs(a, b, c, sets(&[]))),
        ["gamma", "rho" | "zeta"] => {
            Ok(pairs(lists.vector(names[1]), lists.vector("gamma"), c, Vec::new()))
        }
        [name] => Ok(weights::drafts(lists.vector(name), reading.weights)),
        _ => Err(Diagnostic::new(
            names.first().map(|name| lists.vector(name)[0].span).unwrap_or_default(),
            format!("the lists `{}` are not those of any kind of scheme", names.join("`, `")),
            "a tableau needs a matrix `a` and weights `b`; is the file cut short?",
        )),
    }
}

/// Columns without names: weights, or else `a`, `b` and perhaps `c`.
pub fn unnamed(mut columns: Vec<Vec<Cell>>, reading: &Reading) -> Vec<Draft> {
    columns.resize(3, Vec::new());
    match <[_; 3]>::try_from(columns) {
        Ok([w, b, _]) if b.is_empty() => weights::drafts(w, reading.weights),
        Ok([a, b, c]) => pairs(a, b, c, Vec::new()),
        Err(_) => Vec::new(),
    }
}
