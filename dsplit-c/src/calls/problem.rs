//! The scheme, the state, and right-hand sides that take all of it.

use super::Text;
use crate::closures::{self, Accumulate, Measure};
use dsplit::__private::foreign::Geometry;
use dsplit_dynamic::arrays::{Block, arrays};
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::function::{Derive, Function};
use dsplit_dynamic::method::{Method, Stages};
use dsplit_dynamic::problem::Rhs;
use dsplit_dynamic::run::Run;
use dsplit_dynamic::status::{Outcome, require};
use std::ffi::{c_int, c_void};

fn set_state<N>(run: &mut Run, x: *mut N, count: usize) -> Outcome {
    let (block, problem) = (Block::new(x, count)?, run.problem());
    if let Some(grid) = problem.equation.grid() {
        arrays::<N>("the state", grid.geometry(), &[block])?;
    }
    (problem.state, problem.fields) = (Some(block), Vec::new());
    run.ledger.start_afresh();
    Ok(())
}

fn set_field<N>(run: &mut Run, field: c_int, x: *mut N, count: usize) -> Outcome {
    let (block, problem) = (Block::new(x, count)?, run.problem());
    let geometry = problem.grid()?.geometry();
    require!(geometry.apart, "the grid's fields are interleaved: give it the layout DSPLIT_APART");
    require!(
        (0..geometry.fields as c_int).contains(&field),
        "that is not one of the grid's {} fields",
        geometry.fields
    );
    arrays::<N>("the field", Geometry { fields: 1, ..geometry }, &[block])?;
    problem.fields.resize(geometry.fields, None);
    (problem.state, problem.fields[field as usize]) = (None, Some(block));
    run.ledger.start_afresh();
    Ok(())
}

fn set_extras<N>(run: &mut Run, x: *mut N, count: usize) -> Outcome {
    run.problem().extras = (count > 0).then(|| Block::new(x, count)).transpose()?;
    run.ledger.start_afresh();
    Ok(())
}

calls! {
    fn dsplit_set_stages(run, count: c_int) {
        require!(count >= 0, "a method cannot have {count} stages");
        run.problem().equation.stages = if count == 0 { Stages::Estimated } else { Stages::Count(count as usize) };
    }
    fn dsplit_set_radius(run, radius: f64) {
        require!(radius.is_finite() && radius >= 0.0, "a spectral radius cannot be {radius}");
        run.problem().equation.stages = Stages::Radius(radius);
    }
    fn dsplit_set_extras(run, x: *mut f64, count: usize) {
        set_extras(run, x, count)?;
    }
    fn dsplit_set_extras_float(run, x: *mut f32, count: usize) {
        set_extras(run, x, count)?;
    }
    fn dsplit_set_scheme(run, scheme: Text) {
        run.problem().equation.method = Method::find(scheme.read("the scheme")?)?;
    }
    fn dsplit_set_state(run, x: *mut f64, count: usize) {
        set_state(run, x, count)?;
    }
    fn dsplit_set_state_float(run, x: *mut f32, count: usize) {
        set_state(run, x, count)?;
    }
    fn dsplit_set_field(run, field: c_int, x: *mut f64, count: usize) {
        set_field(run, field, x, count)?;
    }
    fn dsplit_set_field_float(run, field: c_int, x: *mut f32, count: usize) {
        set_field(run, field, x, count)?;
    }
    fn dsplit_set_function(run, f: Option<Accumulate<f64>>, user: *mut c_void) {
        run.problem().equation.rhs = Rhs::Double(closures::accumulate(Callback::new(f, user)?));
    }
    fn dsplit_set_function_float(run, f: Option<Accumulate<f32>>, user: *mut c_void) {
        run.problem().equation.rhs = Rhs::Float(closures::accumulate(Callback::new(f, user)?));
    }
    fn dsplit_set_derivative(run, f: Option<Derive<f64>>, user: *mut c_void) {
        run.problem().equation.rhs = Rhs::Double(Function::Derivative(Callback::new(f, user)?));
    }
    fn dsplit_set_derivative_float(run, f: Option<Derive<f32>>, user: *mut c_void) {
        run.problem().equation.rhs = Rhs::Float(Function::Derivative(Callback::new(f, user)?));
    }
    fn dsplit_set_speed(run, speed: Option<Measure>, user: *mut c_void) {
        run.problem().equation.speed = Some(closures::measure(Callback::new(speed, user)?));
    }
}
