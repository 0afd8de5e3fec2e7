//! How slabs are shared among threads, and halos among processes.

use super::plan::Plan;
use super::slab::{Slab, Traverse, Worker};
use super::{Alone, Domain, Tuning};
use crate::program::Mix;
use crate::traversal::cells;

/// What every worker of a step is told.
pub struct Job<'a, D: Domain> {
    pub domain: &'a D,
    pub plan: &'a Plan<D::Time>,
    pub tuning: Tuning,
    /// The `halo` layers on either side of this process's, if other processes hold them.
    pub remote: Option<[&'a [D::Cell]; 2]>,
}

impl<D: Domain> Job<'_, D> {
    /// Saves the layers around `own`, a range of the layers in `input`, before anything overwrites them.
    pub(crate) fn save_ghosts(
        &self,
        input: &[D::Cell],
        own: core::ops::Range<usize>,
        worker: &mut Worker<D::Cell>,
    ) {
        let (layer, halo) = (self.domain.layer(), self.plan.halo as isize);
        let layers = (input.len() / layer) as isize;
        for (ghosts, start) in
            worker.ghosts.iter_mut().zip([own.start as isize - halo, own.end as isize])
        {
            for (ghost, z) in ghosts.chunks_exact_mut(layer).zip(start..start + halo) {
                let (from, z) = match self.remote {
                    _ if (0..layers).contains(&z) => (input, z),
                    Some([before, _]) if z < 0 => (before, z + halo),
                    Some([_, after]) => (after, z - layers),
                    None if self.domain.is_periodic() => (input, z.rem_euclid(layers)),
                    None => continue,
                };
                ghost.copy_from_slice(&from[z as usize * layer..][..layer]);
            }
        }
    }
}

/// The threads of one process.
pub trait Team<D: Traverse> {
    /// How many slabs it can work on at once.
    fn size() -> usize;
    /// Runs the job on a slab that is not empty, and returns whether the result is finite.
    fn run(job: &Job<'_, D>, slab: Slab<'_, D::Cell>, workers: &mut [Worker<D::Cell>]) -> bool;
    fn mix(dst: &mut [D::Cell], mix: Mix<D::Time>, src: &[D::Cell]);
}

impl<D: Traverse> Team<D> for Alone {
    fn size() -> usize {
        1
    }

    fn run(job: &Job<'_, D>, slab: Slab<'_, D::Cell>, workers: &mut [Worker<D::Cell>]) -> bool {
        job.save_ghosts(slab.input(), 0..slab.input().len() / job.domain.layer(), &mut workers[0]);
        job.domain.run(job.plan, job.tuning, slab, &mut workers[0])
    }

    fn mix(dst: &mut [D::Cell], mix: Mix<D::Time>, src: &[D::Cell]) {
        cells::mix(dst, mix, src);
    }
}

/// The processes that share a problem. Every one of them makes the same calls in the same order.
pub trait Exchange<E> {
    /// Learns how the state is shared, given that this process holds `cells`: returns those before it, and all.
    fn survey(&mut self, cells: usize) -> (usize, usize) {
        (0, cells)
    }
    /// Makes room for halos of this many cells.
    fn reserve(&mut self, _halo: usize) {}
    /// Fetches the `halo` cells on either side of `own`.
    fn exchange(&mut self, _own: &[E], _halo: usize, _periodic: bool) -> Option<[&[E]; 2]> {
        None
    }
    /// The largest of every process's value.
    fn agree(&mut self, value: f32) -> f32 {
        value
    }
    /// The first failure of any process.
    fn share(&mut self, outcome: Result<(), crate::ErrorKind>) -> Result<(), crate::ErrorKind> {
        outcome
    }
}

impl<E> Exchange<E> for Alone {}
