//! All that the caller has said of a run, and the calls that need its integrator. On ranks, each of those is collective.

use crate::engine::{Engine, File, Options, Pace, Request};
use crate::gradient::{Found, Task};
use crate::ledger::Ledger;
use crate::method::Method;
use crate::problem::Problem;
use crate::ranks::Watchdog;
use crate::status::{Failure, Outcome, Reports, Status, refusal, require};
use dsplit::__private::foreign::{Geometry, Link};
use dsplit::Plan;
use std::cell::Cell;
use std::ffi::CString;
use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Run {
    problem: Problem,
    engine: Option<Box<dyn Engine>>,
    /// Whether the present call has been given the problem to change.
    touched: bool,
    /// As that of a `Setting`.
    takes_norms: Arc<AtomicBool>,
    pub reports: Reports,
    pub ledger: Ledger,
    pub options: Options,
    pub stopped: Cell<Option<usize>>,
    pub found: Option<Found>,
    /// The last text that the caller was lent.
    pub lent: CString,
}

impl Run {
    pub fn new(method: Method) -> Self {
        let (engine, touched, takes_norms, reports, options, stopped, found, lent) =
            Default::default();
        let (problem, ledger) = (Problem::new(method), Ledger::new());
        Self {
            problem,
            engine,
            touched,
            takes_norms,
            reports,
            ledger,
            options,
            stopped,
            found,
            lent,
        }
    }

    /// The problem, to change. If the call succeeds, the integrator is built again when it is next needed.
    pub fn problem(&mut self) -> &mut Problem {
        self.touched = true;
        &mut self.problem
    }

    /// Makes one of the caller's calls.
    pub fn call(&mut self, body: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let _watchdog =
            Watchdog(self.problem.ranks.as_ref().is_some_and(|ranks| ranks.place()[1] > 1));
        self.touched = false;
        body(self)?;
        self.engine.take_if(|_| self.touched);
        Ok(())
    }

    fn agree(&self, outcome: Outcome) -> Outcome {
        match &self.problem.ranks {
            Some(ranks) => ranks.agree(outcome),
            None => outcome,
        }
    }

    /// Has an integrator on every rank, or on none. All must have been asked `what`, and have found it `sound`.
    fn prepare(&mut self, what: &dyn Debug, sound: Outcome) -> Outcome {
        let mut is_alike = true;
        if let Some(ranks) = &self.problem.ranks {
            let (
                Options { pace, bounds, step_limit, backup, jumps, events, losses, .. },
                mut hasher,
            ) = (&self.options, DefaultHasher::new());
            let counts =
                [events.len(), self.problem.parts.len(), self.problem.first_grid().iter().count()];
            let (equation, losses) = (
                &self.problem.equation,
                (&losses.times, losses.last.is_some(), losses.trace.is_some()),
            );
            format!(
                "{:?}",
                (
                    what,
                    pace,
                    bounds,
                    step_limit,
                    backup,
                    jumps,
                    counts,
                    losses,
                    equation.method,
                    equation.stages
                )
            )
            .hash(&mut hasher);
            // The largest of a word and of its complement agree only if all are equal.
            let mut words = [self.engine.is_none().into(), hasher.finish(), !hasher.finish()];
            ranks.largest(&mut words);
            self.engine.take_if(|_| words[0] > 0);
            is_alike = words[1] == !words[2];
        }
        let built = sound.and_then(|()| {
            if self.engine.is_none() {
                self.engine = Some(self.problem.build(&self.reports, &self.takes_norms)?);
            }
            Ok(())
        });
        self.agree(built)?;
        require!(
            is_alike,
            "the ranks differ in their call, scheme, steps, jumps, events or losses"
        );
        Ok(())
    }

    /// The failure of any callback in this call.
    fn reported(&self) -> Outcome {
        let Some((who, status)) = self.reports.take() else { return Ok(()) };
        let (kind, state) = match self.ledger.is_lost() {
            true => (
                Status::Lost,
                "the step had overwritten a part of the state, which dsplit_set_backup would have kept",
            ),
            false => (Status::Callback, "the state is that of this time"),
        };
        Err(Failure(
            kind,
            format!("{who} returned {status} after t = {}: {state}", self.ledger.time()),
        ))
    }

    /// Runs `body` on the integrator.
    fn with_engine<O>(
        &mut self,
        what: &dyn Debug,
        sound: Outcome,
        body: impl FnOnce(&mut dyn Engine, &Self) -> Outcome<O>,
    ) -> Outcome<O> {
        let outcome = self.prepare(what, sound).and_then(|()| {
            let mut engine =
                self.engine.take().ok_or_else(|| refusal("the run has no integrator"))?;
            engine.open(&self.ledger, self.problem.ghosts());
            let outcome = body(&mut *engine, self);
            engine.close(&mut self.ledger);
            self.engine = Some(engine);
            self.agree(self.reported()).and(outcome)
        });
        if let Some(Err(failure)) = self.problem.ranks.as_ref().map(|ranks| ranks.finish()) {
            // It may have been laid out from messages that never came.
            (self.engine, _) = (None, self.reports.take());
            return Err(failure);
        }
        outcome
    }

