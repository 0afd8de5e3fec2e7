//! The tasks that run kernels: an evaluation with its passes, the limiter, and the measures.

#![allow(unsafe_code)]

use super::block::Block;
use super::plan::COEFFICIENTS;
use super::rows::{ADD, BLEND, LEAP, Run, SET, START, Strip};
use super::tiling::present;
use super::wavefront::Tile;
use crate::form::local::view::{Row, View};
use crate::form::local::{Kernels, Moment, Number};
use crate::program::Update;
use crate::scalar::{Element, Time, to_f64};
use core::ops::Range;

/// Bytes of one field that a kernel does between prefetches: on a line, and on a grid, where the next
/// block lies in many places and a long burst would stall.
const PIECE: [usize; 2] = [8192, 2048];

/// A ring, and the cell that it starts with if it is not a buffer's.
type Place = (usize, Option<[isize; 3]>);

/// The rings that a kernel reads and writes.
#[derive(Clone, Copy)]
struct Places {
    cells: usize,
    passed: Option<Place>,
    dst: Place,
    other: Option<usize>,
}

impl<D: Kernels> Tile<'_, D> {
    /// Calls `run` on the strips that make up the rows `j` and cells `k` of plane `z`.
    #[inline(always)]
    fn strips(
        &mut self,
        places: Places,
        (z, j, k): (isize, Range<isize>, Range<isize>),
        [scale, gain]: [D::Weight; 2],
        mut run: impl FnMut(&mut Self, &Strip<D::Weight>),
    ) {
        let (tiling, first, number) =
            (self.job.tiling, [z, j.start, k.start], size_of::<Number<D>>());
        let view = |(ring, origin): Place| match origin {
            Some(origin) => self.view_from(origin, ring, first),
            None => self.view(ring, first),
        };
        let cells = view((places.cells, None));
        let coefficients =
            if self.job.plan.problem.coefficients { view((COEFFICIENTS, None)) } else { cells };
        let row =
            Row { cells, coefficients, passed: places.passed.map_or(cells, view), index: first };
        let (dst, other) =
            (view(places.dst), places.other.map_or(cells, |other| view((other, None))));
        let mut strip = Strip { row, dst, other, scale, gain, length: 0, simd: self.job.simd };
        let starts = [cells, coefficients, row.passed, dst, other].map(|view| view.start);
        let piece = (PIECE[present::<D>()[0] as usize] / number.max(1)).max(1) as isize;
        for (rows, j) in (0..).zip(j) {
            let mut at = k.start;
            while at < k.end {
                let index = [tiling.wrap(0, z), tiling.wrap(1, j), tiling.wrap(2, at)];
                let mut length = if k.end - at < 2 * piece { k.end - at } else { piece };
                if tiling.periodic[2] {
                    length = length.min(tiling.shape[2] - index[2]);
                }
                let Strip { row, dst, other, .. } = &mut strip;
                let offset = rows * tiling.row + (at - k.start) * number as isize;
                for (view, start) in
                    [&mut row.cells, &mut row.coefficients, &mut row.passed, dst, other]
                        .into_iter()
                        .zip(starts)
                {
                    view.start = start.wrapping_offset(offset);
                }
                (strip.row.index, strip.length) = (index, length as usize);
                self.fetch(strip.length);
                run(self, &strip);
                at += length;
            }
        }
    }

    /// How far around a block the passes after `pass` read it.
    #[inline(always)]
    fn margins(pass: usize) -> [isize; 2] {
        let sum = |side: usize| {
            (pass + 1..=D::PASSES).map(|later| D::extent(later).reach[side] as isize).sum()
        };
        [sum(0), sum(1)]
    }

    pub unsafe fn evaluate(
        &mut self,
        update: Update<D::Weight>,
        [dst, src, other]: [usize; 3],
        moment: Moment<D::Clock>,
        [planes, j, k]: Block,
    ) {
        let (domain, buffers, present) =
            (self.job.domain, self.job.segment.buffers.len(), present::<D>());
        let radius = D::RADIUS as isize;
        let origin = Some([planes.start - radius, j.start - radius, 0]);
        let before = |pass: usize| pass.checked_sub(1).map(|pass| (buffers + pass, origin));
        let scale = if let Update::Blend(scale, _) | Update::Leap(scale, _) = update {
            scale
        } else {
            Time::from_real(num_traits::one())
        };
        let weights = [scale, update.gain()];
        // The passes are a small wavefront of their own, which starts afresh in each block.
        for z in planes.start - present[0] * Self::margins(0).iter().sum::<isize>()..planes.end {
            for pass in 0..D::PASSES {
                let [low, high] = Self::margins(pass);
                if z + present[0] * (high + low) >= planes.start {
                    let places = Places {
                        cells: src,
                        passed: before(pass),
                        dst: (buffers + pass, origin),
                        other: None,
                    };
                    let plane = (
                        z + present[0] * high,
                        j.start - present[1] * low..j.end + present[1] * high,
                        k.start - low..k.end + high,
                    );
                    self.strips(places, plane, weights, |_, strip| {
                        // SAFETY: with its margins, a pass reads within the radius, and what the pass before has just made.
                        domain.pass(pass, moment, unsafe { Run::<_, SET>::new(strip) })
                    });
                }
            }
            if z < planes.start {
                continue;
            }
            let other = Some(other).filter(|_| matches!(update, Update::Start(_)));
            let places = Places { cells: src, passed: before(D::PASSES), dst: (dst, None), other };
            // SAFETY: likewise, and an evaluation never writes its argument.
            self.strips(
                places,
                (z, j.clone(), k.clone()),
                weights,
                #[inline(always)]
                |_, strip| unsafe {
                    match update {
                        Update::Leap(..) => domain.derivative(moment, Run::<_, LEAP>::new(strip)),
                        Update::Start(_) => domain.derivative(moment, Run::<_, START>::new(strip)),
                        Update::Blend(..) => domain.derivative(moment, Run::<_, BLEND>::new(strip)),
                        _ => domain.derivative(moment, Run::<_, ADD>::new(strip)),
                    }
                    Self::add_sources(domain.sources(moment), strip);
                },
            );
        }
    }

    #[inline(always)]
    unsafe fn add_sources(
        (places, amounts): (&[[usize; 3]], &[D::Cell]),
        strip: &Strip<D::Weight>,
    ) {
        let first @ [z, j, k] = strip.row.index.map(|at| at as usize);
        let from = places.partition_point(|&place| place < first);
        for (place, amount) in places
            .iter()
            .zip(amounts)
            .skip(from)
            .take_while(|(place, _)| **place < [z, j, k + strip.length])
        {
            for field in 0..D::Cell::FIELDS {
                // SAFETY: the cell is in the strip.
                unsafe {
                    let to = Self::numbers(&strip.dst, field).add(place[2] - k);
                    to.write(to.read().plus(amount.field(field).times(strip.gain)));
                }
            }
        }
    }

    /// One field of the row that starts at a view.
    #[inline(always)]
    pub fn numbers(view: &View, field: usize) -> *mut Number<D> {
        view.address(0, [0; 3]).wrapping_offset(field as isize * view.field).cast()
    }

    pub unsafe fn limit(
        &mut self,
        [dst, src]: [usize; 2],
        moment: Moment<D::Clock>,
        [planes, j, k]: Block,
    ) {
        let (domain, unused) = (self.job.domain, [Time::from_real(num_traits::zero()); 2]);
        let places = Places { cells: src, passed: None, dst: (dst, None), other: None };
        for z in planes {
            self.strips(places, (z, j.clone(), k.clone()), unused, |_, strip| {
                // SAFETY: the task's reach is the limiter's, and it writes another buffer.
                domain.limit(moment, unsafe { Run::<_, SET>::new(strip) })
            });
        }
    }

    pub unsafe fn measure(
        &mut self,
        buffer: usize,
        moment: Moment<D::Clock>,
        [planes, rows, k]: Block,
    ) {
        let (domain, unused) = (self.job.domain, [Time::from_real(num_traits::zero()); 2]);
        for (z, j) in planes.flat_map(|z| rows.clone().map(move |j| (z, j))) {
            let places = Places {
                cells: buffer,
                passed: None,
                dst: (self.job.tiling.rings.len() - 1, Some([z, j, 0])),
                other: None,
            };
            // SAFETY: a measure reads its own cell, and the last ring is a row with room for either's fields.
            self.strips(places, (z, j..j + 1, k.clone()), unused, |tile, strip| unsafe {
                let values = |field| {
                    core::slice::from_raw_parts(Self::numbers(&strip.dst, field), strip.length)
                        .iter()
                        .map(|x| to_f64(x.part(0)))
                };
                let report = &mut tile.worker.report;
                if D::WAVES {
                    domain.wave_speed(moment, Run::<_, SET>::new(strip));
                    let sizes = values(0).map(|speed| speed.to_bits() as i64 & i64::MAX);
                    report.fastest = report.fastest.max(strip.simd.run(
                        #[inline(always)]
                        || sizes.fold(0, i64::max),
                    ) as u64);
                }
                if D::TOTALS > 0 {
                    domain.totals(moment, Run::<_, SET>::new(strip));
                    for (field, total) in report.totals[..D::TOTALS].iter_mut().enumerate() {
                        values(field).for_each(|x| total.add(x));
                    }
                }
            });
        }
    }
}
