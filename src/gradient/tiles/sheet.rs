//! Fields on a small box of cells, in a thread's own memory.

use super::grid::{End, Grid, volume};
use crate::form::local::boundary::{Last, Rule};
use crate::gradient::Float;
use core::cell::Cell;
use core::ops::Range;
use dsplit_tiles::{Block, View, meet};

/// Some fields on a *frame* of cells, one field after another.
pub struct Sheet<'a, T> {
    numbers: &'a [Cell<T>],
    frame: &'a Block,
    /// The numbers from one field, plane and row to the next.
    strides: [usize; 3],
}

impl<T> Clone for Sheet<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Sheet<'_, T> {}

/// Calls `each(first cell, length)` with the rows of a block.
#[inline]
pub fn rows([planes, rows, cells]: &Block, mut each: impl FnMut([isize; 3], usize)) {
    for z in planes.clone().take_while(|_| !cells.is_empty()) {
        rows.clone().for_each(|j| each([z, j, cells.start], cells.len()));
    }
}

#[inline]
pub fn copy<T: Copy>(to: &[Cell<T>], from: &[Cell<T>]) {
    to.iter().zip(from).for_each(|(to, from)| to.set(from.get()));
}

#[inline]
pub fn add<W: Float>(to: &[Cell<W>], from: &[Cell<W>]) {
    to.iter().zip(from).for_each(|(to, from)| to.set(to.get() + from.get()));
}

impl<'a, T: Copy> Sheet<'a, T> {
    /// Takes so many fields from the start of some `room`.
    pub fn take(room: &mut &'a [Cell<T>], frame: &'a Block, fields: usize) -> Self {
        let (cells, numbers);
        cells = volume(frame);
        (numbers, *room) = room.split_at(fields * cells);
        Self { numbers, frame, strides: [cells, frame[1].len() * frame[2].len(), frame[2].len()] }
    }

    pub fn fields(&self) -> usize {
        self.numbers.len() / self.strides[0]
    }

    /// Some of its fields.
    pub fn only(self, fields: Range<usize>) -> Self {
        Self {
            numbers: &self.numbers[fields.start * self.strides[0]..fields.end * self.strides[0]],
            ..self
        }
    }

    #[inline]
    fn offset(&self, at: [isize; 3]) -> usize {
        let ([z, j, k], [_, plane, row]) =
            ([0, 1, 2].map(|axis| (at[axis] - self.frame[axis].start) as usize), self.strides);
        z * plane + j * row + k
    }

    #[inline]
    pub fn row(&self, field: usize, at: [isize; 3], length: usize) -> &'a [Cell<T>] {
        &self.numbers[field * self.strides[0] + self.offset(at)..][..length]
    }

    #[inline]
    pub fn view(&self, at: [isize; 3]) -> View {
        let first = self.numbers.as_ptr().wrapping_add(self.offset(at));
        View::of_box(
            first.cast_mut().cast(),
            self.strides.map(|stride| (stride * size_of::<T>()) as isize),
        )
    }

    /// Calls `each(field, first cell, numbers)` with the rows of a block.
    #[inline]
    pub fn each(&self, block: &Block, mut each: impl FnMut(usize, [isize; 3], &'a [Cell<T>])) {
        for field in 0..self.fields() {
            rows(block, |at, length| each(field, at, self.row(field, at, length)));
        }
    }

    pub fn copy_from(&self, other: &Self) {
        copy(self.numbers, other.numbers);
    }

    /// Gives each cell outside a box the numbers of the nearest one inside, so that a kernel finds something harmless there.
    pub fn spread(&self, inside: &Block) {
        let [_, plane, row] = self.strides;
        let [planes, rows, cells] = [0, 1, 2].map(|axis| {
            let first = self.frame[axis].start;
            (inside[axis].start - first) as usize..(inside[axis].end - first) as usize
        });
        // Repeats the first and the last of some runs of numbers.
        let repeat = |all: &[Cell<T>], run: usize, given: &Range<usize>| {
            let (before, after) = (&all[..given.start * run], &all[given.end * run..]);
            before.chunks(run).for_each(|to| copy(to, &all[given.start * run..]));
            after.chunks(run).for_each(|to| copy(to, &all[(given.end - 1) * run..]));
        };
        for field in self.numbers.chunks(self.strides[0]) {
            for sheet in field.chunks(plane).take(planes.end).skip(planes.start) {
                if cells.len() < row {
                    sheet
                        .chunks(row)
                        .take(rows.end)
                        .skip(rows.start)
                        .for_each(|line| repeat(line, 1, &cells));
                }
                repeat(sheet, row, &rows);
            }
            repeat(field, plane, &planes);
        }
    }
}

