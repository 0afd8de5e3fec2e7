//! Where the cells of a run's state lie, for the files that show them.

use super::ErrorKind;
use super::stream::{numbers, size};
use crate::integrator::{Integrator, mistakes::Runs};
use crate::scalar::{Element, Time};
use crate::state::{State, Vector, count};
use crate::traversal::System;
use crate::traversal::section::Section;
use alloc::{boxed::Box, format, vec, vec::Vec};

/// Writes states `V` of one run. [`Integrator::writer`] gives one.
///
/// It borrows nothing, so a watcher can use it while the run goes on.
pub struct Writer<V: ?Sized> {
    /// Which of the three axes the grid has.
    pub(super) axes: &'static [usize],
    /// Those of its cells: one, or one for each field.
    pub(super) grid: Vec<Section>,
    /// The components in this process's state.
    components: usize,
    /// The bytes of a number, and the bits of all that a state has.
    size: fn() -> Result<usize, ErrorKind>,
    pub(super) numbers: fn(&V) -> Box<dyn Iterator<Item = u64> + '_>,
}

impl<V: ?Sized> Clone for Writer<V> {
    fn clone(&self) -> Self {
        Self { grid: self.grid.clone(), ..*self }
    }
}

/// The axes and the sections of a state that has been checked. One that lies on no grid is a line.
pub(super) fn sections<F: System>(f: &mut F, x: &F::Vector) -> (&'static [usize], Vec<Section>) {
    f.partition().map(|partition| partition.sections()).unwrap_or_else(|| {
        let parts = <<F::Vector as Vector>::Element as Element<F::Weight>>::PARTS;
        (
            &[2],
            vec![Section {
                shape: [1, 1, count(x)],
                own: [0..1, 0..1, 0..count(x)],
                parts,
                extra: None,
            }],
        )
    })
}

impl<V: Vector + ?Sized> Writer<V> {
    /// The bytes of a number, if this is a state that it can write.
    pub(super) fn check(&self, x: &V) -> Result<usize, ErrorKind> {
        match count(x) {
            given if given == self.components => (self.size)(),
            given => Err(ErrorKind::Shape(format!(
                "this state has {given} components, but that of the run has {}",
                self.components
            ))),
        }
    }
}

impl<S: Runs<Given, System = F>, Given, F: System, X: State<F::Vector>, P>
    Integrator<S, Given, X, P>
{
    /// What writes this run's states for NumPy and ParaView. With MPI it is collective, and what it gives is not.
    ///
    /// # Errors
    ///
    /// Any mistake in the set-up that a step would report.
    pub fn writer(&mut self) -> Result<Writer<F::Vector>, crate::Error<F::Error>> {
        let (time, (f, x, _)) = (self.time(), self.contents());
        f.check(x.vector(), Ok(())).map_err(|kind| kind.at(time))?;
        let (axes, mut grid) = sections(f, x.vector());
        grid.retain(|section| section.extra.is_none());
        Ok(Writer {
            axes,
            grid,
            components: count(x.vector()),
            size: size::<<F::Weight as Time>::Real>,
            numbers: |x| Box::new(numbers::<F::Weight, _>(x)),
        })
    }
}
