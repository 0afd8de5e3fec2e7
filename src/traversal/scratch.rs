//! The registers besides the state: on the stack, on the heap, or borrowed from the caller.

use super::{Frame, Kind, Traverse};
use crate::error::ErrorKind;
use crate::program::{Array, Chosen, Code, Last, Off, Program};
use crate::scheme::{Scheme, Step};
use crate::sealed::Supply;
use crate::state::{Replicate, State, Vector, check_shape};
use core::marker::PhantomData;

/// Whether a register is so small that the stack gets one more, to save an evaluation now and then.
pub(crate) const fn has_spare_slope<R>() -> bool {
    size_of::<R>() <= 1024
}

/// Registers that an interpolant takes.
pub(crate) const NODES: usize = 9;
/// The bytes of the largest register that gets an interpolant unasked: on the stack, and on the heap.
const INTERPOLATED: [usize; 2] = [512, 64 << 10];

/// When a run has the registers of an interpolant. Of several requests, the last in this list wins.
#[derive(Clone, Copy)]
pub enum DenseOutput {
    Indifferent,
    IfSmall,
    Never,
    Always,
}

impl DenseOutput {
    pub(crate) const fn or(self, other: Self) -> Self {
        if other as u8 > self as u8 { other } else { self }
    }

    pub(crate) const fn grants(self, small: bool) -> bool {
        matches!((self, small), (Self::Always, _) | (Self::IfSmall, true))
    }
}

/// A [`DenseOutput`] as a type, so that no other run pays for it in stack or in code.
pub trait DenseChoice {
    const DENSE: DenseOutput;
}

impl DenseChoice for () {
    const DENSE: DenseOutput = DenseOutput::Indifferent;
}

/// Which of the [`WorkVectors`] a run uses.
#[derive(Clone, Copy, Debug)]
pub struct Requirements {
    pub work: usize,
    pub buffer: bool,
    pub error: bool,
    pub past: bool,
    pub probe: bool,
    pub carry: bool,
    /// Wanted, but not needed.
    pub slope: bool,
    /// Whether the last of `work` is there only for a hook, which can make its own.
    pub for_hook: bool,
    /// How many of the registers a hooked trial can do without.
    pub optional: usize,
    /// Whether the step crosses whole registers, and not tiles.
    pub swept: bool,
}

impl Requirements {
    /// What a sweep of `code` needs.
    pub(crate) const fn sweep<F: Traverse>(code: &Code) -> Self {
        let (error, past) =
            (matches!(code.last, Some(Last::Error)), matches!(code.last, Some(Last::Past)));
        Self {
            work: code.work,
            buffer: F::BUFFERED,
            error,
            past,
            probe: false,
            carry: false,
            slope: false,
            for_hook: false,
            optional: 0,
            swept: true,
        }
    }

    /// What `F` needs to run `code`.
    pub(crate) const fn run<F: Traverse>(code: &Code) -> Self {
        let swept = Self::sweep::<F>(code);
        if const { matches!(F::TRAITS.kind, Kind::Swept) } {
            swept
        } else {
            Self { work: 0, error: false, swept: false, ..swept }
        }
    }

    /// What a fixed step needs.
    #[inline(always)]
    pub(crate) fn step<S: Scheme, F: Traverse>(chosen: Chosen) -> Self {
        let needs = Self::run::<F>(&Step::<S, F::Limited>::code(chosen));
        Self { for_hook: needs.work > Step::<S, Off>::code(chosen).work, ..needs }
    }

    #[inline(always)]
    fn count(self) -> usize {
        // A build for size would keep a loop over these, though they are constants.
        let Self { work, buffer, error, past, probe, carry, .. } = self;
        work + buffer as usize + error as usize + past as usize + probe as usize + carry as usize
    }
}

/// The registers of a run, by use.
pub struct WorkVectors<'a, R, V: ?Sized> {
    /// Registers 1 and up of the scheme.
    pub work: &'a mut [R],
    /// The derivative that `filling` writes.
    pub buffer: Option<&'a mut R>,
    /// An error estimate that has no place among the scheme's registers.
    pub error: Option<&'a mut R>,
    /// The state at the start of the step.
    pub past: Option<&'a mut V>,
    /// A state within the step.
    pub probe: Option<&'a mut R>,
    /// What rounding has taken from the state.
    pub carry: Option<&'a mut R>,
    /// f at the start of the step, for another try after a rejection.
    pub slope: Option<&'a mut R>,
    /// The coefficients of an interpolant, or none.
    pub nodes: &'a mut [R],
    /// The scheme that they are for.
    pub chosen: Chosen,
    /// Whether a result will be the state of the run, and not one within a larger step.
    pub counts: bool,
}

