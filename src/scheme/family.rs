//! The recurrences of the stabilised methods, whose number of stages is known only at run time.
//!
//! Each stage follows from the two before it. Any other form of the same polynomial loses its digits at many stages.

use crate::program::Slope::{Bare, F};
use crate::program::Term::{Difference, Kept, Scaled};
use crate::program::Weight::Exact;
use crate::program::{Chosen, Recurrence, Registers, Stage, Sum};

/// The most stages in a step.
pub const MOST: u16 = 10_000;
/// How far below 1 a Chebyshev method's polynomial stays, so that it damps what is stiff.
const DAMPING: f64 = 2.0 / 13.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Meyer, Balsara and Aslam (2014), of order 1 and 2.
    Legendre1,
    Legendre2,
    /// Sommeijer, Shampine and Verwer (1997).
    Chebyshev2,
}

/// What says how many stages a step has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stages {
    Count(usize),
    Radius(f64),
    /// The radius that f gives, or else an estimate.
    Estimated,
}

/// A polynomial's value, and its first two derivatives.
type Jet = [f64; 3];

/// `Y = Y0 + mu (Y' - Y0) + nu (Y'' - Y0) + gain h f(Y') + first h f(Y0)`, where `Y'` and `Y''` are the last two stages.
#[derive(Clone, Copy)]
struct Weights {
    mu: f64,
    nu: f64,
    gain: f64,
    first: f64,
    /// The time of `Y'`, in steps.
    clock: f64,
}

impl Family {
    pub const fn fewest(self) -> u16 {
        if matches!(self, Self::Legendre1) { 1 } else { 2 }
    }

    /// Where its polynomials are taken for a step of no length.
    fn origin(self, stages: u16) -> f64 {
        if self == Self::Chebyshev2 {
            1.0 + DAMPING / (f64::from(stages) * f64::from(stages))
        } else {
            1.0
        }
    }

    /// The `[p, q]` of `P_j = p x P_(j-1) + q P_(j-2)`.
    fn recurrence(self, j: u16) -> [f64; 2] {
        let j = f64::from(j);
        if self == Self::Chebyshev2 { [2.0, -1.0] } else { [(2.0 * j - 1.0) / j, (1.0 - j) / j] }
    }

    /// Its polynomials of degree 2 up to `stages`, at the origin.
    fn jets(self, stages: u16) -> impl Iterator<Item = (u16, Jet)> {
        let x = self.origin(stages);
        let (mut before, mut last) = ([1.0, 0.0, 0.0], [x, 1.0, 0.0]);
        (2..=stages).map(move |j| {
            let ([p, q], n) = (self.recurrence(j), f64::from(j));
            let next = match self {
                Self::Chebyshev2 => [0, 1, 2]
                    .map(|k| p * (x * last[k] + k as f64 * last[k.max(1) - 1]) + q * before[k]),
                _ => [1.0, n * (n + 1.0) / 2.0, (n - 1.0) * n * (n + 1.0) * (n + 2.0) / 8.0],
            };
            (before, last) = (last, next);
            (j, next)
        })
    }

    /// What `h` times an eigenvalue is multiplied by, to move a polynomial's argument.
    fn scale(self, stages: u16) -> f64 {
        let [_, slope, curvature] =
            self.jets(stages).last().map_or([1.0, 1.0, 0.0], |(_, jet)| jet);
        if self == Self::Legendre1 { 1.0 / slope } else { slope / curvature }
    }

    /// The largest `h` times the spectral radius at which so many stages are stable.
    pub fn limit(self, stages: u16) -> f64 {
        let s = f64::from(stages);
        match self {
            Self::Legendre1 => s * s + s,
            Self::Legendre2 => (s * s + s - 2.0) / 2.0,
            Self::Chebyshev2 => (1.0 + self.origin(stages)) / self.scale(stages),
        }
    }

    /// The number of stages, if the method can have so many.
    pub fn counted(self, stages: usize) -> Option<u16> {
        u16::try_from(stages).ok().filter(|stages| (self.fewest()..=MOST).contains(stages))
    }

    /// How far below its limit so many stages damp well. Legendre's polynomials come back to a size of 1 there, unless the order is 2 and the count is odd.
    fn margin(self, stages: u16) -> f64 {
        let damps = self == Self::Chebyshev2 || (self == Self::Legendre2 && stages % 2 == 1);
        if damps { 0.0 } else { 0.5 }
    }

