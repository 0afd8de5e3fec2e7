//! What the user asks of error control.

use crate::scalar::{Real, convert, from_f32, is_finite, max, min, roundings};
use crate::sealed::Accurate;
use crate::traversal::exact::Exact;
use crate::traversal::largest::Allowance;

/// Keeps each component's error in a step within `absolute + relative*|x|`.
///
/// A slice or array of these gives each component its own. The parts of a complex number or of a
/// cell count as components, and an array with one for each part of a cell serves all cells.
/// `relative` is raised to 32 times the precision of `T`, below which the
/// estimate is rounding noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance<T = f64> {
    /// The error allowed for each unit of a component.
    pub relative: T,
    /// The error allowed in a component near zero.
    pub absolute: T,
}

/// Turns a step's error into one number, which must be at most 1 for the step to stand.
///
/// On a tiled form, only a single [`Tolerance`], its [`rms`](Tolerance::rms), or an array with one for each field is measured inside the tile. Any other
/// norm runs on one thread. `adapt` then holds a state for each estimate, and `adapt_in_place` leaves the tiled path.
///
/// With MPI, a norm is shown each rank's own components, and the largest result counts. So the steps are
/// independent of the ranks only if the norm is itself a largest value, as below, or if `measure` reduces
/// over all ranks in a way that does not depend on them, as `rhs::AllRanks` does.
///
/// ```
/// /// Allows each component an error in proportion to its square root.
/// struct Counting(f64);
///
/// impl dsplit::Norm<f64> for Counting {
///     fn measure(&self, components: impl Iterator<Item = (f64, f64)>) -> f64 {
///         components.map(|(x, error)| error.abs() / (1.0 + x.abs()).sqrt()).fold(0.0, f64::max) / self.0
///     }
/// }
/// ```
pub trait Norm<T> {
    /// The norm, from the value and the error of each real component in turn.
    fn measure(&self, components: impl Iterator<Item = (T, T)>) -> T;

    /// Whether it can measure a state of so many real components.
    fn accepts(&self, _components: usize) -> bool {
        true
    }

    /// Whether it is one tolerance for all components, which `strictest` gives.
    #[doc(hidden)]
    const UNIFORM: bool = false;

    /// Whether the norm is the root mean square of each error's share of its allowance.
    #[doc(hidden)]
    const MEAN: bool = false;

    /// If it is made of tolerances that see only a scalar's value: the strictest of them.
    #[doc(hidden)]
    fn strictest(&self) -> Option<Allowance<T>> {
        None
    }

    #[doc(hidden)]
    #[inline(always)]
    fn allowance(&self) -> Option<Allowance<T>> {
        if Self::UNIFORM { self.strictest() } else { None }
    }

    /// If it is an array of tolerances: how many.
    #[doc(hidden)]
    const COUNT: usize = 0;

    /// The allowance of one real part of a cell, or else the norm's only allowance.
    #[doc(hidden)]
    #[inline(always)]
    fn allowance_of(&self, _part: usize) -> Option<Allowance<T>> {
        self.allowance()
    }
}

impl<T: Real> Tolerance<T> {
    #[inline(always)]
    fn allowed(&self) -> Allowance<T> {
        Allowance {
            relative: max(self.relative, roundings(32.0, T::one())),
            absolute: self.absolute,
            mean: false,
        }
    }

    /// Keeps the root mean square of the errors, each over what its component is allowed, within 1.
    ///
    /// This is the norm of most other libraries. The squares are summed exactly, so the steps do not depend
    /// on tiles, threads or ranks.
    ///
    /// ```
    /// use dsplit::{Integrator, Tolerance, rhs, schemes::Tsitouras5};
    ///
    /// let f = rhs::returning(|_t: f64, x: &[f64; 2]| [x[1], -x[0]]);
    /// let mut run = Integrator::new(Tsitouras5, f, 0.0, [0.0, 1.0]);
    /// run.adapt(1.0, Tolerance { relative: 1e-9, absolute: 1e-9 }.rms())?;
    /// assert!((run.state()[0] - 1.0_f64.sin()).abs() < 1e-8);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub const fn rms(self) -> Rms<T> {
        Rms(self)
    }

    /// Holds each of the numbers that `parts` finds in a scalar to this tolerance.
    ///
    /// A scalar such as a dual number compares by its value alone. This tells error control the rest:
    /// for num-dual's `Dual64`, pass `|x: Dual64| [x.re, x.eps]`.
    pub fn on<X, I: IntoIterator<Item = T>, G: Fn(X) -> I>(self, parts: G) -> Parts<T, G> {
        Parts { tolerance: self, parts }
    }
}

