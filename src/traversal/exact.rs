//! Sums that do not depend on the order of their terms.

use super::largest::narrowed;
#[cfg(feature = "alloc")]
use {
    crate::scalar::{Element, Time, to_f64},
    crate::simd::Simd,
};

/// Digits of 32 bits that span every `f64`, with room for carries.
const DIGITS: usize = 68;

/// A sum without rounding. Digit `k` counts `2^(32k - 1075)`. After the digits come the terms that are
/// not finite: how many pull up, and how many down. A NaN does both.
#[derive(Clone)]
pub struct Exact([i128; DIGITS + 2]);

/// Terms are added in batches of so many rows, of so many lanes.
#[cfg(feature = "alloc")]
const ROWS: usize = 32;
#[cfg(feature = "alloc")]
const LANES: usize = 16;

/// A float whose last bit is the grid on which a batch of terms below `2^(exponent - 1022)` adds up exactly.
#[cfg(feature = "alloc")]
fn grid(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 11) << 52 | 1 << 51) as u64)
}

/// Two floats that add up to a batch exactly, if all its terms are below `2^(exponent - 1022)` and have no bits beneath two grids.
///
/// It takes one pass. Each lane starts from its grid's float, so that adding a term also rounds it.
#[cfg(feature = "alloc")]
#[inline(always)]
fn on_two_grids<W: Time, N: Element<W>>(rows: &[[N; LANES]], exponent: i64) -> Option<[f64; 2]> {
    const HALF: usize = LANES / 2;
    let ([coarse, fine], limit) =
        ([exponent, exponent - 41].map(grid), f64::from_bits(((exponent + 1) << 52) as u64));
    let (mut high, mut low, mut faults) = ([coarse; HALF], [fine; HALF], [0_u64; HALF]);
    for row in rows.as_flattened().as_chunks::<HALF>().0 {
        for lane in 0..HALF {
            let x = to_f64(row[lane].part(0));
            let first = high[lane] + x;
            let rest = x - (first - high[lane]);
            let second = low[lane] + rest;
            let is_held = (x.abs() < limit) & (second - low[lane] == rest);
            (high[lane], low[lane], faults[lane]) =
                (first, second, faults[lane] | u64::from(!is_held).wrapping_neg());
        }
    }
    let sum = |lanes: [f64; HALF], start: f64| lanes.iter().map(|lane| lane - start).sum();
    (faults == [0; HALF]).then(|| [sum(high, coarse), sum(low, fine)])
}

impl Exact {
    pub const ZERO: Self = Self([0; DIGITS + 2]);

    #[inline(always)]
    pub fn add(&mut self, x: f64) {
        let (exponent, fraction) =
            ((x.to_bits() >> 52) as usize & 0x7FF, x.to_bits() as i64 & ((1 << 52) - 1));
        if exponent == 0x7FF {
            self.0[DIGITS] += i128::from(x != f64::NEG_INFINITY);
            self.0[DIGITS + 1] += i128::from(x != f64::INFINITY);
            return;
        }
        let (exponent, size) = (exponent.max(1), fraction | i64::from(exponent > 0) << 52);
        self.0[exponent / 32] += i128::from(if x.is_sign_negative() { -size } else { size })
            * i128::from(1_i64 << (exponent % 32));
    }

