//! A run, whose long calls release the GIL.

use crate::arrays::{Flat, into_arrays};
use crate::callbacks::{Caller, trace_loss};
use crate::exception;
use crate::grid::{Description, Held};
use dsplit::Tolerance;
use dsplit_dynamic::arrays::Table;
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::engine::{File, Options, Pace};
use dsplit_dynamic::gradient::Losses;
use dsplit_dynamic::method::Method;
use dsplit_dynamic::problem::Rhs;
use dsplit_dynamic::run;
use dsplit_dynamic::status::{Outcome, caught};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::ffi::c_int;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

/// The first that is given of a step, a Courant number and the tolerances counts.
#[derive(FromPyObject)]
struct Steps {
    step: Option<f64>,
    cfl: Option<f64>,
    rtol: f64,
    atol: f64,
    bounds: [Option<f64>; 3],
    backup: Option<bool>,
}

impl Steps {
    fn options(&self) -> Options {
        let adaptive = Pace::Adaptive(Tolerance { relative: self.rtol, absolute: self.atol });
        let pace = self.step.map(Pace::Fixed).or(self.cfl.map(Pace::Cfl)).unwrap_or(adaptive);
        Options { pace: Some(pace), bounds: self.bounds, backup: self.backup, ..Options::default() }
    }
}

/// The run is dropped before what it points to.
struct Inner {
    run: run::Run,
    held: Held,
}

// SAFETY: all the clones of each `Rc` in a run are its own, and so move with it. Its pointers are to arrays that it keeps alive.
unsafe impl Send for Inner {}

#[pyclass(frozen, module = "dsplit._native")]
pub struct Run {
    inner: Mutex<Inner>,
    caller: Arc<Caller>,
}

impl Run {
    fn lock(&self) -> PyResult<MutexGuard<'_, Inner>> {
        match self.inner.try_lock() {
            Ok(inner) => Ok(inner),
            Err(TryLockError::Poisoned(inner)) => Ok(inner.into_inner()),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err(
                "the integrator is in another call: a callback or a second thread must leave it alone",
            )),
        }
    }

    /// Makes a call without the GIL. An exception from a callback takes the place of its outcome.
    fn call<T: Send>(
        &self,
        callbacks: Bound<'_, PyAny>,
        body: impl FnOnce(&mut run::Run) -> Outcome<T> + Send,
    ) -> PyResult<T> {
        let (py, mut guard) = (callbacks.py(), self.lock()?);
        let inner = &mut *guard;
        self.caller.begin(callbacks.unbind());
        let outcome = py.detach(move || {
            let inner = inner;
            caught(|| body(&mut inner.run))
        });
        self.caller.end().map_or(outcome.map_err(exception), Err)
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        scheme: &str,
        x: Flat<'_>,
        grid: Option<Description<'_>>,
        threads: usize,
    ) -> PyResult<Self> {
        let block = x.block()?;
        let caller = Caller::new(x.unbind(), block);
        let (rhs, held) = match grid {
            Some(grid) => {
                // SAFETY: the package has compiled these kernels, and keeps them with the run, as the run keeps the `Held`.
                let (grid, held) = unsafe { grid.into_grid(&caller) }?;
                (Rhs::Grid(Box::new(grid)), held)
            }
            None if block.bytes == 4 => (Rhs::Float(caller.clone().function()), Held::default()),
            None => (Rhs::Double(caller.clone().function()), Held::default()),
        };
        let mut run = run::Run::new(caught(|| Method::find(scheme)).map_err(exception)?);
        let problem = run.problem();
        (problem.equation.rhs, problem.state) = (rhs, Some(block));
        problem.set_threads(threads).map_err(exception)?;
        Ok(Self { inner: Mutex::new(Inner { run, held }), caller })
    }

    fn advance(
        &self,
        callbacks: Bound<'_, PyAny>,
        end: f64,
        steps: Steps,
        directions: Vec<c_int>,
    ) -> PyResult<Option<usize>> {
        self.call(callbacks, |run| {
            let event = |(number, direction)| self.caller.clone().event(number, direction);
            let events = directions.into_iter().enumerate().map(event).collect();
            run.options =
                Options { events, poll: Some(self.caller.clone().poll()), ..steps.options() };
            run.serve(Some(end)).map(|_| run.stopped.get())
        })
    }

    fn step(&self, callbacks: Bound<'_, PyAny>, end: f64, steps: Steps) -> PyResult<()> {
        self.call(callbacks, |run| {
            run.options = Options { poll: Some(Rc::new(|_, _| true)), ..steps.options() };
            run.serve(Some(end)).map(drop)
        })
    }

    fn plan(&self, callbacks: Bound<'_, PyAny>, steps: Steps) -> PyResult<String> {
        self.call(callbacks, |run| {
            run.options = steps.options();
            Ok(run.serve(None)?.map(|plan| plan.to_string()).unwrap_or_default())
        })
    }

    fn set_transposes(&self, addresses: Vec<usize>) -> PyResult<()> {
        // SAFETY: the package has compiled them from the grid's own kernels, and keeps them with the run.
        self.lock().map(|inner| unsafe { inner.held.set_transposes(addresses) })
    }

    fn gradient<'py>(
        &self,
        callbacks: Bound<'py, PyAny>,
        end: f64,
        steps: Steps,
        snapshots: usize,
        losses: (bool, Vec<f64>, bool),
    ) -> PyResult<(f64, Vec<Vec<Bound<'py, PyAny>>>)> {
        let (py, (of_last, times, of_trace)) = (callbacks.py(), losses);
        let found = self.call(callbacks, |run| {
            let caller = &self.caller;
            let losses = Losses {
                last: of_last.then(|| caller.clone().loss("loss")),
                at: (!times.is_empty()).then(|| caller.clone().loss("loss_at")),
                times,
                trace: of_trace
                    .then(|| Callback(trace_loss as _, Arc::as_ptr(caller).cast_mut().cast())),
            };
            run.options = Options { losses, poll: Some(caller.clone().poll()), ..steps.options() };
            run.gradient(Some(end), snapshots)
        })?;
        let found = found.ok_or_else(|| PyRuntimeError::new_err("no gradient has been found"))?;
        Ok((found.loss, found.tables.map(|table| into_arrays(py, table)).into()))
    }

    fn checkpoint(&self, callbacks: Bound<'_, PyAny>, path: &str, writes: bool) -> PyResult<()> {
        self.call(callbacks, |run| {
            run.file(if writes { File::Checkpoint } else { File::Resume }, path)
        })
    }

    fn restart(&self, time: f64) -> PyResult<()> {
        let afresh = |run: &mut run::Run| {
            run.problem();
            run.ledger.start_afresh();
            run.ledger.set_time(time);
            Ok(())
        };
        let mut inner = self.lock()?;
        caught(|| inner.run.call(afresh)).map_err(exception)
    }

    fn trace<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let [times, cells, _] = self.lock()?.run.trace(false);
        Ok(into_arrays(py, Table::Double(vec![times, cells])))
    }

    fn time(&self) -> PyResult<f64> {
        Ok(self.lock()?.run.ledger.time())
    }

    fn counts(&self) -> PyResult<(u64, u64, u64)> {
        let stats = self.lock()?.run.ledger.stats();
        Ok((stats.steps, stats.rejected, stats.evaluations))
    }

    fn is_lost(&self) -> PyResult<bool> {
        Ok(self.lock()?.run.ledger.is_lost())
    }
}
