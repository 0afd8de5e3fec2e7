//! A function of the whole array, whose sweeps are shared among the caller's threads, and whose steps its ranks agree on.

#![allow(unsafe_code)]

use super::link::{ABANDON, Linked};
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Sink, prepare};
use crate::program::{Off, Update};
use crate::scalar::Real;
use crate::simd::Simd;
use crate::spot::Spot;
use crate::state::{Vector, count, padded::Arrays};
use crate::traversal::ranks::Exchange;
use crate::traversal::section::Section;
use crate::traversal::threads::{Parallel, Team, Threading, Threads};
use crate::traversal::{Execute, Partition, RankGroup, Traits, Traverse};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::slice::from_raw_parts_mut;
use dsplit_tiles::{Ranks, share_start};

/// `(t, alpha, x, beta, y)` sets `y = beta * y + alpha * f(t, x)`, and returns whether it has done so on every rank.
///
/// It must not read `y` if `beta` is 0. The time is an `f64` in either precision, as that of a grid is.
type Accumulate<N> = Box<dyn FnMut(f64, N, &mut Arrays<N>, N, &mut Arrays<N>) -> bool>;

pub struct Whole<N> {
    accumulate: Accumulate<N>,
    team: Option<Arc<dyn Team>>,
    ranks: Linked,
    /// The numbers of the ranks before this one, its own, and those of all.
    counts: [usize; 3],
}

impl<N: Real> Whole<N> {
    pub fn new(accumulate: Accumulate<N>, team: Option<Arc<dyn Team>>, ranks: Linked) -> Self {
        Self { accumulate, team, ranks, counts: [0; 3] }
    }

    /// Does all of an update but the slope, as [`prepare`] does.
    fn begin(&self, update: Update<N>, dst: &mut Arrays<N>, src: &Arrays<N>) -> (N, N) {
        let (Some(to), Some(from)) = (dst.dense_mut(), src.dense()) else {
            return prepare(update, dst, src);
        };
        if let Update::Start(_) | Update::Leap(..) = update {
            let (length, to) = (to.len().min(from.len()), to.as_mut_ptr());
            let parts = (size_of_val(from) >> 16).clamp(1, self.threads().count());
            let part = |k: usize| {
                let [start, end] = [k, k + 1].map(|k| share_start(length, parts, k));
                // SAFETY: the register has these numbers, and no other part has any of them.
                let to = unsafe { from_raw_parts_mut(to.add(start), end - start) };
                match update {
                    // A long `memcpy` does not read what it overwrites.
                    Update::Start(_) => to.copy_from_slice(&from[start..end]),
                    _ => {
                        _ = Simd::Widest.run(inlined!(|| prepare::<N, [N]>(
                            update,
                            to,
                            &from[start..end]
                        )))
                    }
                }
            };
            // SAFETY: the parts share only numbers that they read.
            unsafe { self.threads().each(parts, &part) };
        }
        prepare::<N, [N]>(update, &mut [], &[])
    }
}

impl<N: Real> Form for Whole<N> {
    type Clock = f64;
    type Weight = N;
    type Argument = Arrays<N>;
    type Failure = core::convert::Infallible;

    fn evaluate<Z: Sink<N, Arrays<N>>>(
        &mut self,
        t: f64,
        sink: Z,
        _: Option<&mut Arrays<N>>,
    ) -> Fallible<Self> {
        let done = sink.delegate(|update, dst, src| {
            let (beta, alpha) = self.begin(update, dst, src);
            (self.accumulate)(t, alpha, src, beta, dst)
        });
        if done == Some(false) { Err(ErrorKind::Kernel { lost: true }) } else { Ok(()) }
    }
}

impl<N: Real> Execute for Whole<N> {}

impl<N: Real> Traverse for Whole<N> {
    type Limited = Off;
    type Executor = Self;
    const TRAITS: Traits = Traits { abandon: ABANDON, ..Traits::PLAIN };

    fn executor(&mut self) -> &mut Self {
        self
    }

    fn threads(&self) -> Threads {
        let several = <Parallel as Threading<()>>::THREADS;
        self.team.as_ref().map_or(Threads::ONE, |team| several.within(&**team))
    }

    fn partition(&mut self) -> Option<&mut dyn Partition> {
        self.ranks.rank().map(|_| self as _)
    }

    fn check(&mut self, x: &Arrays<N>, registers: Fallible<Self>) -> Fallible<Self> {
        let (own, mut before, mut all) = (self.ranks.rank().unwrap_or(0), 0, 0);
        self.ranks.gather([count(x); 8], &mut |rank, [count, ..]| {
            before += if rank < own { count } else { 0 };
            all += count;
        });
        self.counts = [before, count(x), all];
        self.first_failure(registers)
    }
}

/// The ranks' arrays follow each other in one line.
impl<N: Real> Partition for Whole<N> {
    fn largest(&mut self, values: &mut [u64]) {
        self.ranks.most(values);
    }

    fn sum(&mut self, terms: &mut [i64]) -> bool {
        self.ranks.add(terms);
        self.ranks.rank() == Some(0)
    }

    fn first_failure(&mut self, outcome: Result<(), ErrorKind>) -> Result<(), ErrorKind> {
        Exchange::<N>::share(&mut self.ranks, outcome)
    }

    fn components(&self) -> usize {
        self.counts[2]
    }

    fn place(&self, k: usize) -> usize {
        self.counts[0] + k
    }

    fn spot(&self, _: usize) -> Option<Spot> {
        None
    }

    fn rank_group(&self) -> Option<Arc<dyn RankGroup>> {
        Exchange::<N>::rank_group(&self.ranks)
    }

    fn sections(&self) -> (&'static [usize], Vec<Section>) {
        let [before, own, all] = self.counts;
        let own = [0..1, 0..1, before..before + own];
        (&[2], vec![Section { shape: [1, 1, all], own, parts: 1, extra: None }])
    }
}
