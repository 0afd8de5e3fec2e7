//! The user's kernels, as the engine sees them. This is all of a tiled step that is compiled for each kernel.

#![allow(unsafe_code)]

use super::recording::Recording;
use super::rows::{
    ADD, BLEND, FLOW, LEAP, Run, SCALE, SET, START, TURNED, TURNED_FLOW, TURNED_SET,
};
use super::whole::Whole;
use crate::form::local::{Extent, Flow, Job, Kernels, Moment, Number, Outline, Position};
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::simd::Simd;
use core::cell::Cell;
use core::ops::Range;
use dsplit_tiles::{Kernel, Problem, Strip, Strips, View};

/// `unwrap_or`, in a constant.
macro_rules! or {
    ($option:expr, $default:expr) => {
        if let Some(value) = $option { value } else { $default }
    };
}

/// Says what a domain's kernels read and write. The size of every buffer follows from this.
pub fn describe<D: Kernels>(domain: &D, problem: &mut Problem) {
    let Outline { passes, limiter, operation, region, sets, reductions, waves, totals, .. } =
        D::OUTLINE;
    const {
        let (own, none) = (D::OUTLINE, Extent { fields: 0, reach: [0; 2] });
        let ([source, solution], region) = (or!(own.operation, [none; 2]), or!(own.region, none));
        let all =
            [[own.radius; 2], or!(own.limiter, [0; 2]), source.reach, solution.reach, region.reach];
        let mut reaches = all.as_slice();
        while let [[low, high], rest @ ..] = reaches {
            assert!(*low | *high < Problem::FARTHEST, "a kernel must reach fewer than 2^24 cells");
            reaches = rest;
        }
    }
    let inventory = domain.inventory();
    problem.passes.clear();
    problem.passes.extend((0..passes + 1).map(D::extent));
    (problem.dimensions, problem.number, problem.fields) =
        (domain.axes().len(), size_of::<Number<D>>(), D::Cell::FIELDS * domain.width());
    problem.coefficients = inventory.coefficients.map(|array| array.cell().iter().product());
    (problem.sets, problem.receivers) = (sets, !inventory.receivers.places.is_empty());
    problem.closures = domain.ends().iter().any(|ends| ends.has_closure());
    (problem.in_rings, problem.transposed) = (inventory.halt.is_some(), false);
    (problem.limiter, problem.waves, problem.totals) = (limiter, waves, totals);
    (problem.reductions, problem.operation, problem.region) = (reductions, operation, region);
    problem.boxes.clear();
    problem.boxes.extend_from_slice(inventory.boxes);
    domain.describe(problem);
    for (ends, &axis) in domain.ends().iter().zip(problem.axes()) {
        problem.edges[axis] = [0, 1].map(|end| super::ghosts::kind(ends, end));
    }
}

/// A domain, with the times and the weights of one program.
pub struct Bound<'a, D: Kernels> {
    pub(crate) domain: &'a D,
    pub(crate) recording: &'a Recording<D::Clock, D::Weight>,
    pub(crate) simd: Simd,
    /// What makes all of the recording's `steps`, if it has any.
    whole: Option<Whole<'a, D>>,
    /// The receivers after each of the steps that share a pass, but the last. Each is written by the one thread that has its cell.
    pub(super) samples: &'a [Cell<D::Cell>],
}

impl<'a, D: Kernels> Bound<'a, D> {
    /// # Safety
    ///
    /// It must be run only by a plan whose problem [`describe`] has made of this domain.
    pub unsafe fn new(
        domain: &'a D,
        recording: &'a Recording<D::Clock, D::Weight>,
        simd: Simd,
        (whole, samples): (Option<Whole<'a, D>>, &'a [Cell<D::Cell>]),
    ) -> Self {
        Self { domain, recording, simd: simd.available(), whole, samples }
    }
}

impl<D: Kernels> dsplit_tiles::Kernels for Bound<'_, D> {
    fn run(&self, kernel: Kernel, number: usize, strips: &mut Strips<'_>) {
        if const { D::OUTLINE.watchful }
            && let Kernel::Sample(set) = kernel
        {
            while let Some(strip) = strips.advance() {
                // SAFETY: `new` requires a plan of this domain, and such a plan gives each kernel strips with the fields that it declares.
                unsafe { self.sample(set, number, strip) };
            }
            return;
        }
        let run = self.on_strips(kernel, number, strips.is_turned());
        while let Some(strip) = strips.advance() {
            run(strip);
        }
    }
}

