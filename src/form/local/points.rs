//! The cells of a simulation that something happens at, and what is worked out once for each stage.

use super::edge::Ends;
use super::{Moment, Receivers};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

/// A closure that writes what a source adds to a cell.
pub type Source<E, S> = Box<dyn Fn(f64, &S, &mut [E]) + Send + Sync>;

pub struct Points<E, S> {
    /// The places of the sources, in order, so that a row can find its own.
    pub(crate) places: Vec<[usize; 3]>,
    sources: Vec<Source<E, S>>,
    /// How many sources had been given before each.
    pub(crate) numbers: Vec<usize>,
    #[cfg(all(feature = "std", feature = "gradient"))]
    pub(crate) transposes: super::transposes::Transposes<S>,
    pub(crate) receivers: Receivers,
    /// The boxes of the region.
    pub(crate) boxes: Vec<[Range<usize>; 3]>,
    pub(crate) stages: Vec<S>,
    /// What each source adds, for each evaluation in turn.
    amounts: Vec<E>,
    /// For each field and axis, the index at which a wall holds it, or else one that no cell has.
    pub(crate) walls: Vec<[isize; 3]>,
    /// The values that make up a cell, and its coefficients.
    pub(crate) widths: [usize; 2],
    /// How many axes there are. A grid from another language is held as one of three.
    pub(crate) axes: usize,
}

impl<E: Copy, S> Points<E, S> {
    pub(crate) const fn new(axes: usize) -> Self {
        Self {
            places: Vec::new(),
            sources: Vec::new(),
            numbers: Vec::new(),
            #[cfg(all(feature = "std", feature = "gradient"))]
            transposes: super::transposes::Transposes::NONE,
            receivers: Receivers::NONE,
            boxes: Vec::new(),
            stages: Vec::new(),
            amounts: Vec::new(),
            walls: Vec::new(),
            widths: [1; 2],
            axes,
        }
    }

    pub(crate) fn add_source(&mut self, place: [usize; 3], source: Source<E, S>) {
        let at = self.places.partition_point(|&other| other <= place);
        self.numbers.insert(at, self.places.len());
        self.places.insert(at, place);
        self.sources.insert(at, source);
    }

    /// Makes room for so many moments.
    pub(crate) fn reserve(&mut self, moments: usize) {
        self.stages.reserve(moments.saturating_sub(self.stages.len()));
        let amounts = moments * self.places.len() * self.widths[0];
        self.amounts.reserve(amounts.saturating_sub(self.amounts.len()));
    }

    /// Finds the walls of so many `fields`, on a grid of this shape.
    pub(crate) fn find_walls<T, P>(
        &mut self,
        fields: usize,
        ends: &[Ends<'_, T, E, P>],
        shape: [usize; 3],
    ) {
        self.walls.clear();
        self.walls.resize(fields, [isize::MIN; 3]);
        for (ends, &axis) in ends.iter().zip(dsplit_tiles::axes(self.axes)) {
            ends.held(shape[axis]).for_each(|(field, at, _)| self.walls[field][axis] = at as isize);
        }
    }

    /// Works out the value of each stage, and what the sources add in the first `evaluations` of them.
    pub(crate) fn begin(
        &mut self,
        times: &[f64],
        evaluations: usize,
        stage: impl Fn(f64) -> S,
        zero: E,
    ) {
        let Self { sources, stages, amounts, widths: [width, _], .. } = self;
        stages.clear();
        stages.extend(times.iter().map(|&t| stage(t)));
        amounts.clear();
        amounts.resize(evaluations * sources.len() * *width, zero);
        let calls = times
            .iter()
            .zip(&*stages)
            .flat_map(|stage| sources.iter().map(move |source| (source, stage)));
        for (cell, (source, (&t, stage))) in amounts.chunks_mut((*width).max(1)).zip(calls) {
            source(t, stage, cell);
        }
    }

    #[inline(always)]
    pub(crate) fn sources(&self, moment: Moment<f64>) -> (&[[usize; 3]], &[E]) {
        (&self.places, &self.amounts[moment.number * self.places.len() * self.widths[0]..])
    }
}