    /// The fewest stages that damp all up to this, but for the rounding of a product.
    pub fn covering(self, reach: f64) -> Option<u16> {
        let is_enough =
            |stages| self.limit(stages) * (1.0 + 4.0 * f64::EPSILON) - self.margin(stages) >= reach;
        let (mut low, mut high) = (self.fewest(), self.fewest());
        while !is_enough(high) {
            (low, high) = (high + 1, MOST.min(2 * high));
            if low > MOST {
                return None;
            }
        }
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_enough(middle) { (low, middle) } else { (middle + 1, high) };
        }
        Some(low)
    }

    /// Makes the calls of a step, and those of its error estimate if it is a `trial`.
    pub fn run(
        self,
        Chosen { stages, recurrence, .. }: Chosen,
        trial: bool,
        registers: &mut impl Registers,
    ) {
        match (self, recurrence) {
            (Self::Legendre1, _) => self.first_order(stages, recurrence, registers),
            // A trial has the old state in register 4 already.
            (_, Recurrence::Increments) => {
                self.by_increments(stages, if trial { 4 } else { 0 }, registers)
            }
            (_, Recurrence::Anchored) => {
                (!trial).then(|| registers.combine(&Sum(4, Some(0), &[])));
                self.by_increments(stages, 4, registers);
            }
            _ => self.second_order(stages, recurrence == Recurrence::Keeping, registers),
        }
        if trial {
            // R1 = 4/5 (old state - R0) + 2/5 h (f at the start + f at the end)
            registers.stage(&Stage(Sum(2, None, &[]), Bare(Exact(1.0), 0)));
            registers.combine(&Sum(
                1,
                None,
                &[Difference(Exact(0.8), 4, 0), Scaled(Exact(0.4), 1), Kept(Exact(0.4), 2)],
            ));
        }
    }

    /// Stages take turns in the two registers. Or else register 1 has the difference between the last two.
    fn first_order(self, stages: u16, recurrence: Recurrence, registers: &mut impl Registers) {
        let (scale, s, is_apart) =
            (self.scale(stages), f64::from(stages), recurrence == Recurrence::Increments);
        for j in 1..=stages {
            let ([p, q], dst, n) = (self.recurrence(j), usize::from(j % 2), f64::from(j));
            let slope = |src| F(Exact(p * scale), Exact((n * n - n) / (s * s + s)), src);
            let terms = usize::from(j > 1);
            if is_apart {
                registers.stage(&Stage(Sum(1, None, &[Scaled(Exact(-q), 1)][..terms]), slope(0)));
                registers.combine(&Sum(0, Some(0), &[Scaled(Exact(1.0), 1)]));
            } else {
                let leap = [Difference(Exact(q), dst, 1 - dst)];
                registers.stage(&Stage(Sum(dst, Some(1 - dst), &leap[..terms]), slope(1 - dst)));
            }
        }
        if stages % 2 == 1 && !is_apart {
            registers.combine(&Sum(0, Some(1), &[]));
        }
    }

    /// The weight of the first stage, and those of the others. Stage `j` is `1 - b_j P_j + b_j P_j(x + scale h J)` times the state.
    fn weights(self, stages: u16) -> (f64, impl Iterator<Item = (u16, Weights)>) {
        let (x, scale, b) =
            (self.origin(stages), self.scale(stages), |[_, slope, curvature]: Jet| {
                curvature / (slope * slope)
            });
        let least = self.jets(stages).next().map_or(0.0, |(_, jet)| b(jet));
        let (mut before, mut last, mut value) = (least, least, x);
        let mut clocks = [0.0, least * scale];
        let each = self.jets(stages).map(move |(j, jet)| {
            let ([p, q], own) = (self.recurrence(j), b(jet));
            let gain = p * scale * own / last;
            let weights = Weights {
                mu: p * x * own / last,
                nu: q * own / before,
                gain,
                first: (last * value - 1.0) * gain,
                clock: clocks[1],
            };
            clocks =
                [clocks[1], weights.mu * clocks[1] + weights.nu * clocks[0] + gain + weights.first];
            (before, last, value) = (last, own, jet[0]);
            (j, weights)
        });
        (least * scale, each)
    }

    /// Register 0 keeps the old state to the end, and register 1 has `h` times f of it. Stages take turns in 2 and 3.
    fn second_order(self, stages: u16, keeps: bool, registers: &mut impl Registers) {
        let (opening, weights) = self.weights(stages);
        registers.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        registers.combine(&Sum(3, Some(0), &[Scaled(Exact(opening), 1)]));
        for (j, Weights { mu, nu, gain, first, clock }) in weights {
            let (old, src) = (2 + usize::from(j % 2), 3 - usize::from(j % 2));
            let terms = [
                Scaled(Exact(first), 1),
                Difference(Exact(mu), src, 0),
                Difference(Exact(nu), old, 0),
            ];
            let (terms, slope) =
                (&terms[..if j == 2 { 2 } else { 3 }], F(Exact(gain), Exact(clock), src));
            if j == stages && keeps {
                registers.combine(&Sum(old, Some(0), terms));
                registers.combine(&Sum(1, Some(0), &[]));
                registers.stage(&Stage(Sum(0, Some(old), &[]), slope));
            } else {
                registers
                    .stage(&Stage(Sum(if j == stages { 0 } else { old }, Some(0), terms), slope));
            }
        }
    }

    /// Register 2 has a stage less the old state, and register 3 the stage less the one before. Each stage is formed afresh in
    /// register 0, so its rounding does not reach the next. If the `old` state is in no other register, it is got back from the stage.
    fn by_increments(self, stages: u16, old: usize, registers: &mut impl Registers) {
        let (opening, weights) = self.weights(stages);
        let stage = Sum(0, Some(old), &[Scaled(Exact(1.0), 2)]);
        registers.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        registers.combine(&Sum(2, None, &[Scaled(Exact(opening), 1)]));
        registers.combine(&Sum(3, Some(2), &[]));
        registers.combine(&stage);
        for (_, Weights { mu, nu, gain, first, clock }) in weights {
            let terms =
                [Scaled(Exact(first), 1), Scaled(Exact(mu + nu - 1.0), 2), Scaled(Exact(-nu), 3)];
            registers.stage(&Stage(Sum(3, None, &terms), F(Exact(gain), Exact(clock), 0)));
            if old == 0 {
                registers.combine(&Sum(0, Some(0), &[Scaled(Exact(-1.0), 2)]));
            }
            registers.combine(&Sum(2, Some(2), &[Scaled(Exact(1.0), 3)]));
            registers.combine(&stage);
        }
    }
}
