#![forbid(unsafe_code)]

#[derive(Clone, Copy, dsplit::Element)]
#[repr(C)]
struct Cell {
    height: f64,
    flow: [f64; 2],
}

fn main() {
    let f = dsplit::rhs::pointwise(|_: f64, x: &[Cell], i| x[i]);
    let mut run = dsplit::Integrator::new(dsplit::schemes::Rk4, f, 0.0, [Cell { height: 1.0, flow: [0.0; 2] }]);
    run.step(1.0);
    assert!((run.state()[0].height - 65.0 / 24.0).abs() < 1e-14);
}
