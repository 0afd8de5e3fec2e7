//! The forms of right-hand side, and the kinds of state.

use crate::support::{distance, each_kind, exact, spiral};
use dsplit::{ErrorKind, Integrator, Scheme, rhs, schemes::BlanesMoan4};

#[test]
fn all_forms_and_states_agree() {
    fn check<S: Scheme + Copy>(scheme: S) {
        macro_rules! run {
            ($f:expr, $x:expr) => {{
                let x = $x;
                let mut run = Integrator::new(scheme, $f, 0.0, x);
                run.advance(1.0, 0.125).unwrap();
                run.state().to_vec()
            }};
        }
        let on_slice = |t, x: &[f64]| spiral(t, &[x[0], x[1]]);
        let accumulate = |t, alpha, x: &[f64], beta, y: &mut [f64]| {
            for (y, k) in y.iter_mut().zip(on_slice(t, x)) {
                *y = beta * *y + alpha * k;
            }
        };
        let x = exact(0.0);
        let expected = run!(rhs::returning(spiral), x);
        assert!(distance(&expected, &exact(1.0)) < 1e-3);
        assert_eq!(run!(rhs::returning(spiral), &mut x.clone()), expected);
        assert_eq!(run!(rhs::returning(on_slice), x.to_vec()), expected);
        assert_eq!(run!(rhs::pointwise(|t, x: &[f64], i| on_slice(t, x)[i]), x), expected);
        assert_eq!(
            run!(rhs::pointwise(|t, x: &[f64], i| on_slice(t, x)[i]), &mut exact(0.0)[..]),
            expected
        );
        assert_eq!(
            run!(
                rhs::filling(|t, x: &[f64], dx: &mut [f64]| dx.copy_from_slice(&on_slice(t, x))),
                &mut x.to_vec()
            ),
            expected
        );
        assert_eq!(
            run!(rhs::filling(|t, x: &[f64; 2], dx: &mut [f64; 2]| *dx = spiral(t, x)), x),
            expected
        );
        assert_eq!(run!(rhs::accumulating(accumulate), Box::<[f64]>::from(x)), expected);
    }
    each_kind!(check);
}

#[test]
fn filling_may_read_what_it_has_written() {
    fn check<S: Scheme + Copy>(scheme: S) {
        let filling = rhs::filling(|_: f64, x: &[f64], dx: &mut [f64]| {
            dx[0] = 5.0 * x[0];
            dx[1] = 2.0 * dx[0];
        });
        let mut filled = Integrator::new(scheme, filling, 0.0, vec![1.0, 0.0, 7.0]);
        let mut returned = Integrator::new(
            scheme,
            rhs::returning(|_: f64, x: &[f64; 2]| [5.0 * x[0], 10.0 * x[0]]),
            0.0,
            [1.0, 0.0],
        );
        filled.step(0.1);
        returned.step(0.1);
        assert_eq!(filled.state()[..2], returned.state()[..]);
        assert_eq!(filled.state()[2], 7.0);
    }
    each_kind!(check);
}

#[test]
fn stale_scratch_is_never_read() {
    fn check<S: Scheme + Copy>(scheme: S) {
        let f = || {
            rhs::accumulating(|_: f64, alpha, x: &[f64], beta, y: &mut [f64]| {
                y[0] = beta * y[0] - alpha * x[0]
            })
        };
        let (mut x, mut scratch) = ([1.0], [[f64::NAN]; 8]);
        dsplit::step(
            scheme,
            &mut f(),
            0.0,
            0.1,
            &mut x[..],
            scratch.each_mut().map(|r| &mut r[..]),
        )
        .unwrap();
        let mut lent = Integrator::with_scratch(scheme, f(), 0.0, [1.0], [[f64::NAN]; 8]);
        lent.step(0.1);
        assert_eq!(*lent.state(), x);
        assert!((x[0] - (-0.1_f64).exp()).abs() < 1e-5);

        lent.state_mut()[0] = 3.0;
        lent.step(0.05);
        let mut fresh = Integrator::new(scheme, f(), 0.1, [3.0]);
        fresh.step(0.05);
        assert_eq!(lent.state(), fresh.state());
    }
    each_kind!(check);
}

