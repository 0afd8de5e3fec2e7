//! Where the cells of a run's state lie, for the files that show them.

use super::{ErrorKind, Number};
use crate::form::Form;
use crate::integrator::{Integrator, mistakes::Runs};
use crate::scalar::{Element, Time};
use crate::state::{State, Vector, count};
use crate::traversal::System;
use crate::traversal::section::Section;
use alloc::{format, vec, vec::Vec};
use core::marker::PhantomData;

/// Writes states `V` of one run, whose weights are `W`. [`Integrator::writer`] gives one.
///
/// It borrows nothing, so a watcher can use it while the run goes on.
pub struct Writer<W, V: ?Sized> {
    /// Which of the three axes the grid has.
    pub(super) axes: &'static [usize],
    /// Those of its cells: one, or one for each field.
    pub(super) grid: Vec<Section>,
    /// The real numbers in this process's state.
    numbers: usize,
    types: PhantomData<fn(W, &V)>,
}

impl<W, V: ?Sized> Clone for Writer<W, V> {
    fn clone(&self) -> Self {
        Self { grid: self.grid.clone(), ..*self }
    }
}

/// The axes and the sections of a state that has been checked. One that lies on no grid is a line.
pub(super) fn sections<F: System>(f: &F, x: &F::Vector) -> (&'static [usize], Vec<Section>) {
    f.sections().unwrap_or_else(|| {
        let parts = <<F::Vector as Vector>::Element as Element<F::Weight>>::PARTS;
        (
            &[2],
            vec![Section {
                shape: [1, 1, count(x)],
                own: [0..1, 0..1, 0..count(x)],
                parts,
                extra: false,
            }],
        )
    })
}

impl<W: Time<Real: Number>, V: Vector<Element: Element<W>> + ?Sized> Writer<W, V> {
    pub(super) fn check(&self, x: &V) -> Result<(), ErrorKind> {
        match count(x) * V::Element::PARTS {
            given if given == self.numbers => Ok(()),
            given => Err(ErrorKind::Shape(format!(
                "this state has {given} numbers, but that of the run has {}",
                self.numbers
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
    #[expect(clippy::type_complexity, reason = "it names what the run does")]
    pub fn writer(
        &mut self,
    ) -> Result<Writer<<F as Form>::Weight, F::Vector>, crate::Error<F::Error>> {
        let (time, (f, x, _)) = (self.time(), self.contents());
        f.check(x.vector(), Ok(())).map_err(|kind| kind.at(time))?;
        let (axes, mut grid) = sections(f, x.vector());
        let numbers = grid.iter().map(|section| section.numbers()[0]).sum();
        grid.retain(|section| !section.extra);
        Ok(Writer { axes, grid, numbers, types: PhantomData })
    }
}
