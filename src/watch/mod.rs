//! What [`Integrator::drive`](crate::Integrator::drive) does between steps.
//!
//! | Watcher | Does | Extra registers |
//! |---|---|---|
//! | [`steps`] | sees each step, and may stop the run | none |
//! | `Trajectory` | stores each step | none, but it allocates |
//! | [`snapshots`] | lands on given times, and sees the state there | none |
//! | [`samples`] | sees the state at given times, wherever the steps fall | 2 |
//! | `recorded` | stores those states | the same, and it allocates |
//! | `Solution` | stores a polynomial for each step, to evaluate at any time | the same, and it allocates |
//! | [`backup`] | keeps the state if a step fails | 1 |
//! | [`at`] | lands on preset times, and acts there | none |
//! | [`event`] | finds where a function crosses zero, and stops or acts there | 2 |
//!
//! Combine them in tuples and arrays, lend them with `&mut`, or pass `()` for none.
//!
//! A state between two steps comes from a shorter step out of the earlier one. It has the scheme's
//! full order, costs a step's evaluations, and does not disturb the run. The two registers are
//! shared among all watchers, and one of them with the checkpoint of `adapt`.
//!
//! A step that is looked into many times gets an interpolant of the same order instead, if the state is
//! small. [`interpolated`] and [`stepped`] make that choice for any state.

mod event;
mod observers;
mod preset;
mod root;
mod search;
mod snapshots;
#[cfg(feature = "alloc")]
mod solution;
#[cfg(feature = "alloc")]
mod trajectory;

pub use dense::{Dense, interpolated, stepped};
pub use event::{Event, event};
pub use observers::{Backup, Samples, Steps, backup, samples, steps};
pub use preset::{At, at};
pub(crate) use snapshots::is_near;
pub use snapshots::{Snapshots, snapshots};
#[cfg(feature = "alloc")]
pub use solution::Solution;
#[cfg(feature = "alloc")]
pub use trajectory::{Recorded, Trajectory, recorded};

use crate::error::ErrorKind;
use crate::scalar::Real;
use crate::sealed::Sealed;
use crate::traversal::scratch::DenseOutput;
pub(crate) use hidden::{Arrival, Effect, Span};

mod hidden {
    use crate::error::ErrorKind;
    use crate::progress::last_event::LastEvent;

    /// The step that has just been taken.
    pub trait Span<T, V: ?Sized> {
        type Error;
        fn start(&self) -> T;
        fn end(&self) -> T;
        /// The state at its end.
        fn state(&self) -> &V;
        /// The state at a time within it.
        fn at(&mut self, t: T) -> Result<&V, ErrorKind<Self::Error>>;
        /// The state at a time within the step, from the interpolant if there is one.
        fn near(&mut self, t: T) -> Result<&V, ErrorKind<Self::Error>>;
        /// The order of the scheme.
        fn order(&self) -> u32;
        fn can_interpolate(&self) -> bool;
        /// Builds the interpolant, if the run has registers for it. That costs under four steps.
        fn interpolate(&mut self);
        fn is_interpolated(&self) -> bool;
        /// How far before the start of the call and past its end a time still counts as within it,
        /// where this step has those ends.
        fn slack(&self) -> [T; 2];
        /// The largest of every process's value. A watcher that has looked inside the step must end with
        /// this or with `earliest`, as other processes may still need this one for their looks.
        fn agree(&mut self, value: u8) -> u8;
        /// The first of every process's time, or the failure of any.
        fn earliest(
            &mut self,
            found: Result<T, ErrorKind<Self::Error>>,
        ) -> Result<T, ErrorKind<Self::Error>>;
    }

    /// How the run has come to the state that watchers begin from.
    pub struct Arrival<T> {
        /// Whether it has taken no step.
        pub first: bool,
        /// Whether a snapshot has shown it.
        pub shown: bool,
        pub last_event: Option<LastEvent<T>>,
    }

    /// What comes of a step's watchers.
    pub struct Effect<T, E> {
        pub stop: bool,
        pub changed: bool,
        /// Whether a snapshot has shown the state.
        pub shown: bool,
        pub last_event: Option<LastEvent<T>>,
        /// Whether an event is about to fire.
        pub crowded: bool,
        pub failure: Option<ErrorKind<E>>,
    }

    impl<T, E> Effect<T, E> {
        pub const NONE: Self = Self {
            stop: false,
            changed: false,
            shown: false,
            last_event: None,
            crowded: false,
            failure: None,
        };

        pub fn mark(&mut self, mark: LastEvent<T>)
        where
            T: crate::Real,
        {
            self.last_event = Some(self.last_event.map_or(mark, |first| first.joined(mark)));
        }

        /// Ends the run, once every watcher has had the step.
        pub fn fail(&mut self, failure: ErrorKind<E>) {
            self.failure.get_or_insert(failure);
        }
    }
}

