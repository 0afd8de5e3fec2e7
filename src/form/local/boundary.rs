//! Edges that treat each field in its own way, or own their closure.

use super::batch::Batch;
use super::edge::{Edge, Ends, Side};
use alloc::{boxed::Box, vec::Vec};

/// How one field goes on beyond a face. Lengths are in cells, and a slope is along the outward normal.
///
/// All but `Extrapolate` reflect the cells inside, so they hold at the face to second order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// The mirror image: no slope at the face.
    Even,
    /// The mirror image with the other sign: zero at the face, as for the flow into a wall.
    Odd,
    /// The polynomial of this degree through the nearest cells. Degree 0 repeats the last cell, for outflow.
    Extrapolate(u8),
    /// This value at the face.
    Dirichlet(f64),
    /// This slope at the face.
    Neumann(f64),
    /// `Robin(a, b, c)` makes `a * value + b * slope = c` at the face.
    Robin(f64, f64, f64),
}

/// Which face of its cell a field lives on, for [`Tiled::staggered`](crate::rhs::Tiled::staggered).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stagger {
    /// Entry `i` lies between the cells `i - 1` and `i`.
    Lower,
    /// Entry `i` lies between the cells `i` and `i + 1`.
    Upper,
}

/// Where a field's last entry lies, seen from the edge.
#[derive(Clone, Copy, PartialEq)]
pub enum Last {
    /// Half a cell inside.
    Centre,
    OnEdge,
    /// A whole cell inside, so that the first ghost is on the edge.
    Within,
}

impl Rule {
    /// The ghost at `distance` is `s` times the entry that is `back` further in, plus `c`. This gives `(back, [s, c])`.
    pub(crate) fn reflection(self, distance: usize, last: Last) -> (usize, [f64; 2]) {
        let back = match last {
            Last::Centre => 2 * distance - 1,
            Last::OnEdge => 2 * distance,
            Last::Within => 2 * distance - 2,
        };
        let gap = back as f64;
        let weights = match (self, back) {
            (Self::Even | Self::Extrapolate(_), _) => [1.0, 0.0],
            (Self::Odd, 0) => [0.0; 2],
            (Self::Odd, _) => [-1.0, 0.0],
            (Self::Dirichlet(value), 0) => [0.0, value],
            (Self::Dirichlet(value), _) => [-1.0, 2.0 * value],
            (Self::Neumann(slope), _) => [1.0, gap.max(1.0) * slope],
            (Self::Robin(a, b, c), 0) => [b, c].map(|x| x / (a + b)),
            (Self::Robin(a, b, c), _) => [b / gap - 0.5 * a, c].map(|x| x / (0.5 * a + b / gap)),
        };
        (back.max(1), weights)
    }

    /// The value at the face, if it fixes one.
    fn value(self) -> Option<f64> {
        match self {
            Self::Odd => Some(0.0),
            Self::Dirichlet(value) => Some(value),
            Self::Robin(a, 0.0, c) => Some(c / a),
            _ => None,
        }
    }
}

/// Writes some ghosts, given the cells inside of each in turn. The user's closure is inlined in its loop.
type Closure<T, E, P> = Box<dyn Fn(Batch<'_, T, P>, &[E], &mut [E]) + Send + Sync>;

pub enum Owned<T, E, P> {
    /// A rule for all fields, and then the fields that differ. The last for a field counts.
    Rules(Rule, Vec<(usize, Rule)>),
    /// A closure that reads `depth` cells. If it is `wide`, a cell may be several `E`.
    Closure { depth: usize, wide: bool, fill: Closure<T, E, P> },
}

/// The rule for the cells beyond one end of an axis, for [`Tiled::boundary`](crate::rhs::Tiled::boundary).
///
/// It borrows nothing, so a function can build a simulation and return it. `T`, `E` and `P` are as
/// for an [`Edge`], which converts to one.
///
/// ```
/// use dsplit::{Boundary, Rule};
///
/// type End = Boundary<f64, [f64; 3], [isize; 1]>;
/// let wall = End::wall(1);
/// let inlet = End::fields(Rule::Extrapolate(0), [(0, Rule::Dirichlet(1.2))]);
/// let piston = End::closure(1, |t, _position, inside| [inside[0][0], t.sin(), inside[0][2]]);
/// ```
pub struct Boundary<T: 'static, E: 'static, P: 'static> {
    side: Side<'static, T, E, P>,
    coefficients: Option<Rule>,
    solution: Rule,
}

