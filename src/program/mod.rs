//! A step as a straight line of calls on numbered registers. Register 0 is the state.

mod code;
mod facts;
mod interval;
mod operation;
mod sizes;
mod update;
pub(crate) mod weight;

pub use code::Function;
#[cfg(feature = "alloc")]
pub(crate) use code::Recorder;
pub(crate) use code::{Code, Derivative, DynProgram, Home, Last, LessDerivative, Mean, Program};
#[cfg(feature = "foreign")]
pub(crate) use facts::Calls;
pub(crate) use facts::{Chosen, Recurrence, Source};
pub use facts::{Erased, Estimate, Facts, Flows, Footprint, Reversal};
pub(crate) use interval::Interval;
pub(crate) use operation::TERMS;
pub use operation::{Registers, Slope, Stage, Sum, Term};
pub use sizes::Sizes;
#[cfg(feature = "alloc")]
pub(crate) use sizes::Unsized;
pub(crate) use sizes::{Array, Flag, Size, Switch};
pub use sizes::{Off, On};
pub use update::Update;
#[cfg(feature = "alloc")]
pub(crate) use update::updated;
pub use weight::Weight;
