//! What a grid can have besides its passes and its edges.

use super::List;
use super::grid::sides;
use dsplit::{Reduction, Stagger};
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::grid::{Grid, Kernel, OnRow, Role, Solver, Source, field_count};
use dsplit_dynamic::row::Reads;
use dsplit_dynamic::status::{Outcome, refusal, require};
use std::ffi::{c_int, c_void};

const PASS: c_int = 16;
const UNDAMPED: c_int = 256;
const TIMELESS: c_int = 512;
const UPDATES: c_int = 1024;

pub(super) fn role(number: c_int) -> Outcome<Role> {
    use Role::*;
    let all = [
        Derivative, Terms, Totals, Operand, Correction, Region, Drift, Kick, LayerDrift, LayerKick,
    ];
    match number {
        PASS..UNDAMPED => Ok(Pass((number - PASS) as usize)),
        _ => all
            .get(number as usize)
            .copied()
            .ok_or_else(|| refusal(format!("{number} is not the role of a kernel"))),
    }
}

/// A number for each of the grid's axes, along the engine's.
fn spread(grid: &Grid, what: &str, list: &List<usize>, absent: usize) -> Outcome<[usize; 3]> {
    // SAFETY: the header asks for a number for each axis.
    let numbers = unsafe { list.read(what, grid.axes.len()) }?;
    Ok(grid.spread(absent, |axis, _| numbers[axis]))
}

calls! {
    fn dsplit_set_role(run, number: c_int, fields: c_int, low: c_int, high: c_int, kernel: Option<OnRow>, user: *mut c_void) {
        let (grid, role) = (run.problem().grid()?, role(number & !(UNDAMPED | TIMELESS | UPDATES))?);
        let reads = Reads { own: number & UNDAMPED == 0, time: number & TIMELESS == 0 };
        require!(!matches!(role, Role::Pass(_)), "a pass is added with dsplit_add_pass");
        require!((reads.own && reads.time) || (Role::Drift..=Role::LayerKick).contains(&role), "only a kick or a drift can be DSPLIT_UNDAMPED or DSPLIT_TIMELESS");
        require!(role != Role::Derivative || fields as usize == grid.fields, "the derivative has the grid's {} fields, and not {fields}", grid.fields);
        require!(!matches!(role, Role::Terms | Role::Totals) || [low, high] == [0; 2], "the terms of a reduction or a total read only their own cell");
        require!(number & UPDATES == 0 || role == Role::Derivative, "only the derivative can have DSPLIT_UPDATES");
        grid.put(role, Kernel { reads, updates: number & UPDATES != 0, ..Kernel::new(fields, [low, high], kernel, user)? });
    }
    fn dsplit_set_reductions(run, count: c_int, kinds: List<c_int>) {
        // SAFETY: the header asks for so many.
        let kinds = unsafe { kinds.read("the list of reductions", field_count(count)?) }?;
        let all = [Reduction::Sum, Reduction::Max, Reduction::Min, Reduction::Mean];
        let kind = |kind: c_int| all.get(kind as usize).copied().ok_or_else(|| refusal(format!("{kind} is not a reduction")));
        run.problem().grid()?.reductions = kinds.into_iter().map(kind).collect::<Outcome<_>>()?;
    }
    fn dsplit_set_solver(run, solver: Option<Solver>, user: *mut c_void) {
        run.problem().grid()?.solver = Some(Callback::new(solver, user)?);
    }
    fn dsplit_set_kick_first(run, on: c_int) {
        run.problem().grid()?.kick_first = on != 0;
    }
    fn dsplit_set_staggered(run, field: c_int, axis: c_int, side: c_int) {
        let (grid, side) = (run.problem().grid()?, sides(side)?);
        require!((0..grid.fields as c_int).contains(&field), "that is not one of the grid's {} fields", grid.fields);
        require!(side.len() == 1, "a field lies on the faces that are DSPLIT_LOW or DSPLIT_HIGH of its cells");
        grid.axis(axis)?.staggered.push((field as usize, [Stagger::Lower, Stagger::Upper][side.start]));
    }
    fn dsplit_add_box(run, start: List<usize>, shape: List<usize>) {
        let grid = run.problem().grid()?;
        let (start, shape) = (spread(grid, "the box's start", &start, 0)?, spread(grid, "the box's shape", &shape, 1)?);
        require!(!shape.contains(&0), "the box has no cells");
        let new = [0, 1, 2].map(|axis| start[axis]..start[axis].saturating_add(shape[axis]));
        let meets = |old: &[std::ops::Range<usize>; 3]| old.iter().zip(&new).all(|(a, b)| a.start < b.end && b.start < a.end);
        require!(!grid.boxes.iter().any(meets), "the box overlaps an earlier one");
        grid.boxes.push(new);
    }
    fn dsplit_add_source(run, cell: List<usize>, source: Option<Source>, user: *mut c_void) {
        let grid = run.problem().grid()?;
        grid.sources.push((spread(grid, "the cell", &cell, 0)?, Callback::new(source, user)?));
    }
    fn dsplit_add_receiver(run, cell: List<usize>) {
        let grid = run.problem().grid()?;
        grid.receivers.push(spread(grid, "the cell", &cell, 0)?);
    }
    fn dsplit_clear_trace(run) {
        run.trace(true);
    }
}
