//! The tile engine of dsplit. Use it through that crate: this API is not stable.
//!
//! It does every operation of a step on one piece of a grid before it goes on to the next, so the state crosses
//! memory once and the other registers exist only in the cache. It knows neither the numbers nor the kernels.
//!
//! ```text
//! Problem + Program --cost--> Segment, Tiling, Parts --run--> calls to Kernels and Arithmetic, a block at a time
//! ```
//!
//! A line, a plane and a volume are all seen as three axes. A line is the last alone, and a plane is the first and the last.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "threads")]
extern crate std;

// A module imports only from those before it.
mod boxes;

mod problem;

mod order;

mod memory;

mod strips;

mod face;

mod host;

mod task;

mod program;

mod segment;

mod region;

mod decomposition;

mod placements;

mod tiling;

mod fitting;

mod parts;

mod cost;

mod halo;

#[cfg(feature = "threads")]
mod pipeline;

mod plan;

mod summary;

mod run;

pub use boxes::share_start;
pub use decomposition::Decomposition;
pub use face::{Face, GhostLine, Ghosts};
pub use host::{
    Alone, Arithmetic, Buffer, Kernel, Kernels, Ranks, Reduction, Speed, Storage, Threads, Way,
};
pub use memory::{Array, Line, Operands, Patch, Row, Span, Strip, View};
pub use order::Order;
pub use plan::Plan;
pub use problem::{Division, Edge, Options, Pass, Problem, Set, axes};
pub use program::{Addend, Pause, Program};
pub use run::{Counts, Host, NoRoom};
pub use strips::Strips;
pub use summary::Summary;
pub use task::Flow;
