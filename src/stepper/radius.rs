//! The power method, which estimates the spectral radius in two registers.
//!
//! It follows a small change of the state through f, again and again, and finds the rate at which that comes to grow.
//! Sizes are those of the largest component. A root mean square would overlook a few stiff cells among millions.

use super::Stepper;
use super::stiffness::{Field, mixed};
use crate::error::ErrorKind;
use crate::form::{Fallible, Single};
use crate::program::Update;
use crate::scalar::{Time, epsilon, from_f64, quotient, to_f64};
use crate::scheme::Scheme;
use crate::state::{State, cells};
use crate::traversal::{RealOf, System, place};

/// The least turns for one band, since the rate can rest for a while below the radius, and the most.
const LEAST: usize = 5;
const TURNS: usize = 30;
/// The most bands.
const BANDS: usize = 4;

/// The components whose sizes are within some bounds, with no wide gap among them. Each band is changed apart from
/// the others, by its own size. So a masked cell of 1e30, or a floor of 1e-10, does not set the change of the rest.
#[derive(Clone, Copy)]
struct Band {
    /// Its sizes are above the first, and up to the second.
    bounds: [f64; 2],
    /// The size that a zero counts as.
    zero: f64,
}

impl Band {
    fn holds(self, x: f64) -> bool {
        let size = if x == 0.0 { self.zero } else { x.abs() };
        self.bounds[0] < size && size <= self.bounds[1]
    }
}

