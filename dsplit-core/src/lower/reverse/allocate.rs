//! Registers for the values of a reverse step.

use super::Call;
use crate::lower::{Op, Slope};

fn reads(call: &Call) -> impl Iterator<Item = usize> {
    call.op.reads().chain(call.at)
}

/// Gives each value a register, and returns the calls with how many there are. The last value goes to register 1.
pub fn registers(calls: Vec<Call>) -> (Vec<Call>, usize) {
    let values = calls.last().map_or(2, |call| call.op.dst + 1);
    let mut last_read = vec![None; values];
    for (k, call) in calls.iter().enumerate() {
        reads(call).for_each(|value| last_read[value] = Some(k));
    }
    let (mut homes, mut held, mut placed) = (vec![0; values], vec![0, 1], Vec::new());
    homes[1] = 1;
    let count = calls.len();
    for (k, call) in calls.into_iter().enumerate() {
        // A call may overwrite what it sums just once. A long sum is cut up, and so needs a register of its own.
        let is_spent = |&value: &usize| {
            last_read[value] == Some(k)
                && call.op.argument().is_none_or(|(src, _)| src != value)
                && reads(&call).filter(|&read| read == value).count() == 1
                && call.at != Some(value)
                && call.op.clone().split().len() == 1
        };
        let free = || held.iter().position(|&value| last_read[value].is_none_or(|last| last < k));
        let is_copy = matches!(&call.op, Op { terms, slope: Slope::None, .. } if terms.is_empty());
        let register = match call.op.reads().find(is_spent) {
            _ if k + 1 == count && is_copy => 1,
            Some(value) => homes[value],
            None => free().unwrap_or(held.len()),
        };
        held.resize(held.len().max(register + 1), 0);
        (held[register], homes[call.op.dst]) = (call.op.dst, register);
        let (mut op, at) = (call.op, call.at.map(|value| homes[value]));
        op.rename(|value| homes[value]);
        if !(is_copy && op.base == Some(register)) {
            let pieces = op.split().into_iter();
            placed.extend(pieces.map(|op| Call {
                at: at.filter(|_| op.argument().is_some()),
                op,
                scale: call.scale.clone(),
            }));
        }
    }
    let (base, terms) = (Some(homes[values - 1]), Vec::new());
    if base != Some(1) {
        placed.push(Call::new(Op { dst: 1, base, terms, slope: Slope::None }, None));
    }
    (placed, held.len())
}
