//! The classical forms: Williamson, van der Houwen and Butcher.

use super::{Constant, Estimate, Mix, Op, Program, Update, constant};
use crate::expand::Full;
use crate::name::List;
use crate::number::Number;
use crate::verify::Verified;

const Y: usize = 0;

fn one() -> Constant {
    constant("ONE", &Number::integer(1))
}

fn evaluate(full: &Full, stage: usize, dst: usize, update: Update, src: usize) -> Op {
    Op::Evaluate {
        dst,
        update,
        src,
        clock: constant(format!("C{}", stage + 1), &full.tableau.c[stage]),
    }
}

fn program(registers: Vec<String>, step: Vec<Op>) -> Program {
    Program { registers, step, embedded: None, sweeps: None }
}

/// `D = A D + h f(Y)`, `Y += B D`.
pub(super) fn williamson(full: &Full) -> Program {
    const D: usize = 1;
    let mut step = Vec::new();
    for (i, (a, b)) in full.list(List::A).iter().zip(&full.list(List::B)).enumerate() {
        let update = if a.is_zero() {
            Update::Set(one())
        } else {
            Update::Blend(constant(format!("A{}", i + 1), a))
        };
        step.push(evaluate(full, i, D, update, Y));
        step.push(Op::Mix { dst: Y, mix: Mix::Add(constant(format!("B{}", i + 1), b)), src: D });
    }
    program(vec!["Y".into(), "D".into()], step)
}

/// `K = h f(K)`, `Y += b K`, `K = Y + (a - b) K`. As f cannot overwrite its input, K alternates between two registers.
pub(super) fn van_der_houwen(full: &Full) -> Program {
    let a = full.list(List::A);
    let (mut step, mut src) = (Vec::new(), Y);
    for (i, b) in full.tableau.b.iter().enumerate() {
        let k = 1 + i % 2;
        step.push(evaluate(full, i, k, Update::Set(one()), src));
        step.push(Op::Mix { dst: Y, mix: Mix::Add(constant(format!("B{}", i + 1), b)), src: k });
        if let Some(a) = a.get(i) {
            step.push(Op::Mix {
                dst: k,
                mix: Mix::Rebase(constant(format!("A{0}_LESS_B{0}", i + 1), &(a - b))),
                src: Y,
            });
        }
        src = k;
    }
    program(["Y", "K1", "K2"].iter().take(full.stages + 1).map(|&name| name.into()).collect(), step)
}

/// Hands out the lowest free register.
struct Allocator {
    free: Vec<usize>,
    count: usize,
}

impl Allocator {
    fn take(&mut self) -> usize {
        self.free.sort_unstable_by(|x, y| y.cmp(x));
        self.free.pop().unwrap_or_else(|| {
            self.count += 1;
            self.count - 1
        })
    }
}

/// Adds each evaluation at once to every row that uses it, so only unfinished rows take a register.
pub(super) fn butcher(full: &Full) -> Program {
    let rows: Vec<&Vec<Number>> = full.tableau.a.iter().chain([&full.tableau.b]).collect();
    let stages = full.stages;
    let mut registers = Allocator { free: Vec::new(), count: 1 };
    let mut pending: Vec<Option<usize>> = vec![None; stages + 1];
    let (mut step, mut src) = (Vec::new(), Y);
    for i in 0..stages {
        let k = registers.take();
        step.push(evaluate(full, i, k, Update::Set(one()), src));
        registers.free.extend(Some(src).filter(|&src| src != Y));
        let entry = |row: usize| {
            constant(
                if row == stages {
                    format!("B{}", i + 1)
                } else {
                    format!("A{}_{}", row + 1, i + 1)
                },
                &rows[row][i],
            )
        };

        for row in (i + 2..=stages).filter(|&row| !rows[row][i].is_zero()) {
            let mix = if pending[row].is_some() { Mix::Add } else { Mix::Set }(entry(row));
            step.push(Op::Mix {
                dst: *pending[row].get_or_insert_with(|| registers.take()),
                mix,
                src: k,
            });
        }
        // The next row is complete: it becomes the next argument, or the result.
        src = if i + 1 == stages { Y } else { k };
        step.push(match src {
            Y => Op::Mix { dst: Y, mix: Mix::Add(entry(stages)), src: k },
            _ => Op::Mix { dst: k, mix: Mix::Rebase(entry(i + 1)), src: Y },
        });
        if let Some(earlier) = pending[i + 1] {
            step.push(Op::Mix { dst: src, mix: Mix::Add(one()), src: earlier });
            registers.free.push(earlier);
        }
    }
    program(
        (0..registers.count).map(|k| if k == Y { "Y".into() } else { format!("K{k}") }).collect(),
        step,
    )
}

/// Adds the step that also sums `(b - b_hat) h f`. Both forms above leave a plain `h f` after each evaluation.
pub(super) fn embed(verified: &Verified, mut program: Program) -> Program {
    let tableau = &verified.full.tableau;
    let (Some(b_hat), Some(&order)) = (&tableau.b_hat, verified.side_orders.first()) else {
        return program;
    };
    let mut weights = tableau.b.iter().zip(b_hat).enumerate().map(|(i, (b, b_hat))| {
        let mix = if i == 0 { Mix::Set } else { Mix::Add };
        mix(constant(format!("E{}", i + 1), &(b - b_hat)))
    });
    let mut ops = Vec::new();
    for op in &program.step {
        ops.push(op.clone());
        if let Op::Evaluate { dst, .. } = op {
            ops.extend(weights.next().map(|mix| Op::Mix {
                dst: program.registers.len(),
                mix,
                src: *dst,
            }));
        }
    }
    program.embedded = Some(Estimate { order, ops });
    program
}
