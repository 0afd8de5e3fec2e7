//! A simulation's gradient with respect to all but its state.

use alloc::vec::Vec;

/// The derivatives of a loss with respect to a simulation's coefficients, parameters and sources. Its numbers are `W`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parameters<W = f64> {
    /// With respect to each number of each cell's coefficients, in their order. On MPI ranks, each has its own cells.
    ///
    /// It is empty if the coefficients are [`Constant`](crate::gradient::Constant).
    pub coefficients: Vec<W>,
    /// With respect to each scalar parameter. Each is summed exactly over all cells and stages.
    pub scalars: Vec<f64>,
    /// The time of each stage. For each, the products have a cell for each source.
    pub(super) times: Vec<f64>,
    pub(super) products: Vec<W>,
    pub(super) fields: usize,
}

impl<W> Parameters<W> {
    /// With respect to the signal of one source, counted in the order in which they were given.
    ///
    /// The run has asked the source for its value once in each stage. This gives the time of each stage, and the derivative with respect to each
    /// field of that value. So if the signal depends on some `a`, the sum of those derivatives times `d signal(t) / da` is that with respect to `a`.
    pub fn source(&self, source: usize) -> impl Iterator<Item = (f64, &[W])> {
        let stages = self.products.chunks((self.products.len() / self.times.len().max(1)).max(1));
        let cells = stages.filter_map(move |stage| stage.chunks(self.fields).nth(source));
        self.times.iter().copied().zip(cells)
    }
}
