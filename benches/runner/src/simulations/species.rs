//! Reactions from a list, as a row kernel.

use super::Sampling;
use super::ours::{initial, report};
use crate::measure::simd;
use baselines::Solver;
use baselines::report::timed_steps;
use baselines::species::{Reaction, SPECIES, Species, diffusivity, reactions};
use dsplit::rhs::Simulation;
use dsplit::{Integrator, schemes::CarpenterKennedy4};

pub(super) fn run(Sampling { count, steps, smaller }: Sampling) {
    let (species, reactions) = (std::hint::black_box(SPECIES), reactions());
    let f = Simulation::<f64>::on(Species::smaller(smaller)).fields(species).derivative(
        [1, 1],
        |row, slopes| {
            for k in 0..species {
                let (slope, u, weight) =
                    (slopes.field(k), |offset| row.cells(k, offset), diffusivity(k));
                let (here, a, b, c, d) = (u([0, 0]), u([-1, 0]), u([1, 0]), u([0, -1]), u([0, 1]));
                for i in 0..row.len() {
                    slope[i] = weight * ((a[i] + b[i]) + (c[i] + d[i]) - 4.0 * here[i]);
                }
            }
            for &Reaction { species, rates: [forth, back] } in &reactions {
                let ([p, q, r], u) =
                    (slopes.fields(species), |k: usize| row.cells(species[k], [0, 0]));
                let (a, b, c) = (u(0), u(1), u(2));
                for i in 0..row.len() {
                    let rate = forth * a[i] * b[i] - back * c[i];
                    (p[i], q[i], r[i]) = (p[i] - rate, q[i] - rate, r[i] + rate);
                }
            }
        },
    );
    let (h, mut x) = initial::<Species, f64, SPECIES>(smaller);
    let mut run = Integrator::new(CarpenterKennedy4, f.simd(simd()), 0.0, x.as_flattened_mut());
    let times =
        timed_steps(count, steps, || run.advance_by(h * steps as f64, h).expect("a stable step"));
    report(&times, &x);
}
