//! What the processes that share a problem tell each other, besides what the engine has them send.

use super::threads::Alone;
use crate::error::ErrorKind;
use dsplit_tiles::Ranks;

/// The failures that carry no numbers.
const PLAIN: [ErrorKind; 10] = [
    ErrorKind::Damaged,
    ErrorKind::HalfPeriodic,
    ErrorKind::OutsideGrid,
    ErrorKind::InvalidBlocks,
    ErrorKind::ThreadSupport,
    ErrorKind::NotFinite,
    ErrorKind::OutputTime,
    ErrorKind::EventNotANumber,
    ErrorKind::EventsPileUp,
    ErrorKind::Elsewhere,
];

/// The processes that share a state of cells `E`. Every one of them makes the same calls in the same
/// order. The defaults are those of a single process.
pub trait Exchange<E>: Ranks {
    /// What ends them all, if there may be several.
    const ABANDON: Option<fn()> = None;
    const SEVERAL: bool = Self::ABANDON.is_some();

    /// Says why they cannot talk, if so.
    fn can_talk(&self) -> Result<(), ErrorKind> {
        Ok(())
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
        let Some(rank) = self.rank().filter(|_| Self::SEVERAL) else { return outcome };
        // The complement is largest for the first rank.
        let mine = if outcome.is_err() { !(rank as u64) } else { 0 };
        let mut first = [mine];
        self.most(&mut first);
        if first == [0] {
            return Ok(());
        }
        let words = match outcome {
            _ if first != [mine] => [0; 3],
            Err(ErrorKind::Mismatch { state, other }) => [0, state, other],
            Err(ErrorKind::TooFewRegisters { needed, given }) => [1, needed, given],
            Err(ErrorKind::InvalidBoundary { axis }) => [2, axis, 0],
            Err(ErrorKind::OutOfMemory { bytes }) => [3, bytes, 0],
            Err(ErrorKind::Kernel { lost }) => [4, lost.into(), 0],
            _ => [5, PLAIN.iter().position(|&kind| outcome == Err(kind)).unwrap_or(0), 0],
        };
        let mut words = words.map(|word| word as u64);
        self.most(&mut words);
        Err(match words.map(|word| word as usize) {
            [0, state, other] => ErrorKind::Mismatch { state, other },
            [1, needed, given] => ErrorKind::TooFewRegisters { needed, given },
            [2, axis, _] => ErrorKind::InvalidBoundary { axis },
            [3, bytes, _] => ErrorKind::OutOfMemory { bytes },
            [4, lost, _] => ErrorKind::Kernel { lost: lost > 0 },
            [_, plain, _] => PLAIN.get(plain).copied().unwrap_or(ErrorKind::Damaged),
        })
    }
}

impl Ranks for Alone {}
impl<E> Exchange<E> for Alone {}
