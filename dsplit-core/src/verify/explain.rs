//! Why a scheme misses its order: a wrong sum, too few digits, a typo, or too high a claim.

use super::{Residuals, repair};
use crate::diagnostic::Diagnostic;
use crate::expand::{Full, copies};
use crate::limits;
use crate::name::{Kind, List, Name};
use crate::number::Number;
use crate::read::Written;

pub(super) fn explain(
    written: &Written,
    full: &Full,
    worst: f64,
    residuals: &Residuals,
) -> Vec<Diagnostic> {
    let (claimed, tolerance) = (full.header.order, full.header.tolerance);
    let reached = residuals.orders(tolerance)[0];
    let shortfall = format!("the scheme has order {reached}, but claims order {claimed}");
    let residual = format!("the worst residual is {worst:.1e}, and the tolerance is {tolerance:e}");

    // The longest decimal tells how the table was rounded: short ones, like 0.2, tend to be exact.
    let places = written
        .entries
        .values()
        .filter_map(|entry| Some(entry.expression.as_ref()?.places))
        .max()
        .unwrap_or(0);
    let unit = if places >= 4 { 10_f64.powi(-places) } else { 0.0 };
    let needed = 10_f64.powf(worst.log10().ceil());
    let rounding =
        |units: f64| worst <= units * unit && needed <= limits::loosest_tolerance(claimed) * 1.001;
    let too_few_digits = || {
        let help = format!(
            "the table has too few digits ({places} decimals): find more, or accept it with \"tolerance\": {needed:.0e}"
        );
        let message = if reached < claimed {
            &shortfall
        } else {
            "the listed values agree only to their rounding"
        };
        vec![Diagnostic::new(written.order_span, message, help).note(&residual)]
    };
    let rounded = written
        .entries
        .values()
        .filter(|entry| entry.expression.as_ref().is_some_and(|e| e.places + 1 >= places));
    if rounding(f64::min(2.0 * rounded.count() as f64, 10.0)) {
        return too_few_digits();
    }

    let target = tolerance.max(10.0 * unit).min(limits::loosest_tolerance(claimed));
    let repair = repair::find(written, full, residuals.orders(target)[0], target);
    // Large coefficients magnify rounding. With no typo in sight, that is the likelier cause.
    if repair.is_none() && rounding(1e5) && worst < 1e-7 {
        return too_few_digits();
    }

    let mut errors = wrong_sums(written, full, target);
    if errors.is_empty() && reached < claimed && residuals.worst(claimed) > target {
        let help = match reached {
            0 | 1 => "no single coefficient explains it: compare the table, and its kind, with the source".into(),
            _ => format!("no single coefficient explains it: compare the table with the source, or claim \"order\": {reached}"),
        };
        errors.push(Diagnostic::new(written.order_span, &shortfall, help).note(&residual));
    } else if let Some(first) = errors.first_mut().filter(|_| reached < claimed) {
        first.notes.push(format!("{shortfall}; {residual}"));
    }
    errors.extend(wrong_nodes(written, full, target));
    if errors.is_empty() {
        return too_few_digits();
    }
    if let Some(repair) = repair {
        // One typo is one error, whatever follows from it.
        errors.truncate(1);
        let name = full.header.kind.spell(repair.name);
        let error = &mut errors[0];
        let closing = error
            .help
            .strip_prefix("to close")
            .map(|rest| format!("; or, to close{rest}"))
            .unwrap_or_default();
        error.help = format!(
            "{name} looks mistyped: with {} in place of {}, the scheme has order {claimed}{closing}",
            repair.likely, repair.found
        );
        error.span = written.span(repair.name);
    }
    errors
}

fn wrong_sums(written: &Written, full: &Full, tolerance: f64) -> Vec<Diagnostic> {
    let kind = full.header.kind;
    let lists: &[List] = match kind {
        Kind::Splitting => &[List::A, List::B],
        Kind::Composition => &[List::W],
        _ => &[List::B, List::BHat],
    };
    let check = |&list: &List| {
        let span = *written.lists.get(&list)?;
        let (what, sum): (String, Number) = match kind {
            Kind::Williamson => {
                ("the weights that `A` and `B` give".into(), full.tableau.b.iter().sum())
            }
            _ => (format!("the coefficients `{}`", kind.key(list)), full.list(list).iter().sum()),
        };
        let help = closing_formula(written, list)
            .unwrap_or_else(|| "compare the entries, and their signs, with the source".into());
        ((&sum - &Number::integer(1)).abs() > tolerance)
            .then(|| Diagnostic::new(span, format!("{what} sum to {sum}, not 1"), help))
    };
    lists.iter().filter_map(check).collect()
}

/// The last listed coefficient in terms of the others, where the symmetry is one of the usual ones.
fn closing_formula(written: &Written, list: List) -> Option<String> {
    let kind = Some(written.header.kind).filter(|&kind| kind != Kind::Williamson)?;
    let is_zero = |name: &Name| {
        let expression = written.entries[name].expression.as_ref();
        expression
            .and_then(|e| crate::expand::evaluate::evaluate(e, |_| None).ok())
            .is_some_and(|value| value.is_zero())
    };
    let names: Vec<Name> = written
        .entries
        .keys()
        .copied()
        .filter(|name| name.list == list && !is_zero(name))
        .collect();
    let (&last, others) =
        names.split_last().filter(|(_, others)| (1..=12).contains(&others.len()))?;
    let copies = copies(written);
    let times = Some(copies(others[0]))
        .filter(|&times| others.iter().all(|&name| copies(name) == times))?;
    let sum = others.iter().map(|&name| kind.spell(name)).collect::<Vec<_>>().join(" + ");
    let sum = if others.len() > 1 { format!("({sum})") } else { sum };
    let formula = match (copies(last), times) {
        (1, 1) => format!("1 - {sum}"),
        (1, 2) => format!("1 - 2*{sum}"),
        (2, 2) => format!("1/2 - {sum}"),
        _ => return None,
    };
    Some(format!("to close the sum, write {} as \"{formula}\"", kind.spell(last)))
}

fn wrong_nodes(written: &Written, full: &Full, tolerance: f64) -> Vec<Diagnostic> {
    let nodes = (1..).zip(full.list(List::C).into_iter().zip(&full.tableau.c));
    let wrong = nodes.filter(|(_, (listed, sum))| (listed - sum).abs() > tolerance).map(
        |(row, (listed, sum))| {
            let message = format!("c{row} is {listed}, but row {row} of the tableau sums to {sum}");
            Diagnostic::new(
                written.span(Name::new(List::C, row)),
                message,
                "correct it or the row; `c` is only a check, and may be left out",
            )
        },
    );
    wrong.collect()
}
