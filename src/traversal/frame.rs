//! The registers that one program runs on.
//!
//! Like a sweep's formula, this calls nothing of the standard library's that might not be inlined.

#![allow(unsafe_code)]
#![expect(
    clippy::manual_map,
    clippy::question_mark,
    reason = "both are calls without optimisation"
)]

use crate::program::Chosen;
use crate::state::State;
use core::marker::PhantomData;

pub struct Frame<'a, V: ?Sized, R> {
    /// Register 0.
    pub x: &'a mut V,
    /// Registers 1 and up.
    pub work: &'a mut [R],
    /// Stands for the register after the work registers.
    pub last: Option<&'a mut V>,
    pub buffer: Option<&'a mut R>,
    /// Whether the result will be the state of the run, and not a look inside a step.
    pub counts: bool,
    pub chosen: Chosen,
}

/// All the registers of a frame but one, which is borrowed apart.
pub(crate) struct Others<'a, V: ?Sized, R> {
    x: *mut V,
    work: *mut [R],
    last: Option<*mut V>,
    apart: usize,
    frame: PhantomData<&'a mut R>,
}

impl<'a, V: ?Sized, R: State<V>> Others<'a, V, R> {
    #[inline(always)]
    pub fn get(&self, register: usize) -> Option<&V> {
        // SAFETY: the frame is borrowed, each number is another register, and this is not the one that is apart.
        unsafe {
            match self.last {
                _ if register == self.apart => None,
                _ if register == 0 => Some(&*self.x),
                _ if register <= self.work.len() => Some((*self.work)[register - 1].vector()),
                Some(last) if register - 1 == self.work.len() => Some(&*last),
                _ => None,
            }
        }
    }

    /// # Safety
    ///
    /// Nothing else may use that register for as long as the frame is borrowed.
    #[inline(always)]
    unsafe fn take(&self, register: usize) -> Option<&'a mut V> {
        // SAFETY: the addresses are those of the borrowed frame's registers, and this function requires that nothing else uses this one.
        unsafe {
            match self.last {
                _ if register == 0 => Some(&mut *self.x),
                _ if register <= self.work.len() => Some((*self.work)[register - 1].vector_mut()),
                Some(last) if register - 1 == self.work.len() => Some(&mut *last),
                _ => None,
            }
        }
    }
}

// `None` cannot happen for registers that were asked for, and keeps a panic out of firmware.
impl<V: ?Sized, R: State<V>> Frame<'_, V, R> {
    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> Frame<'_, V, R> {
        let (last, buffer) = (self.last.as_deref_mut(), self.buffer.as_deref_mut());
        Frame { x: self.x, work: self.work, last, buffer, counts: self.counts, chosen: self.chosen }
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, register: usize) -> Option<&mut V> {
        match &mut self.last {
            _ if register == 0 => Some(self.x),
            _ if register <= self.work.len() => Some(self.work[register - 1].vector_mut()),
            Some(last) if register - 1 == self.work.len() => Some(last),
            _ => None,
        }
    }

    /// One register to write, and the others to read.
    #[inline(always)]
    pub(crate) fn split(&mut self, apart: usize) -> Option<(&mut V, Others<'_, V, R>)> {
        let last = if let Some(last) = &mut self.last { Some(&raw mut **last) } else { None };
        let others = Others {
            x: &raw mut *self.x,
            work: &raw mut *self.work,
            last,
            apart,
            frame: PhantomData,
        };
        // SAFETY: the others refuse this register.
        if let Some(register) = unsafe { others.take(apart) } {
            Some((register, others))
        } else {
            None
        }
    }

    /// Two different registers.
    #[inline(always)]
    pub(crate) fn pair(&mut self, a: usize, b: usize) -> Option<(&mut V, &mut V)> {
        let Some((first, others)) = self.split(a) else { return None };
        // SAFETY: it is not the first, and the others are not used again.
        let second = if a == b { None } else { unsafe { others.take(b) } };
        if let Some(second) = second { Some((first, second)) } else { None }
    }
}
