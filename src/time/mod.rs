//! The time loop: step sizes, end times, and what watches a run.

mod bare;
mod clock;
mod fixed;
mod integrator;
mod run;

pub use bare::step;
pub use clock::Clock;
pub use integrator::Integrator;
pub use run::Stats;
