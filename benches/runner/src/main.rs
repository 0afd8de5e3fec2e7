//! The driver behind `benches/compare`.

mod adaptive;
mod chosen;
mod earlier;
mod evaluations;
mod fields;
mod gradient;
mod halide;
#[path = "../../../examples/wave/heap.rs"]
mod heap;
mod languages;
mod measure;
mod odeint;
mod orbits;
mod patterns;
mod python;
mod rust;
mod scaling;
mod shapes;
mod simulations;
mod sizes;
mod sweep;
mod threads;

use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Rk4};
use fields::Field;
use std::process::ExitCode;

const CASES: &str = "euler shallow-water acoustics maxwell navier-stokes stabilised global-speed projection mean species leapfrog yee seismic closure layer gradient c-maxwell c-block c-function fortran-shallow-water python python-gradient sizes shapes halide patterns schemes adaptive chosen evaluations advection burgers reaction grid-2d grid-3d threads many-threads ensemble ensemble-rk4 sweep small scaling steps rust-small rust-large";

/// Runs one contestant, which prints its figures.
fn child(arguments: &[&str]) -> Option<()> {
    match *arguments {
        ["ensemble", "Rk4"] => orbits::run_ensemble(Rk4),
        ["ensemble", _] => orbits::run_ensemble(BlanesMoan4),
        ["rust", problem, entrant, effort] => {
            rust::run(problem, entrant.parse().ok()?, effort.parse().ok()?)
        }
        ["simulation", name, form, smaller] => {
            simulations::run(name, form == "kernel", smaller.parse().ok()?)?
        }
        ["stabilised", h] => simulations::solvers::heat(h.parse().ok()?),
        ["gradient", what] => gradient::run(what),
        ["cube", kind] => simulations::solvers::cube(kind == "closure"),
        ["layer", kind] => simulations::solvers::sound(kind == "layer"),
        ["shape", shape, edge] => shapes::run(shape, edge == "periodic")?,
        ["halide", rows, columns] => halide::run([rows.parse().ok()?, columns.parse().ok()?]),
        ["sweep", entrant, count, tolerance] => {
            sweep::run(entrant.parse().ok()?, count.parse().ok()?, tolerance.parse().ok()?)?
        }
        ["many-threads", name] => threads::child(name),
        ["adaptive", "fields", call] => adaptive::fields(call),
        ["adaptive", name, call] => Field::named(name)?.give(adaptive::Call(call)),
        ["chosen", name, way] => Field::named(name)?.give(chosen::Way(way)),
        [name, scheme, layers] => {
            let field = Field::named(name)?.with_layers(layers.parse().ok()?);
            match scheme {
                "BlanesMoan4" => field.run(BlanesMoan4, odeint::STEPS, odeint::END),
                _ => field.run(CarpenterKennedy4, odeint::STEPS, odeint::END),
            };
        }
        _ => return None,
    }
    Some(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut summary = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--child", ref rest @ ..] => {
            return child(rest).map_or(ExitCode::from(2), |()| ExitCode::SUCCESS);
        }
        [tools, name] if simulations::NAMES.contains(&name) => simulations::compare(tools, name),
        [tools, name] if simulations::solvers::NAMES.contains(&name) => {
            simulations::solvers::by_hand(tools, name)
        }
        [tools, "stabilised"] => simulations::solvers::stabilised(tools),
        [tools, "seismic"] => simulations::solvers::seismic(tools),
        [tools, "gradient"] => gradient::compare(tools),
        [tools, "python"] => python::gray_scott(tools),
        [tools, "python-gradient"] => python::gradient(tools),
        [_, "closure"] => simulations::solvers::closure(),
        [_, "layer"] => simulations::solvers::layer(),
        [tools, case @ ("c-maxwell" | "fortran-shallow-water")] => languages::compare(tools, case),
        [tools, case @ ("c-block" | "c-function")] => languages::cubes(tools, case),
        [tools, "sizes"] => sizes::compare(tools),
        [_, "shapes"] => shapes::compare(),
        [tools, "halide"] => halide::compare(tools),
        [_, "patterns"] => patterns::compare(),
        [_, "adaptive"] => adaptive::compare(),
        [_, "chosen"] => chosen::compare(),
        [_, "schemes"] => scaling::schemes(),
        [tools, "evaluations"] => evaluations::compare(tools),
        [_, "threads"] => threads::two(),
        [_, "many-threads"] => threads::many(),
        [_, "scaling"] => scaling::sizes(),
        [_, "steps"] => scaling::steps(),
        [tools, name @ ("ensemble" | "ensemble-rk4")] => {
            orbits::ensemble(&format!("{tools}/peers"), name)
        }
        [tools, "sweep"] => sweep::compare(tools),
        [_, "small"] => orbits::small(),
        [_, name @ ("rust-small" | "rust-large")] => rust::compare(name),
        [tools, name] if let Some(field) = Field::named(name) => {
            odeint::compare(&format!("{tools}/peers"), field)
        }
        _ => {
            eprintln!("usage: benches/compare CASE, where CASE is one of: {CASES}");
            return ExitCode::from(2);
        }
    };
    earlier::report(&mut summary);
    println!("{summary}");
    ExitCode::SUCCESS
}
