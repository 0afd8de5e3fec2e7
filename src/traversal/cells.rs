//! The loops that combine whole vectors, cell by cell.

use super::simd::Simd;
use crate::program::{Mix, Pass, Update};
use crate::scalar::{Element, Time};
use crate::state::Vector;

/// A pass over slices, with `k(i)` the evaluation at cell `i`.
pub(crate) struct Cells<'a, E, K> {
    pub dst: &'a mut [E],
    pub src: &'a [E],
    pub k: K,
}

impl<E: Copy, K: FnMut(usize) -> E> Pass<E> for Cells<'_, E, K> {
    #[inline(always)]
    fn run(self, formula: impl Fn(E, E, E) -> E) {
        cells(self.dst, self.src, self.k, formula);
    }
}

/// Slices as arguments tell the compiler that they do not overlap.
#[inline(always)]
fn cells<E: Copy>(
    dst: &mut [E],
    src: &[E],
    mut k: impl FnMut(usize) -> E,
    formula: impl Fn(E, E, E) -> E,
) {
    for i in 0..dst.len().min(src.len()) {
        dst[i] = formula(dst[i], src[i], k(i));
    }
}

/// A pass over any three vectors of one shape.
struct Zip<'a, V: ?Sized> {
    dst: &'a mut V,
    src: &'a V,
    k: &'a V,
}

impl<V: Vector + ?Sized> Pass<V::Element> for Zip<'_, V> {
    #[inline(always)]
    fn run(self, formula: impl Fn(V::Element, V::Element, V::Element) -> V::Element) {
        if let (Some(dst), Some(src), Some(k)) =
            (self.dst.contiguous_mut(), self.src.contiguous(), self.k.contiguous())
        {
            let length = dst.len().min(k.len());
            let (dst, k) = (&mut dst[..length], &k[..length]);
            return Simd::for_length(length).run(
                #[inline(always)]
                || cells(dst, src, |i| k[i], formula),
            );
        }
        for ((dst, src), k) in
            self.dst.components_mut().zip(self.src.components()).zip(self.k.components())
        {
            *dst = formula(*dst, *src, *k);
        }
    }
}

/// Applies the evaluation `k` of `src` to `dst`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn update<T: Time, V: Vector<Element: Element<T>> + ?Sized>(
    dst: &mut V,
    update: Update<T>,
    src: &V,
    k: &V,
) {
    update.apply(Zip { dst, src, k });
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn mix<T: Time, V: Vector<Element: Element<T>> + ?Sized>(
    dst: &mut V,
    mix: Mix<T>,
    src: &V,
) {
    mix.apply(Zip { dst, src, k: src });
}

#[inline]
pub(crate) fn copy<V: Vector + ?Sized>(dst: &mut V, src: &V) {
    Zip { dst, src, k: src }.run(|_, src, _| src);
}

#[inline]
pub(crate) fn clear<T: Time, V: Vector<Element: Element<T>> + ?Sized>(x: &mut V) {
    x.components_mut().for_each(|x| *x = Element::nought());
}

#[inline]
pub(crate) fn all_finite<T: Time, V: Vector<Element: Element<T>> + ?Sized>(x: &V) -> bool {
    // No early exit, so that the loop is vectorised.
    let both = |all: bool, x: &V::Element| all & x.all_finite();
    match x.contiguous() {
        // A sum of zeros needs one comparison, and so the least code, but cannot be vectorised.
        Some(cells) if Simd::for_length(cells.len()) == Simd::Baseline => {
            let zero: T::Real = num_traits::zero();
            let mut sum = zero;
            for cell in cells {
                for k in 0..<V::Element as Element<T>>::PARTS {
                    sum = sum + cell.part(k) * zero;
                }
            }
            sum == zero
        }
        Some(cells) => Simd::Widest.run(
            #[inline(always)]
            || {
                let mut all = true;
                for cell in cells {
                    all = both(all, cell);
                }
                all
            },
        ),
        None => x.components().fold(true, both),
    }
}
