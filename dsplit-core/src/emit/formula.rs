//! An operation as a reader would write it.

use crate::lower::{Op, Slope};
use crate::number::Number;

/// A small fraction if the number is one, and otherwise its nearest `f64`.
fn number(x: &Number) -> String {
    if !x.is_real() {
        return format!("({x})");
    }
    let fraction = (1..=1000).find_map(|bottom| {
        let top = (x.re() * bottom as f64).round();
        let near = (top / bottom as f64 - x.re()).abs() < 1e-15;
        (near && (&(x * &Number::integer(bottom)) - &Number::integer(top as i64)).is_zero())
            .then_some((top, bottom))
    });
    match fraction {
        Some((top, 1)) => format!("{top}"),
        Some((top, bottom)) => format!("{top}/{bottom}"),
        None => format!("{:?}", x.re()),
    }
}

/// Adds `weight * what` to a sum.
fn add(sum: &mut String, weight: &Number, what: &str) {
    let weight = number(weight);
    let (negative, size) = weight.strip_prefix('-').map_or((false, &*weight), |size| (true, size));
    *sum += match (sum.is_empty(), negative) {
        (true, false) => "",
        (true, true) => "-",
        (false, false) => " + ",
        (false, true) => " - ",
    };
    *sum += &if size == "1" { what.into() } else { format!("{size} {what}") };
}

/// `R1 = R0 + 1/2 h f(t, R0)`. With a register `at` which f's derivative is taken, the slope is `f'(t, R0)^T R2`.
pub(super) fn formula(op: &Op, at: Option<usize>) -> String {
    let call = |src: &usize, clock: &Number| {
        let mut time = "t".to_owned();
        if !clock.is_zero() {
            add(&mut time, clock, "h");
        }
        at.map_or(format!("f({time}, R{src})"), |at| format!("f'({time}, R{at})^T R{src}"))
    };
    let mut sum = op.base.map(|base| format!("R{base}")).unwrap_or_default();
    for term in &op.terms {
        let what = match term.less {
            Some(less) => format!("(R{} - R{less})", term.register),
            None => format!("R{}", term.register),
        };
        add(&mut sum, &term.weight, &what);
    }
    match &op.slope {
        Slope::Of(weight, src, clock) => add(&mut sum, weight, &format!("h {}", call(src, clock))),
        Slope::Bare(src, clock) => sum += &call(src, clock),
        Slope::Kept(weight, register) => add(&mut sum, weight, &format!("h R{register}")),
        Slope::None => {}
    }
    format!("R{} = {}", op.dst, if sum.is_empty() { "0" } else { &sum })
}
