//! Prints the error and the quaternion's drift from unit norm of the named stepper, at a fixed cost.
//!
//! It runs on the host, whose `f32` arithmetic gives the same bits as the chip's.

use attitude::{START, State, motion};
use dsplit::{Integrator, rhs, schemes::Butcher6};
use probe::{Stepper, Visit};

/// A multiple of 4, 5, 11 and 13, so that every scheme costs the same.
const EVALUATIONS: usize = 2860;
const END: f32 = 220.0;

struct Solve;

impl Visit for Solve {
    type Output = State<f64>;
    fn visit(self, evaluations: usize, mut run: impl Stepper) -> State<f64> {
        let steps = EVALUATIONS / evaluations;
        (0..steps).for_each(|_| run.step(END / steps as f32));
        run.reached().map(f64::from)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let name = std::env::args().nth(1).unwrap_or_default();
    let x = probe::start(&name, Solve).ok_or("no such stepper")?;
    let f = rhs::driven(probe::TORQUE.map(f64::from), motion);
    let mut exact = Integrator::new(Butcher6, f, 0.0, START.map(f64::from));
    exact.advance(END.into(), 0.005)?;
    let error =
        x.iter().zip(exact.state()).map(|(x, exact)| (x - exact).powi(2)).sum::<f64>().sqrt();
    let norm = x[..4].iter().map(|x| x * x).sum::<f64>().sqrt();
    println!("{error:.1e} {:.1e}", (norm - 1.0).abs());
    Ok(())
}
