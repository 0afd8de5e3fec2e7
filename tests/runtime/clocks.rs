//! Clocks that are too coarse, numbers that cannot keep the time, and what firmware needs.

use dsplit::schemes::{Rk4, Tsitouras5};
use dsplit::{Control, ErrorKind, Integrator, Tolerance, rhs};
use fixed::types::{I8F24, I16F16};

const CONTROL: Control<f32> = Control::new(Tolerance { relative: 1e-5, absolute: 1e-5 })
    .first_step(1e-4)
    .min_step(1e-9)
    .max_step(1.0)
    .step_limit(99);

#[test]
fn a_duration_is_right_at_any_time() {
    for start in [0.0_f32, 600.0, 20_000.0, 86_400.0, 1e7] {
        for sign in [1.0, -1.0] {
            let f = || rhs::returning(|t: f32, x: &[f32; 3]| [x[1], -x[0], t - start]);
            let mut controlled = Integrator::new(Tsitouras5, f(), start, [0.0, 1.0, 0.0]);
            let mut fixed = Integrator::new(Rk4, f(), start, [0.0, 1.0, 0.0]);
            for _ in 0..2000 {
                controlled.adapt_by(sign * 1e-3, CONTROL).unwrap();
                fixed.advance_by(sign * 1e-3, 4e-4).unwrap();
            }
            for (time, x) in
                [(controlled.time(), controlled.state()), (fixed.time(), fixed.state())]
            {
                assert!((x[0] - sign * 2.0_f32.sin()).abs() < 2e-5, "from {start}: {x:?}");
                assert!((time - start - sign * 2.0).abs() < 3e-7, "from {start}: {time}");
                // f sees the time as well as an `f32` can show it, and the sizes of the weights add up to 7.5.
                assert!(
                    (x[2] - 2.0).abs() < 1e-4 + 7.5 * start * f32::EPSILON,
                    "from {start}: {x:?}"
                );
            }
        }
    }
}

#[test]
fn a_driven_function_may_fail_and_loses_nothing() {
    let f: rhs::TryDriven<f32, f32, f32, &str> =
        rhs::try_driven(1.0, |_, x, force| if *x > 0.5 { Err("too far") } else { Ok(*force) });
    let mut run = Integrator::const_new(Tsitouras5, f, 100.0, 0.0);
    let error = run.adapt_by(1.0, CONTROL.max_step(0.125)).unwrap_err();
    assert_eq!((error.into_kind(), error.time()), (ErrorKind::Rhs("too far"), run.time().into()));
    assert!((run.time() - 100.0 - run.state()).abs() < 1e-5 && (0.375..=0.5).contains(run.state()));
    *run.input_mut() = -1.0;
    assert_eq!(run.adapt_by(1.0, CONTROL), Ok(()));
}

#[test]
fn fixed_point_numbers_take_single_steps_or_are_refused() {
    let mut run = Integrator::new(
        Rk4,
        rhs::returning(|_: I8F24, x: &[I8F24; 1]| [-x[0]]),
        I8F24::ZERO,
        [I8F24::ONE],
    );
    let refused = run.advance(I8F24::ONE, I8F24::from_num(0.001)).unwrap_err();
    assert_eq!((refused.into_kind(), run.stats().evaluations), (ErrorKind::Scalar, 0));
    // More steps than the type can count.
    (0..1024).for_each(|_| run.step(I8F24::ONE >> 10));
    assert!(run.time() == 1 && (run.state()[0].to_num::<f64>() - (-1.0_f64).exp()).abs() < 1e-3);

    let still = rhs::returning(|_: I16F16, _: &[I16F16; 1]| [I16F16::ZERO]);
    let mut run = Integrator::new(Rk4, still, I16F16::ZERO, [I16F16::ONE]);
    let error = std::iter::repeat_with(|| run.try_step(I16F16::from_num(1000)))
        .find_map(Result::err)
        .unwrap();
    assert_eq!((error.into_kind(), error.time()), (ErrorKind::Scalar, 32_000.0));
}
