use dsplit::rhs::{Reach, Simulation};
use dsplit::{Integrator, schemes::Rk4};

fn main() -> Result<(), dsplit::Error> {
    let f = Simulation::<f64>::on([8]).pass(Reach::<0, 1>, |s| s.cell([0]) - s.cell([1]));
    let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0; 8]);
    run.advance(1.0, 0.1)
}
