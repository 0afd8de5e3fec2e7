//! Safe programs that break what a trait's documents ask. They may panic, but must stay in their memory, which
//! `.ci/memcheck` sees to.

use dsplit::schemes::CarpenterKennedy4;
use dsplit::{Edge, Fields, Integrator, rhs};
use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// An array that turns into a much shorter one after so many looks.
struct Shrinking<'a> {
    arrays: [Vec<f64>; 2],
    looks: &'a Cell<usize>,
}

impl Shrinking<'_> {
    fn look(&self) -> usize {
        usize::from(self.looks.replace(self.looks.get().saturating_sub(1)) == 0)
    }
}

impl Deref for Shrinking<'_> {
    type Target = [f64];
    fn deref(&self) -> &[f64] {
        &self.arrays[self.look()]
    }
}

impl DerefMut for Shrinking<'_> {
    fn deref_mut(&mut self) -> &mut [f64] {
        let which = self.look();
        &mut self.arrays[which]
    }
}

#[test]
fn a_field_that_shrinks_at_any_moment_stops_the_step() {
    let step = |looks: &Cell<usize>| {
        let field = || Shrinking { arrays: [vec![1.0; 500], vec![1.0; 2]], looks };
        let f = rhs::stencil(Edge::Periodic, |_: f64, _, w: &[[f64; 2]; 3]| [w[2][1], -w[0][0]])
            .by_field();
        let none: [Fields<Shrinking<'_>, 2>; 0] = [];
        Integrator::with_scratch(CarpenterKennedy4, f, 0.0, Fields([field(), field()]), none)
            .try_step(0.1)
    };
    let looks = Cell::new(1000);
    assert_eq!(step(&looks), Ok(()));
    let mut refused = 0;
    for honest in 0..1000 - looks.get() {
        let outcome = catch_unwind(AssertUnwindSafe(|| step(&Cell::new(honest))));
        refused += usize::from(!matches!(outcome, Ok(Ok(()))));
    }
    // Only one that is short from the first look of the step is a state like any other.
    assert!(refused >= 4, "{refused}");
}
