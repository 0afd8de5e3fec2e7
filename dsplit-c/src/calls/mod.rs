//! The exported functions, and what makes their raw arguments safe to use.

use dsplit_dynamic::run::Run;
use dsplit_dynamic::status::{Failure, Outcome, Status, guarded, refusal, require};
use std::ffi::{CStr, c_char, c_int};
use std::sync::{Mutex, TryLockError};

/// What `dsplit_run *` points to. The lock turns a call from a callback, or from a second thread, into an error.
type Handle = Mutex<Run>;

fn with(handle: Option<&Handle>, body: impl FnOnce(&mut Run) -> Outcome) -> c_int {
    guarded(|| match handle.ok_or_else(|| refusal("the run is a null pointer"))?.try_lock() {
        Ok(mut run) => run.call(body),
        Err(TryLockError::Poisoned(run)) => run.into_inner().call(body),
        Err(TryLockError::WouldBlock) => Err(Failure(
            Status::Busy,
            "the run is in another call: a callback or a second thread must leave it alone".into(),
        )),
    })
}

/// Exports functions whose first argument is a run.
macro_rules! calls {
    ($(fn $name:ident($run:ident $(, $argument:ident: $type:ty)*) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(handle: Option<&super::Handle> $(, $argument: $type)*) -> std::ffi::c_int {
            super::with(handle, |$run| {
                $body;
                Ok(())
            })
        }
    )*};
}

mod files;
mod gradients;
mod grid;
mod parts;
mod problem;
mod sharing;
mod simulation;
mod steps;

/// A string that the caller has given.
#[repr(transparent)]
struct Text(*const c_char);

impl Text {
    fn read(&self, what: &str) -> Outcome<&str> {
        require!(!self.0.is_null(), "{what} is a null pointer");
        // SAFETY: only a caller makes one, and the header asks for a string.
        unsafe { CStr::from_ptr(self.0) }
            .to_str()
            .map_err(|_| refusal(format!("{what} is not UTF-8")))
    }
}

/// A list that the caller has given.
#[repr(transparent)]
struct List<T>(*const T);

impl<T: Copy> List<T> {
    /// # Safety
    ///
    /// The header must ask for `count` items.
    unsafe fn read(&self, what: &str, count: usize) -> Outcome<Vec<T>> {
        require!(count == 0 || !self.0.is_null(), "{what} is a null pointer");
        require!(count <= u32::MAX as usize, "{what} cannot have {count} items");
        // SAFETY: the pointer is not null, and `dsplit.h` asks the caller for `count` items at it.
        Ok((0..count).map(|k| unsafe { self.0.add(k).read_unaligned() }).collect())
    }
}

/// Where the caller wants a result. It may hold nothing yet.
#[repr(transparent)]
struct Out<T>(*mut T);

impl<T> Out<T> {
    fn set(&self, value: T) -> Outcome {
        require!(!self.0.is_null(), "the place for the result is a null pointer");
        // SAFETY: only a caller makes one, and the header asks for such a place.
        unsafe { self.0.write_unaligned(value) };
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "C" fn dsplit_create(run: Out<*mut Handle>, scheme: Text) -> c_int {
    guarded(|| {
        run.set(std::ptr::null_mut())?;
        let scheme = dsplit_dynamic::method::Method::find(scheme.read("the scheme")?)?;
        run.set(Box::into_raw(Box::new(Mutex::new(Run::new(scheme)))))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn dsplit_destroy(run: *mut Handle) -> c_int {
    // SAFETY: the header asks for a run that has been created, or null.
    let Some(handle) = (unsafe { run.as_ref() }) else { return 0 };
    match with(Some(handle), |_| Ok(())) {
        0 => guarded(|| {
            // SAFETY: `dsplit.h` asks for a handle that `dsplit_create` has boxed and nothing has destroyed, and no call is using it.
            drop(unsafe { Box::from_raw(run) });
            Ok(())
        }),
        busy => busy,
    }
}

#[unsafe(no_mangle)]
extern "C" fn dsplit_message() -> *const c_char {
    dsplit_dynamic::status::message()
}

#[unsafe(no_mangle)]
extern "C" fn dsplit_refuse(message: Text) -> c_int {
    guarded(|| Err(refusal(message.read("the message")?)))
}
