//! The runtime, through its public interface. One binary, as each would link on its own.

mod adaptive;
mod catalogue;
mod fixed_steps;
mod flows;
mod forms;
mod grid;
mod macros;
mod parallel;
mod stencil;
mod support;
mod types;
mod watching;