/// The norm that [`Tolerance::rms`] makes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rms<T = f64>(Tolerance<T>);

impl<T: Real> Norm<T> for Rms<T> {
    const UNIFORM: bool = true;
    const MEAN: bool = true;

    fn measure(&self, components: impl Iterator<Item = (T, T)>) -> T {
        let mut squares = Exact::ZERO;
        let count = components.inspect(|&pair| squares.add(self.0.allowed().square(pair))).count();
        from_f32(squares.root_mean(count))
    }

    #[inline(always)]
    fn strictest(&self) -> Option<Allowance<T>> {
        Some(Allowance { mean: true, ..self.0.allowed() })
    }

    fn accepts(&self, components: usize) -> bool {
        self.0.accepts(components)
    }
}

/// The norm that [`Tolerance::on`] makes.
#[derive(Clone, Copy, Debug)]
pub struct Parts<T, G> {
    tolerance: Tolerance<T>,
    parts: G,
}

impl<X: Real, T: Real, I: IntoIterator<Item = T>, G: Fn(X) -> I> Norm<X> for Parts<T, G> {
    fn measure(&self, components: impl Iterator<Item = (X, X)>) -> X {
        let mut finite = true;
        let parts = components
            .flat_map(|(value, error)| (self.parts)(value).into_iter().zip((self.parts)(error)));
        let size = self.tolerance.measure(
            parts.inspect(|&(value, error)| finite &= is_finite(value) & is_finite(error)),
        );
        let most = from_f32(f32::MAX);
        convert(if finite { min(size, most) } else { most })
    }

    fn accepts(&self, components: usize) -> bool {
        self.tolerance.accepts(components)
    }
}

impl<T: Real> Norm<T> for Tolerance<T> {
    const UNIFORM: bool = true;

    #[inline(always)]
    fn measure(&self, components: impl Iterator<Item = (T, T)>) -> T {
        components.map(|component| self.allowed().share(component)).fold(T::zero(), max)
    }

    #[inline(always)]
    fn strictest(&self) -> Option<Allowance<T>> {
        Some(self.allowed())
    }

    fn accepts(&self, _: usize) -> bool {
        let total = self.relative + self.absolute;
        self.relative >= T::zero()
            && self.absolute >= T::zero()
            && total > T::zero()
            && is_finite(total)
    }
}

impl<T: Real> Norm<T> for [Tolerance<T>] {
    fn measure(&self, components: impl Iterator<Item = (T, T)>) -> T {
        let shares =
            components.zip(self).map(|(component, tolerance)| tolerance.allowed().share(component));
        shares.fold(T::zero(), max)
    }

    fn strictest(&self) -> Option<Allowance<T>> {
        self.iter().map(Tolerance::allowed).reduce(|a, b| Allowance {
            relative: min(a.relative, b.relative),
            absolute: min(a.absolute, b.absolute),
            mean: false,
        })
    }

    fn accepts(&self, components: usize) -> bool {
        self.len() == components && self.iter().all(|tolerance| tolerance.accepts(1))
    }
}

impl<T: Real, const N: usize> Norm<T> for [Tolerance<T>; N] {
    const COUNT: usize = N;

    #[inline(always)]
    fn allowance_of(&self, part: usize) -> Option<Allowance<T>> {
        self.get(part).map(Tolerance::allowed)
    }

    fn measure(&self, components: impl Iterator<Item = (T, T)>) -> T {
        self.as_slice().measure(components)
    }

    fn strictest(&self) -> Option<Allowance<T>> {
        self.as_slice().strictest()
    }

    fn accepts(&self, components: usize) -> bool {
        self.as_slice().accepts(components)
    }
}

impl<T, N: Norm<T> + ?Sized> Norm<T> for &N {
    fn measure(&self, components: impl Iterator<Item = (T, T)>) -> T {
        N::measure(self, components)
    }

    fn accepts(&self, components: usize) -> bool {
        N::accepts(self, components)
    }

