//! The form for a line of cells that couple to their neighbours.

use super::edge::{Edge, Ends};
use crate::ErrorKind;
use crate::scalar::{Element, Time};
use crate::traversal::tiled::{Domain, Tiled};

/// The right-hand side that [`stencil`] makes.
pub type Stencil<'a, K, T, E, const W: usize> = Tiled<Line<'a, K, T, E, W>>;

pub struct Line<'a, K, T, E, const W: usize> {
    pub(crate) kernel: K,
    pub(crate) edges: Ends<'a, T, E, isize>,
}

/// `kernel(t, i, window)` gives the derivative of cell `i`, from a centred window of odd width.
///
/// A whole step runs on one cache-sized tile at a time, so memory is one state. Tiles overlap, and
/// the kernel may be called more than once for a cell. Without the `alloc` feature there are no
/// tiles: the results are the same, and the scheme's registers are held in full.
///
/// ```
/// use dsplit::{Edge, rhs};
///
/// let inflow = |t: f64, _i: isize| t.sin();
/// let heat = rhs::stencil(Edge::Mirrored, |_t: f64, _i: usize, w: &[f64; 3]| w[0] - 2.0 * w[1] + w[2])
///     .ends(Edge::Given(&inflow), Edge::Fixed(0.0));
/// ```
///
/// A window of even width does not compile:
///
/// ```compile_fail
/// dsplit::rhs::stencil(dsplit::Edge::Periodic, |_t: f64, _i: usize, w: &[f64; 2]| w[0]);
/// ```
pub fn stencil<K, T: Time, E: Element<T>, const W: usize>(
    edge: Edge<'_, T, E>,
    kernel: K,
) -> Stencil<'_, K, T, E, W>
where
    K: Fn(T, usize, &[E; W]) -> E,
{
    const { assert!(W % 2 == 1, "a stencil's window is centred on its cell, so its width must be odd") };
    Tiled::new(Line { kernel, edges: Ends([edge; 2]) })
}

impl<'a, K, T: Time, E: Element<T>, const W: usize, Threads, Ranks>
    Tiled<Line<'a, K, T, E, W>, Threads, Ranks>
{
    /// Gives each end of the line its own rule.
    #[must_use]
    pub fn ends(mut self, low: Edge<'a, T, E>, high: Edge<'a, T, E>) -> Self {
        self.domain.edges = Ends([low, high]);
        self
    }
}

impl<K, T: Time, E: Element<T>, const W: usize> Domain for Line<'_, K, T, E, W> {
    type Time = T;
    type Cell = E;
    const RADIUS: usize = W / 2;

    fn is_periodic(&self) -> bool {
        self.edges.is_periodic()
    }

    fn check(&self, _: usize) -> Result<(), ErrorKind> {
        self.edges.check()
    }
}
