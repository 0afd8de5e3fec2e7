//! The reverse step on *values*, each of which is written once. Value 0 is the state, and value 1 the adjoint.

use super::{Call, slope, summed};
use crate::lower::{Op, Program, Slope, Term};
use crate::number::Number;

/// A linear combination of values.
pub type Sum = Vec<(usize, Number)>;

/// What is left of a weight that cancels, in the working precision.
const NOTHING: f64 = 1e-75;

pub fn add(sum: &mut Sum, value: usize, weight: Number) {
    match sum.iter_mut().find(|(own, _)| *own == value) {
        Some((_, own)) => *own = &*own + &weight,
        None => sum.push((value, weight)),
    }
    sum.retain(|(_, weight)| weight.abs() > NOTHING);
}

fn is(x: &Number, whole: i64) -> bool {
    (x - &Number::integer(whole)).abs() <= NOTHING
}

fn scaled(sum: &Sum, factor: &Number) -> Sum {
    sum.iter().map(|(value, weight)| (*value, weight * factor)).collect()
}

/// A step whose operations each write a new value.
pub struct Forward {
    /// Each operation that is no copy, with the register that it had.
    ops: Vec<(Op, usize)>,
    result: usize,
}

/// The calls so far, and the *content* of each value: its weight on the state or the adjoint, if f is 0.
struct Builder {
    calls: Vec<Call>,
    contents: Vec<Number>,
}

impl Builder {
    fn content(&self, sum: &Sum) -> Number {
        sum.iter()
            .fold(Number::ZERO, |all, (value, weight)| &all + &(weight * &self.contents[*value]))
    }

    /// Makes a value. Those of content 1 enter as the base or in differences, so that no rounded weight changes a constant.
    fn push(&mut self, sum: &Sum, slope: Slope, at: Option<usize>) -> usize {
        let is_whole = |value: usize| is(&self.contents[value], 1);
        let wholes = || sum.iter().filter(|(value, _)| is_whole(*value));
        let total: Number = wholes().map(|(_, weight)| weight).sum();
        let source = if let Slope::Of(_, source, _) = slope { Some(source) } else { None };
        let pivot = wholes().find(|(value, _)| Some(*value) == source).or(wholes().next());
        let pivot = pivot.map(|(value, _)| *value).filter(|_| is(&total, 1) || is(&total, 0));
        let terms =
            sum.iter().filter(|(value, _)| Some(*value) != pivot).map(|(value, weight)| Term {
                weight: weight.clone(),
                register: *value,
                less: pivot.filter(|_| is_whole(*value)),
            });
        let (dst, base) = (self.contents.len(), pivot.filter(|_| is(&total, 1)));
        self.calls.push(Call::new(Op { dst, base, terms: terms.collect(), slope }, at));
        self.contents.push(self.content(sum));
        dst
    }

    /// What a sum is divided by to have content 1, unless its content nearly cancels.
    fn scale(&self, sum: &Sum) -> Number {
        let largest = sum.iter().map(|(value, weight)| (weight * &self.contents[*value]).abs());
        let content = self.content(sum);
        if content.abs() > 1e-2 * largest.fold(1e-6, f64::max) {
            content
        } else {
            Number::integer(1)
        }
    }

    /// A sum as one value, and that value's weight.
    fn join(&mut self, sum: &Sum) -> Option<(usize, Number)> {
        if let [only] = &sum[..] {
            return Some(only.clone());
        }
        let scale = self.scale(sum);
        Some((
            self.push(&scaled(sum, &Number::integer(1).divide(&scale)?), Slope::None, None),
            scale,
        ))
    }
}

impl Forward {
    pub fn of(step: &Program) -> Option<Self> {
        let (mut held, mut ops) = (vec![0; step.registers], Vec::new());
        for given in &step.ops {
            let (mut op, sum) = (given.clone(), summed(given));
            let weights = sum.iter().map(|(_, weight)| weight.clone());
            if !weights.chain(slope(given).map(|own| own.0)).all(|weight| weight.is_real()) {
                return None;
            }
            op.rename(|register| held[register]);
            op.slope = match op.slope {
                Slope::Bare(src, clock) => Slope::Of(Number::integer(1), src, clock),
                Slope::Kept(weight, register) => {
                    op.terms.push(Term { weight, register, less: None });
                    Slope::None
                }
                other => other,
            };
            held[given.dst] = match op {
                Op { base: Some(base), ref terms, slope: Slope::None, .. } if terms.is_empty() => {
                    base
                }
                _ => {
                    ops.push((Op { dst: 2 + ops.len(), ..op }, given.dst));
                    1 + ops.len()
                }
            };
        }
        Some(Self { ops, result: held[0] })
    }

