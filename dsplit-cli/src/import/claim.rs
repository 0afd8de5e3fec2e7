//! The order and tolerance of each draft, and the choice among them.

use super::Imported;
use super::draft::{Draft, Standing};
use dsplit_core::diagnostic::Diagnostic;
use dsplit_core::expand::Tableau;
use dsplit_core::limits::loosest_tolerance;
use dsplit_core::number::Number;
use dsplit_core::verify::{Reach, reach};
use serde_json::json;

/// The tolerance of a file that states none.
const USUAL: f64 = 1e-12;
/// An optimiser may stop this far from its goal, however many digits it prints. More is a slip.
const UNCONVERGED: f64 = 1e-9;

/// The order that these residuals are meant to show: they are no more than rounding, or else far below the next.
fn order(worst: &[f64], rounding: f64) -> u32 {
    let holds = |&p: &usize| {
        let stands_out = worst.get(p).is_some_and(|&next| next > 1e3 * worst[p - 1]);
        worst[p - 1] <= loosest_tolerance(p as u32)
            && (worst[p - 1] <= rounding.max(USUAL) || stands_out)
    };
    (1..=worst.len()).rfind(holds).unwrap_or(0) as u32
}

fn residual(worst: &[f64], order: u32) -> f64 {
    worst.get(order.saturating_sub(1) as usize).copied().unwrap_or(f64::INFINITY)
}

fn power_above(x: f64) -> f64 {
    format!("1e{}", x.max(1e-99).log10().ceil()).parse().unwrap_or(f64::INFINITY)
}

fn same_method(x: &Tableau, y: &Tableau) -> bool {
    let agree = |(x, y): (&Number, &Number)| (x - y).abs() < 1e-6;
    x.listed == y.listed
        && x.b.iter().zip(&y.b).all(agree)
        && x.a.iter().flatten().zip(y.a.iter().flatten()).all(agree)
}

/// Makes a file of the draft with the highest order. `stated` is that of the user or of the table itself.
pub fn choose(drafts: Vec<Draft>, stated: Option<u32>) -> Result<Imported, Vec<Diagnostic>> {
    let (mut measured, mut failure) = (Vec::new(), Vec::new());
    for (place, draft) in drafts.into_iter().enumerate() {
        match reach(&draft.value(1, USUAL)) {
            Ok(reach) => measured.push((order(&reach.result, reach.rounding), draft, reach)),
            Err(errors) if place == 0 => failure = errors,
            Err(_) => {}
        }
    }
    let believed = |(order, draft, _): &&(u32, Draft, Reach)| {
        *order >= stated.unwrap_or(draft.least)
            && (draft.standing == Standing::Plain || *order >= draft.least)
    };
    let highest =
        measured.iter().filter(believed).map(|(order, draft, _)| (*order, draft.standing)).max();
    let mut best = measured
        .iter()
        .filter(believed)
        .filter(|(order, draft, _)| Some((*order, draft.standing)) == highest);
    let Some((order, draft, reach)) = best.next() else {
        return Err(
            match measured
                .iter()
                .find(|(_, draft, _)| draft.standing == Standing::Plain)
                .or(measured.first())
            {
                Some((order, draft, reach)) if failure.is_empty() => {
                    disbelief(*order, draft, reach, stated)
                }
                _ => failure,
            },
        );
    };
    let rival = |(_, other, found): &&(u32, Draft, Reach)| {
        draft.standing == Standing::Plain
            && other.flags != draft.flags
            && !same_method(&reach.tableau, &found.tableau)
    };
    if let Some((_, other, _)) = best.find(rival) {
        let own = |x: &Draft, y: &Draft| {
            x.flags
                .iter()
                .filter(|flag| !y.flags.contains(flag))
                .copied()
                .collect::<Vec<_>>()
                .join(" ")
        };
        return Err(vec![Diagnostic::new(
            draft.span(),
            format!("the table can be read as two different schemes of order {order}"),
            format!("say which is meant, with {} or {}", own(draft, other), own(other, draft)),
        )]);
    }
    write(stated.unwrap_or(*order), draft, reach)
}

/// The compiler's own account of why a draft misses an order.
fn explain(draft: &Draft, order: u32, rounding: f64) -> Vec<Diagnostic> {
    let tolerance = rounding.clamp(USUAL, loosest_tolerance(order));
    dsplit_core::compile_value(&draft.value(order, tolerance)).err().unwrap_or_default()
}

/// Why the likeliest draft, which has this order, is not taken.
fn disbelief(order: u32, draft: &Draft, reach: &Reach, stated: Option<u32>) -> Vec<Diagnostic> {
    let errors = explain(draft, stated.unwrap_or(1), reach.rounding);
    if !errors.is_empty() {
        return errors;
    }
    let half = draft.flags.iter().any(|flag| flag.starts_with("--weights"));
    vec![Diagnostic::new(
        draft.span(),
        format!(
            "as a {} scheme the table has only order {order}, so it is likely mistyped, cut short or misread",
            draft.kind.word()
        ),
        match half {
            true => "say how much of the composition this is with --weights, and give its --order",
            false => "give the order that its authors claim with --order, which looks for the slip",
        },
    )]
}

fn write(claimed: u32, draft: &Draft, reach: &Reach) -> Result<Imported, Vec<Diagnostic>> {
    let (worst, mut notes) = (residual(&reach.result, claimed), draft.notes.clone());
    let explained = reach.rounding.max(USUAL);
    if worst > explained.max(UNCONVERGED) {
        let errors = explain(draft, claimed, reach.rounding);
        if !errors.is_empty() {
            return Err(errors);
        }
    } else if worst > explained {
        notes.push(format!("order {claimed} holds only to {worst:.1e}, which rounding does not explain: a late digit may be wrong"));
    }

    // One that is oddly low stays unclaimed, so that `check` warns of it.
    let embedded = Some(order(&reach.embedded, reach.rounding)).filter(|&order| {
        order > 0
            && order + 2 >= claimed
            && residual(&reach.embedded, order)
                <= explained.max(UNCONVERGED).min(loosest_tolerance(claimed))
    });
    if let Some(higher) = embedded.filter(|&order| order > claimed) {
        notes.push(format!("the first weights have order {claimed} and the second {higher}; --swap steps with the second"));
    }
    // Room lets the compiler find the few registers that rounding hides, and a long table keeps its digits.
    let needed = power_above(
        2.0 * embedded.map_or(worst, |order| worst.max(residual(&reach.embedded, order))),
    );
    let tolerance =
        needed.max(power_above(5e3 * needed).clamp(1e-40, USUAL)).min(loosest_tolerance(claimed));

    // A flaw in an estimator is best shown in the table, and not in the file made from it.
    if !reach.embedded.is_empty() {
        dsplit_core::compile_value(&draft.value(claimed, tolerance))?;
    }

    let mut file = json!({"kind": draft.kind.word(), "order": claimed});
    if let Some(order) = embedded {
        file["order_embedded"] = order.into();
    }
    file["tolerance"] = tolerance.into();
    draft.json().into_iter().for_each(|(key, list)| file[key] = list);
    Ok(Imported { file, notes })
}
