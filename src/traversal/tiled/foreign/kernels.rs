//! Running row kernels on strips, and moving cells whose fields are counted at run time.

use super::super::transpose::{absorb, is_finite, split, store, transfer};
use super::Rows;
use crate::form::local::Foreign;
use crate::program::Update;
use crate::scalar::{Element, Real, is_finite as is_number};
use crate::traversal::simd::Simd;
use core::mem::MaybeUninit;
use core::sync::atomic::Ordering::Relaxed;
use dsplit_tiles::{Array, Kernel, Line, Pass, Patch, Problem, Strip, axes};

/// The most fields in a result, and the farthest that a kernel reads.
pub const FIELDS: usize = 128;
pub const FARTHEST: usize = 32;
/// Numbers of a derivative that wait for their update, in the level 1 cache.
const SLOPES: usize = 16 * FIELDS;

/// Some fields around a row. Offsets are in numbers.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct View<N> {
    /// The first field of the row's first cell.
    pub first: *const N,
    pub field: isize,
    /// To the next row of a plane, in three dimensions.
    pub row: isize,
    /// To each plane that can be read, from `-low` to `high`. A tile keeps its planes in a ring, so these are not evenly spaced.
    pub plane: *const isize,
    pub fields: i32,
    pub low: i32,
    pub high: i32,
}

/// What a kernel is given.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Row<N> {
    pub length: isize,
    /// That of its first cell, along the problem's own axes.
    pub index: [isize; 3],
    pub t: f64,
    pub cells: View<N>,
    pub coefficients: View<N>,
    pub passed: View<N>,
    pub result: *mut N,
    pub result_field: isize,
    pub results: i32,
    pub axes: i32,
}

type Planes = [MaybeUninit<isize>; 2 * FARTHEST + 1];

/// Each `$fields` up to 8 has a loop of its own over cells `$cell`.
macro_rules! by_fields {
    ($fields:expr, $cell:ident => $body:expr, $otherwise:expr) => { by_fields!(@ $fields, $cell => $body, $otherwise; 1 2 3 4 5 6 7 8) };
    (@ $fields:expr, $cell:ident => $body:expr, $otherwise:expr; $($count:literal)*) => {
        match $fields {
            $($count => {
                type $cell<N> = [N; $count];
                $body
            })*
            _ => $otherwise,
        }
    };
}

/// A place on the three axes as one on those of a problem with so many.
pub(super) fn index(dimensions: usize, place: [isize; 3]) -> [isize; 3] {
    [0, 1, 2].map(|k| axes(dimensions).get(k).map_or(0, |&axis| place[axis]))
}

impl<N: Real + Element<N, Number = N>, L> Rows<N, L> {
    fn view(
        &self,
        view: &dsplit_tiles::View,
        fields: usize,
        [low, high]: [usize; 2],
        planes: &mut Planes,
    ) -> View<N> {
        let number = size_of::<N>() as isize;
        let offset = |by| {
            (view.address(0, by).addr().wrapping_sub(view.address(0, [0; 3]).addr()) as isize)
                / number
        };
        let deep = usize::from(self.ends.len() > 1 && fields > 0);
        let planes_read = &mut planes[FARTHEST - deep * low..=FARTHEST + deep * high];
        for (plane, z) in planes_read.iter_mut().zip(-((deep * low) as isize)..) {
            plane.write(offset([z, 0, 0]));
        }
        let (first, plane) =
            (view.number::<N>([0; 3], 0), planes.as_ptr().wrapping_add(FARTHEST).cast());
        View {
            first,
            field: view.field() / number,
            row: offset([0, 1, 0]),
            plane,
            fields: fields as i32,
            low: low as i32,
            high: high as i32,
        }
    }
}

impl<N: Real + Element<N, Number = N>, L> Foreign<f64, N> for Rows<N, L> {
    fn describe(&self, problem: &mut Problem) {
        let (own, geometry) = (&self.description, self.description.geometry);
        (problem.dimensions, problem.fields, problem.padding, problem.upright) =
            (self.ends.len(), geometry.fields, geometry.padding, true);
        problem.in_rings = true;
        problem.passes.clear();
        problem
            .passes
            .extend(own.passes.iter().map(|pass| Pass { fields: pass.fields, reach: pass.reach }));
        (problem.limiter, problem.waves) =
            (own.limiter.as_ref().map(|limiter| limiter.reach), own.wave_speed.is_some());
        problem.coefficients =
            own.coefficients.as_ref().map(|arrays| arrays.fields() * size_of::<N>());
    }

