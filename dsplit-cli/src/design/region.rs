//! Stability over a region of the plane, in the form that the descent needs.

use super::family::{Flow, Leap};
use super::options::{Family, Goal, Objective};
use crate::spectrum::{Spectrum, Z};
use std::f64::consts::FRAC_PI_2;

/// The growth in a step that counts as stable on the imaginary axis, where no real splitting damps.
const GROWTH: f64 = 1e-4;
/// The descent aims this far inside the bound on each axis, as it sees only samples.
const IMAGINARY_MARGIN: f64 = 0.97;
const REAL_MARGIN: f64 = 0.995;
/// The margin inside any region but an axis, in the square of the growth.
const DAMPING: f64 = 0.01;

/// The region to keep stable, at a size of 1.
pub struct Region {
    /// Its outermost points.
    outline: Vec<Z>,
    /// Where it is sampled: a point of the outline, and a share of the way there.
    pub samples: Vec<(Z, f64)>,
    flows: Vec<Flow>,
    averaged: bool,
    /// Whether it is an axis, and the scheme a splitting.
    lenient: bool,
    order: u32,
}

/// How far a point is outside the bound, and the derivatives of that: `Re(d * change)` for each
/// unknown that is listed, and one by the logarithm of the point's distance.
pub struct Excess {
    pub size: f64,
    pub by_unknown: Vec<(usize, Z)>,
    pub by_length: f64,
}

/// Where to sample the way to a point. Peaks crowd towards its far end, and on the real axis towards both.
fn way(to: Z, count: usize) -> impl Iterator<Item = (Z, f64)> {
    let place = move |k: usize| (FRAC_PI_2 * k as f64 / count as f64).sin();
    (1..=count).map(place).map(move |place| (to, if to.im == 0.0 { place * place } else { place }))
}

/// The last two stages of a step on `y' = z y`. `seen` is told the two before each.
pub fn stages(flows: &[Flow], unknowns: &[Z], z: Z, mut seen: impl FnMut([Z; 2])) -> [Z; 2] {
    flows.iter().fold([Z::ONE; 2], |[before, last], flow| {
        seen([before, last]);
        [last, flow.base(unknowns, before, last) + z * unknowns[flow.weight] * last]
    })
}

impl Region {
    /// `None` if the goal is the least error.
    pub fn new(goal: &Goal, spectrum: Option<&Spectrum>) -> Option<Self> {
        let (flows, averaged) = (goal.kernel(), goal.family() == Family::Splitting);
        let count = flows.len();
        let axis = |to: Z| way(to, count * if to.im == 0.0 { 32 } else { 8 });
        let (outline, samples): (Vec<Z>, _) = match (spectrum, goal.objective) {
            (Some(spectrum), _) => {
                // Shorter steps must be stable too, which a closed outline implies and a sparse one does not.
                let outline = spectrum.outline();
                let rays = outline.iter().step_by(outline.len().div_ceil(8));
                let each = 16 * count / rays.len();
                let mut samples: Vec<_> = rays.flat_map(|&to| way(to, each)).collect();
                samples.extend(outline.iter().map(|&to| (to, 1.0)));
                (outline, samples)
            }
            (_, Objective::Error) => return None,
            (_, Objective::Both) => {
                let arc = (1..=4 * count).map(|k| FRAC_PI_2 * k as f64 / (4 * count) as f64);
                let arc: Vec<Z> =
                    arc.map(|angle| Z::new(-goal.aspect * angle.sin(), angle.cos())).collect();
                let samples = axis(Z::I).chain(arc.iter().map(|&to| (to, 1.0))).collect();
                ([&[Z::I], &arc[..]].concat(), samples)
            }
            (_, objective) => {
                let ends = match objective {
                    Objective::Real => vec![-Z::ONE],
                    _ if goal.complex => vec![Z::I, -Z::I],
                    _ => vec![Z::I],
                };
                let samples = ends.iter().copied().flat_map(axis).collect();
                (ends, samples)
            }
        };
        let lenient = averaged && spectrum.is_none() && goal.objective != Objective::Both;
        Some(Self { outline, samples, flows, averaged, lenient, order: goal.order })
    }

    /// Whether the penalty sets in gradually, from a `softness` inside the bound.
    pub fn is_soft(&self) -> bool {
        !self.lenient
    }

