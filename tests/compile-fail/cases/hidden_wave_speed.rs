use dsplit::rhs::{Pde, Reach, Simulation};
use dsplit::{Integrator, pace, schemes::Rk4};

fn still() -> impl Pde<f64> {
    Simulation::<f64>::on([4]).derivative(Reach::<0, 0>, |_| 0.0).wave_speed(|_| 1.0)
}

fn main() {
    _ = Integrator::new(Rk4, still(), 0.0, vec![0.0; 4]).drive(1.0, pace::cfl(0.5), ());
}
