//! A function of the caller's.

use crate::status::{Outcome, refusal};
use std::ffi::c_void;

/// A function of the caller's, and the pointer that it is given back.
#[derive(Clone, Copy)]
pub struct Callback<F>(pub F, pub *mut c_void);

// SAFETY: the header says that a grid's callbacks run on several threads, if the caller asks for those.
unsafe impl<F: Sync> Sync for Callback<F> {}
// SAFETY: a callback is only ever called, so another thread that owns one can do no more than one that shares it.
unsafe impl<F: Send> Send for Callback<F> {}

impl<F: Copy> Callback<F> {
    pub fn new(function: Option<F>, user: *mut c_void) -> Outcome<Self> {
        function
            .map(|function| Self(function, user))
            .ok_or_else(|| refusal("the function is a null pointer"))
    }

    /// A closure that calls this takes the whole value, and so is `Sync`.
    pub fn parts(&self) -> (F, *mut c_void) {
        (self.0, self.1)
    }
}
