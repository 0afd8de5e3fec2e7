//! Explicit methods for diffusion, whose stable step grows with the square of their stages.
//!
//! They suit a problem whose eigenvalues lie on or near the negative real axis. The *spectral radius* is the size of the
//! largest: for the usual stencil of the heat equation in `d` dimensions, `4 d` times the diffusivity over the square of a cell's width.
//!
//! ```
//! use dsplit::{Edge, Integrator, rhs, stabilised::Rkl2};
//!
//! let heat = rhs::stencil(Edge::Mirrored, |_t: f64, _i: usize, w: &[f64; 3]| w[0] - 2.0 * w[1] + w[2]);
//! let x = Vec::from_iter((0..20).map(f64::from));
//! let mut run = Integrator::new(Rkl2::radius(4.0), heat, 0.0, x);
//! // Euler's method would need 22 steps for each of these.
//! run.advance(1100.0, 11.0)?;
//! assert_eq!(run.stats().evaluations, 100 * 9);
//! assert!((run.state()[0] - 9.5).abs() < 1e-3);
//! # Ok::<(), dsplit::Error>(())
//! ```

use crate::program::{Chosen, Estimate, Facts, Footprint, Registers, Sizes};
use crate::scheme::family::{Family, Stages};
use crate::scheme::{Adaptive, Scheme, SchemeChoice};
use crate::sealed::Choice;

const fn footprint(registers: usize) -> Footprint {
    Footprint { registers, evaluations: 0, errors: &[], opening: None, kept: None }
}

/// The estimate of Sommeijer, Shampine and Verwer, from f at both ends of the step.
const ESTIMATE: Estimate = Estimate {
    order: 2,
    guard_order: 2,
    gains: None,
    lifts: true,
    trial: Some([Footprint { evaluations: 1, errors: &[1], kept: Some(2), ..footprint(5) }; 2]),
};

macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident = $family:ident, order $order:literal, $registers:literal registers, $estimate:expr;)*) => {
        /// What code is compiled for.
        mod compiled {
            $(pub struct $name;)*
        }
    $(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name(Stages);

        impl $name {
            /// Takes so many stages in every step, each of which is one evaluation.
            ///
            /// A run fails with [`Stages`](crate::ErrorKind::Stages) if that is below the method's order, or above 10,000.
            pub const fn stages(count: usize) -> Self {
                Self(Stages::Count(count))
            }

            /// Takes the fewest stages that are stable for each step and damp what is stiffest, given this bound on the spectral radius.
            pub const fn radius(radius: f64) -> Self {
                Self(Stages::Radius(radius))
            }

            /// Takes the fewest stages that are stable for the radius that f gives, through [`rhs::with_radius`](crate::rhs::with_radius).
            ///
            /// If f gives none, the run estimates it by the power method, and adds a fifth. That takes two registers and some
            /// 10 to 30 evaluations. It is done after a rejection, in every step while the radius is changing, and otherwise every 16 steps.
            ///
            /// An estimate can fall short, so each fixed step is also checked, for two or three more evaluations. One that was unstable is
            /// taken again with more stages. If that does not help, the error is [`Unstable`](crate::ErrorKind::Unstable).
            pub const fn estimated() -> Self {
                Self(Stages::Estimated)
            }

            /// The largest step, times the spectral radius, for which so many stages are stable. It is `None` if it cannot have that many.
            pub fn limit(stages: usize) -> Option<f64> {
                Family::$family.counted(stages).map(|stages| Family::$family.limit(stages))
            }

            /// Makes the calls of one step of so many stages, as [`Scheme::step`] does, and returns whether it can have that many.
            #[must_use]
            pub fn step(stages: usize, registers: &mut impl Registers) -> bool {
                Family::$family.counted(stages).map(|stages| Family::$family.run(Chosen { stages, ..Chosen::NONE }, false, registers)).is_some()
            }
        }

        impl Choice for $name {}

        impl SchemeChoice for $name {
            type Scheme = compiled::$name;

            fn chosen(&self) -> Chosen {
                let stages = if let Stages::Count(count) = self.0 { Family::$family.counted(count) } else { None };
                let stages = stages.unwrap_or(Family::$family.fewest());
                Chosen { stages, estimates: self.0 == Stages::Estimated, ..Chosen::NONE }
            }

            fn rule(&self) -> Stages {
                self.0
            }
        }

        impl Scheme for compiled::$name {
            /// Does nothing, as a program calls the method's family.
            fn step(_: &mut impl Registers) {}

            const FACTS: &'static Facts = &Facts {
                name: stringify!($name),
                title: stringify!($name),
                order: $order,
                fingerprint: 1 + Family::$family as u64,
                step: [footprint($registers); 2],
                estimate: $estimate,
                ..Facts::NONE
            };
            const FAMILY: Option<Family> = Some(Family::$family);
            // Single precision keeps the old state in one more.
            type StepSizes = Sizes<$registers, $registers>;
            type TrialSizes = Sizes<3, 4>;
        }
    )*};
}

methods! {
    /// Runge-Kutta-Legendre of order 1 (Meyer, Balsara and Aslam, 2014), on two registers. `s` stages are stable up to `s² + s`.
    Rkl1 = Legendre1, order 1, 2 registers, None;
    /// The Runge-Kutta-Legendre method of order 2, on four registers. `s` stages are stable up to `(s² + s - 2)/2`.
    Rkl2 = Legendre2, order 2, 4 registers, None;
    /// Runge-Kutta-Chebyshev of order 2 (Sommeijer, Shampine and Verwer, 1997), on four registers. `s` stages are stable up to about `0.65 s²`.
    ///
    /// It has an error estimate, for one more evaluation.
    Rkc2 = Chebyshev2, order 2, 4 registers, Some(ESTIMATE);
}

impl Adaptive for compiled::Rkc2 {}
