//! The split-step Fourier method, on a soliton of the nonlinear Schrödinger equation `i u_t + u_xx / 2 + |u|² u = 0`.
//!
//! Both parts are exact flows: the dispersion by `rustfft`, and the nonlinearity cell by cell. The last line is a JSON object.

use dsplit::{AnyScheme, Integrator, rhs};
use rustfft::{FftPlanner, num_complex::Complex64};
use std::error::Error;
use std::f64::consts::TAU;

const CELLS: usize = 512;
const LENGTH: f64 = 60.0;
const SPEED: f64 = 1.0;
const END: f64 = 5.0;

/// The exact solution.
fn soliton(t: f64) -> Vec<Complex64> {
    let places = (0..CELLS).map(|i| LENGTH * (i as f64 / CELLS as f64 - 0.5));
    let phase = |x: f64| SPEED * x + 0.5 * (1.0 - SPEED * SPEED) * t;
    places.map(|x| Complex64::cis(phase(x)) / (x - SPEED * t).cosh()).collect()
}

/// The largest error at the end, and the flows that it took.
fn solve(scheme: AnyScheme, h: f64) -> Result<(f64, u64), dsplit::Error> {
    let mut planner = FftPlanner::new();
    let (forward, inverse) = (planner.plan_fft_forward(CELLS), planner.plan_fft_inverse(CELLS));
    let dispersion = rhs::flow(|_t: f64, dt: f64, u: &mut [Complex64]| {
        forward.process(u);
        for (mode, u) in u.iter_mut().enumerate() {
            let wavenumber = TAU / LENGTH * mode.min(CELLS - mode) as f64;
            *u *= Complex64::cis(-0.5 * wavenumber * wavenumber * dt) / CELLS as f64;
        }
        inverse.process(u);
    });
    let focusing = rhs::flow(|_t: f64, dt: f64, u: &mut [Complex64]| {
        u.iter_mut().for_each(|u| *u *= Complex64::cis(u.norm_sqr() * dt));
    });
    let mut run = Integrator::new(scheme, rhs::split((focusing, dispersion)), 0.0, soliton(0.0));
    run.advance(END, h)?;
    let errors = run.state().iter().zip(soliton(END)).map(|(u, exact)| (u - exact).norm());
    Ok((errors.fold(0.0, f64::max), run.stats().evaluations))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut orders = Vec::new();
    for (name, expected, h) in [("Strang2", 2.0, 0.02), ("BlanesMoan4", 4.0, 0.1)] {
        let scheme = name.parse()?;
        let ((coarse, _), (error, flows)) = (solve(scheme, h)?, solve(scheme, h / 2.0)?);
        let order = (coarse / error).log2();
        println!("{name}: an error of {error:.1e} from {flows} flows, at order {order:.2}");
        if (order - expected).abs() > 0.3 {
            return Err(format!("{name} should have order {expected}").into());
        }
        orders.push(format!(r#""{name}": {order:.2}"#));
    }
    println!("{{{}}}", orders.join(", "));
    Ok(())
}
