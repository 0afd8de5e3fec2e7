//! Finds the speed of sound in a square of rock from seismograms, and draws it beside the truth.
//!
//! `cargo run --release --manifest-path examples/inversion/Cargo.toml`

#[path = "../../support/picture.rs"]
mod picture;
mod survey;

use argmin::core::{CostFunction, Error, Executor, Gradient, State};
use argmin::solver::{linesearch::MoreThuenteLineSearch, quasinewton::LBFGS};
use std::cell::RefCell;
use survey::{SHOTS, SIDE};

/// The change of speed that an unknown of 1 stands for. It gives the optimiser's first step a fitting length.
const UNIT: f64 = 0.5;

/// The misfit of all shots. One call gives its value and its gradient, which the optimiser asks for apart.
struct Misfit {
    observed: Vec<Vec<f64>>,
    last: RefCell<(Vec<f64>, f64, Vec<f64>)>,
}

fn speeds(unknowns: &[f64]) -> Vec<f64> {
    unknowns.iter().map(|x| 1.0 + UNIT * x).collect()
}

impl Misfit {
    fn at(&self, unknowns: &[f64]) -> Result<(f64, Vec<f64>), Error> {
        let (place, value, slope) = &mut *self.last.borrow_mut();
        if place != unknowns {
            (*place, *value, *slope) = (unknowns.to_vec(), 0.0, vec![0.0; unknowns.len()]);
            for (number, observed) in self.observed.iter().enumerate() {
                let (loss, by_speed) = survey::misfit(&speeds(unknowns), number, observed)?;
                *value += loss;
                slope.iter_mut().zip(by_speed).for_each(|(sum, term)| *sum += UNIT * term);
            }
            eprint!("misfit {value:.3e}\r");
        }
        Ok((*value, slope.clone()))
    }
}

impl CostFunction for &Misfit {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, unknowns: &Vec<f64>) -> Result<f64, Error> {
        Ok(self.at(unknowns)?.0)
    }
}

impl Gradient for &Misfit {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, unknowns: &Vec<f64>) -> Result<Vec<f64>, Error> {
        Ok(self.at(unknowns)?.1)
    }
}

/// A fast lens, a slow one and a small fast one.
fn truth() -> Vec<f64> {
    let lenses = [([26.0, 25.0], 7.0, 0.12), ([39.0, 38.0], 6.0, -0.12), ([24.0, 41.0], 4.0, 0.1)];
    let speed = |cell: usize| {
        let lens = |([i, j], radius, gain): ([f64; 2], f64, f64)| {
            let distance = ((cell / SIDE) as f64 - i).hypot((cell % SIDE) as f64 - j);
            gain * (-(distance / radius).powi(4)).exp()
        };
        1.0 + lenses.map(lens).iter().sum::<f64>()
    };
    (0..SIDE * SIDE).map(speed).collect()
}

/// Red is fast and blue is slow, with four pixels to a cell.
fn frame(speed: &[f64]) -> Vec<[u8; 3]> {
    let pixel = |k: usize| {
        let gain = (speed[k / (16 * SIDE) * SIDE + k % (4 * SIDE) / 4] - 1.0) / 0.14;
        [-gain, gain.abs(), gain].map(|fade| (255.0 * (1.0 - fade.clamp(0.0, 1.0))) as u8)
    };
    (0..16 * SIDE * SIDE).map(pixel).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (truth, start, began) = (truth(), vec![0.0; SIDE * SIDE], std::time::Instant::now());
    let observed =
        (0..SHOTS).map(|number| survey::record(&truth, number)).collect::<Result<_, _>>()?;
    let misfit = Misfit { observed, last: RefCell::default() };
    let first = misfit.at(&start)?.0;
    let solver = LBFGS::new(MoreThuenteLineSearch::new(), 10);
    let result =
        Executor::new(&misfit, solver).configure(|state| state.param(start).max_iters(25)).run()?;
    let (last, found) = (
        result.state.get_best_cost(),
        result.state.get_best_param().ok_or("no iteration was made")?,
    );
    println!(
        "the misfit fell {:.0} times, from {first:.3e} to {last:.3e}, in {:.1?}",
        first / last,
        began.elapsed()
    );
    picture::save("inversion", &[frame(&truth), frame(&speeds(found))], 4 * SIDE)?;
    if last < first / 100.0 {
        Ok(())
    } else {
        Err("the misfit has not fallen a hundredfold".into())
    }
}
