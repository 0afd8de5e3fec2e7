//! Row kernels with passes, a limiter and every other feature, against the reference.

use super::problem::{self, Cell, End, Layout, Problem};
use super::{bounded, close, cut_up, pools, schemes, trials};
use dsplit::rhs::{Results, Row, Simulation};
use dsplit::{AnyScheme, Boundary, Edge, Integrator, pace};
use std::array::from_fn;

pub fn boundary<const D: usize>(end: End) -> Boundary<f64, f64, [isize; D]> {
    match end {
        End::Rules([first, second], own) => {
            own.into_iter().fold(Boundary::fields(first, [(1, second)]), Boundary::coefficients)
        }
        End::Closure(depth) => Boundary::slices(depth, |t, place, inside: &[f64], ghost| {
            ghost.copy_from_slice(&problem::closure(t, place, inside.as_chunks().0))
        }),
        _ => Edge::Mirrored.into(),
    }
}

/// Writes what `kernel(i, index)` gives for each cell of a row.
pub fn each<const D: usize, const N: usize, S>(
    row: &Row<'_, f64, D, S>,
    results: &mut Results<'_, f64>,
    kernel: impl Fn(usize, [isize; D]) -> [f64; N],
) {
    for i in 0..row.len() {
        let mut index = row.index();
        index[D - 1] += i as isize;
        kernel(i, index)
            .into_iter()
            .enumerate()
            .for_each(|(field, value)| results.field(field)[i] = value);
    }
}

fn check<const D: usize>(count: u64) {
    let pools = pools();
    for (simd, seed, mut rng) in trials(count) {
        let rng = &mut rng;
        let passes: &[_] =
            [&[[1, 2]][..], &[[0, 1], [1, 0]], &[[0, 0], [1, 1], [1, 0]]][rng.usize(..3)];
        let reach = [rng.isize(0..2), rng.isize(0..2)];
        let p =
            &Problem::<D>::random(Layout { passes, limiter: Some(reach), staggered: true }, rng)
                .for_rows();
        let cell = |row: &Row<'_, f64, D, f64>, i: usize, by| -> Cell {
            from_fn(|field| row.cells(field, by)[i])
        };
        let weight = |row: &Row<'_, f64, D, f64>, i: usize, by| row.coefficients(0, by)[i];
        let pass = |k: usize| {
            move |row: &Row<'_, f64, D, f64>, results: &mut Results<'_, f64>| {
                each(row, results, |i, index| {
                    let passed =
                        |by| from_fn(|field| if k > 0 { row.passed(field, by)[i] } else { 0.0 });
                    p.taps[k].kernel(
                        (index, *row.stage()),
                        |by| cell(row, i, by),
                        |by| weight(row, i, by),
                        passed,
                    )
                })
            }
        };
        let (last, sides) = (passes.len() - 1, |reach: [isize; 2]| reach.map(|side| side as usize));
        let f = Simulation::<f64>::on(p.shape)
            .each_stage((), |t, ()| problem::stage(t))
            .fields(2)
            .coefficients(1, &p.weights[..]);
        let f = (0..last)
            .fold(f, |f, k| f.pass(2, sides(passes[k]), pass(k)))
            .derivative(sides(passes[last]), pass(last))
            .limiter(sides(reach), |row, results| {
                each(row, results, |i, _| {
                    problem::limit(
                        row.time(),
                        cell(row, i, [0; D]),
                        cell(row, i, p.limiter_tap),
                        weight(row, i, [0; D]),
                    )
                })
            })
            .wave_speed(|row, results| {
                each(row, results, |i, _| {
                    [problem::speed(cell(row, i, [0; D]), weight(row, i, [0; D]), *row.stage())]
                })
            })
            .totals(1, |row, results| each(row, results, |i, _| [cell(row, i, [0; D])[1]]))
            .staggered(p.faces.0, p.faces.1.iter().map(|&axis| (1, axis)))
            .receivers([p.receiver]);
        let f = p.sources.iter().fold(f, |f, &place| {
            f.source(place, |t, stage, amounts| {
                amounts.copy_from_slice(&problem::source(t, *stage))
            })
        });
        let (f, story) = cut_up!(bounded!(f, p, boundary), rng, simd, pools);

        let (name, x) = (
            schemes::FIXED[rng.usize(..6)],
            Vec::from_iter(p.weights.iter().map(|_| [rng.f64(), rng.f64()])),
        );
        let mut run = Integrator::new(name.parse::<AnyScheme>().unwrap(), f, 0.0, x.concat());
        run.advance(0.03, 0.02).and_then(|()| run.drive(0.06, pace::cfl(0.2), ())).unwrap();
        let (mut x, trace) = (p.settled(0.0, &x), run.trace());
        for pair in trace.times().windows(2) {
            let (t, h) = (pair[0], pair[1] - pair[0]);
            assert!(t < 0.03 || h * p.fastest(t, &x) < 0.2 + 1e-12, "seed {seed}");
            x = schemes::step((name, false), p, [t, h], &x).0;
        }
        let story = format!("seed {seed}, {name}, {story}: {:?}", (p.shape, p.ends));
        assert!(close(run.state().as_chunks().0, &x), "{story}");
        let recorded = [
            from_fn(|field| trace.receiver(field).last().unwrap()),
            [trace.total(0).last().unwrap(); 2],
        ];
        assert!(
            close(&recorded, &[x[p.number(p.receiver)], [x.iter().map(|cell| cell[1]).sum(); 2]]),
            "{story}"
        );
    }
}

#[test]
fn a_line() {
    check::<1>(40);
}

#[test]
fn a_plane() {
    check::<2>(30);
}

#[test]
fn a_volume() {
    check::<3>(10);
}
