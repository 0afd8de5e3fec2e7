//! What a row kernel reads, and what it writes.

#![allow(unsafe_code)]

use crate::form::local::window::confine;
use crate::form::local::{Extent, Position, spread};
use crate::program::Update;
use crate::scalar::Real;
use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use dsplit_tiles::View;

/// The fields and the reach of all that a kernel reads, and the fields that it gives.
#[derive(Clone, Copy)]
pub struct Shape {
    pub cells: Extent,
    pub coefficients: usize,
    pub passed: Extent,
    pub results: usize,
}

/// What a kernel has read of the things that change within a merged flow.
#[derive(Default)]
pub struct Reads {
    pub own: Cell<bool>,
    pub moment: Cell<bool>,
}

/// A run of cells along the last axis of a simulation with `D` axes, and what is known around it.
///
/// Each slice has one number `W` for each of the cells, so a loop over `0..row.len()` vectorises. `S` is the value of
/// the stage. A field or an offset that the kernel has not declared panics.
pub struct Row<'a, W, const D: usize, S = ()> {
    pub(crate) views: dsplit_tiles::Row,
    pub(crate) length: usize,
    pub(crate) shape: &'a Shape,
    pub(crate) time: f64,
    pub(crate) stage: &'a S,
    pub(crate) reduced: &'a [W],
    pub(crate) reads: &'a Reads,
    /// A kernel of another language is given so many rows at once, each this much further along the first two axes.
    #[cfg_attr(not(feature = "foreign"), expect(dead_code, reason = "any other is given one"))]
    pub(crate) batch: (usize, [isize; 2]),
    #[cfg_attr(not(feature = "foreign"), expect(dead_code, reason = "no other does its update"))]
    pub(crate) fused: Option<&'a Fused<W>>,
}

/// A stage's update, for a kernel of another language to do: `result = (old - base) * keep + base + gain * slope`.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "only `dsplit-dynamic` sees it")]
#[cfg_attr(not(feature = "foreign"), expect(dead_code, reason = "only another language reads it"))]
pub struct Fused<W> {
    pub old: View,
    pub base: View,
    pub keep: W,
    pub gain: W,
}

impl<W: Real> Fused<W> {
    /// The most cells that a row may have.
    pub(super) const LONGEST: usize = 4096;

    /// That of an update of `dst`, which reads one `other` register.
    pub fn new(update: Update<W>, [dst, other]: [View; 2]) -> Self {
        // Another language's numbers are `f32` or `f64`.
        static ZEROS: [u64; Fused::<f64>::LONGEST] = [0; _];
        let zeros = View::of_row(ZEROS.as_ptr().cast_mut().cast(), 0);
        let ([old, base], keep) = match update {
            Update::Set(_) => ([zeros; 2], W::zero()),
            Update::Add(_) => ([dst; 2], W::zero()),
            Update::Start(_) => ([other; 2], W::zero()),
            Update::Blend(keep, _) => ([dst, zeros], keep),
            Update::Leap(keep, _) => ([dst, other], keep),
        };
        Self { old, base, keep, gain: update.gain() }
    }

    /// The update that only stores the slope.
    #[cfg(feature = "foreign")]
    pub fn plain(dst: View) -> Self {
        Self::new(Update::Set(W::one()), [dst; 2])
    }
}

