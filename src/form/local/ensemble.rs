//! Many small systems: a line whose cells have no neighbours.

#![allow(unsafe_code)]

use super::edge::Ends;
use super::view::{At, gather};
use super::{Domain, Kernels, Moment, Outline, Visitor};
use crate::program::Off;
use crate::scalar::Real;
use core::marker::PhantomData;

pub struct Members<'a, F, T, P, const N: usize> {
    pub(crate) f: F,
    pub(crate) parameters: &'a [P],
    pub(crate) time: PhantomData<T>,
}

impl<F, T: Real, P, const N: usize> Domain for Members<'_, F, T, P, N> {
    type Clock = T;
    type Weight = T;
    type Cell = [T; N];
    type Position = isize;

    fn shape(&self, _: usize) -> [usize; 3] {
        [1, 1, self.parameters.len()]
    }

    fn ends(&self) -> &[Ends<'_, T, [T; N], isize>] {
        &[]
    }

    fn set_ends(&mut self, _: usize, _: Ends<'static, T, [T; N], isize>) -> bool {
        false
    }
}

// SAFETY: it reads one cell.
unsafe impl<F: Fn(T, &P, &[T; N]) -> [T; N], T: Real, P, const N: usize> Kernels
    for Members<'_, F, T, P, N>
{
    type Coefficient = T;
    type Limited = Off;
    const OUTLINE: Outline = Outline { members: true, ..Outline::BARE };

    #[inline(always)]
    fn derivative(&self, Moment { t, .. }: Moment<T>, visitor: impl Visitor<T, T>) {
        visitor.visit(&self.f, self.call(t));
    }
}

impl<F: Fn(T, &P, &[T; N]) -> [T; N], T: Real, P, const N: usize> Members<'_, F, T, P, N> {
    #[inline(always)]
    fn call(&self, t: T) -> impl Fn(&F, At<'_>) -> [T; N] {
        let parameters = self.parameters;
        #[inline(always)]
        // SAFETY: the cell is the kernel's own, and its index is within the shape.
        move |f, at| unsafe {
            f(
                t,
                parameters.get_unchecked(at.index()[2] as usize),
                &gather(&at.row().cells, at.shift([0; 3])),
            )
        }
    }
}
