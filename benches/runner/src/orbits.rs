//! Kepler orbits: many against odeint, and one against a step written by hand.

use crate::heap;
use crate::measure::{self, Figures, Limits, best_within, distance, fastest};
use dsplit::{
    Integrator, Scheme, rhs,
    schemes::{BlanesMoan4, Rk4},
};
use serde_json::{Value, json};
use std::hint::black_box;
use std::process::Command;

const ORBITS: usize = 100_000;
const STEPS: usize = 100;
const END: f64 = 2.0;

#[inline(always)]
pub fn kepler(mass: f64, x: &[f64; 4]) -> [f64; 4] {
    let square = x[0] * x[0] + x[1] * x[1];
    let pull = -mass / (square * square.sqrt());
    [x[2], x[3], pull * x[0], pull * x[1]]
}

pub fn run_ensemble(scheme: impl Scheme) {
    let masses: Vec<f64> = (0..ORBITS).map(|i| 1.0 + 0.1 * (i % 7) as f64 / 7.0).collect();
    let orbits: Vec<_> =
        (0..ORBITS).map(|i| [1.0, 0.0, 0.0, 0.9 + 0.2 * i as f64 / ORBITS as f64]).collect();
    let f = rhs::ensemble(&masses, |_: f64, mass: &f64, x: &[f64; 4]| kepler(*mass, x));
    let mut run = Integrator::new(scheme, f.simd(measure::simd()), 0.0, orbits.clone());
    let times = measure::timed(3, || {
        run.state_mut().copy_from_slice(&orbits);
        run.set_clock(dsplit::Clock::at(0.0));
        run.advance(END, END / STEPS as f64).expect("bound orbits")
    });
    measure::print(&times, run.state().as_flattened());
}

/// Both sides run the same scheme, and odeint gets its best batch size. `ratio` is for `BlanesMoan4`, unless the case names `Rk4`.
pub fn ensemble(peers: &str, case: &str) -> Value {
    let contest = |(scheme, evaluations): (&str, usize)| {
        let odeint = |batch: usize| {
            Figures::of(Command::new(peers).args([
                scheme,
                &batch.to_string(),
                &STEPS.to_string(),
                &END.to_string(),
            ]))
        };
        let sizes =
            (2..=8).map(|power| (best_within(1.5, || [odeint(1 << power)])[0].seconds, 1 << power));
        let (_, batch) = sizes.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a batch size");
        let [ours, theirs] =
            best_within(10.0, || [Figures::of_child(&["ensemble", scheme]), odeint(batch)]);
        let difference = distance(&ours.samples, &theirs.samples);
        assert!(difference < 1e-12, "odeint disagrees by {difference:e}");
        let [ns, peer_ns] = [&ours, &theirs]
            .map(|figures| 1e9 * figures.seconds / (evaluations * STEPS * ORBITS) as f64);
        println!(
            "{scheme}, ns/orbit/eval: dsplit {ns:.3}, odeint {peer_ns:.3} in batches of {batch}; they differ by {difference:.1e}"
        );
        json!({"case": case, "ratio": peer_ns / ns, "dsplit_ns": ns, "peer_ns": peer_ns, "ratio_per_step": theirs.seconds / ours.seconds,
               "ratio_of_medians": theirs.median() / ours.median(), "peer_batch": batch,
               "peak_bytes": ours.bytes, "peer_peak_bytes": theirs.bytes, "share_of_arithmetic": 1e9 / ns / Limits::measure(peers).roots})
    };
    let classical = contest(("Rk4", Rk4::EVALUATIONS));
    if case == "ensemble-rk4" {
        return classical;
    }
    let mut summary = contest(("BlanesMoan4", BlanesMoan4::EVALUATIONS));
    summary["ratio_rk4"] = classical["ratio"].clone();
    summary
}

/// Blanes and Moan's S6, as its paper prints it.
#[inline(always)]
fn by_hand(x: [f64; 4], h: f64) -> [f64; 4] {
    const A: [f64; 3] = [0.0792036964311957, 0.353172906049774, -0.0420650803577195];
    const B: [f64; 2] = [0.209515106613362, -0.143851773179818];
    let (a4, b3) = (1.0 - 2.0 * (A[0] + A[1] + A[2]), 0.5 - (B[0] + B[1]));
    let (mut u, mut v) = (x, x);
    macro_rules! flows {
        ($($to:ident += $w:expr, $from:ident;)*) => {$(
            let k = kepler(1.0, &$from);
            $to = std::array::from_fn(|i| $to[i] + h * $w * k[i]);
        )*};
    }
    flows! {
        v += A[0], u; u += B[0], v; v += A[1], u; u += B[1], v; v += A[2], u; u += b3, v; v += a4, u;
        u += b3, v; v += A[2], u; u += B[1], v; v += A[1], u; u += B[0], v; v += A[0], u;
    }
    std::array::from_fn(|i| 0.5 * (u[i] + v[i]))
}

pub fn small() -> Value {
    const STEPS: usize = 100_000;
    let start = || black_box(([0.4, 0.0, 0.0, 2.0], 1.0 / 128.0));
    let (mut results, mut best, mut allocations) = ([[0.0; 4]; 2], [f64::INFINITY; 2], 0);
    for _ in 0..50 {
        let ours = fastest(1, || {
            let (result, _, calls) = heap::measure(|| {
                let (x, h) = start();
                let mut run = Integrator::new(
                    BlanesMoan4,
                    rhs::returning(|_: f64, x: &[f64; 4]| kepler(1.0, x)),
                    0.0,
                    x,
                );
                run.advance(h * STEPS as f64, h).expect("a bound orbit");
                run.into_state()
            });
            (results[0], allocations) = (black_box(result), allocations + calls);
        });
        let theirs = fastest(1, || {
            let (x, h) = start();
            results[1] = black_box((0..STEPS).fold(x, |x, _| by_hand(x, h)));
        });
        best = [best[0].min(ours), best[1].min(theirs)];
    }
    let difference = distance(&results[0], &results[1]);
    assert!(difference < 1e-7, "the two disagree by {difference:e}");
    let [ns, peer_ns] = best.map(|seconds| 1e9 * seconds / (13 * STEPS) as f64);
    println!("ns/eval: dsplit {ns:.3}, by hand {peer_ns:.3}; they differ by {difference:.1e}");
    json!({"case": "small", "ratio": peer_ns / ns, "dsplit_ns": ns, "peer_ns": peer_ns, "allocations": allocations, "peak_bytes": measure::peak_bytes()})
}
