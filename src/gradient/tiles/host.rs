//! A simulation's kernels with their transposes, as the tile engine sees them.

#![allow(unsafe_code)]

use super::Session;
use super::block::{Physics, Transposed, Work};
use super::record::Pull;
use super::sheet::Sheet;
use crate::form::local::points::Points;
use crate::form::local::{Flow, Kernels, Moment};
use crate::gradient::Float;
use crate::scalar::Element;
use crate::traversal::tiled::kernels::Bound;
use dsplit_tiles::{Kernel, Strip, Strips, Transposition};
use std::sync::PoisonError;

pub struct Host<'a, D: Kernels, S, W> {
    pub bound: &'a Bound<'a, D>,
    pub points: &'a Points<D::Cell, S>,
    pub session: &'a Session<W>,
}

impl<D, S, W: Float> Physics<W> for Host<'_, D, S, W>
where
    D: Kernels<Clock = f64, Weight = W, Cell: Element<W, Number = W>>,
{
    unsafe fn pass(&self, role: Kernel, moment: usize, strip: &Strip<'_>) {
        if const { D::OUTLINE.passes > 0 || D::OUTLINE.rows } {
            // SAFETY: the strip is one for that pass, as this function requires.
            unsafe { self.bound.pass(role, moment, strip) }
        }
    }

    unsafe fn flow(&self, flow: &Flow<f64, W>, strip: &Strip<'_>) {
        if const { D::OUTLINE.kicks } {
            // SAFETY: the strip is one for that flow, as this function requires, and is not turned.
            unsafe { self.bound.flow(flow, strip, cfg!(unoptimised)) }
        }
    }

    fn source(&self, number: usize, source: usize, field: usize) -> W {
        let (domain, each) = (self.bound.domain, D::Cell::FIELDS);
        let (_, amounts) = domain.sources(Moment { t: self.bound.recording.times[number], number });
        amounts[source * domain.width() + field / each].field(field % each)
    }

    fn with_transpose(&self, role: Kernel, moment: usize, body: &mut dyn FnMut(Transposed<'_>)) {
        let transpose =
            self.points.transposes.get(role).expect("each kernel has been found to have one");
        body(&|request| (transpose.run)(request, &self.points.stages[moment]));
    }
}

impl<D, S, W: Float> dsplit_tiles::Kernels for Host<'_, D, S, W>
where
    D: Kernels<Clock = f64, Weight = W, Cell: Element<W, Number = W>>,
{
    fn run(&self, kernel: Kernel, moment: usize, strips: &mut Strips<'_>) {
        self.bound.run(kernel, moment, strips);
    }

    fn transposed(&self, tile: &Transposition<'_>) {
        let (Session { grid, locals, gradient, pulls, .. }, recording) =
            (self.session, self.bound.recording);
        let local = &*locals[tile.thread].lock().unwrap_or_else(PoisonError::into_inner);
        let (time, update) = (recording.times[tile.moment], recording.updates[tile.moment]);
        let gradient = Sheet::take(&mut &gradient[..], &grid.own, grid.coefficients);
        let (scale, turn) = match &pulls[tile.moment] {
            Some(Pull::Derivative(scale)) => (*scale, None),
            Some(Pull::Turn(turn)) => (W::one(), Some(turn)),
            None => unreachable!("the moment is that of a transpose"),
        };
        Work {
            tile,
            grid,
            physics: self,
            local,
            gradient,
            time,
            update,
            scale,
            simd: self.bound.simd,
        }
        .run(turn);
    }
}
