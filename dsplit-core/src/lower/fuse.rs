//! Joins an evaluation with the sum that follows it, where nothing else reads what lay between them.
//!
//! The search works a register at a time, and leaves such pairs. Joining one removes a rounding.

use super::program::{Op, Slope, Term};
use crate::number::Number;

/// `outputs` are the registers that are read after the last operation.
pub(super) fn fuse(ops: Vec<Op>, outputs: &[usize]) -> Vec<Op> {
    let (mut fused, mut place) = (Vec::new(), 0);
    while let [first, rest @ ..] = &ops[place..] {
        let joined = rest.split_first().and_then(|(second, later)| {
            let is_read = |op: &Op| op.reads().any(|register| register == first.dst);
            let next = later.iter().find(|op| is_read(op) || op.dst == first.dst);
            let live =
                second.dst != first.dst && next.map_or(outputs.contains(&first.dst), is_read);
            join(first, second).filter(|joined| !live && (joined.len() == 1 || later.is_empty()))
        });
        place += 1 + usize::from(joined.is_some());
        fused.extend(joined.unwrap_or_else(|| vec![first.clone()]));
    }
    fused
}

/// The weight of a register in a sum, through its base and its terms.
fn weight(op: &Op, register: usize) -> Number {
    op.terms.iter().fold(Number::integer((op.base == Some(register)).into()), |sum, term| {
        match () {
            () if term.register == register => &sum + &term.weight,
            () if term.less == Some(register) => &sum - &term.weight,
            () => sum,
        }
    })
}

/// One operation for `first` and `second`. If that would write its own argument, it writes where `first` did, and a copy follows.
fn join(first: &Op, second: &Op) -> Option<Vec<Op>> {
    let (Slope::Of(gain, src, clock), Slope::None) = (&first.slope, &second.slope) else {
        return None;
    };
    let share = Some(weight(second, first.dst)).filter(|share| !share.is_zero())?;
    let slope = Slope::Of(gain * &share, *src, clock.clone());
    let others = || second.reads().filter(|&register| register != first.dst);
    let (base, terms) = if first.reads().count() == 1 {
        // A slope alone.
        let kept =
            second.terms.iter().filter(|term| term.register != first.dst || term.less.is_some());
        (second.base, kept.cloned().collect())
    } else {
        // States alone, which come down to the argument and one more.
        let states = |op: &Op| op.base.is_some() && op.terms.iter().all(|term| term.less.is_some());
        let mut others = first.reads().chain(others()).filter(|register| register != src);
        let other = others.next();
        if !states(first) || !states(second) || others.any(|register| Some(register) != other) {
            return None;
        }
        let direct = |other| if other == first.dst { Number::ZERO } else { weight(second, other) };
        let term = |other| Term {
            weight: &direct(other) + &(&share * &weight(first, other)),
            register: other,
            less: Some(*src),
        };
        (Some(*src), other.map(term).into_iter().collect::<Vec<_>>())
    };
    let joined =
        Op { dst: if second.dst == *src { first.dst } else { second.dst }, base, terms, slope };
    if first.base.is_none() && joined.reads().any(|register| register == first.dst) {
        return None;
    }
    let copy = Op { dst: *src, base: Some(first.dst), terms: Vec::new(), slope: Slope::None };
    Some(if second.dst == *src { vec![joined, copy] } else { vec![joined] })
}
