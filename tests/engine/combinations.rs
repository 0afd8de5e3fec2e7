//! Features that each work alone, run together.

use crate::support::{pool, tolerance};
use dsplit::rhs::{Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, DormandPrince8, ShuOsher3};
use dsplit::{Boundary, Integrator, Rule};

/// Nothing moves, so each cell ends as its own coefficient, and the total as their sum.
fn limit_to_coefficients<const D: usize>(shape: [usize; D], threads: usize, depth: usize) {
    let cells: usize = shape.iter().product();
    let coefficients: Vec<f64> = (1..=cells).map(|k| k as f64).collect();
    let f = Simulation::<f64>::on(shape)
        .coefficients(&coefficients[..])
        .derivative(Reach::<1, 1>, |_| 0.0)
        .limiter(Reach::<0, 0>, |s| s.cell([0; D]).min(s.coefficients([0; D])))
        .totals(|s| [s.coefficients([0; D])])
        .boundary(0, Boundary::all(Rule::Even), Boundary::all(Rule::Even))
        .depth(depth)
        .parallel_in(pool(threads));
    let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![1e9; cells]);
    run.step(0.1);
    assert_eq!(run.state(), &coefficients, "{shape:?} on {threads} threads at depth {depth}");
    let sum = (cells * (cells + 1) / 2) as f64;
    assert_eq!(run.trace().total(0).collect::<Vec<_>>(), [sum; 2]);
}

#[test]
fn a_kernel_without_reach_reads_its_own_coefficients() {
    for (threads, depth) in [(1, 0), (1, 1), (3, 0), (3, 2)] {
        limit_to_coefficients([7], threads, depth);
        limit_to_coefficients([2, 2], threads, depth);
        limit_to_coefficients([40, 9], threads, depth);
        limit_to_coefficients([19, 6, 5], threads, depth);
    }
}

#[test]
fn totals_leave_the_mean_square_of_the_error_alone() {
    fn check(scheme: impl dsplit::Adaptive + Copy) {
        let x: Vec<f64> = (0..10_000).map(|i| 2.0 + f64::from(i).sin()).collect();
        let f = || {
            Simulation::<f64>::on([x.len()])
                .derivative(Reach::<1, 1>, |s| s.cell([-1]) - s.cell([1]))
        };
        let mut plain = Integrator::new(scheme, f(), 0.0, x.clone());
        let mut summed = Integrator::new(scheme, f().totals(|s| [s.cell([0])]), 0.0, x.clone());
        plain.adapt(1.0, tolerance(1e-6).rms()).unwrap();
        summed.adapt(1.0, tolerance(1e-6).rms()).unwrap();
        assert_eq!((summed.stats(), summed.state()), (plain.stats(), plain.state()));
        // Central differences on a ring conserve the sum.
        let mass: f64 = x.iter().sum();
        assert!(summed.trace().total(0).all(|total| (total - mass).abs() < 1e-12 * mass));
    }
    check(BlanesMoan4);
    check(DormandPrince8);
}
