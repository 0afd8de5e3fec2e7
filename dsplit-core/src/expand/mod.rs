//! Stage two: every coefficient as a number, and the scheme as a tableau.

pub(crate) mod evaluate;
mod links;
mod processing;
mod recurrence;
mod shape;
mod tableau;

use crate::diagnostic::{Diagnostic, quoted};
use crate::name::{List, Name};
use crate::read::expression::Expression;
use crate::read::{Flaw, Header, Written};
use crate::{limits, number::Number};
use evaluate::evaluate;
use links::{Link, Target};
pub use processing::Pieces;
use recurrence::Table;
use std::collections::{BTreeMap, BTreeSet};
pub use tableau::{Flow, Tableau};

/// A scheme with all its coefficients known.
#[derive(Clone, Debug)]
pub struct Full {
    /// What the file claims.
    pub header: Header,
    /// The length of its lists.
    pub stages: usize,
    /// Every coefficient, listed or implied.
    pub values: BTreeMap<Name, Number>,
    /// For a splitting or composition, its flows: no zeros, and neighbours merged.
    pub flows: Option<Vec<Flow>>,
    /// The method as a Runge-Kutta tableau.
    pub tableau: Tableau,
    /// For a processed scheme, what that tableau is made of.
    pub pieces: Option<Box<Pieces>>,
}

impl Full {
    /// Builds the flows and the tableau from the coefficients.
    pub fn new(header: Header, stages: usize, values: BTreeMap<Name, Number>) -> Self {
        let pieces = Pieces::new(&header, stages, &values).map(Box::new);
        let (flows, tableau) = match &pieces {
            Some(pieces) => (None, pieces.whole()),
            None => tableau::build(Table { kind: header.kind, rows: stages, values: &values }),
        };
        Self { header, stages, values, flows, tableau, pieces }
    }

    /// What a long run repeats: the scheme itself, unless it is processed.
    pub fn kernel(&self) -> &Self {
        self.pieces.as_ref().map_or(self, |pieces| &pieces.kernel)
    }

    /// The entries of one list, in order. Empty if the scheme has no such list.
    pub fn list(&self, list: List) -> Vec<Number> {
        Table { kind: self.header.kind, rows: self.stages, values: &self.values }.list(list)
    }

    /// Each listed `c`, with the time that the other coefficients give that stage.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (Number, Number)> {
        let times = self.kernel().tableau.c.iter().cloned().chain([Number::integer(1)]);
        self.list(List::C).into_iter().zip(times)
    }

    /// The time at which a stage is run. One that the table's rounding has put just outside the step
    /// is moved to its end, so that f is never asked for a time past the end of a run.
    pub(crate) fn clock(&self, time: &Number) -> Number {
        let (slack, past) = (4.0 * self.header.tolerance, time - &Number::integer(1));
        match () {
            () if time.re() < 0.0 && time.abs() <= slack => Number::ZERO,
            () if past.re() > 0.0 && past.abs() <= slack => Number::integer(1),
            () => time.clone(),
        }
    }

    /// Whether any coefficient has an imaginary part.
    pub fn is_complex(&self) -> bool {
        !self.values.values().all(Number::is_real)
    }
}

/// Works out symmetry and expressions, adding every mistake found to `errors`.
pub fn expand(written: &Written, errors: &mut Vec<Diagnostic>) -> Option<Full> {
    let before = errors.len();
    let links = links::links(written, errors);
    if errors.len() > before {
        return None;
    }
    let implied = links::implied(written, &links);
    let mut solver = Solver { written, implied: &implied, values: BTreeMap::new(), errors };
    for &name in written.entries.keys().chain(implied.keys()) {
        solver.solve(name);
    }
    // A relation that is wrong explains the gaps that it leaves.
    if solver.check_links(&links) {
        solver.check_complete();
    }
    let complete = solver.values.values().all(Option::is_some);
    let values =
        solver.values.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
    shape::check_explicit(written, &values, errors);
    if complete {
        processing::check(written, &values, errors);
    }
    if !complete || errors.len() > before {
        return None;
    }
    let full = Full::new(written.header.clone(), written.stages, values);
    shape::check_lengths(written, full.kernel(), errors);
    (errors.len() == before).then_some(full)
}

/// How many coefficients, itself included, equal a listed one by symmetry.
pub(crate) fn copies(written: &Written) -> impl Fn(Name) -> usize {
    let implied = links::implied(written, &links::links(written, &mut Vec::new()));
    move |name| 1 + implied.values().filter(|expression| expression.names().eq([name])).count()
}

struct Solver<'a> {
    written: &'a Written,
    implied: &'a BTreeMap<Name, Expression>,
    /// `None` marks a coefficient whose mistake has been reported.
    values: BTreeMap<Name, Option<Number>>,
    errors: &'a mut Vec<Diagnostic>,
}

impl<'a> Solver<'a> {
    fn spell(&self, name: Name) -> String {
        self.written.header.kind.spell(name)
    }

    fn value(&self, name: Name) -> Option<Number> {
        self.values.get(&name).cloned().flatten()
    }

    fn is_defined(&self, name: Name) -> bool {
        self.written.entries.contains_key(&name) || self.implied.contains_key(&name)
    }