impl<'a, W, const D: usize, S> Row<'a, W, D, S> {
    #[inline(always)]
    fn slice(
        &self,
        view: &View,
        Extent { fields, reach }: Extent,
        field: usize,
        offset: [isize; D],
    ) -> &'a [W] {
        assert!(field < fields, "a row kernel has read field {field} of {fields}");
        confine(offset, reach);
        // SAFETY: a row is made only of views that hold what its shape says, and nothing writes those while it lives.
        unsafe { from_raw_parts(view.number(spread(offset, 0), field), self.length) }
    }

    /// How many cells it has.
    #[inline(always)]
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.length
    }

    /// One field of the cells at an offset, which may be as far as the reaches of this pass and those before it add up to.
    ///
    /// In a kick or a drift, these are the fields of the other set, counted from 0.
    #[inline(always)]
    pub fn cells(&self, field: usize, offset: [isize; D]) -> &'a [W] {
        self.slice(&self.views.cells, self.shape.cells, field, offset)
    }

    /// One of the coefficients at an offset, which may be as far as for [`cells`](Self::cells).
    #[inline(always)]
    pub fn coefficients(&self, field: usize, offset: [isize; D]) -> &'a [W] {
        self.slice(
            &self.views.coefficients,
            Extent { fields: self.shape.coefficients, ..self.shape.cells },
            field,
            offset,
        )
    }

    /// One field of the pass before, or of an operation's solution, at an offset within this kernel's own reach.
    #[inline(always)]
    pub fn passed(&self, field: usize, offset: [isize; D]) -> &'a [W] {
        self.reads.own.set(true);
        self.slice(&self.views.passed, self.shape.passed, field, offset)
    }

    /// One of the fields that a kick or a drift steps, which any extra ones follow. In another region, one of the extra fields.
    #[inline(always)]
    pub fn own(&self, field: usize) -> &'a [W] {
        self.passed(field, [0; D])
    }

    /// The place of the first cell. A pass also runs on the cells beyond an edge that later passes read.
    #[inline(always)]
    pub fn index(&self) -> [isize; D] {
        Position::from_axes(self.views.index)
    }

    /// The time of the stage.
    #[inline(always)]
    pub fn time(&self) -> f64 {
        self.reads.moment.set(true);
        self.time
    }

    /// What [`each_stage`](crate::rhs::Draft::each_stage) gave for that time.
    #[inline(always)]
    pub fn stage(&self) -> &'a S {
        self.reads.moment.set(true);
        self.stage
    }

    /// The [`reductions`](super::RowDraft::reductions) of the stage's value. Only the passes and the derivative have them.
    #[inline(always)]
    pub fn reduced(&self) -> &'a [W] {
        self.reduced
    }

    /// For `dsplit-dynamic`: how many rows it is to do, and the step in their index. Each view has the next one a row further.
    #[doc(hidden)]
    #[cfg(feature = "foreign")]
    #[inline(always)]
    pub fn batch(&self) -> (usize, [isize; 2]) {
        self.batch
    }

    /// For `dsplit-dynamic`: the update that the kernel is to do, if any.
    #[doc(hidden)]
    #[cfg(feature = "foreign")]
    #[inline(always)]
    pub fn fused(&self) -> Option<&'a Fused<W>> {
        self.fused
    }

    /// For `dsplit-dynamic`: the cells, the coefficients and the pass before, each with its fields and its reach. The last has none unless it is `wanted`.
    #[doc(hidden)]
    #[cfg(feature = "foreign")]
    #[inline(always)]
    pub fn views(&self, wanted: bool) -> [(View, Extent); 3] {
        let (Self { views, shape, .. }, coefficients) =
            (self, Extent { fields: self.shape.coefficients, ..self.shape.cells });
        self.reads.own.set(self.reads.own.get() | wanted);
        [
            (views.cells, shape.cells),
            (views.coefficients, coefficients),
            (views.passed, if wanted { shape.passed } else { Extent::default() }),
        ]
    }
}

/// What a row kernel gives: a slice for each field, as long as its [`Row`]. All start as zeros.
pub struct Results<'a, W> {
    pub(crate) view: View,
    pub(crate) fields: usize,
    pub(crate) length: usize,
    pub(crate) borrow: PhantomData<&'a mut [W]>,
}

impl<W> Results<'_, W> {
    /// One of the fields.
    #[inline(always)]
    pub fn field(&mut self, field: usize) -> &mut [W] {
        let [numbers] = self.fields([field]);
        numbers
    }

    /// Several of the fields at once. It panics if one is named twice.
    #[inline(always)]
    pub fn fields<const N: usize>(&mut self, fields: [usize; N]) -> [&mut [W]; N] {
        let mut all = [const { MaybeUninit::<&mut [W]>::uninit() }; N];
        for (k, &field) in fields.iter().enumerate() {
            assert!(
                field < self.fields,
                "a row kernel has written field {field} of {}",
                self.fields
            );
            assert!(
                fields[..k].iter().all(|&other| other != field),
                "a row kernel has asked for field {field} twice"
            );
            // SAFETY: results are made only of a view that has these fields to itself, and each is lent once.
            all[k]
                .write(unsafe { from_raw_parts_mut(self.view.number([0; 3], field), self.length) });
        }
        // SAFETY: each of them has just been written.
        unsafe { all.as_ptr().cast::<[&mut [W]; N]>().read() }
    }

    /// For `dsplit-dynamic`: where they are.
    #[doc(hidden)]
    #[cfg(feature = "foreign")]
    #[inline(always)]
    pub fn view(&mut self) -> (View, usize) {
        (self.view, self.fields)
    }
}
