//! The ranks of a run, for a writer that outlasts the call that made it.

use super::job::Duplicate;
use crate::traversal::RankGroup;
use core::mem::ManuallyDrop;
use core::panic::RefUnwindSafe;
use mpi::collective::SystemOperation;
use mpi::traits::{Communicator, CommunicatorCollectives};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};

pub struct Ranks {
    communicator: Mutex<ManuallyDrop<Duplicate>>,
    is_first: bool,
    /// The one thread that may call MPI, unless all may.
    home: Option<ThreadId>,
}

// SAFETY: the communicator is used, and freed, only on a thread that MPI allows, and by one thread at a time.
unsafe impl Send for Ranks {}
// SAFETY: threads that share it reach the communicator only through the lock, and only if MPI allows them.
unsafe impl Sync for Ranks {}
impl RefUnwindSafe for Ranks {}

impl Ranks {
    /// The ranks of a communicator. It is collective.
    pub fn of(communicator: &impl Communicator) -> Self {
        let is_free = mpi::environment::threading_support() == mpi::Threading::Multiple;
        Self {
            communicator: Mutex::new(ManuallyDrop::new(Duplicate::of(communicator))),
            is_first: communicator.rank() == 0,
            home: (!is_free).then(|| thread::current().id()),
        }
    }

    fn may_call(&self) -> bool {
        self.home.is_none_or(|home| home == thread::current().id())
    }
}

impl RankGroup for Ranks {
    fn is_first(&self) -> bool {
        self.is_first
    }

    fn most(&self, words: &mut [u64; 2]) -> Result<(), &'static str> {
        if mpi::environment::is_finalized() {
            return Err("MPI has ended: keep its `Universe` until the last file has been written");
        } else if !self.may_call() {
            return Err(
                "ranks write a file together: use the thread that made the writer, or start MPI with `Threading::Multiple`",
            );
        }
        let communicator = self.communicator.lock().unwrap_or_else(PoisonError::into_inner);
        communicator.all_reduce_into(&{ *words }[..], &mut words[..], SystemOperation::max());
        Ok(())
    }
}

impl Drop for Ranks {
    fn drop(&mut self) {
        if self.may_call() {
            // SAFETY: nothing uses it after this.
            unsafe {
                ManuallyDrop::drop(
                    self.communicator.get_mut().unwrap_or_else(PoisonError::into_inner),
                )
            }
        }
    }
}
