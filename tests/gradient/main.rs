//! Gradients, against dual numbers that go through the forward steps. It runs only by name, and in CI with `--release` too.

mod case;
mod features;
#[path = "../../examples/wave/heap.rs"]
mod heap;
mod physics;
mod simulations;
#[allow(unused, reason = "the tests in `runtime` use the rest")]
#[path = "../support/common.rs"]
mod support;
#[path = "../support/sharing.rs"]
mod threading;
mod whole;
