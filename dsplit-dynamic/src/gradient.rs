//! The caller's losses, and the gradient that is found of them.

use crate::arrays::{Number, Shown, Table};
use crate::callback::Callback;
use crate::engine::{Form, Pace, Request, Run, bounded};
use crate::status::{Outcome, Reports, refusal};
use dsplit::__private::foreign::{Arrays, Geometry, Hooks};
use dsplit::gradient::{Differentiable, Gradient, Parameters, Progress};
use dsplit::{AnyScheme, Control, Vector, pace};
use std::ffi::{c_int, c_void};
use std::rc::Rc;

/// `(t, [x, slope], value)`, which writes the slope.
pub type Loss = Rc<dyn Fn(f64, [&dyn Shown; 2], &mut f64) -> c_int>;
pub type TraceLoss = unsafe extern "C" fn(
    usize,
    *const f64,
    usize,
    *const f64,
    *mut f64,
    *mut f64,
    *mut c_void,
) -> c_int;

#[derive(Default)]
pub struct Losses {
    pub last: Option<Loss>,
    pub times: Vec<f64>,
    pub at: Option<Loss>,
    pub trace: Option<Callback<TraceLoss>>,
}

/// What a gradient holds, and how its results are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub snapshots: usize,
    pub coefficients: Geometry,
    pub has_extras: bool,
    pub sources: usize,
}

pub struct Found {
    pub loss: f64,
    /// In the header's order, from `DSPLIT_BY_STATE` on.
    pub tables: [Table; 6],
}

/// The value that a loss gives, or NaN if it fails.
fn value(reports: &Reports, call: impl FnOnce(&mut f64) -> c_int) -> f64 {
    let mut value = f64::NAN;
    if reports.check("a loss", call(&mut value)) { value } else { f64::NAN }
}

fn tables<N: Number>(found: Gradient<Arrays<N>, Parameters<N>>, task: Task) -> Found {
    let Gradient { loss, state, mut parameters, .. } = found;
    let mut state = state.into_blocks();
    let extras = state.split_off(state.len() - usize::from(task.has_extras));
    let mut coefficients = Arrays::<N>::zeros(task.coefficients, 1);
    coefficients
        .components_mut()
        .zip(std::mem::take(&mut parameters.coefficients))
        .for_each(|(to, from)| *to = from);
    let times = Vec::from_iter(parameters.source(0).map(|(time, _)| time));
    let source = |source| {
        Vec::from_iter(parameters.source(source).flat_map(|(_, fields)| fields.iter().copied()))
    };
    let sources = N::table((0..task.sources).map(source).collect());
    let [state, extras, coefficients] = [state, extras, coefficients.into_blocks()].map(N::table);
    Found {
        loss,
        tables: [
            state,
            extras,
            coefficients,
            f64::table(vec![parameters.scalars]),
            f64::table(vec![times]),
            sources,
        ],
    }
}

/// Finds the gradient of a run to the request's end. Without one, it checks the transposes.
pub(crate) fn find<F: Form<N> + Differentiable<N, Recorded = N>, N: Number>(
    run: &mut Run<AnyScheme, F, N>,
    &Request { end, pace, options, reports, .. }: &Request<'_>,
    task: Task,
) -> Outcome<Option<Found>> {
    let Some(end) = end else {
        let Pace::Fixed(h) = pace else {
            return Err(refusal("a check takes one step: call dsplit_set_step"));
        };
        return Ok(run.adjoint::<N>().check(h).map(|()| None)?);
    };
    let of_state = |loss: Loss| {
        move |t, x: &Arrays<N>, slope: &mut Arrays<N>| {
            value(reports, |value| loss(t, [x, slope], value))
        }
    };
    let of_trace = |Callback(loss, user): Callback<TraceLoss>| {
        move |times: &[f64], cells: &[N], slopes: &mut [N]| {
            let (cells, mut wide) =
                (Vec::from_iter(cells.iter().map(|&x| x.into())), vec![0.0; cells.len()]);
            let width = cells.len() / times.len().max(1);
            // SAFETY: these have the lengths that the header gives.
            let value = value(reports, |value| unsafe {
                loss(
                    times.len(),
                    times.as_ptr(),
                    width,
                    cells.as_ptr(),
                    wide.as_mut_ptr(),
                    value,
                    user,
                )
            });
            slopes.iter_mut().zip(wide).for_each(|(slope, wide)| *slope = N::nearest(wide));
            value
        }
    };
    let losses = &options.losses;
    let mut last = losses
        .last
        .clone()
        .map(of_state)
        .map(|loss| move |x: &Arrays<N>, slope: &mut Arrays<N>| loss(end, x, slope));
    let (mut at, mut trace) = (losses.at.clone().map(of_state), losses.trace.map(of_trace));
    let mut progress = |Progress { time, done, total, .. }| {
        // The caller may trap 0 / 0.
        let share = done as f64 / total.unwrap_or(1).max(1) as f64;
        options.polls(time, total.map(|_| share))
    };
    let hooks = Hooks {
        last: last.as_mut().map(|loss| loss as _),
        times: &losses.times,
        at: at.as_mut().map(|loss| loss as _),
        trace: trace.as_mut().map(|loss| loss as _),
        progress: Some(&mut progress),
    };
    let adjoint = run.adjoint::<N>().snapshots(task.snapshots).__hooked(hooks);
    let found = match pace {
        Pace::Fixed(h) => adjoint.gradient(end, pace::fixed(h)),
        Pace::Cfl(number) => adjoint.gradient(end, bounded!(options, pace::cfl(number))),
        Pace::Adaptive(tolerance) | Pace::InPlace(tolerance) => {
            adjoint.gradient(end, pace::adaptive(bounded!(options, Control::new(tolerance))))
        }
    };
    Ok(Some(tables(found?, task)))
}
