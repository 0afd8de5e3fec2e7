//! Plain loops over whole vectors.

use super::Vector;
use crate::scalar::{Element, Time, to_f64};

#[inline]
pub(crate) fn copy<V: Vector + ?Sized>(dst: &mut V, src: &V) {
    if !dst.copy_rows(src) {
        zip(dst, src, |_, src| src);
    }
}

#[inline]
pub(crate) fn clear<T: Time, V: Vector<Element: Element<T>> + ?Sized>(x: &mut V) {
    match x.dense_mut() {
        Some(cells) => cells.iter_mut().for_each(|x| *x = Element::nought()),
        None => x.components_mut().for_each(|x| *x = Element::nought()),
    }
}

/// `dst = formula(dst, src)`, for two vectors of one shape.
#[inline(always)]
pub(crate) fn zip<V: Vector + ?Sized>(
    dst: &mut V,
    src: &V,
    formula: impl Fn(V::Element, V::Element) -> V::Element,
) {
    if let (true, Some(dst), Some(src)) = (dst.same_order(src), dst.dense_mut(), src.dense()) {
        for (dst, src) in dst.iter_mut().zip(src) {
            *dst = formula(*dst, *src);
        }
        return;
    }
    for (dst, src) in dst.components_mut().zip(src.components()) {
        *dst = formula(*dst, *src);
    }
}

#[inline(always)]
pub(crate) fn all_finite<T: Time, V: Vector<Element: Element<T>> + ?Sized>(x: &V) -> bool {
    let Some(cells) = x.dense() else { return x.components().all(Element::all_finite) };
    // A product with zero needs one comparison, and so the least code.
    let zero: T::Real = num_traits::zero();
    let mut product = zero;
    for cell in cells {
        for k in 0..<V::Element as Element<T>>::PARTS {
            product = product * cell.part(k);
        }
    }
    product == zero
}

/// Replaces each real number with `change(k, number)`, where `k` counts them in order.
#[inline(always)]
pub(crate) fn change<T: Time, V: Vector<Element: Element<T>> + ?Sized>(
    x: &mut V,
    change: impl Fn(usize, T::Real) -> T::Real,
) {
    let count = core::cell::Cell::new(0_usize);
    for cell in x.components_mut() {
        *cell = cell.changed(&|part| change(count.replace(count.get().wrapping_add(1)), part));
    }
}

/// Each real number in turn, as an `f64`.
#[inline(always)]
pub(crate) fn numbers<T: Time, V: Vector<Element: Element<T>> + ?Sized>(
    x: &V,
) -> impl Iterator<Item = f64> {
    let parts = <V::Element as Element<T>>::PARTS;
    x.components().flat_map(move |cell| (0..parts).map(|k| to_f64(cell.part(k))))
}

/// Replaces each real number with `formula(k, numbers)`. Those are itself and its like in two other vectors, and `k` counts them in order.
#[inline(always)]
pub(crate) fn combine<T: Time, V: Vector<Element: Element<T>> + ?Sized>(
    dst: &mut V,
    [a, b]: [&V; 2],
    formula: impl Fn(usize, [T::Real; 3]) -> T::Real,
) {
    let parts = <V::Element as Element<T>>::PARTS;
    for (number, ((cell, a), b)) in
        dst.components_mut().zip(a.components()).zip(b.components()).enumerate()
    {
        let count = core::cell::Cell::new(0);
        *cell = cell.changed(&|own| {
            let k = count.replace(count.get() + 1);
            formula(number * parts + k, [own, a.part(k), b.part(k)])
        });
    }
}
