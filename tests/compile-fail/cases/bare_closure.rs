use dsplit::{Integrator, schemes::Rk4};

fn main() -> Result<(), dsplit::Error> {
    let mut run = Integrator::new(Rk4, |_t: f64, x: &[f64; 2]| [x[1], -x[0]], 0.0, [1.0, 0.0]);
    run.advance(1.0, 0.1)?;
    println!("{:?}", run.state());
    Ok(())
}
