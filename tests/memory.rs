//! What is really held, and when it is allocated.

#[path = "../examples/wave/heap.rs"]
mod heap;

use dsplit::schemes::{BlanesMoan4, Butcher6, CarpenterKennedy4, KennedyCarpenterLewis4};
use dsplit::{Edge, Integrator, Scheme, Tolerance, pace, rhs, rhs::Rhs};

const TOLERANCE: Tolerance = Tolerance { relative: 1e-4, absolute: 1e-4 };
const CELLS: usize = 1 << 18;

/// States held after construction. Stepping must allocate nothing.
fn states(
    scheme: impl Scheme,
    f: impl Rhs<Time = f64, Vector = [f64], Error = std::convert::Infallible>,
) -> f64 {
    let (mut run, bytes, _) = heap::measure(|| Integrator::new(scheme, f, 0.0, vec![0.5; CELLS]));
    let (outcome, _, allocations) = heap::measure(|| run.advance(0.15, 0.1));
    assert_eq!((outcome, allocations), (Ok(()), 0));
    bytes as f64 / (8 * CELLS) as f64
}

#[test]
fn sweeps_hold_their_registers_and_no_more() {
    let f = || rhs::pointwise(|_: f64, x: &[f64], i| -x[i]);
    let held = [
        states(BlanesMoan4, f()),
        states(CarpenterKennedy4, f()),
        states(KennedyCarpenterLewis4, f()),
        states(CarpenterKennedy4, rhs::filling(|_: f64, x: &[f64], dx: &mut [f64]| dx[0] = x[0])),
        states(CarpenterKennedy4, rhs::accumulating(|_: f64, _, _: &[f64], _, _: &mut [f64]| ())),
    ];
    for (held, expected) in held.into_iter().zip([2.0, 2.0, 3.0, 3.0, 2.0]) {
        assert!((held - expected).abs() < 1e-4, "{held}");
    }
}

#[test]
fn tiles_hold_one_state() {
    let f = || rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
    assert!(states(BlanesMoan4, f()) < 1.05);
    assert!(states(Butcher6, f()) < 1.05);
}

#[test]
fn arrays_never_touch_the_heap() {
    let (_, _, allocations) = heap::measure(|| {
        let f = rhs::filling(|_: f32, x: &[f32], dx: &mut [f32]| dx[0] = x[1]);
        Integrator::new(Butcher6, f, 0.0, [1.0; 100]).advance(1.0, 0.1).unwrap();
        let f = rhs::returning(|_: f64, x: &[f64; 1]| *x);
        Integrator::new(BlanesMoan4, f, 0.0, [1.0]).adapt(1.0, TOLERANCE).unwrap();
    });
    assert_eq!(allocations, 0);
}

#[test]
fn error_control_in_place_needs_no_third_register() {
    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::pointwise(|_: f64, x: &[f64], i| -x[i]),
        0.0,
        vec![0.5; 1000],
    );
    let control = dsplit::Control::new(TOLERANCE).first_step(4.0);
    assert_eq!(heap::measure(|| run.adapt_in_place(4.0, control)), (Ok(()), 0, 0));
    assert!(run.stats().rejected > 0);
    // A checkpoint is one state, made once.
    assert!((8000..8200).contains(&heap::measure(|| run.adapt(5.0, TOLERANCE)).1));
    assert_eq!(heap::measure(|| run.adapt(6.0, TOLERANCE)), (Ok(()), 0, 0));
}

#[test]
fn reserving_leaves_nothing_to_allocate() {
    let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[f64; 3]| w[0] - w[2]);
    let mut run = Integrator::new(KennedyCarpenterLewis4, f, 0.0, vec![0.5; 1000]);
    let (pace, watch) =
        (pace::adaptive(TOLERANCE), dsplit::watch::samples([0.5], |_, _: &[f64]| ()));
    run.reserve(&pace, &watch);
    assert_eq!(heap::measure(|| run.drive(1.0, pace, watch)), (Ok(dsplit::Finish::End), 0, 0));
}

#[test]
fn grids_hold_little_more_than_one_state() {
    let f = rhs::grid([2048, 128], Edge::Periodic, |_: f64, _, w: rhs::Window2<f64, 1>| {
        w[[1, 0]] - w[[0, 1]]
    });
    assert!(states(BlanesMoan4, f) < 1.05);
}
