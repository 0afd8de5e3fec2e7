//! Structs and bare numbers as states.

#![forbid(unsafe_code)]

use crate::support::{each_kind, tolerance};
use dsplit::schemes::{BlanesMoan4, Tsitouras5};
use dsplit::{Integrator, Real, Scheme, Vector, rhs, watch};
use num_complex::Complex64;
use num_dual::Dual64;

type Triple = [f64; 3];

#[derive(Clone, Copy, Vector)]
struct Body {
    position: Triple,
    spin: [[f64; 2]; 2],
}

/// The compiler is free to put these fields in another order, and does.
#[derive(Clone, Vector)]
struct Nested(f64, [Body; 2], [f64; 0], [f64; 4], nalgebra::Vector2<f64>);

const COUNT: usize = 21;

fn nested(x: [f64; COUNT]) -> Nested {
    let body = |k: usize| Body {
        position: [x[k], x[k + 1], x[k + 2]],
        spin: [[x[k + 3], x[k + 4]], [x[k + 5], x[k + 6]]],
    };
    Nested(x[0], [body(1), body(8)], [], [x[15], x[16], x[17], x[18]], [x[19], x[20]].into())
}

fn listed(x: &impl Vector<Element = f64>) -> [f64; COUNT] {
    x.components().copied().collect::<Vec<_>>().try_into().unwrap()
}

fn chain(t: f64, x: &[f64; COUNT]) -> [f64; COUNT] {
    std::array::from_fn(|k| x[(k + 1) % COUNT] - x[k] * x[k] + t * k as f64 / 64.0)
}

#[test]
fn components_come_in_the_order_written() {
    let numbers = std::array::from_fn(|k| k as f64);
    let mut state = nested(numbers);
    assert_eq!(listed(&state), numbers);
    assert!(state.contiguous().is_none_or(|slice| slice == numbers));
    state.components_mut().zip(1..).for_each(|(x, k)| *x = f64::from(-k));
    assert_eq!(
        (state.0, state.1[1].spin[0][1], state.3[0], state.4[1]),
        (-1.0, -13.0, -16.0, -21.0)
    );
}

#[test]
fn a_struct_gets_the_bits_of_an_array() {
    let start = std::array::from_fn(|k| 0.04 * k as f64);
    let f = || rhs::returning(|t, x: &Nested| nested(chain(t, &listed(x))));
    let fixed = |scheme: dsplit::AnyScheme| {
        let mut array = Integrator::new(scheme, rhs::returning(chain), 0.0, start);
        let mut derived = Integrator::new(scheme, f(), 0.0, nested(start));
        assert_eq!(
            (array.advance(1.0, 0.3), *array.state()),
            (derived.advance(1.0, 0.3), listed(derived.state()))
        );
    };
    fn erased(scheme: impl Scheme, check: impl Fn(dsplit::AnyScheme)) {
        check(dsplit::AnyScheme::of(scheme));
    }
    each_kind!(erased, fixed);

    // A tolerance for each component follows the order written, and so do the bits of the probe in place.
    let each: [_; COUNT] = std::array::from_fn(|k| tolerance(if k == 16 { 1e-9 } else { 1e-3 }));
    let mut array = Integrator::new(BlanesMoan4, rhs::returning(chain), 0.0, start);
    let mut derived = Integrator::new(BlanesMoan4, f(), 0.0, nested(start));
    assert_eq!(array.adapt(1.0, each), derived.adapt(1.0, each));
    assert_eq!(array.adapt_in_place(2.0, each), derived.adapt_in_place(2.0, each));
    assert_eq!((*array.state(), array.stats()), (listed(derived.state()), derived.stats()));
}

#[derive(Clone, Vector)]
struct Spring<T, const N: usize> {
    q: [T; N],
    p: [T; N],
}

fn swing<T: Real>(k: T, one: T, h: T) -> T {
    let f = rhs::returning(|_: T, x: &Spring<T, 1>| Spring { q: x.p, p: [-k * x.q[0]] });
    let mut run = Integrator::new(BlanesMoan4, f, T::zero(), Spring { q: [one], p: [T::zero()] });
    run.advance(one, h).unwrap();
    run.state().q[0]
}

#[test]
fn the_numbers_may_be_of_any_type() {
    assert!((swing(4.0_f32, 1.0, 0.1) - 2.0_f32.cos()).abs() < 1e-5);
    // The derivative of cos(sqrt k).
    let dual = swing(Dual64::new(4.0, 1.0), Dual64::from_re(1.0), Dual64::from_re(0.01));
    assert!((dual.eps + 2.0_f64.sin() / 4.0).abs() < 1e-9);

    #[derive(Clone, Vector)]
    #[vector(element = Dual64)]
    struct Named(Dual64, Spring<Dual64, 2>);
    let one = Dual64::from_re(1.0);
    assert_eq!(Named(one, Spring { q: [one; 2], p: [one; 2] }).components().count(), 5);

    #[derive(Clone, Vector)]
    struct Levels(Complex64, [Complex64; 1]);
    let f =
        rhs::returning(|_: f64, x: &Levels| Levels(Complex64::I * x.1[0], [Complex64::I * x.0]));
    let mut run = Integrator::new(BlanesMoan4, f, 0.0, Levels(Complex64::ONE, [Complex64::ZERO]));
    run.advance(1.0, 0.01).unwrap();
    assert!((run.state().1[0] - Complex64::I * 1.0_f64.sin()).norm() < 1e-10);
}

#[test]
fn a_bare_number_is_a_state() {
    let mut run = Integrator::new(Tsitouras5, rhs::returning(|_: f64, x: &f64| -x), 0.0, 1.0);
    run.drive(9.0, dsplit::pace::adaptive(tolerance(1e-10)), watch::event(|_, x: &f64| x - 0.5))
        .unwrap();
    assert!((run.time() - 2.0_f64.ln()).abs() < 1e-9);

    let mut x = 1.0_f32;
    Integrator::new(BlanesMoan4, rhs::returning(|t: f32, x: &f32| t * x), 0.0, &mut x)
        .advance(1.0, 0.1)
        .unwrap();
    assert!((x - 0.5_f32.exp()).abs() < 1e-5);
}
