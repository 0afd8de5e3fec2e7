//! The registers besides the state: on the stack, on the heap, or lent by the caller.

use super::{Replicate, State, Vector, check_shape};
use crate::sealed::Supply;
use crate::{ErrorKind, Scheme};
use core::marker::PhantomData;

/// An array whose length a scheme chooses.
pub trait Array<R>: AsMut<[R]> {
    fn filled(make: impl FnMut() -> R) -> Self;
}

impl<R, const N: usize> Array<R> for [R; N] {
    #[inline(always)]
    fn filled(mut make: impl FnMut() -> R) -> Self {
        core::array::from_fn(|_| make())
    }
}

/// Which of the [`Spares`] a run uses.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    pub scheme: bool,
    pub buffer: bool,
    pub error: bool,
    pub past: bool,
    pub probe: bool,
    pub carry: bool,
}

impl Needs {
    /// Those of a plain step.
    pub(crate) const fn step<F: crate::rhs::Rhs>() -> Self {
        Self {
            scheme: !F::TILED,
            buffer: F::BUFFERED,
            error: false,
            past: false,
            probe: false,
            carry: false,
        }
    }

    #[inline(always)]
    fn singles(self) -> [bool; 5] {
        [self.buffer, self.error, self.past, self.probe, self.carry]
    }

    /// How many registers are the scheme's, and how many there are in all.
    #[inline(always)]
    fn count<S: Scheme>(self) -> (usize, usize) {
        let scheme = if self.scheme { S::REGISTERS - 1 } else { 0 };
        (scheme, scheme + self.singles().into_iter().filter(|&needed| needed).count())
    }
}

/// The registers of a run, by use.
pub struct Spares<'a, R> {
    /// Registers 1 and up of the scheme.
    pub scheme: &'a mut [R],
    /// The derivative that `filling` writes.
    pub buffer: Option<&'a mut R>,
    /// An error estimate that has no place among the scheme's registers.
    pub error: Option<&'a mut R>,
    /// The state at the start of the step.
    pub past: Option<&'a mut R>,
    /// A state within the step.
    pub probe: Option<&'a mut R>,
    /// What rounding has taken from the state.
    pub carry: Option<&'a mut R>,
}

impl<'a, R: 'a> Spares<'a, R> {
    #[inline(always)]
    fn split<S: Scheme, V: Vector + ?Sized, E>(
        all: &'a mut [R],
        x: &V,
        needs: Needs,
    ) -> Result<Self, ErrorKind<E>>
    where
        R: State<V>,
    {
        let ((scheme, needed), given) = (needs.count::<S>(), all.len());
        let used = all.get_mut(..needed).and_then(|used| used.split_at_mut_checked(scheme));
        let (scheme, rest) = used.ok_or(ErrorKind::TooFewRegisters { needed, given })?;
        scheme.iter().chain(&*rest).try_for_each(|register| check_shape(x, register.vector()))?;
        let mut rest = rest.iter_mut();
        let mut take = |needed: bool| if needed { rest.next() } else { None };
        Ok(Self {
            scheme,
            buffer: take(needs.buffer),
            error: take(needs.error),
            past: take(needs.past),
            probe: take(needs.probe),
            carry: take(needs.carry),
        })
    }
}

/// A supply of registers for a state `X` that is seen as `V`: [`Owned`], or an array of them.
pub trait Scratch<X, V: ?Sized>: Supply {
    #[doc(hidden)]
    type Register: State<V>;
    /// Runs `body` with the registers, or with the reason that they will not do.
    #[doc(hidden)]
    fn lend<S: Scheme, E, O>(
        &mut self,
        x: &mut X,
        needs: Needs,
        body: impl FnOnce(&mut V, Result<Spares<'_, Self::Register>, ErrorKind<E>>) -> O,
    ) -> O;
}

impl<R, const N: usize> Supply for [R; N] {}

impl<X: State<V>, V: Vector + ?Sized, R: State<V>, const N: usize> Scratch<X, V> for [R; N] {
    type Register = R;
    #[inline(always)]
    fn lend<S: Scheme, E, O>(
        &mut self,
        x: &mut X,
        needs: Needs,
        body: impl FnOnce(&mut V, Result<Spares<'_, R>, ErrorKind<E>>) -> O,
    ) -> O {
        let spares = Spares::split::<S, V, E>(self, x.vector(), needs);
        body(x.vector_mut(), spares)
    }
}

/// Registers that the integrator makes for itself.
///
/// Those that own heap memory are made once and kept. Others live on the stack during a call, so
/// an integrator over an array is hardly larger than the array.
#[derive(Clone, Debug)]
pub struct Owned<R> {
    #[cfg(feature = "alloc")]
    kept: alloc::vec::Vec<R>,
    register: PhantomData<R>,
}

impl<R> Owned<R> {
    pub(crate) const EMPTY: Self = Self {
        #[cfg(feature = "alloc")]
        kept: alloc::vec::Vec::new(),
        register: PhantomData,
    };
}

impl<R> Supply for Owned<R> {}

impl<X: Replicate<V>, V: Vector + ?Sized> Scratch<X, V> for Owned<X::Register> {
    type Register = X::Register;
    #[inline(always)]
    fn lend<S: Scheme, E, O>(
        &mut self,
        x: &mut X,
        needs: Needs,
        body: impl FnOnce(&mut V, Result<Spares<'_, X::Register>, ErrorKind<E>>) -> O,
    ) -> O {
        #[cfg(feature = "alloc")]
        if const { core::mem::needs_drop::<X::Register>() } {
            let needed = needs.count::<S>().1;
            if self.kept.len() < needed {
                self.kept.reserve_exact(needed - self.kept.len());
                self.kept.resize_with(needed, || x.register());
            }
            let spares = Spares::split::<S, V, E>(&mut self.kept, x.vector(), needs);
            return body(x.vector_mut(), spares);
        }
        let mut scheme =
            if needs.scheme { Some(S::Scratch::filled(|| x.register())) } else { None };
        macro_rules! spares {
            ($($name:ident),*) => {
                $(let mut $name = if needs.$name { Some(x.register()) } else { None };)*
                let scheme = match &mut scheme {
                    Some(registers) => registers.as_mut(),
                    None => &mut [],
                };
                return body(x.vector_mut(), Ok(Spares { scheme, $($name: $name.as_mut()),* }));
            };
        }
        spares!(buffer, error, past, probe, carry);
    }
}
