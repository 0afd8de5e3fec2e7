//! A simulation whose kernels take rows, as the traversal sees it.

#![allow(unsafe_code)]

use super::row::{Results, Row, Shape};
use crate::error::ErrorKind;
use crate::form::local::equations::Equations;
use crate::form::local::operation::Solver;
use crate::form::local::reductions::Reduction;
use crate::form::local::{Domain, Extent, Inventory, Job, Kernels, Moment, Outline};
use crate::inlining::late;
use crate::program::{Flag, Off, Switch};
use crate::scalar::Real;
use crate::simd::Simd;
use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;
use dsplit_tiles::{Array, Kernel, Problem, Set, Strip};

/// The most fields that a kernel gives.
pub const FIELDS: usize = 4096;

/// What a user's row kernel is.
pub trait OnRow<W, const D: usize, S>:
    Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync
{
}

impl<W, const D: usize, S, K: Fn(&Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync>
    OnRow<W, D, S> for K
{
}

type Boxed<'a, W, const D: usize, S> =
    Box<dyn Fn(Simd, &Row<'_, W, D, S>, &mut Results<'_, W>) + Send + Sync + 'a>;
pub type Solve<'a, W> = Solver<Box<dyn FnMut(f64, &mut [W], &mut [W]) + Send + 'a>, W, W>;

pub struct RowKernel<'a, W, const D: usize, S> {
    role: Kernel,
    pub shape: Shape,
    pub run: Boxed<'a, W, D, S>,
}

/// All the kernels of a simulation, with the numbers of its reductions and its operation.
pub struct RowList<'a, W, const D: usize, S> {
    kernels: Vec<RowKernel<'a, W, D, S>>,
    pub kinds: Vec<Reduction>,
    pub reduced: Vec<W>,
    pub solve: Option<Solve<'a, W>>,
    /// The fields of a cell, and its coefficients.
    pub widths: [usize; 2],
    /// Whether the derivative does the stage's update itself.
    pub updates: bool,
    #[cfg(feature = "foreign")]
    pub lent: Option<super::foreign::Lent<W>>,
}

/// A list of row kernels, with three switches: whether a kernel changes a stage, whether one gives a wave speed, and whether they are kicks and drifts.
pub struct RowKernels<'a, W, const D: usize, S, Limited = Off, Waves = Off, Kicks = Off> {
    pub(super) list: RowList<'a, W, D, S>,
    pub(super) switches: PhantomData<(Limited, Waves, Kicks)>,
}

/// The one caller of a user's kernel, so that it is inlined in the code for each set of instructions.
#[inline(always)]
fn invoke<W, const D: usize, S, K: OnRow<W, D, S>>(
    kernel: &K,
    row: &Row<'_, W, D, S>,
    results: &mut Results<'_, W>,
) {
    kernel(row, results);
}

impl<'a, W, const D: usize, S> RowList<'a, W, D, S> {
    pub fn new(fields: usize) -> Self {
        Self {
            kernels: Vec::new(),
            kinds: Vec::new(),
            reduced: Vec::new(),
            solve: None,
            widths: [fields, 0],
            updates: false,
            #[cfg(feature = "foreign")]
            lent: None,
        }
    }

