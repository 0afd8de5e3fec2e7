//! The tiled traversal: every operation of a step on one tile, before the next tile.
//!
//! The state crosses memory once a step, and the other registers exist only inside a tile. A line, a
//! grid and an ensemble are all cases of the one engine, `dsplit-tiles`. This module gives it the kernels and the arithmetic.

pub(crate) mod forms;
#[cfg(not(feature = "alloc"))]
mod untiled;

#[cfg(feature = "alloc")]
mod additions;
#[cfg(feature = "alloc")]
mod arithmetic;
#[cfg(feature = "alloc")]
mod differences;
#[cfg(feature = "alloc")]
pub(crate) mod effort;
#[cfg(feature = "alloc")]
mod engine;
#[cfg(feature = "alloc")]
pub(crate) mod execution;
#[cfg(feature = "alloc")]
mod flows;
#[cfg(feature = "alloc")]
mod ghosts;
#[cfg(feature = "alloc")]
pub(crate) mod kernels;
#[cfg(feature = "alloc")]
pub(crate) mod kicks;
#[cfg(feature = "alloc")]
mod measures;
#[cfg(feature = "alloc")]
pub(crate) mod memory;
#[cfg(feature = "std")]
mod probe;
#[cfg(feature = "alloc")]
mod programs;
#[cfg(feature = "alloc")]
pub(crate) mod recording;
#[cfg(feature = "alloc")]
mod reduced;
#[cfg(feature = "alloc")]
pub(crate) mod rows;
#[cfg(feature = "alloc")]
pub(crate) mod rowwise;
#[cfg(feature = "alloc")]
mod sampling;
#[cfg(feature = "alloc")]
mod simulation;
#[cfg(feature = "alloc")]
pub(crate) mod trace;
#[cfg(feature = "alloc")]
pub(crate) mod transpose;
#[cfg(feature = "alloc")]
mod whole;
#[cfg(feature = "alloc")]
pub(crate) mod workspace;

use super::threads::Alone;
use crate::form::local::Domain;
use crate::simd::Simd;
use core::marker::PhantomData;

/// Marks a state that is one slice of whole cells.
#[derive(Clone, Copy, Debug)]
pub struct Cells;

/// What the user has set, besides the problem.
#[derive(Default)]
pub struct Settings {
    tile: Option<usize>,
    simd: Simd,
    /// Bytes of data cache at levels 1 and 2.
    #[cfg(feature = "alloc")]
    caches: Option<[usize; 2]>,
    /// An axis that was given a boundary, and is not there.
    #[cfg(feature = "alloc")]
    missing_axis: Option<usize>,
    /// Whether the coefficients have been changed since other processes were told.
    #[cfg(feature = "alloc")]
    changed: bool,
    /// Whether the kick takes a splitting's first flow.
    #[cfg(feature = "alloc")]
    kick_first: bool,
    #[cfg(feature = "alloc")]
    depth: Option<usize>,
    #[cfg(feature = "alloc")]
    division: Option<dsplit_tiles::Division>,
    /// A pool outlasts a panic in its work.
    #[cfg(feature = "rayon")]
    pool: Option<core::panic::AssertUnwindSafe<alloc::sync::Arc<dyn super::threads::Team>>>,
}

/// A right-hand side that runs a whole step on one cache-sized tile at a time.
///
/// Results are the same bit for bit whatever its tile size, instructions, threads and ranks.
/// `Threads` and `Ranks` record whether it has been spread over either, and `Layout` how its state lies.
pub struct Tiled<D: Domain, Threads = Alone, Ranks = Alone, Layout = Cells> {
    pub(crate) domain: D,
    pub(crate) settings: Settings,
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "ranks need an allocator"))]
    pub(crate) ranks: Ranks,
    #[cfg(feature = "alloc")]
    pub(crate) recording: recording::Recording<D::Clock, D::Weight>,
    #[cfg(feature = "alloc")]
    pub(crate) workspace: workspace::Workspace<D::Weight, D::Cell>,
    markers: PhantomData<(Threads, fn() -> Layout)>,
}

impl<D: Domain, Threads, Ranks, Layout> Tiled<D, Threads, Ranks, Layout> {
    fn assemble(domain: D, settings: Settings, ranks: Ranks) -> Self {
        Self {
            domain,
            settings,
            ranks,
            #[cfg(feature = "alloc")]
            recording: recording::Recording::new(),
            #[cfg(feature = "alloc")]
            workspace: workspace::Workspace::new(),
            markers: PhantomData,
        }
    }

    /// Overrides the tile size, which otherwise follows the cache: cells of a line or members of an
    /// ensemble, or entries along the axis on which a grid is cut, which is usually its second. Zero restores the default.
    #[must_use]
    pub fn tile(mut self, size: usize) -> Self {
        self.settings.tile = Some(size).filter(|&size| size > 0);
        self
    }

    /// Limits the vector instructions.
    #[must_use]
    pub fn simd(mut self, widest: Simd) -> Self {
        self.settings.simd = widest;
        self
    }
}

#[cfg(feature = "alloc")]
use crate::form::local::{boundary::Boundary, edge::Ends};

