//! The life of an MPI job: one rank's failure ends it, and nothing calls MPI after its end.

use core::fmt::Display;
use core::ops::Deref;
use core::panic::AssertUnwindSafe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;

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

/// A duplicate of a communicator, so that no message meets one of the user's. It may outlast MPI.
pub(super) struct Duplicate(Option<SimpleCommunicator>);

impl Duplicate {
    pub fn of(communicator: &impl Communicator) -> Self {
        Self((!mpi::environment::is_finalized()).then(|| communicator.duplicate()))
    }
}

impl Deref for Duplicate {
    type Target = SimpleCommunicator;

    fn deref(&self) -> &SimpleCommunicator {
        let live = self.0.as_ref().filter(|_| !mpi::environment::is_finalized());
        live.expect("MPI has ended: keep its `Universe` for as long as the run goes on")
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
