//! An integrator of any form and precision, driven at a pace that is chosen at run time.

use crate::arrays::Number;
use crate::events::{Event, watchers};
use crate::function::clear_ghosts;
use crate::gradient::{self, Found, Losses};
use crate::ledger::Ledger;
use crate::status::{Failure, Outcome, Reports, Status, refusal};
use dsplit::__private::foreign::{self, Arrays, Geometry, HasWaves};
use dsplit::gradient::Differentiable;
use dsplit::rhs::System;
use dsplit::{
    Adaptive, AnyScheme, Control, Integrator, Plan, Reversible, SchemeChoice, Tolerance, Unsuited,
    pace, watch,
};
use std::cell::Cell;
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub enum Pace {
    Fixed(f64),
    Cfl(f64),
    Adaptive(Tolerance),
    InPlace(Tolerance),
}

/// What may change between two calls on one integrator.
#[derive(Default)]
pub struct Options {
    pub pace: Option<Pace>,
    /// The first step, the shortest and the longest.
    pub bounds: [Option<f64>; 3],
    pub step_limit: Option<u64>,
    pub backup: Option<bool>,
    pub jumps: Vec<f64>,
    pub events: Vec<Event>,
    pub losses: Losses,
    pub poll: Option<Poll>,
}

/// It is told the time between steps, with the share of a gradient that is done, and says whether to stop. A run with jumps, or on ranks, must have none.
pub type Poll = Rc<dyn Fn(f64, Option<f64>) -> bool>;

impl Options {
    pub(crate) fn polls(&self, time: f64, share: Option<f64>) -> ControlFlow<()> {
        match &self.poll {
            Some(poll) if poll(time, share) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }
}

/// Gives a pace or a control the bounds of some options.
macro_rules! bounded {
    ($options:expr, $pace:expr) => {{
        let ([first, least, most], mut pace) = ($options.bounds, $pace);
        pace = first.map_or(pace, |size| pace.first_step(size));
        pace = least.map_or(pace, |size| pace.min_step(size));
        pace = most.map_or(pace, |size| pace.max_step(size));
        $options.step_limit.map_or(pace, |count| pace.step_limit(count))
    }};
}
pub(crate) use bounded;

/// A call of steps: to `end`, or without one to make a plan.
pub struct Request<'a> {
    pub end: Option<f64>,
    pub pace: Pace,
    pub backup: bool,
    pub options: &'a Options,
    pub reports: &'a Reports,
    pub stopped: &'a Cell<Option<usize>>,
}

/// A file to write or to read.
#[derive(Clone, Copy, Debug)]
pub enum File<'a> {
    Checkpoint,
    Resume,
    Npy,
    /// With the names of the fields, and any spacing and origin from the slowest axis to the fastest.
    Vtk(&'a [&'a str], [Option<&'a [f64]>; 2]),
}

