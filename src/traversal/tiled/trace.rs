//! What a simulation records as it runs.

use crate::traversal::Traverse;
use alloc::vec::Vec;

/// The receivers and totals of a simulation, at its start and after each step.
///
/// It grows with the run, and is empty if there are neither. If the state is changed between steps,
/// the entry for that time is replaced, unless it has been taken already. Every MPI rank has all of it.
#[derive(Clone, Debug)]
pub struct Trace<E> {
    times: Vec<f64>,
    cells: Vec<E>,
    totals: Vec<f64>,
    /// Receivers and totals in an entry.
    widths: [usize; 2],
    /// The last time of the piece that was taken before this one.
    taken: Option<f64>,
}

impl<E: PartialEq> PartialEq for Trace<E> {
    fn eq(&self, other: &Self) -> bool {
        (&self.times, &self.cells, &self.totals) == (&other.times, &other.cells, &other.totals)
    }
}

impl<E> Trace<E> {
    /// Leaves an empty trace, which goes on from this one.
    pub(crate) fn take(&mut self) -> Self {
        let taken = self.times.last().copied().or(self.taken);
        core::mem::replace(self, Self { taken, ..Self::default() })
    }
}

#[cfg(all(feature = "std", feature = "gradient"))]
impl<E> Trace<E> {
    /// The times, and all receivers at each in turn.
    pub(crate) fn into_receivers(self) -> (Vec<f64>, Vec<E>) {
        (self.times, self.cells)
    }
}

impl<E> Default for Trace<E> {
    fn default() -> Self {
        Self {
            times: Vec::new(),
            cells: Vec::new(),
            totals: Vec::new(),
            widths: [0; 2],
            taken: None,
        }
    }
}

impl<E: Copy> Trace<E> {
    /// The time of each entry.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The cell of one receiver at each of the [`times`](Self::times), or nothing if there is no such receiver.
    pub fn receiver(&self, receiver: usize) -> impl Iterator<Item = E> {
        column(&self.cells, self.widths[0], receiver)
    }

    /// One of the totals at each of the [`times`](Self::times), or nothing if there is no such total.
    pub fn total(&self, total: usize) -> impl Iterator<Item = f64> {
        column(&self.totals, self.widths[1], total)
    }

    /// Adds an entry, and returns its cells.
    pub(super) fn push(
        &mut self,
        t: f64,
        cells: impl ExactSizeIterator<Item = E>,
        totals: impl ExactSizeIterator<Item = f64>,
    ) -> &mut [E] {
        let is_now = |time: &f64| is_same(*time, t);
        if self.taken.as_ref().is_some_and(is_now) {
            return &mut [];
        }
        self.taken = None;
        self.times.pop_if(|last| is_now(last));
        self.widths = [cells.len(), totals.len()];
        let [first_cell, first_total] = self.widths.map(|width| width * self.times.len());
        self.times.push(t);
        self.cells.truncate(first_cell);
        self.cells.extend(cells);
        self.totals.truncate(first_total);
        self.totals.extend(totals);
        &mut self.cells[first_cell..]
    }
}

/// A caller's `k * h` is the `t + h` of the step before only to rounding.
fn is_same(time: f64, t: f64) -> bool {
    (time - t).abs() <= 2.0 * f64::EPSILON * t.abs()
}

/// A trace as a checkpoint holds it.
#[cfg(feature = "output")]
pub type Saved = (Vec<f64>, Vec<f64>, Vec<f64>, Option<f64>);

/// A trace of any cells.
pub trait Stored {
    /// Drops the entries that the run has made since it was last at the time `t`.
    fn rewind(&mut self, t: f64);
    /// The real numbers of the receivers in an entry, and its totals.
    #[cfg(feature = "output")]
    fn widths(&self) -> [usize; 2];
    #[cfg(feature = "output")]
    fn save(&self) -> Saved;
    /// Replaces the trace by a saved one, which must have the same [`widths`](Self::widths).
    #[cfg(feature = "output")]
    fn restore(&mut self, saved: Saved);
}

/// A trace whose cells go with weights `W`, with its numbers of receivers and totals.
pub struct Numbered<'a, W, E>(
    pub &'a mut Trace<E>,
    pub [usize; 2],
    pub core::marker::PhantomData<W>,
);

impl<W: crate::Time, E: crate::Element<W>> Stored for Numbered<'_, W, E> {
    fn rewind(&mut self, t: f64) {
        let Trace { times, cells, totals, taken, .. } = &mut *self.0;
        let passes = |k: usize| {
            is_same(times[k], t)
                || times.get(k + 1).is_some_and(|&next| (times[k] < t) == (t < next) && next != t)
        };
        // The run has never been there. If the time lies before its first entry, all of them are in the future.
        let is_before =
            || matches!(times[..], [first, second, ..] if (t < first) == (first < second));
        let kept = (0..times.len())
            .rfind(|&k| passes(k))
            .map_or(if is_before() { 0 } else { times.len() }, |k| k + 1);
        taken.take_if(|time| !is_same(*time, t));
        times.truncate(kept);
        cells.truncate(kept * self.1[0]);
        totals.truncate(kept * self.1[1]);
    }

    #[cfg(feature = "output")]
    fn widths(&self) -> [usize; 2] {
        [self.1[0] * E::PARTS, self.1[1]]
    }

    #[cfg(feature = "output")]
    fn save(&self) -> Saved {
        let Trace { times, cells, totals, taken, .. } = &*self.0;
        let numbers = cells
            .iter()
            .flat_map(|cell| (0..E::PARTS).map(|k| crate::scalar::to_f64(cell.part(k))));
        (times.clone(), numbers.collect(), totals.clone(), *taken)
    }

    #[cfg(feature = "output")]
    fn restore(&mut self, (times, numbers, totals, taken): Saved) {
        let mut cells = alloc::vec![E::nought(); numbers.len() / E::PARTS.max(1)];
        crate::state::cells::change::<W, _>(&mut cells, |k, _| crate::scalar::from_f64(numbers[k]));
        *self.0 = Trace { times, cells, totals, widths: self.1, taken };
    }
}

fn column<T: Copy>(rows: &[T], width: usize, k: usize) -> impl Iterator<Item = T> {
    rows.chunks(width.max(1)).filter_map(move |row| row.get(k).copied())
}

/// A form that keeps a [`Trace`].
#[diagnostic::on_unimplemented(
    message = "this right-hand side keeps no trace",
    note = "if a function returns it as `impl ..`, write that type as `impl rhs::Pde<Cell>`",
    note = "otherwise build it with `rhs::Simulation`"
)]
pub trait HasTrace: Traverse {
    type Recorded;
    fn trace(&self) -> &Trace<Self::Recorded>;
    fn trace_mut(&mut self) -> &mut Trace<Self::Recorded>;
}
