//! Splittings: `V += h a f(U)`, `U += h b f(V)`, and the average.

use super::{Constant, Estimate, Mix, Op, Program, Sweeps, Update, constant, guard};
use crate::expand::Flow;
use crate::name::List;
use crate::verify::Verified;

const U: usize = 0;
const V: usize = 1;
const E: usize = 2;

/// The registers that a flow writes and reads. The second flow starts V, if the first could not.
fn registers(flow: &Flow, swapped: bool) -> (usize, usize) {
    if (flow.list == List::A) != swapped { (V, U) } else { (U, V) }
}

pub(super) fn lower(verified: &Verified) -> Program {
    let flows = verified.full.flows.as_deref().unwrap_or_default();
    // The first flow must write the scratch register, so with `a_1 = 0` the state plays V.
    let swapped = flows.first().is_some_and(|flow| flow.list == List::B);
    let op = |k: usize, update: fn(Constant) -> Update| {
        let (flow, place) = (&flows[k], (k + usize::from(swapped)) / 2 + 1);
        let (dst, src) = registers(flow, swapped);
        let letter = if flow.list == List::A { 'A' } else { 'B' };
        let update = update(constant(format!("{letter}{place}"), &flow.weight));
        Op::Evaluate { dst, update, src, clock: constant(format!("T{}", k + 1), &flow.clock) }
    };
    let count = flows.len();
    let forward: Vec<Op> =
        (0..count).map(|k| op(k, if k == 0 { Update::Start } else { Update::Add })).collect();
    let undone = |op: &Op| match op.clone() {
        Op::Evaluate { dst, update: Update::Start(w) | Update::Add(w), src, clock } => {
            Op::Evaluate { dst, update: Update::Subtract(w), src, clock }
        }
        other => other,
    };
    let reverse = forward.iter().rev().map(undone).collect();

    let order = verified.side_orders.iter().copied().min().unwrap_or(1);
    let (guard_order, weights) = guard::weights(&verified.full, order);
    let weight = |k: usize| constant(format!("E{k}"), &weights[k]);
    let mut guarded = vec![Op::Mix { dst: E, mix: Mix::Set(weight(0)), src: U }];
    for (k, flow) in flows.iter().enumerate() {
        guarded.extend([
            forward[k].clone(),
            Op::Mix { dst: E, mix: Mix::Add(weight(k + 1)), src: registers(flow, swapped).0 },
        ]);
    }

    // A joined flow belongs to the later step, so the earlier one's last flow has its clock less 1.
    let (first, last) = (&flows[0], &flows[count - 1]);
    let (dst, src) = registers(last, swapped);
    let clock = constant("T1", &first.clock);
    let join = match first.list == last.list {
        true => vec![Op::Evaluate {
            dst,
            update: Update::Add(constant("JOINED", &(&last.weight + &first.weight))),
            src,
            clock,
        }],
        false => {
            let Op::Evaluate { update, .. } = op(count - 1, Update::Add) else {
                unreachable!("`op` makes evaluations")
            };
            vec![Op::Evaluate { dst, update, src, clock }, op(0, Update::Add)]
        }
    };

    let step =
        forward.iter().cloned().chain([Op::Mix { dst: U, mix: Mix::Mean, src: V }]).collect();
    let sweeps = Sweeps {
        order,
        forward,
        reverse,
        guarded: Estimate { order: guard_order, ops: guarded },
        join,
    };
    let names = if swapped { ["V", "U"] } else { ["U", "V"] };
    Program {
        registers: names.map(String::from).into(),
        step,
        embedded: None,
        sweeps: Some(sweeps),
    }
}
