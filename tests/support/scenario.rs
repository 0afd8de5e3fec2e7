//! A random simulation that uses every feature.

use dsplit::{Boundary, Rule};
use fastrand::Rng;
use std::array::from_fn;

pub type Cell = [f64; 2];

/// The rules for the two fields, or else a closure of two cells.
pub type End = Option<[Rule; 2]>;

pub struct Scenario<const D: usize> {
    pub shape: [usize; D],
    /// `None` for a periodic axis.
    pub ends: [Option<[End; 2]>; D],
    pub x: Vec<Cell>,
    pub weights: Vec<f64>,
    pub source: usize,
    pub receiver: usize,
}

impl<const D: usize> std::fmt::Debug for Scenario<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} {:?}", self.shape, self.ends)
    }
}

fn mark<const D: usize>(index: [isize; D]) -> f64 {
    (1..).zip(index).map(|(k, i)| k * i).sum::<isize>() as f64 / 4096.0
}

fn tilted<const D: usize>() -> [isize; D] {
    from_fn(|axis| (axis % 2) as isize - 1)
}

pub fn beyond<const D: usize>(t: f64, position: [isize; D], inside: &[Cell]) -> Cell {
    [inside[1][1] + t, 0.5 * inside[0][0] + mark(position)]
}

pub fn flux<const D: usize>(
    index: [isize; D],
    cell: impl Fn([isize; D]) -> Cell,
    weight: f64,
) -> [f64; 3] {
    [cell([0; D])[0] * weight, cell([1; D])[1] - mark(index), cell([0; D])[1]]
}

pub fn balance<const D: usize>(
    stage: f64,
    cell: Cell,
    passed: impl Fn([isize; D]) -> [f64; 3],
) -> Cell {
    [passed([-1; D])[0] - passed([0; D])[1] + stage, 0.3 * cell[0] * passed(tilted())[2]]
}

pub fn limit<const D: usize>(t: f64, cell: impl Fn([isize; D]) -> Cell) -> Cell {
    [cell([0; D])[0].max(0.2 + t), 0.9 * cell([0; D])[1] + 0.1 * cell(tilted())[1]]
}

/// The simulation of a [`Scenario`]. Its type has no name.
macro_rules! build {
    ($case:expr) => {{
        use scenario::*;
        let case = $case;
        let f = dsplit::rhs::Simulation::<Cell>::on(case.shape)
            .coefficients(&case.weights[..])
            .each_stage(2.0, |t, rate| rate * t)
            .pass(dsplit::rhs::Reach::<0, 1>, |s| {
                flux(s.index(), |at| s.cell(at), s.coefficients([1; D]))
            })
            .derivative(dsplit::rhs::Reach::<1, 0>, |s| {
                balance(*s.stage(), s.cell([1; D]), |at| s.passed(at))
            })
            .limiter(dsplit::rhs::Reach::<1, 0>, |s| limit(s.time(), |at| s.cell(at)))
            .wave_speed(|s| 5.0 + s.cell([0; D])[1] * s.coefficients([0; D]))
            .totals(|s| s.cell([0; D]))
            .source(case.place(case.source), |t, stage| [t, *stage])
            .receivers([case.place(case.receiver)]);
        let open = case.ends.iter().enumerate().filter_map(|(axis, ends)| Some((axis, (*ends)?)));
        open.fold(f, |f, (axis, [low, high])| f.boundary(axis, boundary(low), boundary(high)))
    }};
}
pub(crate) use build;

pub fn boundary<const D: usize>(end: End) -> Boundary<f64, Cell, [isize; D]> {
    end.map_or_else(
        || Boundary::closure(2, beyond),
        |[first, second]| Boundary::fields(first, [(1, second)]),
    )
}

impl<const D: usize> Scenario<D> {
    pub fn random(rng: &mut Rng) -> Self {
        let long = rng.usize(..=D);
        Self::with_shape(from_fn(|axis| rng.usize(if axis == long { 1..50 } else { 1..6 })), rng)
    }

    pub fn with_shape(shape: [usize; D], rng: &mut Rng) -> Self {
        let ends = shape.map(|length| {
            let degree = length.min(3) as u8 - 1;
            let rules = [
                Rule::Even,
                Rule::Odd,
                Rule::Extrapolate(degree),
                Rule::Dirichlet(0.3),
                Rule::Neumann(0.1),
                Rule::Robin(1.0, 2.0, 0.4),
            ];
            (rng.u8(..3) > 0).then(|| {
                from_fn(|_| {
                    (length < 2 || rng.u8(..4) > 0).then(|| from_fn(|_| rules[rng.usize(..6)]))
                })
            })
        });
        let cells = shape.iter().product();
        let (x, weights) = (
            (0..cells).map(|_| [rng.f64(), rng.f64()]).collect(),
            (0..cells).map(|_| rng.f64()).collect(),
        );
        Self { shape, ends, x, weights, source: rng.usize(..cells), receiver: rng.usize(..cells) }
    }

    pub fn place(&self, cell: usize) -> [usize; D] {
        from_fn(|axis| cell / self.shape[axis + 1..].iter().product::<usize>() % self.shape[axis])
    }
}