impl<D: Kernels> Bound<'_, D> {
    /// What runs a kernel on one of the strips that the plan has given for it.
    #[inline(always)]
    pub(super) fn on_strips(
        &self,
        kernel: Kernel,
        number: usize,
        turned: bool,
    ) -> impl Fn(&Strip<'_>) {
        let (&Self { domain, recording, simd, whole, .. }, zero) =
            (self, D::Weight::from_real(num_traits::zero()));
        let moment = Moment { t: recording.times[number], number };
        let update =
            recording.updates.get(number).copied().filter(|_| matches!(kernel, Kernel::Derivative));
        let weights = match update {
            Some(Update::Leap(scale, gain) | Update::Blend(scale, gain)) => [scale, gain],
            _ => [zero, update.map_or(zero, |update| update.gain())],
        };
        let mode = match update {
            Some(Update::Leap(..)) => LEAP,
            Some(Update::Blend(..)) => BLEND,
            Some(Update::Start(_)) => START,
            Some(Update::Add(_)) => ADD,
            Some(Update::Set(_)) => SCALE,
            None => SET,
        };
        let lanes = self.lanes();
        assert!(!turned || D::Position::AXES.len() > 1, "a line is not turned");
        let flow = if const { D::OUTLINE.kicks } { recording.flow(kernel, number) } else { None };
        #[inline(always)]
        move |strip| {
            if D::OUTLINE.members {
                let (first, count) = (strip.row().index[2] as usize, domain.shape(0)[2]);
                assert!(
                    first <= count && strip.length() <= count - first,
                    "a strip keeps to the members"
                );
            }
            if let (true, Some((whole, broken))) = (D::OUTLINE.members, whole) {
                // SAFETY: a recording of whole steps has only the derivative, so the strip is one for that. `fused` has checked that the program suits.
                return unsafe { whole(domain, (&recording.steps, broken), strip, simd) };
            }
            macro_rules! run {
                ($mode:ident) => {
                    // SAFETY: `new` requires a plan of this domain, so the strip has this kernel's fields and reach. `new` has checked the instructions.
                    unsafe { Run::<_, $mode>::new(strip, weights, simd) }.with(mode, lanes)
                };
            }
            // Without optimisation, a loop for each mode would only take longer to compile.
            let turned = const { cfg!(unoptimised) || D::Position::AXES.len() > 1 }
                && (turned || cfg!(unoptimised));
            if const { D::OUTLINE.kicks }
                && let Some(flow) = &flow
            {
                // SAFETY: `new` requires a plan of this domain, so the strip has this flow's fields and reach.
                unsafe {
                    self.add_beside(flow, false, strip);
                    self.flow(flow, strip, turned);
                    return self.add_beside(flow, true, strip);
                }
            }
            if const { D::OUTLINE.rows } {
                // SAFETY: `new` requires a plan of this domain, so the strip has this kernel's fields and reach. `new` has checked the instructions.
                unsafe { domain.on_rows(&Job::Kernel(kernel, moment, update), strip, simd) };
            } else if const { cfg!(unoptimised) || D::Position::AXES.len() > 1 } && turned {
                match mode {
                    SET => domain.other(kernel, moment, run!(TURNED_SET)),
                    _ => domain.derivative(moment, run!(TURNED)),
                }
            } else if const { !cfg!(unoptimised) } {
                match mode {
                    LEAP => domain.derivative(moment, run!(LEAP)),
                    BLEND => domain.derivative(moment, run!(BLEND)),
                    START => domain.derivative(moment, run!(START)),
                    ADD => domain.derivative(moment, run!(ADD)),
                    SCALE => domain.derivative(moment, run!(SCALE)),
                    _ => domain.other(kernel, moment, run!(SET)),
                }
            }
            if update.is_some() {
                // SAFETY: the derivative gives cells.
                unsafe {
                    self.add_sources(
                        (moment, weights[1]),
                        0..D::Cell::FIELDS * domain.width(),
                        strip,
                    )
                };
            }
        }
    }

    /// The cells in a vector, if a row may end with one that overlaps the one before.
    #[inline(always)]
    fn lanes(&self) -> usize {
        // A member of an ensemble is evaluated just once, and a row of a kernel that checks an index is best done in one run.
        if D::OUTLINE.members || D::OUTLINE.indexes {
            0
        } else {
            self.simd.bytes() / size_of::<Number<D>>().max(1)
        }
    }

    /// Runs a pass on a strip that is not turned.
    ///
    /// # Safety
    ///
    /// The strip must be one for that pass.
    #[cfg(all(feature = "std", feature = "gradient"))]
    pub(crate) unsafe fn pass(&self, pass: Kernel, number: usize, strip: &Strip<'_>) {
        let (&Self { domain, simd, .. }, moment) =
            (self, Moment { t: self.recording.times[number], number });
        let weights = [D::Weight::from_real(num_traits::zero()); 2];
        // SAFETY: the strip has this pass's fields and reach, as this function requires. `new` has checked the instructions.
        unsafe {
            if const { D::OUTLINE.rows } {
                domain.on_rows(&Job::Kernel(pass, moment, None), strip, simd);
            } else if const { cfg!(unoptimised) } {
                domain.other(
                    pass,
                    moment,
                    Run::<_, TURNED_SET>::new(strip, weights, simd).with(SET, self.lanes()),
                );
            } else {
                domain.other(
                    pass,
                    moment,
                    Run::<_, SET>::new(strip, weights, simd).with(SET, self.lanes()),
                );
            }
        }
    }

    /// Takes a kick or a drift, without its sources.
    ///
    /// # Safety
    ///
    /// The strip must be one for that flow. `turned` must be set if the strip is turned, or the build is not optimised.
    #[inline(always)]
    pub(crate) unsafe fn flow(
        &self,
        flow: &Flow<D::Clock, D::Weight>,
        strip: &Strip<'_>,
        turned: bool,
    ) {
        let (&Self { domain, simd, .. }, own) = (self, self.recording.sets[flow.set].len());
        let weights = [D::Weight::from_real(num_traits::zero()); 2];
        macro_rules! run {
            ($mode:ident) => {
                domain.flow(
                    flow,
                    Run::<_, $mode>::new(strip, weights, simd)
                        .with(FLOW, self.lanes())
                        .stepping(own),
                )
            };
        }
        // SAFETY: the strip has this flow's fields and reach, as this function requires. `new` has checked the instructions.
        unsafe {
            if const { D::OUTLINE.rows } {
                domain.on_rows(&Job::Flow(*flow), strip, simd);
            } else if const { cfg!(unoptimised) || D::Position::AXES.len() > 1 } && turned {
                run!(TURNED_FLOW);
            } else if const { !cfg!(unoptimised) } {
                run!(FLOW);
            }
        }
    }

    /// Adds the share of the sources that comes before a flow, or else `after` it.
    ///
    /// # Safety
    ///
    /// The strip must be one for that flow.
    #[inline(always)]
    pub(super) unsafe fn add_beside(
        &self,
        flow: &Flow<D::Clock, D::Weight>,
        after: bool,
        strip: &Strip<'_>,
    ) {
        let (moment, _) = flow.second.filter(|_| after).unwrap_or(flow.first);
        if let (Some(gain), false) =
            (self.recording.beside[moment.number][usize::from(after)], flow.layer)
        {
            // SAFETY: a flow's result is the fields of its set.
            unsafe {
                self.add_sources((moment, gain), self.recording.sets[flow.set].clone(), strip)
            }
        }
    }

    /// # Safety
    ///
    /// The strip's result must be these `fields` of cells.
    #[inline(always)]
    unsafe fn add_sources(
        &self,
        (moment, gain): (Moment<D::Clock>, D::Weight),
        fields: Range<usize>,
        strip: &Strip<'_>,
    ) {
        if let (places @ [_, ..], amounts) = self.domain.sources(moment) {
            for (source, [row, cell]) in strip.find(places) {
                let (to, amounts) =
                    (strip.dst().moved(row as isize, 0), &amounts[source * self.domain.width()..]);
                // SAFETY: `find` gives only places in the strip, whose result this function requires to have these fields.
                unsafe { add(&to, cell, (amounts, gain), fields.clone()) };
            }
        }
    }
}

/// Adds some `fields` of a cell, times a gain, to a `cell` of a row.
///
/// # Safety
///
/// The row must have just those fields there.
unsafe fn add<W: Time, E: Element<W>>(
    row: &View,
    cell: usize,
    (amounts, gain): (&[E], W),
    fields: Range<usize>,
) {
    for (place, field) in fields.enumerate() {
        let (to, amount) =
            (row.number::<E::Number>([0, 0, cell as isize], place), amounts[field / E::FIELDS]);
        // SAFETY: `place` counts the `fields`, all of which this function requires the row to have at the cell.
        unsafe { to.write(to.read().plus(amount.field(field % E::FIELDS).times(gain))) };
    }
}
