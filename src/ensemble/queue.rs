//! The members and the outcomes, shared among threads.
//!
//! The user's iterator and `each` run under a lock, and may call rayon. While they wait there, rayon may start a worker
//! on top of them, or on top of a job that they wait for. So a worker that finds the lock taken as it starts does not
//! wait: it returns, and the next to release the lock starts it again. One that finds it free has no such job beneath it.

use alloc::{collections::VecDeque, vec::Vec};
use core::iter::Fuse;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::Mutex;

/// The most members that a thread takes at once.
const HANDFUL: usize = 64;

pub(super) struct Queue<I, G> {
    /// The members, how many have been taken, and the closure that takes the outcomes.
    shared: Mutex<(Fuse<I>, u64, G)>,
    threads: usize,
    /// Workers that have yet to be started again.
    postponed: AtomicUsize,
    /// Whether a thread has panicked, so that the others should take no more.
    closed: AtomicBool,
}

/// One thread's end of the queue.
pub(super) struct Worker<'a, I: Iterator, G> {
    queue: &'a Queue<I, G>,
    waiting: VecDeque<(u64, I::Item)>,
    spawn: &'a dyn Fn(),
}

type Work<'a, I, G> = dyn Fn(&mut Worker<'_, I, G>) + Sync + 'a;

impl<I: Iterator + Send, G: Send> Queue<I, G> {
    /// Has every thread of the pool do `work`, and waits for them.
    pub fn share(members: I, each: G, work: &Work<'_, I, G>) {
        let (shared, threads) =
            (Mutex::new((members.fuse(), 0, each)), rayon::current_num_threads());
        let queue = Self {
            shared,
            threads,
            postponed: AtomicUsize::new(0),
            closed: AtomicBool::new(false),
        };
        rayon::scope(|scope| (0..threads).for_each(|_| queue.spawn(scope, work)));
    }

    fn spawn<'s>(&'s self, scope: &rayon::Scope<'s>, work: &'s Work<'s, I, G>) {
        scope.spawn(move |scope| {
            if self.shared.try_lock().is_err() {
                self.postponed.fetch_add(1, Relaxed);
                return;
            }
            work(&mut Worker {
                queue: self,
                waiting: VecDeque::new(),
                spawn: &|| self.spawn(scope, work),
            });
        });
    }
}

impl<I: Iterator, G> Worker<'_, I, G> {
    /// The next member for a thread with so many lanes `busy`. The outcomes are handed over when there is none at hand.
    pub fn exchange<O>(&mut self, outcomes: &mut Vec<O>, busy: usize) -> Option<(u64, I::Item)>
    where
        G: FnMut(O),
    {
        let Queue { shared, threads, postponed, closed } = self.queue;
        if self.waiting.is_empty() {
            let mut shared = shared.lock().ok().filter(|_| !closed.load(Relaxed))?;
            let (members, taken, each) = &mut *shared;
            outcomes.drain(..).for_each(each);
            // A small ensemble, and the end of a large one, must not all go to one thread.
            let left = members.size_hint().1.unwrap_or(usize::MAX);
            let share = left
                .saturating_add(usize::try_from(*taken).unwrap_or(usize::MAX))
                .div_ceil(*threads);
            let count = if busy < share { (left / threads / 4).clamp(1, HANDFUL) } else { 0 };
            self.waiting.extend((*taken..).zip(members.take(count)));
            *taken += self.waiting.len() as u64;
            drop(shared);
            (0..postponed.swap(0, Relaxed)).for_each(|_| (self.spawn)());
        }
        self.waiting.pop_front()
    }
}

impl<I: Iterator, G> Drop for Worker<'_, I, G> {
    fn drop(&mut self) {
        self.queue.closed.fetch_or(std::thread::panicking(), Relaxed);
    }
}
