//! The user's kernels, as the engine sees them. This is all of a tiled step that is compiled for each kernel.

#![allow(unsafe_code)]

use super::recording::Recording;
use super::rows::{ADD, BLEND, LEAP, Run, SCALE, SET, START, TURNED, TURNED_SET};
use super::whole::Whole;
use crate::form::local::{Extent, Kernels, Moment, Number, Outline, Position};
use crate::program::Update;
use crate::scalar::{Element, Time};
use crate::traversal::simd::Simd;
use dsplit_tiles::{Kernel, Problem, Row, Strip, Strips};

/// `unwrap_or`, in a constant.
macro_rules! or {
    ($option:expr, $default:expr) => {
        if let Some(value) = $option { value } else { $default }
    };
}

/// Says what a domain's kernels read and write. The size of every buffer follows from this.
pub fn describe<D: Kernels>(domain: &D, problem: &mut Problem) {
    let Outline { passes, limiter, operation, region, reductions, waves, totals, .. } = D::OUTLINE;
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
    problem.passes.clear();
    problem.passes.extend((0..passes + 1).map(D::extent));
    (problem.dimensions, problem.number, problem.fields) =
        (D::Position::AXES.len(), size_of::<Number<D>>(), D::Cell::FIELDS);
    problem.coefficients = domain.coefficients().map(|_| size_of::<D::Coefficient>());
    (problem.limiter, problem.waves, problem.totals) = (limiter, waves, totals);
    (problem.reductions, problem.operation, problem.region) = (reductions, operation, region);
    problem.boxes.clear();
    problem.boxes.extend_from_slice(domain.boxes());
    domain.foreign().inspect(|foreign| foreign.describe(problem));
    for (ends, &axis) in domain.ends().iter().zip(problem.axes()) {
        problem.edges[axis] = [0, 1].map(|end| super::ghosts::kind(ends, end));
    }
}

/// A domain, with the times and the weights of one program.
pub struct Bound<'a, D: Kernels> {
    pub(super) domain: &'a D,
    pub(super) recording: &'a Recording<D::Clock, D::Weight>,
    simd: Simd,
    /// What makes each of the recording's `steps`, if it has those.
    whole: Option<Whole<D>>,
}

impl<'a, D: Kernels> Bound<'a, D> {
    /// # Safety
    ///
    /// It must be run only by a plan whose problem [`describe`] has made of this domain.
    pub unsafe fn new(
        domain: &'a D,
        recording: &'a Recording<D::Clock, D::Weight>,
        simd: Simd,
        whole: Option<Whole<D>>,
    ) -> Self {
        Self { domain, recording, simd: simd.available(), whole }
    }
}

impl<D: Kernels> dsplit_tiles::Kernels for Bound<'_, D> {
    fn run(&self, kernel: Kernel, number: usize, strips: &mut Strips<'_>) {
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
        let (&Self { domain, recording, simd, whole }, zero) =
            (self, D::Weight::from_real(num_traits::zero()));
        let moment = Moment { t: recording.times[number], number };
        let update =
            recording.updates.get(number).copied().filter(|_| kernel == Kernel::Derivative);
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
        // A member of an ensemble is evaluated just once, and a row of a kernel that checks an index is best done in one run.
        let lanes = if D::OUTLINE.members || D::OUTLINE.indexes {
            0
        } else {
            simd.bytes() / size_of::<Number<D>>().max(1)
        };
        assert!(!turned || D::Position::AXES.len() > 1, "a line is not turned");
        #[inline(always)]
        move |strip| {
            if let Some(foreign) = domain.foreign() {
                // SAFETY: by the promise made to `new`, the strip is one for this kernel.
                return unsafe { foreign.run(kernel, moment.t, update, strip) };
            }
            if D::OUTLINE.members {
                let (first, count) = (strip.row().index[2] as usize, domain.shape(0)[2]);
                assert!(
                    first <= count && strip.length() <= count - first,
                    "a strip keeps to the members"
                );
            }
            if let (true, Some(whole)) = (D::OUTLINE.members, whole) {
                // SAFETY: as below.
                return unsafe { whole(domain, recording.steps[number], strip, simd) };
            }
            macro_rules! run {
                ($mode:ident) => {
                    // SAFETY: by the promise made to `new`, the strip is one for this kernel. The instructions are available.
                    unsafe { Run::<_, $mode>::new(strip, weights, simd) }.with(mode, lanes)
                };
            }
            // Without optimisation, a loop for each mode would only take longer to compile.
            if const { cfg!(unoptimised) || D::Position::AXES.len() > 1 }
                && (turned || cfg!(unoptimised))
            {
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
            if update.is_some()
                && let sources @ ([_, ..], _) = domain.sources(moment)
            {
                // SAFETY: the derivative gives cells.
                unsafe { add_sources(sources, weights[1], strip) };
            }
        }
    }
}

/// # Safety
///
/// The strip's result must be cells `E`.
unsafe fn add_sources<W: Time, E: Element<W>>(
    (places, amounts): (&[[usize; 3]], &[E]),
    gain: W,
    strip: &Strip<'_>,
) {
    let (&Row { index: [z, j, k], order, .. }, [deep, tall], (rows, stride)) =
        (strip.row(), strip.direction(), strip.rows());
    let more = rows as isize - 1;
    let corners = [[z, j, k], [z + deep * more, j + tall * more, k + strip.length() as isize - 1]];
    let [first, last] = corners.map(|corner| order.upright(corner).map(|at| at as usize));
    let later = places.iter().zip(amounts).skip(places.partition_point(|&place| place < first));
    let is_inside =
        |place: &[usize; 3]| (0..3).all(|axis| (first[axis]..=last[axis]).contains(&place[axis]));
    for (place, amount) in
        later.take_while(|(place, _)| **place <= last).filter(|(place, _)| is_inside(place))
    {
        let [plane, row, cell] = order.turned(place.map(|at| at as isize));
        for field in 0..E::FIELDS {
            let to = strip.dst().number::<E::Number>([0, 0, cell - k], field);
            // SAFETY: the place is in the strip, whose rows are a stride apart.
            unsafe {
                let to = to.byte_offset((plane - z + row - j) * stride as isize);
                to.write(to.read().plus(amount.field(field).times(gain)));
            }
        }
    }
}
