//! The residuals `Phi(t) - 1/gamma(t)` of a tableau, one order at a time.

use super::fixed::Fixed;
use super::trees::{Forest, Tree};
use crate::expand::Tableau;
use crate::number::Number;

/// A row of weights as an earlier row plus a few terms.
///
/// Low-storage tableaus repeat themselves, so this makes their product with a vector linear in
/// the number of stages.
struct Row {
    base: Option<usize>,
    terms: Vec<(usize, Fixed)>,
}

/// The residuals of one tree.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The tree.
    pub tree: Tree,
    /// The result's, then those of U and V if there are any, then those of the embedded methods.
    pub(crate) residuals: Vec<Fixed>,
}

impl Condition {
    /// The residual of the step's result.
    pub fn residual(&self) -> Number {
        self.residuals[0].number()
    }
}

/// Yields the conditions of order 1, then those of order 2, without end.
///
/// Most trees are of the last order and the one before. So the vectors of a tree are made only when a later order needs them.
pub struct Conditions {
    forest: Forest,
    order: u32,
    /// The stages, then the outputs.
    rows: Vec<Row>,
    stages: usize,
    averaged: bool,
    /// Each output's weights, and those times the matrix.
    outputs: Vec<[Vec<Fixed>; 2]>,
    /// For each tree below the last order, its elementary weight at each stage.
    weights: Vec<Vec<Fixed>>,
    /// For each tree below the last two, the stages' rows times the tree's weights.
    sums: Vec<Vec<Fixed>>,
}

fn dot(row: &[Fixed], vector: &[Fixed]) -> Fixed {
    Fixed::dot(row.iter().zip(vector))
}

impl Conditions {
    /// Starts at order 1.
    pub fn new(tableau: &Tableau) -> Self {
        let results = match &tableau.halves {
            Some([u, v]) => vec![u, v],
            None => vec![&tableau.b],
        };
        let outputs = results.into_iter().chain(tableau.embedded());
        let dense: Vec<&Vec<Number>> = tableau.a.iter().chain(outputs).collect();
        let row = |i: usize| {
            let extends =
                |&j: &usize| dense[j].iter().zip(dense[i]).take_while(|(x, y)| x == y).count();
            let base = (i.saturating_sub(3)..i)
                .map(|j| (extends(&j), j))
                .max()
                .filter(|(shared, _)| *shared > 0);
            let (shared, earlier) =
                base.map_or((0, &[][..]), |(shared, j)| (shared, dense[j].as_slice()));
            let terms = dense[i]
                .iter()
                .enumerate()
                .skip(shared)
                .map(|(k, x)| (k, earlier.get(k).map_or_else(|| x.clone(), |y| x - y)));
            Row {
                base: base.map(|(_, j)| j),
                terms: terms
                    .filter(|(_, x)| !x.is_zero())
                    .map(|(k, x)| (k, Fixed::new(&x)))
                    .collect(),
            }
        };
        let (stages, averaged) = (tableau.b.len(), tableau.halves.is_some());
        let rows = (0..dense.len()).map(row).collect();
        let fixed: Vec<Vec<Fixed>> =
            dense.iter().map(|row| row.iter().map(Fixed::new).collect()).collect();
        let through = |output: &Vec<Fixed>| {
            let column = |j: usize| {
                Fixed::dot(
                    output
                        .iter()
                        .zip(&fixed[..stages])
                        .filter_map(|(b, row)| Some((b, row.get(j)?))),
                )
            };
            [output.clone(), (0..stages).map(column).collect()]
        };
        Self {
            forest: Forest::new(1),
            order: 0,
            rows,
            stages,
            averaged,
            outputs: fixed[stages..].iter().map(through).collect(),
            weights: Vec::new(),
            sums: Vec::new(),
        }
    }

    /// The elementary weights of the trees of the order that was yielded last.
    pub(crate) fn weights(&mut self) -> &[Vec<Fixed>] {
        self.store(self.order);
        &self.weights[self.forest.level(self.order)]
    }

    /// Makes the weights of all trees up to this order.
    fn store(&mut self, order: u32) {
        for place in self.weights.len()..self.forest.level(order).end {
            let parts = self.forest.trees()[place].parts;
            while parts.is_some_and(|(_, graft)| self.sums.len() <= graft) {
                self.sums.push(self.multiply(&self.weights[self.sums.len()], self.stages));
            }
            self.weights.push(self.weights_of(parts));
        }
    }

    fn weights_of(&self, parts: Option<(usize, usize)>) -> Vec<Fixed> {
        match parts {
            None => vec![Fixed::reciprocal(1); self.stages],
            Some((0, graft)) => self.sums[graft].clone(),
            Some((stock, graft)) => {
                self.weights[stock].iter().zip(&self.sums[graft]).map(|(x, y)| x.times(y)).collect()
            }
        }
    }

    /// The first so many rows times a vector.
    fn multiply(&self, vector: &[Fixed], rows: usize) -> Vec<Fixed> {
        let mut sums: Vec<Fixed> = Vec::with_capacity(rows);
        for row in &self.rows[..rows] {
            let sum = Fixed::dot(row.terms.iter().map(|(k, x)| (x, &vector[*k])));
            sums.push(match row.base {
                Some(base) => sum.plus(&sums[base]),
                None => sum,
            });
        }
        sums
    }

    /// The value of the step's result, then those of the other outputs.
    fn with_mean(&self, outputs: &[Fixed]) -> Vec<Fixed> {
        let mean = self.averaged.then(|| outputs[0].clone().plus(&outputs[1]).half());
        mean.into_iter().chain(outputs.iter().cloned()).collect()
    }

    /// The coefficients of the stability polynomial, from `z^0` up.
    pub(crate) fn stability_polynomial(&self) -> Vec<Fixed> {
        let mut vector = vec![Fixed::reciprocal(1); self.stages];
        let mut polynomial = vec![Fixed::reciprocal(1)];
        for _ in 0..self.stages {
            vector = self.multiply(&vector, self.rows.len());
            polynomial.push(self.with_mean(&vector[self.stages..]).swap_remove(0));
        }
        polynomial
    }
}

impl Iterator for Conditions {
    type Item = Vec<Condition>;

    fn next(&mut self) -> Option<Self::Item> {
        self.order += 1;
        self.forest.grow(self.order);
        if self.order > 1 {
            self.store(self.order - 1);
        }
        let condition = |place: usize| {
            let tree = self.forest.trees()[place];
            let each = |side: usize, vector: &[Fixed]| {
                Vec::from_iter(self.outputs.iter().map(|rows| dot(&rows[side], vector)))
            };
            let outputs = match tree.parts {
                Some((0, graft)) => each(1, &self.weights[graft]),
                parts => each(0, &self.weights_of(parts)),
            };
            let exact = Fixed::reciprocal(tree.density);
            Condition {
                tree,
                residuals: self.with_mean(&outputs).iter().map(|x| x.minus(&exact)).collect(),
            }
        };
        Some(self.forest.level(self.order).map(condition).collect())
    }
}
