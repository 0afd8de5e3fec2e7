//! The eigenvalues of a user's problem, and the longest step that is stable for them.

mod npy;
mod printed;
mod text;

use dsplit_core::analysis::Stability;
use dsplit_core::diagnostic::printable;
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

pub type Z = nalgebra::Complex<f64>;

const FILE_BYTES: u64 = 64 << 20;
/// A real part up to this share of the largest eigenvalue is the eigenvalue solver's rounding.
const ROUNDING: f64 = 1e-6;
/// The bands along each axis, of which the outline keeps the outermost points.
const BANDS: usize = 64;
/// The terms of a stability function that one pass over the eigenvalues may sum: about a second's worth.
const WORK: usize = 1 << 28;
/// A prime above any number of eigenvalues, so that its multiples reach each of them.
const SCATTER: u64 = 2_654_435_761;

pub struct Spectrum {
    /// None has a positive real part.
    pub eigenvalues: Vec<Z>,
    /// The largest modulus, which is not zero.
    pub radius: f64,
}

impl Spectrum {
    pub fn load(path: &Path) -> Result<Self, String> {
        let read = || {
            let mut bytes = Vec::new();
            let file = std::fs::File::open(path);
            file.and_then(|file| file.take(FILE_BYTES + 1).read_to_end(&mut bytes))
                .map_err(|error| error.to_string())?;
            Self::parse(&bytes)
        };
        let name = printable(&path.to_string_lossy());
        read().map_err(|cause| format!("cannot read the spectrum {name}: {cause}"))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let mut eigenvalues = match bytes {
            _ if bytes.len() as u64 > FILE_BYTES => Err("it is larger than the limit of 64 MiB")?,
            [0x93, b'N', b'U', b'M', b'P', b'Y', rest @ ..] => npy::read(rest)?,
            [b'P', b'K', 3, 4, ..] => {
                Err("it is a workbook or an archive: save it as CSV, or with `numpy.save`")?
            }
            _ if bytes.starts_with(b"MATLAB ") => {
                Err("it is a MAT-file: write the eigenvalues with `writematrix`")?
            }
            _ => text::read(&printed::plain(&dsplit_core::read::file::decode(bytes)?)?)?,
        };
        if let Some(k) = eigenvalues.iter().position(|z| z.norm().is_nan() || z.norm() > 1e150) {
            return Err(format!("eigenvalue {} is not finite, or is beyond 1e150", k + 1));
        }
        let radius = eigenvalues.iter().map(|z| z.norm()).fold(0.0, f64::max);
        if radius < 1e-150 {
            return Err("it holds no eigenvalue other than zero".into());
        }
        if let Some((k, z)) = (1..).zip(&eigenvalues).find(|(_, z)| z.re > ROUNDING * radius) {
            return Err(format!(
                "eigenvalue {k}, {z}, has a positive real part, so the solution itself grows and no step is stable: \
                 check the sign of the matrix and the order of the columns, or leave out the modes that should grow"
            ));
        }
        eigenvalues.iter_mut().for_each(|z| z.re = z.re.min(0.0));
        Ok(Self { eigenvalues, radius })
    }

    /// A few hundred eigenvalues at most that surround the rest, over the radius. All are turned into the
    /// upper half plane, which a real scheme cannot tell from the lower.
    pub fn outline(&self) -> Vec<Z> {
        let band = |x: f64| ((x * BANDS as f64) as usize).min(BANDS - 1);
        let mut kept = [[None::<Z>; 3]; BANDS];
        for z in self.eigenvalues.iter().filter(|z| z.norm() > ROUNDING * self.radius) {
            let z = Z::new(z.re, z.im.abs()) / self.radius;
            let mut keep = |band: usize, side: usize, size: fn(Z) -> f64| {
                let old = &mut kept[band][side];
                *old = old.filter(|&old| size(old) >= size(z)).or(Some(z));
            };
            keep(band(z.im), 0, |z| -z.re);
            keep(band(z.im), 1, |z| z.re + 1e-9 * z.im);
            keep(band(-z.re), 2, |z| z.im);
        }
        let mut outline: Vec<Z> = kept.into_iter().flatten().flatten().collect();
        outline.sort_by(|a, b| a.arg().total_cmp(&b.arg()).then(a.norm().total_cmp(&b.norm())));
        outline.dedup();
        outline
    }

    /// At most `most` of the eigenvalues. Among eigenvalues on nearly the same ray, the farthest is kept.
    fn thinned(&self, most: usize) -> Cow<'_, [Z]> {
        if self.eigenvalues.len() <= most {
            return Cow::Borrowed(&self.eigenvalues);
        }
        // A float's leading bits tell rays apart most finely near the imaginary axis, where a little damping decides.
        let ray =
            |z: &Z| ((-z.re / z.norm()).max(1e-12) as f32).to_bits() | u32::from(z.im < 0.0) << 31;
        let mut kept = Vec::from_iter(self.eigenvalues.iter().map(|z| (ray(z), *z)));
        kept.sort_unstable_by_key(|(ray, _)| *ray);
        for dropped in 0..u32::BITS {
            kept.dedup_by(|(ray, z), (first, farthest)| {
                let is_same = *ray >> dropped == *first >> dropped;
                if is_same && z.norm_sqr() > farthest.norm_sqr() {
                    *farthest = *z;
                }
                is_same
            });
            if kept.len() <= most {
                break;
            }
        }
        kept.into_iter().map(|(_, z)| z).collect()
    }

    /// The longest step up to which every step grows by no more than `allowed`, for every eigenvalue.
    pub fn longest_step(&self, stability: &Stability, allowed: f64) -> f64 {
        let stable = |z: &Z, h: f64| stability.growth(z.re * h, z.im * h) <= 1.0 + allowed;
        let (outline, terms) = (self.outline(), stability.terms().max(1));
        let (mut step, stride) = (0.0, 1e-3 * terms.div_ceil(4096) as f64);
        // A consistent polynomial is unbounded, so this ends.
        while outline.iter().all(|z| stable(z, step * self.radius)) {
            step += stride * f64::max(2.0 / self.radius, step);
        }
        // The outline stands for the rest only roughly. In a scattered order, few of those shorten the step.
        let points = self.thinned(WORK / terms);
        let (count, mut passed) = (points.len() as u64, 0);
        let mut place = 0;
        while passed < count && step > 0.0 {
            let z = &points[place as usize];
            (place, passed) = ((place + SCATTER) % count, passed + 1);
            if stable(z, step) {
                continue;
            }
            let (mut high, mut back) = (step, 1e-3 * step);
            while step > 0.0 && !stable(z, step) {
                (high, step, back) = (step, (step - back).max(0.0), 1.5 * back);
            }
            for _ in 0..20 {
                let middle = 0.5 * (step + high);
                *(if stable(z, middle) { &mut step } else { &mut high }) = middle;
            }
            passed = 1;
        }
        step
    }
}

#[cfg(test)]
mod tests {
    use super::{Spectrum, Z};

    #[test]
    fn thinning_keeps_the_rim() {
        let point = |k: u32| Z::from_polar(f64::from(k % 7 + 1), 1.6 + f64::from(k / 7) * 3e-4);
        let spectrum = Spectrum { eigenvalues: (0..70_000).map(point).collect(), radius: 7.0 };
        let kept = spectrum.thinned(1000);
        assert!((400..=1000).contains(&kept.len()));
        assert!(kept.iter().all(|z| (z.norm() - 7.0).abs() < 1e-12));
    }
}
