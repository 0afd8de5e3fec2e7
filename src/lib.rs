//! Explicit integrators for ODEs and method-of-lines PDEs that hold two copies of the state, or one.
//!
//! ```
//! use dsplit::{Integrator, rhs, schemes::BlanesMoan4};
//!
//! let f = rhs::returning(|_t: f64, x: &[f64; 2]| [x[1], -x[0]]);
//! let mut run = Integrator::new(BlanesMoan4, f, 0.0, [1.0, 0.0]);
//! run.advance(10.0, 0.1)?;
//! assert!((run.state()[0] - 10.0_f64.cos()).abs() < 1e-7);
//! # Ok::<(), dsplit::Error>(())
//! ```
//!
//! An [`Integrator`] joins three things:
//!
//! - a [`Scheme`](trait@Scheme), from the catalogue in [`schemes`] or from your own coefficients
//!   through [`scheme!`], which proves their order as it compiles;
//! - a right-hand side in one of the forms in [`rhs`], which decides how much memory a step takes;
//! - a state: an array, a `Vec`, a borrowed slice, or any other [`Vector`].

#![no_std]
#![deny(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(
    feature = "rayon",
    feature = "mpi",
    feature = "output",
    all(feature = "std", feature = "gradient")
))]
extern crate std;

#[macro_use]
mod inlining;

// A module imports only from those before it, up to `ensemble`. Public paths are given here
// and in `rhs`.
mod scalar;

mod simd;

mod error;

#[cfg(feature = "alloc")]
mod spot;
mod state;

mod program;

mod scheme;

#[cfg(feature = "foreign")]
mod foreign;
mod form;

mod progress;

#[macro_use]
mod traversal;

mod control;

mod stepper;

pub mod pace;

pub mod watch;

mod integrator;

#[cfg(feature = "alloc")]
pub mod ensemble;

mod unrolled;

#[cfg(feature = "gradient")]
pub mod gradient;
pub mod math;
#[cfg(feature = "output")]
pub mod output;
pub mod registers;
pub mod rhs;
pub mod schemes;
pub mod stabilised;

#[cfg(feature = "alloc")]
mod any;

#[cfg(feature = "alloc")]
pub use any::{AnyScheme, UnknownScheme};
pub use control::{Accuracy, Control, Norm, Parts, Rms, Tolerance};
pub use dsplit_macros::{Element, Plain, Scheme, Vector, kernel};
pub use error::{Difference, Error, ErrorKind, Obstacle, Unsuited};
pub use form::local::edge::Edge;
#[cfg(feature = "alloc")]
pub use form::local::{
    boundary::{Boundary, Rule, Stagger},
    reductions::Reduction,
    region::Region,
};
pub use integrator::{
    Integrator, bare::step, boxed::DynIntegrator, drive::Finish, flows::FlowIntegrator,
};
pub use progress::clock::Clock;
pub use progress::{Restart, Stats};
#[cfg(feature = "num-complex")]
pub use scalar::complex::ComplexTime;
pub use scalar::{Element, Halves, Pair, Plain, Real, Time};
pub use scheme::{Adaptive, Reversible, Scheme, SchemeChoice, Splitting};
pub use simd::Simd;
#[cfg(feature = "alloc")]
pub use state::extended::Extended;
pub use state::{Fields, Replicate, State, Vector};
#[cfg(feature = "alloc")]
pub use stepper::plan::{Detour, Plan, Traversal};
pub use traversal::scratch::{Owned, Scratch};

/// Proves a table of coefficients, and declares a unit struct for the scheme that it describes.
///
/// A relative path starts at the `Cargo.toml` of the crate that holds the line. The keys of a
/// coefficient file can also stand inline.
///
/// ```
/// use dsplit::Scheme;
///
/// dsplit::scheme!(pub FromFile = "schemes/splitting/blanes-moan-4.json");
/// dsplit::scheme!(Strang = { kind = "splitting", order = 2, a = [0.5, 0.5], b = [1, 0] });
///
/// assert_eq!((FromFile::EVALUATIONS, Strang::EVALUATIONS), (13, 3));
/// ```
#[macro_export]
macro_rules! scheme {
    ($($input:tt)*) => {
        $crate::__private::scheme! { $crate $($input)* }
    };
}

/// Keeps a scheme's reverse step, which a build without gradients need not check.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "gradient")]
macro_rules! __with_gradients {
    ($($item:tt)*) => { $($item)* };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "gradient"))]
macro_rules! __with_gradients {
    ($($item:tt)*) => {};
}

/// What generated code names. It changes together with the macros, and is not for other use.
#[doc(hidden)]
pub mod __private {
    pub use crate::__with_gradients as with_gradients;
    pub use crate::program::{Erased, Facts, Registers, Sizes};
    pub use crate::scheme::{Adaptive, Reversible, Scheme, Splitting};
    pub use crate::sealed::{Packed, Scalar};
    pub use dsplit_macros::scheme;

    #[cfg(feature = "foreign")]
    pub mod foreign {
        pub use crate::foreign::*;
    }

    /// What a derived vector is built on.
    pub mod flat {
        pub use crate::__flat_vector as vector;
        pub use crate::state::flat::*;
    }

    /// What a kernel's loops become.
    pub mod unrolled {
        pub use crate::unrolled::*;
    }

    /// The short names in which functions are written.
    pub mod operations {
        pub use crate::program::{Slope::*, Stage, Sum, Term::*, Weight::*};
        pub use core::option::Option::{None, Some};
    }

    /// The short names in which facts are written.
    pub mod facts {
        pub use crate::program::{Estimate, Facts, Flows, Footprint, Reversal, Weight::*};
        pub use core::option::Option::{None, Some};
    }
}

mod sealed {
    pub trait Sealed {}
    pub trait Supply {}
    pub trait Choice {}
    pub trait Halved {}
    /// A derived element has to name this.
    pub trait Scalar<Real> {}
    /// A derived element names this, so that safe code cannot write an element by hand.
    ///
    /// # Safety
    ///
    /// The type must lie in memory as an array of its `Element::FIELDS` numbers would, and `from_fields` must ask for no others.
    #[allow(unsafe_code)]
    pub unsafe trait Packed<Time> {}
    pub trait Accurate<T, How> {}
}
