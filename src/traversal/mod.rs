//! How operations cross memory: in whole sweeps, or a tile at a time.

pub(crate) mod cells;
#[cfg(feature = "mpi")]
pub(crate) mod ranks;
pub(crate) mod simd;
pub(crate) mod sweep;
#[cfg(feature = "rayon")]
pub(crate) mod threads;
pub(crate) mod tiled;

/// Where part `k` starts, if `layers` are shared as evenly as possible among `parts`.
#[cfg(any(feature = "rayon", feature = "mpi"))]
fn boundary(layers: usize, parts: usize, k: usize) -> usize {
    k * (layers / parts) + k.min(layers % parts)
}
