//! Pairs that can be run backwards in two registers.
//!
//! Each stage must follow from the last two, as `dst = src + w (dst - src) + u h f(src)`, and the
//! estimate must be a multiple of the result less the last stage. Whatever kind the file has, that is
//! read from the tableau.

use super::problem::Problem;
use super::program::{Op, Program, Slope, Term};
use super::proof;
use crate::number::Number;

/// The most by which undoing a step may magnify a rounding.
const AMPLIFICATION: f64 = 1e4;

/// A step that leaves its result and its last stage in the two registers.
#[derive(Clone, Debug)]
pub struct Leaps {
    /// One operation for each stage. The first writes register 1, and they alternate.
    pub forward: Vec<Op>,
    /// The operations that put the old state back in both registers.
    pub backward: Vec<Op>,
    /// The estimate, over the difference of the registers.
    pub scale: f64,
}

impl Leaps {
    /// The forward and the backward operations, with the registers exchanged if that leaves the result in register 0.
    pub(crate) fn ending_in_the_state(&self) -> [Vec<Op>; 2] {
        let [mut forward, mut backward] = [self.forward.clone(), self.backward.clone()];
        if forward.len() % 2 == 1 {
            forward
                .iter_mut()
                .chain(&mut backward)
                .for_each(|op| op.rename(|register| 1 - register));
            forward.insert(0, Op { dst: 1, base: Some(0), terms: Vec::new(), slope: Slope::None });
        }
        [forward, backward]
    }
}

/// The factor that makes `x` of `y`, if there is one and it is not zero.
fn ratio(x: &[Number], y: &[Number], cut: f64) -> Option<Number> {
    let (top, bottom) = x.iter().zip(y).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let ratio = top.divide(bottom).filter(|_| top.abs() > cut)?;
    x.iter().zip(y).all(|(x, y)| (x - &(&ratio * y)).abs() <= cut).then_some(ratio)
}

/// `step` is the problem of a plain step.
pub(super) fn lower(step: &Problem) -> Option<Leaps> {
    let tableau = &step.verified.full.tableau;
    let b_hat = tableau.b_hat.as_ref().filter(|_| tableau.b_low.is_none())?;
    let less = |x: &[Number], y: &[Number]| -> Vec<Number> {
        x.iter().zip(y.iter().chain([&Number::ZERO])).map(|(x, y)| x - y).collect()
    };
    let stages: Vec<&Vec<Number>> = tableau.a.iter().chain([&tableau.b]).collect();
    let moves: Vec<Vec<Number>> = stages.windows(2).map(|pair| less(pair[1], pair[0])).collect();
    let scale = ratio(&less(&tableau.b, b_hat), moves.last()?, step.cut)?.abs();

    let (mut forward, mut backward, mut growth) = (Vec::new(), Vec::new(), 1.0_f64);
    for (k, own) in moves.iter().enumerate() {
        let (dst, src, clock) = (1 - k % 2, k % 2, step.clocks.get(k)?);
        let op = |base, leap: Option<Number>, weight| Op {
            dst,
            base: Some(base),
            terms: Vec::from_iter(leap.map(|weight| Term {
                weight,
                register: dst,
                less: Some(src),
            })),
            slope: Slope::Of(weight, src, clock.clone()),
        };
        if k == 0 {
            forward.push(op(src, None, own[0].clone()));
            backward.push(op(dst, None, -&own[0]));
            continue;
        }
        let leap = -&ratio(&own[..k], &moves[k - 1], step.cut)?;
        growth = growth.max(1.0) / leap.abs();
        if growth > AMPLIFICATION {
            return None;
        }
        backward.push(op(src, Number::integer(1).divide(&leap), -&own[k].divide(&leap)?));
        forward.push(op(src, Some(leap), own[k].clone()));
    }
    backward.reverse();

    let home = Op { dst: 0, base: Some(1), terms: Vec::new(), slope: Slope::None };
    let ops = forward.iter().cloned().chain((forward.len() % 2 == 1).then_some(home)).collect();
    let program = Program { ops, registers: 2, errors: Vec::new(), kept: None, amplification: 0.0 };
    proof::prove(step, &program).then_some(Leaps { forward, backward, scale })
}
