use dsplit::schemes::{KennedyCarpenterLewis4, Rk4};
use dsplit::{Integrator, Tolerance, rhs};

fn main() {
    let f = || rhs::returning(|_: f64, x: &[f64; 1]| *x);
    let tolerance = Tolerance { relative: 1e-9, absolute: 1e-9 };
    let _ = Integrator::new(Rk4, f(), 0.0, [1.0]).adapt(1.0, tolerance);
    let _ = Integrator::new(KennedyCarpenterLewis4, f(), 0.0, [1.0]).adapt_in_place(1.0, tolerance);
}
