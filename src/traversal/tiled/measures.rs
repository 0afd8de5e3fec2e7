//! What is reduced over all cells, in ways that do not depend on their order.

use crate::scalar::{Element, Time, convert, to_f64};
use crate::traversal::exact::Exact;
use crate::traversal::largest::{Allowance, Largest, quiet};
use crate::traversal::simd::Simd;
use alloc::vec::Vec;
use dsplit_tiles::Ranks;

/// What a step finds out about its result.
#[derive(Default)]
pub struct Measures {
    /// The bits of the largest size, which are in the same order. A NaN's are above all.
    fastest: u64,
    /// The simulation's totals, and then the squares of two estimates if their mean is wanted.
    pub totals: Vec<Exact>,
    /// The largest share of its allowance that each of a trial's estimates takes.
    pub errors: [f32; 2],
}

impl Measures {
    pub fn clear(&mut self, totals: usize) {
        (self.fastest, self.errors) = (0, [0.0; 2]);
        self.totals.clear();
        self.totals.resize(totals, Exact::ZERO);
    }

    pub fn fastest(&self) -> f64 {
        f64::from_bits(self.fastest)
    }

    /// Takes in the wave speed and the totals of another thread.
    pub fn join(&mut self, other: &Self) {
        self.fastest = self.fastest.max(other.fastest);
        self.totals.iter_mut().zip(&other.totals).for_each(|(total, other)| total.join(other));
    }

    /// Takes in those of all other processes.
    pub fn join_ranks(&mut self, ranks: &mut dyn Ranks, waves: bool) {
        if waves {
            ranks.most(core::slice::from_mut(&mut self.fastest));
        }
        self.totals.iter_mut().for_each(|total| total.join_ranks(|digits| ranks.add(digits)));
    }

    pub fn add_speeds<W: Time, N: Element<W>>(&mut self, simd: Simd, speeds: &[N]) {
        let sizes = speeds.iter().map(|speed| to_f64(speed.part(0)).to_bits() as i64 & i64::MAX);
        self.fastest = self.fastest.max(simd.run(inlined!(|| sizes.fold(0, i64::max))) as u64);
    }

    /// Holds rows of errors against what the values beside them allow.
    pub fn add_errors<'a, T: Time, W: Time, N: Element<W>>(
        &mut self,
        (simd, allowance): (Simd, Allowance<T::Real>),
        estimate: usize,
        rows: impl Iterator<Item = (&'a [N], &'a [N])>,
    ) {
        let quiet = quiet::<T, W>;
        let parts = |value: N, error: N| {
            (0..N::PARTS).map(move |k| quiet((convert(value.part(k)), convert(error.part(k)))))
        };
        if allowance.mean {
            let (place, pairs) =
                (self.totals.len() - 2 + estimate, rows.flat_map(|(x, y)| x.iter().zip(y)));
            let sum = &mut self.totals[place];
            return pairs
                .flat_map(|(&x, &y)| parts(x, y))
                .for_each(|pair| sum.add(allowance.square(pair)));
        }
        let worst = &mut self.errors[estimate];
        simd.run(
            #[inline(always)]
            || {
                for (values, errors) in rows {
                    let (raises, mut raised) = (allowance.raises(*worst), false);
                    for (&value, &error) in values.iter().zip(errors) {
                        for pair in parts(value, error) {
                            raised |= raises(pair);
                        }
                    }
                    if raised {
                        let mut lanes = Largest::<_, 16>::new();
                        lanes.cells::<W, _>(values, errors, move |pair| {
                            allowance.share(quiet(pair))
                        });
                        *worst = worst.max(lanes.size());
                    }
                }
            },
        );
    }
}
