//! Stages that run on the arrays: one field in long rows, under reductions and an operation, against plain loops.

use super::{pools, trials};
use crate::support::{bits, distance};
use crate::threading::{Sharing, shared};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::{AnyScheme, Edge, Integrator, Reduction};
use std::array::from_fn;

fn slope(t: f64, [below, here, above]: [f64; 3], weight: f64, [most, mean]: [f64; 2]) -> f64 {
    most * (below - here) + weight * (above - mean) + t
}

fn solve(source: &mut [f64], solution: &mut [f64]) {
    source.reverse();
    solution.iter_mut().zip(source).for_each(|(x, source)| *x = 0.1 * *source);
}

fn check<const D: usize>(count: u64) {
    let (pools, mut on_arrays) = (pools(), 0);
    for (simd, seed, mut rng) in trials(count) {
        let rng = &mut rng;
        let shape: [usize; D] = from_fn(|axis| {
            if axis + 1 == D {
                [9, 192, 211, 450][rng.usize(..4)]
            } else {
                rng.usize(1..[0, 0, 24, 6][D])
            }
        });
        let (cells, periodic) = (shape.iter().product::<usize>(), shape.map(|_| rng.bool()));
        let [x, weights] = [(); 2].map(|()| Vec::from_iter((0..cells).map(|_| rng.f64())));
        let names = ["CarpenterKennedy4", "ShuOsher3", "Rk4", "Strang2", "KennedyCarpenterLewis3"];
        let scheme: AnyScheme = names[rng.usize(..5)].parse().unwrap();

        // The cell that lies one further along every axis.
        let near = |x: &[f64], cell: usize, by: isize| {
            x[(0..D).fold(0, |near, axis| {
                let (length, stride) =
                    (shape[axis] as isize, shape[axis + 1..].iter().product::<usize>());
                let at = (cell / stride % shape[axis]) as isize + by;
                near + stride
                    * if periodic[axis] { at.rem_euclid(length) } else { at.clamp(0, length - 1) }
                        as usize
            })]
        };
        let plain = rhs::filling(|t, x: &[f64], out: &mut [f64]| {
            let reduced = [
                x.iter().copied().fold(f64::MIN, f64::max),
                x.iter().zip(&weights).map(|(x, w)| x * w).sum::<f64>() / cells as f64,
            ];
            (0..cells).for_each(|i| {
                out[i] = slope(t, [-1, 0, 1].map(|by| near(x, i, by)), weights[i], reduced)
            });
        });
        let plain = rhs::hooked(plain, |_, x| {
            let (mut source, mut solution) =
                (Vec::from_iter((0..cells).map(|i| near(x, i, 1) - x[i])), vec![0.0; cells]);
            solve(&mut source, &mut solution);
            (0..cells).for_each(|i| x[i] -= solution[i] - near(&solution, i, -1));
        });
        let mut plain = Integrator::new(scheme, plain, 0.0, x.clone());
        plain.advance(0.3, 0.1).unwrap();

        let [first, second] = [(); 2].map(|()| {
            let f = Simulation::<f64>::on(shape)
                .coefficients(&weights[..])
                .reductions([Reduction::Max, Reduction::Mean], |s| {
                    [s.cell([0; D]), s.cell([0; D]) * s.coefficients([0; D])]
                })
                .derivative(Reach::<1, 1>, |s| {
                    slope(
                        s.time(),
                        [s.cell([-1; D]), s.cell([0; D]), s.cell([1; D])],
                        s.coefficients([0; D]),
                        s.reduced(),
                    )
                })
                .operation(
                    (Reach::<0, 1>, |s| s.cell([1; D]) - s.cell([0; D])),
                    |_, source: &mut [f64], solution: &mut [f64]| solve(source, solution),
                    (Reach::<1, 0>, |s| s.cell([0; D]) - (s.passed([0; D]) - s.passed([-1; D]))),
                );
            let f = (0..D)
                .filter(|&axis| !periodic[axis])
                .fold(f, |f, axis| f.boundary(axis, Edge::Mirrored.into(), Edge::Mirrored.into()));
            let f = shared!(f, Sharing::random(rng))
                .tile([0, 0, 3, 100][rng.usize(..4)])
                .simd(simd)
                .caches(1 << 12, 1 << rng.u8(13..20));
            let mut run = Integrator::new(
                scheme,
                f.parallel_in(pools[rng.usize(..3)].clone()),
                0.0,
                x.clone(),
            );
            run.advance(0.3, 0.1).unwrap();
            on_arrays += u64::from(run.plan().unwrap().on_arrays);
            run.into_state()
        });
        assert!(
            distance(&first, plain.state()) < 1e-12 && bits(&first) == bits(&second),
            "seed {seed}, {scheme}, {shape:?}"
        );
    }
    assert!(on_arrays > count / 2, "only {on_arrays} runs were on the arrays");
}

#[test]
fn one_field_agrees_with_plain_loops() {
    check::<1>(20);
    check::<2>(20);
    check::<3>(10);
}
