//! The tiled traversal: every operation of a step on one tile, before the next tile.
//!
//! The state crosses memory once a step, and the other registers exist only inside a tile. A
//! [`Domain`] knows its geometry and kernel, and sees the state as layers along its first axis.

#[cfg(feature = "alloc")]
mod engine;
#[cfg(feature = "alloc")]
mod lanes;
#[cfg(feature = "alloc")]
mod line;
#[cfg(feature = "alloc")]
mod plan;
#[cfg(feature = "alloc")]
pub(crate) mod raw;
#[cfg(feature = "alloc")]
pub(crate) mod slab;
#[cfg(feature = "alloc")]
pub(crate) mod team;
#[cfg(not(feature = "alloc"))]
mod untiled;
#[cfg(feature = "alloc")]
mod wavefront;

use crate::program::Pass;
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::{ErrorKind, Simd};

/// A problem whose cells couple only to their neighbours.
pub trait Domain {
    type Time: Time;
    type Cell: Element<Self::Time>;
    /// How many layers to either side an evaluation reads.
    const RADIUS: usize;
    /// Cells in a layer.
    fn layer(&self) -> usize {
        1
    }
    /// Whether the first axis wraps around.
    fn is_periodic(&self) -> bool;
    /// Checks the set-up against the cells in the whole state.
    fn check(&self, cells: usize) -> Result<(), ErrorKind>;
}

/// Runs on the calling thread, or in one process.
#[derive(Clone, Copy, Debug)]
pub struct Alone;

/// What the user may override.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    tile: Option<usize>,
    simd: Simd,
}

/// A right-hand side that runs a whole step on one cache-sized tile at a time.
///
/// Results are the same bit for bit whatever its tile size, instructions, threads and ranks.
/// `Threads` and `Ranks` record whether it has been spread over either.
pub struct Tiled<D: Domain, Threads = Alone, Ranks = Alone> {
    pub(crate) domain: D,
    tuning: Tuning,
    threads: core::marker::PhantomData<Threads>,
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "ranks need an allocator"))]
    ranks: Ranks,
    #[cfg(feature = "alloc")]
    workspace: engine::Workspace<D::Time, D::Cell>,
}

impl<D: Domain> Tiled<D> {
    pub(crate) fn new(domain: D) -> Self {
        Self {
            domain,
            tuning: Tuning::default(),
            threads: core::marker::PhantomData,
            ranks: Alone,
            #[cfg(feature = "alloc")]
            workspace: engine::Workspace::new(),
        }
    }
}

impl<D: Domain, Threads, Ranks> Tiled<D, Threads, Ranks> {
    /// Overrides the tile size, which otherwise follows the cache: cells of a stencil, entries
    /// along the second axis of a grid, or up to 64 members of an ensemble. Zero restores the default.
    #[must_use]
    pub fn tile(mut self, size: usize) -> Self {
        self.tuning.tile = Some(size).filter(|&size| size > 0);
        self
    }

    /// Limits the vector instructions.
    #[must_use]
    pub fn simd(mut self, widest: Simd) -> Self {
        self.tuning.simd = widest;
        self
    }
}

#[cfg(feature = "rayon")]
impl<D: Domain, Ranks> Tiled<D, Alone, Ranks> {
    /// Shares slabs along the first axis among threads. The threads are those of the rayon pool in
    /// which the integrator is called, or else of the global one.
    pub fn parallel(self) -> Tiled<D, super::threads::Parallel, Ranks> {
        let Self { domain, tuning, ranks, workspace, .. } = self;
        Tiled { domain, tuning, threads: core::marker::PhantomData, ranks, workspace }
    }
}

#[cfg(feature = "mpi")]
impl<D: Domain, Threads> Tiled<D, Threads> {
    /// Spreads the problem over MPI ranks, along its first axis.
    ///
    /// Each rank gives its integrator its own layers, in rank order: any number of them, or none
    /// (see [`share_of`](crate::rhs::share_of)). The shape, the kernel's indices and the edges are those
    /// of the whole problem. From here on every call is collective: all ranks make it, with the same
    /// arguments, and get the same result. An event's function must be the same on all ranks too.
    pub fn across(
        self,
        communicator: &impl mpi::traits::Communicator,
    ) -> Tiled<D, Threads, super::ranks::Distributed<D::Cell>> {
        let Self { domain, tuning, threads, workspace, .. } = self;
        Tiled {
            domain,
            tuning,
            threads,
            ranks: super::ranks::Distributed::new(communicator),
            workspace,
        }
    }
}

impl<D: Domain, Threads, Ranks> Sealed for Tiled<D, Threads, Ranks> {}

/// A pass along a line: `kernel(i, window)` for each cell of `dst`, where `src` is `W - 1` longer.
pub(crate) struct Windows<'a, E, K, const W: usize> {
    pub dst: &'a mut [E],
    pub src: &'a [E],
    pub kernel: K,
}

impl<E: Copy, K: Fn(usize, &[E; W]) -> E, const W: usize> Pass<E> for Windows<'_, E, K, W> {
    #[inline(always)]
    fn run(self, formula: impl Fn(E, E, E) -> E) {
        windows(self.dst, self.src, self.kernel, formula);
    }
}

#[inline(always)]
fn windows<E: Copy, const W: usize>(
    dst: &mut [E],
    src: &[E],
    kernel: impl Fn(usize, &[E; W]) -> E,
    formula: impl Fn(E, E, E) -> E,
) {
    let src = &src[..dst.len() + W - 1];
    for (i, (dst, window)) in dst.iter_mut().zip(src.array_windows()).enumerate() {
        *dst = formula(*dst, window[W / 2], kernel(i, window));
    }
}
