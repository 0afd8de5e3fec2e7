//! The order conditions and the error terms of a splitting, with their derivatives.

use super::options::Goal;
use dsplit_core::verify::trees::Forest;
use nalgebra::{Complex, ComplexField, DMatrix};
use std::array::from_fn;

/// A weight. The solver sees it as `PARTS` real numbers.
pub trait Weight: ComplexField<RealField = f64> + Copy {
    const PARTS: usize;
    fn from_parts(parts: &[f64]) -> Self;
    /// The `count` weights with which a point starts.
    fn unpack(point: &[f64], count: usize) -> Vec<Self> {
        point.chunks_exact(Self::PARTS).take(count).map(Self::from_parts).collect()
    }
    fn complex(self) -> Complex<f64> {
        Complex::new(self.real(), self.imaginary())
    }
}

impl Weight for f64 {
    const PARTS: usize = 1;
    fn from_parts(parts: &[f64]) -> Self {
        parts[0]
    }
}

impl Weight for Complex<f64> {
    const PARTS: usize = 2;
    fn from_parts(parts: &[f64]) -> Self {
        Self::new(parts[0], parts[1])
    }
}

/// A rooted tree, as a graft on a stock.
pub struct Node {
    pub parts: Option<(usize, usize)>,
    pub density: u64,
}

/// `scale * ((V + U)/2 - 1/gamma)` for a tree, or `scale * (V - U)/2`.
pub struct Row {
    pub node: usize,
    pub difference: bool,
    pub scale: f64,
}

/// Derivatives that are carried together, so that their arithmetic is vectorised.
const LANES: usize = 4;
type Lanes<W> = [W; LANES];

/// One tree at one flow: its elementary weight there, and its sum in the register that is read.
#[derive(Clone, Copy)]
struct Stage<T> {
    weight: T,
    read: T,
}

/// Memory that evaluations of one set of conditions reuse.
pub struct Room<W> {
    values: Vec<Stage<W>>,
    tangents: Vec<Stage<Lanes<W>>>,
}

impl<W> Room<W> {
    pub fn new() -> Self {
        Self { values: Vec::new(), tangents: Vec::new() }
    }
}

pub struct Conditions {
    pub flows: Vec<usize>,
    pub nodes: Vec<Node>,
    /// First those that must vanish, then the terms of the error.
    pub rows: Vec<Row>,
    pub constraints: usize,
    /// Where each tree's derivatives are kept. Trees that are part of no other share one place.
    places: Vec<usize>,
}

impl Conditions {
    /// The conditions of the goal, and its terms of the `error` if they are wanted.
    pub fn new(goal: &Goal, half_order: u32, error: bool) -> Self {
        let forest = Forest::new(goal.order + u32::from(error));
        let trees = forest.trees();
        let mut nodes: Vec<Node> =
            trees.iter().map(|tree| Node { parts: tree.parts, density: tree.density }).collect();
        let row = |node: usize, difference| Row {
            node,
            difference,
            scale: 1.0 / trees[node].symmetry as f64,
        };
        let mut rows: Vec<Row> =
            (0..forest.level(goal.order).end).map(|node| row(node, false)).collect();
        rows.extend((0..forest.level(half_order).end).map(|node| row(node, true)));

        // A linear problem sees only the tall trees, and loses structure as the square of U - V.
        let (linear, agreed) =
            (goal.linear_order.unwrap_or(0), goal.structure_order.unwrap_or(0) / 2);
        let mut tall = 0;
        for order in 2..=linear.max(agreed) {
            let density = nodes[tall].density * u64::from(order);
            nodes.push(Node { parts: Some((0, tall)), density });
            tall = nodes.len() - 1;
            let scale = f64::max(1.0, (density as f64).sqrt() / 30.0);
            for (difference, wanted) in
                [(false, goal.order + 1..=linear), (true, half_order + 1..=agreed)]
            {
                rows.extend(wanted.contains(&order).then_some(Row {
                    node: tall,
                    difference,
                    scale,
                }));
            }
        }
        let constraints = rows.len();
        let top = forest.level(goal.order + u32::from(error));
        rows.extend(top.clone().filter(|_| error).map(|node| row(node, false)));
        let places = (0..nodes.len())
            .map(|node| if node < top.end { node.min(top.start) } else { node + 1 - top.len() })
            .collect();
        Self { flows: goal.flows(), nodes, rows, constraints, places }
    }

