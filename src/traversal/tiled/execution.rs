//! Running what has been recorded, from pause to pause, on a set-up that has been found sound.

#![allow(unsafe_code)]

use super::Tiled;
use super::arithmetic::Described;
use super::kernels::Bound;
use super::memory::Layout;
use super::transpose::Moves;
use super::whole::{self, Whole};
use crate::error::ErrorKind;
use crate::form::local::{Domain, Inventory, Kernels, Number};
use crate::program::DynProgram;
use crate::scalar::{Element, from_f64};
use crate::traversal::ranks::Exchange;
use crate::traversal::threads::{Threading, Threads};
use crate::traversal::{RealOf, Traverse};
use alloc::vec::Vec;
use core::cell::Cell;
use dsplit_tiles::{Counts, Kernel, Pause};

/// Runs the recorded program with some kernels.
pub(crate) type Runner<'a> =
    dyn FnMut(&dyn dsplit_tiles::Kernels) -> Result<Counts, ErrorKind> + 'a;

/// All that threads share.
pub(crate) type Shared<D> = (D, <D as Domain>::Cell, <D as Domain>::Clock, <D as Domain>::Weight);

impl<D: Kernels, M: Threading<Shared<D>>, C: Exchange<D::Cell>, L: Layout<D::Weight, D::Cell>>
    Tiled<D, M, C, L>
{
    /// What is wrong with the set-up, for the state that the map was drawn for.
    pub(super) fn examine(&mut self, x: &L::Vector) -> Result<(), ErrorKind> {
        let threads = self.threads();
        if threads.are_several() && !self.ranks.allows_threads(threads.is_pooled()) {
            return Err(ErrorKind::ThreadSupport);
        }
        let (width, [values, _]) = (self.domain.width(), L::lengths(x));
        if values % width != 0 {
            return Err(ErrorKind::Mismatch {
                state: values,
                other: values.next_multiple_of(width),
            });
        }
        let lengths = L::lengths(x).map(|values| values / width);
        self.workspace.examine(lengths, self.ranks.block().is_some(), self.domain.ends())?;
        self.settings
            .missing_axis
            .map_or(Ok(()), |axis| Err(ErrorKind::InvalidBoundary { axis }))?;
        self.domain.check(lengths[0])?;
        let extras = self.workspace.plan.problem.extras();
        let extended = if extras > 0 {
            self.workspace.plan.decomposition().in_region()[0]
                * if D::OUTLINE.rows { extras } else { 1 }
        } else {
            L::extended(x)
        };
        if L::extended(x) == extended {
            Ok(())
        } else {
            Err(ErrorKind::Mismatch { state: L::extended(x), other: extended })
        }
    }

    /// Whether it has receivers or totals.
    pub(super) fn records(&self) -> bool {
        let inventory = self.domain.inventory();
        !inventory.receivers.places.is_empty() || inventory.totals > 0
    }

    /// Whether several steps of a program are one kernel.
    pub(super) fn is_whole(program: &DynProgram) -> bool {
        program.is_known() && whole::suits::<D>(&program.code)
    }

    /// Runs the plan on the state and up to three other arrays.
    pub(crate) fn execute(
        &mut self,
        x: &mut L::Vector,
        others: [Option<&mut L::Vector>; 3],
    ) -> Result<Counts, ErrorKind> {
        self.execute_with((x, others), (self.threads(), None), |bound, run| run(bound))
    }

    /// Runs the plan on these threads, with any `whole` steps, and with the kernels that `wrap` makes of the domain's.
    #[inline(always)]
    pub(crate) fn execute_with(
        &mut self,
        (x, others): (&mut L::Vector, [Option<&mut L::Vector>; 3]),
        (threads, whole): (Threads, Option<Whole<'_, D>>),
        wrap: impl Fn(&Bound<'_, D>, &mut Runner<'_>) -> Result<Counts, ErrorKind>,
    ) -> Result<Counts, ErrorKind> {
        // Registers have been checked, but a hook may have changed them since.
        let fits = |array: &L::Vector| {
            L::lengths(array) == [self.workspace.checked * self.domain.width(); 2]
        };
        assert!(
            fits(x) && others.iter().flatten().all(|array| fits(array)),
            "a register changed its shape during a step"
        );
        let (fields, extra) =
            (self.workspace.plan.problem.fields, self.workspace.plan.problem.extras());
        let (state, others) = (L::spans(x), others.map(|array| array.map(L::spans)));
        let (mut arrays, mut extras, mut count) =
            ([L::array(state.as_ref(), fields); 4], [L::extras(state.as_ref(), extra); 4], 1);
        for spans in others.iter().flatten().map(AsRef::as_ref) {
            (arrays[count], extras[count], count) =
                (L::array(spans, fields), L::extras(spans, extra), count + 1);
        }
        let Self { domain, settings, ranks, recording, workspace, .. } = self;
        domain.begin(&recording.times, recording.updates.len());
        let (mut earlier, mut samples) = (None, core::mem::take(&mut workspace.samples));
        let mut lost = false;
        let outcome = loop {
            let Inventory { coefficients, numeric, halt, .. } = domain.inventory();
            let samples = Cell::from_mut(&mut samples[..]).as_slice_of_cells();
            // SAFETY: `check` has described the domain, whose cells the arrays hold. There are several threads only for
            // what is `Sync`, and several ranks only for plain data, which end together on a panic. No pause changes the plan.
            let counts = unsafe {
                wrap(
                    &Bound::new(domain, recording, settings.simd, (whole, samples)),
                    &mut |kernels| {
                        workspace.run::<_, D::Coefficient, _>(
                            (kernels, recording),
                            Described {
                                ends: domain.ends(),
                                numeric,
                                fields,
                                moves: if const { D::OUTLINE.rows } {
                                    Some(Moves::of::<D::Weight, Number<D>>())
                                } else {
                                    None
                                },
                                halt,
                            },
                            coefficients,
                            ([&arrays[..count], &extras[..count]], earlier),
                            (settings.simd, threads, ranks),
                        )
                    },
                )
            };
            if let Some(halt) = halt {
                let mut flags = halt.take().map(u64::from);
                ranks.most(&mut flags);
                lost |= flags[1] > 0;
                // The reduction itself may have failed.
                if flags[0] > 0 || halt.take()[0] {
                    break Err(ErrorKind::Kernel { lost });
                }
            }
            let Ok(counts) = counts else { break counts };
            match counts.paused {
                None => break Ok(counts),
                Some(Pause::Reductions(_)) => workspace.reduce(ranks, domain.reductions().1),
                Some(Pause::Operation(_)) if recording.idle => {}
                Some(Pause::Operation(moment)) => domain.solve(
                    recording.times[moment],
                    workspace.plan.decomposition().stored(),
                    workspace.buffers.operands(),
                ),
            }
            earlier = Some(counts);
        };
        workspace.samples = samples;
        outcome
    }

    /// Runs the plan of some steps, and notes its effort. Returns the first step whose result is not finite.
    pub(super) fn step(
        &mut self,
        x: &mut L::Vector,
        others: [Option<&mut L::Vector>; 3],
    ) -> Result<Option<usize>, ErrorKind> {
        let counts = self.execute(x, others)?;
        self.workspace.counts = Some(counts);
        Ok(counts.broken)
    }

    /// Each kernel that could be timed at the state `x`, with whether it was vectorised.
    #[cfg(feature = "std")]
    pub(super) fn probe(&mut self, t: RealOf<Self>, x: &mut L::Vector) -> Vec<(Kernel, bool)> {
        if D::OUTLINE.rows {
            return Vec::new();
        }
        let (known, verdicts) = (core::mem::take(&mut self.workspace.measured), Default::default());
        self.recording
            .probe(&mut self.workspace.plan, crate::program::Interval::new(t, num_traits::zero()));
        let crate::form::local::Outline {
            passes,
            limiter,
            operation,
            region,
            reductions,
            waves,
            totals,
            ..
        } = D::OUTLINE;
        let single = [true, limiter.is_some(), waves, totals > 0, reductions > 0, region.is_some()];
        let count = passes
            + usize::from(D::OUTLINE.kicks) * (1 + usize::from(region.is_some()))
            + 2 * usize::from(operation.is_some())
            + single.into_iter().filter(|&has| has).count();
        // Without the memory for this, nothing is known.
        _ = self.execute_with((x, [None, None, None]), (Threads::ONE, None), |bound, run| {
            run(&super::probe::Probe { bound, verdicts: &verdicts, count })
        });
        self.workspace.measured = known;
        verdicts.into_inner()
    }

    #[cfg(not(feature = "std"))]
    pub(super) fn probe(&mut self, _: RealOf<Self>, _: &mut L::Vector) -> Vec<(Kernel, bool)> {
        Vec::new()
    }

    /// Gives the entries that lie on a wall the values of its rule, times a `factor`.
    pub(crate) fn hold(&self, x: &mut L::Vector, factor: f64) {
        let map = self.workspace.plan.decomposition();
        for (ends, &axis) in self.domain.ends().iter().zip(self.domain.axes()) {
            for (field, at, value) in ends.held(map.shape()[axis]) {
                let (first, field) = (field / D::Cell::FIELDS, field % D::Cell::FIELDS);
                map.layer(axis, at).for_each(|i| {
                    L::set(
                        x,
                        i * self.domain.width() + first,
                        field,
                        Element::uniform(from_f64(factor * value)),
                    )
                });
            }
        }
    }
}
