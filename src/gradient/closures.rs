//! The user's closures, which an `Adjoint` holds by value and a sweep takes as `dyn`.

use super::Progress;
use super::sweep::Hooks;
use core::ops::ControlFlow;

/// The closures of an `Adjoint`: its loss of the last state, at times and of the trace, and its report of progress. One that has not been given is `()`.
pub struct Closures<A = (), B = (), C = (), G = ()>(
    pub(super) A,
    pub(super) B,
    pub(super) C,
    pub(super) G,
);

pub const NONE: Closures = Closures((), (), (), ());

/// The closures as the sweep takes them.
pub trait Hooked<V: ?Sized, T, C> {
    fn hooks(&mut self) -> Hooks<'_, V, T, C>;
}

macro_rules! optional {
    ($($trait:ident [$($generics:tt)*] [$($name:ident),*] ($($argument:ty),*) -> $result:ty;)*) => {$(
        pub trait $trait<$($generics)*> {
            fn get(&mut self) -> Option<&mut dyn FnMut($($argument),*) -> $result> {
                None
            }
        }

        impl<$($generics)*> $trait<$($name),*> for () {}

        impl<K: FnMut($($argument),*) -> $result, $($generics)*> $trait<$($name),*> for (K,) {
            fn get(&mut self) -> Option<&mut dyn FnMut($($argument),*) -> $result> {
                Some(&mut self.0)
            }
        }
    )*};
}

optional! {
    OfLast [V: ?Sized] [V] (&V, &mut V) -> f64;
    OfTrace [C] [C] (&[f64], &[C], &mut [C]) -> f64;
    Report [] [] (Progress) -> ControlFlow<()>;
}

pub trait AtTimes<V: ?Sized, T> {
    #[expect(clippy::type_complexity, reason = "it is a closure")]
    fn get(&mut self) -> (&[T], Option<&mut dyn FnMut(T, &V, &mut V) -> f64>) {
        (&[], None)
    }
}

impl<V: ?Sized, T> AtTimes<V, T> for () {}

impl<V: ?Sized, T, L: AsRef<[T]>, K: FnMut(T, &V, &mut V) -> f64> AtTimes<V, T> for (L, K) {
    fn get(&mut self) -> (&[T], Option<&mut dyn FnMut(T, &V, &mut V) -> f64>) {
        (self.0.as_ref(), Some(&mut self.1))
    }
}

impl<V: ?Sized, T, Cell, A: OfLast<V>, B: AtTimes<V, T>, C: OfTrace<Cell>, G: Report>
    Hooked<V, T, Cell> for Closures<A, B, C, G>
{
    fn hooks(&mut self) -> Hooks<'_, V, T, Cell> {
        let (times, at) = self.1.get();
        Hooks { last: self.0.get(), times, at, trace: self.2.get(), progress: self.3.get() }
    }
}

#[cfg(feature = "foreign")]
impl<V: ?Sized, T, Cell> Hooked<V, T, Cell> for Hooks<'_, V, T, Cell> {
    fn hooks(&mut self) -> Hooks<'_, V, T, Cell> {
        Hooks {
            last: self.last.as_mut().map(|loss| &mut **loss as _),
            times: self.times,
            at: self.at.as_mut().map(|loss| &mut **loss as _),
            trace: self.trace.as_mut().map(|loss| &mut **loss as _),
            progress: self.progress.as_mut().map(|report| &mut **report as _),
        }
    }
}
