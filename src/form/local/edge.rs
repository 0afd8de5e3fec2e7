//! What lies beyond the last cell.

use crate::error::ErrorKind;

/// The rule for the cells beyond one end of an axis, applied afresh at every stage.
///
/// `T` is the time, `E` a cell, and `P` a position: `isize` on a line, `[isize; D]` on a grid.
/// A `Boundary` offers more rules, and one for each field.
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
    ///
    /// That is its true place, also beyond a corner. A table along the face needs `Boundary::closure`, which sees only its own face.
    Given(&'a (dyn Fn(T, P) -> E + Sync)),
}

/// The rule at one end of an axis, however it was given.
pub enum Side<'a, T, E, P> {
    Edge(Edge<'a, T, E, P>),
    #[cfg(feature = "alloc")]
    Owned(super::boundary::Owned<T, E, P>),
}

/// The low and the high end of an axis.
pub struct Ends<'a, T, E, P> {
    pub sides: [Side<'a, T, E, P>; 2],
    /// The rules of the coefficients, where they have been given.
    #[cfg(feature = "alloc")]
    pub coefficients: [Option<super::boundary::Rule>; 2],
    /// The rules of a global operation's solution.
    #[cfg(feature = "alloc")]
    pub solution: [super::boundary::Rule; 2],
    /// The fields that live on the faces between the cells of this axis.
    #[cfg(feature = "alloc")]
    pub staggered: alloc::vec::Vec<(usize, super::boundary::Stagger)>,
}

impl<'a, T, E, P> Ends<'a, T, E, P> {
    pub fn new(edges: [Edge<'a, T, E, P>; 2]) -> Self {
        Self {
            sides: edges.map(Side::Edge),
            #[cfg(feature = "alloc")]
            coefficients: [None; 2],
            #[cfg(feature = "alloc")]
            solution: [super::boundary::Rule::Even; 2],
            #[cfg(feature = "alloc")]
            staggered: alloc::vec::Vec::new(),
        }
    }

    pub fn is_periodic(&self) -> bool {
        matches!(self.sides[0], Side::Edge(Edge::Periodic))
    }

    pub fn check(&self) -> Result<(), ErrorKind> {
        if self.is_periodic() == matches!(self.sides[1], Side::Edge(Edge::Periodic)) {
            Ok(())
        } else {
            Err(ErrorKind::HalfPeriodic)
        }
    }
}
