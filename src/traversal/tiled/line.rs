//! One dimension: overlapping tiles that fit the level 1 cache.

use super::plan::{Action, Plan};
use super::raw::{prefetch, writing};
use super::slab::{
    ALIGN, Slab, Traverse, Worker, aligned, copy, grow, misaligned, mix, pair, staggered, widened,
    wrapped,
};
use super::{Domain, Tuning, Windows};
use crate::Simd;
use crate::program::Update;
use crate::rhs::edge::Ghost;
use crate::rhs::stencil::Line;
use crate::scalar::{Element, Time};
use crate::traversal::simd::caches;
use core::convert::identity;
use core::ops::Range;

/// The sizes of a tile, in cells.
struct Layout {
    width: usize,
    /// Room for the halo on either side, rounded up so that the tile itself is aligned.
    pad: usize,
    register: usize,
}

impl Layout {
    fn new<T, E>(plan: &Plan<T>, tuning: Tuning, cells: usize) -> Self {
        let pad = plan.halo.next_multiple_of(ALIGN);
        // Half of the cache is left for the state on its way in and out.
        let fits = || {
            (caches()[0] / 2 / plan.registers / size_of::<E>().max(1))
                .max(8 * pad)
                .next_multiple_of(4 * ALIGN)
        };
        let width = tuning.tile.unwrap_or_else(fits).min(cells).max(1);
        Self {
            width,
            pad,
            register: staggered::<E>(width.next_multiple_of(ALIGN) + 2 * pad, plan.registers),
        }
    }
}

impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Traverse
    for Line<'_, K, T, E, W>
{
    fn reserve(&self, plan: &Plan<T>, tuning: Tuning, layers: usize, worker: &mut Worker<E>) {
        grow(
            &mut worker.tile,
            Layout::new::<T, E>(plan, tuning, layers).register * plan.registers + ALIGN,
        );
    }

    fn run(
        &self,
        plan: &Plan<T>,
        tuning: Tuning,
        mut slab: Slab<'_, E>,
        worker: &mut Worker<E>,
    ) -> bool {
        let (cells, halo) = (slab.input().len(), plan.halo);
        let Layout { width, pad, register } = Layout::new::<T, E>(plan, tuning, cells);
        let tile = aligned(&mut worker.tile);
        let [before, after] = worker.ghosts.each_mut().map(|ghosts| &mut ghosts[..halo]);
        let share = width.div_ceil(plan.ops.len());
        let mut finite = true;
        for low in (0..cells).step_by(width) {
            let high = cells.min(low + width);
            let own = &slab.input()[low..cells.min(high + halo)];
            let (left, right) = tile[pad - halo..pad + high - low + halo].split_at_mut(halo);
            left.copy_from_slice(before);
            let (inside, beyond) = right.split_at_mut(own.len());
            finite &= copy(tuning.simd, inside, own);
            beyond.copy_from_slice(&after[..beyond.len()]);
            // This tile is about to overwrite the next one's halo.
            before.copy_from_slice(&tile[pad + high - low - halo..][..halo]);
            slab.load_second(low..high, &mut tile[plan.second * register + pad..]);

            let range = (slab.first + low) as isize..(slab.first + high) as isize;
            let origin = range.start - pad as isize;
            let mut ahead = slab.input()[high..cells.min(high + width)].chunks(share);
            for op in &plan.ops {
                prefetch(ahead.next().unwrap_or_default());
                let range = widened(&range, op.margin, slab.total, self.is_periodic());
                let (dst, src) = pair(tile, register, op.dst, op.src);
                match op.action {
                    Action::Evaluate(update, t) => {
                        self.fill_ghosts(t, src, origin, &range, slab.total);
                        for (piece, index) in wrapped(range, slab.total) {
                            let places =
                                (piece.start - origin) as usize..(piece.end - origin) as usize;
                            self.evaluate(
                                tuning.simd,
                                t,
                                update,
                                &mut dst[places.clone()],
                                &src[places.start - W / 2..],
                                index,
                            );
                        }
                    }
                    Action::Mix(how) => {
                        // Cells outside the range are never read again, and aligned loops are faster.
                        let places = (range.start - origin) as usize / ALIGN * ALIGN
                            ..((range.end - origin) as usize).next_multiple_of(ALIGN);
                        mix(tuning.simd, &mut dst[places.clone()], how, &src[places]);
                    }
                }
            }
            finite &= slab.store(
                tuning.simd,
                low..high,
                &tile[pad..],
                &tile[plan.second * register + pad..],
            );
        }
        finite
    }
}

impl<K: Fn(T, usize, &[E; W]) -> E, T: Time, E: Element<T>, const W: usize> Line<'_, K, T, E, W> {
    /// Sets the cells beyond an edge that an evaluation of `range` reads.
    fn fill_ghosts(
        &self,
        t: T,
        register: &mut [E],
        origin: isize,
        range: &Range<isize>,
        total: usize,
    ) {
        if self.is_periodic() {
            return;
        }
        let read = widened(range, W / 2, total, true);
        for i in (read.start..0).chain(total as isize..read.end) {
            register[(i - origin) as usize] = match self.edges.resolve(i, total) {
                Ghost::Cell(j) => register[(j as isize - origin) as usize],
                Ghost::Fixed(value) => value,
                Ghost::Given(given, i) => given(t, i),
            };
        }
    }

    /// Updates `dst`, whose first cell is `index`, from the windows that start at `src`.
    fn evaluate(
        &self,
        simd: Simd,
        t: T,
        update: Update<T>,
        dst: &mut [E],
        src: &[E],
        index: usize,
    ) {
        let kernel = &self.kernel;
        // The first part ends on a cache line, so that the stores of the second are aligned.
        let cut = misaligned(dst);
        writing(
            simd,
            dst,
            #[inline(always)]
            move |dst| {
                let (head, body) = dst.split_at_mut(cut);
                for (dst, skip) in [(head, 0), (body, cut)] {
                    let kernel = identity(
                        #[inline(always)]
                        move |i: usize, window: &[E; W]| kernel(t, index + skip + i, window),
                    );
                    update.apply(Windows { dst, src: &src[skip..], kernel });
                }
            },
        );
    }
}
