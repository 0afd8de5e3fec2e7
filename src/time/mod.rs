//! The time loop: step sizes, end times, and what watches a run.

mod bare;
mod clock;
mod drive;
mod fixed;
mod flows;
mod integrator;
mod run;

pub use bare::step;
pub use clock::Clock;
pub use drive::Finish;
pub(crate) use fixed::{Schedule, Stride, check_step, span};
pub use flows::FlowIntegrator;
pub use integrator::Integrator;
pub use run::Stats;
pub(crate) use run::{Run, lent};
