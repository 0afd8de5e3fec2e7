//! The PI controller of Gustafsson (1991), ACM Trans. Math. Software 17, 533-554, or the PID
//! controller of Söderlind (2003), same journal, 29, 1-26, with the gains in a scheme's file.
//!
//! It works in `f32` with its own logarithm: a few digits are enough, it needs no maths library,
//! and every machine takes the same steps.

use crate::scalar::{Real, from_f32, min, quotient, to_f32};

const SAFETY: f32 = 0.9;
const LEAST: f32 = 0.2;
/// The logarithm of the error that a PID controller aims at. A step is rejected above 0.
const AIM: f32 = -1.25;

pub struct Controller {
    /// One over the power of `h` in the error estimate.
    exponent: f32,
    most: f32,
    gains: Option<[f32; 3]>,
}

/// What error control has learnt from the steps so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Memory<T> {
    /// The size to try next.
    pub proposal: Option<T>,
    /// The size of the last accepted step.
    pub last_step: Option<T>,
    /// The logarithms of the last two accepted errors.
    pub(crate) errors: Option<[f32; 2]>,
    pub(crate) just_rejected: bool,
    /// For steps in place: the rate that the last probe found, and how far the registers have lately parted. For a
    /// stabilised method: the last estimate of the spectral radius, and the steps between two.
    pub stiffness: f32,
    pub spread: Option<f32>,
}

impl<T> Memory<T> {
    pub(crate) const NONE: Self = Self {
        proposal: None,
        last_step: None,
        errors: None,
        just_rejected: false,
        stiffness: 0.0,
        spread: None,
    };

    /// The longest step that the CFL pace may take without a look ahead. It is kept as a last step with no proposal, which error
    /// control never leaves, so that a `Restart` needs no other field.
    pub(crate) fn safe_step(self) -> Option<T> {
        if self.proposal.is_none() { self.last_step } else { None }
    }

    pub(crate) fn set_safe_step(&mut self, size: T) {
        *self = Self {
            last_step: Some(size),
            stiffness: self.stiffness,
            spread: self.spread,
            ..Self::NONE
        };
    }

    /// Forgets that step, as f may have changed.
    pub(crate) fn forget_last_step(&mut self) {
        if self.proposal.is_none() {
            self.last_step = None;
        }
    }
}

/// Good to about 0.005, for a positive `x`.
#[inline]
fn log2(x: f32) -> f32 {
    let bits = x.to_bits();
    let fraction = f32::from_bits(bits & 0x007F_FFFF | 0x3F80_0000) - 1.0;
    ((bits >> 23) as i32 - 127) as f32 + fraction + 0.346 * fraction * (1.0 - fraction)
}

/// Good to about 0.3%.
#[inline]
pub(crate) fn exp2(x: f32) -> f32 {
    let biased = within(x + 127.0, 1.0, 254.0);
    // Adding this rounds to a whole number. A cast would not vectorise.
    const SHIFT: f32 = 8_388_608.0;
    let nearest = biased + SHIFT - SHIFT;
    let whole = if nearest > biased { nearest - 1.0 } else { nearest };
    let fraction = biased - whole;
    f32::from_bits((whole + SHIFT).to_bits() << 23)
        * (1.0 + fraction - 0.34 * fraction * (1.0 - fraction))
}

/// `f32::clamp` would link a panic, and `min` a library call.
#[inline]
fn within(x: f32, low: f32, high: f32) -> f32 {
    if x > high {
        high
    } else if x > low {
        x
    } else {
        low
    }
}

/// One error from two estimates, `high² / sqrt(high² + low²/100)`, as in DOP853: Hairer, Nørsett
/// and Wanner (1993), Solving Ordinary Differential Equations I, section II.10.
#[inline]
pub(crate) fn blend(high: f32, low: f32) -> f32 {
    let ratio = within(quotient(0.1 * low, high), 0.0, 1e15);
    if low == f32::INFINITY { low } else { high * exp2(-0.5 * log2(1.0 + ratio * ratio)) }
}

impl Controller {
    /// For an estimate of `order`, with steps that grow by at most `most`.
    pub const fn new(order: u32, most: f32, gains: Option<[f32; 3]>) -> Self {
        Self { exponent: 1.0 / (order + 1) as f32, most, gains }
    }

    /// The size of the next step, after one of size `h` that stands.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn accept<T: Real>(&self, memory: &mut Memory<T>, error: f32, h: T) -> T {
        let [last, before] =
            memory.errors.unwrap_or([if self.gains.is_some() { AIM } else { -2.0 }; 2]);
        let size = log2(within(error, 1e-30, 1.0));
        let factor = match self.gains {
            Some([a, b, c]) => {
                exp2(self.exponent * (a * (AIM - size) + b * (AIM - last) + c * (AIM - before)))
            }
            None => SAFETY * exp2(self.exponent * (0.4 * last - 0.7 * size)),
        };
        // Where the error is rising, Gustafsson's (1994) predictive controller sees the next rejection coming.
        let trend = to_f32(min(
            quotient(h, memory.last_step.replace(h).unwrap_or(T::zero())),
            from_f32(1e6),
        ));
        let foreseen = SAFETY * trend * exp2(self.exponent * (last - 2.0 * size));
        let factor = if foreseen < factor && self.gains.is_none() { foreseen } else { factor };
        memory.errors = Some([within(size, -13.0, 0.0), last]);
        let most = if core::mem::take(&mut memory.just_rejected) { 1.0 } else { self.most };
        h * from_f32(within(factor, LEAST, most))
    }

    /// The size of another try.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn reject<T: Real>(&self, memory: &mut Memory<T>, error: f32, h: T) -> T {
        memory.just_rejected = true;
        h * from_f32(within(SAFETY * exp2(-self.exponent * log2(error)), LEAST, SAFETY))
    }

    /// A first step, from the norms of the state and its derivative. `None` if they tell nothing.
    pub fn first(&self, state: f32, slope: f32) -> Option<f32> {
        // The state changes by its own size in `state/slope`, and the tolerance is `1/state` of that size.
        let share = within(0.5 * exp2(-self.exponent * log2(state)), 0.0, 0.01);
        Some(quotient(share * state, slope))
            .filter(|&size| state > 1e-5 && slope > 0.0 && size > 0.0)
    }
}

/// Whether a trial with this norm of its error is kept. The stepper and the pace must agree on that.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn is_accepted(error: f32) -> bool {
    error <= 1.0
}
