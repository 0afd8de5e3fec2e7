//! How many digits a reverse step's stages lose, on `y' = z y` with each result rounded by one unit.
//!
//! Undoing a stage undoes its damping too, so the loss is worst near the ends of the stable steps.

use super::{Call, slope, summed};
use crate::lower::{Op, Program};

type Complex = [f64; 2];

/// The stable steps that are tried on each axis.
const SAMPLES: usize = 4;

/// An operation's register, the real weight of each register that it sums, and that of `h f` with f's register.
struct Rough(usize, Vec<(usize, f64)>, Option<(usize, f64)>);

impl Rough {
    fn of(op: &Op) -> Self {
        let sum = summed(op).into_iter().map(|(register, weight)| (register, weight.re()));
        Self(op.dst, sum.collect(), slope(op).map(|(weight, src, _)| (src, weight.re())))
    }

    fn apply(&self, [x, y]: Complex, read: impl Fn(usize) -> Complex) -> Complex {
        let plain = self.1.iter().map(|&(register, weight)| (register, [weight, 0.0]));
        let terms = plain.chain(self.2.map(|(src, weight)| (src, [weight * x, weight * y])));
        terms.fold([0.0; 2], |[re, im], (register, [a, b])| {
            let [c, d] = read(register);
            [re + a * c - b * d, im + a * d + b * c]
        })
    }
}

fn square([re, im]: Complex) -> f64 {
    re * re + im * im
}

/// The largest error of any register at which a transpose is taken.
pub fn loss(step: &Program, calls: &[Call]) -> f64 {
    let forward = Vec::from_iter(step.ops.iter().map(Rough::of));
    let is_stable = |z: Complex| {
        let mut registers = vec![[1.0, 0.0]; step.registers];
        forward.iter().for_each(|op| registers[op.0] = op.apply(z, |register| registers[register]));
        square(registers[0]) <= 1.01
    };
    let reverse = Vec::from_iter(calls.iter().map(|call| (Rough::of(&call.op), call.at)));
    let worst = |z: Complex| {
        // Each register has a weight on each rounding so far.
        let mut errors = vec![Vec::<Complex>::new(); 2 + calls.len()];
        let mut worst = 0.0_f64;
        for (count, (op, at)) in reverse.iter().enumerate() {
            if let Some(at) = at {
                worst = worst.max(errors[*at].iter().copied().map(square).sum());
                continue;
            }
            let share = |k: usize| op.apply(z, |r| errors[r].get(k).copied().unwrap_or_default());
            errors[op.0] = (0..count).map(share).chain([[1.0, 0.0]]).collect();
        }
        worst.sqrt()
    };
    let on_axis = |[x, y]: Complex| {
        let sizes = std::iter::successors(Some(0.1), |size| Some(size * 1.05)).take(300);
        let limit = sizes.take_while(|size| is_stable([x * size, y * size])).last().unwrap_or(0.0);
        let each = limit / SAMPLES as f64;
        (0..=SAMPLES).map(|k| worst([x, y].map(|part| part * each * k as f64))).fold(0.0, f64::max)
    };
    on_axis([-1.0, 0.0]).max(on_axis([0.0, 1.0]))
}
