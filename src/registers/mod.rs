//! Any scheme on arrays that dsplit cannot see: on a GPU, in a mesh library, or across ranks.
//!
//! Implement the two operations of [`Registers`], and call a scheme's [`step`](crate::Scheme::step). Implement
//! [`Arrays`] too, and an [`ArrayIntegrator`] gives you fixed steps and error control.
//!
//! ```
//! use dsplit::registers::{Registers, Stage, Step, Sum};
//! use dsplit::{Scheme, schemes::Rk4};
//!
//! /// `x' = -x`, with one number for each register.
//! struct Decay {
//!     registers: [f64; Rk4::REGISTERS],
//!     step: Step<f64>,
//! }
//!
//! impl Decay {
//!     fn total(&self, sum: &Sum) -> f64 {
//!         let value = |register: Option<usize>| register.map_or(0.0, |r| self.registers[r]);
//!         sum.terms(self.step).map(|term| term.weight * (value(Some(term.register)) - value(term.less))).sum()
//!     }
//! }
//!
//! impl Registers for Decay {
//!     fn stage(&mut self, stage: &Stage) {
//!         let slope = -self.registers[stage.source()];
//!         self.registers[stage.sum().target()] = self.total(stage.sum()) + stage.gain(self.step) * slope;
//!     }
//!
//!     fn combine(&mut self, sum: &Sum) {
//!         self.registers[sum.target()] = self.total(sum);
//!     }
//! }
//!
//! let mut decay = Decay { registers: [1.0, 0.0, 0.0], step: Step::new(0.0, 0.1) };
//! Rk4::step(&mut decay);
//! assert!((decay.registers[0] - (-0.1_f64).exp()).abs() < 1e-7);
//! ```

mod integrator;
mod numbers;

pub use crate::program::{Registers, Stage, Sum};
pub use integrator::{ArrayIntegrator, Arrays};
pub use numbers::{Step, Term};
