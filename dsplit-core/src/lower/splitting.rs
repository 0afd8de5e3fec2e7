//! Splittings: `V += h a f(U)`, `U += h b f(V)`, and the average.

use super::noise::Noise;
use super::problem::Problem;
use super::program::{Op, Program, Slope, Term};
use super::{guard, proof};
use crate::expand::Flow;
use crate::name::List;
use crate::number::Number;
use crate::verify::Verified;

/// The register of the guarded estimate.
const GUARD: usize = 2;

/// What only a splitting has. Its flows are its step, less the last operation.
#[derive(Clone, Debug)]
pub struct Sweeps {
    /// The order of U and V.
    pub order: u32,
    /// Whether the first flow is an `a`. It writes register 1 either way, so if not, the state plays V.
    pub starts_with_a: bool,
    /// The order of the estimate from the intermediate stages.
    pub guard_order: u32,
    /// The flows, with the initial state and each one's result added to that estimate.
    pub guarded: Vec<Op>,
    /// What undoes the flows.
    pub backward: Vec<Op>,
    /// What follows them in a trial: `U - V` in register 1, and the mean in register 0.
    pub difference: [Op; 2],
    /// The last flow of one step and the first of the next as one, if they are of the same part.
    pub joined: Option<Number>,
}

pub(super) fn step(verified: &Verified, flows: &[Flow], limited: &Problem) -> Option<Program> {
    let written = |k: usize| 1 - k % 2;
    let flow = |(k, flow): (usize, &Flow)| Op {
        dst: written(k),
        base: Some(if k == 0 { 0 } else { written(k) }),
        terms: Vec::new(),
        slope: Slope::Of(flow.weight.clone(), 1 - written(k), verified.full.clock(&flow.clock)),
    };
    let half = Term { weight: Number::integer(1).half(), register: 1, less: Some(0) };
    let mean = Op { dst: 0, base: Some(0), terms: vec![half], slope: Slope::None };
    let ops: Vec<Op> = flows.iter().enumerate().map(flow).chain([mean]).collect();
    let mut noise = Noise::new(2);
    ops.iter().for_each(|op| noise.record(op));
    let step = Program {
        ops,
        registers: 2,
        errors: Vec::new(),
        kept: None,
        amplification: noise.within(0),
    };
    proof::prove(limited, &step).then_some(step)
}

pub(super) fn sweeps(verified: &Verified, step: &Program) -> Option<Sweeps> {
    let flows = verified.full.flows.as_ref()?;
    let order = verified.half_orders?.into_iter().min()?;
    let (guard_order, weights) = guard::weights(&verified.full, order);
    let guard = |(k, weight): (usize, Number)| Op {
        dst: GUARD,
        base: Some(GUARD).filter(|_| k > 0),
        terms: vec![Term { weight, register: k % 2, less: None }],
        slope: Slope::None,
    };
    let ops = &step.ops[..flows.len()];
    let guards = weights.into_iter().enumerate().map(guard);
    let guarded = guards.enumerate().flat_map(|(k, guard)| [Some(guard), ops.get(k).cloned()]);
    let undo = |op: &Op| {
        let Slope::Of(weight, src, clock) = &op.slope else { return None };
        Some(Op {
            base: Some(op.dst),
            slope: Slope::Of(-weight, *src, clock.clone()),
            ..op.clone()
        })
    };
    let sum = |dst, base, term| Op { dst, base, terms: vec![term], slope: Slope::None };
    let (first, last) = (flows.first()?, flows.last()?);
    Some(Sweeps {
        order,
        starts_with_a: first.list == List::A,
        guard_order,
        guarded: guarded.flatten().collect(),
        backward: ops.iter().rev().map(undo).collect::<Option<_>>()?,
        difference: [
            sum(1, None, Term { weight: Number::integer(1), register: 0, less: Some(1) }),
            sum(0, Some(0), Term { weight: Number::integer(-1).half(), register: 1, less: None }),
        ],
        joined: (first.list == last.list).then(|| &first.weight + &last.weight),
    })
}
