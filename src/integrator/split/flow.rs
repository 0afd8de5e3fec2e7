//! A part that the user advances.

use super::advance::{Advance, Limits};
use super::part::Part;
use super::parts::Role;
use super::shared::{Copied, Shared};
use crate::error::ErrorKind;
use crate::form::{Fallible, Form, Sink, Swept};
use crate::program::Interval;
use crate::scalar::{Element, Real};
use crate::state::{Vector, cells::all_finite};
use crate::traversal::memory::Piece;
use core::convert::Infallible;
use core::marker::PhantomData;

/// The part that [`flow`] and [`try_flow`] make.
pub type Flow<G, T, V, O = NoFailure> = Part<Closure<G, O>, Opaque<T, V>>;

/// The user's closure, in the place of a scheme. `O` says whether it can fail.
pub struct Closure<G, O>(G, PhantomData<fn() -> O>);

/// Marks a closure that cannot fail. One that fails with `E` is marked `(E, How)`, where `How` is that of [`Widen`](super::parts::Widen).
pub struct NoFailure;

/// What stands for the right-hand side of a flow, which is not known.
pub struct Opaque<T, V: ?Sized>(PhantomData<fn(T, &V)>);

/// A part of a [`split`](super::split) that `solve(t, dt, x)` takes from the time `t` to `t + dt`, by any means.
///
/// This is the place for an FFT, a particle push or an implicit solver. `dt` is negative in some turns of any splitting above
/// order 2, unless the part is [`diffusive`](Part::diffusive). The state is checked to be finite after each call, and each counts as an evaluation.
///
/// Error control, watchers and the CFL pace also call it on copies of the state, so its result must depend on its arguments alone.
/// Under fixed steps, a flow that ends one step and begins the next is called once for both.
///
/// ```
/// use dsplit::{Integrator, rhs, schemes::Strang2};
///
/// let drift = rhs::flow(|_t: f64, dt, x: &mut [f64; 2]| x[0] += dt * x[1]);
/// let kick = rhs::flow(|_t: f64, dt, x: &mut [f64; 2]| x[1] -= dt * x[0]);
/// let mut run = Integrator::new(Strang2, rhs::split((drift, kick)), 0.0, [1.0, 0.0]);
/// run.advance(1.0, 0.01)?;
/// assert!((run.state()[0] - 1.0_f64.cos()).abs() < 1e-5 && run.stats().evaluations == 2 * 100 + 1);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub fn flow<G: FnMut(T, T, &mut V), T: Real, V: Vector<Element: Element<T>> + ?Sized>(
    solve: G,
) -> Flow<G, T, V> {
    Part::new(Closure(solve, PhantomData), Opaque(PhantomData), false)
}

/// [`flow`], for a closure that can fail. Its error ends the run as [`ErrorKind::Rhs`].
///
/// The other parts must fail with the same type, or not at all. `How` is inferred from which of those they do.
pub fn try_flow<
    G: FnMut(T, T, &mut V) -> Result<(), E>,
    T: Real,
    V: Vector<Element: Element<T>> + ?Sized,
    E,
    How,
>(
    solve: G,
) -> Flow<G, T, V, (E, How)> {
    Part::new(Closure(solve, PhantomData), Opaque(PhantomData), false)
}

impl<G, T: Real, V: Vector<Element: Element<T>> + ?Sized, O> Flow<G, T, V, O> {
    /// Says that what it adds to the state is `dt` times something that depends neither on `t` nor on what it changes, as a kick's force is.
    ///
    /// This matters if the flow ends each step and begins the next. Watched steps otherwise call it twice, and now
    /// call it once. The run then holds one more state, watched or not.
    pub fn proportional(mut self) -> Self {
        self.options.proportional = true;
        self
    }
}

impl<T: Real, V: Vector<Element: Element<T>> + ?Sized> Swept for Opaque<T, V> {}

impl<T: Real, V: Vector<Element: Element<T>> + ?Sized> Form for Opaque<T, V> {
    type Clock = T;
    type Weight = T;
    type Argument = V;
    type Failure = Infallible;

    fn evaluate<Z: Sink<T, V>>(&mut self, _: T, _: Z, _: Option<&mut V>) -> Fallible<Self> {
        Err(ErrorKind::Unsuited(crate::Unsuited::NotSplitting))
    }
}

/// Makes a part of a closure that is marked so, returns this, and leaves the split with this type of failure.
macro_rules! closures {
    ($([$($own:ident),*] $mark:ty, $returned:ty, $failing:ty, $read:expr;)*) => {$(
        impl<G, $($own),*> Role for Closure<G, $mark> {
            const IS_FLOW: bool = true;
            type Lead<Own, Later> = Later;
            type Failing<Later> = $failing;

            fn lead<'a, A, B>(_: &'a A, later: &'a B) -> &'a B {
                later
            }

            fn lead_mut<'a, A, B>(_: &'a mut A, later: &'a mut B) -> &'a mut B {
                later
            }
        }

        #[allow(clippy::unused_unit, reason = "one kind of closure returns nothing")]
        impl<G: FnMut(T, T, &mut V) -> $returned, T: Real, V: Copied<Element: Element<T>> + ?Sized, L, E, How> Advance<L, E, How> for Flow<G, T, V, $mark>
        where
            L: Form<Clock = T, Argument = V>,
        {
            fn limits(&self) -> Limits {
                Limits { options: self.options, order: u32::MAX, is_flow: true, accepts: Some(f64::INFINITY) }
            }

            fn advance(&mut self, _: &mut Shared<L>, step: Interval<T>, x: &mut V, _: bool) -> Result<bool, ErrorKind<E>> {
                self.progress.stats.evaluations = self.progress.stats.evaluations.wrapping_add(1);
                ($read)((self.scheme.0)(step.start, step.h, x)).map(|()| all_finite::<T, V>(x))
            }

            fn memory(&mut self, each: &mut dyn FnMut(Piece<'_, T>)) {
                each(Piece::Part(&mut self.progress, &mut self.kept));
            }
        }
    )*};
}

closures! {
    [] NoFailure, (), Later, Ok;
    [E, How] (E, How), Result<(), E>, (E, How), |outcome: Result<(), E>| outcome.map_err(ErrorKind::Rhs);
}

/// Marks a closure of another language, which says only whether it has succeeded.
#[cfg(feature = "foreign")]
pub struct Flagged;

#[cfg(feature = "foreign")]
closures! {
    [] Flagged, bool, Later, |ok: bool| ok.then_some(()).ok_or(ErrorKind::Kernel { lost: true });
}

/// [`flow`], for such a closure.
#[cfg(feature = "foreign")]
pub fn flagged_flow<G, V: Vector<Element: Element<f64>>>(solve: G) -> Flow<G, f64, V, Flagged> {
    Part::new(Closure(solve, PhantomData), Opaque(PhantomData), false)
}
