//! What the processes that share a problem tell each other, besides what the engine has them send.

use super::threads::Alone;
use crate::error::ErrorKind;
use dsplit_tiles::Ranks;

/// The processes that share a state of cells `E`. Every one of them makes the same calls in the same
/// order. The defaults are those of a single process.
pub trait Exchange<E>: Ranks {
    /// What ends them all, if there may be several.
    const ABANDON: Option<fn()> = None;
    const SEVERAL: bool = Self::ABANDON.is_some();

    /// Whether they can no longer talk.
    fn has_ended(&self) -> bool {
        false
    }

    /// Whether a process may run threads. If not, a form that was given a pool is refused.
    fn allows_threads(&mut self, _pooled: bool) -> bool {
        true
    }

    /// Gives every process each of `cells`, which is zero in all of them but one.
    fn merge(&mut self, _cells: &mut [E]) {}

    /// As [`Partition::rank_group`](super::Partition::rank_group).
    #[cfg(feature = "output")]
    fn rank_group(&self) -> Option<alloc::sync::Arc<dyn super::RankGroup>> {
        None
    }

    /// The first failure of any process.
    fn share(&mut self, outcome: Result<(), ErrorKind>) -> Result<(), ErrorKind> {
        outcome
    }
}

impl Ranks for Alone {}
impl<E> Exchange<E> for Alone {}
