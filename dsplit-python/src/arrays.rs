//! NumPy's arrays as blocks, and blocks as NumPy's arrays. Nothing here copies one.

use crate::exception;
use dsplit_dynamic::arrays::{Block, Number, Table};
use numpy::ndarray::ArrayView1;
use numpy::prelude::*;
use numpy::{Element, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::any::Any;
use std::sync::Arc;

/// An array of one axis, in either precision.
#[derive(FromPyObject)]
pub enum Flat<'py> {
    Double(Bound<'py, PyArray1<f64>>),
    Float(Bound<'py, PyArray1<f32>>),
}

/// The numbers of an array, which stay where they are for as long as it lives.
pub fn block_of<N: Element>(array: &Bound<'_, PyArray1<N>>) -> PyResult<Block> {
    if !array.is_c_contiguous() {
        return Err(PyValueError::new_err("the array is not contiguous"));
    }
    Block::new(array.data(), array.len()).map_err(exception)
}

impl Flat<'_> {
    pub fn block(&self) -> PyResult<Block> {
        match self {
            Self::Double(array) => block_of(array),
            Self::Float(array) => block_of(array),
        }
    }

    pub fn unbind(self) -> Py<PyAny> {
        match self {
            Self::Double(array) => array.into_any().unbind(),
            Self::Float(array) => array.into_any().unbind(),
        }
    }
}

/// The base of a view of a register. A callback may keep the view for longer than the run keeps the register.
#[pyclass(frozen)]
pub struct Owner(#[expect(dead_code, reason = "it is only held")] pub Arc<dyn Any + Send + Sync>);

/// # Safety
///
/// The block must hold numbers `N`, for as long as `base` lives.
unsafe fn view_of<'py, N: Element>(
    block: Block,
    base: Bound<'py, PyAny>,
    writeable: bool,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: the block has so many numbers, and the array holds on to the base that keeps them.
    let array = unsafe {
        PyArray1::<N>::borrow_from_array(
            &ArrayView1::from_shape_ptr(block.count, block.start.cast()),
            base,
        )
    };
    if !writeable {
        array.try_readwrite()?.make_nonwriteable();
    }
    Ok(array.into_any())
}

/// # Safety
///
/// The block must hold its numbers for as long as `base` lives.
pub unsafe fn view<'py>(
    block: Block,
    base: Bound<'py, PyAny>,
    writeable: bool,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: the size of a number says which type it is.
    unsafe {
        match block.bytes {
            4 => view_of::<f32>(block, base, writeable),
            _ => view_of::<f64>(block, base, writeable),
        }
    }
}

/// Hands a table's blocks over to NumPy.
pub fn into_arrays(py: Python<'_>, table: Table) -> Vec<Bound<'_, PyAny>> {
    fn each<N: Element>(py: Python<'_>, blocks: Vec<Vec<N>>) -> Vec<Bound<'_, PyAny>> {
        blocks.into_iter().map(|numbers| numbers.into_pyarray(py).into_any()).collect()
    }
    match table {
        Table::Float(blocks) => each(py, blocks),
        Table::Double(blocks) => each(py, blocks),
    }
}

fn search<N: Number + Element>(array: &Bound<'_, PyArray1<N>>) -> PyResult<Option<usize>> {
    // A sum over a run vectorises, where a search would not. A finite number times 0 is 0, and any other gives NaN.
    const LANES: usize = 16;
    const RUN: usize = 1024;
    let is_finite = |run: &[N]| {
        let (mut sums, (whole, rest)) = ([N::zero(); LANES], run.as_chunks::<LANES>());
        for numbers in whole {
            sums = std::array::from_fn(|k| sums[k] + numbers[k] * N::zero());
        }
        sums.iter().chain(rest).all(|&x| f64::is_finite(x.into()))
    };
    let borrowed = array.try_readonly()?;
    let numbers = borrowed.as_slice()?;
    let first = numbers.chunks(RUN).position(|run| !is_finite(run));
    Ok(first
        .and_then(|run| (run * RUN..numbers.len()).find(|&k| !f64::is_finite(numbers[k].into()))))
}

/// NumPy's own test would make an array an eighth as large as the state.
#[pyfunction]
pub fn first_not_finite(array: Flat<'_>) -> PyResult<Option<usize>> {
    match &array {
        Flat::Double(array) => search(array),
        Flat::Float(array) => search(array),
    }
}