impl<T, E, P> Boundary<T, E, P> {
    /// The axis wraps around. Both of its ends must say so.
    pub fn periodic() -> Self {
        Edge::Periodic.into()
    }

    /// One rule for every field.
    pub fn all(rule: Rule) -> Self {
        Self::fields(rule, [])
    }

    /// `rule` for every field but those listed, which are numbered from 0 in the order of the cell.
    pub fn fields(rule: Rule, except: impl IntoIterator<Item = (usize, Rule)>) -> Self {
        Self::of(Side::Owned(Owned::Rules(rule, except.into_iter().collect())))
    }

    /// A wall that nothing crosses. `normal` is the field that holds the velocity or momentum into it.
    pub fn wall(normal: usize) -> Self {
        Self::fields(Rule::Even, [(normal, Rule::Odd)])
    }

    /// `cell(t, position, inside)` gives each cell beyond. `inside` is the `depth` cells on the same
    /// line that are nearest to the face, nearest first.
    ///
    /// `position` always lies on this face. For a cell beyond a corner, it is that cell's mirror image in the other face.
    pub fn closure(depth: usize, cell: impl Fn(T, P, &[E]) -> E + Send + Sync + 'static) -> Self {
        let fill = move |batch: Batch<'_, T, P>, inside: &[E], ghosts: &mut [E]| {
            for (k, ((t, place), ghost)) in batch.iter().zip(ghosts).enumerate() {
                *ghost = cell(t, place, &inside[k * depth..][..depth]);
            }
        };
        Self::of(Side::Owned(Owned::Closure { depth, wide: false, fill: Box::new(fill) }))
    }

    /// As [`closure`](Self::closure), for a simulation whose [`fields`](crate::rhs::Draft::fields) are counted at run time.
    ///
    /// `cell(t, position, inside, ghost)` writes the fields of the ghost. `inside` has those of the `depth` cells, one cell after another.
    pub fn slices(
        depth: usize,
        cell: impl Fn(T, P, &[E], &mut [E]) + Send + Sync + 'static,
    ) -> Self {
        let fill = move |batch: Batch<'_, T, P>, inside: &[E], ghosts: &mut [E]| {
            let width = (ghosts.len() / batch.len().max(1)).max(1);
            for (k, ((t, place), ghost)) in
                batch.iter().zip(ghosts.chunks_exact_mut(width)).enumerate()
            {
                cell(t, place, &inside[k * depth * width..][..depth * width], ghost);
            }
        };
        Self::of(Side::Owned(Owned::Closure { depth, wide: true, fill: Box::new(fill) }))
    }

    /// Gives a simulation's coefficients a rule of their own beyond this face.
    ///
    /// Without one they follow the first field whose rule is `Even` or `Extrapolate`, so that a bed goes on as the
    /// depth over it does. If there is no such field they are mirrored. On a periodic axis they always wrap.
    #[must_use]
    pub fn coefficients(self, rule: Rule) -> Self {
        Self { coefficients: Some(rule), ..self }
    }

    /// Gives the solution of a global [`operation`](crate::rhs::Tiled::operation) a rule beyond this face.
    ///
    /// Without one it is mirrored, as the pressure is at a wall. At an outlet it is `Odd`.
    #[must_use]
    pub fn solution(self, rule: Rule) -> Self {
        Self { solution: rule, ..self }
    }

    pub(crate) fn of(side: Side<'static, T, E, P>) -> Self {
        Self { side, coefficients: None, solution: Rule::Even }
    }
}

impl<T, E, P> From<Edge<'static, T, E, P>> for Boundary<T, E, P> {
    fn from(edge: Edge<'static, T, E, P>) -> Self {
        Self::of(Side::Edge(edge))
    }
}

impl<T, E, P> Ends<'static, T, E, P> {
    pub(crate) fn of(low: Boundary<T, E, P>, high: Boundary<T, E, P>) -> Self {
        Self {
            sides: [low.side, high.side],
            coefficients: [low.coefficients, high.coefficients],
            solution: [low.solution, high.solution],
            staggered: Vec::new(),
        }
    }
}

