//! An integrator of any form and precision, driven at a pace that is chosen at run time.

use crate::events::{Event, watchers};
use crate::ledger::Ledger;
use crate::problem::Number;
use crate::status::{Outcome, Reports};
use dsplit::__private::foreign::{Arrays, HasWaves};
use dsplit::rhs::System;
use dsplit::{AnyScheme, Control, Integrator, Tolerance, pace, watch};
use std::cell::Cell;
use std::ops::ControlFlow;

#[derive(Clone, Copy)]
pub enum Pace {
    Fixed(f64),
    Cfl(f64),
    Adaptive(Tolerance),
    InPlace(Tolerance),
}

/// What may change between two calls on one integrator.
#[derive(Default)]
pub struct Options {
    /// The first step, the shortest and the longest.
    pub bounds: [Option<f64>; 3],
    pub step_limit: Option<u64>,
    pub jumps: Vec<f64>,
    pub events: Vec<Event>,
}

/// One call: to `end`, or without one to make a plan.
pub struct Request<'a> {
    pub end: Option<f64>,
    pub pace: Pace,
    pub backup: bool,
    pub options: &'a Options,
    pub reports: &'a Reports,
    pub stopped: &'a Cell<Option<usize>>,
}

pub trait Engine {
    /// Gives the plan, if that was asked for.
    fn serve(
        &mut self,
        ledger: &mut Ledger,
        request: &Request<'_>,
    ) -> Outcome<Option<dsplit::Plan>>;
}

impl<N: Number, F> Engine for Integrator<AnyScheme, F, Arrays<N>>
where
    F: System<Time = f64, Vector = Arrays<N>, Error: std::fmt::Display> + HasWaves,
{
    fn serve(
        &mut self,
        ledger: &mut Ledger,
        request: &Request<'_>,
    ) -> Outcome<Option<dsplit::Plan>> {
        let Request { end, pace, backup, options, reports, stopped } = *request;
        let mut events = watchers::<N>(&options.events, reports, stopped);
        let jumps =
            || watch::at(&options.jumps[..], |_, _: &mut Arrays<N>| ControlFlow::Continue(()));
        // The caller may have changed the state, so nothing that was worked out from it is kept.
        self.restore(ledger.save());
        macro_rules! bounded {
            ($pace:expr) => {{
                let ([first, least, most], mut pace) = (options.bounds, $pace);
                pace = first.map_or(pace, |size| pace.first_step(size));
                pace = least.map_or(pace, |size| pace.min_step(size));
                pace = most.map_or(pace, |size| pace.max_step(size));
                options.step_limit.map_or(pace, |count| pace.step_limit(count))
            }};
        }
        macro_rules! go {
            ($pace:expr, $watch:expr) => {
                match end {
                    Some(end) => self.drive(end, $pace, $watch).map(|_| None),
                    None => self.plan_for(&$pace, &$watch).map(Some),
                }
            };
        }
        macro_rules! watched {
            ($pace:expr $(, $backup:ident)?) => {
                match () {
                    () if !events.is_empty() => go!($pace, (jumps(), &mut events[..])),
                    $(() if $backup => go!($pace, (jumps(), watch::backup())),)?
                    () => go!($pace, jumps()),
                }
            };
        }
        let outcome = match (pace, end) {
            // Only this call lets steps share a pass over memory, and saves a scheme's processors.
            (Pace::Fixed(h), Some(end))
                if events.is_empty() && options.jumps.is_empty() && !backup =>
            {
                self.advance(end, h).map(|()| None)
            }
            (Pace::Fixed(h), _) => watched!(pace::fixed(h), backup),
            (Pace::Cfl(number), _) => watched!(bounded!(pace::cfl(number)), backup),
            (Pace::Adaptive(tolerance), _) => {
                watched!(pace::adaptive(bounded!(Control::new(tolerance))))
            }
            (Pace::InPlace(tolerance), _) => {
                watched!(pace::in_place(bounded!(Control::new(tolerance))))
            }
        };
        ledger.restore(self.save());
        Ok(outcome?)
    }
}
