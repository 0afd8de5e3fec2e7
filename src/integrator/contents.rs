//! What an integrator holds, to read and to change between calls.

use super::{Integrator, mistakes::Runs};
use crate::progress::clock::Clock;
use crate::progress::{Change, Restart, Stats};
#[cfg(feature = "alloc")]
use crate::traversal::tiled::trace::{HasTrace, Trace};
use crate::traversal::{HasInput, RealOf, System, memory};

impl<S: Runs<Given, System = F>, Given, F: System, X, P> Integrator<S, Given, X, P> {
    #[inline(always)]
    pub(super) fn forget(&mut self, change: Change) {
        memory::forget(&mut self.f, &mut self.progress, change);
    }

    /// The time reached.
    pub fn time(&self) -> RealOf<F> {
        self.progress.clock.time()
    }

    /// The clock, to save for a restart.
    pub fn clock(&self) -> Clock<RealOf<F>> {
        self.progress.clock
    }

    /// Replaces the clock, with a saved one or with [`Clock::at`] another time. A trace drops its entries from after that time.
    pub fn set_clock(&mut self, clock: Clock<RealOf<F>>) {
        self.progress.set_clock(clock);
        self.forget(Change::Clock);
    }

    /// The clock, the controller and the counters. With the state, they restart a run bit for bit.
    ///
    /// Some runs remember more, which only a checkpoint holds: the solution of a global operation, the step size of an adaptive
    /// part, and what a split or a compensated run carries over a watcher's stop.
    ///
    /// ```
    /// use dsplit::{Integrator, Tolerance, rhs, schemes::Tsitouras5};
    ///
    /// let f = || rhs::returning(|t: f64, x: &[f64; 1]| [t.sin() * x[0]]);
    /// let tolerance = Tolerance { relative: 1e-8, absolute: 1e-8 };
    /// let mut run = Integrator::new(Tsitouras5, f(), 0.0, [1.0]);
    /// run.adapt(3.0, tolerance)?;
    ///
    /// let mut resumed = Integrator::new(Tsitouras5, f(), 0.0, *run.state());
    /// resumed.restore(run.save());
    /// run.adapt(9.0, tolerance)?;
    /// resumed.adapt(9.0, tolerance)?;
    /// assert_eq!((run.state(), run.stats()), (resumed.state(), resumed.stats()));
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn save(&self) -> Restart<RealOf<F>> {
        self.progress.save()
    }

    /// Goes on from what was [saved](Self::save). Set the state first, as
    /// [`state_mut`](Self::state_mut) starts the controller afresh. A trace drops its entries from after the saved time.
    pub fn restore(&mut self, saved: Restart<RealOf<F>>) {
        // The form's pieces are not in what was saved, so they are given the new time first.
        self.progress.clock = Clock::at(saved.time());
        self.forget(Change::Clock);
        self.progress.restore(saved);
    }

    /// The state at that time.
    pub fn state(&self) -> &X {
        &self.x
    }

    /// The state, to change between steps. The run goes on as a fresh one would, so its shape must stay.
    pub fn state_mut(&mut self) -> &mut X {
        self.forget(Change::State);
        &mut self.x
    }

    /// The input of a [`driven`](crate::rhs::driven) right-hand side or of a simulation, to change between steps.
    pub fn input_mut<'a>(&'a mut self) -> &'a mut F::Held
    where
        F: HasInput + 'a,
    {
        self.forget(Change::Input);
        self.f.input_mut()
    }

    /// A simulation's coefficients, to change between steps. If they were borrowed, the first call makes a copy.
    ///
    /// With MPI, any rank may change its own.
    #[cfg(feature = "alloc")]
    pub fn coefficients_mut<'a>(&'a mut self) -> &'a mut [F::Kept]
    where
        F: crate::traversal::HasCoefficients + 'a,
    {
        self.forget(Change::Input);
        self.f.coefficients_mut()
    }

    /// What a simulation's receivers and totals have recorded.
    #[cfg(feature = "alloc")]
    pub fn trace<'a>(&'a self) -> &'a Trace<F::Recorded>
    where
        F: HasTrace + 'a,
    {
        self.f.trace()
    }

    /// Takes the [`trace`](Self::trace), and leaves an empty one for the steps to come.
    #[cfg(feature = "alloc")]
    pub fn take_trace(&mut self) -> Trace<F::Recorded>
    where
        F: HasTrace,
    {
        self.f.trace_mut().take()
    }

    /// How the last step was shared among tiles, threads and ranks, and what that took. It is `None` before
    /// the first step, and for steps that were not tiled.
    #[cfg(feature = "alloc")]
    pub fn effort(&self) -> Option<crate::traversal::tiled::effort::Effort> {
        self.f.status().effort
    }

    /// The right-hand side, and the state, for what reads or writes all of a run.
    #[cfg(feature = "output")]
    pub(crate) fn contents(
        &mut self,
    ) -> (&mut F, &mut X, &mut crate::progress::Progress<RealOf<F>>) {
        (&mut self.f, &mut self.x, &mut self.progress)
    }

    /// Ends the run, and returns the state.
    pub fn into_state(self) -> X {
        self.x
    }

    /// The work done since construction.
    pub fn stats(&self) -> Stats {
        self.progress.stats
    }
}
