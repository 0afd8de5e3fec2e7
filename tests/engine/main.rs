//! The tile engine on every path: tiles, threads, fused steps and whole solvers, against itself and a plain reference.
//!
//! Its many kernels take long to compile, so it runs only by name: `cargo test --workspace --test engine`.

mod combinations;
mod fused;
mod grid;
mod nested;
mod parallel;
mod reference;
mod sharing;
mod simulation;
mod solvers;
#[allow(unused, reason = "the tests in `runtime` use the rest")]
#[path = "../support/common.rs"]
mod support;
#[path = "../support/sharing.rs"]
mod threading;
mod waves;
