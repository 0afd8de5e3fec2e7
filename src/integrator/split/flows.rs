//! The turns that any number of parts take in one step of a splitting.
//!
//! A splitting of two parts is a composition of a first-order method and its adjoint (McLachlan, 1995). That method may as well
//! take more parts in turn. The first and the last then have the splitting's own flows, and the others run between those.

use crate::program::{Erased, Function, Recorder, Slope, Stage, Sum};
use crate::scalar::{Real, abs, from_f32};

/// Calls `each(part, share of the step)` for every flow in turn.
pub fn each_flow<T: Real>(scheme: &Erased, parts: usize, mut each: impl FnMut(usize, T)) {
    let (mut between, mut last_part) = (T::zero(), None);
    scheme.call(
        Function::Forward,
        &mut Recorder(|_, stage| {
            let Some(&Stage(Sum(written, ..), Slope::F(weight, ..))) = stage else { return };
            let part = if (written == 1) == scheme.flows().starts_with_a { 0 } else { parts - 1 };
            if last_part.is_some() && abs(between) > from_f32(1e-30) {
                (1..parts - 1)
                    .for_each(|k| each(if part == 0 { parts - 1 - k } else { k }, between));
            }
            each(part, weight.value());
            (between, last_part) = (weight.value::<T>() - between, Some(part));
        }),
    );
}
