//! What a step took, for the user to see.

/// How a tiled form carried out its last step, in this process.
///
/// A cost model chooses that from the grid, the scheme, the threads and the ranks. Results never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The most evaluations that were done in one pass over memory.
    pub depth: usize,
    /// Passes over memory.
    pub passes: usize,
    /// Bytes that the form holds, besides the state and any registers of the integrator.
    pub bytes: usize,
    /// Threads that had work.
    pub threads: usize,
    /// Times that the threads all waited for each other.
    pub joins: usize,
    /// Times that a thread took its turn in a wavefront that it shared, for which it needs only its
    /// neighbours. It is the sum over the threads.
    pub turns: usize,
    /// Halos that were sent to other ranks.
    pub messages: usize,
    /// The bytes in them.
    pub bytes_sent: usize,
    /// Cells that were done before all halos had been waited for, summed over the passes.
    pub overlapped: usize,
}
