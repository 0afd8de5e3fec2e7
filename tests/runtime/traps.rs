//! A sound run raises no floating-point exception that a program would trap.

#![allow(unsafe_code)]

use dsplit::schemes::{BlanesMoan4, DormandPrince8};
use dsplit::{Integrator, Tolerance, pace, rhs, watch};
use std::ffi::c_int;
use std::hint::black_box;

unsafe extern "C" {
    safe fn feclearexcept(flags: c_int) -> c_int;
    safe fn fetestexcept(flags: c_int) -> c_int;
}

/// An invalid operation, a division by zero and an overflow, as `fenv.h` numbers them.
const TRAPPED: c_int = if cfg!(target_arch = "x86_64") { 1 | 4 | 8 } else { 1 | 2 | 4 };

fn raises(body: impl FnOnce()) -> bool {
    feclearexcept(TRAPPED);
    body();
    fetestexcept(TRAPPED) != 0
}

#[test]
fn a_decay_and_a_state_at_rest_raise_none_at_any_pace() {
    assert!(raises(|| _ = black_box(1.0_f64 / black_box(0.0))));
    for (rate, first, absolute) in
        [(1.0, 1.0, 1e-8), (0.0, 1.0, 1e-8), (1.0, 0.0, 0.0), (1.0, 1.0, 0.0)]
    {
        let tolerance = Tolerance { relative: 1e-8, absolute };
        let f = || {
            rhs::with_wave_speed(
                rhs::returning(move |_t: f64, x: &[f64; 2]| x.map(|x| -rate * x)),
                move |_, _| rate,
            )
        };
        let half =
            || watch::event(|t: f64, x: &[f64; 2]| x[0] - 0.5 * first + (t - 3.0).max(0.0) - 1e-3);
        let raised = raises(|| {
            let mut run = Integrator::new(BlanesMoan4, f(), 0.0, [first, 0.0]);
            run.adapt_in_place(0.2, tolerance).unwrap();
            run.drive(0.4, pace::cfl(0.1), half()).unwrap();
            run.drive(0.6, pace::adaptive(tolerance), half()).unwrap();
            if rate > 0.0 {
                run.drive(f64::INFINITY, pace::fixed(0.1), half()).unwrap();
            }
            Integrator::new(DormandPrince8, f(), 0.0, [first, 0.0]).adapt(1.0, tolerance).unwrap();
        });
        assert!(!raised, "a rate of {rate} from {first}, within {absolute}");
    }
}
