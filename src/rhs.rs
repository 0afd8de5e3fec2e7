//! The forms that a right-hand side `f(t, x)` can take.
//!
//! | Form | Gives | States held by a two-register scheme |
//! |---|---|---|
//! | [`returning`] | the derivative, by value | 2, and the value |
//! | [`filling`] | the derivative, into a buffer | 3 |
//! | [`accumulating`] | `y = beta*y + alpha*f(t, x)` | 2 |
//! | [`pointwise`] | component `i`, from the whole state | 2 |
//! | [`driven`] | the derivative, by value, from an input that the integrator keeps | 2, and the value |
//! | [`stencil`] | cell `i`, from its neighbours | 1 |
//! | `grid` | the same in two or three dimensions | about 1 |
//! | `Simulation` | the same with coefficients, passes, sources and limiters | about 1 |
//! | `ensemble` | one of many small systems | 1 |
//!
//! The first five have a `try_` form, whose error ends the run as [`ErrorKind::Rhs`](crate::ErrorKind::Rhs). [`hooked`]
//! adds a hook after each stage to any of them, and [`compact`] keeps the code small. [`with_wave_speed`] and [`with_radius`] say how
//! fast it changes, and `split` joins several that each have a scheme of their own, or are a `flow` that you solve.

pub use crate::form::accumulating::{Accumulating, accumulating, try_accumulating};
pub use crate::form::driven::{Driven, TryDriven, driven, try_driven};
pub use crate::form::filling::{Filling, filling, try_filling};
#[cfg(feature = "alloc")]
pub use crate::form::local::{
    simulation::{Draft, Simulation},
    site::{Reach, Site},
    window::{Window, Window2, Window3},
};
#[cfg(feature = "rayon")]
pub use crate::form::pointwise::{ParallelPointwise, parallel_pointwise};
pub use crate::form::pointwise::{Pointwise, pointwise, try_pointwise};
pub use crate::form::returning::{Returning, returning, try_returning};
#[cfg(feature = "alloc")]
pub use crate::integrator::split::{
    Split,
    flow::{Flow, flow, try_flow},
    part::{Part, part},
    split,
};
pub use crate::traversal::System;
pub use crate::traversal::compact::{Compact, compact};
pub use crate::traversal::hooked::{Hooked, hooked};
#[cfg(feature = "mpi")]
pub use crate::traversal::mpi::{
    Distributed,
    all::AllRanks,
    blocks::{block_of, share_of},
    job::with_mpi,
};
pub use crate::traversal::step_limits::{WithRadius, WithWaveSpeed, with_radius, with_wave_speed};
#[cfg(feature = "rayon")]
pub use crate::traversal::threads::Parallel;
pub use crate::traversal::tiled::Tiled;
pub use crate::traversal::tiled::forms::{Stencil, stencil};
#[cfg(feature = "alloc")]
pub use crate::traversal::tiled::{
    effort::Effort,
    forms::{Ensemble, Grid, ensemble, grid},
    kicks::Drifting,
    memory::{ByField, WithExtra},
    rowwise::{Results, Row, RowDraft, RowDrifting},
    trace::Trace,
};

use crate::scalar::{Element, Time};
use crate::state::Vector;
#[cfg(feature = "alloc")]
use crate::traversal::{HasCoefficients, tiled::trace::HasTrace};
use crate::traversal::{HasInput, HasWaves, Traverse};
#[cfg(feature = "alloc")]
use core::convert::Infallible;

/// A right-hand side, made by one of the functions of this module. Name one as `impl Rhs<Time = f64, ..>`, or a simulation as `impl Pde<Cell>`.
///
/// Its components are [`Element`]s of its time. That holds for every form but a [`Simulation`] whose numbers are
/// neither `f32` nor `f64`, as its clock is always an `f64`. Name that one, or one that is generic in its numbers, as a [`System`].
pub trait Rhs:
    Traverse<
        Clock = <Self as Rhs>::Time,
        Argument = <Self as Rhs>::Vector,
        Failure = <Self as Rhs>::Error,
    >
{
    /// The type of `t`.
    type Time: Time;
    /// The type of `x`.
    type Vector: Vector<Element: Element<<Self as Rhs>::Time>> + ?Sized;
    /// What it can fail with.
    type Error;
}

