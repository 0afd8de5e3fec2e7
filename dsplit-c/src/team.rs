//! The caller's own threads.

use dsplit::__private::foreign::Team;
use dsplit_dynamic::callback::Callback;
use std::any::Any;
use std::ffi::{c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};

type Work = unsafe extern "C" fn(c_int, *mut c_void);
pub type Fork = unsafe extern "C" fn(c_int, Work, *mut c_void, *mut c_void);

pub struct Lent {
    pub count: usize,
    pub fork: Callback<Fork>,
}

struct Job<'a> {
    work: &'a (dyn Fn(usize) + Sync),
    /// A panic must not pass through the caller's frames.
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

unsafe extern "C" fn work(k: c_int, job: *mut c_void) {
    // SAFETY: the header has the caller pass on the job that it was given, and wait for this call.
    let job = unsafe { &*job.cast::<Job<'_>>() };
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| (job.work)(k as usize))) {
        *job.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
    }
}

impl Team for Lent {
    fn count(&self) -> usize {
        self.count
    }

    fn each(&self, count: usize, each: &(dyn Fn(usize) + Sync)) {
        // A thread takes a run of the shares, as it would in a loop of its own.
        let threads = count.min(self.count);
        let run = |k: usize| (k * count / threads..(k + 1) * count / threads).for_each(each);
        let (job, Callback(fork, user)) = (Job { work: &run, panic: Mutex::default() }, self.fork);
        // SAFETY: the header says what the function must do, and the job outlasts it.
        unsafe { fork(threads as c_int, work, (&raw const job).cast_mut().cast(), user) };
        if let Some(panic) = job.panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
            resume_unwind(panic);
        }
    }
}
