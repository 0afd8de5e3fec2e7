//! The largest of some measure over the components of two vectors. It does not depend on their order.

use crate::scalar::{
    Element, Real, Time, abs, convert, epsilon, from_f32, max, tiny, to_f32, to_f64,
};
use crate::simd::Simd;
use core::ops::Range;

/// The error that every component is allowed: `absolute + relative * |value|`.
#[derive(Clone, Copy)]
pub struct Allowance<T> {
    pub relative: T,
    pub absolute: T,
    /// Whether it is the root mean square of the shares that counts, and not the largest.
    pub mean: bool,
}

/// If a norm can be taken in a tile: how many allowances a cell's real parts take turns with, and each of them.
pub type Allowances<'a, T> = Option<(usize, &'a dyn Fn(usize) -> Option<Allowance<T>>)>;

impl<T: Real> Allowance<T> {
    /// The share of it that an error takes. It is NaN if both are 0.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn share(self, (value, error): (T, T)) -> T {
        abs(error) / (max(self.absolute, tiny()) + self.relative * abs(value))
    }

    /// Its square. That is NaN only if the value or the error is not finite.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn square(self, (value, error): (T, T)) -> f64 {
        let share = to_f64(max(T::zero(), self.share((value, error)))).min(1e100);
        share * share + to_f64(value * T::zero() * error)
    }

    /// Whether that share may raise a size that has been [`narrowed`]. It needs no division.
    #[cfg(feature = "alloc")]
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn raises(self, size: f32) -> impl Fn((T, T)) -> bool + Copy {
        let bound = from_f32::<T>(size * (1.0 - 4.0 * f32::EPSILON));
        let (absolute, relative) = (self.absolute * bound, self.relative * bound);
        #[cfg_attr(not(unoptimised), inline(always))]
        move |(value, error)| {
            let within = abs(error) <= absolute + relative * abs(value);
            !within
        }
    }
}

/// Drops the rounding noise of fields `W` that are coarser than the clock `C`. A norm cannot know of it.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn without_rounding<C: Time, W: Time>(
    (value, error): (C::Real, C::Real),
) -> (C::Real, C::Real) {
    let noise = convert::<_, C::Real>(epsilon::<W::Real>()) * from_f32(32.0);
    let coarser = const { size_of::<W>() < size_of::<C>() };
    let hidden = coarser && abs(error) < noise * abs(value);
    (value, if hidden { num_traits::zero() } else { error })
}

/// A size as processes share it: rounded up to 16 bits, so that most components need only be compared
/// with the largest so far. Infinity is kept for a state that is not finite.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn narrowed<T: Real>(size: T, finite: bool) -> f32 {
    match to_f32(size) {
        _ if !finite => f32::INFINITY,
        size if size < 3e38 => f32::from_bits(size.to_bits().wrapping_add(0xFF) & !0xFF),
        _ => f32::MAX,
    }
}

/// The largest so far in each of `N` lanes, and sums that stay 0 while all components are finite.
pub(crate) struct Largest<T, const N: usize>([T; N], [T; N]);

impl<T: Real, const N: usize> Largest<T, N> {
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn new() -> Self {
        Self([T::zero(); N], [T::zero(); N])
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn take<W: Time, E: Element<W>>(
        &mut self,
        lane: usize,
        [x, y]: [&E; 2],
        parts: Range<usize>,
        measure: impl Fn((T, T)) -> T,
    ) {
        for k in parts {
            let (x, y): (T, T) = (convert(x.part(k)), convert(y.part(k)));
            self.0[lane] = max(self.0[lane], measure((x, y)));
            self.1[lane] = self.1[lane] + x * T::zero() * y;
        }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn parts<W: Time, E: Element<W>>(
        &mut self,
        x: &[E],
        y: &[E],
        parts: Range<usize>,
        measure: impl Fn((T, T)) -> T + Copy,
    ) {
        let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<N>(), y.as_chunks::<N>());
        for (x, y) in x.iter().zip(y) {
            for lane in 0..N {
                self.take::<W, E>(lane, [&x[lane], &y[lane]], parts.clone(), measure);
            }
        }
        for (x, y) in x_rest.iter().zip(y_rest) {
            self.take::<W, E>(0, [x, y], parts.clone(), measure);
        }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn size(self) -> f32 {
        let finite = self.1.into_iter().all(|sum| sum == T::zero());
        narrowed(self.0.into_iter().fold(T::zero(), max), finite)
    }
}

/// The largest `measure` of a component of `x` and one of `y`, as [`narrowed`] gives it.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn largest<W: Time, T: Real, V>(
    x: &V,
    y: &V,
    measure: impl Fn((T, T)) -> T + Copy,
) -> f32
where
    V: crate::state::Vector<Element: Element<W>> + ?Sized,
{
    let mut one = Largest::<T, 1>::new();
    match x.dense().zip(y.dense()).filter(|_| x.same_order(y)) {
        Some((x, y)) if cfg!(feature = "std") && x.len() >= 64 => return long(x, y, measure),
        Some((x, y)) => one.parts(x, y, 0..V::Element::PARTS, measure),
        None => x
            .components()
            .zip(y.components())
            .for_each(|(x, y)| one.take(0, [x, y], 0..V::Element::PARTS, measure)),
    }
    one.size()
}

fn long<W: Time, T: Real, E: Element<W>>(
    x: &[E],
    y: &[E],
    measure: impl Fn((T, T)) -> T + Copy,
) -> f32 {
    Simd::Widest.run(
        #[cfg_attr(not(unoptimised), inline(always))]
        || {
            let mut lanes = Largest::<T, 16>::new();
            lanes.parts(x, y, 0..E::PARTS, measure);
            lanes.size()
        },
    )
}
