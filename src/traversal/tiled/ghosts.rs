//! The rules that give ghost cells their values.

#![allow(unsafe_code)]

use crate::form::local::Position;
use crate::form::local::boundary::{Owned, Rule};
use crate::form::local::edge::{Edge, Side};
use crate::scalar::{Element, Time, from_f64};
use alloc::vec::Vec;
use dsplit_tiles::Face;

/// What the engine has to know of a rule. It copies cells itself.
pub fn kind<T, E, P>(side: &Side<'_, T, E, P>) -> dsplit_tiles::Edge {
    match side {
        Side::Edge(Edge::Periodic) => dsplit_tiles::Edge::Periodic,
        Side::Edge(Edge::Mirrored) => dsplit_tiles::Edge::Mirrored,
        _ => dsplit_tiles::Edge::Rule(side.depth()),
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
    let (ghosts, mirror, weight) =
        ((face.layer)(0), 2 * face.distance - 1, |x: f64| W::from_real(from_f64(x)));
    let [_, rows, length] = ghosts.size();
    // Sets one field of each ghost to `formula(ghost, cell)`, for the cell that is `back` further in.
    macro_rules! map {
        ($field:expr, $back:expr, $formula:expr) => {{
            let (cells, formula) = ((face.layer)($back), $formula);
            for row in 0..rows {
                let [to, from] = [ghosts.numbers($field, row), cells.numbers($field, row)];
                let (to, from) = (to.cast::<E::Number>(), from.cast::<E::Number>());
                // SAFETY: the caller's promise, and all layers have the same size.
                (0..length).for_each(|k| unsafe {
                    to.add(k).write(formula(to.add(k).read(), from.add(k).read()))
                });
            }
        }};
    }
    // Sets each ghost to `cell(position, inside)`, given the `depth` cells that are nearest to the edge.
    let mut each = |depth: usize, cell: &dyn Fn(P, &[E]) -> E| {
        for (row, k) in (0..rows).flat_map(|row| (0..length).map(move |k| (row, k))) {
            inside.clear();
            for layer in (face.distance..).take(depth).map(face.layer) {
                // SAFETY: as above.
                inside.push(E::from_fields(|field| unsafe {
                    layer.numbers(field, row).cast::<E::Number>().add(k).read()
                }));
            }
            let cell = cell(P::from_axes((face.position)(row, k)), inside);
            // SAFETY: as above.
            (0..E::FIELDS).for_each(|field| unsafe {
                ghosts.numbers(field, row).cast::<E::Number>().add(k).write(cell.field(field))
            });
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