    /// Gives a role to a kernel that reads so many fields of cells so far, and those `passed`. It replaces any that had the role.
    pub fn put<K: OnRow<W, D, S> + 'a>(
        &mut self,
        role: Kernel,
        [cells, passed]: [Extent; 2],
        results: usize,
        kernel: K,
    ) {
        let run = move |simd: Simd, row: &Row<'_, W, D, S>, results: &mut Results<'_, W>| {
            simd.run(inlined!(|| late::<fn(&K, &Row<'_, W, D, S>, &mut Results<'_, W>)>(invoke)(
                &kernel, row, results
            )))
        };
        let shape = Shape { cells, coefficients: self.widths[1], passed, results };
        self.kernels.retain(|old| old.role != role);
        self.kernels.push(RowKernel { role, shape, run: Box::new(run) });
    }

    /// Gives a role to a kernel that reads whole cells and nothing else.
    pub fn put_plain(
        &mut self,
        role: Kernel,
        reach: [usize; 2],
        results: usize,
        kernel: impl OnRow<W, D, S> + 'a,
    ) {
        self.put(
            role,
            [Extent { fields: self.widths[0], reach }, Extent::default()],
            results,
            kernel,
        );
    }

    /// Adds a pass, or else the `last`, which is the derivative.
    pub fn put_pass(
        &mut self,
        last: bool,
        Extent { fields, reach }: Extent,
        kernel: impl OnRow<W, D, S> + 'a,
    ) {
        let (count, before) = (self.passes().count(), self.passes().last());
        let [low, high] = before.map_or([0; 2], |before| before.cells.reach);
        let cells = Extent {
            fields: self.widths[0],
            reach: [low.saturating_add(reach[0]), high.saturating_add(reach[1])],
        };
        let passed = Extent { fields: before.map_or(0, |before| before.results), reach };
        self.put(
            if last { Kernel::Derivative } else { Kernel::Pass(count) },
            [cells, passed],
            fields,
            kernel,
        );
    }

    /// Gives a role to the kernel of a set, which steps so many `own` fields and `extras`.
    pub fn put_flow(
        &mut self,
        role: Kernel,
        reach: [usize; 2],
        [own, extras]: [usize; 2],
        kernel: impl OnRow<W, D, S> + 'a,
    ) {
        let (other, fields) = (
            Extent { fields: self.widths[0].saturating_sub(own), reach },
            own.saturating_add(extras),
        );
        self.put(role, [other, Extent { fields, reach: [0; 2] }], fields, kernel);
    }

    pub fn set_coefficients(&mut self, count: usize) {
        self.widths[1] = count;
        self.kernels.iter_mut().for_each(|kernel| kernel.shape.coefficients = count);
    }

    fn passes(&self) -> impl Iterator<Item = Shape> {
        self.kernels
            .iter()
            .filter(|kernel| matches!(kernel.role, Kernel::Pass(_) | Kernel::Derivative))
            .map(|kernel| kernel.shape)
    }

    pub fn get(&self, role: Kernel) -> Option<&RowKernel<'a, W, D, S>> {
        self.kernels.iter().find(|kernel| kernel.role == role)
    }

    /// The fields that a kernel gives and its reach, if there is such a kernel.
    pub fn extent(&self, role: Kernel) -> Option<Extent> {
        self.get(role).map(|kernel| Extent { fields: kernel.shape.results, ..kernel.shape.cells })
    }
}

/// The role of a set's own kernel, or of that in the region.
pub fn of_set(set: usize, layer: bool) -> Kernel {
    if layer { Kernel::Layer { set, after: false } } else { Kernel::Flow { set, merged: false } }
}

/// A simulation of row kernels.
pub type Rows<'a, W, const D: usize, I, S, L = Off, V = Off, K = Off> =
    Equations<'a, W, W, D, W, I, S, (), RowKernels<'a, W, D, S, L, V, K>>;

