//! The caller's functions of the whole state: events, and a wave speed.

use crate::arrays::{Number, Shown};
use crate::status::Reports;
use dsplit::__private::foreign::Arrays;
use dsplit::watch::{self, Watch};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;
use std::rc::Rc;

/// `(t, x, value)`. Like every callback, it returns 0 for success.
pub type Measure = Rc<dyn Fn(f64, &dyn Shown, &mut f64) -> c_int>;
/// `(t, x, stop)`, which may change the state.
pub type Action = Rc<dyn Fn(f64, &dyn Shown, &mut c_int) -> c_int>;

pub type Flow = unsafe extern "C" fn(f64, f64, *const *mut c_void, *mut c_void) -> c_int;

/// What it gives, or NaN if it fails.
pub fn measure<N: Number>(
    g: &Measure,
    who: &'static str,
    reports: &Reports,
    t: f64,
    x: &Arrays<N>,
) -> f64 {
    let mut value = f64::NAN;
    let status = g(t, x, &mut value);
    if reports.check(who, status) { value } else { f64::NAN }
}

pub struct Event {
    pub g: Measure,
    /// 1 if only a rise counts, and -1 if only a fall does.
    pub direction: c_int,
    pub action: Option<Action>,
}

/// `stopped` gets the number of the first event that stops the run.
pub fn watchers<'a, N: Number>(
    events: &'a [Event],
    reports: &'a Reports,
    stopped: &'a Cell<Option<usize>>,
) -> Vec<impl Watch<f64, Arrays<N>> + use<'a, N>> {
    let watcher = |(number, Event { g, direction, action }): (usize, &'a Event)| {
        let event =
            watch::event(move |t, x: &Arrays<N>| measure(g, "an event's function", reports, t, x));
        let event = match direction {
            1 => event.rising(),
            -1 => event.falling(),
            _ => event,
        };
        event.then(move |t, x: &mut Arrays<N>| {
            let mut stop = c_int::from(action.is_none());
            let status = action.as_ref().map_or(0, |action| action(t, x, &mut stop));
            if reports.check("an event's action", status) && stop == 0 {
                return ControlFlow::Continue(());
            }
            stopped.set(stopped.get().or(Some(number)));
            ControlFlow::Break(())
        })
    };
    events.iter().enumerate().map(watcher).collect()
}
