//! What lies beyond the last cell.

use crate::ErrorKind;

/// The rule for the cells beyond one end of an axis, applied afresh at every stage.
///
/// `T` is the time, `E` a cell, and `P` a position: `isize` on a line, `[isize; D]` on a grid.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Edge<'a, T, E, P = isize> {
    /// The axis wraps around. Both of its ends must say so.
    Periodic,
    /// Every cell beyond has this value.
    Fixed(E),
    /// The cells reflect about the edge, so that cell -1 equals cell 0: no flux.
    Mirrored,
    /// A function of the stage time and of the position of the cell beyond.
    Given(&'a (dyn Fn(T, P) -> E + Sync)),
}

/// Where the value of a cell comes from.
pub(crate) enum Ghost<'a, T, E, P> {
    Cell(usize),
    Fixed(E),
    Given(&'a (dyn Fn(T, P) -> E + Sync), isize),
}

/// The low and the high end of an axis.
#[derive(Clone, Copy)]
pub(crate) struct Ends<'a, T, E, P>(pub [Edge<'a, T, E, P>; 2]);

impl<'a, T, E: Copy, P> Ends<'a, T, E, P> {
    pub fn is_periodic(&self) -> bool {
        matches!(self.0[0], Edge::Periodic)
    }

    pub fn check(&self) -> Result<(), ErrorKind> {
        if self.is_periodic() == matches!(self.0[1], Edge::Periodic) {
            Ok(())
        } else {
            Err(ErrorKind::HalfPeriodic)
        }
    }

    /// Cell `i` of an axis that is not empty. On a short one, a reflection can reach the other end.
    #[inline]
    pub fn resolve(&self, mut i: isize, length: usize) -> Ghost<'a, T, E, P> {
        let length = length as isize;
        while !(0..length).contains(&i) {
            i = match self.0[usize::from(i >= 0)] {
                Edge::Periodic => i - length * if i < 0 { -1 } else { 1 },
                Edge::Mirrored => (if i < 0 { 0 } else { 2 * length }) - 1 - i,
                Edge::Fixed(value) => return Ghost::Fixed(value),
                Edge::Given(given) => return Ghost::Given(given, i),
            };
        }
        Ghost::Cell(i as usize)
    }
}