// SAFETY: a row refuses the fields and the offsets that are not in its shape, and `describe` gives the engine the same shapes.
unsafe impl<W: Real, const D: usize, I, S, L: Switch, V, K: Flag> Kernels
    for Rows<'_, W, D, I, S, L, V, K>
{
    type Coefficient = W;
    type Limited = L;
    const OUTLINE: Outline = Outline {
        limiter: if L::ON { Some([0; 2]) } else { None },
        waves: true,
        watchful: true,
        rows: true,
        kicks: K::ON,
        staggered: true,
        ..Outline::BARE
    };

    fn check_kernels(&self) -> Result<(), ErrorKind> {
        let fits = |RowKernel { role, shape, .. }: &RowKernel<'_, W, D, S>| {
            let suits = !K::ON
                || matches!(
                    role,
                    Kernel::Flow { .. } | Kernel::Layer { .. } | Kernel::WaveSpeed | Kernel::Totals
                );
            let counts = [
                shape.results,
                shape.cells.fields,
                shape.passed.fields.max(1),
                shape.coefficients.max(1),
            ];
            suits
                && counts.iter().all(|count| (1..=FIELDS).contains(count))
                && shape.cells.reach.iter().all(|&side| side < Problem::FARTHEST)
        };
        let solved = self
            .added
            .list
            .get(Kernel::Correction)
            .is_none_or(|kernel| kernel.shape.passed.fields > 0);
        (solved && self.added.list.kernels.iter().all(fits))
            .then_some(())
            .ok_or(ErrorKind::InvalidKernel)
    }

    fn describe(&self, problem: &mut Problem) {
        let list = &self.added.list;
        let passed = |role| {
            list.get(role)
                .map(|kernel| Extent { fields: kernel.shape.passed.fields, ..kernel.shape.cells })
        };
        problem.passes.clear();
        problem
            .passes
            .extend(list.passes().map(|pass| Extent { fields: pass.results, ..pass.passed }));
        (problem.limiter, problem.waves) = (
            list.extent(Kernel::Limiter).map(|limiter| limiter.reach),
            list.get(Kernel::WaveSpeed).is_some(),
        );
        (problem.totals, problem.reductions, problem.region) =
            (self.inventory().totals, list.kinds.len(), passed(Kernel::Region));
        problem.operation =
            list.extent(Kernel::Source).zip(passed(Kernel::Correction)).map(<[_; 2]>::from);
        problem.upright = true;
        if K::ON {
            let sets = [0, 1].map(|set| {
                let [own, layer] = [false, true].map(|layer| list.extent(of_set(set, layer)));
                let (own, layer) = (own.unwrap_or_default(), layer.or(own).unwrap_or_default());
                Set { own, layer: Extent { fields: layer.fields - own.fields, ..layer } }
            });
            let both = |a: Extent, b: Extent| Extent {
                fields: a.fields + b.fields,
                reach: [0, 1].map(|side| a.reach[side].max(b.reach[side])),
            };
            problem.passes.push(both(sets[0].own, sets[1].own));
            problem.region = list.get(of_set(0, true)).map(|_| both(sets[0].layer, sets[1].layer));
            problem.sets = Some(sets);
        }
        #[cfg(feature = "foreign")]
        list.lent.iter().for_each(|lent| problem.padding = lent.padding);
    }

    unsafe fn on_rows(&self, job: &Job<f64, W>, strip: &Strip<'_>, simd: Simd) {
        #[cfg(feature = "foreign")]
        let is_rust = self.added.list.lent.is_none();
        #[cfg(not(feature = "foreign"))]
        let is_rust = true;
        // SAFETY: `on_rows` requires a strip for this job and available instructions, which is all that `run` does.
        unsafe { super::strips::run((&self.added.list, &self.points, is_rust), job, strip, simd) }
    }

    fn inventory(&self) -> Inventory<'_> {
        let (list, numbers) = (&self.added.list, self.draft.coefficients.as_deref());
        let own = Inventory {
            coefficients: numbers
                .filter(|_| list.widths[1] > 0)
                .map(|numbers| Array::shared(numbers, list.widths[1], size_of::<W>())),
            boxes: &self.points.boxes,
            receivers: &self.points.receivers,
            totals: list.extent(Kernel::Totals).map_or(0, |totals| totals.fields),
            has_operation: list.solve.is_some(),
            ..Inventory::NONE
        };
        #[cfg(feature = "foreign")]
        if let Some(lent) = &list.lent {
            let coefficients = lent.coefficients.as_ref().map(|arrays| arrays.array());
            return Inventory { coefficients, halt: Some(&lent.halt), ..own };
        }
        own
    }

    fn reductions(&mut self) -> (&[Reduction], &mut [W]) {
        (&self.added.list.kinds, &mut self.added.list.reduced)
    }

    fn solve(&mut self, t: f64, cells: usize, [source, solution]: [&mut [W]; 2]) {
        let list = &mut self.added.list;
        let given = list.extent(Kernel::Source).map_or(0, |source| source.fields);
        let solved = list.get(Kernel::Correction).map_or(0, |kernel| kernel.shape.passed.fields);
        list.solve.iter_mut().for_each(|solve| {
            solve.0(t, &mut source[..cells * given], &mut solution[..cells * solved])
        });
    }

    fn reserve(&mut self, moments: usize) {
        self.points.reserve(moments);
    }

    fn begin(&mut self, times: &[f64], evaluations: usize) {
        let (shape, Self { points, draft, .. }) = (self.shape(0), self);
        let is_staggered = draft.ends.iter().any(|ends| !ends.staggered.is_empty());
        points.find_walls(if is_staggered { points.widths[0] } else { 0 }, &draft.ends, shape);
        points.begin(times, evaluations, |t| (draft.each_stage)(t, &draft.input), W::zero());
    }

    #[inline(always)]
    fn sources(&self, moment: Moment<f64>) -> (&[[usize; 3]], &[W]) {
        self.points.sources(moment)
    }
}
