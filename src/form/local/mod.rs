//! Problems whose cells couple only to their neighbours.
//!
//! All of them are seen as grids of three axes. A line is the last axis alone, and a plane is the
//! first and the last.

#[cfg(feature = "alloc")]
pub(crate) mod added;
#[cfg(feature = "alloc")]
mod amended;
#[cfg(feature = "alloc")]
pub(crate) mod batch;
#[cfg(feature = "alloc")]
pub(crate) mod boundary;
pub(crate) mod edge;
#[cfg(feature = "alloc")]
pub(crate) mod ensemble;
#[cfg(feature = "alloc")]
pub(crate) mod equations;
#[cfg(feature = "alloc")]
mod gathered;
#[cfg(feature = "alloc")]
pub(crate) mod grid;
pub(crate) mod line;
#[cfg(feature = "alloc")]
pub(crate) mod operation;
#[cfg(feature = "alloc")]
mod overlaps;
#[cfg(feature = "alloc")]
pub(crate) mod passes;
#[cfg(feature = "alloc")]
pub(crate) mod points;
#[cfg(feature = "alloc")]
pub(crate) mod reductions;
#[cfg(feature = "alloc")]
pub(crate) mod region;
#[cfg(feature = "alloc")]
pub(crate) mod sets;
#[cfg(feature = "alloc")]
pub(crate) mod simulation;
#[cfg(feature = "alloc")]
pub(crate) mod site;
#[cfg(all(feature = "std", feature = "gradient"))]
pub(crate) mod transposes;
#[cfg(feature = "alloc")]
pub(crate) mod view;
#[cfg(feature = "alloc")]
pub(crate) mod window;

use crate::error::ErrorKind;
use crate::scalar::{Element, Time};
use edge::Ends;

/// The geometry of a local problem.
pub trait Domain {
    type Clock: Time;
    type Weight: Time;
    type Cell: Element<Self::Weight>;
    type Position: Position;

    /// The cells along each axis, if the whole state has `cells`.
    fn shape(&self, cells: usize) -> [usize; 3];
    /// One for each of the user's axes, or none if there are no neighbours.
    fn ends(&self) -> &[Ends<'_, Self::Clock, Self::Cell, Self::Position>];
    /// Returns whether there is such an axis.
    fn set_ends(
        &mut self,
        axis: usize,
        ends: Ends<'static, Self::Clock, Self::Cell, Self::Position>,
    ) -> bool;
    /// Which of the three axes it has.
    #[cfg(feature = "alloc")]
    fn axes(&self) -> &'static [usize] {
        Self::Position::AXES
    }
    /// The values of `Cell` in a cell of the state. It is more than 1 only where the fields are counted at run time.
    #[cfg(feature = "alloc")]
    fn width(&self) -> usize {
        1
    }
    /// Checks what else was given with it, for a process that holds `own` cells.
    fn check(&self, _own: usize) -> Result<(), ErrorKind> {
        Ok(())
    }
}

/// A place on the user's axes.
pub trait Position: Copy + 'static {
    /// The engine's axis for each of the user's.
    const AXES: &[usize];
    fn from_axes(place: [isize; 3]) -> Self;
}

impl Position for isize {
    const AXES: &[usize] = &[2];
    #[inline(always)]
    fn from_axes(place: [isize; 3]) -> isize {
        place[2]
    }
}

impl<const D: usize> Position for [isize; D] {
    const AXES: &[usize] = match D {
        1 => &[2],
        2 => &[0, 2],
        _ => &[0, 1, 2],
    };
    #[inline(always)]
    fn from_axes(place: [isize; 3]) -> Self {
        select(place)
    }
}

/// Values on all three axes as values on the user's.
#[inline(always)]
pub(crate) fn select<T: Copy, const D: usize>([z, j, k]: [T; 3]) -> [T; D] {
    // `zip` and `from_fn` stay calls until link time, and would hide that an offset is a constant.
    let mut values = [z; D];
    values[D / 2] = j;
    values[D - 1] = k;
    values
}

/// Values on the user's axes as values on all three.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn spread<T: Copy, const D: usize>(values: [T; D], absent: T) -> [T; 3] {
    match D {
        1 => [absent, absent, values[0]],
        2 => [values[0], absent, values[D - 1]],
        _ => [values[0], values[D / 2], values[D - 1]],
    }
}

#[cfg(feature = "alloc")]
pub(crate) mod kernels;
#[cfg(feature = "alloc")]
pub(crate) use kernels::{
    Extent, Flow, Halt, Inventory, Job, Kernels, Moment, Number, Outline, Receivers, Visitor,
};
