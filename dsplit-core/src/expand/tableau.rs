//! Each kind of scheme as the Runge-Kutta method that it is.

use crate::name::{Kind, List, Name};
use crate::number::Number;
use std::collections::BTreeMap;

/// One update of a splitting: `V += h a f(U)` or `U += h b f(V)`.
#[derive(Clone, Debug)]
pub struct Flow {
    /// [`List::A`] or [`List::B`].
    pub list: List,
    /// Its coefficient.
    pub weight: Number,
    /// The clock of the register that it reads: the sum of the other list so far.
    pub clock: Number,
}

/// An explicit Butcher tableau, with a stage for each evaluation.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    /// Row `i` has the `i` entries left of the diagonal.
    pub a: Vec<Vec<Number>>,
    /// The weights of the result.
    pub b: Vec<Number>,
    /// The row sums.
    pub c: Vec<Number>,
    /// The weights of an embedded method.
    pub b_hat: Option<Vec<Number>>,
    /// For a splitting, the weights of U and of V, whose mean is `b`.
    pub halves: Option<[Vec<Number>; 2]>,
}

pub(super) fn list(values: &BTreeMap<Name, Number>, list: List) -> Vec<Number> {
    values.iter().filter(|(name, _)| name.list == list).map(|(_, value)| value.clone()).collect()
}

pub(super) fn build(
    kind: Kind,
    stages: usize,
    values: &BTreeMap<Name, Number>,
) -> (Option<Vec<Flow>>, Tableau) {
    let [a, b, w, b_hat] = [List::A, List::B, List::W, List::BHat].map(|key| list(values, key));
    let (rows, b) = match kind {
        Kind::Splitting => {
            return splitting(a.into_iter().zip(b).flat_map(|(a, b)| [(List::A, a), (List::B, b)]));
        }
        Kind::Composition => {
            return splitting(
                w.into_iter()
                    .flat_map(|w| [(List::A, w.half()), (List::B, w.clone()), (List::A, w.half())]),
            );
        }
        Kind::Williamson => williamson(&a, &b),
        Kind::VanDerHouwen => {
            let below =
                a.iter().enumerate().map(|(i, a)| b.iter().take(i).chain([a]).cloned().collect());
            (std::iter::once(Vec::new()).chain(below).collect(), b)
        }
        Kind::Butcher => {
            let entry = |index, column| {
                values.get(&Name { list: List::A, index, column }).cloned().unwrap_or_default()
            };
            ((1..=stages).map(|i| (1..i).map(|j| entry(i, j)).collect()).collect(), b)
        }
    };
    let c = rows.iter().map(|row: &Vec<Number>| row.iter().sum()).collect();
    (
        None,
        Tableau { a: rows, b, c, b_hat: Some(b_hat).filter(|list| !list.is_empty()), halves: None },
    )
}

/// Follows `D = A D + h f(Y)`, `Y += B D` as weights on the evaluations.
fn williamson(a: &[Number], b: &[Number]) -> (Vec<Vec<Number>>, Vec<Number>) {
    let (mut rows, mut y, mut d) = (Vec::new(), Vec::new(), Vec::<Number>::new());
    for (a, b) in a.iter().zip(b) {
        rows.push(y.clone());
        d = d.iter().map(|d| a * d).chain([Number::integer(1)]).collect();
        y.push(Number::ZERO);
        y = y.iter().zip(&d).map(|(y, d)| y + &(b * d)).collect();
    }
    (rows, y)
}

fn splitting(updates: impl Iterator<Item = (List, Number)>) -> (Option<Vec<Flow>>, Tableau) {
    // Neighbours that write the same register read the same argument, so they are one flow.
    let mut merged: Vec<(List, Number)> = Vec::new();
    for (list, mut weight) in updates {
        if let Some((_, earlier)) = merged.pop_if(|(last, _)| *last == list) {
            weight = &earlier + &weight;
        }
        if !weight.is_zero() {
            merged.push((list, weight));
        }
    }

    let (mut flows, mut tableau) = (Vec::new(), Tableau::default());
    let (mut halves, mut clocks) = ([Vec::new(), Vec::new()], [Number::ZERO, Number::ZERO]);
    for (list, weight) in merged {
        let (written, read) = if list == List::A { (1, 0) } else { (0, 1) };
        tableau.a.push(halves[read].clone());
        tableau.b.push(weight.half());
        tableau.c.push(clocks[read].clone());
        halves[read].push(Number::ZERO);
        halves[written].push(weight.clone());
        clocks[written] = &clocks[written] + &weight;
        flows.push(Flow { list, weight, clock: clocks[read].clone() });
    }
    tableau.halves = Some(halves);
    (Some(flows), tableau)
}
