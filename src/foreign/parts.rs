//! The parts of a split, where they are known only at run time.

use super::Whole;
use crate::integrator::split::advance::Advance;
use crate::integrator::split::parts::{Parts, Same};
use crate::scalar::Real;
use crate::traversal::{Kind, Traits, Traverse};
use alloc::{boxed::Box, vec::Vec};
use core::convert::Infallible;

pub type AnyPart<N> = Box<dyn Advance<Whole<N>, Infallible, Same>>;

/// Two parts or more. The `lead` is never evaluated, and only gives the types and the threads.
pub struct List<N: Real> {
    pub lead: Whole<N>,
    pub parts: Vec<AnyPart<N>>,
}

impl<N: Real> Parts for List<N> {
    type Lead = Whole<N>;
    type Failure = Infallible;
    type How = Same;
    /// All that any part may have.
    const TRAITS: Traits = Traits {
        kind: Kind::Split,
        watchful: true,
        amends: true,
        waves: true,
        flows: true,
        remembers: true,
        depth: 1,
        ..Whole::<N>::TRAITS
    };

    fn count(&self) -> usize {
        self.parts.len()
    }

    fn lead(&self) -> &Whole<N> {
        &self.lead
    }

    fn lead_mut(&mut self) -> &mut Whole<N> {
        &mut self.lead
    }

    fn get(&self, k: usize) -> &dyn Advance<Whole<N>, Infallible, Same> {
        &*self.parts[k]
    }

    fn get_mut(&mut self, k: usize) -> &mut dyn Advance<Whole<N>, Infallible, Same> {
        &mut *self.parts[k]
    }
}