    fn expression(&self, name: Name) -> Option<&'a Expression> {
        self.written
            .entries
            .get(&name)
            .map_or(self.implied.get(&name), |entry| entry.expression.as_ref())
    }

    /// Evaluates `name` after what it depends on. A chain can be long, so there is no recursion.
    fn solve(&mut self, name: Name) {
        let (mut path, mut open) = (vec![name], BTreeSet::from([name]));
        while let Some(&name) = path.last() {
            let expression = self.expression(name).filter(|_| !self.values.contains_key(&name));
            let waiting =
                expression.and_then(|e| e.names().find(|other| !self.values.contains_key(other)));
            let outcome = match (expression, waiting) {
                (_, Some(other)) if !self.is_defined(other) => Err(Flaw::new(
                    format!(
                        "unknown name `{}`: the scheme has no such coefficient",
                        self.spell(other)
                    ),
                    format!(
                        "name a listed or implied one; indices run from 1 to {}",
                        self.written.stages
                    ),
                )),
                (_, Some(other)) if open.insert(other) => {
                    path.push(other);
                    continue;
                }
                (_, Some(other)) => {
                    let cycle: Vec<_> = path
                        .iter()
                        .skip_while(|&&n| n != other)
                        .take(8)
                        .chain([&other])
                        .map(|&n| self.spell(n))
                        .collect();
                    Err(Flaw::new(
                        format!("the expressions form a cycle: {}", cycle.join(" -> ")),
                        "give one of them a value",
                    ))
                }
                (Some(e), None) if e.names().all(|other| self.value(other).is_some()) => {
                    self.finish(e).map(Some)
                }
                _ => Ok(None),
            };
            let value = outcome.unwrap_or_else(|flaw| {
                self.errors.push(flaw.within(&self.spell(name), self.written.span(name)));
                None
            });
            self.values.entry(name).or_insert(value);
            open.remove(&name);
            path.pop();
        }
    }

    fn finish(&self, expression: &Expression) -> Result<Number, Flaw> {
        let value = evaluate(expression, |name| self.value(name))?;
        if value.abs() > limits::COEFFICIENT {
            let message = format!(
                "overflow: {:.3e} is beyond the limit of {:e} for a coefficient",
                value.abs(),
                limits::COEFFICIENT
            );
            return Err(Flaw::new(
                message,
                "look for a missing decimal point, divisor or minus in an exponent",
            ));
        }
        Ok(value)
    }

    /// Returns whether all relations hold.
    fn check_links(&mut self, links: &[Link]) -> bool {
        let before = self.errors.len();
        let mut reported = BTreeSet::new();
        for Link { relation, name, target } in links {
            let Some(value) = self.value(*name) else { continue };
            let (other, wanted) = match target {
                Target::Entry(other) => (*other, self.value(*other)),
                Target::Constant(expression) => (
                    *name,
                    self.finish(expression)
                        .map_err(|flaw| self.errors.push(flaw.at(relation.span)))
                        .ok(),
                ),
                Target::Outside(index) => {
                    if !value.is_zero()
                        && self.written.entries.contains_key(name)
                        && reported.insert((*name, *name))
                    {
                        self.errors.push(links::outside(relation, *index, self.written.stages));
                    }
                    continue;
                }
            };
            let Some(wanted) =
                wanted.filter(|wanted| (&value - wanted).abs() > self.written.header.tolerance)
            else {
                continue;
            };
            if reported.insert((other.min(*name), other.max(*name))) {
                let source = if other == *name {
                    String::new()
                } else {
                    format!("{} = ", self.spell(other))
                };
                let message = format!(
                    "{} is {value}, but the symmetry {} makes it {source}{wanted}",
                    self.spell(*name),
                    quoted(&relation.text)
                );
                self.errors.push(Diagnostic::new(
                    self.written.span(*name),
                    message,
                    "correct the value or the relation; an implied value need not be listed",
                ));
            }
        }
        self.errors.len() == before
    }

    fn check_complete(&mut self) {
        let (kind, stages) = (self.written.header.kind, self.written.stages);
        for (&list, &span) in self.written.lists.iter().filter(|(list, _)| !kind.is_matrix(**list))
        {
            // Where several lengths will do, only a gap before the last entry is a mistake.
            let most = if List::PROCESSORS.as_flattened().contains(&list) {
                limits::STAGES
            } else {
                kind.length(list, stages)
            };
            let longest = (1..=most).rfind(|&i| self.is_defined(Name::new(list, i)));
            let length = longest.unwrap_or(0).max(*kind.lengths(list, stages).start());
            let names = (1..=length).map(|index| Name::new(list, index));
            let unset: Vec<_> =
                names.filter(|&name| !self.is_defined(name)).map(|name| self.spell(name)).collect();
            if !unset.is_empty() {
                let help = format!(
                    "list more entries, add a relation, or correct `stages`, which is {stages}"
                );
                self.errors.push(Diagnostic::new(
                    span,
                    format!("the symmetry leaves {} unset", quoted(&unset.join(", "))),
                    help,
                ));
            }
        }
    }
}
