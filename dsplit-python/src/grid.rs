//! A grid, from the package's description of it.

use crate::arrays::Flat;
use crate::callbacks::{Caller, Signal, source};
use crate::exception;
use dsplit::Rule;
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::grid::{Axis, Edge, Grid, Kernel, OnRow, Role, field_count};
use dsplit_dynamic::row::Reads;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ffi::{c_int, c_void};
use std::sync::{Arc, OnceLock};

#[derive(FromPyObject)]
struct RowKernel {
    role: String,
    fields: c_int,
    reach: [c_int; 2],
    reads_own: bool,
    reads_time: bool,
    updates: bool,
    address: usize,
    differentiable: bool,
}

/// The name of a rule, and its numbers.
type NamedRule = (String, Vec<f64>);

#[derive(FromPyObject)]
pub struct Description<'py> {
    shape: Vec<usize>,
    fields: c_int,
    /// A rule for each field at each end, or none for a periodic axis.
    edges: Vec<Option<[Vec<NamedRule>; 2]>>,
    kernels: Vec<RowKernel>,
    kick_first: bool,
    coefficients: Vec<Flat<'py>>,
    scalars: Vec<f64>,
    /// How many of the scalars have a gradient.
    parameters: usize,
    sources: Vec<Vec<usize>>,
    receivers: Vec<Vec<usize>>,
}

/// A transpose, which is compiled only if a gradient is asked for. To add it to the grid then would start the trace anew.
struct Late {
    kernel: OnceLock<OnRow>,
    scalars: *mut c_void,
}

unsafe extern "C" fn run_late(row: *const c_void, user: *mut c_void) -> c_int {
    // SAFETY: this is only ever paired with a `Late`, whose kernel takes such a row and these scalars.
    unsafe {
        let Late { kernel, scalars } = &*user.cast::<Late>();
        kernel.get().map_or(1, |kernel| kernel(row, *scalars))
    }
}

/// What a grid points to. None of these lists changes its length.
#[derive(Default)]
pub struct Held {
    coefficients: Vec<Py<PyAny>>,
    scalars: Vec<f64>,
    signals: Vec<Signal>,
    transposes: Vec<Late>,
}

/// # Safety
///
/// It must be null, or the address of a row kernel that outlasts the run.
unsafe fn kernel_at(address: usize) -> Option<OnRow> {
    // SAFETY: a pointer to a function is its address, and null is none.
    unsafe {
        std::mem::transmute::<*const (), Option<OnRow>>(std::ptr::with_exposed_provenance(address))
    }
}

impl Held {
    /// # Safety
    ///
    /// These must be the transposes of the kernels that have one, in their order, and outlast the run.
    pub unsafe fn set_transposes(&self, addresses: Vec<usize>) {
        for (late, address) in self.transposes.iter().zip(addresses) {
            // SAFETY: this function requires the address of a row kernel.
            _ = unsafe { kernel_at(address) }.map(|kernel| late.kernel.set(kernel));
        }
    }
}

fn rule((name, numbers): &NamedRule) -> PyResult<Option<Rule>> {
    Ok(Some(match (&name[..], &numbers[..]) {
        ("even", []) => Rule::Even,
        ("odd", []) => Rule::Odd,
        ("extrapolate", &[degree]) => Rule::Extrapolate(degree as u8),
        ("dirichlet", &[value]) => Rule::Dirichlet(value),
        ("neumann", &[slope]) => Rule::Neumann(slope),
        ("robin", &[a, b, c]) => Rule::Robin(a, b, c),
        _ => return Err(PyValueError::new_err(format!("{name} is not a rule"))),
    }))
}

fn axis(cells: usize, ends: &Option<[Vec<NamedRule>; 2]>) -> PyResult<Axis> {
    let end =
        |rules: &Vec<NamedRule>| rules.iter().map(rule).collect::<PyResult<_>>().map(Edge::Rules);
    let edges = match ends {
        Some([low, high]) => [end(low)?, end(high)?],
        None => [Edge::Periodic, Edge::Periodic],
    };
    // A parameter goes on past a wall as its mirror image, whatever the fields do. So a speed stays positive.
    let coefficient_rules = [ends.as_ref().map(|_| Rule::Even); 2];
    Ok(Axis { cells, edges, coefficient_rules, ..Axis::default() })
}

impl Description<'_> {
    /// # Safety
    ///
    /// Each address must be that of a row kernel with these fields and this reach, and outlast the run. So must the `Held`.
    pub unsafe fn into_grid(self, caller: &Arc<Caller>) -> PyResult<(Grid, Held)> {
        let fields = field_count(self.fields).map_err(exception)?;
        let mut held = Held { scalars: self.scalars, ..Held::default() };
        let scalars = held.scalars.as_mut_ptr().cast();
        let blocks = self.coefficients.iter().map(Flat::block).collect::<PyResult<Vec<_>>>()?;
        let mut grid = Grid {
            axes: self
                .shape
                .iter()
                .zip(&self.edges)
                .map(|(&cells, ends)| axis(cells, ends))
                .collect::<PyResult<_>>()?,
            fields,
            apart: true,
            kick_first: self.kick_first,
            coefficients: (blocks, self.coefficients.len()),
            ..Grid::default()
        };
        held.coefficients = self.coefficients.into_iter().map(Flat::unbind).collect();
        let mut transposed = Vec::new();
        for own in &self.kernels {
            let role = match &own.role[..] {
                "pass" => Role::Pass(grid.passes().count()),
                "derivative" => Role::Derivative,
                "drift" => Role::Drift,
                "kick" => Role::Kick,
                "limiter" => Role::Limiter,
                "speed" => Role::Speed,
                other => return Err(PyValueError::new_err(format!("{other} is not a role"))),
            };
            // SAFETY: this function requires the address of a row kernel.
            let kernel =
                Kernel::new(own.fields, own.reach, unsafe { kernel_at(own.address) }, scalars);
            let reads = Reads { own: own.reads_own, time: own.reads_time };
            grid.put(role, Kernel { reads, updates: own.updates, ..kernel.map_err(exception)? });
            transposed.extend(own.differentiable.then_some(role));
        }
        held.transposes =
            transposed.iter().map(|_| Late { kernel: OnceLock::new(), scalars }).collect();
        for (role, late) in transposed.into_iter().zip(&held.transposes) {
            let callback = Callback(run_late as OnRow, std::ptr::from_ref(late).cast_mut().cast());
            grid.transposes.insert(role, (self.parameters, callback));
        }
        let place = |cell: &Vec<usize>| grid.spread(0, |axis, _| cell[axis]);
        let [sources, receivers] =
            [&self.sources, &self.receivers].map(|cells| Vec::from_iter(cells.iter().map(place)));
        held.signals = (0..sources.len())
            .map(|number| Signal { caller: caller.clone(), number, fields })
            .collect();
        let callback =
            |signal| Callback(source as _, std::ptr::from_ref::<Signal>(signal).cast_mut().cast());
        grid.sources = sources.into_iter().zip(held.signals.iter().map(callback)).collect();
        grid.receivers = receivers;
        Ok((grid, held))
    }
}
