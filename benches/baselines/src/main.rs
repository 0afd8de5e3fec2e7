//! Times one solver: `baselines CASE SAMPLES STEPS SMALLER`. Each sample is so many steps, on a state so many times smaller.

use baselines::report::{peak_bytes, print, samples, timed_steps};
use baselines::{
    acoustics, euler, global_speed, leapfrog, maxwell, mean, navier_stokes, projection,
    shallow_water, species, Solver,
};
use std::process::ExitCode;

fn run<S: Solver>(fields: usize, [count, steps, smaller]: [usize; 3]) {
    let mut solver = S::new(S::smaller(smaller));
    let h = solver.stable_step();
    let times = timed_steps(count, steps, || (0..steps).for_each(|_| solver.step(h)));
    let bytes = peak_bytes();
    let sampled =
        (0..fields).map(|k| solver.field(k)).flat_map(|field| samples(field.len(), |i| field[i]));
    print(bytes, &times, &sampled.collect::<Vec<_>>());
}

fn main() -> ExitCode {
    let numbers: Vec<usize> = std::env::args().skip(2).flat_map(|word| word.parse()).collect();
    match (std::env::args().nth(1).as_deref(), numbers.try_into()) {
        (Some("euler"), Ok(run_of)) => run::<euler::Euler>(3, run_of),
        (Some("shallow-water"), Ok(run_of)) => run::<shallow_water::ShallowWater>(3, run_of),
        (Some("acoustics"), Ok(run_of)) => run::<acoustics::Acoustics>(2, run_of),
        (Some("maxwell"), Ok(run_of)) => run::<maxwell::Maxwell>(6, run_of),
        (Some("navier-stokes"), Ok(run_of)) => run::<navier_stokes::NavierStokes>(5, run_of),
        (Some("global-speed"), Ok(run_of)) => run::<global_speed::GlobalSpeed>(1, run_of),
        (Some("projection"), Ok(run_of)) => run::<projection::Projection>(2, run_of),
        (Some("mean"), Ok(run_of)) => run::<mean::Mean>(1, run_of),
        (Some("leapfrog"), Ok(run_of)) => run::<leapfrog::Leapfrog>(2, run_of),
        (Some("yee"), Ok(run_of)) => run::<maxwell::Yee>(6, run_of),
        (Some("species"), Ok(run_of)) => run::<species::Species>(species::SPECIES, run_of),
        _ => return ExitCode::from(2),
    }
    ExitCode::SUCCESS
}
