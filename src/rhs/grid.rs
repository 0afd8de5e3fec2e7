//! The form for two- and three-dimensional grids.

use super::edge::{Edge, Ends};
use crate::ErrorKind;
use crate::scalar::{Element, Time};
use crate::traversal::tiled::raw::Window;
use crate::traversal::tiled::{Domain, Tiled};

/// The right-hand side that [`grid`] makes.
pub type Grid<'a, K, T, E, const D: usize, const R: usize> = Tiled<Mesh<'a, K, T, E, D, R>>;
/// The neighbours of a cell within `R` cells along both axes.
pub type Window2<'a, E, const R: usize> = Window<'a, E, 2, R>;
/// The neighbours of a cell within `R` cells along all three axes.
pub type Window3<'a, E, const R: usize> = Window<'a, E, 3, R>;

pub struct Mesh<'a, K, T, E, const D: usize, const R: usize> {
    pub(crate) kernel: K,
    pub(crate) shape: [usize; D],
    pub(crate) faces: [Ends<'a, T, E, [isize; D]>; D],
}

/// `kernel(t, index, window)` gives the derivative of one cell of a grid of this `shape`.
///
/// The state is the cells in row-major order: the last axis is contiguous. A cell with several
/// fields is an array. The window's type declares the radius, and `window[[0, 0]]` is the cell itself.
/// As with [`stencil`](super::stencil), memory is about one state, and the kernel may be called more
/// than once for a cell. Mark a large kernel `#[inline(always)]`, or it may not be vectorised.
///
/// ```
/// use dsplit::rhs::{self, Window2};
/// use dsplit::{Edge, Integrator, schemes::CarpenterKennedy4};
///
/// let heat = rhs::grid([20, 30], Edge::Mirrored, |_t: f64, _index, w: Window2<f64, 1>| {
///     w[[-1, 0]] + w[[1, 0]] + w[[0, -1]] + w[[0, 1]] - 4.0 * w[[0, 0]]
/// });
/// let heat = heat.faces([[Edge::Fixed(1.0), Edge::Mirrored], [Edge::Periodic; 2]]);
/// Integrator::new(CarpenterKennedy4, heat, 0.0, vec![0.0; 600]).advance(10.0, 0.5)?;
/// # Ok::<(), dsplit::Error>(())
/// ```
pub fn grid<K, T: Time, E: Element<T>, const D: usize, const R: usize>(
    shape: [usize; D],
    edge: Edge<'_, T, E, [isize; D]>,
    kernel: K,
) -> Grid<'_, K, T, E, D, R>
where
    K: Fn(T, [usize; D], Window<'_, E, D, R>) -> E,
{
    const { assert!(D == 2 || D == 3, "a grid has two or three axes; use `rhs::stencil` for one") };
    Tiled::new(Mesh { kernel, shape, faces: [Ends([edge; 2]); D] })
}

impl<'a, K, T: Time, E: Element<T>, const D: usize, const R: usize, Threads, Ranks>
    Tiled<Mesh<'a, K, T, E, D, R>, Threads, Ranks>
{
    /// Gives each face its own rule: the low and the high one of each axis in turn.
    ///
    /// Beyond a corner, the rule of the earlier axis applies first.
    #[must_use]
    pub fn faces(mut self, faces: [[Edge<'a, T, E, [isize; D]>; 2]; D]) -> Self {
        self.domain.faces = faces.map(Ends);
        self
    }
}

impl<K, T: Time, E: Element<T>, const D: usize, const R: usize> Domain for Mesh<'_, K, T, E, D, R> {
    type Time = T;
    type Cell = E;
    const RADIUS: usize = R;

    fn layer(&self) -> usize {
        self.shape[1..].iter().fold(1, |cells, &length| cells.saturating_mul(length))
    }

    fn is_periodic(&self) -> bool {
        self.faces[0].is_periodic()
    }

    fn check(&self, cells: usize) -> Result<(), ErrorKind> {
        self.faces.iter().try_for_each(Ends::check)?;
        let other = self.layer().saturating_mul(self.shape[0]);
        if cells == other { Ok(()) } else { Err(ErrorKind::Mismatch { state: cells, other }) }
    }
}
