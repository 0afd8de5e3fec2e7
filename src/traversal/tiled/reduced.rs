//! One of a stage's reductions, while it is gathered.

use crate::form::local::reductions::Reduction;
use crate::scalar::{Element, Time, to_f64};
use crate::simd::Simd;
use crate::traversal::exact::Exact;
use dsplit_tiles::Ranks;

#[derive(Clone)]
pub struct Reduced {
    kind: Reduction,
    sum: Exact,
    /// The [`ordered`] bits of the largest term, where those of a minimum have the other sign.
    most: i64,
}

/// Makes the bits of floats integers in the same order, and those bits again.
#[inline(always)]
fn ordered(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

/// The largest of the terms, each with its sign bit changed by `sign`, unless that is 0 or any is not finite.
#[inline(always)]
fn largest<W: Time, N: Element<W>>(terms: &[N], sign: i64) -> Option<f64> {
    const LANES: usize = 16;
    let (mut most, mut check) = ([f64::NEG_INFINITY; LANES], [0.0; LANES]);
    let (rows, last) = (terms.as_chunks::<LANES>().0, terms.last_chunk()?);
    let mut take = inlined!(|row: &[N; LANES]| {
        for lane in 0..LANES {
            let x = f64::from_bits(to_f64(row[lane].part(0)).to_bits() ^ sign as u64);
            (most[lane], check[lane]) =
                (if most[lane] > x { most[lane] } else { x }, check[lane] + x);
        }
    });
    take(last);
    for row in rows {
        take(row);
    }
    let most = most.into_iter().fold(f64::NEG_INFINITY, |most, x| if most > x { most } else { x });
    (most != 0.0 && check.iter().sum::<f64>().is_finite()).then_some(most)
}

impl Reduced {
    pub fn new(kind: Reduction) -> Self {
        Self { kind, sum: Exact::ZERO, most: ordered(f64::NEG_INFINITY.to_bits() as i64) }
    }

    fn is_sum(&self) -> bool {
        matches!(self.kind, Reduction::Sum | Reduction::Mean)
    }

    fn sign(&self) -> i64 {
        i64::from(self.kind == Reduction::Min) << 63
    }

    pub fn add<W: Time, N: Element<W>>(&mut self, simd: Simd, terms: &[N]) {
        if self.is_sum() {
            return self.sum.add_all::<W, N>(simd, terms);
        }
        let (sign, mut most, mut size) = (self.sign(), self.most, 0);
        // Floats are compared faster than their bits, but only those tell the zeros apart and keep a NaN.
        if let Some(largest) = simd.run(inlined!(|| largest::<W, N>(terms, sign))) {
            return self.most = most.max(ordered(largest.to_bits() as i64));
        }
        // A test for NaN in the loop would keep it from being vectorised.
        (most, size) = simd.run(inlined!(move || {
            for term in terms {
                let bits = to_f64(term.part(0)).to_bits() as i64;
                (most, size) = (most.max(ordered(bits ^ sign)), size.max(bits & i64::MAX));
            }
            (most, size)
        }));
        self.most = if f64::from_bits(size as u64).is_nan() { i64::MAX } else { most };
    }

    /// Takes another thread's terms from it.
    pub fn take(&mut self, other: &mut Self) {
        self.sum.join(&other.sum);
        self.most = self.most.max(other.most);
        *other = Self::new(other.kind);
    }

    /// The value over all processes, which have so many cells.
    pub fn value(mut self, ranks: &mut dyn Ranks, cells: usize) -> f64 {
        if self.is_sum() {
            self.sum.join_ranks(|digits| ranks.add(digits));
            return self.sum.value()
                / if self.kind == Reduction::Mean { cells as f64 } else { 1.0 };
        }
        let mut most = [(self.most ^ i64::MIN) as u64];
        ranks.most(&mut most);
        f64::from_bits((ordered(most[0] as i64 ^ i64::MIN) ^ self.sign()) as u64)
    }
}
