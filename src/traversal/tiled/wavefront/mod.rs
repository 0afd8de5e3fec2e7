//! Two and three dimensions: a wavefront along the first axis, in blocks along the second.
//!
//! Each operation runs a few planes behind the one before it, so nothing is computed twice along
//! the first axis, and a register is a short ring of planes. Blocks overlap by a halo, and keep the
//! planes that an operation touches in cache.

mod ghosts;
mod layout;

use super::Tuning;
use super::plan::{Action, Op, Plan};
use super::raw::{Area, Patch, Window, prefetch, writing};
use super::slab::{
    ALIGN, Slab, Traverse, Worker, aligned, copy, grow, misaligned, mix, pair, widened, wrapped,
};
use crate::Simd;
use crate::program::Update;
use crate::rhs::grid::Mesh;
use crate::scalar::{Element, Time};
use core::convert::identity;
use core::ops::Range;
use ghosts::Ghosts;
use layout::Layout;

impl<K, T: Time, E: Element<T>, const D: usize, const R: usize> Traverse for Mesh<'_, K, T, E, D, R>
where
    K: Fn(T, [usize; D], Window<'_, E, D, R>) -> E,
{
    fn reserve(&self, plan: &Plan<T>, tuning: Tuning, layers: usize, worker: &mut Worker<E>) {
        let layout = Layout::new(self, plan, tuning);
        grow(&mut worker.tile, plan.registers * layout.depth * layout.plane + ALIGN);
        grow(
            &mut worker.seams,
            layers * seam(&layout, plan.halo) * (1 + usize::from(layout.endless)),
        );
        // Long enough that the planes around any one are a slice of it.
        worker.slots.clear();
        worker.slots.extend((0..layout.depth + 2 * R).map(|k| k % layout.depth * layout.plane));
    }

    fn run(
        &self,
        plan: &Plan<T>,
        tuning: Tuning,
        slab: Slab<'_, E>,
        worker: &mut Worker<E>,
    ) -> bool {
        let layout = Layout::new(self, plan, tuning);
        let Worker { ghosts, tile, seams, slots } = worker;
        let planes = slab.first as isize
            ..(slab.first + slab.input().len() / (layout.units * layout.unit)) as isize;
        let mut front = Front {
            mesh: self,
            plan,
            simd: tuning.simd,
            layout,
            slab,
            planes,
            units: 0..0,
            ghosts,
            tile: aligned(tile),
            seams,
            slots,
        };
        let mut finite = true;
        for low in (0..layout.units).step_by(layout.block) {
            front.units = low as isize..layout.units.min(low + layout.block) as isize;
            front.layout.low = low as isize;
            finite &= front.cross();
        }
        finite
    }
}

/// Cells in a plane's strip of old values between two blocks.
fn seam(layout: &Layout, halo: usize) -> usize {
    if layout.block < layout.units { halo * layout.unit } else { 0 }
}

/// The wavefront of one block: `units` of each of the slab's `planes`.
struct Front<'a, 'm, K, T, E, const D: usize, const R: usize> {
    mesh: &'a Mesh<'m, K, T, E, D, R>,
    plan: &'a Plan<T>,
    simd: Simd,
    layout: Layout,
    slab: Slab<'a, E>,
    planes: Range<isize>,
    units: Range<isize>,
    ghosts: &'a [alloc::vec::Vec<E>; 2],
    tile: &'a mut [E],
    /// For each plane, the old units before this block and, if the axis wraps, the old first units.
    seams: &'a mut [E],
    slots: &'a [usize],
}

impl<K, T: Time, E: Element<T>, const D: usize, const R: usize> Front<'_, '_, K, T, E, D, R>
where
    K: Fn(T, [usize; D], Window<'_, E, D, R>) -> E,
{
    fn planes(&self, margin: usize) -> Range<isize> {
        widened(&self.planes, margin, self.slab.total, self.mesh.faces[0].is_periodic())
    }

    fn units(&self, margin: usize) -> Range<isize> {
        widened(&self.units, margin, self.layout.units, self.layout.endless)
    }

    /// This block's cells of plane `z` within the slab, if it is one of the slab's.
    fn own(&self, z: isize) -> Option<Range<usize>> {
        let Layout { units, unit, .. } = self.layout;
        let before = (z - self.planes.start) * units as isize;
        self.planes.contains(&z).then(|| {
            (before + self.units.start) as usize * unit..(before + self.units.end) as usize * unit
        })
    }

    /// Where plane `z` of a register starts in the tile.
    fn start(&self, register: usize, z: isize) -> usize {
        (register * self.layout.depth + self.layout.slot(z)) * self.layout.plane
    }

    /// Sweeps the front through the slab, and returns whether the result is finite.
    fn cross(&mut self) -> bool {
        let (plan, loaded) = (self.plan, self.planes(self.plan.halo));
        let mut finite = true;
        for front in loaded.start..self.planes.end + plan.delay as isize {
            if loaded.contains(&front) {
                finite &= self.load(front);
            }
            let mut ahead = self.own(front + 1).unwrap_or(0..0);
            let share = ahead.len().div_ceil(plan.ops.len());
            for op in &plan.ops {
                // A plane of a three-dimensional block is too large to wait in the cache.
                if D == 2 {
                    let next = ahead.end.min(ahead.start + share);
                    prefetch(&self.slab.input()[core::mem::replace(&mut ahead.start, next)..next]);
                }
                self.apply(op, front - op.lag as isize);
            }
            finite &= self.store(front - plan.delay as isize);
        }
        finite
    }

    fn load(&mut self, z: isize) -> bool {
        let (layout, halo) = (self.layout, self.plan.halo);
        let (start, layer) = (self.start(0, z), layout.units * layout.unit);
        let (cells, k) = match z - self.planes.start {
            k if k < 0 => (&self.ghosts[0][..], k + halo as isize),
            k if z < self.planes.end => (self.slab.input(), k),
            _ => (&self.ghosts[1][..], z - self.planes.end),
        };
        let (source, wanted) = (&cells[k as usize * layer..][..layer], self.units(halo));
        let plane = &mut self.tile[start..][..layout.plane];
        let mut finite = true;
        let mut put = |units: Range<isize>, cells: &[E]| {
            for (place, run) in layout.runs(units.start, units.len()) {
                finite &= copy(self.simd, &mut plane[place..], &cells[run]);
            }
        };

        // Earlier blocks have overwritten their part of the slab's own planes.
        let size = seam(&layout, halo);
        let in_place = size > 0 && self.slab.source.is_none() && self.planes.contains(&z);
        let each = size * (1 + usize::from(layout.endless));
        let (tail, head) = if in_place {
            self.seams[k as usize * each..][..each].split_at_mut(size)
        } else {
            Default::default()
        };
        let direct = if in_place && self.units.start > 0 {
            let behind = (self.units.start - wanted.start) as usize * layout.unit;
            put(wanted.start..self.units.start, &tail[size - behind..]);
            wrapped(layout.units as isize..wanted.end, layout.units)
                .for_each(|(piece, index)| put(piece, &head[index * layout.unit..]));
            self.units.start..wanted.end.min(layout.units as isize)
        } else {
            let saved = head.len().min(layer);
            head[..saved].copy_from_slice(&source[..saved]);
            wanted.clone()
        };
        wrapped(direct, layout.units)
            .for_each(|(piece, index)| put(piece, &source[index * layout.unit..]));
        if in_place {
            let kept = (self.units.end - wanted.start).min(halo as isize);
            for (place, run) in layout.runs(self.units.end - kept, kept as usize) {
                tail[size - kept as usize * layout.unit..][run.clone()]
                    .copy_from_slice(&plane[place..][..run.len()]);
            }
        }

        if let Some(own) = self.own(z) {
            let second = self.start(self.plan.second, z);
            for (place, run) in layout.runs(self.units.start, self.units.len()) {
                self.slab.load_second(
                    own.start + run.start..own.start + run.end,
                    &mut self.tile[second + place..],
                );
            }
        }
        finite
    }

    fn store(&mut self, z: isize) -> bool {
        let Some(own) = self.own(z) else { return true };
        let (state, second) = (self.start(0, z), self.start(self.plan.second, z));
        self.layout.runs(self.units.start, self.units.len()).fold(true, |finite, (place, run)| {
            finite
                & self.slab.store(
                    self.simd,
                    own.start + run.start..own.start + run.end,
                    &self.tile[state + place..],
                    &self.tile[second + place..],
                )
        })
    }

    /// Runs one operation on plane `z`, if it is wanted there.
    fn apply(&mut self, op: &Op<T>, z: isize) {
        let (planes, units, layout) = (self.planes(op.margin), self.units(op.margin), &self.layout);
        if !planes.contains(&z) {
            return;
        }
        let (dst, src) = pair(self.tile, layout.depth * layout.plane, op.dst, op.src);
        let around = &self.slots[layout.slot(z - R as isize)..][..2 * R + 1];
        let dst = &mut dst[around[R]..][..layout.plane];
        match op.action {
            Action::Mix(how) => {
                let places = layout.places(&units);
                let places = places.start / ALIGN * ALIGN..places.end.next_multiple_of(ALIGN);
                mix(self.simd, &mut dst[places.clone()], how, &src[around[R]..][places]);
            }
            Action::Evaluate(update, t) => {
                let newest = z + R as isize;
                let mut ghosts = Ghosts {
                    mesh: self.mesh,
                    layout,
                    ring: src,
                    t,
                    units: widened(&units, R, 0, true),
                };
                ghosts.fill(if z == planes.start { z - R as isize } else { newest }..newest + 1);
                let z = if (0..self.slab.total as isize).contains(&z) {
                    z
                } else {
                    z.rem_euclid(self.slab.total as isize)
                } as usize;
                for (piece, index) in wrapped(units, layout.units) {
                    let (start, pitch) = (layout.place(piece.start), layout.pitch);
                    let area = if D == 2 {
                        Area { start, rows: 1, length: piece.len(), pitch }
                    } else {
                        Area { start, rows: piece.len(), length: layout.unit, pitch }
                    };
                    evaluate(
                        &self.mesh.kernel,
                        self.simd,
                        (update, t),
                        dst,
                        (src, around),
                        area,
                        [z, index],
                    );
                }
            }
        }
    }
}

/// Updates an area of `dst`, whose first cell is at `corner` along the first two axes.
fn evaluate<T: Time, E: Element<T>, const D: usize, const R: usize>(
    kernel: &impl Fn(T, [usize; D], Window<'_, E, D, R>) -> E,
    simd: Simd,
    (update, t): (Update<T>, T),
    dst: &mut [E],
    (src, planes): (&[E], &[usize]),
    area: Area,
    corner: [usize; 2],
) {
    // A short first part brings the stores of the second onto cache lines. Rows are aligned already.
    let head = if D == 2 { misaligned(&dst[area.start..][..area.length]) } else { 0 };
    writing(
        simd,
        dst,
        #[inline(always)]
        move |dst| {
            for (skip, length) in
                [(0, head), (head, area.length - head)].into_iter().skip(usize::from(head == 0))
            {
                update.apply(Patch {
                    dst,
                    src,
                    planes,
                    area: Area { start: area.start + skip, length, ..area },
                    kernel: identity(
                        #[inline(always)]
                        move |row: usize, column: usize, window: Window<'_, E, D, R>| {
                            let mut index = [column; D];
                            index[0] = corner[0];
                            index[1] = corner[1] + if D == 2 { skip + column } else { row };
                            kernel(t, index, window)
                        },
                    ),
                });
            }
        },
    );
}
