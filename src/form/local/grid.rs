//! A grid of two or three axes, with a window of neighbours.

#![allow(unsafe_code)]

use super::edge::Ends;
use super::view::At;
use super::window::{Window, with_window};
use super::{Domain, Kernels, Moment, Outline, Visitor, select, spread};
use crate::program::Off;
use crate::scalar::{Element, Time};

pub struct Mesh<'a, K, T, E, const D: usize, const R: usize> {
    pub(crate) kernel: K,
    pub(crate) shape: [usize; D],
    pub(crate) faces: [Ends<'a, T, E, [isize; D]>; D],
}

impl<K, T: Time, E: Element<T>, const D: usize, const R: usize> Domain for Mesh<'_, K, T, E, D, R> {
    type Clock = T;
    type Weight = T;
    type Cell = E;
    type Position = [isize; D];

    fn shape(&self, _: usize) -> [usize; 3] {
        spread(self.shape, 1)
    }

    fn ends(&self) -> &[Ends<'_, T, E, [isize; D]>] {
        &self.faces
    }

    fn set_ends(&mut self, axis: usize, ends: Ends<'static, T, E, [isize; D]>) -> bool {
        self.faces.get_mut(axis).map(|old| *old = ends).is_some()
    }
}

// SAFETY: a window refuses offsets beyond `R`.
unsafe impl<K, T: Time, E: Element<T>, const D: usize, const R: usize> Kernels
    for Mesh<'_, K, T, E, D, R>
where
    K: Fn(T, [usize; D], Window<'_, E, D, R>) -> E,
{
    type Coefficient = E;
    type Limited = Off;
    const OUTLINE: Outline =
        Outline { radius: R, indexes: size_of::<K>() >= size_of::<usize>(), ..Outline::BARE };

    #[inline(always)]
    fn derivative(&self, Moment { t, .. }: Moment<T>, visitor: impl Visitor<T, E::Number>) {
        visitor.visit(&self.kernel, Self::call(t));
    }
}

impl<
    K: Fn(T, [usize; D], Window<'_, E, D, R>) -> E,
    T: Time,
    E: Element<T>,
    const D: usize,
    const R: usize,
> Mesh<'_, K, T, E, D, R>
{
    #[inline(always)]
    fn call(t: T) -> impl Fn(&K, At<'_>) -> E {
        #[inline(always)]
        move |kernel, at| {
            let [z, j, k] = at.index();
            let index = select([z as usize, j as usize, k as usize]);
            // SAFETY: `R` is the radius that is declared.
            unsafe {
                with_window(
                    at,
                    #[inline(always)]
                    |window| kernel(t, index, window),
                )
            }
        }
    }
}