impl<'a, R: State<V>, V: ?Sized> WorkVectors<'a, R, V> {
    /// The registers on which `P` steps `x`.
    #[inline(always)]
    pub(crate) fn frame<'f, P: Program>(&'f mut self, x: &'f mut V) -> Frame<'f, V, R> {
        let code = P::code(self.chosen);
        let last = match code.last {
            Some(Last::Past) => self.past.as_deref_mut(),
            Some(Last::Error) => self.error.as_deref_mut().map(R::vector_mut),
            None => None,
        };
        let count = code.work.min(self.work.len());
        let work = self.work.get_mut(..count).unwrap_or_default();
        Frame {
            x,
            work,
            last,
            buffer: self.buffer.as_deref_mut(),
            counts: self.counts,
            chosen: self.chosen,
        }
    }

    #[inline(always)]
    fn split<E>(
        all: &'a mut [R],
        x: &V,
        needs: Requirements,
        interpolated: bool,
    ) -> Result<Self, ErrorKind<E>>
    where
        V: Vector,
    {
        let nodes = if interpolated { NODES } else { 0 };
        let (lacking, spared) = (
            (needs.count() + nodes).saturating_sub(all.len()),
            needs.optional + usize::from(needs.for_hook && V::COPIES),
        );
        let needs = Requirements {
            work: needs.work - if lacking <= spared { lacking } else { 0 },
            ..needs
        };
        let (needed, given) = (needs.count() + nodes, all.len());
        let spare =
            needs.slope && all.get(needed).is_some_and(|register| x.same_shape(register.vector()));
        let used = all
            .get_mut(..needed + usize::from(spare))
            .and_then(|used| used.split_at_mut_checked(needs.work));
        let (work, rest) = used.ok_or(ErrorKind::TooFewRegisters { needed, given })?;
        work.iter().chain(&*rest).try_for_each(|register| check_shape(x, register.vector()))?;
        let (nodes, rest) = rest.split_at_mut_checked(nodes).unwrap_or_default();
        let mut rest = rest.iter_mut();
        let mut take = |needed: bool| if needed { rest.next() } else { None };
        Ok(Self {
            work,
            buffer: take(needs.buffer),
            error: take(needs.error),
            past: take(needs.past).map(R::vector_mut),
            probe: take(needs.probe),
            carry: take(needs.carry),
            slope: take(spare),
            nodes,
            chosen: Chosen::NONE,
            counts: true,
        })
    }
}

/// A spare register that the run asked for. The error cannot happen, and keeps a panic out of firmware.
#[inline(always)]
pub(crate) fn required<'a, V: ?Sized, R: State<V> + ?Sized, E>(
    spare: &'a mut Option<&mut R>,
) -> Result<&'a mut V, ErrorKind<E>> {
    spare
        .as_deref_mut()
        .map(R::vector_mut)
        .ok_or(ErrorKind::TooFewRegisters { needed: 1, given: 0 })
}

