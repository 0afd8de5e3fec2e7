//! Lines, grids and simulations, in tiles and on threads.

use crate::{Record, calls, noise, tolerance};
use dsplit::rhs::{self, Reach, Simulation, Window};
use dsplit::{AnyScheme, Boundary, Control, Edge, Fields, Integrator, Rule, Simd, pace, watch};
use std::sync::Arc;

const SCHEMES: [&str; 9] = [
    "ShuOsher3",
    "Rk4",
    "CarpenterKennedy4",
    "BlanesMoan4",
    "KennedyCarpenterLewis4",
    "Ketcheson4S10",
    "Tsitouras5",
    "Dsplit4E11Pair",
    "Dsplit5E10Processed",
];

/// Each scheme, with a depth and a pool that change from one to the next.
fn settings(shift: usize) -> impl Iterator<Item = (AnyScheme, usize, Arc<rayon::ThreadPool>)> {
    let pools = [1, 3].map(|threads| {
        Arc::new(rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
    });
    (shift..)
        .zip(SCHEMES)
        .map(move |(k, name)| (name.parse().unwrap(), [0, 1, 3][k % 3], pools[k % 2].clone()))
}

fn pairs(cells: usize) -> Vec<[f64; 2]> {
    noise(2 * cells).as_chunks().0.to_vec()
}

fn simulations<const D: usize>(record: &mut Record, simd: Simd, shape: [usize; D]) {
    let cells = shape.iter().product();
    let ends = |kind: usize| match kind {
        0 => [Boundary::periodic(), Boundary::periodic()],
        1 => [Boundary::wall(1), Boundary::all(Rule::Neumann(0.1))],
        2 => [Boundary::all(Rule::Dirichlet(0.3)), Boundary::all(Rule::Robin(1.0, 2.0, 0.4))],
        _ => [
            Boundary::closure(2, |t, _, inside: &[[f64; 2]]| [inside[1][1] + t, inside[0][0]]),
            Boundary::all(Rule::Even),
        ],
    };
    for kind in 0..4 {
        for (scheme, depth, pool) in settings(kind) {
            let f = || {
                Simulation::<[f64; 2]>::on(shape)
                    .coefficients(noise(cells))
                    .each_stage(2.0, |t, rate| rate * t)
                    .pass(Reach::<0, 1>, |s| {
                        [s.cell([0; D])[0] * s.coefficients([1; D]), s.cell([1; D])[1], s.time()]
                    })
                    .derivative(Reach::<1, 0>, |s| {
                        let (low, here) = (s.passed([-1; D]), s.passed([0; D]));
                        [low[0] - here[0] + s.stage(), low[1] * here[2] - s.cell([1; D])[0]]
                    })
                    .wave_speed(|s| 5.0 + s.cell([0; D])[1].abs())
                    .totals(|s| s.cell([0; D]))
                    .source([1; D], |t, stage| [t, *stage])
                    .receivers([[2; D]])
            };
            let f = || {
                let f = (0..D).fold(f(), |f, axis| {
                    let [low, high] = ends((kind + axis) % 4);
                    f.boundary(axis, low, high)
                });
                f.simd(simd).depth(depth).divided([2, 1, 2], 1 + kind % 2).parallel_in(pool.clone())
            };
            let limited = f().limiter(Reach::<1, 0>, |s| {
                [s.cell([0; D])[0].max(0.1 * s.cell([-1; D])[0]), s.cell([0; D])[1]]
            });
            let columns = |trace: &rhs::Trace<[f64; 2]>| {
                (Vec::from_iter(trace.receiver(0)), Vec::from_iter(trace.total(1)))
            };
            let outcomes = (
                calls!(
                    Integrator::new(scheme, limited, 0.0, pairs(cells)),
                    |run| run.advance(0.03, 0.02),
                    columns(run.trace())
                ),
                calls!(
                    Integrator::new(scheme, f(), 0.0, pairs(cells)),
                    |run| run.adapt(0.05, Control::new(tolerance(1e-2).rms()).first_step(0.1)),
                    columns(run.trace()),
                ),
            );
            record.note(format_args!("simulation {shape:?} {kind} {scheme}"), outcomes);
        }
    }
}

fn grids<const D: usize, const R: usize>(record: &mut Record, simd: Simd, shape: [usize; D]) {
    let (cells, far) = (shape.iter().product(), R as isize);
    let given = |t: f64, at: [isize; D]| [t, 0.1 * at[0] as f64];
    let edges = [Edge::Periodic, Edge::Mirrored, Edge::Fixed([0.2, 0.4]), Edge::Given(&given)];
    for (kind, edge) in edges.into_iter().enumerate() {
        for (scheme, depth, pool) in settings(kind).skip(kind % 2).step_by(2) {
            let f = rhs::grid(shape, edge, |t, at, w: Window<[f64; 2], D, R>| {
                [w[[far; D]][1] - w[[0; D]][0], t * at[0] as f64 - w[[-1; D]][0] * w[[0; D]][1]]
            });
            let f = f.simd(simd).depth(depth).parallel_in(pool).by_field();
            let mut seen = Vec::new();
            let outcomes = calls!(
                Integrator::new(scheme, f, 0.0, Fields([noise(cells), vec![0.5; cells]])),
                |run| run.advance(0.03, 0.02),
                run.drive(
                    0.2,
                    pace::adaptive(tolerance(1e-3)),
                    watch::samples([0.1], |_, x: &Fields<Vec<f64>, 2>| seen.push(x.clone()))
                ),
            );
            record.note(format_args!("grid {shape:?} {kind} {scheme}"), (outcomes, seen));
        }
    }
}

#[test]
fn tiled_forms_on_each_instruction_set() {
    // Without optimisation they are all one.
    let sets = [Simd::Baseline, Simd::Avx2, Simd::Widest];
    sets.into_iter().take(if cfg!(debug_assertions) { 1 } else { 3 }).for_each(tiled_forms);
}

fn tiled_forms(simd: Simd) {
    let mut record = Record::default();
    for scheme in AnyScheme::all().filter(|scheme| !scheme.is_complex()) {
        let f = rhs::stencil(Edge::Mirrored, |t: f64, _, w: &[f64; 3]| w[0] * w[1] - w[2] + t);
        let each = vec![tolerance(1e-3); 40];
        let line = calls!(
            Integrator::new(scheme, f.simd(simd).tile(16), 0.0, noise(40)),
            |run| run.advance(0.25, 0.1),
            run.adapt(0.3, Control::new(tolerance(1e-3)).guarded()),
            run.adapt(0.35, &each[..]),
            run.adapt_in_place(0.4, &each[..]),
        );
        let f = Simulation::<f32>::on([9])
            .derivative(Reach::<1, 1>, |s| s.cell([-1]) - s.cell([1]) * s.time() as f32);
        let single = calls!(
            Integrator::new(scheme, f.simd(simd), 0.0, vec![0.7; 9]),
            |run| run.advance(0.25, 0.1),
            run.adapt(0.5, tolerance(1e-4))
        );
        record.note(format_args!("line {scheme}"), (line, single));
    }
    simulations(&mut record, simd, [23]);
    simulations(&mut record, simd, [7, 5]);
    simulations(&mut record, simd, [3, 4, 5]);
    grids::<2, 3>(&mut record, simd, [6, 7]);
    grids::<3, 1>(&mut record, simd, [4, 3, 5]);
    record.compare("tiled.tsv");
}
