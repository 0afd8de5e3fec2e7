//! Running row kernels on a strip, with the updates that a typed kernel has fused in its loop.

#![allow(unsafe_code)]

use super::super::transpose::absorb;
use super::kernels::{FIELDS, RowKernel, RowList, of_set};
use super::row::{Fused, Reads, Results, Row};
use crate::form::local::points::Points;
use crate::form::local::{Flow, Job, Moment};
use crate::program::Update;
use crate::scalar::{Real, is_finite};
use crate::simd::Simd;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;
use dsplit_tiles::{Kernel, Strip, View};

/// Numbers of a result that wait for their update, where that leaves rows of some length. They fit the level 1 cache.
const SLOPES: usize = 2048;

#[repr(align(64))]
struct Room<W>([MaybeUninit<W>; FIELDS]);

/// Some cells of one row of a strip, and the kernel that runs on them.
struct Piece<'a, 'k, W, const D: usize, S> {
    kernel: &'a RowKernel<'k, W, D, S>,
    stages: &'a [S],
    reduced: &'a [W],
    /// The walls of the first fields of the kernel's result.
    walls: &'a [[isize; 3]],
    /// Whether results start as zeros. A kernel in another language sets them all.
    clears: bool,
    simd: Simd,
    views: dsplit_tiles::Row,
    length: usize,
    /// As that of a [`Row`].
    batch: (usize, [isize; 2]),
    fused: Option<&'a Fused<W>>,
}

impl<W: Real, const D: usize, S> Piece<'_, '_, W, D, S> {
    /// Runs the kernel, with `passed` as what it is passed.
    ///
    /// # Safety
    ///
    /// The views must hold what its shape says, and `results` must overlap none of them.
    #[inline(always)]
    unsafe fn call(&self, moment: Moment<f64>, [passed, results]: [View; 2], reads: &Reads) {
        let (&Self { kernel, length, reduced, .. }, stage) = (self, &self.stages[moment.number]);
        for field in 0..if self.clears { kernel.shape.results } else { 0 } {
            // SAFETY: the results have these fields and cells.
            (0..length).for_each(inlined!(|i| unsafe {
                results.number::<W>([0; 3], field).add(i).write(W::zero())
            }));
        }
        let row = Row {
            views: dsplit_tiles::Row { passed, ..self.views },
            length,
            shape: &kernel.shape,
            time: moment.t,
            stage,
            reduced,
            reads,
            batch: self.batch,
            fused: self.fused,
        };
        (kernel.run)(
            self.simd,
            &row,
            &mut Results {
                view: results,
                fields: kernel.shape.results,
                length,
                borrow: PhantomData,
            },
        );
    }

    /// The cells of a field that lie on a wall.
    #[inline(always)]
    fn on_wall(&self, field: usize) -> Range<usize> {
        let ([z, j, k], length) = (self.views.index, self.length as isize);
        match self.walls.get(field) {
            Some(&[plane, row, _]) if plane == z || row == j => 0..self.length,
            Some(&[.., cell]) if (k..k + length).contains(&cell) => {
                (cell - k) as usize..(cell - k) as usize + 1
            }
            _ => 0..0,
        }
    }

    /// As [`call`](Self::call), for a kernel that gives slopes. Those on a wall are 0.
    ///
    /// # Safety
    ///
    /// As for `call`.
    #[inline(always)]
    unsafe fn slopes(&self, moment: Moment<f64>, views @ [_, slopes]: [View; 2], reads: &Reads) {
        // SAFETY: the views have the kernel's fields for the whole piece, as this function requires, and a wall's cells are among the piece's.
        unsafe {
            self.call(moment, views, reads);
            for field in 0..self.walls.len() {
                self.on_wall(field)
                    .for_each(|i| slopes.number::<W>([0; 3], field).add(i).write(W::zero()));
            }
        }
    }

    /// Takes a flow as a typed kernel's does, on so many `own` fields in `dst` and the rest in `base`. It evaluates again only where that can differ.
    ///
    /// # Safety
    ///
    /// Those must be the fields that the kernel steps, and `slopes` and `middle` must each have room for as many.
    #[inline(always)]
    unsafe fn flow(&self, flow: &Flow<f64, W>, own: usize, [dst, base, slopes, middle]: [View; 4]) {
        let (fields, reads, mut is_known) = (self.kernel.shape.results, &Reads::default(), false);
        let row = |view: &View, field| view.number::<W>([0; 3], field);
        let stepped = |field: usize| {
            field.checked_sub(own).map_or(row(&dst, field), |extra| row(&base, extra))
        };
        // SAFETY: all four views have room for the stepped fields, as this function requires, and the kernel writes only the slopes.
        unsafe {
            for (moment, gain) in [Some(flow.first), flow.second].into_iter().flatten() {
                if !is_known || reads.own.get() || reads.moment.get() {
                    (0..fields).filter(|_| fields > own).for_each(|field| {
                        row(&middle, field).copy_from(stepped(field), self.length)
                    });
                    self.slopes(moment, [if fields > own { middle } else { dst }, slopes], reads);
                }
                if reads.own.get() {
                    for field in 0..fields {
                        absorb(
                            Update::Start(gain * flow.middle),
                            [row(&middle, field), stepped(field), row(&slopes, field)],
                            self.length,
                        );
                    }
                    self.slopes(moment, [middle, slopes], reads);
                }
                for field in 0..fields {
                    absorb(
                        Update::Add(gain),
                        [stepped(field), stepped(field), row(&slopes, field)],
                        self.length,
                    );
                }
                is_known = true;
            }
        }
    }
}