/// A supply of registers for a state `X` that is seen as `V`: [`Owned`], or an array of them.
pub trait Scratch<X, V: ?Sized>: Supply {
    #[doc(hidden)]
    type Register: State<V>;
    /// Runs `body` with the registers, or with the reason that they will not do. On the stack, those of
    /// the scheme are a `Work`.
    #[doc(hidden)]
    fn lend<Work: Array<Self::Register>, D: DenseChoice, E, O>(
        &mut self,
        x: &mut X,
        needs: Requirements,
        body: impl FnOnce(&mut V, Result<WorkVectors<'_, Self::Register, V>, ErrorKind<E>>) -> O,
    ) -> O;
}

impl<R, const N: usize> Supply for [R; N] {}

impl<X: State<V>, V: Vector + ?Sized, R: State<V>, const N: usize> Scratch<X, V> for [R; N] {
    type Register = R;
    #[inline(always)]
    fn lend<Work: Array<Self::Register>, D: DenseChoice, E, O>(
        &mut self,
        x: &mut X,
        needs: Requirements,
        body: impl FnOnce(&mut V, Result<WorkVectors<'_, R, V>, ErrorKind<E>>) -> O,
    ) -> O {
        let vectors =
            WorkVectors::split::<E>(self, x.vector(), needs, const { D::DENSE.grants(false) });
        body(x.vector_mut(), vectors)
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

#[cfg(feature = "alloc")]
impl<R> Owned<R> {
    /// How many it keeps.
    pub(crate) fn len(&self) -> usize {
        self.kept.len()
    }

    /// Makes registers of so many `bytes` until there are as many as `needed`, or else makes none.
    #[cold]
    fn grow<E>(
        &mut self,
        needed: usize,
        bytes: usize,
        make: impl Fn() -> R,
    ) -> Result<(), ErrorKind<E>> {
        let had = self.kept.len();
        self.kept.try_reserve_exact(needed - had).map_err(|_| ErrorKind::OutOfMemory { bytes })?;
        let made = (had..needed)
            .try_for_each(|_| crate::state::room::check(bytes).map(|()| self.kept.push(make())));
        made.inspect_err(|_| self.kept.truncate(had))
    }
}

impl<R> Supply for Owned<R> {}

impl<X: Replicate<V>, V: Vector + ?Sized> Scratch<X, V> for Owned<X::Register> {
    type Register = X::Register;
    #[inline(always)]
    fn lend<Work: Array<Self::Register>, D: DenseChoice, E, O>(
        &mut self,
        x: &mut X,
        needs: Requirements,
        body: impl FnOnce(&mut V, Result<WorkVectors<'_, X::Register, V>, ErrorKind<E>>) -> O,
    ) -> O {
        #[cfg(feature = "alloc")]
        if const { core::mem::needs_drop::<X::Register>() || !Work::SIZED } {
            // An array gets the same registers as on the stack, and so the same results.
            let heap = core::mem::needs_drop::<X::Register>();
            let small = || match heap {
                true => {
                    crate::state::count(x.vector()) * size_of::<V::Element>() <= INTERPOLATED[1]
                }
                false => size_of::<X::Register>() <= INTERPOLATED[0],
            };
            let interpolated = const { D::DENSE.grants(true) } && D::DENSE.grants(small());
            let slope = needs.slope && !heap && has_spare_slope::<X::Register>();
            let needed = needs.count() + usize::from(slope) + if interpolated { NODES } else { 0 };
            if self.kept.len() < needed {
                let bytes = crate::state::count(x.vector()) * size_of::<V::Element>();
                if let Err(failure) = self.grow(needed, bytes, || x.register()) {
                    return body(x.vector_mut(), Err(failure));
                }
            }
            let needs = Requirements { slope, ..needs };
            let vectors = WorkVectors::split::<E>(&mut self.kept, x.vector(), needs, interpolated);
            return body(x.vector_mut(), vectors);
        }
        if const { D::DENSE.grants(size_of::<X::Register>() <= INTERPOLATED[0]) } {
            with_nodes::<Work, X, V, E, O>(x, needs, body)
        } else {
            on_stack::<Work, X, V, E, O>(x, needs, &mut [], body)
        }
    }
}

/// A function of its own, so that these registers are in no other run's frame.
#[inline]
fn with_nodes<Work: Array<X::Register>, X: Replicate<V>, V: ?Sized, E, O>(
    x: &mut X,
    needs: Requirements,
    body: impl FnOnce(&mut V, Result<WorkVectors<'_, X::Register, V>, ErrorKind<E>>) -> O,
) -> O {
    let mut nodes = <[X::Register; NODES]>::filled(inlined!(|| x.register()));
    on_stack::<Work, X, V, E, O>(x, needs, &mut nodes, body)
}

#[inline(always)]
fn on_stack<Work: Array<X::Register>, X: Replicate<V>, V: ?Sized, E, O>(
    x: &mut X,
    needs: Requirements,
    nodes: &mut [X::Register],
    body: impl FnOnce(&mut V, Result<WorkVectors<'_, X::Register, V>, ErrorKind<E>>) -> O,
) -> O {
    let needs = Requirements { slope: needs.slope && has_spare_slope::<X::Register>(), ..needs };
    // An `Option` of each would be built, and then moved.
    let mut registers;
    let work = if needs.work > 0 {
        registers = Work::filled(inlined!(|| x.register()));
        registers.registers()
    } else {
        &mut []
    };
    macro_rules! registers {
        ($($name:ident),*) => {$(
            let mut register;
            let $name = if needs.$name {
                register = x.register();
                Some(&mut register)
            } else {
                None
            };
        )*};
    }
    registers!(buffer, error, past, probe, carry, slope);
    #[expect(clippy::manual_map, reason = "`map` is a call without optimisation")]
    let past = if let Some(past) = past { Some(past.vector_mut()) } else { None };
    let (chosen, counts) = (Chosen::NONE, true);
    body(
        x.vector_mut(),
        Ok(WorkVectors { work, buffer, error, past, probe, carry, slope, nodes, chosen, counts }),
    )
}
