//! A tuple of parts, and the types that a split takes from them.

use super::advance::Advance;
use super::part::Part;
use super::shared::Copied;
use crate::error::ErrorKind;
use crate::scheme::SchemeChoice;
use crate::traversal::{Agree, Kind, Traits, Traverse};
use core::convert::Infallible;

/// A part's error, as the error `E` of the whole split. `How` tells the two impls apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "one part fails with `{Self}`, and another with `{E}`",
    note = "give them the same type of error"
)]
pub trait Widen<E, How>: Sized {
    fn widen(own: ErrorKind<Self>) -> ErrorKind<E>;
}

pub struct Same;
pub struct Never;

impl<E> Widen<E, Same> for E {
    fn widen(own: ErrorKind<E>) -> ErrorKind<E> {
        own
    }
}

impl<E> Widen<E, Never> for Infallible {
    fn widen(own: ErrorKind) -> ErrorKind<E> {
        own.erased()
    }
}

/// What a scheme, or a user's closure, adds to the type of a split.
pub trait Role {
    const IS_FLOW: bool;
    /// The first right-hand side that is known: this part's own, or that of a later part.
    type Lead<Own, Later>;
    /// The split's error with its `How`: those of this flow, or those that later parts give.
    type Failing<Later>;
    fn lead<'a, A, B>(own: &'a A, later: &'a B) -> &'a Self::Lead<A, B>;
    fn lead_mut<'a, A, B>(own: &'a mut A, later: &'a mut B) -> &'a mut Self::Lead<A, B>;
}

impl<S: SchemeChoice> Role for S {
    const IS_FLOW: bool = false;
    type Lead<Own, Later> = Own;
    type Failing<Later> = Later;

    fn lead<'a, A, B>(own: &'a A, _: &'a B) -> &'a A {
        own
    }

    fn lead_mut<'a, A, B>(own: &'a mut A, _: &'a mut B) -> &'a mut A {
        own
    }
}

/// Gives a name to a type that a bound computes.
pub trait Is {
    type Type;
}

impl<T> Is for T {
    type Type = T;
}

/// A tuple of two to six [`Part`]s, which have the same state, time and failures.
#[diagnostic::on_unimplemented(
    message = "these are not the parts of a split right-hand side",
    note = "give a tuple of two to six `rhs::part(scheme, f)` or `rhs::flow(solve)`, which all take the same time and state, and fail alike"
)]
pub trait Parts {
    /// The right-hand side of the first that is not a flow.
    type Lead: Traverse<Argument: Copied>;
    type Failure;
    type How;
    const TRAITS: Traits;
    fn count(&self) -> usize;
    fn lead(&self) -> &Self::Lead;
    fn lead_mut(&mut self) -> &mut Self::Lead;
    fn get(&self, k: usize) -> &dyn Advance<Self::Lead, Self::Failure, Self::How>;
    fn get_mut(&mut self, k: usize) -> &mut dyn Advance<Self::Lead, Self::Failure, Self::How>;
}

/// Adds a part to the traits of a split.
const fn with<S: Role, F: Traverse>(all: Traits) -> Traits {
    let own = F::TRAITS;
    assert!(
        S::IS_FLOW || F::SPREAD == all.abandon.is_some(),
        "all parts of a split right-hand side must be spread over the ranks, or none"
    );
    Traits {
        watchful: all.watchful || own.watchful,
        amends: all.amends || own.amends,
        waves: all.waves || own.waves,
        flows: all.flows || own.flows || S::IS_FLOW,
        depth: if own.depth < all.depth { all.depth } else { own.depth + 1 },
        ..all
    }
}

/// Folds the types of the parts from the last to the first.
macro_rules! fold {
    (lead: $s:ident $f:ident) => { $f };
    (lead: $s:ident $f:ident $($later:tt)+) => { $s::Lead<$f, fold!(lead: $($later)+)> };
    (failing:) => { (Own, Same) };
    (failing: $s:ident $($later:tt)*) => { $s::Failing<fold!(failing: $($later)*)> };
    ($get:ident($($borrow:tt)+) $parts:ident: $s:ident $k:tt) => { $($borrow)+ $parts.$k.f };
    ($get:ident($($borrow:tt)+) $parts:ident: $s:ident $k:tt $($later:tt)+) => { $s::$get($($borrow)+ $parts.$k.f, fold!($get($($borrow)+) $parts: $($later)+)) };
}

macro_rules! tuples {
    ($(($($s:ident $f:ident $c:ident $k:tt),*))*) => {$(
        tuples!(fold!(lead: $($s $f)*); $($s $f $c $k),*);
    )*};
    ($lead:ty; $($s:ident $f:ident $c:ident $k:tt),*) => {
        impl<Own, E, How, $($s: Role, $f: Traverse, $c),*> Parts for ($(Part<$s, $f, $c>),*)
        where
            $lead: Traverse<Argument: Copied, Failure = Own>,
            fold!(failing: $($s)*): Is<Type = (E, How)>,
            Own: Widen<E, How>,
            $(Part<$s, $f, $c>: Advance<$lead, E, How>,)*
        {
            type Lead = $lead;
            type Failure = E;
            type How = How;
            const TRAITS: Traits = {
                let Traits { parts, abandon, .. } = <$lead>::TRAITS;
                let all = Traits { kind: Kind::Split, remembers: true, parts, abandon, ..Traits::PLAIN };
                $(let all = with::<$s, $f>(all);)*
                all
            };

            #[inline(always)]
            fn count(&self) -> usize {
                [$($k),*].len()
            }

            fn lead(&self) -> &$lead {
                fold!(lead(&) self: $($s $k)*)
            }

            fn lead_mut(&mut self) -> &mut $lead {
                fold!(lead_mut(&mut) self: $($s $k)*)
            }

            #[inline(always)]
            fn get(&self, k: usize) -> &dyn Advance<$lead, E, How> {
                [$(&self.$k as &dyn Advance<$lead, E, How>),*][k]
            }

            #[inline(always)]
            fn get_mut(&mut self, k: usize) -> &mut dyn Advance<$lead, E, How> {
                [$(&mut self.$k as &mut dyn Advance<$lead, E, How>),*][k]
            }
        }
    };
}

tuples! {
    (S0 F0 C0 0, S1 F1 C1 1)
    (S0 F0 C0 0, S1 F1 C1 1, S2 F2 C2 2)
    (S0 F0 C0 0, S1 F1 C1 1, S2 F2 C2 2, S3 F3 C3 3)
    (S0 F0 C0 0, S1 F1 C1 1, S2 F2 C2 2, S3 F3 C3 3, S4 F4 C4 4)
    (S0 F0 C0 0, S1 F1 C1 1, S2 F2 C2 2, S3 F3 C3 3, S4 F4 C4 4, S5 F5 C5 5)
}
