//! The runtime, through its public interface. One binary, as each would link on its own.

mod catalogue;
mod fixed_steps;
mod forms;
mod macros;
mod stencil;
mod support;
