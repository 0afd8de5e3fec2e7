//! The firmware's run on the host, which must print the same bits.

use attitude::{coast, command, propagator, report};

fn main() -> Result<(), dsplit::Error> {
    let mut run = propagator();
    while command(&mut run)? {}
    println!("{}", report(&run));
    coast(&mut run)?;
    println!("{}", report(&run));
    Ok(())
}
