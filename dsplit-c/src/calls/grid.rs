//! Describing a grid.

use super::List;
use dsplit::__private::foreign::Geometry;
use dsplit::Rule;
use dsplit_dynamic::arrays::{Block, arrays};
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::grid::{Axis, Edge, Ghost, Grid, Kernel, OnRow, Role, field_count};
use dsplit_dynamic::problem::Rhs;
use dsplit_dynamic::row::FARTHEST;
use dsplit_dynamic::run::Run;
use dsplit_dynamic::status::{Outcome, refusal, require};
use std::ffi::{c_int, c_void};
use std::ops::Range;

const APART: c_int = 1;
const FORTRAN_ORDER: c_int = 2;
const ALL_FIELDS: c_int = -1;
const COEFFICIENTS: c_int = -2;

pub(super) fn sides(side: c_int) -> Outcome<Range<usize>> {
    match side {
        1 => Ok(0..1),
        2 => Ok(1..2),
        3 => Ok(0..2),
        _ => Err(refusal(format!("{side} is not DSPLIT_LOW, DSPLIT_HIGH or DSPLIT_BOTH"))),
    }
}

/// The rule, or `None` for a periodic axis.
fn rule(kind: c_int, values: &List<f64>) -> Outcome<Option<Rule>> {
    let count = match kind {
        0..=2 => 0,
        3..=5 => 1,
        6 => 3,
        _ => return Err(refusal(format!("{kind} is not a rule for a boundary"))),
    };
    // SAFETY: the header gives each rule these values.
    let values = unsafe { values.read("the list of the rule's values", count) }?;
    require!(values.iter().all(|x| x.is_finite()), "the rule's values are not finite");
    require!(
        kind != 3 || f64::from(values[0] as u8) == values[0],
        "a polynomial cannot have the degree {}",
        values[0]
    );
    Ok(Some(match kind {
        0 => return Ok(None),
        1 => Rule::Even,
        2 => Rule::Odd,
        3 => Rule::Extrapolate(values[0] as u8),
        4 => Rule::Dirichlet(values[0]),
        5 => Rule::Neumann(values[0]),
        _ => Rule::Robin(values[0], values[1], values[2]),
    }))
}

fn set_boundary(
    grid: &mut Grid,
    axis: c_int,
    sides: Range<usize>,
    field: c_int,
    rule: Option<Rule>,
) -> Outcome {
    let (fields, axis) = (grid.fields, grid.axis(axis)?);
    require!(
        (COEFFICIENTS..fields as c_int).contains(&field),
        "that is not one of the grid's {fields} fields"
    );
    require!(
        rule.is_some() || (field == ALL_FIELDS && sides.len() == 2),
        "an axis is periodic at both ends and in all fields, or not at all"
    );
    for side in sides {
        match (&mut axis.edges[side], field) {
            (edge, _) if rule.is_none() => *edge = Edge::Periodic,
            (_, COEFFICIENTS) => axis.coefficient_rules[side] = rule,
            (edge, ALL_FIELDS) => *edge = Edge::Rules(vec![rule; fields]),
            (Edge::Rules(rules), _) => rules[field as usize] = rule,
            (edge, _) => {
                *edge =
                    Edge::Rules((0..fields).map(|k| rule.filter(|_| k == field as usize)).collect())
            }
        }
    }
    Ok(())
}

fn set_coefficients<N>(run: &mut Run, fields: c_int, values: *const N, count: usize) -> Outcome {
    let (block, fields, grid) =
        (Block::new(values.cast_mut(), count)?, field_count(fields)?, run.problem().grid()?);
    arrays::<N>("the array of coefficients", Geometry { fields, ..grid.geometry() }, &[block])?;
    grid.coefficients = (vec![block], fields);
    Ok(())
}

