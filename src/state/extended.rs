//! A state whose cells in one region have more fields than the others.

#![allow(unsafe_code)]

use super::Vector;
use crate::scalar::{Element, Real};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// The state of a simulation that has a [`region_with_fields`](crate::rhs::Tiled::region_with_fields). Its numbers are `W`.
#[derive(Clone, Debug, PartialEq)]
pub struct Extended<E, X, W = f64> {
    /// The cells of the whole grid.
    pub cells: Vec<E>,
    /// The extra fields, for each of the region's [`cells`](crate::Region::cells) in turn.
    pub extra: Vec<X>,
    number: PhantomData<W>,
}

impl<E: Element<W, Number = W>, X, W: Real> Extended<E, X, W> {
    /// Joins the two.
    pub fn new(cells: Vec<E>, extra: Vec<X>) -> Self {
        Self { cells, extra, number: PhantomData }
    }
}

fn numbers<W: Real, E: Element<W, Number = W>>(cells: &[E]) -> &[W] {
    // SAFETY: an element lies as an array of its fields would.
    unsafe { core::slice::from_raw_parts(cells.as_ptr().cast(), cells.len() * E::FIELDS) }
}

fn numbers_mut<W: Real, E: Element<W, Number = W>>(cells: &mut [E]) -> &mut [W] {
    // SAFETY: an element is `Packed`, so the cells lie as this many numbers. The result borrows them exclusively.
    unsafe { core::slice::from_raw_parts_mut(cells.as_mut_ptr().cast(), cells.len() * E::FIELDS) }
}

/// The first so many cells that some numbers make.
pub(crate) fn cells_of<W: Real, E: Element<W>>(
    numbers: &mut [E::Number],
    count: usize,
) -> &mut [E] {
    // SAFETY: an element is `Packed`, so it lies as its numbers do, and the index checks that there are enough for `count` cells.
    unsafe {
        core::slice::from_raw_parts_mut(numbers[..count * E::FIELDS].as_mut_ptr().cast(), count)
    }
}

impl<E: Element<W, Number = W>, X: Element<W, Number = W>, W: Real> Vector for Extended<E, X, W> {
    type Element = W;

    fn components(&self) -> impl Iterator<Item = &W> {
        numbers(&self.cells).iter().chain(numbers(&self.extra))
    }

    fn components_mut(&mut self) -> impl Iterator<Item = &mut W> {
        numbers_mut(&mut self.cells).iter_mut().chain(numbers_mut(&mut self.extra))
    }

    fn each_length(&self, each: &mut dyn FnMut(usize)) {
        [self.cells.len(), self.extra.len()].into_iter().for_each(each);
    }

    fn same_shape(&self, other: &Self) -> bool {
        (self.cells.len(), self.extra.len()) == (other.cells.len(), other.extra.len())
    }
}