/// An `end` is 0 for the low one, and 1 for the high one.
impl<T, E, P> Ends<'_, T, E, P> {
    /// The rule of one field, if the end has rules.
    pub(crate) fn rule(&self, end: usize, field: usize) -> Option<Rule> {
        match &self.sides[end] {
            Side::Edge(Edge::Mirrored) => Some(Rule::Even),
            Side::Owned(Owned::Rules(all, except)) => Some(
                except.iter().rfind(|&&(named, _)| named == field).map_or(*all, |&(_, rule)| rule),
            ),
            _ => None,
        }
    }

    /// The rule of the coefficients, beside cells that have `fields` fields.
    pub(crate) fn coefficient_rule(&self, end: usize, fields: usize) -> Rule {
        let mut rules = (0..fields).filter_map(|field| self.rule(end, field));
        let leading = || rules.find(|rule| matches!(rule, Rule::Even | Rule::Extrapolate(_)));
        self.coefficients[end].or_else(leading).unwrap_or(Rule::Even)
    }

    pub(crate) fn last(&self, end: usize, field: usize) -> Last {
        match self.staggered.iter().find(|&&(named, _)| named == field) {
            None => Last::Centre,
            Some((_, side)) if (*side == Stagger::Upper) == (end == 1) => Last::OnEdge,
            Some(_) => Last::Within,
        }
    }

    /// Each field with an entry on an edge that fixes its value: the field, the entry's index on an axis of this `length`, and the value.
    pub(crate) fn held(&self, length: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        self.staggered.iter().filter_map(move |&(field, side)| {
            let end = usize::from(side == Stagger::Upper);
            Some((field, end * length.checked_sub(1)?, self.rule(end, field)?.value()?))
        })
    }

    /// The rules that an end names for all its fields, and the single fields that it names.
    fn named(&self, end: usize) -> (impl Iterator<Item = Rule>, &[(usize, Rule)]) {
        let (all, except) = match &self.sides[end] {
            Side::Owned(Owned::Rules(all, except)) => (Some(*all), &except[..]),
            _ => (None, &[][..]),
        };
        let own = self.coefficients[end]
            .into_iter()
            .chain([self.solution[end]])
            .filter(|_| !self.is_periodic());
        (except.iter().map(|&(_, rule)| rule).chain(all).chain(own), except)
    }

    /// How many cells inside an end needs, other than mirror images about a cell's face.
    pub(crate) fn depth(&self, end: usize) -> usize {
        let needs =
            |rule| if let Rule::Extrapolate(degree) = rule { usize::from(degree) + 1 } else { 0 };
        let own = match &self.sides[end] {
            Side::Owned(Owned::Closure { depth, .. }) => *depth,
            _ if !self.staggered.is_empty() && !self.is_periodic() => 2,
            _ => 0,
        };
        self.named(end).0.map(needs).fold(own, usize::max)
    }

    /// Whether the ghosts of either end come from a closure, which may read the time and any field.
    pub(crate) fn has_closure(&self) -> bool {
        self.sides.iter().any(|side| {
            matches!(side, Side::Edge(Edge::Given(_)) | Side::Owned(Owned::Closure { .. }))
        })
    }

    /// Whether both ends give `width` cells of so many `fields` beyond an axis of `length`. A cell that is `wide` is several `E`.
    pub(crate) fn fit(&self, (fields, wide): (usize, bool), length: usize, width: usize) -> bool {
        let solvable = |rule: Rule, last| {
            (1..=width)
                .all(|distance| rule.reflection(distance, last).1.iter().all(|x| x.is_finite()))
        };
        let fits = |end: usize| {
            let staggered = |&(field, _): &(usize, Stagger)| {
                field < fields
                    && self
                        .rule(end, field)
                        .is_none_or(|rule| solvable(rule, self.last(end, field)))
            };
            let (mut rules, except) = self.named(end);
            except.iter().all(|&(field, _)| field < fields)
                && !(wide
                    && matches!(self.sides[end], Side::Owned(Owned::Closure { wide: false, .. })))
                && self.staggered.iter().all(staggered)
                && (length == 0 || self.depth(end) <= length)
                && rules.all(|rule| solvable(rule, Last::Centre))
        };
        fits(0) && fits(1)
    }
}
