//! Files of a run: snapshots for NumPy and ParaView, and checkpoints. None takes a copy of the state.
//!
//! | To | Call |
//! |---|---|
//! | keep a whole run, and go on from it | [`Integrator::write_checkpoint`](crate::Integrator::write_checkpoint), [`read_checkpoint`](crate::Integrator::read_checkpoint) |
//! | write a state for NumPy | [`Integrator::writer`](crate::Integrator::writer), then [`Writer::npy`] |
//! | write a film for ParaView | the same, then [`Writer::vtk`] |
//!
//! A file is written beside its place and then moved there, so a crash or a full disk leaves the old one or the new one.
//! On MPI ranks, each writes its own cells to the one file, which must be on a file system that all share.

mod checkpoint;
mod collection;
mod content;
mod error;
mod image;
mod npy;
mod replace;
mod series;
pub(crate) mod stream;
mod writer;

pub use content::{Content, Derived, Stored};
pub use error::{Error, ErrorKind};
pub use series::Series;
pub use writer::Writer;
