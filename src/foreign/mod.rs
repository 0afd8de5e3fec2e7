//! What `dsplit-dynamic` is built on: forms whose arrays, threads and ranks are another language's.
//!
//! It changes together with that, and is not for other use.

#![allow(missing_docs)]

mod link;
mod parts;
mod polled;
mod whole;

pub use crate::form::local::kernels::{Extent, Halt};
pub use crate::gradient::sweep::Hooks;
pub use crate::integrator::split::flow::flagged_flow;
pub use crate::program::{Function, Off, On, Slope, Term, Weight};
pub use crate::state::padded::{Arrays, Geometry};
pub use crate::traversal::HasWaves;
pub use crate::traversal::threads::Team;
pub use crate::traversal::tiled::rowwise::foreign::{Adopted, Lent, Plain, adopt, plain, updating};
pub use crate::traversal::tiled::rowwise::row::Fused;
pub use dsplit_tiles::View;
pub use link::{Link, Linked, Operation};
pub use parts::{AnyPart, List};
pub use whole::Whole;

use crate::integrator::{StepSizes, evolve::evolve, mistakes::Runs};
use crate::pace::fixed::Unwatched;
use crate::traversal::scratch::Scratch;
use crate::traversal::{System, memory::Piece};
use crate::{Error, Integrator, SchemeChoice, State};
use alloc::vec::Vec;

/// The times, the receivers and the totals in the first trace that a run has. It may `take` them out.
pub fn trace<S, F: System, X, P>(run: &mut Integrator<S, F, X, P>, take: bool) -> [Vec<f64>; 3] {
    let mut first = None;
    run.contents().0.memory(&mut |piece| {
        if let Piece::Trace(trace) = piece {
            let saved = trace.save();
            if take {
                trace.restore((
                    Vec::new(),
                    Vec::new(),
                    Vec::new(),
                    saved.0.last().copied().or(saved.3),
                ));
            }
            first.get_or_insert(saved);
        }
    });
    first.map(|(times, cells, totals, _)| [times, cells, totals]).unwrap_or_default()
}

/// As [`Integrator::advance`], but it ends a step after `poll` has returned true for the time reached.
pub fn advance<S, F, X, P>(
    run: &mut Integrator<S, F, X, P>,
    [end, h]: [f64; 2],
    poll: &dyn Fn(f64) -> bool,
) -> Result<(), Error<F::Error>>
where
    S: SchemeChoice + Runs<F, System = F>,
    F: System<Time = f64>,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    run.running::<StepSizes<S>, (), _>(run.fixed_needs(), |stepper| {
        evolve(stepper, polled::Polled(Unwatched(h), poll), &mut (), end).map(drop)
    })
}
