//! How many stages a stabilised method takes, and the spectral radius that says so.

use super::Stepper;
use super::stiffness::Field;
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::program::{Chosen, Flag, Recurrence};
use crate::scalar::{from_f64, is_narrow, quotient, to_f64};
use crate::scheme::Scheme;
use crate::scheme::family::{MOST, Stages};
use crate::state::State;
use crate::traversal::scratch::WorkVectors;
use crate::traversal::{RealOf, System, any_rank};

/// The power method falls short of the radius, and the radius may grow before the next estimate.
const SAFETY: f64 = 1.2;
/// The most steps between two estimates.
const INTERVAL: f32 = 16.0;

/// Whether a stabilised method takes its longer steps by [increments](Recurrence::Increments). Its first stages change the state by a
/// step's change over the square of their number, which single precision would lose. A limiter has to see the form that was written.
pub(crate) const fn is_incremental<S: Scheme, F: System>() -> bool {
    S::FAMILY.is_some() && is_narrow::<Field<F>>() && !F::Limited::ON
}

impl<R: State<V>, V: ?Sized> WorkVectors<'_, R, V> {
    /// Sets the stages of a stabilised method, and their form for these registers.
    #[inline(always)]
    pub(crate) fn set_stages<S: Scheme, F: System>(&mut self, stages: u16) {
        let recurrence = match (is_incremental::<S, F>() && stages >= 16, S::ORDER) {
            (false, _) => Recurrence::Stages,
            (true, 2) if self.work.len() != S::REGISTERS - 1 => Recurrence::Anchored,
            (true, _) => Recurrence::Increments,
        };
        self.chosen = Chosen { stages, recurrence, ..self.chosen };
    }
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
                // One stage alone has no defect that a check could start from.
                _ => family.covering(to_f64(h).abs() * self.radius(h)?).map(|stages| {
                    stages.max(1 + u16::from(self.vectors.chosen.estimates && !F::TRAITS.radius))
                }),
            };
            let mut stages = [stages.map_or(u64::MAX, u64::from)];
            self.f.most(&mut stages);
            let stages = stages[0].try_into().map_err(|_| {
                // A step that is refused leaves no estimate behind.
                self.progress.controller = known;
                ErrorKind::Stages
            })?;
            self.vectors.set_stages::<S, F>(stages);
        }
        Ok(())
    }

    /// Chooses the stages of a part's step before its turn has come, from any estimate that there is. The estimates stay due when they were.
    #[cfg(feature = "alloc")]
    pub(crate) fn predict_stages(&mut self, h: RealOf<F>) -> Fallible<F> {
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
            let longest = quotient(0.4 * f64::from(MOST) * f64::from(MOST), self.radius(size)?);
            return Ok(if longest < to_f64(size) { from_f64(longest) } else { size });
        }
        Ok(size)
    }

    /// The spectral radius at the present state, over all processes. It is worked out once for each try at a step.
    fn radius(&mut self, h: RealOf<F>) -> Fallible<F, f64> {
        let tries = self.progress.stats.steps.wrapping_add(self.progress.stats.rejected);
        if let Some((_, radius)) = self.radius.filter(|&(then, _)| then == tries) {
            return Ok(radius);
        }
        let radius = match self.rule {
            Stages::Radius(radius) => radius,
            _ if F::TRAITS.radius => self.f.radius(self.leg.time(self.now()), self.x),
            _ => self.estimated(to_f64(h).abs())?,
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
    fn estimated(&mut self, h: f64) -> Fallible<F, f64> {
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
            let radius = self.estimate(self.leg.time(self.now()), h, 0.0, 1.0)? as f32;
            // The next interval is four times as long, so the radius may grow by four times as much.
            let is_steady = memory.spread.is_some() && radius <= 1.02 * memory.stiffness;
            self.progress.controller.spread = Some(
                first as f32 / INTERVAL
                    + if is_steady { INTERVAL.min(4.0 * interval as f32) } else { 1.0 },
            );
            // A small fall is more likely the estimate's than the radius's.
            if memory.spread.is_some() && (radius..1.5 * radius).contains(&memory.stiffness) {
                self.progress.controller.stiffness = memory.stiffness;
            }
        }
        Ok(self.progress.controller.stiffness.into())
    }

    /// Makes a new estimate at the time `t`, for steps of `h`, and returns it. Other evidence says that it should be `wanted`,
    /// and may raise it by a factor of `most`.
    pub(super) fn estimate(
        &mut self,
        t: RealOf<F>,
        h: f64,
        wanted: f64,
        most: f64,
    ) -> Fallible<F, f64> {
        let found = SAFETY * self.power_method(t, h)?;
        let radius = found.max(wanted.min(most * found)) as f32;
        if !radius.is_finite() {
            return Err(ErrorKind::SpectralRadius);
        }
        self.progress.controller.stiffness = radius;
        Ok(radius.into())
    }
}
