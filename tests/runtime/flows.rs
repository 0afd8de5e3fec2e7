//! Classical splitting on two flows.

use crate::support::{ORBIT, distance, kepler};
use dsplit::schemes::*;
use dsplit::{FlowIntegrator, Scheme, Splitting};

fn drift(_: f64, dt: f64, x: &mut [f64; 4]) {
    (x[0], x[1]) = (x[0] + dt * x[2], x[1] + dt * x[3]);
}

fn kick(t: f64, dt: f64, x: &mut [f64; 4]) {
    let [_, _, fx, fy] = kepler(t, x);
    (x[2], x[3]) = (x[2] + dt * fx, x[3] + dt * fy);
}

#[test]
fn steps_share_their_end_flows() {
    for n in [1_u32, 2, 50] {
        let mut run = FlowIntegrator::new(
            BlanesMoan4,
            |_, _: f64, x: &mut [u32; 2]| x[0] += 1,
            |_, _, x: &mut [u32; 2]| x[1] += 1,
            0.0,
            [0, 0],
        );
        run.advance(0.1 * f64::from(n), 0.1).unwrap();
        assert_eq!(
            (*run.state(), run.stats().evaluations),
            ([6 * n + 1, 6 * n], u64::from(12 * n + 1))
        );
    }
}

#[test]
fn a_symmetric_splitting_retraces_its_steps() {
    let mut run = FlowIntegrator::new(BlanesMoan4, drift, kick, 0.0, ORBIT);
    run.advance(10.0, 0.5).unwrap();
    run.advance(0.0, 0.5).unwrap();
    assert!(distance(run.state(), &ORBIT) < 1e-11);
}

#[test]
fn the_energy_error_stays_bounded() {
    let mut run = FlowIntegrator::new(BlanesMoan4, drift, kick, 0.0, ORBIT);
    let errors: Vec<f64> = (1..=5000)
        .map(|t| {
            run.advance(f64::from(t), 0.1).unwrap();
            let [x, y, u, v] = *run.state();
            (0.5 * (u * u + v * v) - 1.0 / x.hypot(y) + 0.5).abs()
        })
        .collect();
    let worst = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
    // An independent NumPy run reaches 2.18745e-5 in its first 500 time units.
    assert!(
        [&errors[..500], &errors[4500..], &errors[..]].iter().all(|part| (worst(part)
            / 2.18745e-5
            - 1.0)
            .abs()
            < 0.01)
    );
}

#[test]
fn the_order_is_that_of_u_and_v() {
    dsplit::scheme!(KickFirst = { kind = "splitting", order = 2, a = [0, 1], b = [0.5, 0.5] });
    fn check<S: Splitting + Copy>(scheme: S) {
        // Both parts depend on time. The solution is q = sin t + t, p = cos t + 1 - t.
        let error = |h: f64| {
            let a = |t: f64, dt: f64, x: &mut [f64; 2]| x[0] += dt * (x[1] + t);
            let b = |t: f64, dt: f64, x: &mut [f64; 2]| x[1] += dt * (t - 1.0 - x[0]);
            let mut run = FlowIntegrator::new(scheme, a, b, 0.0, [0.0, 2.0]);
            run.advance(2.01, h).unwrap();
            distance(run.state(), &[2.01_f64.sin() + 2.01, 2.01_f64.cos() - 1.01])
        };
        let order = (error(0.1) / error(0.05)).log2();
        assert!((order - f64::from(S::FLOW_ORDER)).abs() < 0.2, "{}: {order}", S::NAME);
    }
    check(LieTrotter2);
    check(KickFirst);
    check(Ruth3);
    check(BlanesMoan4);
    check(BlanesEscorihuela6);
    assert_eq!(
        [LieTrotter2::FLOW_ORDER, BlanesEscorihuela6::FLOW_ORDER, BlanesEscorihuela6::ORDER],
        [1, 4, 6]
    );
}
