//! Asking for memory in a way that can be refused.

use crate::error::ErrorKind;
use alloc::vec::Vec;

/// Whether an allocation of this size succeeds now. A state's own `clone` cannot fail, so this comes before it.
pub(crate) fn check<E>(bytes: usize) -> Result<(), ErrorKind<E>> {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes).map_err(|_| ErrorKind::OutOfMemory { bytes });
    // An allocation that is never used may be left out.
    core::hint::black_box(&mut trial);
    outcome
}

/// Makes room for so many more items.
pub(crate) fn reserve<T, E>(items: &mut Vec<T>, more: usize) -> Result<(), ErrorKind<E>> {
    let bytes = more.saturating_mul(size_of::<T>());
    items
        .try_reserve(more)
        .or_else(|_| items.try_reserve_exact(more))
        .map_err(|_| ErrorKind::OutOfMemory { bytes })
}