#[cfg(feature = "alloc")]
impl<D: Domain, Threads, Ranks, Layout> Tiled<D, Threads, Ranks, Layout> {
    /// Gives the two ends of one axis their rules.
    ///
    /// Beyond a corner, the rule of the earlier axis applies to cells that the later one has given.
    #[must_use]
    pub fn boundary(
        mut self,
        axis: usize,
        low: Boundary<D::Clock, D::Cell, D::Position>,
        high: Boundary<D::Clock, D::Cell, D::Position>,
    ) -> Self {
        if !self.domain.set_ends(axis, Ends::of(low, high)) {
            self.settings.missing_axis = Some(axis);
        }
        self
    }

    /// Does at most so many evaluations in one pass over memory. Zero restores the default, which a cost
    /// model chooses: a whole step, unless the halo would be wide beside a thread's or a rank's share.
    ///
    /// The halo is this many times the kernel's reach, and ranks exchange one for each pass. With less than
    /// a whole step, the scheme's other registers are held in full. [`effort`](crate::Integrator::effort) shows the outcome.
    #[must_use]
    pub fn depth(mut self, evaluations: usize) -> Self {
        self.settings.depth = Some(evaluations).filter(|&depth| depth > 0);
        self
    }

    /// Sizes tiles for so many bytes of data cache at levels 1 and 2, in place of the processor's own.
    ///
    /// Only x86 processors are asked for theirs. Any other is taken to have 32 KB and 512 KB.
    #[must_use]
    pub fn caches(mut self, first: usize, second: usize) -> Self {
        self.settings.caches = Some([first, second].map(|bytes| bytes.min(1 << 27)));
        self
    }

    /// For tests: cuts each of the three axes into so many parts, puts so many threads on each, and
    /// overlaps messages with work wherever there is an interior.
    #[doc(hidden)]
    #[must_use]
    pub fn divided(mut self, cuts: [usize; 3], members: usize) -> Self {
        self.settings.division = Some(dsplit_tiles::Division { cuts, groups: 1, members });
        self
    }
}

#[cfg(feature = "alloc")]
impl<D: Domain, Threads, Ranks> Tiled<D, Threads, Ranks> {
    /// Takes the state as [`Fields`](crate::Fields): one array for each field.
    pub fn by_field<A, const N: usize>(self) -> Tiled<D, Threads, Ranks, memory::ByField<A, N>> {
        use crate::scalar::Element;
        const { assert!(N == D::Cell::FIELDS, "the state must have one array for each field of a cell") };
        Tiled::assemble(self.domain, self.settings, self.ranks)
    }
}

#[cfg(feature = "rayon")]
impl<D: Domain, Ranks, Layout> Tiled<D, Alone, Ranks, Layout> {
    /// Shares the work among threads: those of the rayon pool in which the integrator is called, or else
    /// of the global one. With MPI, that must have been started with `Threading::Funneled` or more.
    pub fn parallel(self) -> Tiled<D, super::threads::Parallel, Ranks, Layout> {
        Tiled::assemble(self.domain, self.settings, self.ranks)
    }

    /// Shares the tiles among the threads of this pool, wherever the integrator is called.
    ///
    /// This is the way to give a pool to a form that is spread over ranks, which cannot leave the thread that calls MPI.
    pub fn parallel_in(
        mut self,
        pool: impl Into<alloc::sync::Arc<rayon::ThreadPool>>,
    ) -> Tiled<D, super::threads::Parallel, Ranks, Layout> {
        let pool: alloc::sync::Arc<rayon::ThreadPool> = pool.into();
        self.settings.pool = Some(core::panic::AssertUnwindSafe(pool));
        self.parallel()
    }
}

#[cfg(feature = "mpi")]
impl<D: Domain, Threads, Layout> Tiled<D, Threads, Alone, Layout> {
    /// Spreads the problem over MPI ranks, along its first axis.
    ///
    /// Each rank gives its integrator its own layers, in rank order: any number of them, or none
    /// (see [`share_of`](crate::rhs::share_of)). The shape, the kernel's indices and the edges are those
    /// of the whole problem. From here on every call is collective: all ranks make it, with the same
    /// arguments, and get the same result. A panic on one rank ends them all.
    pub fn across(
        self,
        communicator: &impl mpi::traits::Communicator,
    ) -> Tiled<D, Threads, super::mpi::Distributed<D::Cell>, Layout> {
        Tiled::assemble(
            self.domain,
            self.settings,
            super::mpi::Distributed::new(communicator, None),
        )
    }

    /// Spreads the grid over MPI ranks in blocks, which may be cut along every axis.
    ///
    /// This rank's state and coefficients are the cells of its `block`, in row-major order.
    /// [`block_of`](crate::rhs::block_of) gives even ones, but any will do that cover the grid once.
    /// They may be uneven or empty.
    pub fn across_blocks<const AXES: usize>(
        self,
        communicator: &impl mpi::traits::Communicator,
        block: [core::ops::Range<usize>; AXES],
    ) -> Tiled<D, Threads, super::mpi::Distributed<D::Cell>, Layout> {
        use crate::form::local::Position;
        const {
            assert!(
                AXES == D::Position::AXES.len(),
                "a block has one range for each axis of the grid"
            )
        };
        let mut all = [0..1, 0..1, 0..1];
        D::Position::AXES.iter().zip(block).for_each(|(&axis, range)| all[axis] = range);
        Tiled::assemble(
            self.domain,
            self.settings,
            super::mpi::Distributed::new(communicator, Some(all)),
        )
    }
}
