//! A random simulation with all that a whole solver adds: reductions, a limiter, a global operation, plain coefficients and
//! a region with a field of its own. Its formulas stand apart, for a reference that shares nothing else.

use dsplit::Region;
use fastrand::Rng;
use std::array::from_fn;

pub type Cell = [f64; 2];
/// A material, and a weight. It has padding, and is no whole number of `f64`s.
pub type Material = (u8, [f32; 2]);

#[derive(Clone, Debug)]
pub struct Solver<const D: usize> {
    pub shape: [usize; D],
    /// Whether each axis is periodic, and if not whether the solution is odd at its high end.
    pub periodic: [bool; D],
    pub odd: [bool; D],
    pub region: Region<D>,
    pub x: Vec<Cell>,
    pub extra: Vec<f64>,
    pub materials: Vec<Material>,
}

impl<const D: usize> Solver<D> {
    pub fn random(rng: &mut Rng) -> Self {
        let lengths: &[usize] =
            [&[1, 2, 7, 90, 333][..], &[1, 2, 5, 11, 23, 70], &[1, 3, 4, 9, 21]][D - 1];
        let shape = loop {
            let shape: [usize; D] = from_fn(|_| lengths[rng.usize(..lengths.len())]);
            if shape.iter().product::<usize>() < 900 {
                break shape;
            }
        };
        let mut range = |length: usize| {
            let ends = [(); 2]
                .map(|()| [0, length, rng.usize(..=length), rng.usize(..=length)][rng.usize(..4)]);
            ends[0].min(ends[1])..ends[0].max(ends[1])
        };
        let region = Region::new([(); 4].map(|()| shape.map(&mut range)));
        let cells = shape.iter().product();
        Self {
            shape,
            periodic: from_fn(|_| rng.bool()),
            odd: from_fn(|_| rng.bool()),
            x: (0..cells).map(|_| [rng.f64(), rng.f64() - 0.5]).collect(),
            extra: region.cells().map(|_| rng.f64()).collect(),
            materials: (0..cells).map(|_| (rng.u8(..3), [rng.f32(), rng.f32()])).collect(),
            region,
        }
    }
}

pub fn terms(cell: Cell, material: Material) -> [f64; 3] {
    [cell[0] * f64::from(material.1[0]), cell[1], cell[0] - cell[1]]
}

/// From a cell and the one above it on every axis.
pub fn flux([here, above]: [Cell; 2], material: Material, [most, _, least]: [f64; 3]) -> f64 {
    let weight = if material.0 == 1 { 0.0 } else { f64::from(material.1[1]) };
    0.2 * (here[0] + above[1]) - 0.2 * weight * (most - least) * (above[0] - here[0])
}

pub fn derivative(t: f64, [below, own]: [f64; 2], cell: Cell, [_, mean, _]: [f64; 3]) -> Cell {
    [below - own, mean - cell[1] + 0.1 * t]
}

pub fn limit(cell: Cell) -> Cell {
    [cell[0].min(0.9), cell[1]]
}

/// From the cell below, and the one above.
pub fn source([below, above]: [Cell; 2]) -> Cell {
    [above[1] - below[1], below[0]]
}

/// `total` is that of the first fields of all sources.
pub fn solution(t: f64, source: Cell, total: f64) -> f64 {
    0.02 * source[1] + 1e-4 * (total + t)
}

pub fn correction(cell: Cell, [below, above]: [f64; 2]) -> Cell {
    [cell[0], cell[1] - 0.1 * (above - 0.5 * below)]
}

pub fn in_region(t: f64, [own, above]: [Cell; 2], extra: f64) -> (Cell, f64) {
    ([-0.3 * extra, 0.1 * t], above[0] - own[1] - extra)
}

/// The simulation of a [`Solver`], where `$sum` adds an iterator's values over all processes.
macro_rules! build {
    ($case:expr, $sum:expr) => {{
        use dsplit::rhs::{Reach, Simulation};
        use dsplit::{Boundary, Edge, Reduction, Rule};
        let (case, sum) = ($case, $sum);
        let (below, own, above) =
            (case.shape.map(|_| -1), case.shape.map(|_| 0), case.shape.map(|_| 1));
        let f = Simulation::<solver::Cell>::on(case.shape)
            .plain_coefficients(case.materials.clone())
            .reductions([Reduction::Max, Reduction::Mean, Reduction::Min], move |s| {
                solver::terms(s.cell(own), s.coefficients(own))
            })
            .pass(Reach::<0, 1>, move |s| {
                solver::flux([s.cell(own), s.cell(above)], s.coefficients(above), s.reduced())
            })
            .derivative(Reach::<1, 0>, move |s| {
                solver::derivative(
                    s.time(),
                    [s.passed(below), s.passed(own)],
                    s.cell(own),
                    s.reduced(),
                )
            })
            .limiter(Reach::<0, 0>, move |s| solver::limit(s.cell(own)))
            .operation(
                (Reach::<1, 1>, move |s| solver::source([s.cell(below), s.cell(above)])),
                move |t, sources: &mut [solver::Cell], solution: &mut [f64]| {
                    let total = sum(&mut sources.iter().map(|source| source[0]));
                    solution
                        .iter_mut()
                        .zip(sources)
                        .for_each(|(x, source)| *x = solver::solution(t, *source, total));
                },
                (Reach::<1, 1>, move |s| {
                    solver::correction(s.cell(own), [s.passed(below), s.passed(above)])
                }),
            )
            .totals(move |s| s.cell(own))
            .wave_speed(move |s| 1.0 + s.cell(own)[0].abs())
            .region_with_fields(&case.region, Reach::<0, 1>, move |s, extra| {
                solver::in_region(s.time(), [s.cell(own), s.cell(above)], extra)
            });
        (0..case.shape.len()).filter(|&axis| !case.periodic[axis]).fold(f, |f, axis| {
            let mirror = || Boundary::from(Edge::Mirrored);
            f.boundary(
                axis,
                mirror(),
                mirror().solution(if case.odd[axis] { Rule::Odd } else { Rule::Even }),
            )
        })
    }};
}
pub(crate) use build;
