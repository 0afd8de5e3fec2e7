//! Several threads on one wavefront.
//!
//! Each chunk of rows goes through the blocks of planes in order, and does a block only after the chunk
//! before it has. A thread keeps to its own chunks, so it waits only for its neighbours. But it takes any
//! that is left lying, so the work ends however few of the threads turn up.
//!
//! No thread waits for long. A kernel that calls a thread pool may be handed another member's job, on top of
//! the very work that the member would wait for. So one that has waited in vain ends the round for all, and
//! the caller starts another.

use core::ops::Range;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

/// Twice the blocks that a chunk has done, and one more while a thread is on the next.
#[derive(Default)]
#[repr(align(128))]
pub struct Mark(AtomicUsize);

/// Stands for a chunk whose thread has panicked.
const BROKEN: usize = usize::MAX;

impl Mark {
    pub fn reset(&self) {
        self.0.store(0, SeqCst);
    }
}

/// Sets the mark when it is dropped, so that a panic does too.
struct Claim<'a>(&'a Mark, usize);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.0.store(self.1, SeqCst);
    }
}

std::thread_local!(static WITHIN: core::cell::Cell<bool> = const { core::cell::Cell::new(false) });

/// A thread's time in a pipeline, with whether it was in one already.
struct Visit(bool);

impl Drop for Visit {
    fn drop(&mut self) {
        WITHIN.set(self.0);
    }
}

pub struct Pipeline<'a> {
    /// One for each chunk.
    pub marks: &'a [Mark],
    /// Whether this round is to end.
    pub stalled: &'a AtomicBool,
    pub blocks: usize,
    /// The chunks after it with which a chunk shares rows of the rings.
    pub span: usize,
    /// The blocks by which a chunk may run ahead of the chunks that share its rows.
    pub slack: usize,
}

impl Pipeline<'_> {
    fn done(&self, chunk: usize) -> usize {
        match self.marks[chunk.min(self.marks.len() - 1)].0.load(SeqCst) {
            BROKEN => 0,
            mark => mark / 2,
        }
    }

    /// Of the chunks that can go on, the one that is furthest behind, with its next block.
    fn ready(&self, chunks: Range<usize>) -> Option<(usize, usize)> {
        let next = |chunk: usize| {
            let mark = self.marks[chunk].0.load(SeqCst);
            let (idle, block) = (mark.is_multiple_of(2), mark / 2);
            let fed = chunk == 0 || self.done(chunk - 1) > block;
            let room = self.done(chunk + self.span) + self.slack >= block;
            (idle && block < self.blocks && fed && room).then_some((block, chunk))
        };
        chunks.filter_map(next).min()
    }

    /// Calls `work(block, chunk)` until the chunks `own` are done and there is no other to take, or the round ends.
    pub fn run(&self, own: Range<usize>, work: &mut dyn FnMut(usize, usize)) {
        let (mut waits, mut since, visit) = (0, None, Visit(WITHIN.replace(true)));
        while !self.stalled.load(SeqCst) {
            // One that has come here from within a chunk might wait for itself. Whoever ends a chunk looks for the next.
            let finished = visit.0 || own.clone().all(|chunk| self.done(chunk) == self.blocks);
            let others = || self.ready(0..self.marks.len());
            match self.ready(own.clone()).or_else(|| (finished || waits >= SPINS).then(others)?) {
                Some((block, chunk)) => {
                    let mark = &self.marks[chunk];
                    if mark.0.compare_exchange(2 * block, 2 * block + 1, SeqCst, SeqCst).is_ok() {
                        let mut claim = Claim(mark, BROKEN);
                        work(block, chunk);
                        (claim.1, waits, since) = (2 * block + 2, 0, None);
                    }
                }
                None if finished => return,
                None => {
                    match waits {
                        ..SPINS => core::hint::spin_loop(),
                        _ if since.get_or_insert_with(Instant::now).elapsed() > PATIENCE => {
                            self.stalled.store(true, SeqCst)
                        }
                        SPINS..YIELDS => std::thread::yield_now(),
                        _ => std::thread::sleep(Duration::from_micros(100)),
                    }
                    waits += 1;
                }
            }
        }
    }
}

/// The waits after which a thread looks at chunks that are not its own, and starts to sleep.
const SPINS: u32 = 256;
const YIELDS: u32 = 512;
/// How long it waits before it gives up. A count would not do, as one yield takes milliseconds on a busy machine.
const PATIENCE: Duration = Duration::from_millis(5);