fn grid(axes: c_int, shape: &List<usize>, fields: c_int, layout: c_int) -> Outcome<Grid> {
    require!((1..=3).contains(&axes), "a grid has 1 to 3 axes, and not {axes}");
    require!(layout & !(APART | FORTRAN_ORDER) == 0, "{layout} is not a layout");
    // SAFETY: the header asks for a length for each axis.
    let shape = unsafe { shape.read("the shape", axes as usize) }?;
    require!(!shape.contains(&0), "the shape {shape:?} has no cells");
    let axes = shape.into_iter().map(|cells| Axis { cells, ..Axis::default() }).collect();
    let (reversed, apart) = (layout & FORTRAN_ORDER != 0, layout & APART != 0);
    Ok(Grid { axes, reversed, fields: field_count(fields)?, apart, ..Grid::default() })
}

calls! {
    fn dsplit_set_grid(run, axes: c_int, shape: List<usize>, fields: c_int, layout: c_int) {
        let (grid, problem) = (grid(axes, &shape, fields, layout)?, run.problem());
        (problem.equation.rhs, problem.shape) = (Rhs::Grid(Box::new(grid)), None);
    }
    fn dsplit_set_shape(run, axes: c_int, shape: List<usize>, fields: c_int, layout: c_int) {
        let problem = run.problem();
        problem.shape = Some(grid(axes, &shape, fields, layout)?);
        if let Rhs::Grid(_) = problem.equation.rhs {
            problem.equation.rhs = Rhs::Unset;
        }
    }
    fn dsplit_set_ghosts(run, axis: c_int, low: c_int, high: c_int) {
        require!(low >= 0 && high >= 0, "an axis cannot have {low} and {high} ghosts");
        let problem = run.problem();
        let grid = match &mut problem.shape {
            Some(shape) => shape,
            None => problem.grid()?,
        };
        grid.axis(axis)?.ghosts = [low as usize, high as usize];
    }
    fn dsplit_set_boundary(run, axis: c_int, side: c_int, field: c_int, kind: c_int, values: List<f64>) {
        set_boundary(run.problem().grid()?, axis, sides(side)?, field, rule(kind, &values)?)?;
    }
    fn dsplit_set_boundary_function(run, axis: c_int, side: c_int, depth: c_int, function: Option<Ghost>, user: *mut c_void) {
        require!((0..=FARTHEST as c_int).contains(&depth), "a boundary's function reads 0 to {FARTHEST} cells, and not {depth}");
        run.problem().grid()?.axis(axis)?.edges[sides(side)?].fill(Edge::Function(depth as usize, Callback::new(function, user)?));
    }
    fn dsplit_set_coefficients(run, fields: c_int, values: *const f64, count: usize) {
        set_coefficients(run, fields, values, count)?;
    }
    fn dsplit_set_coefficients_float(run, fields: c_int, values: *const f32, count: usize) {
        set_coefficients(run, fields, values, count)?;
    }
    fn dsplit_add_pass(run, fields: c_int, low: c_int, high: c_int, kernel: Option<OnRow>, user: *mut c_void) {
        let grid = run.problem().grid()?;
        grid.put(Role::Pass(grid.passes().count()), Kernel::new(fields, [low, high], kernel, user)?);
    }
    fn dsplit_set_kernel(run, low: c_int, high: c_int, kernel: Option<OnRow>, user: *mut c_void) {
        let grid = run.problem().grid()?;
        grid.put(Role::Derivative, Kernel::new(grid.fields as c_int, [low, high], kernel, user)?);
    }
    fn dsplit_set_limiter(run, low: c_int, high: c_int, kernel: Option<OnRow>, user: *mut c_void) {
        let grid = run.problem().grid()?;
        grid.put(Role::Limiter, Kernel::new(grid.fields as c_int, [low, high], kernel, user)?);
    }
    fn dsplit_set_speed_kernel(run, kernel: Option<OnRow>, user: *mut c_void) {
        run.problem().grid()?.put(Role::Speed, Kernel::new(1, [0; 2], kernel, user)?);
    }
}
