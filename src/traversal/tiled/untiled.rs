//! Stencils without an allocator: there is nowhere to put a tile, so they are swept.

use super::{Domain, Tiled, Windows};
use crate::program::Update;
use crate::rhs::edge::Ghost;
use crate::rhs::stencil::Line;
use crate::rhs::{Fallible, Rhs};
use crate::scalar::{Element, Time};

impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Rhs
    for Tiled<Line<'_, K, T, E, W>>
{
    type Time = T;
    type Vector = [E];
    type Error = core::convert::Infallible;

    fn check(&mut self, x: &[E], registers: Fallible<Self>) -> Fallible<Self> {
        registers.and(self.domain.check(x.len()))
    }

    fn evaluate(
        &mut self,
        t: T,
        dst: &mut [E],
        update: Update<T>,
        src: &mut [E],
        _: Option<&mut [E]>,
    ) -> Fallible<Self> {
        let Line { kernel, edges } = &self.domain;
        let cell = |i: isize| match edges.resolve(i, src.len()) {
            Ghost::Cell(i) => src[i],
            Ghost::Fixed(value) => value,
            Ghost::Given(given, i) => given(t, i),
        };
        self.tuning.simd.run(|| {
            for (i, dst) in dst.chunks_mut(1).enumerate() {
                let window: [E; W] =
                    core::array::from_fn(|k| cell((i + k) as isize - (W / 2) as isize));
                update.apply(Windows {
                    dst,
                    src: &window,
                    kernel: |_, window: &[E; W]| kernel(t, i, window),
                });
            }
        });
        Ok(())
    }
}
