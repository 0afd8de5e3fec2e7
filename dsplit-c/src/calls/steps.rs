//! Choosing steps, taking them, and asking how far they have come.

use super::{List, Out, Text};
use crate::closures::{self, Action, Measure};
use dsplit::Tolerance;
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::engine::Pace;
use dsplit_dynamic::events::Event;
use dsplit_dynamic::run::Run;
use dsplit_dynamic::status::{Outcome, require, text};
use std::ffi::{c_char, c_int, c_void};

fn is_size(x: f64) -> bool {
    x.is_finite() && x >= 0.0
}

pub(super) fn tolerance(relative: f64, absolute: f64) -> Outcome<Tolerance> {
    require!(
        is_size(relative) && is_size(absolute) && relative + absolute > 0.0,
        "the tolerances {relative} and {absolute} must be finite, not negative, and not both 0"
    );
    Ok(Tolerance { relative, absolute })
}

fn lend(run: &mut Run, words: String, place: Out<*const c_char>) -> Outcome {
    run.lent = text(words);
    place.set(run.lent.as_ptr())
}

calls! {
    fn dsplit_set_step(run, h: f64) {
        require!(h.is_finite() && h != 0.0, "a step cannot have the size {h}");
        run.options.pace = Some(Pace::Fixed(h));
    }
    fn dsplit_set_cfl(run, number: f64) {
        require!(is_size(number) && number > 0.0, "{number} is not a Courant number");
        run.options.pace = Some(Pace::Cfl(number));
    }
    fn dsplit_set_tolerance(run, relative: f64, absolute: f64) {
        run.options.pace = Some(Pace::Adaptive(tolerance(relative, absolute)?));
    }
    fn dsplit_set_tolerance_in_place(run, relative: f64, absolute: f64) {
        run.options.pace = Some(Pace::InPlace(tolerance(relative, absolute)?));
    }
    fn dsplit_set_step_bounds(run, first: f64, least: f64, most: f64) {
        let sizes = [first, least, most];
        require!(sizes.into_iter().all(is_size) && (most == 0.0 || least <= most), "{sizes:?} are not a first, a least and a greatest step");
        run.options.bounds = sizes.map(|size| Some(size).filter(|&size| size > 0.0));
    }
    fn dsplit_set_step_limit(run, count: u64) {
        run.options.step_limit = Some(count).filter(|&count| count > 0);
    }
    fn dsplit_set_backup(run, on: c_int) {
        run.options.backup = Some(on != 0);
    }
    fn dsplit_set_jumps(run, times: List<f64>, count: usize) {
        // SAFETY: the header asks for so many.
        let times = unsafe { times.read("the list of times", count) }?;
        require!(times.iter().all(|t| t.is_finite()) && times.is_sorted(), "the times of the jumps must be finite, and in increasing order");
        run.options.jumps = times;
    }
    fn dsplit_add_event(run, direction: c_int, g: Option<Measure>, action: Option<Action>, user: *mut c_void) {
        require!((-1..=1).contains(&direction), "{direction} is not DSPLIT_FALLING, DSPLIT_EITHER or DSPLIT_RISING");
        let (g, action) = (closures::measure(Callback::new(g, user)?), action.map(|action| closures::action(action, user)));
        run.options.events.push(Event { g, direction, action });
    }
    fn dsplit_clear_events(run) {
        run.options.events.clear();
    }
    fn dsplit_advance(run, end: f64) {
        run.serve(Some(end))?;
    }
    fn dsplit_set_time(run, t: f64) {
        require!(t.is_finite(), "the time cannot be {t}");
        run.ledger.set_time(t);
    }
    fn dsplit_get_time(run, t: Out<f64>) {
        t.set(run.ledger.time())?;
    }
    fn dsplit_get_event(run, event: Out<c_int>) {
        event.set(run.stopped.get().map_or(-1, |number| number as c_int))?;
    }
    fn dsplit_get_count(run, which: c_int, count: Out<u64>) {
        let stats = run.ledger.stats();
        require!((0..3).contains(&which), "{which} is not DSPLIT_STEPS, DSPLIT_REJECTED or DSPLIT_EVALUATIONS");
        count.set([stats.steps, stats.rejected, stats.evaluations][which as usize])?;
    }
    fn dsplit_get_plan(run, plan: Out<*const c_char>) {
        let words = run.serve(None)?.map(|plan| plan.to_string()).unwrap_or_default();
        lend(run, words, plan)?;
    }
    fn dsplit_save(run, saved: Out<*const c_char>) {
        let words = run.save()?;
        lend(run, words, saved)?;
    }
    fn dsplit_restore(run, saved: Text) {
        run.restore(saved.read("the saved text")?)?;
    }
}
