//! Measures the accuracy tables of the manual: `cargo run --release --example accuracy`.

mod problems;
mod tolerance;

fn main() -> Result<(), dsplit::Error> {
    tolerance::report()
}
