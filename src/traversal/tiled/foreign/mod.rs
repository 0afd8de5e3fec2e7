//! Grids that are described at run time, on arrays that another language owns, with kernels that take a row each.
//!
//! This is what `dsplit-c` is built on. It changes together with that, and is not for other use.

#![allow(unsafe_code, missing_docs)]

mod arrays;
mod kernels;

use super::{Settings, Tiled};
use crate::form::accumulating::Accumulating;
use crate::form::local::boundary::{Boundary, Owned};
use crate::form::local::edge::{Ends, Side};
use crate::form::local::{Domain, Foreign, Kernels, Moment, Outline, Visitor};
use crate::program::Switch;
pub use crate::program::{Function, Off, On, Slope, Term, Weight};
use crate::scalar::{Element, Real};
pub use crate::traversal::HasWaves;
use crate::traversal::Traverse;
use crate::traversal::threads::{Alone, Parallel, Threading, Threads};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
pub use arrays::{Arrays, Geometry, Padded};
use core::marker::PhantomData;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
pub use kernels::{FARTHEST, FIELDS, Row, View};

/// `(t, alpha, x, beta, y)` sets `y = beta * y + alpha * f(t, x)`. The time is an `f64` in either precision, as that of a grid is.
type Accumulate<N> =
    Box<dyn FnMut(f64, N, &Arrays<N>, N, &mut Arrays<N>) -> Result<(), &'static str>>;
pub type Whole<N> = Accumulating<Accumulate<N>, f64, Arrays<N>, Result<(), &'static str>, N>;

pub fn whole<N>(accumulate: Accumulate<N>) -> Whole<N> {
    Accumulating(accumulate, PhantomData)
}

/// A kernel, which returns whether it has succeeded.
pub struct Kernel<N> {
    pub fields: usize,
    pub reach: [usize; 2],
    pub run: OnRow<N>,
}

type OnRow<N> = Box<dyn Fn(&Row<N>) -> bool + Sync>;

/// Gives a ghost from its time, its place and the cells inside, and returns whether it has succeeded.
pub type Ghost<N> = Box<dyn Fn(f64, [isize; 3], &[N], &mut [N]) -> bool + Send + Sync>;

/// One end of an axis.
pub enum End<N: 'static> {
    Rules(Boundary<f64, N, [isize; 3]>),
    /// It reads so many cells.
    Function(usize, Ghost<N>),
}

/// All that is said of a grid. Its axes are the engine's three, and `ends` has the problem's own.
pub struct Description<N: 'static> {
    pub geometry: Geometry,
    pub ends: Vec<[End<N>; 2]>,
    /// The last gives the derivative.
    pub passes: Vec<Kernel<N>>,
    pub limiter: Option<Kernel<N>>,
    pub wave_speed: Option<Kernel<N>>,
    pub coefficients: Option<Arrays<N>>,
}

/// A description, while it runs. `L` says whether it has a limiter.
pub struct Rows<N: 'static, L> {
    description: Description<N>,
    ends: Vec<Ends<'static, f64, N, [isize; 3]>>,
    /// Whether a kernel has failed, and whether a cell has been stored.
    failed: Arc<AtomicBool>,
    stored: AtomicBool,
    limited: PhantomData<fn() -> L>,
}

/// Marks a form that uses the threads of its pool, if it has one.
pub struct Pooled;

impl<Shared: Sync + ?Sized> Threading<Shared> for Pooled {
    const THREADS: Threads = <Parallel as Threading<Shared>>::THREADS;
    const NEEDS_POOL: bool = true;
}

/// The right-hand side of a description.
///
/// # Safety
///
/// A kernel must read no further than its row says, and give all its result. It may have [`FIELDS`] fields, and all may reach [`FARTHEST`]
/// cells together. The derivative and the limiter must have the fields of a cell, and the wave speed one and no reach. There must be one to three
/// `ends`, and a limiter exactly if `L` says so. The coefficients and every state must have this shape and padding, and each state these fields.
pub unsafe fn grid<N: Real + Element<N, Number = N>, L>(
    mut description: Description<N>,
    pool: Option<Arc<rayon::ThreadPool>>,
) -> Tiled<Rows<N, L>, Pooled, Alone, Padded> {
    let (failed, stored, limited): (Arc<AtomicBool>, _, _) = Default::default();
    let (dimensions, ends) = (description.ends.len(), core::mem::take(&mut description.ends));
    let side = |end| match (end, failed.clone()) {
        (End::Rules(rules), _) => rules,
        (End::Function(depth, give), failed) => {
            let ghost = move |t, place, inside: &[N], ghost: &mut [N]| {
                if !failed.load(Relaxed)
                    && !give(t, kernels::index(dimensions, place), inside, ghost)
                {
                    failed.store(true, Relaxed);
                }
            };
            Boundary::of(Side::Owned(Owned::Closure(depth, Box::new(ghost))))
        }
    };
    let ends = ends.into_iter().map(|[low, high]| Ends::of(side(low), side(high))).collect();
    Tiled::assemble(
        Rows { description, ends, failed, stored, limited },
        Settings { pool: pool.map(core::panic::AssertUnwindSafe), ..Settings::default() },
        Alone,
    )
}

impl<N: Real + Element<N, Number = N>, L> Domain for Rows<N, L> {
    type Clock = f64;
    type Weight = N;
    type Cell = N;
    type Position = [isize; 3];

    fn shape(&self, _: usize) -> [usize; 3] {
        self.description.geometry.shape
    }

    fn ends(&self) -> &[Ends<'_, f64, N, [isize; 3]>] {
        &self.ends
    }

    fn set_ends(&mut self, _: usize, _: Ends<'static, f64, N, [isize; 3]>) -> bool {
        false
    }
}

// SAFETY: the promise made to `grid`.
unsafe impl<N: Real + Element<N, Number = N>, L: Switch> Kernels for Rows<N, L> {
    type Coefficient = N;
    type Limited = L;
    const OUTLINE: Outline = Outline {
        limiter: if L::ON { Some([0; 2]) } else { None },
        waves: true,
        watchful: true,
        ..Outline::BARE
    };

    #[inline(always)]
    fn foreign(&self) -> Option<&dyn Foreign<f64, N>> {
        Some(self)
    }

    fn derivative(&self, _: Moment<f64>, _: impl Visitor<N, N>) {}
}

impl<N: Real + Element<N, Number = N>, L> HasWaves for Tiled<Rows<N, L>, Pooled, Alone, Padded> where
    Self: Traverse
{
}
