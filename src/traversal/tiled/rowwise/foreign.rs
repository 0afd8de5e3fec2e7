//! Row kernels on arrays that another language owns.

#![allow(missing_docs, unsafe_code)]

use super::super::memory::Layout;
use super::kernels::Rows;
use crate::form::local::kernels::Halt;
use crate::program::{Off, On};
use crate::scalar::Real;
use crate::state::padded::Arrays;
use crate::traversal::threads::{Alone, Parallel, Team, Threading, Threads};
use crate::traversal::tiled::{Settings, Tiled};
use alloc::sync::Arc;
use core::panic::AssertUnwindSafe;
use dsplit_tiles::{Array, Span};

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

    fn extended(x: &Arrays<N>) -> usize {
        x.geometry.extras
    }

    fn lengths(x: &Arrays<N>) -> [usize; 2] {
        [x.geometry.shape.iter().product::<usize>() * x.geometry.fields; 2]
    }

    fn cell(x: &Arrays<N>, i: usize) -> N {
        // SAFETY: `number` gives an address in the arrays, which nothing writes while they are borrowed.
        unsafe { x.number(i).read() }
    }

    fn set(x: &mut Arrays<N>, i: usize, _: usize, value: N) {
        // SAFETY: `number` gives an address in the arrays, which are borrowed exclusively.
        unsafe { x.number(i).write(value) }
    }

    fn spans(x: &mut Arrays<N>) -> impl AsRef<[Span<'_>]> {
        let spans: &[Span<'_>] = &x.spans;
        spans
    }

    fn array<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::of(&spans[..spans.len() - 1], fields, size_of::<N>())
    }

    fn extras<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::new(spans[spans.len() - 1], fields, size_of::<N>())
    }
}

type Held<N, L, V, K> = Rows<'static, N, 3, (), (), L, V, K>;

/// A simulation on the engine's three axes, whose type says only whether it has kicks and drifts.
pub type Plain<N, K> = Tiled<Held<N, Off, Off, K>>;

/// Takes a simulation back to that type, so that what is added to it can be chosen at run time.
pub fn plain<N: Real, L, V, K, Layout>(
    f: Tiled<Held<N, L, V, K>, Alone, Alone, Layout>,
) -> Plain<N, K> {
    f.with(|_| ())
}

/// Says that the derivative does each stage's update, as [`Fused`](super::row::Fused) describes it. Its numbers must be `f32` or `f64`.
pub fn updating<N: Real>(f: Plain<N, Off>) -> Plain<N, Off> {
    f.with(|list| list.updates = true)
}

/// A simulation on lent arrays, with the ranks `R`.
pub type Adopted<N, L, K, R> = Tiled<Held<N, L, On, K>, Pooled, R, Padded>;

/// Puts a simulation that has so many `axes` on lent arrays. Its kernels must set all their results.
///
/// `L` must say whether it has a limiter or an operation.
pub fn adopt<N: Real, L, K, R>(
    (f, axes): (Plain<N, K>, usize),
    lent: Lent<N>,
    (team, ranks): (Option<Arc<dyn Team>>, R),
) -> Adopted<N, L, K, R> {
    let count = lent.coefficients.as_ref().map_or(0, |arrays| arrays.geometry.fields);
    let Tiled { mut domain, settings, .. } = f.with::<L, On, Padded>(|list| {
        list.set_coefficients(count);
        list.lent = Some(lent);
    });
    (domain.points.axes, domain.points.widths[1]) = (axes, count);
    Tiled::assemble(domain, Settings { pool: team.map(AssertUnwindSafe), ..settings }, ranks)
}
