//! How many stages a stabilised method takes, and the spectral radius that says so.

use super::Stepper;
use super::stiffness::{Field, coin};
use crate::error::ErrorKind;
use crate::form::{Fallible, Single};
use crate::program::Update;
use crate::scalar::{Element, Time, epsilon, from_f64, to_f64};
use crate::scheme::Scheme;
use crate::scheme::family::{MOST, Stages};
use crate::state::{State, Vector, cells};
use crate::traversal::{RealOf, System, any_rank, place, threads::copy};
use num_traits::one;

/// The power method falls short of the radius, and the radius may grow before the next estimate.
const SAFETY: f64 = 1.2;
/// The most steps between two estimates, and the most turns in one.
const INTERVAL: f32 = 16.0;
const TURNS: usize = 30;

/// The largest size of a real number in any process. It is NaN if one is.
fn largest<F: System>(f: &mut F, x: &F::Vector) -> f64 {
    let parts = <<F::Vector as Vector>::Element as Element<F::Weight>>::PARTS;
    let size = |cell: &_| {
        (0..parts)
            .map(|k| to_f64(Element::<F::Weight>::part(cell, k)).abs().to_bits())
            .fold(0, u64::max)
    };
    let mut bits = [x.components().map(size).fold(0, u64::max)];
    f.most(&mut bits);
    f64::from_bits(bits[0])
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// Chooses the stages for a step of `h`, if the scheme is a stabilised one. All processes take the same.
    #[inline(always)]
    pub(crate) fn fit_stages(&mut self, h: RealOf<F>) -> Fallible<F> {
        if const { S::FAMILY.is_some() }
            && let Some(family) = S::FAMILY
        {
            let known = self.progress.controller;
            let stages = match self.rule {
                Stages::Count(count) => family.counted(count),
                _ => family.covering(to_f64(h).abs() * self.radius()?),
            };
            let mut stages = [stages.map_or(u64::MAX, u64::from)];
            self.f.most(&mut stages);
            self.vectors.chosen.stages = stages[0].try_into().map_err(|_| {
                // A step that is refused leaves no estimate behind.
                self.progress.controller = known;
                ErrorKind::Stages
            })?;
        }
        Ok(())
    }

    /// Chooses the stages of a part's step before its turn has come, from any estimate that there is. The estimates stay due when they were.
    #[cfg(feature = "alloc")]
    pub(crate) fn foresee_stages(&mut self, h: RealOf<F>) -> Fallible<F> {
        let known = self.progress.controller;
        if self.vectors.chosen.estimates
            && !F::TRAITS.radius
            && !any_rank(self.f, known.spread.is_none() && known.stiffness == 0.0)
        {
            self.rule = Stages::Radius(known.stiffness.into());
        }
        self.fit_stages(h).map(|()| self.progress.controller.spread = known.spread)
    }

    /// The longest step up to `size` that it has the stages for.
    #[inline(always)]
    pub(crate) fn within_stages(&mut self, size: RealOf<F>) -> Fallible<F, RealOf<F>> {
        if const { S::FAMILY.is_some() } && !matches!(self.rule, Stages::Count(_)) {
            // Every family's limit is well above this.
            let longest = 0.4 * f64::from(MOST) * f64::from(MOST) / self.radius()?;
            return Ok(if longest < to_f64(size) { from_f64(longest) } else { size });
        }
        Ok(size)
    }

    /// That at the present state, over all processes. It is worked out once for each try at a step.
    fn radius(&mut self) -> Fallible<F, f64> {
        let tries = self.progress.stats.steps.wrapping_add(self.progress.stats.rejected);
        if let Some((_, radius)) = self.radius.filter(|&(then, _)| then == tries) {
            return Ok(radius);
        }
        let radius = match self.rule {
            Stages::Radius(radius) => radius,
            _ if F::TRAITS.radius => self.f.radius(self.leg.time(self.now()), self.x),
            _ => self.estimated()?,
        };
        // The bits of a negative number and of a NaN are above those of infinity.
        let mut bits = [(radius + 0.0).to_bits()];
        self.f.most(&mut bits);
        if bits[0] >= f64::INFINITY.to_bits() {
            return Err(ErrorKind::SpectralRadius);
        }
        Ok(self.radius.insert((tries, f64::from_bits(bits[0]))).1)
    }

    /// The last estimate, or a new one if that is due. The controller keeps it with the steps between two, so a restart does.
    fn estimated(&mut self) -> Fallible<F, f64> {
        // A process whose coefficients have changed has forgotten its estimate, and so must the others.
        if any_rank(self.f, self.progress.controller.spread.is_none()) {
            self.progress.controller.spread = None;
        }
        let memory = self.progress.controller;
        // Steps count from the first estimate, as in a fresh run. The fraction of `spread` says when that was.
        let steps = self.progress.stats.steps;
        let spread = memory.spread.unwrap_or(1.0 + (steps % INTERVAL as u64) as f32 / INTERVAL);
        let (interval, first) = (spread as u64, (spread * INTERVAL) as u64 % INTERVAL as u64);
        if memory.just_rejected || steps.wrapping_sub(first).is_multiple_of(interval.max(1)) {
            let radius = (SAFETY * self.power_method()?) as f32;
            if !radius.is_finite() {
                return Err(ErrorKind::SpectralRadius);
            }
            // The next interval is twice as long, so the radius may grow by twice as much.
            let is_steady = memory.spread.is_some() && radius <= 1.02 * memory.stiffness;
            self.progress.controller.spread = Some(
                first as f32 / INTERVAL
                    + if is_steady { INTERVAL.min(2.0 * interval as f32) } else { 1.0 },
            );
            self.progress.controller.stiffness = radius;
        }
        Ok(self.progress.controller.stiffness.into())
    }

    /// Follows a small change of the state through f, again and again, and returns the rate at which it comes to grow.
    ///
    /// Sizes are those of the largest component. A root mean square would overlook a few stiff cells among millions.
    fn power_method(&mut self) -> Fallible<F, f64> {
        let (t, threads, given) =
            (Time::from_real(self.leg.time(self.now())), self.f.threads(), self.vectors.work.len());
        let [near, change, ..] = self.vectors.work else {
            return Err(ErrorKind::TooFewRegisters { needed: 2, given });
        };
        let (near, change, size) =
            (near.vector_mut(), change.vector_mut(), largest(self.f, self.x));
        if !size.is_finite() {
            return Err(ErrorKind::NotFinite);
        }
        let distance = crate::math::powf(to_f64(epsilon::<Field<F>>()), 0.5)
            * if size > 1e-25 { size } else { 1.0 };
        let (place, unit, mut rates) = (place(self.f), F::Weight::from_real(one()), [0.0; 4]);
        copy(threads, near, self.x);
        cells::change::<F::Weight, _>(near, move |k, x| {
            x + from_f64(if coin(place(k)) { distance } else { -distance })
        });
        let mut turns = 0;
        while turns < TURNS {
            for (update, src) in [
                (Update::Set(unit), &mut *near),
                (Update::Add(Time::from_real(-one::<Field<F>>())), &mut *self.x),
            ] {
                let buffer = self.vectors.buffer.as_deref_mut().map(R::vector_mut);
                self.f.evaluate(t, Single { update, dst: &mut *change, src }, buffer)?;
            }
            let rate = largest(self.f, change) / distance;
            (rates[turns % 4], turns) = (rate, turns + 1);
            if !(rate > 0.0 && rate.is_finite())
                || rates.iter().all(|other| (other - rate).abs() <= 0.03 * rate)
            {
                break;
            }
            let scale = F::Weight::from_real(from_f64(1.0 / rate));
            copy(threads, near, self.x);
            cells::zip(near, change, |x, change| x.plus(change.times(scale)));
        }
        self.count(2 * turns);
        self.slope = super::Slope::Unknown;
        Ok(f64::from_bits(rates.map(f64::to_bits).into_iter().fold(0, u64::max)))
    }
}
