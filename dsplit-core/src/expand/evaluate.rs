//! The value of one expression.

use crate::read::Flaw;
use crate::read::expression::{Expression, Term};
use crate::{limits, name::Name, number::Number};

/// Evaluates `expression`, asking `lookup` for other coefficients.
pub(crate) fn evaluate(
    expression: &Expression,
    lookup: impl Fn(Name) -> Option<Number>,
) -> Result<Number, Flaw> {
    let mut stack: Vec<Number> = Vec::new();
    for term in &expression.terms {
        let mut pop = || stack.pop().unwrap_or_default();
        let value = match term {
            Term::Number(number) => number.clone(),
            Term::Name(name) => lookup(*name)
                .ok_or_else(|| Flaw::new("a coefficient cannot stand here", "write a number"))?,
            Term::Negate => -&pop(),
            Term::Root(n) => root(&pop(), *n)?,
            binary => {
                let (right, left) = (pop(), pop());
                match binary {
                    Term::Add => &left + &right,
                    Term::Subtract => &left - &right,
                    Term::Multiply => &left * &right,
                    Term::Divide => divide(&left, &right)?,
                    _ => power(&left, &right)?,
                }
            }
        };
        if !value.is_zero() && value.abs().log10().abs() > f64::from(limits::EXPONENT) + 0.5 {
            return Err(overflow());
        }
        stack.push(value);
    }
    Ok(stack.pop().unwrap_or_default())
}

fn overflow() -> Flaw {
    Flaw::new(
        format!("overflow: a value or a power is beyond the limit of 10^±{}", limits::EXPONENT),
        "check the exponents",
    )
}

fn divide(top: &Number, bottom: &Number) -> Result<Number, Flaw> {
    top.divide(bottom).ok_or_else(|| Flaw::new("division by zero", "check the divisor"))
}

fn root(x: &Number, n: usize) -> Result<Number, Flaw> {
    x.root(n).ok_or_else(|| {
        Flaw::new(
            format!("{x} has no single root of degree {n}"),
            "write the root that you mean as x + y*i",
        )
    })
}

fn power(base: &Number, exponent: &Number) -> Result<Number, Flaw> {
    if exponent.abs() > f64::from(limits::EXPONENT) {
        return Err(overflow());
    }
    let fraction = (1..=64).find_map(|q| {
        let scaled = exponent * &Number::integer(q);
        let p = scaled.re().round() as i64;
        (&scaled - &Number::integer(p)).is_zero().then_some((p, q))
    });
    let (p, q) = fraction.ok_or_else(|| {
        Flaw::new(
            format!("cannot raise to the power {exponent}"),
            "write the exponent as a fraction with a denominator up to 64: 2^(1/3)",
        )
    })?;
    if q > 1 && base.re() < 0.0 {
        return Err(Flaw::new(
            format!("{base} has no single fractional power"),
            "use sqrt or cbrt, or write the value as x + y*i",
        ));
    }
    let raised =
        if q > 1 { root(base, q as usize)? } else { base.clone() }.power(p.unsigned_abs() as u32);
    if p < 0 { divide(&Number::integer(1), &raised) } else { Ok(raised) }
}
