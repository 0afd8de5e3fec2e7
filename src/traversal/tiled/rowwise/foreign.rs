//! Row kernels on arrays that another language owns.
//!
//! This is what `dsplit-c` is built on. It changes together with that, and is not for other use.

#![allow(missing_docs)]

use super::super::memory::Layout;
use super::kernels::Rows;
use super::{Results, Row, RowDraft};
use crate::form::accumulating::Accumulating;
pub use crate::form::local::kernels::{Extent, Halt};
use crate::program::Switch;
pub use crate::program::{Function, Off, On, Slope, Term, Weight};
use crate::scalar::Real;
pub use crate::state::padded::{Arrays, Geometry};
pub use crate::traversal::HasWaves;
use crate::traversal::threads::{Alone, Parallel, Threading, Threads};
use crate::traversal::tiled::{Settings, Tiled};
use alloc::{boxed::Box, sync::Arc};
use core::marker::PhantomData;
pub use dsplit_tiles::View;
use dsplit_tiles::{Array, Kernel, Span};

/// `(t, alpha, x, beta, y)` sets `y = beta * y + alpha * f(t, x)`. The time is an `f64` in either precision, as that of a grid is.
type Accumulate<N> =
    Box<dyn FnMut(f64, N, &Arrays<N>, N, &mut Arrays<N>) -> Result<(), &'static str>>;
pub type Whole<N> = Accumulating<Accumulate<N>, f64, Arrays<N>, Result<(), &'static str>, N>;

pub fn whole<N>(accumulate: Accumulate<N>) -> Whole<N> {
    Accumulating(accumulate, PhantomData)
}

/// What the other language has lent, besides the state. All its arrays have this padding.
pub struct Lent<N> {
    pub padding: [[usize; 2]; 3],
    pub coefficients: Option<Arrays<N>>,
    pub halt: Arc<Halt>,
}

/// Marks a form that uses the threads of its pool, if it has one.
pub struct Pooled;

impl<Shared: Sync + ?Sized> Threading<Shared> for Pooled {
    const THREADS: Threads = <Parallel as Threading<Shared>>::THREADS;
    const NEEDS_POOL: bool = true;
}

/// Marks one whose state is [`Arrays`].
pub struct Padded;

impl<N: Real> Layout<N, N> for Padded {
    type Vector = Arrays<N>;
    const PADDED: bool = true;

    fn lengths(x: &Arrays<N>) -> [usize; 2] {
        [x.geometry.shape.iter().product::<usize>() * x.geometry.fields; 2]
    }

    fn cell(_: &Arrays<N>, _: usize) -> N {
        unreachable!("it has no receivers")
    }

    fn set(_: &mut Arrays<N>, _: usize, _: usize, _: N) {
        unreachable!("no field is staggered")
    }

    fn spans(x: &mut Arrays<N>) -> impl AsRef<[Span<'_>]> {
        let spans: &[Span<'_>] = &x.spans;
        spans
    }

    fn array<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::of(spans, fields, size_of::<N>())
    }
}

/// The simulation of a draft on the engine's three axes, of which the problem has so many. Its kernels must set all their results.
///
/// The last three are the derivative, any limiter and any wave speed, each with its reach. There must be a limiter exactly if `L` says so.
pub fn grid<
    N: Real,
    L: Switch,
    K: Fn(&Row<'_, N, 3>, &mut Results<'_, N>) + Send + Sync + 'static,
>(
    (mut draft, axes): (RowDraft<'static, N, 3>, usize),
    (lent, pool): (Lent<N>, Option<Arc<rayon::ThreadPool>>),
    kernels: [Option<([usize; 2], K)>; 3],
) -> Tiled<Rows<'static, N, 3, (), (), L, On>, Pooled, Alone, Padded> {
    let (list, [derivative, limiter, speed]) = (&mut draft.list, kernels);
    let fields = list.widths[0];
    derivative
        .into_iter()
        .for_each(|(reach, kernel)| list.put_pass(true, Extent { fields, reach }, kernel));
    limiter
        .into_iter()
        .for_each(|(reach, kernel)| list.put_plain(Kernel::Limiter, reach, fields, kernel));
    speed.into_iter().for_each(|(_, kernel)| list.put_plain(Kernel::WaveSpeed, [0; 2], 1, kernel));
    list.set_coefficients(lent.coefficients.as_ref().map_or(0, |arrays| arrays.geometry.fields));
    list.lent = Some(lent);
    let mut domain = draft.finish().domain;
    domain.points.axes = axes;
    Tiled::assemble(
        domain,
        Settings { pool: pool.map(core::panic::AssertUnwindSafe), ..Settings::default() },
        Alone,
    )
}
