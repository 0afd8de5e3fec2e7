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
//!
//! `order.rs` may reorder the axes, so that rows are long. `fitting.rs` then cuts the grid up.
//!
//! | Piece | Is | Why |
//! |---|---|---|
//! | segment | the tasks of one pass over memory, usually all | registers wait in whole arrays where a whole step's halo would be too wide |
//! | part | a box of a rank's cells, which one group of threads does | its halo is saved or received before any part is overwritten |
//! | brick | a range of the second axis, or of a few long rows; bricks overlap by `evaluations * radius` cells | it fits the cache |
//! | block | the planes that a wavefront crosses at once | each task runs a few planes behind the one before, so a register is a short ring, and nothing is computed twice |
//! | chunk | in three dimensions, rows of a block, skewed in the same way | it fits the level 2 cache, and the threads of a group share the chunks out as a pipeline |
//!
//! A reduction or a global operation ends a segment with a *pause*. The engine then returns to its caller, which does the global work and resumes the engine. A region is one more kernel on some boxes, and its
//! extra fields are more rows of each register.
//!
//! A ring pays for its copies only where several evaluations share them. So in a segment of one evaluation, `placements.rs` leaves each buffer in its array if the array has a row for each field,
//! and only the rim goes through a ring. The engine's own arrays are stored by field for that reason.
//!
//! Kicks and drifts are tasks that each write one set of a buffer's fields. Each is the midpoint rule in the set's own cell, which keeps damping at order 2 and costs nothing without damping.
//! Sources and layers go half before a flow and half after it. Where a step ends with the flow that starts the next, the two flows share one loop.
//!
//! A reverse step is a program like any other, with one more task: a transposed evaluation. The engine gives its caller the rings around a block, and knows no more of it.
//!
//! `cost.rs` is the model that chooses segments, parts and groups. Ranks work out their messages from a list of all their boxes.
//!
//! A kernel may itself call rayon, which can then start one thread's share of a pipeline on top of another's. So no share may wait for long. A share that cannot go
//! on returns, and is started again when the others have returned too.
//!
//! A ring holds each field in rows of its own. A kernel's cells are gathered from them by value, so the kernel sees cells and the
//! optimiser sees unit strides. A row kernel is given the rows themselves.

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

mod transposition;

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

pub use boxes::{Block, around, meet, share_start, wrap};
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
pub use transposition::{Operand, Transposition};