    fn request(&self, end: Option<f64>) -> Outcome<Request<'_>> {
        let (options, is_grid) = (&self.options, self.problem.first_grid().is_some());
        let pace = options.pace.ok_or_else(|| refusal("there is no way to choose steps: call dsplit_set_step, dsplit_set_cfl or dsplit_set_tolerance"))?;
        let setter = if is_grid { "dsplit_set_speed_kernel" } else { "dsplit_set_speed" };
        require!(
            self.problem.has_speed() || !matches!(pace, Pace::Cfl(_)),
            "steps by a Courant number need a wave speed: call {setter}"
        );
        require!(
            !end.is_some_and(f64::is_infinite)
                || !options.events.is_empty()
                || options.poll.is_some(),
            "the end time is infinite, and there is no event to stop the run"
        );
        let pace = match pace {
            // On tiles, a copy to go back to is no more than the two states that this would hold.
            Pace::InPlace(tolerance) if is_grid => Pace::Adaptive(tolerance),
            other => other,
        };
        let backup = options.backup.unwrap_or(!is_grid);
        Ok(Request { end, pace, backup, options, reports: &self.reports, stopped: &self.stopped })
    }

    /// Runs to `end`, or without one makes the plan.
    pub fn serve(&mut self, end: Option<f64>) -> Outcome<Option<Plan>> {
        let Problem { equation, parts, .. } = &self.problem;
        let is_plain = matches!(
            (self.options.pace, equation.method),
            (Some(Pace::Fixed(_) | Pace::Cfl(_)), Method::Scheme(_))
        );
        self.takes_norms.store(!(is_plain && parts.is_empty()), Relaxed);
        self.with_engine(&end, self.request(end).map(drop), |engine, run| {
            run.stopped.set(run.stopped.get().filter(|_| end.is_none()));
            let outcome = engine.serve(&run.request(end)?);
            if let Some(ranks) =
                run.problem.ranks.as_ref().filter(|_| !run.options.events.is_empty())
            {
                let mut first = [run.stopped.get().map_or(0, |number| !(number as u64))];
                ranks.largest(&mut first);
                run.stopped.set((first != [0]).then_some(!first[0] as usize));
            }
            outcome
        })
    }

    pub fn file(&mut self, file: File<'_>, path: &str) -> Outcome {
        self.with_engine(&(file, path), Ok(()), |engine, _| engine.file(file, path))
    }

    /// Finds the gradient of a run to `end`, or without one checks the transposes.
    pub fn gradient(&mut self, end: Option<f64>, snapshots: usize) -> Outcome<Option<Found>> {
        let sound = self.request(end).and_then(|Request { options, .. }| {
            require!(
                end.is_none() || (options.events.is_empty() && options.jumps.is_empty()),
                "a run with events or jumps has no gradient"
            );
            Ok(())
        });
        // The last one goes first, so that both are never held.
        self.found.take_if(|_| end.is_some() && sound.is_ok());
        self.with_engine(&(end, snapshots), sound, |engine, run| {
            let grid = run.problem.first_grid();
            let fields = grid.map_or(0, |grid| grid.coefficients.1);
            let geometry = grid
                .filter(|_| fields > 0)
                .map_or(Geometry::flat(0), |grid| Geometry { fields, ..grid.geometry() });
            let (has_extras, sources) =
                (run.problem.extras.is_some(), grid.map_or(0, |grid| grid.sources.len()));
            engine.gradient(
                &run.request(end)?,
                Task { snapshots, coefficients: geometry, has_extras, sources },
            )
        })
    }

    /// The times, the receivers and the totals since the problem was last changed. It may `take` them out.
    pub fn trace(&mut self, take: bool) -> [Vec<f64>; 3] {
        self.engine.as_mut().map(|engine| engine.trace(take)).unwrap_or_default()
    }

    /// The clock, the controller and the counts, as text.
    pub fn save(&self) -> Outcome<String> {
        serde_json::to_string(&self.ledger.save()).map_err(|error| refusal(error.to_string()))
    }

    pub fn restore(&mut self, saved: &str) -> Outcome {
        let saved = serde_json::from_str(saved)
            .map_err(|error| refusal(format!("this is not what dsplit_save gave: {error}")))?;
        self.ledger.restore(saved);
        Ok(())
    }

    /// The axes of the state, and whether the caller's first is the fastest.
    pub fn axes(&self) -> (usize, bool) {
        self.problem.first_grid().map_or((1, false), |grid| (grid.axes.len(), grid.reversed))
    }
}
