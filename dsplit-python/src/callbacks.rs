//! Calls back into Python. Each is a method of the `Callbacks` that the present call has been given.

use crate::arrays::{Owner, block_of, view};
use dsplit_dynamic::arrays::{Block, Number, Shown};
use dsplit_dynamic::engine::Poll;
use dsplit_dynamic::events::Event;
use dsplit_dynamic::function::Function;
use dsplit_dynamic::gradient::Loss;
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a run goes on before it takes the GIL, to report its progress and to hear of Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);

#[derive(Default)]
struct Call {
    /// They are held only during a call, so that a closure which refers to its own run is no cycle.
    callbacks: Option<Py<PyAny>>,
    raised: Option<PyErr>,
    /// What a poll has raised. The other callbacks go on, as the step that follows must still be taken.
    stop: Option<PyErr>,
}

/// What all the callbacks of a run share.
pub struct Caller {
    /// The user's array, and its numbers.
    x: Py<PyAny>,
    block: Block,
    call: Mutex<Call>,
}

// SAFETY: the block is only an address and a length, in an array that is held here.
unsafe impl Send for Caller {}
// SAFETY: the block is only an address and a length, which never change.
unsafe impl Sync for Caller {}

fn copy_into(to: &mut [f64], from: &[f64]) -> PyResult<()> {
    if from.len() != to.len() {
        return Err(PyValueError::new_err("a callback's result has the wrong length"));
    }
    to.copy_from_slice(from);
    Ok(())
}

impl Caller {
    pub fn new(x: Py<PyAny>, block: Block) -> Arc<Self> {
        Arc::new(Self { x, block, call: Mutex::default() })
    }

    fn present(&self) -> MutexGuard<'_, Call> {
        self.call.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn begin(&self, callbacks: Py<PyAny>) {
        self.present().callbacks = Some(callbacks);
    }

    /// Gives the first exception of the call.
    pub fn end(&self) -> Option<PyErr> {
        let call = std::mem::take(&mut *self.present());
        call.raised.or(call.stop)
    }

    /// Runs `body` on the callbacks, unless one has raised an exception. Returns a status.
    fn attempt(&self, body: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<()>) -> c_int {
        Python::attach(|py| {
            let callbacks = match &*self.present() {
                Call { callbacks: Some(callbacks), raised: None, .. } => callbacks.bind(py).clone(),
                _ => return 1,
            };
            body(&callbacks)
                .map_or_else(|error| (self.present().raised.get_or_insert(error), 1).1, |()| 0)
        })
    }

