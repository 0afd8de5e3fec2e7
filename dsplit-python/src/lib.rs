//! The native part of the Python package. `python/dsplit/_native.pyi` documents it, and only that package calls it.

mod arrays;
mod callbacks;
mod grid;
mod run;

use dsplit_dynamic::method::Method;
use dsplit_dynamic::status::{Failure, Status, caught};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    dsplit,
    StepError,
    PyRuntimeError,
    "A run could not go on: its steps became too short, or its state is no longer finite."
);

fn exception(Failure(status, message): Failure) -> PyErr {
    match status {
        Status::Argument | Status::Scheme => PyValueError::new_err(message),
        Status::Step | Status::NotFinite | Status::Lost => StepError::new_err(message),
        Status::Memory => PyMemoryError::new_err(message),
        Status::File => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// The order of a scheme, and whether it has an estimate of its error.
#[pyfunction]
fn scheme_facts(py: Python<'_>, name: &str) -> PyResult<(u32, bool)> {
    let facts = || {
        Ok(match Method::find(name)? {
            Method::Scheme(scheme) => (scheme.order(), scheme.is_adaptive()),
            Method::Rkl1 => (1, false),
            Method::Rkl2 => (2, false),
            Method::Rkc2 => (2, true),
        })
    };
    py.detach(|| caught(facts)).map_err(exception)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{StepError, arrays::first_not_finite, run::Run, scheme_facts};
}
