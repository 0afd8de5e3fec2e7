//! How the time loop stays in step on all the processes that share a problem.

use super::exact::Exact;

/// The processes that share a problem. The defaults are those of a single one.
pub trait Agree {
    /// What ends them all, if there may be several.
    const ABANDON: Option<fn()> = None;
    const SPREAD: bool = Self::ABANDON.is_some();

    /// Replaces each value with the largest that any of them has.
    #[inline(always)]
    fn most(&mut self, _values: &mut [u64]) {}

    /// Replaces each with its sum over them, and returns whether this is the first of them.
    #[cfg(feature = "output")]
    fn sum(&mut self, _terms: &mut [i64]) -> bool {
        true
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

    /// The root mean square over all of them, where this one has summed so many squares.
    #[inline(always)]
    fn root_mean(&mut self, squares: &mut Exact, count: usize) -> f32 {
        squares.root_mean(count)
    }

    /// The place in the whole state of this process's `k`th real number.
    #[inline(always)]
    fn place(&self, k: usize) -> usize {
        k
    }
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
    pub fn call_off(self) {
        core::mem::forget(self);
    }
}

impl<F: Agree> Drop for Watchdog<F> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(abandon) = F::ABANDON {
            abandon();
        }
    }
}
