//! What each rule at an edge means for a solution.

use crate::support::distance;
use dsplit::schemes::{CarpenterKennedy4, ShuOsher3};
use dsplit::{Boundary, Edge, Integrator, Rule, rhs};

#[test]
fn every_rule_that_a_straight_line_obeys_keeps_it_steady() {
    // `u = 1 + x/4` on `0 < x < 8`, under a wide Laplacian.
    let line: Vec<f64> = (0..8).map(|i| 1.0 + 0.25 * (f64::from(i) + 0.5)).collect();
    let low = [
        Rule::Dirichlet(1.0),
        Rule::Neumann(-0.25),
        Rule::Robin(2.0, 4.0, 1.0),
        Rule::Extrapolate(1),
        Rule::Extrapolate(3),
    ];
    let high = [
        Rule::Robin(1.0, 4.0, 4.0),
        Rule::Dirichlet(3.0),
        Rule::Extrapolate(2),
        Rule::Neumann(0.25),
        Rule::Dirichlet(3.0),
    ];
    for (low, high) in low.into_iter().zip(high) {
        let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 5]| {
            w[0] + w[1] - 4.0 * w[2] + w[3] + w[4]
        });
        let mut run = Integrator::new(
            CarpenterKennedy4,
            f.boundary(0, Boundary::all(low), Boundary::all(high)),
            0.0,
            line.clone(),
        );
        run.advance(1.0, 0.1).unwrap();
        assert!(distance(run.state(), &line) < 1e-12, "{low:?} {high:?}");
    }
}

#[test]
fn a_wall_lets_no_mass_through() {
    let sound = |_: f64, _, [left, _, right]: &[[f64; 2]; 3]| {
        [0.5 * (left[1] - right[1]), 0.5 * (left[0] - right[0])]
    };
    let f = rhs::stencil(Edge::Periodic, sound).boundary(0, Boundary::wall(1), Boundary::wall(1));
    let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![[1.0, 0.5]; 20]);
    run.advance(7.0, 0.5).unwrap();
    let x = run.into_state();
    assert!((x.iter().map(|cell| cell[0]).sum::<f64>() - 20.0).abs() < 1e-12 && x[19][0] > 1.2);
}