    fn view<'py>(
        &self,
        py: Python<'py>,
        x: &dyn Shown,
        writeable: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let base = match x.owner() {
            Some(owner) => Bound::new(py, Owner(owner))?.into_any(),
            None => self.x.bind(py).clone(),
        };
        // SAFETY: every state of the run is one block of this size, which is its owner's or else the user's array.
        unsafe { view(Block { start: x.blocks()[0], ..self.block }, base, writeable) }
    }

    pub fn function<N: Number + Element>(self: Arc<Self>) -> Function<N> {
        Function::Accumulating(Rc::new(move |t, [alpha, beta], [x, y], count| {
            self.attempt(|callbacks| {
                let py = callbacks.py();
                let slope = callbacks
                    .call_method1(intern!(py, "derivative"), (t, self.view(py, x, false)?))?;
                let slope = block_of(slope.cast::<PyArray1<N>>()?).map(|block| (block, slope))?;
                let ((Block { start, count: found, .. }, _held), y) = (slope, y.blocks()[0]);
                if found != count {
                    return Err(PyValueError::new_err("the derivative has the wrong length"));
                }
                let k = start.cast::<N>();
                // SAFETY: both have `count` numbers. They are used through pointers, as f may have returned a view of `y`.
                unsafe {
                    if beta == N::zero() {
                        (0..count).for_each(|i| y.add(i).write(alpha * k.add(i).read()));
                    } else {
                        (0..count).for_each(|i| {
                            y.add(i).write(beta * y.add(i).read() + alpha * k.add(i).read())
                        });
                    }
                }
                Ok(())
            })
        }))
    }

    pub fn event(self: Arc<Self>, number: usize, direction: c_int) -> Event {
        let other = self.clone();
        let g = move |t: f64, x: &dyn Shown, value: &mut f64| {
            self.attempt(|callbacks| {
                let x = self.view(callbacks.py(), x, false)?;
                callbacks
                    .call_method1("measure", (number, t, x))?
                    .extract()
                    .map(|found| *value = found)
            })
        };
        let action = move |t: f64, x: &dyn Shown, stop: &mut c_int| {
            other.attempt(|callbacks| {
                let x = other.view(callbacks.py(), x, true)?;
                callbacks
                    .call_method1("act", (number, t, x))?
                    .is_truthy()
                    .map(|stops| *stop = stops.into())
            })
        };
        Event { g: Rc::new(g), direction, action: Some(Rc::new(action)) }
    }

    pub fn loss(self: Arc<Self>, method: &'static str) -> Loss {
        Rc::new(move |t, [x, slope], value| {
            self.attempt(|callbacks| {
                let (x, slope) =
                    (self.view(callbacks.py(), x, false)?, self.view(callbacks.py(), slope, true)?);
                callbacks.call_method1(method, (t, x, slope))?.extract().map(|found| *value = found)
            })
        })
    }

    pub fn poll(self: Arc<Self>) -> Poll {
        let (last, stops) = (Cell::new(Instant::now()), Cell::new(false));
        Rc::new(move |t, share| {
            if !stops.get() && last.get().elapsed() >= PATIENCE {
                self.attempt(|callbacks| {
                    if let Err(error) = callbacks.call_method1("poll", (t, share)) {
                        self.present().stop = Some(error);
                        stops.set(true);
                    }
                    Ok(())
                });
                last.set(Instant::now());
            }
            stops.get()
        })
    }
}

/// What the callback of one source is given back.
pub struct Signal {
    pub caller: Arc<Caller>,
    pub number: usize,
    pub fields: usize,
}

/// # Safety
///
/// `user` must be a [`Signal`], and there must be an amount for each of its fields.
pub unsafe extern "C" fn source(t: f64, amounts: *mut f64, user: *mut c_void) -> c_int {
    // SAFETY: this function requires a signal, and that many amounts.
    let (Signal { caller, number, .. }, amounts) = unsafe {
        let signal = &*user.cast::<Signal>();
        (signal, std::slice::from_raw_parts_mut(amounts, signal.fields))
    };
    caller.attempt(|callbacks| {
        let found = callbacks.call_method1(intern!(callbacks.py(), "source"), (number, t))?;
        copy_into(amounts, &found.extract::<Vec<f64>>()?)
    })
}

/// # Safety
///
/// `user` must be a [`Caller`], and the rest as `dsplit_trace_loss` has them.
pub unsafe extern "C" fn trace_loss(
    count: usize,
    times: *const f64,
    width: usize,
    cells: *const f64,
    slopes: *mut f64,
    value: *mut f64,
    user: *mut c_void,
) -> c_int {
    use std::slice::{from_raw_parts, from_raw_parts_mut};
    // SAFETY: this function requires a caller, a time for each entry, `width` cells and slopes for each, and room for the value.
    let (caller, given, slopes, value) = unsafe {
        let given = [from_raw_parts(times, count), from_raw_parts(cells, count * width)];
        (&*user.cast::<Caller>(), given, from_raw_parts_mut(slopes, count * width), &mut *value)
    };
    caller.attempt(|callbacks| {
        let [times, cells] = given.map(|numbers| numbers.to_pyarray(callbacks.py()));
        let (found, derivative): (f64, PyReadonlyArray1<'_, f64>) =
            callbacks.call_method1("trace_loss", (times, cells))?.extract()?;
        *value = found;
        copy_into(slopes, derivative.as_slice()?)
    })
}
