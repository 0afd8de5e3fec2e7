//! The order in which the engine takes a problem's axes.
//!
//! Vectors run along the engine's last axis. Where the problem's last is short, as across a channel or a layer, a tile
//! is turned as it is loaded, so that they run along a long one.

use crate::problem::Problem;

/// Bytes in one field of a row, below which it is worth turning a tile.
const SHORT: isize = 512;

/// Which of the problem's three axes each of the engine's is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order([usize; 3]);

impl Default for Order {
    fn default() -> Self {
        Self::PLAIN
    }
}

/// An index would keep the values in memory.
#[inline(always)]
fn pick<T: Clone>([first, second, third]: &[T; 3], axis: usize) -> T {
    match axis {
        0 => first.clone(),
        1 => second.clone(),
        _ => third.clone(),
    }
}

impl Order {
    /// The problem's own.
    pub const PLAIN: Self = Self([0, 1, 2]);

    pub(crate) fn of(problem: &Problem, [planes, rows, cells]: [isize; 3]) -> Self {
        let short = |length: isize| length.saturating_mul(problem.number as isize) < SHORT;
        // A turned tile is dearer to load, so its rows must be much longer.
        let gains = |length: isize| short(cells) && length / 4 >= cells.max(4);
        match problem.dimensions {
            _ if problem.upright => Self::PLAIN,
            2 if gains(planes) => Self([2, 1, 0]),
            3 if gains(rows) && !(short(rows) && planes / 4 >= rows) => Self([0, 2, 1]),
            3 if gains(planes) && planes / 4 >= rows => Self([1, 2, 0]),
            _ => Self::PLAIN,
        }
    }

    /// The engine's name for one of the problem's axes.
    #[inline(always)]
    pub(crate) fn place_of(self, axis: usize) -> usize {
        usize::from(self.0[1] == axis) + 2 * usize::from(self.0[2] == axis)
    }

    /// Values on the problem's axes, as values on the engine's.
    #[inline(always)]
    pub fn turned<T: Clone>(self, values: [T; 3]) -> [T; 3] {
        [pick(&values, self.0[0]), pick(&values, self.0[1]), pick(&values, self.0[2])]
    }

    /// Values on the engine's axes, as values on the problem's.
    #[inline(always)]
    pub fn upright<T: Clone>(self, values: [T; 3]) -> [T; 3] {
        Self([self.place_of(0), self.place_of(1), self.place_of(2)]).turned(values)
    }
}
