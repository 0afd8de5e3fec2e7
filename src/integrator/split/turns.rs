//! The turns that any number of parts take in one step of a splitting.
//!
//! A splitting of two parts is a composition of a first-order method and its adjoint (McLachlan, 1995). That method may as well
//! take more parts in turn. The first and the last then have the splitting's own flows, and the others run between those.

use crate::program::{Erased, Function, Interval, Recorder, Slope, Stage, Sum};
use crate::progress::remainder::Turn;
use crate::scalar::{Real, abs, from_f32, roundings};
use alloc::vec::Vec;

/// A part's turn, in units of the step.
#[derive(Clone, Copy)]
pub struct Share<T> {
    pub part: usize,
    /// The part's own time at the start of the turn, and the length of the turn.
    pub clock: T,
    pub length: T,
}

/// All the turns of a splitting, in order.
pub fn shares<T: Real>(scheme: &Erased, parts: usize) -> Vec<Share<T>> {
    let (mut all, mut between) = (Vec::<Share<T>>::new(), T::zero());
    scheme.call(
        Function::Forward,
        &mut Recorder(|_, stage| {
            let Some(&Stage(Sum(written, ..), Slope::F(weight, ..))) = stage else { return };
            let outer = if (written == 1) == scheme.flows().starts_with_a { 0 } else { parts - 1 };
            let inner = (1..parts - 1).filter(|_| abs(between) > from_f32(1e-30));
            let inner = inner.map(|k| (if outer == 0 { parts - 1 - k } else { k }, between));
            for (part, length) in inner.chain([(outer, weight.value())]) {
                let before = all.iter().rfind(|share| share.part == part);
                let clock = before.map_or(T::zero(), |share| share.clock + share.length);
                all.push(Share { part, clock, length });
            }
            between = weight.value::<T>() - between;
        }),
    );
    all
}

impl<T: Real> Share<T> {
    /// The turn in this step of the splitting that has this `fingerprint`.
    pub fn of(self, step: Interval<T>, fingerprint: u64) -> Turn<T> {
        // No flow may pass an end of the step by rounding alone.
        let time = |clock: T| match () {
            () if abs(clock - T::one()) < roundings(64.0, T::one()) => step.end(),
            () => step.start + step.lapse * clock,
        };
        Turn {
            times: [self.clock, self.clock + self.length].map(time),
            h: step.h * self.length,
            owner: (fingerprint, self.part),
        }
    }
}