#[test]
fn mismatched_registers_are_refused_and_change_nothing() {
    let mut f = rhs::pointwise(|_: f64, x: &[f64], i| -x[i]);
    let mut x = [1.0; 3];
    let error =
        dsplit::step(BlanesMoan4, &mut f, 2.0, 0.1, &mut x[..], [&mut [0.0; 2][..]]).unwrap_err();
    assert_eq!(
        (*error.kind(), error.time(), x),
        (ErrorKind::Mismatch { state: 3, other: 2 }, 2.0, [1.0; 3])
    );
    let error = dsplit::step(BlanesMoan4, &mut f, 2.0, 0.1, &mut x[..], []).unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::TooFewRegisters { needed: 1, given: 0 });

    let mut run = Integrator::new(BlanesMoan4, f, 0.0, vec![1.0; 3]);
    run.state_mut().push(1.0);
    assert_eq!(
        *run.advance(1.0, 0.1).unwrap_err().kind(),
        ErrorKind::Mismatch { state: 4, other: 3 }
    );

    let mut run = Integrator::new(
        BlanesMoan4,
        rhs::returning(|_: f64, _: &[f64]| [0.0; 2]),
        0.0,
        vec![1.0; 3],
    );
    assert_eq!(
        *run.advance(1.0, 0.1).unwrap_err().kind(),
        ErrorKind::Mismatch { state: 3, other: 2 }
    );
}

#[test]
fn a_failure_of_f_is_passed_up_and_f_is_left_alone() {
    let mut failures = 0;
    let f = rhs::try_pointwise(|t: f64, x: &[f64], i| {
        failures += usize::from(t > 0.62);
        if t > 0.62 { Err("off the table") } else { Ok(-x[i]) }
    });
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, [1.0; 4]);
    let error = run.advance(1.0, 0.25).unwrap_err();
    assert_eq!((*error.kind(), error.time()), (ErrorKind::Rhs("off the table"), 0.5));
    assert_eq!(error.to_string(), "at t = 0.5: the right-hand side failed: off the table");
    assert_eq!(*run.advance(0.0, 0.25).unwrap_err().kind(), ErrorKind::Damaged);
    *run.state_mut() = [1.0; 4];
    run.advance(0.0, 0.25).unwrap();
    assert_eq!(failures, 1);

    let f = rhs::try_returning(|_: f64, _: &[f64; 1]| Err::<[f64; 1], _>(1));
    assert_eq!(
        Integrator::new(BlanesMoan4, f, 0.0, [1.0]).try_step(0.1).unwrap_err().into_kind(),
        ErrorKind::Rhs(1)
    );
    let f = rhs::try_filling(|_: f64, _: &[f64], _: &mut [f64]| Err(2));
    assert_eq!(
        Integrator::new(BlanesMoan4, f, 0.0, [1.0]).try_step(0.1).unwrap_err().into_kind(),
        ErrorKind::Rhs(2)
    );
    let f = rhs::try_accumulating(|_: f64, _, _: &[f64], _, _: &mut [f64]| Err(3));
    assert_eq!(
        Integrator::new(BlanesMoan4, f, 0.0, [1.0]).try_step(0.1).unwrap_err().into_kind(),
        ErrorKind::Rhs(3)
    );
}

#[test]
fn a_long_pointwise_state_is_checked_to_its_last_component() {
    for bad in [0, 1500, 2999] {
        let f = rhs::pointwise(
            |t: f64, x: &[f64], i: usize| if i == bad && t > 1.2 { f64::NAN } else { -x[i] },
        );
        let mut run = Integrator::new(dsplit::schemes::BlanesMoan4, f, 0.0, vec![1.0; 3000]);
        let error = run.advance(2.0, 0.5).unwrap_err();
        assert_eq!((*error.kind(), error.time()), (dsplit::ErrorKind::NotFinite, 1.0));
        assert!((run.state()[1] - (-1.5_f64).exp()).abs() < 1e-5);
    }
}

#[test]
fn a_compact_driven_form_follows_its_input_with_the_same_bits() {
    let cart = || rhs::driven(2.0, |_: f64, x: &[f64; 2], force: &f64| [x[1], *force]);
    macro_rules! push_and_brake {
        ($f:expr) => {{
            let mut run = Integrator::const_new(dsplit::schemes::BlanesMoan4, $f, 0.0, [0.0; 2]);
            run.advance(1.0, 0.3).unwrap();
            *run.input_mut() = -1.0;
            run.advance(3.0, 0.3).unwrap();
            run.into_state()
        }};
    }
    // The cart covers 1 on its way to a speed of 2, and 2 more on its way to rest.
    let [position, speed] = push_and_brake!(cart());
    assert!((position - 3.0).abs() < 1e-13 && speed.abs() < 1e-13);
    assert_eq!(push_and_brake!(rhs::compact(cart())), [position, speed]);
}

#[test]
fn a_compact_form_passes_a_failure_up() {
    let f =
        rhs::try_returning(|t: f64, x: &[f64; 1]| if t < 1.2 { Ok(*x) } else { Err("no data") });
    let mut run = Integrator::new(dsplit::schemes::BlanesMoan4, rhs::compact(f), 0.0, [1.0]);
    let error = run.advance(2.0, 0.5).unwrap_err();
    assert_eq!((*error.kind(), error.time()), (dsplit::ErrorKind::Rhs("no data"), 1.0));
}