/// Does a job. `clears` says whether results start as zeros.
///
/// # Safety
///
/// The strip must be one for that job, and the processor must have these instructions.
pub unsafe fn run<W: Real, const D: usize, S>(
    (list, points, clears): (&RowList<'_, W, D, S>, &Points<W, S>, bool),
    job: &Job<f64, W>,
    strip: &Strip<'_>,
    simd: Simd,
) {
    let role = match *job {
        Job::Kernel(kernel, ..) => kernel,
        Job::Flow(flow) => of_set(flow.set, flow.layer),
    };
    let kernel = list.get(role).expect("the plan runs only the kernels that there are");
    let (fields, size, other) = (kernel.shape.results, size_of::<W>(), kernel.shape.cells.fields);
    let (own, waits) = match job {
        Job::Flow(Flow { set, .. }) => {
            ([0..list.widths[0] - other, other..list.widths[0]][*set].clone(), true)
        }
        Job::Kernel(.., update) => (0..list.widths[0], update.is_some()),
    };
    let walls = points.walls.get(own.clone()).unwrap_or_default();
    // The slopes on a wall have to be cleared before their update.
    let fuses = cfg!(feature = "foreign") && list.updates && walls.is_empty();
    let most = match waits {
        true if fuses => Fused::<W>::LONGEST,
        true => (SLOPES / fields / 16 * 16).max(16).min(FIELDS / fields),
        false => usize::MAX,
    };
    let mut rooms = [const { Room([MaybeUninit::<W>::uninit(); FIELDS]) }; 2];
    // Fields that lay a whole page apart would compete for the cache.
    let apart = most.saturating_add(16).min(FIELDS / fields);
    let pitch = strip.length().next_multiple_of(8).max(8);
    let [slopes, middle] = rooms.each_mut().map(|room| {
        View::of_box(
            room.0.as_mut_ptr().cast(),
            [apart, 0, pitch].map(|numbers| (numbers * size) as isize),
        )
    });
    let reduced =
        if matches!(role, Kernel::Pass(_) | Kernel::Derivative) { &list.reduced[..] } else { &[] };
    let (stages, reads) = (&points.stages[..], &Reads::default());
    // Describing a short row to another language takes as long as its kernel, so that is done once for several.
    let is_plain = matches!(role, Kernel::Pass(_) | Kernel::Derivative) && walls.is_empty();
    let together = if is_plain && !clears { (most / pitch).max(1) } else { 1 };
    // SAFETY: each piece is a part of the strip, which has the job's fields and reach. A room holds `most` cells of each field, and several rows only if they are whole.
    simd.run(inlined!(|| unsafe {
        let (mut j, mut start) = (0, 0);
        while j < strip.rows().0 {
            let (views, length) = (strip.row_at(j, start, size), most.min(strip.length() - start));
            let (dst, base) = (
                strip.dst().moved(j as isize, (start * size) as isize),
                strip.base().moved(j as isize, (start * size) as isize),
            );
            let rows = together.min(strip.rows().0 - j);
            let (piece, row) = (
                Piece {
                    kernel,
                    stages,
                    reduced,
                    walls,
                    clears,
                    simd,
                    views,
                    length,
                    batch: (rows, strip.direction()),
                    fused: None,
                },
                |view: &View, field| view.number::<W>([0; 3], field),
            );
            let other = |update| if let Update::Start(_) = update { base } else { views.cells };
            match *job {
                Job::Flow(ref flow) => piece.flow(flow, own.len(), [dst, base, slopes, middle]),
                Job::Kernel(_, moment, Some(update)) if fuses => {
                    let fused = Some(&Fused::new(update, [dst, other(update)]));
                    Piece { fused, ..piece }.call(moment, [views.passed, dst], reads)
                }
                Job::Kernel(_, moment, Some(update)) => {
                    piece.slopes(moment, [views.passed, slopes], reads);
                    let other = other(update);
                    // Short rows would otherwise spend a share of their time on choosing the formula.
                    macro_rules! each {
                        ($($update:ident($($weight:ident),*)),*) => {
                            match update {$(
                                Update::$update($($weight),*) => for field in 0..fields {
                                    for j in 0..rows as isize {
                                        let row = |view: &View| row(&view.moved(j, 0), field);
                                        absorb(Update::$update($($weight),*), [row(&dst), row(&other), row(&slopes)], length);
                                    }
                                },
                            )*}
                        };
                    }
                    each!(Set(u), Add(u), Start(u), Blend(w, u), Leap(w, u));
                }
                Job::Kernel(Kernel::Region, moment, _) => {
                    piece.slopes(moment, [views.passed, dst], reads)
                }
                Job::Kernel(_, moment, _) => piece.call(moment, [views.passed, dst], reads),
            }
            // A limiter must not hide a number that is not finite, and nothing moves a wall.
            for field in
                0..if matches!(role, Kernel::Limiter | Kernel::Correction) { fields } else { 0 }
            {
                let (new, old) = (row(&dst, field), row(&views.cells, field));
                for i in 0..length {
                    let (limited, was) = (new.add(i).read(), old.add(i).read());
                    new.add(i).write(if is_finite(was) { limited } else { was });
                }
                piece.on_wall(field).for_each(|i| new.add(i).write(old.add(i).read()));
            }
            (j, start) =
                if start + length < strip.length() { (j, start + length) } else { (j + rows, 0) };
        }
    }));
}