    /// `R(z)`.
    fn amplification(&self, unknowns: &[Z], z: Z, seen: impl FnMut([Z; 2])) -> Z {
        let [before, last] = stages(&self.flows, unknowns, z, seen);
        if self.averaged { 0.5 * (before + last) } else { last }
    }

    /// The penalty for the amplification `r`, its derivative by that, and that by the logarithm of `z` alone.
    fn penalty(&self, r: Z, z: Z, distance: f64, softness: f64) -> Option<(f64, Z, f64)> {
        // The logarithms keep far points, where a polynomial is huge, from drowning the rest.
        if self.lenient {
            // On the imaginary axis `sqrt(|R|^2 - 1)` is `|U - V|/2`, which is nearly linear in the weights.
            let (root, bound) = if z.re == 0.0 {
                ((r.norm_sqr() - 1.0).max(0.0).sqrt(), IMAGINARY_MARGIN * (2.0 * GROWTH).sqrt())
            } else {
                (r.norm(), f64::max(REAL_MARGIN, 1.0 - 0.1 * distance))
            };
            let outer = r.conj() / (root * (1.0 + root - bound));
            return (root > bound).then(|| ((root - bound).ln_1p(), outer, 0.0));
        }
        // Near 0 the growth of a wave is a high power of `z`, and is measured against that.
        let share = z.norm_sqr() / (z.norm_sqr() + (0.4 * self.flows.len() as f64).powi(2));
        let power = self.order as i32 / 2 + 1;
        let (growth, unit) = (r.norm_sqr() - 1.0, share.powi(power));
        let excess = growth / unit + DAMPING;
        // The descent jams against samples that it cannot see until it has passed them.
        let near = (0.5 + 0.5 * excess / softness).clamp(0.0, 1.0);
        let excess = excess.max(softness * near * near);
        (excess > 0.0 && unit > 1e-11).then(|| {
            let slope = 0.5 * near / (unit * (1.0 + excess));
            let by_length = -2.0 * f64::from(power) * (1.0 - share) * growth * slope;
            (0.5 * excess.ln_1p(), 2.0 * slope * r.conj(), by_length)
        })
    }

    /// The excess at `distance` times the point `to`, if there is any.
    pub fn excess(&self, unknowns: &[Z], to: Z, distance: f64, softness: f64) -> Option<Excess> {
        let z = to * distance;
        let (size, outer, own) =
            self.penalty(self.amplification(unknowns, z, |_| ()), z, distance, softness)?;
        let mut seen = Vec::with_capacity(self.flows.len());
        self.amplification(unknowns, z, |stages| seen.push(stages));
        let (mut by_last, mut by_before) =
            if self.averaged { (0.5 * outer, 0.5 * outer) } else { (outer, Z::ZERO) };
        let (mut by_weight, mut by_leap) = (Vec::new(), Vec::new());
        for (flow, &[before, last]) in self.flows.iter().zip(&seen).rev() {
            by_weight.push((flow.weight, last * (z * by_last)));
            let through = by_before + z * unknowns[flow.weight] * by_last;
            (by_last, by_before) = match flow.leap {
                Leap::Over => (through, by_last),
                Leap::Start => (through + by_last, Z::ZERO),
                Leap::Free(leap) => {
                    by_leap.push((leap, (before - last) * by_last));
                    (through + (1.0 - unknowns[leap]) * by_last, unknowns[leap] * by_last)
                }
            };
        }
        by_weight.reverse();
        let by_length = by_weight.iter().map(|&(k, d)| (d * unknowns[k]).re).sum::<f64>() + own;
        Some(Excess { size, by_unknown: [by_weight, by_leap].concat(), by_length })
    }

    /// The size up to which the region is stable, per evaluation.
    pub fn limit(&self, unknowns: &[Z]) -> f64 {
        let stride = if self.outline.len() > 2 { 5e-3 } else { 1e-3 };
        let stable = |k: &u32| {
            self.outline.iter().all(|to| {
                let allowed = if self.lenient && to.re == 0.0 { GROWTH } else { 1e-10 };
                let z = to * (stride * f64::from(*k));
                self.amplification(unknowns, z, |_| ()).norm() <= 1.0 + allowed
            })
        };
        stride * (1..u32::MAX).take_while(stable).count() as f64 / self.flows.len() as f64
    }
}
