//! Stability along an axis, in the form that the descent needs.

use super::options::Objective;
use nalgebra::Complex;

type Z = Complex<f64>;

/// The growth in a step that counts as stable on the imaginary axis, where no real splitting damps.
const GROWTH: f64 = 1e-4;
/// The descent aims this far inside the bound on each axis, as it sees only samples.
const IMAGINARY_MARGIN: f64 = 0.97;
const REAL_MARGIN: f64 = 0.995;

#[derive(Clone, Copy)]
pub struct Ray {
    direction: Z,
}

/// How far a point is outside the bound, and the derivatives of that: `Re(d * change)` for each flow's
/// weight, and one by the logarithm of the point's distance.
pub struct Excess {
    pub size: f64,
    pub by_weight: Vec<Z>,
    pub by_length: f64,
}

/// `R(z)`. `seen` is told what each flow reads.
fn amplification(weights: &[Z], z: Z, mut seen: impl FnMut(Z)) -> Z {
    let (mut written, mut read) = (Z::ONE, Z::ONE);
    for weight in weights {
        seen(read);
        (written, read) = (read, written + z * weight * read);
    }
    0.5 * (written + read)
}

impl Ray {
    /// Those along which the objective wants stability.
    pub fn all(objective: Objective, complex: bool) -> Vec<Self> {
        let directions = match objective {
            Objective::Error => vec![],
            Objective::Real => vec![-Z::ONE],
            Objective::Imaginary if complex => vec![Z::I, -Z::I],
            Objective::Imaginary => vec![Z::I],
        };
        directions.into_iter().map(|direction| Self { direction }).collect()
    }

    /// Where to sample an interval of length 1. Peaks crowd towards its far end, and on the real axis towards both.
    pub fn places(self, flows: usize) -> impl Iterator<Item = f64> {
        let real = self.direction.im == 0.0;
        let samples = flows * if real { 32 } else { 8 };
        let place = move |k: usize| (std::f64::consts::FRAC_PI_2 * k as f64 / samples as f64).sin();
        (1..=samples).map(place).map(move |place| if real { place * place } else { place })
    }

    /// The excess at `distance`, if there is any.
    pub fn excess(self, weights: &[Z], distance: f64) -> Option<Excess> {
        let z = self.direction * distance;
        let r = amplification(weights, z, |_| ());
        // On the imaginary axis `sqrt(|R|^2 - 1)` is `|U - V|/2`, which is nearly linear in the weights.
        let (root, bound) = if z.re == 0.0 {
            ((r.norm_sqr() - 1.0).max(0.0).sqrt(), IMAGINARY_MARGIN * (2.0 * GROWTH).sqrt())
        } else {
            (r.norm(), f64::max(REAL_MARGIN, 1.0 - 0.1 * distance))
        };
        if root <= bound {
            return None;
        }
        // The logarithm keeps far points, where a polynomial is huge, from drowning the rest.
        let (size, outer) = ((root - bound).ln_1p(), r.conj() / (root * (1.0 + root - bound)));
        let mut by_weight = Vec::with_capacity(weights.len());
        amplification(weights, z, |read| by_weight.push(read));
        let (mut written, mut read) = (0.5 * outer, 0.5 * outer);
        for (derivative, weight) in by_weight.iter_mut().zip(weights).rev() {
            *derivative *= z * written;
            (written, read) = (read + z * weight * written, written);
        }
        let by_length = by_weight.iter().zip(weights).map(|(d, w)| (d * w).re).sum();
        Some(Excess { size, by_weight, by_length })
    }

    /// The length of the stable interval, to within 0.001.
    pub fn limit(self, weights: &[Z]) -> f64 {
        let bound = 1.0 + if self.direction.re == 0.0 { GROWTH } else { 1e-10 };
        let stable = |k: &u32| {
            amplification(weights, self.direction * (1e-3 * f64::from(*k)), |_| ()).norm() <= bound
        };
        1e-3 * (1..u32::MAX).take_while(stable).count() as f64
    }
}
