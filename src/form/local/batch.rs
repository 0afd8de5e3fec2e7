//! Ghost cells that a boundary's closure gives in one call.

#![allow(unsafe_code)]

/// The time, and the place of each ghost.
///
/// `Boundary::closure` does not ask that those be `Copy`, but only such can be put here.
pub struct Batch<'a, T, P>(&'a T, &'a [P]);

impl<'a, T, P> Batch<'a, T, P> {
    #[inline(always)]
    pub fn new(t: &'a T, places: &'a [P]) -> Self
    where
        T: Copy,
        P: Copy,
    {
        Self(t, places)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (T, P)> {
        // SAFETY: `new` alone makes a batch, and only of types that are `Copy`.
        self.1.iter().map(|place| unsafe { (core::ptr::read(self.0), core::ptr::read(place)) })
    }
}
