//! Where the cells of a run's state lie, for the files that show them.

use super::ErrorKind;
use super::content::{Content, Derived, Numbers, Stored};
use super::replace::Writers;
use super::stream::{numbers, size};
use crate::integrator::{Integrator, mistakes::Runs};
use crate::math::Float;
use crate::scalar::{Element, Time};
use crate::state::{State, Vector, count};
use crate::traversal::System;
use crate::traversal::section::Section;
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};

/// Writes states `V` of one run. [`Integrator::writer`] gives one, and `C` says what it shows of each cell.
///
/// It borrows nothing, so a watcher can use it while the run goes on.
pub struct Writer<V: ?Sized, C = Stored> {
    /// Which of the three axes the grid has.
    pub(super) axes: &'static [usize],
    /// Its cells, and how many such arrays follow each other: one, or one for each field.
    pub(super) grid: Section,
    pub(super) arrays: usize,
    /// The lengths of this process's state.
    lengths: Vec<usize>,
    /// Why it can write nothing, if a shape that it was given does not fit.
    misfit: Option<String>,
    /// The bytes of a number, and the bits of all that a state has.
    size: fn() -> Result<usize, ErrorKind>,
    stored: fn(&V) -> Numbers<'_>,
    content: C,
    pub(super) writers: Writers,
}

impl<V: ?Sized, C: Clone> Clone for Writer<V, C> {
    fn clone(&self) -> Self {
        self.showing(self.content.clone())
    }
}

/// The axes and the sections of a state that has been checked. One that lies on no grid is a line.
pub(super) fn sections<F: System>(f: &mut F, x: &F::Vector) -> (&'static [usize], Vec<Section>) {
    f.partition().map(|partition| partition.sections()).unwrap_or_else(|| {
        let parts = <<F::Vector as Vector>::Element as Element<F::Weight>>::PARTS;
        (&[2], vec![whole([1, 1, count(x)], parts)])
    })
}

fn whole(shape: [usize; 3], parts: usize) -> Section {
    Section { shape, own: shape.map(|length| 0..length), parts, extra: None }
}

/// The components of a state, and then the length of each of its pieces.
fn lengths<V: Vector + ?Sized>(x: &V) -> Vec<usize> {
    let mut all = vec![count(x)];
    x.each_length(&mut |length| all.push(length));
    all
}

impl<V: ?Sized, C> Writer<V, C> {
    fn showing<D>(&self, content: D) -> Writer<V, D> {
        let Self { axes, arrays, size, stored, .. } = *self;
        let (grid, lengths, misfit) =
            (self.grid.clone(), self.lengths.clone(), self.misfit.clone());
        Writer {
            axes,
            grid,
            arrays,
            lengths,
            misfit,
            size,
            stored,
            content,
            writers: self.writers.clone(),
        }
    }

    /// The cells along each of the grid's axes.
    pub(super) fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|&axis| self.grid.shape[axis]).collect()
    }

    pub(super) fn numbers<'a>(&'a self, x: &'a V) -> Numbers<'a>
    where
        C: Content<V>,
    {
        self.content.numbers(x, self.grid.own.iter().map(|own| own.len()).product(), self.stored)
    }

    pub(super) fn fits(&self) -> Result<(), ErrorKind> {
        self.misfit.clone().map_or(Ok(()), |text| Err(ErrorKind::Shape(text)))
    }
}

impl<V: Vector + ?Sized, C> Writer<V, C> {
    /// Lays the cells out on one to three axes, of which the last runs fastest. It is for a state that lies on no grid, which is otherwise a line.
    ///
    /// A shape that does not have the state's cells, or a state on several ranks, is an error of the first file that is written.
    #[must_use]
    pub fn shaped<const D: usize>(self, shape: [usize; D]) -> Self {
        const { assert!(1 <= D && D <= 3, "a grid has one to three axes") };
        let cells: usize = self.grid.shape.iter().product();
        let misfit = if self.writers.0.is_some() {
            format!("a state on ranks keeps the shape of its grid, {:?}", self.shape())
        } else if shape.iter().try_fold(1_usize, |all, &length| all.checked_mul(length))
            != Some(cells)
        {
            format!("the state has {cells} cells, which do not make the shape {shape:?}")
        } else {
            let lengths =
                core::array::from_fn(|axis| (axis + D).checked_sub(3).map_or(1, |k| shape[k]));
            return Self {
                axes: &[0, 1, 2][3 - D..],
                grid: whole(lengths, self.grid.parts),
                ..self
            };
        };
        Self { misfit: Some(misfit), ..self }
    }

    /// A writer that shows `fields(x, i)` for each cell, in place of the state's own numbers. It takes no copy of either.
    ///
    /// `i` counts the cells that this process holds, with the last axis running fastest. A series calls the closure once for each cell and field.
    ///
    /// ```
    /// use dsplit::{Integrator, rhs, schemes::Rk4};
    ///
    /// let gas = rhs::pointwise(|_t: f64, _x: &[[f64; 3]], _i: usize| [0.0; 3]);
    /// let mut run = Integrator::new(Rk4, gas, 0.0, vec![[1.0, 0.5, 2.5]; 12]);
    /// let pressure = run.writer()?.shaped([3, 4]).derived(|x, i| {
    ///     let [density, momentum, energy] = x[i];
    ///     [0.4 * (energy - 0.5 * momentum * momentum / density)]
    /// });
    /// let path = std::env::temp_dir().join(format!("pressure-{}.npy", std::process::id()));
    /// pressure.npy(&path, run.state())?;
    /// # std::fs::remove_file(path)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn derived<G: Fn(&V, usize) -> [N; K], N: Float, const K: usize>(
        &self,
        fields: G,
    ) -> Writer<V, Derived<G>> {
        const { assert!(K > 0, "give at least one number for each cell") };
        let grid = Section { parts: K, ..self.grid.clone() };
        Writer { grid, arrays: 1, size: || Ok(size_of::<N>()), ..self.showing(Derived(fields)) }
    }

    /// The bytes of a number, if this is a state that it can write.
    pub(super) fn check(&self, x: &V) -> Result<usize, ErrorKind> {
        self.fits()?;
        Err(ErrorKind::Shape(match (&lengths(x)[..], &self.lengths[..]) {
            (given, own) if given == own => return (self.size)(),
            ([all, given @ ..], [same, own @ ..]) if all == same => {
                format!("this state has the lengths {given:?}, but that of the run has {own:?}")
            }
            (given, own) => format!(
                "this state has {} components, but that of the run has {}",
                given[0], own[0]
            ),
        }))
    }
}

impl<S: Runs<Given, System = F>, Given, F: System, X: State<F::Vector>, P>
    Integrator<S, Given, X, P>
{
    /// What writes this run's states for NumPy and ParaView. With MPI it is collective, and so is the writing of each file.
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
            arrays: grid.len(),
            grid: grid.pop().unwrap_or_else(|| whole([0; 3], 0)),
            lengths: lengths(x.vector()),
            misfit: None,
            size: size::<<F::Weight as Time>::Real>,
            stored: |x| Box::new(numbers::<F::Weight, _>(x)),
            content: Stored,
            writers: Writers(f.partition().and_then(|partition| partition.rank_group())),
        })
    }
}