impl<W: Float> Sheet<'_, W> {
    pub fn clear(&self) {
        self.numbers.iter().for_each(|number| number.set(W::zero()));
    }

    /// Sets the entries that these walls hold to 0.
    pub fn mask(&self, walls: &[[isize; 3]]) {
        for (field, wall) in walls.iter().enumerate().take(self.fields()) {
            for axis in (0..3).filter(|&axis| self.frame[axis].contains(&wall[axis])) {
                let mut layer = self.frame.clone();
                layer[axis] = wall[axis]..wall[axis] + 1;
                let zero = |number: &Cell<W>| number.set(W::zero());
                rows(&layer, |at, length| self.row(field, at, length).iter().for_each(zero));
            }
        }
    }

    /// Adds `weight` times a layer of one field to the layer that lies `shift` further along an axis.
    fn add_layer(&self, field: usize, layer: &Block, (axis, shift): (usize, isize), weight: W) {
        let numbers = &self.numbers[field * self.strides[0]..][..self.strides[0]];
        let shift = shift * [self.strides[1], self.strides[2], 1][axis] as isize;
        rows(layer, |at, length| {
            let first = self.offset(at);
            let to = &numbers[first.wrapping_add_signed(shift)..][..length];
            to.iter()
                .zip(&numbers[first..])
                .for_each(|(to, from)| to.set(to.get() + weight * from.get()));
        });
    }

    /// The transpose of the boundary rules: adds the product of each ghost in a block to the cells that gave that ghost.
    ///
    /// It goes in the opposite order to the one in which ghosts are made. `rules(end)` has one for each field.
    pub fn fold(
        &self,
        grid: &Grid,
        block: &Block,
        rules: impl Fn(&End) -> &[Option<(Rule, Last)>],
    ) {
        let mut block = block.clone();
        for axis in (0..3).filter(|&axis| grid.is_bounded(axis)) {
            let (length, all) = (grid.shape[axis], block[axis].clone());
            for distance in (1..=(-all.start).max(all.end - length)).rev() {
                for (end, at, inwards) in [(1, length - 1 + distance, -1), (0, -distance, 1)] {
                    block[axis] = at..at + 1;
                    let rules = rules(&grid.ends[axis][end])
                        .iter()
                        .enumerate()
                        .filter(|_| all.contains(&at));
                    for (field, (rule, last)) in
                        rules.filter_map(|(field, rule)| Some((field, (*rule)?)))
                    {
                        for (back, weight) in sources_of(rule, distance as usize, last) {
                            let shift = inwards * back as isize;
                            if all.contains(&(at + shift)) {
                                self.add_layer(field, &block, (axis, shift), W::of(weight));
                            }
                        }
                    }
                }
            }
            block[axis] = all.start.max(0)..all.end.min(length);
        }
    }

    /// Adds another sheet to it, where two boxes meet.
    pub fn add_from(&self, other: &Self, [a, b]: [&Block; 2]) {
        if let Some(both) = meet(a, b) {
            other.each(&both, |field, at, from| add(self.row(field, at, from.len()), from));
        }
    }
}

/// How far further in each entry lies that a ghost is made from, with its weight.
fn sources_of(rule: Rule, distance: usize, last: Last) -> impl Iterator<Item = (usize, f64)> {
    let (back, [scale, _]) = rule.reflection(distance, last);
    let (first, count) = match rule {
        Rule::Extrapolate(degree) => ((1, f64::from(degree) + 1.0), usize::from(degree) + 1),
        _ => ((back, scale), 1),
    };
    let next = move |&(back, weight): &(usize, f64)| {
        Some((back + 1, weight * (back as f64 - count as f64) / (back + 1) as f64))
    };
    core::iter::successors(Some(first), next).take(count)
}
