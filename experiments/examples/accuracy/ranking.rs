//! The schemes that this project found, against the best of the catalogue.

use dsplit::AnyScheme;

fn is_new(scheme: AnyScheme) -> bool {
    scheme.name().starts_with("Dsplit")
}

/// The name and the error of the best real scheme among those `wanted`.
fn best(
    wanted: impl Fn(AnyScheme) -> bool,
    error: impl Fn(AnyScheme) -> f64,
) -> (&'static str, f64) {
    AnyScheme::all()
        .filter(|&scheme| !scheme.is_complex() && wanted(scheme))
        .map(|scheme| (scheme.name(), error(scheme)))
        .fold(("none", f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// The best of the published schemes of `order` that hold two registers.
pub fn best_published(order: u32, error: impl Fn(AnyScheme) -> f64) -> (&'static str, f64) {
    best(|scheme| scheme.order() == order && scheme.registers() == 2 && !is_new(scheme), error)
}

fn gain(gain: f64) -> String {
    match gain {
        gain if gain == 0.0 || gain.is_nan() => "unstable".into(),
        f64::INFINITY => "**stable**".into(),
        gain if gain < 0.01 => format!("{gain:.0e}"),
        gain if gain < 1.05 => format!("{gain:.2}"),
        gain if gain < 1000.0 => format!("**{gain:.*}**", usize::from(gain < 10.0)),
        gain => format!("**{gain:.0e}**"),
    }
}

/// Prints a table with a column for each problem: the least error of those, and that over the
/// error of each new scheme, of the paper's choice, and of the best of any order and size.
pub fn print(order: u32, problems: &[&str], error: impl Fn(AnyScheme, usize) -> f64) {
    let row = |title: &str, cell: &dyn Fn(usize) -> String| {
        println!("| {title} | {} |", (0..problems.len()).map(cell).collect::<Vec<_>>().join(" | "));
    };
    let rivals: Vec<_> =
        (0..problems.len()).map(|k| best_published(order, |scheme| error(scheme, k))).collect();
    row(&format!("Order {order}"), &|k| problems[k].into());
    row("---", &|_| "---".into());
    row("best published in two registers", &|k| match rivals[k] {
        (_, f64::INFINITY) => "unstable".into(),
        (name, error) => format!("`{name}` {error:.0e}"),
    });
    let papers = if order == 6 { "BlanesMoan6" } else { "BlanesMoan4" };
    let shown = |scheme: &AnyScheme| {
        (is_new(*scheme) && scheme.order() == order) || (scheme.name() == papers && order < 8)
    };
    for scheme in AnyScheme::all().filter(shown) {
        row(&format!("`{scheme}`"), &|k| gain(rivals[k].1 / error(scheme, k)));
    }
    let leader = |title: &str, wanted: &dyn Fn(AnyScheme) -> bool| {
        row(title, &|k| {
            let (name, least) = best(wanted, |scheme| error(scheme, k));
            format!("`{name}` {}", gain(rivals[k].1 / least))
        });
    };
    if AnyScheme::all().any(|scheme| scheme.order() == order && scheme.is_processed()) {
        let plain = |scheme: AnyScheme| {
            scheme.order() == order && scheme.registers() == 2 && !scheme.is_processed()
        };
        leader("best unprocessed in two registers", &plain);
    }
    leader("best of the catalogue", &|_| true);
    println!();
}
