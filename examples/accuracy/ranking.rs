//! The schemes that this project found, against the best published ones of their order.

/// A built-in scheme, with a way to run it.
pub struct Entry<R> {
    pub name: &'static str,
    pub order: u32,
    pub run: R,
}

impl<R> Entry<R> {
    pub fn is_new(&self) -> bool {
        self.name.starts_with("Dsplit")
    }
}

/// The name and the error of the best published scheme of `order`.
pub fn best<R>(entries: &[Entry<R>], order: u32, error: impl Fn(&R) -> f64) -> (&'static str, f64) {
    let published = entries.iter().filter(|entry| entry.order == order && !entry.is_new());
    published
        .map(|entry| (entry.name, error(&entry.run)))
        .fold(("none", f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// Prints a table with a column for each problem: the best published error, and that over the error
/// of each new scheme, and of the paper's choice.
pub fn print<R>(
    entries: &[Entry<R>],
    order: u32,
    problems: &[&str],
    error: impl Fn(&R, usize) -> f64,
) {
    let row = |title: &str, cell: &dyn Fn(usize) -> String| {
        println!("| {title} | {} |", (0..problems.len()).map(cell).collect::<Vec<_>>().join(" | "));
    };
    let rivals: Vec<_> =
        (0..problems.len()).map(|k| best(entries, order, |run| error(run, k))).collect();
    row(&format!("Order {order}"), &|k| problems[k].into());
    row("---", &|_| "---".into());
    row("best published", &|k| match rivals[k] {
        (_, f64::INFINITY) => "unstable".into(),
        (name, error) => format!("`{name}` {error:.0e}"),
    });
    for entry in entries.iter().filter(|entry| {
        entry.order == order && (entry.is_new() || entry.name.starts_with("BlanesMoan"))
    }) {
        row(&format!("`{}`", entry.name), &|k| match rivals[k].1 / error(&entry.run, k) {
            gain if gain == 0.0 || gain.is_nan() => "unstable".into(),
            f64::INFINITY => "**stable**".into(),
            gain if gain < 0.01 => format!("{gain:.0e}"),
            gain if gain < 1.05 => format!("{gain:.2}"),
            gain => format!("**{gain:.*}**", usize::from(gain < 10.0)),
        });
    }
    println!();
}
