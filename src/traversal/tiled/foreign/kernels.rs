//! Running row kernels on strips, and moving cells whose fields are counted at run time.

use super::super::ghosts::on_face;
use super::super::transpose::{is_finite, split, store};
use super::Rows;
use crate::form::local::Foreign;
use crate::program::{Update, updated};
use crate::scalar::{Element, Real, is_finite as is_number};
use crate::traversal::simd::Simd;
use alloc::vec;
use core::mem::MaybeUninit;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use core::sync::atomic::Ordering::Relaxed;
use dsplit_tiles::{Array, Face, Kernel, Line, Pass, Patch, Problem, Strip};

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

/// A number in the first field of a row, and the numbers from each field to the next.
type Place<N> = (*mut N, isize);

/// Takes a row of slopes into a register, by `formula(old, other, slope)`.
///
/// # Safety
///
/// All three must have so many `fields` of this `length`, and `dst` must overlap neither of the others.
#[inline(always)]
unsafe fn absorb<N: Copy>(
    [dst, other, slopes]: [Place<N>; 3],
    [fields, length]: [usize; 2],
    formula: impl Fn(MaybeUninit<N>, N, N) -> N,
) {
    /// Slices as arguments tell the compiler that they do not overlap.
    #[inline(always)]
    fn cells<N: Copy>(
        dst: &mut [MaybeUninit<N>],
        other: &[N],
        slopes: &[N],
        formula: impl Fn(MaybeUninit<N>, N, N) -> N,
    ) {
        for ((dst, &other), &slope) in dst.iter_mut().zip(other).zip(slopes) {
            dst.write(formula(*dst, other, slope));
        }
    }
    Simd::Widest.run(inlined!(move || {
        for field in 0..fields as isize {
            let start = |(first, gap): Place<N>| first.wrapping_offset(field * gap);
            // SAFETY: the caller's promise.
            unsafe {
                cells(
                    from_raw_parts_mut(start(dst).cast(), length),
                    from_raw_parts(start(other), length),
                    from_raw_parts(start(slopes), length),
                    &formula,
                )
            }
        }
    }))
}

impl<N: Real + Element<N, Number = N>, L> Rows<N, L> {
    fn axes(&self) -> &'static [usize] {
        Problem { dimensions: self.ends.len(), ..Problem::default() }.axes()
    }

    /// A place on the three axes as one on the problem's own.
    fn index(&self, place: [isize; 3]) -> [isize; 3] {
        [0, 1, 2].map(|k| self.axes().get(k).map_or(0, |&axis| place[axis]))
    }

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
                self.index([z + j as isize * deep, top + j as isize * tall, k + start as isize]),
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
            let place =
                |view: &dsplit_tiles::View| (at(view, 0), view.field() / size_of::<N>() as isize);
            let (dst, own, slopes) =
                (place(strip.dst()), place(&from.cells), (slopes, piece as isize));
            macro_rules! run {
                ($update:ident, $other:expr, $w:expr, $u:expr) => {
                    // SAFETY: the caller's promise, and the kernel has given its result. A register holds numbers where an update reads it.
                    unsafe {
                        absorb([dst, $other, slopes], [fields, length], inlined!(move |_old: MaybeUninit<N>, _other: N, k: N| updated!($update, _old.assume_init(), _other, k, $w, $u)))
                    }
                };
            }
            match update {
                Some(Update::Set(u)) => run!(Set, own, (), u),
                Some(Update::Add(u)) => run!(Add, own, (), u),
                Some(Update::Start(u)) => run!(Start, place(strip.base()), (), u),
                Some(Update::Blend(w, u)) => run!(Blend, own, w, u),
                Some(Update::Leap(w, u)) => run!(Leap, own, w, u),
                // A limiter must not hide a number that is not finite.
                // SAFETY: likewise.
                None if kernel == Kernel::Limiter => unsafe {
                    absorb(
                        [dst, own, own],
                        [fields, length],
                        inlined!(|new: MaybeUninit<N>, old: N, _| if is_number(old) {
                            new.assume_init()
                        } else {
                            old
                        }),
                    )
                },
                None => {}
            }
            (j, start) =
                if start + length < strip.length() { (j, start + length) } else { (j + 1, 0) };
        }
    }

    unsafe fn split(&self, from: &Line<'_>, to: &Patch<'_>) {
        // SAFETY: the caller's promise.
        unsafe {
            by_fields!(to.size()[0], Cell => split::<N, Cell<N>>(Simd::Widest, from, to), for field in 0..to.size()[0] {
                let ((first, gap), to) = (from.field(field), to.numbers(field, 0).cast::<N>());
                (0..from.count()).for_each(|i| to.add(i).write(first.offset(i as isize * gap).cast::<N>().read()));
            })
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
                for field in 0..from.size()[0] {
                    let (from, (first, gap)) = (from.numbers(field, 0).cast::<N>(), to.field(field));
                    (0..to.count()).for_each(|i| first.offset(i as isize * gap).cast::<N>().write(from.add(i).read()));
                }
                is_finite::<N, N>(Simd::Widest, from)
            })
        }
    }

    unsafe fn ghosts(&self, t: f64, face: &Face<'_>) -> bool {
        let Some((depth, function)) = &self.functions[face.side.0][usize::from(face.side.1)] else {
            return false;
        };
        let [fields, rows, length] = face.layer(0, 0).size();
        let mut numbers = vec![N::zero(); (depth + 1) * fields];
        let (ghost, inside) = numbers.split_at_mut(fields);
        for at @ [plane, row, k] in (0..face.planes())
            .flat_map(|z| (0..rows).flat_map(move |j| (0..length).map(move |k| [z, j, k])))
        {
            let number = |back, field| {
                face.layer(plane, back).numbers(field, row).cast::<N>().wrapping_add(k)
            };
            for (place, value) in inside.iter_mut().enumerate() {
                // SAFETY: the caller's promise, and all layers have the same size.
                *value = unsafe { number(face.distance + place / fields, place % fields).read() };
            }
            if self.failed.load(Relaxed)
                || !function(
                    t,
                    self.index(on_face(face, self.axes(), face.position(at))),
                    inside,
                    ghost,
                )
            {
                self.failed.store(true, Relaxed);
            }
            // SAFETY: likewise.
            ghost
                .iter()
                .enumerate()
                .for_each(|(field, &value)| unsafe { number(0, field).write(value) });
        }
        true
    }
}
