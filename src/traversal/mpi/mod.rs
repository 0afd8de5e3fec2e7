//! Processes that are MPI ranks.

#![allow(unsafe_code)]

pub(crate) mod all;
pub(crate) mod blocks;
pub(crate) mod job;
#[cfg(feature = "output")]
mod rank_group;

use super::ranks::Exchange;
use crate::error::ErrorKind;
use alloc::{borrow::ToOwned, vec::Vec};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use core::ops::Range;
use dsplit_tiles::{Ranks, Span, Way};
use job::{Duplicate, abandon};
use mpi::collective::SystemOperation;
use mpi::traits::{AsRaw, Communicator, CommunicatorCollectives};
use mpi::{Threading, ffi};

/// The most bytes in one call to MPI, whose counts are 32-bit. Longer messages go in pieces.
const PIECE: usize = 1 << 24;

/// Marks a [`Tiled`](crate::rhs::Tiled) form whose state is spread over MPI ranks.
pub struct Distributed<E> {
    communicator: Duplicate,
    block: Option<[Range<usize>; 3]>,
    /// The messages under way: those that are urgent, and the rest.
    requests: [Vec<ffi::MPI_Request>; 2],
    /// What a reduction sends.
    sent: (Vec<E>, Vec<i64>, Vec<u64>),
    warned: bool,
}

impl<E> Distributed<E> {
    pub(crate) fn new(communicator: &impl Communicator, block: Option<[Range<usize>; 3]>) -> Self {
        let (requests, sent, warned) = Default::default();
        Self { communicator: Duplicate::of(communicator), block, requests, sent, warned }
    }
}

impl<E> Drop for Distributed<E> {
    fn drop(&mut self) {
        if std::thread::panicking()
            && self.communicator.is_usable().is_ok()
            && self.communicator.size() > 1
        {
            abandon();
        }
    }
}

impl<E> Ranks for Distributed<E> {
    fn rank(&self) -> Option<usize> {
        Some(self.communicator.rank() as usize)
    }

    fn block(&self) -> Option<[Range<usize>; 3]> {
        self.block.clone()
    }

    fn gather(&mut self, words: [usize; 8], each: &mut dyn FnMut(usize, [usize; 8])) {
        let mut all = alloc::vec![[0; 8]; self.communicator.size() as usize];
        self.communicator.all_gather_into(&words[..], all.as_flattened_mut());
        all.into_iter().enumerate().for_each(|(rank, words)| each(rank, words));
    }

    unsafe fn post(&mut self, way: Way, rank: usize, span: Span<'_>) {
        let (start, bytes) = span.into_raw();
        let (rank, among) = (rank as i32, self.communicator.as_raw());
        let requests = &mut self.requests[usize::from(!matches!(way, Way::In { urgent: true }))];
        for done in (0..bytes).step_by(PIECE) {
            // SAFETY: the piece lies in the span, which `post` requires to stay untouched until `wait` has seen it done. MPI ends the job if a call fails.
            unsafe {
                let (piece, count) = (start.add(done).cast(), PIECE.min(bytes - done) as i32);
                let (byte, mut request) = (ffi::RSMPI_UINT8_T, ffi::RSMPI_REQUEST_NULL);
                match way {
                    Way::In { .. } => {
                        ffi::MPI_Irecv(piece, count, byte, rank, 0, among, &mut request)
                    }
                    Way::Out => ffi::MPI_Isend(piece, count, byte, rank, 0, among, &mut request),
                };
                requests.push(request);
            }
        }
    }

    fn wait(&mut self, all: bool) {
        let [urgent, rest] = &mut self.requests;
        if all {
            urgent.append(rest);
        }
        // SAFETY: each request is under way, or is null because it has been found complete.
        unsafe {
            if !urgent.is_empty() {
                ffi::MPI_Waitall(
                    urgent.len() as i32,
                    urgent.as_mut_ptr(),
                    ffi::RSMPI_STATUSES_IGNORE,
                );
            }
            // A library may move a message only while it is being called.
            if !rest.is_empty() {
                ffi::MPI_Testall(
                    rest.len() as i32,
                    rest.as_mut_ptr(),
                    &mut 0,
                    ffi::RSMPI_STATUSES_IGNORE,
                );
            }
        }
        urgent.clear();
    }

    fn most(&mut self, values: &mut [u64]) {
        values.clone_into(&mut self.sent.2);
        self.communicator.all_reduce_into(&self.sent.2[..], values, SystemOperation::max());
    }

    fn add(&mut self, terms: &mut [i64]) {
        terms.clone_into(&mut self.sent.1);
        self.communicator.all_reduce_into(&self.sent.1[..], terms, SystemOperation::sum());
    }
}

impl<E: Pod> Exchange<E> for Distributed<E> {
    const ABANDON: Option<fn()> = Some(abandon);

    fn can_talk(&self) -> Result<(), ErrorKind> {
        self.communicator.is_usable()
    }

    fn allows_threads(&mut self, pooled: bool) -> bool {
        let single = mpi::environment::threading_support() == Threading::Single;
        // Programs that were written for the first release do this, and must go on running.
        if single
            && !pooled
            && !core::mem::replace(&mut self.warned, true)
            && self.rank() == Some(0)
        {
            std::eprintln!(
                "dsplit: warning: {}",
                ErrorKind::<core::convert::Infallible>::ThreadSupport
            );
        }
        !(single && pooled)
    }

    fn merge(&mut self, cells: &mut [E]) {
        cells.clone_into(&mut self.sent.0);
        let (sent, cells) = (cast_slice::<E, u8>(&self.sent.0), cast_slice_mut::<E, u8>(cells));
        for (sent, cells) in sent.chunks(PIECE).zip(cells.chunks_mut(PIECE)) {
            self.communicator.all_reduce_into(sent, cells, SystemOperation::bitwise_or());
        }
    }

    #[cfg(feature = "output")]
    fn rank_group(&self) -> Option<alloc::sync::Arc<dyn super::RankGroup>> {
        let ranks = || alloc::sync::Arc::new(rank_group::Ranks::of(&*self.communicator)) as _;
        (self.communicator.size() > 1).then(ranks)
    }
}
