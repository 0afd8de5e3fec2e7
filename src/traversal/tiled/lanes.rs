//! Ensembles: a few members at a time, transposed so that each component fills vector lanes.

use super::Tuning;
use super::plan::{Action, Plan};
use super::slab::{ALIGN, Slab, Traverse, Worker, aligned, grow, pair};
use crate::program::Pass;
use crate::rhs::ensemble::Members;
use crate::scalar::{Element, Real};
use crate::traversal::cells::Cells;

/// Members in a tile. A constant stride shows the compiler that components do not overlap.
const LANES: usize = 64;

impl<F: Fn(T, &P, &[T; N]) -> [T; N], T: Real, P, const N: usize> Traverse
    for Members<'_, F, T, P, N>
{
    fn reserve(&self, plan: &Plan<T>, _: Tuning, _: usize, worker: &mut Worker<[T; N]>) {
        grow::<T, _>(&mut worker.tile, plan.registers * LANES + ALIGN);
    }

    fn run(
        &self,
        plan: &Plan<T>,
        tuning: Tuning,
        slab: Slab<'_, [T; N]>,
        worker: &mut Worker<[T; N]>,
    ) -> bool {
        let (tile, _) = aligned(worker.tile.as_flattened_mut()).as_chunks_mut::<LANES>();
        let (members, width) = (slab.input().len(), tuning.tile.unwrap_or(LANES).min(LANES));
        tuning.simd.run(
            #[inline(always)]
            || {
                let mut finite = true;
                for low in (0..members).step_by(width) {
                    let group = low..members.min(low + width);
                    let parameters = &self.parameters[slab.first..][group.clone()];
                    scatter(&mut tile[..N], &slab.input()[group.clone()]);
                    if slab.source.is_some() {
                        scatter(&mut tile[plan.second * N..][..N], &slab.second[group.clone()]);
                    }
                    for op in &plan.ops {
                        let (dst, src) = pair(tile, N, op.dst, op.src);
                        match op.action {
                            Action::Evaluate(update, t) => update.apply(Group::<_, _, _, N> {
                                dst,
                                src,
                                parameters,
                                f: core::convert::identity(
                                    #[inline(always)]
                                    |p: &P, x: &[T; N]| (self.f)(t, p, x),
                                ),
                            }),
                            Action::Mix(mix) => mix.apply(Cells {
                                dst: dst.as_flattened_mut(),
                                src: src.as_flattened(),
                                k: |_| T::zero(),
                            }),
                        }
                    }
                    finite &=
                        gather(slab.state.get_mut(group.clone()).unwrap_or_default(), &tile[..N]);
                    gather(
                        slab.second.get_mut(group).unwrap_or_default(),
                        &tile[plan.second * N..][..N],
                    );
                }
                finite
            },
        )
    }
}

#[inline(always)]
fn scatter<T: Copy, const N: usize>(register: &mut [[T; LANES]], members: &[[T; N]]) {
    for (lane, member) in (0..LANES).zip(members) {
        (0..N).for_each(|k| register[k][lane] = member[k]);
    }
}

/// Returns whether the members are finite.
#[inline(always)]
fn gather<T: Real, const N: usize>(members: &mut [[T; N]], register: &[[T; LANES]]) -> bool {
    let mut finite = true;
    for (lane, member) in (0..LANES).zip(members) {
        *member = core::array::from_fn(|k| register[k][lane]);
        finite &= Element::<T>::all_finite(member);
    }
    finite
}

/// A pass over the members of one tile.
struct Group<'a, T, P, F, const N: usize> {
    dst: &'a mut [[T; LANES]],
    src: &'a [[T; LANES]],
    parameters: &'a [P],
    f: F,
}

impl<T: Copy, P, F: Fn(&P, &[T; N]) -> [T; N], const N: usize> Pass<T> for Group<'_, T, P, F, N> {
    #[inline(always)]
    fn run(self, formula: impl Fn(T, T, T) -> T) {
        lanes(&mut self.dst[..N], &self.src[..N], self.parameters, self.f, formula);
    }
}

#[inline(always)]
fn lanes<T: Copy, P, const N: usize>(
    dst: &mut [[T; LANES]],
    src: &[[T; LANES]],
    parameters: &[P],
    f: impl Fn(&P, &[T; N]) -> [T; N],
    formula: impl Fn(T, T, T) -> T,
) {
    for (lane, parameter) in (0..LANES).zip(parameters) {
        let x = core::array::from_fn(|k| src[k][lane]);
        let slope = f(parameter, &x);
        for k in 0..N {
            dst[k][lane] = formula(dst[k][lane], x[k], slope[k]);
        }
    }
}
