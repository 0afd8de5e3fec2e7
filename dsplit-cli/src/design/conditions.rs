//! The order conditions and the error terms of a scheme, with their derivatives.

use super::family::{Flow, Leap};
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

/// For one tree: `scale` times half the sum of the last two stages of each chain, weighted by `mix`,
/// less `1/gamma` if it is `exact`.
pub struct Row {
    pub node: usize,
    pub mix: [[f64; 2]; CHAINS],
    pub exact: bool,
    pub scale: f64,
}

/// A whole step, its processors alone, and its kernel alone.
const CHAINS: usize = 3;
/// The weight, among the terms of the error, of what the processors leave over. A run pays that once.
const ONCE: f64 = 0.02;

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
    pub chains: Vec<Vec<Flow>>,
    pub nodes: Vec<Node>,
    /// First the conditions that must vanish, then the terms of the error, and last the leading terms of a pair's estimate.
    pub rows: Vec<Row>,
    pub constraints: usize,
    pub estimates: usize,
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
        let (flows, [pre, _, post]) = (goal.flows(), goal.pieces());
        let mut chains = vec![flows.clone()];
        if goal.processors.is_some() {
            chains.push([&flows[pre], &flows[post]].concat());
            chains.extend(goal.linear_order.map(|_| goal.kernel()));
        }
        let only = |chain: usize, mix| from_fn(|k| if k == chain { mix } else { [0.0; 2] });
        let sign = if flows.len().is_multiple_of(2) { 1.0 } else { -1.0 };
        let (result, difference) = (only(0, goal.result()), only(0, [sign, -sign]));
        let (round_trip, trees_to) = (only(1, goal.result()), |order| 0..forest.level(order).end);
        let of = |mix, exact, weight: f64| {
            move |node: usize| Row { node, mix, exact, scale: weight / trees[node].symmetry as f64 }
        };
        let mut rows: Vec<Row> = trees_to(goal.order).map(of(result, true, 1.0)).collect();
        if half_order > 0 {
            rows.extend(trees_to(half_order).map(of(difference, false, 1.0)));
        }
        if goal.processors.is_some() {
            rows.extend(trees_to(goal.order).map(of(round_trip, false, 1.0)));
        }

        // A linear problem sees only the tall trees, and loses structure as the square of U - V.
        let (linear, agreed) =
            (goal.linear_order.unwrap_or(0), goal.structure_order.unwrap_or(0) / 2);
        let mut tall = 0;
        for order in 2..=linear.max(agreed) {
            let density = nodes[tall].density * u64::from(order);
            nodes.push(Node { parts: Some((0, tall)), density });
            tall = nodes.len() - 1;
            let scale = f64::max(1.0, (density as f64).sqrt() / 30.0);
            let (kernel, beyond) =
                (only(chains.len() - 1, goal.result()), order > goal.order && order <= linear);
            for (mix, exact, wanted) in [
                (kernel, true, beyond),
                (round_trip, false, beyond && goal.processors.is_some()),
                (difference, false, order > half_order && order <= agreed),
            ] {
                rows.extend(wanted.then_some(Row { node: tall, mix, exact, scale }));
            }
        }
        let constraints = rows.len();
        let top = forest.level(goal.order + u32::from(error));
        let mut estimates = 0;
        if error {
            let lasting = [goal.result(), goal.result().map(|x| -x), [0.0; 2]];
            rows.extend(top.clone().map(of(lasting, true, 1.0)));
            rows.extend(
                top.clone().filter(|_| goal.processors.is_some()).map(of(round_trip, false, ONCE)),
            );
            let leading = goal.order_embedded.map_or(0..0, |order| forest.level(order + 1));
            estimates = leading.len();
            rows.extend(leading.map(of(difference, false, 2.0)));
        }
        let places = (0..nodes.len())
            .map(|node| if node < top.end { node.min(top.start) } else { node + 1 - top.len() })
            .collect();
        Self { chains, nodes, rows, constraints, estimates, places }
    }

    /// A row for each condition: its value, and then its derivative by each unknown if those are wanted.
    pub fn evaluate<W: Weight>(
        &self,
        unknowns: &[W],
        derivatives: bool,
        room: &mut Room<W>,
    ) -> DMatrix<W> {
        let mut table =
            DMatrix::zeros(self.rows.len(), 1 + if derivatives { unknowns.len() } else { 0 });
        for (chain, flows) in self.chains.iter().enumerate() {
            let mut add = |column: usize, end: &dyn Fn(usize) -> [W; 2]| {
                for (entry, row) in table.column_mut(column).iter_mut().zip(&self.rows) {
                    let ([before, last], mix) = (end(row.node), row.mix[chain]);
                    let exact = row.exact && column == 0 && chain == 0;
                    let exact = if exact { 2.0 / self.nodes[row.node].density as f64 } else { 0.0 };
                    *entry += (before.scale(mix[0]) + last.scale(mix[1]) - W::from_real(exact))
                        .scale(0.5 * row.scale);
                }
            };
            let ends = self.values(flows, unknowns, &mut room.values);
            add(0, &|node| ends[node]);
            for first in (0..unknowns.len()).step_by(LANES).filter(|_| derivatives) {
                let ends = self.tangents(flows, unknowns, first, room);
                for lane in 0..LANES.min(unknowns.len() - first) {
                    add(1 + first + lane, &|node| ends[node].map(|lanes| lanes[lane]));
                }
            }
        }
        table
    }

    /// Fills `stages`, and returns each tree's sums in the last two stages.
    fn values<W: Weight>(
        &self,
        flows: &[Flow],
        unknowns: &[W],
        stages: &mut Vec<Stage<W>>,
    ) -> Vec<[W; 2]> {
        let count = flows.len();
        stages.resize(count * self.nodes.len(), Stage { weight: W::one(), read: W::zero() });
        let tree = |(place, node): (usize, &Node)| {
            let (earlier, own) = stages[..(place + 1) * count].split_at_mut(place * count);
            if node.parts.is_none() {
                own.iter_mut().for_each(|stage| stage.weight = W::one());
            }
            if let Some((stock, graft)) = node.parts {
                for ((stage, stock), graft) in
                    own.iter_mut().zip(&earlier[stock * count..]).zip(&earlier[graft * count..])
                {
                    stage.weight = stock.weight * graft.read;
                }
            }
            own.iter_mut().zip(flows).fold([W::zero(); 2], |[written, read], (stage, flow)| {
                stage.read = read;
                [read, flow.base(unknowns, written, read) + unknowns[flow.weight] * stage.weight]
            })
        };
        self.nodes.iter().enumerate().map(tree).collect()
    }

    /// The derivatives of the conditions' sums by [`LANES`] unknowns from `first`.
    fn tangents<W: Weight>(
        &self,
        flows: &[Flow],
        unknowns: &[W],
        first: usize,
        room: &mut Room<W>,
    ) -> Vec<[Lanes<W>; 2]> {
        let (count, zero) = (flows.len(), [W::zero(); LANES]);
        let seed = |unknown: usize| -> Lanes<W> {
            from_fn(|lane| W::from_real(f64::from(unknown == first + lane)))
        };
        let seeds: Vec<Lanes<W>> = (0..unknowns.len()).map(seed).collect();
        let Room { values, tangents } = room;
        tangents.resize(
            count * (self.places[self.nodes.len() - 1] + 1),
            Stage { weight: zero, read: zero },
        );
        let tree = |((node, &place), own_values): ((&Node, &usize), &[Stage<W>])| {
            let (earlier, own) = tangents[..(place + 1) * count].split_at_mut(place * count);
            if node.parts.is_none() {
                own.iter_mut().for_each(|stage| stage.weight = zero);
            }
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
            let (stages, mut before) = (own.iter_mut().zip(own_values).zip(flows), W::zero());
            stages.fold([zero; 2], |[written, read], ((stage, value), flow)| {
                stage.read = read;
                let gap = std::mem::replace(&mut before, value.read) - value.read;
                let base = match flow.leap {
                    Leap::Over => written,
                    Leap::Start => read,
                    Leap::Free(k) => from_fn(|lane| {
                        read[lane]
                            + unknowns[k] * (written[lane] - read[lane])
                            + seeds[k][lane] * gap
                    }),
                };
                let (w, seed) = (unknowns[flow.weight], &seeds[flow.weight]);
                [
                    read,
                    from_fn(|lane| {
                        base[lane] + (w * stage.weight[lane] + seed[lane] * value.weight)
                    }),
                ]
            })
        };
        self.nodes.iter().zip(&self.places).zip(values.chunks_exact(count)).map(tree).collect()
    }
}
