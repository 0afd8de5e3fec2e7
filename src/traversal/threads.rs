//! Threads, from whichever rayon pool the caller is in.

use super::cells::{self, Cells};
use super::sweep::{Frame, sweep};
use super::tiled::raw::writing;
use super::tiled::slab::{Slab, Traverse, Worker};
use super::tiled::team::{Job, Team};
use crate::Simd;
use crate::program::{Mix, Program, Update};
use crate::rhs::{Fallible, RealOf, Rhs};
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::state::State;
use core::marker::PhantomData;
use rayon::prelude::*;

/// Cells that are worth handing to another thread.
const CHUNK: usize = 1 << 14;

/// Marks a [`Tiled`](crate::rhs::Tiled) form that runs on rayon's threads.
#[derive(Clone, Copy, Debug)]
pub struct Parallel;

fn mix<T: Time + Sync, E: Element<T> + Send + Sync>(dst: &mut [E], mix: Mix<T>, src: &[E]) {
    dst.par_chunks_mut(CHUNK)
        .zip(src.par_chunks(CHUNK))
        .for_each(|(dst, src)| cells::mix(dst, mix, src));
}

impl<D: Traverse<Time: Sync, Cell: Send + Sync> + Sync> Team<D> for Parallel {
    fn size() -> usize {
        rayon::current_num_threads()
    }

    fn run(job: &Job<'_, D>, slab: Slab<'_, D::Cell>, workers: &mut [Worker<D::Cell>]) -> bool {
        let (input, count) = (slab.input(), workers.len());
        let layers = input.len() / job.domain.layer();
        let boundary = |k: usize| super::boundary(layers, count, k);
        // Every slab's ghosts are saved before any slab is overwritten.
        workers
            .par_iter_mut()
            .enumerate()
            .for_each(|(k, worker)| job.save_ghosts(input, boundary(k)..boundary(k + 1), worker));
        divide(job, slab, workers, 0, &boundary)
    }

    fn mix(dst: &mut [D::Cell], how: Mix<D::Time>, src: &[D::Cell]) {
        mix(dst, how, src);
    }
}

/// Halves the slab of `workers`, of which the first has number `first`, until each has its own.
fn divide<D>(
    job: &Job<'_, D>,
    slab: Slab<'_, D::Cell>,
    workers: &mut [Worker<D::Cell>],
    first: usize,
    boundary: &(impl Fn(usize) -> usize + Sync),
) -> bool
where
    D: Traverse<Time: Sync, Cell: Send + Sync> + Sync,
{
    if let [worker] = workers {
        return job.domain.run(job.plan, job.tuning, slab, worker);
    }
    let half = workers.len() / 2;
    let (low, high) = workers.split_at_mut(half);
    let [before, after] = slab.split(boundary(first + half) - boundary(first), job.domain.layer());
    let (before, after) = rayon::join(
        || divide(job, before, low, first, boundary),
        || divide(job, after, high, first + half, boundary),
    );
    before && after
}

/// The right-hand side that [`parallel_pointwise`] makes.
pub struct ParallelPointwise<F, T, E>(F, PhantomData<fn(T) -> E>);

/// [`pointwise`](crate::rhs::pointwise) on the threads of the current rayon pool, with the same result.
pub const fn parallel_pointwise<F: Fn(T, &[E], usize) -> E + Sync, T, E>(
    f: F,
) -> ParallelPointwise<F, T, E> {
    ParallelPointwise(f, PhantomData)
}

impl<F, T, E> Sealed for ParallelPointwise<F, T, E> {}

impl<F: Fn(T, &[E], usize) -> E + Sync, T: Time + Sync, E: Element<T> + Send + Sync> Rhs
    for ParallelPointwise<F, T, E>
{
    type Time = T;
    type Vector = [E];
    type Error = core::convert::Infallible;

    fn evaluate(
        &mut self,
        t: T,
        dst: &mut [E],
        update: Update<T>,
        src: &mut [E],
        _: Option<&mut [E]>,
    ) -> Fallible<Self> {
        let (f, all) = (&self.0, &*src);
        dst.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, dst)| {
            let start = chunk * CHUNK;
            writing(
                Simd::Widest,
                dst,
                #[inline(always)]
                move |dst| {
                    update.apply(Cells {
                        dst,
                        src: &all[start..],
                        k: core::convert::identity(
                            #[inline(always)]
                            |i| f(t, all, start + i),
                        ),
                    })
                },
            );
        });
        Ok(())
    }

    fn mix(&mut self, dst: &mut [E], how: Mix<T>, src: &[E]) {
        mix(dst, how, src);
    }

    fn run<P: Program, R: State<[E]>>(
        &mut self,
        t: RealOf<Self>,
        h: RealOf<Self>,
        frame: Frame<'_, [E], R>,
    ) -> Fallible<Self, Option<bool>> {
        let Frame { x, scheme, error, buffer } = frame;
        sweep::<P, Self, R>(self, t, h, Frame { x: &mut *x, scheme, error, buffer })?;
        Ok(Some(x.par_chunks(CHUNK).all(cells::all_finite::<T, [E]>)))
    }
}
