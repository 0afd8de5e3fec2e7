//! Carries a wave across a periodic grid: `cargo run --release --example wave`.
//!
//! The equation is `u_t + u_x = 0`, with eighth-order central differences and 64 points to a
//! wavelength. The spatial error is then far below the error of the time steps.

mod heap;

use dsplit::{Edge, Integrator, Scheme, rhs, schemes};
use std::f64::consts::TAU;
use std::time::Instant;

dsplit::scheme!(BlanesMoan = "schemes/splitting/blanes-moan-4.json");

const POINTS: usize = 1 << 21;
const WAVELENGTH: usize = 64;
const EVALUATIONS: usize = 1560;
const END: f64 = 200.0;

fn exact(i: usize, t: f64) -> f64 {
    (TAU * ((i % WAVELENGTH) as f64 - t) / WAVELENGTH as f64).sin()
}

#[dsplit::kernel]
fn advection(_t: f64, _i: usize, w: &[f64; 9]) -> f64 {
    0.8 * (w[3] - w[5]) - 0.2 * (w[2] - w[6]) + (4.0 / 105.0) * (w[1] - w[7])
        - (1.0 / 280.0) * (w[0] - w[8])
}

/// The 2-norm, summed in blocks so that its own rounding stays below the drift that it measures.
fn norm(value: impl Fn(usize) -> f64) -> f64 {
    fn sum(start: usize, length: usize, value: &impl Fn(usize) -> f64) -> f64 {
        if length == 1 {
            value(start).powi(2)
        } else {
            sum(start, length / 2, value) + sum(start + length / 2, length - length / 2, value)
        }
    }
    sum(0, POINTS, &value).sqrt()
}

fn report<S: Scheme>(scheme: S) -> Result<(), dsplit::Error> {
    let steps = EVALUATIONS / S::EVALUATIONS;
    let (outcome, bytes, _) = heap::measure(|| {
        let u: Vec<f64> = (0..POINTS).map(|i| exact(i, 0.0)).collect();
        let mut run = Integrator::new(scheme, rhs::stencil(Edge::Periodic, advection), 0.0, u);
        let clock = Instant::now();
        run.advance(END, END / steps as f64).map(|()| (clock.elapsed(), run.into_state()))
    });
    let (time, u) = outcome?;
    let size = norm(|i| exact(i, 0.0));
    let (error, drift) =
        (norm(|i| u[i] - exact(i, END)) / size, (norm(|i| u[i]) / size - 1.0).abs());
    let (megabytes, states) = (bytes as f64 / 1e6, bytes as f64 / size_of_val(&u[..]) as f64);
    println!(
        "{:<48}{steps:>6}{error:>11.2e}{drift:>12.2e}{:>8.2} s{megabytes:>7.1} MB = {states:.3} states",
        S::NAME,
        time.as_secs_f64()
    );
    Ok(())
}

fn main() -> Result<(), dsplit::Error> {
    println!("A wave on {POINTS} points travels {END} cells, in {EVALUATIONS} evaluations.\n");
    println!(
        "{:<48}{:>6}{:>11}{:>12}{:>10}{:>10}",
        "scheme", "steps", "error", "norm drift", "time", "memory"
    );
    report(BlanesMoan)?;
    report(schemes::Rk4)?;
    report(schemes::CarpenterKennedy4)?;
    report(schemes::Ketcheson4S10)?;
    report(schemes::DormandPrince5)
}
