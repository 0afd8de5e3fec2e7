//! The life of an MPI job: one rank's failure ends it, and nothing calls MPI after its end.

use crate::error::ErrorKind;
use core::fmt::Display;
use core::ops::Deref;
use core::panic::AssertUnwindSafe;
use mpi::ffi;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{AsRaw, Communicator};

/// The status of a Rust program that has panicked.
const PANICKED: i32 = 101;

/// Starts MPI, runs `body` on the world, and ends MPI. **If `body` fails or panics on any rank, the whole job ends.**
///
/// Otherwise that rank would wait in `MPI_Finalize` for the others, and they for its messages. The rank prints its error
/// first, and the job's status is 1, or 101 after a panic. MPI is started with `Threading::Funneled`, so forms may use threads.
/// If it is running already, it is left running.
///
/// ```no_run
/// use dsplit::{Edge, Integrator, rhs, schemes::Rk4};
///
/// rhs::with_mpi(|world| -> Result<(), Box<dyn std::error::Error>> {
///     let length: usize = std::fs::read_to_string("length.txt")?.trim().parse()?;
///     let f = rhs::stencil(Edge::Periodic, |_t: f64, _i, w: &[f64; 3]| w[0] - w[1]).across(world);
///     Integrator::new(Rk4, f, 0.0, vec![1.0; rhs::share_of(length, world).len()]).advance(1.0, 0.1)?;
///     Ok(())
/// });
/// ```
pub fn with_mpi<T, E: Display>(body: impl FnOnce(&SimpleCommunicator) -> Result<T, E>) -> T {
    let _universe = mpi::initialize_with_threading(mpi::Threading::Funneled);
    let world = SimpleCommunicator::world();
    match std::panic::catch_unwind(AssertUnwindSafe(|| body(&world))) {
        Ok(Ok(value)) => value,
        Ok(Err(error)) => {
            std::eprintln!("rank {}: {error}", world.rank());
            world.abort(1)
        }
        Err(_) => world.abort(PANICKED),
    }
}

/// Ends the job after a panic, whose message has been printed by now.
pub(super) fn abandon() {
    if !mpi::environment::is_finalized() && SimpleCommunicator::world().size() > 1 {
        SimpleCommunicator::world().abort(PANICKED);
    }
}

/// Says why this thread must not call MPI, if so.
fn may_call() -> Result<(), ErrorKind> {
    if mpi::environment::is_finalized() {
        return Err(ErrorKind::MpiEnded);
    }
    let mut is_main = 0;
    // SAFETY: MPI is running, and any thread may ask this.
    unsafe { ffi::MPI_Is_thread_main(&mut is_main) };
    let is_free = mpi::environment::threading_support() >= mpi::Threading::Serialized;
    if is_main != 0 || is_free { Ok(()) } else { Err(ErrorKind::MpiThread) }
}

/// A duplicate of a communicator, so that no message meets one of the user's. It may outlast MPI.
pub(super) struct Duplicate(Option<SimpleCommunicator>);

impl Duplicate {
    pub fn of(communicator: &impl Communicator) -> Self {
        let duplicate = may_call().ok().map(|()| communicator.duplicate());
        // It has inherited the user's handler. No rank could tell the others of a failed message, so one ends the job.
        // SAFETY: the communicator has just been made, on a thread that may call MPI.
        duplicate.iter().for_each(|own| unsafe {
            ffi::MPI_Comm_set_errhandler(own.as_raw(), ffi::RSMPI_ERRORS_ARE_FATAL);
        });
        Self(duplicate)
    }

    /// Says why it cannot be used, if so.
    pub fn is_usable(&self) -> Result<(), ErrorKind> {
        may_call().and(self.0.as_ref().map(drop).ok_or(ErrorKind::MpiThread))
    }
}

impl Deref for Duplicate {
    type Target = SimpleCommunicator;

    fn deref(&self) -> &SimpleCommunicator {
        let live = self.0.as_ref().filter(|_| !mpi::environment::is_finalized());
        live.unwrap_or_else(|| panic!("{}", self.is_usable().err().unwrap_or(ErrorKind::MpiEnded)))
    }
}

impl Drop for Duplicate {
    fn drop(&mut self) {
        // MPI has freed it already.
        if mpi::environment::is_finalized() {
            core::mem::forget(self.0.take());
        }
    }
}
