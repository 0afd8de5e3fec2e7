//! A sum on runs of cells, with its registers known only at run time.

#![allow(unsafe_code)]

use crate::program::{Sum, TERMS};
use crate::scalar::{Element, Time};
use crate::simd::Simd;

/// `(terms + base) + kept`, on registers of type `P`: numbers at first, and then addresses.
#[derive(Clone, Copy)]
pub struct Linear<W, P> {
    terms: [(W, P, Option<P>); TERMS],
    count: usize,
    base: Option<P>,
    kept: Option<(W, P)>,
}

impl<W: Time> Linear<W, usize> {
    /// A sum, with its weights for a step of `h`.
    pub fn new(sum: &Sum<'_>, h: W) -> Self {
        let ((written, kept), mut terms) = (sum.split(), [(h, sum.0, None); TERMS]);
        for (term, written) in terms.iter_mut().zip(written) {
            let (weight, register, less) = written.parts();
            *term = (weight.value(), register, less);
        }
        let kept = kept.map(|(weight, register)| (h * weight.value(), register));
        Self { terms, count: written.len(), base: sum.1, kept }
    }

    /// The register that this is a plain copy of.
    pub fn copied(&self) -> Option<usize> {
        self.base.filter(|_| self.count == 0 && self.kept.is_none())
    }

    pub fn reads(&self) -> impl Iterator<Item = usize> {
        let terms =
            self.terms[..self.count].iter().flat_map(|&(_, register, less)| [Some(register), less]);
        terms.chain([self.base, self.kept.map(|(_, register)| register)]).flatten()
    }

    #[inline(always)]
    pub fn map<P: Copy>(&self, place: impl Fn(usize) -> P) -> Linear<W, P> {
        let (weight, register, _) = self.terms[0];
        let mut terms = [(weight, place(register), None); TERMS];
        for (term, &(weight, register, less)) in terms.iter_mut().zip(&self.terms[..self.count]) {
            *term = (weight, place(register), less.map(&place));
        }
        let kept = self.kept.map(|(weight, register)| (weight, place(register)));
        Linear { terms, count: self.count, base: self.base.map(&place), kept }
    }
}

impl<W: Time, E: Element<W>> Linear<W, *mut E> {
    /// Writes the sum to `dst`, for `length` cells from each of `starts`.
    ///
    /// # Safety
    ///
    /// Those cells must be valid at `dst` and at every address in the sum, and no other thread may
    /// use them. An address is `dst` itself, or its cells do not overlap those of `dst`.
    pub unsafe fn write(
        &self,
        simd: Simd,
        dst: *mut E,
        mut starts: impl Iterator<Item = usize>,
        length: usize,
    ) {
        simd.run(
            #[inline(always)]
            || {
                for start in &mut starts {
                    // SAFETY: each call covers whole groups within `length` cells of a start, which this function requires to be valid and unshared.
                    unsafe {
                        let (mut at, end) = (start, start + length);
                        // A group stays in vector registers through all the terms.
                        if const { size_of::<E>() <= 8 } {
                            at = self.groups::<32>(dst, at, end);
                        }
                        if const { size_of::<E>() <= 8 } {
                            at = self.groups::<8>(dst, at, end);
                        }
                        at = self.groups::<4>(dst, at, end);
                        self.groups::<1>(dst, at, end);
                    }
                }
            },
        );
    }

    /// Does as many groups of `N` cells as fit, and returns where they end.
    ///
    /// # Safety
    ///
    /// As for `write`, for the cells from `at` to `end`.
    #[inline(always)]
    unsafe fn groups<const N: usize>(&self, dst: *mut E, mut at: usize, end: usize) -> usize {
        #[inline(always)]
        fn each<E: Copy, const N: usize>(
            mut x: [E; N],
            y: [E; N],
            formula: impl Fn(E, E) -> E,
        ) -> [E; N] {
            for i in 0..N {
                x[i] = formula(x[i], y[i]);
            }
            x
        }
        while at + N <= end {
            // SAFETY: the group lies before `end`, and an array is aligned as its cells are.
            let read = |from: *mut E| unsafe { from.add(at).cast::<[E; N]>().read() };
            let term =
                inlined!(|&(weight, register, less): &(W, *mut E, Option<*mut E>)| match less {
                    Some(less) =>
                        each(read(register), read(less), |x, less| x.minus(less).times(weight)),
                    None => each(read(register), read(register), |x, _| x.times(weight)),
                });
            // Adding to a negative zero changes no bit of anything.
            let mut sum = match self.count {
                0 => [E::nought().times(W::from_real(-num_traits::one::<W::Real>())); N],
                _ => term(&self.terms[0]),
            };
            for next in self.terms[..self.count].iter().skip(1) {
                sum = each(sum, term(next), E::plus);
            }
            if let Some(base) = self.base {
                sum = each(sum, read(base), E::plus);
            }
            if let Some((weight, register)) = self.kept {
                sum = each(sum, read(register), |s, x| s.plus(x.times(weight)));
            }
            // SAFETY: the group lies before `end`, an array is aligned as its cells are, and every read of the group is done.
            unsafe { dst.add(at).cast::<[E; N]>().write(sum) };
            at += N;
        }
        at
    }
}

/// Whether every cell is finite. There is no early exit, so that the loop is vectorised.
#[inline(always)]
pub(crate) fn all_finite<W: Time, E: Element<W>>(cells: &[E]) -> bool {
    let mut all = true;
    for cell in cells {
        all &= cell.all_finite();
    }
    all
}
