//! A stored run.

use super::observers::Times;
use super::{Arrival, Effect, Span, Watch};
use crate::error::ErrorKind;
use crate::scalar::Real;
use crate::sealed::Sealed;
use crate::state::{Vector, count, room};
use crate::traversal::scratch::DenseOutput;
use alloc::vec::Vec;

/// Collects the start of a run and every step. Lend it with `&mut`.
///
/// Where an event changes the state, the time appears twice: before the change and after it.
#[derive(Clone, Debug)]
pub struct Trajectory<T, E> {
    times: Vec<T>,
    /// Where each state starts in `components`.
    starts: Vec<usize>,
    components: Vec<E>,
    /// The bytes of a state that a watcher could not store, until the run has been told.
    lacking: Option<usize>,
}

impl<T, E> Default for Trajectory<T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, E> Trajectory<T, E> {
    /// An empty one.
    pub const fn new() -> Self {
        Self { times: Vec::new(), starts: Vec::new(), components: Vec::new(), lacking: None }
    }

    /// The times, in the order of the run.
    pub fn times(&self) -> &[T] {
        &self.times
    }

    /// The components of the state at `times()[k]`.
    pub fn state(&self, k: usize) -> Option<&[E]> {
        let start = *self.starts.get(k)?;
        self.components.get(start..self.starts.get(k + 1).copied().unwrap_or(self.components.len()))
    }

    /// Each time with its state.
    pub fn iter(&self) -> impl Iterator<Item = (&T, &[E])> {
        self.times.iter().zip((0..).map_while(|k| self.state(k)))
    }

    /// Adds a point, such as one from [`samples`](super::samples).
    pub fn push<V: Vector<Element = E> + ?Sized>(&mut self, t: T, x: &V)
    where
        E: Copy,
    {
        self.times.push(t);
        self.starts.push(self.components.len());
        self.components.extend(x.components().copied());
    }

    /// Adds a state for a watcher, which must not abort where there is no room.
    fn keep<V: Vector<Element = E> + ?Sized>(&mut self, t: T, x: &V)
    where
        E: Copy,
    {
        let granted = room::reserve::<_, ()>(&mut self.components, count(x))
            .and_then(|()| room::reserve(&mut self.times, 1))
            .and_then(|()| room::reserve(&mut self.starts, 1));
        match granted {
            Ok(()) => self.push(t, x),
            Err(_) => self.lacking = Some(count(x) * size_of::<E>()),
        }
    }

    fn report<X>(&mut self, effect: &mut Effect<T, X>) {
        self.lacking
            .take()
            .into_iter()
            .for_each(|bytes| effect.fail(ErrorKind::OutOfMemory { bytes }));
    }
}

impl<T, E> Sealed for Trajectory<T, E> {}

impl<T: Real, V: Vector<Element: PartialEq> + ?Sized> Watch<T, V> for Trajectory<T, V::Element> {
    const ACTIVE: bool = false;

    fn begin(&mut self, t: T, x: &V, _: &Arrival<T>) {
        let last = self.times.len().checked_sub(1).and_then(|k| self.state(k));
        if self.times.last() != Some(&t) || !last.is_some_and(|last| x.components().eq(last)) {
            self.keep(t, x);
        }
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        self.keep(step.end(), step.state());
        self.report(effect);
    }
}

/// The watcher that [`recorded`] makes.
pub struct Recorded<I: Iterator, E> {
    times: Times<I>,
    path: Trajectory<I::Item, E>,
}

/// Stores the state at each of `times`, as [`samples`](super::samples) would show it.
///
/// It owns what it stores, so a member of an ensemble can have one. Lend it to an integrator with `&mut`.
pub fn recorded<I: IntoIterator, E>(times: I) -> Recorded<I::IntoIter, E> {
    Recorded { times: Times(times.into_iter().peekable()), path: Trajectory::new() }
}

impl<I: Iterator, E> Recorded<I, E> {
    /// The samples so far.
    pub fn trajectory(&self) -> &Trajectory<I::Item, E> {
        &self.path
    }

    /// The samples that have been recorded, by value.
    pub fn into_trajectory(self) -> Trajectory<I::Item, E> {
        self.path
    }
}

impl<I: Iterator, E> Sealed for Recorded<I, E> {}

impl<T: Real, V: Vector + ?Sized, I: Iterator<Item = T>> Watch<T, V> for Recorded<I, V::Element> {
    const LOOKS_BACK: bool = true;
    const ACTIVE: bool = false;
    const DENSE: DenseOutput = DenseOutput::IfSmall;

    fn begin(&mut self, t: T, x: &V, _: &Arrival<T>) {
        self.times.begin(t, || self.path.keep(t, x));
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        self.times.see(step, effect, |t, x| self.path.keep(t, x));
        self.path.report(effect);
    }
}