/// The bands of a state from the top down, or `None` if it is not finite.
fn bands<F: System>(f: &mut F, x: &F::Vector) -> Option<impl Iterator<Item = Band> + use<F>> {
    // The bits of the largest size in each range of 16 binades. An empty range is a gap.
    let (mut tops, mut zeros) = ([0_u64; 128], [0]);
    for bits in cells::numbers::<F::Weight, _>(x).map(|x| x.abs().to_bits()) {
        let top = &mut tops[(bits >> 56) as usize];
        (*top, zeros[0]) = (bits.max(*top), zeros[0] | u64::from(bits == 0));
    }
    f.most(&mut tops);
    f.most(&mut zeros);
    let zero = tops.iter().find(|&&top| top > 0).map_or(1.0, |&top| f64::from_bits(top).min(1.0));
    let own = &mut tops[(zero.to_bits() >> 56) as usize];
    *own = (zeros[0] * zero.to_bits()).max(*own);
    let mut starts = (0..tops.len())
        .rev()
        .filter(move |&k| tops[k] > 0 && tops.get(k + 1).is_none_or(|&above| above == 0))
        .map(move |k| f64::from_bits(tops[k]))
        .take(BANDS)
        .peekable();
    let each = core::iter::from_fn(move || {
        let top = starts.next()?;
        Some(Band { bounds: [starts.peek().copied().unwrap_or(0.0), top], zero })
    });
    (tops[127] < f64::INFINITY.to_bits()).then_some(each)
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// Updates one register of the [`pair`] with f of the other, or of the state.
    pub(super) fn slope_into(
        &mut self,
        (dst, of_state): (usize, bool),
        t: RealOf<F>,
        update: Update<F::Weight>,
    ) -> Fallible<F> {
        self.count(1);
        self.slope = super::Slope::Unknown;
        let (dst, other) = pair(self.vectors.work, dst)?;
        let buffer = self.vectors.buffer.as_deref_mut().map(R::vector_mut);
        let src = if of_state { &mut *self.x } else { other };
        self.f.evaluate(Time::from_real(t), Single { update, dst, src }, buffer)
    }

    /// The spectral radius at the state and the time `t`, as far as it matters to a step of `h`. It may fall short by a third.
    pub(super) fn power_method(&mut self, t: RealOf<F>, h: f64) -> Fallible<F, f64> {
        let (epsilon, mut radius) = (to_f64(epsilon::<Field<F>>()), 0.0_f64);
        for band in bands(self.f, self.x).ok_or(ErrorKind::NotFinite)? {
            self.slope_into((0, true), t, Update::Set(weight::<F>(1.0)))?;
            // The change has to show above the rounding of f, as well as above that of the state.
            let least = 100.0 * epsilon * h * self.largest(band)?;
            let distance = (crate::math::powf(epsilon, 0.5) * band.bounds[1]).max(least);
            // A smaller change would be subnormal.
            let distance = distance.max(if epsilon > 1e-10 { 1e-30 } else { 1e-290 });
            let rate = match self.iterate(t, band, [distance, radius], true) {
                Ok(rate) if rate.is_finite() => rate,
                _ => self.iterate(t, band, [distance, radius], false)?,
            };
            if !rate.is_finite() {
                return Err(ErrorKind::SpectralRadius);
            }
            radius = radius.max(rate);
        }
        Ok(radius)
    }

    /// The largest size in the first register, over a band and all processes. It is NaN if one is.
    fn largest(&mut self, band: Band) -> Fallible<F, f64> {
        let (change, _) = pair(self.vectors.work, 0)?;
        let pairs =
            cells::numbers::<F::Weight, _>(self.x).zip(cells::numbers::<F::Weight, _>(change));
        let sizes = pairs.filter(|&(x, _)| band.holds(x)).map(|(_, y)| y.abs().to_bits());
        let mut bits = [sizes.fold(0, u64::max)];
        self.f.most(&mut bits);
        Ok(f64::from_bits(bits[0]))
    }

    /// The rate for one band, from changes of this size. It gives up on one that is far below a `known` rate.
    ///
    /// f is compared about a point beside the state, so each component moves one way only, and may rest on a bound of f's domain.
    /// That way is away from zero, unless the component has room to move `inward`.
    fn iterate(
        &mut self,
        t: RealOf<F>,
        band: Band,
        [size, known]: [f64; 2],
        inward: bool,
    ) -> Fallible<F, f64> {
        let moved = move |x: Field<F>, by: f64| {
            let value = to_f64(x);
            let down = (value < 0.0) != (inward && value.abs() >= 4.0 * size);
            if band.holds(value) { x + from_f64(by + if down { -size } else { size }) } else { x }
        };
        let (mut rates, mut last) = ([0.0; 4], 0.0);
        for turn in 0..TURNS {
            for (probes, update) in
                [(true, Update::Set(weight::<F>(1.0))), (false, Update::Add(weight::<F>(-1.0)))]
            {
                let (place, (change, near)) = (place(self.f), pair(self.vectors.work, 0)?);
                cells::combine::<F::Weight, _>(near, [self.x, change], |k, [_, x, change]| {
                    moved(
                        x,
                        match (probes, turn) {
                            (false, _) => 0.0,
                            (true, 0) => size * scatter(place(k)),
                            (true, _) => quotient(to_f64(change), last),
                        },
                    )
                });
                drop(place);
                self.slope_into((0, false), t, update)?;
            }
            last = self.largest(band)? / (0.5 * size);
            rates[turn % 4] = last;
            if !(last > 0.0 && last.is_finite()) || last < 0.1 * known {
                return Ok(last);
            } else if turn >= LEAST && rates.iter().all(|other| (other - last).abs() <= 0.03 * last)
            {
                return Ok(rates.into_iter().fold(0.0, f64::max));
            }
        }
        // One rate alone may be a jump in the rounding of f.
        rates.sort_unstable_by(f64::total_cmp);
        Ok(rates[2])
    }
}

/// A number within a half of zero that looks random, from the place of a component. Signs alone would often give two
/// neighbours the same change, and so miss a strong conductor between them.
fn scatter(place: usize) -> f64 {
    let bits = mixed(place);
    let size = 0.25 + f64::from(bits >> 15 & 0xFFFF) / 262_144.0;
    if bits >> 31 == 1 { size } else { -size }
}

pub(super) fn weight<F: System>(value: f64) -> F::Weight {
    Time::from_real(from_f64(value))
}

/// One of the first and the last of the registers, and then the other.
pub(super) fn pair<V: ?Sized, R: State<V>, E>(
    work: &mut [R],
    which: usize,
) -> Result<(&mut V, &mut V), ErrorKind<E>> {
    let given = work.len();
    let [first, .., last] = work else {
        return Err(ErrorKind::TooFewRegisters { needed: 2, given });
    };
    let (first, last) = (first.vector_mut(), last.vector_mut());
    Ok(if which == 0 { (first, last) } else { (last, first) })
}
