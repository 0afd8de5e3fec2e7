//! Files of a run: snapshots for NumPy and ParaView, and checkpoints. None takes a copy of the state.
//!
//! | To | Call |
//! |---|---|
//! | keep a whole run, and go on from it | [`Integrator::write_checkpoint`](crate::Integrator::write_checkpoint), [`read_checkpoint`](crate::Integrator::read_checkpoint) |
//! | write a state for NumPy | [`Integrator::writer`](crate::Integrator::writer), then [`Writer::npy`] |
//! | write a film for ParaView | the same, then [`Writer::vtk`] |
//!
//! On MPI ranks, each writes its own cells to the one file, which must be on a file system that all share.

mod checkpoint;
mod error;
mod npy;
mod stream;
mod vtk;
mod writer;

pub use error::{Error, ErrorKind};
pub use vtk::Series;
pub use writer::Writer;
