//! Error control under a hook or a limiter.
//!
//! A splitting's flows can run backwards, and a low-storage form can have negative weights. Either would lift a component off the
//! bound that it rests on. So under error control their stages are limited [`Apart`](crate::scheme::Apart) from its registers. An estimate can miss a bound that takes hold or lets go, so each
//! trial that would stand is also checked for a [`release`](crate::traversal::release).

use super::Stepper;
use crate::program::{Chosen, Flag};
use crate::scheme::{Scheme, derived};
use crate::state::State;
use crate::traversal::{System, threads::copy};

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
    pub(crate) fn rerun_hook(&mut self) {
        if const { F::TRAITS.hooked }
            && let [spare, ..] = self.vectors.work
        {
            copy(self.f.threads(), spare.vector_mut(), self.x);
            self.f.hook(self.arrived, spare.vector_mut());
        }
    }
}
