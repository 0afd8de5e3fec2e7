//! The baselines' problems as a user of dsplit would write them, with the same pointwise formulas.
//!
//! The first three are written twice: as a `Simulation`, and as one kernel for `rhs::stencil` or `rhs::grid`.

use super::Sampling;
use crate::measure::simd;
use baselines::Solver;
use baselines::acoustics::{Acoustics, DAMPING, WEIGHTS, ricker, source, stiffness};
use baselines::euler::{Euler, split, weno};
use baselines::maxwell::Maxwell;
use baselines::navier_stokes::{NavierStokes, fluxes, primitives, slope};
use baselines::report::{peak_bytes, print, samples, timed_steps};
use baselines::shallow_water::{ShallowWater, bottom, push, rusanov, speeds};
use dsplit::rhs::{self, Reach, Rhs, Simulation, Window2, Window3};
use dsplit::schemes::CarpenterKennedy4;
use dsplit::{Boundary, Edge, Integrator, Real};
use std::array::from_fn;

/// The baseline's step, and its first `N` fields in their initial state.
pub(super) fn initial<S: Solver, W: Real, const N: usize>(smaller: usize) -> (f64, Vec<[W; N]>) {
    let (solver, mut x) = (S::new(S::smaller(smaller)), Vec::new());
    for k in 0..N {
        let field = solver.field(k);
        x.resize(x.len().max(field.len()), [W::zero(); N]);
        x.iter_mut()
            .zip(field)
            .for_each(|(cell, value)| cell[k] = W::from_f64(value).expect("a number"));
    }
    let h = solver.stable_step();
    drop(solver);
    // The baseline's memory is no part of ours.
    std::fs::write("/proc/self/clear_refs", "5").expect("the peak can be reset");
    (h, x)
}

/// Prints the times of the steps, and samples of each field of the state.
pub(super) fn report<W: Copy + Into<f64>, const N: usize>(times: &[f64], x: &[[W; N]]) {
    print(
        peak_bytes(),
        times,
        &Vec::from_iter((0..N).flat_map(|k| samples(x.len(), |i| x[i][k].into()))),
    );
}

/// Steps `f` from the baseline's initial state, and prints the figures.
pub(super) fn time<S: Solver, T: Real, W: Real + Into<f64>, const N: usize>(
    Sampling { count, steps, smaller }: Sampling,
    f: impl Rhs<Time = T, Vector = [[W; N]], Error = std::convert::Infallible>,
) {
    let (h, x) = initial::<S, W, N>(smaller);
    let (mut run, h) =
        (Integrator::new(CarpenterKennedy4, f, T::zero(), x), T::from_f64(h).expect("a step"));
    let span = h * T::from_usize(steps).expect("a count");
    let times = timed_steps(count, steps, || run.advance_by(span, h).expect("a stable step"));
    report(&times, run.state());
}

pub fn run(name: &str, one_kernel: bool, sampling: Sampling) -> Option<()> {
    match (name, one_kernel) {
        ("euler", false) => euler(sampling),
        ("euler", true) => euler_stencil(sampling),
        ("shallow-water", false) => shallow_water(sampling),
        ("shallow-water", true) => shallow_water_grid(sampling),
        ("acoustics", false) => acoustics(sampling),
        ("acoustics", true) => acoustics_grid(sampling),
        ("maxwell", _) => maxwell(sampling),
        ("navier-stokes", _) => navier_stokes(sampling),
        ("global-speed", _) => super::solvers::global_speed(sampling),
        ("projection", _) => super::solvers::projection(sampling),
        ("mean", _) => super::solvers::mean(sampling),
        ("species", _) => super::species::run(sampling),
        ("leapfrog", _) => super::waves::leapfrog(sampling),
        ("yee", _) => super::waves::yee(sampling),
        ("seismic", _) => super::waves::seismic(sampling),
        _ => return None,
    }
    Some(())
}

/// The flux through the face after the third of six cells, from the halves of theirs.
#[dsplit::kernel]
fn face([a, b, c, d, e, f]: [[[f64; 3]; 2]; 6]) -> [f64; 3] {
    let mut flux = [0.0; 3];
    for k in 0..3 {
        flux[k] = weno(a[0][k], b[0][k], c[0][k], d[0][k], e[0][k])
            + weno(f[1][k], e[1][k], d[1][k], c[1][k], b[1][k]);
    }
    flux
}

