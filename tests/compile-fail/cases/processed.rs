use dsplit::schemes::Dsplit5E10Processed;
use dsplit::{Integrator, Tolerance, rhs};

// No processor raises the midpoint rule above order 2.
dsplit::scheme!(Boastful = {
    kind = "williamson", order = 3, A = [0, -0.5], B = [0.5, 1],
    pre_A = [0], pre_B = [0.25], post_A = [0], post_B = [-0.25],
});

// One step has order 1, but a long run would not.
dsplit::scheme!(Drifting = {
    kind = "williamson", order = 1, A = [0], B = [0.5],
    pre_A = [0], pre_B = [0.25], post_A = [0], post_B = [0.25],
});

dsplit::scheme!(Halfway = { kind = "williamson", order = 1, A = [0], B = [1], pre_A = [0], pre_B = [1] });

fn main() {
    let f = rhs::returning(|_: f64, x: &[f64; 1]| *x);
    let tolerance = Tolerance { relative: 1e-9, absolute: 1e-9 };
    let _ = Integrator::new(Dsplit5E10Processed, f, 0.0, [1.0]).adapt(1.0, tolerance);
}
