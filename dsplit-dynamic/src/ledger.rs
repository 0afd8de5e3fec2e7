//! The clock, the controller and the counters, which outlast each integrator that is built.

use dsplit::rhs::{Driven, driven};
use dsplit::{Clock, ErrorKind, Integrator, Restart, Stats, schemes::Strang2};

/// Only an integrator can edit a `Restart`, so this is one that has nothing to integrate.
pub struct Ledger(Integrator<Strang2, Driven<f64, [f64; 1], ()>, [f64; 1]>);

impl Ledger {
    pub fn new() -> Self {
        Self(Integrator::new(Strang2, driven((), |_, _, ()| [0.0]), 0.0, [0.0]))
    }

    pub fn save(&self) -> Restart<f64> {
        self.0.save()
    }

    pub fn restore(&mut self, saved: Restart<f64>) {
        self.0.restore(saved);
    }

    pub fn time(&self) -> f64 {
        self.0.time()
    }

    pub fn set_time(&mut self, t: f64) {
        self.0.set_clock(Clock::at(t));
    }

    pub fn stats(&self) -> Stats {
        self.0.stats()
    }

    /// For a new state.
    pub fn start_afresh(&mut self) {
        self.0.state_mut();
    }

    pub fn is_lost(&self) -> bool {
        let mut copy = Self::new();
        copy.restore(self.save());
        copy.0.advance(self.time(), 1.0).is_err_and(|error| *error.kind() == ErrorKind::Damaged)
    }
}
