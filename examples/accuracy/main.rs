//! Measures the accuracy tables of the manual: `cargo run --release --example accuracy tolerance|cost`.

mod cost;
mod problems;
mod ranking;
mod tolerance;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match std::env::args().nth(1).as_deref() {
        Some("tolerance") => Ok(tolerance::report()?),
        Some("cost") => Ok(cost::report()?),
        _ => Err("usage: accuracy tolerance|cost".into()),
    }
}
