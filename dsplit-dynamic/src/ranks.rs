//! The caller's ranks, and how they come to one outcome.

use crate::callback::Callback;
use crate::status::{Failure, Outcome, Reports, Status, cause_of};
use dsplit::__private::foreign::{Link, Operation};
use std::ffi::{c_int, c_void};
use std::sync::{Mutex, PoisonError};

pub type Reduce = unsafe extern "C" fn(*mut i64, c_int, c_int, *mut c_void) -> c_int;
pub type Release = unsafe extern "C" fn(*mut c_void);
pub type Post =
    unsafe extern "C" fn(c_int, c_int, *mut c_void, c_int, *mut i64, *mut c_void) -> c_int;
pub type Wait = unsafe extern "C" fn(i64, c_int, *mut c_void) -> c_int;

/// The most bytes of a message that other ranks are told.
const MESSAGE: usize = 1024;

pub struct Ranks {
    place: [usize; 2],
    reduce: Callback<Reduce>,
    release: Option<Release>,
    exchange: Mutex<Option<(Post, Wait)>>,
    /// Why a callback has failed in this call.
    failure: Mutex<Option<String>>,
    reports: Reports,
}

fn locked<T>(value: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ranks {
    pub fn new(
        place: [usize; 2],
        reduce: Callback<Reduce>,
        release: Option<Release>,
        reports: Reports,
    ) -> Self {
        let (exchange, failure) = Default::default();
        Self { place, reduce, release, exchange, failure, reports }
    }

    pub fn set_exchange(&self, post: Post, wait: Wait) {
        *locked(&self.exchange) = Some((post, wait));
    }

    pub fn has_exchange(&self) -> bool {
        locked(&self.exchange).is_some()
    }

    /// Makes a call of the caller's, and returns whether it has succeeded.
    fn attempt(&self, who: &str, call: impl FnOnce() -> c_int) -> bool {
        let Some(cause) = cause_of(call) else { return true };
        locked(&self.failure).get_or_insert(format!("the ranks' {who} failed: {cause}"));
        self.reports.halt();
        false
    }

    /// Ends a call, with any failure of a callback in it.
    pub fn finish(&self) -> Outcome {
        locked(&self.failure).take().map_or(Ok(()), |cause| Err(Failure(Status::Ranks, cause)))
    }

    /// Gives every rank the first failure of any. It is collective.
    pub fn agree(&self, outcome: Outcome) -> Outcome {
        // The complement is largest for the first rank.
        let mine = outcome
            .as_ref()
            .err()
            .map_or(0, |failure| !((self.place[0] as u64) << 8 | failure.0 as u64));
        let mut first = [mine];
        self.largest(&mut first);
        if first == [0] {
            return Ok(());
        }
        let mut words = [0; MESSAGE / 8];
        if let (Err(Failure(_, message)), true) = (&outcome, first == [mine]) {
            (0..)
                .zip(message.bytes().take(MESSAGE))
                .for_each(|(k, byte)| words[k / 8] |= u64::from(byte) << (8 * (k % 8)));
        }
        self.largest(&mut words);
        let bytes = Vec::from_iter(
            words.into_iter().flat_map(u64::to_le_bytes).take_while(|&byte| byte != 0),
        );
        let (rank, status) = (!first[0] >> 8, Status::of(!first[0] as u8));
        Err(Failure(status, format!("on rank {rank}: {}", String::from_utf8_lossy(&bytes))))
    }
}

impl Link for Ranks {
    fn place(&self) -> [usize; 2] {
        self.place
    }

    fn has_failed(&self) -> bool {
        locked(&self.failure).is_some()
    }

    fn reduce(&self, values: &mut [i64], operation: Operation) {
        if self.has_failed() {
            return self.reports.halt();
        }
        let (Callback(reduce, user), mut result) = (self.reduce, values.to_vec());
        // SAFETY: the header says what the function may do with so many values.
        if self.attempt("reduction", || unsafe {
            reduce(result.as_mut_ptr(), result.len() as c_int, operation as c_int, user)
        }) {
            values.copy_from_slice(&result);
        }
    }

    unsafe fn post(
        &self,
        goes: bool,
        rank: usize,
        (start, bytes): (*mut u8, usize),
    ) -> Option<i64> {
        let ((post, _), mut request) = (locked(&self.exchange).filter(|_| !self.has_failed())?, 0);
        // SAFETY: the bytes are left alone until they have been waited for, as this function requires and the header promises.
        let call = || unsafe {
            post(
                goes.into(),
                rank as c_int,
                start.cast(),
                bytes as c_int,
                &mut request,
                self.reduce.1,
            )
        };
        self.attempt("message", call).then_some(request)
    }

    fn wait(&self, request: i64) {
        let Some((_, wait)) = *locked(&self.exchange) else { return };
        // SAFETY: the request is one that `post` has given, and is waited for once.
        self.attempt("wait", || unsafe { wait(request, self.has_failed().into(), self.reduce.1) });
    }
}

impl Drop for Ranks {
    fn drop(&mut self) {
        // SAFETY: the header says that it is called once, after all others.
        self.release.into_iter().for_each(|release| unsafe { release(self.reduce.1) });
    }
}

/// Ends the process if a panic unwinds past it, as other ranks would wait for this one for ever.
pub struct Watchdog(pub bool);

impl Drop for Watchdog {
    fn drop(&mut self) {
        if self.0 && std::thread::panicking() {
            std::process::abort();
        }
    }
}
