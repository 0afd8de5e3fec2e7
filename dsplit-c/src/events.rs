//! The caller's functions of the whole state: events, and a wave speed.

use crate::callback::Callback;
use crate::status::Reports;
use dsplit::__private::foreign::Arrays;
use dsplit::watch::{self, Watch};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;

pub type Measure = unsafe extern "C" fn(f64, *const *const c_void, *mut f64, *mut c_void) -> c_int;
pub type Action = unsafe extern "C" fn(f64, *const *mut c_void, *mut c_int, *mut c_void) -> c_int;

pub type Flow = unsafe extern "C" fn(f64, f64, *const *mut c_void, *mut c_void) -> c_int;

/// What it gives, or NaN if it fails.
pub fn measure<N>(
    Callback(g, user): Callback<Measure>,
    who: &'static str,
    reports: &Reports,
    t: f64,
    x: &Arrays<N>,
) -> f64 {
    let mut value = f64::NAN;
    // SAFETY: the header says what the function may do.
    let status = unsafe { g(t, x.blocks().as_ptr().cast(), &mut value, user) };
    if reports.check(who, status) { value } else { f64::NAN }
}

#[derive(Clone, Copy)]
pub struct Event {
    pub g: Callback<Measure>,
    /// 1 if only a rise counts, and -1 if only a fall does.
    pub direction: c_int,
    pub action: Option<Action>,
}

/// `stopped` gets the number of the first event that stops the run.
pub fn watchers<'a, N>(
    events: &[Event],
    reports: &'a Reports,
    stopped: &'a Cell<Option<usize>>,
) -> Vec<impl Watch<f64, Arrays<N>> + use<'a, N>> {
    let watcher = |(number, &Event { g, direction, action }): (usize, &Event)| {
        let event =
            watch::event(move |t, x: &Arrays<N>| measure(g, "an event's function", reports, t, x));
        let event = match direction {
            1 => event.rising(),
            -1 => event.falling(),
            _ => event,
        };
        event.then(move |t, x: &mut Arrays<N>| {
            let mut stop = c_int::from(action.is_none());
            // SAFETY: the header says what the action may do.
            let status = action.map_or(0, |action| unsafe {
                action(t, x.blocks().as_ptr().cast(), &mut stop, g.1)
            });
            if reports.check("an event's action", status) && stop == 0 {
                return ControlFlow::Continue(());
            }
            stopped.set(stopped.get().or(Some(number)));
            ControlFlow::Break(())
        })
    };
    events.iter().enumerate().map(watcher).collect()
}
