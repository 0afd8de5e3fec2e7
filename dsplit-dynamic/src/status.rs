//! What a call returns, and the message that goes with it.

use dsplit::__private::foreign::Halt;
use dsplit::{Error, ErrorKind, output};
use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, atomic::Ordering::Relaxed};

/// As the header numbers them.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Argument = 1,
    Scheme,
    Callback,
    Step,
    NotFinite,
    Memory,
    Lost,
    Busy,
    Internal,
    Ranks,
    File,
}

impl Status {
    pub fn of(number: u8) -> Self {
        use Status::*;
        let all = [Argument, Scheme, Callback, Step, NotFinite, Memory, Lost, Busy, Ranks, File];
        all.into_iter().find(|&status| status as u8 == number).unwrap_or(Internal)
    }
}

pub struct Failure(pub Status, pub String);

pub type Outcome<T = ()> = Result<T, Failure>;

pub fn refusal(message: impl Into<String>) -> Failure {
    Failure(Status::Argument, message.into())
}

/// Refuses the call, with this message, unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if let false = $condition {
            return Err($crate::status::refusal(format!($($message)*)));
        }
    };
}
pub use require;

impl<E: std::fmt::Display> From<Error<E>> for Failure {
    fn from(error: Error<E>) -> Self {
        use ErrorKind::*;
        let status = match error.kind() {
            Unsuited(_) => Status::Scheme,
            StepTooSmall | StepLimit | CourantNumber | AtRest | EventsPileUp | Stages
            | Unstable => Status::Step,
            NotFinite | WaveSpeed | EventNotANumber | SpectralRadius => Status::NotFinite,
            OutOfMemory { .. } => Status::Memory,
            Damaged => Status::Lost,
            Rhs(_) | Kernel { .. } => Status::Callback,
            _ => Status::Argument,
        };
        Self(status, error.to_string())
    }
}

impl From<output::Error> for Failure {
    fn from(error: output::Error) -> Self {
        Self(Status::File, error.to_string())
    }
}

/// The first callback that has failed in a call: what it is, and its status.
#[derive(Clone, Default)]
pub struct Reports {
    first: Arc<Mutex<Option<(&'static str, c_int)>>>,
    /// What stops the tiles.
    pub halt: Arc<Halt>,
}

impl Reports {
    /// Whether a callback has succeeded.
    #[inline]
    pub fn check(&self, who: &'static str, status: c_int) -> bool {
        if status != 0 {
            self.first.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert((who, status));
        }
        status == 0
    }

    pub fn halt(&self) {
        self.halt.failed.store(true, Relaxed);
    }

    /// Makes a call within a step on tiles, unless one has failed. Returns whether it has succeeded.
    #[inline(always)]
    pub fn attempt(&self, who: &'static str, call: impl FnOnce() -> c_int) -> bool {
        let is_done = !self.halt.failed.load(Relaxed) && self.check(who, call());
        if !is_done {
            self.halt();
        }
        is_done
    }

    /// Ends a call.
    pub fn take(&self) -> Option<(&'static str, c_int)> {
        self.halt.failed.store(false, Relaxed);
        self.first.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

thread_local!(static MESSAGE: RefCell<CString> = RefCell::default());

pub fn text(text: String) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Why a callback fails, if it does: what it has told `dsplit_refuse`, or else its status.
pub fn cause_of(call: impl FnOnce() -> c_int) -> Option<String> {
    // A new message is made while the old one lives, so it has another address.
    let before = message();
    let status = Some(call()).filter(|&status| status != 0)?;
    Some(match message() == before {
        true => format!("it returned {status}"),
        false => MESSAGE.with_borrow(|message| message.to_string_lossy().into()),
    })
}

pub fn message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Turns a panic into a failure.
pub fn caught<T>(body: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Failure(
            Status::Internal,
            format!("a fault in dsplit: {}", cause.unwrap_or("its cause is not known")),
        ))
    })
}

/// Runs the body of a call from C. No panic leaves it.
pub fn guarded(body: impl FnOnce() -> Outcome) -> c_int {
    let Err(Failure(status, cause)) = caught(body) else { return 0 };
    // A thread that is ending has no message left to set.
    let _ = MESSAGE.try_with(|message| message.replace(text(cause)));
    status as c_int
}
