//! What is reduced over all cells, in ways that do not depend on their order.

use super::reduced::Reduced;
use crate::scalar::{Element, Time, convert, to_f64};
use crate::simd::Simd;
use crate::traversal::Speeds;
use crate::traversal::exact::Exact;
use crate::traversal::largest::{Allowance, Largest, without_rounding};
use alloc::vec::Vec;
use dsplit_tiles::{Ranks, Speed};

/// What a step finds out about its result.
#[derive(Default)]
pub struct Measures {
    /// The bits of each of the [`Speeds`], which are in the order of the sizes. A NaN's are above all.
    speeds: [u64; 3],
    pub totals: Vec<Exact>,
    /// The reductions of the stage that is being written.
    pub reduced: Vec<Reduced>,
    /// The squares of a trial's estimates, if their mean is wanted.
    pub squares: Vec<Exact>,
    /// Otherwise the largest share of its allowance that each takes.
    pub errors: [f32; 2],
}

impl Measures {
    /// Starts on a result.
    pub fn clear(&mut self, totals: usize) {
        (self.speeds[0], self.speeds[2]) = (0, 0);
        self.totals.clear();
        self.totals.resize(totals, Exact::ZERO);
    }

    pub fn forget_stages(&mut self) {
        self.speeds[1] = 0;
    }

    pub fn speeds(&self) -> Speeds {
        let [now, stages, ahead] = self.speeds.map(f64::from_bits);
        Speeds { now, stages, ahead }
    }

    /// Takes in the wave speeds and the totals of another thread.
    pub fn join(&mut self, other: &Self) {
        self.speeds = [0, 1, 2].map(|k| self.speeds[k].max(other.speeds[k]));
        self.totals.iter_mut().zip(&other.totals).for_each(|(total, other)| total.join(other));
    }

    /// Takes in the measures of all other processes.
    pub fn join_ranks(&mut self, ranks: &mut dyn Ranks, waves: bool) {
        if waves {
            ranks.most(&mut self.speeds);
        }
        self.totals.iter_mut().for_each(|total| total.join_ranks(|digits| ranks.add(digits)));
    }

    pub fn add_speeds<W: Time, N: Element<W>>(&mut self, simd: Simd, which: Speed, speeds: &[N]) {
        // A ghost or a stage need not be a physical state, so only a cell of the result is blamed for a NaN.
        let (place, most) = match which {
            Speed::Result => (0, i64::MAX),
            Speed::Ghosts => (0, f64::INFINITY.to_bits() as i64),
            Speed::Stage => (1, f64::INFINITY.to_bits() as i64),
            Speed::Ahead => (2, f64::INFINITY.to_bits() as i64),
        };
        let sizes = speeds.iter().map(|speed| to_f64(speed.part(0)).to_bits() as i64 & i64::MAX);
        let sizes = sizes.map(move |size| if size > most { 0 } else { size });
        self.speeds[place] =
            self.speeds[place].max(simd.run(inlined!(|| sizes.clone().fold(0, i64::max))) as u64);
    }

    /// Holds rows of errors against what the values beside them allow, which is `allowed(part)` in each real part.
    pub fn add_errors<'a, T: Time, W: Time, N: Element<W>>(
        &mut self,
        (simd, allowed): (Simd, impl Fn(usize) -> Allowance<T::Real>),
        estimate: usize,
        rows: impl Iterator<Item = (&'a [N], &'a [N])> + Clone,
    ) {
        for (part, allowance) in (0..N::PARTS).map(|part| (part, allowed(part))) {
            let part = if N::PARTS == 1 { 0 } else { part };
            let read = inlined!(|(value, error): (&N, &N)| (
                convert(value.part(part)),
                convert(error.part(part))
            ));
            if allowance.mean {
                let pairs = rows.clone().flat_map(|(x, y)| x.iter().zip(y)).map(read);
                pairs.for_each(|pair| {
                    self.squares[estimate].add(allowance.square(without_rounding::<T, W>(pair)))
                });
                continue;
            }
            let worst = &mut self.errors[estimate];
            simd.run(inlined!(|| {
                for (values, errors) in rows.clone() {
                    let (raises, mut raised) = (allowance.raises(*worst), false);
                    for pair in values.iter().zip(errors) {
                        raised |= raises(without_rounding::<T, W>(read(pair)));
                    }
                    if raised {
                        let mut lanes = Largest::<_, 16>::new();
                        lanes.parts::<W, _>(values, errors, part..part + 1, move |pair| {
                            allowance.share(without_rounding::<T, W>(pair))
                        });
                        *worst = worst.max(lanes.size());
                    }
                }
            }));
        }
    }
}
