//! How operations cross memory: in whole sweeps, or a tile at a time.

pub(crate) mod cells;
pub(crate) mod simd;
pub(crate) mod sweep;
pub(crate) mod tiled;