    fn coefficients(&self) -> Option<Array<'_>> {
        self.description.coefficients.as_ref().map(|arrays| arrays.array())
    }

    fn failure(&self) -> Option<bool> {
        let stored = self.stored.swap(false, Relaxed);
        self.failed.swap(false, Relaxed).then_some(stored)
    }

    unsafe fn run(&self, kernel: Kernel, t: f64, update: Option<Update<N>>, strip: &Strip<'_>) {
        let (own, fields) = (&self.description, self.description.geometry.fields);
        let passes = match kernel {
            Kernel::Pass(pass) => &own.passes[..=pass],
            Kernel::Derivative => &own.passes[..],
            Kernel::Limiter => own.limiter.as_slice(),
            _ => own.wave_speed.as_slice(),
        };
        let Some((last, before)) = passes.split_last() else { return };
        let reach = [0, 1].map(|side| passes.iter().map(|pass| pass.reach[side]).sum());
        let (from, [a, b, c]) = (strip.row(), &mut [[MaybeUninit::uninit(); 2 * FARTHEST + 1]; 3]);
        let mut row = Row {
            length: 0,
            index: [0; 3],
            t,
            cells: self.view(&from.cells, fields, reach, a),
            coefficients: self.view(
                &from.coefficients,
                own.coefficients.as_ref().map_or(0, |arrays| arrays.fields()),
                reach,
                b,
            ),
            passed: self.view(
                &from.passed,
                before.last().map_or(0, |pass| pass.fields),
                last.reach,
                c,
            ),
            result: core::ptr::null_mut(),
            result_field: strip.dst().field() / size_of::<N>() as isize,
            results: last.fields as i32,
            axes: self.ends.len() as i32,
        };
        #[repr(align(64))]
        struct Slopes<N>([MaybeUninit<N>; SLOPES]);
        let mut slopes = Slopes([MaybeUninit::<N>::uninit(); SLOPES]);
        let (slopes, piece) = (
            slopes.0.as_mut_ptr().cast::<N>(),
            if update.is_some() { SLOPES / fields / 16 * 16 } else { usize::MAX },
        );
        let (firsts, (rows, stride), [deep, tall]) = (
            [row.cells.first, row.coefficients.first, row.passed.first],
            strip.rows(),
            strip.direction(),
        );
        let (mut j, mut start) = (0, 0);
        while j < rows {
            let (along, length) =
                (j * stride / size_of::<N>() + start, piece.min(strip.length() - start));
            let at =
                |view: &dsplit_tiles::View, field| view.number::<N>([0, 0, along as isize], field);
            let [z, top, k] = from.index;
            (row.length, row.index) = (
                length as isize,
                index(
                    self.ends.len(),
                    [z + j as isize * deep, top + j as isize * tall, k + start as isize],
                ),
            );
            [row.cells.first, row.coefficients.first, row.passed.first] =
                firsts.map(|first| first.wrapping_add(along));
            (row.result, row.result_field) = if update.is_some() {
                (slopes, piece as isize)
            } else {
                (at(strip.dst(), 0), row.result_field)
            };
            // After a failure nothing more is stored, so the results only have to be numbers.
            if self.failed.load(Relaxed) || !(last.run)(&row) {
                self.failed.store(true, Relaxed);
                // SAFETY: the result has room for these.
                (0..last.fields as isize).for_each(|field| unsafe {
                    row.result.offset(field * row.result_field).write_bytes(0, length)
                });
            }
            let other =
                if let Some(Update::Start(_)) = update { strip.base() } else { &from.cells };
            // SAFETY: the caller's promise, and the kernel has given its result. A register holds numbers where an update reads it.
            Simd::Widest.run(inlined!(|| unsafe {
                for field in 0..fields {
                    let (to, other) = (at(strip.dst(), field), at(other, field));
                    if let Some(update) = update {
                        absorb(update, [to, other, slopes.add(field * piece)], length);
                    } else if kernel == Kernel::Limiter {
                        // A limiter must not hide a number that is not finite.
                        for i in 0..length {
                            let (new, old) = (to.add(i).read(), other.add(i).read());
                            to.add(i).write(if is_number(old) { new } else { old });
                        }
                    }
                }
            }));
            (j, start) =
                if start + length < strip.length() { (j, start + length) } else { (j + 1, 0) };
        }
    }

    unsafe fn split(&self, from: &Line<'_>, to: &Patch<'_>) {
        // SAFETY: the caller's promise.
        unsafe {
            by_fields!(to.size()[0], Cell => split::<N, Cell<N>>(Simd::Widest, from, to), transfer::<N>(from, to, false))
        }
    }

    unsafe fn store(&self, from: &Patch<'_>, to: &Line<'_>) -> bool {
        if self.failed.load(Relaxed) {
            return true;
        }
        // A write would send the flag's cache line from thread to thread.
        if !self.stored.load(Relaxed) {
            self.stored.store(true, Relaxed);
        }
        // SAFETY: the caller's promise.
        unsafe {
            by_fields!(from.size()[0], Cell => store::<N, Cell<N>>(Simd::Widest, from, to), {
                transfer::<N>(to, from, true);
                is_finite::<N, N>(Simd::Widest, from)
            })
        }
    }
}
