//! Error control under a hook or a limiter.
//!
//! A splitting's flows can run backwards, and a low-storage form can have negative weights. Either would lift a component off the
//! bound that it rests on. So under error control their stages are limited [`Apart`](crate::scheme::Apart) from its registers. An estimate can miss a bound that takes hold or lets go, so each
//! trial that would stand is also checked for a [`release`](crate::traversal::release).

use super::trial::{error_norm, fits_a_tile, with_allowances};
use super::{Stepper, required};
use crate::control::Norm;
use crate::form::{Fallible, Single};
use crate::program::{Chosen, Flag, Interval, Update};
use crate::scalar::{Element, Time, convert};
use crate::scheme::{Scheme, derived};
use crate::state::{State, Vector, cells};
use crate::traversal::release::Look;
use crate::traversal::{RealOf, System, threads::copy};

/// Whether stages can be limited apart at all. It keeps those programs from being compiled for any other run.
pub(super) const fn may_be_apart<S: Scheme, F: System>() -> bool {
    F::Limited::ON && (!S::KNOWN || S::FACTS.estimate().lifts)
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn is_apart<S: Scheme, F: System>(chosen: Chosen) -> bool {
    F::Limited::ON && derived!(S, chosen, |facts| facts.estimate().lifts)
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// Shows a hook a copy of the state, after it has seen others. f may read something that it leaves.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn remind(&mut self) {
        if const { F::Limited::ON && !F::TILED }
            && let [spare, ..] = self.vectors.work
        {
            copy(self.f.threads(), spare.vector_mut(), self.x);
            self.f.hook(self.arrived, spare.vector_mut());
        }
    }

    /// The norm of the error of a release, in the trial that has just been made.
    pub(super) fn release<N: Norm<RealOf<F>>>(
        &mut self,
        norm: &N,
        step: Interval<RealOf<F>>,
    ) -> Fallible<F, f32> {
        if const { F::TILED } {
            self.count(1);
            let result = required(&mut self.twin)?;
            let mut error = self.vectors.work.first_mut().map(R::vector_mut);
            let size = with_allowances::<F, N, _>(norm, |allowances| {
                self.f.release(step, [self.x, result], allowances, error.as_deref_mut())
            })?;
            return Ok(match error.filter(|_| !fits_a_tile::<F, N>()) {
                Some(error) => error_norm(self.f, norm, [result, error], |pair| pair),
                None => self.f.agree(size),
            });
        }
        self.count(usize::from(self.vectors.work.len() > 1));
        let [change, moved, ..] = self.vectors.work else { return Ok(0.0) };
        let (change, moved, threads) = (change.vector_mut(), moved.vector_mut(), self.f.threads());
        let start = required(&mut self.vectors.past)?;
        let (update, buffer) = (
            Update::Set(Time::from_real(convert(step.h))),
            self.vectors.buffer.as_deref_mut().map(R::vector_mut),
        );
        let sink = Single { update, dst: &mut *change, src: &mut *self.x };
        self.f.evaluate(Time::from_real(step.end()), sink, buffer)?;
        for (look, t) in [(Look::Ahead, step.end()), (Look::Behind, step.start)] {
            copy(threads, moved, self.x);
            cells::zip(moved, change, |x, change| {
                if look == Look::Ahead { x.plus(change) } else { x.minus(change) }
            });
            self.f.hook(t, moved);
            let ends = start.components().zip(self.x.components());
            for ((change, (start, x)), limited) in
                change.components_mut().zip(ends).zip(moved.components())
            {
                *change = look.cell::<F::Weight, _>([*start, *x], *change, *limited);
            }
        }
        let size = error_norm(self.f, norm, [self.x, change], |pair| pair);
        copy(threads, moved, self.x);
        self.f.hook(step.end(), moved);
        Ok(size)
    }
}
