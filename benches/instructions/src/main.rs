//! `instructions WHO STATE STEPS` steps a Kepler orbit with Carpenter and Kennedy's scheme, and prints where it ends.

use dsplit::{Integrator, Vector, rhs, schemes::CarpenterKennedy4};
use std::hint::black_box;

#[derive(Clone, Copy, Vector)]
struct Body {
    position: [f64; 3],
    velocity: [f64; 3],
}

fn kepler(_: f64, x: &[f64; 6]) -> [f64; 6] {
    let square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
    let pull = -1.0 / (square * square.sqrt());
    [x[3], x[4], x[5], pull * x[0], pull * x[1], pull * x[2]]
}

fn gravity(_: f64, Body { position: q, velocity }: &Body) -> Body {
    let square = q[0] * q[0] + q[1] * q[1] + q[2] * q[2];
    let pull = -1.0 / (square * square.sqrt());
    Body { position: *velocity, velocity: [pull * q[0], pull * q[1], pull * q[2]] }
}

// Solution 3 of NASA TM-109112, in Williamson's form.
const A: [f64; 5] = [
    0.0,
    -567301805773.0 / 1357537059087.0,
    -2404267990393.0 / 2016746695238.0,
    -3550918686646.0 / 2091501179385.0,
    -1275806237668.0 / 842570457699.0,
];
const B: [f64; 5] = [
    1432997174477.0 / 9575080441755.0,
    5161836677717.0 / 13612068292357.0,
    1720146321549.0 / 2090206949498.0,
    3134564353537.0 / 4481467310338.0,
    2277821191437.0 / 14882151754819.0,
];
const C: [f64; 5] = [
    0.0,
    1432997174477.0 / 9575080441755.0,
    2526269341429.0 / 6820363962896.0,
    2006345519317.0 / 3224310063776.0,
    2802321613138.0 / 2924317926251.0,
];

/// The stages one after another, so that every coefficient is a constant.
macro_rules! each_stage {
    ($stage:ident in [$($value:literal)*] $body:block) => { $({ const $stage: usize = $value; $body })* };
}

/// One component. The first stage has no old `dx`.
macro_rules! update {
    ($stage:ident, $x:expr, $dx:expr, $slope:expr) => {
        $dx = if $stage == 0 { $slope } else { A[$stage] * $dx + $slope };
        $x += B[$stage] * $dx;
    };
}

#[inline(never)]
fn array_by_hand((t, x): &mut (f64, [f64; 6]), h: f64) {
    let mut dx = [0.0; 6];
    each_stage!(S in [0 1 2 3 4] {
        let k = kepler(*t + C[S] * h, x);
        for i in 0..6 {
            update!(S, x[i], dx[i], h * k[i]);
        }
    });
    *t += h;
}

#[inline(never)]
fn struct_by_hand((t, x): &mut (f64, Body), h: f64) {
    let mut dx = Body { position: [0.0; 3], velocity: [0.0; 3] };
    each_stage!(S in [0 1 2 3 4] {
        let k = gravity(*t + C[S] * h, x);
        for i in 0..3 {
            update!(S, x.position[i], dx.position[i], h * k.position[i]);
            update!(S, x.velocity[i], dx.velocity[i], h * k.velocity[i]);
        }
    });
    *t += h;
}

/// Each side gets its state through memory, and a step that the compiler cannot know.
#[inline(never)]
fn repeat<R>(mut run: R, steps: u32, step: impl Fn(&mut R, f64)) -> R {
    for _ in 0..steps {
        step(black_box(&mut run), black_box(1e-3));
    }
    run
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [who, state, steps] = &arguments[..] else { panic!("usage: instructions WHO STATE STEPS") };
    let steps = steps.parse().expect("a number of steps");
    let (array, body) = (
        [1.0, 0.0, 0.1, 0.0, 1.1, 0.2],
        Body { position: [1.0, 0.0, 0.1], velocity: [0.0, 1.1, 0.2] },
    );
    let end = match (who.as_str(), state.as_str()) {
        ("hand", "array") => repeat((0.0, array), steps, array_by_hand).1[0],
        ("hand", "struct") => repeat((0.0, body), steps, struct_by_hand).1.position[0],
        ("dsplit", "array") => {
            let run = Integrator::new(CarpenterKennedy4, rhs::returning(kepler), 0.0, array);
            repeat(run, steps, Integrator::step).state()[0]
        }
        ("dsplit", "struct") => {
            let run = Integrator::new(CarpenterKennedy4, rhs::returning(gravity), 0.0, body);
            repeat(run, steps, Integrator::step).state().position[0]
        }
        _ => panic!("WHO is hand or dsplit, and STATE is array or struct"),
    };
    println!("{end:.10}");
}
