//! What the engine asks of its caller. Everything that knows the type of the numbers is on that side.

#![allow(unsafe_code)]

use crate::memory::{Line, Operands, Patch, Span};
use crate::{face::Face, strips::Strips, transposition::Transposition};
use core::ops::Range;

/// One of a problem's kernels.
#[derive(Clone, Copy, Debug, Eq)]
pub enum Kernel {
    /// A pass before the derivative.
    Pass(usize),
    /// The last pass, with the update of its stage.
    Derivative,
    /// The limiter.
    Limiter,
    /// Gives a cell's wave speed, from that cell alone.
    WaveSpeed,
    /// Gives a term for each total, from one cell alone.
    Totals,
    /// Gives a term for each of a stage's reductions, from one cell alone.
    Reductions,
    /// Gives the source of the global operation.
    Source,
    /// Gives a new cell from the global operation's solution, which it reads as the pass before.
    Correction,
    /// Gives what a cell of the region adds to its derivative, and then the derivative of its extra fields. It reads the extra fields as
    /// the pass before, in its own cell alone.
    Region,
    /// Steps one set of fields in place, and is shown the other set as the cells.
    Flow {
        /// The set that is stepped.
        set: usize,
        /// Whether it goes on to take the flow of the next moment.
        merged: bool,
    },
    /// Steps one set of fields in the region. The set's extra fields are the strip's base, which it also steps.
    Layer {
        /// The set that is stepped.
        set: usize,
        /// Whether it comes after the set's own kernel, or before.
        after: bool,
    },
    /// Changes nothing, and notes the receivers: at the end of the step with the moment's number, or else where the merged
    /// flow of this set is between its two moments. It is given each of a process's cells once.
    Sample(Option<usize>),
}

impl Kernel {
    /// The values in its variant. Inlined, a comparison may branch on the bytes of another variant, which valgrind reports.
    #[inline(never)]
    fn values(self) -> (usize, bool) {
        match self {
            Self::Pass(number) | Self::Sample(Some(number)) => (number, true),
            Self::Flow { set, merged: flag } | Self::Layer { set, after: flag } => (set, flag),
            _ => (0, false),
        }
    }
}

impl PartialEq for Kernel {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        core::mem::discriminant(self) == core::mem::discriminant(other)
            && self.values() == other.values()
    }
}

