//! The rules that give ghost cells their values.

#![allow(unsafe_code)]

use crate::form::local::Position;
use crate::form::local::boundary::{Last, Owned, Rule};
use crate::form::local::edge::{Edge, Ends, Side};
use crate::scalar::{Element, Time, from_f64};
use alloc::vec::Vec;
use dsplit_tiles::{Face, Ghosts, Patch, axes};

type Ghost<'a, E> = &'a dyn Fn([isize; 3], &[E], &mut [E]);

/// What the engine has to know of a rule. It copies cells itself.
pub fn kind<T, E, P>(ends: &Ends<'_, T, E, P>, end: usize) -> dsplit_tiles::Edge {
    match (&ends.sides[end], ends.coefficients[end], &ends.staggered[..]) {
        (Side::Edge(Edge::Periodic), ..) => dsplit_tiles::Edge::Periodic,
        (Side::Edge(Edge::Mirrored), None, []) if ends.solution[end] == Rule::Even => {
            dsplit_tiles::Edge::Mirrored
        }
        _ => dsplit_tiles::Edge::Rule(ends.depth(end)),
    }
}

/// # Safety
///
/// As for [`fill`], where the numbers are `N`. A ghost may be read only if it has been given a value.
#[inline(always)]
unsafe fn map<N>(face: &Face<'_>, field: usize, back: usize, formula: impl Fn(*mut N, N) -> N) {
    face.pairs(
        back,
        #[inline(always)]
        |ghosts, cells| {
            let ([_, rows, length], stride) = (ghosts.size(), ghosts.stride());
            let (to, from) =
                (ghosts.numbers(field, 0).cast::<N>(), cells.numbers(field, 0).cast::<N>());
            // SAFETY: the caller's promise, and all layers have the same size and stride.
            let cell = |row: usize, k: usize| unsafe {
                let to = to.byte_add(row * stride).add(k);
                to.write(formula(to, from.byte_add(row * stride).add(k).read()));
            };
            match length {
                1 => (0..rows).for_each(|row| cell(row, 0)),
                _ => (0..rows).for_each(|row| (0..length).for_each(|k| cell(row, k))),
            }
        },
    );
}

/// Gives one field of a layer of ghosts its values.
///
/// # Safety
///
/// As for [`fill`], where the numbers are `N`.
unsafe fn by_rule<W: Time, N: Element<W>>(face: &Face<'_>, field: usize, rule: Rule, last: Last) {
    let weight = |x: f64| W::from_real(from_f64(x));
    // Sets each ghost to `formula(ghost, cell)`, for the cell that is `back` further in.
    macro_rules! map {
        ($back:expr, $formula:expr) => {
            // SAFETY: the caller's promise.
            unsafe { map::<N>(face, field, $back, $formula) }
        };
    }
    let (back, [scale, shift]) = rule.reflection(face.distance, last);
    match rule {
        Rule::Even => map!(back, |_, x| x),
        // The differences of one more than its degree vanish, which gives each ghost from those before.
        Rule::Extrapolate(degree) => {
            let (order, mut binomial) = (f64::from(degree) + 1.0, f64::from(degree) + 1.0);
            map!(1, |_, x: N| x.times(weight(order)));
            for back in 2..=usize::from(degree) + 1 {
                binomial = binomial * (back as f64 - 1.0 - order) / back as f64;
                map!(back, |sum: *mut N, x: N| sum.read().plus(x.times(weight(binomial))));
            }
        }
        _ => {
            let (scale, shift) = (weight(scale), N::uniform(from_f64(shift)));
            map!(back, move |_, x: N| x.times(scale).plus(shift));
        }
    }
}

/// The place on a face that stands for a ghost's. Beyond a corner, that is its mirror image in the other face.
fn on_face(face: &Face<'_>, axes: &[usize], mut place: [isize; 3]) -> [isize; 3] {
    for &axis in &axes[face.side.0 + 1..] {
        let folded = place[axis].rem_euclid(2 * face.shape[axis]);
        place[axis] = folded.min(2 * face.shape[axis] - 1 - folded);
    }
    place
}

/// Fills one layer of ghosts at the time `t`. `room` is for the cells that a closure is shown.
///
/// # Safety
///
/// A cell has so many `fields`. The face must hold the numbers of `E`, unless it is one of coefficients that are not `numeric`. No other thread may use them.
pub unsafe fn fill<T: Copy, W: Time, E: Element<W>, P: Position>(
    (all, numeric, fields): (&[Ends<'_, T, E, P>], bool, usize),
    t: T,
    face: &Face<'_>,
    room: &mut Vec<E>,
) {
    let (ends, end) = (&all[face.side.0], usize::from(face.side.1));
    // SAFETY: the caller's promise.
    let by_rule = |field, rule, last| unsafe { by_rule::<W, E::Number>(face, field, rule, last) };
    if face.of != Ghosts::Cells {
        return match face.of {
            Ghosts::Coefficients if !numeric => face.mirror(),
            of => {
                let rule = if of == Ghosts::Solution {
                    ends.solution[end]
                } else {
                    ends.coefficient_rule(end, fields)
                };
                (0..face.layer(0, 0).size()[0]).for_each(|field| by_rule(field, rule, Last::Centre))
            }
        };
    }
    // Calls `cell(place, inside, ghost)` for each ghost, with the `depth` cells that are nearest to the edge.
    let width = fields / E::FIELDS.max(1);
    let mut each = |depth: usize, cell: Ghost<'_, E>| {
        room.resize((depth + 1) * width, E::nought());
        let (ghost, inside) = room.split_at_mut(width);
        for plane in 0..face.planes() {
            let ghosts = face.layer(plane, 0);
            let [_, rows, length] = ghosts.size();
            for (row, k) in (0..rows).flat_map(|row| (0..length).map(move |k| (row, k))) {
                let number = |layer: &Patch<'_>, field| {
                    layer.numbers(field, row).cast::<E::Number>().wrapping_add(k)
                };
                for (back, cells) in (face.distance..).zip(inside.chunks_mut(width.max(1))) {
                    let layer = face.layer(plane, back);
                    for (first, cell) in cells.iter_mut().enumerate() {
                        // SAFETY: the caller's promise, and all layers have the same size.
                        *cell =
                            E::from_fields(|field| unsafe { number(&layer, first + field).read() });
                    }
                }
                cell(face.position([plane, row, k]), inside, ghost);
                // SAFETY: as for the reads.
                (0..fields).for_each(|field| unsafe {
                    number(&ghosts, field).write(ghost[field / E::FIELDS].field(field % E::FIELDS))
                });
            }
        }
    };
    match &ends.sides[end] {
        Side::Edge(Edge::Fixed(value)) => {
            for (field, x) in (0..E::FIELDS).map(|field| (field, value.field(field))) {
                // SAFETY: the caller's promise.
                unsafe { map::<E::Number>(face, field, face.distance, move |_, _| x) }
            }
        }
        Side::Edge(Edge::Given(given)) => {
            each(0, &|place, _, ghost| ghost[0] = given(t, P::from_axes(place)))
        }
        Side::Owned(Owned::Closure(depth, cell)) => each(*depth, &|place, inside, ghost| {
            cell(t, P::from_axes(on_face(face, axes(all.len()), place)), inside, ghost)
        }),
        _ => {
            for field in 0..fields {
                ends.rule(end, field)
                    .into_iter()
                    .for_each(|rule| by_rule(field, rule, ends.last(end, field)));
            }
        }
    }
}
