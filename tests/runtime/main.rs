//! The runtime, through its public interface. One binary, as each would link on its own.

mod adaptive;
mod boundaries;
mod bounds;
mod catalogue;
mod cfl;
mod chosen;
mod clocks;
mod dense;
mod derived;
mod ends;
mod ensembles;
mod estimated;
mod events;
mod faces;
mod faults;
mod fixed_steps;
mod flows;
mod forms;
mod frames;
mod in_place;
mod kernels;
mod limiters;
mod macros;
mod own_arrays;
mod pairs;
mod parts;
mod plans;
mod preset;
mod processed;
mod promises;
mod regions;
mod remembered;
mod restarts;
mod reversible;
mod rounding;
mod solution;
mod split;
mod stabilised;
mod stencil;
#[allow(unused, reason = "the tests in `engine` use the rest")]
#[path = "../support/common.rs"]
mod support;
mod traces;
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod traps;
mod types;
mod watching;
