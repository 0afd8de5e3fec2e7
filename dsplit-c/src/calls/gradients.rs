//! Gradients, and the arrays that a run has recorded or found.

use super::simulation::role;
use super::{List, Out};
use crate::closures::{self, Loss};
use dsplit_dynamic::arrays::{Block, Number, Table};
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::gradient::TraceLoss;
use dsplit_dynamic::grid::{OnRow, Role};
use dsplit_dynamic::row::FIELDS;
use dsplit_dynamic::run::Run;
use dsplit_dynamic::status::{Outcome, refusal, require};
use std::ffi::{c_int, c_void};

/// Runs `body` on the array of this number.
fn with_table(run: &mut Run, which: c_int, body: impl FnOnce(&Table) -> Outcome) -> Outcome {
    match which {
        0..3 => body(&Table::Double(vec![std::mem::take(&mut run.trace(false)[which as usize])])),
        3..9 => body(
            &run.found
                .as_ref()
                .ok_or_else(|| refusal("there is no gradient: call dsplit_gradient"))?
                .tables[which as usize - 3],
        ),
        _ => Err(refusal(format!("{which} is not an array that a run has"))),
    }
}

fn get_array<N: Number>(run: &mut Run, which: c_int, values: *mut N, count: usize) -> Outcome {
    with_table(run, which, |table| {
        let length = table.length();
        require!(count == length, "that array has {length} numbers, and not {count}");
        (count > 0).then(|| Block::new(values, count)).transpose()?;
        // SAFETY: the header asks for room for so many, and the pointer has been found aligned and not null.
        table
            .numbers()
            .enumerate()
            .for_each(|(k, x)| unsafe { values.add(k).write(N::nearest(x)) });
        Ok(())
    })
}

calls! {
    fn dsplit_set_transpose(run, number: c_int, parameters: c_int, kernel: Option<OnRow>, user: *mut c_void) {
        let role = role(number)?;
        require!(!(Role::Terms..=Role::Correction).contains(&role), "a reduction, a total or an operation has no transpose");
        require!((0..=FIELDS as c_int).contains(&parameters), "there can be 0 to {FIELDS} parameters, and not {parameters}");
        run.problem().grid()?.transposes.insert(role, (parameters as usize, Callback::new(kernel, user)?));
    }
    fn dsplit_check_transposes(run) {
        run.gradient(None, 1)?;
    }
    fn dsplit_set_loss(run, loss: Option<Loss>, user: *mut c_void) {
        run.options.losses.last = Callback::new(loss, user).ok().map(closures::loss);
    }
    fn dsplit_set_loss_at(run, times: List<f64>, count: usize, loss: Option<Loss>, user: *mut c_void) {
        // SAFETY: the header asks for so many.
        let times = unsafe { times.read("the list of times", count) }?;
        let losses = &mut run.options.losses;
        (losses.at, losses.times) = ((count > 0).then(|| Callback::new(loss, user)).transpose()?.map(closures::loss), times);
    }
    fn dsplit_set_loss_of_trace(run, loss: Option<TraceLoss>, user: *mut c_void) {
        run.options.losses.trace = Callback::new(loss, user).ok();
    }
    fn dsplit_gradient(run, end: f64, snapshots: usize, loss: Out<f64>) {
        loss.set(f64::NAN)?;
        run.found = run.gradient(Some(end), snapshots)?;
        loss.set(run.found.as_ref().map_or(f64::NAN, |found| found.loss))?;
    }
    fn dsplit_get_length(run, which: c_int, count: Out<usize>) {
        with_table(run, which, |table| count.set(table.length()))?;
    }
    fn dsplit_get_array(run, which: c_int, values: *mut f64, count: usize) {
        get_array(run, which, values, count)?;
    }
    fn dsplit_get_array_float(run, which: c_int, values: *mut f32, count: usize) {
        get_array(run, which, values, count)?;
    }
}
