//! The ways to declare a scheme.

use crate::support::{exact, spiral};
use dsplit::{Integrator, Scheme, rhs, schemes};

dsplit::scheme!(pub FromFile = "schemes/splitting/blanes-moan-4.json");

#[derive(Scheme)]
#[scheme(file = "schemes/splitting/blanes-moan-4.json")]
struct Derived;

#[derive(Scheme)]
#[scheme(kind = "splitting", order = 4, stages = 7, symmetry = ["a_{8-i} = a_i", "b_<7-i> = b_i", "b[7] = 0"])]
#[scheme(a = [0.07920369643119565, 0.353172906049774, -0.04206508035771952, 1 - 2*(a1 + a2 + a3)])]
#[scheme(b = [0.209515106613362, -0.143851773179818, "1/2 - (b1 + b2)"])]
struct Inline;

dsplit::scheme! {
    /// Strang's method, with zeros and with flows that merge.
    Padded = { kind = "splitting", order = 2, a = [0.25, 0.25, 0, 0.5], b = [0, 0.5, 0.5, 0] };
    Kick = { kind = "splitting", order = 2, stages = 2, a = [], b = [0.5], symmetry = ["a_1 = 0", "a_2 = 1", "b_2 = b_1"] };
    Composed = { kind = "composition", order = 2, w = [1] };
    Williamson = { kind = "williamson", order = 3, A = [0, -5/9, -153/128], B = [1/3, 15/16, 8/15] };
    Houwen = { kind = "van-der-houwen", order = 2, a = [1], b = [0.5, 0.5], b_hat = [1, 0] };
    Square = { kind = "butcher", order = 2, A = [[0, 0], [1, 0]], b = [0.5, 0.5], c = [0, 1] };
    Euler = { kind = "butcher", order = 1, A = [[]], b = [1] };
    // Names that generated code uses too.
    U = { kind = "splitting", order = 2, a = [1], b = [1] };
    Real = { kind = "composition", order = 2, w = [1] };
    #[cfg(any())]
    Absent = { kind = "composition", order = 2, w = [1] };
}

fn after_a_step(scheme: impl Scheme) -> [f64; 2] {
    let mut run = Integrator::new(scheme, rhs::returning(spiral), 0.5, exact(0.5));
    run.step(0.25);
    run.into_state()
}

#[test]
fn file_derive_and_inline_agree() {
    let expected = after_a_step(schemes::BlanesMoan4);
    assert_eq!(
        [after_a_step(FromFile), after_a_step(Derived), after_a_step(Inline)],
        [expected; 3]
    );
    assert_eq!((FromFile::NAME, Inline::NAME, Inline::ORDER), ("Blanes-Moan S6", "Inline", 4));
}

#[test]
fn zero_flows_are_dropped_and_neighbours_merged() {
    assert_eq!([Padded::EVALUATIONS, Kick::EVALUATIONS, Composed::EVALUATIONS], [3; 3]);
    assert_eq!(
        [after_a_step(Padded), after_a_step(Kick), after_a_step(Composed), after_a_step(Real)],
        [after_a_step(schemes::Strang2); 4]
    );
}

#[test]
fn every_kind_can_be_written_inline() {
    let (x, k1) = (exact(0.5), spiral(0.5, &exact(0.5)));
    let euler = [0, 1].map(|n| x[n] + 0.25 * k1[n]);
    let k2 = spiral(0.75, &euler);
    let heun = [0, 1].map(|n| x[n] + 0.125 * (k1[n] + k2[n]));
    assert_eq!(after_a_step(Euler), euler);
    for result in [after_a_step(Houwen), after_a_step(Square), after_a_step(U)] {
        assert!(crate::support::distance(&result, &heun) < 1e-15);
    }
    assert_eq!(after_a_step(Williamson), after_a_step(schemes::Williamson3));
}

#[test]
fn coefficients_are_rounded_once() {
    // Just above a tie between two `f32`: rounding to `f64` first lands on the tie, and goes down.
    dsplit::scheme!(Tie = { kind = "butcher", order = 1, A = [[], ["1 + 2^-24 + 2^-60"]], b = [0, 1] });
    let mut times = Vec::new();
    let f = rhs::returning(|t: f32, x: &[f32; 1]| {
        times.push(t);
        *x
    });
    Integrator::new(Tie, f, 0.0, [0.0]).step(1.0);
    assert_eq!(times, [0.0, 1.0 + f32::EPSILON]);
}