#[dsplit::kernel]
fn euler(sampling: Sampling) {
    let f = Simulation::<[f64; 3]>::on([Euler::smaller(sampling.smaller)])
        .pass(Reach::<0, 0>, |s| split(s.cell([0])))
        .pass(Reach::<2, 3>, |s| face([-2, -1, 0, 1, 2, 3].map(|i| s.passed([i]))))
        .derivative(Reach::<1, 0>, |s| from_fn(|k| s.passed([-1])[k] - s.passed([0])[k]));
    time::<Euler, _, _, _>(sampling, f.simd(simd()));
}

#[dsplit::kernel]
fn euler_stencil(sampling: Sampling) {
    let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[[f64; 3]; 7]| {
        let [a, b, c, d, e, f, g] = from_fn(|i| split(w[i]));
        let (low, high) = (face([a, b, c, d, e, f]), face([b, c, d, e, f, g]));
        from_fn(|k| low[k] - high[k])
    });
    time::<Euler, _, _, _>(sampling, f.simd(simd()));
}

/// What `rusanov` asks of one side of a face across `axis`.
fn side(axis: usize, cell: [f64; 3], speeds: [f64; 3], bottom: f64) -> [f64; 6] {
    [cell[0], cell[1 + axis], cell[2 - axis], speeds[axis], speeds[2], bottom]
}

/// A cell's derivative, from the fluxes through its low and high faces across both axes, and the bottom's push.
fn balance([above, below, left, right]: [[f64; 3]; 4], push: [f64; 2]) -> [f64; 3] {
    [
        (above[0] - below[0]) + (left[0] - right[0]),
        (above[1] - below[1]) + (left[2] - right[2]) + push[0],
        (above[2] - below[2]) + (left[1] - right[1]) + push[1],
    ]
}

#[dsplit::kernel]
fn shallow_water(sampling: Sampling) {
    let size @ [rows, columns] = ShallowWater::smaller(sampling.smaller);
    let inside: Vec<f64> = bottom(size)
        .chunks(columns + 2)
        .skip(1)
        .take(rows)
        .flat_map(|row| &row[1..=columns])
        .copied()
        .collect();
    let f = Simulation::<[f64; 3]>::on(size)
        .coefficients(inside)
        .pass(Reach::<0, 0>, |s| speeds(s.cell([0, 0])))
        .pass(Reach::<0, 1>, |s| {
            let side = |axis, at| side(axis, s.cell(at), s.passed(at), s.coefficients(at));
            [rusanov(side(0, [0, 0]), side(0, [1, 0])), rusanov(side(1, [0, 0]), side(1, [0, 1]))]
        })
        .derivative(Reach::<1, 0>, |s| {
            let push = |low, high| {
                push(s.cell(low)[0], s.cell(high)[0], s.coefficients(low), s.coefficients(high))
            };
            let [below, right] = s.passed([0, 0]);
            balance(
                [s.passed([-1, 0])[0], below, s.passed([0, -1])[1], right],
                [push([-1, 0], [1, 0]), push([0, -1], [0, 1])],
            )
        })
        .boundary(0, Boundary::wall(1), Boundary::wall(1))
        .boundary(1, Boundary::wall(2), Boundary::wall(2));
    time::<ShallowWater, _, _, _>(sampling, f.simd(simd()).parallel());
}

#[dsplit::kernel]
fn shallow_water_grid(sampling: Sampling) {
    let size @ [_, columns] = ShallowWater::smaller(sampling.smaller);
    let bottom = bottom(size);
    let f = rhs::grid(size, Edge::Periodic, |_: f64, [i, j], w: Window2<[f64; 3], 1>| {
        let z = |[di, dj]: [isize; 2]| {
            bottom
                [(i + 1).wrapping_add_signed(di) * (columns + 2) + (j + 1).wrapping_add_signed(dj)]
        };
        let around = |at| (w[at], speeds(w[at]), z(at));
        let [here, up, down, left, right] =
            [around([0, 0]), around([-1, 0]), around([1, 0]), around([0, -1]), around([0, 1])];
        let side = |axis, (cell, speeds, bottom)| side(axis, cell, speeds, bottom);
        let fluxes = [
            rusanov(side(0, up), side(0, here)),
            rusanov(side(0, here), side(0, down)),
            rusanov(side(1, left), side(1, here)),
            rusanov(side(1, here), side(1, right)),
        ];
        balance(
            fluxes,
            [push(up.0[0], down.0[0], up.2, down.2), push(left.0[0], right.0[0], left.2, right.2)],
        )
    });
    time::<ShallowWater, _, _, _>(
        sampling,
        f.simd(simd()).boundary(0, Boundary::wall(1), Boundary::wall(1)).boundary(
            1,
            Boundary::wall(2),
            Boundary::wall(2),
        ),
    );
}

