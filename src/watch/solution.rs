//! A run that is kept, and can be evaluated at any time.

use super::{Arrival, Effect, Span, Watch};
use crate::error::{Error, ErrorKind};
use crate::math::cos;
use crate::scalar::{Element, Real, from_f64, max, min};
use crate::sealed::Sealed;
use crate::state::{Vector, count, room};
use crate::traversal::scratch::DenseOutput;
use alloc::vec::Vec;

/// One step, as its states at Chebyshev's points.
#[derive(Clone, Copy, Debug)]
struct Piece<T> {
    times: [T; 2],
    /// Where the step's coefficients start, and how many components each has.
    first: usize,
    width: usize,
    /// One fewer than there are.
    degree: usize,
}

impl<T: Real> Piece<T> {
    /// The time of one of its points.
    fn time(&self, point: usize) -> T {
        let [start, end] = self.times;
        let share = 0.5 - 0.5 * cos(core::f64::consts::PI * point as f64 / self.degree as f64);
        if point == self.degree { end } else { start + (end - start) * from_f64(share) }
    }

    fn holds(&self, t: T) -> bool {
        min(self.times[0], self.times[1]) <= t && t <= max(self.times[0], self.times[1])
    }
}

/// Keeps a run, so that its state can be had at any time afterwards, at the scheme's order. Lend it with `&mut`.
///
/// It stores one state more than the scheme's order for each step. They are taken as [`samples`](super::samples)
/// are, and cost as much. Where an action has changed the state, it gives the changed one. Between its points it may
/// pass a limiter's bounds, by about the error of the step.
///
/// ```
/// use dsplit::{Integrator, Tolerance, pace, rhs, schemes::Tsitouras5, watch::Solution};
///
/// let f = rhs::returning(|_t: f64, x: &[f64; 2]| [x[1], -x[0]]);
/// let mut solution = Solution::new();
/// let pace = pace::adaptive(Tolerance { relative: 1e-9, absolute: 1e-9 });
/// Integrator::new(Tsitouras5, f, 0.0, [0.0, 1.0]).drive(10.0, pace, &mut solution)?;
/// assert!((solution.at(2.345)?[0] - 2.345_f64.sin()).abs() < 1e-8);
/// assert!(solution.at(10.5).is_err());
/// # Ok::<(), dsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution<T, E> {
    pieces: Vec<Piece<T>>,
    components: Vec<E>,
    /// Whether the time has ever gone down, and whether up.
    directions: [bool; 2],
    /// What a state that no step has made could not be given.
    lacking: Option<usize>,
}

impl<T, E> Default for Solution<T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, E> Solution<T, E> {
    /// An empty one.
    pub const fn new() -> Self {
        Self { pieces: Vec::new(), components: Vec::new(), directions: [false; 2], lacking: None }
    }
}

impl<T: Real, E: Element<T>> Solution<T, E> {
    /// The time at which the run began, and the last that it reached.
    pub fn span(&self) -> Option<[T; 2]> {
        Some([self.pieces.first()?.times[0], self.pieces.last()?.times[1]])
    }

    /// The components of the state at `t`. If the run has passed that time more than once, the last counts.
    ///
    /// # Errors
    ///
    /// [`OutputTime`](ErrorKind::OutputTime) if the run has not been there.
    pub fn at(&self, t: T) -> Result<Vec<E>, Error> {
        let mut x = alloc::vec![E::nought(); self.piece(t)?.width];
        self.write(t, &mut x).map(|()| x)
    }

