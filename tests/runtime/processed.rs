//! Kernels between processors.

use crate::support::{bits, distance, exact, spiral};
use dsplit::schemes::Dsplit5E10Processed;
use dsplit::{AnyScheme, Edge, Integrator, Scheme, SchemeChoice, pace, rhs};

// Strang's scheme between a quarter step and its reverse. The processors may move the time.
dsplit::scheme!(Flows = {
    kind = "splitting", order = 2, a = [0.5, 0.5], b = [1, 0],
    pre_a = [0.125, 0.125], pre_b = [0.25, 0], post_a = [-0.125, -0.125], post_b = [-0.25, 0],
});

fn run(scheme: impl SchemeChoice, end: f64, h: f64) -> ([f64; 2], u64) {
    let mut run = Integrator::new(scheme, rhs::returning(spiral), 0.0, exact(0.0));
    run.advance(end, h).unwrap();
    (*run.state(), run.stats().evaluations)
}

#[test]
fn a_run_has_the_effective_order_at_the_cost_of_the_kernel() {
    fn check<S: Scheme + Copy>(scheme: S, once: u64) {
        let error = |steps: u32| {
            let (x, evaluations) = run(scheme, 2.0, 2.0 / f64::from(steps));
            assert_eq!(evaluations, u64::from(steps) * S::EVALUATIONS as u64 + once);
            distance(&x, &exact(2.0))
        };
        assert!((error(16) / error(32)).log2() > f64::from(S::ORDER) - 0.3);
        assert_eq!(
            (S::REGISTERS, run(scheme, -1.0, 0.3)),
            (2, run(AnyScheme::of(scheme), -1.0, 0.3))
        );
    }
    check(Dsplit5E10Processed, 24);
    check(Flows, 6);
}

#[test]
fn no_call_shows_a_processed_state() {
    let start = || Integrator::new(Dsplit5E10Processed, rhs::returning(spiral), 0.0, exact(0.0));
    let (mut pieces, mut single, mut driven) = (start(), start(), start());
    // Each of these ends in a shortened step.
    for end in [0.01, 0.33, 1.0, 1.77] {
        pieces.advance(end, 0.03).unwrap();
        single.step(0.03);
        driven.drive(end, pace::fixed(0.03), ()).unwrap();
        for run in [&pieces, &single, &driven] {
            assert!(distance(run.state(), &exact(run.time())) < 1e-9, "at {}", run.time());
        }
    }
}

#[test]
fn tiles_give_the_bits_of_sweeps() {
    let x: Vec<f64> = (0..300).map(|i| f64::from(i).sin()).collect();
    let tiled = rhs::stencil(Edge::Periodic, |t: f64, _, w: &[f64; 3]| t * w[0] - w[1] * w[2]);
    let swept =
        rhs::pointwise(|t: f64, x: &[f64], i| t * x[(i + 299) % 300] - x[i] * x[(i + 1) % 300]);
    let mut tiled = Integrator::new(Dsplit5E10Processed, tiled.tile(64), 0.0, x.clone());
    let mut swept = Integrator::new(Dsplit5E10Processed, swept, 0.0, x);
    assert_eq!((tiled.advance(0.45, 0.1), swept.advance(0.45, 0.1)), (Ok(()), Ok(())));
    assert_eq!(
        (bits(tiled.state()), tiled.stats().evaluations),
        (bits(swept.state()), 5 * 10 + 2 * 24)
    );
}