pub trait Engine {
    /// Starts a call. The caller may have changed the state and its `ghosts`, so nothing that was worked out from them is kept.
    fn open(&mut self, ledger: &Ledger, ghosts: Option<Geometry>);
    fn close(&self, ledger: &mut Ledger);
    /// Gives the plan, if that was asked for.
    fn serve(&mut self, request: &Request<'_>) -> Outcome<Option<Plan>>;
    fn file(&mut self, file: File<'_>, path: &str) -> Outcome;
    /// With no end, it only checks the transposes.
    fn gradient(&mut self, request: &Request<'_>, task: gradient::Task) -> Outcome<Option<Found>>;
    /// The times, the receivers and the totals.
    fn trace(&mut self, take: bool) -> [Vec<f64>; 3];
}

/// Any right-hand side that the library builds.
pub trait Form<N>:
    System<Time = f64, Vector = Arrays<N>, Error = Infallible> + HasWaves + 'static
{
}

impl<N, F: System<Time = f64, Vector = Arrays<N>, Error = Infallible> + HasWaves + 'static> Form<N>
    for F
{
}

pub type Run<S, F, N> = Integrator<S, F, Arrays<N>>;
type Paced<R, T> = Option<fn(&mut R, &Request<'_>, T) -> Outcome<Option<Plan>>>;
type Differentiated<R> = Option<fn(&mut R, &Request<'_>, gradient::Task) -> Outcome<Option<Found>>>;

/// An integrator, with what its types can do besides fixed steps. Nothing else is compiled for them.
pub struct Driver<R> {
    run: R,
    cfl: Paced<R, f64>,
    adaptive: Paced<R, Tolerance>,
    in_place: Paced<R, Tolerance>,
    gradient: Differentiated<R>,
}

/// The watcher of a request's poll.
fn polling<N>(options: &Options) -> impl watch::Watch<f64, Arrays<N>> {
    watch::steps(|t, _: &Arrays<N>| options.polls(t, None))
}

/// Serves a request at a pace, which may have a `backup`. Where it has neither that nor events, it is watched by the jumps and by what follows `else`.
macro_rules! watched {
    ($run:ident, $request:ident, $pace:expr $(, $backup:ident)?) => {
        watched!($run, $request, $pace $(, $backup)?; else polling($request.options))
    };
    ($run:ident, $request:ident, $pace:expr $(, $backup:ident)?; else $least:expr) => {{
        let Request { end, options, reports, stopped, .. } = *$request;
        let mut events = watchers::<N>(&options.events, reports, stopped);
        let jumps = watch::at(&options.jumps[..], |_, _: &mut Arrays<N>| ControlFlow::Continue(()));
        macro_rules! go {
            ($watch:expr) => {
                match end {
                    Some(end) => $run.drive(end, $pace, $watch).map(|_| None),
                    None => $run.plan_for(&$pace, &$watch).map(Some),
                }
            };
        }
        Ok(match () {
            () if !events.is_empty() => go!((jumps, &mut events[..], polling(options))),
            $(() if $request.$backup => go!((jumps, watch::backup(), polling(options))),)?
            () => go!((jumps, $least)),
        }?)
    }};
}

impl<S: SchemeChoice + 'static, F: Form<N>, N: Number> Driver<Run<S, F, N>> {
    pub fn new(scheme: S, f: F, x: Arrays<N>) -> Self {
        Self {
            run: Integrator::const_new(scheme, f, 0.0, x),
            cfl: None,
            adaptive: None,
            in_place: None,
            gradient: None,
        }
    }

    pub fn cfl(mut self) -> Self {
        self.cfl = Some(|run, request, number| {
            watched!(run, request, bounded!(request.options, pace::cfl(number)), backup)
        });
        self
    }

    pub fn adaptive(mut self) -> Self
    where
        S::Scheme: Adaptive,
    {
        self.adaptive = Some(|run, request, tolerance| {
            watched!(
                run,
                request,
                pace::adaptive(bounded!(request.options, Control::new(tolerance)))
            )
        });
        self
    }

    pub fn in_place(mut self) -> Self
    where
        S::Scheme: Reversible,
    {
        self.in_place = Some(|run, request, tolerance| {
            watched!(
                run,
                request,
                pace::in_place(bounded!(request.options, Control::new(tolerance)))
            )
        });
        self
    }

    pub fn boxed(self) -> Box<dyn Engine> {
        Box::new(self)
    }
}

impl<F: Form<N> + Differentiable<N, Recorded = N>, N: Number> Driver<Run<AnyScheme, F, N>> {
    pub fn gradients(self) -> Self {
        Self { gradient: Some(gradient::find), ..self }
    }
}

impl<S: SchemeChoice, F: Form<N>, N: Number> Engine for Driver<Run<S, F, N>> {
    fn open(&mut self, ledger: &Ledger, ghosts: Option<Geometry>) {
        if ghosts.is_some() {
            clear_ghosts(ghosts, self.run.state_mut());
        }
        self.run.restore(ledger.save());
    }

    fn close(&self, ledger: &mut Ledger) {
        ledger.restore(self.run.save());
    }

    fn serve(&mut self, request: &Request<'_>) -> Outcome<Option<Plan>> {
        let (run, Request { end, pace, backup, options, .. }) = (&mut self.run, request);
        let unsuited = |reason: &dyn std::fmt::Display| Failure(Status::Scheme, reason.to_string());
        match (*pace, *end) {
            // Only this call lets steps share a pass over memory, and saves a scheme's processors.
            (Pace::Fixed(h), Some(end))
                if options.events.is_empty() && options.jumps.is_empty() && !backup =>
            {
                Ok(foreign::advance(run, [end, h], &|t| options.polls(t, None).is_break())
                    .map(|()| None)?)
            }
            // A watcher of each step would keep flows from merging.
            (Pace::Fixed(h), _) => watched!(run, request, pace::fixed(h), backup; else ()),
            (Pace::Cfl(number), _) => {
                let reason = "a stabilised method takes no steps from a Courant number, unless it is a part of a splitting";
                self.cfl.ok_or_else(|| unsuited(&reason))?(run, request, number)
            }
            (Pace::Adaptive(tolerance), _) => {
                self.adaptive.ok_or_else(|| unsuited(&Unsuited::NoEstimate))?(
                    run, request, tolerance,
                )
            }
            (Pace::InPlace(tolerance), _) => {
                self.in_place.ok_or_else(|| unsuited(&Unsuited::NotReversible))?(
                    run, request, tolerance,
                )
            }
        }
    }

    fn file(&mut self, file: File<'_>, path: &str) -> Outcome {
        let run = &mut self.run;
        match file {
            File::Checkpoint => run.write_checkpoint(path)?,
            File::Resume => run.read_checkpoint(path)?,
            File::Npy => run.writer()?.npy(path, run.state())?,
            File::Vtk(names, [spacing, origin]) => {
                let mut series = run.writer()?.vtk(path, names.iter().copied())?;
                if let Some(widths) = spacing {
                    series = series.spacing(widths.iter().copied());
                }
                let mut series = match *origin.unwrap_or_default() {
                    [x] => series.origin([x]),
                    [y, x] => series.origin([y, x]),
                    [z, y, x] => series.origin([z, y, x]),
                    _ => series,
                };
                series.write(run.time(), run.state())?;
            }
        }
        Ok(())
    }

    fn gradient(&mut self, request: &Request<'_>, task: gradient::Task) -> Outcome<Option<Found>> {
        let reason = "a gradient needs one grid of row kernels, with no limiter, operation, parts or stabilised method";
        self.gradient.ok_or_else(|| refusal(reason))?(&mut self.run, request, task)
    }

    fn trace(&mut self, take: bool) -> [Vec<f64>; 3] {
        foreign::trace(&mut self.run, take)
    }
}