    /// Writes the solution at the time `t` into a state of your own, with no allocation.
    ///
    /// # Errors
    ///
    /// As for [`at`](Self::at), or [`Mismatch`](ErrorKind::Mismatch) if `x` has another number of components.
    pub fn write<V: Vector<Element = E> + ?Sized>(&self, t: T, x: &mut V) -> Result<(), Error> {
        let piece @ &Piece { first, width, degree, .. } = self.piece(t)?;
        if count(x) != width {
            return Err(ErrorKind::Mismatch { state: width, other: count(x) }.at(t));
        }
        let state = |point: usize| &self.components[first + point * width..][..width];
        // Lagrange's form, on the times as they were rounded. Differences keep a constant exact.
        let time = |point: usize| piece.time(point);
        let nearest = (0..=degree).rfind(|&point| time(point) == t);
        let base = state(nearest.unwrap_or(0));
        x.components_mut().zip(base).for_each(|(x, base)| *x = *base);
        for point in (1..=degree).filter(|_| nearest.is_none()) {
            let others = (0..=degree).filter(|&other| other != point).map(time);
            let weight = others
                .fold(T::one(), |weight, other| weight * ((t - other) / (time(point) - other)));
            for ((x, value), base) in x.components_mut().zip(state(point)).zip(base) {
                *x = x.plus(value.minus(*base).times(weight));
            }
        }
        Ok(())
    }

    fn piece(&self, t: T) -> Result<&Piece<T>, Error> {
        let begun = match self.directions {
            [true, true] => self.pieces.len(),
            [down, _] => self.pieces.partition_point(|piece| {
                if down { piece.times[0] >= t } else { piece.times[0] <= t }
            }),
        };
        self.pieces[..begun]
            .iter()
            .rfind(|piece| piece.holds(t))
            .ok_or_else(|| ErrorKind::OutputTime.at(t))
    }

    /// Makes room for a piece.
    fn open<X>(
        &mut self,
        times: [T; 2],
        width: usize,
        degree: usize,
    ) -> Result<Piece<T>, ErrorKind<X>> {
        room::reserve(&mut self.components, width.saturating_mul(degree + 1))?;
        room::reserve(&mut self.pieces, 1)?;
        let last = self.pieces.last().map_or(times[0], |piece| piece.times[1]);
        for [from, to] in [[last, times[0]], times].into_iter().filter(|[from, to]| from != to) {
            self.directions[usize::from(to > from)] = true;
        }
        Ok(Piece { times, first: self.components.len(), width, degree })
    }

    fn take<V: Vector<Element = E> + ?Sized, P: Span<T, V>>(
        &mut self,
        step: &mut P,
    ) -> Result<(), ErrorKind<P::Error>> {
        self.lacking.take().map_or(Ok(()), |bytes| Err(ErrorKind::OutOfMemory { bytes }))?;
        let times = [step.start(), step.end()];
        let mut piece = self.open(times, count(step.state()), step.order().max(3) as usize)?;
        // The clock may be too coarse to tell the points apart.
        if (0..piece.degree).any(|point| piece.time(point) == piece.time(point + 1)) {
            piece.degree = 1;
        }
        if piece.degree > 4 {
            step.interpolate();
        }
        let stored = (0..=piece.degree).try_for_each(|point| {
            step.near(piece.time(point)).map(|x| self.components.extend(x.components().copied()))
        });
        stored
            .map(|()| self.pieces.push(piece))
            .inspect_err(|_| self.components.truncate(piece.first))
    }
}

impl<T, E> Sealed for Solution<T, E> {}

impl<T: Real, V: Vector<Element: Element<T>> + ?Sized> Watch<T, V> for Solution<T, V::Element> {
    const LOOKS_BACK: bool = true;
    const ACTIVE: bool = false;
    const DENSE: DenseOutput = DenseOutput::IfSmall;

    fn begin(&mut self, t: T, x: &V, _: &Arrival<T>) {
        match self.open::<()>([t; 2], count(x), 0) {
            Ok(piece) => {
                self.components.extend(x.components().copied());
                self.pieces.push(piece);
            }
            Err(_) => self.lacking = Some(count(x) * size_of::<V::Element>()),
        }
    }

    fn see<P: Span<T, V>>(&mut self, step: &mut P, effect: &mut Effect<T, P::Error>) {
        self.take(step).unwrap_or_else(|failure| effect.fail(failure));
        step.agree(0);
    }
}
