//! The rules that give ghost cells their values.

#![allow(unsafe_code)]

use crate::form::local::Position;
use crate::form::local::boundary::{Owned, Rule};
use crate::form::local::edge::{Edge, Side};
use crate::scalar::{Element, Time, from_f64};
use alloc::vec::Vec;
use dsplit_tiles::{Face, Patch};

/// What the engine has to know of a rule. It copies cells itself.
pub fn kind<T, E, P>(side: &Side<'_, T, E, P>) -> dsplit_tiles::Edge {
    match side {
        Side::Edge(Edge::Periodic) => dsplit_tiles::Edge::Periodic,
        Side::Edge(Edge::Mirrored) => dsplit_tiles::Edge::Mirrored,
        _ => dsplit_tiles::Edge::Rule(side.depth()),
    }
}

/// # Safety
///
/// As for [`fill`], where the numbers are `N`.
#[inline(always)]
unsafe fn map<N>(face: &Face<'_>, field: usize, back: usize, formula: impl Fn(N, N) -> N) {
    for (ghosts, cells) in face.layer(0, 0).zip(face.layer(0, back)) {
        let ([_, rows, length], stride) = (ghosts.size(), ghosts.stride());
        let (to, from) =
            (ghosts.numbers(field, 0).cast::<N>(), cells.numbers(field, 0).cast::<N>());
        // SAFETY: the caller's promise, and all layers have the same size and stride.
        let cell = |row: usize, k: usize| unsafe {
            let to = to.byte_add(row * stride).add(k);
            to.write(formula(to.read(), from.byte_add(row * stride).add(k).read()));
        };
        match length {
            1 => (0..rows).for_each(|row| cell(row, 0)),
            _ => (0..rows).for_each(|row| (0..length).for_each(|k| cell(row, k))),
        }
    }
}

/// Fills one layer of ghosts at the time `t`. `inside` is room for the cells that a closure is shown.
///
/// # Safety
///
/// The face must hold the numbers of `E`, and no other thread may use them.
pub unsafe fn fill<T: Copy, W: Time, E: Element<W>, P: Position>(
    side: &Side<'_, T, E, P>,
    t: T,
    face: &Face<'_>,
    inside: &mut Vec<E>,
) {
    let (mirror, weight) = (2 * face.distance - 1, |x: f64| W::from_real(from_f64(x)));
    // Sets one field of each ghost to `formula(ghost, cell)`, for the cell that is `back` further in.
    macro_rules! map {
        ($field:expr, $back:expr, $formula:expr) => {
            // SAFETY: the caller's promise.
            unsafe { map::<E::Number>(face, $field, $back, $formula) }
        };
    }
    // Sets each ghost to `cell(position, inside)`, given the `depth` cells that are nearest to the edge.
    let mut each = |depth: usize, cell: &dyn Fn(P, &[E]) -> E| {
        for (plane, ghosts) in face.layer(0, 0).enumerate() {
            let [_, rows, length] = ghosts.size();
            for (row, k) in (0..rows).flat_map(|row| (0..length).map(move |k| (row, k))) {
                let number = |layer: &Patch<'_>, field| {
                    layer.numbers(field, row).cast::<E::Number>().wrapping_add(k)
                };
                let layers =
                    (face.distance..).take(depth).filter_map(|back| face.layer(plane, back).next());
                inside.clear();
                // SAFETY: the caller's promise, and all layers have the same size.
                let read = |layer: &Patch<'_>, field| unsafe { number(layer, field).read() };
                inside.extend(layers.map(|layer| E::from_fields(|field| read(&layer, field))));
                let cell = cell(P::from_axes(face.position([plane, row, k])), inside);
                // SAFETY: likewise.
                (0..E::FIELDS)
                    .for_each(|field| unsafe { number(&ghosts, field).write(cell.field(field)) });
            }
        }
    };
    type Number<W, E> = <E as Element<W>>::Number;
    match side {
        Side::Edge(Edge::Periodic | Edge::Mirrored) => {}
        Side::Edge(Edge::Fixed(value)) => {
            for (field, x) in (0..E::FIELDS).map(|field| (field, value.field(field))) {
                map!(field, 0, move |_, _| x);
            }
        }
        Side::Edge(Edge::Given(given)) => each(0, &|position, _| given(t, position)),
        Side::Owned(Owned::Closure(depth, cell)) => {
            each(*depth, &|position, inside| cell(t, position, inside))
        }
        Side::Owned(Owned::Rules(all, except)) => {
            for field in 0..E::FIELDS {
                match except
                    .iter()
                    .rfind(|&&(named, _)| named == field)
                    .map_or(*all, |&(_, rule)| rule)
                {
                    Rule::Even => map!(field, mirror, |_, x| x),
                    // The differences of one more than its degree vanish, which gives each ghost from those before.
                    Rule::Extrapolate(degree) => {
                        let (order, mut binomial) =
                            (f64::from(degree) + 1.0, f64::from(degree) + 1.0);
                        map!(field, 1, |_, x: Number<W, E>| x.times(weight(order)));
                        for back in 2..=usize::from(degree) + 1 {
                            binomial = binomial * (back as f64 - 1.0 - order) / back as f64;
                            map!(field, back, |sum: Number<W, E>, x: Number<W, E>| sum
                                .plus(x.times(weight(binomial))));
                        }
                    }
                    rule => {
                        let [scale, shift] = rule.reflection(face.distance);
                        let (scale, shift) = (weight(scale), E::Number::uniform(from_f64(shift)));
                        map!(field, mirror, move |_, x: Number<W, E>| x.times(scale).plus(shift));
                    }
                }
            }
        }
    }
}
