//! What is done to the buffers of a tile, and all that each task reads and writes.

use crate::host::{Kernel, Speed};
use core::ops::Range;

/// The buffers of the coefficients, and of a global operation. Those of registers follow.
pub const COEFFICIENTS: usize = 0;
pub const SOURCE: usize = 1;
pub const SOLUTION: usize = 2;
pub const REGISTERS: usize = 3;

/// A turn of one set of fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flow {
    /// The set that is stepped.
    pub set: usize,
    /// Its moment.
    pub moment: usize,
    /// Whether it ends one step and begins the next, at the moment after.
    pub merged: bool,
    /// Whether the region's kernel runs before the set's own, and after it.
    pub layer: [bool; 2],
}

/// A *moment* numbers the times at which kernels run: one for each evaluation, and then that of the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Work {
    /// From one of the arrays that the program runs on. Array 0 is the state.
    Load(usize),
    /// The coefficients or the solution, as the buffer says.
    LoadGiven,
    StoreSource,
    /// Stores a result.
    Store(usize),
    /// Notes whether the result of one of several steps is finite.
    Check(usize),
    /// Notes the receivers in the result of one of several steps.
    Sample(usize),
    /// Steps one set of the buffer's fields.
    Flow(Flow),
    /// Stores what a later segment will load.
    Keep(usize),
    /// Gives the buffer its cells beyond the edges, as far as the task's reach.
    Ghosts {
        moment: usize,
    },
    /// One of the program's sums, with the place of its buffers in the list of operands.
    Combine {
        sum: usize,
        operands: Range<usize>,
    },
    /// Adds a slope to the buffer `base`, or else to what its own buffer holds.
    Evaluate {
        src: usize,
        base: Option<usize>,
        moment: usize,
    },
    /// As `Evaluate`, where the slope is the transposed derivative of f at the buffer `stage`, times `src`.
    Transpose {
        src: usize,
        stage: usize,
        base: Option<usize>,
        moment: usize,
    },
    /// Sets the buffer to what the limiter gives, or a kernel of the operation.
    Apply {
        kernel: Kernel,
        src: usize,
        moment: usize,
    },
    /// Gathers the reductions that an evaluation will read.
    Reduce {
        moment: usize,
    },
    /// Finds the fastest wave and with that of the result the totals. If it has a reach, it reads the first ghost cells too.
    Measure {
        speed: Speed,
        moment: usize,
    },
    /// Takes the norm of one of a trial's estimates, which is in the buffer `error`.
    Norm {
        estimate: usize,
        error: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    pub work: Work,
    pub buffer: usize,
    /// The set of fields that it writes, if it writes just one. It reads only the other one around a cell.
    pub set: Option<usize>,
    /// How far around a cell it reads.
    pub reach: isize,
    /// How far around a cell it reads the coefficients, if it reads them.
    pub coefficients: Option<isize>,
    /// How far beyond the tile later tasks read its result.
    pub margin: isize,
    /// How far it runs behind the front.
    pub lag: isize,
}

impl Task {
    /// A segment will give it its margin and its lag.
    pub fn new(work: Work, buffer: usize, reach: isize) -> Self {
        Self { work, buffer, set: None, reach, coefficients: None, margin: 0, lag: 0 }
    }

    /// Calls `read(buffer, reach)` for all that it reads. Margins, lags, halos and the sizes of rings all follow from
    /// this and from [`writes`](Self::writes).
    pub fn reads(&self, operands: &[usize], mut read: impl FnMut(usize, isize)) {
        if let Some(reach) = self.coefficients {
            read(COEFFICIENTS, reach);
        }
        match self.work {
            Work::Load(_) | Work::LoadGiven => {}
            Work::Store(_)
            | Work::StoreSource
            | Work::Check(_)
            | Work::Sample(_)
            | Work::Keep(_)
            | Work::Reduce { .. }
            | Work::Ghosts { .. } => read(self.buffer, 0),
            Work::Measure { .. } | Work::Flow(_) => read(self.buffer, self.reach),
            Work::Combine { operands: ref own, .. } => {
                operands[own.clone()].iter().for_each(|&buffer| read(buffer, 0))
            }
            Work::Evaluate { src, base, .. } => {
                read(src, self.reach);
                read(base.unwrap_or(self.buffer), 0);
            }
            Work::Transpose { src, stage, base, .. } => {
                read(src, self.reach);
                read(stage, 2 * self.reach);
                read(base.unwrap_or(self.buffer), 0);
            }
            Work::Apply { kernel, src, .. } => {
                read(src, self.reach);
                if kernel == Kernel::Correction {
                    read(SOLUTION, self.reach);
                }
            }
            Work::Norm { error, .. } => {
                [self.buffer, error].into_iter().for_each(|buffer| read(buffer, 0))
            }
        }
    }

    /// Whether it writes its own buffer. It writes no other.
    pub fn writes(&self) -> bool {
        !matches!(
            self.work,
            Work::Store(_)
                | Work::StoreSource
                | Work::Check(_)
                | Work::Sample(_)
                | Work::Keep(_)
                | Work::Reduce { .. }
                | Work::Measure { .. }
                | Work::Norm { .. }
        )
    }

    pub fn is_evaluation(&self) -> bool {
        matches!(self.work, Work::Evaluate { .. } | Work::Transpose { .. } | Work::Flow(_))
    }
}
