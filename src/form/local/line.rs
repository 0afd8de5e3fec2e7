//! A line of cells, with a window of neighbours.

use super::Domain;
use super::edge::Ends;
use crate::scalar::{Element, Time};

pub struct Line<'a, K, T, E, const W: usize> {
    pub(crate) kernel: K,
    pub(crate) ends: [Ends<'a, T, E, isize>; 1],
}

impl<K, T: Time, E: Element<T>, const W: usize> Domain for Line<'_, K, T, E, W> {
    type Clock = T;
    type Weight = T;
    type Cell = E;
    type Position = isize;

    fn shape(&self, cells: usize) -> [usize; 3] {
        [1, 1, cells]
    }

    fn ends(&self) -> &[Ends<'_, T, E, isize>] {
        &self.ends
    }

    fn set_ends(&mut self, axis: usize, ends: Ends<'static, T, E, isize>) -> bool {
        self.ends.get_mut(axis).map(|old| *old = ends).is_some()
    }
}

#[cfg(feature = "alloc")]
#[allow(unsafe_code)]
// SAFETY: the window reaches `W / 2` cells to either side.
unsafe impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> super::Kernels
    for Line<'_, K, T, E, W>
{
    type Coefficient = E;
    type Limited = crate::program::Off;
    const OUTLINE: super::Outline = super::Outline { radius: W / 2, ..super::Outline::BARE };

    #[inline(always)]
    fn derivative(
        &self,
        super::Moment { t, .. }: super::Moment<T>,
        visitor: impl super::Visitor<T, E::Number>,
    ) {
        visitor.visit(&self.kernel, Self::call(t));
    }
}

#[cfg(feature = "alloc")]
#[allow(unsafe_code)]
impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Line<'_, K, T, E, W> {
    #[inline(always)]
    fn call(t: T) -> impl Fn(&K, super::view::At<'_>) -> E {
        #[inline(always)]
        move |kernel, at| {
            let (cells, first) = (&at.row().cells, at.shift([0, 0, -((W / 2) as isize)])[2]);
            let mut gathered = [E::nought(); W];
            let window = if const { E::FIELDS == 1 } {
                // SAFETY: the window is within the radius, and cells of one field lie side by side.
                unsafe { &*cells.address(size_of::<E>(), [0, 0, first]).cast() }
            } else {
                for (k, cell) in gathered.iter_mut().enumerate() {
                    // SAFETY: the cell is within the radius.
                    *cell = unsafe { super::view::gather(cells, [0, 0, first + k as isize]) };
                }
                &gathered
            };
            kernel(t, at.index()[2] as usize, window)
        }
    }
}