#[diagnostic::do_not_recommend]
impl<F: Traverse<Argument: Vector<Element: Element<F::Clock>>>> Rhs for F {
    type Time = F::Clock;
    type Vector = F::Argument;
    type Error = F::Failure;
}

/// A right-hand side that holds an input: [`driven`], a simulation, or a wrapper around either.
pub trait Input: Rhs + HasInput<Held = <Self as Input>::Value> {
    /// The type of the input.
    type Value;
}

impl<F: Rhs + HasInput> Input for F {
    type Value = F::Held;
}

/// A right-hand side that holds coefficients: a simulation, or a wrapper around one.
#[cfg(feature = "alloc")]
pub trait Coefficients: Rhs + HasCoefficients<Kept = <Self as Coefficients>::Value> {
    /// The type of one cell's.
    type Value;
}

#[cfg(feature = "alloc")]
impl<F: Rhs + HasCoefficients> Coefficients for F {
    type Value = F::Kept;
}

/// A right-hand side that knows its fastest wave, as [`pace::cfl`](crate::pace::cfl) needs: a
/// simulation with a [`wave_speed`](Tiled::wave_speed), or any form [`with_wave_speed`].
pub trait Waves: Rhs + HasWaves {
    /// The largest wave speed in the state that was last stepped to or from, and in its first ghost cells.
    fn fastest(&self) -> f64 {
        self.status().speeds.now
    }
}

impl<F: Rhs + HasWaves> Waves for F {}

/// A right-hand side that keeps a [`Trace`]: a simulation, or a hook around one.
#[cfg(feature = "alloc")]
pub trait Traced: Rhs + HasTrace<Recorded = <Self as Traced>::Cell> {
    /// The type of a cell.
    type Cell;
}

#[cfg(feature = "alloc")]
impl<F: Rhs + HasTrace> Traced for F {
    type Cell = F::Recorded;
}

/// A [`Simulation`] of cells `E`, or a [`split`] whose first part is one, as a function returns it: `impl Pde<[f64; 2]>`.
///
/// The caller can use only what that type names. This trait gives it the steps, the files and the trace. Add `+ Waves` for
/// [`pace::cfl`](crate::pace::cfl), `+ Input<Value = ..>` for `input_mut`, and `+ Coefficients<Value = ..>` for `coefficients_mut`.
///
/// ```
/// use dsplit::rhs::{Pde, Reach, Simulation, Waves};
/// use dsplit::{Integrator, pace, schemes::ShuOsher3};
///
/// fn advection(cells: usize, speed: f64) -> impl Pde<f64> + Waves {
///     Simulation::<f64>::on([cells])
///         .derivative(Reach::<1, 0>, move |s| speed * (s.cell([-1]) - s.cell([0])))
///         .wave_speed(move |_| speed)
///         .totals(|s| [s.cell([0])])
/// }
///
/// let mut run = Integrator::new(ShuOsher3, advection(4, 2.0), 0.0, vec![1.0, 0.0, 0.0, 2.0]);
/// run.drive(5.0, pace::cfl(0.8), ())?;
/// assert!(run.trace().total(0).all(|mass| (mass - 3.0).abs() < 1e-13));
/// # Ok::<(), dsplit::Error>(())
/// ```
#[cfg(feature = "alloc")]
pub trait Pde<E>: Rhs<Time = f64, Vector = [E], Error = Infallible> + Traced<Cell = E> {}

#[cfg(feature = "alloc")]
impl<E, F: Rhs<Time = f64, Vector = [E], Error = Infallible> + Traced<Cell = E>> Pde<E> for F {}
