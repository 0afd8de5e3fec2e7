use dsplit::{Integrator, rhs, schemes::Rk4};
fn main() {
    let f = rhs::returning(|_t: f64, x: &[i32; 2]| [x[1], -x[0]]);
    let mut run = Integrator::new(Rk4, f, 0.0, [1, 0]);
    run.advance(1.0, 0.1).unwrap();
}