#[dsplit::kernel]
fn laplacian(p: impl Fn([isize; 3]) -> f32) -> f32 {
    let mut sum = 3.0 * WEIGHTS[0] * p([0, 0, 0]);
    for r in 1..=4 {
        sum += WEIGHTS[r as usize]
            * ((p([-r, 0, 0]) + p([r, 0, 0]))
                + (p([0, -r, 0]) + p([0, r, 0]))
                + (p([0, 0, -r]) + p([0, 0, r])));
    }
    sum
}

#[dsplit::kernel]
fn acoustics(sampling: Sampling) {
    let (size, zero) =
        (Acoustics::smaller(sampling.smaller), || Boundary::from(Edge::Fixed([0.0; 2])));
    let f = Simulation::<[f32; 2]>::on(size)
        .coefficients(stiffness(size))
        .derivative(Reach::<4, 4>, |s| {
            let q = s.cell([0, 0, 0])[1];
            [q, s.coefficients([0, 0, 0]) * laplacian(|at| s.cell(at)[0]) - DAMPING * q]
        })
        .source(source(size), |t, _| [0.0, ricker(t as f32)]);
    time::<Acoustics, _, _, _>(
        sampling,
        (0..3).fold(f.simd(simd()), |f, axis| f.boundary(axis, zero(), zero())),
    );
}

#[dsplit::kernel]
fn acoustics_grid(sampling: Sampling) {
    let size @ [_, rows, columns] = Acoustics::smaller(sampling.smaller);
    let (stiffness, source) = (stiffness(size), source(size));
    let f = rhs::grid(
        size,
        Edge::Fixed([0.0; 2]),
        move |t: f32, [i, j, k], w: Window3<[f32; 2], 4>| {
            let q = w[[0, 0, 0]][1];
            let kick = if (i, j, k) == (source[0], source[1], source[2]) { ricker(t) } else { 0.0 };
            [
                q,
                stiffness[(i * rows + j) * columns + k] * laplacian(|at| w[at][0]) - DAMPING * q
                    + kick,
            ]
        },
    );
    time::<Acoustics, _, _, _>(sampling, f.simd(simd()));
}

#[dsplit::kernel]
fn maxwell(sampling: Sampling) {
    let f = rhs::grid(
        Maxwell::smaller(sampling.smaller),
        Edge::Periodic,
        |_: f64, _, w: Window3<[f64; 6], 1>| {
            let here = w[[0, 0, 0]];
            let back = [w[[-1, 0, 0]], w[[0, -1, 0]], w[[0, 0, -1]]];
            let forth = [w[[1, 0, 0]], w[[0, 1, 0]], w[[0, 0, 1]]];
            let e = |p: usize, q: usize| {
                (here[3 + q] - back[p][3 + q]) - (here[3 + p] - back[q][3 + p])
            };
            let h = |p: usize, q: usize| (forth[q][p] - here[p]) - (forth[p][q] - here[q]);
            [e(1, 2), e(2, 0), e(0, 1), h(1, 2), h(2, 0), h(0, 1)]
        },
    );
    time::<Maxwell, _, _, _>(sampling, f.simd(simd()));
}

/// The offset of so many cells along one axis.
fn along(axis: usize, cells: isize) -> [isize; 3] {
    let mut offset = [0; 3];
    offset[axis] = cells;
    offset
}

#[dsplit::kernel]
fn navier_stokes(sampling: Sampling) {
    let f = Simulation::<[f64; 5]>::on(NavierStokes::smaller(sampling.smaller))
        .pass(Reach::<0, 0>, |s| primitives(s.cell([0; 3])))
        .pass(Reach::<2, 2>, |s| {
            let mut slopes = [[0.0; 4]; 3];
            for axis in 0..3 {
                let [a, b, c, d] = [-2, -1, 1, 2].map(|cells| s.passed(along(axis, cells)));
                for k in 0..4 {
                    slopes[axis][k] = slope(a[k], b[k], c[k], d[k]);
                }
            }
            fluxes(s.cell([0; 3]), s.passed([0; 3]), slopes)
        })
        .derivative(Reach::<2, 2>, |s| {
            let mut change = [0.0; 5];
            for axis in 0..3 {
                let [a, b, c, d] = [-2, -1, 1, 2].map(|cells| s.passed(along(axis, cells))[axis]);
                for k in 0..5 {
                    change[k] -= slope(a[k], b[k], c[k], d[k]);
                }
            }
            change
        });
    time::<NavierStokes, _, _, _>(sampling, f.simd(simd()));
}
