//! Pairs that are run backwards, and error control at the limit of stability.

use crate::support::{ORBIT, cases, distance, exact, kepler, magnitude, spiral, tolerance};
use dsplit::schemes::{Bazavov3S5Pair, Butcher6, Dsplit4E11Pair};
use dsplit::{AnyScheme, Control, Integrator, Reversible, pace, rhs, watch};
use std::f64::consts::TAU;
use std::ops::ControlFlow::Continue;

// Heun's method as a plain tableau, with half the usual estimate.
dsplit::scheme!(Heun = { kind = "butcher", order = 2, A = [[], [1]], b = [0.5, 0.5], b_hat = [0.75, 0.25] });

#[test]
fn a_rejected_step_is_undone_to_rounding() {
    fn check<S: Reversible + Copy>(scheme: S) {
        for (seed, mut random) in cases(8) {
            // The first step is too long for this tolerance, and there is no second.
            let control = Control::new(tolerance(1e-13))
                .first_step(magnitude(&mut random, -1.0, -0.5))
                .step_limit(1);
            let (t, f) =
                (random.f64(), rhs::pointwise(|t: f64, x: &[f64], i| spiral(t, &[x[0], x[1]])[i]));
            let mut run = Integrator::with_scratch(scheme, f, t, exact(t), [[0.0; 2]]);
            assert!(run.adapt_in_place(9.0, control).is_err());
            assert_eq!((run.time(), run.stats().rejected), (t, 1), "{seed}");
            assert!(distance(run.state(), &exact(t)) < 1e-13, "{seed}");
        }
    }
    check(Dsplit4E11Pair);
    check(Bazavov3S5Pair);
    check(Heun);
}

#[test]
fn in_place_it_takes_the_steps_that_a_checkpoint_takes() {
    for scheme in
        [AnyScheme::of(Dsplit4E11Pair), AnyScheme::of(Bazavov3S5Pair), AnyScheme::of(Heun)]
    {
        let start = || Integrator::new(scheme, rhs::returning(spiral), 0.0, exact(0.0));
        let (mut copied, mut undone, mut guarded) = (start(), start(), start());
        copied.adapt(3.0, tolerance(1e-7)).unwrap();
        undone.adapt_in_place(3.0, tolerance(1e-7)).unwrap();
        guarded.adapt_in_place(3.0, Control::new(tolerance(1e-7)).guarded()).unwrap();
        let steps = undone.stats().steps as f64 / copied.stats().steps as f64;
        assert!((0.95..1.1).contains(&steps), "{scheme}: {steps}");
        assert!(
            distance(undone.state(), &exact(3.0)) < 1e-5 && undone.state() == guarded.state(),
            "{scheme}"
        );
    }
}

#[test]
fn the_estimate_does_not_fall_short() {
    for size in [1e-3, 1e-6, 1e-9] {
        let mut last = (0.0, ORBIT);
        let compare = watch::steps(|t: f64, x: &[f64; 4]| {
            let mut fine = Integrator::new(Butcher6, rhs::returning(kepler), last.0, last.1);
            fine.advance(t, f64::max((t - last.0) / 8.0, 1e-9)).unwrap();
            assert!(
                x.iter().zip(fine.state()).all(|(x, y)| (x - y).abs() <= size * (1.0 + x.abs()))
            );
            last = (t, *x);
            Continue(())
        });
        let mut run = Integrator::new(Dsplit4E11Pair, rhs::returning(kepler), 0.0, ORBIT);
        run.drive(TAU, pace::in_place(tolerance(size)), compare).unwrap();
    }
}

#[test]
fn the_controller_sits_at_the_stability_limit() {
    const CELLS: usize = 64;
    // A speed, a diffusion, and the step per evaluation that the axes' limits of 0.5 and 0.75 then allow.
    for (speed, diffusion, allowed) in
        [(1.0, 0.0, 0.5), (1.0, 0.05, 0.5), (1.0, 0.5, 0.375), (0.0, 1.0, 0.1875)]
    {
        let f = rhs::pointwise(|_: f64, x: &[f64], i| {
            let (left, right) = (x[(i + CELLS - 1) % CELLS], x[(i + 1) % CELLS]);
            0.5 * speed * (left - right) + diffusion * (left + right - 2.0 * x[i])
        });
        let wave = (0..CELLS).map(|i| 1.0 + 0.01 * (TAU * i as f64 / CELLS as f64).sin());
        let mut run = Integrator::new(Dsplit4E11Pair, f, 0.0, wave.collect::<Vec<_>>());
        let end = 6000.0 * allowed;
        run.adapt_in_place(end, tolerance(1e-4)).unwrap();
        let stats = run.stats();
        assert!(
            50 * stats.rejected < stats.steps && stats.evaluations < 6000,
            "{diffusion}: {stats:?}"
        );
    }
}
