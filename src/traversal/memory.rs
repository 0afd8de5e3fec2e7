//! A run's memory: all that lasts from one step to the next, besides the state.
//!
//! It is the run's [`Progress`], and the pieces that its form shows. It can be kept, put back, forgotten, and written to a
//! checkpoint. Each of those is one `match` on [`Piece`], so a new piece does not compile until it has a rule for all four.

use super::{RealOf, Traverse};
use crate::form::Fallible;
use crate::progress::{Change, Progress};
#[cfg(feature = "alloc")]
use {
    super::{Agree, section::Solved, tiled::trace::Stored},
    crate::progress::{Restart, controller::Memory},
};

/// Some of a run's memory, which a form holds.
#[cfg(feature = "alloc")]
pub enum Piece<'a, T> {
    /// The progress of a part of a split, with the copy that each level of splitting has kept.
    Part(&'a mut Progress<T>, &'a mut alloc::vec::Vec<Restart<T>>),
    Trace(&'a mut dyn Stored),
    Solution(&'a mut dyn Solved),
}

/// Calls a closure with every piece, in a build that can have any.
macro_rules! each_piece {
    ($f:ident: $form:ident, $each:expr) => {
        #[cfg(feature = "alloc")]
        if const { $form::TRAITS.remembers } {
            $f.memory(&mut $each);
        }
        #[cfg(not(feature = "alloc"))]
        let _ = &$f;
    };
}

/// Makes room for [`keep`]. It is collective.
#[inline(always)]
pub(crate) fn reserve<F: Traverse>(_f: &mut F) -> Fallible<F> {
    #[cfg(feature = "alloc")]
    if const { F::TRAITS.remembers } {
        let (level, mut outcome) = (F::TRAITS.depth, Ok(()));
        _f.memory(&mut |piece| match piece {
            Piece::Part(progress, kept) => kept.resize(kept.len().max(level + 1), progress.save()),
            Piece::Solution(solution) => outcome = outcome.and(solution.make_room(Some(level))),
            Piece::Trace(_) => {}
        });
        return _f.share(outcome.map_err(crate::ErrorKind::erased));
    }
    Ok(())
}

/// Copies the form's pieces before a step that may not belong to the run. Such a step records no trace.
#[inline(always)]
pub(crate) fn keep<F: Traverse>(f: &mut F) {
    each_piece!(f: F, |piece| match piece {
        Piece::Part(progress, kept) => kept[F::TRAITS.depth] = progress.save(),
        Piece::Solution(solution) => solution.copy(F::TRAITS.depth, true),
        Piece::Trace(_) => {}
    });
}

/// Takes back what has happened to them since. Work that was done still counts.
#[inline(always)]
pub(crate) fn put_back<F: Traverse>(f: &mut F) {
    each_piece!(f: F, |piece| match piece {
        Piece::Part(progress, kept) => {
            let evaluations = progress.stats.evaluations;
            progress.restore(kept[F::TRAITS.depth]);
            progress.stats.evaluations = evaluations;
        }
        Piece::Solution(solution) => solution.copy(F::TRAITS.depth, false),
        Piece::Trace(_) => {}
    });
}

/// Forgets all that no longer holds after a change.
#[inline(always)]
pub(crate) fn forget<F: Traverse>(f: &mut F, progress: &mut Progress<RealOf<F>>, change: Change) {
    progress.forget(change);
    if const { F::TRAITS.watchful } && matches!(change, Change::Input | Change::Clock) {
        progress.controller.forget_last_step();
    }
    each_piece!(f: F, |piece| match (piece, change) {
        // No `Restart` holds a part's estimate of its radius, so none outlasts a call that has reached its end.
        (Piece::Part(part, _), Change::End) => part.forget_radius(),
        (Piece::Part(part, _), Change::Clock | Change::State) => part.controller = Memory::NONE,
        (Piece::Part(part, _), _) => part.forget(change),
        (Piece::Trace(trace), Change::Clock) => trace.rewind(crate::scalar::to_f64(progress.clock.time())),
        (Piece::Solution(solution), Change::State) => solution.clear(),
        (Piece::Trace(_) | Piece::Solution(_), _) => {}
    });
}

/// Adds the evaluations that parts have made to the run's count.
#[inline(always)]
pub(crate) fn collect<F: Traverse>(f: &mut F, _total: &mut u64) {
    each_piece!(f: F, |piece| if let Piece::Part(part, _) = piece {
        *_total = _total.wrapping_add(core::mem::take(&mut part.stats.evaluations));
    });
}
