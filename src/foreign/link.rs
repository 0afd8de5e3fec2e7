//! Ranks whose messages another language carries.

#![allow(unsafe_code)]

use crate::output::stream::{from_bits, to_bits};
use crate::scalar::Real;
use crate::traversal::RankGroup;
use crate::traversal::ranks::Exchange;
use alloc::{sync::Arc, vec, vec::Vec};
use core::ops::Range;
use core::panic::RefUnwindSafe;
use dsplit_tiles::{Ranks, Span, Way};

/// The most bytes in one message, as MPI's counts are 32-bit. Longer ones go in pieces.
const PIECE: usize = 1 << 24;

#[derive(Clone, Copy)]
pub enum Operation {
    Sum,
    Max,
}

/// What carries them. Once a call has failed, no reduction changes its values, and the run must be brought to a halt.
pub trait Link: Send + Sync + RefUnwindSafe {
    /// This process's rank, and the number of ranks.
    fn place(&self) -> [usize; 2];
    fn has_failed(&self) -> bool;
    fn reduce(&self, values: &mut [i64], operation: Operation);
    /// Starts a message that `goes` or else comes, and gives what to wait for.
    ///
    /// # Safety
    ///
    /// As for [`Ranks::post`].
    unsafe fn post(&self, goes: bool, rank: usize, bytes: (*mut u8, usize)) -> Option<i64>;
    fn wait(&self, request: i64);

    /// Replaces each value with the largest that any process has.
    fn largest(&self, values: &mut [u64]) {
        // With its top bit flipped, a word keeps its order as a signed one.
        let mut signed = Vec::from_iter(values.iter().map(|&value| value as i64 ^ i64::MIN));
        self.reduce(&mut signed, Operation::Max);
        values.iter_mut().zip(signed).for_each(|(value, most)| *value = (most ^ i64::MIN) as u64);
    }
}

/// The ranks of a form. Without a link it is alone.
#[derive(Default)]
pub struct Linked {
    link: Option<Arc<dyn Link>>,
    block: Option<[Range<usize>; 3]>,
    /// The messages under way: those that are urgent, and the rest.
    requests: [Vec<i64>; 2],
}

impl Linked {
    pub fn new(link: Option<Arc<dyn Link>>, block: Option<[Range<usize>; 3]>) -> Self {
        Self { link, block, ..Self::default() }
    }
}

impl Ranks for Linked {
    fn rank(&self) -> Option<usize> {
        self.link.as_ref().map(|link| link.place()[0])
    }

    fn block(&self) -> Option<[Range<usize>; 3]> {
        self.block.clone()
    }

    fn gather(&mut self, words: [usize; 8], each: &mut dyn FnMut(usize, [usize; 8])) {
        let [rank, count] = self.link.as_ref().map_or([0, 1], |link| link.place());
        let mut all = vec![[0; 8]; count];
        all[rank] = words.map(|word| word as i64);
        self.add(all.as_flattened_mut());
        (0..count).for_each(|rank| each(rank, all[rank].map(|word| word as usize)));
    }

    unsafe fn post(&mut self, way: Way, rank: usize, span: Span<'_>) {
        let ((start, bytes), Some(link)) = (span.into_raw(), &self.link) else { return };
        let requests = &mut self.requests[usize::from(!matches!(way, Way::In { urgent: true }))];
        for done in (0..bytes).step_by(PIECE) {
            let piece = (start.wrapping_add(done), PIECE.min(bytes - done));
            // SAFETY: the piece lies in the span, which `post` requires to stay untouched until it has been waited for.
            requests.extend(unsafe { link.post(matches!(way, Way::Out), rank, piece) });
        }
    }

    fn wait(&mut self, all: bool) {
        let Some(link) = &self.link else { return };
        for requests in &mut self.requests[..1 + usize::from(all)] {
            requests.drain(..).for_each(|request| link.wait(request));
        }
    }

    fn most(&mut self, values: &mut [u64]) {
        self.link.iter().for_each(|link| link.largest(values));
    }

    fn add(&mut self, terms: &mut [i64]) {
        self.link.iter().for_each(|link| link.reduce(terms, Operation::Sum));
    }
}

/// The library ends the job itself, once it has caught the panic.
pub(super) const ABANDON: Option<fn()> = Some(|| ());

impl<N: Real> Exchange<N> for Linked {
    const ABANDON: Option<fn()> = ABANDON;

    fn merge(&mut self, cells: &mut [N]) {
        let Some(link) = &self.link else { return };
        let mut bits = Vec::from_iter(cells.iter().map(|&cell| to_bits(cell)));
        link.largest(&mut bits);
        cells.iter_mut().zip(bits).for_each(|(cell, bits)| *cell = from_bits(bits));
    }

    fn rank_group(&self) -> Option<Arc<dyn RankGroup>> {
        self.link.clone().map(|link| Arc::new(link) as _)
    }
}

impl RankGroup for Arc<dyn Link> {
    fn is_first(&self) -> bool {
        self.place()[0] == 0
    }

    fn most(&self, words: &mut [u64; 2]) -> Result<(), &'static str> {
        self.largest(words);
        if self.has_failed() { Err("the ranks cannot talk") } else { Ok(()) }
    }
}