    /// Whether each value goes into an argument of f.
    fn repeated(&self) -> Vec<bool> {
        let mut wanted = vec![false; 2 + self.ops.len()];
        for (op, _) in self.ops.iter().rev() {
            op.argument().into_iter().for_each(|(src, _)| wanted[src] = true);
            if wanted[op.dst] {
                op.reads().for_each(|value| wanted[value] = true);
            }
        }
        wanted
    }

    /// For each operation that is undone: the value that it overwrote, which the reverse sweep needs again.
    fn undone(&self, repeated: &[bool]) -> Vec<Option<usize>> {
        let mut needed = vec![false; repeated.len()];
        let mut undo = |(k, (op, register)): (usize, &(Op, usize))| {
            op.argument().into_iter().for_each(|(src, _)| needed[src] = true);
            let earlier = self.ops[..k].iter().rfind(|(_, own)| own == register);
            let old = earlier.map_or(0, |(op, _)| op.dst);
            let mut later = self.ops[k + 1..].iter().flat_map(|(op, _)| op.reads());
            let is_read = summed(op).iter().any(|(value, _)| *value == old);
            let is_lost = repeated[op.dst] && needed[old] && !later.any(|value| value == old);
            (is_read && is_lost && op.argument().is_none_or(|(src, _)| src != old)).then(|| {
                op.reads().chain([op.dst]).for_each(|value| needed[value] = true);
                old
            })
        };
        self.ops.iter().enumerate().map(&mut undo).collect()
    }

    /// The calls of the reverse step. The last one's value is its result.
    pub fn reversed(&self, inverts: bool) -> Option<Vec<Call>> {
        let (one, repeated) = (Number::integer(1), self.repeated());
        let undone = if inverts { self.undone(&repeated) } else { vec![None; self.ops.len()] };
        let mut all = Builder { calls: Vec::new(), contents: vec![one.clone(); 2] };
        for (op, _) in &self.ops {
            all.contents.push(all.content(&summed(op)));
            all.calls.extend(repeated[op.dst].then(|| Call::new(op.clone(), None)));
        }
        // A value that has been recovered is a new one.
        let mut latest = Vec::from_iter(0..repeated.len());
        let mut adjoints = vec![Sum::new(); repeated.len()];
        adjoints[self.result].push((1, one.clone()));
        for ((op, _), old) in self.ops.iter().zip(undone).rev() {
            let (mut own, sum, slope) =
                (std::mem::take(&mut adjoints[op.dst]), summed(op), slope(op));
            if !own.is_empty() && (slope.is_some() || own.len() > 2) {
                own = vec![all.join(&own)?];
            }
            for (value, weight) in &sum {
                scaled(&own, weight)
                    .into_iter()
                    .for_each(|(v, w)| add(&mut adjoints[*value], v, w));
            }
            if let (Some((gain, src, clock)), [(weights, factor)]) = (&slope, &own[..]) {
                let scale = all.scale(&adjoints[*src]);
                let pull = Slope::Of((gain * factor).divide(&scale)?, *weights, (*clock).clone());
                let sum = scaled(&adjoints[*src], &one.divide(&scale)?);
                adjoints[*src] = vec![(all.push(&sum, pull, Some(latest[*src])), scale.clone())];
                all.calls.last_mut()?.scale = scale;
            }
            if let Some(old) = old {
                let inverse = one.divide(&sum.iter().find(|(value, _)| *value == old)?.1)?;
                let others = sum.iter().filter(|(value, _)| *value != old);
                let others = others.map(|(value, weight)| (latest[*value], -&(weight * &inverse)));
                let sum = [(latest[op.dst], inverse.clone())].into_iter().chain(others).collect();
                let back = slope.map_or(Slope::None, |(gain, src, clock)| {
                    Slope::Of(-&(&gain * &inverse), latest[src], clock.clone())
                });
                latest[old] = all.push(&sum, back, None);
            }
        }
        all.push(&adjoints[0], Slope::None, None);
        Some(all.calls)
    }
}
