//! Lean programs against the rounding of the forms that their files wrote.

use dsplit::{AnyScheme, Real, rhs};
use twofloat::TwoFloat;

/// Twenty steps of a rigid body, from one of many starts.
fn solve<T: Real>(scheme: AnyScheme, start: u8) -> [T; 3] {
    let ratio = |top: u8| T::from_u8(top).unwrap() / T::from_u8(32).unwrap();
    let (mut x, half) = ([3 + start, 32, 23].map(ratio), ratio(16));
    let mut f = rhs::returning(|_: T, x: &[T; 3]| [x[1] * x[2], -x[0] * x[2], -half * x[0] * x[1]]);
    for _ in 0..20 {
        dsplit::step(scheme, &mut f, T::zero(), ratio(3), &mut x, [[T::zero(); 3]; 12].each_mut())
            .unwrap();
    }
    x
}

/// The root mean square of what rounding adds in `f32` and in `f64`, in units of their precision.
fn rounding(scheme: AnyScheme) -> [f64; 2] {
    let mut sums = [0.0; 2];
    for start in 0..32 {
        let (single, double, exact) = (
            solve::<f32>(scheme, start),
            solve::<f64>(scheme, start),
            solve::<TwoFloat>(scheme, start),
        );
        for k in 0..3 {
            sums[0] += ((exact[k] - f64::from(single[k])).hi() / f64::from(f32::EPSILON)).powi(2);
            sums[1] += ((exact[k] - double[k]).hi() / f64::EPSILON).powi(2);
        }
    }
    sums.map(|sum| (sum / 96.0).sqrt())
}

#[test]
fn fewer_registers_cost_no_digits() {
    let (released, mut compared) = (include_str!("../released/rounding.tsv"), 0);
    for scheme in AnyScheme::all().filter(|scheme| !scheme.is_complex()) {
        let (name, found) = (scheme.name(), rounding(scheme));
        match released.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t')) {
            Some(row) => {
                let before = row.split('\t').map(|cell| cell.parse::<f64>().unwrap());
                assert!(
                    found.iter().zip(before).all(|(now, before)| *now < 2.0 * before),
                    "{name}: {found:?}, and was {row}"
                );
                compared += 1;
            }
            // Of the 7 and 16 digits, twenty steps may take two.
            None => assert!(found.iter().all(|&units| units < 100.0), "{name}: {found:?}"),
        }
    }
    assert_eq!(compared, 49);
}
