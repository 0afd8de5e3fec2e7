//! Two dams break in a walled basin: `cargo run --release --example dam_break [FOLDER]`.
//!
//! Shallow water runs over a dry bed, in units in which gravity and the width of a cell are 1. The
//! method is finite volumes with minmod slopes and Rusanov's flux. Until the floods meet, the one
//! from the straight dam follows the exact solution of Ritter (1892).

#[path = "support/picture.rs"]
mod picture;
#[path = "support/progress.rs"]
mod progress;

use dsplit::rhs::{Reach, Simulation};
use dsplit::{Boundary, Integrator, pace, schemes::ShuOsher3, watch};
use std::{error::Error, ops::ControlFlow::Continue};

const SHAPE: [usize; 2] = [160, 480];
const DAM: f64 = 120.0;
const DRY: f64 = 1e-8;

/// The depth, and the momenta or the velocities along both axes.
type Cell = [f64; 3];

/// The values at a face of the cell `here`, on the side of `ahead`.
#[dsplit::kernel]
fn at_face(behind: Cell, here: Cell, ahead: Cell) -> Cell {
    let minmod = |a: f64, b: f64| {
        if a * b <= 0.0 {
            0.0
        } else if a.abs() < b.abs() {
            a
        } else {
            b
        }
    };
    let value = |k: usize| here[k] + 0.5 * minmod(here[k] - behind[k], ahead[k] - here[k]);
    [value(0), value(1), value(2)]
}

/// The flux through the face in the middle of four cells. `n` is the field of the velocity through it.
#[dsplit::kernel]
fn flux(n: usize, [a, b, c, d]: [Cell; 4]) -> Cell {
    let (l, r) = (at_face(a, b, c), at_face(d, c, b));
    let speed = (l[n].abs() + l[0].sqrt()).max(r[n].abs() + r[0].sqrt());
    let (left, right) = (0.5 * l[0] * (l[n] + speed), 0.5 * r[0] * (r[n] - speed));
    let mut flux = [left + right, left * l[1] + right * r[1], left * l[2] + right * r[2]];
    flux[n] += 0.25 * (l[0] * l[0] + r[0] * r[0]);
    flux
}

fn velocities([depth, m0, m1]: Cell) -> Cell {
    [depth, m0 / depth.max(DRY), m1 / depth.max(DRY)]
}

fn ritter(x: f64, t: f64) -> f64 {
    ((2.0 - (x - DAM) / t) / 3.0).clamp(0.0, 1.0).powi(2)
}

#[dsplit::kernel]
fn main() -> Result<(), Box<dyn Error>> {
    let basin = Simulation::<Cell>::on(SHAPE)
        .pass(Reach::<0, 0>, |s| velocities(s.cell([0, 0])))
        .pass(Reach::<1, 2>, |s| {
            let down = [s.passed([-1, 0]), s.passed([0, 0]), s.passed([1, 0]), s.passed([2, 0])];
            let right = [s.passed([0, -1]), s.passed([0, 0]), s.passed([0, 1]), s.passed([0, 2])];
            [flux(1, down), flux(2, right)]
        })
        .derivative(Reach::<1, 0>, |s| {
            let ([below, right], [above, _], [_, left]) =
                (s.passed([0, 0]), s.passed([-1, 0]), s.passed([0, -1]));
            [0, 1, 2].map(|k| above[k] - below[k] + left[k] - right[k])
        })
        .boundary(0, Boundary::wall(1), Boundary::wall(1))
        .boundary(1, Boundary::wall(2), Boundary::wall(2))
        // A film that is all but dry does not move.
        .limiter(Reach::<0, 0>, |s| match s.cell([0, 0]) {
            [depth, ..] if depth < DRY => [depth.max(0.0), 0.0, 0.0],
            wet => wet,
        })
        .wave_speed(|s| {
            let [depth, u, v] = velocities(s.cell([0, 0]));
            u.abs() + v.abs() + 2.0 * depth.sqrt()
        })
        .totals(|s| [s.cell([0, 0])[0]]);

    let centre = |cell: usize| [cell / SHAPE[1], cell % SHAPE[1]].map(|i| i as f64 + 0.5);
    let wet = |[y, x]: [f64; 2]| x < DAM || (x - 350.0).hypot(y - 60.0) < 40.0;
    let water = (0..SHAPE[0] * SHAPE[1]).map(|cell| [f64::from(wet(centre(cell))), 0.0, 0.0]);
    #[cfg(feature = "rayon")]
    let basin = basin.parallel();
    let mut run = Integrator::new(ShuOsher3, basin, 0.0, water.collect::<Vec<_>>());

    let (mut bar, mut frames) = (progress::Progress::default(), Vec::new());
    for end in [40.0, 110.0, 200.0, 300.0] {
        let progress = watch::steps(|t: f64, _: &[Cell]| {
            bar.show(t / 300.0);
            Continue(())
        });
        run.drive(end, pace::cfl(0.45), progress)?;
        if frames.is_empty() {
            let errors = (60..220).map(|i| (run.state()[i][0] - ritter(centre(i)[1], end)).abs());
            let error = errors.sum::<f64>() / 160.0;
            println!("t = {end}: the depth is within {error:.1e} of Ritter's, on average");
            assert!(error < 0.01, "the flood does not follow the exact solution");
        }
        let blue = |depth: f64| {
            [(238.0, 8.0), (226.0, 70.0), (200.0, 150.0)]
                .map(|(sand, sea)| sand + (sea - sand) * (1.4 * depth).tanh())
        };
        frames.push(run.state().iter().map(|cell| blue(cell[0]).map(|c| c as u8)).collect());
    }

    let mass: Vec<f64> = run.trace().total(0).collect();
    let drift = mass.iter().map(|now| (now / mass[0] - 1.0).abs()).fold(0.0, f64::max);
    println!("over {} steps, the mass drifts by {drift:.1e}", run.stats().steps);
    assert!(drift < 1e-13, "the walls leak");
    picture::save("dam_break", &frames, SHAPE[1])
}