    /// Adds many terms, most of them in vectors.
    ///
    /// Adding and taking away a large power of two rounds a term to a coarse grid, on which any sum of a batch is exact. What
    /// is left goes to a finer grid in the same way (Rump, Ogita and Oishi, 2008).
    #[cfg(feature = "alloc")]
    pub fn add_all<W: Time, N: Element<W>>(&mut self, simd: Simd, terms: &[N]) {
        // Terms are mostly of like size, so a few of them suggest the grids. If they mislead, the batch is done again.
        let mut guess = terms
            .iter()
            .step_by(terms.len() / 8 + 1)
            .map(|term| to_f64(term.part(0)).to_bits() as i64 >> 52 & 0x7FF)
            .max();
        for batch in terms.chunks(ROWS * LANES) {
            let (rows, odd) = batch.as_chunks::<LANES>();
            odd.iter().for_each(|term| self.add(to_f64(term.part(0))));
            guess = guess.filter(|exponent| (128..1900).contains(exponent));
            if let Some(sums) = guess.and_then(|exponent| {
                simd.run(inlined!(|| on_two_grids::<W, N>(rows, exponent + 3)))
            }) {
                sums.into_iter().for_each(|sum| self.add(sum));
                continue;
            }
            let rests = &mut [[0.0; LANES]; ROWS][..rows.len()];
            let largest = inlined!(|rests: &[[f64; LANES]]| {
                rests.as_flattened().iter().map(|x| x.to_bits() as i64 & i64::MAX).fold(0, i64::max)
            });
            simd.run(inlined!(|| {
                rests
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(rows.as_flattened())
                    .for_each(|(x, term)| *x = to_f64(term.part(0)));
                for level in 0.. {
                    let most = largest(rests);
                    // Terms that need more than two grids are likely to be followed by more such.
                    guess = if level == 0 { Some(most >> 52) } else { guess.filter(|_| level < 3) };
                    if most == 0 {
                        return;
                    }
                    if level == 4 || !(64..2000).contains(&(most >> 52)) {
                        return rests.as_flattened().iter().for_each(|&x| self.add(x));
                    }
                    let (large, mut sums) = (grid(most >> 52), [0.0; LANES]);
                    for row in rests.iter_mut() {
                        for lane in 0..LANES {
                            let rounded = (large + row[lane]) - large;
                            (sums[lane], row[lane]) = (sums[lane] + rounded, row[lane] - rounded);
                        }
                    }
                    self.add(sums.iter().sum());
                }
            }));
        }
    }

    /// Takes in another's terms.
    #[cfg(feature = "alloc")]
    pub fn join(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(digit, other)| *digit += other);
    }

    /// Takes in the sums of other processes. `add` must replace each number with its sum over all.
    pub fn join_ranks(&mut self, add: impl FnOnce(&mut [i64])) {
        self.carry();
        let mut digits = self.0.map(|digit| digit as i64);
        add(&mut digits);
        self.0 = digits.map(i128::from);
    }

    /// The root of the mean of so many terms, as [`narrowed`] gives it.
    pub fn root_mean(&self, count: usize) -> f32 {
        let mean = self.value() / count.max(1) as f64;
        // Newton's method, from half the exponent, needs no library.
        let guess = f64::from_bits((mean.to_bits() >> 1) + (1023 << 51));
        let root = (0..4).fold(guess, |root, _| 0.5 * (root + mean / root));
        narrowed(if mean == 0.0 { 0.0 } else { root }, !mean.is_nan())
    }

    /// Leaves all digits but the last between 0 and `2^32`.
    fn carry(&mut self) {
        for k in 1..DIGITS {
            self.0[k] += self.0[k - 1] >> 32;
            self.0[k - 1] &= 0xFFFF_FFFF;
        }
    }

    /// The nearest `f64`.
    pub fn value(&self) -> f64 {
        match [self.0[DIGITS] > 0, self.0[DIGITS + 1] > 0] {
            [true, true] => return f64::NAN,
            [true, _] => return f64::INFINITY,
            [_, true] => return f64::NEG_INFINITY,
            _ => {}
        }
        let mut size = self.clone();
        size.carry();
        let negative = size.0[DIGITS - 1] < 0;
        if negative {
            size.0.iter_mut().for_each(|digit| *digit = -*digit);
            size.carry();
        }
        let lowest = size.0.iter().rposition(|&digit| digit != 0).unwrap_or(0).saturating_sub(2);
        // Three digits hold more than 53 bits, and the last bit stands for all below them.
        let top = size.0[lowest..][..3].iter().rev().fold(0, |top, &digit| top << 32 | digit);
        let top = top | i128::from(size.0[..lowest].iter().any(|&digit| digit != 0));
        // The scale is beyond the range of an `f64`, and its halves are not.
        let (exponent, power) =
            (32 * lowest as i64 - 1075, |n: i64| f64::from_bits(((n + 1023) as u64) << 52));
        (if negative { -top } else { top }) as f64
            * power(exponent / 2)
            * power(exponent - exponent / 2)
    }
}
