//! Runs a reverse step on symbols, and checks that it is the transpose of its step.
//!
//! The stages `Y_i = y + Σ a_ij h f(Y_j)` and the result `y + Σ b_i h f(Y_i)` have the adjoint `λ + Σ P_i`, where
//! `P_i = h f'(Y_i)ᵀ (b_i λ + Σ a_ji P_j)`. The products with respect to the parameters have the same weights.

use super::{Call, Reverse, slope, summed};
use crate::lower::linear::subtract;
use crate::lower::{Op, Program};
use crate::number::Number;

/// Weights on `y` and each `h f(Y_i)`, and then on `λ` and each `P_i`.
type Symbol = Vec<Number>;

fn is_same(x: &[Number], y: &[Number]) -> bool {
    x.iter().zip(y).all(|(x, y)| (x - y).abs() <= 1e-50 * y.abs().max(1.0))
}

/// The sum of an operation. `None` if it reads a register that holds nothing.
fn sum(op: &Op, registers: &[Option<Symbol>], size: usize) -> Option<Symbol> {
    let mut all = vec![Number::ZERO; size];
    for (register, weight) in summed(op) {
        subtract(&mut all, &-&weight, registers.get(register)?.as_ref()?, 0.0);
    }
    Some(all)
}

pub fn prove(step: &Program, reverse: &Reverse) -> bool {
    let (half, one) = (1 + step.evaluations(), Number::integer(1));
    let unit = |k: usize| (0..2 * half).map(|j| Number::integer((j == k).into())).collect();
    let run = || {
        let (mut registers, mut stages) = (vec![None; step.registers], Vec::new());
        registers[0] = Some(unit(0));
        for op in &step.ops {
            let mut value = sum(op, &registers, 2 * half)?;
            if let Some((weight, src, clock)) = slope(op) {
                stages.push((registers[src].clone()?, clock));
                value[stages.len()] = weight;
            }
            registers[op.dst] = Some(value);
        }
        let result: Symbol = registers[0].take()?;

        let mut registers = vec![None; reverse.registers];
        (registers[0], registers[1]) = (Some(unit(0)), Some(unit(half)));
        let (mut evaluated, mut pulled) = (0, stages.len());
        for Call { op, at, scale } in &reverse.calls {
            let mut value = sum(op, &registers, 2 * half)?;
            if let Some((weight, src, clock)) = slope(op) {
                let point = registers.get(at.unwrap_or(src))?.as_ref()?;
                let is_stage = |&k: &usize| {
                    stages.get(k).is_some_and(|(own, time): &(Symbol, &Number)| {
                        (*time - clock).is_zero() && is_same(point, own)
                    })
                };
                if src == op.dst || *at == Some(op.dst) {
                    return None;
                } else if at.is_none() {
                    // Stages are repeated in order, and each is undone after its transpose.
                    let k = Some(if pulled < stages.len() { pulled } else { evaluated });
                    let k = 1 + k.filter(is_stage)?;
                    (value[k], evaluated) = (&value[k] + &weight, evaluated + 1);
                } else {
                    pulled = pulled.checked_sub(1).filter(is_stage)?;
                    let rows = [&result].into_iter().chain(stages.iter().map(|(stage, _)| stage));
                    let mut wanted = vec![Number::ZERO; half];
                    wanted.extend(rows.map(|row| row[1 + pulled].clone()));
                    // The register may hold any multiple of those weights.
                    let given = registers.get(src)?.as_ref()?;
                    let pairs = given.iter().zip(&wanted);
                    let (top, bottom) = pairs.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
                    let ratio = top.divide(bottom)?;
                    let wanted = Vec::from_iter(wanted.iter().map(|x| x * &ratio));
                    is_same(given, &wanted).then_some(())?;
                    value[half + 1 + pulled] = &weight * &ratio;
                    is_same(&[&value[half + 1 + pulled] * scale], std::slice::from_ref(&one))
                        .then_some(())?;
                }
            }
            *registers.get_mut(op.dst)? = Some(value);
        }
        let wanted = [vec![Number::ZERO; half], vec![one.clone(); half]].concat();
        Some(pulled == 0 && is_same(registers[1].as_ref()?, &wanted))
    };
    run().unwrap_or(false)
}
