//! Sums and extremes of a stage's value, for the kernels that evaluate it.

use super::Visitor;
use super::passes::Passes;
use crate::scalar::{Element, Real};

/// One number from a term for each cell, for [`reductions`](crate::rhs::Draft::reductions).
///
/// It does not depend on tiles, threads or ranks, and is NaN if any term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// The exact sum, rounded to an `f64`.
    Sum,
    /// The sum, over the number of cells.
    Mean,
    /// The smallest.
    Min,
    /// The largest.
    Max,
}

/// No passes yet, but `N` reductions of what the one pass `T` gives.
pub struct Reducing<T, W, const N: usize> {
    pub(crate) terms: T,
    pub(crate) kinds: [Reduction; N],
    pub(crate) values: [W; N],
}

impl<
    W: Real,
    E: Element<W>,
    const D: usize,
    C,
    S,
    T: Passes<W, E, D, C, S, Result = [W; N]>,
    const N: usize,
> Passes<W, E, D, C, S> for Reducing<T, W, N>
{
    type Result = [W; 0];
    type Reduced = [W; N];
    const REDUCTIONS: usize = N;

    #[inline(always)]
    fn terms(&self, time: f64, stage: &S, visitor: impl Visitor<W, E::Number>) {
        self.terms.last(time, stage, visitor);
    }

    #[inline(always)]
    fn reduced(&self) -> [W; N] {
        self.values
    }

    fn reductions(&mut self) -> (&[Reduction], &mut [W]) {
        (&self.kinds, &mut self.values)
    }
}
