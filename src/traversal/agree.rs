//! How the time loop stays in step on all the processes that share a problem.

use super::Traverse;
use super::exact::Exact;
use crate::error::ErrorKind;
use crate::form::Fallible;

/// How a state lies on a grid, and among the processes that share it. Every one of them makes the same calls.
pub trait Partition {
    /// Replaces each value with the largest that any process has.
    fn largest(&mut self, values: &mut [u64]);
    /// Replaces each term with its sum over all processes, and returns whether this process is the first.
    fn sum(&mut self, terms: &mut [i64]) -> bool;
    /// The first failure of any process.
    fn first_failure(&mut self, outcome: Result<(), ErrorKind>) -> Result<(), ErrorKind>;
    /// The real numbers in the whole state.
    fn components(&self) -> usize;
    /// The place in the whole state of this process's `k`th number.
    fn place(&self, k: usize) -> usize;
    /// The cell and the field that have such a place, if it can tell.
    #[cfg(feature = "alloc")]
    fn spot(&self, place: usize) -> Option<crate::spot::Spot>;
    /// The other processes, if there are any. It is collective.
    #[cfg(feature = "output")]
    fn rank_group(&self) -> Option<alloc::sync::Arc<dyn RankGroup>>;
    /// The axes and the sections of a state that has been checked.
    #[cfg(feature = "output")]
    fn sections(&self) -> (&'static [usize], alloc::vec::Vec<super::section::Section>);
}

/// The processes that share a state, for what outlasts a borrow of the form.
#[cfg(feature = "output")]
pub trait RankGroup: Send + Sync + core::panic::RefUnwindSafe {
    fn is_first(&self) -> bool;
    /// Replaces each word with the largest that any process has, or says why the processes cannot talk.
    fn most(&self, words: &mut [u64; 2]) -> Result<(), &'static str>;
}

/// What any form's processes agree on. With a single process, none of it costs anything.
pub trait Agree: Traverse {
    const SPREAD: bool = Self::TRAITS.abandon.is_some();

    /// Replaces each value with the largest that any process has.
    #[inline(always)]
    fn most(&mut self, values: &mut [u64]) {
        if const { Self::SPREAD }
            && let Some(ranks) = self.partition()
        {
            ranks.largest(values);
        }
    }

    /// The largest of a size, which is not NaN.
    #[inline(always)]
    fn agree(&mut self, size: f32) -> f32 {
        if const { !Self::SPREAD } {
            return size;
        }
        let mut bits = [u64::from(size.to_bits() & !(1 << 31))];
        self.most(&mut bits);
        f32::from_bits(bits[0] as u32)
    }

    /// The root mean square over all processes, where this one has summed so many squares.
    #[inline(always)]
    fn root_mean(&mut self, squares: &mut Exact, count: usize) -> f32 {
        let Some(ranks) = self.partition() else { return squares.root_mean(count) };
        squares.join_ranks(|digits| _ = ranks.sum(digits));
        squares.root_mean(ranks.components())
    }

    /// The first failure of any process. A user's own error stays in the process that has it.
    #[inline(always)]
    fn share(&mut self, outcome: Fallible<Self>) -> Fallible<Self> {
        let Some(ranks) = self.partition().filter(|_| Self::SPREAD) else { return outcome };
        match outcome {
            Err(ErrorKind::Rhs(_)) => {
                _ = ranks.first_failure(Err(ErrorKind::Elsewhere));
                outcome
            }
            _ => ranks.first_failure(outcome.map_err(ErrorKind::erased)).map_err(ErrorKind::erased),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<F: Traverse> Agree for F {}

/// What gives the place in the whole state of each real number of this process.
#[inline(always)]
pub(crate) fn place(f: &mut impl Traverse) -> impl Fn(usize) -> usize {
    let partition = f.partition();
    inlined!(move |k| partition.as_ref().map_or(k, |partition| partition.place(k)))
}

/// Whether `flag` is set in any of the processes that share the problem.
#[inline(always)]
pub(crate) fn any_rank(f: &mut impl Agree, flag: bool) -> bool {
    let mut flag = [u64::from(flag)];
    f.most(&mut flag);
    flag != [0]
}

/// Ends all processes if a panic unwinds past it, as the others would wait for this one for ever.
pub(crate) struct Watchdog<F: Agree>(core::marker::PhantomData<F>);

impl<F: Agree> Watchdog<F> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(core::marker::PhantomData)
    }

    #[inline(always)]
    pub fn disarm(self) {
        core::mem::forget(self);
    }
}

impl<F: Agree> Drop for Watchdog<F> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(abandon) = const { F::TRAITS.abandon } {
            abandon();
        }
    }
}
