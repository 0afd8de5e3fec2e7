//! Operator splitting.

use super::steps::tolerance;
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::events::Flow;
use dsplit_dynamic::problem::{Part, Rhs, Turn};
use dsplit_dynamic::status::{Outcome, require};
use std::ffi::{c_int, c_void};

const DIFFUSIVE: c_int = 1;
const PROPORTIONAL: c_int = 2;

fn part(turn: Turn, substeps: c_int, flags: c_int) -> Outcome<Part> {
    let allowed = if let Turn::Flow(_) = turn { DIFFUSIVE | PROPORTIONAL } else { DIFFUSIVE };
    require!(
        flags & !allowed == 0,
        "{flags} is not DSPLIT_DIFFUSIVE or, for a flow, DSPLIT_PROPORTIONAL"
    );
    require!(substeps > 0, "a part cannot take {substeps} steps in a turn");
    Ok(Part {
        turn,
        substeps: substeps as usize,
        diffusive: flags & DIFFUSIVE != 0,
        proportional: flags & PROPORTIONAL != 0,
    })
}

calls! {
    fn dsplit_add_part(run, substeps: c_int, flags: c_int, relative: f64, absolute: f64) {
        let (problem, tolerance) = (run.problem(), ([relative, absolute] != [0.0; 2]).then(|| tolerance(relative, absolute)).transpose()?);
        require!(!matches!(problem.equation.rhs, Rhs::Unset), "there is no right-hand side to make a part of");
        problem.parts.push(part(Turn::Equation(problem.equation.clone(), tolerance), substeps, flags)?);
    }
    fn dsplit_add_flow(run, flags: c_int, flow: Option<Flow>, user: *mut c_void) {
        run.problem().parts.push(part(Turn::Flow(Callback::new(flow, user)?), 1, flags)?);
    }
    fn dsplit_clear_parts(run) {
        run.problem().parts.clear();
    }
}
