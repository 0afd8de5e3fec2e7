//! The exact gradient of a run, in little memory. It needs the `gradient` feature.
//!
//! ```
//! use dsplit::rhs::{Reach, Simulation};
//! use dsplit::{Integrator, pace, schemes::CarpenterKennedy4};
//!
//! // A damped string. Its kernel sees dual numbers, and so has a transpose.
//! let string = Simulation::<[f64; 2]>::on([50])
//!     .coefficients(vec![1.0; 50])
//!     .differentiable(&[0.01])
//!     .derivative(Reach::<1, 1>, |s| {
//!         let ([u, v], drag) = (s.cell([0]), s.parameter(0));
//!         [v, s.coefficients([0]) * (s.cell([-1])[0] - 2.0 * u + s.cell([1])[0]) - drag * v]
//!     });
//! let mut run = Integrator::new(CarpenterKennedy4, string, 0.0, vec![[0.0, 1.0]; 50]);
//! let found = run
//!     .adjoint()
//!     .snapshots(10)
//!     .loss(|x, slope| {
//!         slope[7][1] = 1.0;
//!         x[7][1]
//!     })
//!     .gradient(20.0, pace::fixed(0.25))?;
//! // The velocity is `exp(-drag t)`.
//! assert!((found.parameters.scalars[0] + 20.0 * found.loss).abs() < 1e-9);
//! # Ok::<(), dsplit::Error>(())
//! ```
//!
//! [`Integrator::adjoint`](crate::Integrator::adjoint) takes a simulation, and [`adjoint_by`](crate::Integrator::adjoint_by) any right-hand side with a
//! transpose of your own. Both give an [`Adjoint`].

mod reverse;
mod schedule;
mod steps;
mod storage;

#[cfg(feature = "alloc")]
mod check;
mod closures;
mod plan;
mod run;
pub(crate) mod sweep;

#[cfg(feature = "std")]
mod dual;
#[cfg(feature = "std")]
mod given;
#[cfg(feature = "std")]
mod tiles;
mod whole;

mod adjoint;

pub use adjoint::Adjoint;
pub use plan::Plan;
pub use storage::Buffer;
#[cfg(feature = "std")]
pub use {
    dual::{Constant, Dual, DualDraft, DualDrifting, DualSite, Float, Lift, Lower, Number},
    given::{Kernel, Products},
    tiles::{Differentiable, Parameters},
};

/// A loss, and its derivatives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient<State, Parameters> {
    /// The loss.
    pub loss: f64,
    /// With respect to the first state, in its shape.
    pub state: State,
    /// With respect to all else.
    pub parameters: Parameters,
    /// The steps of the run.
    pub steps: u64,
    /// The steps that were taken forwards, with all repeats.
    pub forward_steps: u64,
}

/// How far a gradient has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time of the state that has just been reached, in either direction.
    pub time: f64,
    /// The steps so far, forwards and in reverse.
    pub done: u64,
    /// How many there will be in all, if the pace is fixed.
    pub total: Option<u64>,
}