    const UNIFORM: bool = N::UNIFORM;
    const MEAN: bool = N::MEAN;
    const COUNT: usize = N::COUNT;

    #[inline(always)]
    fn allowance_of(&self, part: usize) -> Option<Allowance<T>> {
        N::allowance_of(self, part)
    }

    fn strictest(&self) -> Option<Allowance<T>> {
        N::strictest(self)
    }
}

/// A [`Norm`] with bounds on the steps, and a choice of estimate.
///
/// ```
/// use dsplit::{Control, Tolerance};
///
/// const CONTROL: Control<f64, Tolerance, true> = Control::new(Tolerance { relative: 1e-9, absolute: 1e-12 }).max_step(0.5).guarded();
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Control<T, N = Tolerance<T>, const GUARDED: bool = false> {
    pub(crate) norm: N,
    pub(crate) bounds: Bounds<T>,
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds<T> {
    pub first: Option<T>,
    pub smallest: Option<T>,
    pub largest: Option<T>,
    pub attempts: u64,
}

impl<T> Bounds<T> {
    pub(crate) const fn new(attempts: u64) -> Self {
        Self { first: None, smallest: None, largest: None, attempts }
    }
}

/// An assignment would drop the old value, which a `const` function may not do for every `T`.
pub(crate) const fn set<T>(bound: &mut Option<T>, size: T) {
    core::mem::forget(bound.replace(size));
}

impl<T, N: Norm<T>> Control<T, N> {
    /// Chooses the first step itself, bounds none, and gives up after ten million.
    pub const fn new(norm: N) -> Self {
        Self { norm, bounds: Bounds::new(10_000_000) }
    }

    /// Uses a splitting's lower-order estimate from its intermediate stages, in place of `U - V`.
    ///
    /// It costs one more register, and is much less likely to fall short of the true error. Its
    /// rounding noise is larger, so keep `relative` above a thousand times the precision of `T`.
    pub const fn guarded(self) -> Control<T, N, true> {
        #[allow(unsafe_code)]
        // SAFETY: each field is moved out once, and the rest is forgotten. A `const` function may not take a generic struct apart.
        let guarded = unsafe {
            Control { norm: core::ptr::read(&self.norm), bounds: core::ptr::read(&self.bounds) }
        };
        core::mem::forget(self);
        guarded
    }
}

impl<T, N, const GUARDED: bool> Control<T, N, GUARDED> {
    /// The size to try first, unless an earlier call has left a better guess.
    pub const fn first_step(mut self, size: T) -> Self {
        set(&mut self.bounds.first, size);
        self
    }

    /// Fails rather than go below this size, except to land on the end time.
    pub const fn min_step(mut self, size: T) -> Self {
        set(&mut self.bounds.smallest, size);
        self
    }

    /// Never goes above this size.
    pub const fn max_step(mut self, size: T) -> Self {
        set(&mut self.bounds.largest, size);
        self
    }

    /// Fails after so many steps in one call, rejected ones included.
    pub const fn step_limit(mut self, count: u64) -> Self {
        self.bounds.attempts = count;
        self
    }
}

/// What error control accepts: a [`Tolerance`], any other [`Norm`], or a [`Control`].
///
/// `How` tells those apart for the compiler, and is always inferred.
pub trait Accuracy<T, How>: Accurate<T, How> {
    #[doc(hidden)]
    type Norm: Norm<T>;
    #[doc(hidden)]
    const GUARDED: bool;
    #[doc(hidden)]
    fn into_parts(self) -> (Self::Norm, Bounds<T>);
}

pub struct ByNorm;
pub struct ByControl;

impl<T, N: Norm<T>> Accurate<T, ByNorm> for N {}

impl<T, N: Norm<T>> Accuracy<T, ByNorm> for N {
    type Norm = N;
    const GUARDED: bool = false;
    fn into_parts(self) -> (N, Bounds<T>) {
        Control::new(self).into_parts()
    }
}

impl<T, N, const GUARDED: bool> Accurate<T, ByControl> for Control<T, N, GUARDED> {}

impl<T, N: Norm<T>, const GUARDED: bool> Accuracy<T, ByControl> for Control<T, N, GUARDED> {
    type Norm = N;
    const GUARDED: bool = GUARDED;
    fn into_parts(self) -> (N, Bounds<T>) {
        (self.norm, self.bounds)
    }
}