/// The user's closures.
pub trait Kernels {
    /// Runs one on all of the strips. A *moment* is the number of an evaluation, or a later one for the result.
    fn run(&self, kernel: Kernel, moment: usize, strips: &mut Strips<'_>);

    /// Does a block of a transposed evaluation, with its region. Only a program that has recorded one calls it.
    fn transposed(&self, _: &Transposition<'_>) {}
}

/// Where and when a wave speed is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speed {
    /// In the result's own cells. The totals are taken with it.
    Result,
    /// In the result's first ghost cells.
    Ghosts,
    /// In a stage's value and its first ghost cells.
    Stage,
    /// The speed of the result, at the moment after the result's own.
    Ahead,
}

/// What is gathered over all cells.
#[derive(Clone, Copy)]
pub enum Reduction<'a> {
    /// The largest of these wave speeds.
    Fastest(Speed, Patch<'a>),
    /// The sum of each field.
    Totals(Patch<'a>),
    /// The sum or an extreme of each field, for the next evaluation.
    Stage(Patch<'a>),
    /// The norm of one of a trial's estimates, from the values and the errors.
    Norm(usize, [Patch<'a>; 2]),
}

/// Arithmetic on the problem's numbers. No two calls under way have the same `thread`.
pub trait Arithmetic {
    /// Takes whole cells, or `coefficients`, apart into a row of as many. A line of coefficients has one field, of all their bytes.
    fn split(&self, coefficients: bool, from: &Line<'_>, to: &Patch<'_>);
    /// Puts a row into a line of as many cells, and returns whether they are finite.
    fn store(&self, from: &Patch<'_>, to: &Line<'_>) -> bool;
    /// Whether all the numbers of a patch are finite.
    fn is_finite(&self, patch: &Patch<'_>) -> bool;
    /// Carries out one of the program's sums.
    fn combine(&self, sum: usize, operands: &Operands<'_>);
    /// Takes in the `slopes` that the kernel of the region has given at a moment. The first fields are added to `cells`, and
    /// the rest update the `extras`: the first of those is written, and the second is what the stage's update reads besides.
    fn absorb(&self, moment: usize, slopes: &Patch<'_>, cells: &Patch<'_>, extras: &[Patch<'_>; 2]);
    /// Fills the ghosts beyond an edge that has a rule.
    fn ghosts(&self, thread: usize, face: &Face<'_>);
    /// Adds to what this thread has gathered.
    fn reduce(&self, thread: usize, reduction: Reduction<'_>);
}

/// The memory that the engine holds besides the arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    /// The rings of all threads.
    Rings,
    /// Cells that a neighbouring part or brick needs as they were.
    Saved,
    /// Whole registers, between two passes over memory.
    Spills,
    /// Halos from other processes.
    Inbox,
    /// The halos that go to other processes.
    Outbox,
    /// The saved cells of a region's extra fields. The next three are their spills, inbox and outbox.
    SavedExtras,
    #[doc(hidden)]
    SpilledExtras,
    #[doc(hidden)]
    ExtrasIn,
    #[doc(hidden)]
    ExtrasOut,
    /// What a global operation is given, for each of this process's cells.
    Source,
    /// What it gives.
    Solution,
    /// The halo of the operation's solution.
    SolutionIn,
    /// What is sent of it.
    SolutionOut,
    /// The halo of the coefficients.
    Coefficients,
    /// The coefficients that go to other processes. The buffer is freed at once.
    CoefficientsOut,
}

impl Buffer {
    /// How many there are.
    pub const COUNT: usize = Self::CoefficientsOut as usize + 1;
}

/// Owns each [`Buffer`], as numbers.
pub trait Storage {
    /// Gives one at least so many numbers, or frees it if that is 0. Only the spills must keep what they hold as they grow.
    ///
    /// Returns whether the memory could be had.
    fn resize(&mut self, buffer: Buffer, numbers: usize) -> bool;
    /// All buffers, in the order of [`Buffer`].
    fn spans(&mut self) -> [Span<'_>; Buffer::COUNT];
}

/// Who does the work. The defaults are those of the calling thread alone.
pub trait Threads {
    /// How many there are.
    fn count(&self) -> usize {
        1
    }

    /// Calls `work(k)` once for each `k` below `count`, and waits for them.
    fn each(&self, count: usize, work: &dyn Fn(usize)) {
        (0..count).for_each(work);
    }

    /// Has the threads do `work`, while the calling one does its `own`.
    fn beside(&self, work: &dyn Fn(), own: &mut dyn FnMut()) {
        work();
        own();
    }
}

/// Which way a message goes.
#[derive(Clone, Copy, Debug)]
pub enum Way {
    /// A message that comes to this process.
    In {
        /// Whether the first work waits for it.
        urgent: bool,
    },
    /// A message that goes from this process.
    Out,
}

/// The processes that share a grid. Each makes the same calls in the same order, but for messages. The defaults
/// are those of a single process.
pub trait Ranks {
    /// This process's rank, if there may be several.
    fn rank(&self) -> Option<usize> {
        None
    }

    /// The cells that it holds along each of the three axes, if the user has said.
    fn block(&self) -> Option<[Range<usize>; 3]> {
        None
    }

    /// Calls `each(rank, words)` with every process's words, in order.
    fn gather(&mut self, words: [usize; 8], each: &mut dyn FnMut(usize, [usize; 8])) {
        each(0, words);
    }

    /// Starts a message. Those between two processes arrive in the order in which they were started.
    ///
    /// # Safety
    ///
    /// The bytes must be plain data, and be left alone until the message has been waited for.
    unsafe fn post(&mut self, _way: Way, _rank: usize, _bytes: Span<'_>) {}

    /// Waits for the messages that are urgent, or for `all`.
    fn wait(&mut self, _all: bool) {}

    /// Replaces each value with the largest that any process has.
    fn most(&mut self, _values: &mut [u64]) {}

    /// Replaces each of `terms` with its sum over the processes.
    fn add(&mut self, _terms: &mut [i64]) {}
}

/// One thread of one process.
#[derive(Clone, Copy, Debug)]
pub struct Alone;

impl Threads for Alone {}
impl Ranks for Alone {}
