//! Holds the transposes against differences of f, over one step.
//!
//! For random weights `w` and a random direction `v`, the reverse step gives the derivative of `w · step(x)` along `v`. Both sides have the
//! change of the state alone taken out, so that what is compared comes from f.

use super::reverse::{Outcome, Reverse};
use super::storage::Storage;
use super::sweep::{Sweep, refusal};
use crate::error::Obstacle;
use crate::form::Fallible;
use crate::pace::schedule::check_step;
use crate::program::Interval;
use crate::scalar::{Time, epsilon, from_f64, to_f64};
use crate::scheme::Scheme;
use crate::state::{State, cells};
use crate::traversal::exact::Exact;
use crate::traversal::{RealOf, System, any_rank};

/// A number between a half and 1 in size, which depends only on its count and its stream.
fn random(stream: u64, count: usize) -> f64 {
    let mix = |x: u64| (x ^ x >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits = mix(mix(mix(count as u64 * 4 + stream + 1)));
    (0.5 + (bits >> 12) as f64 / (1_u64 << 53) as f64) * if bits & 2048 == 0 { 1.0 } else { -1.0 }
}

/// How far one number is moved: by its own size, so that it keeps its sign.
fn direction(count: usize, value: f64, typical: f64) -> f64 {
    random(1, count) * if value == 0.0 { typical } else { value.abs() }
}

impl<S: Scheme, F: System, R: State<F::Vector>, T: Reverse<F>, B: Storage<F::Vector, RealOf<F>>>
    Sweep<'_, '_, S, F, R, T, B>
{
    fn summed(&mut self, mut sum: Exact) -> f64 {
        if let Some(ranks) = self.stepper.f.partition() {
            sum.join_ranks(|digits| _ = ranks.sum(digits));
        }
        sum.value()
    }

    /// Takes a step with the state or else the coefficients moved so far. Returns the weighted change of the state, and the weighted size of the result.
    fn moved(
        &mut self,
        step: Interval<RealOf<F>>,
        (of_state, far, typical): (bool, f64, f64),
    ) -> Fallible<F, [f64; 2]> {
        let moved = |k: usize, value: f64| value + far * direction(k, value, typical);
        self.restore(0);
        match of_state {
            true => {
                cells::change::<F::Weight, _>(self.stepper.x, |k, x| from_f64(moved(k, to_f64(x))))
            }
            false => self.reverse.nudge(self.stepper.f, Some(&moved)),
        }
        // This gives each wall its value again, as a run from that state would.
        self.stepper.f.settle(step.start, self.stepper.x, true)?;
        let (mut change, mut size) = (Exact::ZERO, Exact::ZERO);
        cells::numbers::<F::Weight, _>(self.stepper.x)
            .enumerate()
            .for_each(|(k, x)| change.add(-random(0, k) * x));
        self.stepper.plain(step)?.or_fail()?;
        for (k, x) in cells::numbers::<F::Weight, _>(self.stepper.x).enumerate() {
            change.add(random(0, k) * x);
            size.add(x * x);
        }
        Ok([self.summed(change), self.summed(size)])
    }

    /// Checks the products with respect to the state, and then those with respect to the coefficients.
    pub fn check(&mut self, h: RealOf<F>) -> Fallible<F> {
        check_step(h)?;
        self.begin()?;
        let (step, weight) = (Interval::new(self.stepper.now(), h), |k, _| from_f64(random(0, k)));
        loop {
            cells::change::<F::Weight, _>(self.storage.slots()[0].state.vector_mut(), weight);
            match self.step_back(step, None)? {
                Outcome::Done => break,
                Outcome::Broken => return refusal(Obstacle::Adjoint),
                Outcome::Again => self.open()?,
            }
        }
        self.restore(0);
        let adjoint = self.storage.slots()[0].state.vector_mut();
        cells::change::<F::Weight, _>(adjoint, |k, x| x - weight(k, x));
        let found = self.reverse.close(self.stepper.f, adjoint);
        let (false, Some(found)) = (any_rank(self.stepper.f, found.is_none()), found) else {
            return refusal(Obstacle::Adjoint);
        };

        let (sizes, count) = cells::numbers::<F::Weight, _>(self.stepper.x)
            .fold((0.0, 1.0), |(sum, count), x| (sum + x.abs(), count + 1.0));
        let (typical, rounding) = (
            if sizes > 0.0 { sizes / count } else { 1.0 },
            to_f64(epsilon::<<F::Weight as Time>::Real>()),
        );
        for of_state in [true, false] {
            let sums = core::cell::RefCell::new([Exact::ZERO; 2]);
            let add = |term: f64| {
                sums.borrow_mut()
                    .iter_mut()
                    .zip([term, term * term])
                    .for_each(|(sum, term)| sum.add(term))
            };
            if of_state {
                let products =
                    cells::numbers::<F::Weight, _>(self.storage.slots()[0].state.vector());
                let both = cells::numbers::<F::Weight, _>(self.stepper.x).zip(products).enumerate();
                both.for_each(|(k, (x, product))| add(product * direction(k, x, typical)));
            } else {
                let note = |k, value| {
                    (add(T::by_coefficient(&found, k) * direction(k, value, typical)), value).1
                };
                self.reverse.nudge(self.stepper.f, Some(&note));
            }
            let [wanted, scale] = sums.into_inner().map(|sum| self.summed(sum));
            let mut agrees = false;
            // A long difference feels the curvature and any kink, and a short one the rounding. Squares need no root, which a build without `std` lacks.
            let (distances, allowed) =
                if rounding > 1e-10 { ([1e-2, 1e-3], 1e-2) } else { ([1e-5, 1e-7], 1e-6) };
            for far in distances {
                let [up, size] = self.moved(step, (of_state, far, typical))?;
                let [down, _] = self.moved(step, (of_state, -far, typical))?;
                let (gap, noise) = ((up - down) / (2.0 * far) - wanted, 4.0 * rounding / far);
                agrees |= gap * gap <= allowed * allowed * scale + noise * noise * size;
            }
            if !agrees {
                return refusal(Obstacle::WrongTranspose);
            }
            self.restore(0);
        }
        Ok(())
    }
}
