//! The user's kernels, as the engine sees them. This is all of a tiled step that is compiled for each kernel.

#![allow(unsafe_code)]

use super::recording::Recording;
use super::rows::{ADD, BLEND, LEAP, Run, SET, START};
use crate::form::local::{Kernels, Moment, Number, Position};
use crate::program::{Flag, Update};
use crate::scalar::{Element, Time};
use crate::traversal::simd::Simd;
use dsplit_tiles::{Kernel, Problem, Strip, Strips};

/// Says what a domain's kernels read and write. The size of every buffer follows from this.
pub fn describe<D: Kernels>(domain: &D, problem: &mut Problem) {
    const {
        let reaches = [D::RADIUS, D::LIMITER_REACH[0], D::LIMITER_REACH[1]];
        assert!(
            reaches[0] | reaches[1] | reaches[2] < Problem::FARTHEST,
            "a kernel must reach fewer than 2^24 cells"
        );
    }
    problem.passes.clear();
    problem.passes.extend((0..D::PASSES + 1).map(D::extent));
    (problem.dimensions, problem.number, problem.fields) =
        (D::Position::AXES.len(), size_of::<Number<D>>(), D::Cell::FIELDS);
    problem.coefficients = domain.coefficients().map(|_| D::Coefficient::FIELDS);
    (problem.limiter, problem.waves, problem.totals) =
        (D::Limited::ON.then_some(D::LIMITER_REACH), D::WAVES, D::TOTALS);
    for (ends, &axis) in domain.ends().iter().zip(D::Position::AXES) {
        problem.edges[axis] = [0, 1].map(|end| super::ghosts::kind(ends, end));
    }
}

/// A domain, with the times and the weights of one program.
pub struct Bound<'a, D: Kernels> {
    domain: &'a D,
    recording: &'a Recording<D::Clock, D::Weight>,
    simd: Simd,
}

impl<'a, D: Kernels> Bound<'a, D> {
    /// # Safety
    ///
    /// It must be run only by a plan whose problem [`describe`] has made of this domain.
    pub unsafe fn new(
        domain: &'a D,
        recording: &'a Recording<D::Clock, D::Weight>,
        simd: Simd,
    ) -> Self {
        Self { domain, recording, simd: simd.available() }
    }
}

impl<D: Kernels> dsplit_tiles::Kernels for Bound<'_, D> {
    fn run(&self, kernel: Kernel, number: usize, strips: &mut Strips<'_>) {
        let (&Self { domain, recording, simd }, zero) =
            (self, D::Weight::from_real(num_traits::zero()));
        let moment = Moment { t: recording.times[number], number };
        let update =
            recording.updates.get(number).copied().filter(|_| kernel == Kernel::Derivative);
        let weights = match update {
            Some(Update::Leap(scale, gain) | Update::Blend(scale, gain)) => [scale, gain],
            _ => [zero, update.map_or(zero, |update| update.gain())],
        };
        while let Some(strip) = strips.advance() {
            if domain.ends().is_empty() {
                let (first, count) = (strip.row().index[2] as usize, domain.shape(0)[2]);
                assert!(
                    first <= count && strip.length() <= count - first,
                    "a strip keeps to the members"
                );
            }
            // SAFETY: by the promise made to `new`, the strip is one for this kernel. The instructions are available.
            unsafe {
                let set = Run::<_, SET>::new(strip, weights, simd);
                match (update, kernel) {
                    (Some(Update::Leap(..)), _) => {
                        domain.derivative(moment, Run::<_, LEAP>::new(strip, weights, simd))
                    }
                    (Some(Update::Blend(..)), _) => {
                        domain.derivative(moment, Run::<_, BLEND>::new(strip, weights, simd))
                    }
                    (Some(Update::Start(_)), _) => {
                        domain.derivative(moment, Run::<_, START>::new(strip, weights, simd))
                    }
                    (Some(_), _) => {
                        domain.derivative(moment, Run::<_, ADD>::new(strip, weights, simd))
                    }
                    (None, Kernel::Pass(pass)) => domain.pass(pass, moment, set),
                    (None, Kernel::Limiter) => domain.limit(moment, set),
                    (None, Kernel::WaveSpeed) => domain.wave_speed(moment, set),
                    (None, Kernel::Totals) => domain.totals(moment, set),
                    (None, Kernel::Derivative) => unreachable!("each evaluation has its update"),
                }
                if update.is_some() {
                    add_sources(domain.sources(moment), weights[1], strip);
                }
            }
        }
    }
}

/// # Safety
///
/// The strip's result must be cells `E`.
#[inline(always)]
unsafe fn add_sources<W: Time, E: Element<W>>(
    (places, amounts): (&[[usize; 3]], &[E]),
    gain: W,
    strip: &Strip<'_>,
) {
    let [z, j, k] = strip.row().index;
    let (first @ [z, j, k], length) = ([z as usize, j as usize, k as usize], strip.length());
    let later = places.iter().zip(amounts).skip(places.partition_point(|&place| place < first));
    for (place, amount) in later.take_while(|(place, _)| **place < [z, j, k + length]) {
        for field in 0..E::FIELDS {
            let to = strip.dst().number::<E::Number>([0, 0, (place[2] - k) as isize], field);
            // SAFETY: the places are in order, so this one is in the strip.
            unsafe { to.write(to.read().plus(amount.field(field).times(gain))) };
        }
    }
}
