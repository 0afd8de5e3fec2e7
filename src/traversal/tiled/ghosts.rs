//! The rules that give ghost cells their values.

#![allow(unsafe_code)]

use crate::form::local::Position;
use crate::form::local::batch::Batch;
use crate::form::local::boundary::{Last, Owned, Rule};
use crate::form::local::edge::{Edge, Ends, Side};
use crate::scalar::{Element, Time, from_f64};
use alloc::vec::Vec;
use dsplit_tiles::{Face, Ghosts, axes};

/// The ghosts that a closure gives in one call.
pub const BATCH: usize = 64;

/// `fill(places, inside, ghosts)` gives a batch of ghosts from the cells inside them.
type Fill<'a, E, P> = dyn Fn(&[P], &[E], &mut [E]) + 'a;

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
            // SAFETY: the cell is within both patches, which hold numbers `N` and have the same size and stride.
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
            // SAFETY: the face holds numbers `N`, as this function requires, and a formula reads a ghost only after an earlier one has set it.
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
        if (0..face.shape[axis]).contains(&place[axis]) {
            continue;
        }
        let folded = place[axis].rem_euclid(2 * face.shape[axis]);
        place[axis] = folded.min(2 * face.shape[axis] - 1 - folded);
    }
    place
}

/// Has `fill` give the ghosts, a batch at a time, from the `depth` cells that are nearest to the edge. `place` gives the position that it is told.
///
/// # Safety
///
/// As for [`fill`], where a cell is `width` values of `E`.
unsafe fn by_closure<W: Time, E: Element<W>, P: Position>(
    face: &Face<'_>,
    [depth, width]: [usize; 2],
    room: &mut Vec<E>,
    place: &dyn Fn([isize; 3]) -> [isize; 3],
    fill: &Fill<'_, E, P>,
) {
    room.resize(room.len().max((depth + 1) * width * BATCH), E::nought());
    let (ghosts, inside) = room.split_at_mut(width * BATCH);
    let (fields, mut places) = (width * E::FIELDS, [P::from_axes([0; 3]); BATCH]);
    face.lines(|line| {
        let ((step, on_grid), (target, gap)) = (line.direction(), line.cells(0));
        for first in (0..line.count()).step_by(BATCH) {
            let (count, numbers) =
                (BATCH.min(line.count() - first), inside.as_mut_ptr().cast::<E::Number>());
            // Those on the grid follow each other. Any others are folded or wrapped, one by one.
            let [low, high] = [on_grid.start, on_grid.end]
                .map(|end| (end - first as isize).clamp(0, count as isize) as usize);
            let mut at = place(line.position(first + low));
            for position in &mut places[low..high] {
                (*position, at) =
                    (P::from_axes(at), [at[0] + step[0], at[1] + step[1], at[2] + step[2]]);
            }
            (0..low)
                .chain(high..count)
                .for_each(|k| places[k] = P::from_axes(place(line.position(first + k))));
            // SAFETY: the line has these cells, each of `fields` numbers of `E`. The room has a batch of them, and a cell lies as its numbers do.
            unsafe {
                for (layer, (cells, gap)) in
                    (0..depth).map(|layer| (layer, line.cells(face.distance + layer)))
                {
                    for field in 0..fields {
                        let (from, to) = (
                            cells.number::<E::Number>([0; 3], field),
                            numbers.add(layer * fields + field),
                        );
                        (0..count).for_each(|k| {
                            to.add(k * depth * fields)
                                .write(from.byte_add((first + k) * gap).read())
                        });
                    }
                }
                fill(
                    &places[..count],
                    &inside[..count * depth * width],
                    &mut ghosts[..count * width],
                );
                for field in face.fields.clone() {
                    let (from, to) = (
                        ghosts.as_ptr().cast::<E::Number>().add(field),
                        target.number::<E::Number>([0; 3], field),
                    );
                    (0..count).for_each(|k| {
                        to.byte_add((first + k) * gap).write(from.add(k * fields).read())
                    });
                }
            }
        }
    });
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
    // SAFETY: rules are applied only to faces that hold the numbers of `E`, and no other thread uses the face.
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
                face.fields.clone().for_each(|field| by_rule(field, rule, Last::Centre))
            }
        };
    }
    let width = fields / E::FIELDS.max(1);
    // SAFETY: the face is one of cells, so it holds `fields` numbers of `E` for each, and no other thread uses it.
    unsafe {
        match &ends.sides[end] {
            Side::Edge(Edge::Fixed(value)) => {
                for (field, x) in
                    face.fields.clone().map(|field| (field, value.field(field % E::FIELDS)))
                {
                    map::<E::Number>(face, field, face.distance, move |_, _| x)
                }
            }
            Side::Edge(Edge::Given(given)) => by_closure::<W, E, P>(
                face,
                [0, width],
                room,
                &|place| place,
                &|places, _, ghosts| {
                    ghosts
                        .chunks_mut(width.max(1))
                        .zip(places)
                        .for_each(|(ghost, &place)| ghost.fill(given(t, place)))
                },
            ),
            Side::Owned(Owned::Closure { depth, fill, .. }) => by_closure::<W, E, P>(
                face,
                [*depth, width],
                room,
                &|place| on_face(face, axes(all.len()), place),
                &|places, inside, ghosts| fill(Batch::new(&t, places), inside, ghosts),
            ),
            _ => {
                for (field, rule) in
                    face.fields.clone().filter_map(|field| Some((field, ends.rule(end, field)?)))
                {
                    by_rule(field, rule, ends.last(end, field));
                }
            }
        }
    }
}
