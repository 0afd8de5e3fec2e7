//! How operations cross memory: in whole sweeps, or a tile at a time.

pub(crate) mod cells;
#[cfg(feature = "mpi")]
pub(crate) mod ranks;
pub(crate) mod simd;
pub(crate) mod sweep;
#[cfg(feature = "rayon")]
pub(crate) mod threads;
pub(crate) mod tiled;