/// Something that follows a run whose time is `T` and whose state is `V`.
pub trait Watch<T: Real, V: ?Sized>: Sealed {
    /// Whether it is more than `()`.
    #[doc(hidden)]
    const WATCHES: bool = true;
    /// Whether it may read the state after any step, and not only at its preset times.
    #[doc(hidden)]
    const EACH_STEP: bool = Self::WATCHES && !Self::PRESET;
    /// Whether it looks inside steps.
    #[doc(hidden)]
    const LOOKS_BACK: bool = false;
    /// Whether it needs the state before each step, if only to go back to it.
    #[doc(hidden)]
    const KEEPS: bool = Self::LOOKS_BACK;
    /// Whether it can stop a run.
    #[doc(hidden)]
    const ACTIVE: bool = true;
    /// Whether it has times for steps to land on.
    #[doc(hidden)]
    const PRESET: bool = false;
    /// When it wants an interpolant.
    #[doc(hidden)]
    const DENSE: DenseOutput = DenseOutput::Indifferent;

    /// Calls `each` with every list of such times, and whether f may jump there.
    #[doc(hidden)]
    fn times(&mut self, _each: &mut impl FnMut(&[T], bool)) {}

    /// Sees the state at the start, or after an event has changed it.
    #[doc(hidden)]
    fn begin(&mut self, _t: T, _x: &V, _outset: &Arrival<T>) {}

    /// The time at which the step should have ended, if any. It is asked again if the step is cut.
    #[doc(hidden)]
    fn cut<P: Span<T, V>>(&mut self, _step: &mut P) -> Result<Option<T>, ErrorKind<P::Error>> {
        Ok(None)
    }

    /// Sees the step as it finally stands.
    #[doc(hidden)]
    fn see<P: Span<T, V>>(&mut self, _step: &mut P, _effect: &mut Effect<T, P::Error>) {}

    #[doc(hidden)]
    fn act<E>(&mut self, _t: T, _x: &mut V, _effect: &mut Effect<T, E>) {}
}

impl Sealed for () {}

impl<T: Real, V: ?Sized> Watch<T, V> for () {
    const WATCHES: bool = false;
    const ACTIVE: bool = false;
}

/// Makes a group of watchers one. `$each!(w => ...)` must visit its members in order.
macro_rules! group {
    ([$($generics:tt)*] $group:ty, [$($member:ident),*], $self:ident, $each:ident $(, $field:tt)*) => {
        group!([$($generics)*] $group, [$($member),*], $self, $each $(, $field)*; DenseOutput::Indifferent$(.or($member::DENSE))*);
    };
    ([$($generics:tt)*] $group:ty, [$($member:ident),*], $self:ident, $each:ident $(, $field:tt)*; $dense:expr) => {
        impl<$($generics)*> Sealed for $group {}

        impl<T: Real, V: ?Sized, $($generics)*> Watch<T, V> for $group
        where
            $($member: Watch<T, V>),*
        {
            const EACH_STEP: bool = $($member::EACH_STEP)||*;
            const LOOKS_BACK: bool = $($member::LOOKS_BACK)||*;
            const KEEPS: bool = $($member::KEEPS)||*;
            const ACTIVE: bool = $($member::ACTIVE)||*;
            const PRESET: bool = $($member::PRESET)||*;
            const DENSE: DenseOutput = $dense;

            fn times(&mut $self, each: &mut impl FnMut(&[T], bool)) {
                $each!($self, w => w.times(each) $(, $field)*);
            }

            fn begin(&mut $self, t: T, x: &V, arrival: &Arrival<T>) {
                $each!($self, w => w.begin(t, x, arrival) $(, $field)*);
            }

            fn cut<P: Span<T, V>>(&mut $self, step: &mut P) -> Result<Option<T>, ErrorKind<P::Error>> {
                let (start, mut first) = (step.start(), None);
                $each!($self, w => first = earlier(start, first, w.cut(step)?) $(, $field)*);
                Ok(first)
            }

            fn see<P: Span<T, V>>(&mut $self, step: &mut P, effect: &mut Effect<T, P::Error>) {
                $each!($self, w => w.see(step, effect) $(, $field)*);
            }

            fn act<E>(&mut $self, t: T, x: &mut V, effect: &mut Effect<T, E>) {
                $each!($self, w => w.act(t, x, effect) $(, $field)*);
            }
        }
    };
}

macro_rules! fields {
    ($group:ident, $w:ident => $body:expr, $($field:tt),*) => { $({ let $w = &mut $group.$field; $body; })* };
}

macro_rules! items {
    ($group:ident, $w:ident => $body:expr) => {
        for $w in $group {
            $body;
        }
    };
}

macro_rules! target {
    ($group:ident, $w:ident => $body:expr) => {{
        let $w = &mut **$group;
        $body;
    }};
}

// It comes after the macros that it uses.
mod dense;

group!([A, B](A, B), [A, B], self, fields, 0, 1);
group!([A, B, C](A, B, C), [A, B, C], self, fields, 0, 1, 2);
group!([A, B, C, D](A, B, C, D), [A, B, C, D], self, fields, 0, 1, 2, 3);
group!([A, const N: usize] [A; N], [A], self, items);
group!([A][A], [A], self, items);
group!([A: ?Sized] &mut A, [A], self, target);

/// Of two times in a step from `start`, the one that the run meets first.
fn earlier<T: Real>(start: T, one: Option<T>, other: Option<T>) -> Option<T> {
    match (one, other) {
        (Some(x), Some(y)) if (y < x) == (x > start) => other,
        _ => one.or(other),
    }
}
