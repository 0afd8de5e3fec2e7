//! How fast f changes with the state, found in two registers and without changing a bit of it.

use super::Stepper;
use super::norm::norms;
use crate::control::Norm;
use crate::form::Fallible;
use crate::program::{Derivative, LessDerivative};
use crate::scalar::{
    Real, Time, epsilon, from_f32, from_f64, is_narrow, min, quotient, to_f32, to_f64,
};
use crate::scheme::Scheme;
use crate::state::{State, cells};
use crate::traversal::{RealOf, System, place};

/// Bits that look random, from the place of a component in the whole state.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn mixed(place: usize) -> u32 {
    let mixed = (place as u32).wrapping_mul(0x9E37_79B9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B)
}

/// Replaces each real number of the state with `change(coin, number)`, where the coin looks random.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn perturb<S, F: System, R>(
    stepper: &mut Stepper<'_, S, F, R>,
    change: impl Fn(bool, Field<F>) -> Field<F>,
) {
    let place = place(stepper.f);
    cells::change::<F::Weight, _>(stepper.x, |k, x| change(mixed(place(k)) >> 31 == 1, x));
}

pub(super) type Field<F> = <<F as crate::form::Form>::Weight as Time>::Real;

#[cfg_attr(not(unoptimised), inline(always))]
fn is_single<T: Real>() -> bool {
    (const { is_narrow::<T>() }) || epsilon::<T>() > from_f32(1e-10)
}

/// Flips a bit in the middle of the digits, which a second flip restores exactly.
#[cfg_attr(not(unoptimised), inline(always))]
fn flip<T: Real>(lower: bool, x: T) -> T {
    let shift = 2 * u32::from(lower);
    if const { is_narrow::<T>() } || is_single::<T>() {
        let near = to_f32(x);
        let flipped = f32::from_bits(near.to_bits() ^ (1 << 11 >> shift));
        if near.is_normal() { x + from_f32(flipped - near) } else { x }
    } else {
        let near = to_f64(x);
        let flipped = f64::from_bits(near.to_bits() ^ (1 << 26 >> shift));
        if near.is_normal() { x + from_f64(flipped - near) } else { x }
    }
}

/// About the largest rate at which neighbouring solutions part or meet, or 0 if it cannot be told.
pub(super) fn probe<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &impl Norm<RealOf<F>>,
) -> Fallible<F, f32> {
    stepper.sweep::<Derivative>(stepper.instant())?;
    perturb(stepper, flip);
    // f may be undefined so near the state, which is no fault of the run.
    let defined = stepper.sweep::<LessDerivative>(stepper.instant()).is_ok();
    perturb(stepper, flip);
    let Some(slope) = stepper.vectors.work.first() else { return Ok(0.0) };
    let [state, change] = norms(stepper.f, norm, [stepper.x, slope.vector()]);
    let share = if is_single::<Field<F>>() { 4096.0 } else { 67_108_864.0 };
    let rate = min(quotient(change, state), 1e30) * share;
    Ok(if defined && state > 0.0 && change < f32::INFINITY { rate } else { 0.0 })
}