    /// A row for each condition: its value, and then its derivative by each unknown if those are wanted.
    pub fn evaluate<W: Weight>(
        &self,
        unknowns: &[W],
        derivatives: bool,
        room: &mut Room<W>,
    ) -> DMatrix<W> {
        let weights: Vec<W> = self.flows.iter().map(|&unknown| unknowns[unknown]).collect();
        let mut table =
            DMatrix::zeros(self.rows.len(), 1 + if derivatives { unknowns.len() } else { 0 });
        let mut fill = |column: usize, end: &dyn Fn(usize) -> [W; 2]| {
            for (entry, &Row { node, difference, scale }) in
                table.column_mut(column).iter_mut().zip(&self.rows)
            {
                let [v, u] = end(node);
                let exact = if column == 0 { 2.0 / self.nodes[node].density as f64 } else { 0.0 };
                *entry = (if difference { v - u } else { v + u - W::from_real(exact) })
                    .scale(0.5 * scale);
            }
        };
        let ends = self.values(&weights, &mut room.values);
        fill(0, &|node| ends[node]);
        for first in (0..unknowns.len()).step_by(LANES).filter(|_| derivatives) {
            let ends = self.tangents(&weights, first, room);
            for lane in 0..LANES.min(unknowns.len() - first) {
                fill(1 + first + lane, &|node| ends[node].map(|lanes| lanes[lane]));
            }
        }
        table
    }

    /// Fills `stages`, and returns each tree's sums in the two registers after the last flow.
    fn values<W: Weight>(&self, weights: &[W], stages: &mut Vec<Stage<W>>) -> Vec<[W; 2]> {
        let count = weights.len();
        stages.resize(count * self.nodes.len(), Stage { weight: W::one(), read: W::zero() });
        let tree = |(place, node): (usize, &Node)| {
            let (earlier, own) = stages[..(place + 1) * count].split_at_mut(place * count);
            if let Some((stock, graft)) = node.parts {
                for ((stage, stock), graft) in
                    own.iter_mut().zip(&earlier[stock * count..]).zip(&earlier[graft * count..])
                {
                    stage.weight = stock.weight * graft.read;
                }
            }
            let ends =
                own.iter_mut().zip(weights).fold([W::zero(); 2], |[written, read], (stage, &w)| {
                    stage.read = read;
                    [read, written + w * stage.weight]
                });
            by_register(ends, count)
        };
        self.nodes.iter().enumerate().map(tree).collect()
    }

    /// The derivatives of those sums by [`LANES`] unknowns from `first`.
    fn tangents<W: Weight>(
        &self,
        weights: &[W],
        first: usize,
        room: &mut Room<W>,
    ) -> Vec<[Lanes<W>; 2]> {
        let (count, zero) = (weights.len(), [W::zero(); LANES]);
        let seed =
            |unknown: &usize| from_fn(|lane| W::from_real(f64::from(*unknown == first + lane)));
        let seeds: Vec<Lanes<W>> = self.flows.iter().map(seed).collect();
        let Room { values, tangents } = room;
        tangents.resize(
            count * (self.places[self.nodes.len() - 1] + 1),
            Stage { weight: zero, read: zero },
        );
        let tree = |((node, &place), own_values): ((&Node, &usize), &[Stage<W>])| {
            let (earlier, own) = tangents[..(place + 1) * count].split_at_mut(place * count);
            if let Some((stock, graft)) = node.parts {
                let part = |tree: usize| {
                    values[tree * count..].iter().zip(&earlier[self.places[tree] * count..])
                };
                for ((stage, (x, dx)), (y, dy)) in own.iter_mut().zip(part(stock)).zip(part(graft))
                {
                    stage.weight =
                        from_fn(|lane| dx.weight[lane] * y.read + x.weight * dy.read[lane]);
                }
            }
            let flows = own.iter_mut().zip(own_values).zip(weights.iter().zip(&seeds));
            let ends = flows.fold([zero; 2], |[written, read], ((stage, value), (&w, seed))| {
                stage.read = read;
                [
                    read,
                    from_fn(|lane| {
                        written[lane] + (w * stage.weight[lane] + seed[lane] * value.weight)
                    }),
                ]
            });
            by_register(ends, count)
        };
        self.nodes.iter().zip(&self.places).zip(values.chunks_exact(count)).map(tree).collect()
    }
}

/// `[V, U]`, from a pair that has been swapped after each of `flows`.
fn by_register<T>([next, last]: [T; 2], flows: usize) -> [T; 2] {
    if flows.is_multiple_of(2) { [next, last] } else { [last, next] }
}
